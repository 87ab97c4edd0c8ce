"""Reducing a book's pages, each after those whose results it takes."""

import logging
import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from starpair.book.book import Book
from starpair.book.sections import Section
from starpair.book.setup import Setup, book_setup, page_setup
from starpair.errors import InputError, Notice
from starpair.reduction.assumptions import with_assumptions
from starpair.reduction.common_checks import common_checks
from starpair.reduction.listing import Listing
from starpair.reduction.method import Method
from starpair.reduction.method_list import MethodList
from starpair.reduction.misfit import Misfit
from starpair.reduction.page import Page
from starpair.reduction.page_reader import read_page
from starpair.reduction.results import Reduction
from starpair.reduction.row_reader import RowParser

PLACES_CHOICES = ("book", "catalogue")
_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class ReducedPage:
    """`method` is None if the page names none; `page` is None if it could not be read at all.
    A page that was read and names stars has a `misfit`, which says how well its readings fit."""

    number: int
    data: dict[str, object]
    setup: Setup
    method: Method | None
    page: Page | None
    reduction: Reduction
    misfit: Misfit | None = None

    @property
    def date_text(self) -> str:
        return str((self.page.settings if self.page else self.data).get("date") or "")

    @property
    def listing(self) -> Listing | None:
        return self.method.listing if self.method else None

    @property
    def title(self) -> str:
        return self.method.title if self.method else "Unreadable page"

    @property
    def listed_title(self) -> str:
        name = self.data.get(self.method.named_by) if self.method else None
        return f"{self.title}, {name}" if name and isinstance(name, str) else self.title


class FromBook(NamedTuple):
    """Something of class `kind` that no one page gives. `make` is handed the book's setup and the
    pages of the methods that it `rests_on`."""

    kind: type
    rests_on: Callable[[Method], bool]
    make: Callable[[Setup, Sequence[ReducedPage]], object]


@dataclass
class _Call:
    """What one call has found so far. A page that is still being reduced is None."""

    pages: dict[int, ReducedPage | None] = field(default_factory=dict)
    handed: dict[object, tuple[object, ...]] = field(default_factory=dict)


class Reducer:
    """Reduces pages and remembers them, so that an entry costs one page however large the book.
    It belongs to one thread. With `places="catalogue"`, typed almanac places are ignored.
    """

    def __init__(
        self, methods: MethodList, places: str = "book", from_book: Sequence[FromBook] = ()
    ) -> None:
        if places not in PLACES_CHOICES:
            raise InputError(f"places must be one of {', '.join(PLACES_CHOICES)}")
        self.methods, self.places, self._from_book = methods, places, from_book
        self._made: dict[type, tuple[Section, list[ReducedPage], object]] = {}
        self._done: WeakKeyDictionary[Section, tuple[object, ReducedPage]] = WeakKeyDictionary()
        self._method_of: WeakKeyDictionary[Section, Method | None] = WeakKeyDictionary()
        self._parsers: dict[int, RowParser] = defaultdict(RowParser)

    def copy(self) -> "Reducer":
        """One that knows as much, for use in another thread."""
        twin = Reducer(self.methods, self.places, self._from_book)
        twin._made.update(self._made)
        twin._done.update(self._done)
        return twin

    def pages(self, book: Book) -> list[ReducedPage]:
        call = _Call()
        return [self._page(book, index, call) for index in range(len(book.pages))]

    def page(self, book: Book, index: int) -> ReducedPage:
        return self._page(book, index, _Call())

    def handed(self, book: Book, *kinds: type) -> tuple[object, ...]:
        """All that the book's pages hand on of these classes, as a further page would get it."""
        return self._handed(book, kinds, _Call())

    def _method(self, section: Section) -> Method | None:
        if section not in self._method_of:
            self._method_of[section] = None
            with suppress(InputError):
                self._method_of[section] = self.methods.find(section.data.get("method"))
        return self._method_of[section]

    def _handed(
        self, book: Book, kinds: tuple[type, ...], call: _Call, taker: Method | None = None
    ) -> tuple[object, ...]:
        """From the pages of other methods than the taker's, and from the book as a whole."""
        own = taker if taker and taker.hands_on(kinds) else None
        if (kinds, own) not in call.handed:
            givers = {m for m in self.methods.values() if m.hands_on(kinds) and m is not own}
            indices = self._indices(book, givers.__contains__) if givers else []
            whole = [self._of_book(book, s, call) for s in self._from_book if s.kind in kinds]
            call.handed[kinds, own] = (*self._gathered(book, indices, kinds, call), *whole)
        return call.handed[kinds, own]

    def _handed_by_own(
        self, book: Book, index: int, method: Method, call: _Call
    ) -> tuple[object, ...]:
        """Where two pages wait for each other, the second to be asked does without."""
        if method.takes_of_own is None:
            return ()
        indices = [
            other
            for other in self._indices(book, lambda m: m is method)
            if call.pages.get(other, True)
            and method.takes_of_own(book.pages[index].data, book.pages[other].data, other < index)
        ]
        return self._gathered(book, indices, method.takes, call)

    def _indices(self, book: Book, wanted: Callable[[Method], bool]) -> list[int]:
        methods = enumerate(map(self._method, book.pages))
        return [index for index, method in methods if method and wanted(method)]

    def _gathered(
        self, book: Book, indices: list[int], kinds: tuple[type, ...], call: _Call
    ) -> tuple[object, ...]:
        handed = (self._page(book, index, call).reduction.handed for index in indices)
        return tuple(item for items in handed for item in items if isinstance(item, kinds))

    def _of_book(self, book: Book, source: FromBook, call: _Call) -> object:
        """The very same object for as long as what it rests on is unchanged."""
        pages = [self._page(book, index, call) for index in self._indices(book, source.rests_on)]
        head, before, made = self._made.get(source.kind, (None, [], None))
        if head is not book.head or list(map(id, before)) != list(map(id, pages)):
            made = source.make(book_setup(book.head), pages)
            self._made[source.kind] = book.head, pages, made
        return made

    def _page(self, book: Book, index: int, call: _Call) -> ReducedPage:
        if done := call.pages.get(index):
            return done
        call.pages[index] = None
        section = book.pages[index]
        handed: tuple[object, ...] = ()
        if method := self._method(section):
            handed = self._handed(book, method.wanted, call, method)
            handed += self._handed_by_own(book, index, method, call)
        first_date = book.pages[0].data.get("date")
        inputs = (book.head, index, handed, first_date)
        if section not in self._done or self._done[section][0] != inputs:
            setup = page_setup(book.head, section.data, first_date)
            self._done[section] = inputs, self._reduce(section, index + 1, handed, setup)
        call.pages[index] = reduced = self._done[section][1]
        return reduced

    def _reduce(
        self, section: Section, number: int, handed: Sequence[object], setup: Setup
    ) -> ReducedPage:
        try:
            if section.error:
                raise InputError(section.error)
            method = self.methods.find(section.data.get("method"))
        except InputError as error:
            broken = _failed("broken-page", str(error))
            return ReducedPage(number, section.data, setup, None, None, broken)
        by_catalogue, parser = self.places == "catalogue", self._parsers[number]
        page, notices = read_page(number, section.data, method, setup, handed, by_catalogue, parser)
        reduction = _solve(page) if page else Reduction()
        # Many rows may run into the same trouble, such as a missing constant; it is said once.
        notices = list(dict.fromkeys([*notices, *reduction.notices]))
        reduction = replace(reduction, notices=notices)
        misfit = Misfit(page, reduction) if page and method.stars else None
        if misfit and (warnings := list(misfit.notices())):
            reduction = replace(reduction, notices=[*notices, *warnings])
        return ReducedPage(number, section.data, setup, method, page, reduction, misfit)


def _solve(page: Page) -> Reduction:
    """A method names the troubles that it expects. Whatever else happens, the other pages still
    reduce, no NaN gets out, and a fault of the program is not blamed on the readings."""
    try:
        with np.errstate(all="ignore"):
            reduction = with_assumptions(page, page.method.reduce(page))
            notices = [*reduction.notices, *common_checks(page, reduction)]
    except (ArithmeticError, np.linalg.LinAlgError):
        return _UNDETERMINED
    except Exception as error:
        _log.exception("%s could not be reduced", page.origin)
        message = (
            "a fault in Starpair, not in the readings, stopped this page's reduction; "
            f"please report it with the book ({type(error).__name__}: {error})"
        )
        return _failed("program-fault", message)
    numbers = [n for r in reduction.results for n in (r.value, r.sigma)]
    numbers += [n for s in reduction.singles for n in (s.value, s.residual)]
    finite = all(number is None or math.isfinite(number) for number in numbers)
    return replace(reduction, notices=notices) if finite else _UNDETERMINED


def _failed(code: str, message: str) -> Reduction:
    return Reduction(notices=[Notice.error(code, message, table="page")])


_UNDETERMINED = _failed("unsolvable", "the page cannot be solved: the readings determine no value")
