"""Recognise a door, a stopping or a regulator from the name of its airway."""

import re

import numpy as np

from ventres.arrays import Mask
from ventres.inputs.rows import Rows

_DOOR = re.compile(
    r"door|regulator|stopping|bulkhead|brattice|curtain|air ?lock|louv|leak|\bseal|\bregs?\b",
    re.IGNORECASE,
)


def named_as_door(rows: Rows) -> Mask:
    """Mark the rows whose name says that a door, or a leak through one, sets the resistance."""
    return np.array([bool(_DOOR.search(name)) for name in rows.text("name")], dtype=bool)
