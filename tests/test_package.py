"""The package as a whole: its layers, its imports and its public face."""

import ast
import importlib
import inspect
import re
import subprocess
import sys
from collections import Counter
from graphlib import TopologicalSorter

import pytest

from tests.oracles import ROOT
from tools.docs import PUBLIC

LAYERS = [
    "__main__", "__init__", "cli", "page", "api", "jobs", "audit", "reports", "sheets",
    "trends",
    "calibration", "survey", "ducts", "planning", "network", "centrelines", "mine", "fans",
    "water", "hydraulics",
    "friction", "fittings", "airways", "inputs", "physics", "units", "languages", "arrays", "lazy",
    "errors", "fixes", "text", "version",
]  # fmt: skip
READERS = ("has", "tally", "text", "clear", "set_aside", "lookup")  # Of `Rows`, that take keys.
SOURCES = sorted((ROOT / "ventres").rglob("*.py"))


def imports(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom):
            yield node.module.split(".")
        elif isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)


def layer_of(path):
    """A package's `__init__` only lists its public names, wherever they live."""
    parts = path.relative_to(ROOT / "ventres").parts
    return "__init__" if parts == ("planning", "__init__.py") else parts[0].removesuffix(".py")


def python(code):
    command = [sys.executable, "-c", code]
    return subprocess.run(
        command, cwd=ROOT, capture_output=True, encoding="utf-8", check=True
    ).stdout


def test_imports_run_one_way():
    upward = [
        (path.name, name)
        for path in SOURCES
        for name in imports(path)
        if name[0] == "ventres" and LAYERS.index(name[1]) < LAYERS.index(layer_of(path))
    ]
    assert not upward


def module_of(path):
    return ".".join(path.relative_to(ROOT).with_suffix("").parts)


def imported_by(path, *, late=True):
    """The modules of ventres that a file imports. The `late` ones are inside a function or `if`."""
    tree = ast.parse(path.read_text(encoding="utf-8"))
    nodes = [n for n in (ast.walk(tree) if late else tree.body) if isinstance(n, ast.ImportFrom)]
    names = {name for n in nodes for a in n.names for name in (n.module, f"{n.module}.{a.name}")}
    return names & set(map(module_of, SOURCES))


def test_no_two_modules_import_each_other_even_late():
    TopologicalSorter({module_of(path): imported_by(path) for path in SOURCES}).prepare()


def test_what_jobs_share_imports_no_job_and_front_ends_name_few():
    for path in (ROOT / "ventres" / "jobs" / "common").glob("*.py"):
        jobs = {name for name in imported_by(path) if name.startswith("ventres.jobs.")}
        assert all(name.startswith("ventres.jobs.common.") for name in jobs), path.name
    for path in SOURCES:
        if layer_of(path) in ("cli", "page", "api"):
            folders = {n.split(".")[2] for n in imported_by(path) if n.startswith("ventres.jobs.")}
            # A `Network` is read and saved by that job's own code.
            assert folders <= {"registry", "common", "templates", "network"}, path.name


def test_every_column_key_in_the_source_is_declared():
    """In a fresh process, so that it holds whichever modules a command has imported."""
    used = set()
    for path in (path for path in SOURCES if layer_of(path) != "reports"):  # Charts have `text`.
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Subscript) and ast.unparse(node.value).endswith("rows"):
                used.add(getattr(node.slice, "value", None))
            elif isinstance(node, ast.Call) and getattr(node.func, "attr", "") in READERS:
                used.update(arg.value for arg in node.args if isinstance(arg, ast.Constant))
    keys = sorted(key for key in used if isinstance(key, str))
    assert len(keys) > 50
    code = f"""
from ventres.inputs.field import declared
for key in {keys}:
    try:
        declared(key)
    except KeyError:
        print(key)"""
    assert python(code).split() == []


def test_no_two_classes_share_a_name():
    names = Counter(
        node.name
        for path in SOURCES
        for node in ast.parse(path.read_text(encoding="utf-8")).body
        if isinstance(node, ast.ClassDef) and not node.name.startswith("_")
    )
    assert not [name for name, count in names.items() if count > 1]


def test_sheets_know_nothing_of_mines_and_physics_nothing_of_units():
    used = {layer: set() for layer in LAYERS}
    for path in SOURCES:
        used[layer_of(path)] |= {name[name[0] == "ventres"] for name in imports(path)}
    assert not used["sheets"] & {"airways", "survey", "planning", "network", "mine", "physics"}
    assert not used["physics"] & {"pint", "pandas", "units", "pathlib"}


@pytest.mark.parametrize("arguments", [["--help"], ["airways", "examples/mine.xlsx", "-o", "-"]])
def test_the_command_line_imports_no_heavy_library(arguments):
    code = f"""
import sys
from ventres import cli
try:
    cli.run({arguments})
except SystemExit:
    pass
print(sorted({{"flask", "jinja2", "pandas", "pint", "scipy", "waitress"}} & set(sys.modules)))"""
    assert python(code).splitlines()[-1] == "[]"


def test_importing_is_cheap_and_leaves_pint_alone():
    code = """
import sys, ventres
assert "numpy" not in sys.modules
import pint
before = pint.get_application_registry().get()
ventres.Q_(1, "cfm")
assert pint.get_application_registry().get() is before
print(pint.Quantity(1, "cfm").dimensionality)"""
    assert python(code).strip() == "[length]"


@pytest.mark.parametrize("module", PUBLIC)
def test_every_public_function_and_class_documents_each_argument_and_has_an_example(module):
    package = importlib.import_module(module)
    for name in set(package.__all__) - {"Q_", "Report", "Solution", "LeastCost"}:
        thing = getattr(package, name)
        if callable(thing) and not name.startswith("Ventres"):
            text, arguments = inspect.getdoc(thing), inspect.signature(thing).parameters
            assert ">>>" in text, name
            assert [one for one in arguments if not re.search(rf"\b{one}\b", text)] == [], name


@pytest.mark.parametrize("module", PUBLIC)
def test_every_public_name_exists_and_is_documented(module):
    package = importlib.import_module(module)
    for name in package.__all__:
        thing = getattr(package, name)
        assert not callable(thing) or thing.__doc__ or thing.__mro__[1].__doc__, name
