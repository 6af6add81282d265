"""Looking at ventres as a program or a user would, for the tests and for `tools.freeze`.

Nothing here is internal to ventres, so its modules may move.
"""

import dataclasses
import importlib
import inspect
import math
import re
import shutil
import typing
import warnings
from pathlib import Path

import openpyxl
import pandas as pd

import ventres

JOBS = {
    "plan": "plan",
    "trend": "trend",
    "airways": "calculate_airways",
    "survey": "reduce_survey",
    "network": "solve_network",
    "ducts": "calculate_ducts",
    "calibrate": "calibrate",
}
PROSE = ("Notes", "Notes (input)", "Reason")
PROSE_SHEETS = ("Summary", "About", "Working", "Charts", "Problems")


def _keywords(function, parameter):
    """The names behind `**options: Unpack[Options]`, if it is so annotated."""
    hint = parameter.annotation
    if isinstance(hint, str) and hint.startswith("Unpack["):
        hint = eval(hint, inspect.unwrap(function).__globals__)
    if typing.get_origin(hint) is not typing.Unpack:
        return [parameter]
    [options] = typing.get_args(hint)
    return [
        parameter.replace(
            name=name,
            kind=parameter.KEYWORD_ONLY,
            default=parameter.empty if name in options.__required_keys__ else ...,
        )
        for name in options.__annotations__
    ]


def signature(function, *, method=False):
    """The parameters as text, without annotations. A default that is no plain value is `...`."""
    parameters = []
    for given in list(inspect.signature(function).parameters.values())[method:]:
        owner = function.__init__ if inspect.isclass(function) else function
        parameters += _keywords(owner, given) if given.kind is given.VAR_KEYWORD else [given]

    def bare(p):
        plain = p.default is p.empty or isinstance(p.default, str | int | float | None)
        return p.replace(annotation=p.empty, default=p.default if plain else ...)

    return str(inspect.Signature(list(map(bare, parameters)))).replace("=Ellipsis", "=...")


def members(cls):
    """Each public method's signature, and "attribute" for each property or field."""
    fields = dataclasses.fields(cls) if dataclasses.is_dataclass(cls) else ()
    found = {field.name: "attribute" for field in fields}
    for name in dir(cls):
        if name not in found and not name.startswith("_"):
            thing = inspect.getattr_static(cls, name)
            is_method = inspect.isfunction(thing)
            if is_method or isinstance(thing, classmethod | staticmethod):
                found[name] = signature(getattr(cls, name), method=is_method)
            else:
                found[name] = "attribute"
    return {name: what for name, what in found.items() if not name.startswith("_")}


def plain(value):
    """A result as JSON holds it, to ten digits. A table is its columns, and prose is left out."""
    if isinstance(value, pd.DataFrame):
        return {name: None if name in PROSE else plain(value[name]) for name in value}
    if hasattr(value, "magnitude"):
        return {"value": plain(value.magnitude), "unit": f"{value.units:~C}"}
    value = value.tolist() if hasattr(value, "tolist") else value
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, float):
        return None if value != value else float(f"{value:.10g}")
    return None if value == "" else value


def evaluate(expression):
    """The result of an expression in public names."""
    modules = (ventres, importlib.import_module("ventres.planning"))
    names = {name: getattr(module, name) for module in modules for name in module.__all__}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ventres.VentresWarning)
        return plain(eval(expression, names | {"DataFrame": pd.DataFrame}))


def frames(tables):
    return {name: pd.DataFrame(columns) for name, columns in tables.items()}


def report(job, source):
    """A job on a path, or on tables of columns."""
    if isinstance(source, dict):
        source = frames(source)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ventres.VentresWarning)
        return getattr(ventres, JOBS[job.split()[0]])(source)


def tables_of(results):
    """Every table of a report. Of the Problems, only the headers are promised."""
    tables = {name: plain(results[name]) for name in results}
    return tables | {"Problems": dict.fromkeys(tables["Problems"])}


def promised(job, tables):
    """The part of a job's tables that is frozen. Of a calibration, that is the headers alone."""
    is_fitted = job.split()[0] == "calibrate"
    return {name: dict.fromkeys(table) if is_fitted else table for name, table in tables.items()}


def outcome(job, source):
    """A job's tables, or none if it refuses."""
    try:
        return tables_of(report(job, source))
    except ventres.VentresError:
        return {}


def sheets_of(path):
    """Each sheet of a workbook as columns, under its first row."""
    return {
        sheet.title: {top: plain(cells) for top, *cells in zip(*sheet.values, strict=True)}
        for sheet in openpyxl.load_workbook(path)
    }


def written_by(line, examples, run):
    """The name and the tables of the workbook that a command writes, in the current folder."""
    inputs = {word for word in line.split() if word.endswith(".xlsx")}
    for name in inputs:
        shutil.copyfile(examples / name, name)
    run(*line.split())
    [path] = (path for path in Path().glob("*.xlsx") if path.name not in inputs)
    sheets = sheets_of(path)
    if changed := sheets.get(
        "Changes"
    ):  # Airways in series change alike, and may come in any order.
        sheets["Changes"] = (
            pd.DataFrame(changed, dtype=object).sort_values("Airway").to_dict("list")
        )
    tables = {
        name: {top: None if top in PROSE else cells for top, cells in sheet.items()}
        for name, sheet in sheets.items()
        if name not in PROSE_SHEETS
    }
    return {path.name: dict.fromkeys(sheets) | promised(line, tables)}


def routes(application):
    """Each address of the page, after its method. The names of its variable parts are left out."""
    return sorted(
        f"{method} {re.sub('<.*?>', '*', rule.rule)}"
        for rule in application.url_map.iter_rules()
        for method in rule.methods - {"HEAD", "OPTIONS"}
    )


def figures(text):
    """The numbers of four digits or more that a command prints, which no citation has."""
    numbers = re.findall(r"(?<![\w.])\d[\d,]*\.\d+|\b\d+(?:,\d{3})+", text)
    return list(dict.fromkeys(n for n in numbers if len(re.sub(r"^[0.]+|\D", "", n)) > 3))


def heading(name, unit):
    """A header with this unit, in place of any unit that it has."""
    return f"{name.partition(' [')[0]} [{unit}]" if unit else name


def converted(column, spelling, units):
    """A frozen column's cells in another unit of its kind."""
    if not column["kind"]:
        return column["cells"]
    old, new = (
        next(unit for unit in units[column["kind"]].values() if text in unit["spellings"])
        for text in (column["unit"], spelling)
    )
    return [
        None if x is None else (x * old["factor"] + old["offset"] - new["offset"]) / new["factor"]
        for x in column["cells"]
    ]


def source_of(tables, changes=None):
    """Frozen tables as a job's input. `changes` maps (table, header) to a (heading, cells)."""
    return {
        name: dict(
            (changes or {}).get((name, header), (heading(header, column["unit"]), column["cells"]))
            for header, column in table.items()
        )
        for name, table in tables.items()
    }


def with_setting(inputs, setting, entry):
    """The outcome of a setting's own job, with a (name, value) on the Settings sheet, or none."""
    job = setting["on"] if isinstance(setting["on"], str) else "airways"
    source = source_of(inputs["tables"][job]) if job == setting["on"] else setting["on"]
    rows = setting.get("beside", {}) | ({entry[0]: entry[1][0]} if entry else {})
    source = {name: table for name, table in source.items() if name != "Settings"}
    sheet = {"Settings": {"Setting": list(rows), "Value": list(rows.values())}} if rows else {}
    return outcome(job, source | sheet)


def fill(template, job, inputs, units, path):
    """Type the frozen rows and settings into a blank template, in its own units."""

    def cells(columns, text):
        header, _, spelling = text.removesuffix("]").partition(" [")
        return converted(columns[header], spelling, units) if header in columns else [None]

    book = openpyxl.load_workbook(template)
    for name, table in inputs["tables"][job].items():
        for top in book[name][1]:
            for row, value in enumerate(cells(table, top.value), 2):
                book[name].cell(row, top.column, value)
    # A setting that was sampled on a further case may not suit these rows.
    further = [case for case in inputs["tables"] if case not in JOBS]
    settings = {name: s for name, s in inputs["settings"].items() if s["on"] not in further}
    for name, value, *_ in book["Settings"].iter_rows(min_row=2):
        if value.value is None:
            [value.value] = cells(settings, name.value)
    book.save(path)
    return path


def same(old, new):
    if isinstance(old, list) and isinstance(new, list):
        return len(old) == len(new) and all(map(same, old, new))
    if isinstance(old, float) and isinstance(new, float | int):
        # Sums that should be zero are rounded to nine decimals.
        return math.isclose(old, new, rel_tol=1e-7, abs_tol=2e-9)
    return old == new


def changes(old, new, place=""):
    """How `new` fails to hold `old`. A dict may gain keys anywhere, and its None holds anything."""
    if isinstance(old, dict) and isinstance(new, dict):
        yield from (f"{place}/{key} is lost" for key in old if key not in new)
        if [key for key in new if key in old] != [key for key in old if key in new]:
            yield f"{place} is out of order: {list(new)}"
        for key, value in old.items():
            if key in new and value is not None:
                yield from changes(value, new[key], f"{place}/{key}")
    elif not same(old, new):
        yield f"{place} was {old}, and is {new}"


def culprits(job, tables, expected, changed):
    """The places of a few changed columns that alter a job's results. Empty if none does.

    The columns are tried together, for speed, and then by halves.
    """
    found = outcome(job, source_of(tables, changed))
    if not (any(changes(expected, found)) or any(changes(found, expected))):
        return []
    items = list(changed.items())
    for half in (items[::2], items[1::2]) if items[1:] else ():
        if fewer := culprits(job, tables, expected, dict(half)):
            return fewer
    return list(changed)
