"""Exporting the readings, the results, or a survey's points or soundings."""

from pathlib import Path
from typing import NamedTuple

from PySide6.QtWidgets import QDialog, QFormLayout, QWidget

from starpair.errors import InputError
from starpair.exchange.export_files import Exported, write_export
from starpair.exchange.exporter import exported, exported_survey, format_of, survey_contents
from starpair.observing.session import Session
from starpair.report.results_json import results_json
from starpair.station.book_reduction import reduce_book
from starpair_ui.exchange.dialog_controls import caption, chooser, refill, say
from starpair_ui.widgets.basics import button, column, label, restyle, row, run_dialog
from starpair_ui.widgets.files import choose_to_save
from starpair_ui.widgets.jobs import Jobs, Progress

_FORMATS = [
    ("CSV, for a spreadsheet", "csv"),
    ("JSON, for a program", "json"),
    ("Excel workbook", "xlsx"),
    ("ECSV with units, for astropy", "ecsv"),
    ("FITS table with units", "fits"),
    ("VOTable with units", "vot"),
]
_POINT_FORMATS = [
    ("CSV, for a spreadsheet", "csv"),
    ("GeoJSON, for a map", "geojson"),
    ("DXF, for CAD", "dxf"),
]
_SOUNDING_FORMATS = [
    ("XYZ, for gridding", "xyz"),
    ("CSV, for a spreadsheet", "csv"),
    ("GeoJSON, for a map", "geojson"),
]


class _Content(NamedTuple):
    title: str
    formats: list[tuple[str, str]]
    hint: str


_READINGS_HINT = "Readings as CSV can be imported again."
_CONTENTS = {
    "readings": _Content("Readings", _FORMATS, _READINGS_HINT),
    "results": _Content("Results and single values", _FORMATS, _READINGS_HINT),
    "points": _Content(
        "The survey's points",
        _POINT_FORMATS,
        "GeoJSON is in WGS 84; CSV and DXF are in the network's own coordinates.",
    ),
    "soundings": _Content(
        "Reduced soundings",
        _SOUNDING_FORMATS,
        "XYZ leaves out what is in doubt, and CSV has every sounding. "
        "GeoJSON adds the lines, marks and contours.",
    ),
}


class ExportDialog(QDialog):
    """`written` is the file, once there is one. The dialog stays open after a failure, and to
    show what must be known about a file of points or soundings."""

    def __init__(self, parent: QWidget | None, session: Session) -> None:
        super().__init__(parent)
        self.setWindowTitle("Export")
        self.session = session
        self.written: Path | None = None
        self.jobs = Jobs(self)
        self.jobs.failed.connect(lambda message: self._say(message, bad=True))
        self.finished.connect(self.jobs.cancel)
        contents = ["readings", "results", *survey_contents(session.book, session.methods)]
        self.content = chooser((_CONTENTS[name].title, name) for name in contents)
        self.content.currentIndexChanged.connect(self._offer_formats)
        page = session.page
        in_hand = [(f"Page {page.number}, {page.date_text}", page.number - 1)] if page else []
        self.pages = chooser([("The whole book", None), *in_hand])
        self.format = chooser(_FORMATS)
        self.status = label(_READINGS_HINT, "hint", wrap=True)
        form = QFormLayout()
        form.addRow(caption("&What", self.content), self.content)
        form.addRow(caption("&Pages", self.pages), self.pages)
        form.addRow(caption("F&ormat", self.format), self.format)
        save = button("Save as…  Enter", self._choose, role="primary")
        save.setDefault(True)
        self.cancel = button("Cancel  Esc", self.reject)
        buttons = row(None, save, self.cancel)
        self.setLayout(column(form, self.status, None, buttons, margin=14, spacing=10))
        self.resize(480, self.sizeHint().height())

    def write(self, path: Path) -> None:
        """The file is made in another thread, and written only if the dialog is still open."""
        book, reducer = self.session.book, self.session.reducer.copy()
        content, format, index = (b.currentData() for b in (self.content, self.format, self.pages))
        format = format_of(path) or format  # the name may have been given another ending

        def work(progress: Progress) -> Exported:
            if content in ("readings", "results"):
                return Exported(exported(book, content, format, index, reducer, results_json), [])
            reduced = reduce_book(book, reducer)
            if content == "points":
                reduced.adjusted_network(progress)  # so that Escape can stop a long adjustment
            return exported_survey(reduced, content, format, index)

        self._say(f"Preparing {path.name}…")
        self.jobs.start(work, lambda made: self._save(path, made))

    def _save(self, path: Path, made: Exported) -> None:
        try:
            write_export(path, made.data, self.session.file.path if self.session.file else None)
        except (InputError, OSError) as error:
            self._say(str(error), bad=True)
            return
        self.written = path
        if not made.remarks:
            self.accept()
            return
        self.status.setText("\n".join([f"Wrote {path.name}.", *made.remarks]))
        restyle(self.status, "role", "")
        self._fit()
        self.cancel.setText("Close  Esc")

    def _say(self, text: str, bad: bool = False) -> None:
        say(self.status, text, bad)
        self._fit()

    def _fit(self) -> None:
        self.resize(self.width(), max(self.height(), self.heightForWidth(self.width())))

    def _offer_formats(self) -> None:
        name = self.content.currentData()
        refill(self.format, _CONTENTS[name].formats, self.format.currentData())
        if name in ("points", "soundings"):
            self.pages.setCurrentIndex(0)
        self.pages.setEnabled(name != "points")
        self.status.setText(_CONTENTS[name].hint)
        restyle(self.status, "role", "hint")
        self._fit()

    def _choose(self) -> None:
        format, index = self.format.currentData(), self.pages.currentData()
        stem = self.session.file.path.stem if self.session.file else "Field book"
        name = f"{stem}{'' if index is None else f' page {index + 1}'} {self.content.currentData()}"
        proposal = self.session.folder / f"{name}.{format}"
        if path := choose_to_save(self, "Export", proposal, f"{format.upper()} (*.{format})"):
            self.write(path)


def export_dialog(parent: QWidget | None, session: Session) -> Path | None:
    """Ask what to export and where; returns the file that was written."""
    dialog = ExportDialog(parent, session)
    run_dialog(dialog)
    return dialog.written
