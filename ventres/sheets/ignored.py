"""The rules for the columns that were not read, and the one warning that lists them.

Every column of figures is in the warning, unless a rule shows that it is harmless. A column of
words that is not in the warning is named in a note.
"""

from collections.abc import Sequence
from typing import Literal, TypeAlias

import numpy as np

from ventres.fixes import OURS, Fix, IgnoreColumns, ReadColumn, RunJob
from ventres.inputs.names import CLOSED_KEY, says_shut, says_yes
from ventres.languages import spoken
from ventres.sheets import likeness, statuses
from ventres.sheets.cells import Cell, Moment
from ventres.sheets.header_text import unit_kind, words_of
from ventres.sheets.rules import Rule, first_answer
from ventres.sheets.specs import Heading, Rank
from ventres.sheets.suggestions import IgnoredColumn, Suggestion, likely_meaning
from ventres.text import listing, quoted, squash

Verdict: TypeAlias = Suggestion | Literal["harmless"]
Judged: TypeAlias = list[tuple[IgnoredColumn, Verdict | None]]

_MOST_NAMED, _MOST_ADVISED = 60, 12
_NUMBERING = ("", "no", "nr", "number", "item", "row", "index", "seq")
_DATES = ((1900, 2100), (30_000, 70_000), (19_000_101, 21_001_231))  # Years, Excel's, 20260304


def _set_to_ignore(column: IgnoredColumn) -> Verdict | None:
    return "harmless" if column.heading.match.rank is Rank.CHOSEN else None


def _written_by_ventres(column: IgnoredColumn) -> Verdict | None:
    spec = column.matcher.spec
    is_ours = column.is_headed(
        *spec.written, *((*spec.results, "Notes") if column.on_our_sheet else ())
    )
    return "harmless" if is_ours else None


def _refused_header(column: IgnoredColumn) -> Verdict | None:
    match = column.heading.match
    return (
        Suggestion(f"{column.name} is not clear: {match.error}", match.fixes)
        if match.error
        else None
    )


def _identifiers(column: IgnoredColumn) -> Verdict | None:
    numbers, words = column.numbers, words_of(column.heading.text)
    if not numbers.size or (numbers % 1).any() or unit_kind(column.heading.text):
        return None
    is_leftmost = column.heading.index == min(heading.index for heading in column.siblings)
    counts_rows = is_leftmost and numbers.size > 2 and (np.diff(numbers) == 1).all()
    is_numbering = column.heading.text.isascii() and "".join(words) in _NUMBERING
    all_differ = len(set(column.filled)) == len(column.cells)
    is_labelled = bool(words) and words[-1] in ("id", "code", "ref")
    return "harmless" if all_differ and (counts_rows or is_numbering or is_labelled) else None


def _dates(column: IgnoredColumn) -> Verdict | None:
    numbers = column.numbers
    if all(isinstance(cell, Moment) for cell in column.filled):
        return "harmless"
    if spoken("headers", "date", "year").isdisjoint(words_of(column.heading.text)[-1:]):
        return None
    if not numbers.size:
        return None if column.figures else "harmless"
    are_dates = any(((numbers >= low) & (numbers <= high)).all() for low, high in _DATES)
    return "harmless" if are_dates else None


def _preset_names(column: IgnoredColumn) -> Verdict | None:
    spec, keys = column.matcher.spec, {field.key for field in column.present}
    texts = dict.fromkeys(cell for cell in column.filled if isinstance(cell, str))
    for key, is_preset in spec.presets.items():
        field = spec.fields.get(key)
        if field is None or (field.moot_beside and keys & {key, *field.moot_beside}):
            continue
        if (name := next(filter(is_preset, texts), None)) is not None:
            holds = f'{column.name} holds "{name}", from Presets.'
            if key in keys:
                return Suggestion(f"{holds} To use the presets, move the names to {field.header}.")
            return Suggestion(holds, (ReadColumn(column.heading.text, field.header),))
    return None


def _words_for_a_figure(column: IgnoredColumn) -> Verdict | None:
    if column.figures or not (fields := likeness.added_by(column.heading.text, column.matcher)):
        return None
    idle = all(says_yes(word) is False or says_shut(word) is False for word in column.words)
    if (column.words and idle) or not any(isinstance(c, str | bool) for c in column.filled):
        return "harmless"
    heading = fields[0].heading(column.matcher.choices.assume or "si")
    return Suggestion(
        f'{column.name} holds words. Give their figures in a column headed "{heading}".'
    )


def _status(column: IgnoredColumn) -> Verdict | None:
    text, closed = column.heading.text, column.matcher.spec.fields.get(CLOSED_KEY)
    if closed is None or closed in column.present or not statuses.is_a_status(text, column.words):
        return None
    has_blanks = len(column.filled) < len(column.cells)
    return statuses.advice(text, column.words, closed, has_blanks=has_blanks)


def _our_terms(column: IgnoredColumn) -> Verdict | None:
    spec, cells = column.matcher.spec, [] if column.figures else column.cells
    texts = {row: cell for row, cell in enumerate(cells) if isinstance(cell, str)}
    for term in (term for term in spec.terms if term.key in spec.fields):
        mentions = set(filter(term.is_mentioned, set(texts.values())))
        uncounted = (
            text
            for row, text in texts.items()
            if text in mentions and not column.row_gives(row, *term.given_by)
            if not any(column.row_exceeds(row, *least) for least in term.included_above)
            if not term.beside or column.row_gives(row, term.beside)
        )
        if (text := next(uncounted, None)) is None:
            continue
        field, holds = spec.fields[term.key], f"{column.name} holds {quoted(text)}"
        all_read = all(isinstance(c, str) and term.is_readable(c) for c in set(column.filled))
        if all_read and field not in column.present:
            fix = ReadColumn(column.heading.text, field.header)
            return Suggestion(f"{holds}, and may be {field.header}.", (fix,))
        return Suggestion(f"{holds}. {term.advice}")
    return None


def _belongs_elsewhere(column: IgnoredColumn) -> Verdict | None:
    for start, elsewhere in column.matcher.spec.elsewhere.items():
        if column.nonzero and squash(column.heading.text).startswith(start):
            return Suggestion(elsewhere.advice, (RunJob(elsewhere.job),) if elsewhere.job else ())
    return None


def _figures(column: IgnoredColumn) -> Verdict | None:
    if not column.figures:
        return None
    heading = column.heading
    if heading.unheaded:
        return Suggestion(f"{column.name} has no header.")
    like = heading.match.field or heading.match.suspect
    if like and like in column.present and len(heading.text) > 3 and not like.repeats:
        return Suggestion(f"{column.name} looks like {like.header}, which another column gives.")
    return Suggestion()


IGNORED_COLUMN_RULES: tuple[Rule[IgnoredColumn, Verdict], ...] = (
    Rule(
        "set-to-ignore",
        "A column that you chose to ignore, as with `Cost=ignore`, needs no warning.",
        _set_to_ignore,
    ),
    Rule(
        "written-by-ventres",
        "A column that ventres wrote, such as a survey's `Imbalance`, needs no warning.",
        _written_by_ventres,
    ),
    Rule(
        "refused-header",
        "An unclear header that the table can do without, such as `f` beside `k factor`, is "
        "listed with its possible meanings.",
        _refused_header,
    ),
    Rule(
        "identifiers",
        "Whole numbers that all differ need no warning under a header such as `No.` or `Asset "
        "ID`, or where they count the rows in the first column.",
        _identifiers,
    ),
    Rule("dates", "Dates need no warning, even as numbers, such as 2026 under `Year`.", _dates),
    Rule(
        "preset-names",
        "A column that holds names from Presets, such as `shotcrete`, is listed with the fix that "
        "reads them.",
        _preset_names,
    ),
    Rule(
        "words-for-a-figure",
        "Words where a figure is needed, such as `50% open` under `Regulator`, are listed with the "
        "column to put the figure in.",
        _words_for_a_figure,
    ),
    Rule(
        "status",
        "A status in a network, such as `Open` and `Sealed`, is listed with the fix that reads it "
        "as Closed.",
        _status,
    ),
    Rule(
        "likely-meaning",
        "A column whose name, unit or cells suit one of ours, such as `Shok factor`, is listed "
        "with the fix that reads it.",
        likely_meaning,
    ),
    Rule(
        "our-terms",
        "Text that mentions a fitting, a door, a closure, a lining or an upcast, such as `sealed "
        "2025`, is listed if its row does not give that thing.",
        _our_terms,
    ),
    Rule(
        "belongs-elsewhere",
        "A column for another job or sheet, such as `Leakage` in a network, is listed with where "
        "it belongs.",
        _belongs_elsewhere,
    ),
    Rule(
        "figures",
        "Any other column of figures, such as `Elbows`, is listed, with or without a header.",
        _figures,
    ),
)


def _unlikeness(column: IgnoredColumn, advice: Suggestion) -> tuple[bool, bool, bool]:
    """Sort the columns that are most like ours first."""
    text = column.heading.text
    return not advice.fixes, not likeness.resembles(text, column.matcher), not unit_kind(text)


def judge(columns: Sequence[IgnoredColumn]) -> Judged:
    """Apply the rules to each ignored column."""
    return [(column, first_answer(IGNORED_COLUMN_RULES, column)) for column in columns]


def note_for(judged: Judged, names: list[Cell]) -> tuple[Heading, str] | None:
    """Word one note for the columns of text that no rule applies to, apart from the rows' names."""
    texts = [column for column, verdict in judged if verdict is None and column.cells != names]
    if not texts:
        return None
    headers = listing(list(dict.fromkeys(column.name for column in texts)), most=_MOST_NAMED)
    return texts[0].heading, f"ventres ignored the text under {headers}."


def warning_for(judged: Judged) -> tuple[Heading, str, list[Fix]] | None:
    """Word one warning for a table's ignored columns: its first column, message and fixes."""
    listed: dict[str, tuple[IgnoredColumn, Suggestion]] = {}
    for column, verdict in judged:
        if isinstance(verdict, Suggestion):
            listed.setdefault(column.heading.text, (column, verdict))
    if not listed:
        return None
    ordered = sorted(listed.values(), key=lambda entry: _unlikeness(*entry))
    names = listing([column.name for column, _ in ordered], most=_MOST_NAMED)
    if len(ordered) == 1:
        happened = f"ventres ignored the column {names}."
        remedy = "If it should affect the results, say what it holds. If not, set it to ignore."
    else:
        happened = f"ventres ignored the columns {names}."
        remedy = "If any should affect the results, say what it holds. If not, set them to ignore."
    advised = [advice for _, advice in ordered if advice.words][:_MOST_ADVISED]
    fixes = list(dict.fromkeys(fix for _, advice in ordered for fix in advice.fixes))
    unknown = [column for column, advice in ordered if column.figures and not advice.fixes]
    fixes += [ReadColumn(c.heading.text, OURS, "unit", complete=False) for c in unknown[:1]]
    fixes.append(IgnoreColumns(tuple(column.heading.text for column, _ in ordered)))
    message = " ".join([happened, *dict.fromkeys(advice.words for advice in advised), remedy])
    return ordered[0][0].heading, message, fixes
