"""What kind of workbook this is, by its sheets and its headers, before any job has read it."""

from functools import cached_property

from ventres.airways import fields as airway
from ventres.airways.calculation import FLOW_KEYS
from ventres.jobs.calibrate.book import MEASURED_KEYS, Sheets, sort_sheets
from ventres.jobs.calibrate.tables import EITHER, MODEL_ONLY, SURVEY
from ventres.jobs.centrelines.table import LINES, OF_A_POINT, OF_A_SEGMENT
from ventres.jobs.common import options
from ventres.jobs.common.fans import FANS
from ventres.jobs.common.options import Options
from ventres.jobs.common.settings import Settings
from ventres.jobs.common.types_sheet import as_typed, types_title
from ventres.jobs.ducts.read import DUCTS
from ventres.jobs.network.read import AIRWAYS
from ventres.jobs.survey.read import LEGS, STATIONS, TRAVERSES
from ventres.jobs.trend.recognition import has_dates, repeats_stations
from ventres.sheets.cells import Book, at, holds_a_value
from ventres.sheets.finder import find_table, sheet_named
from ventres.sheets.found import Found
from ventres.sheets.headers import Matcher
from ventres.sheets.likeness import has_word
from ventres.sheets.origin import is_results
from ventres.sheets.specs import TableSpec

_LEAKS = {"leakage", "leakage_coefficient"}
_READINGS = {"pressure_drop", "end_pressure", "end_altimeter", "traverse"}
_DRIVES = {"fan", "fan_pressure", "fixed_airflow"}
_RESISTANCE = airway.YOUR_RESISTANCE.key
_WALLS = {*airway.keys(*airway.FRICTION), _RESISTANCE} - {airway.LINING.key}
_LINED = set(airway.keys(airway.LINING, airway.AIRWAY_TYPE))
_SAMPLE = 2500  # The rows of each sheet that are looked at.


def _keys(found: Found | None, *, filled: bool) -> set[str]:
    """The keys of a table's columns: all of them, or those that are `filled` in some row."""
    if found is None:
        return set()
    rows = [found.sheet.rows[position] for position in found.positions]
    return {
        field.key
        for heading in found.layouts[0].headings
        if (field := heading.match.field or heading.match.suspect)
        if not filled
        or any(
            holds_a_value(cell) if field.kind else cell is not None
            for cell in (at(row, heading.index) for row in rows)
        )
    }


class Contents:
    """The questions that tell one job's workbook from another's. Each is answered when asked."""

    def __init__(self, book: Book, asked: Options) -> None:
        self.book, self.settings = book, Settings.read(book, asked)
        self._head = book.head(_SAMPLE)
        self._sheet = self.settings.option(options.SHEET)

    def has_sheet(self, spec: TableSpec | str) -> bool:
        """Whether a sheet has this table's name."""
        return bool(sheet_named(self.book, spec if isinstance(spec, str) else spec.name))

    def _find(self, spec: TableSpec) -> Found | None:
        types = types_title(self.book, self.settings)
        matcher = Matcher(as_typed(spec, types, self.settings), self.settings.choices())
        return find_table(self._head, matcher, self._sheet, [types] if types else [])

    def is_named_for(self, spec: TableSpec | str) -> bool:
        """Whether a sheet has this table's name, and none is named Airways."""
        return self.has_sheet(spec) and not self.has_sheet(AIRWAYS)

    @cached_property
    def _table(self) -> Found | None:
        """Its table of airways or legs, read with the columns of both a model and a survey."""
        return self._find(EITHER)

    @cached_property
    def _filled(self) -> set[str]:
        return _keys(self._table, filled=True)

    @property
    def _is_linked(self) -> bool:
        return self._filled >= {"start", "end"}

    @property
    def _has_flows(self) -> bool:
        return not self._filled.isdisjoint(FLOW_KEYS)

    @property
    def _has_fans(self) -> bool:
        return bool(self._filled & _DRIVES) or self.has_sheet(FANS)

    @cached_property
    def sorted_sheets(self) -> Sheets | None:
        """Which sheet is its model and which are surveys, if it has several and one is a model."""
        matcher = Matcher(SURVEY.main, self.settings.choices())
        return None if is_results(self.book) else sort_sheets(self.book, matcher, self._sheet)

    @cached_property
    def has_readings(self) -> bool:
        """Whether its table can be a survey, which is the one rule for that.

        A survey has drops, or flows and no resistances; and no column that only a model has.
        """
        if is_results(self.book):
            return False
        if self.is_named_for(LEGS):
            return True
        keys = _keys(self._table, filled=False)
        if keys & set(airway.keys(*MODEL_ONLY)):
            return False
        has_flows = bool(keys & {*FLOW_KEYS, "traverse"}) or self.has_sheet(TRAVERSES)
        return "pressure_drop" in keys or (has_flows and _RESISTANCE not in keys)

    @cached_property
    def is_survey(self) -> bool:
        """Whether it `has_readings`, and is not just as likely a register with its own sums."""
        if not is_results(self.book) and any(map(self.has_sheet, (STATIONS, TRAVERSES))):
            return True
        if not self.has_readings or (self.is_named_for(LEGS) and not self._sheet):
            return self.has_readings
        keys, flows_between = self._filled, self._is_linked and self._has_flows
        if not keys & _WALLS:
            return bool(keys & _READINGS) or (flows_between and not keys & _LINED)
        is_titled = any(has_word(t, {"survey"}) for t in (self.book.name, *self.book.readers))
        were_read = flows_between and (self._has_fans or is_titled) and _RESISTANCE not in keys
        return bool(keys & _READINGS) and were_read

    @cached_property
    def is_network(self) -> bool:
        """Whether it can be solved as it is. The results of a survey or a calibration can."""
        if is_results(self.book):
            return True
        return not self.is_survey and self._is_linked and (self._has_fans or not self._has_flows)

    @cached_property
    def is_model_with_readings(self) -> bool:
        """Whether it has a model, and a survey on another sheet or in Measured columns."""
        if self.sorted_sheets and self.sorted_sheets.surveys:
            return True
        is_other = is_results(self.book) or self.is_named_for(LEGS)
        return not is_other and self._is_linked and bool(self._filled & MEASURED_KEYS)

    @cached_property
    def is_to_plan(self) -> bool:
        """Whether it is the user's own network, with Adjustable rows and no readings to fit."""
        if is_results(self.book) or not self.is_network or self.is_model_with_readings:
            return False
        keys = _keys(self._find(AIRWAYS), filled=True)
        return "adjustable" in keys and not keys.isdisjoint(airway.keys(*airway.REQUIREMENTS))

    @cached_property
    def is_ducts(self) -> bool:
        if self.is_named_for(DUCTS) and not self._sheet:
            return not (self.sorted_sheets and self.sorted_sheets.surveys)
        if is_results(self.book) or self.is_named_for(LEGS) or self._is_linked:
            return False
        return bool(_keys(self._find(DUCTS), filled=True) & _LEAKS)

    @cached_property
    def is_log(self) -> bool:
        """Whether it has dated readings of the same stations, and nothing for another job."""
        if is_results(self.book) or not has_dates(self._head, self.settings):
            return False
        if self._is_linked or self._filled & _WALLS or self.sorted_sheets or self.is_ducts:
            return False
        return repeats_stations(self.book, self.settings)

    @cached_property
    def is_lines(self) -> bool:
        """Whether it is a drawing, or a table of coordinates with nothing for another job."""
        if self.book.drawing:
            return True
        if is_results(self.book) or self._is_linked or self._filled & _WALLS or self._has_flows:
            return False
        keys = _keys(self._find(LINES), filled=True)
        return keys >= {*OF_A_SEGMENT} or keys >= {*OF_A_POINT}

    def is_survey_of(self, model: "Contents") -> bool:
        """Whether to calibrate `model` to this workbook, and not to compare the two."""
        if self.is_survey and model.is_survey:
            return False
        return self.is_survey or (self.has_readings and not (self.is_network or model.has_readings))
