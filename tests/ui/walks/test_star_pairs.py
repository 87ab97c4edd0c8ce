"""A student in Cape Town, from the first screen to a latitude from star pairs on the simulator."""

import datetime as dt
from functools import partial

import pytest
from PySide6.QtWidgets import QLabel

from starpair.book.book import open_book
from starpair.notation.constants import ARCSEC
from starpair.observing import practice_review
from starpair.observing.time_source import ComputerClock
from starpair.simulation import practice_books
from starpair.sky.instants import mjd_of
from starpair_ui.simulator import panel
from support.screen import activate, not_red, press, type_text
from support.walking import choose, click, click_button, click_menu, click_tab, fill, in_view
from support.window import open_window

POSITION, INSTRUMENT = "-33.957, 18.461", "Total station, 1″"
REACTION_S = 0.2


class Student:
    """One who follows the lit button, and watches the star in the eyepiece."""

    def __init__(self, qtbot, by_mouse):
        self.qtbot, self.by_mouse, self.now_s = qtbot, by_mouse, 0.0
        self.window = open_window(qtbot)

    def do(self, clicking, words, key):
        if self.by_mouse:
            clicking(words)
        else:
            press(key)

    def until(self, condition):
        self.qtbot.waitUntil(condition, timeout=20_000)

    def ask_for_a_latitude(self):
        if self.by_mouse:
            click_button("Latitude")
            click_button("Next")
            fill("Name", "Campus")
            fill("Paste a position", POSITION)
            click_button("Next")
            choose("Kind", INSTRUMENT)
            click_button("Recommend")
        else:
            press("Down", "Alt+Right")
            type_text(f"Campus\n{POSITION}\n")
            press("Alt+Right")
            type_text(f"{INSTRUMENT}\n")
            press("Alt+Right")
        self.until(lambda: "The whole error to expect" in words_in_view())

    @property
    def bench(self):
        return self.window.simulator.widget.bench

    def wait(self, seconds):
        self.now_s += seconds
        self.bench.draw()

    def press_lit_button(self, words):
        (lit,) = [b for b in self.bench.buttons.values() if b.property("role") == "primary"]
        assert lit.text() == words, self.bench.advice.text()
        self.do(click, lit, lit.key)

    def height_rad(self):
        """Of the row's star above the thread."""
        images = self.bench.eyepiece.view.images
        return next(i.above_rad for i in images if i.star == self.bench.practice.star)

    def time_the_star(self):
        self.press_lit_button("Set")
        self.press_lit_button("Skip")
        before_rad = self.height_rad()
        self.wait(10)
        self.wait(10 * self.height_rad() / (before_rad - self.height_rad()) + REACTION_S)
        self.press_lit_button("Now!")


def words_in_view():
    return " ".join(label.text() for label in in_view(QLabel))


@pytest.fixture
def student(qtbot, monkeypatch, by_mouse):
    monkeypatch.setattr(practice_books, "fresh_seed", lambda: 5)
    monkeypatch.setattr(
        "starpair_ui.settings.zone_chooser.computer_zone", lambda: "Africa/Johannesburg"
    )
    student = Student(qtbot, by_mouse)
    on_own_time = partial(panel.SimulatorPanel, monotonic=lambda: student.now_s)
    monkeypatch.setattr(panel, "SimulatorPanel", on_own_time)
    morning_mjd = mjd_of(dt.date(2025, 12, 20)) + 7 / 24
    student.window.session.time_source = ComputerClock(lambda: morning_mjd)
    return student


@pytest.mark.parametrize("at_night", [False, True], ids=["day", "night"])
@pytest.mark.parametrize("by_mouse", [True, False], ids=["mouse", "keys"])
def test_a_latitude_from_star_pairs_is_planned_and_rehearsed(student, at_night):
    window = student.window

    def look():
        assert window.width() <= 1366 and window.height() <= 768
        assert not at_night or not_red(window) == 0

    if at_night:
        student.do(partial(click_menu, "View"), "Night", "F12")
        window.showNormal()  # night fills the screen, and the tests' screen is not a laptop's
        window.resize(1366, 740)
        activate(window)
    look()
    student.ask_for_a_latitude()
    assert "a north and a south star" in words_in_view()
    look()

    student.do(click_button, "Look at the plan", "Alt+P")
    plan = window.plan.widget
    student.until(lambda: plan.plan is not None and not plan.jobs.busy)
    student.do(click_tab, "Night chart", "Alt+5")
    assert plan.views.night.canvas.isVisible()
    look()

    real_path, real_text = window.session.file.path, window.session.book.text
    rows = window.session.book.rows(("page", 0, "readings"))
    student.do(click_button, "Rehearse", "R")
    student.until(lambda: student.bench is not None)
    for number in range(1, len(rows) + 1):
        student.time_the_star()
        student.press_lit_button("Next" if number < len(rows) else "Result")
        if number == 1:
            look()
    assert "Personal equation +0." in words_in_view()
    look()

    practice = student.bench.practice
    (found,) = practice_review.comparisons(practice)
    truth_rad, result = practice.truth.site.latitude_rad, found.result
    assert abs(result.value - truth_rad) < result.total_sigma < 2 * ARCSEC
    assert abs(window.session.setup.station.site.latitude_rad - truth_rad) > 5 * result.total_sigma

    student.do(click_tab, "Results", "Ctrl+3")
    student.until(lambda: result.text(window.session.setup.units) in words_in_view())
    assert "SIMULATED" in words_in_view()
    look()
    assert open_book(real_path).text == real_text
