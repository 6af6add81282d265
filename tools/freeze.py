"""Record what this checkout promises, in tests/release/VERSION: python -m tools.freeze

Run it once, on the commit that is released. The tests then hold every later commit to it.
"""

import dataclasses
import importlib
import inspect
import io
import json
import math
import re
import shutil
import sys
import tempfile
from collections.abc import Mapping
from contextlib import chdir, redirect_stderr, redirect_stdout, suppress
from pathlib import Path

import ventres
from tests.oracles import ROOT
from tests.release import probes, samples
from tools.docs import PUBLIC
from ventres import cli
from ventres.cli.commands import _parser
from ventres.jobs.airways import read as airways
from ventres.jobs.common import options
from ventres.jobs.network import read as network
from ventres.jobs.survey import read as survey
from ventres.units.kinds import KINDS
from ventres.units.spellings import spellings_of

SPECS = {"airways": airways.SPECS, "survey": survey.SPECS, "network": network.SPECS}
# Programs are handed these. Only ventres can make one, since it takes internal objects.
_HANDED = ("Flow", "Report", "Solution", "LeastCost")
# A line that ends a step of the working, or labels a result. The rest is wording.
_ANSWER = re.compile(r"^(?: *=|[\w ]+:) +(-?[\d,.]+)(?: [^ ×]+){0,3}$", re.MULTILINE)


def _class(name, cls, public):
    inherited = [base for base in cls.__mro__[1:-1] if not base.__module__.startswith("ventres")]
    # Pint's and Python's own members are not ours to promise.
    theirs = {member for base in inherited for member in dir(base)}
    bases = [
        base for base in cls.__mro__[1:] if base in (*public, Mapping, ValueError, UserWarning)
    ]
    made_here = name not in _HANDED and not issubclass(cls, Exception)
    return {
        "signature": probes.signature(cls) if made_here else None,
        "bases": [base.__name__ for base in bases],
        "members": {n: what for n, what in probes.members(cls).items() if n not in theirs},
    }


def _entry(record):
    """The fields of a lining, a law or a fitting that change what a sheet means."""
    return {
        field.name: probes.plain(value)
        for field in dataclasses.fields(record)
        if (value := getattr(record, field.name)) is not None
        and field.name in ("k", "shock_factor", "parameters", "aliases")
        and not callable(value)
    }


def names():
    modules = [importlib.import_module(module) for module in PUBLIC]
    things = {(m.__name__, name): getattr(m, name) for m in modules for name in m.__all__}
    classes, found = list(filter(inspect.isclass, things.values())), {}
    for (module, name), thing in things.items():
        if inspect.isclass(thing):
            record = _class(name, thing, classes)
        elif isinstance(thing, Mapping):
            record = {"entries": {key: _entry(entry) for key, entry in thing.items()}}
        else:
            record = {"signature": probes.signature(thing) if callable(thing) else None}
        found[f"{module}.{name}"] = {key: value for key, value in record.items() if value}
    return found


def _run(*arguments):
    status = 0  # --version leaves by SystemExit.
    out, err = io.StringIO(), io.StringIO()
    with redirect_stdout(out), redirect_stderr(err), suppress(SystemExit):
        status = cli.run([str(argument) for argument in arguments])
    if status:
        sys.exit(f"This failed: ventres {arguments}\n{err.getvalue()}")
    return out.getvalue()


def _value_for(action):
    """Something that an argument may be given, or None for a switch."""
    if action.nargs == 0:
        return None
    if action.choices or "|" in action.metavar:
        return next(iter(action.choices or action.metavar.split("|")))
    example = re.search(r'[Aa]s in "(.+?)"', action.help)
    known = {"law": "haaland", "kind": "airways", "lining": "shotcrete"}
    return example[1].replace("%%", "%") if example else known.get(action.dest, action.metavar)


def commands():
    [parsers] = (action.choices for action in _parser()._actions if action.choices)
    arguments = {
        name: {
            "positional": [_value_for(a) for a in parser._actions if not a.option_strings],
            "flags": {f: _value_for(a) for a in parser._actions[1:] for f in a.option_strings},
        }
        for name, parser in parsers.items()
    }
    printed = {
        line: probes.figures(" ".join(_ANSWER.findall(_run(*line.split()))))
        for line in samples.COMMAND_LINES
    }
    return {"arguments": arguments, "lines": printed}


def _column(known, cells):
    unit = known.unit().name
    aliases = [*filter(None, known.aliases.split(", ")), *[f"{known.header} 2"] * known.repeats]
    symbols = filter(None, known.symbols.split(", "))
    also = [probes.heading(alias, unit) for alias in aliases]
    also += [probes.heading(symbol, unit or (known.kind and "-")) for symbol in symbols]
    return {"kind": known.kind and known.kind.name, "unit": unit, "also": also, "cells": cells}


def inputs():
    tables = {case: {} for case in samples.TABLES}
    for case, sample in samples.TABLES.items():
        for spec in SPECS[case.split()[0]]:
            if rows := sample.get(spec.name):
                tables[case][spec.name] = {
                    known.header: _column(known, [row.get(known.header) for row in rows])
                    for known in spec.fields.values()
                    if any(known.header in row for row in rows)
                }
    settings = {}
    for known in options.SETTINGS.values():
        if known not in (options.TABLE, options.OUTPUT):
            value, on = samples.SETTINGS[known.header]
            settings[known.header] = _column(known, [value]) | {"on": on}
    return {"tables": tables, "settings": settings}


def _idle(given):
    """The columns and settings whose samples change nothing, so that no test could miss them."""
    idle = {
        (job, spec.name, known.header)
        for job, specs in SPECS.items()
        for spec in specs
        for known in spec.fields.values()
    }
    for case, tables in given["tables"].items():
        whole = probes.outcome(case, probes.source_of(tables))
        for name, table in tables.items():
            for header, column in table.items():
                unread = {(name, header): ("Mine", column["cells"])}
                if probes.outcome(case, probes.source_of(tables, unread)) != whole:
                    idle.discard((case.split()[0], name, header))
    yield from map(", ".join, sorted(idle))
    for header, setting in given["settings"].items():
        entry = (probes.heading(header, setting["unit"]), setting["cells"])
        if probes.with_setting(given, setting, entry) in (
            {},
            probes.with_setting(given, setting, ()),
        ):
            yield f"Settings, {header}"


def _in_text(spelling, unit, kind):
    """Whether a spelling means this unit after a number. Some do only in a header."""
    with suppress(ventres.VentresError, TypeError):  # Pint's refusal is a TypeError.
        return math.isclose(ventres.Q_(f"2 {spelling}").m_as(kind.si.pint), unit.to_si(2))
    return False


def units():
    return {
        kind.name: {
            unit.name: {
                "factor": unit.factor,
                "offset": unit.offset,
                "spellings": list(dict.fromkeys(spellings_of(unit))),
                "si": kind.si.pint,
                "not in text": sorted(
                    {s for s in spellings_of(unit) if not _in_text(s, unit, kind)}
                ),
            }
            for unit in kind.units
        }
        for kind in KINDS
    }


def _results(job, path):
    results = probes.report(job, path)
    results.save("written.xlsx")
    tables = probes.tables_of(results)
    written = probes.sheets_of("written.xlsx")
    sheets = {name: list(sheet) if name in tables else None for name, sheet in written.items()}
    return {"sheets": sheets, "tables": tables}


def workbooks(folder, given, spellings):
    """Copy or write each workbook, and yield its name, a job that reads it, and the results."""
    for path in sorted([*ROOT.glob("examples/*.xlsx"), *ROOT.glob("templates/*.xlsx")]):
        name = path.stem.removesuffix("_us")
        job = "airways" if name == "mine" else name
        if job in SPECS:
            copy = folder / path.parent.name / path.name
            copy.parent.mkdir(exist_ok=True)
            shutil.copyfile(path, copy)
            if copy.parent.name == "templates":
                path = probes.fill(copy, job, given, spellings, "filled.xlsx")
            yield copy, job, _results(job, path)
    (folder / "written").mkdir()
    for system in ("si", "us"):
        path = folder / "written" / f"survey_{system}.xlsx"  # Git ignores *.results.*
        asked = ("--units", system, "--set", "Surface density=1.18 kg/m3")
        _run("survey", ROOT / "examples" / "survey.xlsx", "-o", path, *asked)
        for job in ("airways", "network"):
            yield path, job, _results(job, path)


def _json(value, depth, indent=""):
    """One line for each item, down to `depth`."""
    if not (depth and value and isinstance(value, dict)):
        return json.dumps(value, ensure_ascii=False)
    inner = indent + " "
    lines = (f"{inner}{_json(k, 0)}: {_json(v, depth - 1, inner)}" for k, v in value.items())
    return "{\n" + ",\n".join(lines) + f"\n{indent}}}"


def _save(path, value, depth):
    path.write_text(_json(value, depth) + "\n", encoding="utf-8", newline="\n")


def freeze(folder):
    """Fill an empty folder. Working files are left in the current one."""
    given, spellings = inputs(), units()
    if idle := list(_idle(given)):
        sys.exit(f"In tests/release/samples.py, give these a value that counts: {'; '.join(idle)}")
    _save(folder / "names.json", names(), 3)
    _save(folder / "inputs.json", given, 4)
    _save(folder / "units.json", spellings, 2)
    _save(folder / "commands.json", commands(), 4)
    for path, job, results in workbooks(folder, given, spellings):
        _save(path.with_suffix(f".{job}.json"), results, 3)
    with chdir(folder / "examples"):
        _save(folder / "calls.json", {call: probes.evaluate(call) for call in samples.CALLS}, 2)


if __name__ == "__main__":
    home = ROOT / "tests" / "release" / ventres.__version__
    if home.exists():
        sys.exit(f"{ventres.__version__} is frozen already. Raise the version for a new release.")
    with tempfile.TemporaryDirectory() as work, chdir(work):
        (fresh := Path(work, "release")).mkdir()
        freeze(fresh)
        shutil.copytree(fresh, home)
    print(f"Written: {home}")
