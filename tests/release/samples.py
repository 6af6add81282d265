"""What `python -m tools.freeze` runs and records. The tests read only its frozen copies.

Figures are in the units of the SI templates. Every column and setting must be here, with values
that bear on the results, or the tool refuses. Where two columns share a header, the second is named
with its unit. All of the figures are made up.
"""

# fmt: off
_AIRWAYS = [
    {"Airway": "Shaft", "From": "Surface", "To": "A", "Diameter": 5, "Depth": 400, "Roughness": 5,
     "Fittings": "entry", "Dry bulb": 18, "Wet bulb": 12, "Start pressure": 99, "End dry bulb": 23},
    {"Airway": "Ramp", "From": "A", "To": "B", "Width": 5, "Height": 4.5, "Arch rise": 1.5,
     "Length": 800, "Elevation change": -60, "k factor": 0.012, "Shock factor": 1.5, "Dry bulb": 24,
     "Relative humidity": 60, "Start pressure": 103},
    {"Airway": "Drift", "From": "B", "To": "C", "Width": 4, "Height": 3, "Top width": 3,
     "Length": 300, "Start elevation": -460, "End elevation": -450, "Chezy-Darcy f": 0.02,
     "Equivalent length": 25, "Density": 1.24},
    {"Airway": "Stope", "From": "B", "To": "C", "Area": 14, "Perimeter": 16, "Length": 200,
     "Elevation change": 10, "Darcy-Weisbach lambda": 0.09},
    {"Airway": "Raise", "From": "C", "To": "D", "Shape": "ellipse", "Width": 5, "Height": 4,
     "Length": 450, "Elevation change": 450, "Lining": "shotcrete"},
    {"Airway": "Door", "From": "A", "To": "C", "Resistance": 25, "Elevation change": -50},
]
_FLOWS = [{"Airflow": 90}, {"Velocity": 4}, {"Mass flow": 50}, {"Airflow": 35}, {"Airflow": 88},
          {"Airflow": 2}]
_DRIVES = [{}, {"Fan pressure": 200}, {}, {"Fixed airflow": 20}, {"Fan": "Booster"},
           {"Closed": "yes"}]
_LEGS = [
    {"Leg": "Shaft", "From": "Surface", "To": "A", "Diameter": 5, "Depth": 400, "Airflow": 90,
     "Pressure drop": 25, "Gauge at": "start", "Fittings": "entry", "Start pressure": 99,
     "Start dry bulb": 18, "Relative humidity": 50},
    {"Leg": "Ramp", "From": "A", "To": "B", "Width": 5, "Height": 4.5, "Arch rise": 1.5,
     "Length": 800, "Lining": "shotcrete", "Shock factor": 1.5},
    {"Leg": "Drift", "From": "B", "To": "C", "Width": 4, "Height": 3, "Top width": 3,
     "Length": 300, "Equivalent length": 25},
    {"Leg": "Stope", "From": "B", "To": "C", "Area": 14, "Perimeter": 16, "Length": 200,
     "Start elevation": -460, "End elevation": -450, "Mass flow": 55, "Start pressure": 104.3,
     "End pressure": 104.1, "Start dry bulb": 26, "End dry bulb": 27, "Start wet bulb": 21,
     "End wet bulb": 22, "Start velocity": 3.1, "End velocity": 3.6},
    {"Leg": "Raise", "From": "C", "To": "Surface", "Shape": "ellipse", "Width": 5, "Height": 4,
     "Length": 450, "Elevation change": 450, "Velocity": 5.9, "Pressure drop": 110,
     "Gauge at": "end", "Fan pressure": 300, "Density": 1.17},
]
TABLES = {
    "airways": {"Airways": [row | flow for row, flow in zip(_AIRWAYS, _FLOWS, strict=True)]},
    "network": {
        "Airways": [
            *(row | drive for row, drive in zip(_AIRWAYS, _DRIVES, strict=True)),
            {"Airway": "Outlet", "From": "D", "To": "Surface", "Resistance": 0.1, "Fan": "Main"},
        ],
        "Fans": [
            {"Fan": "Main", "Airflow": 40, "Pressure": 1500, "Density": 1.1},
            {"Fan": "Main", "Airflow": 80, "Pressure": 1100, "Density": 1.1},
            {"Fan": "Main", "Airflow": 120, "Pressure": 400, "Density": 1.1},
            {"Fan": "Booster", "a0": 600, "a1": -1.5, "a2": -0.03},
        ],
    },
    "survey": {
        "Legs": _LEGS,
        "Stations": [
            {"Station": "A", "Time": "09:00", "Date": "2024-03-05", "Elevation": -400,
             "Pressure": 103.7, "Dry bulb": 23, "Wet bulb": 16, "Velocity": 4.4},
            {"Station": "B", "Time": "09:40", "Date": "2024-03-05", "Elevation": -460,
             "Pressure": 104.3, "Dry bulb": 26, "Relative humidity": 65},
            {"Station": "C", "Time": "10:10", "Date": "2024-03-05", "Elevation": -450,
             "Pressure": 104.1, "Dry bulb": 27, "Wet bulb": 22},
        ],
        "Base": [
            {"Time": "08:00", "Date": "2024-03-04", "Pressure": 98.8},
            {"Time": "11:00", "Date": "2024-03-04", "Pressure": 98.7},
            {"Time": "08:30", "Date": "2024-03-05", "Pressure": 99},
            {"Time": "10:30", "Date": "2024-03-05", "Pressure": 99.04},
        ],
        "Traverses": [
            {"Leg": "Ramp", "Velocity": 4.3, "Calibration": 1.03, "Correction": 0.1, "Width": 5,
             "Height": 4.4, "Arch rise": 1.4},
            {"Leg": "Ramp", "Velocity": 4.6, "Area": 19.5, "Density": 1.23},
            {"Leg": "Ramp", "Velocity": 4.5, "Shape": "ellipse", "Width": 5.5, "Height": 4.5},
            {"Leg": "Drift", "Velocity pressure": 11, "Width": 4, "Height": 3.1, "Top width": 3},
            {"Leg": "Drift", "Velocity pressure": 12, "Diameter": 3.6},
        ],
    },
}
# A further case of a job has the job's name as its first word. Its Settings are names and values.
TABLES["survey without a log"] = {
    "Legs": [{"Leg": "Ramp", "From": "A", "To": "B", "Airflow": 90}],
    "Stations": [
        {"Station": "A", "Elevation": -400, "Pressure": 103.7, "Base pressure": 99, "Dry bulb": 23},
        {"Station": "B", "Elevation": -460, "Pressure": 104.3, "Base pressure": 99.02,
         "Dry bulb": 26},
    ],
}
TABLES["survey by altimeter"] = {
    "Legs": [{"Leg": "Ramp", "From": "A", "To": "B", "Airflow": 90}],
    "Stations": [
        {"Station": "A", "Elevation": 400, "Altimeter": 410, "Base altimeter": 500, "Dry bulb": 15},
        {"Station": "B", "Elevation": 340, "Altimeter": 358, "Base altimeter": 501, "Dry bulb": 16},
    ],
}
TABLES["survey by altimeter with a log"] = {
    "Legs": [{"Leg": "Ramp", "From": "A", "To": "B", "Airflow": 90}],
    "Stations": [
        {"Station": "A", "Time": "09:00", "Elevation": 400, "Altimeter": 410, "Dry bulb": 15},
        {"Station": "B", "Time": "09:40", "Elevation": 340, "Altimeter": 358, "Dry bulb": 16},
    ],
    "Base": [{"Time": "08:30", "Altimeter": 500}, {"Time": "10:30", "Altimeter": 503}],
}

_PRESETS = [{"Name": "Bolted", "k factor": 0.011}, {"Name": "Bored", "Roughness": 8},
            {"Name": "Steel door", "Added resistance": 4}]
_EQUIPPED = [
    {"From": "Surface", "To": "A", "Diameter": 6, "Depth": 300, "Lining": "Bored",
     "Bunton length": 14, "Bunton spacing": 2.8, "Conveyances": "two skips"},
    {"From": "A", "To": "B", "Width": 5, "Height": 4, "Length": 600, "Lining": "Bolted",
     "Parallel airways": 2, "Obstructed area": 2, "Frontal area": 0.8, "Obstruction spacing": 12,
     "Drag coefficient": 1.4, "Added resistance": 0.02},
    {"From": "A", "To": "B", "Width": 4, "Height": 3, "Length": 200, "Lining": "Bolted",
     "Regulator opening": 1.5},
    {"From": "A", "To": "B", "Width": 3, "Height": 3, "Length": 50, "Lining": "shotcrete",
     "Device": "2 x Steel door"},
]
_ANGLES = [
    {"Fan": "Main", "Airflow": airflow, "Static pressure": pressure, "Outlet diameter": 2.4,
     "Speed": 980, "Blade angle": angle, "Static efficiency": efficiency}
    for angle, airflow, pressure, efficiency in [
        (20, 20, 1400, 60), (20, 45, 1000, 74), (20, 70, 200, 55),
        (30, 30, 1700, 62), (30, 60, 1300, 78), (30, 90, 300, 58),
    ]
]
_SMALL_FANS = [
    {"Fan": fan, "Airflow": airflow, "Pressure": pressure, "Outlet area": 1.1, header: value}
    for fan, header, values in [
        ("East", "Efficiency", (60, 75, 62)), ("West", "Total efficiency", (58, 72, 61)),
        ("North", "Shaft power", (6, 12, 9)),
    ]
    for airflow, pressure, value in zip((2, 15, 30), (900, 600, 100), values, strict=True)
]
_SET = {"Fan": "Main", "Fan speed": 900, "Fans in parallel": 2, "Blade angle": 30,
        "Fan condition": 92}
_BOOSTED = [
    {"From": "A", "To": "B", "Fan": "East", "Fan speed [%]": 90},
    {"From": "A", "To": "B", "Fan": "West"},
    {"From": "A", "To": "B", "Fan": "North"},
]
_JUNCTIONS = [
    {"Junction": "Collar", "X": 0, "Y": 10, "Elevation": 0, "Dry bulb": 12, "Wet bulb": 9,
     "Opening": "yes"},
    {"Junction": "A", "X": 5, "Y": 20, "Elevation": -300, "Dry bulb": 18, "Wet bulb": 14},
    {"Junction": "B", "X": 400, "Y": 90, "Elevation": -320, "Dry bulb": 27,
     "Relative humidity": 80},
    {"Junction": "Outlet", "X": 420, "Y": 95, "Elevation": 30, "Dry bulb": 22,
     "Relative humidity": 90, "Opening": "yes"},
]
_LOOP = [
    {"From": "Collar", "To": "A", "Diameter": 5, "Length": 300, "Lining": "shotcrete"},
    {"From": "A", "To": "B", "Width": 4, "Height": 4, "Length": 500, "Lining": "Bolted",
     "Shock factor": 2},
    {"From": "A", "To": "B", "Width": 3, "Height": 3, "Length": 450, "Lining": "Bolted",
     "Device": "Steel door"},
    {"From": "B", "To": "Outlet", "Diameter": 4, "Length": 360, "Lining": "Bored",
     "Fan pressure": 900},
]


def _named(header, rows, *more):
    """Rows with numbered names. Each list in `more` adds cells to the rows, in order."""
    return [
        {header: f"{header} {number}"} | {key: cell for part in parts for key, cell in part.items()}
        for number, parts in enumerate(zip(rows, *more, strict=True), 1)
    ]


TABLES["airways with equipment"] = {
    "Airways": _named(
        "Airway", [*_EQUIPPED, {"Actual resistance": 0.4, "Density": 1.05}],
        [{"Airflow": 90, "Pressure drop": 60, "Air power": 5}, {"Airflow": 75}, {"Airflow": 12},
         {"Airflow": 3}, {"Airflow": 30}],
    ),
    "Presets": _PRESETS,
}
TABLES["network with equipment"] = {
    "Airways": _named("Airway", [
        _EQUIPPED[0] | {"Airflow": 100, "Measured airflow": 110}, *_EQUIPPED[1:],
        *(row | {"Resistance": 1.5} for row in _BOOSTED),
        {"From": "B", "To": "Surface", "Actual resistance": 0.03, "Elevation change": 300} | _SET,
    ]),
    "Fans": _ANGLES + _SMALL_FANS,
    "Presets": _PRESETS,
}
_TYPES = [
    {"Name": "Ramp", "Shape": "arch", "Width": 5, "Height": 5, "Arch rise": 1, "k factor": 0.012},
    {"Name": "Raise", "Diameter": 3, "Roughness": 10},
    {"Name": "Set", "Width": 4, "Height": 3, "Top width": 3, "Lining": "smooth concrete"},
    {"Name": "Stope", "Area": 30, "Perimeter": 28, "Chezy-Darcy f": 0.03},
    {"Name": "Drive", "Area": 20, "Hydraulic diameter": 4, "Darcy-Weisbach lambda": 0.08},
    {"Name": "Pass", "Area": 6, "Hydraulic radius": 0.6, "Resistance": 0.9},
    {"Name": "Manway", "Diameter": 2, "Actual resistance": 2},
]
_TYPED = [{"Airway type": one["Name"], "Length": 300} for one in _TYPES]
TABLES["airways with types"] = {"Airways": _named("Airway", _TYPED), "Airway types": _TYPES}
TABLES["network with types"] = {
    "Airways": _named("Airway", [
        *(row | {"From": "Surface", "To": "A"} for row in _TYPED),
        {"From": "A", "To": "Surface", "Resistance": 0.1, "Fan pressure": 900},
    ]),
    "Airway types": _TYPES,
}
TABLES["survey with types"] = {
    "Legs": _named("Leg", [row | {"Airflow": 50, "Pressure drop": 60} for row in _TYPED]),
    "Airway types": _TYPES,
}
TABLES["network with junctions"] = {
    "Airways": _named("Airway", _LOOP), "Junctions": _JUNCTIONS, "Presets": _PRESETS,
    "Settings": {"Surface pressure": "88 kPa"},
}
TABLES["network without a fan"] = {
    "Airways": _named("Airway", [
        {"From": "Surface", "To": "A", "Resistance": 0.1, "Depth": 400, "Dry bulb": 10,
         "End dry bulb": 16, "End wet bulb": 13},
        {"From": "A", "To": "Surface", "Resistance": 0.2, "Elevation change": 400, "Dry bulb": 28},
    ]),
    "Settings": {"Surface pressure": "88 kPa"},
}
TABLES["network without a surface"] = {
    "Airways": _named("Airway", [
        {"From": "East", "To": "A", "Resistance": 0.1, "Fan pressure": 300},
        {"From": "A", "To": "West", "Resistance": 0.2},
    ]),
    "Settings": {"Openings": "auto"},
}
TABLES["survey with equipment"] = {
    "Legs": _named("Leg", [
        _EQUIPPED[0] | {"Airflow": 112, "Pressure drop": 140, "Resistance": 0.01, "Air power": 15},
        _EQUIPPED[1] | {"Traverse": 2.3, "Calibration": 1.04, "Pressure drop": 80},
        _EQUIPPED[2] | {"Airflow": 10, "Pressure drop": 82},
        _EQUIPPED[3] | {"Airflow": 3, "Pressure drop": 79},
        {"From": "A", "To": "B", "Fan": "East", "Fan speed [%]": 90, "Airflow": 14,
         "Pressure drop": 560, "Fan pressure": 480},
        {"From": "A", "To": "B", "Fan": "West", "Airflow": 2, "Pressure drop": 970,
         "Fan pressure": 890},
        {"From": "A", "To": "B", "Fan": "North", "Airflow": 3, "Pressure drop": 960,
         "Fan pressure": 880},
        {"From": "B", "To": "C", "Area": 20, "End area": 16, "Length": 200, "Start velocity": 5.6,
         "End velocity": 7, "Start elevation": -300, "End elevation": -290, "Start altimeter": 200,
         "End altimeter": 216, "Start dry bulb": 20, "End dry bulb": 21, "Relative humidity": 60,
         "End relative humidity": 75},
        {"From": "C", "To": "Surface", "Elevation change": 290, "Airflow": 112,
         "Pressure drop": 700, "Fan pressure": 1050} | _SET,
    ]),
    "Fans": _ANGLES + _SMALL_FANS,
    "Presets": _PRESETS,
}
TABLES["survey with junctions"] = {
    "Legs": _named("Leg", _LOOP, [
        {"Airflow": airflow, "Pressure drop": drop}
        for airflow, drop in [(100, 25), (89, 420), (10, 425), (103, 480)]
    ]),
    "Junctions": _JUNCTIONS,
    "Presets": _PRESETS,
}
_DUCT = {"Diameter": 1, "Length": 400, "Leakage": 15}
TABLES["ducts"] = {
    "Ducts": _named("Duct", [
        _DUCT | {"Lining": "spiral steel duct", "Fittings": "2 x gentle bend", "Fan": "Auxiliary",
                 "Fans in series": 2, "System": "exhausting", "Face airflow": 9},
        _DUCT | {"k factor": 0.003, "Face airflow": 10, "System": "forcing"},
        _DUCT | {"k factor": 0.003, "Fan": "Auxiliary", "Fans in series": 2, "Fan spacing": 100},
        {"Diameter": 0.9, "Length": 500, "Face airflow": 8, "Fan airflow": 9.5,
         "Static pressure": 1400},
    ]),
    "Fans": [
        {"Fan": "Auxiliary", "Airflow": airflow, "Pressure": pressure}
        for airflow, pressure in [(5, 1500), (12, 1100), (20, 300)]
    ],
}
TABLES["ducts of every kind"] = {
    "Ducts": _named("Duct", [
        {"Shape": "ellipse", "Width": 1.2, "Height": 0.8, "Length": 300, "Roughness": 1,
         "Leakage coefficient": 200, "Shock factor": 1.2, "Fan pressure": 1200, "Dry bulb": 28,
         "Wet bulb": 22, "Start pressure": 92},
        {"Area": 0.8, "Perimeter": 3.6, "Length": 300, "Chezy-Darcy f": 0.005, "Leakage": 10,
         "Equivalent length": 30, "Fan": "East", "Fan speed [%]": 90, "Dry bulb": 25,
         "Relative humidity": 70},
        _DUCT | {"Darcy-Weisbach lambda": 0.02, "Parallel airways": 12} | _SET,
        _DUCT | {"Resistance": 12, "Added resistance": 2, "Fan": "West"},
        _DUCT | {"Actual resistance": 12, "Density": 1.05, "Fan": "North"},
        _DUCT | {"Lining": "Bored", "Device": "Steel door", "Face airflow": 6},
    ]),
    "Fans": _ANGLES + _SMALL_FANS,
    "Presets": _PRESETS,
}
# Of `calibrate`, only the columns that the other jobs lack need a value.
TABLES["calibrate"] = {
    "Airways": _named("Airway", _LOOP, [
        {"Measured airflow": 120, "Hold": "yes"},
        {"Measured pressure drop": 520, "Resistance uncertainty": 60},
        {"Measured airflow": 10},
        {"Measured pressure drop": 330},
    ]),
    "Junctions": _JUNCTIONS,
    "Presets": _PRESETS,
    "Paths": [{"Airway": "Airway 2", "X": 150, "Y": 40, "Elevation": 1000}],
}
_DRIFT = {"Width": 4, "Height": 3, "Length": 500}
TABLES["calibrate a survey"] = {
    "Legs": _named("Leg", [
        _DRIFT | {"From": "Surface", "To": "A", "k factor": 0.01, "Airflow": 50, "Hold": "yes"},
        _DRIFT | {"From": "A", "To": "B", "Roughness": 100, "Airflow": 27, "Pressure drop": 38},
        _DRIFT | {"From": "A", "To": "B", "Chezy-Darcy f": 0.03, "Resistance uncertainty": 40},
        _DRIFT | {"From": "B", "To": "Surface", "Darcy-Weisbach lambda": 0.08,
                  "Fan pressure": 270},
    ]),
}
TABLES["calibrate measured legs"] = {
    "Legs": _named("Leg", [
        _DRIFT | {"From": "Surface", "To": "A", "Measured airflow": 50,
                  "Measured pressure drop": 120},
        _DRIFT | {"From": "A", "To": "Surface", "Measured airflow": 51, "Fan pressure": 250},
    ]),
}
TABLES["calibrate unsigned readings"] = {
    "Airways": _named("Airway", [
        {"From": "Surface", "To": "A", "Resistance": 0.1, "Measured airflow": 42},
        {"From": "A", "To": "B", "Resistance": 0.5},
        {"From": "B", "To": "A", "Resistance": 2, "Measured airflow": 12},
        {"From": "B", "To": "Surface", "Resistance": 0.1, "Fan pressure": 700},
    ]),
}
_REQUIRED = [
    {"Maximum velocity": 2}, {"Minimum airflow": 30}, {"Diesel power": 400},
    {"Minimum velocity": 0.5},
]
_AIR_FOR_DIESEL = {"Air per diesel power": "0.06 m3/s per kW"}
_CARRIED = [{"Airflow": airflow} for airflow in (100, 89, 10, 103)]
_SIZED = [_DRIFT | {"From": a, "To": b, "k factor": 0.01}
          for a, b in [("Surface", "A"), ("A", "B"), ("A", "B"), ("B", "Surface")]]
TABLES["airways with requirements"] = {
    "Airways": _named("Airway", _SIZED, _CARRIED, _REQUIRED), "Settings": _AIR_FOR_DIESEL,
}
TABLES["survey with requirements"] = {
    "Legs": _named("Leg", [_DRIFT] * 4, _CARRIED, _REQUIRED), "Settings": _AIR_FOR_DIESEL,
}
TABLES["network with requirements"] = {
    "Airways": _named("Airway", _SIZED, [{}, {}, {}, {"Fan pressure": 500}], _REQUIRED),
    "Settings": _AIR_FOR_DIESEL,
}
TABLES["plan"] = {
    "Airways": _named("Airway", _SIZED, [
        {}, {"Minimum airflow": 30, "Adjustable": "yes"}, {"Minimum airflow": 10},
        {"Fan": "Main", "Adjustable": "yes", "Maximum fan speed [%]": 90},
    ]),
    "Fans": [{"Fan": "Main", "a0": 900, "a2": -0.03, "Speed": 980}],
}
TABLES["plan in rpm"] = TABLES["plan"] | {
    "Airways": [
        *TABLES["plan"]["Airways"][:3],
        _SIZED[3] | {"Airway": "Fan", "Fan": "Main", "Adjustable": "yes", "Maximum fan speed": 900},
    ],
}
_STATIONS = [
    ({"Station": "Shaft", "Diameter": 5, "Maximum velocity": 3}, "Velocity", (4.1, 4, 4.2, 4.1)),
    ({"Station": "Ramp", "Width": 5, "Height": 4.5, "Arch rise": 1.5, "Minimum velocity": 1.5},
     "Velocity", (2, 2.1, 1.2, 1.1)),
    ({"Station": "Drift", "Width": 4, "Height": 3, "Top width": 3}, "Velocity", (3, 3.1, 2.9, 3)),
    ({"Station": "Raise", "Shape": "ellipse", "Width": 5, "Height": 4}, "Velocity", (6, 6, 5.9, 6)),
    ({"Station": "Stope", "Area": 14, "Diesel power": 400}, "Velocity", (1.2, 1.3, 1.2, 1.2)),
    ({"From": "A", "To": "B", "Minimum airflow": 30, "Pressure drop": 120, "Density": 1.1},
     "Airflow", (41, 40, 42, 41)),
]
TABLES["trend"] = {
    "Readings": [
        station | {"Date": f"2024-{month:02}-15", header: reading}
        for station, header, readings in _STATIONS for month, reading in enumerate(readings, 1)
    ],
    "Settings": _AIR_FOR_DIESEL,
}
_VARYING = [
    {"From": "Surface", "To": "A", "Diameter": 5, "End diameter": 4, "Length": 60},
    {"From": "A", "To": "B", "Width": 5, "Height": 4, "End width": 4, "End height": 3,
     "Length": 200},
    {"From": "A", "To": "B", "Area": 14, "Perimeter": 16, "End area": 11, "Length": 150},
    {"From": "B", "To": "Surface", "Length": 100},
]


def _profiles(name):
    points = [(-2, 0), (2, 0), (2, 3), (0, 4), (-2, 3)]
    return [
        {"Airway": name, "Chainage": 10, "Area": 19, "Perimeter": 18},
        *({"Airway": name, "Chainage": 70, "Offset": x, "Height": y} for x, y in points),
    ]


_WALLED = [{"k factor": 0.012}] * 4
TABLES["airways as built"] = {
    "Airways": _named("Airway", _VARYING, _WALLED, _CARRIED), "Profiles": _profiles("Airway 4"),
}
TABLES["network as built"] = {
    "Airways": _named("Airway", _VARYING, _WALLED, [{"Fan pressure": 500}, {}, {}, {}]),
    "Profiles": _profiles("Airway 4"),
}
TABLES["survey as built"] = {
    "Legs": _named("Leg", _VARYING, [
        {"Airflow": airflow, "Pressure drop": drop}
        for airflow, drop in [(100, 25), (55, 40), (45, 40), (100, 60)]
    ]),
    "Profiles": _profiles("Leg 4"),
}

# Each setting has a value, a case or an airway that it bears on, and any settings that it needs
# beside it. `Table`, `Output` and `Title` bear only on the file that is written, and have their
# own tests.
_BARE = {"Diameter [m]": [5], "Length [m]": [400], "Airflow [m3/s]": [90]}
_ROUGH = {"Airways": _BARE | {"Roughness [mm]": [5]}}
_WARM = {"Airways": _ROUGH["Airways"] | {"Dry bulb [degC]": [25], "Start pressure [kPa]": [95]}}
_DOOR = {"Airway": ["Door"], "Resistance [Ns2/m8]": [25]}
_OUTSIDE = {"Surface pressure [kPa]": 88, "Surface dry bulb [degC]": 14}
SETTINGS = {
    "Units": ("us", _ROUGH),
    "Law": ("haaland", _ROUGH),
    "Assume": ("us", {"Airways": _DOOR | {"Airflow": [2]}}),
    "Decimal": ("comma", {"Airways": _DOOR | {"Airflow [m3/s]": ["1,200"]}}),
    "Sheet": ("Doors", _ROUGH | {"Doors": _DOOR}),
    "Column": ("Mine=Airflow [m3/s]", {"Airways": _DOOR | {"Mine": [2]}}),
    "Dry bulb": (31, _ROUGH),
    "Wet bulb": (17, _WARM),
    "Relative humidity": (80, _WARM),
    "Start pressure": (91, _ROUGH),
    "Density": (1.15, _ROUGH),
    "Roughness": (20, {"Airways": _BARE}),
    "k factor": (0.01, {"Airways": _BARE}),
    "Chezy-Darcy f": (0.015, {"Airways": _BARE}),
    "Darcy-Weisbach lambda": (0.05, {"Airways": _BARE}),
    "Lining": ("shotcrete", {"Airways": _BARE}),
    "Power tariff": (0.14, "survey"),
    "Fan efficiency": (62, "survey"),
    "Surface density": (1.16, "network"),
    "Airflow accuracy": (4, "survey"),
    "Gauge accuracy": (2, "survey"),
    "Gauge scale accuracy": (1.5, "survey"),
    "Barometer accuracy": (8, "survey"),
    "Elevation accuracy": (0.3, "survey"),
    "Temperature accuracy": (0.4, "survey"),
    "Density accuracy": (2.5, "survey"),
    "Area accuracy": (3, "survey"),
    "Length accuracy": (1.2, "survey"),
    "Prefer": ("resistance", {"Airways": _ROUGH["Airways"] | {"Resistance [Ns2/m8]": [0.5]}}),
    "Openings": ("East; West", "network without a surface"),
    "Total airflow": (75, "network without a fan"),
    "Surface pressure": (88, "network without a fan"),
    "Surface elevation": (150, "network with junctions", {"Surface pressure [kPa]": 88}),
    "Surface dry bulb": (4, "network without a fan", {"Surface pressure [kPa]": 88}),
    "Surface wet bulb": (11, "network without a fan", _OUTSIDE),
    "Surface relative humidity": (70, "network without a fan", _OUTSIDE),
    "Air per diesel power": (0.02, "airways with requirements"),
    "Focus": ("Leg 3", "calibrate a survey"),
    "Directions": ("model", "calibrate unsigned readings"),
}

# What no signature shows: keywords behind **, attributes made on demand, and tables' columns.
_LOSSES = (
    "roughness='5 mm'", "k='0.01 kg/m3'", "chezy_darcy_f=0.02", "darcy_weisbach_lambda=0.06",
    "lining='shotcrete'", "resistance='0.1 Ns2/m8'",
    "k='0.01 kg/m3', shock_factor=2, equivalent_length='30 m', fittings='entry'",
)
_OPTIONS = (
    "units='us', assume='si', law='haaland', encoding='utf-8', decimal='point', "
    "columns={'Shock factor': 'ignore'}, settings={'Density': '1.1 kg/m3'}"
)
_SOLVED = "read_network('network.xlsx').solve()"
_COSTS = ("Costs(excavation_per_m3=200, tariff_per_kwh=0.1, fan_efficiency=0.7, life='15 years', "
          "discount_rate=0.08)")
_AUXILIARY = ("Fan(airflow=Q_([5, 10, 14, 20], 'm3/s'), "
              "pressure=Q_([1400, 1500, 1200, 300], 'Pa'), efficiency=[0.55, 0.7, 0.75, 0.5])")
_BLOWN = (f"Duct(diameter='1 m', length='400 m', k='0.003 kg/m3', leakage='15 mm2/m2')"
          f".solve('9 m3/s', {_AUXILIARY})")
_OF_A_DUCT = ("face_airflow", "fan_airflow", "static_pressure", "fan_pressure", "air_power",
              "shaft_power", "lost", "longest", "stall_margin", "k", "leakage",
              "leakage_coefficient", "density", "enough")
_DEEP = (
    "Network([Branch('Down', 'Top', 'A', Airway(resistance='0.1 Ns2/m8')), "
    "Branch('Up', 'A', 'Out', Airway(resistance='0.2 Ns2/m8'))], "
    "junctions=[Junction('Top', x='0 m', y='0 m', elevation='900 m'), "
    "Junction('A', elevation='100 m', temperature='28 degC', wet_bulb='24 degC'), "
    "Junction('Out', elevation='950 m', temperature='21 degC', relative_humidity=0.9)], "
    "openings=['Top', 'Out'], total_airflow='60 m3/s', surface_elevation='900 m', "
    "surface_air=Air(temperature='10 degC', pressure='91 kPa')).solve()"
)
_CHANGES = (
    "resistance='0.3 Ns2/m8'", "k='0.02 kg/m3'", "added_resistance='2 Ns2/m8'",
    "regulator_opening='2 m2'", "parallel_airways=2", "obstructed_area='3 m2'",
    "fixed_airflow='20 m3/s'",
)
_FITTED = (
    "calibrate(DataFrame({'From': ['Surface', 'A'], 'To': ['A', 'Surface'], 'Hold': ['yes', 'no'], "
    "'Resistance [Ns2/m8]': [1, 1], 'Fan pressure [Pa]': [None, 200], "
    "'Measured airflow [m3/s]': [9, None], 'Measured pressure drop [Pa]': [None, 120]}))"
)
CALLS = [
    *(f"{start}, {losses}).flow('60 m3/s').pressure_drop"
      for start in ("Drift(Circle('4 m'), '100 m'", "Shaft(diameter='4 m', depth='100 m'")
      for losses in _LOSSES),
    f"calculate_airways('mine.xlsx', sheet='Airways', {_OPTIONS}).table['Resistance [P.U.]']",
    f"reduce_survey('survey.xlsx', sheet='Legs', {_OPTIONS}).table['Resistance [P.U.]']",
    f"solve_network('network.xlsx', sheet='Airways', {_OPTIONS}).table['Airflow [kcfm]']",
    f"read_network('network.xlsx', sheet='Airways', {_OPTIONS}).solve().airways['Airflow [m3/s]']",
    "Section('circle', diameter='5 m').diameter",
    "Section('arch', width='5 m', height='4 m', arch_rise='1 m').arch_rise",
    "Section('trapezoid', width='5 m', height='4 m', top_width='3 m').top_width",
    "Section(None, area='12 m2', perimeter='15 m').hydraulic_radius",
    "Rectangle('5 m', '4 m').width / Rectangle('5 m', '4 m').height",
    *(f"{_SOLVED}.{table}" for table in ("airways", "junctions", "fans", "regulators")),
    f"list({_SOLVED}.compare({_SOLVED}))",
    f"least_cost(Shaft(diameter='4 m', depth='300 m', k='0.004 kg/m3'), '120 m3/s', "
    f"costs={_COSTS}).curve()",
    "[[p.severity, p.sheet, p.cells, p.name, bool(p.message)] for p in calculate_airways("
    "DataFrame({'Airway': ['A', 'B'], 'R [Ns2/m8]': [1, -1]})).problems][0]",
    f"[getattr(flow, name) for flow in [{_BLOWN}] for name in {_OF_A_DUCT}]",
    f"[[len(flow.notes) > 0, len(flow.explain()) > 0] for flow in [{_BLOWN}]][0]",
    *(f"{_DEEP}.{table}" for table in ("airways", "junctions")),
    f"[model.with_changed('Decline', **change).solve().airways['Airflow [m3/s]'][0] "
    f"for model in [read_network('levels.xlsx')] "
    f"for change in [{', '.join(f'dict({change})' for change in _CHANGES)}]]",
    "read_network('levels.xlsx').with_changed('Main fan', fan_speed='80 %').solve().fans",
    "[getattr(Shaft(diameter='6 m', depth='300 m', k='0.004 kg/m3', shock_factor=1, "
    "bunton_length='14 m', conveyances='two cages', added_resistance='0.01 Ns2/m8')"
    ".flow('90 m3/s'), f'{part}_part') for part in ('wall', 'local', 'steelwork', 'device')]",
    "calculate_ducts('ducts.xlsx', sheet='Ducts', units='us').table['Face airflow [kcfm]']",
    "list(calibrate('field_sheet.xlsx', None, sheet='Legs', units='us').table['Airway'])",
    f"{_FITTED}.table['Known from'][0]",
    f"sorted({_FITTED}['Readings']['Quantity'] + ' in ' + {_FITTED}['Readings']['Unit'])",
]

# Between them, these use each second spelling of a flag.
_SHAFT = "--diameter 5m --depth 400m"
_TUBE = "--diameter 1m --length 700m"
_AIR = "--temperature 18C --pressure 99kPa --end-temperature 23C"
_PRICES = "--excavation-cost 200 --fan-efficiency 70 --life 15 --discount-rate 8"
COMMAND_LINES = [
    f"calc {_SHAFT} --roughness 5mm --airflow 150m3/s --law haaland --units us",
    f"calc {_SHAFT} --k-factor 0.004kg/m3 --flow 150m3/s --upcast {_AIR}",
    f"calc {_SHAFT} --lining shotcrete --pressure-drop 80Pa",
    "size --depth 300m --lining raise-bored --airflow 120m3/s --pressure-drop 200Pa",
    f"size --depth 300m --k-factor 0.004kg/m3 --flow 120m3/s --power-tariff 0.1 {_PRICES} {_AIR}",
    f"calc {_SHAFT} --k 0.004kg/m3 --airflow 150m3/s --bunton-length 12m --bunton-spacing 2.3m",
    f"calc {_SHAFT} --k 0.004kg/m3 --airflow 50m3/s --parallel-airways 2 --obstructed-area 2m2 "
    "--regulator-opening 3m2 --added-resistance 0.1Ns2/m8 --frontal-area 1m2 "
    "--obstruction-spacing 10m --drag-coefficient 1.4",
    "calc --actual-resistance 0.37Ns2/m8 --density 1.05kg/m3 --airflow 33m3/s",
    f"calc {_TUBE} --k 0.003kg/m3 --leakage 10mm2/m2 --airflow 10m3/s --system exhausting",
    f"calc {_TUBE} --k 0.003kg/m3 --leakage-coefficient 200 --fan-pressure 2kPa",
    f"calc {_TUBE} --airflow 8m3/s --fan-airflow 9.5m3/s --static-pressure 1400Pa",
    "size --depth 300m --k 0.004kg/m3 --airflow 120m3/s --pressure-drop 200Pa --parallel-airways 2 "
    "--obstructed-area 1m2 --added-resistance 0.002Ns2/m8",
    *(f"template {kind}" for kind in ("airways", "survey", "network", "ducts", "calculator")),
    *(f"list {what}" for what in ("linings", "fittings", "laws", "units")),
    "--version",
]

# The jobs that each example is run through. A template goes through the job that it is named for.
EXAMPLES = {
    "mine": ["airways"], "mine_us": ["airways"], "survey": ["survey"], "network": ["network"],
    "network_door": [], "levels": ["network"], "ducts": ["ducts"],
    "field_sheet": ["calibrate"], "plan": ["plan"], "readings": ["trend"],
}
# Commands that are run among the examples, and choose the name of the workbook that they write.
WRITERS = [
    "compare network.xlsx network_door.xlsx",
    "compare network_door.xlsx network.xlsx --units us",
    "calibrate network.xlsx survey.xlsx --units us",
    "ducts ducts.xlsx --units us",
]
# fmt: on
