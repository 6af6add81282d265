"""Networks with dead ends and closures. The answers are checked against Kirchhoff's two laws."""

import numpy as np
import pandas as pd
import pytest

from ventres import Q_, Airway, Branch, Fan, Network, VentresError, solve_network
from ventres.errors import code_and_fixes
from ventres.sheets.problems import SheetError

pytestmark = pytest.mark.usefixtures("quiet")

CURVE = pd.DataFrame(
    [("Main", 100, 2300.5), ("Main", 125, 2250), ("Main", 150, 2000), ("Main", 175, 1500)],
    columns=["Fan", "Airflow [m3/s]", "Pressure [Pa]"],
)


def mine(levels_start="North", levels_end="South", intake_closed=None):
    airways = pd.DataFrame(
        [
            ("Shaft", "Surface", "North", 0.02, None, intake_closed),
            ("Level one", levels_start, levels_end, 0.15, None, None),
            ("Level two", levels_start, levels_end, 0.25, None, None),
            ("Upcast", "South", "Surface", 0.03, "Main", None),
        ],
        columns=["Airway", "From", "To", "Resistance [Ns2/m8]", "Fan", "Closed"],
    )
    return {"Airways": airways, "Fans": CURVE}


def why_no_air_moves(tables):
    with pytest.raises(SheetError) as refused:
        solve_network(tables)
    [problem] = [problem for problem in refused.value.problems if problem.severity == "error"]
    assert problem.code == "no-airflow"
    return problem.message


@pytest.mark.parametrize(
    ("slip", "names"),
    [({"levels_start": "Nroth"}, ["North", "Nroth"]), ({"levels_end": "S2"}, ["South", "S2"])],
)
def test_a_mistyped_junction_is_named_with_the_one_that_was_meant(slip, names):
    message = why_no_air_moves(mine(**slip))
    assert [name for name in ("North", "Nroth", "South", "S2") if f'"{name}"' in message] == names


def problems_of(tables, **settings):
    try:
        return solve_network(tables, settings=settings).problems
    except SheetError as refused:
        return refused.problems


def ready_fixes(problems):
    return {fix.value for problem in problems for fix in problem.fixes if fix.complete}


def chain(*ends):
    """Airways of 0.1 Ns²/m⁸, with a fan of 1,000 Pa in the last."""
    table = pd.DataFrame(ends, columns=["From", "To"]).assign(**{"Resistance [Ns2/m8]": 0.1})
    return table.assign(**{"Fan pressure [Pa]": [None] * (len(ends) - 1) + [1000]})


@pytest.mark.parametrize(
    "tables",
    [
        mine(levels_start="Nroth"),
        mine(levels_end="S2"),
        chain(("Surface", "A"), ("A", "B"), ("A", "8"), ("B", "Surface")),
        chain(("Portal", "North"), ("North", "B"), ("Nroth", "B"), ("B", "Collar")),
        chain(("1", "2"), ("22", "3"), ("3", "4")),
    ],
)
def test_a_mistyped_junction_is_not_offered_as_a_surface_connection(tables):
    problems = problems_of(tables)
    assert {"dead-end", "no-airflow"} & {problem.code for problem in problems}
    assert not ready_fixes(problems)


@pytest.mark.parametrize("more", [{}, {"Total airflow": "50 m3/s"}])
def test_every_fix_keeps_the_surface_connections_that_are_named(more):
    # Auto would not find Collar, where one airway enters and another leaves.
    table = chain(("Collar", "A"), ("A", "B"), ("B", "Collar"), ("B", "Adit"), ("A", "Stack"))
    for named in ("Collar", "Adit"):
        problems = problems_of(table, Openings=named, **more)
        fixes = [fix for problem in problems for fix in problem.fixes]
        assert fixes
        assert all(named in fix.value.split("; ") for fix in fixes)


def test_each_fix_for_a_missing_exhaust_gives_the_right_airflow():
    table = chain(("Portal", "A"), ("A", "B"), ("B", "C"), ("C", "Stack"))
    fixes = ready_fixes(problems_of(table, Openings="Portal"))
    assert fixes == {"Portal; Stack", "Portal; auto"}
    for value in fixes:
        flows = solve_network(table, settings={"Openings": value}).table["Airflow [m3/s]"]
        assert flows.tolist() == pytest.approx([(1000 / 0.4) ** 0.5] * 4)


def test_no_air_moves_when_the_only_intake_is_closed():
    why_no_air_moves(mine(intake_closed="yes"))


def random_branches(random):
    """A tree that grows from Surface, so that it has dead ends, with a few loops and closures."""
    size = random.integers(2, 10)
    ends = [(random.integers(new), new) for new in range(1, size)]
    ends += [random.choice(size, 2, replace=False) for _ in range(random.integers(5))]
    with_fans = random.choice(len(ends), random.integers(1, 3))
    for row, pair in enumerate(ends):
        start, end = (f"J{j}" if j else "Surface" for j in random.permutation(pair))
        scale, flat = random.uniform(0.2, 2), random.choice([2300.5, 2400, 2600])
        curve = Fan(
            airflow=Q_(scale * CURVE["Airflow [m3/s]"].to_numpy(), "m3/s"),
            pressure=Q_(random.uniform(0.2, 2) * np.array([flat, 2250, 2000, 1500]), "Pa"),
        )
        fan = (curve if random.random() < 0.8 else "900 Pa") if row in with_fans else None
        airway = Airway(resistance=Q_(10 ** random.uniform(-3, 2), "Ns2/m8"))
        yield Branch(f"B{row}", start, end, airway, fan=fan, closed=random.random() < 0.15)


def has_a_way_back(fan, branches):
    """Whether other open airways lead from a fan's outlet to its inlet."""
    others = [{b.start, b.end} for b in branches if b is not fan and not b.closed]
    reached = {fan.end}
    for _ in others:
        reached = reached.union(*(ends for ends in others if ends & reached))
    return fan.start in reached


@pytest.mark.parametrize("seed", range(4))
def test_random_networks_balance_or_stand_still(seed):
    random, seen = np.random.default_rng(seed), set()
    for _ in range(30):
        branches = list(random_branches(random))
        driven = any(b.fan and not b.closed and has_a_way_back(b, branches) for b in branches)
        seen.add(driven)
        try:
            airways = Network(branches).solve().airways
        except VentresError as error:
            assert (code_and_fixes(error)[0], driven) == ("no-airflow", False)
            continue
        flow = airways["Airflow [m3/s]"].to_numpy()
        assert driven or not flow.any()
        names = sorted({name for b in branches for name in (b.start, b.end)})
        incidence = np.array([[(b.start == n) - (b.end == n) for n in names] for b in branches])
        assert incidence.T @ flow == pytest.approx(0, abs=1e-6)
        # Round every loop the losses equal the fans, if some junction pressures give them all.
        is_open = np.array([not b.closed for b in branches])
        loss = airways["Resistance [Ns2/m8]"] * flow * abs(flow)
        fall = (loss - airways["Fan pressure [Pa]"].fillna(0)).to_numpy()[is_open]
        pressures = np.linalg.lstsq(incidence[is_open], fall, rcond=None)[0]
        assert incidence[is_open] @ pressures == pytest.approx(fall, abs=1e-3)
        assert not flow[~is_open].any()
    assert seen == {True, False}
