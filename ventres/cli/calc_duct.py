"""`ventres calc` with a leakage: one duct, with its working."""

from ventres.cli import terminal
from ventres.ducts import fields
from ventres.ducts.calculation import calculate_ducts
from ventres.ducts.working import duct_working
from ventres.errors import VentresError
from ventres.inputs.arguments import Arguments
from ventres.inputs.field import System
from ventres.physics.laws import Law

# Any of these makes the airway a duct.
OPTIONS = (
    fields.LEAKAGE, fields.COEFFICIENT, fields.SYSTEM, fields.FAN_PRESSURE, fields.FAN_AIRFLOW,
    fields.STATIC,
)  # fmt: skip


def explain(arguments: Arguments, law: Law, system: System, *, upcast: bool) -> None:
    other = arguments.values.keys() - fields.INPUTS.keys()
    if other or upcast:
        flag = min(other, default="upcast").replace("_", "-")
        raise VentresError(f"--{flag} does not go with a leaky duct. Leave it out.")
    rows = arguments.rows(fields.INPUTS)
    solved = calculate_ducts(rows, {}, law)
    notes = arguments.settle(rows)
    terminal.say(duct_working(rows.typed, solved, 0, system).text())
    for note in notes:
        terminal.complain(note, "note")
