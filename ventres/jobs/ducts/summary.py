"""The Summary of a sheet of ducts: which of them do not deliver the air that the face needs."""

from dataclasses import replace

import numpy as np

from ventres.arrays import Floats, Texts, is_known
from ventres.ducts import fields
from ventres.ducts.model import SolvedDucts
from ventres.jobs.common.summary import heading, named, sentences, worded
from ventres.jobs.common.work import Work
from ventres.reports.digits import same_decimals
from ventres.reports.outcome import largest
from ventres.reports.summary import Figure, Summary
from ventres.reports.tables import Table
from ventres.text import counted

_MOST_LISTED, _MOST_MEASURED = 20, 3
_LISTED = (
    fields.NAME, fields.FACE, fields.WANTED, fields.ENOUGH, fields.FAN_AIRFLOW, fields.FAN_PRESSURE,
    fields.LONGEST, fields.LOWEST,
)  # fmt: skip


def main_columns(table: Table) -> Table:
    """The columns that answer the question, less any that no duct has."""
    headers = {column.header for column in table.columns}
    listed = (field.header for field in _LISTED if field.header in headers)
    name, face, wanted, *others = table.only(*listed).columns
    return replace(
        table, columns=[name, *same_decimals([face, wanted]), *others], visible=None
    ).filled()


def _verdict(names: Texts, enough: Texts) -> str:
    """Say whether the ducts that have both a fan and a wanted airflow deliver it."""
    tested, short, unsure = enough != "", enough == "no", enough == "unsure"
    wanted = "the wanted airflow to the face"
    doubt = f"The result for {named(names[unsure])} is unsure, because of a warning on the fan"
    doubt = doubt if unsure.any() else ""
    if short.any():
        verb = "does" if short.sum() == 1 else "do"
        share = f"{short.sum():,} of {counted(int(tested.sum()), 'duct')} tested"
        return sentences(f"{share} {verb} not deliver {wanted}: {named(names[short])}", doubt)
    if unsure.any():
        return sentences("No duct tested is shown to be short of air", doubt)
    if tested.sum() == 1:
        return f"{named(names[tested])} delivers {wanted}"
    return f"All {tested.sum():,} ducts tested deliver {wanted}" if tested.any() else ""


def summary(
    work: Work, results: dict[str, Floats], enough: Texts, solved: SolvedDucts, table: Table
) -> Summary:
    """`results` are by field key, and blank where a row has none."""
    names, system, measured = work.main.names, work.system, solved.measured
    done, tested = is_known(results[fields.FACE.key]), enough != ""

    def shown(key: str, row: int) -> str:
        field = next(field for field in fields.RESULTS if field.key == key)
        return worded(field, results[key][row], system)

    answer = _verdict(names, enough)
    for row in () if answer else largest(results["fan_pressure"], 1):
        most = f", which is the highest pressure of the {done.sum():,} ducts"
        most = most if done.sum() > 1 else ""
        answer = (
            f"{named([names[row]])} gives {shown('airflow', row)} at the face, with the fan at "
            f"{shown('fan_airflow', row)} and {shown('fan_pressure', row)}{most}"
        )
    found = [
        f"The readings of {named([names[row]])} give a k factor of {shown('k', row)} and a "
        f"leakage of {shown('leakage', row)}"
        for row in np.flatnonzero(measured & done)[:_MOST_MEASURED]
    ]
    reverses = done & (solved.stages.lowest < 0)
    found += [
        f"{words} in {named(names[where])}, because the fans are too far apart"
        for where, words in (
            (reverses & ~solved.exhausting, "The duct goes into suction before a fan"),
            (reverses & solved.exhausting, "Used air leaks out after a fan"),
        )
        if where.any()
    ]
    answer = sentences(answer if (done & ~measured).any() else "", *found)
    untested = int((done & ~tested & ~measured).sum())
    rest = (
        f"{counted(untested, 'other duct')} {'was' if untested == 1 else 'were'} not tested, "
        "because a test needs both a fan and a wanted airflow"
    )
    failed = int(work.main.rows.failed.sum())
    figures = [Figure("Ducts calculated", f"{done.sum():,} of {done.sum() + failed:,}")]
    if tested.any():
        short = f"{(enough == 'no').sum():,} of {tested.sum():,}"
        figures.append(Figure("Ducts short of air", short, " tested"))
    figures += [
        Figure(
            "Largest leakage", shown("lost", row), f" of the fan's air, in {named([names[row]])}"
        )
        for row in largest(results["lost"], 1)
    ]
    order = np.lexsort((enough != "unsure", enough != "no"))
    rows = order[done[order]][: max(_MOST_LISTED, int((enough == "no").sum()))]
    listed = main_columns(table)
    name = "The ducts" if rows.size == done.sum() else f"{rows.size:,} of the {done.sum():,} ducts"
    return Summary(
        heading("Auxiliary ducts", work),
        sentences(answer, rest if untested and tested.any() else ""),
        (28, 13, 13, 11, 13, 13, 13, *[13] * bool(solved.spaced.any())),
        figures,
        lead=[listed.only(*(column.header for column in listed.columns), rows=rows, name=name)],
        failed=failed,
    )
