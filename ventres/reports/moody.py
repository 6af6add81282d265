"""The Moody chart, extended to the roughness of mine airways."""

from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from ventres.airways import fields
from ventres.errors import VentresError
from ventres.physics import laws
from ventres.physics.constants import LAMINAR_LIMIT, TURBULENT_LIMIT
from ventres.physics.flow import K_PER_F, LAMBDA_PER_F
from ventres.reports.files import replacing
from ventres.reports.styles import NAVY, ORANGE, PALE, RULE, SLATE, xml_safe
from ventres.reports.tables import Table

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_ROUGHNESSES = (0, 1e-5, 1e-4, 3e-4, 0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.3, 0.5)
_TICKS = np.array(
    [0.002, 0.003, 0.004, 0.006, 0.008, 0.01, 0.015, 0.02, 0.03, 0.04, 0.06, 0.08, 0.1]
)
_LEFT, _RIGHT, _BOTTOM, _TOP = 600.0, 1e8, 0.0014, 0.1
_MOST_NAMED = 20


def _curves(axes: "Axes", law: laws.Law) -> None:
    slow, fast = np.geomspace(_LEFT, LAMINAR_LIMIT, 2), np.geomspace(TURBULENT_LIMIT, _RIGHT, 200)
    axes.plot(slow, laws.LAWS["laminar"].formula(slow, slow), color=NAVY, linewidth=1.6)
    axes.text(680, 0.0075, "laminar\nf = 16/Re", color=NAVY, fontsize=9)
    axes.axvspan(LAMINAR_LIMIT, TURBULENT_LIMIT, color=PALE, zorder=0)
    axes.text(2830, 0.0016, "transition", rotation=90, ha="center", color=SLATE, fontsize=9)
    for relative in _ROUGHNESSES:
        if relative > law.roughness_range[1] or (law.needs_rough_flow and not relative):
            continue
        f = law.formula(fast, np.full_like(fast, relative))
        dashes = "--" if relative > 0.05 else "-"
        axes.plot(fast, f, dashes, color=NAVY, linewidth=1.6 if relative == 0 else 0.9)
        label = f"{relative:g}" if relative >= 1e-4 else "0.00001" if relative else "smooth"
        label += f"  (k {K_PER_F * f[-1]:.2g})" if relative >= 0.001 else ""
        axes.annotate(
            label,
            (_RIGHT, float(f[-1])),
            (4, 0),
            textcoords="offset points",
            va="center",
            fontsize=8,
        )
    axes.text(1.1 * _RIGHT, _TOP * 1.03, "e/d  (k, kg/m³)", fontsize=8, fontweight="bold")


def _mark(axes: "Axes", table: Table) -> list[str]:
    headers = (fields.NAME.header, fields.REYNOLDS.header, fields.CHEZY_DARCY_F.header)
    rows = list(zip(*(column.cells() for column in table.only(*headers).columns), strict=True))
    points = [
        (str(n), x, y) for n, x, y in rows if isinstance(x, float) and isinstance(y, float) and x
    ]
    points.sort(key=lambda point: -point[2])
    named = len(points) <= _MOST_NAMED
    spots: dict[tuple[float, float], list[str]] = {}
    for number, (name, x, y) in enumerate(points if named else (), 1):
        near = (s for s in spots if abs(np.log(s[0] / x)) < 0.15 and abs(np.log(s[1] / y)) < 0.05)
        spots.setdefault(next(near, (x, y)), []).append(str(number))
        axes.plot([], [], " ", label=f"{number:>2}  {' '.join(xml_safe(name).split())[:28]}")
    badge = {"boxstyle": "round,pad=0.3,rounding_size=0.7", "color": ORANGE}
    for spot, numbers in spots.items():
        look = {"ha": "center", "va": "center", "color": "white", "fontsize": 8, "bbox": badge}
        axes.text(*spot, ", ".join(numbers), look)
    if points and named:
        legend = axes.legend(
            loc="lower left",
            bbox_to_anchor=(0.17, 0),
            fontsize=8,
            handlelength=0,
            ncols=1 + (len(points) > 10),
        )
        for text in legend.get_texts():
            text.set_parse_math(False)
    elif points:
        axes.scatter([p[1] for p in points], [p[2] for p in points], 14, color=ORANGE, zorder=3)
    axes.set_xlim(min([_LEFT, *(0.8 * x for _, x, _ in points)]), _RIGHT)
    axes.set_ylim(
        min([_BOTTOM, *(0.9 * p[2] for p in points)]), max([_TOP, *(1.1 * p[2] for p in points)])
    )
    return [str(name) for name, x, y in rows if not x or y is None]


def draw(path: Path, law: laws.Law, airways: Table | None = None) -> list[str]:
    """Write the chart, and return the names of any airways that have no place on it."""
    kind = path.suffix.lower().lstrip(".")
    if kind not in ("png", "svg", "pdf"):
        raise VentresError(
            f"{path} has a file type that ventres cannot draw. End its name with .png, .svg or "
            f".pdf."
        )
    try:
        from matplotlib.figure import Figure
    except ImportError:
        raise VentresError(
            'The chart needs matplotlib. In the ventres folder: python -m pip install ".[plot]"'
        ) from None
    figure = Figure(figsize=(11, 7), layout="constrained")
    axes = figure.add_subplot(
        xscale="log", yscale="log", xlim=(_LEFT, _RIGHT), ylim=(_BOTTOM, _TOP)
    )
    axes.set_yticks(_TICKS, [f"{tick:g}" for tick in _TICKS])
    axes.set_yticks([], minor=True)
    axes.grid(which="both", color=RULE, linewidth=0.5)
    axes.set(xlabel="Reynolds number", ylabel="Chézy-Darcy f")
    second = axes.secondary_yaxis(-0.1)
    second.set_yticks(_TICKS, [f"{LAMBDA_PER_F * tick:g}" for tick in _TICKS])
    second.set_yticks([], minor=True)
    second.set_ylabel("Darcy-Weisbach λ = 4 f")
    title = f"Moody chart, by the {law.name} law. Dashed curves lie beyond the usual chart."
    axes.set_title(title, loc="left", color=NAVY, pad=14)
    _curves(axes, law)
    unmarked = _mark(axes, airways) if airways else []
    with replacing(path) as temporary:
        figure.savefig(temporary, format=kind, dpi=130)
    return unmarked
