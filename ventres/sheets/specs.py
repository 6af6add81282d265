"""What a kind of table looks like, and what a header is found to mean in it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import IntEnum

from ventres.arrays import Floats
from ventres.fixes import Fix
from ventres.inputs.field import Field
from ventres.units.kinds import Unit


@dataclass(frozen=True)
class Ambiguity:
    """Why a header is not read, and what it could mean: (our header, unit), the likeliest first."""

    why: str
    meanings: tuple[tuple[str, str], ...]


@dataclass(frozen=True)
class Elsewhere:
    """Advice on a column that belongs on another sheet, or to another `job`."""

    advice: str
    job: str = ""


@dataclass(frozen=True)
class Term:
    """Something that changes the results, such as a door, and that a cell of text may mention.

    It applies to a table that has the field `key`, in the rows that fill none of `given_by`.
    """

    key: str
    is_mentioned: Callable[[str], bool]
    given_by: tuple[str, ...]
    advice: str
    is_readable: Callable[[str], bool] = lambda text: False  # As a cell of that field.
    beside: str = ""  # The key of a field that the row must fill, for the term to matter.
    # Keys, each with the SI value above which a row's figure must already include the thing.
    included_above: tuple[tuple[str, float], ...] = ()


@dataclass(frozen=True)
class TableSpec:
    """A kind of table: its name, its columns, and how to recognise it and its rows.

    A header must hold one field from each group in `needs`. A row that is named like a total is
    one if it fills none of `core`. An `ambiguous` header stops the run, unless the table has one
    of `unambiguous` and so can do without it.

    `written` are the headers that ventres adds to such a table, which need no warning. `results`
    are the headers of the job's results, which are never offered as an input.
    """

    name: str
    fields: Mapping[str, Field]
    needs: tuple[tuple[str, ...], ...]
    core: tuple[str, ...] = ()
    ambiguous: Mapping[str, Ambiguity] = field(default_factory=dict)
    unambiguous: tuple[str, ...] = ()
    results: Sequence[str] = ()
    sheets: tuple[str, ...] = ()  # If any are named, it is sought on these alone.
    not_on: tuple[str, ...] = ()  # Another table's sheets, which it would otherwise fit.
    is_list: bool = False  # Whether it only defines named things, and so has no totals.
    linked: bool = True  # Whether its names join rows together.
    grouped: bool = False  # Whether a row with no name belongs with the row above.
    may_be_unnamed: bool = False  # Whether its own sheet may hold one group, with no names.
    any_figure: bool = False  # Whether a name makes a row with a figure under any header.
    may_be_blank: bool = False  # Whether a name alone makes a row, to be filled in later.
    # Whether a column with a vague header can be this field, given all columns in SI by key.
    believable: Callable[[Field, Mapping[str, Floats]], bool] = lambda field, columns: True
    # By key, whether a cell shows that a column of words with a vague header is that field.
    shown_by: Mapping[str, Callable[[str], object]] = field(default_factory=dict)
    written: Sequence[str] = ()
    advised: Mapping[str, str] = field(default_factory=dict)  # The key to suggest, for another.
    by_unit: tuple[str, ...] = ()  # The fields that a unit alone can head, as in CFM.
    shorthand: Mapping[str, str] = field(default_factory=dict)  # Squashed, to a header and unit.
    elsewhere: Mapping[str, Elsewhere] = field(default_factory=dict)  # By how a header starts.
    # By a text field's key: whether a cell names one of the presets that it takes.
    presets: Mapping[str, Callable[[str], bool]] = field(default_factory=dict)
    terms: Sequence[Term] = ()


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

    An `error`, a `doubt` or a `note` tells the user how it is read, with a `code` and `fixes`.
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
    code: str = ""
    fixes: tuple[Fix, ...] = ()
    is_pair: bool = False  # Whether each cell also holds the figure of `field.times`.
    unread: str = ""  # Why the column is ignored, although its header names `field`.


@dataclass(frozen=True)
class Heading:
    """One column's header, with its rows joined, and what it means."""

    index: int
    text: str
    match: Match
    borrowed: bool = False  # Whether the row above gave it a name or a unit.
    unheaded: bool = False  # Whether it has no header, and goes by its letter.
