"""Numbers as people type them: decimal commas, grouped thousands, a unit, feet and inches."""

import math
import re
from dataclasses import dataclass
from typing import Literal, TypeAlias

from ventres.errors import VentresError
from ventres.text import quoted
from ventres.units.spellings import tidy

Mark: TypeAlias = Literal[".", ","]

_LONGEST = 120
# Units used only where the decimal mark is a point, so that 160,000 cfm is not in doubt.
POINT_UNITS = ("cfm", "acfm", "fpm", "ft")
_NUMBER = re.compile(
    r"""(?P<sign>[-+]?)\s*
        (?P<digits>[.,]?[0-9](?:[0-9.,]|[ '](?=[0-9]{3}(?![0-9])))*)
        (?:[eE](?P<exponent>[-+]?[0-9]{1,3})|\s*[x*]\s*10\s*(?:\^|\*\*)(?P<power>[-+]?[0-9]{1,3}))?
        \s*(?P<unit>(?:(?![0-9\s])|(?<=\s)(?=1e|1/[a-z])).*)""",
    re.VERBOSE | re.DOTALL,
)
_FEET_AND_INCHES = re.compile(
    r"""(?P<sign>-?)(?:(?P<feet>[0-9]+)\s*(?:'|ft(?![0-9]$|-[0-9]$)\.?|feet|foot)[\s-]*)?
        (?P<inches>[0-9]+(?:\.[0-9]+)?(?![0-9/]))?[\s-]*(?:(?P<top>[0-9]+)/(?P<bottom>[1-9][0-9]?))?
        \s*(?P<mark>"|''|in\.?|inch|inches)?""",
    re.VERBOSE | re.IGNORECASE,
)
_WITH_MARK = {
    mark: re.compile(
        rf"(?:[0-9]*|[1-9][0-9]{{0,2}}([{other} '])(?:[0-9]{{3}}\1)*[0-9]{{3}}"
        rf"|[1-9][0-9]?(?:{other}[0-9]{{2}})+{other}[0-9]{{3}})(?:{mark}[0-9]*)?"
    )
    for mark, other in ((r"\.", ","), (",", r"\."))
}


@dataclass(frozen=True)
class ParsedNumber:
    """What a text says if the decimal mark is a point, and if it is a comma; and its unit."""

    with_point: float | None
    with_comma: float | None
    unit: str

    @property
    def mark(self) -> Mark | None:
        """The decimal mark, where the text proves it."""
        return "," if self.with_point is None else "." if self.with_comma is None else None

    def value(self, mark: Mark | None) -> float:
        """The number. `mark` settles a text such as 1,200; without it, that is an error."""
        point, comma = self.with_point, self.with_comma
        if point is not None and (comma in (None, point) or mark == "."):
            return point
        if comma is not None and (point is None or mark == ","):
            return comma
        raise VentresError(f"could be {point:g} or {comma:g}. Write it as one of those")


def _digits(text: str, mark: Mark, exponent: str) -> float | None:
    if not _WITH_MARK[re.escape(mark)].fullmatch(text):
        return None
    whole, _, fraction = text.partition(mark)
    value = float(f"{re.sub('[^0-9]', '', whole)}.{fraction}0e{exponent}")
    return value if math.isfinite(value) else None


def _feet_and_inches(text: str) -> ParsedNumber | None:
    match = _FEET_AND_INCHES.fullmatch(text)
    if not match:
        return None
    if not (match["feet"] and (match["inches"] or match["top"])) and not (
        match["top"] and match["mark"]
    ):
        return None
    inches = float(match["inches"] or 0) + float(match["top"] or 0) / float(match["bottom"] or 1)
    if match["feet"] and inches >= 12:
        return None
    total = (12 * float(match["feet"] or 0) + inches) * (-1 if match["sign"] else 1)
    return ParsedNumber(total, total, "in")


def read_number(text: str) -> ParsedNumber | None:
    """The number that `text` starts with and the unit after it, or None if there is no number.

    >>> read_number("3 600,5 m3/min")
    ParsedNumber(with_point=None, with_comma=3600.5, unit='m3/min')
    >>> read_number("12' 6″")
    ParsedNumber(with_point=150.0, with_comma=150.0, unit='in')
    """
    if len(text) > _LONGEST:
        return None
    text = " ".join(tidy(text).split())
    if reading := _feet_and_inches(text):
        return reading
    match = _NUMBER.fullmatch(text)
    if not match or match["unit"][:1] in ("^", "/", "-", "+", ":"):
        return None
    exponent = match["exponent"] or match["power"] or "0"
    sign = -1 if match["sign"] == "-" else 1
    point, comma = _digits(match["digits"], ".", exponent), _digits(match["digits"], ",", exponent)
    if exponent != "0" and point is not None and comma is not None:
        point = comma = min(point, comma)  # Nobody groups thousands before an exponent.
    if point is None and comma is None:
        return None
    return ParsedNumber(
        None if point is None else sign * point,
        None if comma is None else sign * comma,
        match["unit"],
    )


def parse_number(text: str) -> tuple[float, str]:
    """Read a number and its unit from one text, with no other cells to show its decimal mark.

    >>> parse_number("101 325 Pa"), parse_number("3,5 m"), parse_number("1.200 m")
    ((101325.0, 'Pa'), (3.5, 'm'), (1.2, 'm'))
    """
    reading = read_number(text)
    if reading is None:
        raise VentresError(f"{quoted(text)} is not a number.")
    try:
        in_doubt = "," in text and reading.unit.lower() not in POINT_UNITS
        return reading.value(None if in_doubt else "."), reading.unit
    except VentresError as error:
        raise VentresError(f"{quoted(text)} {error}.") from None
