"""The first screen: the questions for a new book, the books to open, and tonight's sky."""

from PySide6.QtCore import Signal
from PySide6.QtGui import QFocusEvent, QShortcut

from starpair.observing.session import Event, Session
from starpair_ui.start.book_list import BookList
from starpair_ui.start.wizard import Wizard
from starpair_ui.widgets.basics import button, column, key_label, row
from starpair_ui.widgets.session_view import SessionView
from starpair_ui.window.preferences import Preferences
from starpair_ui.window.sky_now import SkyNow


class StartPage(SessionView):
    practice_wanted = Signal()
    file_wanted = Signal()
    import_wanted = Signal()
    survey_wanted = Signal()
    coast_wanted = Signal()

    def __init__(self, session: Session, preferences: Preferences) -> None:
        super().__init__(session)
        self._preferences = preferences
        self.wizard = Wizard(session, preferences)
        self.books, self.sky = BookList(), SkyNow(session)
        self.wizard.placed.connect(self.sky.show_site)
        QShortcut("Alt+O", self).activated.connect(self.books.setFocus)
        others = row(
            button("A file…  Ctrl+O", self.file_wanted.emit),
            button("Import…  Ctrl+I", self.import_wanted.emit),
            button("Practise  Ctrl+4", self.practice_wanted.emit),
        )
        survey = button(
            "Begin a survey: angles, lengths, heights…", self.survey_wanted.emit, "Alt+U", "fold"
        )
        coast = button("Begin tides and soundings…", self.coast_wanted.emit, "Alt+T", "fold")
        opening = column(
            key_label("Or open a book", "Alt+O", "title"),
            (self.books, 1),
            others,
            column(row(survey, None), row(coast, None), spacing=0),
            (self.sky, 1),
        )
        self.setLayout(row((self.wizard, 5), (opening, 3), margin=8, spacing=18))

    def refresh(self, events: set[Event]) -> None:
        if Event.OPENED in events:
            self.wizard.reset()
            self.sky.show_site(self.session.setup.station.site, self.session.setup.station.name)
        self.books.show_books(self._preferences.recent)

    def focusInEvent(self, event: QFocusEvent) -> None:
        self.wizard.focus_step()
