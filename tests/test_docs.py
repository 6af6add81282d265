"""Every example in the README and the docs runs, and what is generated is current."""

import doctest
import re
import runpy
import shutil

import openpyxl
import pytest

from tests.oracles import ROOT
from tools import codes, docs, workbooks
from tools.docs import PAGES
from tools.examples import run_examples
from ventres.friction import LAWS


def text_of(page):
    return page.read_text(encoding="utf-8")


def pages_with(marker):
    return pytest.mark.parametrize(
        "page",
        [page for page in PAGES if marker in text_of(page)],
        ids=lambda page: f"{page.parent.name}/{page.name}",
    )


@pytest.fixture(autouse=True)
def beside_the_examples(tmp_path, monkeypatch):
    shutil.copytree(
        ROOT / "examples", tmp_path / "examples", ignore=shutil.ignore_patterns("*.results.*")
    )
    monkeypatch.chdir(tmp_path)


@pages_with("```")
def test_the_outputs_on_a_page_are_real_and_its_python_examples_run(page, monkeypatch):
    monkeypatch.delenv("COLUMNS", raising=False)
    assert run_examples(text_of(page)) == text_of(page), "Run: python -m tools.docs"
    assert "a fault of its own" not in text_of(page) or page.name == "problems.md"
    result = doctest.testfile(str(page), module_relative=False, encoding="utf-8")
    assert (result.failed, bool(result.attempted)) == (0, "\n>>>" in text_of(page))


def test_every_code_in_the_reference_has_a_severity_and_says_what_happened():
    assert not [code for code, severity, words in codes.table() if not severity or len(words) < 12]


def test_the_reference_has_every_text_in_the_source_that_looks_like_a_code():
    source = "".join(map(text_of, ROOT.glob("ventres/**/*.py")))
    texts = set(re.findall(r'"([a-z]+(?:-[a-z]+)+)"', re.sub(r'Rule\(\s*"[\w-]+"', "", source)))
    others = {"has-text", "highs-ds", "no-store", "same-origin", "ventres-app", "ventres-spell-out"}
    others |= {"d-mmm", "encryption-data", "raise-bored", "yyyy-mm-dd", *LAWS}
    assert texts - others == codes.every_code().keys() - {"refused"}


def test_the_reference_has_every_table_that_a_job_reads():
    page = text_of(ROOT / "docs/reference/columns.md")
    assert not [name for name in docs.column_tables() if f"<!-- table: {name} -->" not in page]


def test_the_first_command_of_the_readme(ventres):
    [arguments] = re.findall(r"pip install \. && python -m ventres (.*)", text_of(PAGES[0]))
    assert ventres(*arguments.split()).status == 0
    sheet = openpyxl.load_workbook("examples/mine.results.xlsx")["Airways"]
    first = dict(zip(*list(sheet.values)[:2], strict=True))
    assert first["Pressure drop [Pa]"] == pytest.approx(55.348, abs=5e-4)
    assert first["End pressure [kPa]"] == pytest.approx(104.65184, abs=5e-6)


@pytest.mark.parametrize(
    ("script", "words"), [("choose_a_shaft", "10 m/s: 5.97 m"), ("line_or_raise", "Bore a raise")]
)
def test_example_scripts(script, words, capsys):
    runpy.run_path(f"examples/{script}.py")
    assert words in capsys.readouterr().out  # 280 m³/s at 10 m/s needs √(28 × 4/π) = 5.97 m.


@pages_with("table: ")
def test_generated_tables_are_current(page):
    assert docs.refreshed(text_of(page)) == text_of(page), "Run: python -m tools.docs"


@pages_with("](")
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", text_of(page)):
        other = page.parent / target if target else page
        assert other.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", text_of(other), re.MULTILINE)
            assert anchor in [
                re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings
            ]


def test_every_function_that_the_methods_page_names_exists():
    import ventres

    rows = re.findall(r"^\| \d.*\|(.*)\|$", text_of(ROOT / "docs/methods.md"), re.MULTILINE)
    names = {name for row in rows for name in re.findall(r"`([\w.]+)`", row)}
    for name in names - set(ventres.friction.LAWS):
        owner, _, attribute = name.rpartition(".")
        assert hasattr(getattr(ventres, owner or "hydraulics"), attribute), name
    assert len(names) > 40


def test_templates_and_example_workbooks_are_current(tmp_path):
    (fresh := tmp_path / "fresh").mkdir()
    written = workbooks.write_all(fresh)
    kept = {*ROOT.glob("templates/*.xlsx"), *ROOT.glob("examples/*.xlsx")}
    assert {ROOT / path for path in written} == {path for path in kept if len(path.suffixes) == 1}
    for path in written:
        assert workbooks.contents(fresh / path) == workbooks.contents(ROOT / path), (
            "Run: python -m tools.workbooks"
        )
