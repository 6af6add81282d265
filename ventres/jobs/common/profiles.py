"""The Profiles sheet: surveyed sections, from its rows to the airways and back."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from ventres.airways import fields
from ventres.airways.outline import read_outline
from ventres.airways.profiles import SurveyedProfiles, measure_outline
from ventres.arrays import Floats, Ints, Mask
from ventres.errors import VentresError
from ventres.inputs.field import Columns, Field, System, amount, by_key
from ventres.inputs.names import link_name
from ventres.inputs.rows import Level, Rows
from ventres.reports.tables import Column, Table
from ventres.sheets.cells import Book
from ventres.sheets.finder import headers_on, sheet_named
from ventres.sheets.headers import Matcher
from ventres.sheets.input_table import InputTable
from ventres.sheets.specs import TableSpec
from ventres.text import listing, nearest, quoted

# fmt: off
AIRWAY = Field("name", "Airway", links=True, aliases=f"leg, {fields.NAME.aliases}",
               help="The name of an airway or a leg. Empty means the airway above.")
AREA = replace(fields.AREA, help="The surveyed area. Give this or outline points.", lenient=True)
PERIMETER = replace(fields.PERIMETER, lenient=True)
CHAINAGE, OFFSET, HEIGHT = fields.CHAINAGE, fields.OFFSET, fields.POINT_HEIGHT
# fmt: on
PROFILES = TableSpec(
    "Profiles",
    by_key(AIRWAY, CHAINAGE, AREA, PERIMETER, OFFSET, HEIGHT),
    (("name",), ("chainage",), ("area", "offset")),
    ("chainage", "offset"),
    sheets=("Profiles",),
    is_list=True,
    grouped=True,
)
_UNUSED = "ventres does not use this profile."


def sheet_columns(inputs: Mapping[str, Field]) -> dict[str, Field]:
    """The inputs that are columns of a table of airways. Profiles have their own sheet."""
    return {key: field for key, field in inputs.items() if field is not fields.PROFILES}


def beside_profiles(book: Book, main: Matcher) -> tuple[Matcher, list[str]]:
    """How to seek the main table, and which sheet to leave out, if a book has profiles.

    The main table then needs no sizes of its own.
    """
    title, spec = sheet_named(book, PROFILES.name), main.spec
    if title is None or not headers_on(book, Matcher(PROFILES, main.choices), [title]):
        return main, []
    needs = tuple((*keys, "length", "depth") if "area" in keys else keys for keys in spec.needs)
    sizeless = Matcher(replace(spec, needs=needs), main.choices)
    others = [other for other in book.readers if other != title]
    return (sizeless, [title]) if headers_on(book, sizeless, others) else (main, [])


def _chainages(rows: Rows, names: list[str]) -> Floats:
    chainage, given = rows["chainage"].copy(), rows.has("chainage")
    for row in np.flatnonzero(~given & rows.has("offset")).tolist():
        if row and names[row] == names[row - 1]:
            chainage[row] = chainage[row - 1]
    rows.fail(
        np.isnan(chainage) & ~given,
        CHAINAGE,
        "missing-chainage",
        "this profile has no chainage. Give its distance from the airway's start.",
    )
    is_point = rows.tally("offset", "point_height") == 2
    rows.fail(
        (is_point == rows.has("area")) | (rows.has("offset") & ~is_point),
        (AREA, OFFSET, HEIGHT),
        "incomplete-profile",
        "a row of Profiles needs either an Area, or an Offset and a Height. Give one or the other.",
    )
    return chainage


def _measured(rows: Rows, lines: Ints, perimeter: Floats) -> tuple[float, float]:
    """The area and perimeter of the profile on these lines."""
    if not rows.has("area")[lines].any():
        area, round_it = measure_outline(rows["offset"][lines], rows["point_height"][lines])
        if not AREA.possible[0] <= area <= AREA.possible[1]:
            shown = amount(area, AREA.unit(rows.system), 4)
            raise VentresError(f"encloses {shown}, which is not believable. Check the units.")
        return area, round_it
    if lines.size > 1:
        raise VentresError("is given more than once. Keep one area, or one list of points.")
    return rows["area"].item(lines[0]), perimeter.item(lines[0])


def _read(rows: Rows, names: list[str]) -> dict[str, SurveyedProfiles]:
    """Each airway's profiles, by its name. An airway with a faulty row is left out."""
    chainage, perimeter = _chainages(rows, names), read_outline(rows).perimeter
    groups: dict[str, dict[float, list[int]]] = {}
    for row in np.flatnonzero(~np.isnan(chainage)).tolist():
        groups.setdefault(names[row], {}).setdefault(chainage.item(row), []).append(row)
    faults, sections = np.full(rows.count, "", dtype=object), dict[str, list[Any]]()
    for name, profiles in groups.items():
        for at, lines in sorted(profiles.items()):
            if rows.failed[lines].any():
                continue
            try:
                section = _measured(rows, np.array(lines), perimeter)
                sections.setdefault(name, []).append((at, *section))
            except VentresError as error:
                faults[lines[0]] = f"{amount(at, rows.unit('chainage', lines[0]), 8)} {error}"
    message = "the profile at chainage {fault}"
    rows.fail(faults != "", CHAINAGE, "bad-profile", message, fault=faults)
    faulty = {names[row] for row in np.flatnonzero(rows.failed)}
    return {
        name: SurveyedProfiles(*zip(*lines, strict=True))
        for name, lines in sections.items()
        if name not in faulty
    }


def _say_unmatched(rows: Rows, names: list[str], airways: list[str]) -> None:
    unknown = set(names) - set(airways)
    unmatched: Mask = np.array([name in unknown for name in names])
    rows.excuse(unmatched, _UNUSED)
    if unknown:
        missing = [name for name in dict.fromkeys(names) if name in unknown]
        like = listing([quoted(name) for name in nearest(missing[0], airways)], "or")
        message = (
            f"no airway is named {listing([quoted(n) for n in missing], 'or', most=8)}, so "
            f"ventres ignores those profiles. Correct the name{like and f', perhaps to {like}'}."
        )
        rows.remark(Level.DOUBT, unmatched, "profiles-without-airway", message, about=["name"])


@np.errstate(all="ignore")
def give_profiles(main: InputTable, table: InputTable, *, names_repeat: bool) -> None:
    """Put each airway's profiles in its row. If `names_repeat`, rows with one name share them."""
    rows, names = main.rows, [link_name(name) for name in table.rows.text("name")]
    airways, listed = [link_name(name) for name in main.names], set(names)
    found = _read(table.rows, names)
    _say_unmatched(table.rows, names, airways)
    cells = np.array([found.get(name, "") for name in airways], dtype=object)
    named = np.array([name in listed for name in airways])
    rows.fields[fields.PROFILES.key] = fields.PROFILES
    if (cells != "").any():
        rows.put(fields.PROFILES.key, cells)
    rows.fail(
        named & (cells == ""),
        (),
        "faulty-profile",
        "a profile of this airway has an error, so its section is unknown. See the error on the "
        "Profiles sheet.",
    )
    _, inverse, counts = np.unique(airways, return_inverse=True, return_counts=True)
    rows.fail(
        named & (counts[inverse] > 1) & (not names_repeat),
        fields.NAME,
        "profiles-for-several-airways",
        "several rows have this name, so ventres cannot tell which row the profiles describe. "
        "Give each row its own name.",
    )


def profile_columns(columns: Mapping[str, Any]) -> Columns:
    """The Profiles sheet of a model, from its columns by key. An outline is kept as its area."""
    lines = [
        (name, *line)
        for name, one in zip(columns["name"], columns.get("profiles", ()), strict=False)
        if one
        for line in zip(one.chainage, one.area, one.perimeter, strict=True)
    ]
    return [
        (field, np.array(values, dtype=float if field.kind else object))
        for field, values in zip(PROFILES.fields.values(), zip(*lines, strict=True), strict=False)
    ]


def profile_sheets(columns: Mapping[str, Any], system: System) -> list[Table]:
    """The same, as a sheet of results, if there are any profiles."""
    shown = [Column.of(k, values, system, is_input=True) for k, values in profile_columns(columns)]
    return [Table(PROFILES.name, shown)] if shown else []
