"""Write the templates and the example workbooks: python -m tools.workbooks

The example mine is made up, apart from its first shaft, which is McPherson's. Its survey is the
solution of its network, rounded as instruments would show it, with one mistake planted.
"""

import math
import random
import shutil
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

import openpyxl

import ventres
from tools import spiral
from ventres.jobs import templates
from ventres.reports.template_writer import Form, write_template

ROOT = Path(__file__).parent.parent
MADE_UP = "The figures in this workbook are made up."

# fmt: off
MINE = [
    {"name": "Main shaft", "start": "Surface", "end": "A", "diameter": 5, "depth": 400,
     "roughness": 5},
    {"name": "Main haulage", "start": "A", "end": "B", "shape": "arch", "width": 5, "height": 4.5,
     "length": 800, "roughness": 150},
    {"name": "North drift", "start": "B", "end": "C", "width": 4.5, "height": 4, "length": 620,
     "k": 0.012, "fittings": "sharp bend"},
    {"name": "South drift", "start": "B", "end": "D", "width": 4, "height": 3.5, "length": 540,
     "lining": "unlined, typical"},
    {"name": "Crosscut 1-2", "start": "C", "end": "D", "width": 3, "height": 3, "length": 260,
     "lining": "unlined, rough"},
    {"name": "North stope", "start": "C", "end": "E", "area": 11.5, "perimeter": 14.2,
     "length": 380, "k": 0.016, "shock_factor": 1.5},
    {"name": "South stope", "start": "D", "end": "E", "width": 4.5, "height": 3.6, "length": 300,
     "k": 0.014, "shock_factor": 1.2},
    {"name": "Workshop", "start": "A", "end": "F", "width": 4, "height": 3.5, "length": 150,
     "lining": "shotcrete"},
    {"name": "Return airway", "start": "E", "end": "F", "shape": "arch", "width": 5, "height": 5,
     "length": 900, "lining": "arched drift, bolts and mesh"},
    {"name": "Exhaust raise", "start": "F", "end": "Surface", "diameter": 4, "length": 400,
     "elevation_change": 400, "lining": "raise-bored", "fittings": "entry"},
]
FLOWS = (150, 132, 70, 62, 14, 56, 76, 18, 132, 150)
FAN = ((100, 2300), (125, 2250), (150, 2000), (175, 1550), (200, 900))
US_MINE = [
    {"name": "No. 1 shaft", "diameter": 18, "depth": 1200, "k": 20, "airflow": 320,
     "dry_bulb": 55, "wet_bulb": 48, "start_pressure": 28.1},
    {"name": "Main entry", "width": 20, "height": 9, "length": 2600, "k": 49, "airflow": 160,
     "shock_factor": 0.5, "density": 0.075},
    {"name": "Belt entry", "width": 18, "height": 8, "length": 2600, "k": 57, "airflow": 40,
     "density": 0.075},
    {"name": "Slope", "shape": "arch", "width": 16, "height": 14, "length": 3400,
     "elevation_change": 900, "roughness": 3, "airflow": 180, "dry_bulb": 62, "density": 0.074},
    {"name": "Overcast", "resistance": 0.012, "airflow": 60, "density": 0.075},
]
# A field sheet: leg, from, to, width, height, length, lining.
FIELD = [
    ("Decline", "Portal", "L1", 5.5, 5.5, 900, "average blasted"),
    ("Ramp 1-2", "L1", "L2", 5.5, 5.5, 450, "average blasted"),
    ("Ramp 2-3", "L2", "L3", 5.5, 5.5, 450, "average blasted"),
    ("Level 1 door", "L1", "R1", 4.5, 4.5, 300, "average blasted"),
    ("Level 2", "L2", "R2", 4, 4, 650, "average blasted"),
    ("Level 3 east", "L3", "E3", 4.5, 4.5, 350, "average blasted"),
    ("Level 3 stopes", "E3", "R3", 4, 4, 300, "average blasted"),
    ("Raise 3-2", "R3", "R2", 3, 3, 60, "unlined, typical"),
    ("Raise 2-1", "R2", "R1", 3.5, 3.5, 60, "unlined, typical"),
    ("Exhaust shaft", "R1", "Collar", 4, 4, 130, "unlined, typical"),
]
DUCTS = [
    {"name": "East heading", "diameter": 1.2, "length": 800, "lining": "collapsible fabric duct",
     "fittings": "2 x gentle bend", "leakage": 20, "system": "forcing", "airflow": 15,
     "fan": "Aux 75"},
    {"name": "Decline", "diameter": 1.2, "length": 1900, "lining": "collapsible fabric duct",
     "leakage": 20, "system": "forcing", "airflow": 15, "fan": "Aux 75", "fans_in_series": 2},
    {"name": "Dust line", "diameter": 0.8, "length": 250, "lining": "spiral steel duct",
     "leakage": 5, "system": "exhausting", "airflow": 8},
    {"name": "West heading", "diameter": 1.0, "length": 600, "system": "forcing", "airflow": 9.2,
     "fan_airflow": 11.5, "static_pressure": 1650},
    {"name": "North heading", "diameter": 1.2, "length": 1400, "lining": "collapsible fabric duct",
     "leakage": 20, "system": "forcing", "airflow": 15, "fan": "Aux 75", "fans_in_series": 2,
     "fan_spacing": 400},
]
AUXILIARY_FAN = ((12, 2900, 60), (16, 3200, 72), (20, 2900, 78), (24, 2100, 74), (28, 900, 52))
# fmt: on
TRUE_K, TRUE_DOOR = {"average blasted": 0.017, "unlined, typical": 0.012}, 12


def _filled(kind, system, path, advice, **tables):
    """A template with these rows, and only the tables and columns that they use."""
    blank = templates.blank(kind, system)
    forms = []
    for form in blank.forms:
        if not (rows := tables.get(form.name)):
            continue
        used = {key for row in rows for key in row}
        groups = [[field for field in group if field.key in used] for group in form.groups]
        forms.append(Form(form.name, [group for group in groups if group], rows))
    title = f"{blank.title}: a made-up example"
    write_template(
        path, replace(blank, title=title, advice=(advice, *blank.advice), forms=forms), system
    )


def _airways():
    air = [
        {"dry_bulb": 20, "density": 1.2, "start_pressure": 100},
        *({"dry_bulb": t, "wet_bulb": t - 4, "start_pressure": 104.3} for t in range(21, 30)),
    ]
    return [row | {"airflow": q} | state for row, q, state in zip(MINE, FLOWS, air, strict=True)]


def _network(path, door=None):
    densities = (1.2, *[1.23] * 8, 1.16)
    rows = [row | {"density": density} for row, density in zip(MINE, densities, strict=True)]
    rows[0]["dry_bulb"] = rows[1]["dry_bulb"] = 20
    rows[7]["fixed_airflow"], rows[9]["fan"] = 18, "Main fan"
    rows[2] |= {"added_resistance": door} if door else {}
    fans = [{"fan": "Main fan", "airflow": q, "pressure": p} for q, p in FAN]
    _filled("network", "si", path, MADE_UP, Airways=rows, Fans=fans)


def _levels(path):
    """Four levels on a dipping orebody, fed by a shaft and a decline, under one exhaust fan."""
    places = {"Shaft collar": (0, 0, 0), "Portal": (1150, -60, 0), "Bend": (620, -40, -75)}
    places |= {"Raise collar": (1180, 150, 0), "Fan outlet": (1330, 110, 0)}

    def road(name, start, end, width=4.5, height=4.5, lining="average blasted", **more):
        sizes = {"width": width, "height": height, "lining": lining}
        return {"name": name, "start": start, "end": end} | sizes | more

    def bore(name, start, end, diameter, lining="raise-bored"):
        return {"name": name, "start": start, "end": end, "diameter": diameter, "lining": lining}

    rows = [road("Decline", "Portal", "Bend", 5, 5), road("Decline, lower", "Bend", "M1", 5, 5)]
    for n in (1, 2, 3, 4):
        north, level = 20 + 130 * n, -40 - 110 * n
        places |= {f"S{n}": (0, 0, level), f"W{n}": (330 - 70 * n, north, level)}
        places |= {f"M{n}": (640 - 60 * (n % 2), north + 25, level)}
        places |= {f"E{n}": (900, north - 10, level), f"R{n}": (1210 - 40 * n, north, level)}
        above = (f"S{n - 1}", f"R{n - 1}") if n > 1 else ("Shaft collar", "Raise collar")
        regulator = {"regulator_opening": {1: 1.2, 2: 2.0}[n]} if n < 3 else {}
        needs = {"minimum_airflow": 35, "maximum_velocity": 6}
        rows += [
            bore(f"Shaft to level {n}", above[0], f"S{n}", 5.5, "smooth concrete"),
            road(f"Crosscut {n}", f"S{n}", f"W{n}"),
            road(f"Level {n} west", f"W{n}", f"M{n}"),
            road(f"Level {n} stopes", f"M{n}", f"E{n}", 4, 4, **needs),
            road(f"Level {n} return", f"E{n}", f"R{n}", 4, 4, **regulator),
            bore(f"Raise {n}", f"R{n}", above[1], 4.5 if n < 3 else 3.5),
        ]
        rows += [road(f"Ramp {n - 1}-{n}", f"M{n - 1}", f"M{n}", 5, 5, length=780)] * (n > 1)
    rows.append({"name": "Main fan", "start": "Raise collar", "end": "Fan outlet"})
    rows[-1] |= {"resistance": 0.002, "fan": "Main fan"}
    for row in rows:
        if "lining" in row:
            row.setdefault("length", round(math.dist(places[row["start"]], places[row["end"]])))
        row["density"] = 1.2
    junctions = [
        {"name": name, "x": x, "y": y, "elevation": z}
        | ({"opening": "yes"} if name in ("Shaft collar", "Portal", "Fan outlet") else {})
        for name, (x, y, z) in places.items()
    ]
    fans = [{"fan": "Main fan", "airflow": 1.4 * q, "static_pressure": 0.6 * p} for q, p in FAN]
    _filled("network", "si", path, MADE_UP, Airways=rows, Fans=fans, Junctions=junctions)


def _survey(path):
    with tempfile.TemporaryDirectory() as folder:
        _network(Path(folder, "network.xlsx"))
        truth = ventres.solve_network(Path(folder, "network.xlsx"))
    airways = truth["Airways"].set_index("Airway")
    level = truth["Junctions"].set_index("Junction")["Pressure [Pa]"] + 104_900
    legs = []
    for row in MINE:
        solved = airways.loc[row["name"]]
        leg = {key: value for key, value in row.items() if key not in ("roughness", "k")}
        leg["airflow"] = round(solved["Airflow [m3/s]"], 1)
        leg["pressure_drop"] = round(solved["Pressure drop [Pa]"])
        leg["density"] = round(solved["Density [kg/m3]"], 2)
        legs.append(leg)
    shaft, haulage, north, south, _, _, _, workshop, back, exhaust = legs
    shaft |= {"gauge_at": "start", "pressure_drop": round(shaft["pressure_drop"] / 1.024)}
    exhaust |= {"gauge_at": "start", "pressure_drop": round(exhaust["pressure_drop"] * 1.023)}
    exhaust["fan_pressure"] = round(truth["Fans"]["Pressure [Pa]"][0])
    workshop["pressure_drop"] = round(level["A"] - level["F"])  # Across its regulator too.
    for key in ("lining", "length"):
        del workshop[key]
    for leg in (haulage, north, back):
        del leg["pressure_drop"], leg["density"]
    back |= {"elevation_change": 0, "dry_bulb": 19.5, "end_dry_bulb": 19.5, "wet_bulb": 15}
    back |= {"start_pressure": round(level["E"] / 1e3, 3)}
    back |= {"end_pressure": round(level["F"] / 1e3, 3), "end_wet_bulb": 15}
    weather = {"A": ("09:00", 0), "B": ("09:30", 15), "C": ("10:00", 30)}
    stations = [
        {"name": name, "time": time, "elevation": -400, "dry_bulb": 22, "wet_bulb": 16}
        | {"pressure": round(level[name] * (1 + rise / 1e5) / 1e3, 3)}
        for name, (time, rise) in weather.items()
    ]
    base = [{"time": f"{8 + i}:00", "pressure": round(99.97 + 0.03 * i, 3)} for i in range(4)]
    speed = haulage.pop("airflow") / 19.8175 / 1.02
    traverses = [
        {"name": haulage["name"], "velocity": round(speed + off, 2), "calibration": 1.02}
        for off in (-0.06, 0.01, 0.05)
    ]
    south["airflow"] += 20
    advice = f"{MADE_UP} One mistake is planted: the airflow of South drift is 20 m³/s too high."
    _filled(
        "survey", "si", path, advice, Legs=legs, Stations=stations, Base=base, Traverses=traverses
    )


def _field_sheet(path):
    """Flows in eight legs and drops in three, from a mine whose blasted rock is rough."""
    keys = ("name", "start", "end", "width", "height", "length", "lining")
    legs = [dict(zip(keys, row, strict=True)) for row in FIELD]
    fans = [{"fan": "Main fan", "airflow": q, "pressure": p} for q, p in FAN]
    true = [leg | {"k": TRUE_K[leg["lining"]], "density": 1.2} for leg in legs]
    true[3]["added_resistance"], true[9]["fan"] = TRUE_DOOR, "Main fan"
    opens = [{"name": name, "opening": "yes"} for name in ("Portal", "Collar")]
    with tempfile.TemporaryDirectory() as folder:
        _filled(
            "network", "si", Path(folder, "true.xlsx"), "", Airways=true, Fans=fans, Junctions=opens
        )
        truth = ventres.solve_network(Path(folder, "true.xlsx"))
    solved = truth["Airways"]
    for row, error in {0: 1.02, 1: 0.98, 2: 1.01, 3: 1, 4: 1.6, 5: 0.99, 8: 1.01, 9: 0.99}.items():
        legs[row]["airflow"] = round(error * solved["Airflow [m3/s]"][row], 1)
    for row in (0, 3, 4):
        legs[row]["pressure_drop"] = round(solved["Pressure drop [Pa]"][row])
    legs[9] |= {"fan": "Main fan", "fan_pressure": round(truth["Fans"]["Pressure [Pa]"][0], -1)}
    advice = f"{MADE_UP} One mistake is planted: the airflow of Level 2 is 60 % too high."
    _filled("survey", "si", path, advice, Legs=legs, Fans=fans, Junctions=opens)


def _ducts(path):
    keys = ("airflow", "pressure", "efficiency")
    fans = [{"fan": "Aux 75", **dict(zip(keys, point, strict=True))} for point in AUXILIARY_FAN]
    advice = f"{MADE_UP} The Decline is too long for its fans, and West heading is measured."
    _filled("ducts", "si", path, advice, Ducts=DUCTS, Fans=fans)


def _readings(path):
    """A year at six stations: a fall in August, a slow loss, and a slip of the pen."""
    usual = {"Portal": 160, "Level 1": 44, "Level 2": 38, "Level 3": 41, "Workshop": 15, "Store": 7}
    least = {"Level 1": 30, "Level 2": 30, "Level 3": 30, "Workshop": 10, "Store": 5}
    noise, rows = random.Random(4), []
    for month in range(1, 13):
        for name, flow in usual.items():
            flow *= {"Level 2": 0.7 if month >= 8 else 1, "Level 3": 1 - month / 60}.get(name, 1)
            row = {"name": name, "date": f"2025-{month:02}-12"}
            row["airflow"] = round(flow * noise.uniform(0.97, 1.03), 1)
            if name == "Level 2":
                row["pressure_drop"] = round(noise.uniform(118, 122) * (1.3 if month >= 8 else 1))
            if (name, month) == ("Level 1", 4):
                row["airflow"] = 4.4
            rows.append(row | ({"minimum_airflow": least[name]} if name in least else {}))
    advice = f"{MADE_UP} Level 2 has a fall in August, Level 3 drifts, and Level 1 has a slip."
    _filled("trend", "si", path, advice, Readings=rows)


def _plan(path):
    needs = {"North stope": 35, "South stope": 50, "Workshop": 15}
    rows = [dict(row) for row in MINE]
    for row in rows:
        if row["name"] in needs:
            row |= {"minimum_airflow": needs[row["name"]], "adjustable": "yes"}
    rows[1]["maximum_velocity"], rows[7]["regulator_opening"] = 6, 2
    rows[-1] |= {"fan": "Main fan", "adjustable": "yes"}
    fans = [
        {"fan": "Main fan", "airflow": q, "pressure": p, "efficiency": e}
        for (q, p), e in zip(FAN, (68, 76, 80, 76, 60), strict=True)
    ]
    _filled("plan", "si", path, MADE_UP, Airways=rows, Fans=fans)


def write_all(root):
    """Write every workbook under `root`, and return their paths from there."""
    for folder in ("templates", "examples"):
        (root / folder).mkdir(exist_ok=True)
    for kind in templates.KINDS:
        templates.write(kind, root / "templates" / f"{kind}.xlsx")
        templates.write(kind, root / "templates" / f"{kind}_us.xlsx", "us")
    examples = root / "examples"
    advice = f"{MADE_UP} Only the first row is not: it is the shaft in McPherson's chapter 2."
    _filled("airways", "si", examples / "mine.xlsx", advice, Airways=_airways())
    _filled("airways", "us", examples / "mine_us.xlsx", MADE_UP, Airways=US_MINE)
    _network(examples / "network.xlsx")
    _network(examples / "network_door.xlsx", door=20)
    _levels(examples / "levels.xlsx")
    _survey(examples / "survey.xlsx")
    _field_sheet(examples / "field_sheet.xlsx")
    _ducts(examples / "ducts.xlsx")
    _readings(examples / "readings.xlsx")
    _plan(examples / "plan.xlsx")
    written = [*root.glob("templates/*.xlsx"), *root.glob("examples/*.xlsx")]
    return sorted(path.relative_to(root) for path in written)


def contents(path):
    """What a workbook holds, without the bytes that differ each time that it is written."""
    return [
        (
            sheet.title,
            [
                (c.value, c.number_format, c.comment and c.comment.text)
                for row in sheet
                for c in row
            ],
            [(str(rule.sqref), rule.formula1) for rule in sheet.data_validations.dataValidation],
        )
        for sheet in openpyxl.load_workbook(path)
    ]


if __name__ == "__main__":
    spiral.write(ROOT / "examples" / "spiral.dxf")
    with tempfile.TemporaryDirectory() as folder:
        for path in write_all(Path(folder)):
            new, old = Path(folder, path), ROOT / path
            if "--all" in sys.argv or not old.exists() or contents(new) != contents(old):
                print(shutil.copyfile(new, old))
