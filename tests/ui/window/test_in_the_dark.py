"""Every screen, looked at in the red mode and in the largest type."""

import pytest
from PySide6.QtCore import QEvent, QPoint, QRect, Qt
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractScrollArea,
    QApplication,
    QDialog,
    QLabel,
    QLineEdit,
    QMenu,
    QToolTip,
)

from starpair_ui.look.style import apply_look
from starpair_ui.plan.night_chart import NightChartView
from starpair_ui.start.answer_panel import AnswerPanel
from starpair_ui.widgets.figures import FigureView
from starpair_ui.window.help import show_about
from support.screen import activate, not_red, press, type_text
from support.walking import fill, in_view
from support.window import copied_example, in_dialog, open_window


def settle(qtbot, window):
    if window.plan.isVisible():
        qtbot.waitUntil(lambda: not window.plan.widget.jobs.busy, timeout=10_000)
    for figure in window.findChildren(FigureView):
        if figure.isVisible():
            figure.draw_now()
    for _ in range(3):
        QApplication.processEvents()


def visit_start_steps(qtbot, window, look):
    press("Ctrl+0")
    look(window)
    press("Alt+Right")
    fill("Paste a position", "46.9, 7.4\n")
    look(window)
    press("Alt+Right", "Alt+Down")
    look(window)
    press("Down", "Down", "Return", "Alt+Right")
    qtbot.waitUntil(lambda: bool(in_view(AnswerPanel)), timeout=10_000)
    look(window)


def visit_every_screen(qtbot, window, look):
    def look_and_close(dialog):
        for tab in range(dialog.tabs.count() if hasattr(dialog, "forms") else 1):
            press(f"Alt+{tab + 1}")
            look(dialog)
        press("Esc")

    visit_start_steps(qtbot, window, look)
    for key in ("Ctrl+1", "Alt+5", "Ctrl+2", "Ctrl+W"):
        press(key)
        settle(qtbot, window)
        look(window)
        assert key != "Alt+5" or in_view(NightChartView)
    assert window.field_book.where.isVisible()
    for key in ("Esc", "Ctrl+3", "Down", "Down", "Down", "Ctrl+4"):
        press(key)
        settle(qtbot, window)
        look(window)
    press("Ctrl+4", "Ctrl+2")
    type_text("\n\nbad\n")
    look(window)
    for opening in (
        "F1",  # the manual
        "Shift+F1",
        "F2",
        "F3",
        "F4",
        "Ctrl+O",
        "Ctrl+I",
        "Ctrl+E",
        window.earth_tables,
        lambda: show_about(window),
        window.documents.restore,
        window.field_book.commands.edit_text,
    ):
        in_dialog(opening, look_and_close)
    press("Ctrl+P")
    in_dialog("Ctrl+Return", look_and_close)
    window.session.file.path.chmod(0o444)
    window.session.save()
    look(window)


def test_no_screen_leaks_white_at_night(qtbot, tmp_path):
    window = open_window(qtbot, copied_example("gurten-1945-azimuth", tmp_path))
    press("Ctrl+0", "F12")  # the field book is hidden when the mode changes
    QApplication.setCursorFlashTime(0)  # so that the text cursor is in every picture
    leaks = []

    def look(widget):
        if isinstance(widget, QDialog):
            assert widget.windowFlags() & Qt.WindowType.FramelessWindowHint
        if count := not_red(widget):
            leaks.append((widget.windowTitle(), window.tabs.currentIndex(), count))

    visit_every_screen(qtbot, window, look)
    for menu in window.findChildren(QMenu):
        menu.popup(QPoint(10, 10))
        look(menu)
        menu.hide()
    activate(window)
    press("Ctrl+2", "Down")
    type_text("al")
    assert QApplication.focusWidget().suggestions.isVisible()
    look(window)
    press("Esc", "Esc")
    QToolTip.showText(QPoint(10, 10), "a tip", window)
    look(next(w for w in QApplication.topLevelWidgets() if w.inherits("QTipLabel")))
    QToolTip.hideText()
    assert not leaks, str(leaks)
    cursor = QApplication.overrideCursor().pixmap().toImage()
    colours = [cursor.pixelColor(x, y) for x in range(24) for y in range(24)]
    assert all(colour.green() == colour.blue() == 0 for colour in colours)


def clipped(top):
    """Labels, buttons and boxes that are cut short, or that reach beyond their window."""
    for kind in (QLabel, QAbstractButton, QLineEdit):
        for widget in top.findChildren(kind):
            if not widget.isVisible() or not widget.text() or widget.window() is not top:
                continue
            wraps = isinstance(widget, QLabel) and widget.wordWrap()
            needed = widget.minimumSizeHint()
            height = widget.heightForWidth(widget.width()) if wraps else needed.height()
            narrow = not wraps and kind is not QLineEdit and widget.width() < needed.width() - 1
            place = QRect(widget.mapTo(top, QPoint()), widget.size())
            scrolls = any(
                area.isAncestorOf(widget) for area in top.findChildren(QAbstractScrollArea)
            )
            outside = place.right() > top.width() or (place.bottom() > top.height() and not scrolls)
            if narrow or outside or widget.height() < height - 1:
                yield widget.text()[:40]


@pytest.mark.parametrize("size", ["normal", "larger"])
def test_nothing_is_clipped_on_a_small_laptop(qtbot, tmp_path, size):
    window = open_window(qtbot, copied_example("gurten-1945-azimuth", tmp_path))
    window.appearance.choose(mode="contrast", size=size)
    faults = []

    def look(widget):
        QApplication.processEvents()
        if widget.width() > 1366 or widget.height() > 740:
            faults.append((widget.windowTitle(), window.tabs.currentIndex(), widget.size()))
        faults.extend(clipped(widget))

    visit_every_screen(qtbot, window, look)
    assert not faults, str(faults)


def test_the_pointer_stays_red_when_it_leaves_a_plot(qtbot):
    apply_look("night")
    view = FigureView(lambda figure, theme: None)
    qtbot.addWidget(view)
    view.draw_now()
    QApplication.sendEvent(view.canvas, QEvent(QEvent.Type.Leave))
    assert not QApplication.overrideCursor().pixmap().isNull()
