"""Programs and workbooks of each release still work. Expected values are the release's own.

Each folder here was written by `python -m tools.freeze`. These tests import nothing internal.
"""

import importlib
import inspect
import itertools
import json
import math
from functools import cache
from pathlib import Path

import pytest

from tests.release import probes
from ventres import Q_

HERE = Path(__file__).parent
RELEASES = sorted(path.parent.name for path in HERE.glob("*/names.json"))
RESULTS = sorted(path.relative_to(HERE).as_posix() for path in HERE.glob("*/*/*.json"))
assert RELEASES and RESULTS, "the frozen files are missing"


@cache
def frozen(release, name):
    return json.loads((HERE / release / f"{name}.json").read_text(encoding="utf-8"))


def each(name, part=None):
    """A test for each key of a frozen file, in each release."""
    cases = [(r, key) for r in RELEASES for key in frozen(r, name).get(part, frozen(r, name))]
    return pytest.mark.parametrize(("release", "key"), cases, ids=lambda text: text[:60])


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


def breaks(old, new):
    """Why a call that suits the signature `old` may not suit `new`."""
    old, new = (inspect.signature(eval(f"lambda {s[1:-1]}: 0")).parameters for s in (old, new))
    order = list(new.values())
    for place, (name, was) in enumerate(old.items()):
        if was.kind in (was.VAR_POSITIONAL, was.VAR_KEYWORD):
            heirs = order[place : place + 1] if was.kind is was.VAR_POSITIONAL else order
            if was.kind not in [heir.kind for heir in heirs]:
                yield f"{was} is lost or has moved"
        elif (now := new.get(name)) is None:
            yield f"{name} is lost"
        elif now.kind not in (was.kind, now.POSITIONAL_OR_KEYWORD):
            yield f"{name} has become {now.kind.description}"
        elif was.kind is not was.KEYWORD_ONLY and order.index(now) != place:
            yield f"{name} has moved"
        elif was.default is not was.empty and now.default is now.empty:
            yield f"{name} has become required"
        elif was.default not in (was.empty, ...) and now.default not in (was.default, None, ...):
            yield f"{name} has another default"
    for name, now in new.items():
        starred = now.kind in (now.VAR_POSITIONAL, now.VAR_KEYWORD)
        if name not in old and now.default is now.empty and not starred:
            yield f"{name} is new and required"


@pytest.mark.parametrize(
    ("new", "fits"),
    [
        ("(a, b=1, z=0, *, y=0, c=2)", True),
        ("(a=0, b=1, c=2, **more)", True),
        ("(a, z=0, b=1, *, c=2)", False),
        ("(a, *, b=1, c=2)", False),
        ("(a, /, b=1, *, c=2)", False),
        ("(a, b, *, c=2)", False),
        ("(a, b=1, *, c=3)", False),
        ("(a, b=1, *, d=2)", False),
        ("(a, b=1, *, c=2, d)", False),
    ],
)
def test_a_signature_may_only_grow(new, fits):
    assert (not list(breaks("(a, b=1, *, c=2)", new))) == fits


@pytest.mark.parametrize(
    ("new", "fits"),
    [
        ({"a": [1.0, None], "z": [0], "b": ["x"], "Notes": ["reworded"]}, True),
        ({"b": ["x"], "a": [1.0, None], "Notes": []}, False),
        ({"a": [1.0, None], "b": ["x"]}, False),
        ({"a": [1.000001, None], "b": ["x"], "Notes": []}, False),
        ({"a": [1.0, 0.0], "b": ["x"], "Notes": []}, False),
        ({"a": [1.0], "b": ["x"], "Notes": []}, False),
        ({"a": [1.0, None], "b": ["y"], "Notes": []}, False),
    ],
)
def test_a_table_may_only_grow(new, fits):
    assert (not list(changes({"a": [1.0, None], "b": ["x"], "Notes": None}, new))) == fits


@each("names")
def test_public_names(release, key):
    old, (module, _, name) = frozen(release, "names")[key], key.rpartition(".")
    module = importlib.import_module(module)
    assert name in module.__all__
    thing = getattr(module, name)
    if "signature" in old:
        assert not list(breaks(old["signature"], probes.signature(thing)))
    for base in old.get("bases", ()):
        assert base in [cls.__name__ for cls in thing.__mro__]
    members = probes.members(thing) if "members" in old else {}
    for member, was in old.get("members", {}).items():
        assert (members[member] == "attribute") == (was == "attribute"), member
        assert was == "attribute" or not list(breaks(was, members[member])), member
    for entry, fields in old.get("entries", {}).items():
        assert entry in thing
        for field, was in fields.items():
            now = probes.plain(getattr(thing[entry], field))
            assert set(was) <= set(now) if field == "aliases" else now == was, (entry, field)


@each("calls")
def test_calls(release, key, monkeypatch):
    monkeypatch.chdir(HERE / release / "examples")
    assert not list(changes(frozen(release, "calls")[key], probes.evaluate(key)))


@each("commands", "arguments")
def test_flags(release, key, ventres):
    """Given every old flag and one unknown, a command objects to the unknown one alone."""
    old = frozen(release, "commands")["arguments"][key]
    flags = [word for pair in old["flags"].items() for word in pair if word]
    refusal = ventres(key, *old["positional"], *flags, "--unheard-of").err
    assert "--unheard-of" in refusal
    assert refusal == ventres(key, *old["positional"], "--unheard-of").err


@each("commands", "lines")
def test_command_lines(release, key, ventres):
    run = ventres(*key.split())
    assert run.status == 0, run.err
    assert set(frozen(release, "commands")["lines"][key]) <= set(probes.figures(run.out))


def misread(job, tables, variants):
    """The variants that change a job's results. Each column has a list of (heading, cells).

    Columns take their turns together, for speed, and one at a time where that fails.
    """

    def differs(changed):
        found = probes.outcome(job, probes.source_of(tables, changed))
        return any(changes(expected, found)) or any(changes(found, expected))

    expected = probes.tables_of(probes.report(job, probes.source_of(tables)))
    for turn in itertools.zip_longest(*variants.values()):
        changed = {place: new for place, new in zip(variants, turn, strict=True) if new}
        if differs(changed):
            alone = [(place, new[0]) for place, new in changed.items() if differs({place: new})]
            yield from alone or [("together", [new[0] for new in changed.values()])]


def columns_of(tables):
    return {(name, header): c for name, table in tables.items() for header, c in table.items()}


def respelled(header, column, spellings, units):
    return [(probes.heading(header, s), probes.converted(column, s, units)) for s in spellings]


def spellings_of(kind, units):
    return [spelling for unit in units[kind].values() for spelling in unit["spellings"]]


@each("inputs", "tables")
def test_aliases_and_symbols_mean_what_their_headers_do(release, key):
    tables = frozen(release, "inputs")["tables"][key]
    variants = {
        place: [(heading, column["cells"]) for heading in column["also"]]
        for place, column in columns_of(tables).items()
    }
    assert not list(misread(key, tables, variants))


@pytest.mark.parametrize("release", RELEASES)
def test_units_in_headers(release):
    """The spellings of each kind are shared among its columns, in the first job that has any."""
    units, done = frozen(release, "units"), {None}
    for job, tables in frozen(release, "inputs")["tables"].items():
        columns, variants = columns_of(tables), {}
        for kind in {column["kind"] for column in columns.values()} - done:
            places = [place for place, column in columns.items() if column["kind"] == kind]
            for turn, place in enumerate(places):
                share = spellings_of(kind, units)[turn :: len(places)]
                variants[place] = respelled(place[1], columns[place], share, units)
            done.add(kind)
        assert not list(misread(job, tables, variants))


@pytest.mark.parametrize("release", RELEASES)
def test_units_in_text(release):
    for kind in frozen(release, "units").values():
        for unit in kind.values():
            expected = pytest.approx(2 * unit["factor"] + unit["offset"], rel=1e-9, abs=0)
            for spelling in sorted({*unit["spellings"]} - {*unit["not in text"]}):
                assert Q_(f"2 {spelling}").m_as(unit["si"]) == expected, spelling


@each("inputs", "settings")
def test_settings(release, key):
    inputs, units = frozen(release, "inputs"), frozen(release, "units")
    setting = inputs["settings"][key]
    entry = (probes.heading(key, setting["unit"]), setting["cells"])
    expected = probes.with_setting(inputs, setting, entry)
    assert expected not in ({}, probes.with_setting(inputs, setting, ()))
    entries = [(heading, setting["cells"]) for heading in setting["also"]]
    in_tables = {c["kind"] for t in inputs["tables"].values() for c in columns_of(t).values()}
    if setting["kind"] not in in_tables:
        entries += respelled(key, setting, spellings_of(setting["kind"], units), units)
    for entry in entries:
        assert not list(changes(expected, probes.with_setting(inputs, setting, entry))), entry


def test_the_settings_that_choose_the_file(ventres, workbook):
    rows = [("Airway", "Resistance [Ns2/m8]"), ("Door", 25)]
    source = workbook(rows, Settings=[("Output", "chosen.csv"), ("Table", "Problems")])
    assert ventres("airways", source).status == 0
    assert "Severity" in source.with_name("chosen.csv").read_text(encoding="utf-8-sig")


@pytest.mark.parametrize("results", RESULTS)
def test_workbooks(results, ventres):
    """Through Python, in the workbook that the command writes, and in its CSV."""
    release, folder, file = results.split("/")
    name, job, _ = file.split(".")
    old, path = frozen(release, f"{folder}/{name}.{job}"), HERE / release / folder / f"{name}.xlsx"
    if folder == "templates":
        inputs, units = frozen(release, "inputs"), frozen(release, "units")
        path = probes.fill(path, job, inputs, units, "filled.xlsx")
    report = probes.report(job, path)
    assert not list(changes(old["tables"], probes.tables_of(report)))
    assert report.complete

    assert ventres(job, path, "-o", "written.xlsx").status == 0
    sheets = {
        sheet: headers and dict(zip(headers, old["tables"][sheet].values(), strict=True))
        for sheet, headers in old["sheets"].items()
    }
    assert not list(changes(sheets, probes.sheets_of("written.xlsx")))

    main = next(iter(old["tables"].values()))
    assert not list(changes(dict.fromkeys(main), ventres(job, path, "-o", "-").rows[0]))
