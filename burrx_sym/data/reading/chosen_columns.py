"""The columns that the user has named."""

from collections.abc import Mapping

from burrx_sym.data.reading.column_names import words
from burrx_sym.data.reading.table import Column, Table, listed, option
from burrx_sym.errors import InvalidInput

Choice = str | int | None


def chosen_columns(
    table: Table, choices: Mapping[str, Choice], optional: bool = False
) -> dict[str, Column | None]:
    """The column of each role that was set, or None where it was set to "none".

    With `optional`, a column that the table does not have counts as not set.
    """
    chosen: dict[str, Column | None] = {}
    for role, choice in choices.items():
        if choice is None:
            continue
        found = _matches(table, choice)
        if len(found) == 1:
            if found[0] in chosen.values():
                raise InvalidInput(f"{found[0]} is given two roles; change {option(role)}")
            chosen[role] = found[0]
        elif found:
            raise InvalidInput(
                f"several columns are named {choice!r}; set {option(role)} to a number: "
                f"{listed(column.position for column in found)}"
            )
        elif choice is False or str(choice).lower() == "none":
            chosen[role] = None
        elif not optional:
            raise InvalidInput(
                f"there is no column {choice!r} for {option(role)}; "
                f"the columns are {inventory(table.columns)}"
            )
    return chosen


def columns_to_ignore(table: Table, choices: list[str | int], optional: bool) -> list[Column]:
    found = {choice: _matches(table, choice) for choice in choices}
    if not optional and (unknown := [choice for choice in choices if not found[choice]]):
        raise InvalidInput(
            f"there is no column {unknown[0]!r} for {option('ignore')}; "
            f"the columns are {inventory(table.columns)}"
        )
    return [column for columns in found.values() for column in columns]


def inventory(columns: list[Column]) -> str:
    return listed(f"{c.position} {c.name!r}" if c.name else c.position for c in columns)


def _matches(table: Table, choice: str | int) -> list[Column]:
    """By name, else by number, else by name without its unit."""
    text = str(choice).strip().casefold()
    named = table.columns if isinstance(choice, str) and text else []
    return (
        [column for column in named if column.name.casefold() == text]
        or [column for column in table.columns if str(column.position) == text]
        or [c for c in named if text.isalpha() and words(c.name) == words(text)]
    )
