"""Which column holds what. The user's choice comes first, then names, then contents."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from burrx_sym.data.reading import column_contents, column_names
from burrx_sym.data.reading.chosen_columns import (
    Choice,
    chosen_columns,
    columns_to_ignore,
    inventory,
)
from burrx_sym.data.reading.lists import as_one_column, is_list
from burrx_sym.data.reading.status import NO_CAUSE, WORDS, Outcome, code, read_status
from burrx_sym.data.reading.table import Column, Table, listed, option
from burrx_sym.errors import InvalidInput


class Roles:
    """The columns of a table of lives. `of` has None for a role that no column is to have.

    `given` are the roles that the user has set, and `waived` those of them set to "none". `once`
    is true if each unit was inspected once, and `inspections` if the times are named as those of
    inspections. `agreeing` are further columns that only repeat what others say.
    """

    def __init__(
        self, table: Table, choices: Mapping[str, Choice], ignore: list[str | int], optional: bool
    ) -> None:
        self.declared = columns_to_ignore(table, ignore, optional)
        everything = str(choices["time"]).lower() == "all"
        unset = not ignore and all(choice is None for choice in choices.values())
        if everything or (unset and is_list(table)):
            table.columns = [column for column in table.columns if column not in self.declared]
            table.columns, choices = [as_one_column(table)] if table.columns else [], {}
        self.table = table
        self.of = chosen_columns(table, choices, optional)
        self.given = frozenset(self.of)
        self.waived = frozenset(role for role, column in self.of.items() if column is None)
        self.once = self.inspections = False
        self.agreeing: list[Column] = []
        if both := [column for column in self.declared if column in self.of.values()]:
            raise InvalidInput(f"{both[0]} is given a role, and is also in {option('ignore')}")
        if all(column in self.declared for column in table.columns):
            raise InvalidInput(f"{option('ignore')} leaves no column")
        self.declared += filter(_numbers_failures, self.free if len(table.columns) > 1 else ())
        self._refuse_running_totals()

    def __getitem__(self, role: str) -> Column:
        column = self.of[role]
        assert column is not None
        return column

    @property
    def free(self) -> list[Column]:
        """The columns that have no role, and are not known to be harmless."""
        taken = {*self.of.values(), *self.declared}
        return [column for column in self.table.columns if column not in taken]

    @property
    def has_status(self) -> bool:
        """Whether some column is the status, or will be."""
        named = any(not column_names.tally(column.name) for column in self.named("status"))
        spelled = any(map(column_contents.spells_status, self.free))
        return bool(self.of["status"]) if "status" in self.of else named or spelled

    def named(self, *roles: str) -> list[Column]:
        return [column for column in self.free if column_names.role(column.name) in roles]

    def take(self, role: str, candidates: list[Column]) -> None:
        if role in self.of or not candidates:
            return
        if role != "status":
            numeric = [column for column in candidates if column_contents.is_numeric(column)]
            # "Units" may name the unit of measure.
            candidates = numeric or [
                c for c in candidates if column_names.words(c.name) != {"units"}
            ]
        if len(candidates) > 1:
            raise InvalidInput(
                f"{listed(candidates)} could each be the {role}; set {option(role)} to one of them"
            )
        if candidates:
            self.of[role] = candidates[0]

    def find_times(self) -> None:
        if self.of.get("upper") and "lower" in self.waived and not self.of.get("time"):
            self.of["time"], self.once = self.of.pop("upper"), True
        self._find_bounds()
        self._find_time()
        if time := self.of.get("time"):
            self.inspections = column_names.role(time.name) == "inspected"

    def find_others(self, failure: list[Any]) -> None:
        self._find_status(failure)
        self.take("count", self.named("count"))
        for role in ("count", "entry"):
            self._doubt_row_numbers(role)
        self._doubt_cycles()
        self._find_stress()

    def _refuse_running_totals(self) -> None:
        used = [column for role in ("status", "count") if (column := self.of.get(role))]
        unsettled = [] if self.given & {"status", "count"} else self.free
        for column in used + unsettled:
            if column_names.role(column.name) == "cumulative":
                raise InvalidInput(
                    f"{column} holds cumulative failure counts, which are not the lives of units; "
                    "read those of one system with read_failure_counts. For a life table, give "
                    f"each row's new failures in another column, and set {option('ignore')} to this"
                )

    def _numbers(self, *roles: str) -> list[Column]:
        """The columns with these names, but for dates."""
        return [column for column in self.named(*roles) if not column_contents.is_dated(column)]

    def _last_inspections(self) -> list[Column]:
        """Beside a column of failures, "Inspected" may count units."""
        counts = any(column_names.tally(column.name) == "failed" for column in self.table.columns)
        found = self._numbers("inspected")
        if not (
            self.of.get("time") or self.of.get("upper") or self._numbers("time", "end", "upper")
        ):
            found = [c for c in found if column_names.words(c.name) & {"last", "previous"}]
        return [column for column in found if not (counts and column_names.tally(column.name))]

    def _find_bounds(self) -> None:
        if self.of.get("time"):
            if self.of.get("upper"):
                raise InvalidInput(f"set {option('time')} or {option('upper')}, not both")
            self.take("lower", self._last_inspections())
            return
        starts = [column for column in self.named("start") if column_contents.is_numeric(column)]
        if starts and (ends := self.named("end")) and not self.given & {"lower", "upper", "entry"}:
            if "interval" not in column_names.words(starts[0].name):
                raise InvalidInput(
                    f"{starts[0]} and {ends[0]} could bound the time of failure, or the time for "
                    f"which a unit was watched; set {option('lower')} and {option('upper')}, "
                    f"or {option('entry')} and {option('time')}. If a life is their difference, "
                    f"set {option('start')} and {option('end')}"
                )
            self.of.update(lower=starts[0], upper=ends[0])
        self.take("lower", self._last_inspections())
        if self.of.get("upper") or (self.named("upper") and "upper" not in self.of):
            self.take("lower", self.named("lower"))
        if self.of.get("lower"):
            self.take("upper", self.named("upper"))
        if not self.of.get("upper"):
            return
        if not self.of.get("lower"):
            raise InvalidInput(
                f"an upper bound needs a lower one; set {option('lower')} to it, "
                "or to 'none' if each unit was inspected once"
            )
        if (times := self.named("time")) and not self.given & {"lower", "upper"}:
            raise InvalidInput(
                f"there are both bounds and times ({times[0]}); "
                f"set {option('time')}, or {option('lower')} and {option('upper')}"
            )

    def _find_time(self) -> None:
        if self.of.get("upper"):
            return
        times = self._numbers("time", "end")
        if any(column_names.is_plain_time(column.name) for column in times):
            times = [column for column in times if column_names.words(column.name) != {"age"}]
        if len(times) == 2 and "time" not in self.of and _could_be_bounds(*times):
            raise InvalidInput(
                f"{listed(times)} could each be the time, or together bound it; set "
                f"{option('time')} to one of them, or {option('lower')} and {option('upper')}. "
                f"If the first is the age at which watching began, set {option('entry')} to it"
            )
        inspections = [c for c in self._numbers("inspected") if not column_names.tally(c.name)]
        self.take("time", times or inspections or self._numbers("time?"))
        if self.of.get("time"):
            return
        others = self.named("index", "count", "entry", "cutoff", "upper")
        numeric = [
            column
            for column in self.free
            if column_contents.is_numeric(column)
            and column not in others
            and not self._is_index(column)
            and not column_contents.is_dated(column)
            and not column_names.words(column.name) & column_names.MONEY
        ]
        numeric = [column for column in numeric if not column_contents.is_flag(column)] or numeric
        if len(numeric) > 1:
            numeric = [
                column
                for column in numeric
                if column_names.role(column.name) != "status"
                and not column_names.tally(column.name)
            ]
        if self.of.get("count") or any(map(_may_count, self.free)):
            numeric = [column for column in numeric if column not in self.named("stress")]
        if len(self.table.columns) == 1 and not others:
            numeric = self.free
        elif self.table.headed and any(map(_is_moment, self.free)):
            numeric = []  # Beside a date, the only other number is as likely to be an amount.
        if len(numeric) != 1 or "time" in self.of:
            raise self._unsettled()
        self.of["time"] = numeric[0]

    def _is_index(self, column: Column) -> bool:
        return (
            self.table.headed
            and not column_names.words(column.name)
            and column_contents.is_counter(column)
        )

    def _unsettled(self) -> InvalidInput:
        if not any(map(column_contents.is_numeric, self.table.columns)):
            return self.table.columns[0].error(0, "is not a number, and no column holds numbers")
        bounds = f"{option('lower')} and {option('upper')}"
        if self.table.headed:
            return InvalidInput(
                f"no name says which column holds the times; set {option('time')}, or {bounds}, "
                f"or {option('start')} and {option('end')}, from {inventory(self.table.columns)}"
            )
        hints = [f"If every number is a time, set {option('time')} to 'all'"]
        if self.table.delimiter == "," and len(self.table.columns) == 2:
            hints.append(f"if the comma is a decimal mark, set {option('decimal')} to ','")
        if self.table.delimiter == " " and len(self.table.columns) == 2:
            hints.append(f"if spaces separate thousands, set {option('delimiter')} to 'tab'")
        hints.append(f"if a row holds names, set {option('header')} to its number")
        return InvalidInput(
            f"no header says what the {len(self.table.columns)} columns hold; by number, set "
            f"{option('time')} with {option('status')} or {option('count')}, or {bounds}. "
            + "; ".join(hints)
        )

    def _find_status(self, failure: list[Any]) -> None:
        named = self.named("status")
        spelled_out = [column for column in self.free if column_contents.spells_status(column)]
        candidates = spelled_out + [
            c for c in named if column_contents.is_flag(c) and c not in spelled_out
        ]
        if not self.table.headed and not candidates:
            candidates = [column for column in self.free if column_contents.is_flag(column)]
        elif len(candidates) > 1 and _agree(candidates):
            self.agreeing += candidates[1:]
            del candidates[1:]
        values = {code(str(value).strip()) for value in failure}
        holders = [c for c in self.free if values and values <= column_contents.codes(c)]
        causes = [column for column in self.free if _tells_survivors_from_modes(column)]
        self.take("status", candidates or named or holders or causes)

    def _doubt_row_numbers(self, role: str) -> None:
        """A column called "Number" or "Entry" may only number the rows."""
        column = self.of.get(role)
        if column is None or role in self.given:
            return
        found = column_names.words(column.name)
        serials = found <= {"number", "num"} and len(column.cells) > 2
        serials = serials and column_contents.is_unique(column)
        if serials or (
            found <= column_names.NUMBER | {"entry"} and column_contents.is_counter(column)
        ):
            raise InvalidInput(
                f"{column} could be the {role}, or only label the rows; "
                f"set {option(role)} to it, or to 'none'"
            )

    def _doubt_cycles(self) -> None:
        """In fatigue, N is the number of cycles that a specimen lasted."""
        column, time = self.of.get("count"), self.of.get("time")
        if not (column and time) or self.given & {"count", "time"}:
            return
        vague = column_names.words(column.name) <= column_names.NUMBER - {"units"}
        if vague and np.median(column_contents.sizes(column)) >= 100:
            raise InvalidInput(
                f"{column} could count the units in each row, or the cycles of a life; "
                f"set {option('count')} or {option('time')} to it"
            )

    def _find_stress(self) -> None:
        stresses = [column for column in self.named("stress") if column_contents.is_numeric(column)]
        if len(stresses) == 1:
            self.take("stress", stresses)


def _is_moment(column: Column) -> bool:
    """Whether a column holds dates, or is named as the day or reading at which a life began."""
    begun = column_names.words(column.name) & column_names.BEGUN
    return column_contents.is_dated(column) or bool(begun and column_contents.is_numeric(column))


def _may_count(column: Column) -> bool:
    """Beside such a column a stress is that of the test, and not one at which a unit broke."""
    named = column_names.role(column.name) == "count" or column_names.tally(column.name)
    return (
        bool(named) and column_contents.is_numeric(column) and not column_contents.is_flag(column)
    )


def _numbers_failures(column: Column) -> bool:
    """Whether a column such as "Failure no." only numbers the rows."""
    named = column_names.words(column.name) - {"no", "nr", "number", "id"} == {"failure"}
    return named and column_contents.is_counter(column)


def _could_be_bounds(first: Column, second: Column) -> bool:
    ordered = not np.any(column_contents.sizes(first) > column_contents.sizes(second))
    return ordered and not column_names.has_other_unit(first.name, second.name)


def _tells_survivors_from_modes(column: Column) -> bool:
    """Whether a column of failure modes has a word, such as None, for a unit that did not fail."""
    values = map(code, column.cells.distinct if column_names.is_cause(column.name) else ())
    return any(x in NO_CAUSE or (WORDS.get(x) == Outcome.SURVIVOR and len(x) > 1) for x in values)


def _agree(columns: list[Column]) -> bool:
    """Whether several status columns, such as `failed` and `censored`, say the same."""
    try:
        outcomes = {read_status(column, [], "")[0].tobytes() for column in columns}
    except InvalidInput:
        return False
    return len(outcomes) == 1
