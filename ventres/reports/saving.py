"""Saving a job's outcome as a workbook, a web report or a CSV file."""

from collections.abc import Sequence
from pathlib import Path

from ventres.errors import VentresError
from ventres.reports.csv_writer import write_csv
from ventres.reports.files import check_destination, replacing
from ventres.reports.outcome import Outcome
from ventres.reports.tables import Chart, Page, Table
from ventres.reports.xlsx_writer import Progress, write_workbook

_WEB = (".html", ".htm")


def save(
    outcome: Outcome, path: Path, table: str | None = None, progress: Progress | None = None
) -> None:
    """Write a workbook, a web report, or one table as CSV. The file's extension decides which."""
    chosen = outcome.table(table)
    if path.suffix.lower() == ".csv":
        with (
            replacing(path) as temporary,
            temporary.open("w", encoding="utf-8-sig", newline="") as file,
        ):
            write_csv(chosen, file)
    elif path.suffix.lower() in _WEB:
        from ventres.reports.web.report import report_of

        with replacing(path) as temporary:
            temporary.write_bytes(report_of(outcome).encode("utf-8"))
    else:
        page, is_first = outcome.summary.page(outcome.problems), outcome.summary.is_first_sheet
        sheets: list[Table | Page | Sequence[Chart]] = [
            *outcome.tables,
            outcome.charts,
            outcome.problem_table,
            outcome.about,
            *outcome.appendices,
        ]
        sheets = [page, *sheets] if is_first else [*sheets, page]
        write_workbook(path, page.title, sheets, progress, opens_at=page)


def check_output(path: Path, source: Path | None) -> None:
    check_destination(path, source)
    if path.suffix.lower() not in (".xlsx", ".csv", *_WEB):
        raise VentresError(
            f"{path} has a file type that ventres cannot write. End its name with .xlsx, .html or "
            f".csv."
        )
