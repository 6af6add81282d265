"""Finding a table's rows: going down its sheet, and applying the row rules to each row."""

from bisect import bisect_left, bisect_right

from ventres.inputs.rows import Level
from ventres.sheets.cells import Sheet, at, holds_a_value
from ventres.sheets.found import Found
from ventres.sheets.headers import Matcher
from ventres.sheets.layout import HeaderRows
from ventres.sheets.problems import Problem, row_ranges
from ventres.sheets.row_rules import ROW_RULES, Cursor, Ignore, Keep, NewHeader
from ventres.sheets.rules import first_answer
from ventres.sheets.values import is_figure


def walk(sheet: Sheet, matcher: Matcher, layout: HeaderRows) -> Found:
    """Sort the rows of a sheet into those of the table under this header, and the rest."""
    found = Found(sheet, [])
    for position in range(layout.first):
        values = sum(map(holds_a_value, sheet.rows[position]))
        why = (
            "above the table, with the figures there"
            if any(map(is_figure, sheet.rows[position]))
            else "as text above the table"
        )
        found.ignore(position, why, Level.DOUBT if values > 2 else Level.ASSUMPTION)
        found.around.append(position)
    row = Cursor(found, matcher, layout)
    _spread_merges(sheet, sheet.numbers[layout.last])
    position = layout.last + 1
    while position < len(sheet.rows):
        row.move_to(position)
        verdict = first_answer(ROW_RULES, row)
        if verdict is None or isinstance(verdict, Keep):
            row.keep()
            if verdict is not None and verdict.warning:
                place, name = row_ranges([sheet.numbers[position]]), str(row.label)
                found.problems.append(
                    Problem(Level.DOUBT, verdict.code, verdict.warning, sheet.name, place, name)
                )
        elif isinstance(verdict, NewHeader):
            row.adopt(verdict.layout)
            for header_row in range(position, verdict.layout.last + 1):
                found.ignore(header_row, "as a further header")
            position = verdict.layout.last
        else:
            _ignore(row, verdict)
        position += 1
    found.problems += [
        Problem(Level.DOUBT, "stale-formulas", text, sheet.name) for text in sheet.cautions
    ]
    return found


def _ignore(row: Cursor, verdict: Ignore) -> None:
    row.found.ignore(row.position, verdict.why, verdict.level)
    row.in_another_table = verdict.in_another_table
    if verdict.may_hold_labels:
        row.found.around.append(row.position)


def _spread_merges(sheet: Sheet, below: int) -> None:
    """Copy a cell that is merged downwards into each of its rows, in its first column."""
    for merge in sheet.merges:
        if merge.top > below and merge.bottom > merge.top:
            first = bisect_left(sheet.numbers, merge.top)
            if sheet.numbers[first : first + 1] != [merge.top]:
                continue
            if (value := at(sheet.rows[first], merge.left)) is not None:
                for cells in sheet.rows[first + 1 : bisect_right(sheet.numbers, merge.bottom)]:
                    cells.extend([None] * (merge.left + 1 - len(cells)))
                    cells[merge.left] = value
