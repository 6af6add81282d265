"""The About sheet, which says how the results were made."""

from collections.abc import Sequence

from ventres.airways import working
from ventres.inputs.rows import Level
from ventres.jobs.common.work import Work
from ventres.physics.laws import Law
from ventres.reports.tables import Page, Table, text_table
from ventres.sheets.cells import Cell
from ventres.sheets.origin import ABOUT, signature
from ventres.text import counted


def about(work: Work, command: str, formulas: Table) -> Page:
    """Make the About sheet: the input, the defaults, how each column was read, and the formulas."""
    run = [
        signature(command),
        ("Input", work.book.name),
        *(
            (f"Sheet {table.sheet}", counted(table.rows.count, "row"))
            for table in work.tables_in_use
        ),
        ("Units", work.system.upper()),
        ("Friction law", f"{work.law.name} ({work.law.source})"),
        ("Colours", "Red: an error, so no result. Yellow: a warning. Blue: an assumption."),
    ]
    defaults = work.defaults_used
    for table in work.tables_in_use:
        defaults += [
            ("Assumed", finding.message, f"Built in, for {counted(finding.rows.size, 'row')}")
            for finding in table.rows.findings
            if finding.level is Level.ASSUMPTION and not finding.places
        ]
    defaults += [("Gravity", "9.80665 m/s²", "Built in")]
    defaults += [("Density for k and R", "1.2 kg/m³", "Built in")]
    readings = [
        (f"{table.sheet}!{letter}", text, meaning)
        for table in work.tables_in_use
        for letter, text, meaning in dict.fromkeys(table.readings)
    ]
    parts = [
        text_table("This run", ("", ""), run),
        text_table("Defaults used", ("What", "Value", "From"), defaults),
        text_table("How each column was read", ("Column", "Header", "Read as"), readings),
        formulas,
    ]
    return Page(ABOUT, "About these results", parts, (36, 58, 36))


def formula_table(steps: Sequence[Sequence[Cell]]) -> Table:
    """The formulas of a job, each as its step, its formula and its source."""
    return text_table("Formulas, in SI", ("Step", "Formula", "Source"), steps)


def airway_formulas(law: Law) -> list[tuple[str, str, str]]:
    """The formulas for the resistance of an airway."""
    steps = [(s.title, s.formula, s.source) for s in working.steps(law) if s.in_brief]
    return [*steps, ("Added resistance", "R added / 1.2 is added to R_t", "In series")]
