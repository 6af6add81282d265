"""`ventres calc`: one airway, with its working."""

from typing import Annotated, cast

import typer

from ventres.airways import fields, working
from ventres.airways.calculation import FLOW_KEYS, calculate, drive
from ventres.cli import terminal
from ventres.cli.quantities import read_quantities, with_quantities
from ventres.cli.sheet_jobs import Law, Units
from ventres.errors import VentresError
from ventres.inputs.arguments import Arguments
from ventres.inputs.field import System
from ventres.physics.laws import DEFAULT_LAW, find_law
from ventres.workbooks.options import UNITS, chosen

PANELS = {
    "Section": fields.SECTION,
    "Run": fields.RUN,
    "Wall: give one": fields.WALL,
    "Local losses": fields.LOCAL_LOSSES,
    "Flow: give one, or a pressure drop to find it": (*fields.FLOW, fields.PRESSURE_DROP),
    "Air": fields.AIR,
}


def system_of(units: str | None) -> System:
    return cast(System, chosen(UNITS, units or "si"))


def show_working(arguments: Arguments, law_name: str | None, system: System) -> None:
    law = find_law(law_name or DEFAULT_LAW)
    rows = arguments.rows(fields.INPUTS)
    results = calculate(rows, law)
    notes = arguments.settle(rows, quietly=True)
    terminal.say(working.explain(rows.typed, results, 0, law, system))
    for note in notes:
        terminal.complain(note, "note")


@with_quantities(PANELS)
def calc(
    units: Units = None,
    law: Law = None,
    upcast: Annotated[
        bool, typer.Option("--upcast", help="The air rises to the start, which is still the top.")
    ] = False,
    **texts: str | None,
) -> None:
    """One airway, with every step of the working.

    Example: ventres calc --diameter "5 m" --depth "400 m" --roughness "5 mm" --airflow "150 m3/s"
    """
    system = system_of(units)
    arguments = read_quantities([known for group in PANELS.values() for known in group], texts)
    if upcast:
        keys = [key for key in (*FLOW_KEYS, "pressure_drop") if key in arguments.values]
        if "depth" not in arguments.values or any(arguments.values[key] < 0 for key in keys):
            raise VentresError("--upcast goes with --depth and a positive flow.")
        arguments = arguments.replaced(**{key: -arguments.values[key] for key in keys})
    if "pressure_drop" in arguments.values:
        if arguments.values.keys() & FLOW_KEYS:
            raise VentresError("Give a flow or a --pressure-drop, and the other is the answer.")
        rows = arguments.rows(fields.INPUTS | fields.RESULTS)
        airflow = drive(rows, find_law(law or DEFAULT_LAW))
        arguments.settle(rows, quietly=True)
        terminal.say(f"The airflow below is the one that loses {texts['pressure_drop']}.\n")
        arguments = arguments.replaced(airflow=airflow, pressure_drop=None)
    show_working(arguments, law, system)
