"""What the rest of the package needs of a fan's curves."""

from ventres.fans.curve import Curve
from ventres.fans.fan import Fan, fan_of, speed_cells
from ventres.fans.rating import FanModel
from ventres.fans.table import read_models, table_rows

__all__ = ["Curve", "Fan", "FanModel", "fan_of", "read_models", "speed_cells", "table_rows"]
