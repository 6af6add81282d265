"""How a solved network responds to a little more pressure loss in its airways.

With A the incidence of airways on junctions, and c = 1 / the slope of each airway's loss:

    (Aᵀ c A) dP = Aᵀ c loss + supply,    dm = c (A dP - loss).

One factorisation serves for any number of losses. The densities do not change.
"""

import numpy as np

from ventres.arrays import Floats
from ventres.network.assembly import Circuit
from ventres.network.balance import Balance
from ventres.network.solver import slopes

_FLATTEST = 1e-8  # of the steepest slope


class LossResponse:
    """The linear response about one solution.

    It is symmetric, so it also gives one airway's response to a loss in every other.
    """

    def __init__(self, circuit: Circuit, balance: Balance) -> None:
        free, self._graph = circuit.fixed_flows.free, circuit.layout.graph
        losses, self._conductance = circuit.losses(balance.conditions), np.zeros(balance.mass.size)
        friction = losses.friction_and_drive(balance.mass[free])[0]
        slope = slopes(losses, balance.mass[free], friction, friction)
        self._conductance[free] = 1 / np.maximum(slope, _FLATTEST * slope.max(initial=0))
        self._solve = circuit.fixed_flows.laplacian.factor(self._conductance)

    def to(self, loss: Floats, supply: Floats | float = 0.0) -> tuple[Floats, Floats]:
        """The changes in the mass flows and in the potentials, for each row of `loss`."""
        graph = self._graph
        sources = np.array([supply - graph.inflow(self._conductance * one) for one in loss])
        potential = self._solve(sources.T).T
        fall = potential[:, graph.start] - potential[:, graph.end]
        return self._conductance * (fall - loss), potential
