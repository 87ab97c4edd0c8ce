"""Exporting the readings, the results or a survey's points."""

from pathlib import Path

from PySide6.QtWidgets import QDialog, QFormLayout, QWidget

from starpair.errors import InputError
from starpair.exchange.export_files import write_export
from starpair.exchange.exporter import exported, format_of
from starpair.observing.session import Session
from starpair.report.results_json import results_json
from starpair.station.book_reduction import from_pages, reduce_book
from starpair_ui.exchange.dialog_controls import caption, chooser, refill, say
from starpair_ui.widgets.basics import button, column, label, row, run_dialog
from starpair_ui.widgets.files import choose_to_save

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
_READINGS_HINT = "Readings as CSV can be imported again."
_POINTS_HINT = "GeoJSON is in WGS 84; CSV and DXF are in the network's own coordinates."


class ExportDialog(QDialog):
    """`written` is the file, once there is one. The dialog stays open after a failure, and to
    show what must be known about a file of points."""

    def __init__(self, parent: QWidget | None, session: Session) -> None:
        super().__init__(parent)
        self.setWindowTitle("Export")
        self.session = session
        self.written: Path | None = None
        self.content = chooser([("Readings", "readings"), ("Results and single values", "results")])
        if _has_survey(session):
            self.content.addItem("The survey's points", "points")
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
        session = self.session
        content, format, index = (b.currentData() for b in (self.content, self.format, self.pages))
        format = format_of(path) or format  # the name may have been given another ending
        remarks: list[str] = []
        try:
            if content == "points":
                from starpair.exchange.export_points import exported_points

                data, remarks = exported_points(reduce_book(session.book, session.reducer), format)
            else:
                data = exported(session.book, content, format, index, session.reducer, results_json)
            write_export(path, data, session.file.path if session.file else None)
        except (InputError, OSError) as error:
            say(self.status, str(error), bad=True)
            return
        self.written = path
        if not remarks:
            self.accept()
            return
        say(self.status, " ".join([f"Wrote {path.name}.", *remarks]))
        self.cancel.setText("Close  Esc")
        self.resize(self.width(), max(self.height(), self.heightForWidth(self.width())))

    def _offer_formats(self) -> None:
        of_points = self.content.currentData() == "points"
        refill(self.format, _POINT_FORMATS if of_points else _FORMATS, self.format.currentData())
        if of_points:
            self.pages.setCurrentIndex(0)
        self.pages.setEnabled(not of_points)
        self.status.setText(_POINTS_HINT if of_points else _READINGS_HINT)

    def _choose(self) -> None:
        format, index = self.format.currentData(), self.pages.currentData()
        stem = self.session.file.path.stem if self.session.file else "Field book"
        name = f"{stem}{'' if index is None else f' page {index + 1}'} {self.content.currentData()}"
        proposal = self.session.folder / f"{name}.{format}"
        if path := choose_to_save(self, "Export", proposal, f"{format.upper()} (*.{format})"):
            self.write(path)


def _has_survey(session: Session) -> bool:
    book, reducer = session.book, session.reducer
    return from_pages(book, reducer.places, reducer.pages(book)).has_network


def export_dialog(parent: QWidget | None, session: Session) -> Path | None:
    """Ask what to export and where; returns the file that was written."""
    dialog = ExportDialog(parent, session)
    run_dialog(dialog)
    return dialog.written
