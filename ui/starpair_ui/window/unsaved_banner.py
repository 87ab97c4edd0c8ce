"""The banner that stays up for as long as the book is not safely in its file."""

from PySide6.QtWidgets import QFrame

from starpair.book.storage import ChangedOutside
from starpair.observing.session import Event, Session
from starpair_ui.widgets.basics import button, label, row
from starpair_ui.window.documents import Documents


class TroubleBanner(QFrame):
    """It never takes the focus: the observer goes on entering, and each entry tries again."""

    def __init__(self, session: Session, documents: Documents) -> None:
        super().__init__()
        self.setProperty("role", "banner")
        self._session = session
        self.message = label(role="warning", wrap=True)
        self._again = button("Try again  Ctrl+S", session.save)
        self._outside = (
            button("Load theirs", documents.reload, "Alt+L"),
            button("Keep mine", lambda: session.save(overwrite=True), "Alt+K"),
        )
        elsewhere = button("Save elsewhere…  Ctrl+Shift+S", documents.save_as)
        self.setLayout(row((self.message, 1), *self._outside, self._again, elsewhere, margin=6))
        session.listen(self._refresh)
        self.hide()

    def _refresh(self, event: Event) -> None:
        trouble, rescued = self._session.trouble, self._session.rescued_to
        self.setVisible(trouble is not None)
        if trouble is None:
            return
        outside = isinstance(trouble, ChangedOutside)
        kept = "in this window and in a rescue copy" if rescued else "in this window only"
        text = f"{trouble}. Your entries are {kept}."
        if outside:
            text += " Whichever you choose, the other stays among the earlier copies."
        self.message.setText(text)
        self._again.setVisible(not outside)
        for choice in self._outside:
            choice.setVisible(outside)
