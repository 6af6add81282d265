"""What a calibration learnt of the site's linings and devices, as a Presets sheet."""

from functools import partial

import numpy as np

from ventres.airways import fields as airway
from ventres.calibration import fields
from ventres.calibration.calibrated import Calibrated
from ventres.calibration.diagnosis import NARROWED
from ventres.calibration.fitted_columns import GUESS
from ventres.calibration.parts import fitted_parts
from ventres.inputs.field import System
from ventres.jobs.common.presets import PRESETS, Preset, Presets
from ventres.jobs.network.read import NetworkInput
from ventres.physics.constants import STANDARD_DENSITY
from ventres.reports.tables import Table, table_of


def _linings(reading: NetworkInput, linings: Table, system: System) -> list[Preset]:
    rows = reading.source.rows
    named = set(rows.as_given("lining")) if "lining" in rows.typed else set()
    names, figures, whence = (
        linings.only(field.header).columns[0].values
        for field in (airway.LINING, airway.K_FACTOR, fields.KNOWLEDGE)
    )
    return [
        Preset(str(name), "k", airway.K_FACTOR.unit(system).to_si(k))
        for name, k, source in zip(names, np.asarray(figures, float), whence, strict=True)
        if name in named and source != GUESS and k > 0
    ]


def _devices(reading: NetworkInput, fitted: Calibrated, given: Presets) -> list[Preset]:
    """Find each device's fitted resistance.

    It is the geometric mean over the airways that have no other kind of device, and whose
    resistance the readings narrowed.
    """
    rows, found = reading.source.rows, []
    airways = reading.circuit.airways
    doors = STANDARD_DENSITY * fitted_parts(airways, fitted).door * airways.count**2
    before = STANDARD_DENSITY * airways.added_resistance * airways.count**2
    told = (fitted.narrowing <= NARROWED) & (fitted.initial.prior.total > 0) & (doors > 0)
    for device in given.devices.values():
        count = rows.lookup("device", partial(given.count_alone, device=device))
        if (alone := told & np.isclose(before, count * device.value, 1e-12, 0)).any():
            each = doors[alone] / count[alone]
            found.append(Preset(device.name, device.key, np.exp(np.log(each).mean())))
    return found


def sheet(
    reading: NetworkInput, fitted: Calibrated, given: Presets, linings: Table, system: System
) -> list[Table]:
    """The presets that were given, with fitted figures in place of theirs where there are any."""
    learnt = [*_linings(reading, linings, system), *_devices(reading, fitted, given)]
    if not learnt:
        return []
    columns = [(PRESETS.fields[key], values) for key, values in given.columns(*learnt).items()]
    return [table_of(PRESETS.name, columns, system)]
