"""Telling a file of lines from a spreadsheet. Only the centrelines job goes on to read one."""

import re

from ventres.errors import refusal
from ventres.sheets.cells import Drawing

_START = 20_000  # bytes
_DXF = re.compile(
    rb"AutoCAD Binary DXF|(?:\xef\xbb\xbf)?\s*+(?:999 *\r?\n.*\n *)*+0 *\r?\nSECTION *\r?\n"
)
_DWG = re.compile(rb"AC(?:10\d\d|[12]\.\d\d)\x00")
# A title, then an axis: string 0 with its figures.
_STRINGS = re.compile(rb"[^\n\x00]*\n *0 *(?:, *[-+]?[\d.]++ *){3}")
_END = re.compile(rb"\n *0 *(?:, *0[0.]*+ *){3}, *END", re.IGNORECASE)


def drawing_in(name: str, data: bytes) -> Drawing | None:
    """Recognise a DXF file or a Surpac string file. A binary form that is not read is refused."""
    start = data[:_START]
    if _DXF.match(start):
        return Drawing("dxf", data)
    if _DWG.match(start):
        raise refusal(
            "dwg-file",
            f"{name} is a DWG drawing, which ventres cannot read. In your CAD program, save the "
            "centrelines as DXF: in AutoCAD, with Save As or DXFOUT.",
        )
    is_named, has_axis = name.lower().endswith(".str"), _STRINGS.match(start)
    is_text = b"\x00" not in start or start.startswith((b"\xff\xfe", b"\xfe\xff"))
    if not is_text and (has_axis or (is_named and not start.startswith((b"PK", b"\xd0\xcf")))):
        raise refusal(
            "binary-string-file",
            f"{name} is a binary string file, which ventres cannot read. In Surpac, save it again "
            "in the text format, or export it as DXF.",
        )
    # A table of numbers can start in the same way, so the last line or the name must agree.
    if has_axis and (is_named or _END.search(data[-_START:])):
        return Drawing("strings", data)
    return None
