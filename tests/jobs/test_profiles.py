"""Tapers and the Profiles sheet in every job. The mines are made up, and the sums are by hand."""

import math

import pytest

from ventres import read_network, solve_network

RESISTANCE, FOOT = "Resistance [Ns2/m8]", 0.3048
HOUSE = [(-2.5, 0), (2.5, 0), (2.5, 3), (0, 5), (-2.5, 3)]  # 5 × 3 + 5 × 2 / 2 = 20 m²
BOX = [(-2, 0), (2, 0), (2, 3), (-2, 3)]
INTEGRAL = 50 * (11 + 2 * math.hypot(2.5, 2)) / 20**3 + 50 * 14 / 12**3
CONE = 64 / math.pi**2 * 60 * (1.5**-4 - 3**-4) / (4 * 1.5)
HEAD = ["Airway", "Length [m]", "k factor [kg/m3]", "Airflow [m3/s]"]
DRIVE = [HEAD, ["Drive", 100, 0.012, 60]]


def profiles(middle=BOX, name="Drive", start=0, unit="m"):
    scale = 1 / FOOT if unit == "ft" else 1
    return [
        ["Airway", *(f"{header} [{unit}]" for header in ("Chainage", "Offset", "Height"))],
        *(
            [name, (start + at) * scale, x * scale, y * scale]
            for at, points in ((0, HOUSE), (50, middle), (100, HOUSE))
            for x, y in points
        ),
    ]


def plus(table, **columns):
    return [[*table[0], *columns], *([*row, *columns.values()] for row in table[1:])]


def ditto(table):
    """Leave out each name and chainage that repeats the one above."""
    pairs = zip(table[1:], table, strict=False)
    return [table[0], *([None, None, *b[2:]] if a[:2] == b[:2] else b for b, a in pairs)]


@pytest.mark.parametrize(
    "sheet", [profiles(), profiles(start=1250), profiles(unit="ft"), ditto(profiles())]
)
def test_outline_points(airways, workbook, sheet):
    run = airways(workbook(Profiles=sheet, Register=DRIVE))
    assert run.column(RESISTANCE) == pytest.approx([0.012 * INTEGRAL])
    assert set(run.codes) <= {"equivalent-section", "default-air"}


def test_a_cone(airways):
    head = [*HEAD, "Diameter (m)", "End diameter (m)"]
    run = airways([head, ["Cone", 60, 0.004, 30, 3, 1.5], ["Pipe", 60, 0.004, 30, 3, None]])
    assert run.drops == pytest.approx([3.6 * CONE, 3.6 * 60 * 64 / math.pi**2 / 3**5])


@pytest.mark.parametrize("middle", [[BOX[0], BOX[2], BOX[1], BOX[3]], BOX[:2]])
def test_a_bad_outline_fails_its_airway_even_beside_a_size(airways, workbook, middle):
    sized = plus(DRIVE, **{"Diameter [m]": 5})
    run = airways(workbook(Airways=sized, Profiles=profiles(middle)))
    assert run.status and {"bad-profile", "faulty-profile"} <= set(run.codes)
    assert "50 m" in next(p.message for p in run.problems if p.code == "bad-profile")


def test_profiles_replace_a_size_and_unmatched_ones_are_named(airways, workbook):
    sheet = profiles() + profiles(BOX[:2], "Drve")[1:]
    run = airways(workbook(Airways=plus(DRIVE, **{"Diameter [m]": 5}), Profiles=sheet))
    assert run.status == 0 and run.column(RESISTANCE) == pytest.approx([0.012 * INTEGRAL])
    assert {"profiles-replace-section", "profiles-without-airway"} <= set(run.codes)


@pytest.mark.parametrize(
    ("rows", "code"),
    [
        ([["Drive", 80, 0.012, 60]], "profiles-beyond-airway"),
        ([["Drive", 400, 0.012, 60]], "profiles-cover-little"),
        ([["Drive", 100, 0.012, 60]] * 2, "profiles-for-several-airways"),
    ],
)
def test_profiles_that_do_not_fit(airways, workbook, rows, code):
    assert code in airways(workbook(Airways=[HEAD, *rows], Profiles=profiles())).codes


@pytest.mark.parametrize(
    "other",
    [{"End height [m]": -450}, {"End height [m]": 12}, {"End width": 2}, {"End area [m2]": "n"}],
)
def test_columns_and_a_sheet_with_another_purpose_still_run(airways, workbook, other):
    sheet = [["Airway", "Chainage [m]", "Height [m]"], ["Drive", 0, 410], ["Drive", 50, 412]]
    run = airways(workbook(Airways=plus(DRIVE, **{"Diameter [m]": 4}, **other), Profiles=sheet))
    assert run.status == 0
    assert run.column(RESISTANCE) == pytest.approx([1.2 * 64 / math.pi**2 / 4**5])


def test_a_table_of_airways_on_a_sheet_named_profiles_still_runs(airways, workbook):
    table = plus(DRIVE, **{"Chainage [m]": 5, "Area [m2]": 16, "Perimeter [m]": 16})
    run = airways(workbook(Profiles=table, Remarks=[["None"]]))
    assert run.column(RESISTANCE) == pytest.approx([1.2 / 16**2])


@pytest.mark.parametrize(
    ("header", "limit", "verdict"),
    [("Maximum", 4.9, "no"), ("Maximum", 5, "yes"), ("Minimum", 3.1, "no"), ("Minimum", 3, "yes")],
)
def test_velocity_limits_hold_in_every_section(airways, workbook, header, limit, verdict):
    table = plus(DRIVE, **{f"{header} velocity [m/s]": limit})
    run = airways(workbook(Airways=table, Profiles=profiles()))
    assert run.rows[0]["Meets requirements"] == verdict


ENDS = ["From", "To", "Length [m]", "Diameter [m]", "End diameter [m]", "Fan pressure [Pa]"]
LOOP = [["Cone", "Surface", "A", 60, 3, 1.5], ["Drive", "A", "Surface", 100, None, None]]
DROPS = 0.012 * CONE * 900, 0.012 * INTEGRAL * 900  # At 30 m³/s
MODEL = [
    ["Airway", *ENDS, "k factor [kg/m3]", "Maximum velocity [m/s]"],
    [*LOOP[0], sum(DROPS), 0.012, 16],  # 17 m/s at its end
    [*LOOP[1], None, 0.012, 2.2],  # 2.5 m/s in its middle, and 2.06 m/s in its equivalent section
]
LEGS = [
    ["Leg", *ENDS, "Airflow [m3/s]", "Pressure drop [Pa]", "Maximum velocity [m/s]"],
    [*LOOP[0], sum(DROPS), 30, DROPS[0], 16],
    [*LOOP[1], None, 30, DROPS[1], 2.2],
]


def test_a_survey_finds_the_k_of_a_varying_leg(ventres, workbook):
    run = ventres("survey", workbook(Legs=LEGS, Profiles=profiles()), "-o", "-")
    assert run.column("k factor [kg/m3]") == pytest.approx([0.012] * 2)


@pytest.mark.parametrize("area", [15, None])
def test_a_surveyed_velocity_uses_the_legs_own_area(ventres, workbook, area):
    head = ["Leg", "Length [m]", "Velocity [m/s]", "Pressure drop [Pa]", "Area [m2]"]
    path = workbook(Legs=[head, ["Drive", 100, 2, DROPS[1], area]], Profiles=profiles())
    run = ventres("survey", path, "-o", "-")
    assert ("velocity-in-varying-section" in run.codes) == (area is None)
    if area:
        assert run.column("k factor [kg/m3]") == pytest.approx([0.012])


@pytest.mark.parametrize("units", ["si", "us"])
@pytest.mark.parametrize(
    ("job", "sheets"),
    [
        ("survey", {"Legs": LEGS}),
        ("calibrate", {"Legs": LEGS}),
        ("calibrate", {"Airways": plus(MODEL, **{"Measured airflow [m3/s]": 30})}),
        ("calibrate", {"Airways": MODEL, "Legs": LEGS}),
    ],
)
def test_a_written_model_keeps_the_sections(ventres, workbook, job, sheets, units):
    path = workbook(**sheets, Profiles=profiles())
    ventres(job, path, "-o", "model.xlsx", "--units", units)
    run = ventres("network", "model.xlsx", "-o", "-", "--units", "si")
    assert run.column("Airflow [m3/s]") == pytest.approx([30, 30], rel=1e-3)
    assert [row["Meets requirements"] for row in run.rows] == ["no", "no"]
    assert not [code for code in run.codes if "ignored" in code or "differs" in code]


@pytest.mark.parametrize("job", ["network", "survey"])
def test_the_report_shows_the_integral(ventres, workbook, tmp_path, job):
    sheets = {"Legs": LEGS} if job == "survey" else {"Airways": MODEL}
    ventres(job, workbook(**sheets, Profiles=profiles()), "-o", "report.html")
    assert f"{INTEGRAL / 100:.6g}" in (tmp_path / "report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(("fastest", "is_possible"), [(2.6, True), (2.4, False)])
def test_a_plan_keeps_to_the_narrowest_section(ventres, workbook, fastest, is_possible):
    model = [
        [*MODEL[0], "Fan", "Adjustable", "Minimum airflow [m3/s]"],
        [*LOOP[0], None, 0.012, None, "Main", "yes"],
        [*LOOP[1], None, 0.012, fastest, None, None, 30],
    ]
    fans = [["Fan", "Airflow [m3/s]", "Pressure [Pa]"]]
    fans += [["Main", q, 600 - 0.1 * q * q] for q in (10, 30, 50, 70)]
    path = workbook(Airways=model, Fans=fans, Profiles=profiles())
    assert (ventres("plan", path, "-o", "plan.xlsx").status == 0) == is_possible
    if is_possible:
        run = ventres("network", "plan.xlsx", "-o", "-")
        assert run.column("Airflow [m3/s]") == pytest.approx([30, 30], rel=1e-4)


def test_a_comparison_sees_new_profiles(ventres, workbook):
    before = workbook(Airways=MODEL, Profiles=profiles(), file="before.xlsx")
    after = workbook(Airways=MODEL, Profiles=profiles(HOUSE), file="after.xlsx")
    run = ventres("compare", before, after, "-o", "-")
    stripped = 0.012 * (CONE + 100 * (11 + 2 * math.hypot(2.5, 2)) / 20**3)
    assert run.column("After [m3/s]")[0] == pytest.approx(math.sqrt(sum(DROPS) / stripped))


TYPES = [
    ["Name", "Shape", "Width [m]", "Height [m]", "Area [m2]", "Perimeter [m]", "k factor [kg/m3]"],
    ["Level", None, 3, 3, None, None, 0.012],
    ["Ramp", "arch", 6, 5, None, None, 0.012],
    ["Stope", None, None, None, 9, 12, 0.012],
    ["Lined", None, None, None, None, None, 0.012],
]


@pytest.mark.parametrize("kind", [row[0] for row in TYPES[1:]])
def test_a_type_gives_its_wall_but_no_size_to_a_row_with_profiles(airways, workbook, kind):
    rows = [["Airway", "Length [m]", "Airway type"], ["Drive", 100, kind]]
    run = airways(workbook(Airways=rows, Profiles=profiles(), **{"Airway types": TYPES}))
    assert run.status == 0 and run.column(RESISTANCE) == pytest.approx([0.012 * INTEGRAL])
    assert not {"profiles-replace-section", "profiles-unlike-section"} & set(run.codes)


def test_a_saved_network_keeps_its_types_and_its_profiles(workbook, tmp_path, quiet):
    rows = [
        ["Airway", "From", "To", "Length [m]", "Airway type", "Fan pressure [Pa]"],
        ["Drive", "Surface", "A", 100, "Ramp"],
        ["Return", "A", "Surface", 50, "Level", 200],
    ]
    path = workbook(Airways=rows, Profiles=profiles(), **{"Airway types": TYPES})
    read_network(path).save(saved := tmp_path / "saved.xlsx")
    airflow = math.sqrt(200 / (0.012 * (INTEGRAL + 50 * 12 / 9**3)))
    for file in (path, saved):
        table = solve_network(file).table
        assert list(table["Airflow [m3/s]"]) == pytest.approx([airflow] * 2)
        assert list(table["Airway type"]) == ["Ramp", "Level"]


@pytest.mark.parametrize(
    ("chainages", "areas", "warns"),
    [
        ((0, 5, 10, 500), (25, 25, 6, 25), True),
        ((0, 490, 495, 500), (25, 9, 9, 9), True),
        ((0, 5, 10, 500), (25, 25, 24.5, 25), False),
        ((0, 5, 10, 15, 500), (25, 25, 6, 25, 25), False),
        ((0, 250, 500), (25, 6, 25), False),
    ],
)
def test_a_pinch_beside_a_gap_in_the_survey(airways, workbook, chainages, areas, warns):
    sheet = [["Airway", "Chainage [m]", "Area [m2]", "Perimeter [m]"]]
    sheet += [["Drive", at, a, 4 * a**0.5] for at, a in zip(chainages, areas, strict=True)]
    run = airways(workbook(Airways=[HEAD, ["Drive", 500, 0.012, 60]], Profiles=sheet))
    assert ("profile-beside-gap" in run.codes) == warns
