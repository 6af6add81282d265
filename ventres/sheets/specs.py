"""What a kind of table looks like, and what a header is found to mean in it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import IntEnum

from ventres.arrays import Floats
from ventres.inputs.field import Field
from ventres.units.kinds import Unit


@dataclass(frozen=True)
class TableSpec:
    """A kind of table: its name, its columns, and how to know it and its rows.

    A header must hold one field from each group in `needs`. A row that fills none of `core` is
    not a real one, if it is labelled as a total. `ambiguous` maps a header to why it is refused,
    unless the table has one of `unambiguous` and so can do without it.

    The rest is for columns that are not used. `harmless` are headers that look like ours and are
    rightly left alone, and `telling` are words that suggest a column which matters. `written`
    are those that ventres itself adds to such a table, which need no mention.
    """

    name: str
    fields: Mapping[str, Field]
    needs: tuple[tuple[str, ...], ...]
    core: tuple[str, ...] = ()
    ambiguous: Mapping[str, str] = field(default_factory=dict)
    unambiguous: tuple[str, ...] = ()
    harmless: Sequence[str] = ()
    telling: Sequence[str] = ()
    sheets: tuple[str, ...] = ()  # If any are named, it is sought on these alone.
    not_on: tuple[str, ...] = ()  # Another table's sheets, which it would otherwise fit.
    doubts_part_filled: bool = False
    linked: bool = True  # Whether its names join rows together.
    grouped: bool = False  # Whether a row with no name belongs with the row above.
    any_figure: bool = False  # Whether a name makes a row with a figure under any header.
    # Whether a column with a vague header can be this field, given all columns in SI by key.
    believable: Callable[[Field, Mapping[str, Floats]], bool] = lambda field, columns: True
    # By key, whether a cell shows that a column of words with a vague header is that field.
    shown_by: Mapping[str, Callable[[str], object]] = field(default_factory=dict)
    written: Sequence[str] = ()
    advised: Mapping[str, str] = field(default_factory=dict)  # The key to suggest, for another.
    by_unit: tuple[str, ...] = ()  # The fields that a unit alone can head, as in CFM.
    shorthand: Mapping[str, str] = field(default_factory=dict)  # Squashed, to a header and unit.
    elsewhere: Mapping[str, str] = field(default_factory=dict)  # Advice, by how a header starts.
    # By a text field's key: whether a cell names one of the presets that it takes.
    presets: Mapping[str, Callable[[str], bool]] = field(default_factory=dict)


class Rank(IntEnum):
    """How surely a header means its field."""

    VAGUE = -1
    SYMBOL = 0
    TRANSLATION = 1
    ALIAS = 2
    HEADER = 3
    CHOSEN = 4


@dataclass(frozen=True)
class Match:
    """What a header means. With no `field` it is the user's own, but may look like a `suspect`.

    A `note` or a `doubt` is what the user should be told of how it is read.
    """

    field: Field | None = None
    unit: Unit | None = None
    rank: Rank = Rank.SYMBOL
    error: str = ""
    suspect: Field | None = None
    note: str = ""
    doubt: str = ""
    negated: bool = False  # Whether its yes is our no.
    ruled_out: tuple[Field, ...] = ()  # What its letter stands for, and its figures cannot be.


@dataclass(frozen=True)
class Heading:
    """One column's header, with its rows joined, and what it means."""

    index: int
    text: str
    match: Match
    borrowed: bool = False  # Whether the row above gave it a name or a unit.
    unheaded: bool = False  # Whether it has no header, and goes by its letter.
