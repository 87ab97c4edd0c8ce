"""A mistake as an edit of the book, and the page that it is tried on."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from starpair.book.book import Address, Book, Draft
from starpair.diagnosis.causes import Cause
from starpair.reduction.misfit import Misfit
from starpair.reduction.page import Page
from starpair.reduction.reducer import ReducedPage, Reducer

Changes = tuple[tuple[Address, Mapping[str, Any]], ...]
# In a larger book a setting is mended for the one page, which spares reducing all the others.
_MOST_PAGES_SHARING = 20


class Mistake(NamedTuple):
    """`condition` completes "the readings fit if". `rarity` is −ln of the mistake's share among
    pages that misfit: about 2 for an everyday one, and 6 for one that is seldom met."""

    cause: Cause
    condition: str
    action: str
    rarity: float
    changes: Changes


def edited(book: Book, changes: Changes) -> Book:
    for address, keys in changes:
        book = book.updated(address, keys)
    return book


@dataclass(frozen=True)
class Suspect:
    """A page that misfits, in its book."""

    book: Book
    index: int
    reducer: Reducer
    misfit: Misfit
    cancelled: Callable[[], bool]

    @property
    def page(self) -> Page:
        return self.misfit.page

    @property
    def address(self) -> Address:
        return ("page", self.index)

    @cached_property
    def _scratch(self) -> Reducer:
        return self.reducer.copy()

    def _draft(self, changes: Changes) -> Book:
        return edited(Draft(self.book.head, self.book.pages), changes)

    def tried(self, changes: Changes) -> ReducedPage:
        return self._scratch.page(self._draft(changes), self.index)

    @cached_property
    def sound_pages(self) -> list[int]:
        """Some of the book's other star pages that fit as they are."""
        others = [k for k in range(len(self.book.pages)) if k != self.index]
        found = ((k, self.reducer.page(self.book, k)) for k in others[:_MOST_PAGES_SHARING])
        return [
            k
            for k, other in found
            if other.misfit and other.reduction.results and not other.misfit.is_suspicious
        ]

    def spoils_others(self, changes: Changes) -> bool:
        """Whether an edit of the book's head makes a page misfit that fits now."""
        if all(address[:1] == ("page",) for address, _ in changes):
            return False
        draft = self._draft(changes)
        others = (self._scratch.page(draft, k).misfit for k in self.sound_pages)
        return any(misfit is None or misfit.is_suspicious for misfit in others)

    def setting(self, table: str, key: str, value: Any) -> Changes:
        """Sets a key of the clock or the instrument: for the whole book, unless the page has its
        own or other pages show that the book's is right."""
        own = self.book.get((*self.address, table, key)) is not None
        if own or len(self.book.pages) > _MOST_PAGES_SHARING or self.sound_pages:
            return ((self.address, {f"{table}.{key}": value}),)
        return (((table,), {key: value}),)
