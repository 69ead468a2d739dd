"""Which column holds what. The user's choice comes first, then names, then contents."""

from collections.abc import Mapping

from burrx_sym.data.reading import column_contents, column_names
from burrx_sym.data.reading.chosen_columns import Choice, chosen_columns, inventory
from burrx_sym.data.reading.lists import as_one_column, is_list
from burrx_sym.data.reading.status import read_status
from burrx_sym.data.reading.table import Column, Table, listed, option
from burrx_sym.errors import InvalidInput


class Roles:
    """The columns of a table of lives. `of` has None for a role that the user has switched off."""

    def __init__(self, table: Table, choices: Mapping[str, Choice], optional: bool) -> None:
        everything = str(choices["time"]).lower() == "all"
        if everything or (all(choice is None for choice in choices.values()) and is_list(table)):
            table.columns = [as_one_column(table)]
            choices = {}
        self.table = table
        self.of = chosen_columns(table, choices, optional)
        self.given = frozenset(self.of)
        if self.named("cumulative") and not self.given & {"status", "count"}:
            raise InvalidInput(
                f"{self.named('cumulative')[0]} holds cumulative failure counts, which are not "
                "the lives of units; read them with read_failure_counts. If the rows are lives, "
                f"set {option('status')} or {option('count')}"
            )
        self._find_bounds()
        self._find_time()
        self._find_status()
        for role in ("count", "entry"):
            self._take(role, self.named(role))
            self._doubt_row_numbers(role)
        self._find_stress()

    @property
    def free(self) -> list[Column]:
        """The columns that have no role."""
        return [column for column in self.table.columns if column not in self.of.values()]

    def named(self, *roles: str) -> list[Column]:
        return [column for column in self.free if column_names.role(column.name) in roles]

    def _take(self, role: str, candidates: list[Column]) -> None:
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

    def _find_bounds(self) -> None:
        if self.of.get("time"):
            if self.of.get("upper"):
                raise InvalidInput(f"set {option('time')} or {option('upper')}, not both")
            self._take("lower", self.named("inspected"))
            return
        starts = [column for column in self.named("start") if column_contents.is_numeric(column)]
        if starts and (ends := self.named("end")) and not self.given & {"lower", "upper", "entry"}:
            if "interval" not in column_names.words(starts[0].name):
                raise InvalidInput(
                    f"{starts[0]} and {ends[0]} could bound the time of failure, or the time for "
                    f"which a unit was watched; set {option('lower')} and {option('upper')}, "
                    f"or {option('entry')} and {option('time')}"
                )
            self.of.update(lower=starts[0], upper=ends[0])
        self._take("lower", self.named("inspected"))
        if self.of.get("upper") or (self.named("upper") and "upper" not in self.of):
            self._take("lower", self.named("lower"))
        if self.of.get("lower"):
            self._take("upper", self.named("upper"))
        if not self.of.get("upper"):
            return
        if not self.of.get("lower"):
            raise InvalidInput(f"an upper bound needs a lower one; set {option('lower')}")
        if (times := self.named("time")) and not self.given & {"lower", "upper"}:
            raise InvalidInput(
                f"there are both bounds and times ({times[0]}); "
                f"set {option('time')}, or {option('lower')} and {option('upper')}"
            )

    def _find_time(self) -> None:
        if self.of.get("upper"):
            return
        self._take("time", self.named("time", "end") or self.named("time?"))
        if self.of.get("time"):
            return
        others = self.named("index", "count", "entry", "upper")
        numeric = [
            column
            for column in self.free
            if column_contents.is_numeric(column)
            and column not in others
            and not self._is_index(column)
        ]
        numeric = [column for column in numeric if not column_contents.is_flag(column)] or numeric
        if len(numeric) > 1:
            numeric = [column for column in numeric if column_names.role(column.name) != "status"]
        if len(self.table.columns) == 1 and not others:
            numeric = self.free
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
                f"from {inventory(self.table.columns)}"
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

    def _find_status(self) -> None:
        named = self.named("status")
        spelled_out = [column for column in self.free if column_contents.spells_status(column)]
        candidates = spelled_out + [
            c for c in named if column_contents.is_flag(c) and c not in spelled_out
        ]
        if not self.table.headed and not candidates:
            candidates = [column for column in self.free if column_contents.is_flag(column)]
        elif len(candidates) > 1 and _agree(candidates):
            candidates = candidates[:1]
        self._take("status", candidates or named)

    def _doubt_row_numbers(self, role: str) -> None:
        """A column called "Number" or "Entry" may only number the rows."""
        column = self.of.get(role)
        if column is None or role in self.given:
            return
        found = column_names.words(column.name)
        serials = found <= {"number", "num"} and len(set(column.cells)) == len(column.cells) > 2
        if serials or (
            found <= column_names.NUMBER | {"entry"} and column_contents.is_counter(column)
        ):
            raise InvalidInput(
                f"{column} could be the {role}, or only label the rows; "
                f"set {option(role)} to it, or to 'none'"
            )

    def _find_stress(self) -> None:
        stresses = [column for column in self.named("stress") if column_contents.is_numeric(column)]
        if len(stresses) == 1:
            self._take("stress", stresses)
        elif stresses and "stress" not in self.of:
            self.table.notes.append(f"several columns could be the stress; set {option('stress')}")


def _agree(columns: list[Column]) -> bool:
    """Whether several status columns, such as `failed` and `censored`, say the same."""
    try:
        outcomes = {read_status(column, None, "")[0].tobytes() for column in columns}
    except InvalidInput:
        return False
    return len(outcomes) == 1
