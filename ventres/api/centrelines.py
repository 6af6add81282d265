"""The centrelines job as a Python function."""

from collections.abc import Iterable
from typing import Unpack

from ventres.api.jobs import JobOptions, Report, _run
from ventres.jobs.common.options import OF_CENTRELINES
from ventres.sheets.books import Source


def read_centrelines(
    source: Source,
    *,
    layers: str | Iterable[str] | None = None,
    join: object = None,
    drawing_unit: str | None = None,
    **options: Unpack[JobOptions],
) -> Report:
    """Make airways and junctions from a mine's centrelines, as `ventres centrelines` does.

    Parameters
    ----------
    source : path, DataFrame or dict of DataFrames
        A DXF file, a Surpac string file, or a table of segments or of points by string.
    layers : str or list of str, optional
        The layers to use, as in ``"Decline; Levels"``. The default is all that are visible.
    join : str or Quantity, optional
        The widest gap to close, as in ``"0.3 m"``.
    drawing_unit : str, optional
        The unit of a DXF or string file, such as ``"ft"``. It wins over what the file says.
    **options
        As for `calculate_airways`.

    Returns
    -------
    Report
        With the tables Airways, Junctions, Airway types, Joins and Paths, and a blank Fans.

    Examples
    --------
    >>> import pandas as pd
    >>> points = pd.DataFrame({"String": "A", "X [m]": [0, 40, 40], "Y [m]": [0, 0, 120],
    ...                        "Z [m]": [100, 70, 20]})
    >>> read_centrelines(points).table["Length [m]"].tolist()
    [180.0]
    """
    if layers is not None and not isinstance(layers, str):
        layers = "; ".join(map(str, layers)) or ";"
    given = zip(OF_CENTRELINES, (layers, join, drawing_unit), strict=True)
    own = {field.header: value for field, value in given if value is not None}
    options["settings"] = {**options.get("settings", {}), **own}
    return _run("centrelines", options, source)
