"""The sections of the Python API that are surveyed, or that vary along an airway."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

import numpy as np

from ventres.airways import fields
from ventres.airways.outline import read_outline
from ventres.airways.profiles import SurveyedProfiles, measure_outline
from ventres.airways.sections import Section
from ventres.errors import VentresError
from ventres.inputs.arguments import Arguments, Dimensional, require, si
from ventres.units.kinds import LENGTH


def _require_uniform(name: str, section: Section) -> None:
    require(name, section, Section)
    if section._varies:
        raise VentresError(f"{name}: this must be a single section, and not a Taper or Profiles.")


class Polygon(Section):
    """A surveyed section, from points in order round its wall.

    Parameters
    ----------
    offsets : list of str, or Quantity
        Each point's distance across the airway, from any line.
    heights : list of str, or Quantity
        Each point's height, above any level.

    Examples
    --------
    >>> print(Polygon(["0 m", "4 m", "0 m"], ["0 m", "0 m", "3 m"]).area)
    6.0 meter ** 2
    """

    def __init__(self, offsets: Dimensional, heights: Dimensional) -> None:
        across, up = si("offsets", offsets, LENGTH), si("heights", heights, LENGTH)
        if across.ndim != 1 or across.shape != up.shape or not across.size:
            raise VentresError("A polygon needs a list of offsets, and a height for each offset.")
        try:
            area, perimeter = measure_outline(across, up)
        except VentresError as error:
            raise VentresError(f"The outline {error}") from None
        self._adopt(Arguments().replaced(area=np.array(area), perimeter=np.array(perimeter)))


class Taper(Section):
    """A section whose dimensions change evenly from an airway's start to its end.

    Its area and perimeter are those of the uniform section that has the same friction.

    Parameters
    ----------
    start, end : Section
        The sections at the two ends, of the same shape. An arch's rise and a trapezoid's top
        width must keep their proportion to the width.

    Examples
    --------
    >>> from ventres import Airway, Circle
    >>> cone = Airway(Taper(Circle("3 m"), Circle("1.5 m")), length="60 m", k="0.004 kg/m3")
    >>> print(round(cone.flow("30 m3/s").pressure_drop, 1))
    43.2 pascal
    """

    def __init__(self, start: Section, end: Section) -> None:
        _require_uniform("start", start)
        _require_uniform("end", end)
        sizes = end._arguments.values
        ends = {f"end_{key}": sizes[key] for key in ("diameter", "width", "height") if key in sizes}
        arguments = start._arguments.replaced(**(ends or {"end_area": end._area}))
        found = read_outline(arguments.rows(fields.INPUTS)).variation
        for ours, given in ((found.end_area, end._area), (found.end_perimeter, end._perimeter)):
            if not np.allclose(ours.reshape(arguments.shape), given, rtol=1e-3, atol=0):
                raise VentresError(
                    "The two ends of a taper must have the same shape. For a change of shape, "
                    "use Profiles."
                )
        self._adopt(arguments)
        self._ends = start, end

    def __repr__(self) -> str:
        return "Taper({!r}, {!r})".format(*self._ends)


class Profiles(Section):
    """Sections that were surveyed along an airway. Each is used for the length nearest to it.

    Its area and perimeter are those of the uniform section that has the same friction, from the
    first chainage to the last. An `Airway` uses its own length instead.

    Parameters
    ----------
    sections : dict, or list of pairs
        Each chainage, such as "50 m", with its `Section`.

    Examples
    --------
    >>> from ventres import Airway, Rectangle
    >>> wide, narrow = Rectangle("5 m", "4 m"), Rectangle("4 m", "2.5 m")
    >>> drive = Profiles({"0 m": wide, "50 m": narrow, "100 m": wide})
    >>> print(round(Airway(drive, length="100 m", k="0.012 kg/m3").flow().resistance.m, 5))
    0.00915
    """

    def __init__(
        self, sections: Mapping[Dimensional, Section] | Iterable[tuple[Dimensional, Section]]
    ) -> None:
        pairs = sections.items() if isinstance(sections, Mapping) else sections
        lines = []
        for pair in pairs if isinstance(pairs, Iterable) else [pairs]:
            if not isinstance(pair, tuple | list) or len(pair) != 2:
                raise VentresError('sections: give each a chainage, as in {"0 m": Circle("5 m")}.')
            chainage, section = si("chainage", pair[0], LENGTH), pair[1]
            _require_uniform("sections", section)
            if chainage.ndim or section._area.ndim:
                raise VentresError("sections: a profile takes no arrays. Give single values.")
            lines.append((float(chainage), float(section._area), float(section._perimeter)))
        if not lines or len({line[0] for line in lines}) < len(lines):
            raise VentresError("sections: give at least one section, each at its own chainage.")
        profiles = SurveyedProfiles(*zip(*sorted(lines), strict=True))
        self._adopt(Arguments().replaced(profiles=np.array(profiles, dtype=object)))
