"""Command-line options, made from the same records as a sheet's columns and settings."""

from argparse import ArgumentParser, Namespace
from collections.abc import Mapping, Sequence
from typing import Any, cast

from ventres.inputs.arguments import Arguments
from ventres.inputs.field import Field, System
from ventres.jobs.common.options import UNITS, chosen
from ventres.text import figure, listing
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


def flag(field: Field) -> str:
    return "--" + field.key.replace("_", "-")


def add_fields(parser: Any, *fields: Field, **how: Any) -> None:
    """An option for each field, on a parser or a group of one."""
    for field in fields:
        unit, help = field.unit(), field.help
        if field.kind:
            example = f"{figure(unit.from_si(field.typical))} {unit.name}".strip()
            help += f' As in "{example}".'
        few = 0 < len(field.choices) < 6
        if field.choices and not few:
            help += f" Choose {listing(field.choices, 'or')}."
        parser.add_argument(
            flag(field),
            *_OTHER_FLAGS.get(field.key, ()),
            help=help.replace("%", "%%"),
            metavar="|".join(field.choices) if few else "VALUE" if field.kind else "TEXT",
            **how,
        )


def add_groups(parser: ArgumentParser, groups: Mapping[str, Sequence[Field]]) -> None:
    for title, fields in groups.items():
        add_fields(parser.add_argument_group(title), *fields)


def read_quantities(fields: Sequence[Field], asked: Namespace) -> Arguments:
    """The options of these fields as SI values, under their flags for messages."""

    def text_of(field: Field) -> Any:
        text = getattr(asked, field.key)
        reading = read_number(text) if text else None
        if reading is None or reading.unit:
            return text
        # 70 can only be a percentage, where 0.7 is taken as the fraction; and a life is in years.
        implied = field.kind is DURATION or (field.kind is FRACTION and reading.value(".") > 1)
        return f"{text} {field.unit().name}" if implied else text

    return Arguments.read(**{flag(field): (field, text_of(field)) for field in fields})


def system_of(asked: Namespace) -> System:
    return cast(System, chosen(UNITS, asked.units or "si"))
