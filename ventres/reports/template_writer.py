"""Input workbooks, blank or filled in: help on each header, drop-down lists, names as text."""

import dataclasses
import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from itertools import zip_longest
from pathlib import Path
from typing import Any

from ventres.inputs.field import Field, System
from ventres.reports.folds import say_folded, set_columns, show_example
from ventres.reports.styles import (
    COLUMN_HEADER,
    HEADER,
    LINE_HEIGHT,
    NAVY,
    PAGE_WIDTH,
    RULE,
    SLATE,
    TITLE,
    Exact,
    Workbook,
    check_fits,
    lines_needed,
    new_workbook,
    scale_if_narrow,
    text_width,
    write_text,
)
from ventres.sheets.cells import LAST_ROW, Cell, as_text, column_letters
from ventres.sheets.origin import ABOUT, SAVED_MODEL, signature

_LISTED_ROWS = 9999  # blank ones, that have a drop-down list
_HEADER_LINES = 3
_TEXT: dict[str, Any] = {"num_format": "@", "align": "left", "indent": 1}
_FIGURES: dict[str, Any] = {"align": "right"}
_BODY = {"text_wrap": True, "valign": "top", "bottom": 1, "bottom_color": RULE}


@dataclass(frozen=True)
class Form:
    """A table to fill in. Its groups of columns take turns in colour.

    `rows` and `example` go by field key, in the units of the headers. A column folds unless its
    key is `usual` or a row fills it; with None, none folds. The example is drawn in the foot of
    the header row. It is in no cell, so nothing can read it.
    """

    name: str
    groups: Sequence[Sequence[Field]]
    rows: Sequence[Mapping[str, Cell]] = ()
    usual: Collection[str] | None = None
    example: Mapping[str, Cell] = dataclasses.field(default_factory=dict)

    @property
    def fields(self) -> list[Field]:
        return [field for group in self.groups for field in group]


@dataclass(frozen=True)
class Template:
    """`settings` are (field, value, what a blank means). `advice` opens the Help sheet."""

    title: str
    advice: Sequence[str]
    forms: Sequence[Form]
    settings: Sequence[tuple[Field, Cell, str]]
    is_a_model: bool = False  # Whether ventres filled in its rows, which the workbook then says.


def _drop_down(field: Field, lists: dict[str, Field]) -> dict[str, Any]:
    lists.setdefault(field.header, field)
    letter = column_letters(list(lists).index(field.header))
    source = f"=Lists!${letter}$2:${letter}${len(field.choices) + 1}"
    return {"validate": "list", "source": source, "error_type": "warning"}


def _width(field: Field, form: Form, system: System) -> int:
    texts = {cell for row in form.rows if isinstance(cell := row.get(field.key), str)}
    texts |= {_example(field, form), *field.header.split()}
    widest = max(*map(text_width, texts), min(max(map(len, field.choices), default=0), 20))
    return max(min(widest + 3, 34), 15 if "1e" in field.heading(system) else 11)


def _example(field: Field, form: Form) -> str:
    cell = form.example.get(field.key)
    return "" if cell is None else f"e.g. {as_text(cell)}"


def _write_form(book: Workbook, form: Form, system: System, lists: dict[str, Field]) -> None:
    fields = form.fields
    check_fits(form.name, len(form.rows) + 1, len(fields))
    colours = [(NAVY, SLATE)[turn % 2] for turn, group in enumerate(form.groups) for _ in group]
    used = {key for row in form.rows for key, cell in row.items() if cell is not None}
    folded = [form.usual is not None and k.key not in {*used, *form.usual} for k in fields]
    folded[0] = False
    widths = [_width(field, form, system) for field in fields]
    widths[0] = max(widths[0], 20)
    looks = [_TEXT if field.kind is None and not field.raw else _FIGURES for field in fields]
    styles = [book.style(**look) for look in looks]

    room = sum(width for width, fold in zip(widths, folded, strict=True) if not fold)
    sheet = book.add_sheet(form.name, pages_wide=math.ceil(room / (1.25 * PAGE_WIDTH)))
    scale_if_narrow(sheet, room)
    set_columns(sheet, widths, folded, styles)
    lines = _HEADER_LINES + 2 * (any(folded) or bool(form.example))
    sheet.set_row(0, lines * LINE_HEIGHT)
    sheet.freeze_panes(1, 1)
    sheet.set_selection(1, 0, 1, 0)
    sheet.repeat_rows(0)
    sheet.repeat_columns(0)
    sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
    say_folded(sheet, widths, folded)
    for index, (field, look) in enumerate(zip(fields, looks, strict=True)):
        header = COLUMN_HEADER | look | {"bg_color": colours[index], "num_format": None}
        book.put(sheet, 0, index, field.heading(system, printed=True), **header)
        sheet.write_comment(0, index, field.help or field.header, {"width": 260, "height": 80})
        if form.example:
            show_example(sheet, index, widths[index], lines, _example(field, form), look["align"])
        if field.choices:
            last = min(len(form.rows) + _LISTED_ROWS, LAST_ROW - 1)
            sheet.data_validation(1, index, last, index, _drop_down(field, lists))

    filled = [(index, field.key) for index, field in enumerate(fields) if field.key in used]
    for number, row in enumerate(form.rows, 1):
        for index, key in filled:
            if isinstance(cell := row.get(key), str):
                write_text(sheet, number, index, cell, styles[index])
            elif type(cell) is float or type(cell) is int:
                sheet.write_number(number, index, Exact(cell), styles[index])
            elif cell is not None:
                book.put(sheet, number, index, cell, **looks[index])


def _write_rows(
    book: Workbook,
    sheet: Any,
    top: int,
    rows: Sequence[Sequence[Cell]],
    widths: Sequence[int],
    texts: Collection[tuple[int, int]] = (),
) -> None:
    """Write rows under a header. Whatever a user types in the cells `texts` will stay text."""
    for index, width in enumerate(widths):
        sheet.set_column(index, index, width)
    for number, cells in enumerate(rows, top):
        lines = max(lines_needed(str(c), w - 2) for c, w in zip(cells, widths, strict=True))
        sheet.set_row(number, LINE_HEIGHT * lines + 2)
        for index, cell in enumerate(cells):
            look = HEADER if number == top else _BODY
            look = look | {"align": "left", "num_format": "@" if (number, index) in texts else None}
            book.put(sheet, number, index, Exact(cell) if type(cell) is float else cell, **look)


def write_template(path: Path, template: Template, system: System) -> None:
    lists: dict[str, Field] = {}
    with new_workbook(path, template.title, streaming=True) as book:
        for form in template.forms:
            _write_form(book, form, system, lists)

        sheet = book.add_sheet("Settings")
        rows: list[Sequence[Cell]] = [("Setting", "Value", "If blank", "Meaning")]
        for field, value, default in template.settings:
            if field.choices:
                sheet.data_validation(len(rows), 1, len(rows), 1, _drop_down(field, lists))
            rows.append((field.heading(system, printed=True), value, default, field.help))
        texts = [(row, 1) for row, (k, _, _) in enumerate(template.settings, 1) if k.kind is None]
        _write_rows(book, sheet, 0, rows, (30, 20, 32, 66), texts)

        sheet = book.add_sheet("Help", landscape=False)
        sheet.hide_gridlines(2)
        book.put(sheet, 0, 0, template.title, **TITLE)
        for number, line in enumerate(template.advice, 2):
            sheet.merge_range(number, 0, number, 2, "")
            sheet.set_row(number, LINE_HEIGHT * lines_needed(line, 110) + 4)
            book.put(sheet, number, 0, line, text_wrap=True, valign="top")
        rows = [("Sheet", "Column", "Meaning")]
        rows += [(f.name, k.header, k.help) for f in template.forms for k in f.fields]
        _write_rows(book, sheet, len(template.advice) + 3, rows, (12, 25, 75))

        sheet = book.add_sheet("Lists")
        sheet.hide()
        columns = [(field.header, *field.choices) for field in lists.values()]
        for number, cells in enumerate(zip_longest(*columns)):
            sheet.write_row(number, 0, cells)

        if template.is_a_model:
            _write_rows(book, book.add_sheet(ABOUT), 0, [signature(SAVED_MODEL)], (20, 40))
