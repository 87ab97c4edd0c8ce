import openpyxl
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLabel, QPushButton

from starpair.book.book import Book
from starpair.observing.session import Session
from starpair_ui.exchange import ImportDialog
from starpair_ui.look.style import apply_look
from support.imports import NIGHT, POINTINGS, miss_arcsec, rows_of, table_text
from support.screen import not_red, press, show, type_text

SIZE = (1280, 700)
FACTS = "".join(f"{name}: {value}\n" for name, value in NIGHT.items())


@pytest.fixture
def session():
    return Session()


def import_button(dialog):
    return next(b for b in dialog.findChildren(QPushButton) if b.property("role") == "primary")


def index_of(box, words):
    index = box.findText(words, Qt.MatchFlag.MatchContains)
    assert index >= 0, [box.itemText(k) for k in range(box.count())]
    return index


def choose_by_keys(words):
    box = QApplication.focusWidget()
    steps = index_of(box, words) - box.currentIndex()
    press(*["Down" if steps > 0 else "Up"] * abs(steps))


def choose_by_mouse(box, words):
    QTest.mouseClick(box, Qt.MouseButton.LeftButton)
    view, item = box.view(), box.model().index(index_of(box, words), 0)
    view.scrollTo(item)
    place = view.visualRect(item).center()
    QTest.mouseMove(view.viewport(), place)
    QTest.mouseClick(view.viewport(), Qt.MouseButton.LeftButton, pos=place)


def test_a_column_and_a_setting_are_answered_by_keys_at_night(qtbot, session):
    apply_look("night", "larger")
    text = FACTS + "Wobble: 12.5\n" + table_text("point,face,time,x9")
    dialog = show(qtbot, ImportDialog(None, session, text=text), SIZE)
    assert "2 questions" in dialog.status.text()
    assert dialog.preview.rowCount() == len(POINTINGS)
    assert not_red(dialog) == 0
    assert dialog.size().toTuple() == SIZE
    for _ in range(2):
        assert not import_button(dialog).isEnabled()
        press("Alt+I", "Alt+Q")
        assert not session.book.pages
        of_column = QApplication.focusWidget() is dialog.questions.boxes["column 4"]
        choose_by_keys("Horizontal" if of_column else "Leave it out")
    assert "123° 27′ 24.4" in dialog.status.text()
    press("Alt+I")
    assert miss_arcsec(session.book) < 0.02


def test_a_column_and_its_unit_are_chosen_by_mouse(qtbot, session):
    def gon(text):
        degrees, minutes, seconds = map(float, text.split())
        return f"{(degrees + minutes / 60 + seconds / 3600) / 0.9:.7f}"

    rows = [(*row[:3], gon(row[3])) for row in POINTINGS]
    text = FACTS + table_text("point,face,time,x9", rows)
    dialog = show(qtbot, ImportDialog(None, session, text=text), SIZE)
    card = dialog.columns.cards[3]
    choose_by_mouse(card.role, "Horizontal")
    choose_by_mouse(card.notation, "gon")
    QTest.mouseClick(import_button(dialog), Qt.MouseButton.LeftButton)
    assert miss_arcsec(session.book) < 0.02


def test_changing_one_column_does_not_answer_for_another(qtbot, session):
    dialog = show(qtbot, ImportDialog(None, session, text=table_text("point,face,time,x9")), SIZE)
    press("Alt+C", "Tab", "Home")
    assert dialog.columns.cards[1].role.currentText() == "(left out)"
    assert not import_button(dialog).isEnabled()


def test_guessed_columns_stay_when_others_are_changed(qtbot, session):
    rows = [(*row, "a", "b") for row in POINTINGS]
    dialog = show(qtbot, ImportDialog(None, session, text=FACTS + table_text("", rows)), SIZE)
    choose_by_mouse(dialog.columns.cards[4].role, "Point code")
    choose_by_mouse(dialog.columns.cards[5].role, "Note")
    assert "123° 27′ 24.4" in dialog.status.text()


def test_the_encoding_is_overridden(qtbot, session, tmp_path):
    path = tmp_path / "night.csv"
    path.write_bytes(table_text().replace("Spire", "Gyűr").encode("cp1250"))
    dialog = show(qtbot, ImportDialog(None, session, path), SIZE)
    assert "Western" in dialog.form.encoding.currentText()
    press("Alt+E")
    choose_by_keys("Central")
    press("Alt+I")
    assert rows_of(session.book)[0]["mark"] == "Gyűr"


def test_a_sheet_is_chosen(qtbot, session, tmp_path):
    book = openpyxl.Workbook()
    for sheet, rows in ((book.active, POINTINGS), (book.create_sheet("Short"), POINTINGS[:2])):
        for row in (("Point", "Face", "Time", "Hz"), *rows):
            sheet.append(row)
    book.save(tmp_path / "night.xlsx")
    dialog = show(qtbot, ImportDialog(None, session, tmp_path / "night.xlsx"), SIZE)
    assert dialog.preview.rowCount() == 8
    assert not dialog.form.encoding.isVisible()
    press("Alt+H", "End", "Alt+I")
    assert [len(session.book.pages), len(rows_of(session.book))] == [1, 2]


@pytest.mark.parametrize("misfits", [False, True])
def test_readings_that_misfit_are_said_to_and_show_no_value(qtbot, session, misfits):
    rows = [list(row) for row in POINTINGS]
    if misfits:
        rows[2][3], rows[4][3] = "212 54 38.22", "32 04 32.20"
    dialog = show(qtbot, ImportDialog(None, session, text=FACTS + table_text(rows=rows)), SIZE)
    assert ("do not fit" in dialog.status.text()) is misfits
    assert ("123° 27′" in dialog.status.text()) is not misfits
    assert import_button(dialog).isEnabled()


def test_a_value_comes_with_the_warning_that_puts_it_in_doubt(qtbot, session):
    rows = [("Spire", "1", "", "0 00 00"), ("Sun", "1", "17:00:00", "120 00 00")]
    dialog = show(qtbot, ImportDialog(None, session, text=FACTS + table_text(rows=rows)), SIZE)
    assert "Azimuth of Spire" in dialog.status.text()
    assert "centre is assumed" in dialog.status.text()


def test_a_logger_with_summer_time_is_shown_while_its_zone_is_asked(qtbot):
    hours = ("00:00", "00:30", "01:00", "01:30", "03:00", "03:30")
    text = "Time,Tide (m)\n" + "".join(f"2024-03-31 {hour},1.5\n" for hour in hours)
    session = Session(Book.new())
    dialog = show(qtbot, ImportDialog(None, session, text=text), (1280, 700))
    assert dialog.preview.rowCount() == len(hours)
    dialog.accept()
    assert not session.book.pages
    dialog.questions.answered.emit("zone", "Europe/Berlin")
    dialog.accept()
    assert str(session.book.rows(("page", 0, "readings"))[-1]["at"]) == "2024-03-31 03:30:00+02:00"


@pytest.mark.parametrize(
    ("zone", "echo"),
    [("Europe/Berlin", "Europe/Berlin"), ("CEST", "UTC+02:00"), ("+2", "UTC+02:00")],
)
def test_a_logger_takes_its_gauge_and_any_zone_from_the_boxes(qtbot, zone, echo):
    text = "Time,Tide (m)\n2026-06-13 10:00,1.5\n2026-06-13 10:30,1.7\n"
    session = Session(Book.new())
    dialog = show(qtbot, ImportDialog(None, session, text=text), SIZE)
    for key, typed in (("page.gauge", "Pier"), ("clock.utc_offset", zone)):
        dialog.form.boxes[key].focus()
        type_text(f"{typed}\n")
    labels = dialog.form.boxes["clock.utc_offset"].findChildren(QLabel)
    assert not any("is not" in label.text() for label in labels)
    assert any(echo in label.text() for label in labels)
    dialog.accept()
    page = session.book.pages[0].data
    assert (page["gauge"], page["clock"]["utc_offset"]) == ("Pier", "+02:00")
