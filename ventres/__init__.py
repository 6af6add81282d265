"""The resistance of mine airways.

The names in `__all__` are public, as are those in the `__all__` of `ventres.friction`,
`ventres.hydraulics`, `ventres.water`, `ventres.fittings` and `ventres.planning`. Everything else
is internal. Each name is imported when it is first used, so importing the package costs nothing.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from ventres.errors import VentresError, VentresWarning
from ventres.version import __version__

if TYPE_CHECKING:
    from ventres.airways.air import Air
    from ventres.airways.airway import Airway, Drift, Shaft
    from ventres.airways.linings import LININGS
    from ventres.airways.result import Flow
    from ventres.airways.sections import (
        Arch,
        Circle,
        Ellipse,
        MeasuredSection,
        Rectangle,
        Section,
        Trapezoid,
    )
    from ventres.friction import friction_factor
    from ventres.planning.fans import Fan
    from ventres.planning.network import Branch, Network
    from ventres.units.registry import Q_
    from ventres.workbooks.api import (
        Report,
        calculate_airways,
        read_network,
        reduce_survey,
        solve_network,
    )
else:
    _HOMES = {
        "airways.air": "Air",
        "airways.airway": "Airway Drift Shaft",
        "airways.linings": "LININGS",
        "airways.result": "Flow",
        "airways.sections": "Arch Circle Ellipse MeasuredSection Rectangle Section Trapezoid",
        "friction": "friction_factor",
        "planning.fans": "Fan",
        "planning.network": "Branch Network",
        "units.registry": "Q_",
        "workbooks.api": "Report calculate_airways read_network reduce_survey solve_network",
    }

    def __getattr__(name):
        if name in ("fittings", "friction", "hydraulics", "planning", "water"):
            return import_module(f"ventres.{name}")
        for module, names in _HOMES.items():
            if name in names.split():
                return getattr(import_module(f"ventres.{module}"), name)
        raise AttributeError(f"module 'ventres' has no attribute {name!r}")

    def __dir__():
        return __all__


__all__ = [
    "LININGS",
    "Q_",
    "Air",
    "Airway",
    "Arch",
    "Branch",
    "Circle",
    "Drift",
    "Ellipse",
    "Fan",
    "Flow",
    "MeasuredSection",
    "Network",
    "Rectangle",
    "Report",
    "Section",
    "Shaft",
    "Trapezoid",
    "VentresError",
    "VentresWarning",
    "__version__",
    "calculate_airways",
    "friction_factor",
    "read_network",
    "reduce_survey",
    "solve_network",
]
