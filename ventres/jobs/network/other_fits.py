"""The Other fits sheet of a calibrated model. Its figures are in SI in every workbook."""

import math

import numpy as np

from ventres.audit.calibrated import fitted_rows, is_calibrated
from ventres.errors import VentresError
from ventres.inputs.field import Columns, Field
from ventres.inputs.rows import Level
from ventres.jobs.common.inputs import OTHER_FITS
from ventres.jobs.common.summary import named
from ventres.jobs.common.work import Work
from ventres.network.other_fits import FittedPart, OtherFits
from ventres.sheets.cells import Cell, Sheet, as_text
from ventres.sheets.finder import sheet_named
from ventres.sheets.problems import Problem
from ventres.units.kinds import NUMBER

# In the order of `FittedPart`.
_PARTS = (
    "Resistance [Ns2/m8]",
    "Added resistance [Ns2/m8]",
    "Regulator [Ns2/m8]",
    "Fan pressure [Pa]",
    "Fan condition",
    "Airflow [m3/s]",
)
_FIRST = (
    Field("name", "Airway", help="The airway's name on the Airways sheet."),
    Field("part", "Part", help="What was fitted, with its unit."),
    Field("fitted_value", "Fitted value", NUMBER, help="The value that the calibration gave."),
)
_FIT = "The factor on the fitted value, in another model that matches the survey."


def fit_columns(fits: OtherFits) -> Columns:
    """The sheet's columns."""
    factors = np.where((fits.parts == FittedPart.AIRFLOW)[:, None], np.nan, fits.factors)
    first = (fits.names, np.array(_PARTS, dtype=object)[fits.parts], fits.fitted)
    return [
        *zip(_FIRST, first, strict=True),
        *(
            (Field(f"fit_{n}", f"Fit {n}", NUMBER, help=_FIT), f)
            for n, f in enumerate(factors.T, 1)
        ),
    ]


def _is_sound(cells: list[Cell], width: int) -> bool:
    size = len(_FIRST) if cells[1:2] == [_PARTS[FittedPart.AIRFLOW]] else width
    return (
        len(cells) == size
        and cells[1] in _PARTS
        and isinstance(cells[2], float)
        and math.isfinite(cells[2])
        and all(isinstance(cell, float) and 0 < cell < math.inf for cell in cells[3:])
    )


def _parsed(sheet: Sheet) -> OtherFits:
    header, *lines = sheet.rows or [[]]
    count = len(header) - len(_FIRST)
    if header != [*(k.header for k in _FIRST), *(f"Fit {n + 1}" for n in range(count))]:
        raise VentresError("Its headers were changed.")
    if not lines:
        raise VentresError("It has no rows.")
    factors = np.ones((len(lines), count))
    for line, (number, cells) in enumerate(zip(sheet.numbers[1:], lines, strict=True)):
        if not _is_sound(cells, len(header)):
            raise VentresError(f"Row {number} has a cell that is blank or was changed.")
        factors[line] = np.array(cells[3:] or 1)
    return OtherFits(
        np.array([as_text(cells[0]) for cells in lines], dtype=object),
        np.array([_PARTS.index(str(cells[1])) for cells in lines]),
        np.array([cells[2] for cells in lines]),
        factors,
    )


def _check_names(work: Work, fits: OtherFits, title: str) -> None:
    """Warn of a name that the sheet lacks, if its row was calibrated or another name is gone."""
    names, listed = work.main.names, set(fits.names)
    new = np.array([name not in listed for name in names], dtype=bool)
    if (lacking := new & (fitted_rows(work.main) | bool(listed - set(names)))).any():
        message = (
            f"this sheet does not have {named(names[lacking])}. ventres treats such an airway as "
            "new, with an exact resistance, so the airflow ranges may be too narrow. If you "
            "renamed an airway, rename it on this sheet too."
        )
        work.report(Problem(Level.DOUBT, "other-fits-unmatched", message, title))


def read_other_fits(work: Work) -> OtherFits | None:
    """Read the sheet. A calibrated model with no usable sheet gets `OtherFits.lost`."""
    source, title = work.main, sheet_named(work.book, OTHER_FITS)
    if title is not None and title != source.sheet:
        try:
            fits = _parsed(work.book[title])
        except VentresError as error:
            message = (
                f"ventres cannot use this sheet, so it gives no range for the airflows. {error} "
                "Restore the sheet, or calibrate the model again."
            )
            work.report(Problem(Level.DOUBT, "other-fits-damaged", message, title))
        else:
            _check_names(work, fits, title)
            return fits
    if not is_calibrated(source):
        return None
    return OtherFits.lost(source.names, source.rows["your_airflow"])
