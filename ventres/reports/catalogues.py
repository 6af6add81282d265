"""The names that ventres knows, as tables for `ventres list` and for the docs."""

from ventres.airways.fields import K_FACTOR
from ventres.airways.linings import LININGS
from ventres.airways.local_losses import FITTINGS, SHAFT_TOP
from ventres.physics.laws import LAWS
from ventres.physics.shafts import SOURCE, TOP_AND_INSETS
from ventres.reports.tables import Table, text_table
from ventres.units.kinds import KINDS, NUMBER


def _linings() -> Table:
    us = K_FACTOR.unit("us")
    rows = [
        (lining.name, lining.k, float(round(us.from_si(lining.k))), lining.source)
        for lining in LININGS.values()
    ]
    return text_table("Linings", ("Lining", "k factor [kg/m³]", "US k [1e-10]", "Source"), rows)


def _fittings() -> Table:
    rows = [
        (item.usage, None if callable(item.shock_factor) else item.shock_factor, item.source)
        for item in FITTINGS.values()
    ]
    rows.append((SHAFT_TOP, None, f"{TOP_AND_INSETS:g} diameters of length: {SOURCE}"))
    return text_table("Fittings", ("Fitting", "X", "Source"), rows)


def _laws() -> Table:
    rows = [(law.name, law.validity, law.source) for law in LAWS.values()]
    return text_table("Laws", ("Law", "Range", "Source"), rows)


def _units() -> Table:
    rows = [(k.name, ", ".join(unit.name for unit in k.units)) for k in KINDS if k is not NUMBER]
    return text_table("Units", ("Quantity", "Units"), rows)


CATALOGUES = {"linings": _linings, "fittings": _fittings, "laws": _laws, "units": _units}
