"""The deflection station's place in the window: a tab that is there while the job lasts."""

import datetime as dt
from collections.abc import Callable
from typing import TYPE_CHECKING, Protocol

from PySide6.QtWidgets import QDockWidget, QTabWidget

from starpair.book.book import Book
from starpair.errors import InputError
from starpair.observing.session import Event, Session
from starpair_ui.fieldbook.workspace import FieldBook
from starpair_ui.widgets.key_caps import add_tab
from starpair_ui.widgets.lazy import Lazy
from starpair_ui.window.status import Status

if TYPE_CHECKING:
    from starpair_ui.deflection.workspace import DeflectionWorkspace
    from starpair_ui.simulator.panel import SimulatorPanel

DEFLECTION_KEY = "Ctrl+5"


class Frame(Protocol):
    """What the job needs of the main window."""

    session: Session
    tabs: QTabWidget
    dock: QDockWidget
    status: Status
    field_book: FieldBook
    simulator: "Lazy[SimulatorPanel]"

    def show_tab(self, index: int) -> None: ...

    def begin_book(self, book: Book) -> bool: ...

    def toggle_simulator(self) -> None: ...


class DeflectionTab:
    """The workspace and all behind it are loaded only when the job is first asked for."""

    def __init__(self, window: Frame, show_results: Callable[[], object]) -> None:
        self._window, self._show_results = window, show_results
        self.view: DeflectionWorkspace | None = None
        window.session.listen(self._follow_book)

    @property
    def is_current(self) -> bool:
        return self.view is not None and self._window.tabs.currentWidget() is self.view

    def instead_of(
        self, usual: Callable[[], object], own: Callable[["DeflectionWorkspace"], object]
    ) -> Callable[[], object]:
        """A command that does `own` while the job is on the screen."""
        return lambda: own(self.view) if self.view and self.is_current else usual()

    def show(self) -> None:
        """In the open book."""
        tabs, view = self._window.tabs, self.view or self._make_view()
        if tabs.indexOf(view) < 0:
            add_tab(tabs, view, "Deflection", DEFLECTION_KEY)
        self._window.show_tab(tabs.indexOf(view))

    def begin(self, wanted_rad: float | None = None) -> None:
        """In a new book."""
        instrument = {"levelling": "compensator"}
        book = Book.new(instrument=instrument, clock={"keeps": "utc", "utc_offset": 0})
        if self._window.begin_book(book):
            self._show_wanting(wanted_rad)

    def rehearse(self, wanted_rad: float | None = None) -> None:
        """In a practice book, connected to the simulator's total station."""
        from starpair.observing.deflection_rehearsal import rehearsal_book
        from starpair.simulation.practice_books import fresh_seed

        session = self._window.session
        site = session.setup.station.site
        book = rehearsal_book(session.methods, site, dt.date.today(), fresh_seed())
        self.rehearse_in(book, wanted_rad)

    def rehearse_in(self, book: Book, wanted_rad: float | None = None) -> None:
        window = self._window
        if not window.dock.isVisible():
            window.toggle_simulator()
        window.simulator.widget.begin(book)
        if window.session.book is not book or not (practice := window.simulator.widget.practice):
            return  # the simulator says why
        try:
            window.field_book.live.connect("geocom", practice.serve().address)
        except InputError as error:
            window.status.say(str(error))
        self._show_wanting(wanted_rad)

    def _show_wanting(self, wanted_rad: float | None) -> None:
        self.show()
        if self.view and wanted_rad:
            self.view.setup.want(wanted_rad)

    def _make_view(self) -> "DeflectionWorkspace":
        from starpair_ui.deflection.workspace import DeflectionWorkspace

        window, book = self._window, self._window.field_book
        self.view = view = DeflectionWorkspace(
            window.session,
            book.live,
            book.search,
            lambda: window.simulator.widget.practice if window.session.setup.simulated else None,
        )
        view.setup.instrument_wanted.connect(book.connect_instrument)
        view.instrument.settings_wanted.connect(book.connect_instrument)
        view.setup.time_wanted.connect(book.clock.choose_source)
        view.setup.station_wanted.connect(book.commands.book_settings)
        view.setup.weather_wanted.connect(self._give_weather)
        view.instrument.reported.connect(self._clear_status)
        view.finished.connect(self._finish)
        return view

    def _clear_status(self) -> None:
        """The hidden field book repeats there what the job's own bar says."""
        if self.is_current:
            self._window.status.clearMessage()

    def _give_weather(self) -> None:
        if self.view and self.view.has_page():
            self._window.field_book.commands.page_settings("weather.temperature")

    def _finish(self) -> None:
        self._show_results()
        self._remove()

    def _follow_book(self, event: Event) -> None:
        if event is Event.OPENED:
            self._remove()

    def _remove(self) -> None:
        tabs = self._window.tabs
        if self.view and (index := tabs.indexOf(self.view)) >= 0:
            tabs.removeTab(index)
