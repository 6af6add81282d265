"""Expected values are Atkinson's R = k L per / A³, and resistances in series and parallel."""

import re

import openpyxl
import pandas as pd
import pytest

import ventres
from tests.sheets import reading
from ventres.inputs.rows import Level
from ventres.jobs import templates
from ventres.jobs.common.options import Options
from ventres.jobs.registry import JOBS

PRESETS = pd.DataFrame(
    {
        "Name": ["Drive", "Steel door", "Stopping"],
        "k factor [kg/m3]": [0.012, None, None],
        "Added resistance [Ns2/m8]": [None, 20, 1000],
    }
)
PER_METRE = 0.012 * 20 / 25**3


def mine(device="steel door"):
    return pd.DataFrame(
        {
            "Airway": ["Intake", "Level", "Door", "Stopping", "Return"],
            "From": ["Surface", "A", "A", "A", "B"],
            "To": ["A", "B", "B", "B", "Surface"],
            "Width [m]": 5,
            "Height [m]": 5,
            "Length [m]": [900, 1500, 40, 40, 900],
            "Lining": "drive",
            "Device": [None, None, device, "Stopping", None],
            "Density [kg/m3]": 1.2,
        }
    )


def run(kind, **sheets):
    return JOBS[kind].run(JOBS[kind].read([sheets], Options()))


def column(outcome, header):
    return list(outcome.tables[0].only(header).columns[0].values)


def said(outcome):
    return " ".join(problem.message for problem in outcome.found)


def test_devices_add_to_the_wall_and_to_an_added_resistance():
    table = mine("2 x steel door; stopping").assign(**{"Added resistance [Ns2/m8]": 3})
    outcome = run("airways", Airways=table, Presets=PRESETS)
    assert column(outcome, "Resistance")[2] == pytest.approx(1043 + 40 * PER_METRE, rel=1e-10)
    assert column(outcome, "Lining")[2] == "drive"
    assert column(outcome, "Device")[3] == "Stopping"


def test_each_door_and_stopping_is_added_to_its_drive():
    table = mine().assign(**{"Fan pressure [Pa]": [None] * 4 + [800]})
    paths = (1500 * PER_METRE, 20 + 40 * PER_METRE, 1000 + 40 * PER_METRE)
    whole = 1800 * PER_METRE + sum(r**-0.5 for r in paths) ** -2
    outcome = run("network", Airways=table, Presets=PRESETS)
    assert column(outcome, "Airflow")[0] == pytest.approx((800 / whole) ** 0.5, rel=1e-6)


def test_an_unknown_device_is_an_error_with_the_nearest_name():
    outcome = run("airways", Airways=mine("steel dor"), Presets=PRESETS)
    assert "1 failed" in outcome.headline
    assert "Steel door" in said(outcome)


def test_a_device_column_and_presets_sheet_of_the_users_own_get_checks():
    own = pd.DataFrame({"Colour": ["red"], "Size": [3]})
    outcome = run("airways", Airways=mine().assign(Lining="raise-bored"), Presets=own)
    assert outcome.headline == "5 airways computed."
    assert {"device-not-in-presets", "ignored-sheet"} <= {p.code for p in outcome.problems}


def test_a_survey_compares_with_the_sites_lining_and_is_net_of_its_device():
    drop = (20 + 40 * PER_METRE) * 25
    legs = mine()[2:3].assign(**{"Airflow [m3/s]": 5, "Pressure drop [Pa]": drop})
    outcome = run("survey", Legs=legs, Presets=PRESETS)
    assert column(outcome, "Tabulated k factor") == pytest.approx([0.012])
    assert column(outcome, "k factor") == pytest.approx([0.012], rel=1e-3)


def test_the_us_calculator_adds_a_resistance(libreoffice, tmp_path):
    templates.write("calculator", path := tmp_path / "us.xlsx", "us")

    def cell(book, name):
        return book.active[book.defined_names[name].value.split("!")[1].replace("$", "")]

    book = openpyxl.load_workbook(path)
    cell(book, "Added_resistance").value = 10
    book.save(path)
    book = openpyxl.load_workbook(libreoffice("xlsx", path)[0], data_only=True)
    # McPherson's shaft loses 55.348 Pa, and 10 P.U., of 0.001 in.wg per kcfm², take R Q² more.
    expected = 55.348 / 249.089 + 10e-9 * (150 * 60 / 0.3048**3) ** 2
    assert cell(book, "Pressure_drop").value == pytest.approx(expected, rel=2e-3)


def test_a_calibration_fills_presets_and_its_model_counts_a_device_once(tmp_path):
    table = mine().assign(
        **{
            "Fan pressure [Pa]": [None] * 4 + [800],
            "Measured airflow [m3/s]": [None, 134, 3, None, None],
            "Measured pressure drop [Pa]": [None, 380, None, None, None],
        }
    )
    ventres.calibrate({"Airways": table, "Presets": PRESETS}).save(path := tmp_path / "fit.xlsx")
    sheets = pd.read_excel(path, sheet_name=None, engine="openpyxl")
    fitted, learnt = sheets["Airways"], sheets["Presets"]
    again = JOBS["network"].run(JOBS["network"].read([path], Options()))
    flows = fitted.filter(regex=r"^Airflow \[").iloc[:, 0]
    assert column(again, "Airflow") == pytest.approx(list(flows), rel=1e-4)
    door = learnt.set_index("Name").filter(like="Added").loc["Steel door"].item()
    assert door == pytest.approx(380 / 3**2, rel=0.15)
    assert run("airways", Airways=mine(), Presets=learnt).headline == "5 airways computed."


ADDED, K, R = "Added resistance [Ns2/m8]", "k factor [kg/m3]", "Resistance [Ns2/m8]"
FAN = {"Fan pressure [Pa]": [None] * 4 + [800]}


def checks(report):
    return [problem.message for problem in report.problems if problem.level is Level.DOUBT]


def lines(table):
    return [list(table), *table.astype(object).where(table.notna(), None).to_numpy().tolist()]


@pytest.mark.parametrize("header", [R, "R (Ns2/m8)", "Door resistance [Ns2/m8]"])
def test_a_devices_resistance_goes_by_its_plain_name(header):
    outcome = run("airways", Airways=mine(), Presets=PRESETS.rename(columns={ADDED: header}))
    assert column(outcome, "Resistance")[2] == pytest.approx(20 + 40 * PER_METRE)


@pytest.mark.parametrize("header", ["Resistance", "R", "Value", "Actual resistance [Ns2/m8]"])
@pytest.mark.parametrize("first", [0, 1])
def test_no_network_is_solved_without_the_doors_that_presets_names(header, first):
    presets = PRESETS[first:].dropna(axis=1, how="all").rename(columns={ADDED: header})
    with pytest.raises(ventres.VentresError, match="on Presets"):
        ventres.solve_network(
            {"Airways": mine().assign(Lining="shotcrete", **FAN), "Presets": presets}
        )


@pytest.mark.parametrize("header", ["Site k", "Site k [kg/m3]"])
def test_an_unread_k_is_not_replaced_by_the_built_in_one(airways, workbook, header):
    presets = PRESETS.rename(columns={K: header}).replace("Drive", "Shotcrete")
    path = workbook(Airways=lines(mine().assign(Lining="shotcrete")), Presets=lines(presets))
    first = airways(path)
    assert not first.rows
    assert "faulty-preset" in first.codes
    option = re.search(r'as k factor.*--column "(.*?)"', first.err)[1]
    assert airways(path, "--column", option).column(R)[0] == pytest.approx(900 * PER_METRE)


@pytest.mark.parametrize(
    ("device", "added"),
    [
        ("none", 0), ("None", 0), ("nil", 0), ("n/a", 0), ("stopping; none", 1000),
        ("Steel door x2", 40), ("steel door × 2", 40), ("Steel door (x2)", 40),
        ("2xSteel door", 40), ("2 steel doors + stopping x 3", 3040),
    ],
)  # fmt: skip
def test_devices_as_people_list_them(device, added):
    outcome = run("airways", Airways=mine(device), Presets=PRESETS)
    assert column(outcome, "Resistance")[2] == pytest.approx(added + 40 * PER_METRE)


def test_a_number_in_a_devices_name_is_no_count():
    presets = pd.concat([PRESETS, pd.DataFrame({"Name": ["Steel door x2"], ADDED: [7]})])
    outcome = run("airways", Airways=mine("steel door x2"), Presets=presets)
    assert column(outcome, "Resistance")[2] == pytest.approx(7 + 40 * PER_METRE)
    assert "1 failed" in run("airways", Airways=mine("steel door 2"), Presets=PRESETS).headline


@pytest.mark.parametrize(
    ("ours", "header"), [("Device", "Vent control"), ("Device", "Type"), ("Lining", "Support")]
)
def test_presets_named_in_a_column_of_the_users_own(airways, workbook, ours, header):
    path = workbook(Airways=lines(mine().rename(columns={ours: header})), Presets=lines(PRESETS))
    [check] = [text for text in reading.checks(airways(path)) if f'"{header}"' in text]
    assert check.startswith("Check")
    assert f'--column "{header}={ours}"' in check
    followed = airways(path, "--column", f"{header}={ours}")
    assert followed.column(R)[2] == pytest.approx(20 + 40 * PER_METRE)
    assert f'"{header}"' not in airways(path, "--column", f"{header}=ignore").err


def twin_doors(device="steel door"):
    return {
        "Airways": mine(device).assign(**FAN, **{"Parallel airways": [None, None, 2, None, None]}),
        "Presets": PRESETS,
    }


def test_each_parallel_airway_has_the_device_and_the_run_says_so():
    report = ventres.solve_network(twin_doors())
    assert report.table[R][2] == pytest.approx((20 + 40 * PER_METRE) / 4)
    assert sum("each of the parallel airways" in p.message for p in report.problems) == 1
    assert not checks(report)


@pytest.mark.parametrize(("length", "doors"), [(40, 1), (None, 1), (40, 2)])
def test_calibrated_parallel_doors_need_no_check_and_fill_presets(tmp_path, length, doors):
    sheets = twin_doors(f"{doors} x steel door")
    table = sheets["Airways"]
    if length is None:
        table.loc[2, ["Width [m]", "Height [m]", "Length [m]", "Lining"]] = None
    table["Measured airflow [m3/s]"] = [None, 118, 7, None, None]
    table["Measured pressure drop [Pa]"] = [None, 360, None, None, None]
    fitted = ventres.calibrate(sheets)
    fitted.save(path := tmp_path / "fit.xlsx")
    again = ventres.solve_network(path)
    assert not checks(again)
    assert not [p for p in again.problems if p.code.startswith("ignored-")]
    flows = fitted.table["Airflow [m3/s]"].tolist()
    assert again.table["Airflow [m3/s]"].tolist() == pytest.approx(flows, rel=1e-4)
    door = fitted["Presets"].set_index("Name")[ADDED]["Steel door"]
    assert door == pytest.approx(360 / 3.5**2 / doors, rel=0.15)


def test_a_saved_network_keeps_its_presets_and_their_names(tmp_path):
    network = ventres.read_network(twin_doors())
    changed = network.with_changed("Stopping", added_resistance="500 Ns2/m8")
    changed.with_changed("Level", k="0.006 kg/m3").save(path := tmp_path / "saved.xlsx")
    saved = pd.read_excel(path, sheet_name=None, engine="openpyxl")
    assert saved["Presets"]["Name"].tolist() == PRESETS["Name"].tolist()
    assert saved["Airways"]["Device"].fillna("").tolist() == ["", "", "steel door", "", ""]
    assert saved["Airways"]["Lining"].isna().tolist() == [False, True, False, False, False]
    report = ventres.solve_network(path)
    metres = [900, 750, 40 / 4, 40, 900]
    expected = [m * PER_METRE + door for m, door in zip(metres, [0, 0, 5, 500, 0], strict=True)]
    assert report.table[R].tolist() == pytest.approx(expected)
    assert not checks(report)


@pytest.mark.parametrize("kind", ["airways", "survey", "network"])
def test_templates_offer_the_columns_and_a_presets_sheet(tmp_path, kind):
    templates.write(kind, path := tmp_path / "blank.xlsx")
    book = openpyxl.load_workbook(path)

    def headers(sheet):
        return {re.split(r" \[|\n", cell.value)[0] for cell in sheet[1] if cell.value}

    assert headers(book["Presets"]) == {"Name", "k factor", "Roughness", "Added resistance"}
    assert headers(book.worksheets[0]) >= {
        "Device", "Regulator opening", "Parallel airways", "Obstructed area", "Bunton length",
        "Bunton spacing", "Conveyances", "Frontal area", "Obstruction spacing", "Drag coefficient",
    }  # fmt: skip


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("count", [None, 1, 4])
def test_a_preset_door_follows_a_change_of_parallel_airways(count, tmp_path):
    parallel = {
        "Parallel airways": [None, None, 2, None, None],
        "Fan pressure [Pa]": [None] * 4 + [800],
    }
    model = ventres.read_network({"Airways": mine().assign(**parallel), "Presets": PRESETS})
    model.with_changed("Door", parallel_airways=count).save(tmp_path / "saved.xlsx")
    for changed, n in (
        (model, 2),
        (model.with_changed("Door", parallel_airways=count), count or 1),
        (ventres.read_network(tmp_path / "saved.xlsx"), count or 1),
    ):
        resistance = changed.solve().airways["Resistance [Ns2/m8]"][2]
        assert resistance == pytest.approx((20 + 40 * PER_METRE) / n**2)
