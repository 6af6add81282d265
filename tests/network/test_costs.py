"""The yearly power cost of a what-if. A kW costs 876 a year at 0.1 a kWh."""

import openpyxl
import pytest

from ventres import VentresError, read_network

HEADERS = ["Airway", "From", "To", "Resistance [Ns2/m8]", "Fan pressure [Pa]", "Fan"]
CURVE = [["Fan", "Airflow [m3/s]", "Pressure [Pa]", "Efficiency [%]"]]
CURVE += [["F", q, 2000 - 0.1 * q * q, 80] for q in range(40, 131, 10)]


def loop(resistance, fan=(1000, None)):
    return [HEADERS, ["In", "Surface", "A", resistance], ["Out", "A", "Surface", 0, *fan]]


@pytest.fixture
def compare(ventres, workbook):
    def run(before, after, settings=(), later=(), **sheets):
        files = [
            workbook(Airways=rows, Settings=[("Setting", "Value"), *own], file=name, **sheets)
            for rows, own, name in ((before, settings, "a.xlsx"), (after, later, "b.xlsx"))
        ]
        result = ventres("compare", *files, "-o", "c.xlsx")
        rows = openpyxl.load_workbook("c.xlsx")["Summary"].values
        costs = [r[1:3] for r in rows if str(r[0]).startswith(("Yearly", "Cost at"))]
        codes = [problem.code for problem in result.problems]
        return [[float(str(c).replace(",", "")) for c in pair] for pair in costs], codes

    return run


def test_more_air_costs_more_and_the_same_air_less(compare):
    settings = [("Power tariff", 0.2), ("Fan efficiency", "50 %")]
    costs, codes = compare(loop(0.1), loop(0.064), settings)  # 100 m³/s, and then 125
    assert costs == [[200 * 1752, 250 * 1752], [200 * 1752, 128 * 1752]]
    assert codes.count("cost-assumed") == 1
    assert "cost-settings-differ" not in codes


def test_one_tariff_serves_both_files(compare):
    costs, codes = compare(loop(0.1), loop(0.1), [("Power tariff", 0.7)], [("Power tariff", 9)])
    assert costs == [[876000, 876000]]
    assert "cost-settings-differ" in codes


def test_a_curves_efficiency_comes_before_the_setting(compare):
    costs, _ = compare(loop(0.1, (None, "F")), loop(0.08, (None, "F")), Fans=CURVE)
    power = 0.08 * (2000 / 0.18) ** 1.5 / 1000
    assert costs[0] == pytest.approx([100 / 0.8 * 876, power / 0.8 * 876], rel=1e-3)
    assert costs[1][1] == pytest.approx(80 / 0.8 * 876, rel=1e-3)


def test_the_same_airflow_allows_for_natural_ventilation(compare):
    def mine(resistance):
        return [
            [*HEADERS[:5], "Elevation change [m]", "Density [kg/m3]"],
            ["Down", "Surface", "A", resistance, None, -500, 1.2],
            ["Up", "A", "Surface", 0, 1000, 500, 1.1],
        ]

    (old, _), (_, same) = compare(mine(0.2), mine(0.16))[0]
    drive = 1000 + 0.1 * 9.80665 * 500  # The same air needs 20 % less, and the fan saves it all.
    assert same / old == pytest.approx(1 - 0.2 * drive / 1000, rel=1e-3)


def test_no_cost_is_given_for_an_airflow_beyond_the_fans(compare):
    costs, codes = compare(loop(0.1), loop(10))
    assert len(costs) == 1
    assert "no-cost-at-same-airflow" in codes


def test_a_fan_speed_is_not_undone_to_give_the_same_airflow(compare):
    assert len(compare(loop(0.1), loop(0.1, (900, None)))[0]) == 1


def test_python_assumes_no_efficiency_and_counts_boosters(workbook):
    solution = read_network(workbook(Airways=loop(0.1, (None, "F")), Fans=CURVE)).solve()
    assert solution.yearly_cost(tariff_per_kwh=0.1) == pytest.approx(125 * 876, rel=1e-3)
    network = read_network(workbook(Airways=loop(0.1)))
    boosted = network.with_changed("In", fixed_airflow="200 m3/s").solve()
    assert boosted.yearly_cost(tariff_per_kwh=0.1, fan_efficiency=0.8) == pytest.approx(876000)
    with pytest.raises(VentresError, match="fan_efficiency"):
        boosted.yearly_cost(tariff_per_kwh=0.1)
