"""Record what this checkout promises, in tests/release/: python -m tools.freeze [FOLDER]

Run it once, on the commit that is released. The tests then hold every later commit to it. The
folder is named after the version, unless you name it.
"""

import argparse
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
import warnings
from collections.abc import Mapping
from contextlib import chdir, redirect_stderr, redirect_stdout, suppress
from pathlib import Path

import ventres
from tests.oracles import ROOT
from tests.release import page, probes, samples
from tools.docs import PUBLIC
from ventres import cli
from ventres.cli.commands import _parser
from ventres.jobs.calibrate import tables as calibrate
from ventres.jobs.common import options, presets
from ventres.jobs.registry import JOBS
from ventres.sheets.vocabulary import _names_of
from ventres.units.kinds import KINDS
from ventres.units.spellings import spellings_of

RELEASES = ROOT / "tests" / "release"
SPECS = {
    "airways": (*JOBS["airways"].tables.specs, presets.PRESETS),
    "survey": (*JOBS["survey"].tables.specs, presets.PRESETS),
    "network": (*JOBS["network"].tables.specs, presets.PRESETS),
    "ducts": (*JOBS["ducts"].tables.specs, presets.PRESETS),
    "calibrate": (*calibrate.MODEL.specs, calibrate.SURVEY.specs[0], presets.PRESETS),
    "plan": (*JOBS["plan"].tables.specs, presets.PRESETS),
    "trend": JOBS["trend"].tables.specs,
}
_WRITING = (options.TABLE, options.OUTPUT, options.TITLE)  # They change no result.
SETTINGS = [s for s in options.SETTINGS.values() if s not in _WRITING]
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
    known = {"law": "haaland", "kind": "airways", "lining": "shotcrete", "port": "0"}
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


def _headings(known):
    """Each other heading of a column: its aliases, symbols, vague headers and translations."""
    unit = known.unit().name
    found = [probes.heading(f"{known.header} 2", unit)] * (known.repeats or known.adds)
    for name, rank in _names_of(known)[1:]:
        needs_a_unit = known.kind and rank.name in ("SYMBOL", "VAGUE")
        found.append(probes.heading(name, unit or (needs_a_unit and "-")))
    return list(dict.fromkeys(found))


def _column(known, cells):
    # The user's own figure is shown in its own unit, so another unit changes the results.
    kind = known.kind.name if known.kind and not known.audited else None
    return {"kind": kind, "unit": known.unit().name, "also": [], "cells": cells}


def _fields(spec):
    """A table's fields, under the names that the samples give them."""
    found = {}
    for known in spec.fields.values():
        found[known.heading() if known.header in found else known.header] = known
    return found


def _held_before():
    """Each (table, header, other heading) that an earlier release froze."""
    for path in RELEASES.glob("*/inputs.json"):
        old = json.loads(path.read_text(encoding="utf-8"))
        for tables in (*old["tables"].values(), {"Settings": old["settings"]}):
            for name, table in tables.items():
                yield from ((name, top, also) for top in table for also in table[top]["also"])


def _waiting(place, known, held):
    """The headings to freeze for a column. Of those that another table has, a few are enough."""
    elsewhere = {heading for _, header, heading in held if header == place[1]}
    new = [heading for heading in _headings(known) if (*place, heading) not in held]
    return [h for h in new if h not in elsewhere] + [h for h in new if h in elsewhere][:3]


def _add_headings(case, tables, waiting):
    """Give each column those of its `waiting` headings that leave the results as they are.

    The columns take their turns together, as they will in the test. A vague heading may not
    count here, beside a column that gives the same.
    """
    expected = probes.outcome(case, probes.source_of(tables))
    while turn := {place: queue for place, queue in waiting.items() if queue}:
        changed = {
            (n, top): (queue[0], tables[n][top]["cells"]) for (n, top), queue in turn.items()
        }
        if culprits := probes.culprits(case, tables, expected, changed):
            turn[culprits[-1]].pop(0)
        else:
            for (name, header), queue in turn.items():
                tables[name][header]["also"].append(queue.pop(0))


def _counts(case, tables, place, whole):
    """Whether a column bears on the results, so that a test would miss it."""
    unread = {place: ("Mine", tables[place[0]][place[1]]["cells"])}
    return probes.outcome(case, probes.source_of(tables, unread)) != whole


def _tables(held):
    """Each case's tables, and the columns that count in none of them."""
    cases = {case: {} for case in samples.TABLES}
    idle = {(s.name, top) for specs in SPECS.values() for s in specs for top in _fields(s)}
    for case, sample in samples.TABLES.items():
        tables, specs = cases[case], {spec.name: spec for spec in SPECS[case.split()[0]]}
        fields = {
            (name, header): known
            for name, rows in sample.items()
            if name != "Settings"
            for header, known in _fields(specs[name]).items()
            if any(header in row for row in rows)
        }
        for (name, header), known in fields.items():
            cells = [row.get(header) for row in sample[name]]
            tables.setdefault(name, {})[header] = _column(known, cells)
        if settings := sample.get("Settings"):
            text = {"kind": None, "unit": "", "also": []}
            cells = {"Setting": list(settings), "Value": list(settings.values())}
            tables["Settings"] = {top: text | {"cells": cells[top]} for top in cells}
        whole = probes.tables_of(probes.report(case, probes.source_of(tables)))
        counted = [place for place in fields if _counts(case, tables, place, whole)]
        idle -= set(counted)
        waiting = {p: _waiting(p, fields[p], held) for p in counted}
        _add_headings(case, tables, waiting)
        held |= {(n, top, also) for n, top in counted for also in tables[n][top]["also"]}
    return cases, [", ".join(place) for place in sorted(idle)]


def inputs():
    """The samples, with each heading that no earlier release or case holds."""
    held = set(_held_before())
    tables, idle = _tables(held)
    given = {"tables": tables, "settings": {}}
    for known in SETTINGS:
        value, on, *beside = samples.SETTINGS[known.header]
        setting = _column(known, [value]) | {"on": on} | ({"beside": beside[0]} if beside else {})
        expected = probes.with_setting(given, setting, (known.heading(), [value]))
        if expected in ({}, probes.with_setting(given, setting, ())):
            idle.append(f"Settings, {known.header}")
        setting["also"] = [
            heading
            for heading in _headings(known)
            if ("Settings", known.header, heading) not in held
            and probes.with_setting(given, setting, (heading, [value])) == expected
        ]
        given["settings"][known.header] = setting
    if idle:
        sys.exit(f"In tests/release/samples.py, give these a value that counts: {'; '.join(idle)}")
    return given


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
    tables = probes.promised(job, probes.tables_of(results))
    written = probes.sheets_of("written.xlsx")
    sheets = {name: list(sheet) if name in tables else None for name, sheet in written.items()}
    return {"sheets": sheets, "tables": tables}


def _copy(path, folder):
    (folder / path.parent.name).mkdir(exist_ok=True)
    return shutil.copyfile(path, folder / path.parent.name / path.name)


def _write_models(folder, given):
    """Write the workbooks that users keep and open again. Yield each, and a job that reads it."""
    examples = ROOT / "examples"
    for system in ("si", "us"):
        path = folder / f"survey_{system}.xlsx"  # Git ignores *.results.*
        asked = ("--units", system, "--set", "Surface density=1.18 kg/m3")
        _run("survey", examples / "survey.xlsx", "-o", path, *asked)
        yield from ((path, "airways"), (path, "network"))
        path = folder / f"calibrated_{system}.xlsx"
        _run("calibrate", examples / "field_sheet.xlsx", "-o", path, "--units", system)
        yield path, "network"

    def source(case):
        return probes.frames(probes.source_of(given["tables"][case]))

    ventres.calibrate(source("calibrate")).save(doors := folder / "calibrated_doors.xlsx")
    yield doors, "network"
    ventres.read_network(doors).save(path := folder / "calibrated_and_saved.xlsx")
    yield path, "network"
    outside = {"Surface pressure": "88 kPa", "Surface dry bulb": "9 degC"}
    mine = source("network with equipment") | {"Junctions": source("calibrate")["Junctions"][1:3]}
    ventres.read_network(mine, settings=outside).save(path := folder / "saved.xlsx")
    yield path, "network"


def workbooks(folder, given, spellings):
    """Copy or write each workbook, and yield its name, a job that reads it, and the results."""
    for path in sorted(ROOT.glob("examples/*.xlsx")):
        copy = _copy(path, folder)
        yield from ((copy, job, _results(job, copy)) for job in samples.EXAMPLES[path.stem])
    for path in sorted(ROOT.glob("templates/*.xlsx")):
        if (job := path.stem.removesuffix("_us")) in SPECS:
            filled = probes.fill(path, job, given, spellings, "filled.xlsx")
            yield _copy(path, folder), job, _results(job, filled)
    (folder / "written").mkdir()
    for path, job in _write_models(folder / "written", given):
        yield path, job, _results(job, path)


def _written_by(line):
    with tempfile.TemporaryDirectory() as empty, chdir(empty):
        return probes.written_by(line, ROOT / "examples", _run)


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
    results = {
        case: probes.promised(case, probes.outcome(case, probes.source_of(tables)))
        for case, tables in given["tables"].items()
    }
    _save(folder / "results.json", results, 2)
    _save(folder / "page.json", dict.fromkeys(probes.routes(page.application()), True), 1)
    _save(folder / "writers.json", {line: _written_by(line) for line in samples.WRITERS}, 4)
    _save(folder / "names.json", names(), 3)
    _save(folder / "inputs.json", given, 4)
    _save(folder / "units.json", spellings, 2)
    _save(folder / "commands.json", commands(), 4)
    for path, job, results in workbooks(folder, given, spellings):
        _save(path.with_suffix(f".{job}.json"), results, 3)
    with chdir(folder / "examples"):
        _save(folder / "calls.json", {call: probes.evaluate(call) for call in samples.CALLS}, 2)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", default=ventres.__version__)
    home = RELEASES / parser.parse_args().folder
    if home.exists():
        sys.exit(f"{home.name} is frozen already. Raise the version, or name another folder.")
    warnings.simplefilter("ignore", ventres.VentresWarning)
    with tempfile.TemporaryDirectory() as work, chdir(work):
        (fresh := Path(work, "release")).mkdir()
        freeze(fresh)
        shutil.copytree(fresh, home)
    print(f"Written: {home}")
