"""Columns folded into Excel's groups, and the lines of small print in a header row.

Programs read these sheets, so the small print is in text boxes and takes no cell.
"""

from collections.abc import Sequence
from typing import Any

from ventres.reports.styles import LINE_HEIGHT, PALE, SLATE, xml_safe
from ventres.text import counted

_STRIP = 20  # pixels: one line
_LETTER = 6.5  # pixels, of small print in the widest font that may stand in for ours


def _pixels(width: float) -> int:
    """The width in pixels that Excel gives a column of this many characters."""
    return round(7 * width) + 5


def set_columns(
    sheet: Any, widths: Sequence[float], folded: Sequence[bool], styles: Sequence[Any] = ()
) -> None:
    """Set each column's width, and close each run of folded columns as a group."""
    for index, width in enumerate(widths):
        # The column after a group carries its + button.
        after_group = index > 0 and folded[index - 1]
        options = {"level": 1, "hidden": True} if folded[index] else {"collapsed": after_group}
        sheet.set_column(index, index, width, styles[index] if styles else None, options)
    if folded[-1]:
        sheet.set_column(len(widths), len(widths), None, None, {"collapsed": True})


def _small_print(sheet: Any, column: int, text: str, align: str = "left", **place: int) -> None:
    look = {
        "height": _STRIP,
        "font": {"size": 9, "italic": True, "color": SLATE},
        "align": {"vertical": "middle", "text": align},
        "fill": {"color": PALE},
        "line": {"none": True},
    }
    sheet.insert_textbox(0, column, xml_safe(text), look | place)


def say_folded(sheet: Any, widths: Sequence[float], folded: Sequence[bool]) -> None:
    """Say along the top of the header that columns are folded, and how to open them."""
    if not any(folded):
        return
    room = sum(_pixels(width) for width, fold in zip(widths, folded, strict=True) if not fold)
    count = counted(sum(folded), "column")
    texts = (
        f"{count} folded. To open some, click a + above the column letters. To open all, click "
        "the 2 at the top left.",
        f"{count} folded: click + above to open.",
        f"Click + for {sum(folded)} more.",
    )
    text = next((text for text in texts if _LETTER * len(text) + 20 < room), texts[-1])
    _small_print(sheet, 0, text, width=room, object_position=1)


def show_example(sheet: Any, column: int, width: float, lines: int, text: str, align: str) -> None:
    """Show an example in the bottom line of a header. It folds and moves with its column."""
    top = round(LINE_HEIGHT * 4 / 3 * lines) - _STRIP
    _small_print(sheet, column, text, align, width=_pixels(width), y_offset=top, object_position=4)
