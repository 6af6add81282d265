"""A plan on the page: from a dropped workbook to its model."""

from tests.oracles import ROOT


def test_a_dropped_workbook_is_planned_and_its_model_can_be_solved(post):
    page = post("open", [("plan.xlsx", (ROOT / "examples" / "plan.xlsx").read_bytes())])
    assert "Ventilation plan" in page.text
    solved = post(page.request.url.rstrip("/") + "/model")
    assert "Ventilation network" in solved.text
    # The two stopes and the workshop need 35, 50 and 15 m³/s, and the mine has no leak.
    assert "The total airflow is 100\xa0m³/s" in solved.text
