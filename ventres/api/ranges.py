"""A calibrated solution's ranges and warnings, each worked out when it is first wanted."""

from functools import cached_property
from typing import Any

from ventres.arrays import Floats
from ventres.errors import warn
from ventres.inputs.rows import Level, Rows
from ventres.network.ranges import Ranges


class LazyRanges:
    def __init__(self, ranges: Ranges, rows: Rows) -> None:
        self._ranges, self._rows, self._has_warned = ranges, rows, False

    def _reviewed(self, *, quickly: bool) -> list[str]:
        self._ranges.review(rows := self._rows.scratch(), quickly=quickly)
        return rows.messages(Level.DOUBT)

    @cached_property
    def limits(self) -> tuple[Floats, Floats]:
        return self._ranges.limits

    @cached_property
    def warnings(self) -> list[str]:
        return self._reviewed(quickly=False)

    @cached_property
    def _first_warnings(self) -> list[str]:
        return self._reviewed(quickly=True)

    def warn_once(self, *, quickly: bool) -> None:
        if not self._has_warned:
            for message in self._first_warnings if quickly else self.warnings:
                self._has_warned = True
                warn(message)

    def __getstate__(self) -> dict[str, Any]:
        """A circuit cannot be pickled, so all that needs it is done first."""
        found = {"limits": self.limits, "warnings": self.warnings, "_first_warnings": self.warnings}
        return {**found, "_has_warned": self._has_warned}
