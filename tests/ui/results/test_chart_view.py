"""The chart in Results, by keys and by the mouse."""

from itertools import combinations

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from starpair.station.book_reduction import reduce_book
from starpair_ui.look import theme
from starpair_ui.manual.pages import Manual
from starpair_ui.manual.topics import place_for
from starpair_ui.results.chart_panel import ChartPanel
from starpair_ui.results.chart_view import ChartView
from starpair_ui.window.main_window import FIELD_BOOK
from support.books import example
from support.screen import not_red, press, show
from support.sounded_bay import sounded_chart, tracks_m
from support.window import open_window


def picture(view):
    view.canvas.grab()
    return view.canvas.picture


def go_up_to(results, title):
    """From the first sheet, so that no plot need be drawn on the way."""
    (item,) = results.contents.findItems("  Certificate", Qt.MatchFlag.MatchExactly)
    results.contents.setCurrentItem(item)
    results.contents.setFocus()
    press("Up")
    assert results.contents.currentItem().text().strip() == title


def test_from_the_contents_to_a_sounding_its_sheet_and_its_row(qtbot):
    window = open_window(qtbot)
    window.documents.begin(example("simulated-2026-soundings"))
    press("Ctrl+3")
    results = window.results.widget
    go_up_to(results, "The chart")
    view = results.chart.widget.view
    qtbot.waitUntil(view.isVisible, timeout=30_000)
    texts = {text for text, _ in picture(view).labels}
    assert {"Beacon", "Church", "Mill", "Light", "2 · 1 Jun 09:20", "5"} <= texts
    assert place_for(Manual(), [results], None) == "docs/chart.md"
    view.setFocus()
    press("L")
    assert view.reading.text().startswith("Dries 0.8")  # the truth is 0.83 m
    press("PgDown", "PgDown")
    assert "page 2, row 3 · line 1 · 2026-06-01 09:04:00 UTC" in view.reading.text()
    press("Ctrl+P")
    assert results.contents.currentItem().text().strip() == "Working chart"
    results.scale.setFocus()
    press("Down")  # 1:500
    qtbot.waitUntil(lambda: results.preview.view.pages is not None, timeout=30_000)
    assert len(results.preview.view.pages) > 20
    go_up_to(results, "The chart")
    view.setFocus()
    press("Return")
    assert window.tabs.currentIndex() == FIELD_BOOK
    assert (window.session.page_index, window.session.row_index) == (1, 2)


def test_zooming_thins_afresh_and_nothing_is_printed_over_anything(qtbot, monkeypatch):
    chart, view = sounded_chart(tracks_m(12, 40, 1), noise_m=0.05), ChartView()
    view.setStyleSheet("font-size: 14px")
    view.show_chart(chart, same_book=False)
    show(qtbot, view, (900, 560)).setFocus()
    whole = picture(view)
    assert chart.depths_m.argmin() in whole.figures and len(whole.figures) < len(chart) / 2
    boxes = [*whole.figures.values(), *(box for _, box in whole.labels)]
    assert not any(first.intersects(second) for first, second in combinations(boxes, 2))
    number = list(whole.figures)[20]
    at = view.canvas.place_px(number).toPoint()
    QTest.mouseClick(view.canvas, Qt.MouseButton.LeftButton, pos=at)
    assert f"row {number + 1} " in view.reading.text()
    press("+", "+", "+", "+", "Right")
    in_view = set(filter(view.canvas.is_in_view, range(len(chart))))
    assert set(picture(view).figures) - set(whole.figures) and view.canvas.chosen in in_view
    assert view.canvas.view.east_m > 0
    monkeypatch.setattr(theme.state(), "theme", theme.NIGHT)
    assert not_red(view.canvas) == 0
    press("0", "1", "3", "4", "6")
    assert not picture(view).figures
    assert {text for text, _ in picture(view).labels} <= {"0", "2", "5", "10", "20"}


def test_a_book_whose_soundings_have_no_fixes_says_so(qtbot):
    panel = show(qtbot, ChartPanel())
    panel.show_book(reduce_book(example("heligoland-1894-soundings")))
    qtbot.waitUntil(lambda: "nothing to chart" in panel.message.text(), timeout=30_000)
    assert "no position for 13 soundings" in panel.message.text() and not panel.view.isVisible()
