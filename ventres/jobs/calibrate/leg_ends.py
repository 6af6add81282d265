"""Finding a survey's From and To columns by the junctions of its model."""

from itertools import combinations

from ventres.airways import fields as airway
from ventres.calibration.fill_from_model import junction_pairs, linked_names
from ventres.fixes import ReadColumn
from ventres.inputs.names import link_name
from ventres.inputs.rows import Level, Rows
from ventres.jobs.common.work import Work
from ventres.sheets.cells import as_text
from ventres.sheets.input_table import InputTable
from ventres.sheets.problems import Problem
from ventres.text import quoted


def point_out_ends(work: Work, legs: InputTable, model: Rows) -> None:
    """Warn if columns that were not read as From and To contain the model's junction names."""
    read = {key: linked_names(legs.rows, key) for key in ("start", "end") if key in legs.headers}
    if len(read) == 2:
        return
    joined = set(junction_pairs(linked_names(model, "start"), linked_names(model, "end")))
    junctions = set().union(*joined)
    unread = {
        header: names
        for header, cells in legs.own.items()
        if not work.settings.choices().for_header(header)
        and junctions.intersection(names := [link_name(as_text(cell)) for cell in cells])
    }
    wanted = [field for field in (airway.START, airway.END) if field.key not in read]
    for headers in combinations(unread, len(wanted)):
        pairs = junction_pairs(*read.values(), *(unread[header] for header in headers))
        if 2 * sum(pair in joined for pair in pairs) > len(pairs):
            fixes = tuple(map(ReadColumn, headers, (field.header for field in wanted)))
            message = (
                f"the model's junction names are under {' and '.join(map(quoted, headers))}, "
                "which ventres did not read. A leg that was surveyed against its airway's "
                "direction may have the wrong sign. Say which column is From and which is To, "
                "in the direction of the survey."
            )
            legs.remarks.append(
                Problem(Level.DOUBT, "leg-ends-not-read", message, legs.sheet, fixes=fixes)
            )
            return
