"""Finding a table among the sheets of a workbook."""

from collections.abc import Collection
from dataclasses import replace

from ventres.errors import VentresError, refusal
from ventres.fixes import OURS, Fix, ReadColumn, UseOption
from ventres.inputs.rows import Level
from ventres.languages import spoken
from ventres.sheets.cells import Book, Sheet, at, holds_a_value
from ventres.sheets.choices import ASSUME_UNITS, Choices
from ventres.sheets.found import Found
from ventres.sheets.headers import Matcher
from ventres.sheets.layout import HeaderRows, might_be_header, read_layout
from ventres.sheets.likeness import needed_in
from ventres.sheets.problems import Problem
from ventres.sheets.walk import walk
from ventres.text import listing, nearest, quoted, squash

_WORDIEST = 20_000  # rows of words that are searched for a header


def _first_layout(sheet: Sheet, matcher: Matcher) -> HeaderRows | None:
    searched = 0
    for position, cells in enumerate(sheet.rows):
        if sum(isinstance(cell, str) and not holds_a_value(cell) for cell in cells) < 2:
            continue
        if might_be_header(cells, matcher):
            layout = read_layout(sheet, position, 0, matcher)
            if layout.satisfies(matcher) and (sheet.is_ours or not _is_labels(sheet, layout)):
                return layout
        if (searched := searched + 1) > _WORDIEST:
            break
    return None


def _is_labels(sheet: Sheet, layout: HeaderRows) -> bool:
    """Whether this is a title block's line, as in: Density | 1.2 | Length | 400."""
    cells = sheet.rows[layout.names]
    field = [h.index for h in layout.headings if h.match.field and h.match.field.kind]
    return bool(field) and all(holds_a_value(at(cells, index + 1)) for index in field)


def sheet_named(book: Book, name: str) -> str | None:
    """Find a sheet by its name, in any spelling or language."""
    alike = (title for title in book.readers if squash(title) == squash(name))
    translated = (title for title in book.readers if squash(title) in spoken("sheets", name))
    return name if name in book.readers else next(alike, None) or next(translated, None)


def readable(book: Book, title: str) -> Sheet | None:
    """Read a sheet whose faults must not stop the run. None if it cannot be read."""
    try:
        return book[title]
    except VentresError:
        return None


def headers_on(book: Book, matcher: Matcher, titles: list[str]) -> dict[str, HeaderRows]:
    """Find the header on each of these sheets that has one, and can be read."""
    layouts = {
        title: _first_layout(sheet, matcher) for title in titles if (sheet := readable(book, title))
    }
    return {title: layout for title, layout in layouts.items() if layout}


def _walked(book: Book, title: str, matcher: Matcher, layout: HeaderRows, asked: bool) -> Found:
    found = walk(book[title], matcher, layout)
    if title in book.hidden and not asked:
        message = "ventres read this hidden sheet. Unhide it, and check that it is up to date."
        found.problems.append(Problem(Level.DOUBT, "hidden-sheet", message, title))
    return found


def _unnamed_group(book: Book, title: str, matcher: Matcher) -> Found | None:
    """Find a table with no names, if no unknown column or second header could part its rows."""
    nameless = Matcher(replace(matcher.spec, needs=matcher.spec.needs[1:]), matcher.choices)
    layout = _first_layout(book[title], nameless)
    if layout is None or not all(heading.match.field for heading in layout.headings):
        return None
    found, headed = (
        _walked(book, title, nameless, layout, asked=False),
        {h.index for h in layout.headings},
    )
    lines = (found.sheet.rows[position] for position in found.positions)
    has_more = any(c is not None and i not in headed for line in lines for i, c in enumerate(line))
    is_broken = any(
        position > layout.last
        for position in found.around
        if position < max(found.positions, default=0)
    )
    return None if has_more or is_broken or len(found.layouts) > 1 else found


def find_table(
    book: Book, matcher: Matcher, sheet: str | None = None, besides: Collection[str] = ()
) -> Found | None:
    """Find a table: on the sheet asked for, or one named after it, or where it fits best.

    Unless it is asked for, a hidden sheet is read only if no visible one has the table.
    """
    if sheet is not None and sheet_named(book, sheet) is None:
        titles = listing([quoted(title) for title in book.readers])
        message = f"{book.name} has no sheet {quoted(sheet)}. Its sheets are {titles}."
        like = (UseOption("sheet", title) for title in nearest(sheet, book.readers))
        raise refusal("no-such-sheet", message, *like)
    if only := [sheet_named(book, name) for name in matcher.spec.sheets]:
        besides = [title for title in book.readers if title in besides or title not in only]
    if sheet is None and len(book.readers) > 1:
        besides = [*besides, *(sheet_named(book, name) or "" for name in matcher.spec.not_on)]
    named = sheet_named(book, sheet or matcher.spec.name)
    if named is not None and named not in besides and (sheet or named not in book.hidden):
        if layout := _first_layout(book[named], matcher):
            return _walked(book, named, matcher, layout, asked=sheet is not None)
        if matcher.spec.may_be_unnamed and (found := _unnamed_group(book, named, matcher)):
            return found
        if sheet is not None:
            return None
    fitting = headers_on(book, matcher, [title for title in book.readers if title not in besides])
    if not fitting:
        return None
    visible = {title: layout for title, layout in fitting.items() if title not in book.hidden}
    most = max(len(layout.keys) for layout in fitting.values())
    pools = (visible, {named: fitting[named]} if named in fitting else {}, fitting)
    best = next(t for pool in pools for t, layout in pool.items() if len(layout.keys) >= 0.6 * most)
    found = _walked(book, best, matcher, fitting.pop(best), asked=False)
    if fitting:
        others = listing([quoted(title) for title in fitting], most=8)
        message = (
            f"ventres read this sheet, and ignored a similar table on {others}. If the wrong "
            "sheet was read, choose the other."
        )
        fixes = tuple(UseOption("sheet", title) for title in list(fitting)[:8])
        found.problems.append(Problem(Level.DOUBT, "similar-sheets", message, best, fixes=fixes))
        found.similar_sheets = list(fitting)
    return found


def no_table(book: Book, matcher: Matcher, sheet: str | None) -> Problem:
    """Explain why no table was found: the headers that were sought, and those that were seen."""
    named = sheet_named(book, sheet) if sheet else None
    seen, likely = [], list[Fix]()
    for title in [named] if named else list(book.readers)[:6]:
        wordy = [[c for c in row if isinstance(c, str)] for row in book[title].rows[:50]]
        headers = max(wordy, key=len, default=[])
        likely += [ReadColumn(h, k.header) for h in headers for k in needed_in(h, matcher)]
        words = [quoted(word) for word in headers]
        seen.append(f"{quoted(title)} has {listing(words, most=12) or 'no text'}")
    remedy = "Rename the headers, or say which of our columns each one is."
    fixes: tuple[Fix, ...] = (
        *dict.fromkeys(likely),
        ReadColumn("THEIRS", OURS, "unit", complete=False),
    )
    assuming = Matcher(matcher.spec, Choices(matcher.choices.columns, "si"))
    if not matcher.choices.assume and headers_on(
        book, assuming, [named] if named else [*book.readers]
    ):
        remedy = "Add a unit to each header, or say whether the sheet is in SI or US units."
        fixes = ASSUME_UNITS
    message = (
        f"No {matcher.spec.name} table was found in {book.name}. It needs a header row with "
        f"{matcher.sought()}. {'; '.join(seen) or 'It has no sheets'}. {remedy}"
    )
    return Problem(Level.ERROR, "no-table", message, fixes=fixes)
