"""Planning: airways in series and in parallel, regulators, sizing, and whole networks."""

from typing import TYPE_CHECKING

from ventres.lazy import importer

if TYPE_CHECKING:
    from ventres.api.network import Branch, Network
    from ventres.api.solution import Solution
    from ventres.fans.curves import Fan
    from ventres.planning.combination import CombinedFlow, Parallel, Series
    from ventres.planning.regulators import Regulator, equivalent_orifice, regulator
    from ventres.planning.sizing import Costs, LeastCost, least_cost, size_airway
else:
    _HOMES = {
        "api.network": "Branch Network",
        "api.solution": "Solution",
        "fans.curves": "Fan",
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
