"""Results as a few classes of colour, which differ in lightness and so need no sense of hue."""

from collections import Counter
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ventres.arrays import Floats, Ints, Mask, Texts
from ventres.inputs.field import System
from ventres.reports.drawing.mine import Shade
from ventres.text import figure

RISING = ("#9bd93c", "#2fb47c", "#277f8e", "#3e4a89", "#440154")  # From viridis.
EITHER_WAY = ("#7f3b08", "#e08214", "#a9b1ba", "#4393c3", "#053061")
_KINDS = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#222", "#8c6d31")
NONE = "#c9ced4"
_ROUND = np.array([1, 1.5, 2, 3, 4, 5, 6, 8, 10])
_LEAST_CHANGE = 0.01  # in a fraction: less counts as none


@dataclass(frozen=True)
class ColourScale:
    """`classes` holds each airway's place in `key`, which is of colours and their words."""

    title: str
    key: list[tuple[str, str]]
    classes: Ints


def _rounded(values: Floats) -> Floats:
    """The nearest figures that read well in a key.

    >>> _rounded(np.array([0.027, 118, 970])).tolist()
    [0.03, 100.0, 1000.0]
    """
    decades = 10.0 ** np.floor(np.log10(values))
    nearest = np.abs(np.log((values / decades)[:, None] / _ROUND)).argmin(axis=1)
    return np.array([float(f"{value:.2g}") for value in _ROUND[nearest] * decades])


def _limits(sizes: Floats, near: Floats) -> Floats:
    limits = np.unique(_rounded(near))
    return np.asarray(limits[(limits > np.nanmin(sizes)) & (limits <= np.nanmax(sizes))])


def _by_size(sizes: Floats, idle: Mask | bool) -> tuple[list[tuple[str, str]], Ints]:
    """Make classes with about equal numbers of airways, and fewer in the highest class."""
    some = sizes[(sizes > 1e-9 * np.nanmax(sizes)) & np.logical_not(idle)]
    limits = _limits(sizes, np.quantile(some, (0.25, 0.5, 0.75, 0.92))) if some.size else some
    if some.size and limits.size < 3:  # Many airways are alike.
        limits = _limits(sizes, np.linspace(some.min(), some.max(), len(RISING) + 1)[1:-1])
    shown = [figure(limit) for limit in limits]
    words = [f"{one} to {other}" for one, other in pairwise(shown)]
    low, high = (figure(float(end(sizes)), 3) for end in (np.nanmin, np.nanmax))
    alike = [low if low == high else f"{low} to {high}"]
    words = [f"under {shown[0]}", *words, f"{shown[-1]} or more"] if shown else alike
    picks = np.linspace(0, len(RISING) - 1, len(words)).round().astype(int) if shown else [2]
    key = [(RISING[pick], text) for pick, text in zip(picks, words, strict=True)]
    return key, np.searchsorted(limits, sizes, side="right")


def _by_sign(values: Floats, least: float) -> tuple[list[tuple[str, str]], Ints]:
    sizes = np.abs(values)
    most = min(float(np.nanmax(sizes)), 100 * least) if least else float(np.nanmax(sizes))
    small = max(least, 0.04 * most) or 1
    small, large = _rounded(np.array([small, max(0.35 * most, 3 * small)]))
    near, far = figure(small), figure(large)
    words = [f"down {far} or more", f"down {near} to {far}", f"within {near}"]
    words += [f"up {near} to {far}", f"up {far} or more"]
    steps = (sizes >= small).astype(int) + (sizes >= large)
    return list(zip(EITHER_WAY, words, strict=True)), 2 + np.where(values < 0, -steps, steps)


def scale_of(shade: Shade, system: System, idle: Mask | bool = False) -> ColourScale | None:
    """Make the colour scale of a result, if any airway has it. `idle` airways are ignored."""
    unit = shade.field.unit(system)
    values = np.where(np.isfinite(shade.values), unit.from_si(shade.values), np.nan)
    if (blank := np.isnan(values)).all():
        return None
    least = float(unit.from_si(_LEAST_CHANGE)) if unit.name == "%" else 0
    key, classes = _by_sign(values, least) if shade.signed else _by_size(np.abs(values), idle)
    title = shade.field.heading(system, printed=True)
    return ColourScale(
        title, key + [(NONE, "not known")] * bool(blank.any()), np.where(blank, len(key), classes)
    )


def scale_of_types(types: Texts | None) -> ColourScale | None:
    """Give a colour to each of the commonest airway types, if any airway has a type."""
    counts = Counter(filter(None, () if types is None else types))
    if types is None or not counts:
        return None
    names = sorted(name for name, _ in counts.most_common(len(_KINDS)))
    classes = np.array([names.index(name) if name in names else len(names) for name in types])
    rest = [(NONE, "other")] * bool(classes.max() == len(names))
    return ColourScale("Airway type", [*zip(_KINDS, names, strict=False), *rest], classes)
