"""A table as it was found on its sheet, with the rows that were ignored."""

from dataclasses import dataclass, field

from ventres.inputs.rows import Level
from ventres.sheets.cells import Sheet, as_text, column_letters
from ventres.sheets.layout import HeaderRows
from ventres.sheets.problems import Problem, row_ranges
from ventres.sheets.specs import Heading
from ventres.sheets.values import is_figure
from ventres.text import listing, quoted


def unheaded_name(index: int) -> str:
    return f"Column {column_letters(index)}"


@dataclass
class Found:
    """A table's rows, as positions in its sheet, each with the header that it stands under."""

    sheet: Sheet
    layouts: list[HeaderRows]
    positions: list[int] = field(default_factory=list)
    under: list[tuple[Heading, ...]] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    around: list[int] = field(default_factory=list)  # The titles, captions and footnotes.
    similar_sheets: list[str] = field(default_factory=list)  # Other sheets with a like table.
    passed: dict[tuple[Level, str], list[int]] = field(default_factory=dict)  # By the reason.
    claimed: dict[int, set[int]] = field(default_factory=dict)  # The cells of labelled values.
    queried: set[tuple[int, int]] = field(default_factory=set)  # Those of any that are unreadable.

    @property
    def headers(self) -> set[str]:
        """Each header that a choice could name, with the letters of the columns that have none."""
        headed = {heading.index for heading in self.layouts[0].headings}
        width = max((len(self.sheet.rows[position]) for position in self.positions), default=0)
        letters = {unheaded_name(index) for index in range(width) if index not in headed}
        return letters | {heading.text for layout in self.layouts for heading in layout.headings}

    def ignore(self, position: int, why: str, level: Level = Level.ASSUMPTION) -> None:
        """Record why a row is not part of the table."""
        self.passed.setdefault((level, why), []).append(position)

    def remarks(self) -> list[Problem]:
        """List the problems, and the rows that were ignored. Labelled values are not listed."""
        sheet, remarks = self.sheet, list(self.problems)
        for (level, why), positions in self.passed.items():
            if positions := [position for position in positions if position not in self.claimed]:
                first = [next(c for c in sheet.rows[p] if c is not None) for p in positions]
                labels = listing(list(dict.fromkeys(quoted(as_text(c)) for c in first)), most=20)
                place = row_ranges([sheet.numbers[position] for position in positions], most=40)
                message = f"ventres ignored {labels} {why}."
                if level is Level.DOUBT:
                    message += " If a row should count, give it its own name and all its figures."
                remarks.append(Problem(level, "ignored-rows", message, sheet.name, place))
        rest = [
            f"{column_letters(index)}{sheet.numbers[position]}"
            for position, claimed in sorted(self.claimed.items())
            for index, cell in enumerate(sheet.rows[position])
            if index not in claimed and is_figure(cell)
        ]
        if rest:
            message = f"ventres ignored these figures around the table: {listing(rest, most=20)}."
            remarks.append(Problem(Level.ASSUMPTION, "ignored-figures", message, sheet.name))
        return remarks
