"""Results as a notebook shows them."""

from collections.abc import Iterable, Sequence
from html import escape
from typing import TYPE_CHECKING

from ventres.text import figure

if TYPE_CHECKING:
    import pandas as pd

_MOST_ROWS = 60


def html_tables(frames: Iterable["pd.DataFrame"], notes: Sequence[str]) -> str:
    """The tables that have rows, less their empty columns, and then the notes. Text stays text."""
    tables = [
        frame.dropna(axis=1, how="all").to_html(
            index=False, na_rep="", float_format=figure, max_rows=_MOST_ROWS, escape=True
        )
        for frame in frames
        if len(frame)
    ]
    return "".join(tables) + "".join(f"<p>Note: {escape(note)}</p>" for note in notes)
