"""What each of the page's templates is given."""

from functools import partial
from typing import Any

from flask import url_for

from ventres.jobs.common import options
from ventres.jobs.registry import JOBS
from ventres.mine.fields import OPENINGS
from ventres.page import corrections, reading, what_if
from ventres.page.completion import completion_form
from ventres.page.excerpts import excerpt
from ventres.page.kept import PLAIN
from ventres.page.layers import layers_form
from ventres.page.manual import manual_link
from ventres.page.runs import Result
from ventres.reports.markup import render
from ventres.reports.web.assets import assets
from ventres.reports.web.report import contents
from ventres.sheets.books import LARGEST_FILE, TOO_LARGE
from ventres.sheets.formats.encoding import CHOOSE_ENCODING

_MOST_EXCERPTS = 60
_OWN = ("page/page.css", "page/progress.js", "page/page.js")


def policy(*more: str) -> str:
    return assets(*_OWN).policy("form-action 'self'", "connect-src 'self'", *more)


def page(template: str, **values: Any) -> str:
    own = assets(*_OWN)
    limit = {"bytes": LARGEST_FILE, "words": TOO_LARGE}
    values["manual"] = manual_link()
    return render(
        f"page/{template}", assets=own, policy=policy(), url=url_for, limit=limit, **values
    )


def _units(tables: list[reading.TableRead]) -> list[dict[str, list[str]]]:
    """For each table, the units of each of our columns."""
    return [
        {k.header: [unit.name for unit in k.kind.units] if k.kind else [] for k in table.fields}
        for table in tables
    ]


def run_page(key: str, result: Result) -> str:
    run, outcome = result.run, result.outcome
    tables, asked = reading.tables_read(result), run.options
    mine, model = result.changeable_mine, outcome.model if outcome else None
    in_sheet = result.inputs[0].settings.setting(OPENINGS) if result.inputs else None
    shown = set(result.problems[:_MOST_EXCERPTS])
    doubted = {
        corrections.as_advice(one.correction) for one in result.dropped if one.doubts_the_unit
    }
    values = {
        "link": partial(url_for, key=key),
        "run": run,
        "job": result.job,
        "kept": result.kept,
        "dropped": result.dropped,
        "jobs": {job.name: job.label for job in JOBS.values() if job.takes(len(run.uploads))},
        "problems": result.problems,
        "excerpt": lambda problem: excerpt(result, problem) if problem in shown else None,
        "advice": lambda problem: dict.fromkeys(
            button
            for fix in problem.fixes
            if fix.complete and (button := corrections.button(fix))[:2] not in doubted
        ),
        "asks_for_encoding": any(CHOOSE_ENCODING in problem.fixes for problem in result.problems),
        "lines": layers_form(result),
        "completion": completion_form(result),
        "tables": tables,
        "units": _units(tables),
        "sheets": list(dict.fromkeys(title for book in result.books for title in book.readers)),
        "plain": PLAIN,
        "junctions": reading.junctions(result),
        "openings": asked.settings.get(OPENINGS.header, in_sheet.value if in_sheet else ""),
        "settings": [k for k in options.SETTINGS.values() if k not in (*options.OPTIONS, OPENINGS)]
        + [options.PREFER],
        "rows": corrections.settings_rows(asked),
        "command": corrections.command(run) if run.job else "",
        "offers": what_if.OFFERS,
        "states": what_if.states(mine, model.rows()) if mine and model else None,
        "system": result.system,
    }
    if outcome is None:
        return page("failed.html", **values)
    return page("result.html", **contents(outcome) | values)
