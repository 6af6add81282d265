"""A table as it was found on its sheet, and the account of the rows that are not its own."""

from dataclasses import dataclass, field

from ventres.inputs.rows import Level
from ventres.sheets.cells import Sheet, as_text, column_letters
from ventres.sheets.layout import HeaderRows
from ventres.sheets.problems import Problem, row_ranges
from ventres.sheets.specs import Heading
from ventres.sheets.values import is_figure
from ventres.text import listing, quoted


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

    def remarks(self) -> list[Problem]:
        """Its problems, and what was passed over. A labelled value has its own message."""
        sheet, remarks = self.sheet, list(self.problems)
        for (level, why), positions in self.passed.items():
            if positions := [position for position in positions if position not in self.claimed]:
                first = [next(c for c in sheet.rows[p] if c is not None) for p in positions]
                labels = listing(list(dict.fromkeys(quoted(as_text(c)) for c in first)), most=20)
                place = row_ranges([sheet.numbers[position] for position in positions], most=40)
                remarks.append(
                    Problem(
                        level, "ignored-rows", f"passed over, {why}: {labels}.", sheet.name, place
                    )
                )
        rest = [
            f"{column_letters(index)}{sheet.numbers[position]}"
            for position, claimed in sorted(self.claimed.items())
            for index, cell in enumerate(sheet.rows[position])
            if index not in claimed and is_figure(cell)
        ]
        if rest:
            message = f"these figures round the table were not used: {listing(rest, most=20)}."
            remarks.append(Problem(Level.ASSUMPTION, "ignored-figures", message, sheet.name))
        return remarks
