"""The workbook to fill in for the centrelines job."""

from ventres.centrelines.fields import LAYER, POINT, SEGMENT
from ventres.jobs.common.templates import TemplatePlan

TEMPLATE = TemplatePlan(
    advice=(
        "Each row is one straight segment of a centreline, from X1, Y1 and Z1 to X2, Y2 and Z2. "
        "Each Layer becomes a type of airway. A DXF or string file needs no template.",
        "Or give a row for each point, in order along its line, under String, X, Y and Z. Those "
        "columns are folded. Use one of the two forms for the whole sheet.",
    ),
    usual={
        "layer": "Decline",
        "x1": (1000, 3300),
        "y1": (5000, 16400),
        "z1": (400, 1310),
        "x2": (1140, 3760),
        "y2": (5000, 16400),
        "z2": (380, 1245),
    },
    groups=((LAYER,), SEGMENT, POINT),
)
