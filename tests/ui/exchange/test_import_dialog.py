import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from starpair.book.book import open_book
from starpair.observing.session import Session
from starpair_ui.exchange import ImportDialog
from starpair_ui.look.style import apply_look
from support import survey_files
from support.books import example
from support.imports import POINTINGS, miss_arcsec, rows_of, table_text
from support.screen import not_red, press, show, type_text

SIZE = (1280, 700)


@pytest.fixture
def session():
    return Session(example("noise-free-azimuth"))


def cells(table):
    columns, rows = range(table.columnCount()), range(table.rowCount())
    return [table.item(r, c).text() for r in rows for c in columns]


def test_pasted_points_and_a_stopwatch_by_keyboard(qtbot, session):
    rows = [(str(n), face, hz) for n, (_, face, _, hz) in enumerate(POINTINGS)]
    QApplication.clipboard().setText(table_text("Point,Face,Hz", rows, "\t"))
    before = session.book
    dialog = show(qtbot, ImportDialog(None, session), SIZE)
    press("Alt+P")
    qtbot.waitUntil(lambda: dialog.source is not None)
    press("Alt+R")
    type_text("1-4=Polaris; 0,5=Spire\n2026-08-10")
    press("Alt+S")
    type_text("1:40.35\n3:10.35\n4:40.35")
    press("Tab", "Down", "Tab")
    type_text("23:55:00")
    qtbot.waitUntil(lambda: "3 times for 4" in dialog.status.text())
    assert "Polaris" in cells(dialog.preview)
    dialog.accept()
    assert session.book is before
    press("Alt+S", "Ctrl+End")
    type_text("\n6:10.35")
    qtbot.waitUntil(lambda: "123° 27′ 24.4" in dialog.status.text())
    press("Alt+I")
    qtbot.waitUntil(dialog.isHidden)
    assert session.page_index == 2
    assert miss_arcsec(open_book(session.file.path)) < 0.02
    session.undo()
    assert session.book is before


def test_a_column_is_reassigned(qtbot, session):
    dialog = show(qtbot, ImportDialog(None, session, text=table_text("point,face,time,x9")), SIZE)
    assert "1 question" in dialog.status.text()
    press("Alt+C", "Tab", "Tab", "Tab", "H")
    qtbot.waitUntil(lambda: "335 09 31.44" in cells(dialog.preview))
    press("Alt+I")
    qtbot.waitUntil(dialog.isHidden)
    assert rows_of(session.book, 2)[0]["horizontal"] == "335 09 31.44"


def test_bad_cells_and_skipped_lines_show_at_night(qtbot, tmp_path):
    path = tmp_path / "night.csv"
    path.write_text("A title\n" + table_text() + "<b>A & B,1,,12 60 00\n")
    apply_look("night", "larger")
    session = Session()
    dialog = show(qtbot, ImportDialog(None, session, path), SIZE)
    assert {"! 12 60 00", "<b>A & B"} <= set(cells(dialog.preview))
    assert "line 1: above the readings" in dialog.notes.toPlainText()
    assert not_red(dialog) == 0
    assert dialog.size().toTuple() == SIZE
    press("Escape")
    assert dialog.isHidden()
    assert not session.book.pages


def test_a_file_that_cannot_be_read(qtbot, session, tmp_path):
    (tmp_path / "book.xlsx").write_bytes(b"PK\x03\x04\0\0")
    dialog = show(qtbot, ImportDialog(None, session, tmp_path / "book.xlsx"), SIZE)
    assert "damaged workbook" in dialog.status.text()
    before = session.book
    dialog.accept()
    assert session.book is before


def test_a_large_file_is_read_in_a_job_that_escape_stops(qtbot, session):
    before, rows = session.book, POINTINGS * 100
    dialog = ImportDialog(None, session, text=table_text(rows=rows))
    assert dialog.jobs.busy
    show(qtbot, dialog, SIZE)
    qtbot.waitUntil(lambda: "600 rows" in dialog.status.text())
    dialog.refresh()
    QTest.keyClick(dialog, Qt.Key.Key_Escape)  # before the job can deliver
    assert not dialog.jobs.busy
    assert "cancelled" in dialog.status.text()
    assert dialog.isVisible()
    assert session.book is before
    press("Alt+I")
    qtbot.waitUntil(dialog.isHidden)
    assert len(rows_of(session.book, 2)) == len(rows)


@pytest.mark.parametrize("repeats", [1, 100])
def test_another_station_is_warned_of(qtbot, session, repeats):
    facts = "Date: 2026-08-10\nLatitude: 46 24 30\nLongitude: 8 30 25\n"
    apply_look("night", "larger")
    dialog = ImportDialog(None, session, text=facts + table_text(rows=POINTINGS * repeats))
    if dialog.jobs.busy:
        dialog.accept()  # the warning is not yet there to be seen
    show(qtbot, dialog, SIZE)
    qtbot.waitUntil(dialog.warning.isVisible)
    assert "another station, 111 km away" in dialog.warning.text()
    assert "°" not in dialog.status.text()
    assert not_red(dialog) == 0
    assert len(session.book.pages) == 2
    dialog.take_text(table_text())
    assert not dialog.warning.isVisible()


def test_an_instruments_file_is_previewed_as_a_survey_page(qtbot, session):
    text = "\n".join(survey_files.sdr())
    dialog = show(qtbot, ImportDialog(None, session, text=text), SIZE)
    dialog.form.method.setFocus()
    type_text("Directions")
    qtbot.waitUntil(lambda: "Held in position: A, B." in dialog.notes.toPlainText())
    assert not dialog.stopwatch.isVisible()
    assert "1.8" in cells(dialog.preview)
    press("Alt+I")
    qtbot.waitUntil(dialog.isHidden)
    assert len(rows_of(session.book, session.page_index)) == 24
    assert list(session.book.table(("points",))) == ["A", "B"]
