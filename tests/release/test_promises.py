"""Programs and workbooks of each release still work. Expected values are the release's own.

Each folder here was written by `python -m tools.freeze`. These tests import nothing internal.
"""

import importlib
import inspect
import itertools
import json
from functools import cache
from pathlib import Path

import pytest

from tests.release import probes
from tests.release.probes import changes
from ventres import Q_, read_network

HERE = Path(__file__).parent
RELEASES = sorted(path.parent.name for path in HERE.glob("*/names.json"))
RESULTS = sorted(path.relative_to(HERE).as_posix() for path in HERE.glob("*/*/*.json"))
assert RELEASES and RESULTS, "the frozen files are missing"


@cache
def frozen(release, name):
    return json.loads((HERE / release / f"{name}.json").read_text(encoding="utf-8"))


def earlier(release):
    return RELEASES[: RELEASES.index(release)]


def each(name, part=None):
    """A test for each key of a frozen file, in each release that froze something new under it."""

    def records(release):
        if not (HERE / release / f"{name}.json").exists():
            return {}
        return frozen(release, name).get(part, frozen(release, name))

    cases = [
        (release, key)
        for release in RELEASES
        for key, record in records(release).items()
        if not any(records(before).get(key) == record for before in earlier(release))
    ]
    assert cases, f"nothing is frozen in {name}.json"
    return pytest.mark.parametrize(("release", "key"), cases, ids=lambda text: text[:60])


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


@each("writers")
def test_commands_that_write_a_workbook(release, key, ventres):
    def run(*arguments):
        assert ventres(*arguments).status == 0

    written = probes.written_by(key, HERE / release / "examples", run)
    assert not list(changes(frozen(release, "writers")[key], written))


@each("results")
def test_columns_keep_their_meaning(release, key):
    report = probes.report(key, probes.source_of(frozen(release, "inputs")["tables"][key]))
    assert not list(changes(frozen(release, "results")[key], probes.tables_of(report)))


def misread(job, tables, variants):
    """The variants that change a job's results. Each column has a list of (heading, cells)."""
    if not any(variants.values()):
        return
    expected = probes.tables_of(probes.report(job, probes.source_of(tables)))
    for turn in itertools.zip_longest(*variants.values()):
        changed = {place: new for place, new in zip(variants, turn, strict=True) if new}
        for place in probes.culprits(job, tables, expected, changed):
            yield place, changed[place][0]


def columns_of(tables):
    return {(name, header): c for name, table in tables.items() for header, c in table.items()}


def respelled(header, column, spellings, units):
    return [(probes.heading(header, s), probes.converted(column, s, units)) for s in spellings]


def spellings_of(kind, release):
    """The spellings of a kind's units, without those that an earlier release froze."""

    def every(release):
        units = frozen(release, "units").get(kind, {})
        return [spelling for unit in units.values() for spelling in unit["spellings"]]

    held = {spelling for before in earlier(release) for spelling in every(before)}
    return [spelling for spelling in every(release) if spelling not in held]


@pytest.mark.slow
@each("inputs", "tables")
def test_other_headings_mean_what_their_headers_do(release, key):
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
                share = spellings_of(kind, release)[turn :: len(places)]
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


@pytest.mark.slow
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
        entries += respelled(key, setting, spellings_of(setting["kind"], release), units)
    for entry in entries:
        assert not list(changes(expected, probes.with_setting(inputs, setting, entry))), entry


def test_the_settings_that_choose_the_file(ventres, workbook):
    rows = [("Airway", "Resistance [Ns2/m8]"), ("Door", 25)]
    source = workbook(rows, Settings=[("Output", "chosen.csv"), ("Table", "Problems")])
    assert ventres("airways", source).status == 0
    assert "Severity" in source.with_name("chosen.csv").read_text(encoding="utf-8-sig")


@pytest.mark.parametrize("results", RESULTS)
@pytest.mark.slow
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


@pytest.mark.parametrize("name", ["calibrated_doors", "calibrated_and_saved", "saved"])
def test_a_stored_model_is_whole_when_it_is_saved_again(name, tmp_path, quiet):
    release = "0.1.0-9fe740f"
    read_network(HERE / release / "written" / f"{name}.xlsx").save(tmp_path / "again.xlsx")
    now = probes.tables_of(probes.report("network", tmp_path / "again.xlsx"))["Airways"]
    if name == "calibrated_doors":
        name = "calibrated_and_saved"  # The release made that file from this one.
    assert not list(changes(frozen(release, f"written/{name}.network")["tables"]["Airways"], now))
