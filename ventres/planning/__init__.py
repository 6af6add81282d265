"""Planning: airways in series and in parallel, regulators, sizing, and whole networks."""

from ventres.planning.combination import CombinedFlow, Parallel, Series
from ventres.planning.fans import Fan
from ventres.planning.network import Branch, Network
from ventres.planning.regulators import Regulator, equivalent_orifice, regulator
from ventres.planning.sizing import Costs, LeastCost, least_cost, size_airway
from ventres.planning.solution import Solution

__all__ = [
    "Branch",
    "CombinedFlow",
    "Costs",
    "Fan",
    "LeastCost",
    "Network",
    "Parallel",
    "Regulator",
    "Series",
    "Solution",
    "equivalent_orifice",
    "least_cost",
    "regulator",
    "size_airway",
]
