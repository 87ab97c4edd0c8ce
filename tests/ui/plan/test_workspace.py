"""The Plan workspace, driven by keys as an observer would."""

import pytest
from pypdf import PdfReader
from PySide6.QtCore import QPoint, Qt, QTimer
from PySide6.QtWidgets import QApplication, QPushButton

from starpair.book.book import Book
from starpair.observing.time_source import ComputerClock
from starpair_ui.look.style import apply_look
from starpair_ui.printing.preview import PreviewDialog
from support.books import example
from support.plan_view import AFTERNOON_MJD, zurich
from support.screen import activate, not_red, press, type_text


def rows(view, page=0):
    return view.session.book.rows(("page", page, "readings"))


def answer(key):
    """Press a key in the message box that is about to open, and keep its text."""
    texts = []

    def reply():
        box = QApplication.activeModalWidget()
        texts.append(box.text())
        try:
            activate(box)
            press(key)
        finally:
            box.done(0)  # or a failure here would leave the test waiting for ever

    QTimer.singleShot(0, reply)
    return texts


def test_hamburg_from_an_empty_book_to_two_prepared_rows(qtbot, opened):
    view = opened()
    assert "EXAMPLE STATION" in view.top.line.text() and len(view.pairs.table.items) > 1
    type_text("53 32 49.4\n9 58 27\nsidereal\n1904-07-12\n\n\n\nzinger\ngamma Sge eta Boo\n")
    view.settle()
    assert "γ Sge and η Boo" in view.pairs.about.text() and "in twilight" in view.pairs.about.text()
    qtbot.waitUntil(
        lambda: (
            view.views.diagram.plotted and view.views.diagram.plotted.diagram.shows(view.pairs.item)
        )
    )
    press("Z")
    type_text("50 02.1\n")
    press("Shift+Right", "Right", "Left", "Shift+Right", "Shift+Right")
    assert view.pairs.height_entry.text() == "50° 02.0′"
    press("Z")
    type_text("50 07.1\n")
    with qtbot.waitSignal(view.sent):
        press("Return")
    assert [row["star"] for row in rows(view)] == ["γ Sge", "η Boo"]
    assert rows(view)[0]["planned"]["time"][:7] in ("16 42 5", "16 43 0")
    assert rows(view)[1]["planned"]["zenith_distance"] == pytest.approx(50 + 7.1 / 60, abs=1e-4)
    assert (view.session.page_index, view.session.row_index) == (0, 0)
    assert "γ Sge" in view.session.file.path.read_text("utf-8")


def test_keys_typed_ahead_of_the_search_act_on_its_result(qtbot, opened):
    view = opened()
    with qtbot.waitSignal(view.sent):
        type_text("53 32 49.4\n9 58 27\nsid\n1904-07-12\n\n\n\n\ngam sge eta boo\n\n")
    assert [row["star"] for row in rows(view)] == ["γ Sge", "η Boo"]


def test_dragging_the_line_moves_both_stars(qtbot, opened):
    view = opened(zurich())
    qtbot.waitUntil(lambda: view.views.diagram.plotted is not None)
    canvas, axes = view.views.diagram.canvas, view.views.diagram.plotted.heights
    canvas.draw()
    wanted_rad = view.pairs.item.stars[0].zenith_distance_rad + 0.005
    x, y = axes.transData.transform((sum(axes.get_xlim()) / 2, wanted_rad))
    point = QPoint(round(x), round(canvas.height() - y))
    qtbot.mousePress(canvas, Qt.MouseButton.LeftButton, pos=point + QPoint(0, 30))
    qtbot.mouseMove(canvas, point)
    qtbot.mouseRelease(canvas, Qt.MouseButton.LeftButton, pos=point)
    heights = [p.zenith_distance_rad for p in view.pairs.item.stars]
    assert heights == pytest.approx([wanted_rad] * 2, abs=4e-4)


def test_the_example_station_never_enters_the_book(opened):
    view = opened()
    view.pairs.table.setFocus()
    press("Return")
    assert "only an example" in view.summary.text() and view.session.file is None


def test_a_bad_entry_stays_in_its_box_with_the_reason(opened):
    view = opened()
    type_text("53 61\n")
    assert "61" in view.top.line.text() and view.top.boxes["latitude"].entries[0].hasFocus()
    assert not view.session.book.table(("station",))


def test_the_programme_is_edited_sent_and_shown_again(qtbot, opened):
    view = opened(zurich())
    press("G")
    before = [item.title for item in view.plan.items]
    press("T", "Right", "Del", "S", "End", "P")
    titles = [item.title for item in view.plan.items]
    assert titles[0] == before[0] and titles[1] not in before and titles[2:] == before[3:]
    assert view.plan.items[-1].pinned
    with qtbot.waitSignal(view.sent):
        press("A")
    again = opened(Book.from_text(view.session.book.text))
    assert [item.title for item in again.plan.items] == titles and not again.plan.proposed
    press("Del")
    assert len(rows(again)) == 2 * len(titles) - 2
    again.session.undo()
    again.settle()
    assert [item.title for item in again.plan.items] == titles


def test_one_key_plans_again_from_now(opened):
    view = opened(zurich())
    press("A")
    view.session.time_source = ComputerClock(lambda: AFTERNOON_MJD - 0.6 + 21 / 24)
    press("N")
    assert rows(view)[0]["planned"]["time"].startswith("21 0")


def test_limits_are_kept_in_the_book_and_an_empty_night_says_why(opened):
    view = opened(zurich())
    press("Alt+3")
    type_text("0\n")
    view.settle()
    assert view.session.book.get(("programme", "max_magnitude")) == 0
    assert "raise the magnitude limit" in view.summary.text()


def test_a_marks_azimuth_is_asked_for_and_then_advised_on(qtbot, opened):
    view = opened(zurich())
    press("Ctrl+M")
    type_text("vertical\n\n")
    view.settle()
    assert "need the mark's azimuth" in view.summary.text()
    type_text("70\nSpire\n\n")
    view.settle()
    press("Alt+4", "A")
    qtbot.waitUntil(lambda: "variant B" in view.views.advice.verdict.text())
    page = view.session.book.pages[0].data
    assert (page["mark"], page["variant"], page["instrument_azimuth"]) == (
        "Spire",
        "B",
        "70 00 00.00",
    )


@pytest.mark.parametrize(("key", "latitude"), [("Escape", "+53 32 49.4"), ("Return", "54")])
def test_a_station_with_readings_is_moved_only_on_confirmation(opened, key, latitude):
    view = opened(example("hamburg-1904-equal-altitudes"))
    press("K")
    type_text("54")
    texts = answer(key)
    press("Return")
    view.settle()
    assert "has readings" in texts[0]
    assert view.session.book.get(("station", "latitude")) == latitude
    assert view.top.boxes["latitude"].texts() == [latitude]


def test_the_printed_programme_has_settings_diagrams_and_forms(qtbot, opened, tmp_path):
    view = opened(zurich(pairs=1, then="talcott"))
    view.print_programme()
    dialog = view.findChild(PreviewDialog)
    qtbot.waitUntil(lambda: dialog.preview.view.pages is not None)
    dialog.preview.view.pages.write_pdf(tmp_path / "programme.pdf")
    dialog.close()
    pages = PdfReader(tmp_path / "programme.pdf").pages
    text = " ".join(" ".join(page.extract_text() for page in pages).split())
    assert view.pairs.settings.item(0, 3).text() in text
    assert "Field book: Talcott pairs" in text and "Sidereal time" in text and not pages[0].images


def test_night_mode_in_larger_type_is_red_and_fits(qtbot, opened):
    apply_look("night", "larger")
    view = opened(zurich(method="vertical-transit", azimuth=10, then="zinger"))
    for k, figure in enumerate((view.views.diagram, None, None, None, None)):
        press(f"Alt+{k + 1}")
        if figure:
            figure.draw_now()
            figure.canvas.draw()
        qtbot.waitUntil(lambda: not view.views.advice.jobs.busy)
        assert not_red(view) == 0
    assert view.minimumSizeHint().width() < 1366 and view.minimumSizeHint().height() < 620
    assert all(b.width() >= b.sizeHint().width() for b in view.findChildren(QPushButton))


def test_just_enough_for_an_accuracy_and_the_whole_night_one_key_away(opened):
    view = opened(zurich(method="azimuth", end="04:00"))
    view.top.boxes["accuracy"].focus()
    type_text("1.6\n")
    view.settle()
    few = len(view.plan.items)
    assert view.session.book.get(("programme", "accuracy")) == 1.6 and 2 < few < 8
    assert view.headline.text().startswith(f"{few} sets") and "meets" in view.summary.text()
    view.pairs.table.setFocus()
    press("G")
    assert len(view.plan.items) > 40
    press("J")
    assert len(view.plan.items) == few
    view.top.boxes["accuracy"].focus()
    type_text("0.2\n")
    view.settle()
    assert "cannot be had" in view.summary.text() and "tilt" in view.summary.text()
    assert len(view.plan.items) < 12


def test_method_and_station_by_the_mouse(qtbot, opened):
    view = opened(zurich())
    assert view.top.station.text().endswith("8° 30′ 00″ E  ·  the clock shows UTC")

    def choose(key, words):
        entry = view.top.boxes[key].entries[0]
        qtbot.mouseClick(entry, Qt.MouseButton.LeftButton)
        offered = entry.suggestions
        (item,) = offered.findItems(words, Qt.MatchFlag.MatchContains)
        at = offered.visualItemRect(item).center()
        qtbot.mouseClick(offered.viewport(), Qt.MouseButton.LeftButton, pos=at)
        view.settle()

    choose("method", "a timed star or the Sun")
    choose("variant", "by the Sun")
    assert view.plan.searches[0].recipe.by_day
    assert not view.top.boxes["keeps"].isVisible()
    qtbot.mouseClick(view.top.change, Qt.MouseButton.LeftButton)
    choose("keeps", "sidereal")
    assert view.top.station.text().endswith("local sidereal time")
    assert not view.top.boxes["keeps"].isVisible()


def test_pins_and_drops_come_back_after_reopening_and_can_be_undone(opened):
    view = opened(zurich())
    dropped = view.plan.items[0].title
    press("Del", "Right", "P")
    pinned = view.pairs.item
    again = opened(Book.from_text(view.session.file.path.read_text("utf-8")))
    (back,) = again.plan.pinned
    assert back.title == pinned.title and back.start_s == pytest.approx(pinned.start_s, abs=0.1)
    assert dropped not in [item.title for item in again.plan.items]
    view.session.undo()
    view.session.undo()
    view.settle()
    assert view.plan.items[0].title == dropped and not view.plan.pinned


def test_the_zone_box_takes_a_name_or_an_offset(opened):
    view = opened(zurich())
    for typed, clock in (("zurich", {"zone": "Europe/Zurich"}), ("+3", {"utc_offset": "+3"})):
        view.top.change.click()
        view.top.boxes["zone"].focus()
        type_text(f"{typed}\n")
        view.settle()
        assert view.session.book.table(("clock",)) == clock
    view.session.undo()
    view.settle()
    assert "Europe/Zurich" in view.top.station.text()
    assert view.top.boxes["zone"].texts() == ["Europe/Zurich"]
