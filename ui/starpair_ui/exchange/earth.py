"""What the Earth-orientation tables cover, and loading or downloading a newer one."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QDialog, QFormLayout, QLineEdit, QWidget

from starpair.errors import InputError
from starpair.observing.session import Session
from starpair.sky import earth_update
from starpair_ui.exchange.dialog_controls import caption, say
from starpair_ui.widgets.basics import button, column, label, row
from starpair_ui.widgets.files import choose_to_open
from starpair_ui.widgets.jobs import JobBar, Jobs

_PURPOSE = (
    "UT1 − UTC and the pole come from the IERS. On a date beyond the tables both are taken as "
    "zero, which can cost up to 0.9 s of time. A newer finals2000A or EOP 20 C04 file extends them."
)


class EarthDialog(QDialog):
    """Nothing is fetched until Download is pressed."""

    def __init__(self, parent: QWidget | None, session: Session) -> None:
        super().__init__(parent)
        self.setWindowTitle("Earth orientation")
        self.session = session
        self.jobs = Jobs(self)
        self.measured, self.predicted, self.origin, self.for_page = (label() for _ in range(4))
        self.address = QLineEdit(earth_update.ADDRESS)
        self.status = label(wrap=True)
        self.status.setMinimumHeight(3 * self.fontMetrics().height())
        self._form = QFormLayout()
        self._form.addRow(label("Measured"), self.measured)
        self._form.addRow(label("Predicted"), self.predicted)
        self._form.addRow(label("Tables"), self.origin)
        self._form.addRow(label("This page"), self.for_page)
        self._form.addRow(caption("&Address", self.address), self.address)
        self._load = button("Load a file…", self._choose, "Alt+L")
        self._download = button("Download", self._start, "Alt+D", "primary")
        self._remove = button("Remove the newer table", self._uninstall, "Alt+R")
        self._close = button("Close", self.reject)
        buttons = row(self._download, self._load, self._remove, None, self._close)
        parts = (label(_PURPOSE, wrap=True), self._form, self.status, None, JobBar(self.jobs))
        self.setLayout(column(*parts, buttons, margin=14, spacing=10))
        self.jobs.failed.connect(self._fail)
        self.jobs.busy_changed.connect(self._set_busy)
        self.finished.connect(self.jobs.cancel)
        self._close.setFocus()
        self._describe()
        self.resize(760, self.sizeHint().height())

    def load(self, path: Path) -> None:
        self._change(lambda: earth_update.install_file(path), "The newer table is in use.")

    def _choose(self) -> None:
        if path := choose_to_open(self, "IERS table", self.session.folder, "All files (*)"):
            self.load(path)

    def _start(self) -> None:
        address = self.address.text().strip()
        self.jobs.start(lambda progress: earth_update.download(address, progress), self._arrived)

    def _arrived(self, content: bytes) -> None:
        # Installed here rather than in the job, so that Cancel always leaves the old table.
        self._change(lambda: earth_update.install(content), "The newer table is in use.")

    def _uninstall(self) -> None:
        self._change(earth_update.uninstall, "The program's own tables are in use again.")

    def _change(self, act: Callable[[], object], success: str) -> None:
        try:
            act()
        except InputError as error:
            self._fail(str(error))
            return
        self.session.use_places(self.session.reducer.places)
        self._describe()
        say(self.status, success)

    def _fail(self, message: str) -> None:
        say(self.status, f"{message}. The tables are as they were.", bad=True)

    def _set_busy(self, busy: bool) -> None:
        self._load.setEnabled(not busy)
        self._download.setEnabled(not busy)
        say(self.status, "Downloading…" if busy else "The download was cancelled.")

    def _describe(self) -> None:
        first, measured, predicted, updated = earth_update.coverage()
        self.measured.setText(f"{first} to {measured}")
        self.predicted.setText(f"to {predicted}" if predicted > measured else "none")
        newer = ", and a newer one" if updated else ""
        self.origin.setText(f"the program's own{newer}")
        self._remove.setEnabled(updated)
        page = self.session.page.page if self.session.page else None
        self._form.setRowVisible(self.for_page, bool(page and page.method.stars))
        if page:
            night = page.night
            self.for_page.setText(
                f"{page.date}: UT1 − UTC {night.ut1_source}, pole {night.pole_source}"
            )
