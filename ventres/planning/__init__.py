"""Planning: airways in series and in parallel, regulators, sizing, and whole networks."""

from typing import TYPE_CHECKING

from ventres.lazy import importer

if TYPE_CHECKING:
    from ventres.api.network import Network
    from ventres.api.parts import Branch, Junction
    from ventres.api.solution import Solution
    from ventres.fans.fan import Fan
    from ventres.planning.combination import CombinedFlow, Parallel, Series
    from ventres.planning.regulators import Regulator, equivalent_orifice, regulator
    from ventres.planning.sizing import Costs, LeastCost, least_cost, size_airway
else:
    _HOMES = {
        "api.network": "Network",
        "api.parts": "Branch Junction",
        "api.solution": "Solution",
        "fans.fan": "Fan",
        "planning.combination": "CombinedFlow Parallel Series",
        "planning.regulators": "Regulator equivalent_orifice regulator",
        "planning.sizing": "Costs LeastCost least_cost size_airway",
    }
    __getattr__ = importer(__name__, _HOMES)

    def __dir__():
        return __all__


__all__ = [
    "Branch",
    "CombinedFlow",
    "Costs",
    "Fan",
    "Junction",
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
