"""Whether a station's readings are all from one place, and all taken in one direction."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from ventres.arrays import Floats, Ints, Mask, Texts
from ventres.inputs.rows import Level
from ventres.jobs.common.summary import named
from ventres.sheets.cells import as_text
from ventres.sheets.input_table import InputTable
from ventres.sheets.problems import Problem
from ventres.sheets.values import is_blank, is_figure
from ventres.text import quoted

_PLACE = re.compile(
    r"(level|lvl|horizon|district|section|zone|area|panel|block|mine|seam|shaft)( name| no\.?)?",
    re.IGNORECASE,
)
_DIRECTION = re.compile(r"direction|\bdir\b|\bsense\b|revers|\bin ?/ ?out\b", re.IGNORECASE)
_OCCASION = re.compile(r"shift|time|remark|note|comment|\bby\b|observer|instrument", re.IGNORECASE)


def name_key(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def own_texts(table: InputTable) -> dict[str, Texts]:
    """The user's own columns as text. A place, such as a level, applies to the rows below it."""
    columns = {}
    for header, cells in table.own.items():
        texts = ["" if is_blank(cell) else name_key(as_text(cell)) for cell in cells]
        if _PLACE.fullmatch(header):
            for row in range(1, len(texts)):
                texts[row] = texts[row] or texts[row - 1]
        elif not _DIRECTION.search(header) and any(map(is_figure, cells)):
            continue
        columns[header] = np.array(texts, dtype=object)
    return columns


def _varies(groups: Ints, texts: Texts) -> Mask:
    """Mark the entries of each group that has more than one text. Blanks do not count."""
    given, seen = texts != "", defaultdict(set)
    for group, text in zip(groups[given].tolist(), texts[given], strict=True):
        seen[group].add(text)
    return np.isin(groups, [group for group, some in seen.items() if len(some) > 1])


def shared_names(
    names: Texts, station: Ints, day: Floats, own: dict[str, Texts]
) -> Iterator[Problem]:
    """An error for each of the user's columns which shows that one name serves several places."""
    visit = np.cumsum((np.diff(station, prepend=-1) != 0) | (np.diff(day, prepend=-1) != 0))
    for header, texts in own.items():
        if _PLACE.fullmatch(header):
            shared = np.unique(station[_varies(station, texts)])
        elif _OCCASION.search(header) or _DIRECTION.search(header):
            continue
        else:
            twice = _varies(visit, texts) & (np.diff(visit, prepend=0) != 0)
            shared = np.flatnonzero(np.bincount(station[twice]) > 1)
        if shared.size:
            message = (
                f"The column {quoted(header)} shows more than one place for "
                f"{named(names[shared])}, so ventres would mix their readings. Give each place its "
                'own Station name, such as "4 Level intake". If it is one place, make that '
                "column the same in all its rows."
            )
            yield Problem(Level.ERROR, "station-name-shared", message)


def one_name_for_both_ways(names: Texts, ends: Texts, day: Floats) -> Texts:
    """A station that is named by its From and To keeps its earliest name when they are swapped."""
    names, first = names.copy(), dict[frozenset[str], str]()
    unnamed = np.flatnonzero(names == ends[0] + " to " + ends[1])
    for n in unnamed[np.argsort(day[unnamed], kind="stable")].tolist():
        names[n] = first.setdefault(frozenset(map(name_key, ends[:, n])), names[n])
    return names


def directions(station: Ints, ends: Texts, own: dict[str, Texts]) -> tuple[Mask, Mask]:
    """Mark the readings with From and To swapped, and those whose direction is in doubt.

    The readings are in order of station and date. A station's earliest From and To are its own.
    """
    swapped, doubted = np.zeros((2, station.size), dtype=bool)
    first: dict[int, list[str]] = {}
    for n in np.flatnonzero((ends != "").all(axis=0)).tolist():
        pair = [name_key(end) for end in ends[:, n]]
        if pair != (usual := first.setdefault(station[n], pair)):
            (swapped if pair == usual[::-1] else doubted)[n] = True
    latest = np.flatnonzero(np.diff(station, append=-1) != 0)
    for header, texts in own.items():
        if _DIRECTION.search(header):
            doubted |= _varies(station, texts)
        doubted[latest] |= np.array(["revers" in text for text in texts[latest]], dtype=bool)
    return swapped, doubted & ~swapped
