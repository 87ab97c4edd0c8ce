"""From single values of a constant to a result that the instrument can adopt."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from starpair.book import schema
from starpair.errors import InputError, Notice
from starpair.notation.constants import ARCSEC
from starpair.reduction import slips
from starpair.reduction.averaging import average
from starpair.reduction.blocks import Grid
from starpair.reduction.blunder_notices import flagged_notices
from starpair.reduction.page import Page, Row
from starpair.reduction.quantities import Quantity
from starpair.reduction.results import Reduction, Single


def conclude(
    page: Page, singles: Sequence[Single], floor: float, guesses: Sequence[slips.Slip] = ()
) -> Reduction:
    """The mean of the singles, with warnings of blunders; `floor` is one single's least error."""
    singles, result = mean = average(singles, floor)
    if result is None:
        # A row that is in use or incomplete has its own notice if it gives no value.
        empty = all(row.ready and not row.use for row in page.tables["readings"])
        lack = Notice.needs("missing", "needs a row of readings", table="page")
        return Reduction(singles=singles, notices=[lack] if empty else [])
    notices = list(flagged_notices(page, mean, floor, lambda _: guesses))
    used = [single for single in singles if single.used]
    # Of two values neither can be flagged, so a gross difference gets a warning of its own.
    if len(used) == 2 and (apart := 2 * abs(used[1].residual or 0.0)) > 10 * floor:
        size = result.quantity.residual_text(apart, page.units).removeprefix("+")
        message = f"the two values differ by {size}: a slip in one?"
        notices.append(Notice.warning("disagreement", message, used[1].rows[0]))
    return Reduction([result], singles, notices)


def offer(page: Page, reduction: Reduction, key: str, raw: Any) -> Reduction:
    """With a value offered for an instrument key, or a warning if the book would refuse it."""
    field = schema.INSTRUMENT_BY_KEY[key]
    try:
        field.kind.read(raw, page.units)
    except InputError as error:
        message = f"no instrument has this {field.noun}: {error}"
        return warned(reduction, "implausible", message)
    return replace(reduction, adoptable={key: raw})


def offer_arcseconds(page: Page, reduction: Reduction, key: str, decimals: int) -> Reduction:
    """With its result offered in seconds of arc, if it has one."""
    if not reduction.results:
        return reduction
    return offer(page, reduction, key, round(reduction.results[0].value / ARCSEC, decimals))


def warned(reduction: Reduction, code: str, message: str) -> Reduction:
    """With a last warning, about the page as a whole."""
    notice = Notice.warning(code, message, table="page")
    return replace(reduction, notices=[*reduction.notices, notice])


def row_singles(quantity: Quantity, values: Mapping[Row, float]) -> list[Single]:
    return [
        Single(f"Row {row.index + 1}", (row.index,), quantity, value, row.use)
        for row, value in values.items()
    ]


def row_table(header: Sequence[str], cells: Mapping[Row, Sequence[str]]) -> Grid:
    """A line for each row, after its number, and crossed out if the row is."""
    lines = [[str(row.index + 1), *own] for row, own in cells.items()]
    struck = frozenset(k for k, row in enumerate(cells) if not row.use)
    return Grid(["Row", *header], lines, struck=struck)
