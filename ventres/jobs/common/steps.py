"""The steps that several jobs share, each with the steps that must come before it."""

import numpy as np

from ventres.airways import fields
from ventres.airways.atmosphere import density_at
from ventres.arrays import Mask
from ventres.audit import results, sections, walls, zeros
from ventres.audit.zeros import blank_fillers
from ventres.jobs.common import options, profiles
from ventres.jobs.common.inputs import IsNeeded
from ventres.jobs.common.settings import shown
from ventres.jobs.common.work import Work, step
from ventres.sheets.specs import TableSpec
from ventres.text import counted

# For a job's `Tables`. A row that cannot do without a faulty sheet fails for lack of a section.
PROFILES: tuple[TableSpec, IsNeeded] = (profiles.PROFILES, lambda rows, settings: False)


def fill_blanks(work: Work, spared: Mask | bool = False) -> None:
    """Fill blank cells from Settings and Presets. The rows `spared` have their own air."""
    rows = work.main.rows
    takers = {
        fields.WALL: rows.has(*fields.keys(*fields.SECTION, fields.PROFILES))
        & (
            ~rows.has("added_resistance", "regulator_opening")
            | (rows["length"] > 0)
            | rows.has("depth")
        ),
        (fields.DENSITY,): ~(rows.has("start_pressure") & rows.has("dry_bulb")),
    }
    for group in options.DEFAULTS:
        where = ~rows.has(*fields.keys(*group)) & takers.get(group, True)
        where = where if group is fields.WALL else where & np.logical_not(spared)
        for field in group:
            setting = work.settings.setting(field)
            if not setting or field.key not in rows.fields or not where.any():
                continue
            source = f"{setting.entry.sheet}, for {counted(int(where.sum()), 'row')}"
            work.note_default(field, shown(setting), source)
            if field is fields.START_PRESSURE and work.inputs.sought.main.linked:
                _fill_density(work, where, float(setting.value))
            else:
                rows.fill(field.key, where, setting.value, setting.unit)
            if group is fields.WALL:
                rows.assume(
                    where,
                    (),
                    "default-wall",
                    f"ventres uses the {field.label} from the settings, since the row gives no k "
                    f"factor, roughness or lining.",
                )
    work.inputs.presets.fill_linings(rows)


def _fill_density(work: Work, where: Mask, pressure: float) -> None:
    """Turn a default pressure into a density, since in a mine it cannot start every airway.

    Starting an upcast shaft at its downcast's pressure would make a draught out of nothing.
    """
    if work.settings.setting(fields.DENSITY) is None:
        rows = work.main.rows
        rows.fill("density", where & ~rows.has("density"), density_at(rows, pressure))


@step()
def clear_filler_zeros(work: Work) -> None:
    """Make a blank of each 0 that only fills a cell, so that a default can fill it."""
    blank_fillers(work.main)


@step()
def give_profiles(work: Work) -> None:
    """Give each airway or leg its profiles. A survey may have read one leg several times."""
    table = work.table(profiles.PROFILES)
    if table and not work.main.rows.has("profiles").any():  # A survey's model already has them.
        is_survey = "pressure_drop" in work.main.rows.fields
        profiles.give_profiles(work.main, table, names_repeat=is_survey)


@step(after=[clear_filler_zeros])
def settle_shut_regulators(work: Work) -> Mask:
    """Decide what a regulator opening of 0 means, and return the rows that it closes."""
    return zeros.settle_shut_regulators(work.main)


@step(after=[clear_filler_zeros, give_profiles, settle_shut_regulators])
def fill_defaults(work: Work) -> None:
    """Fill blank cells from Settings and Presets."""
    fill_blanks(work)


@step(after=[clear_filler_zeros])
def settle_sections(work: Work) -> None:
    """Where a row gives its section twice, keep one to compute with and compare the other."""
    sections.settle_sections(work.audit)


@step(after=[settle_sections])
def settle_flows(work: Work) -> None:
    """Where a row gives its flow twice, keep one. A velocity needs the settled section."""
    results.settle_flows(work.audit)


def choose_walls(work: Work, *, strict: bool) -> Mask:
    """Choose between a row's wall and its stated resistance, and return where they differ.

    If `strict`, such a row fails unless the setting Prefer says which counts.
    """
    prefer = work.settings.choice(options.PREFER) or ""
    return walls.settle_walls(work.audit, work.law, prefer, strict=strict)
