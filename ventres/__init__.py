"""The resistance of mine airways.

The names in `__all__` are public, as are those in the `__all__` of `ventres.friction`,
`ventres.hydraulics`, `ventres.water`, `ventres.fittings` and `ventres.planning`. Everything else
is internal. Each name is imported when it is first used, so importing the package costs nothing.
"""

from typing import TYPE_CHECKING

from ventres.errors import VentresError, VentresWarning
from ventres.lazy import importer
from ventres.version import __version__

if TYPE_CHECKING:
    from ventres.airways.air import Air
    from ventres.airways.airway import Airway, Drift, Flow, Shaft
    from ventres.airways.linings import LININGS
    from ventres.airways.sections import (
        Arch,
        Circle,
        Ellipse,
        MeasuredSection,
        Rectangle,
        Section,
        Trapezoid,
    )
    from ventres.airways.varying_sections import Polygon, Profiles, Taper
    from ventres.api.centrelines import read_centrelines
    from ventres.api.duct import Duct
    from ventres.api.jobs import (
        Report,
        calculate_airways,
        calculate_ducts,
        calibrate,
        read_network,
        reduce_survey,
        solve_network,
    )
    from ventres.api.network import Network
    from ventres.api.parts import Branch, Junction
    from ventres.api.plan import plan
    from ventres.api.trends import trend
    from ventres.fans.fan import Fan
    from ventres.friction import friction_factor
    from ventres.units.registry import Q_
else:
    _HOMES = {
        "airways.air": "Air",
        "airways.airway": "Airway Drift Flow Shaft",
        "airways.linings": "LININGS",
        "airways.sections": "Arch Circle Ellipse MeasuredSection Rectangle Section Trapezoid",
        "airways.varying_sections": "Polygon Profiles Taper",
        "fans.fan": "Fan",
        "api.centrelines": "read_centrelines",
        "api.duct": "Duct",
        "api.network": "Network",
        "api.parts": "Branch Junction",
        "api.trends": "trend",
        "api.plan": "plan",
        "friction": "friction friction_factor",
        "units.registry": "Q_",
        "api.jobs": "Report calculate_airways calculate_ducts "
        "calibrate read_network reduce_survey solve_network",
    } | {name: name for name in ("fittings", "hydraulics", "planning", "water")}
    __getattr__ = importer(__name__, _HOMES)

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
    "Duct",
    "Ellipse",
    "Fan",
    "Flow",
    "Junction",
    "MeasuredSection",
    "Network",
    "Polygon",
    "Profiles",
    "Rectangle",
    "Report",
    "Section",
    "Shaft",
    "Taper",
    "Trapezoid",
    "VentresError",
    "VentresWarning",
    "__version__",
    "calculate_airways",
    "calculate_ducts",
    "calibrate",
    "friction_factor",
    "plan",
    "read_centrelines",
    "read_network",
    "reduce_survey",
    "solve_network",
    "trend",
]
