"""A whole book, reduced."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from starpair.book.book import Book
from starpair.book.setup import Setup, book_setup
from starpair.diagnosis.search import diagnosed
from starpair.errors import Notice
from starpair.methods.registry import METHODS
from starpair.reduction.coast.soundings import Soundings
from starpair.reduction.method import Goal
from starpair.reduction.method_list import MethodList
from starpair.reduction.reducer import ReducedPage, Reducer
from starpair.reduction.results import Result
from starpair.station.clock_history import ClockHistory, clock_histories
from starpair.station.network_marks import NETWORK_MARKS, has_network, placed_mark
from starpair.station.values import StationValues, station_values

if TYPE_CHECKING:
    from starpair.station.chart.model import Chart
    from starpair.station.network.results import Network


@dataclass(frozen=True)
class BookReduction:
    book: Book
    places: str
    setup: Setup
    pages: list[ReducedPage]
    station: StationValues | None
    clocks: list[ClockHistory]
    _adjusted: list["Network"] = field(default_factory=list, init=False, compare=False, repr=False)
    _charted: list["Chart"] = field(default_factory=list, init=False, compare=False, repr=False)

    @property
    def has_network(self) -> bool:
        """Whether there is a survey to adjust. Asking costs nothing."""
        return has_network(self.setup, self.pages)

    @property
    def network(self) -> "Network | None":
        """Adjusted when first asked for, so that an entry in the field book never waits for it."""
        return self.adjusted_network()

    def adjusted_network(self, progress: Callable[[float], None] | None = None) -> "Network | None":
        """`progress` hears the share that is done, and may raise an exception to cancel."""
        if not self.has_network:
            return None
        if not self._adjusted:
            from starpair.station.network.adjusting import adjust_network

            self._adjusted.append(adjust_network(self.setup, self.pages, self.station, progress))
        return self._adjusted[0]

    @property
    def soundings(self) -> list[Soundings]:
        handed = (item for page in self.pages for item in page.reduction.handed)
        return [item for item in handed if isinstance(item, Soundings)]

    @property
    def has_chart(self) -> bool:
        """Whether any page has soundings, even if none can be drawn. Asking costs nothing."""
        return bool(self.soundings)

    @property
    def chart(self) -> "Chart | None":
        """Built when first asked for. It waits for the network, whose points it shows."""
        return self.built_chart()

    def built_chart(self, progress: Callable[[float], None] | None = None) -> "Chart | None":
        """`progress` is as for the network."""
        if not self.has_chart:
            return None
        if not self._charted:
            from starpair.station.chart.building import build_chart

            network = self.adjusted_network(progress)
            marks = filter(None, map(placed_mark, network.points.values() if network else ()))
            self._charted.append(build_chart(self.setup, self.soundings, marks, progress))
        return self._charted[0]

    @property
    def notices(self) -> list[Notice]:
        """The notices about the book or the station as a whole."""
        station = [*self.station.notices, *self._pages_in_doubt()] if self.station else []
        return [*self._setup_notices(), *station]

    @property
    def all_notices(self) -> list[Notice]:
        """Those, and the network's, for which it must be adjusted."""
        of_network = self.network.notices if self.network else ()
        return list(dict.fromkeys([*self.notices, *of_network]))

    def _setup_notices(self) -> list[Notice]:
        """A book of survey or coast pages alone need not say where its station is."""
        methods = [page.method for page in self.pages if page.method]
        is_survey = self.setup.points or any(m.goal in (Goal.SURVEY, Goal.COAST) for m in methods)
        begun = self.setup.written & {"station.latitude", "station.longitude"}
        if not is_survey or begun or any(method.needs_station for method in methods):
            return list(self.setup.notices)
        return [n for n in self.setup.notices if (n.table, n.code) != ("station", "missing")]

    def _pages_in_doubt(self) -> Iterator[Notice]:
        """Whoever reads only the station's values must hear of it too."""
        for page in self.pages:
            if any(notice.code in ("likely-cause", "misfit") for notice in page.reduction.notices):
                message = f"the readings of page {page.number} do not fit, yet count as written"
                yield Notice.warning(
                    "page-in-doubt", f"{message}; see its warnings", table="station"
                )

    @property
    def has_typed_places(self) -> bool:
        return any(page.data.get("places") for page in self.pages)

    def errors(self) -> list[str]:
        """Each bad input once, with its place in the book. It waits for the network."""
        shared = [notice for notice in self.all_notices if notice.level == "error"]
        of_network = self.network.notices if self.network else ()
        shared += [notice for notice in of_network if notice.level == "error"]
        return [str(notice) for notice in shared] + [
            self._on_page(notice, page)
            for page in self.pages
            for notice in page.reduction.notices
            if is_bad_input(notice, page) and notice not in shared
        ]

    def _on_page(self, notice: Notice, page: ReducedPage) -> str:
        """As in "page 2, row 3: cause", or "page 2: cause" if no row of readings is at fault."""
        of_reading = notice.row is not None and notice.table == "readings"
        if of_reading or self.book.pages[page.number - 1].error_in_row:
            return f"page {page.number}, {notice}"
        return f"page {page.number}: {notice}"


def is_bad_input(notice: Notice, page: ReducedPage) -> bool:
    """A row that is still to be observed is no bad input. One that was observed but is written
    so that it cannot be used is, and so is a page of readings that lacks a date or a constant."""
    if notice.level != "needs":
        return notice.level == "error"
    of_page = notice.code == "missing" and notice.table in ("page", "instrument")
    return notice.code in ("partial-time", "thread-count") or (
        of_page and bool(page.data.get("readings"))
    )


def book_reducer(places: str = "book", methods: MethodList = METHODS) -> Reducer:
    """One whose pages can also take the points of the book's network."""
    return Reducer(methods, places, [NETWORK_MARKS])


def reduce_book(book: Book, reducer: Reducer | None = None) -> BookReduction:
    """Every page, with the likely causes of any misfit, then the station. A reducer that has seen
    the book redoes only changed pages."""
    reducer = reducer or book_reducer()
    return from_pages(book, reducer.places, diagnosed(book, reducer.pages(book), reducer))


def from_pages(book: Book, places: str, pages: list[ReducedPage]) -> BookReduction:
    """The station from pages that are already reduced. It searches for no causes."""
    setup = book_setup(book.head)
    station = station_values(setup, pages)
    return BookReduction(book, places, setup, pages, station, clock_histories(pages))


def compare_places(book: Book) -> list[tuple[ReducedPage, Result, Result]]:
    """Each result of the pages with typed places: with those, and with the catalogue's."""
    typed, modern = Reducer(METHODS, "book"), Reducer(METHODS, "catalogue")
    found = []
    for index, section in enumerate(book.pages):
        if section.data.get("places"):
            page, other = typed.page(book, index), modern.page(book, index).reduction
            for result in page.reduction.results:
                twin = other.result(result.quantity.key, result.subject)
                if twin and result.budget:
                    found.append((page, result, twin))
    return found
