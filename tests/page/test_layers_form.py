"""A drawing on the page: it is recognised, and its layers can be chosen."""

from tests.oracles import ROOT

SEGMENTS = b"Layer,X1 (m),Y1 (m),Z1 (m),X2 (m),Y2 (m),Z2 (m)\nRamp,0,0,30,40,0,0\n"


def test_a_table_of_segments_is_recognised(post):
    assert "Model of centrelines" in post("open", [("a.csv", SEGMENTS)]).text


def test_layers_and_the_join_distance_are_chosen_in_a_browser(browser, address):
    page = browser.new_page()
    page.goto(address)
    with page.expect_navigation():
        page.set_input_files("#file", ROOT / "examples" / "spiral.dxf")

    def answer_after_joining():
        with page.expect_navigation():
            page.click("#layers button")
        return " ".join(page.inner_text("main").split())

    page.uncheck("#layers [value=Lease]")
    # Six levels have three loops each, but the top level has one, and one ore drive stops short.
    assert "one piece with 15 loops" in answer_after_joining()
    page.fill("#join", "2.5 m")
    assert "one piece with 16 loops" in answer_after_joining()
    for box in page.locator("#layers [name=layer]").all():
        box.uncheck()
    assert "No results yet" in answer_after_joining()
    assert page.locator("#layers [name=layer]").count() == 6
