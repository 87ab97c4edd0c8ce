"""Telling the observer of flagged readings, each with the slips that would explain it."""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from starpair.errors import Notice
from starpair.reduction.averaging import Average
from starpair.reduction.page import Page
from starpair.reduction.results import Result, Single
from starpair.reduction.slips import Slip, explanation

# Looking for a slip takes time, and a page with more blunders than this has one common cause.
_MOST_EXPLAINED = 5
_SCATTERS = 4.0  # what a slip may leave unexplained


class Blunder(NamedTuple):
    """`what` lies `size` from the others, whose own standard deviation is `scatter`. `slips` may
    be a generator, which then costs nothing if it is not asked."""

    row: int
    what: str
    size_text: str
    size: float
    scatter: float
    slips: Iterable[Slip]


def blunder_notices(blunders: Iterable[Blunder]) -> Iterator[Notice]:
    for count, (row, what, size_text, size, scatter, slips) in enumerate(blunders):
        guess = explanation(size, _SCATTERS * scatter, slips if count < _MOST_EXPLAINED else ())
        yield Notice.warning("blunder", f"{what} lies {size_text} from the others{guess}", row)


def single_blunder(
    page: Page,
    single: Single,
    result: Result,
    floor: float,
    slips: Iterable[Slip] = (),
    size: float | None = None,
) -> Blunder:
    """A flagged single. `size` is its misfit, if that is not its distance from the clean mean."""
    clean = result.without_flagged or result
    if size is None:
        size = float(single.quantity.difference(single.value, clean.value))
    scatter = max((clean.sigma or 0.0) * clean.count**0.5, floor)
    what = f"pair {single.label}" if len(single.rows) == 2 else single.label
    size_text = single.quantity.residual_text(size, page.units)
    return Blunder(single.rows[0], what, size_text, size, scatter, slips)


def flagged_notices(
    page: Page, mean: Average, floor: float, slips_of: Callable[[int], Iterable[Slip]]
) -> Iterator[Notice]:
    """For the flagged singles of an average; `slips_of` is given a single's position in it."""
    return blunder_notices(
        single_blunder(page, single, mean.result, floor, slips_of(k))
        for k, single in enumerate(mean.singles)
        if single.flagged and mean.result
    )
