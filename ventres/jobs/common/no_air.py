"""Words such as "nil" in place of an airflow. They may mean that the air is lost."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace

from ventres.inputs.rows import Finding, Level
from ventres.jobs.common.inputs import Inputs
from ventres.jobs.common.work import Work
from ventres.sheets.cells import Cell, as_text, at, column_letters
from ventres.sheets.problems import Problem
from ventres.sheets.values import is_blank, is_figure
from ventres.text import quoted, squash

_FLOWS = ("airflow", "velocity", "mass_flow")
_NO_AIR = re.compile(r"(nil|no|none|not|zero|still|dead)\b", re.IGNORECASE)


def _advice(cell: Cell) -> str:
    return (
        f"{quoted(as_text(cell))} is not a number, and may mean a loss of air. Type 0 if there was "
        "no air. If nobody could measure it, the air there is unknown, so measure it again."
    )


def advise_on_words(work: Work) -> None:
    """Reword the errors for such words, since the usual advice is to empty the cell."""
    table, sheet = work.main, work.inputs.found[0][1].sheet
    lines = dict(zip(sheet.numbers, sheet.rows, strict=True))

    def reworded(old: Finding) -> Finding:
        if old.code != "not-a-number" or old.keys[0].partition("#")[0] not in _FLOWS:
            return old
        columns = table.sources[old.keys[0]]
        said = {r: _advice(at(lines[table.numbers[r]], columns[r])) for r in old.rows.tolist()}
        return replace(old, message="{why}", details={"why": said.__getitem__})

    table.rows.findings = list(map(reworded, table.rows.findings))


def words_in_ignored_rows(inputs: Inputs, names: Iterable[str]) -> Iterator[Problem]:
    """An error for each row that was taken for a footnote, since its only reading is a word.

    The row must have one of these `names`, or a word such as "nil".
    """
    known = set(map(squash, names))
    for _, found in inputs.found[:1]:
        for position in found.around:
            above = [layout for layout in found.layouts if layout.last < position]
            headings = above[-1].headings if above else ()
            ours = [(h.match.field.key, h.index) for h in headings if h.match.field]
            cells, number = found.sheet.rows[position], found.sheet.numbers[position]
            typed = (at(cells, index) for key, index in ours if key == "name")
            name = next((as_text(cell) for cell in typed if cell is not None), "")
            for key, index in ours:
                cell = at(cells, index)
                is_word = not (is_blank(cell) or is_figure(cell))
                if not (name and is_word and key.partition("#")[0] in _FLOWS):
                    continue
                if squash(name) in known or _NO_AIR.match(as_text(cell)):
                    place = found.sheet.name, f"{column_letters(index)}{number}"
                    yield Problem(Level.ERROR, "not-a-number", _advice(cell), *place, name)
