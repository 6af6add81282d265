"""Reading a sheet that has its dates across the top.

Each date becomes the header of a column of readings, and keeps its place. The usual reader then
does the rest, and its messages name the user's own cells.
"""

import re
from dataclasses import dataclass, replace

from ventres.fixes import IGNORE
from ventres.inputs.field import Field
from ventres.inputs.rows import Level
from ventres.sheets.cells import Cell, Sheet, as_text, holds_a_value
from ventres.sheets.choices import Choices
from ventres.sheets.dated import dates_across
from ventres.sheets.header_text import unit_from, unit_kind
from ventres.sheets.headers import Matcher
from ventres.sheets.problems import Problem
from ventres.sheets.values import is_figure
from ventres.text import quoted
from ventres.trends import fields
from ventres.units.spellings import kind_of

_WIDEST = 500  # columns in which the stations are sought
_TITLE_ROWS = 6
_PIECES = re.compile(r"[\[\](),;:]|\s(?:in|-)\s")


@dataclass(frozen=True)
class Across:
    """A sheet with new headers for its dates, what each header means, and each one's date."""

    sheet: Sheet
    columns: tuple[tuple[str, str], ...]
    dates: dict[str, Cell]
    notes: tuple[Problem, ...]


def _meaning(texts: list[str]) -> tuple[Field | None, str] | None:
    """What the figures are, by the first text that has a unit. With no field, they are not ours."""
    for text in texts:
        pieces = [piece.strip() for piece in (*_PIECES.split(text), *text.split()[-1:])]
        for field in fields.MEASURED:
            if unit := next(filter(None, (unit_from(p, field.kind) for p in pieces)), None):
                return field, unit.name
    in_brackets = (text for text in texts if text.endswith((")", "]")))
    return (None, "") if any(map(unit_kind, in_brackets)) else None


def _is_a_unit(cell: Cell) -> bool:
    return not holds_a_value(cell) and kind_of(as_text(cell).strip("[]()")) is not None


def _titles(sheet: Sheet, position: int) -> list[str]:
    """The texts above a header, nearest first, up to any row of figures."""
    texts: list[str] = []
    for cells in reversed(sheet.rows[max(position - _TITLE_ROWS, 0) : position]):
        if any(map(is_figure, cells)):
            break
        texts += [cell for cell in cells if isinstance(cell, str)]
    return texts


def _bare_minimums(header: list[Cell], matcher: Matcher) -> list[str]:
    """The headers of minimum airflows that have no unit, and that the user has not explained."""
    assuming = Matcher(matcher.spec, Choices(assume="si"))
    texts = (cell for cell in header[:_WIDEST] if isinstance(cell, str))
    return [
        text
        for text in texts
        if assuming.match(text).field is matcher.spec.fields[fields.MINIMUM_AIRFLOW.key]
        and not (unit_kind(text) or re.search(r"[\[(]", text) or matcher.choices.for_header(text))
    ]


def across(sheet: Sheet, matcher: Matcher) -> Across | None:
    """Rewrite every header that has a station's column and two or more dates, if there is one."""
    rows, columns, dates = list(sheet.rows), {}, {}
    notes: list[Problem] = []
    meaning = _meaning([sheet.name]) or (fields.AIRFLOW, "")
    for position, cells in enumerate(sheet.rows):
        if sum(not isinstance(cell, float | None) for cell in cells) < 3:
            continue
        names = [cell for cell in cells[:_WIDEST] if isinstance(cell, str)]
        has_station = any(matcher.match(name).field is fields.STATION for name in names)
        is_corner_empty = cells[0] is None and not any(map(is_figure, cells))
        if not (has_station or is_corner_empty) or len(found := dates_across(cells)) < 2:
            continue
        if not has_station and min(found) > 1 and not names:
            continue
        titles = _titles(sheet, position)
        meaning = _meaning(titles) or meaning
        rows[position] = header = list(cells)
        header[0] = cells[0] if has_station else fields.STATION.header
        under = sheet.rows[position + 1 : position + 2]
        for index, date in found.items():
            own = [as_text(line[index]) for line in (cells, *under) if index < len(line)]
            field, unit = (
                _meaning([text for text in own if not text[:1].isdigit() or "(" in text]) or meaning
            )
            ending = f" [{unit}]" if unit else ""
            text = f"{field.header if field else 'Figure'} on {as_text(date)}{ending}"
            header[index], dates[text] = text, date
            columns[text] = field.header + ending if field else IGNORE
        has_units = under and all(cell in (None, "-") or _is_a_unit(cell) for cell in under[0])
        title = next((text for text in titles if _meaning([text]) == meaning), None)
        if title and meaning[0]:
            is_flow = meaning[0] is fields.AIRFLOW and not has_units
            bare = _bare_minimums(cells, matcher) if is_flow else []
            columns |= dict.fromkeys(bare, f"{fields.MINIMUM_AIRFLOW.header} [{meaning[1]}]")
            message = (
                f"ventres takes the unit {meaning[1]} from the title {quoted(title)}, for the dates"
                f"{''.join(f' and {quoted(text)}' for text in bare)}, where no other is given."
            )
            notes.append(Problem(Level.ASSUMPTION, "unit-from-title", message, sheet.name))
            for above in range(max(position - _TITLE_ROWS, 0), position):
                rows[above] = [None if cell == title else cell for cell in rows[above]]
        if has_units:
            # The dates' units are now in their headers.
            units = enumerate(under[0])
            rows[position + 1] = [None if i in found or c == "-" else c for i, c in units]
    if not dates:
        return None
    rewritten = replace(sheet, numbers=[], rows=[], _cells=0, _values=0)
    for number, cells in zip(sheet.numbers, rows, strict=True):
        rewritten.add(number, list(cells))
    return Across(rewritten, tuple(columns.items()), dates, tuple(notes))
