"""What a calibration learnt of the site's linings and devices, as a Presets sheet."""

import numpy as np

from ventres.airways import fields as airway
from ventres.calibration import fields
from ventres.calibration.calibrated import Calibrated
from ventres.calibration.diagnosis import NARROWED
from ventres.calibration.parts import fitted_parts
from ventres.inputs.field import System
from ventres.jobs.calibrate_model import GUESS
from ventres.jobs.network_reading import Reading
from ventres.jobs.presets import NAME, PRESETS, Preset, Presets
from ventres.physics.constants import STANDARD_DENSITY
from ventres.reports.tables import Column, Table


def _linings(reading: Reading, linings: Table, system: System) -> list[Preset]:
    rows = reading.source.rows
    named = set(rows.as_given("lining")) if "lining" in rows.typed else set()
    names, figures, whence = (
        linings.only(known.header).columns[0].values
        for known in (airway.LINING, airway.K_FACTOR, fields.KNOWLEDGE)
    )
    return [
        Preset(str(name), "k", airway.K_FACTOR.unit(system).to_si(k))
        for name, k, source in zip(names, np.asarray(figures, float), whence, strict=True)
        if name in named and source != GUESS and k > 0
    ]


def _devices(reading: Reading, fitted: Calibrated, given: Presets) -> list[Preset]:
    """The geometric mean over the airways that hold one alone, and that the readings told of."""
    rows, found = reading.source.rows, []
    doors = STANDARD_DENSITY * fitted_parts(reading.circuit.airways, fitted).door
    told = (fitted.narrowing <= NARROWED) & (fitted.beliefs.prior.total > 0) & (doors > 0)
    held = [given.device(name) for name in rows.text("device")]
    for device in given.devices.values():
        alone = np.array([one is device for one in held]) & told
        if (alone := alone & (rows["added_resistance"] == device.value)).any():
            found.append(Preset(device.name, device.key, np.exp(np.log(doors[alone]).mean())))
    return found


def sheet(
    reading: Reading, fitted: Calibrated, given: Presets, linings: Table, system: System
) -> list[Table]:
    """The presets that were given, with fitted figures in place of theirs where there are any."""
    learnt = [*_linings(reading, linings, system), *_devices(reading, fitted, given)]
    if not learnt:
        return []
    every = (*given.linings.values(), *given.devices.values(), *learnt)
    presets = {" ".join(p.name.casefold().split()): p for p in every if p.value >= 0}.values()
    columns = [Column(NAME.header, [preset.name for preset in presets])]
    for key, known in PRESETS.fields.items():
        values = np.array([preset.value if preset.key == key else np.nan for preset in presets])
        if not np.isnan(values).all():
            columns.append(Column.of(known, values, system))
    return [Table(PRESETS.name, columns)]
