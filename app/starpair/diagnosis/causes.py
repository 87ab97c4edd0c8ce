"""A likely cause of a page's misfit, and how it takes its place among the page's notices."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum

from starpair.book.book import Book
from starpair.errors import Notice
from starpair.reduction.reducer import ReducedPage
from starpair.reduction.results import Result


class Cause(StrEnum):
    ZONE = "zone"
    DATE = "date"
    CLOCK = "clock"
    LATITUDE = "latitude"
    LONGITUDE = "longitude"
    NOTATION = "notation"
    UNIT = "unit"
    LIMB = "limb"
    VERTICAL_ZERO = "vertical-zero"
    CIRCLE_SENSE = "circle-sense"
    STAR = "star"
    WEATHER = "weather"


@dataclass(frozen=True)
class LikelyCause:
    """`message` says what would make the readings fit and what the result would then be, and
    `action` is the edit in a few words. `corrected` are the page's results after it.

    `explained` are the page's warnings that the edit removes, and `cleared` the rows that it
    frees from suspicion.
    """

    cause: Cause
    message: str
    action: str
    corrected: tuple[Result, ...]
    edit: Callable[[Book], Book] = field(compare=False)
    explained: frozenset[Notice] = frozenset()
    cleared: frozenset[int] = frozenset()

    def applied(self, book: Book) -> Book:
        """The book with the cause put right."""
        return self.edit(book)


@dataclass(frozen=True)
class CauseNotice(Notice):
    """The warning with the code `likely-cause`."""

    likely: LikelyCause = field(kw_only=True)


def with_causes(reduced: ReducedPage, causes: Sequence[LikelyCause]) -> ReducedPage:
    """With the causes first among the notices, and without the accusations of good rows that
    the best cause explains."""
    if not causes:
        return reduced
    best, found = causes[0], reduced.reduction
    notices: list[Notice] = [
        CauseNotice("likely-cause", cause.message, table="page", likely=cause) for cause in causes
    ]
    notices += [notice for notice in found.notices if notice not in best.explained]
    singles = [
        single._replace(flagged=False) if best.cleared.issuperset(single.rows) else single
        for single in found.singles
    ]
    results = found.results
    if not any(single.flagged for single in singles):
        results = [replace(result, without_flagged=None) for result in results]
    reduction = replace(found, results=results, singles=singles, notices=notices)
    return replace(reduced, reduction=reduction)
