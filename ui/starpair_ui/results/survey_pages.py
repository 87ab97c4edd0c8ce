"""Keeping a book's survey apart from its stars, so that only the network's view waits for it."""

from dataclasses import replace

from starpair.reduction.method import Goal
from starpair.reduction.reducer import ReducedPage
from starpair.station.book_reduction import BookReduction


def is_of_survey(page: ReducedPage) -> bool:
    return page.method is not None and page.method.goal is Goal.SURVEY


def has_survey(reduced: BookReduction) -> bool:
    return bool(reduced.setup.points) or any(map(is_of_survey, reduced.pages))


def without_survey(reduced: BookReduction) -> BookReduction:
    """The notices and answers of a whole book include the network's, and asking for them would
    adjust it on the interface thread."""
    if not has_survey(reduced):
        return reduced
    others = [page for page in reduced.pages if not is_of_survey(page)]
    return replace(reduced, pages=others, setup=replace(reduced.setup, points={}))
