"""A file comes again, edited. Its corrections are kept, unless it now says something else."""

import pytest

from tests.page.samples import LOOP
from ventres.jobs.common.options import Options
from ventres.page import pages
from ventres.page.runs import Run, Runs, Upload

R, Q, DROP = "Resistance [Ns2/m8]", "Airflow [m3/s]", "Pressure drop"
DRAUGHT = Options(columns=[("Draught", "Airflow [m3/h]")])
SHEET = f"Airway,{R},Draught\nA,0.5,36000\n"
NUMBERED = f"Airway,From,To,{R},Fan pressure [Pa]\nIn,1,2,1,\nOut,2,3,1,200\n"
LINES = "Layer,X1 (m),Y1 (m),Z1 (m),X2 (m),Y2 (m),Z2 (m)\nRamp,0,0,30,40,0,0\nFence,0,9,0,9,9,0\n"
DOOR = [("Airway", R, Q), ("Door", 25, 2)]


class Engineer:
    def __init__(self):
        self.runs = Runs()

    def _run(self, content, **more):
        data = content.encode() if isinstance(content, str) else content
        return Run((Upload("mine", data),), **{"browser": "theirs"} | more)

    def corrects(self, content, asked, job=""):
        self.runs.result(self.runs.add(self._run(content, job=job, options=asked)))
        return self

    def drops(self, content, **more):
        return self.runs.result(self.runs.add(self.runs.again(self._run(content, **more))))


def fates(result):
    return [one.name for one in result.kept], [one.correction.name for one in result.dropped]


def drops(result):
    return list(result.outcome.tables[0].only(DROP).columns[0].cells())


# The file, its correction, an edit that leaves the correction true, and edits that do not.
CASES = {
    "Draught": (
        SHEET,
        DRAUGHT,
        SHEET + "B,1,40000\n",
        SHEET.replace("Draught", "Wind"),
        SHEET.replace("Draught", "Draught [cfm]"),
        SHEET.replace("36000", "10"),
        f"Airway,{R},Draught,{Q}\nA,0.5,36000,12\n",
        f"Airway,{R},Draught\n,,cfm\nA,0.5,36000\n",
    ),
    "Column D": (
        f"Airway,{R},Notes,\nA,0.5,wet,10\n",
        Options(columns=[("Column D", Q)]),
        f"Airway,{R},Notes,\nA,0.7,dry,11\n",
        f"Airway,{R},Notes,,\nA,0.5,wet,9,10\n",
    ),
    "assume": (
        f"Airway,{R},Airflow\nA,0.5,10\n",
        Options(assume="si"),
        f"Airway,{R},Airflow\nA,5,11\n",
        f"Airway,{R},Airflow\nA,0.5,21.2\n",
    ),
    "decimal": (
        f'Airway,{R},{Q}\nA,0.5,"1,200"\n',
        Options(decimal="comma"),
        f'Airway,{R},{Q}\nA,0.5,"1,300"\n',
        f"Airway,{R},{Q}\nA,0.5,1200\n",
    ),
    "encoding": (
        f"Airway,{R},{Q}\nШтрек,1,2\n".encode("cp1251"),
        Options(encoding="cp1251"),
        f"Airway,{R},{Q}\nШтрек,1,3\n".encode("cp1251"),
        f"Airway,{R},{Q}\nШтрек,1,2\n",
    ),
    "Density": (
        f"Airway,{R},{Q}\nA,1,2\n",
        Options(settings={"Density": "0.9 kg/m3"}),
        f"Airway,{R},{Q}\nA,1,20\n",
        f"Air density [kg/m3],1.1\n\nAirway,{R},{Q}\nA,1,2\n",
    ),
    "Openings": (
        NUMBERED,
        Options(settings={"Openings": "1; 3"}),
        NUMBERED + "Stub,2,5,1,\n",
        NUMBERED.replace("2,3", "2,4"),
        NUMBERED + "Shaft,3,Surface,1,\n",
        NUMBERED + "Raise,3,4,1,\n",
    ),
    "Layers": (
        LINES,
        Options(settings={"Layers": "Ramp"}),
        LINES + "Ramp,40,0,0,90,0,0\n",
        LINES.replace("Ramp", "Decline"),
        LINES + "Level 2,40,0,0,90,0,0\n",
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_a_correction_is_kept_until_the_file_objects(name):
    first, asked, harmless, *contrary = CASES[name]
    result = Engineer().corrects(first, asked).drops(harmless)
    assert fates(result) == ([name], [])
    assert result.outcome
    for edited in contrary:
        result = Engineer().corrects(first, asked).drops(edited)
        assert (fates(result), result.run.options) == (([], [name]), Options()), edited


def test_the_settings_sheet_wins_once_it_is_edited_and_the_rest_is_kept(workbook):
    def book(*settings):
        return workbook(Airways=DOOR, Settings=[("Title", "North"), *settings]).read_bytes()

    old = ("Density", "1.1 kg/m3")
    asked = Options(law="haaland", settings={"Density": "0.9 kg/m3"})
    engineer = Engineer().corrects(book(old), asked)
    assert drops(engineer.drops(book(old))) == pytest.approx([100 * 0.9 / 1.2])
    result = engineer.drops(book(("Density", "0.96 kg/m3")))
    assert fates(result) == (["law"], ["Density"])
    assert drops(result) == pytest.approx([80])
    assert fates(engineer.drops(book(old, ("Law", "colebrook")))) == ([], ["law"])


def test_a_sheet_that_is_gone_does_not_take_the_columns_with_it(workbook):
    rows = [("Airway", R, "Draught"), ("A", 0.5, 36000)]
    asked = Options(sheet="May", columns=DRAUGHT.columns, units="us")
    engineer = Engineer().corrects(workbook(May=rows).read_bytes(), asked)
    assert fates(engineer.drops(workbook(June=rows).read_bytes())) == (
        ["units", "Draught"],
        ["sheet"],
    )


def test_a_job_is_kept_while_the_file_is_of_one_kind():
    engineer = Engineer().corrects(LOOP, Options(), "airways")
    assert engineer.drops(LOOP.replace(b"200", b"300")).job.name == "airways"
    result = engineer.drops(LINES)
    assert (result.job.name, fates(result)) == ("centrelines", ([], ["job"]))


def test_two_files_keep_their_order():
    runs, files = Runs(), (Upload("b", LOOP), Upload("a", LOOP))
    runs.result(runs.add(Run(files, "compare", browser="theirs")))
    assert (
        runs.result(runs.add(runs.again(Run(files[::-1], browser="theirs")))).run.uploads == files
    )


def test_a_damaged_file_neither_loses_a_correction_nor_its_grounds():
    engineer = Engineer().corrects(SHEET, DRAUGHT)
    assert engineer.drops(b"PK\x03\x04 half saved").outcome is None
    assert drops(engineer.drops(SHEET)) == pytest.approx([50])
    engineer.drops(b"PK\x03\x04 half saved")
    assert fates(engineer.drops(SHEET.replace("36000", "10"))) == ([], ["Draught"])


def test_a_program_and_another_browser_start_afresh():
    engineer = Engineer().corrects(SHEET, DRAUGHT)
    for browser in ("", "another"):
        assert engineer.drops(SHEET, browser=browser).run.options == Options()


def register(names, flow=52):
    return [("Airway", R, "Vol"), *((name, 0.5, flow) for name in names)]


VOL = [("Vol", Q)]


@pytest.mark.parametrize(
    ("names", "is_same"),
    [("ABCDEFGHIJ", True), ("A", True), ("ABXY", True), ("AXYZ", False), ("WXYZ", False)],
)
def test_another_mine_under_the_same_name_inherits_nothing(workbook, names, is_same):
    asked = Options(columns=VOL, settings={"Density": "1.05 kg/m3", "Title": "North"})
    engineer = Engineer().corrects(workbook(register("ABCD")).read_bytes(), asked)
    result = engineer.drops(workbook(register(names)).read_bytes())
    made = ["Vol", "Density", "Title"]
    assert fates(result) == ((made, []) if is_same else ([], made))
    assert all(one.still_fits for one in result.dropped)


@pytest.mark.parametrize("row", [("Assume", "us"), ("Decimal", "comma")])
@pytest.mark.parametrize("assume", [None, "si"])
def test_a_new_assume_or_decimal_unseats_the_units(workbook, row, assume):
    def book(*settings):
        return workbook(Airways=register("AB"), Settings=[("Title", "N"), *settings]).read_bytes()

    asked = Options(columns=VOL, assume=assume, law="haaland")
    assert not Engineer().corrects(book(row), asked).drops(book(row)).dropped
    result = Engineer().corrects(book(), asked).drops(book(row))
    assert fates(result) == (["law"], ["assume", "Vol"] if assume else ["Vol"])


@pytest.mark.parametrize(
    ("header", "asked", "offer"),
    [
        ("Vol", Options(columns=VOL), f"column Vol={Q}"),
        ("Airflow", Options(assume="si"), "assume si"),
    ],
)
def test_a_doubted_unit_shows_its_medians_and_is_not_advised(monkeypatch, header, asked, offer):
    def sheet(flow):
        return f"Airway,{R},{header}\nA,0.5,{flow}\n"

    def offers(result):
        values = pages.run_page("key", result)
        return [value for one in result.problems for _, value, _ in values["advice"](one)]

    monkeypatch.setattr(pages, "page", lambda _, **values: values)
    assert offer in offers(Engineer().drops(sheet(110)))
    result = Engineer().corrects(sheet(52), asked).drops(sheet(110))
    assert "was 52, and is now 110" in result.dropped[0].why
    assert offer not in offers(result)
