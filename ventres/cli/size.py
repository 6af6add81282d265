"""`ventres size`: the size of an airway for a duty, or for least cost."""

from argparse import ArgumentParser, Namespace

import numpy as np

from ventres.airways import fields
from ventres.airways.air import air_of
from ventres.airways.airway import airway_of
from ventres.airways.outline import DIMENSIONS, read_outline
from ventres.airways.sections import POWERS
from ventres.cli import terminal
from ventres.cli.flags import add_fields, add_groups, flag, read_quantities, system_of
from ventres.errors import VentresError
from ventres.inputs.arguments import Arguments
from ventres.inputs.field import System, amount
from ventres.jobs.common import options
from ventres.physics.laws import DEFAULT_LAW
from ventres.planning import fields as planning
from ventres.planning.sizing import LeastCost, Sizing
from ventres.reports.tables import Column, Table
from ventres.text import listing

_DUTY = (fields.AIRFLOW, planning.ALLOWED_DROP, planning.MAX_VELOCITY)
_GROUPS = {
    "Duty, and limits": _DUTY,
    "Least cost: give all five": planning.COSTS,
    "Section: ventres keeps its proportions, and finds its size": fields.SECTION,
    "Run": fields.RUN,
    "Wall: give one": fields.FRICTION,
    "Shock losses": fields.LOCAL_LOSSES,
    "Equipment in the airway, at any size": fields.CONTENTS,
    "Air": fields.AIR,
}
_TRIAL = np.array(5.0)  # m: any size will do to start from.
_TAKE_ROOM = (fields.OBSTRUCTED_AREA, fields.FRONTAL_AREA, fields.REGULATOR_OPENING)


def _section(given: Arguments) -> Arguments:
    """Make the section to be sized. With no dimensions, it is as high as it is wide."""
    if given.values.keys() & {*DIMENSIONS, "area"}:
        return given
    if str(given.values.get("shape", "circle")).lower().startswith(("circ", "round")):
        return given.replaced(diameter=_TRIAL)
    return given.replaced(width=_TRIAL, height=_TRIAL)


def _with_room(section: Arguments, own: Arguments) -> Arguments:
    """The section, grown if need be to hold what stands in it."""
    taken = sum(float(own.values.get(field.key, 0)) for field in _TAKE_ROOM)
    area = read_outline(section.rows(fields.INPUTS)).area.item()
    if not 2 * taken > area:
        return section
    factor, sizes = np.sqrt(2 * taken / area), section.values.keys() & POWERS.keys()
    return section.replaced(**{key: section.values[key] * factor ** POWERS[key] for key in sizes})


def _show_curve(best: LeastCost, system: System) -> None:
    columns = [
        Column.of(fields.RESULTS[key], values[::2], system)
        if key in fields.RESULTS
        else Column(key, np.round(values[::2]))
        for key, values in best._curve().items()
    ]
    terminal.show_table(Table("Cost curve, as present values", columns))


def configure(parser: ArgumentParser) -> None:
    parser.epilog = (
        'Example: ventres size --depth "300 m" --lining raise-bored --airflow "120 m3/s" '
        '--pressure-drop "200 Pa"'
    )
    add_fields(parser, options.UNITS, options.LAW)
    add_groups(parser, _GROUPS)


def run(asked: Namespace) -> None:
    system, limits = system_of(asked), read_quantities((*_DUTY, *planning.COSTS), asked)
    missing = [flag(field) for field in planning.COSTS if field.key not in limits.values]
    if "airflow" not in limits.values:
        raise VentresError('Give the airflow, as in --airflow "120 m3/s".')
    if 0 < len(missing) < len(planning.COSTS):
        raise VentresError(f"The least cost also needs {listing(missing)}.")
    if missing and len(limits.values) == 1:
        raise VentresError("Give a --pressure-drop, a --max-velocity, or the five costs.")
    own = read_quantities(
        (*fields.RUN, *fields.FRICTION, *fields.LOCAL_LOSSES, *fields.CONTENTS), asked
    )
    undescribed = own.values.keys() <= set(fields.keys(*fields.OPEN_SECTION))
    by_velocity_alone = undescribed and limits.values.keys() == {"airflow", "max_velocity"}
    if by_velocity_alone:  # The wall has no say in that, so any will do and none is reported.
        own = own.replaced(length=_TRIAL, k=np.array(fields.K_FACTOR.typical))
    airway = airway_of(_with_room(_section(read_quantities(fields.SECTION, asked)), own), own)
    sizing = Sizing(
        airway, air_of(read_quantities(fields.AIR, asked)), limits, asked.law or DEFAULT_LAW
    )
    best = None if missing else LeastCost(sizing)
    flow = best.flow if best else sizing.flow(sizing.smallest())
    if best:
        _show_curve(best, system)
        terminal.say(f"The size of least cost{', within the limits' if best.limited else ''}:")
    sizes = {
        key: value for key, value in flow.airway._arguments.values.items() if key in DIMENSIONS
    }
    shown = [(fields.INPUTS[key], float(value)) for key, value in sizes.items()]
    results = [fields.AREA, fields.VELOCITY]
    if not by_velocity_alone:
        results += [fields.RESISTANCE, fields.PRESSURE_DROP, fields.AIR_POWER]
    shown += [(field, float(flow._values(field.key))) for field in results]
    for field, value in shown:
        terminal.say(f"{field.header + ':':<16}{amount(value, field.unit(system), 5)}")
    if best:
        terminal.say(f"{'Total cost:':<16}{best.total_cost:,.0f}")
    for note in () if by_velocity_alone else flow.notes:
        if not note.startswith(tuple(map(flag, fields.SECTION))):  # The size was not typed.
            terminal.complain(note, "note")
