"""What-ifs by size and lining. Expected resistances are Atkinson's k L per / A³."""

import math

import pytest

from ventres import (
    Airway,
    Arch,
    Branch,
    Circle,
    MeasuredSection,
    Network,
    Rectangle,
    VentresError,
    VentresWarning,
    calibrate,
    read_network,
)

WALL = {"length": "500 m", "k": "0.012 kg/m3"}
BOX = Rectangle("4 m", "3 m")
FAN = Branch("Fan", "A", "Surface", fan="100 Pa")
R = "Resistance [Ns2/m8]"


def atkinson(perimeter, area, k=0.012, length=500):
    return k * length * perimeter / area**3


def mine(*section, **own):
    return Network([Branch("Drift", "Surface", "A", Airway(*section, **own)), FAN])


def resistance(network):
    return network.solve().airways[R][0]


def same_when_saved(network, folder):
    network.save(folder / "plan.xlsx")
    again = read_network(folder / "plan.xlsx").solve().airways["Airflow [m3/s]"]
    return again.tolist() == pytest.approx(network.solve().airways["Airflow [m3/s]"].tolist())


@pytest.mark.parametrize(
    ("section", "change", "expected"),
    [
        (BOX, {"width": "5 m"}, atkinson(16, 15)),
        (BOX, {"height": "10 ft"}, atkinson(14.096, 12.192)),
        (BOX, {"area": "48 m2"}, atkinson(28, 48)),
        (BOX, {"area": "20 m2", "perimeter": "19 m"}, atkinson(19, 20)),
        (BOX, {"diameter": "4 m"}, atkinson(4 * math.pi, 4 * math.pi)),
        (BOX, {"shape": "arch"}, atkinson(6 + 2 * math.pi, 4 + 2 * math.pi)),
        (BOX, {"length": "1 km"}, atkinson(14, 12, length=1000)),
        (BOX, {"lining": "Shotcrete"}, atkinson(14, 12, k=0.0055)),
        (Arch("4 m", "3 m"), {"height": "4 m"}, atkinson(8 + 2 * math.pi, 8 + 2 * math.pi)),
        (Arch("4 m", "3 m", "1 m"), {"shape": "rectangle"}, atkinson(14, 12)),
        (Circle("3 m"), {"width": "5 m", "height": "4 m"}, atkinson(18, 20)),
        (MeasuredSection("10 m2", "15 m"), {"area": "40 m2"}, atkinson(30, 40)),
        (MeasuredSection("10 m2", "15 m"), {"width": "5 m", "height": "4 m"}, atkinson(18, 20)),
    ],
)
def test_a_new_size_or_lining(section, change, expected, tmp_path):
    changed = mine(section, **WALL).with_changed("Drift", **change)
    assert resistance(changed) == pytest.approx(expected)
    assert same_when_saved(changed, tmp_path)


def test_a_roughness_replaces_the_k_and_equipment_follows_the_section():
    parts = {"regulator_opening": "2 m2", "obstructed_area": "1 m2", "shock_factor": 2}
    changed = mine(BOX, **WALL, **parts).with_changed("Drift", width="6 m", roughness="50 mm")
    built = mine(Rectangle("6 m", "3 m"), length="500 m", roughness="50 mm", **parts)
    assert resistance(changed) == pytest.approx(resistance(built))


def test_several_airways_each_get_their_own_size():
    ways = [Branch(name, "Surface", "A", Airway(BOX, **WALL)) for name in "PQ"]
    changed = Network([*ways, FAN]).with_changed(
        ["P", "Q"], width=["5 m", "6 m"], lining=["shotcrete", "smooth concrete"]
    )
    expected = [atkinson(16, 15, 0.0055), atkinson(18, 18, 0.004)]
    assert changed.solve().airways[R][:2].tolist() == pytest.approx(expected)


def test_a_stated_resistance_is_scaled_as_friction_and_its_door_is_not(tmp_path):
    surveyed = mine(BOX, length="500 m", resistance="0.06 Ns2/m8", added_resistance="1 Ns2/m8")
    with pytest.warns(VentresWarning, match="keeps the k factor"):
        changed = surveyed.with_changed("Drift", width="5 m")
    assert resistance(changed) == pytest.approx(1 + 0.06 * (16 / 14) * (12 / 15) ** 3)
    assert same_when_saved(changed, tmp_path)


def test_a_resistance_alone_can_be_replaced_by_a_whole_geometry():
    with pytest.warns(VentresWarning, match="replaces"):
        changed = mine(resistance="2 Ns2/m8").with_changed("Drift", area="16 m2", **WALL)
    assert resistance(changed) == pytest.approx(atkinson(16, 16))


@pytest.mark.parametrize(
    ("network", "change", "remedy"),
    [
        (mine(resistance="1 Ns2/m8"), {"diameter": "4 m"}, "cannot scale"),
        (mine(resistance="1 Ns2/m8"), {"lining": "shotcrete"}, "section is missing"),
        (mine(BOX, length="500 m", resistance="3 Ns2/m8"), {"width": "5 m"}, "probably includes"),
        (mine(Circle("3 m"), **WALL), {"width": "5 m"}, "is round"),
        (mine(MeasuredSection("9 m2", "13 m"), **WALL), {"width": "5 m"}, "both the width"),
        (mine(BOX, **WALL), {"shape": "circle"}, "needs a diameter"),
        (mine(BOX, **WALL), {"width": "5 m", "area": "9 m2"}, "not both"),
        (mine(BOX, **WALL), {"width": "5 m", "diameter": "4 m"}, "no width"),
        (mine(BOX, **WALL), {"lining": "shotcrete", "k": "0.01 kg/m3"}, "only one"),
        (mine(BOX, **WALL), {"width": None}, "leave it out"),
        (mine(BOX, **WALL), {"width": 5}, "no unit"),
        (mine(BOX, **WALL), {"width": "-5 m"}, "width"),
        (mine(BOX, **WALL), {"widht": "5 m"}, "Did you mean width"),
        (mine(BOX, **WALL, regulator_opening="4 m2"), {"width": "1 m"}, "more than"),
    ],
)
def test_what_cannot_be_known_is_refused_with_a_remedy(network, change, remedy):
    with pytest.raises(VentresError, match=remedy):
        network.with_changed("Drift", **change)


def test_buntons_that_keep_their_length_are_said():
    shaft = mine(Circle("5 m"), **WALL, bunton_length="10 m")
    with pytest.warns(VentresWarning, match="buntons"):
        shaft.with_changed("Drift", diameter="6 m")


HEADERS = ["Airway", "From", "To", "Width [m]", "Height [m]", "Length [m]", "Fan pressure [Pa]"]


def test_a_sheets_own_area_and_resistance_do_not_outlive_a_new_width(workbook, tmp_path, quiet):
    rows = [
        [*HEADERS, "Lining", "Area [m2]", "Perimeter [m]", R],
        ["Drift", "Surface", "Surface", 4, 3, 500, 100, "Ours", 12, 14, atkinson(14, 12, 0.02)],
    ]
    presets = [["Name", "k factor [kg/m3]"], ["Ours", 0.02], ["Sprayed", 0.007]]
    network = read_network(workbook(Airways=rows, Presets=presets))
    wider = network.with_changed("Drift", width="5 m")
    assert resistance(wider) == pytest.approx(atkinson(16, 15, 0.02))
    lined = wider.with_changed("Drift", lining="sprayed")
    assert resistance(lined) == pytest.approx(atkinson(16, 15, 0.007))
    assert same_when_saved(wider, tmp_path)
    assert same_when_saved(lined, tmp_path)


@pytest.mark.parametrize("shock", [None, 2])
@pytest.mark.slow
def test_a_calibrated_airway_keeps_its_fit_and_its_uncertainty(workbook, tmp_path, quiet, shock):
    rows = [
        [*HEADERS, "k factor [kg/m3]", "Shock factor", "Measured airflow [m3/s]"],
        ["Drift", "Surface", "A", 4, 3, 500, None, 0.012, shock, 28],
        ["Fan", "A", "Surface", 4, 3, 500, 100, 0.012],
    ]
    calibrate(workbook(Airways=rows)).save(tmp_path / "fitted.xlsx")
    fitted = read_network(tmp_path / "fitted.xlsx")
    wider = fitted.with_changed("Drift", area="48 m2")
    ratio = resistance(wider) / resistance(fitted)  # Friction falls to 1/32, and shock to 1/16.
    assert 1 / 32 < ratio < 1 / 16 if shock else ratio == pytest.approx(1 / 32)
    assert same_when_saved(wider, tmp_path)
    limits = ["Lowest airflow [m3/s]", "Highest airflow [m3/s]"]
    fitted.with_changed("Drift", width="4.0001 m").save(tmp_path / "plan.xlsx")
    hardly = read_network(tmp_path / "plan.xlsx").solve().airways[limits].to_numpy()
    assert hardly == pytest.approx(fitted.solve().airways[limits].to_numpy(), rel=1e-3)
