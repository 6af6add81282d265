"""Fans spaced along a duct, against scipy's adaptive integration of the same two equations."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

from tests.planning.test_duct_working import IN_SI, worked_out
from ventres import Air, Duct, Fan, VentresError, calculate_ducts
from ventres.ducts.working import duct_lines
from ventres.jobs.common.options import Options
from ventres.jobs.registry import JOBS

pytestmark = pytest.mark.usefixtures("quiet")
AREA, PERIMETER = np.pi * 0.36, np.pi * 1.2
ROW = {"Duct": "A", "Diameter [m]": 1.2, "Length [m]": 1200, "k factor [kg/m3]": 0.0035}
ROW |= {"Leakage [mm2/m2]": 30, "Fan": "Aux", "Fans in series": 2, "Fan spacing [m]": 300}
ROW |= {"System": "forcing", "Density [kg/m3]": 1.2, "Face airflow [m3/s]": None}
PARABOLA = [("Fan", "a0 [Pa]", "a2 [Ns2/m8]"), ("Aux", 3200, -3.5)]
FACE, LOWEST = "Face airflow [m3/s]", "Lowest static pressure [Pa]"


def integrated(spacing, fans=2, length=1200, density=1.2, exhausting=False):
    """The face airflow, each fan's operating point, and the pressures behind the later fans."""
    r, c = 0.0035 * density / 1.2 * PERIMETER / AREA**3, 30e-6 * PERIMETER * (2 / density) ** 0.5
    moving = density / 2 / AREA**2

    def slopes(_, y):
        return c * np.sign(y[1]) * abs(y[1]) ** 0.5, r * y[0] ** 2

    def march(face):
        state, duties, behind = [face, 2 * moving * face**2 * exhausting], [], []
        for reach in [length - (fans - 1) * spacing] + [spacing] * (fans - 1):
            q, p = solve_ivp(slopes, (0, reach), state, rtol=1e-8, atol=1e-8).y[:, -1]
            duties.append((q, (3200 - 3.5 * q**2) * density / 1.2))
            state = [q, p - duties[-1][1]]
            behind.append(state[1])
        return state[1] + moving * q**2 * (not exhausting), duties[::-1], behind[:-1]

    face = brentq(lambda q: march(q)[0], 8, 28, xtol=1e-8)
    return face, *march(face)[1:]


@pytest.fixture
def book(workbook):
    def write(*changes, fans=PARABOLA):
        rows = [ROW | {"Duct": f"D{n}"} | own for n, own in enumerate(changes)]
        return workbook(Ducts=[ROW, *(row.values() for row in rows)], Fans=fans)

    return write


def codes(report, name):
    return {p.code for p in report.problems if name in p.name}


def test_forcing_and_exhausting_ducts_agree_with_a_separate_integration(book):
    cases = [(300, 2, 1.2, False), (700, 2, 1.2, False), (500, 3, 0.9, False)]
    cases += [(150, 3, 1.4, True), (800, 2, 1.0, True)]
    keys = ("Fan spacing [m]", "Fans in series", "Density [kg/m3]", "System")
    systems = ("forcing", "exhausting")
    rows = [dict(zip(keys, (*case[:3], systems[case[3]]), strict=True)) for case in cases]
    report = calculate_ducts(book(*rows))
    for (spacing, fans, density, out), (_, row) in zip(cases, report.table.iterrows(), strict=True):
        face, duties, behind = integrated(spacing, fans, density=density, exhausting=out)
        assert row[FACE] == pytest.approx(face, rel=1e-4)
        assert row["Fan airflow [m3/s]"] == pytest.approx(duties[0][0], rel=1e-4)
        assert row["Fan pressure [Pa]"] == pytest.approx(sum(p for _, p in duties), rel=2e-4)
        assert row["Air power [kW]"] == pytest.approx(sum(q * p for q, p in duties) / 1e3, rel=2e-4)
        assert row[LOWEST] == pytest.approx(np.nan if out else min(behind), abs=0.3, nan_ok=True)
        code = "exhaust-duct-under-pressure" if out else "duct-in-suction"
        assert (code in codes(report, row["Duct"])) == (min(behind) < 0)


def test_the_longest_duct_the_widest_spacing_and_the_chart(book):
    job = JOBS["ducts"]
    outcome = job.run(job.read([book({FACE: 12, "Fan spacing [m]": 700})], Options()))
    row = {column.header: column.cells()[0] for column in outcome.tables[0].columns}
    assert integrated(700, length=row["Longest duct"])[0] == pytest.approx(12, rel=1e-4)
    assert row["Enough"] == "unsure"
    [warning] = [p.message for p in outcome.problems if p.code == "duct-in-suction"]
    widest = float(warning.split("less than ")[1].split()[0])
    assert integrated(widest)[2] == [pytest.approx(0, abs=1)]
    x, pressure = (column.values for column in outcome.charts[0].series[0].columns)
    _, duties, [behind] = integrated(700)
    assert (x[0], x[-1], pressure[-1]) == (0, 1200, 0)
    assert pressure[np.isclose(x, 700)] == pytest.approx([behind, behind + duties[1][1]], abs=0.3)


def test_fans_that_are_barely_apart_give_what_fans_together_do(book):
    rows = [
        {"Fan spacing [m]": s, "System": way, FACE: 12}
        for way in ("forcing", "exhausting")
        for s in (0, 0.001)
    ]
    curve = [("Fan", "Airflow [m3/s]", "Static pressure [Pa]", "Efficiency [%]")]
    curve += [("Aux", 5, 3000, 60), ("Aux", 30, 500, 80)]
    table = calculate_ducts(book(*rows, fans=curve)).table
    for header in (FACE, "Fan pressure [Pa]", "Longest duct [m]", "Shaft power [kW]"):
        assert table[header][1::2].tolist() == pytest.approx(table[header][::2].tolist(), rel=1e-4)


def test_a_later_fan_stalls_first_and_limits_the_longest_duct(book):
    """The peak is at 16 m³/s. Leaks leave the second fan less air than the first."""
    curve = [("Fan", "Airflow [m3/s]", "Pressure [Pa]")]
    curve += [("Aux", q, p) for q, p in ((12, 2900), (16, 3200), (20, 2900), (24, 2100), (28, 900))]
    own = {"Fan spacing [m]": 700, "Leakage [mm2/m2]": 10, FACE: 5, "Length [m]": 2000}
    first = calculate_ducts(book(own, fans=curve))
    assert "longest-duct-at-stall" in codes(first, "D0")
    longest = first.table["Longest duct [m]"][0]
    lengths = [own | {"Length [m]": share * longest, FACE: None} for share in (0.99, 1.01)]
    report = calculate_ducts(book(*lengths, fans=curve))
    assert ["duct-fan-stalls" in codes(report, name) for name in ("D0", "D1")] == [False, True]
    assert report.table["Fan airflow [m3/s]"][1] > 16.2
    assert report.table["Stall margin [%]"][1] < 0


def test_a_spacing_that_cannot_be_used_is_refused_or_said(book):
    rows = [{"Fan spacing [m]": 1300}, {"Fan spacing [m]": 600, "Fans in series": 3}]
    rows += [{"Fan": None, FACE: 10}, {"Fans in series": None}]
    report = calculate_ducts(book(*rows))
    said = ["fan-beyond-duct"] * 2 + ["spacing-without-curve", "spacing-of-one-fan"]
    assert all(code in codes(report, f"D{n}") for n, code in enumerate(said))
    assert report.table[FACE].isna().tolist() == [True, True, False, False]
    assert LOWEST not in report.table


DUCT = {"diameter": "1.2 m", "length": "1200 m", "k": "0.0035 kg/m3", "leakage": "30 mm2/m2"}
FAN = Fan(airflow=["5 m3/s", "30 m3/s"], pressure=["3 kPa", "0.5 kPa"])


def test_python_takes_a_spacing():
    """In a tight duct, 2 (3,500 - 100 Q) = (r L + ρ / 2A²) Q², and p falls by r Q² a metre."""
    duct, r = Duct(**DUCT | {"leakage": "0 mm2/m2"}), 0.0035 * PERIMETER / AREA**3
    flow = duct.solve(fan=FAN, fans_in_series=2, fan_spacing=["100 m", "200 m"])
    q = np.roots([1200 * r + 0.6 / AREA**2, 200, -7000]).max()
    lowest = r * np.array([1100, 1000]) * q**2 - (3500 - 100 * q)
    assert flow.lowest_static_pressure.m_as("Pa") == pytest.approx(lowest)
    with pytest.raises(VentresError, match="spaced fans"):
        _ = duct.solve(fan=FAN).lowest_static_pressure
    readings = {"fan_airflow": "12 m3/s", "static_pressure": "1 kPa"}
    with pytest.raises(VentresError, match="fan between them"):
        duct.solve("10 m3/s", FAN, fans_in_series=2, fan_spacing="100 m", **readings)


@pytest.mark.parametrize("system", ["forcing", "exhausting"])
def test_the_numbers_of_the_working_give_its_answers(system):
    duct = Duct(**DUCT, system=system, shock_factor=2, added_resistance="0.2 Ns2/m8")
    flow = duct.solve(fan=FAN, air=Air(density="1.05 kg/m3"), fans_in_series=3, fan_spacing="80 m")
    lines = duct_lines(flow._inputs, flow._solved, 0)
    assert sum(line.title.startswith("Airflow through") for line in lines) == 3
    for _, _, _, numbers, answer in lines:
        figure, unit = answer.replace(",", "").split(" ", 1)
        assert worked_out(numbers) == pytest.approx(float(figure) * IN_SI.get(unit, 1), rel=1e-4)
