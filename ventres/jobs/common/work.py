"""One run of a job: its own copy of the tables, and the steps that prepare them."""

import copy
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any, Generic, TypeVar, cast

from ventres.audit.comparison import Audit
from ventres.inputs.field import Field, amount
from ventres.jobs.common.inputs import Inputs
from ventres.jobs.common.settings import shown
from ventres.sheets.input_table import InputTable
from ventres.sheets.problems import Problem, SheetError
from ventres.sheets.specs import TableSpec

T = TypeVar("T")


@dataclass(frozen=True, eq=False)
class TableStep(Generic[T]):
    """One thing that is done to the tables before the calculation.

    In a job that also has any of the steps in `after`, those must come first.
    """

    function: Callable[["Work"], T]
    after: tuple["TableStep[Any]", ...]


def step(
    *, after: Sequence[TableStep[Any]] = ()
) -> Callable[[Callable[["Work"], T]], TableStep[T]]:
    """Make a function a `TableStep`."""
    return lambda function: TableStep(function, tuple(after))


class Work:
    """What one run has made of its `inputs`, which stay as they were read.

    `main` is the job's main table, and `audit` compares that table's own figures with ours.
    """

    def __init__(self, inputs: Inputs) -> None:
        self.inputs, self.settings, self.law = inputs, inputs.settings, inputs.law
        self.book, self.system = inputs.book, inputs.settings.system
        self._tables = {name: table.copy() for name, table in inputs.tables.items()}
        self._in_use = list(self._tables.values())
        self._problems = list(inputs.problems)
        self._defaults: dict[str, tuple[str, str]] = {}
        self._results: dict[TableStep[Any], object] = {}
        self.main = self._tables[inputs.sought.main.name]
        self.audit = Audit(self.main)

    def table(self, spec: TableSpec) -> InputTable | None:
        """One of the job's other tables, if the input has it."""
        return self._tables.get(spec.name)

    @property
    def tables_in_use(self) -> Sequence[InputTable]:
        return self._in_use

    def run(self, steps: Sequence[TableStep[Any]]) -> None:
        """Do each of these steps that has not been done."""
        for place, one in enumerate(steps):
            if late := [other for other in one.after if other in steps[place:]]:
                names = one.function.__name__, late[0].function.__name__
                raise RuntimeError("the step {} must come after {}".format(*names))
            if one not in self._results:
                self._results[one] = one.function(self)

    def result_of(self, done: TableStep[T]) -> T:
        """What an earlier step returned."""
        if done not in self._results:
            raise RuntimeError(f"the step {done.function.__name__} has not been done")
        return cast(T, self._results[done])

    def with_main(self, table: InputTable, done: TableStep[T], result: T) -> "Work":
        """Go on with a main table that this run has made, and for which one step is `done`."""
        other = copy.copy(self)
        other.main, other.audit, other._results = table, Audit(table), {done: result}
        self._in_use.append(table)
        return other

    def report(self, problem: Problem) -> None:
        """Record a problem that is about a whole sheet or file."""
        self._problems.append(problem)

    def discard(self, table: InputTable, why: Problem) -> None:
        """Leave a table out of the run. `why` takes the place of all its own problems."""
        self._in_use[:] = [other for other in self._in_use if other is not table]
        self.report(why)

    def problems(self) -> list[Problem]:
        return self._problems + [problem for table in self._in_use for problem in table.problems()]

    def stop_if_all_failed(self) -> None:
        """Raise every problem if no row of the main table has a result."""
        if self.main.rows.failed.all():
            raise SheetError(self.problems())

    def note_default(self, field: Field, value: str, origin: str) -> None:
        """Record that a setting bears on the results, for the About sheet."""
        self._defaults[field.header] = value, origin

    @property
    def defaults_used(self) -> list[tuple[str, str, str]]:
        """Each setting that bears on the results, with its value and where that is from."""
        return [(name, *used) for name, used in self._defaults.items()]

    def given(self, field: Field) -> float | None:
        """A numeric setting in SI, if there is one."""
        if setting := self.settings.setting(field):
            self.note_default(field, shown(setting), setting.entry.sheet)
        return float(setting.value) if setting else None

    def number(self, field: Field) -> float:
        """A numeric setting in SI, or its typical value."""
        self.note_default(field, amount(field.typical, field.unit(self.system)), "Built in")
        value = self.given(field)
        return field.typical if value is None else value


def prepare(inputs: Inputs, steps: Sequence[TableStep[Any]]) -> Work:
    """Start a run: copy the tables, and do these steps in order. Unusable input raises."""
    if inputs.refusal:
        raise SheetError(inputs.refusal)
    work = Work(inputs)
    work.run(steps)
    return work


def in_file(inputs: Inputs, problems: Sequence[Problem]) -> list[Problem]:
    """Put the file's name before each problem's sheet, for a job that reads two files."""
    name = inputs.book.name
    return [p if p.sheet == name else replace(p, sheet=f"[{name}]{p.sheet}") for p in problems]


@contextmanager
def naming_file(inputs: Inputs | None) -> Iterator[None]:
    """Make the errors of a block name the file that they are in, if one is given."""
    try:
        yield
    except SheetError as error:
        raise SheetError(in_file(inputs, error.problems) if inputs else error.problems) from None
