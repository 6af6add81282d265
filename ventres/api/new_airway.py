"""Add an airway between two junctions that a network already has, from typed figures."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ventres.airways import fields
from ventres.airways.airway import Airway
from ventres.airways.sections import Section
from ventres.api.geometry import SECTION, read_geometry
from ventres.api.network import Network
from ventres.api.parts import Branch
from ventres.api.solution import row_named
from ventres.errors import VentresError
from ventres.inputs.arguments import quantity
from ventres.inputs.names import SURFACE, link_name
from ventres.network.geometry import rise_between
from ventres.units.kinds import LENGTH


def with_new_airway(network: Network, name: str, typed: Mapping[str, str]) -> Network:
    """`typed` has the `start`, the `end`, and arguments of `Airway` and `Section` with units."""
    model, own = network._model, dict[str, Any](typed)
    start, end = (link_name(own.pop(key, "")) for key in ("start", "end"))
    if not (name and start and end) or start == end:
        raise VentresError("A new airway needs a name, and two different junctions.")
    junctions = np.array(list({*network._circuit.layout.named.names, SURFACE}), dtype=object)
    for junction in (start, end):
        row_named(junctions, junction, "junction")
    if "lining" in own:
        wall = read_geometry(model, {k: v for k, v in own.items() if k not in SECTION})
        for field in (fields.K_FACTOR, fields.ROUGHNESS):
            if field.key in wall:  # A preset
                own[field.key] = quantity(wall[field.key], field.unit())
                del own["lining"]
    if "elevation_change" not in own:
        rise = rise_between(model, network._rows, network._circuit, start, end)
        own["elevation_change"] = None if rise is None else quantity(np.array(rise), LENGTH)
    sizes = {key: own.pop(key) for key in SECTION if key in own}
    section = Section(sizes.pop("shape", None), **sizes) if sizes else None
    return network.with_added(Branch(name, start, end, Airway(section, **own)))
