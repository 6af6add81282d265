"""A workbook that ventres wrote says so."""

import pytest

import ventres
from tests.oracles import ROOT
from ventres.sheets.books import open_book

OLD = ROOT / "tests" / "release" / "0.1.0"


def origin(path):
    return open_book(path, "").written_by


@pytest.mark.usefixtures("quiet")
def test_results_and_saved_models_name_what_wrote_them(tmp_path):
    network = ROOT / "examples" / "network.xlsx"
    ventres.solve_network(network).save(results := tmp_path / "a.xlsx")
    ventres.read_network(network).save(model := tmp_path / "b.xlsx")
    assert (origin(results), origin(model)) == ("network", "saved model")


def test_the_results_of_the_first_release_are_recognised():
    assert origin(OLD / "written" / "survey_si.xlsx") == "survey"


def test_a_template_and_a_sheet_named_about_are_the_users_own(workbook):
    assert origin(ROOT / "templates" / "network.xlsx") == ""
    assert origin(workbook(About=[("Program", "Ventsim 5.4, export")])) == ""
