"""What faultless instruments would read in the made-up mines."""

from tests.density.mines import M, P, passage, sheet, truth


def _air(mine, name):
    way, run = mine.airways[name], truth(mine).airways[name]
    cells = {}
    for end, junction, pressure in zip(
        ("Start", "End"), (way.start, way.end), run.pressures, strict=True
    ):
        air = mine.junctions[junction]
        cells[f"{end} elevation [m]"] = air.elevation
        cells[f"{end} dry bulb [degC]"] = air.dry_bulb
        cells[f"{end} wet bulb [degC]"] = air.wet_bulb(pressure)
    return cells


def mass_flow(mine, name):
    return {M: truth(mine).airways[name].mass}


def end_velocities(mine, name):
    """The end is read in a narrower place than the start."""
    run, area = truth(mine).airways[name], mine.airways[name].area
    first, second = run.end_densities
    return {
        "Start velocity [m/s]": run.mass / (first * area),
        "End velocity [m/s]": run.mass / (second * 0.8 * area),
        "End area [m2]": 0.8 * area,
    }


def gauge(mine, name, at="start"):
    """The tube is full of still air, which brings the far end's pressure to the gauge."""
    way, (first, second) = mine.airways[name], truth(mine).airways[name].pressures
    start, end = mine.junctions[way.start], mine.junctions[way.end]
    if at == "start":
        reading = first - passage(end, start, second, 0, 0).pressures[1]
    else:
        reading = passage(start, end, first, 0, 0).pressures[1] - second
    return {P: reading, "Gauge at": at, "Start pressure [Pa]": first}


def gauge_at_the_end(mine, name):
    return gauge(mine, name, "end")


def barometers(mine, name):
    """A barometer reads the static pressure: the total pressure less ρ u² / 2."""
    run, area = truth(mine).airways[name], mine.airways[name].area
    return {
        f"{end} pressure [Pa]": total - (run.mass / area) ** 2 / (2 * density)
        for end, total, density in zip(
            ("Start", "End"), run.pressures, run.end_densities, strict=True
        )
    }


def legs(mine, *instruments):
    """The Legs sheet. The workshop's regulator is known, and so is the crosscut's door."""
    rows = {name: way.cells() | _air(mine, name) for name, way in mine.airways.items()}
    rows["Workshop"]["Added resistance [Ns2/m8]"] = truth(mine).regulator
    for name, cells in rows.items():
        for read in instruments:
            cells |= read(mine, name)
    return sheet("Leg", rows)
