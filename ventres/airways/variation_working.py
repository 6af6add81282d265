"""The working from a taper or profiles to the equivalent section."""

from collections.abc import Mapping
from typing import Any

from ventres.airways import fields
from ventres.airways.variation import Variation
from ventres.inputs.field import Field, System, amount
from ventres.inputs.worked import Facts, Line, Working, answer, term

_SOURCE = "R = k ∫ per / a³ dx, where a is the open area"
_MOST_SHOWN = 12  # Profiles in a sum


def _section(area: Any, perimeter: Any, system: System) -> str:
    return f"area {_shown(fields.AREA, area, system)}, perimeter " + _shown(
        fields.PERIMETER, perimeter, system
    )


def _shown(field: Field, value: Any, system: System) -> str:
    units = dict.fromkeys((field.unit(system), field.unit()))
    return " = ".join(amount(float(value), unit) for unit in units)


def with_variation(
    working: Working, cells: Mapping[str, Any], one: Variation, length: float, system: System
) -> Working:
    """Put the sections and their integrals before a row's working. `one` is that row's alone."""
    if not one.varies:
        return working
    obstructed = cells.get("obstructed_area", 0)
    obstructed = obstructed if obstructed > 0 else 0

    def clear(area: Any) -> str:
        return f"({term(area)} - {term(obstructed)})" if obstructed else term(area)

    facts: Facts
    if profiles := cells.get("profiles"):
        each = list(zip(profiles.shares(length), profiles.area, profiles.perimeter, strict=True))
        facts = [
            (
                f"At {amount(chainage, fields.LENGTH.unit(system), 8)}",
                f"{_section(area, perimeter, system)}, for {100 * share:.4g} % of the length",
            )
            for chainage, (share, area, perimeter) in zip(profiles.chainage, each, strict=True)
        ]
        shown, more = each[:_MOST_SHOWN], " + …" * (len(each) > _MOST_SHOWN)
        how = "Σ share × {}"
        friction = " + ".join(f"{term(s)} × {term(p)} / {clear(a)}³" for s, a, p in shown) + more
        inverse = " + ".join(f"{term(s)} / {clear(a)}²" for s, a, _ in shown) + more
    else:
        ends = (one.start_area, one.start_perimeter), (one.end_area, one.end_perimeter)
        facts = [("Start", _section(*ends[0], system)), ("End", _section(*ends[1], system))]
        how = "∫ {} dx / L, as each dimension changes evenly"
        mean = "the mean from {} to {}"
        friction = mean.format(*(f"{term(float(p))} / {clear(a)}³" for a, p in ends))
        inverse = mean.format(*(f"1 / {clear(a)}²" for a, _ in ends))
    first, second = term(float(one.mean_friction)), term(float(one.mean_inverse_square))
    area, blocked = float(one.open_area) + obstructed, " + obstructed area" * bool(obstructed)
    # fmt: off
    lines = [
        Line("Mean of per / a³", _SOURCE, f"I = {how.format('per / a³')}", friction,
             f"{first} m⁻⁵"),
        Line("Mean of 1 / a²", "For the mean velocity pressure", f"G = {how.format('1 / a²')}",
             inverse, f"{second} m⁻⁴"),
        Line("Area, of the equivalent section", "The same mean velocity pressure",
             f"A = 1 / √G{blocked}", f"1 / √{second}" + (blocked and f" + {term(obstructed)}"),
             answer(fields.AREA, area, system)),
        Line("Perimeter, of the equivalent section", "The same friction", "per = I / (√G)³",
             f"{first} / (√{second})³", answer(fields.PERIMETER, float(one.perimeter), system)),
    ]
    # fmt: on
    return Working({**working.facts, "Sections": facts}, [*lines, *working.lines])
