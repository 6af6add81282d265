"""The web report, as a file that is opened in Chromium."""

import pytest

from tests.oracles import ROOT
from ventres.reports.drawing.mine import MOST_DRAWN

EXAMPLES = ROOT / "examples"
HOSTILE = ['</script><img src=x onerror="alert(1)">', "</title></svg>{{7*7}}'\"><b>"]
HEADERS = ("Airway", "From", "To", "Resistance [Ns2/m8]", "Fan pressure [Pa]")


@pytest.fixture
def report(ventres, browser, tmp_path):
    def open_report(*arguments):
        assert ventres(*arguments, "-o", "report.html").status < 2
        page = browser.new_page()
        page.goto((tmp_path / "report.html").as_uri())
        return page

    return open_report


def names(page):
    return page.locator("#main tbody th").all_text_contents()


@pytest.mark.parametrize(
    ("arguments", "is_drawn", "step"),
    [
        ("airways mine.xlsx", False, "55.348 Pa"),
        ("survey survey.xlsx", True, "R_t = p / (ρ Q |Q|)"),
        ("network network.xlsx", True, "In the solved network"),
        ("calibrate field_sheet.xlsx", True, "the fitted factor"),
        ("compare network.xlsx network_door.xlsx", True, "Added resistance"),
        ("ducts ducts.xlsx", False, "Leakage"),
    ],
)
@pytest.mark.slow
def test_every_command_has_one_with_its_working(report, arguments, is_drawn, step):
    command, *files = arguments.split()
    page = report(command, *(EXAMPLES / file for file in files))
    headings = page.locator("main h2").all_text_contents()
    assert [h for h in headings if h != "What to check"] == [
        *["The mine"] * is_drawn,
        "Tables",
        "About these results",
    ]
    assert page.inner_text("h1") == " and ".join(files)
    assert any(map(str.isdigit, page.inner_text("#answer")))
    assert page.locator("figure.part svg").count()
    page.locator("#main tbody button").first.click()
    assert step in page.inner_text("#chosen")


def test_a_table_sorts_by_figure_and_filters_by_word_or_comparison(report, workbook):
    rows = [("East", 1, 9), ("West", 1, 100), ("No flow", 1), ("East 2", 1, -20)]
    page = report("airways", workbook([("Airway", "Resistance [Ns2/m8]", "Airflow [m3/s]"), *rows]))
    header = page.locator("#main thead").get_by_role("button", name="Pressure drop")
    header.click()
    assert names(page) == ["East 2", "East", "West", "No flow"]  # -400, 81 and 10,000 Pa
    header.click()
    assert names(page) == ["West", "East", "East 2", "No flow"]
    page.locator("#main tbody button").first.click()
    assert "= 10,000 Pa" in page.inner_text("#working")
    page.fill("#main .filter", "east")
    assert (names(page), page.inner_text("#main .count")) == (["East", "East 2"], "2 of 4 rows")
    page.fill("#main .filter", "pressure drop >= 81")
    assert names(page) == ["West", "East"]


def test_a_long_table_has_all_its_rows_and_says_whose_working_it_lacks(report, tmp_path):
    lines = [f"a{n},1,{1 + n / 100}" for n in range(MOST_DRAWN + 1)]
    (tmp_path / "long.csv").write_text(
        "\n".join(["Airway,Resistance [Ns2/m8],Airflow [m3/s]", *lines]), encoding="utf-8"
    )
    page = report("airways", "long.csv")
    assert page.text_content("#main .count") == "2,000 of 2,001 rows"
    assert "the working of 2,000 rows only" in page.text_content("main")
    page.fill("#main .filter", "a2000")
    page.click("#main tbody button")
    assert "not in this report" in page.inner_text("#working")


def test_the_drawing_by_keyboard(report):
    page = report("network", EXAMPLES / "levels.xlsx")
    page.get_by_label("Plan", exact=True).press("ArrowRight")
    drawing = page.locator(".view:not([hidden]) > svg")
    assert drawing.get_attribute("aria-label").startswith("Section")

    def box():
        return [float(figure) for figure in drawing.get_attribute("viewBox").split()]

    whole = box()
    drawing.press("+")
    near = box()
    drawing.press("ArrowRight")
    assert near[2] == pytest.approx(whole[2] / 1.6)
    assert box()[0] > near[0]
    page.locator("#find").press_sequentially("3 sto")
    page.press("#find", "Enter")
    assert page.inner_text("#chosen-name") == "Level 3 stopes"
    page.keyboard.press("Escape")
    assert page.is_hidden("#chosen")


def test_a_click_beside_an_airway_chooses_it_and_the_colours_follow_the_result(report):
    page = report("network", EXAMPLES / "network.xlsx")
    shaft = page.locator('.way[data-row="0"]')  # It has nearly the most air, and little drop.
    colour = shaft.get_attribute("color")
    page.select_option("#shade", "Pressure drop [Pa]")
    assert shaft.get_attribute("color") != colour
    assert "Pressure drop" in page.inner_text(".shade:not([hidden])")
    shaft.scroll_into_view_if_needed()
    box = shaft.bounding_box()
    page.mouse.click(box["x"] + 0.25 * box["width"], box["y"] + box["height"] / 2 + 8)
    assert page.inner_text("#chosen-name") == "Main shaft"


def test_names_stay_text(report, workbook):
    name, junction = HOSTILE
    rows = [(name, "Surface", junction, 0.1, None, name), ("Up", junction, "Surface", 0.1, 500)]
    page = report("network", workbook([(*HEADERS, junction), *rows, ("Blind", junction, name, 1)]))
    page.fill("#find", name)
    page.press("#find", "Enter")
    assert page.text_content("#chosen-name") == name
    assert junction in page.text_content("#working")
    assert page.text_content('.way[data-row="0"] title') == f"{name}: 50 m³/s"
    assert page.locator("img, svg b").count() == 0


def test_the_policy_stops_a_script_that_is_not_ours(ventres, chromium, tmp_path):
    ventres("airways", EXAMPLES / "mine.xlsx", "-o", "report.html")
    with (tmp_path / "report.html").open("a", encoding="utf-8") as file:
        file.write("<script>document.title = 'ran'</script>")
    with chromium.new_page() as page:
        page.goto((tmp_path / "report.html").as_uri())
        assert page.title() == "mine.xlsx · ventres"


def test_on_paper_nothing_is_folded_or_cut_off(report):
    page = report("survey", EXAMPLES / "survey.xlsx")
    page.set_viewport_size({"width": 1030, "height": 700})  # A4 on its side, less its margins
    page.emulate_media(media="print")
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    assert page.get_by_text("How each column was read").is_visible()
    assert page.is_hidden("#find")
    assert page.evaluate("document.documentElement.scrollWidth") <= 1030


def test_every_view_is_printed(report):
    page = report("network", EXAMPLES / "levels.xlsx")
    assert page.locator(".view:visible").count() == 1
    page.emulate_media(media="print")
    assert page.locator(".view:visible").count() == 4
