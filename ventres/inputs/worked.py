"""A calculation as it would be written out by hand, as data for a terminal or a page."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

from ventres.arrays import Ints, Mask
from ventres.inputs.field import Field, System, amount
from ventres.text import figure

GIVEN = "Given"
Facts: TypeAlias = list[tuple[str, str]]


class Line(NamedTuple):
    """One step. `numbers` is the right side of `formula`, in SI."""

    title: str
    source: str
    formula: str
    numbers: str
    answer: str


@dataclass(frozen=True)
class Working:
    """`facts` are named values under headings. The `lines` follow from them."""

    facts: Mapping[str, Facts]
    lines: Sequence[Line]

    def text(self) -> str:
        parts = [
            "\n".join([heading, *(f"  {name}: {value}" for name, value in facts)])
            for heading, facts in self.facts.items()
        ]
        for title, source, formula, numbers, answer in self.lines:
            indent = " " * (formula.index("=") + 2)
            parts.append(
                f"{title}  [{source}]\n  {formula}\n{indent}= {numbers}\n{indent}= {answer}"
            )
        return "\n\n".join(parts)


# The working of some rows of a table. It is None for a row that has no result.
Workings: TypeAlias = Callable[[Ints], list[Working | None]]


def row_by_row(one: Callable[[int], Working], failed: Mask, some: Ints) -> list[Working | None]:
    """Give the working of `some` rows. With `one` and `failed` bound, this is a `Workings`."""
    return [None if failed[row] else one(row) for row in some.tolist()]


def term(value: float, digits: int = 6) -> str:
    """A number as it stands in a formula.

    >>> term(-1250.0), term(0.5)
    ('(-1,250)', '0.5')
    """
    return f"({figure(value, digits)})" if value < 0 else figure(value, digits)


def answer(field: Field, value: float, system: System, digits: int = 6) -> str:
    """Format a result in SI, and then in the reader's unit if that differs."""
    own = field.unit(system)
    again = "" if own is field.unit() else f" = {amount(value, own, 5)}"
    return amount(value, field.unit(), digits) + again


def facts_of(values: Iterable[tuple[Field, Any]], system: System, digits: int = 7) -> Facts:
    """Format the values that are not blank: in the reader's unit, and then in SI."""

    def shown(field: Field, value: Any) -> str:
        if field.kind is None:
            return str(value)
        units = dict.fromkeys((field.unit(system), field.unit()))
        return " = ".join(amount(value, unit, digits) for unit in units)

    return [(k.header, shown(k, value)) for k, value in values if value != "" and value == value]
