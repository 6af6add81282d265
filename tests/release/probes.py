"""Looking at ventres as a program or a user would, for the tests and for `tools.freeze`.

Nothing here is internal to ventres, so its modules may move.
"""

import dataclasses
import importlib
import inspect
import re
import typing
import warnings

import openpyxl
import pandas as pd

import ventres

JOBS = {"airways": "calculate_airways", "survey": "reduce_survey", "network": "solve_network"}
PROSE = ("Notes", "Reason")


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


def report(job, source):
    """A job on a path, or on tables of columns."""
    if isinstance(source, dict):
        source = {name: pd.DataFrame(columns) for name, columns in source.items()}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ventres.VentresWarning)
        return getattr(ventres, JOBS[job.split()[0]])(source)


def tables_of(results):
    """Every table of a report. Of the Problems, only the headers are promised."""
    tables = {name: plain(results[name]) for name in results}
    return tables | {"Problems": dict.fromkeys(tables["Problems"])}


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


def figures(text):
    """The numbers of four digits or more that a command prints, which no citation has."""
    numbers = re.findall(r"(?<![\w.])\d[\d,]*\.\d+|\b\d+(?:,\d{3})+", text)
    return list(dict.fromkeys(n for n in numbers if len(re.sub(r"^[0.]+|\D", "", n)) > 3))


def heading(name, unit):
    return f"{name} [{unit}]" if unit else name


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
    sheet = {"Settings": {"Setting": [entry[0]], "Value": entry[1]}} if entry else {}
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
    for name, value, *_ in book["Settings"].iter_rows(min_row=2):
        if value.value is None:
            [value.value] = cells(inputs["settings"], name.value)
    book.save(path)
    return path
