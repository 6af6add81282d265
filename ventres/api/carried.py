"""What a sheet says that only a calibration uses, kept with the `Network` that was read from it."""

from dataclasses import dataclass, field

from ventres.calibration import fields
from ventres.fans.fields import CURVES
from ventres.inputs.field import Field
from ventres.inputs.names import link_name
from ventres.jobs.common.fans import FANS
from ventres.sheets.cells import Book, Cell, Sheet, as_text

COLUMNS = (fields.MEASURED_DROP, fields.UNCERTAINTY, fields.HOLD)


@dataclass(frozen=True)
class Carried:
    """`cells` are of the first branches, by field key and in the unit of the field's heading.

    The curves of `fans_of_no_density` were assumed to be for standard air.
    """

    cells: dict[str, list[Cell]] = field(default_factory=dict)
    fans_of_no_density: frozenset[str] = frozenset()

    @property
    def columns(self) -> list[Field]:
        return [column for column in COLUMNS if column.key in self.cells]

    def restore(self, book: Book) -> None:
        """Put it all into the book that the network saved, whose rows are in the same order."""
        header, *lines = book["Airways"].rows
        for column in self.columns:
            for line, cell in zip(lines, self.cells[column.key], strict=False):
                if cell is not None:
                    line += [*[None] * (len(header) - len(line)), cell]
            header.append(column.heading())
        if self.fans_of_no_density and FANS.name in book.readers:
            self._clear_densities(book[FANS.name])

    def _clear_densities(self, sheet: Sheet) -> None:
        header, *lines = sheet.rows
        headers = [as_text(cell).split(" [")[0] for cell in header]
        name, density = (headers.index(CURVES[key].header) for key in ("fan", "density"))
        for line in lines:
            if link_name(as_text(line[name])) in self.fans_of_no_density and density < len(line):
                line[density] = None
