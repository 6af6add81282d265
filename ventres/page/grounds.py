"""What a file itself says on the matter of each correction."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from copy import copy, deepcopy
from dataclasses import dataclass, replace

import numpy as np

from ventres.airways.fields import DENSITY, START_PRESSURE
from ventres.errors import VentresError
from ventres.inputs.field import Field, by_key
from ventres.inputs.names import SURFACE
from ventres.jobs.common import options
from ventres.jobs.common.inputs import Inputs, texts_in
from ventres.jobs.common.options import Options
from ventres.jobs.common.settings import ASKED, Settings
from ventres.jobs.registry import recognise
from ventres.mine.fields import JUNCTION, OPENING, OPENINGS
from ventres.page.kept import NEW_UNIT, PLAIN, Correction, Grounds, Size
from ventres.sheets.cells import Book
from ventres.sheets.choices import Choices, is_ignore, unit_in
from ventres.sheets.finder import sheet_named
from ventres.sheets.found import unheaded_name
from ventres.sheets.headers import Matcher
from ventres.sheets.settings import Entry, read_settings
from ventres.text import listing, quoted, squash
from ventres.units.kinds import DIMENSIONLESS

_SETTINGS = options.SETTINGS | by_key(*options.OF_CENTRELINES)
_ALIKE = (*options.DEFAULTS, (DENSITY, START_PRESSURE))  # Each group gives one thing in many ways.
_OWN_SETTING = "the file's own setting for this has changed"


def _is_utf8(data: bytes) -> bool:
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        return False
    return True


def _own_settings(inputs: Inputs) -> Settings:
    """The Settings sheet and the labelled values, with no correction winning over them."""
    asked = Options(assume=inputs.settings.asked.assume, decimal=inputs.settings.asked.decimal)
    own = Settings.read(inputs.book, asked, options.OF_CENTRELINES)
    for spec, found in inputs.found:
        if spec is inputs.sought.main:
            spare = copy(found)  # Reading the labels marks their cells.
            spare.claimed, spare.queried = deepcopy((found.claimed, found.queried))
            own = own.with_labels(spare)
    return own


@dataclass
class Files:
    """A run's files, as far as they could be read with its corrections."""

    data: Sequence[bytes]
    books: Sequence[Book]
    inputs: Sequence[Inputs]

    def grounds(self, corrections: Sequence[Correction]) -> dict[Correction, Grounds]:
        rows = self._row_names() if corrections else {}
        return {
            one: replace(self._grounds_if_readable(one), rows={} if one.comes_first else rows)
            for one in corrections
        }

    def _row_names(self) -> dict[str, frozenset[str]]:
        """The names in each file's main table. Where its rows have none, those of the junctions."""
        by_file = {}
        for inputs in self.inputs:
            if (table := inputs.tables.get(inputs.sought.main.name)) is None:
                continue
            given = set(table.names) - {f"Row {number}" for number in table.numbers}
            given = given or {*table.rows.text("start"), *table.rows.text("end")}
            if names := frozenset(squash(str(name)) for name in given) - {""}:
                by_file[inputs.book.name] = names
        return by_file

    def _grounds_if_readable(self, correction: Correction) -> Grounds:
        kind, name, value = correction
        if (kind, name) == ("option", "encoding"):
            forms = [
                (data.startswith((b"\xff\xfe", b"\xfe\xff")), _is_utf8(data)) for data in self.data
            ]
            return Grounds({"the file was saved in another encoding": forms})
        if not self.books:
            return Grounds()
        try:
            if kind == "job":
                guess = recognise(self.books, Options())[0].name
                return Grounds({"the file now looks like one for another job": guess})
            if kind == "column":
                return self._of_column(name, value)
            return self._of_option(name, value) if kind == "option" else self._of_set(name, value)
        except VentresError:  # The run fails for the same reason, and says so.
            return Grounds()
        except Exception:  # A fault of our own here must not cost the user their results.
            return Grounds(misfit="ventres could not test it against the file")

    def _sizes(self, counts: Callable[[str, Field], bool]) -> dict[str, Size]:
        """The median figure of each column that counts, by its header and its meaning."""
        sizes = {}
        for inputs in self.inputs:
            for spec, found in inputs.found:
                if (table := inputs.tables.get(spec.name)) is None:
                    continue
                headers = {heading.index: heading.text for heading in found.layouts[0].headings}
                for index, match in table.matches.items():
                    header, field = headers.get(index) or unheaded_name(index), match.field
                    if not (field and field.kind and counts(header, field)):
                        continue
                    figures = abs(table.rows[field.key] - (match.unit.offset if match.unit else 0))
                    if (figures > 0).any():
                        name = f"the median under {quoted(header)} on {quoted(found.sheet.name)}"
                        median = float(np.median(figures[figures > 0]))
                        sizes[name] = Size(median, match.unit.factor if match.unit else 1.0)
        return sizes

    def _own(self, field: Field) -> dict[str, object]:
        alike = {field}.union(*(group for group in _ALIKE if field in group))
        if not self.inputs:
            return {}
        values = (s for inputs in self.inputs for s in _own_settings(inputs).values)
        return {_OWN_SETTING: {(s.field.key, s.value) for s in values if s.field in alike}}

    def _how_figures_are_read(self) -> dict[str, object]:
        """The file's own Assume and Decimal, on which every correction of a unit rests."""
        return {
            f"{NEW_UNIT}: the file's setting {field.header} is not as it was": fact
            for field in (options.ASSUME, options.DECIMAL)
            for fact in self._own(field).values()
        }

    def _of_column(self, theirs: str, ours: str) -> Grounds:
        choice = Choices([(theirs, ours)])
        tables = [pair for inputs in self.inputs for pair in inputs.found]
        headers = {h for _, found in tables for h in found.headers if choice.answered_by([h])}
        texts = (text for book in self.books for text in texts_in(book))
        if not (named := headers or {text for text in texts if choice.answered_by([text])}):
            return Grounds(misfit="the file no longer has this column")
        facts: dict[str, object] = {"its header has changed": named}
        if self.inputs:
            own = (pair for inputs in self.inputs for pair in _own_settings(inputs).columns)
            facts[_OWN_SETTING] = {pair for pair in own if Choices([pair]).answered_by(named)}
        rivals, places = [], []
        for spec, found in tables:
            headings = found.layouts[0].headings
            meant, plain = Matcher(spec, choice).match(theirs).field, Matcher(spec, Choices())
            if meant and headers & found.headers:
                rivals += [h.text for h in headings if plain.match(h.text).field is meant]
            if headers & found.headers - {heading.text for heading in headings}:
                places.append(({(h.index, h.text) for h in headings}, found.headers))
        if headers:
            facts["the columns with this meaning have changed"] = sorted(rivals)
            facts["it has no header, and the columns have moved"] = places
        sizes = {} if is_ignore(ours) else self._sizes(lambda text, _: text in named)
        if sizes or "[" in ours:
            facts |= self._how_figures_are_read()
        return Grounds(facts, sizes)

    def _of_option(self, key: str, value: str) -> Grounds:
        field = next(one for one in PLAIN if one.key == key)
        if field is options.SHEET and not any(sheet_named(book, value) for book in self.books):
            return Grounds(misfit="the file no longer has this sheet")

        def depends(text: str, column: Field) -> bool:
            if field is options.ASSUME and column.kind and column.kind not in DIMENSIONLESS:
                return unit_in(text, column.kind) is None
            return field is options.DECIMAL

        facts = self._own(field)
        if field in (options.ASSUME, options.DECIMAL):
            facts = self._how_figures_are_read()
        return Grounds(facts, self._sizes(depends))

    def _of_set(self, name: str, value: str) -> Grounds:
        choices = self.inputs[0].settings.choices() if self.inputs else Choices()
        decimal = self.inputs[0].settings.decimal if self.inputs else None
        read, _ = read_settings([Entry(name, value, ASKED)], _SETTINGS, choices, decimal)
        if not read:
            return Grounds()
        field, facts, sizes = read[0].field, self._own(read[0].field), {}
        if field.kind and field.kind not in DIMENSIONLESS:
            facts |= self._how_figures_are_read()
        if field is OPENINGS and (ends := Counter(map(squash, self._texts("start", "end")))):
            # A portal that gains an airway may now be underground.
            airways = [ends[squash(junction)] for junction in value.split(";")]
            facts["the airways at these junctions have changed"] = airways
            marked = (squash(SURFACE) in ends, set(self._marked_as_openings()))
            facts["the file's own surface connections have changed"] = marked
        for inputs in self.inputs:
            if not (choice := inputs.layer_choice) or not choice.layers:
                continue
            if field is options.LAYERS:
                if gone := [quoted(layer) for layer in choice.unknown]:
                    return Grounds(misfit=f"the file no longer has {listing(gone, 'or')}")
                facts["the file's layers have changed"] = {layer.name for layer in choice.layers}
            if field is options.DRAWING_UNIT and (length := sum(k.length for k in choice.layers)):
                said = [p.message for p in inputs.problems if p.code == "drawing-unit-replaced"]
                facts["the unit that the file gives has changed"] = said
                sizes["the length of the lines in metres"] = Size(length)
        return Grounds(facts, sizes)

    def _texts(self, *keys: str) -> Iterator[str]:
        for inputs in self.inputs:
            if inputs.sought.main.linked and (table := inputs.tables.get(inputs.sought.main.name)):
                yield from (str(text) for key in keys for text in table.rows.text(key))

    def _marked_as_openings(self) -> Iterator[str]:
        for table in (table for inputs in self.inputs for table in inputs.tables.values()):
            if OPENING.key in table.rows.fields:
                names, marks = (table.rows.text(one.key) for one in (JUNCTION, OPENING))
                pairs = zip(names, map(squash, marks), strict=True)
                yield from (f"{name}: {mark}" for name, mark in pairs if mark not in ("", "no"))
