"""Where the mine's airways are drawn, and how they are coloured and marked."""

import pickle
import xml.etree.ElementTree as ET
from dataclasses import replace
from itertools import combinations, pairwise

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import ventres
from tests.oracles import ROOT, real_mine
from ventres.airways import fields
from ventres.jobs.common.pictures import of_change
from ventres.mine.graph import Graph
from ventres.network.changes import Changes
from ventres.reports.drawing import colours, schematic
from ventres.reports.drawing import mine as record
from ventres.reports.drawing.mine import Mark, Shade
from ventres.reports.drawing.picture import picture_of, standalone
from ventres.reports.drawing.views import WIDTH, views

EXAMPLES = ROOT / "examples"
pytestmark = pytest.mark.usefixtures("quiet")


def mine_of(ends, junctions=None, **columns):
    starts, stops = zip(*(pair.split("-") for pair in ends.split()), strict=True)
    fans = [None] * (len(starts) - 1) + [500]
    airways = {"Airway": [f"w{n}" for n in range(len(starts))], "From": starts, "To": stops}
    airways |= {"Resistance [Ns2/m8]": 0.1, "Fan pressure [Pa]": fans} | columns
    tables = {"Airways": pd.DataFrame(airways)}
    if junctions:
        headers = ["Junction", "X [m]", "Y [m]", "Elevation [m]"]
        tables["Junctions"] = pd.DataFrame(junctions, columns=headers)
    return ventres.solve_network(tables)._outcome.mine


def marked(mine, mark):
    return mine.names[mine.marks[mark]].tolist()


def crossings(routes):
    def side(a, b, c):
        return np.sign((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]))

    parts = [part for route in routes for part in pairwise(route)]
    return sum(
        side(a, b, c) * side(a, b, d) < 0 and side(c, d, a) * side(c, d, b) < 0
        for (a, b), (c, d) in combinations(parts, 2)
    )


def test_the_air_runs_to_the_right_however_the_rows_are_drawn():
    mine = mine_of("A-Surface B-A A-C C-B D-B D-C D-Surface")
    [view] = views(mine)
    assert (mine.airflow < -1).any()
    for route, airflow in zip(view.routes, mine.airflow, strict=True):
        assert abs(airflow) < 1e-6 or (np.diff(route[:, 0]) * airflow > 0).all()


def test_a_ladder_of_levels_has_no_crossing():
    levels = [f"i{n}-i{n + 1} i{n}-r{n} r{n + 1}-r{n}" for n in (3, 0, 4, 1, 2)]
    [view] = views(mine_of(f"Surface-i0 {' '.join(levels)} i5-r5 r0-Surface"))
    assert crossings(view.routes) == 0


def test_parallel_airways_stand_apart():
    [view] = views(mine_of("Surface-A A-B A-B B-A B-Surface"))
    assert len({round(route[1, 1]) for route in view.routes[1:4]}) == 3


@given(st.lists(st.tuples(st.integers(0, 7), st.integers(0, 7), st.integers(-3, 3)), min_size=1))
def test_any_graph_is_laid_out_with_each_route_between_its_own_junctions(edges):
    start, end, flows = zip(*edges, strict=True)
    graph = Graph.between(map(str, start), map(str, end))
    points, routes = schematic.lay_out(graph, np.array(flows, dtype=float))
    assert len({tuple(point) for point in points.round(3).tolist()}) == graph.size
    assert [route[0].tolist() for route in routes] == points[graph.start].tolist()
    assert [route[-1].tolist() for route in routes] == points[graph.end].tolist()


def test_a_plan_and_a_section_are_to_scale_with_north_and_the_surface_up():
    places = [("A", 5e5, 7e6, -200), ("B", 5e5 + 400, 7e6, -200), ("C", 5e5 + 400, 7e6 + 300, -300)]
    mine = mine_of("Surface-A A-B B-C C-Surface", [*places, ("Surface", None, None, 0)])
    plan, section, last = views(mine)
    assert (plan.name, section.name, last.name) == ("Plan", "Section", "Schematic")
    for view, steps in (
        (plan, [(0, 0), (400, 0), (0, -300), (0, 0)]),
        (section, [(0, 200), (400, 0), (0, 100), (0, -300)]),
    ):
        px, words = view.scale
        drawn = [
            (route[-1] - route[0]) * float(words.removesuffix(" m")) / px for route in view.routes
        ]
        assert np.array(drawn) == pytest.approx(np.array(steps), abs=1e-6)


def test_a_junction_with_no_coordinates_is_put_between_its_neighbours_and_that_is_said():
    places = [("A", 0, 0, None), ("C", 400, 200, None), ("D", 400, 0, None)]
    plan, _ = views(mine_of("Surface-A A-B B-C C-D D-Surface", places))
    assert plan.routes[1][1] == pytest.approx((plan.routes[1][0] + plan.routes[2][1]) / 2)
    assert '"B"' in plan.caption


def test_too_few_coordinates_are_said_to_be_so():
    [view] = views(mine_of("Surface-A A-B B-C C-Surface", [("A", 5, 5, None)]))
    assert "only 1 of 3 junctions" in view.caption


def test_a_flat_mines_section_is_stretched_and_says_so():
    places = [("A", 0, 0, 0), ("B", 4000, 900, -40), ("C", 8000, 0, -10)]
    assert "stretched 50 times" in views(mine_of("Surface-A A-B B-C C-Surface", places))[1].caption


def test_an_arrow_points_the_way_of_the_air_and_a_closed_airway_has_none():
    mine = mine_of("Surface-A B-A A-B B-Surface", Closed=[None, None, "yes", None])
    ways = {way.row: way for way in picture_of(mine).drawn[0].ways}
    assert ways[1].arrow.endswith("rotate(0)") or ways[1].arrow.endswith("rotate(-0)")
    assert ways[1].title == "w1: 40.8 m³/s"  # √(500 / 0.3)
    assert not ways[2].arrow
    assert ways[2].width < ways[1].width


def test_the_marks_of_each_job():
    network = ventres.solve_network(EXAMPLES / "network.xlsx")._outcome.mine
    assert (marked(network, Mark.FAN), marked(network, Mark.DOOR)) == (
        ["Exhaust raise"],
        ["Workshop"],
    )
    survey = ventres.reduce_survey(EXAMPLES / "survey.xlsx")._outcome.mine
    assert "South drift" in marked(survey, Mark.AGAIN)  # The planted mistake, from B to D.
    assert set(np.array(survey.graph.names)[survey.doubted]) == {"B", "D"}
    report = ventres.calibrate(EXAMPLES / "field_sheet.xlsx")
    assert "Level 2" in marked(report._outcome.mine, Mark.DOUBT)
    assert set(marked(report._outcome.mine, Mark.MEASURE)) == set(
        report["Measure next"]["Airway"][:5]
    )


@given(st.lists(st.floats(-1e6, 1e6) | st.just(np.nan), min_size=1, max_size=30), st.booleans())
def test_each_value_is_within_the_words_of_its_colour(values, signed):
    scale = colours.scale_of(Shade(fields.PRESSURE_DROP, np.array(values), signed), "si")
    if scale is None:
        assert np.isnan(values).all()
        return
    for value, number in zip(values, scale.classes, strict=True):
        words = scale.key[number][1].replace(",", "").split()
        assert np.isnan(value) == (words == ["not", "known"])
        limits = [float(word) for word in words if word[0].isdigit()]
        assert words[0] not in ("up", "down") or (value > 0) == (words[0] == "up")
        if words[0] in ("under", "within"):
            assert abs(value) < limits[0]
        elif words[-1] == "more":
            assert abs(value) >= limits[0]
        elif limits:  # A single class is worded to three digits.
            assert limits[0] * 0.995 <= abs(value) <= limits[-1] * 1.005


def test_the_colours_darken_steadily_and_so_need_no_sense_of_hue():
    def luminance(colour):
        parts = np.array(list(bytes.fromhex(colour[1:]))) / 255
        return ((parts + 0.055) / 1.055) ** 2.4 @ (0.2126, 0.7152, 0.0722)

    for run in (colours.RISING, colours.EITHER_WAY[2:], colours.EITHER_WAY[2::-1]):
        levels = np.array([luminance(colour) for colour in run]) + 0.05
        assert (levels[:-1] / levels[1:] > 1.25).all()


def test_past_the_limit_the_main_airways_are_drawn_and_that_is_said(monkeypatch):
    monkeypatch.setattr(record, "MOST_DRAWN", 3)
    mine = mine_of("Surface-A A-B A-B B-Surface", **{"Resistance [Ns2/m8]": [1, 9, 1, 1]})
    picture = picture_of(mine)
    assert sorted(way.row for way in picture.drawn[0].ways) == [0, 2, 3]
    assert "Only the 3 main airways of 4" in picture.caption


def test_a_route_is_drawn_whole_or_not_at_all(monkeypatch):
    ends = "Surface-A A-B A-B A-B A-B A-B A-B A-C C-D D-E E-B B-Surface"
    mine = mine_of(ends, **{"Resistance [Ns2/m8]": [0.1, 0.9, *[1] * 5, *[0.5] * 4, 0.1]})
    monkeypatch.setattr(record, "MOST_DRAWN", 11)  # The long way round does not fit, so none of it.
    assert mine.main_airways().rows.tolist() == [0, 1, 2, 3, 4, 5, 6, 11]


def test_a_mine_with_no_known_flow_is_still_drawn():
    mine = replace(mine_of("Surface-A A-A A-Surface"), airflow=np.full(3, np.nan), shades=[])
    assert "nan" not in standalone(mine)


def test_a_solution_shows_its_mine_in_a_notebook_with_names_as_text():
    name, airway = "</svg><script>\x01&", ventres.Airway(resistance="0.05 Ns2/m8")
    branches = [
        ventres.Branch(name, "Surface", "<b>", airway),
        ventres.Branch("Return", "<b>", "Surface", airway, fan="1000 Pa"),
    ]
    solution = pickle.loads(pickle.dumps(ventres.Network(branches).solve()))
    texts = set(ET.fromstring(solution._repr_svg_()).itertext())
    assert {"</svg><script>\ufffd&", "<b>", "100", "Fan"} <= texts
    assert solution._repr_svg_() in solution._repr_html_()
    assert "<script>" not in solution._repr_html_()


@pytest.mark.slow
def test_a_real_mine_of_a_thousand_airways_fits_the_page_and_three_megabytes(data, tmp_path):
    report = ventres.solve_network(real_mine("E_jinchuan")[0])
    report.save(tmp_path / "mine.html")
    assert (tmp_path / "mine.html").stat().st_size < 3e6
    [view] = views(report._outcome.mine)
    assert ((view.points > 0) & (view.points < (WIDTH, view.height))).all()
    assert len(view.routes) == 1002


def test_an_airway_that_would_hide_another_in_section_bows_aside():
    places = [("A", 0, 0, -100), ("B", 400, 50, -100), ("C", 1000, 0, -100)]
    ends = "Surface-A A-B B-C A-C C-Surface"
    section = views(mine_of(ends, places, **{"Elevation change [m]": [-100, 0, 0, 0, 100]}))[1]
    short, _, long = section.routes[1:4]
    assert (section.name, np.ptp(short[:, 1])) == ("Section", pytest.approx(0))
    assert abs(long[1, 1] - short[0, 1]) > 10


def test_close_entries_have_their_figures_on_the_outer_sides():
    places = [("A", 0, 0, 0), ("B", 2000, 0, 0), ("C", 2000, 20, 0), ("D", 0, 20, 0)]
    plan = picture_of(mine_of("Surface-A A-B B-C C-D D-Surface", places)).drawn[0]
    sides = {it.row: it.spot.off[1] for it, tier in plan.items if it.kind == "flow" and not tier}
    assert plan.view.name == "Plan"
    assert sides[1] > 0 > sides[3]  # The intake is to the south, and so lower on the page.


def test_a_flow_that_reverses_is_coloured_as_a_fall():
    after = mine_of("Surface-A A-Surface")  # 500 Pa across 0.2 moves 50.
    changes = Changes(after.names, np.array([-10.0, 10]), after.airflow)
    assert of_change(after, after.names, changes).shades[0].values == pytest.approx([-60, 40])


@pytest.mark.parametrize(("length", "first"), [(300, "Plan"), (30000, "Schematic")])
def test_the_schematic_comes_first_where_the_plan_has_too_few_figures(length, first):
    places = [(f"J{n}", 40 * n, 0, 0) for n in range(8)] + [("Far", length, 100, 0)]
    names = ["Surface", *(place[0] for place in places), "Surface"]
    ends = " ".join(f"{one}-{other}" for one, other in pairwise(names))
    assert picture_of(mine_of(ends, places)).drawn[0].view.name == first
