"""Read a network's sheets into its model and circuit."""

from dataclasses import dataclass, replace

import numpy as np

from ventres.airways import fields as airway
from ventres.airways.description import WALL_KEYS, unambiguous
from ventres.audit.calibrated import fitted_rows, free_fitted_regulators
from ventres.calibration.fields import INPUTS, WRITTEN
from ventres.fans.rating import FanModel
from ventres.fixes import ReadColumn
from ventres.inputs.field import by_key
from ventres.inputs.names import link_name
from ventres.inputs.rows import Level
from ventres.jobs.common import headers, options, steps
from ventres.jobs.common.fans import FANS, names_a_fan, read_fans
from ventres.jobs.common.fill_types import fill_types
from ventres.jobs.common.inputs import Inputs, Tables
from ventres.jobs.common.paths import PATHS, with_paths
from ventres.jobs.common.profiles import sheet_columns
from ventres.jobs.common.site import JUNCTIONS, needs_junctions, read_site
from ventres.jobs.common.types_sheet import TYPES, names_a_type
from ventres.jobs.common.work import Work, prepare, step
from ventres.mine import fields as mine
from ventres.mine.runs import fill_runs
from ventres.network import fields
from ventres.network.assembly import Circuit, assemble
from ventres.network.model import Model, wants_a_barometer, with_barometer
from ventres.planning.fields import FAN_EFFICIENCY, TARIFF
from ventres.sheets.input_table import InputTable
from ventres.sheets.problems import SheetError
from ventres.sheets.specs import Rank, TableSpec
from ventres.text import quoted, squash

AIRWAYS = TableSpec(
    "Airways",
    sheet_columns(fields.BRANCHES) | by_key(airway.DEVICE, airway.YOUR_AIRFLOW),
    (("start",), ("end",)),
    ("start", "end"),
    headers.AMBIGUOUS,
    WALL_KEYS,
    results=headers.RESULT_HEADERS,
    believable=headers.believable,
    elsewhere=headers.ELSEWHERE,
    written=(*WRITTEN, *(field.header for field in (*INPUTS.values(), *fields.RANGE))),
)
TABLES = Tables(
    AIRWAYS,
    (
        (FANS, names_a_fan),
        (JUNCTIONS, needs_junctions),
        (TYPES, names_a_type),
        steps.PROFILES,
        (PATHS, lambda *_: False),
    ),
)

_LONGEST_LINK = 50.0  # m
_DEFAULT_AIR = (airway.START_PRESSURE, airway.DRY_BULB, airway.WET_BULB, airway.RELATIVE_HUMIDITY)


@dataclass(frozen=True)
class NetworkInput:
    """A network as it was read: the `work` on its sheets, its `model`, and that as a circuit."""

    work: Work
    model: Model
    circuit: Circuit

    @property
    def source(self) -> InputTable:
        return self.work.main


@step(after=[read_site])
def _is_compressible(work: Work) -> bool:
    """Decide whether densities are solved. It looks at the air that the rows themselves give."""
    given = work.settings.setting
    if given(mine.SURFACE_PRESSURE):
        return True
    is_default = given(airway.START_PRESSURE) and not given(airway.DENSITY)
    return bool(is_default) and wants_a_barometer(work.main.rows, work.result_of(read_site))


@step(after=[steps.clear_filler_zeros])
def _free_fitted_regulators(work: Work) -> None:
    """Give each fitted regulator its opening, before an opening of 0 is looked at."""
    free_fitted_regulators(work.main)


@step(after=[_is_compressible, steps.clear_filler_zeros, steps.settle_shut_regulators])
def _fill_defaults(work: Work) -> None:
    """Fill blank cells. Compressible air takes its defaults by junction, and not by airway."""
    rows, compressible = work.main.rows, work.result_of(_is_compressible)
    steps.fill_blanks(work, spared=compressible)
    if compressible and (density := work.given(airway.DENSITY)):
        rows.fill("density", ~rows.has("density"), density)


@step(after=[read_site, _fill_defaults])
def _fill_from_junctions(work: Work) -> None:
    """Take lengths and elevation changes from the junctions. A row with a wall needs a length."""
    rows = work.main.rows
    fill_runs(
        rows, work.result_of(read_site), rows.has(*airway.keys(*airway.FRICTION)), needed=True
    )


@step(after=[_fill_from_junctions, steps.settle_sections])
def _settle_walls(work: Work) -> None:
    """Choose between each row's wall and its stated resistance. If they differ, the row fails."""
    steps.choose_walls(work, strict=True)


@step(after=[_settle_walls])
def _settle_links(work: Work) -> None:
    """Find the dummy links, for which a simulator wants a geometry and is given a mock one."""
    source, rows = work.main, work.main.rows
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
    link = "ventres treats this airway as a dummy link, with no resistance"
    rows.assume(mock | (by_zero & ~long), (), "dummy-link", f"{link}.")
    rows.doubt(
        long,
        airway.LENGTH,
        "long-dummy-link",
        f"the friction is 0, so {link}. But it is {{length}} long. If it is a real airway, give "
        "its k factor or resistance.",
    )


@step()
def _fans_by_airway(work: Work) -> None:
    """Give each airway the fan that is listed under its name, as simulators list them."""
    rows, fans = work.main.rows, work.table(FANS)
    if fans is None or rows.has("fan", "fan_pressure").any():
        return
    wanted = set(map(link_name, fans.rows.text("fan")))
    names = np.array([link_name(name) for name in rows.text("name")], dtype=object)
    if (named := np.isin(names, list(wanted))).sum() == len(wanted) and "" not in wanted:
        rows.fill("fan", named, names)
        rows.remark(
            Level.ASSUMPTION,
            named,
            "fan-by-airway-name",
            "each of these airways gets the fan that has the same name on the Fans sheet.",
        )


@step()
def _doubt_zeros(work: Work) -> None:
    """Warn of a fixed airflow of 0, which may only fill a cell."""
    rows = work.main.rows
    rows.doubt(
        rows["fixed_airflow"] == 0,
        fields.FIXED_AIRFLOW,
        "zero-fixed-airflow",
        "a Fixed airflow of 0 closes this airway. To have its airflow calculated, leave the cell "
        "blank. If the airway is sealed, put yes under Closed instead.",
    )


@step()
def _doubt_forced_flows(work: Work) -> None:
    """Warn where a header that does not say "fixed", such as Required airflow, forces the flows."""
    source, field = work.main, fields.FIXED_AIRFLOW
    if (match := source.matches.get(source.homes.get(field.key, -1))) is None:
        return
    header, minimum = source.headers[field.key], airway.MINIMUM_AIRFLOW.header
    if match.rank < Rank.HEADER and "fixed" not in squash(header):
        message = (
            f"ventres reads {quoted(header)} as {field.header}, and forces these airflows with a "
            "regulator or a booster in each airway. So the results do not show whether the mine "
            f"supplies this air. To test that, read the column as {minimum}."
        )
        fixes = ReadColumn(header, minimum), ReadColumn(header, field.header)
        source.rows.remark(
            Level.DOUBT, source.rows.has(field.key), "airflows-forced", message, *fixes
        )


@step(after=[_fans_by_airway])
def _name_rows(work: Work) -> None:
    """Give every airway a name, by which a what-if or a survey can refer to it."""
    work.main.rows.put("name", work.main.names)


@step()
def _keep_airflows(work: Work) -> None:
    """Keep a full Airflow column as Measured airflow, since a network's flows are solved."""
    rows = work.main.rows
    if (surveyed := rows.has("your_airflow") & ~rows.has("measured_airflow")).mean() > 0.5:
        rows.fill("measured_airflow", surveyed, rows["your_airflow"])


@step(after=[_fans_by_airway])
def _read_fans(work: Work) -> dict[str, FanModel | None]:
    return read_fans(work, work.table(FANS))


STEPS = (
    read_site,
    steps.give_profiles,
    _is_compressible,
    steps.clear_filler_zeros,
    fill_types,
    _free_fitted_regulators,
    steps.settle_shut_regulators,
    _fill_defaults,
    _fill_from_junctions,
    steps.settle_sections,
    _settle_walls,
    _settle_links,
    _fans_by_airway,
    _doubt_zeros,
    _doubt_forced_flows,
    _name_rows,
    _keep_airflows,
    _read_fans,
)


def _model_of(work: Work) -> Model:
    rows = work.main.rows
    columns = {key: values for key, values in rows.typed.items() if key in fields.BRANCHES}
    if (shut := work.result_of(steps.settle_shut_regulators)).any():
        columns["regulator_opening"] = np.where(shut, 0, rows["regulator_opening"])
    fitted = (rows["shock_factor"] > 0) & fitted_rows(work.main)
    model = Model(
        columns,
        work.result_of(_read_fans),
        work.law.name,
        with_paths(work, work.result_of(read_site)),
        work.given(mine.TOTAL_AIRFLOW),
        title=work.settings.option(options.TITLE) or "",
        types=work.result_of(fill_types),
        fitted_shocks=frozenset(np.flatnonzero(fitted).tolist()),
        default_density=work.given(airway.DENSITY),
        air_per_diesel_power=work.given(airway.AIR_PER_DIESEL_POWER),
        prices={
            field.key: float(setting.value)
            for field in (TARIFF, FAN_EFFICIENCY)
            if (setting := work.settings.setting(field))
        },
    )
    if not work.result_of(_is_compressible):
        return model
    given = {field.key: work.given(field) for field in _DEFAULT_AIR}
    return with_barometer(model, {key: v for key, v in given.items() if v is not None})


def build(work: Work) -> NetworkInput:
    """Make the model and its circuit, once the `STEPS` are done. A failed row stops the run."""
    rows, model = work.main.rows, _model_of(work)
    circuit = assemble(rows, model)
    if circuit is None or any(table.rows.failed.any() for table in work.tables_in_use):
        raise SheetError(work.problems())
    qualified = rows.has(*airway.keys(*airway.CONTENTS))
    vouched = frozenset(np.flatnonzero(qualified & unambiguous(rows)).tolist())
    return NetworkInput(work, replace(model, vouched=vouched), circuit)


def read_network(inputs: Inputs) -> NetworkInput:
    return build(prepare(inputs, STEPS))
