"""`ventres calc`: one airway, with its working."""

from argparse import ArgumentParser, Namespace

from ventres.airways import fields, working
from ventres.airways.calculation import FLOW_KEYS, calculate, drive
from ventres.cli import calc_duct, terminal
from ventres.cli.flags import add_fields, add_groups, read_quantities, system_of
from ventres.errors import VentresError
from ventres.jobs.common import options
from ventres.physics.laws import DEFAULT_LAW, find_law

_GROUPS = {
    "Section": (*fields.SECTION, *fields.TAPER),
    "Run": fields.RUN,
    "Wall: give one": fields.WALL,
    "Shock losses": fields.LOCAL_LOSSES,
    "Equipment in the airway": fields.CONTENTS,
    "Flow: give one, or a pressure drop to find it": (*fields.FLOW, fields.PRESSURE_DROP),
    "Air": fields.AIR,
    "A leaky duct, whose --airflow is at the face": calc_duct.OPTIONS,
}


def configure(parser: ArgumentParser) -> None:
    parser.epilog = (
        'Example: ventres calc --diameter "5 m" --depth "400 m" --roughness "5 mm" '
        '--airflow "150 m3/s"'
    )
    add_fields(parser, options.UNITS, options.LAW)
    parser.add_argument(
        "--upcast",
        action="store_true",
        help="The air rises. The start is still the top of the shaft.",
    )
    add_groups(parser, _GROUPS)


def run(asked: Namespace) -> None:
    system, law = system_of(asked), find_law(asked.law or DEFAULT_LAW)
    arguments = read_quantities([field for group in _GROUPS.values() for field in group], asked)
    if arguments.values.keys() & fields.keys(*calc_duct.OPTIONS):
        calc_duct.explain(arguments, law, system, upcast=asked.upcast)
        return
    if asked.upcast:
        keys = [key for key in (*FLOW_KEYS, "pressure_drop") if key in arguments.values]
        if "depth" not in arguments.values or any(arguments.values[key] < 0 for key in keys):
            raise VentresError("--upcast goes with --depth and a positive flow.")
        arguments = arguments.replaced(**{key: -arguments.values[key] for key in keys})
    if "pressure_drop" in arguments.values:
        if arguments.values.keys() & FLOW_KEYS:
            raise VentresError(
                "Give either a flow or a --pressure-drop, and not both. ventres calculates the "
                "other."
            )
        rows = arguments.rows(fields.INPUTS | fields.RESULTS)
        airflow = drive(rows, law)
        arguments.settle(rows)
        terminal.say(f"The airflow below is the one that loses {asked.pressure_drop}.\n")
        arguments = arguments.replaced(airflow=airflow, pressure_drop=None)
    rows = arguments.rows(fields.INPUTS)
    results = calculate(rows, law)
    notes = arguments.settle(rows)
    terminal.say(working.explain(rows.typed, results, 0, law, system))
    for note in notes:
        terminal.complain(note, "note")
