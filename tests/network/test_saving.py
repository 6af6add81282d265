"""A saved network is the same network: reading it back gives the flows that it had."""

import warnings

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ventres import (
    Q_,
    Air,
    Airway,
    Branch,
    Circle,
    Fan,
    Junction,
    Network,
    Rectangle,
    VentresWarning,
    read_network,
)

FLOWS, PRESSURES = Q_([40, 100, 160], "m3/s"), Q_([3000, 2400, 900], "Pa")
RATED = {"airflow": FLOWS, "speed": "990 rpm", "density": "1.1 kg/m3"}
FANS = [
    Fan(pressure=PRESSURES, efficiency=[0.6, 0.8, 0.5], **RATED),
    Fan(static_pressure=PRESSURES, outlet_diameter="2 m", shaft_power="400 kW", **RATED),
    Fan.quadratic("3000 Pa", "-2 Pa s/m3", "-0.06 Ns2/m8", speed="990 rpm"),
    Fan(
        airflow=Q_([40, 160, 40, 160], "m3/s"),
        pressure=Q_([2000, 500, 3000, 900], "Pa"),
        blade_angle=[20, 20, 40, 40],
        speed="990 rpm",
    ),
]
RUNNING = st.fixed_dictionaries(
    {
        "fan": st.sampled_from(FANS),
        "fan_speed": st.sampled_from([None, "742.5 rpm", "250 rpm", "80 %"]),
        "fans_in_parallel": st.sampled_from([None, 2]),
        "blade_angle": st.sampled_from(["20 deg", "33 deg"]),
    }
)
DRIVES = RUNNING | st.sampled_from([{"fan": "1500 Pa"}, {"fixed_airflow": "90 m3/s"}])
DRIFT = Rectangle(width="4 m", height="3 m")
AIRWAYS = st.sampled_from(
    [
        Airway(resistance="0.1 Ns2/m8", added_resistance="0.2 Ns2/m8"),
        Airway(resistance="0.1 Ns2/m8", elevation_change="20 m"),
        Airway(DRIFT, length="600 m", k="0.012 kg/m3", shock_factor=2),
        Airway(DRIFT, length="600 m", chezy_darcy_f=0.02, equivalent_length="80 m"),
        Airway(DRIFT, length="600 m", darcy_weisbach_lambda=0.05, fittings="2 x sharp bend"),
        Airway(Circle("3 m"), length="900 m", roughness="30 mm"),
    ]
)
AIRS = st.sampled_from(
    [
        None,
        Air(density="1.1 kg/m3"),
        Air(temperature="28 degC"),
        Air(pressure="95 kPa", temperature="25 degC", wet_bulb="20 degC"),
        Air(
            pressure="95 kPa",
            temperature="25 degC",
            relative_humidity=0.6,
            end_temperature="30 degC",
        ),
    ]
)
PLACES = [
    Junction("Portal", x="0 m", y="0 m", elevation="0 m"),
    Junction(
        "A", x="300 m", y="40 m", elevation="-400 m", temperature="22 degC", wet_bulb="18 degC"
    ),
    Junction("B", elevation="-380 m", temperature="31 degC", relative_humidity=0.7),
    Junction("Collar", elevation="60 m"),
]
SITES = st.fixed_dictionaries(
    {
        "junctions": st.sampled_from([(), PLACES]),
        "openings": st.sampled_from([("Portal", "Collar"), "auto"]),
        "air": AIRS,
        "surface_air": st.sampled_from(
            [
                None,
                Air(pressure="92 kPa", temperature="5 degC", relative_humidity=0.5),
                Air(pressure="92 kPa", temperature="12 degC", wet_bulb="9 degC"),
            ]
        ),
        "surface_elevation": st.sampled_from([None, "200 m"]),
        "surface_density": st.sampled_from([None, "1.15 kg/m3"]),
        "total_airflow": st.sampled_from([None, None, "90 m3/s"]),
    }
)
HOLDS = st.sampled_from([{}, {"closed": True}, {"fixed_airflow": "20 m3/s"}, {"fan": "200 Pa"}])


def masses(network):
    return network.solve().airways["Mass flow [kg/s]"].tolist()


@given(DRIVES, AIRWAYS, AIRWAYS, AIRS, HOLDS, SITES)
@pytest.mark.slow
def test_saving_loses_nothing(tmp_path_factory, drive, north, south, air, hold, site):
    plain, path = Airway(resistance="0.03 Ns2/m8"), tmp_path_factory.mktemp("saved") / "mine.xlsx"
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", VentresWarning)
        branches = [
            Branch("Down", "Portal", "A", plain),
            Branch("North", "A", "B", north, air=air),
            Branch("South", "A", "B", south, **hold),
            Branch("Up", "B", "Collar", plain, **drive),
        ]
        mine = Network(branches, **site)
        mine.save(path)
        assert masses(read_network(path)) == pytest.approx(masses(mine), rel=1e-6)


@pytest.mark.parametrize("curves", [[990], [990, 660]])
def test_a_speed_in_rpm_is_saved_in_rpm(tmp_path, curves):
    airways = pd.DataFrame(
        [("In", "Surface", "A", 0.1, None, None), ("Out", "A", "Surface", 0.1, "MF", 742.5)],
        columns=["Airway", "From", "To", "R [gaul]", "Fan", "Fan speed [rpm]"],
    )
    fans = pd.DataFrame(
        [("MF", 3000 * (rpm / 990) ** 2, -0.1, rpm) for rpm in curves],
        columns=["Fan", "a0 [Pa]", "a2 [Ns2/m8]", "Speed [rpm]"],
    )
    mine, path = read_network({"Airways": airways, "Fans": fans}), tmp_path / "mine.xlsx"
    for network, rpm in ((mine, 742.5), (mine.with_changed("Out", fan_speed="250 rpm"), 250)):
        network.save(path)
        saved = read_network(path)
        assert saved.branch("Out").fan_speed.m_as("rpm") == pytest.approx(rpm)
        # 3000 n² - 0.1 Q² = 0.2 Q², so Q = 100 n.
        assert saved.solve().airflow("Out").m == pytest.approx(100 * rpm / 990)


@pytest.mark.usefixtures("quiet")
def test_a_saved_model_keeps_the_price_of_power(tmp_path):
    loop = {
        "From": "Surface",
        "To": "Surface",
        "Resistance [Ns2/m8]": 1,
        "Fan pressure [Pa]": [900],
    }
    settings = {"Power tariff": 0.23, "Fan efficiency": "61 %"}
    read_network(pd.DataFrame(loop), settings=settings).save(tmp_path / "saved.xlsx")
    saved = dict(
        pd.read_excel(tmp_path / "saved.xlsx", "Settings", engine="openpyxl").iloc[:, :2].to_numpy()
    )
    assert (saved["Power tariff [per kWh]"], saved["Fan efficiency [%]"]) == pytest.approx(
        (0.23, 61)
    )
