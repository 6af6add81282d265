"""The page, as it is used in Chromium."""

import shlex

import openpyxl
import pytest

from tests.page.test_report import HEADERS, HOSTILE

# 900 Pa across 0.05 + 0.04 Ns²/m⁸ drives 100 m³/s, since two of 0.16 in parallel are 0.04.
MINE = [
    (*HEADERS, "Fan"),
    ("Intake", "Surface", "A", 0.05, None, "Main"),
    ("North", "A", "Surface", 0.16),
    ("South", "A", "Surface", 0.16),
]
FANS = [
    ("Fan", "Airflow [m3/s]", "Pressure [Pa]"),
    *(("Main", q, 1400 - 0.05 * q * q) for q in range(20, 161, 10)),
]
DROP = """([name, bytes]) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([new Uint8Array(bytes)], name));
    document.body.dispatchEvent(new DragEvent("drop", {dataTransfer, bubbles: true}));
}"""


@pytest.fixture
def page(browser, address):
    opened = browser.new_page()
    opened.goto(address)
    return opened


def drop(page, path, name=None):
    with page.expect_navigation():
        page.evaluate(DROP, [name or path.name, list(path.read_bytes())])


def press(page, name):
    with page.expect_navigation():
        page.get_by_role("button", name=name).press("Enter")


def download(page, name, folder):
    with page.expect_download() as started:
        page.get_by_role("link", name=name).click()
    started.value.save_as(path := folder / started.value.suggested_filename)
    return path


def column(path, header, sheet="Airways"):
    headers, *rows = openpyxl.load_workbook(path)[sheet].values
    return [row[headers.index(header)] for row in rows]


def choose(page, name):
    page.fill("#find", name)
    page.press("#find", "Enter")


def drawn(page):
    return sorted(page.locator(".way > title").all_text_contents())


def test_drop_a_sheet_correct_a_column_and_download(page, workbook, tmp_path, ventres):
    rows = [("Airway", "Resistance [Ns2/m8]", "Draught"), ("Drive", 0.5, 36000)]
    drop(page, path := workbook(rows))
    page.click("#reading summary")
    page.get_by_label("Meaning of Draught").select_option("Airflow")
    page.get_by_label("Unit of Draught").select_option("m3/h")
    press(page, "Run with these corrections")
    results = download(page, "Download the workbook", tmp_path)
    assert results.name == "input.results.xlsx"
    assert column(results, "Pressure drop [Pa]") == [pytest.approx(50)]  # 0.5 × 10²
    report = download(page, "Download the report", tmp_path).read_text(encoding="utf-8")
    assert "Draught" in report
    assert page.url.split("/")[3] not in report  # The secret is not mailed with it.

    page.click("#reading summary")
    command = page.inner_text("#take-away code")
    assert command == 'ventres airways input.xlsx --column "Draught=Airflow [m3/h]"'
    assert ventres(*shlex.split(command)[1:], "-o", "-").drops == [pytest.approx(50)]
    settings = openpyxl.load_workbook(download(page, "Download them", tmp_path))["Settings"]
    path = workbook(rows, Settings=list(settings.values))
    assert ventres("airways", path, "-o", "-").drops == [pytest.approx(50)]


def test_a_problem_shows_its_cell_and_its_advice_is_a_button(page, workbook):
    drop(page, workbook([("Airway", "Resistance", "Airflow"), ("A", 2, 5), ("B", "wide", 5)]))
    assert page.locator(".meant").all_text_contents() == ["Resistance"]
    press(page, "Assume SI units")
    assert page.locator(".level3 .meant").all_text_contents() == ["wide"]
    assert page.inner_text("#status.level3").startswith("1 row ")


def test_the_openings_are_named_from_a_drop_down(page, workbook):
    drop(page, workbook([HEADERS, ("In", "1", "2", 0.1), ("Out", "2", "3", 0.1, 500)]))
    assert "no air moves" in page.inner_text("#check")
    for name in ("1", "3"):
        page.select_option("#opening", name)
    press(page, "Run with these corrections")
    assert drawn(page) == ["In: 50 m³/s", "Out: 50 m³/s"]


def test_what_ifs_add_up_can_be_undone_and_are_saved(page, workbook, tmp_path, ventres):
    drop(page, workbook(Airways=MINE, Fans=FANS))
    choose(page, "Intake")
    page.get_by_label("New value").fill("50")  # Half the speed moves half the air.
    press(page, "Try it")
    assert drawn(page)[:2] == ["Intake: 50 (was 100) m³/s", "North: 25 (was 50) m³/s"]
    press(page, "Undo the last")
    choose(page, "North")
    assert page.locator("#what-if option:enabled").first.text_content().startswith("Whole resist")
    press(page, "Close this airway")
    choose(page, "South")
    page.get_by_label("New value").fill("0.25")
    press(page, "Try it")
    flow = (1400 / (0.05 + 0.05 + 0.25)) ** 0.5
    assert drawn(page)[1:] == ["North: 0 (was 50) m³/s", f"South: {flow:.1f} (was 50) m³/s"]
    model = download(page, "Save the changed model", tmp_path)
    flows = ventres("network", model, "-o", "-").column("Airflow [m3/s]")
    assert flows == pytest.approx([flow, 0, flow], rel=1e-3)  # The curve is given by points.


def test_two_tabs_keep_their_own_files_of_one_name(page, browser, address, workbook, tmp_path):
    (other := browser.new_page()).goto(address)
    for tab, flow in ((page, 10), (other, 20)):
        drop(tab, workbook([("Resistance [Ns2/m8]", "Airflow [m3/s]"), (1, flow)]))
    for tab, drop_in_pa in ((page, 100), (other, 400)):
        results = download(tab, "Download the workbook", tmp_path)
        assert column(results, "Pressure drop [Pa]") == [pytest.approx(drop_in_pa)]


def test_names_stay_text_throughout(page, workbook):
    name, junction = HOSTILE
    rows = [(name, "Surface", junction, 0.1, None, name), ("Up", junction, "Surface", 0.1, 500)]
    path = workbook([(*HEADERS, f"Leak {name}"), *rows, ("Blind", junction, name, 1)])
    drop(page, path, "<img src=x onerror=alert(1)>.xlsx")
    assert page.locator("img").count() == 0
    choose(page, name)
    page.get_by_label("New value").fill("0.7")
    press(page, "Try it")
    assert page.text_content(".changes li").startswith(name)
    assert f"{name}: 25 (was 50) m³/s" in drawn(page)
    assert page.locator("img").count() == 0


def test_a_newcomer_has_a_result_in_one_click_and_a_template_in_another(page, tmp_path):
    assert download(page, "Survey template, US", tmp_path).name == "survey_us.xlsx"
    press(page, "A mine")
    assert len(set(drawn(page))) == 30


def test_one_airway_in_us_units(page):
    page.get_by_role("link", name="One airway").click()
    page.get_by_role("link", name="US units").click()
    for label, value in (
        ("Width", 10),
        ("Height", 10),
        ("Length", 1300),
        ("k factor", 100),
        ("Airflow", 100),
    ):
        page.get_by_label(f"{label} [").first.fill(str(value))
    press(page, "Calculate")
    # K L per Q² / (5.2 A³) = 100e-10 × 1,300 × 40 × 1e10 / 5.2e6, where 5.2 is rounded.
    drop_in_inches = page.locator(".tiles div", has_text="Pressure drop").locator("b").inner_text()
    assert float(drop_in_inches.removesuffix(" in. w.g.")) == pytest.approx(1, rel=1e-3)
    assert "p = R_t ρ Q |Q|" in page.inner_text(".working")


def test_quit_stops_the_program(browser, own_server):
    process, address = own_server
    (page := browser.new_page()).goto(address)
    press(page, "Quit")
    assert "has stopped" in page.inner_text("h1")
    assert process.wait(30) == 0


def test_a_new_size_and_a_new_airway(page, workbook):
    headers = "Airway,From,To,Width [m],Height [m],Length [m],k [kg/m3],Fan pressure [Pa]"
    rows = [headers.split(","), ("In", "Surface", "A", 3, 4, 400, 0.01)]
    drop(page, workbook([*rows, ("Out", "A", "Surface", 4, 4, 1280, 0.01, 525)]))
    choose(page, "In")
    page.get_by_label("What to change").select_option(label="Size or lining")
    assert "width 3 m" in page.inner_text("#now")
    page.locator("#what-if").get_by_label("Width").fill("4")
    press(page, "Try it")  # 4 m by 4 m has 1 / 25,600 Ns²/m⁸ in each metre.
    assert drawn(page)[0].startswith(f"In: {(525 * 25600 / 1680) ** 0.5:.1f}")
    page.click("#new-airway summary")
    typed = {"name": "Twin", "start": "Surface", "end": "A", "area": "16", "length": "400"}
    for name, text in (typed | {"k": "0.01"}).items():
        page.fill(f"#new-airway [name={name}]", text)
    press(page, "Add it")
    assert drawn(page)[2].startswith(f"Twin: {(525 * 25600 / 1380) ** 0.5 / 2:.1f}")
    assert "Yearly power cost" in page.inner_text("body")


def test_the_command_keeps_double_spaces(page, workbook):
    drop(page, workbook([("Resistance [Ns2/m8]", "Airflow [m3/s]"), (1, 2)]), "two  spaces.xlsx")
    page.click("#reading summary")
    assert page.inner_text("#take-away code") == 'ventres airways "two  spaces.xlsx"'


def test_corrections_are_kept_for_the_edited_workbook(page, workbook, tmp_path):
    def drop_with(draught):
        drop(page, workbook([("Airway", "Resistance [Ns2/m8]", "Draught"), ("A", 0.5, draught)]))

    def drops():
        return column(download(page, "Download the workbook", tmp_path), "Pressure drop [Pa]")

    drop_with(36000)
    page.click("#reading summary")
    page.get_by_label("Meaning of Draught").select_option("Airflow")
    page.get_by_label("Unit of Draught").select_option("m3/h")
    press(page, "Run with these corrections")
    drop_with(43200)
    assert "Draught" in page.inner_text("#kept")
    assert drops() == [pytest.approx(72)]  # 0.5 × 12²
    drop_with(7200)
    assert "Draught" in page.inner_text("#dropped")
    press(page, "Use it again")
    assert drops() == [pytest.approx(2)]
    drop_with(7200)
    press(page, "Start afresh")
    drop_with(7200)
    assert page.locator("#earlier").count() == 0
