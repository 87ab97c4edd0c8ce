"""The one exception that bad input raises, and the notices that a reduction hands back."""

from dataclasses import dataclass, field
from typing import Literal

Level = Literal["error", "warning", "needs"]


class InputError(ValueError):
    """Something the user wrote cannot be used. The message names the cause in plain words."""


class Incomplete(InputError):
    """A list that is still being typed, such as thread times with no hour or one angle of two."""


@dataclass(frozen=True)
class Notice:
    """A named trouble: `error` left something out, `warning` did not, `needs` awaits an entry.

    `row` counts from 0 in the list `table`; `key` is the column or setting concerned.
    `detail` is for a display that already shows the field: its noun if the value is missing,
    or the cause alone if it is bad.
    """

    code: str
    message: str
    level: Level = "warning"
    row: int | None = None
    key: str | None = None
    table: str = "readings"
    detail: str = field(default="", compare=False)

    @classmethod
    def warning(
        cls,
        code: str,
        message: str,
        row: int | None = None,
        key: str | None = None,
        *,
        table: str = "readings",
    ) -> "Notice":
        return cls(code, message, "warning", row, key, table)

    @classmethod
    def needs(
        cls,
        code: str,
        message: str,
        row: int | None = None,
        key: str | None = None,
        *,
        table: str = "readings",
    ) -> "Notice":
        return cls(code, message, "needs", row, key, table)

    @classmethod
    def error(
        cls,
        code: str,
        message: str,
        row: int | None = None,
        key: str | None = None,
        *,
        table: str = "readings",
    ) -> "Notice":
        return cls(code, message, "error", row, key, table)

    def __str__(self) -> str:
        if self.row is None:
            return self.message
        table = "" if self.table == "readings" else f"{self.table} "
        return f"{table}row {self.row + 1}: {self.message}"
