"""The columns and checks of rows that run from one named point to another."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from starpair.errors import Notice
from starpair.notation import kinds
from starpair.notation.fields import Field
from starpair.reduction.page import Row

POINT = replace(kinds.MARK, hint="the point's name")
FROM = Field("from", "From", POINT, required=True)
TO = Field("to", "To", POINT, required=True)
SIGMA_M = Field(
    "sigma",
    "Standard error",
    kinds.number("m", 1e-7, 1e4),
    "instead of the instrument's",
    rare=True,
)


def same_point(first: str, second: str) -> bool:
    return first.casefold() == second.casefold()


def to_itself(row: Row, name: str, key: str) -> Notice:
    message = f"runs from {name} to itself, and is left out; check the names"
    return Notice.error("same-point", message, row.index, key)


def between_two_points(rows: Iterable[Row]) -> tuple[list[Row], list[Notice]]:
    """The rows in use whose `from` and `to` differ, and an error for each of the others."""
    kept, notices = [], []
    for row in rows:
        if row.use and same_point(row["from"], row["to"]):
            notices.append(to_itself(row, row["to"], "to"))
        elif row.use:
            kept.append(row)
    return kept, notices


def next_leg(before: Sequence[Mapping[str, Any]]) -> dict[str, Any]:
    """A leg most likely starts where the last one ended."""
    return {"from": before[-1]["to"]} if before and "to" in before[-1] else {}
