"""From a network's sheets to its model and circuit."""

from dataclasses import dataclass, replace

import numpy as np

from ventres.airways import fields as airway
from ventres.airways.description import WALL_KEYS, unambiguous
from ventres.audit.calibrated import fitted_rows
from ventres.audit.comparison import Audit
from ventres.audit.sections import settle_sections
from ventres.audit.walls import settle_walls
from ventres.audit.zeros import blank_fillers, settle_shut_regulators
from ventres.calibration.fields import INPUTS, WRITTEN
from ventres.inputs.field import by_key
from ventres.inputs.names import link_name
from ventres.inputs.rows import Level, Rows
from ventres.jobs.airways import run as airways
from ventres.jobs.common import options
from ventres.jobs.common.fans import FANS, read_fans
from ventres.jobs.common.job import Job
from ventres.jobs.common.site import JUNCTIONS, is_needed, read_site
from ventres.mine import fields as mine
from ventres.mine.runs import fill_runs
from ventres.mine.site import Site
from ventres.network import fields
from ventres.network.assembly import Circuit, assemble
from ventres.network.model import Model, wants_a_barometer, with_barometer
from ventres.sheets.input_table import InputTable
from ventres.sheets.problems import SheetError
from ventres.sheets.specs import TableSpec

AIRWAYS = TableSpec(
    "Airways",
    fields.BRANCHES | by_key(airway.DEVICE, airway.YOUR_AIRFLOW),
    (("start",), ("end",)),
    ("start", "end"),
    airways.AMBIGUOUS,
    WALL_KEYS,
    airways.HARMLESS,
    airways.TELLING,
    doubts_part_filled=True,
    believable=airways.believable,
    elsewhere=airways.ELSEWHERE,
    written=(*WRITTEN, *(field.header for field in INPUTS.values())),
)
SPECS = (AIRWAYS, FANS, JUNCTIONS)

_LONGEST_LINK = 50.0  # m
_DEFAULT_AIR = (airway.START_PRESSURE, airway.DRY_BULB, airway.WET_BULB, airway.RELATIVE_HUMIDITY)


@dataclass(frozen=True)
class NetworkInput:
    source: InputTable
    audit: Audit
    model: Model
    circuit: Circuit


def _settle_links(source: InputTable) -> None:
    """Simulators want a geometry even for a link with no resistance, and get a mock one."""
    rows = source.rows
    wall_less = ~rows.has(*airway.keys(*airway.FRICTION))
    zeros = {key: where for key, where in source.zeros.items() if key in WALL_KEYS}
    by_zero = np.any([*zeros.values()], axis=0) & ~rows.has(
        *WALL_KEYS, *airway.keys(*airway.DEVICES)
    )
    by_zero &= rows.has("length")
    source.zeros |= {key: where & ~by_zero for key, where in zeros.items()}
    if by_zero.any():
        rows.fill("resistance", by_zero, 0.0)
        rows.set_aside("equivalent_length", by_zero)
    mock = np.zeros(rows.count, dtype=bool)
    for field in (k for k in (*airway.SECTION, airway.LENGTH) if k.kind and k.key in rows.typed):
        mock |= (rows["resistance"] == 0) & wall_less & (rows.typed[field.key] > field.usual[1])
    for field in (*airway.SECTION, airway.LENGTH):
        rows.set_aside(field.key, mock)
    long = by_zero & (rows["length"] > _LONGEST_LINK)
    link = "it is taken as a dummy link, with no resistance"
    rows.assume(mock | (by_zero & ~long), (), "dummy-link", f"{link}.")
    rows.doubt(
        long,
        airway.LENGTH,
        "long-dummy-link",
        f"its friction is 0, so {link}, though it is {{length}} long.",
    )


def _fans_by_airway(source: InputTable, fans: InputTable | None) -> None:
    """Simulators list each fan under the name of its airway."""
    rows = source.rows
    if fans is None or rows.has("fan", "fan_pressure").any():
        return
    wanted = set(map(link_name, fans.rows.text("fan")))
    names = np.array([link_name(name) for name in rows.text("name")], dtype=object)
    if (named := np.isin(names, list(wanted))).sum() == len(wanted) and "" not in wanted:
        rows.fill("fan", named, names)
        source.rows.remark(
            Level.ASSUMPTION,
            named,
            "fan-by-airway-name",
            "each has the fan that Fans lists under its name.",
        )


def _is_compressible(job: Job, rows: Rows, site: Site) -> bool:
    if job.recipe.setting(mine.SURFACE_PRESSURE):
        return True
    is_default = job.recipe.setting(airway.START_PRESSURE) and not job.recipe.setting(
        airway.DENSITY
    )
    return bool(is_default) and wants_a_barometer(rows, site)


def _doubt_zeros(rows: Rows) -> None:
    rows.doubt(
        rows["fixed_airflow"] == 0,
        fields.FIXED_AIRFLOW,
        "zero-fixed-airflow",
        "a fixed airflow of 0 shuts the airway. Leave it blank to have the flow solved, or put "
        "yes under Closed if it is shut.",
    )


def build(job: Job, source: InputTable, fans: InputTable | None, site: Site) -> NetworkInput:
    rows = source.rows
    compressible = _is_compressible(job, rows, site)
    audit = Audit(source)
    blank_fillers(source)
    shut = settle_shut_regulators(source)
    job.apply_defaults(rows, spared=compressible)  # Compressible air takes them by junction.
    if compressible and (density := job.recipe.given(airway.DENSITY)):
        rows.fill("density", ~rows.has("density"), density)
    fill_runs(rows, site, rows.has(*airway.keys(*airway.FRICTION)), needed=True)
    settle_sections(audit)
    settle_walls(audit, job.law, job.recipe.choice(options.PREFER) or "", strict=True)
    _settle_links(source)
    _fans_by_airway(source, fans)
    _doubt_zeros(rows)
    rows.put("name", source.names)
    if (surveyed := rows.has("your_airflow") & ~rows.has("measured_airflow")).mean() > 0.5:
        rows.fill("measured_airflow", surveyed, rows["your_airflow"])
    models = read_fans(job, rows, fans)
    columns = {key: values for key, values in rows.typed.items() if key in fields.BRANCHES}
    if shut.any():
        columns["regulator_opening"] = np.where(shut, 0, rows["regulator_opening"])
    fitted = (rows["shock_factor"] > 0) & fitted_rows(source)
    model = Model(
        columns,
        models,
        job.law.name,
        site,
        job.recipe.given(mine.TOTAL_AIRFLOW),
        fitted_shocks=frozenset(np.flatnonzero(fitted).tolist()),
    )
    if compressible:
        given = {field.key: job.recipe.given(field) for field in _DEFAULT_AIR}
        model = with_barometer(model, {key: v for key, v in given.items() if v is not None})
    circuit = assemble(rows, model)
    if circuit is None or any(table.rows.failed.any() for table in job.tables):
        raise SheetError(job.problems())
    qualified = rows.has(*airway.keys(*airway.CONTENTS))
    vouched = frozenset(np.flatnonzero(qualified & unambiguous(rows)).tolist())
    return NetworkInput(source, audit, replace(model, vouched=vouched), circuit)


def read(job: Job) -> NetworkInput:
    needed = {"Fans": lambda rows: bool(rows.has("fan").any()), "Junctions": is_needed(job)}
    source, fans, junctions = job.read_all(needed)
    assert source is not None
    return build(job, source, fans, read_site(job, junctions))
