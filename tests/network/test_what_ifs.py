"""Changing a network, reading it back, saving it and comparing it. The flows are by hand."""

import pickle

import numpy as np
import pandas as pd
import pytest

from tests.network.test_network import FAN, branch, flow, one_loop, random_mine
from tests.network.test_real_air import BAROMETER, deep_mine, two_shafts
from tests.oracles import ROOT
from ventres import (
    Q_,
    Air,
    Airway,
    Branch,
    Drift,
    MeasuredSection,
    Network,
    VentresError,
    VentresWarning,
    read_network,
)

DRIFT = Drift(MeasuredSection("10 m2", "20 m"), "500 m", k="0.01 kg/m3", shock_factor=5 / 3)  # 0.11


def test_one_property_at_a_time():
    mine = one_loop(1, fan="1000 Pa").with_changed("In", airway=DRIFT)
    for change, resistance in (
        ({"resistance": "0.4 gaul"}, 0.4),
        ({"k": "0.02 kg/m3"}, 0.21),
        ({"added_resistance": "0.14 gaul"}, 0.25),
    ):
        changed = mine.with_changed("In", **change)
        assert flow(changed.solve(), "In") == pytest.approx((1000 / resistance) ** 0.5)
    slowed = one_loop(0.1, fan=FAN).with_changed("Out", fan_speed="80 %")
    assert flow(slowed.solve(), "In") == pytest.approx(80)
    assert flow(mine.solve(), "In") == pytest.approx((1000 / 0.11) ** 0.5)


def test_many_at_once():
    mine = one_loop(1, fan="1000 Pa").with_added(branch("Twin", "Surface", "A", 1))
    solution = mine.with_changed(["Twin", "In"], resistance=Q_([0.4, 0.1], "gaul")).solve()
    assert [flow(solution, "Twin"), flow(solution, "In")] == pytest.approx([50, 100])
    for attempt, words in (
        ({"name": ["In", "Twin"], "resistance": Q_([1, 2, 3], "gaul")}, "3 values for 2 names"),
        ({"name": ["In", "In"], "resistance": "1 gaul"}, "twice"),
        ({"name": "In", "resistance": "-1 gaul"}, "In: resistance -1"),
        ({"name": "In", "resistance": "0 gaul"}, "loop .* no resistance"),
        ({"name": "In", "k": "0.01 kg/m3"}, "section is missing"),
    ):
        with pytest.raises(VentresError, match=words):
            mine.with_changed(**attempt)


@pytest.mark.parametrize("seed", range(8))
def test_a_chain_of_changes_ends_where_a_new_network_would(seed, quiet):
    table, random = random_mine(seed)
    table["Airway"], table["Fan pressure [Pa]"] = table.index.astype(str), 0.0
    table.loc[:3, "Fan pressure [Pa]"], table["Closed"] = 900.0, "no"
    mine = read_network(table)
    for row in random.choice(len(table), 6, replace=False):
        mine.solve()
        if row % 3:
            table.loc[row, "Resistance [Ns2/m8]"] = resistance = 10 ** random.uniform(-3, 3)
            mine = mine.with_changed(str(row), resistance=Q_(resistance, "gaul"))
        else:
            table.loc[row, "Closed"], mine = "yes", mine.with_closed(str(row))
    fresh = read_network(table).solve()
    assert np.abs(mine.solve().compare(fresh)["Change [m3/s]"]).max() < 1e-5


def test_a_branch_is_read_back():
    air = Air(density="1.1 kg/m3")
    given = [Branch("In", "Surface", "A", DRIFT, air=air), Branch("Out", "A", "Surface", fan=FAN)]
    given += [branch("Side", "Surface", "A", 3, air=air, fixed_airflow="5 m3/s")]
    mine = Network(given).with_changed("Out", fan_speed="90 %")
    mine = mine.with_added(branch("Old", "A", "Surface", 1, air=air)).with_closed("Old")
    assert mine.branch("In").airway.flow().resistance.m == pytest.approx(0.11)
    assert mine.branch("Out").fan.pressure_at("100 m3/s").m == pytest.approx(1000)
    assert (mine.branch("Old").closed, mine.branch("Side").fixed_airflow.m) == (True, 5)
    again = Network(map(mine.branch, mine.names)).solve()
    assert again.airways.equals(mine.solve().airways)


def saved_networks():
    example = read_network(ROOT / "examples" / "network.xlsx", law="haaland")
    numbered = [branch("007", "1.10", "=A", 0.1), branch("1-2", "=A", "1.1", 0.2, rise=40)]
    return [
        example.with_closed("North drift").with_changed("Exhaust raise", fan_speed="90 %"),
        read_network(deep_mine(), settings=BAROMETER | {"Dry bulb": "25 C"}),
        two_shafts(fan="2000 Pa"),
        one_loop(0.1, fan=FAN).with_changed("In", airway=Airway(added_resistance="1 gaul")),
        Network(numbered, openings="auto", total_airflow="9 m3/s", surface_density="1.3 kg/m3"),
    ]


@pytest.mark.parametrize("which", range(5))
def test_saving_and_pickling_lose_nothing(which, tmp_path, quiet):
    mine = saved_networks()[which]
    mine.save(tmp_path / "mine.xlsx")
    before = mine.solve()
    for again in (read_network(tmp_path / "mine.xlsx"), pickle.loads(pickle.dumps(mine))):
        for table in ("airways", "junctions", "fans", "regulators"):
            pd.testing.assert_frame_equal(
                getattr(again.solve(), table), getattr(before, table), rtol=1e-7, atol=1e-7
            )


def test_compare_without_python(ventres, workbook):
    header = ["Airway", "From", "To", "R [gaul]", "FTP [Pa]"]
    rows = [header, ["Fan", "A", "Surface", None, 1000], ["In", "Surface", "A", 0.1]]
    before = workbook([*rows, ["Side", "Surface", "A", 0.4]], file="before.xlsx")
    after = [*rows, ["Side", "Surface", "A", 0.4, -1160], ["New", "Surface", "A", 10]]
    run = ventres("compare", before, after := workbook(after, file="after.xlsx"), "-o", "-")
    assert [row["Airway"] for row in run.rows] == ["Side", "Fan", "New", "In"]
    assert run.column("Change [m3/s]") == pytest.approx([-70, -60, 10, 0], abs=1e-6)
    assert [row["Reversed"] for row in run.rows] == ["TRUE", "FALSE", "FALSE", "FALSE"]
    with pytest.warns(VentresWarning, match="fan pressure"):  # It is negative on purpose.
        in_python = read_network(before).solve().compare(read_network(after).solve())
    assert list(run.rows[0]) == list(in_python.columns)
    assert "after.changes.xlsx" in ventres("compare", before, after, "--units", "us").out
    assert "is the input" in ventres("compare", before, after, "-o", before).err
    broken = workbook([*rows, ["Side", "Surface", "A", "?"]], file="broken.xlsx")
    assert "[broken.xlsx]Sheet1!D4" in ventres("compare", before, broken).err


def test_tables_in_a_notebook():
    mine = Network([branch("<b>In", "Surface", "Surface", 0.1, fan="1000 Pa")])
    shown = mine.solve()._repr_html_()
    assert all(text in shown for text in ("&lt;b&gt;In", "<td>100</td>", "Airflow [m3/s]"))
    assert "<b>" not in shown
    assert "<td>275</td>" in DRIFT.flow("50 m3/s")._repr_html_()
    assert DRIFT.flow(Q_([10, 50], "m3/s"))._repr_html_().count("<tr") == 3


def test_a_row_that_takes_its_name_from_the_users_column_still_answers_to_its_number():
    table = {"Where": ["North", "South"], "From": "Surface", "To": "Surface"}
    mine = read_network(pd.DataFrame(table | {"R [gaul]": [1, 4], "Fan pressure [Pa]": 100}))
    assert mine.names == ("North", "South")
    solution = mine.with_closed(["Row 2"]).with_changed("Row 3", resistance="1 gaul").solve()
    assert [solution.airflow(name).m for name in ("North", "Row 3")] == pytest.approx([0, 10])
