"""From single values of a constant to a result that the instrument can adopt."""

from collections.abc import Sequence
from typing import Any

from starpair.book import schema
from starpair.errors import InputError
from starpair.reduction import slips
from starpair.reduction.averaging import average
from starpair.reduction.page import Page
from starpair.reduction.results import Reduction, Result


def conclude(
    page: Page, out: Reduction, floor: float, guesses: Sequence[slips.Slip] = ()
) -> Result | None:
    """Record the mean of the singles, and warn of blunders; `floor` is one single's least error."""
    result = average(out.singles, floor)
    if result is None:
        if not out.notices and all(row.ready for row in page.tables["readings"]):
            out.warn("missing", "needs a row of readings", level="needs", table="page")
        return None
    out.results.append(result)
    used = [single for single in out.singles if single.used]
    for single in used:
        if single.flagged:
            slips.report_blunder(page, out, single, result, floor, guesses)
    if len(used) == 2 and (apart := 2 * abs(used[1].residual or 0.0)) > 10 * floor:
        size = result.quantity.residual_text(apart, page.units)[1:]
        out.warn(
            "disagreement", f"the two values differ by {size}: a slip in one?", used[1].rows[0]
        )
    return result


def offer(page: Page, out: Reduction, key: str, raw: Any) -> None:
    """Offer a value for an instrument key, unless the book would refuse it there."""
    field = schema.INSTRUMENT_BY_KEY[key]
    try:
        field.kind.read(raw, page.units)
    except InputError as error:
        out.warn("implausible", f"no instrument has this {field.noun}: {error}", table="page")
    else:
        out.adoptable = {key: raw}
