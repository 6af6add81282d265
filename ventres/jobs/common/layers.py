"""A drawing's layers and the user's choice of them, as a front end shows them."""

from collections.abc import Sequence
from typing import NamedTuple


class Layer(NamedTuple):
    name: str
    lines: int
    length: float  # m
    is_hidden: bool


class LayerChoice(NamedTuple):
    layers: Sequence[Layer]
    chosen: set[str]
    unknown: list[str]  # Names that were asked for, and match no layer.
    join: float  # m: the widest gap to close
