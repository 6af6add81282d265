"""Command-line options that take quantities, made from the same records as a sheet's columns."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from typing import Annotated, Any

import typer

from ventres.inputs.arguments import Arguments
from ventres.inputs.field import Field
from ventres.text import figure
from ventres.units.kinds import FRACTION
from ventres.units.numbers import read_number

_OTHER_FLAGS = {
    "k": ("--k-factor",),
    "airflow": ("--flow",),
    "dry_bulb": ("--temperature",),
    "start_pressure": ("--pressure",),
    "end_dry_bulb": ("--end-temperature",),
    "tariff": ("--power-tariff",),
}


def flag(known: Field) -> str:
    return "--" + known.key.replace("_", "-")


def _parameter(known: Field, panel: str) -> inspect.Parameter:
    unit = known.unit()
    example = f"{figure(unit.from_si(known.typical))} {unit.name}".strip()
    help = f'{known.help} Example: "{example}".' if known.kind else known.help
    help += f" One of: {', '.join(known.choices)}." if 0 < len(known.choices) < 8 else ""
    option = typer.Option(
        flag(known),
        *_OTHER_FLAGS.get(known.key, ()),
        help=help,
        metavar="TEXT",
        show_default=False,
        rich_help_panel=panel,
    )
    kind = inspect.Parameter.KEYWORD_ONLY
    return inspect.Parameter(
        known.key, kind, default=None, annotation=Annotated[str | None, option]
    )


def with_quantities(
    panels: Mapping[str, Sequence[Field]],
) -> Callable[[Callable[..., None]], Callable[..., None]]:
    """Give a command an option for each field. It receives them in its `**texts`."""

    def decorate(command: Callable[..., None]) -> Callable[..., None]:
        signature = inspect.signature(command)
        own = [p for p in signature.parameters.values() if p.kind is not p.VAR_KEYWORD]
        added = [_parameter(known, panel) for panel, group in panels.items() for known in group]
        command.__signature__ = signature.replace(parameters=own + added)  # type: ignore[attr-defined]
        command.__annotations__ = {p.name: p.annotation for p in own + added}
        return command

    return decorate


def read_quantities(fields: Sequence[Field], texts: Mapping[str, Any]) -> Arguments:
    """The options of these fields as SI values, under their flags for messages."""

    def text_of(known: Field) -> Any:
        text = texts.get(known.key)
        reading = read_number(text) if text and known.kind is FRACTION else None
        # 70 can only be a percentage, and 0.7 is taken as the fraction.
        bare_percent = reading and not reading.unit and reading.value(".") > 1
        return f"{text} %" if bare_percent else text

    return Arguments.read(**{flag(known): (known, text_of(known)) for known in fields})
