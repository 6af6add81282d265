"""Collect the problems of single fans into one finding for each cause."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ventres.inputs.field import Field
from ventres.inputs.rows import Level, Rows


class FanFinding(NamedTuple):
    """A problem with one fan. {detail} in its message is the part that differs between fans."""

    level: Level
    about: tuple[Field, ...]
    code: str
    message: str
    detail: str = ""

    @property
    def text(self) -> str:
        return self.message.format(detail=self.detail)


def record(rows: Rows, findings: Iterable[tuple[int, FanFinding]]) -> None:
    causes: dict[tuple[Level, tuple[Field, ...], str, str], dict[int, str]] = {}
    for row, finding in findings:
        causes.setdefault(finding[:4], {})[row] = finding.detail
    for (level, about, code, message), details in causes.items():
        where = np.zeros(rows.count, dtype=bool)
        where[list(details)] = True
        rows.record(level, where, about, code, message, detail=details.__getitem__)
