"""Input workbooks, blank or filled in: help on each header, drop-down lists, names as text."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ventres.inputs.field import Field, System
from ventres.reports.styles import (
    HEADER,
    LINE_HEIGHT,
    NAVY,
    RULE,
    SLATE,
    TITLE,
    Workbook,
    lines_needed,
    new_workbook,
)
from ventres.sheets.cells import Cell, column_letters

_LAST_ROW = 9999  # that has a drop-down list
_BODY = {"text_wrap": True, "valign": "top", "bottom": 1, "bottom_color": RULE}


@dataclass(frozen=True)
class Form:
    """A table to fill in. Its groups of columns take turns in colour; `rows` go by field key."""

    name: str
    groups: Sequence[Sequence[Field]]
    rows: Sequence[Mapping[str, Cell]] = ()


@dataclass(frozen=True)
class Template:
    """`settings` are (field, value, what a blank means). `advice` opens the Help sheet."""

    title: str
    advice: Sequence[str]
    forms: Sequence[Form]
    settings: Sequence[tuple[Field, Cell, str]]


def _drop_down(known: Field, lists: dict[str, Field]) -> dict[str, Any]:
    lists.setdefault(known.key, known)
    letter = column_letters(list(lists).index(known.key))
    source = f"=Lists!${letter}$2:${letter}${len(known.choices) + 1}"
    return {"validate": "list", "source": source, "error_type": "warning"}


def _write_form(book: Workbook, form: Form, system: System, lists: dict[str, Field]) -> None:
    columns = [(known, turn % 2) for turn, group in enumerate(form.groups) for known in group]
    sheet = book.add_sheet(form.name, pages_wide=1 + len(columns) // 20)
    sheet.set_row(0, 3 * LINE_HEIGHT + 2)
    sheet.freeze_panes(1, 1)
    sheet.repeat_rows(0)
    sheet.repeat_columns(0)
    sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
    for index, (known, turn) in enumerate(columns):
        is_text = known.kind is None and not known.raw
        look = {"num_format": "@", "align": "left", "indent": 1} if is_text else {}
        texts = [cell for row in form.rows if isinstance(cell := row.get(known.key), str)]
        widest = max(map(len, [*texts, *known.choices, *known.header.split()]))
        width = max(
            min(widest + 3, 34), 22 if index == 0 else 15 if "1e" in known.heading(system) else 12
        )
        sheet.set_column(index, index, width, book.style(**look))
        colour = {"bg_color": SLATE if turn else NAVY, "align": "left" if is_text else "right"}
        heading = known.heading(system, printed=True)
        book.put(sheet, 0, index, heading, **HEADER | colour | {"indent": int(is_text)})
        sheet.write_comment(0, index, known.help, {"width": 260, "height": 80})
        if known.choices:
            sheet.data_validation(1, index, _LAST_ROW, index, _drop_down(known, lists))
        for number, row in enumerate(form.rows, 1):
            if (cell := row.get(known.key)) is not None:
                aligned = look or {"align": "right"}
                book.put(
                    sheet, number, index, float(cell) if type(cell) is int else cell, **aligned
                )


def _write_rows(
    book: Workbook, sheet: Any, top: int, rows: Sequence[Sequence[Cell]], widths: Sequence[int]
) -> None:
    for index, width in enumerate(widths):
        sheet.set_column(index, index, width)
    for number, cells in enumerate(rows, top):
        lines = max(lines_needed(str(c), w - 2) for c, w in zip(cells, widths, strict=True))
        sheet.set_row(number, LINE_HEIGHT * lines + 2)
        for index, cell in enumerate(cells):
            look = HEADER if number == top else _BODY
            book.put(sheet, number, index, cell, **look | {"align": "left"})


def write_template(path: Path, template: Template, system: System) -> None:
    lists: dict[str, Field] = {}
    with new_workbook(path, template.title) as book:
        for form in template.forms:
            _write_form(book, form, system, lists)

        sheet = book.add_sheet("Settings")
        rows: list[Sequence[Cell]] = [("Setting", "Value", "If blank", "Meaning")]
        for known, value, default in template.settings:
            if known.choices:
                sheet.data_validation(len(rows), 1, len(rows), 1, _drop_down(known, lists))
            rows.append((known.heading(system, printed=True), value, default, known.help))
        _write_rows(book, sheet, 0, rows, (32, 16, 22, 70))

        sheet = book.add_sheet("Help", landscape=False)
        sheet.hide_gridlines(2)
        book.put(sheet, 0, 0, template.title, **TITLE)
        for number, line in enumerate(template.advice, 2):
            sheet.merge_range(number, 0, number, 2, "")
            sheet.set_row(number, LINE_HEIGHT * lines_needed(line, 110) + 4)
            book.put(sheet, number, 0, line, text_wrap=True, valign="top")
        rows = [("Sheet", "Column", "Meaning")]
        rows += [(f.name, k.header, k.help) for f in template.forms for g in f.groups for k in g]
        _write_rows(book, sheet, len(template.advice) + 3, rows, (12, 25, 75))

        sheet = book.add_sheet("Lists")
        sheet.hide()
        for index, known in enumerate(lists.values()):
            sheet.write_column(0, index, [known.header, *known.choices])
