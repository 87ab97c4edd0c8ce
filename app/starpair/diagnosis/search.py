"""Trying each ordinary mistake on a page that misfits, and ranking those that mend it."""

from collections.abc import Callable

from starpair.book.book import Book
from starpair.diagnosis.causes import LikelyCause, with_causes
from starpair.reduction.reducer import Reducer

__all__ = ["LikelyCause", "likely_causes", "with_causes"]


def likely_causes(
    book: Book, index: int, reducer: Reducer, cancelled: Callable[[], bool] = lambda: False
) -> list[LikelyCause]:
    """The mistakes that would explain a page's misfit, the best first."""
    return []
