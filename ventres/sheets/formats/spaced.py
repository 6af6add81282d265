"""The cells of a table that has only spaces between them.

A space may also stand inside a name, or for an empty cell. So a way of cutting the lines is used
only if it puts every one of them under the header, and a file that fits none is refused.
"""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from itertools import pairwise

from ventres.errors import refusal
from ventres.sheets.cells import holds_a_value

# Text in quotation marks; or a word, with any unit that follows it in brackets.
_BRACKETS = r"\[[^\]]{0,60}\]|\([^)]{0,60}\)"
_TOKEN = re.compile(
    rf'"[^"]*"(?!\S)|(?:{_BRACKETS})\S*|[^\W\d]\S*+(?<![\])]) (?:{_BRACKETS})\S*|\S+'
)
_RUN = re.compile(r"\s{2,}")
_RULE = re.compile(r"[-=_+\s]*")
_SEVERAL_NUMBERS = re.compile(r"[-+.,\d]+(?: [-+.,\deE]+)+")
_LOWEST_HEADER = 50  # lines that hold anything
_TRIAL = 200  # lines on which a way of cutting is tried first

Span = tuple[int, int]
Cutter = Callable[[list[str]], Iterable[list[str] | None]]  # None for a line that it cannot cut.


def _by_spaces(lines: list[str]) -> Iterator[list[str]]:
    return map(_TOKEN.findall, lines)


def _unless_crowded(cells: list[str]) -> list[str] | None:
    crowded = any("  " in c or _SEVERAL_NUMBERS.fullmatch(c) for c in cells if " " in c)
    return None if crowded else cells


def _by_runs(lines: list[str]) -> Iterator[list[str] | None]:
    return (_unless_crowded(_RUN.split(line.strip())) for line in lines)


@dataclass
class _Band:
    """Character positions that have a blank on each side, on every line."""

    start: int
    end: int
    header: list[Span] = field(default_factory=list)
    body: list[Span] = field(default_factory=list)

    @property
    def side(self) -> int:
        """Tell how the header and the cells are aligned.

        1 if the header and the cells line up on the right only, -1 if on the left only.
        """
        left = self.header[0][0] == self.start == self.body[0][0]
        right = self.header[-1][1] == self.end == max(end for _, end in self.body)
        ragged_left = any(start != self.start for start, _ in self.header[:1] + self.body)
        ragged_right = any(end != self.end for _, end in self.header[-1:] + self.body)
        return (right and ragged_left) - (left and ragged_right)


def _chains(lines: list[str]) -> list[list[_Band]]:
    """The bands, grouped where one space, which could be inside a cell, is all that parts them."""
    spans = [[token.span() for token in _TOKEN.finditer(line)] for line in lines]
    narrow = {end for line in spans for (_, end), (start, _) in pairwise(line) if start == end + 1}
    narrow -= {end for _, end in spans[0] if lines[0][end - 1] in "])"}  # A unit ends its header.
    header, body = set(spans[0]), {span for line in spans[1:] for span in line}
    chains: list[list[_Band]] = []
    end = -2
    for span in sorted(header | body):
        if span[0] > end + (end in narrow):
            chains.append([])
        if span[0] > end:
            chains[-1].append(_Band(*span))
        band = chains[-1][-1]
        end = band.end = max(band.end, span[1])
        band.header += [span] * (span in header)
        band.body += [span] * (span in body)
    return chains


def _columns(lines: list[str]) -> list[Span] | None:
    """Where each column is, if the lines are aligned under the first."""
    columns = []
    for chain in _chains(lines):
        if not any(band.header for band in chain):
            return None
        whole = [index for index, band in enumerate(chain) if band.header and band.body]
        starts = [0]
        for left, right in pairwise(whole):
            # Words between two columns belong to the one whose ragged edge they are on.
            side = chain[left].side + chain[right].side
            if right > left + 1 and not side:
                return None
            starts.append(left + 1 if side > 0 else right)
        columns += [(chain[a].start, chain[b - 1].end) for a, b in pairwise([*starts, len(chain)])]
    return columns


def _by_position(lines: list[str]) -> Iterable[list[str] | None]:
    """Cut aligned lines by character position, which alone allows an empty cell."""
    if not any(_RUN.search(line.strip()) for line in lines) or not (columns := _columns(lines)):
        return [None]
    return (_unless_crowded([line[start:end].strip() for start, end in columns]) for line in lines)


def _fitting(cutter: Cutter, lines: list[str]) -> list[list[str]]:
    """The rows, up to the first line that does not have a cell for each header."""
    rows: list[list[str]] = []
    for cells in cutter(lines):
        if cells is None or len(cells) < 2:
            break
        if len(cells) != len(rows[0]) if rows else any(map(holds_a_value, cells)):
            break
        rows.append(cells)
    return rows


def _figures(line: str) -> int:
    return sum(map(holds_a_value, _TOKEN.findall(line)))


def _unquoted(cell: str) -> str:
    return cell[1:-1] if len(cell) > 1 and cell[0] == cell[-1] == '"' else cell


def spaced_rows(name: str, text: str) -> list[tuple[int, list[str]]] | None:
    """Each line's number and cells; or None if the text is nothing like a table.

    A title above the header, or a line with no figures below the last row, is one cell.
    """
    numbered = enumerate(re.split(r"\r\n|\r|\n", text), 1)
    kept = {n: line.expandtabs().rstrip() for n, line in numbered if not _RULE.fullmatch(line)}
    numbers, lines = list(kept), list(kept.values())
    end = next((i + 1 for i in reversed(range(len(lines))) if _figures(lines[i])), 0)
    figures = [_figures(line) for line in lines[: min(end, _LOWEST_HEADER + _TRIAL)]]
    stops = []
    for top in range(min(end - 1, _LOWEST_HEADER)):
        below = [count for count in figures[top + 1 :] if count]
        if not below or max(figures[1:top], default=0) >= min(below):
            continue  # What stands above this line could be rows, and they must not be lost.
        for cutter in (_by_position, _by_runs, _by_spaces):
            rows = _fitting(cutter, lines[top : min(end, top + _TRIAL)])
            if len(rows) == _TRIAL:
                rows = _fitting(cutter, lines[top:end]) or rows
            if top + len(rows) == end:
                whole = [[line] for line in lines]
                whole[top:end] = [list(map(_unquoted, cells)) for cells in rows]
                return list(zip(numbers, whole, strict=True))
            if rows:
                stops.append(top + len(rows))
    if not stops:
        return None
    raise refusal(
        "uneven-line",
        f"{name}, line {numbers[max(stops)]}: with spaces between the cells, this line does not "
        "have one for each header. Put - in an empty cell, and quotation marks round a name or "
        "a header of several words; or separate the cells with commas.",
    )
