"""The site's own linings and devices, from the Presets sheet to the figures of the rows."""

import re
from collections.abc import Callable, Container
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ventres.airways import fields
from ventres.airways.description import KNOWN_KEYS
from ventres.arrays import Floats, first_known, is_known
from ventres.errors import VentresError
from ventres.inputs.field import Field, System, by_key
from ventres.inputs.rows import Level, Rows
from ventres.network.model import Named
from ventres.sheets.cells import Book, Sheet
from ventres.sheets.choices import Choices
from ventres.sheets.finder import find_table
from ventres.sheets.headers import Matcher
from ventres.sheets.input_table import InputTable
from ventres.sheets.reader import read_table
from ventres.sheets.specs import TableSpec
from ventres.sheets.values import is_blank
from ventres.survey import fields as survey
from ventres.text import listing, nearest, quoted
from ventres.units.numbers import Mark

NAME = Field("name", "Name", aliases="preset, lining, device",
             help="The name that you type under Lining or Device.")  # fmt: skip
_AMONG_WORDS = r"(?!.*actual)(\w+ )*{}( \w+)*"
_FIGURES = (
    replace(fields.K_FACTOR, help="For a lining: its k factor, at 1.2 kg/m³.",
            hints=_AMONG_WORDS.format("k")),
    replace(fields.ROUGHNESS, help="For a lining, in place of a k factor."),
    replace(fields.ADDED_RESISTANCE, help="For a device: the resistance of one, at 1.2 kg/m³.",
            aliases=f"resistance, device resistance, {fields.ADDED_RESISTANCE.aliases}",
            symbols=fields.RESISTANCE.symbols, adds=False,
            hints=_AMONG_WORDS.format("(r|resistance)")),
)  # fmt: skip
_KEYS = fields.keys(*_FIGURES)
PRESETS = TableSpec(
    "Presets",
    by_key(NAME, *_FIGURES),
    (("name",), _KEYS),
    linked=False,
    is_list=True,
    any_figure=True,
)
_COUNTED = [
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        r"(?P<count>\d{1,3}) ?[x×*] ?(?P<name>.+)",
        r"(?P<name>.+?) ?\(?[x×*] ?(?P<count>\d{1,3})\)?",
        r"(?P<count>\d{1,3}) ?[x×* ] ?(?P<name>.+)s",
    )
]


def _plain(name: str) -> str:
    return " ".join(name.casefold().split())


def _is_none(name: str) -> bool:
    return _plain(name) in ("", "none", "nil", "no", "0") or is_blank(name)


def _listed(text: str, names: Container[str]) -> list[tuple[str, int]]:
    """Each name in a list, with its count. One of `names` is never taken apart.

    >>> _listed("Door x2; none; 3 seals, box 2", {"door", "seal"})
    [('Door', 2), ('seal', 3), ('box 2', 1)]
    """
    found = []
    for part in [text] if _plain(text) in names else re.split(r"[;+\n]|,(?!\d)", text):
        name = " ".join(part.split())
        counted = [(m["name"], int(m["count"])) for p in _COUNTED if (m := p.fullmatch(name))]
        if meant := [pair for pair in ((name, 1), *counted) if _plain(pair[0]) in names]:
            found.append(meant[0])
        elif not _is_none(name):
            found.append((name, 1))
    return found


def _names_any(text: str, names: Container[str]) -> bool:
    return any(_plain(name) in names for name, _ in _listed(text, names))


def read_sheet(
    book: Book, title: str, choices: Choices, system: System, decimal: Mark | None
) -> InputTable | None:
    """Read the Presets sheet, unless it is something else, such as a list of airways."""
    others = by_key(fields.START, fields.END, fields.LENGTH, *fields.DIMENSIONS, fields.AREA)
    airways = replace(PRESETS, fields=others, needs=(tuple(others),))
    try:
        matcher = Matcher(PRESETS, choices)
        found = find_table(book, matcher, title)
        if found is None or find_table(book, Matcher(airways, Choices()), title):
            return None
        return read_table(found, matcher, system, decimal)
    except VentresError:
        return None


@dataclass(frozen=True)
class Preset:
    """A named lining or device.

    `key` is the column that it fills. Its `value` is in SI, and NaN if its row is at fault.
    """

    name: str
    key: str
    value: float


@dataclass(frozen=True)
class Presets:
    linings: dict[str, Preset] = field(default_factory=dict)
    devices: dict[str, Preset] = field(default_factory=dict)

    @classmethod
    def of(cls, rows: Rows) -> "Presets":
        """Collect the presets from the rows of their sheet.

        A faulty row is a check on its own sheet, and an error only where it is used.
        """
        names = [_plain(name) for name in rows.text("name")]
        rows.fail(
            ~rows.has("name"),
            NAME,
            "unnamed-preset",
            "this preset has no name, so no row can use it. Give it a name.",
        )
        rows.fail(
            rows.tally(*_KEYS) != 1,
            (),
            "preset-needs-one-figure",
            "a preset needs exactly one figure. Give a k factor, a roughness or an added "
            "resistance.",
        )
        twice = np.array([bool(name) and names.count(name) > 1 for name in names], dtype=bool)
        rows.fail(
            twice, NAME, "duplicate-preset", "this name is on Presets more than once. Keep one row."
        )
        presets = cls()
        for key in _KEYS:
            kind = presets.devices if key == "added_resistance" else presets.linings
            for row in np.flatnonzero((rows.has(key) | ~rows.has(*_KEYS)) & rows.has("name")):
                value = np.nan if rows.failed[row] else float(rows[key][row])
                kind[names[row]] = Preset(rows.text("name")[row], key, value)
        return presets

    def device(self, name: str) -> Preset | None:
        return self.devices.get(_plain(name))

    def count_alone(self, text: str, device: Preset) -> float:
        """How many of this device a list holds; or NaN, if it has none or others too."""
        listed = _listed(text, self.devices)
        alone = all(self.device(name) is device for name, _ in listed)
        return (alone and sum(count for _, count in listed)) or np.nan

    def recognisers(self) -> dict[str, Callable[[str], bool]]:
        """Give a test of whether a cell names a preset, by the key of the column that takes it."""
        tests: dict[str, Callable[[str], bool]] = {}
        if self.devices:
            tests[fields.DEVICE.key] = lambda text: _names_any(text, self.devices)
        if self.linings:
            tests[fields.LINING.key] = lambda text: _plain(text) in self.linings
        return tests

    def _resistance(self, text: str) -> float:
        """Add up the resistance of a list of devices, such as: door; 2 x brattice."""
        total = 0.0
        for name, count in _listed(text, self.devices):
            if (device := self.device(name)) is None:
                names = [one.name for one in self.devices.values()]
                like = listing([quoted(n) for n in nearest(name, names) or names[:8]], "or")
                raise VentresError(f"Presets has no device {quoted(name)}. Add it, or try {like}.")
            if np.isnan(device.value):
                raise VentresError(
                    f"the row of {quoted(name)} on Presets has a fault. Correct that row."
                )
            total += count * device.value
        return total

    def _added(self, rows: Rows) -> Floats:
        count = first_known(rows["parallel_airways"], 1)
        return rows.lookup("device", self._resistance) / count**2

    def columns(self, *instead: Preset) -> dict[str, Any]:
        """Give the faultless presets as columns in SI. Those `instead` replace their namesakes."""
        every = (*self.linings.values(), *self.devices.values(), *instead)
        presets = {_plain(p.name): p for p in every if p.value >= 0}.values()
        figures = {
            key: np.array([preset.value if preset.key == key else np.nan for preset in presets])
            for key in _KEYS
            if any(preset.key == key for preset in presets)
        }
        return figures and {"name": np.array([p.name for p in presets], dtype=object)} | figures

    def named_in(self, rows: Rows) -> list[Named]:
        """Record which rows used a preset, so that a saved model can name it again."""
        found = []
        for row, name in enumerate(rows.aside.get("lining", ())):
            if lining := self.linings.get(_plain(name)):
                figures = {lining.key: lining.value}
                found.append(Named(row, figures, {"lining": name, lining.key: np.nan}))
        devices = self._added(rows.scratch())
        for row in np.flatnonzero(is_known(devices)).tolist():
            figures = {key: rows[key][row] for key in ("added_resistance", "parallel_airways")}
            own = float(f"{figures['added_resistance'] - devices[row]:.12g}")
            if own >= 0:
                typed = {"device": rows.text("device")[row], "added_resistance": own or np.nan}
                found.append(Named(row, figures, typed))
        return found

    def add_devices(self, source: InputTable, sheet: Sheet | None) -> None:
        """Add each row's devices to its Added resistance. Each of n parallel airways has them.

        `sheet` is the one named Presets, whether or not it could be read.
        """
        rows = source.rows
        if not rows.has("device").any():
            return
        texts = rows.text("device").tolist()
        idle = {text for text in set(texts) if not _listed(text, self.devices)}
        rows.set_aside("device", np.array([text in idle for text in texts]))
        named, typed = rows.has("device"), rows["added_resistance"] > 0
        if sheet and not self.devices:
            there = {_plain(cell) for row in sheet.rows for cell in row if isinstance(cell, str)}
            lost = named & ~typed & np.array([_names_any(text, there) for text in texts])
            message = (
                "this device is on Presets, but ventres could not read its Added resistance there. "
                "Give one, with its unit."
            )
            rows.fail(lost, fields.DEVICE, "device-without-resistance", message)
            named &= ~lost
        if not self.devices:
            message = (
                "no Presets sheet lists devices, so ventres uses the Added resistance and takes "
                "the Device only as its name."
            )
            source.rows.remark(
                Level.ASSUMPTION, named & typed, "device-as-label", message, about=["device"]
            )
            source.rows.remark(
                Level.DOUBT,
                named & ~typed,
                "device-not-in-presets",
                "the Device adds no resistance, since no Presets sheet lists devices. List each "
                "device there, with a Name and an Added resistance.",
                about=["device"],
            )
            return
        added = self._added(rows)
        usable = named & ~np.isnan(added)
        rows.assume(
            usable & (rows["parallel_airways"] > 1),
            (fields.DEVICE, fields.PARALLEL_AIRWAYS),
            "device-in-each-parallel-airway",
            "ventres assumes that each of the parallel airways has this device.",
        )
        rows.vouched = rows.vouched | (usable & ~typed & ~rows.has(*KNOWN_KEYS))
        rows.fill("added_resistance", usable, first_known(rows["added_resistance"], 0) + added)

    def fill_linings(self, rows: Rows) -> None:
        """Put a lining's figure in place of its name, which is set aside to be shown."""
        if not self.linings or not rows.has("lining").any():
            return
        names = np.array([_plain(name) for name in rows.text("lining")], dtype=object)
        measured = rows.fields["lining"] is survey.LINING
        bare = ~rows.has(*(wall.key for wall in fields.FRICTION if wall is not fields.LINING))
        for name, lining in self.linings.items():
            if not (where := (names == name) & (bare | measured)).any():
                continue
            if measured:  # There a lining is only for comparison.
                rows.fields[survey.LINING_K.key] = survey.LINING_K
                rows.fill(survey.LINING_K.key, where, lining.value if lining.key == "k" else np.nan)
                continue
            rows.fill(lining.key, where, lining.value)
            rows.set_aside("lining", where)
            if np.isnan(lining.value):
                rows.fail(
                    where,
                    fields.LINING,
                    "faulty-preset",
                    "this lining's row on Presets has a fault. Correct that row.",
                )
