"""Command-line options, made from the same records as a sheet's columns and settings."""

from argparse import ArgumentParser, Namespace
from collections.abc import Mapping, Sequence
from typing import Any, cast

from ventres.inputs.arguments import Arguments
from ventres.inputs.field import Field, System
from ventres.jobs.options import UNITS, chosen
from ventres.text import figure
from ventres.units.kinds import DURATION, FRACTION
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


def add_fields(parser: Any, *fields: Field, **how: Any) -> None:
    """An option for each field, on a parser or a group of one."""
    for known in fields:
        unit, help = known.unit(), known.help
        if known.kind:
            example = f"{figure(unit.from_si(known.typical))} {unit.name}".strip()
            help += f' As in "{example}".'
        few = 0 < len(known.choices) < 6
        parser.add_argument(
            flag(known),
            *_OTHER_FLAGS.get(known.key, ()),
            help=help.replace("%", "%%"),
            metavar="|".join(known.choices) if few else "VALUE" if known.kind else "TEXT",
            **how,
        )


def add_groups(parser: ArgumentParser, groups: Mapping[str, Sequence[Field]]) -> None:
    for title, fields in groups.items():
        add_fields(parser.add_argument_group(title), *fields)


def read_quantities(fields: Sequence[Field], asked: Namespace) -> Arguments:
    """The options of these fields as SI values, under their flags for messages."""

    def text_of(known: Field) -> Any:
        text = getattr(asked, known.key)
        reading = read_number(text) if text else None
        if reading is None or reading.unit:
            return text
        # 70 can only be a percentage, where 0.7 is taken as the fraction; and a life is in years.
        implied = known.kind is DURATION or (known.kind is FRACTION and reading.value(".") > 1)
        return f"{text} {known.unit().name}" if implied else text

    return Arguments.read(**{flag(known): (known, text_of(known)) for known in fields})


def system_of(asked: Namespace) -> System:
    return cast(System, chosen(UNITS, asked.units or "si"))
