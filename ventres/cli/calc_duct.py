"""`ventres calc` with a leakage: one duct, with its working."""

from ventres.cli import terminal
from ventres.errors import VentresError
from ventres.inputs.arguments import Arguments
from ventres.inputs.field import System, amount
from ventres.physics.laws import Law
from ventres.planning import duct_fields as fields
from ventres.planning.ducts import calculate_ducts
from ventres.text import figure

_FORMULAS = {
    "airflow": "as given",
    "fan_airflow": "dQ/dx = c √p, from the face to the fan",
    "static_pressure": "dp/dx = r Q², with any local losses spread along the duct",
    "fan_pressure": "static pressure + ρ u² / 2 at the fan",
    "lost": "1 - Q face / Q fan",
    "air_power": "fan pressure × fan airflow",
}


def explain(arguments: Arguments, law: Law, system: System) -> None:
    if other := arguments.values.keys() - fields.INPUTS.keys():
        raise VentresError(f"--{min(other).replace('_', '-')} does not go with a leakage.")
    rows = arguments.rows(fields.INPUTS)
    solved = calculate_ducts(rows, {}, law)
    results, line = solved.results, solved.line
    notes = arguments.settle(rows)
    terminal.say(f"A forcing duct\nr = k (ρ / 1.2) per / A³ = {figure(line.r[0], 5)} Ns²/m⁹")
    terminal.say(f"c = leakage × per √(2 / ρ) = {figure(line.c[0], 5)} m²/s at 1 Pa")
    for known in fields.RESULTS:
        if known.key in _FORMULAS:
            value = amount(getattr(results, known.key)[0], known.unit(system), 5)
            terminal.say(f"{known.header}: {value} ({_FORMULAS[known.key]})")
    for note in notes:
        terminal.complain(note, "note")
