"""The cells of .xlsx and .xlsm files, Strict ones included.

The sheet's XML is streamed here because no library gives all that is needed. calamine turns error
cells and bare formulas into blanks, hides percent formats, and fills the whole rectangle out to a
stray cell. openpyxl needs two slow passes for formulas and values, and cannot read Strict files.
"""

import datetime
import posixpath
import re
from collections.abc import Iterator
from functools import cache, cached_property, partial
from zipfile import ZipFile

from ventres.sheets.cells import (
    LAST_COLUMN,
    MOST_BYTES,
    STALE,
    Book,
    Broken,
    Cell,
    Merge,
    Percent,
    Sheet,
    check_size,
    column_letters,
    text_cell,
)
from ventres.sheets.formats import packed
from ventres.sheets.formats.packed import Attributes, local
from ventres.text import listing

_BUILT_IN = {9: "percent", 10: "percent", 46: "duration"} | dict.fromkeys(
    (*range(14, 23), *range(27, 37), 45, 47, *range(50, 59)), "date"
)
_ESCAPE = re.compile("_x([0-9A-Fa-f]{4})_")
_DIGITS = "0123456789"
_ROW_END = b"</row>"


@cache
def _column(letters: str) -> int:
    index = 0
    for letter in letters.upper():
        index = 26 * index + ord(letter) - ord("A") + 1
    if not 0 < index <= LAST_COLUMN:
        raise ValueError(f"column {letters}")
    return index - 1


def _string(text: str) -> Cell:
    return text_cell(_ESCAPE.sub(lambda m: chr(int(m[1], 16)), text) if "_x" in text else text)


def styled_number(value: float, meaning: str | None, from_1904: bool) -> Cell:
    """A stored number as its format shows it: a percentage, a date, a duration or itself."""
    if meaning is None:
        return value
    if meaning == "percent":
        return Percent(value)
    from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel

    try:
        epoch = MAC_EPOCH if from_1904 else WINDOWS_EPOCH
        moment: Cell = from_excel(value, epoch, timedelta=meaning == "duration")
    except (OverflowError, ValueError):
        return Broken(f"{value:g}", "is formatted as a date, and is not one. Format it as a number")
    return moment


def _holds_values(xml: bytes) -> bool:
    return b"</v>" in xml or b"</is>" in xml or b"<f" in xml


class Package:
    """The parts of an Office Open XML workbook."""

    def __init__(self, archive: ZipFile) -> None:
        self.archive = archive
        self._members = {name.replace("\\", "/").lower(): name for name in archive.namelist()}
        self.main = next(path for kind, path in self.links("").values() if kind == "officeDocument")

    def member(self, path: str) -> str:
        return self._members[path.lower()]

    def links(self, path: str) -> dict[str, tuple[str, str]]:
        """The (kind, path) of each part that this one refers to, by the link's id."""
        folder, name = posixpath.split(path)
        member = self.member(posixpath.join(folder, "_rels", f"{name}.rels"))
        return {
            link["Id"]: (
                link["Type"].rpartition("/")[2],
                posixpath.normpath(posixpath.join("/", folder, link["Target"])).lstrip("/"),
            )
            for tag, link in packed.elements(self.archive, member)
            if tag == "Relationship"
        }


class _Workbook:
    def __init__(self, package: Package) -> None:
        self.package, self.archive = package, package.archive
        self.links = package.links(package.main)
        self.elements = packed.elements(self.archive, package.member(package.main))
        options = {
            name: {"true": "1", "false": "0"}.get(value, value)
            for tag, attributes in self.elements
            if tag in ("workbookPr", "calcPr")
            for name, value in attributes.items()
        }
        self.from_1904 = options.get("date1904") == "1"
        self.awaits_calculation = options.get("fullCalcOnLoad") == "1"
        self.is_stale = options.get("calcCompleted") == "0" or (
            options.get("calcMode") == "manual" and options.get("calcOnSave") == "0"
        )

    def _part(self, wanted: str) -> str | None:
        try:
            return next(self.package.member(p) for kind, p in self.links.values() if kind == wanted)
        except (StopIteration, KeyError):
            return None

    @cached_property
    def meanings(self) -> dict[str | None, str]:
        """The styles that show a number as something else, by their index as text."""
        member = self._part("styles")
        formats: dict[int, str | None] = dict(_BUILT_IN)
        styles: list[str | None] = []
        section = ""
        for tag, attributes in packed.elements(self.archive, member) if member else ():
            if tag in ("numFmts", "cellXfs", "cellStyleXfs", "dxfs"):
                section = tag
            elif (section, tag) == ("numFmts", "numFmt"):
                formats[int(attributes["numFmtId"])] = packed.format_meaning(
                    attributes["formatCode"]
                )
            elif (section, tag) == ("cellXfs", "xf"):
                styles.append(formats.get(int(attributes.get("numFmtId") or 0)))
        return {str(index): meaning for index, meaning in enumerate(styles) if meaning}

    @cached_property
    def strings(self) -> list[Cell]:
        strings: list[Cell] = []
        pieces: list[str] = []
        runs: list[str] = []

        def end(tag: str) -> None:
            tag = local(tag)
            if tag == "t":
                runs.append("".join(pieces))
            elif tag == "rPh" and runs:  # A pronunciation guide, which is not part of the text.
                runs.pop()
            elif tag == "si":
                strings.append(_string("".join(runs)))
                runs.clear()

        if member := self._part("sharedStrings"):
            data = packed.chunks(self.archive, member, MOST_BYTES // 10)
            packed.parse(data, lambda *_: pieces.clear(), end, pieces.append)
        return strings

    def _row_runs(self, member: str) -> Iterator[bytes]:
        """The sheet's XML, less any long runs of rows that are only formatted."""
        rest = b""
        for chunk in packed.chunks(self.archive, member):
            rows, found, rest = (rest + chunk).rpartition(_ROW_END)
            if not found:
                yield rest
                rest = b""
            elif _holds_values(rows) or not rows.lstrip().startswith(b"<row r="):
                yield rows + found
        yield rest

    def sheet(self, name: str, path: str) -> Sheet:
        member = self.package.member(path)
        if self.archive.getinfo(member).file_size > packed.LARGE_PART:
            filled = 0
            for run in self._row_runs(member):  # Counting is quick, where parsing is not.
                filled += sum(map(_holds_values, run.split(_ROW_END)))
                check_size(name, filled)
        sheet = Sheet(name)
        formulas = self._fill(sheet, member)
        if self.awaits_calculation:
            _distrust_zeros(sheet, formulas)
        if self.is_stale and formulas:
            sheet.cautions.append(STALE)
        return sheet

    def _fill(self, sheet: Sheet, member: str) -> list[tuple[int, list[Cell], int]]:
        """Read the cells, and return the (row number, row, column) of each formula."""
        strings, meanings = self.strings, self.meanings
        formulas: list[tuple[int, list[Cell], int]] = []
        pieces: list[str] = []
        runs: list[str] = []  # Of an inline string.
        row: list[Cell] = []
        cell: Attributes = {}
        stored: str | None = None
        number, column, is_formula = 0, -1, False

        def start(tag: str, attributes: Attributes) -> None:
            nonlocal row, cell, stored, number, column, is_formula
            pieces.clear()
            if tag == "v":
                return
            if tag == "c" or (tag := local(tag)) == "c":  # Most files have no prefix.
                cell, stored, is_formula = attributes, None, False
                column = _column(cell["r"].rstrip(_DIGITS)) if "r" in cell else column + 1
            elif tag == "row":
                row, column, number = [], -1, int(attributes.get("r") or number + 1)
            elif tag == "f":
                is_formula = True
            elif tag == "mergeCell" and ":" in attributes["ref"]:
                corners = re.findall(r"([A-Z]+)\$?(\d+)", attributes["ref"])
                sheet.merges.append(Merge(*(n for c, r in corners for n in (int(r), _column(c)))))

        def value() -> Cell:
            kind = cell.get("t", "n")
            if is_formula:
                formulas.append((number, row, column))
                if stored is None or (not stored and kind != "str"):
                    return Broken.uncalculated()
            if not stored:
                return None
            if kind == "n":
                meaning = meanings.get(cell.get("s"))
                figure = float(stored)
                return styled_number(figure, meaning, self.from_1904) if meaning else figure
            if kind == "s":
                return strings[int(stored)]
            if kind == "e":
                return Broken.error(stored)
            if kind == "b":
                return stored in ("1", "true")
            return packed.iso_moment(stored) if kind == "d" else _string(stored)

        def end(tag: str) -> None:
            nonlocal stored
            if ":" in tag:
                tag = local(tag)
            if tag == "v":
                stored = "".join(pieces)
            elif tag == "c":
                if runs:  # Some writers give a value as well. The cell's type says which counts.
                    if not stored or cell.get("t") == "inlineStr":
                        stored, cell["t"] = "".join(runs), "str"
                    runs.clear()
                if (content := value()) is not None:
                    if column == len(row):
                        row.append(content)
                    else:
                        row.extend([None] * (column + 1 - len(row)))
                        row[column] = content
            elif tag == "t":
                runs.append("".join(pieces))
            elif tag == "row":
                sheet.add(number, row)
            elif tag == "rPh" and runs:
                runs.pop()

        packed.parse(self._row_runs(member), start, end, pieces.append)
        return formulas


def _distrust_zeros(sheet: Sheet, formulas: list[tuple[int, list[Cell], int]]) -> None:
    """Mark or warn of formulas whose stored 0 may be false.

    Some libraries store 0 for every formula, and ask Excel to calculate when it opens.
    """
    midnight = datetime.time()
    zeros = [place for place in formulas if place[1][place[2] :][:1] in ([0.0], [midnight])]
    if len(zeros) == len(formulas):
        for _, row, column in zeros:
            row[column] = Broken.uncalculated()
    elif zeros:
        cells = listing([f"{column_letters(c)}{number}" for number, _, c in zeros], most=8)
        sheet.cautions.append(
            f"the formulas in {cells} store 0, and Excel has not yet calculated this file. If 0 is "
            "not their value, open the file in Excel and save it."
        )


def open_xlsx(name: str, package: Package) -> Book:
    book = _Workbook(package)
    sheets = [
        (s["name"], s.get("state", "visible") != "visible", partial(book.sheet, s["name"], path))
        for tag, s in book.elements
        if tag == "sheet" and s.get("id") in book.links
        for kind, path in [book.links[s["id"]]]
        if kind == "worksheet"
    ]
    return Book.of(name, sheets)
