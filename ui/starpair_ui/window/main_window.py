"""The one window: a first screen, three workspaces, and the simulator beside them."""

import datetime as dt
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QByteArray, QEvent, Qt
from PySide6.QtGui import QCloseEvent, QIcon
from PySide6.QtWidgets import (
    QApplication,
    QDockWidget,
    QMainWindow,
    QScrollArea,
    QSizePolicy,
    QTabWidget,
)

import starpair_data
from starpair.book.book import Book, open_book
from starpair.methods.registry import FIRST_OF_A_SURVEY, FIRST_OF_THE_COAST
from starpair.observing.appointments import row_to_go_on
from starpair.observing.session import Event, Session
from starpair.reduction.method import Method
from starpair_ui.fieldbook.cause_panel import APPLY_KEY, NEXT_KEY, CausePanel
from starpair_ui.fieldbook.instrument_bar import AGAIN_KEY, ANYWAY_KEY, CONNECT_KEY, TURN_KEY
from starpair_ui.fieldbook.result_panel import PERSONAL_KEY
from starpair_ui.fieldbook.running_clock import SOURCE_KEY
from starpair_ui.fieldbook.workspace import FieldBook
from starpair_ui.look.style import TYPE_SIZES_PX
from starpair_ui.start.landing import Landing
from starpair_ui.widgets.basics import column, panel, run_dialog
from starpair_ui.widgets.field_box import FieldBox
from starpair_ui.widgets.key_caps import add_tab
from starpair_ui.widgets.lazy import Lazy
from starpair_ui.window.appearance import Appearance
from starpair_ui.window.deflection import DEFLECTION_KEY, DeflectionTab
from starpair_ui.window.documents import Documents
from starpair_ui.window.help import screens_in_use, show_about, show_manual
from starpair_ui.window.long_books import reduce_with_word
from starpair_ui.window.menus import Command, Menus, build_menus, listed_keys
from starpair_ui.window.personal_equation import PersonalEquationKeeper
from starpair_ui.window.preferences import Preferences
from starpair_ui.window.start_page import StartPage
from starpair_ui.window.status import Status
from starpair_ui.window.unsaved_banner import TroubleBanner

if TYPE_CHECKING:
    from starpair_ui.plan.workspace import PlanWorkspace
    from starpair_ui.results.workspace import ResultsWorkspace
    from starpair_ui.simulator.panel import SimulatorPanel

START, PLAN, FIELD_BOOK, RESULTS = range(4)


class MainWindow(QMainWindow):
    TABS = ("Start", "Plan", "Field book", "Results")

    def __init__(self, session: Session | None = None) -> None:
        super().__init__()
        self.session, self.preferences = session or Session(), Preferences()
        self.appearance = Appearance(self, self.preferences)
        self.setWindowIcon(QIcon(str(starpair_data.ICON)))
        self.documents = Documents(self, self.session, self.preferences)
        self.start_page = StartPage(self.session, self.preferences)
        self.field_book = FieldBook(self.session)
        self.plan, self.results = Lazy(self._make_plan), Lazy(self._make_results)
        self.simulator = Lazy(self._make_simulator)
        self.tabs = QTabWidget()
        self.banner = TroubleBanner(self.session, self.documents)
        # The tabs are filled last, since Qt restyles all that a widget holds at each new parent.
        self.setCentralWidget(panel(column(self.banner, (self.tabs, 1), spacing=0)))
        for k, tab in enumerate((self.start_page, self.plan, self.field_book, self.results)):
            add_tab(self.tabs, tab, self.TABS[k], f"Ctrl+{k}")
        self.dock = QDockWidget("Simulator", self)
        room = QScrollArea(widgetResizable=True)  # on a very small screen the panel scrolls
        room.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        room.setWidget(self.simulator)
        self.dock.setWidget(room)
        self.addDockWidget(Qt.DockWidgetArea.RightDockWidgetArea, self.dock)
        self.dock.hide()
        self._dock_waits = False
        self._kept: object = None
        self.status = Status(self.session)
        self.setStatusBar(self.status)
        self.personal_equation = PersonalEquationKeeper(
            self.session, self.documents, self.preferences, self.status.say
        )
        self.deflection = DeflectionTab(self, partial(self.show_tab, RESULTS))
        build_menus(self, _menus(self), self.run_command, self.appearance)
        self._connect()
        self._follow_book(Event.OPENED)

    def _connect(self) -> None:
        self.session.listen(self._follow_book)
        self.session.listen(partial(reduce_with_word, self.session, self.status), first=True)
        self.tabs.currentChanged.connect(self._change_tab)
        self.field_book.said.connect(self.status.say)
        self.start_page.wizard.begun.connect(self.begin_programme)
        self.start_page.wizard.page_wanted.connect(self.begin_page)
        self.start_page.wizard.what.guide_wanted.connect(self.deflection.begin)
        self.start_page.wizard.what.rehearsal_wanted.connect(self.deflection.rehearse)
        self.start_page.books.example_chosen.connect(self.open_example)
        self.start_page.books.book_chosen.connect(self.open_book)
        self.start_page.file_wanted.connect(self.choose_book)
        self.start_page.import_wanted.connect(self.import_readings)
        self.start_page.survey_wanted.connect(self.begin_survey)
        self.start_page.coast_wanted.connect(self.begin_coast)
        self.start_page.practice_wanted.connect(self.toggle_simulator)

    def _make_plan(self) -> "PlanWorkspace":
        from starpair_ui.plan.workspace import PlanWorkspace

        plan = PlanWorkspace(self.session)
        plan.sent.connect(lambda: self.show_tab(FIELD_BOOK))
        plan.rehearsal_wanted.connect(self.rehearse)
        return plan

    def _make_results(self) -> "ResultsWorkspace":
        from starpair_ui.results.workspace import ResultsWorkspace

        results = ResultsWorkspace(self.session, self.field_book.search)
        results.said.connect(self.status.say)
        results.plan_wanted.connect(lambda: self.show_tab(PLAN))
        results.field_book_wanted.connect(lambda: self.show_tab(FIELD_BOOK))
        return results

    def _make_simulator(self) -> "SimulatorPanel":
        from starpair_ui.simulator.panel import SimulatorPanel

        simulator = SimulatorPanel(self.session)
        simulator.practice_started.connect(lambda: self.tabs.setCurrentIndex(FIELD_BOOK))
        simulator.link_wanted.connect(self.field_book.connect_simulator)
        simulator.personal_equation_chosen.connect(self.personal_equation.adopt)
        return simulator

    # Starting and ending

    def start(self, path: Path | None = None) -> None:
        """Show the window as it was left, or with the book that was asked for."""
        kept, screen = self.preferences, self.screen().availableGeometry()
        self.resize(min(1366, screen.width() - 20), min(768, screen.height() - 50))
        geometry = kept.raw("geometry")
        restored = isinstance(geometry, QByteArray) and self.restoreGeometry(geometry)
        if not restored and screen.height() < 850:
            self.setWindowState(Qt.WindowState.WindowMaximized)
        last, closed = Path(kept.text("book")), bool(kept.text("row"))
        page, row, tab = map(kept.number, ("page", "row", "tab"))
        self.show()
        if not ((path or last in kept.recent) and self.documents.open(path or last)):
            self.show_tab(START)
        elif self.documents.is_open(last) and page < max(len(self.session.book.pages), 1):
            self.session.go_to(page, row)
            if not closed:
                self.session.go_to(row=row_to_go_on(self.session))
            if tab < len(self.TABS):
                self.show_tab(tab)
            else:
                self.deflection.show()
        else:
            self.show_tab(FIELD_BOOK)

    def closeEvent(self, event: QCloseEvent) -> None:
        self._accept_pending()
        if not self.documents.may_leave():
            event.ignore()
            return
        self.preferences.keep(geometry=self.saveGeometry())
        self._keep_place(self.session.row_index)
        self.documents.release()
        self.dock.close()  # before the search is stopped, since ending a practice starts it anew
        self.field_book.search.stop()
        self.session.time_watch.stop()
        self.field_book.live.disconnect()
        self.status.clearMessage()

    def _keep_place(self, row: int | str = "") -> None:
        """Remember where the user is, for the next start. The row is saved only at closing,
        since a write for each row would slow the entries."""
        session = self.session
        book = str(session.file.path) if session.file else ""
        place = {
            "book": book,
            "page": session.page_index,
            "tab": self.tabs.currentIndex(),
            "row": row,
        }
        if place != self._kept and self.isVisible():
            self._kept = place
            self.preferences.keep(**place)

    def _follow_book(self, event: Event) -> None:
        setup = self.session.setup
        name = setup.title or setup.station.name or "New book"
        stamp = "SIMULATED · " if setup.simulated else ""
        self.setWindowTitle(f"{stamp}{name} · Starpair")
        self._keep_place()

    # Commands

    def run_command(self, act: Callable[[], object], *_: Any) -> None:
        self._accept_pending()
        act()

    def _accept_pending(self) -> None:
        widget = self.focusWidget()
        if widget and isinstance(box := widget.parent(), FieldBox):
            box.accept()

    def in_field_book(self, act: Callable[[], object]) -> None:
        self.tabs.setCurrentIndex(FIELD_BOOK)
        act()

    def with_causes(self, act: Callable[[CausePanel], object]) -> None:
        """Only a cause that is on the screen is acted on; other workspaces lead to it first."""
        if self.tabs.currentIndex() == RESULTS:
            act(self.results.widget.causes)
        elif self.tabs.currentIndex() == FIELD_BOOK:
            act(self.field_book.causes)
        elif self.deflection.view and self.deflection.is_current:
            act(self.deflection.view.causes)
        else:
            self.show_tab(FIELD_BOOK)

    def show_tab(self, index: int) -> None:
        self.tabs.setCurrentIndex(index)
        self._focus_tab()

    def _change_tab(self, index: int) -> None:
        """A laptop has room for the simulator beside the field book or a guided job only, so
        it steps aside for the other workspaces, and their widths do not count against it."""
        has_room = index == FIELD_BOOK or self.deflection.is_current
        if not has_room and self.dock.isVisible() and not self.dock.isFloating():
            self._dock_waits = True
            self.dock.hide()
        for k in range(self.tabs.count()):
            policy = QSizePolicy.Policy.Preferred if k == index else QSizePolicy.Policy.Ignored
            if tab := self.tabs.widget(k):
                tab.setSizePolicy(policy, policy)
        if has_room and self._dock_waits:
            self._dock_waits = False
            self.dock.show()
        self._focus_tab()
        self._keep_place()

    def _focus_tab(self) -> None:
        if self.tabs.currentIndex() == FIELD_BOOK:
            self.field_book.focus_form()
        elif tab := self.tabs.currentWidget():
            tab.setFocus()

    def begin_book(self, book: Book) -> bool:
        if not self.documents.begin(book):
            return False
        self.session.save()
        self.personal_equation.hand_to_new_book()
        return True

    def begin_programme(self, book: Book, landing: Landing) -> None:
        if not self.begin_book(book):
            return
        if landing is Landing.PLAN:
            self.show_tab(PLAN)
            if date := book.get(("programme", "date")):
                self.plan.widget.set_date(date)
            return
        self.show_tab(FIELD_BOOK)
        if landing is Landing.REHEARSE:
            self.rehearse()

    def rehearse(self) -> None:
        """Observe a blank copy of the open book's programme on the simulator."""
        self.show_tab(FIELD_BOOK)
        self.toggle_simulator()
        self.simulator.widget.end_practice()
        self.simulator.widget.start_page.rehearse_book()

    def begin_page(self, book: Book, date: dt.date, method: Method) -> None:
        if self.begin_book(book):
            self.show_tab(FIELD_BOOK)
            self.field_book.commands.new_page(date, method)

    def begin_survey(self) -> None:
        """An empty book: a survey needs no station, instrument or clock to begin with."""
        self.begin_page(Book.new(), dt.date.today(), FIRST_OF_A_SURVEY)

    def begin_coast(self) -> None:
        self.begin_page(Book.new(), dt.date.today(), FIRST_OF_THE_COAST)

    def choose_book(self) -> None:
        if self.documents.choose():
            self.show_tab(FIELD_BOOK)

    def open_book(self, path: Path) -> None:
        if self.documents.open(path):
            self.show_tab(FIELD_BOOK)

    def open_example(self, path: Path) -> None:
        if self.documents.begin(open_book(path)):
            self.show_tab(FIELD_BOOK)

    def import_readings(self, text: str | None = None) -> None:
        """From a file, or from the text of pasted cells."""
        from starpair_ui.exchange.importing import ImportDialog

        if run_dialog(ImportDialog(self, self.session, text=text)):
            self.show_tab(FIELD_BOOK)

    def export(self) -> None:
        from starpair_ui.exchange.exporting import export_dialog

        export_dialog(self, self.session)

    def own_stars(self) -> None:
        from starpair_ui.exchange.own_stars import OwnStarsDialog

        run_dialog(OwnStarsDialog(self, self.session))

    def earth_tables(self) -> None:
        from starpair_ui.exchange.earth import EarthDialog

        run_dialog(EarthDialog(self, self.session))

    def print_preview(self) -> None:
        """The programme from the Plan, the page in hand from the Field book, else the summary."""
        tab = self.tabs.currentIndex()
        if tab == PLAN:
            self.plan.widget.print_programme()
        elif tab == RESULTS and self.results.widget.preview.isVisible():
            self.results.widget.preview.print_pages()
        else:
            self.show_tab(RESULTS)
            self.results.widget.show_sheet(
                self.session.page_index if tab == FIELD_BOOK and self.session.page else None
            )

    def toggle_simulator(self) -> None:
        """Ctrl+4 opens the panel, or leads into it if the focus is elsewhere, or closes it."""
        focus = QApplication.focusWidget()
        if self.dock.isVisible() and focus and self.dock.isAncestorOf(focus):
            self.dock.hide()
            self._focus_tab()
            return
        if not self.dock.isVisible():
            if not self.deflection.is_current:
                self.tabs.setCurrentIndex(FIELD_BOOK)
            self.dock.show()
            QApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)  # the new least widths
            self.resizeDocks([self.dock], [self.width() * 4 // 9], Qt.Orientation.Horizontal)
        self.simulator.setFocus()


def _menus(window: MainWindow) -> Menus:
    """Every command of the window, and thereby the one list of its keys."""
    documents, session, book = window.documents, window.session, window.field_book
    page, look = book.commands, window.appearance

    def in_book(act: Callable[[], object]) -> Callable[[], object]:
        return partial(window.in_field_book, act)

    or_in_job = window.deflection.instead_of
    stamp = or_in_job(in_book(book.stamp), lambda job: job.take())
    strike = or_in_job(in_book(page.strike), lambda job: job.strike())
    turn = or_in_job(in_book(book.live.turn_to_next), lambda job: job.turn())

    def in_place(act: Callable[[], object]) -> Callable[[], object]:
        return or_in_job(in_book(act), lambda _: act())

    return {
        "&File": [
            Command("New book", partial(window.show_tab, 0), "Ctrl+N"),
            Command("Open…", window.choose_book, "Ctrl+O"),
            Command("Save now", session.save, "Ctrl+S"),
            Command("Save as…", documents.save_as, "Ctrl+Shift+S"),
            Command("Restore an earlier copy…", documents.restore),
            None,
            Command("Import readings…", window.import_readings, "Ctrl+I"),
            Command(
                "Paste spreadsheet cells…",
                lambda: window.import_readings(QApplication.clipboard().text()),
                "Ctrl+Shift+V",
            ),
            Command("Export…", window.export, "Ctrl+E"),
            Command("Own stars…", window.own_stars),
            Command("Earth orientation tables…", window.earth_tables),
            None,
            Command("Print…", window.print_preview, "Ctrl+P"),
            Command("Quit", window.close, "Ctrl+Q"),
        ],
        "&Edit": [
            Command("Undo", session.undo, "Ctrl+Z"),
            Command("Redo", session.redo, "Ctrl+Y; Ctrl+Shift+Z"),
            None,
            Command("Stamp the time", stamp, "F9", repeats=False),
            Command("Strike the row out, or restore it", strike, "F8", repeats=False),
            Command("Which star was that?", in_book(page.identify), "F7"),
            Command("Where is it now?", in_book(book.toggle_where), "Ctrl+W", repeats=False),
            Command(
                "Apply the likely cause", partial(window.with_causes, CausePanel.apply), APPLY_KEY
            ),
            Command(
                "Next likely cause", partial(window.with_causes, CausePanel.show_next), NEXT_KEY
            ),
            Command("Insert a row", in_book(page.insert_row), "Ctrl+K"),
            Command("Delete the row", in_book(page.delete_row), "Ctrl+Shift+K"),
            None,
            Command("Show or fold rare columns", in_book(book.unfold), "F5"),
            Command("Form, rows, remarks in turn", in_book(book.switch_focus), "F6"),
            Command("The page's next table", in_book(book.step_table), "Ctrl+T"),
        ],
        "&Book": [
            Command("Station, instrument and clock…", page.book_settings, "F4"),
            Command("Time and place from a source…", book.clock.choose_source, SOURCE_KEY),
            Command("Units of angles…", partial(page.book_settings, "display")),
            Command("Personal equation…", partial(page.book_settings, "observer")),
            Command(
                "Adopt the page's personal equation",
                in_book(page.adopt_personal_equation),
                PERSONAL_KEY,
            ),
            None,
            Command("New page…", in_book(page.new_page), "F3"),
            Command("Page settings…", in_book(page.page_settings), "F2"),
            Command("Previous page", in_book(partial(book.step_page, -1)), "Ctrl+PgUp"),
            Command("Next page", in_book(partial(book.step_page, 1)), "Ctrl+PgDown"),
            Command("The page as text…", in_book(page.edit_text)),
            Command("Delete the page…", in_book(page.delete_page)),
        ],
        "&Instrument": [
            Command("Connect or disconnect…", in_place(book.connect_instrument), CONNECT_KEY),
            Command(
                "Turn to the next star or mark",
                turn,
                TURN_KEY,
                repeats=False,
            ),
            Command(
                "Read the circles again", in_place(book.live.read_again), AGAIN_KEY, repeats=False
            ),
            Command("Enter the late reading", in_place(book.live.enter_held), ANYWAY_KEY),
            None,
            Command("Guided deflection station", window.deflection.show, DEFLECTION_KEY),
            Command("Rehearse a deflection station", window.deflection.rehearse),
        ],
        "&View": [
            *(
                Command(name, partial(window.show_tab, k), f"Ctrl+{k}")
                for k, name in enumerate(window.TABS)
            ),
            Command("Simulator", window.toggle_simulator, "Ctrl+4"),
            None,
            Command("Night or day", look.toggle_night, "F12"),
            *(
                Command(text, partial(look.choose, mode=mode), setting=("mode", mode))
                for mode, text in (
                    ("day", "Day"),
                    ("contrast", "Day, high contrast"),
                    ("night", "Night, red"),
                )
            ),
            None,
            *(
                Command(
                    f"{size.capitalize()} type",
                    partial(look.choose, size=size),
                    setting=("size", size),
                )
                for size in TYPE_SIZES_PX
            ),
            None,
            Command("Full screen", look.toggle_full_screen, "F11"),
        ],
        "&Help": [
            Command("Manual", lambda: _show_manual(window), "F1"),
            Command(
                "Keys",
                lambda: _show_manual(window, keys=True),
                "Shift+F1",
            ),
            Command("About Starpair", partial(show_about, window)),
        ],
    }


def _show_manual(window: MainWindow, keys: bool = False) -> None:
    screens = screens_in_use(window.dock, window.simulator, window.tabs)
    show_manual(window, window.session, screens, listed_keys(_menus(window)), keys)
