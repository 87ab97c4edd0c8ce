"""The whole window, driven by keys."""

import shutil
import time

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

from starpair_ui.printing.preview import Preview
from starpair_ui.window.main_window import MainWindow
from support.books import example_path
from support.screen import activate, press, type_text


def open_window(qtbot, path=None):
    window = MainWindow()
    qtbot.addWidget(window, before_close_func=lambda w: setattr(w.session, "trouble", None))
    window.start(path)
    window.showNormal()
    window.resize(1366, 740)
    activate(window)
    return window


def copied_example(name, folder):
    folder.mkdir(exist_ok=True)
    return shutil.copyfile(example_path(name), folder / "book.toml")


def in_dialog(opening, *acts):
    """Press the key `opening`, or call it, and do each of `acts` in the next dialog that opens.
    An act must close its dialog."""
    window, waiting, failures = QApplication.activeWindow(), list(acts), []

    def laying_out():
        return window and any(preview.jobs.busy for preview in window.findChildren(Preview))

    def attend(tries=0, previous=None):
        dialog = QApplication.activeModalWidget()
        if dialog is None or dialog is previous:
            if waiting and tries < 300:
                QTimer.singleShot(5, lambda: attend(0 if laying_out() else tries + 1, previous))
            return
        act = waiting.pop(0)
        if waiting:
            QTimer.singleShot(5, lambda: attend(0, dialog))
        try:
            activate(dialog)
            act(dialog)
        except BaseException as error:
            failures.append(error)
        # A message box closes a moment after its key; one that never does must not hang the test.
        QTimer.singleShot(2000, dialog, lambda: give_up(dialog))

    def give_up(dialog):
        if dialog.isVisible():
            failures.append(AssertionError(f"“{dialog.windowTitle()}” was left open"))
            dialog.reject()

    QTimer.singleShot(0, attend)
    result = press(opening) if isinstance(opening, str) else opening()
    for _ in range(2000):  # Save PDF opens its dialog only once the pages are laid out
        if not (waiting and laying_out()):
            break
        QApplication.processEvents()
        time.sleep(0.005)
    unattended, waiting[:] = len(waiting), []
    if failures:
        raise failures[0]
    assert not unattended, "no dialog opened"
    if window and window.isVisible():
        activate(window)
    return result


def keys(*names):
    """An act that presses keys."""
    return lambda dialog: press(*names)


def give_station(name, latitude, longitude, date, goal_keys=()):
    """On the first screen: the goal and the date, and then the station's name and position."""
    press(*goal_keys, "Return", "Return", "Return")
    if not goal_keys:  # a bearing has a mark
        press("Return")
    type_text(f"{date}\n\n\n{name}\n\n{latitude}\n{longitude}\n")
