"""Choose the friction of each row that gives it in several ways, or with a resistance."""

from dataclasses import dataclass, replace

import numpy as np

from ventres.airways import fields
from ventres.airways.atmosphere import read_atmosphere
from ventres.airways.calculation import follow_air, stated_airflow
from ventres.airways.description import KNOWN_KEYS, Airways, read_airways
from ventres.airways.linings import find_lining
from ventres.airways.outline import SIZES
from ventres.arrays import Floats, Mask, first_known, is_known
from ventres.audit import causes
from ventres.audit.calibrated import is_calibrated, settle_calibrated
from ventres.audit.comparison import Audit, Comparison
from ventres.audit.rounding import rounding_of, slack
from ventres.fixes import Fix, UseSetting
from ventres.inputs.rows import Level, Rows
from ventres.physics.constants import STANDARD_DENSITY
from ventres.physics.flow import K_PER_F, LAMBDA_PER_F
from ventres.physics.laws import Law
from ventres.text import quoted

_FRICTION_KEYS = fields.keys(*fields.FRICTION)
_FIGURES = _FRICTION_KEYS[:-1]  # In the order in which they count.
_PER_F = {"k": K_PER_F, "chezy_darcy_f": 1.0, "darcy_weisbach_lambda": LAMBDA_PER_F}
_DEVICES = fields.keys(*fields.DEVICES)
_LOSSES = fields.keys(*fields.SHOCK_LOSSES, *fields.STEELWORK)
_PREFER_GEOMETRY, _PREFER_RESISTANCE = (UseSetting("Prefer", w) for w in ("geometry", "resistance"))
_IF_A_DOOR = " If your figure is for a door or a regulator, move it to Added resistance."
_SITES = (0.6, 1.25)  # Of the standard density: from the high Andes to the deepest mines.


@dataclass(frozen=True)
class Trial:
    """The airways as their geometry and first wall give them, at their own flows if any."""

    airways: Airways
    f: Floats
    density: Floats

    @classmethod
    def of(cls, rows: Rows, law: Law) -> "Trial":
        rows = rows.scratch()
        for place, key in enumerate(keys := (*_FRICTION_KEYS, *KNOWN_KEYS)):
            rows.clear(key, rows.has(*keys[:place]))
        airways, air = read_airways(rows), read_atmosphere(rows)
        airflow = stated_airflow(rows, airways.area, air.density)
        passage = follow_air(airways, air, law, airflow, rows["mass_flow"])
        f = airways.chezy_darcy_f(
            airways.reynolds(airflow, passage.density, passage.viscosity), law
        )
        return cls(airways, np.where(rows.failed, np.nan, f), passage.density)

    def resistance(self, **changes: Floats) -> Floats:
        airways = replace(self.airways, **changes)  # type: ignore[arg-type]
        return STANDARD_DENSITY * airways.rational_resistance(self.f, self.density)


def _settle_linings(audit: Audit) -> None:
    """Ignore a lining where the row also has a friction factor or a roughness."""
    rows, trial = audit.rows, audit.rows.scratch()
    trial.lookup("lining", lambda name: find_lining(name).k)
    described = rows.has("lining") & rows.has(*_FIGURES)
    rows.set_aside("lining", described | (trial.failed & rows.has(*KNOWN_KEYS)))
    message = (
        "ventres ignores the lining, because the row also gives a friction factor or a roughness."
    )
    audit.rows.remark(
        Level.ASSUMPTION, described, "lining-as-description", message, about=["lining"]
    )


def _settle_factors(audit: Audit, trial: Trial) -> None:
    """Set aside a second friction factor if it agrees, or differs for a known cause."""
    rows = audit.rows
    for place, key in enumerate(_FIGURES[1:], 1):
        second = rows.has(key) & rows.has(*_FIGURES[:place])
        yours, ours = np.where(second, rows[key], np.nan), _PER_F[key] * trial.f
        likely = [causes.site_density(trial.density)] if key == "k" else causes.f_for_lambda()
        compared = audit.compare(key, ours, slack(rows, perimeter=0), likely, yours=yours)
        # One row's roughness and k may differ by a factor of ten by chance, and by mistake.
        unsettled = compared.unexplained if compared.cause in likely else compared.differs
        rows.set_aside(key, second & is_known(ours) & ~unsettled)
        if not unsettled.any():
            audit.report(
                compared, f"ventres uses the {rows.fields[_FIGURES[0]].label} or k factor."
            )


def _drop_repeated_losses(audit: Audit, trial: Trial) -> None:
    """Set aside an added resistance that only repeats the row's shock losses."""
    rows, nothing = audit.rows, np.zeros(audit.rows.count)
    losses = trial.resistance() - trial.resistance(equivalent_length=nothing, shock_factor=nothing)
    added = rows["added_resistance"]
    rounding = np.minimum(rounding_of(rows, "added_resistance", added), 0.05 * added)
    allowed = slack(rows, area=2)
    same = causes.close(added, losses, rounding, allowed)
    same |= causes.close(added, losses * trial.density / STANDARD_DENSITY, rounding, allowed)
    rows.set_aside("added_resistance", same & (added > 0))
    message = (
        "the added resistance equals the resistance of the shock losses, so ventres counts it "
        "only once."
    )
    audit.rows.remark(
        Level.DOUBT,
        same & (added > 0),
        "added-resistance-is-shock-loss",
        message,
        about=["added_resistance"],
    )


def _resistance_slack(rows: Rows) -> Floats:
    return slack(rows, area=3, perimeter=1, length=1, diameter=5, width=3, height=3)


def _compare_resistance(audit: Audit, trial: Trial, key: str, complete: Mask) -> Comparison:
    """Compare the user's resistance with ours, both with and without any door."""
    rows, density = audit.rows, trial.density
    actual = key == "actual_resistance"
    by_density = causes.standard_density(density) if actual else causes.site_density(density)
    scale = np.where(complete, density / STANDARD_DENSITY if actual else 1, np.nan)
    allowed = _resistance_slack(rows)
    doorless = replace(trial, airways=replace(trial.airways, added_resistance=np.zeros(rows.count)))
    comparisons = [
        audit.compare(
            key,
            scale * one.resistance(),
            allowed,
            causes.of_resistance(one.airways, one.f, density, [by_density]),
            yours=rows[key],
        )
        for one in (doorless, trial)
    ]
    return min(comparisons, key=lambda c: (c.unexplained.sum(), c.differs.sum()))


def _density_hint(rows: Rows, compared: Comparison) -> tuple[str, list[Fix]]:
    """Suggest a site density, if none is given and one would explain the whole column.

    This is only a suggestion, because a k that is wrong by the same ratio gives the same figures.
    """
    these = is_known(compared.yours) & (compared.ours > 0)
    if (
        these.sum() < 2
        or not compared.differs.any()
        or rows.has("density", "start_pressure")[these].any()
    ):
        return "", []
    yours, ours = compared.yours[these], compared.ours[these]
    ratio, unit = float(yours.sum() / ours.sum()), fields.DENSITY.unit(rows.system)
    rounding = rounding_of(rows, compared.field.key, compared.yours)[these]
    for digits in (3, 4) if _SITES[0] <= round(ratio, 3) <= _SITES[1] else ():
        density = float(f"{unit.from_si(ratio * STANDARD_DENSITY):.{digits}g}")
        at_site = ours * unit.to_si(density) / STANDARD_DENSITY
        if causes.close(yours, at_site, rounding, _resistance_slack(rows)[these]).all():
            return (
                f"Your values are all {ratio:.2f} times the calculated ones, as they would be at "
                f"a site density of {density:g} {unit.symbol}. If that is your site's density, "
                "give it as the setting Density."
            ), [UseSetting(fields.DENSITY.header, f"{density:g} {unit.name}")]
    return "", []


def _compare_actual(audit: Audit, density: Floats) -> None:
    """An actual resistance beside the resistance that is used, with or without any added one."""
    rows, key = audit.rows, "actual_resistance"
    yours = np.where(rows.has("resistance"), audit.yours(key), np.nan)
    rounding = rounding_of(rows, "resistance", rows["resistance"]) / rows["resistance"]
    allowed = slack(rows, density=1) + np.minimum(first_known(rounding, 0), 0.05)
    comparisons = [
        audit.compare(
            key,
            (rows["resistance"] + added) * density / STANDARD_DENSITY,
            allowed,
            [causes.standard_density(density)],
            yours=yours,
        )
        for added in (0, first_known(rows["added_resistance"], 0))
    ]
    compared = min(comparisons, key=lambda c: c.differs.sum())
    hint, fixes = _density_hint(rows, compared)
    remedy = hint or (
        f"If {audit.header(compared)} is a door or a regulator, make it an Added resistance."
    )
    used = quoted(audit.source.headers["resistance"])
    audit.report(compared, f"ventres uses {used}. {remedy}", *fixes)


def _spare_local_losses(audit: Audit) -> None:
    """Warn of a shock loss that cannot join a stated resistance, if its header was vague."""
    rows = audit.rows
    cannot = {
        "equivalent_length": rows.has(*KNOWN_KEYS),
        "shock_factor": ~rows.has(*SIZES),
    }
    for key in sorted(audit.source.guessed & cannot.keys()):
        where = rows.has(*KNOWN_KEYS) & (rows[key] > 0) & cannot[key]
        rows.set_aside(key, where)
        message = (
            f"ventres ignored {quoted(audit.source.headers[key])}, which cannot be added to a "
            "stated resistance."
        )
        audit.rows.remark(
            Level.DOUBT,
            where,
            "shock-loss-not-added",
            f"{message} Make sure that the resistance includes this loss.",
            about=[key],
        )


def _after_cause(audit: Audit, compared: Comparison, alone: Mask) -> str:
    """Deal with the rows that have nothing but this resistance, and say what was done."""
    rows, key, cause = audit.rows, compared.field.key, compared.cause
    span = audit.source.span(alone) if alone.any() else ""
    if cause and cause.at_site_density:
        alone = alone & ~rows.has("actual_resistance") & ~is_known(audit.yours("actual_resistance"))
        span = audit.source.span(alone) if alone.any() else ""
        if alone.any():
            rows.fill("actual_resistance", alone, rows[key])
            rows.clear(key, alone)
        also = (
            f"ventres assumes that the resistance in {span} is at that density too. "
            if span
            else ""
        )
        return f'{also}To confirm this, change the header to "Actual resistance".'
    but = f", except in {span}, where it uses this column" if span else ""
    return f"ventres uses the geometry{but}."


def _settle_resistance(audit: Audit, trial: Trial, key: str, prefer: str, strict: bool) -> Mask:
    """Choose between a stated resistance and the geometry, and return where they differ."""
    rows, source = audit.rows, audit.source
    complete = rows.has(key) & rows.has(*_FRICTION_KEYS)
    compared = _compare_resistance(audit, trial, key, complete)
    at_site = compared.cause is not None and compared.cause.at_site_density
    hint, by_density = _density_hint(rows, compared)
    stands = compared.unexplained if at_site else compared.differs
    # Where the two agree but for rounding, the preferred one is exact, unless it may hold a door.
    stands = stands | (complete & ~rows.has(*_DEVICES) & (not at_site))
    stands = stands & (prefer == "resistance")
    after_cause = _after_cause(audit, compared, (rows[key] > 0) & (~complete | stands))
    rows.set_aside(key, complete & ~stands)
    for other in (*_FRICTION_KEYS, *_LOSSES):
        rows.set_aside(other, stands)
    rows.doubt(
        stands & (rows["added_resistance"] > 0) & (rows[key] > rows["added_resistance"]),
        fields.ADDED_RESISTANCE,
        "door-beside-preferred-resistance",
        "ventres uses your resistance, and adds the Added resistance to it. If your resistance "
        "already includes that door, it is counted twice: clear the Added resistance.",
    )
    is_far_higher = compared.unexplained & (compared.yours > 2 * compared.ours)
    door = _IF_A_DOOR if is_far_higher.any() and "added_resistance" in rows.fields else ""
    if strict and not prefer and compared.unexplained.any():
        choice = "which to use: set Prefer to geometry or resistance."
        rows.fail(
            compared.unexplained,
            rows.fields[key],
            "resistance-disagrees",
            "the stated resistance is {yours}, and the geometry gives {ours}. "
            + (f"{hint} If not, say {choice}" if hint else f"Say {choice}")
            + door,
            *by_density,
            _PREFER_GEOMETRY,
            _PREFER_RESISTANCE,
            yours=(compared.yours, compared.field),
            ours=(compared.ours, compared.field),
        )
    elif prefer:
        remedy = f"ventres uses the {prefer}, as the setting Prefer says. {hint}".strip()
        after_cause = after_cause if at_site or prefer == "geometry" else remedy
        level = Level.DOUBT if compared.cause else Level.ASSUMPTION
        audit.report(compared, remedy, *by_density, after_cause=after_cause, level=level)
    else:
        remedy = "ventres uses the geometry. To use your resistance, set Prefer to resistance."
        remedy = f"ventres uses the geometry. {hint}" if hint else remedy + door
        audit.report(
            compared,
            remedy,
            *(by_density or [_PREFER_RESISTANCE]),
            after_cause=f"{after_cause} {hint}".strip(),
        )
    source.headers.setdefault("actual_resistance", source.headers[key])
    return compared.differs & ~stands & (compared.unexplained | (not at_site))


@np.errstate(all="ignore")
def settle_walls(audit: Audit, law: Law, prefer: str, *, strict: bool) -> Mask:
    """Leave each row one description of its wall, and return where its resistance is not ours.

    With `strict`, a resistance that the geometry contradicts for no known cause fails the row.
    """
    rows, differs = audit.rows, np.zeros(audit.rows.count, dtype=bool)
    _settle_linings(audit)
    has_geometry = rows.has(*SIZES) & (first_known(rows["length"], rows["depth"]) != 0)
    has_geometry &= rows.has("length", "depth")
    lacking = rows.has(*KNOWN_KEYS, *_DEVICES) & rows.has(*_FRICTION_KEYS) & ~has_geometry
    lacking &= rows.has(*KNOWN_KEYS) | ~rows.has(*SIZES, "length", "depth")
    for key in _FRICTION_KEYS:
        rows.set_aside(key, lacking)
    message = (
        "the section or the length is missing, so ventres ignores the friction factor, roughness "
        "or lining, and uses only the resistance."
    )
    audit.rows.remark(Level.ASSUMPTION, lacking, "incomplete-geometry", message)
    rows.set_aside("actual_resistance", rows.has("resistance") & ~rows.has(*_FRICTION_KEYS))

    if calibrated := is_calibrated(audit.source) and prefer == "resistance":
        doorless = Trial.of(rows, law).resistance(added_resistance=np.zeros(rows.count))
        settle_calibrated(audit.source, doorless)
    doubled = rows.tally(*_FRICTION_KEYS, *KNOWN_KEYS) > 1
    may_repeat = rows.has("added_resistance") & rows.has(*_LOSSES) & (not calibrated)
    if doubled.any() or may_repeat.any():
        trial = Trial.of(rows, law)
        _settle_factors(audit, trial)
        _drop_repeated_losses(audit, trial)
        trial = Trial.of(rows, law) if "added_resistance" in rows.aside else trial
        for key in KNOWN_KEYS:
            rows.set_aside(key, rows.has(*KNOWN_KEYS[: KNOWN_KEYS.index(key)]))
            if (rows.has(key) & rows.has(*_FRICTION_KEYS)).any():
                differs |= _settle_resistance(audit, trial, key, prefer, strict)
    if (rows.has("resistance") & is_known(audit.yours("actual_resistance"))).any():
        _compare_actual(audit, Trial.of(rows, law).density)
    _spare_local_losses(audit)
    return differs
