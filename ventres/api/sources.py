"""A `Network` as the input of a job."""

import tempfile
from pathlib import Path

from ventres.api.network import Network
from ventres.sheets.books import Source, open_bytes
from ventres.sheets.cells import Book


def model_source(model: "Source | Network") -> "Source | Book":
    """Turn a `Network` into the workbook that it saves, so that a job treats the two alike.

    The user never sees that workbook, so problems name its rows, and not its cells. Any other
    source is returned as it is.
    """
    if not isinstance(model, Network):
        return model
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "network.xlsx")
        model.save(path)
        book = open_bytes(Network.__name__, path.read_bytes())
    book.is_seen = False
    return book
