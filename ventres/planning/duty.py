"""Airways with their air, laid out flat, for a search that tries many flows or sizes."""

from dataclasses import dataclass, replace

import numpy as np

from ventres.airways import fields
from ventres.airways.atmosphere import Atmosphere, read_atmosphere
from ventres.airways.calculation import drop_at
from ventres.airways.ducts import Ducts, read_ducts
from ventres.arrays import Floats, Ints
from ventres.inputs.arguments import Arguments, Shape
from ventres.physics.laws import Law


@dataclass(frozen=True)
class Duty:
    ducts: Ducts
    air: Atmosphere
    law: Law

    @classmethod
    def of(cls, arguments: Arguments, shape: Shape, law: Law) -> "Duty":
        """From arguments that have been checked, broadcast to `shape`."""
        spread = {key: np.broadcast_to(value, shape) for key, value in arguments.values.items()}
        rows = arguments.replaced(**spread).rows(fields.INPUTS)
        return cls(read_ducts(rows), read_atmosphere(rows), law)

    @np.errstate(all="ignore")
    def drop(self, airflow: Floats, rows: Ints, scale: Floats | float = 1.0) -> Floats:
        """The pressure drop in some rows, with their sections scaled in every dimension."""
        ducts = self.ducts.take(rows)
        ducts = replace(ducts, area=ducts.area * scale**2, perimeter=ducts.perimeter * scale)
        return drop_at(ducts, self.air.take(rows), self.law, airflow)
