"""What `python -m tools.freeze` runs and records. The tests read only its frozen copies.

Figures are in the units of the SI templates. Every column and setting must be here, with values
that bear on the results, or the tool refuses.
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
# A further case of a job has the job's name as its first word.
TABLES["survey without a log"] = {
    "Legs": [{"Leg": "Ramp", "From": "A", "To": "B", "Airflow": 90}],
    "Stations": [
        {"Station": "A", "Elevation": -400, "Pressure": 103.7, "Base pressure": 99, "Dry bulb": 23},
        {"Station": "B", "Elevation": -460, "Pressure": 104.3, "Base pressure": 99.02,
         "Dry bulb": 26},
    ],
}

# Each setting has a value, and a job or an airway that it bears on. `Table` and `Output` bear
# only on the file that is written, and have a test of their own.
_BARE = {"Diameter [m]": [5], "Length [m]": [400], "Airflow [m3/s]": [90]}
_ROUGH = {"Airways": _BARE | {"Roughness [mm]": [5]}}
_WARM = {"Airways": _ROUGH["Airways"] | {"Dry bulb [degC]": [25], "Start pressure [kPa]": [95]}}
_DOOR = {"Airway": ["Door"], "Resistance [Ns2/m8]": [25]}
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
]

# Between them, these use each second spelling of a flag.
_SHAFT = "--diameter 5m --depth 400m"
_AIR = "--temperature 18C --pressure 99kPa --end-temperature 23C"
_PRICES = "--excavation-cost 200 --fan-efficiency 70 --life 15 --discount-rate 8"
COMMAND_LINES = [
    f"calc {_SHAFT} --roughness 5mm --airflow 150m3/s --law haaland --units us",
    f"calc {_SHAFT} --k-factor 0.004kg/m3 --flow 150m3/s --upcast {_AIR}",
    f"calc {_SHAFT} --lining shotcrete --pressure-drop 80Pa",
    "size --depth 300m --lining raise-bored --airflow 120m3/s --pressure-drop 200Pa",
    f"size --depth 300m --k-factor 0.004kg/m3 --flow 120m3/s --power-tariff 0.1 {_PRICES} {_AIR}",
    *(f"template {kind}" for kind in ("airways", "survey", "network", "calculator")),
    *(f"list {what}" for what in ("linings", "fittings", "laws", "units")),
    "--version",
]
# fmt: on
