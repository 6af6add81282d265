"""The page's addresses. A request names a run, an example or a template, and never a path."""

import io
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import PureWindowsPath

from flask import Blueprint, Flask, abort, current_app, redirect, request, send_file, url_for
from flask.typing import ResponseReturnValue
from werkzeug import Response
from werkzeug.exceptions import HTTPException

from ventres.errors import VentresError, unforeseen
from ventres.inputs.field import System
from ventres.inputs.rows import Level
from ventres.jobs import templates
from ventres.jobs.common.options import Options
from ventres.jobs.registry import JOBS
from ventres.page import corrections, one_airway, what_if
from ventres.page.completion import completion_form
from ventres.page.examples import EXAMPLES, run_of
from ventres.page.heard import listen
from ventres.page.pages import page, policy, run_page
from ventres.page.progress import Tickets, may_be_long
from ventres.page.runs import Result, Run, Runs, Upload, written
from ventres.page.tasks import Tasks, tell
from ventres.reports.saving import save
from ventres.reports.tables import text_table
from ventres.reports.web.report import report_of
from ventres.reports.xlsx_writer import write_workbook
from ventres.sheets.books import LARGEST_FILE, TOO_LARGE
from ventres.sheets.problems import problems_of

LARGEST_REQUEST = LARGEST_FILE + 10**6
_WORDS = {
    404: "There is nothing here. If this was a result, it is gone: open its file again.",
    413: f"The file {TOO_LARGE}",
    503: "ventres stopped this work before it was finished.",
}
_MOST_FILES = 500

routes = Blueprint("page", __name__)


def _result(key: str) -> Result:
    runs: Runs = current_app.config["RUNS"]
    return runs.result(key) or abort(404)


def _show(run: Run, anchor: str | None = None) -> Response:
    key = current_app.config["RUNS"].add(run)
    return redirect(url_for(".show", key=key, _anchor=anchor), 303)


def _send(file: Upload) -> Response:
    name = "".join(char for char in file.name if char.isprintable())
    return send_file(io.BytesIO(file.data), as_attachment=True, download_name=name)


def _uploads(most: int = _MOST_FILES) -> tuple[Upload, ...]:
    files = [file for file in request.files.getlist("file") if file.filename]
    if not 0 < len(files) <= most:
        raise VentresError(
            "Choose one workbook." if most == 1 else f"Choose 1 to {most} workbooks."
        )
    return tuple(Upload(PureWindowsPath(file.filename or "").name, file.read()) for file in files)


def _system() -> System:
    return "us" if request.args.get("units") == "us" else "si"


def _browser() -> str:
    """The browser whose corrections are kept. A program names none, so its runs are independent."""
    return request.args.get("browser", "")


@routes.get("/")
def home() -> str:
    return page("home.html", examples=EXAMPLES, templates=templates.KINDS)


@routes.post("/open")
@may_be_long
def open_files() -> Response:
    return _show(current_app.config["RUNS"].again(Run(_uploads(), browser=_browser())))


@routes.post("/example/<name>")
def example(name: str) -> Response:
    return _show(run_of(name) if name in EXAMPLES else abort(404))


@routes.get("/template/<kind>")
def template(kind: str) -> Response:
    kind = kind if kind in templates.KINDS else abort(404)
    name = f"{kind}{'_us' if _system() == 'us' else ''}.xlsx"
    return _send(written(name, partial(templates.write, kind, system=_system())))


@routes.get("/airway")
def airway() -> str:
    typed = {key: text.strip() for key, text in request.args.items() if text.strip()}
    found = one_airway.worked(typed, _system())
    form = {"groups": one_airway.GROUPS, "choices": one_airway.choices, "typed": typed}
    return page("airway.html", system=_system(), found=found, **form)


@routes.get("/run/<key>")
@may_be_long
def show(key: str) -> str:
    result = _result(key)
    tell("Drawing the page")
    return run_page(key, result)


@routes.get("/run/<key>/wait")
def wait(key: str) -> str:
    """Lead a new tab to a run, and show the progress meanwhile."""
    return page("wait.html", key=key)


@routes.get("/progress/<ticket>")
def progress(ticket: str) -> dict[str, str | None]:
    return {"stage": current_app.config["TICKETS"].stage(ticket)}


@routes.post("/run/<key>/correct")
@may_be_long
def correct(key: str) -> Response:
    """Run again with corrections.

    Unless the user chose the job, it is guessed again, since a column may settle it.
    """
    result = _result(key)
    run, job = result.run, request.form.get("job")
    if job and (job not in JOBS or not JOBS[job].takes(len(run.uploads))):
        abort(400)
    if "afresh" in request.form:
        return _show(Run(run.uploads, browser=_browser()))
    asked = (
        Options() if "forget" in request.form else corrections.corrected(run.options, request.form)
    )
    uploads = run.uploads[:: -1 if "swap" in request.form else 1]
    job = job or ("" if result.is_guessed else run.job)
    return _show(Run(uploads, job, asked, run.changes, form=run.form, browser=_browser()))


@routes.post("/run/<key>/second")
@may_be_long
def second(key: str) -> Response:
    run = _result(key).run
    return _show(Run((run.uploads[0], *_uploads(1)), options=run.options, browser=_browser()))


@routes.post("/run/<key>/change")
@may_be_long
def change(key: str) -> Response:
    result = _result(key)
    run, what = result.run, request.form.get("do") or request.form.get("what", "")
    if what in ("undo", "undo all"):
        return _show(replace(run, changes=run.changes[:-1] if what == "undo" else ()), "mine")
    mine = result.changeable_mine
    if not mine or what not in (what_if.CLOSE, what_if.OPEN, *what_if.OFFERS, *what_if.BOXES):
        abort(400)
    names = mine.names[mine.rows == request.form.get("row", -1, int)].tolist()
    if what == what_if.ADD:
        names = [request.form.get("name", "").strip()]
    if not names:
        abort(400)
    value = request.form.get("value", "").strip()
    if offer := what_if.OFFERS.get(what):
        value = what_if.with_unit(value, offer.field, mine.system)
    boxes = what_if.filled(what, request.form, mine.system) if what in what_if.BOXES else ()
    changes = (*run.changes, what_if.Change(names[0], what, value, boxes))
    return _show(replace(run, changes=changes), "mine")


def _workbook(result: Result) -> Upload:
    run, outcome = result.run, result.outcome or abort(404)
    ending = (JOBS["compare"] if run.changes else result.job).results_name
    named = run.uploads[result.job.named_after]
    tell("Writing the workbook")
    return written(named.renamed(f"{ending}.xlsx"), partial(save, outcome))


@routes.post("/run/<key>/model")
@may_be_long
def as_model(key: str) -> Response:
    result = _result(key)
    return _show(Run((_workbook(result),), "network", Options(units=result.system)))


@routes.post("/run/<key>/complete")
@may_be_long
def complete(key: str) -> Response:
    """Solve a model of centrelines with the form's entries, or show them again with the errors."""
    from ventres.page.completed_model import completed_model

    result, runs = _result(key), current_app.config["RUNS"]
    if completion_form(result) is None:
        abort(400)
    typed = {box: text.strip() for box, text in request.form.items() if text.strip()}
    run = replace(result.run, entries=typed, mistakes=())
    try:
        tell("Making the model")
        model = completed_model(result, typed)
        solved = runs.add(
            Run((model,), "network", Options(units=result.system), form=runs.add(run))
        )
        problems = _result(solved).problems
        if _result(solved).outcome:
            return redirect(url_for(".show", key=solved), 303)
    except VentresError as error:
        problems = problems_of(error)
    errors = tuple(problem for problem in problems if problem.level is Level.ERROR)
    return _show(replace(run, mistakes=errors), "complete")


@routes.get("/run/<key>/download/<what>")
@may_be_long
def download(key: str, what: str) -> Response:
    result = _result(key)
    run = result.run
    if what == "report" and result.outcome:
        tell("Writing the report")
        name = run.uploads[0].renamed("report.html")
        return _send(Upload(name, report_of(result.outcome).encode("utf-8")))
    if what == "settings":
        table = text_table("Settings", ("Setting", "Value"), corrections.settings_rows(run.options))
        return _send(
            written("settings.xlsx", lambda path: write_workbook(path, "Settings", [table]))
        )
    files = {"input": run.uploads[0], "model": result.model}
    return _send(_workbook(result) if what == "workbook" else files.get(what) or abort(404))


@routes.post("/quit")
def quit_page() -> str:
    current_app.config["STOP"]()
    return page("stopped.html")


def _trouble(error: Exception) -> ResponseReturnValue:
    if isinstance(error, HTTPException):
        code = error.code or 500
        return page("message.html", message=_WORDS.get(code, error.description)), code
    if isinstance(error, VentresError):
        return page("message.html", message=str(error)), 400
    return page("message.html", message=unforeseen(error)), 500


def _guarded(response: Response) -> Response:
    response.headers["Content-Security-Policy"] = policy("frame-ancestors 'none'")
    response.headers["X-Content-Type-Options"] = "nosniff"
    response.headers["Referrer-Policy"] = "same-origin"
    response.headers["Cache-Control"] = "no-store"
    return response


def application(stop: Callable[[], None]) -> Flask:
    app = Flask(__name__, static_folder=None)
    app.config.update(MAX_CONTENT_LENGTH=LARGEST_REQUEST, RUNS=Runs(), STOP=stop)
    app.config.update(TASKS=Tasks(), TICKETS=Tickets())
    listen()
    app.register_blueprint(routes)
    app.register_error_handler(Exception, _trouble)
    app.after_request(_guarded)
    return app
