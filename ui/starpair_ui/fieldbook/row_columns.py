"""The columns of the rows table: what was written, and what the reduction made of it."""

from collections.abc import Mapping, Sequence
from enum import Enum
from typing import Any

from starpair.notation.fields import Field
from starpair.observing.entry_order import needless_keys
from starpair.reduction.listing import ListedColumn, Listing
from starpair.reduction.method import NAME, Table
from starpair.reduction.results import Single

_NAMING_KINDS = ("labels", "star", "mark", "choice")


class Computed(Enum):
    ROW = "Row"
    VALUE = "Value"
    RESIDUAL = "Residual"
    FROM_MEAN = "From mean"  # the residual, where a reading has that name
    STATE = ""


Column = Field | ListedColumn | Computed


def title_of(column: Column) -> str:
    if isinstance(column, Computed):
        return column.value
    return column.label if isinstance(column, Field) else column.title


def row_columns(
    table: Table,
    rows: Sequence[Mapping[str, Any]],
    in_use: set[str],
    singles: Sequence[Single],
    listing: Listing | None,
) -> list[Column]:
    """A column is shown if it has anything in it, or if some row still has to fill it."""
    due = {c.key for c in table.columns if c.required and any(map(c.applies, rows or [{}]))}
    shown = in_use | (due - needless_keys(table.columns, in_use))
    fields = [NAME] * table.named + [c for c in table.columns if c.key in shown]
    if listing:
        return [Computed.ROW, *_with_listed(fields, singles, listing)]
    naming = [f for f in fields if f.kind.name in _NAMING_KINDS or f is fields[0]]
    results = [Computed.VALUE] if any(s.value is not None for s in singles) else []
    if any(single.residual is not None for single in singles):
        is_taken = any(field.label == Computed.RESIDUAL.value for field in fields)
        results.append(Computed.FROM_MEAN if is_taken else Computed.RESIDUAL)
    return [Computed.ROW, *naming, *results, *(f for f in fields if f not in naming)]


def _with_listed(
    fields: Sequence[Field], singles: Sequence[Single], listing: Listing
) -> list[Column]:
    """Each computed column beside its reading, and the word for a doubt after the first."""
    filled = listing.filled(singles)
    state = [Computed.STATE] if any(single.flagged for single in singles) else []
    columns: list[Column] = []
    for field in fields:
        if beside := [column for column in filled if column.beside == field.key]:
            columns += [field, *beside, *state]
            state = []
        else:
            columns.append(field)
    return [*columns, *state]
