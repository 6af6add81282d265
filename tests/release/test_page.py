"""The page's addresses and form fields still work, for a program that posts to them.

Results are read from the workbooks that the page gives, so its words and layout are free to change.
Expected values follow from p = R Q², or are what the public functions give for the same input.
"""

import io
import math
import re
import unicodedata
from pathlib import Path

import openpyxl
import pytest

from tests.release import page, probes
from tests.release.test_promises import each

HEADERS = "Airway,From,To,Resistance [Ns2/m8],Fan pressure [Pa]\n"
LOOP = HEADERS + "In,Surface,A,1,\nOut,A,Surface,1,200\n"  # 10 m³/s
TIGHTER = HEADERS + "In,Surface,A,7,\nOut,A,Surface,1,200\n"  # 5 m³/s
SURVEY = "Leg,From,To,Airflow [m3/s],Pressure drop [Pa]\nIn,Surface,A,9,110\n"
DOOR = "Airway,Resistance [Ns2/m8],X\nDoor,25,2\n"
AIRFLOW, DROP = "Airflow [m3/s]", "Pressure drop [Pa]"


class Visitor:
    """Posts forms, and remembers the address of the latest run."""

    def __init__(self):
        self.stops = []
        self.client = page.application(lambda: self.stops.append(True)).test_client()
        self.run = ""

    def get(self, address, **query):
        answer = self.client.get(address, query_string=query)
        assert answer.status_code == 200, address
        return answer

    def post(self, address, **form):
        answer = self.client.post(address, data=form)
        assert answer.status_code == 303, address
        self.run = answer.location.partition("#")[0]
        return self

    def open(self, *texts):
        return self.post("/open", file=list(map(upload, texts)))

    def send(self, action, **form):
        return self.post(f"{self.run}/{action}", **form)

    def sheets(self, what="workbook"):
        """A downloaded workbook's columns, with m³ in their headers spelt m3."""
        sheets = probes.sheets_of(io.BytesIO(self.get(f"{self.run}/download/{what}").data))
        return {
            name: {unicodedata.normalize("NFKC", str(top)): cells for top, cells in sheet.items()}
            for name, sheet in sheets.items()
        }

    def column(self, header, sheet="Airways"):
        return self.sheets()[sheet][header]

    def settings(self):
        sheet = self.sheets("settings")["Settings"]
        return dict(zip(sheet["Setting"], sheet["Value"], strict=True))


def upload(content):
    if isinstance(content, openpyxl.Workbook):
        content.save(file := io.BytesIO())
        return io.BytesIO(file.getvalue()), "mine.xlsx"
    return io.BytesIO(content.encode() if isinstance(content, str) else content), "mine.csv"


def book_of(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return book


@pytest.fixture
def visitor():
    return Visitor()


@each("page")
def test_addresses_and_their_methods(release, key):
    assert key in probes.routes(page.application())


def test_a_run_is_shown_and_can_be_downloaded(visitor):
    assert "<form" in visitor.get("/").text
    assert "mine.csv" in visitor.get(visitor.open(LOOP).run).text
    assert visitor.column(AIRFLOW) == pytest.approx([10, 10])
    assert visitor.get(f"{visitor.run}/download/input").text == LOOP
    assert "mine.csv" in visitor.get(f"{visitor.run}/download/report").text


def test_quitting(visitor):
    assert visitor.client.post("/quit").status_code == 200
    assert visitor.stops


@pytest.mark.parametrize(
    ("name", "sheet"),
    [
        ("mine", "Junctions"),
        ("airways", "Airways"),
        ("survey", "Legs"),
        ("calibrate", "Readings"),
        ("compare", "Changes"),
        ("ducts", "Ducts"),
    ],
)
def test_examples(visitor, name, sheet):
    assert sheet in visitor.post(f"/example/{name}").sheets()


@pytest.mark.parametrize("kind", ["airways", "survey", "network", "ducts", "calculator"])
def test_templates(visitor, kind):
    def words(**query):
        book = openpyxl.load_workbook(io.BytesIO(visitor.get(f"/template/{kind}", **query).data))
        return str([row for sheet in book for row in sheet.iter_rows(max_row=30, values_only=True)])

    assert words().count("ft") < words(units="us").count("ft")


@pytest.mark.parametrize(
    ("job", "texts", "sheet", "header"),
    [
        ("airways", [LOOP], "Airways", "Resistance [Ns2/m8]"),
        ("network", [LOOP], "Junctions", "Pressure [Pa]"),
        ("survey", [SURVEY], "Legs", "Method"),
        ("calibrate", [LOOP, SURVEY], "Readings", "Measured"),
        ("compare", [LOOP, TIGHTER], "Changes", "Reversed"),
        (
            "ducts",
            [
                "Diameter [m],Length [m],k [kg/m3],Leakage [mm2/m2],Face airflow [m3/s]\n"
                "1,90,0.003,5,8"
            ],
            "Ducts",
            "Fan airflow [m3/s]",
        ),
    ],
)
def test_choosing_the_job(visitor, job, texts, sheet, header):
    assert header in visitor.open(*texts).send("correct", job=job).sheets()[sheet]


def test_the_chosen_job_wins_over_the_guess(visitor):
    assert "Junctions" not in visitor.open(LOOP).send("correct", job="airways").sheets()


def test_a_second_file_and_swapping_the_two(visitor):
    visitor.open(LOOP).send("second", file=upload(TIGHTER))
    assert visitor.column("After [m3/s]", "Changes") == pytest.approx([5, 5])
    visitor.send("correct", swap="")
    assert visitor.column("After [m3/s]", "Changes") == pytest.approx([10, 10])


def test_solving_results_as_a_model(visitor):
    legs = (
        "Leg,From,To,Airflow [m3/s],Pressure drop [Pa],Fan pressure [Pa]\n"
        "In,Surface,A,10,100,\nOut,A,Surface,10,100,200\n"
    )
    sheets = visitor.open(legs).send("correct", job="survey").send("model").sheets()
    assert "Legs" not in sheets
    assert sheets["Airways"][AIRFLOW] == pytest.approx([10, 10])


@pytest.mark.parametrize(
    "form",
    [
        {"advice": "column X=Airflow [m3/s]"},
        {"header": "X", "meaning": "Airflow", "unit": "m3/s", "was": "|"},
    ],
)
def test_saying_what_a_column_holds_and_forgetting_it(visitor, form):
    assert visitor.open(DOOR).send("correct", **form).column(DROP) == pytest.approx([100])
    assert visitor.settings() == {"Column": "X=Airflow [m3/s]"}
    assert visitor.send("correct", forget="").settings() == {}


@pytest.mark.parametrize(
    ("form", "settings"),
    [
        ({"advice": "column X=ignore"}, {"Column": "X=ignore"}),
        ({"header": "X", "meaning": "", "unit": "", "was": "Length|m"}, {"Column": "X=ignore"}),
        ({"header": "X", "meaning": "Length", "unit": "m", "was": "Length|m"}, {}),
        ({"law": "haaland"}, {"Law": "haaland"}),
    ],
)
def test_corrections_that_are_kept_as_settings(visitor, form, settings):
    assert visitor.open(DOOR).send("correct", **form).settings() == settings


@pytest.mark.parametrize("as_advice", [False, True])
@pytest.mark.parametrize(
    ("field", "value", "content", "drop"),
    [
        ("assume", "si", "Airway,Resistance [Ns2/m8],Airflow\nDoor,25,2\n", 100),
        ("decimal", "comma", 'Airway,R [Ns2/m8],Q [m3/s]\nDoor,25,"1,200"\n', 36),
        ("encoding", "cp500", "Airway,R [Ns2/m8],Q [m3/s]\nDoor,25,2\n".encode("cp500"), 100),
        (
            "sheet",
            "Doors",
            book_of(
                Airways=[("Airway", "R [Ns2/m8]", "Q [m3/s]"), ("Drift", 1, 2)],
                Doors=[("Airway", "R [Ns2/m8]", "Q [m3/s]"), ("Door", 25, 2)],
            ),
            100,
        ),
    ],
    ids=["assume", "decimal", "encoding", "sheet"],
)
def test_options_for_reading(visitor, field, value, content, drop, as_advice):
    form = {"advice": f"{field} {value}"} if as_advice else {field: value}
    assert visitor.open(content).send("correct", **form).column(DROP) == pytest.approx([drop])


def test_the_units_of_the_results(visitor):
    found = visitor.open(LOOP).send("correct", units="us").column("Airflow [kcfm]")
    assert found == pytest.approx([10 * 60 / 0.3048**3 / 1000] * 2)


@pytest.mark.parametrize(
    "form", [{"advice": "set Density=0.9 kg/m3"}, {"setting": "Density", "value": "0.9 kg/m3"}]
)
def test_settings(visitor, form):
    visitor.open(DOOR.replace("X", AIRFLOW)).send("correct", **form)
    assert visitor.column(DROP) == pytest.approx([100 * 0.9 / 1.2])


RAMP_AND_RAISE = (
    "Layer,X1 [m],Y1 [m],Z1 [m],X2 [m],Y2 [m],Z2 [m]\n"
    "Ramp,0,0,0,400,0,-300\nRaise,400,0,-299.2,400,0,0\n"
)


def test_choosing_layers_and_the_joining_distance(visitor):
    form = {"layers": "chosen", "setting": "Join", "value": "1 m"}
    visitor.open(RAMP_AND_RAISE).send("correct", layer=["Ramp"], **form)
    assert visitor.column("Length [m]") == pytest.approx([500])
    visitor.send("correct", layer=["Ramp", "Raise"], **form)
    assert len(visitor.sheets()["Junctions"]["Opening"]) == 3


@pytest.mark.parametrize(
    "fan",
    [
        {"fan0_pressure": 400},
        {"fan0_airflow0": 0, "fan0_pressure0": 400.02, "fan0_airflow1": 100}
        | {"fan0_pressure1": 400, "fan0_airflow2": 200, "fan0_pressure2": 399.97},
    ],
    ids=["pressure", "curve"],
)
def test_completing_a_model_of_centrelines(visitor, fan):
    sheets = visitor.open(RAMP_AND_RAISE.replace("299.2", "300")).sheets()
    airways, types = sheets["Airways"], sheets["Airway types"]["Name"]
    ramp, shaft = (f"type{types.index(name)}_" for name in ("Ramp", "Raise"))
    portal, collar = sorted({*airways["From"]} ^ {*airways["To"]})
    form = {
        f"{ramp}shape": "rectangle", f"{ramp}width": 5, f"{ramp}height": 4, f"{ramp}k": 0.012,
        f"{shaft}diameter": 4, f"{shaft}lining": "shotcrete",
        f"opening_{portal}": portal, "openings": collar,
        "fan0_airway": airways["Airway"][airways["Airway type"].index("Raise")], "fan0_way": "out",
    }  # fmt: skip
    resistance = 0.012 * 500 * 18 / 20**3 + 0.0055 * 300 / (4 * math.pi) ** 2
    found = visitor.send("complete", **form, **fan).column(AIRFLOW)
    assert list(map(abs, found)) == pytest.approx([math.sqrt(400 / resistance)] * 2, rel=1e-3)


def changed_airflow(visitor):
    """The airflow of the first airway, in the changed model that the page gives."""
    Path("changed.xlsx").write_bytes(visitor.get(f"{visitor.run}/download/model").data)
    return probes.report("network", "changed.xlsx").table[AIRFLOW][0]


@pytest.mark.usefixtures("ventres")  # For its empty folder.
class TestChanges:
    """The fan gives 300 - Q² Pa at 1,000 rpm, and the two airways take 2 Q² Pa."""

    WITH_A_CURVE = book_of(
        Airways=[
            ("Airway", "From", "To", "Resistance [Ns2/m8]", "Fan"),
            ("In", "Surface", "A", 1),
            ("Out", "A", "Surface", 1, "Main"),
        ],
        Fans=[("Fan", "a0 [Pa]", "a2 [Ns2/m8]", "Speed [rpm]"), ("Main", 300, -1, 1000)],
    )

    @pytest.mark.parametrize(
        ("content", "row", "what", "value", "airflow"),
        [
            (LOOP, 0, "resistance", "7", 5),
            (LOOP, 0, "door", "6 Ns2/m8", 5),
            (LOOP, 0, "fixed", "4", 4),
            (LOOP, 1, "pressure", "50", 5),
            (WITH_A_CURVE, 1, "share", "50", 5),
            (WITH_A_CURVE, 1, "speed", "800", 8),
        ],
        ids=["resistance", "door", "fixed", "pressure", "share", "speed"],
    )
    def test_changing_a_figure(self, visitor, content, row, what, value, airflow):
        visitor.open(content).send("change", row=row, what=what, value=value)
        assert changed_airflow(visitor) == pytest.approx(airflow)

    DRIFT = (
        "Airway,From,To,Width [m],Height [m],Length [m],k [kg/m3],Fan pressure [Pa]\n"
        "In,Surface,A,4,3,500,0.01,\nOut,A,Surface,,,,,200\n"
    )
    # Each form, with the k L per / A³ that it gives.
    SIZES = (
        ({"width": 5, "height": 4, "length": 800, "k": 0.02}, 0.02 * 800 * 18 / 20**3),
        ({"area": 20, "perimeter": 19, "length": 500, "lining": "shotcrete"}, 2.75 * 19 / 20**3),
        (
            {"shape": "ellipse", "width": 4, "height": 4, "length": 500, "k": 0.01},
            5 / (4 * math.pi) ** 2,
        ),
        (  # Fully rough: f = 1 / (4 log (3.7 d / e))², and k = 0.6 f
            {"diameter": 4, "length": 500, "roughness": 148},
            0.6 / 64 * 500 / (4 * math.pi) ** 2,
        ),
    )

    @pytest.mark.parametrize(("form", "resistance"), SIZES)
    def test_a_new_size_or_lining(self, visitor, form, resistance):
        visitor.open(self.DRIFT).send("change", row=0, what="geometry", **form)
        assert changed_airflow(visitor) == pytest.approx(math.sqrt(200 / resistance), rel=1e-3)

    def test_a_new_size_in_us_units(self, visitor):
        """A US k factor of 1 is 1.855e-4 kg/m³."""
        visitor.open(self.DRIFT).send("correct", units="us")
        visitor.send("change", row=0, what="geometry", width=10, height=10, k=100)
        resistance = 0.01855 * 500 * 4 / 3.048**5
        expected = math.sqrt(200 / resistance) * 60 / 0.3048**3 / 1000
        assert visitor.column("After [kcfm]", "Changes")[0] == pytest.approx(expected, rel=1e-3)

    @pytest.mark.parametrize(("form", "resistance"), [*SIZES, ({"resistance": 2}, 2)])
    def test_a_new_airway(self, visitor, form, resistance):
        place = {"name": "New", "start": "Surface", "end": "A", "elevation_change": 0}
        visitor.open(self.DRIFT).send("change", do="add", **place, **form)
        changes = visitor.sheets()["Changes"]
        airflow = changes["After [m3/s]"][changes["Airway"].index("New")]
        assert airflow == pytest.approx(math.sqrt(200 / resistance), rel=1e-3)
        assert visitor.sheets("model")["Airways"]["Elevation change [m]"][2] == 0

    def test_adding_a_regulator(self, visitor):
        visitor.open(LOOP).send("change", row=0, what="opening", value="0.5")
        model = visitor.sheets("model")["Airways"]
        assert model["Regulator opening [m2]"] == [0.5, None]

    def test_closing_opening_and_undoing(self, visitor):
        """After a change, `row` counts in the table of changes, which has the largest first."""
        both = math.sqrt(200 / 1.25) / 2
        visitor.open(LOOP + "Beside,Surface,A,1,\n").send("change", row=2, do="close")
        assert changed_airflow(visitor) == pytest.approx(10)
        assert changed_airflow(visitor.send("change", row=0, do="open")) == pytest.approx(both)
        assert changed_airflow(visitor.send("change", do="undo")) == pytest.approx(10)
        visitor.send("change", row=2, what="fixed", value="4").send("change", do="undo all")
        assert visitor.column(AIRFLOW)[0] == pytest.approx(both)


# Each field of the form for one airway, with its column and a value that affects the result.
RUN = {"length": ("Length [m]", 900), "airflow": (AIRFLOW, 70)}
ROUND = RUN | {"diameter": ("Diameter [m]", 4)}
K = {"k": ("k factor [kg/m3]", 0.011)}
FORMS = [
    ROUND | K | {
        "shock_factor": ("Shock factor", 1.5),
        "equivalent_length": ("Equivalent length [m]", 40),
        "fittings": ("Fittings", "entry"),
        "added_resistance": ("Added resistance [Ns2/m8]", 0.03),
        "density": ("Density [kg/m3]", 1.05),
        "parallel_airways": ("Parallel airways", 2),
        "obstructed_area": ("Obstructed area [m2]", 1.5),
        "regulator_opening": ("Regulator opening [m2]", 6),
        "frontal_area": ("Frontal area [m2]", 0.8),
        "obstruction_spacing": ("Obstruction spacing [m]", 12),
        "drag_coefficient": ("Drag coefficient", 1.4),
    },
    ROUND | {
        "roughness": ("Roughness [mm]", 30),
        "elevation_change": ("Elevation change [m]", -900),
        "dry_bulb": ("Dry bulb [degC]", 31),
        "wet_bulb": ("Wet bulb [degC]", 28),
        "start_pressure": ("Start pressure [kPa]", 91),
        "bunton_length": ("Bunton length [m]", 9),
        "bunton_spacing": ("Bunton spacing [m]", 1.9),
        "conveyances": ("Conveyances", "two skips"),
    },
    RUN | {
        "shape": ("Shape", "ellipse"),
        "width": ("Width [m]", 5),
        "height": ("Height [m]", 4),
        "lining": ("Lining", "shotcrete"),
    },
    K | {
        "length": ("Length [m]", 900),
        "area": ("Area [m2]", 14),
        "perimeter": ("Perimeter [m]", 17),
        "velocity": ("Velocity [m/s]", 4.3),
    },
    {"resistance": ("Resistance [Ns2/m8]", 0.37), "airflow": (AIRFLOW, 33)},
]  # fmt: skip


def shows(answer, expected):
    """Whether the page has this figure, to four digits."""
    text = re.sub(r"(?s)<(style|script).*?</\1>|<[^>]*>", " ", answer.text)
    figures = (float(n.replace(",", "")) for n in re.findall(r"\d[\d,]*\.?\d*", text))
    return any(math.isclose(figure, expected, rel_tol=5e-4) for figure in figures)


@pytest.mark.parametrize("form", FORMS, ids=range(len(FORMS)))
def test_the_form_for_one_airway(visitor, form, quiet):
    columns = {header: [value] for header, value in form.values()}
    [expected] = probes.report("airways", {"Airways": columns}).table[DROP]
    answer = visitor.get("/airway", **{field: value for field, (_, value) in form.items()})
    assert shows(answer, expected)


def test_the_form_for_one_airway_in_us_units(visitor):
    """A practical unit is a thousandth of an inch of water at 1 kcfm."""
    assert shows(
        visitor.get("/airway", units="us", resistance=0.37, airflow=77), 0.37 * 77**2 / 1000
    )
