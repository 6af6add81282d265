"""Calculating each duct, and checking it against what its row says in words."""

import re

import numpy as np

from ventres.arrays import Mask
from ventres.ducts import fields
from ventres.ducts.calculation import calculate_ducts
from ventres.jobs.common.inputs import Inputs
from ventres.jobs.common.work import prepare
from ventres.jobs.ducts.read import STEPS, fan_models
from ventres.jobs.ducts.results import lay_out
from ventres.reports.outcome import Outcome
from ventres.sheets.input_table import InputTable


def _says_exhaust(text: str) -> bool:
    return any(map(fields.EXHAUSTING.fullmatch, re.findall("[a-z]+", text.lower())))


def _heed_own_words(source: InputTable, exhausting: Mask) -> None:
    """Warn where a row's own words say that the duct exhausts, or is made of fabric."""
    rows = source.rows
    # fmt: off
    hints = (
        (~rows.has("system"), _says_exhaust, "named-as-exhausting",
         'ventres calculates this duct as forcing, though {header} says "{text}". Give its '
         "System."),
        (exhausting & ~rows.has("lining"), fields.FABRIC.search, "fabric-duct-collapses",
         '{header} says "{text}", and a fabric duct collapses under suction.'),
    )
    # fmt: on
    for header, cells in {fields.NAME.header: rows.text("name").tolist(), **source.own}.items():
        texts = np.array([cell if isinstance(cell, str) else "" for cell in cells], dtype=object)
        headers = np.full(rows.count, header, dtype=object)
        for where, says, code, message in hints:
            said = np.array([bool(text and says(text)) for text in texts])
            rows.doubt(where & said, fields.SYSTEM, code, message, header=headers, text=texts)


def run(inputs: Inputs) -> Outcome:
    work = prepare(inputs, STEPS)
    solved = calculate_ducts(work.main.rows, work.result_of(fan_models), work.law)
    work.stop_if_all_failed()
    _heed_own_words(work.main, solved.exhausting)
    return lay_out(work, solved)
