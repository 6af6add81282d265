"""Choose the air for a new or changed branch that has no air of its own."""

import numpy as np

from ventres.arrays import Floats, Ints, first_known, is_known
from ventres.errors import warn
from ventres.mine.graph import Graph
from ventres.network.edits import edited
from ventres.network.model import Model

_SAME_AIR = 0.01  # Densities that differ by less than this part are the same air.


def _joined_density(model: Model, density: Floats) -> Floats:
    """For each row, the mean known density at its underground junctions, or else of the mine."""
    graph = Graph.between(model.columns["start"], model.columns["end"])
    underground = ~graph.at_surface & ~np.isin(graph.names, model.site.openings)
    total, count = (
        graph.around(values) * underground
        for values in (first_known(density, 0), 1.0 * is_known(density))
    )
    with np.errstate(all="ignore"):
        mean = (total[graph.start] + total[graph.end]) / (count[graph.start] + count[graph.end])
    return first_known(mean, float(np.nanmean(density)))


def with_network_air(model: Model, rows: Ints, others: Floats) -> Model:
    """Give these rows the network's air, so that they make no false natural ventilation.

    That air is the model's default density. With none, a row gets the mean of the airways that it
    joins, whose densities are `others` (NaN for a new row). In compressible air, a row with
    no density is solved like the rest.
    """
    if model.default_density is not None:
        return edited(model, rows, {"density": model.default_density})[0]
    if model.compressible or not rows.size or np.isnan(others).all():
        return model
    density = _joined_density(model, others)[rows]
    if np.nanmax(others) > (1 + _SAME_AIR) * np.nanmin(others):
        warn(
            f"{model.columns['name'][rows[0]]}: this branch has no air of its own, so ventres "
            f"uses {density[0]:.3f} kg/m³, the mean of the airways around it. In a shaft or a "
            "raise, the density changes the natural ventilation pressure. To set it, give the "
            "branch an Air."
        )
    return edited(model, rows, {"density": density})[0]
