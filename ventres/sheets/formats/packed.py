"""What the zipped XML formats share: a streaming parser, dates, and what a number format means."""

import datetime
import re
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from typing import Literal
from xml.parsers import expat
from zipfile import ZipFile

from ventres.errors import refusal
from ventres.sheets.cells import LONGEST_CELL, MOST_BYTES, Broken, Cell

SMALL_PART = MOST_BYTES // 50  # The most for a part that holds no cells.
LARGE_PART = 10_000_000  # Past this, rows are counted before they are parsed.
_CHUNK = 1 << 20
_DURATION = re.compile(
    r"(?P<sign>-?)P(?:0+Y)?(?:0+M)?(?:(?P<days>\d+)D)?"
    r"(?:T(?:(?P<hours>[\d.]+)H)?(?:(?P<minutes>[\d.]+)M)?(?:(?P<seconds>[\d.]+)S)?)?"
)
Attributes = dict[str, str]


@cache
def local(tag: str) -> str:
    """A tag without its namespace prefix, which differs between writers."""
    return tag.rpartition(":")[2]


def chunks(archive: ZipFile, member: str, most: int = MOST_BYTES) -> Iterator[bytes]:
    if archive.getinfo(member).file_size > most:
        raise refusal(
            "file-too-large",
            f"A part of the file unpacks to more than {most // 10**6} MB. Copy the table alone "
            "to a new file.",
        )
    with archive.open(member) as stream:
        while chunk := stream.read(_CHUNK):
            if len(chunk) == _CHUNK and b"<" not in chunk:
                raise refusal(
                    "cell-too-long",
                    f"A cell holds more than {LONGEST_CELL:,} characters. Clear it.",
                )
            yield chunk


def parse(
    data: Iterable[bytes],
    start: Callable[[str, Attributes], None],
    end: Callable[[str], None] | None = None,
    text: Callable[[str], None] | None = None,
) -> None:
    """Stream XML through three handlers. A document type is refused: no spreadsheet has one."""

    def refuse(*_: object) -> None:
        raise expat.ExpatError("a document type declaration")

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartDoctypeDeclHandler = refuse
    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = text
    for chunk in data:
        parser.Parse(chunk, False)
    parser.Parse(b"", True)


def elements(archive: ZipFile, member: str) -> list[tuple[str, Attributes]]:
    """Every tag of a small part with its attributes, in order and without prefixes."""
    found: list[tuple[str, Attributes]] = []

    def start(tag: str, attributes: Attributes) -> None:
        found.append((local(tag), {local(name): value for name, value in attributes.items()}))

    parse(chunks(archive, member, SMALL_PART), start)
    return found


def iso_moment(text: str) -> Cell:
    """A date, a time or a duration in the form of ISO 8601. A bad one spoils only its own cell.

    >>> str(iso_moment("P1DT11M")), str(iso_moment("2026-03-04T08:15:00"))
    ('1 day, 0:11:00', '2026-03-04 08:15:00')
    """
    text = text.strip()
    try:
        if match := _DURATION.fullmatch(text):
            parts = match.groupdict("0")
            sign = -1 if parts.pop("sign") else 1
            return sign * datetime.timedelta(**{unit: float(n) for unit, n in parts.items()})
        if ":" in text[:4]:
            return datetime.time.fromisoformat(text)
        return datetime.datetime.fromisoformat(text)
    except (OverflowError, ValueError):
        return Broken(text[:40], "is stored as a date or a time, and is not one. Type it again")


def format_meaning(code: str) -> Literal["percent", "date", "duration"] | None:
    """What a number format makes of a number, beyond rounding it.

    >>> format_meaning("0.0%"), format_meaning("d-mmm"), format_meaning('0.0 "m"')
    ('percent', 'date', None)
    """
    bare = re.sub(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]', "", code.split(";")[0].lower())
    if "%" in bare:
        return "percent"
    if "[" in bare:
        return "duration"
    return "date" if re.search("[dmhys]", bare) and not re.search(r"#|^0|standard", bare) else None
