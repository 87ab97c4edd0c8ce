"""The guided deflection station, by its keys, through a socket to the simulated total station."""

import numpy as np
import pytest

from starpair import reduce_book
from starpair.notation.constants import ARCSEC
from starpair.observing.deflection_progress import Verdict
from starpair.observing.live_instrument import State
from starpair.observing.practice_review import true_deflection_rad
from starpair.simulation.geocom_replies import Fault
from starpair_ui.window.main_window import RESULTS
from support.deflection import Monotonic, deflection_book, wait_for_crossing
from support.screen import not_red, press
from support.window import open_window

LATE_S, TIMING_SIGMA_S = 0.08, 0.06  # the observer's personal equation, and the scatter about it


class Observer:
    """Simulated time stands still except while a star is awaited, so no thread's pace matters."""

    def __init__(self, qtbot):
        self.qtbot, self.window, self.clock = qtbot, open_window(qtbot), Monotonic()
        self.live, self.random = self.window.field_book.live, np.random.default_rng(3)
        self.live.retry_s, self.live.still_s = 0.02, 60.0
        self.window.simulator.widget._monotonic = self.clock
        self.window.deflection.rehearse_in(deflection_book())
        self.window.simulator.widget.bench.stop()  # nobody looks through the eyepiece
        self.view, self.practice = (
            self.window.deflection.view,
            self.window.simulator.widget.practice,
        )
        self.server = self.practice.server
        self.until(State.READY)

    def until(self, state):
        self.qtbot.waitUntil(lambda: self.live.state is state, timeout=10_000)

    def turn(self, key="F10"):
        press(key)
        self.until(State.READY)
        return self.view.job.aim()

    def watch(self, aim):
        late_s = self.random.normal(LATE_S, TIMING_SIGMA_S)
        return wait_for_crossing(self.practice, self.clock, aim.sight.star, late_s)

    def take(self):
        press("F9")
        self.until(State.READY)

    def pull_cable(self):
        self.server.switch(Fault.CABLE_PULLED)

    def plug_in(self):
        self.until(State.RECONNECTING)
        self.server.switch(Fault.CABLE_PULLED, False)
        self.until(State.READY)

    @property
    def rows(self):
        return self.window.session.book.rows(("page", 0, "readings"))


@pytest.fixture
def observer(qtbot):
    return Observer(qtbot)


def test_the_hidden_deflection_is_found_though_the_link_breaks_twice(observer):
    view, window = observer.view, observer.window
    began_s = observer.clock.now_s
    press("Down")
    chosen = view.star.first_star.star.name
    assert view.star.stars.currentItem().text().startswith(chosen)
    observer.watch(observer.turn())
    observer.take()
    assert observer.rows[0]["star"] == chosen
    assert view.job.is_oriented

    # The cable is pulled as a star crosses: its time is kept, and its circles follow.
    observer.watch(observer.turn())
    observer.pull_cable()
    press("F9")
    observer.plug_in()
    assert view.job.timed_rows() == [0, 1]
    assert "vertical" not in observer.rows[1]
    press("Shift+F9")
    observer.until(State.READY)
    assert "vertical" in observer.rows[1]

    # It is pulled again between stars: the telescope moves only at a key pressed afterwards.
    pose = observer.practice.hands.pose
    observer.pull_cable()
    press("F10")
    observer.plug_in()
    assert observer.practice.hands.pose == pose
    clouded = observer.turn().sight.star.name
    observer.watch(observer.turn("X"))
    observer.take()
    assert [row["star"] for row in observer.rows].count(clouded) == 0

    # The eighth star is timed five seconds late.
    while len(observer.rows) < 8:
        observer.watch(observer.turn())
        observer.clock.now_s += 5.0 * (len(observer.rows) == 8)
        observer.take()
    assert view.progress.verdict is Verdict.IN_DOUBT
    assert view.warnings.isVisible() and view.warnings.text().startswith("Row 8")
    press("F8")
    assert observer.rows[7]["use"] is False
    assert not view.warnings.isVisible()

    while not view.progress.is_done:
        assert len(observer.rows) < 25
        assert 5 < observer.watch(observer.turn()) < 40
        observer.take()
    assert view.progress.verdict is Verdict.LIMITED
    assert "personal equation" in view.readout.verdict.text()
    assert observer.clock.now_s - began_s < 20 * 60
    assert [row["face"] for row in observer.rows[:4]] == [1, 2, 1, 2]
    truth_rad = true_deflection_rad(observer.practice)
    for result, true_rad, shown in zip(
        view.progress.deflection, truth_rad, view.readout.values[2:], strict=True
    ):
        assert abs(result.value - true_rad) < result.total_sigma < 1.3 * ARCSEC
        assert abs(true_rad) > 3 * ARCSEC
        assert shown.text() == result.text(window.session.setup.units)
    assert window.width() <= 1366 and window.height() <= 768
    station = reduce_book(window.session.file.path)["station"]["deflection"]
    assert station["xi"]["value"] == pytest.approx(view.progress.deflection[0].value / ARCSEC)


def test_without_motors_the_settings_shown_lead_to_the_star(observer):
    view, station = observer.view, observer.server.station
    observer.server.switch(Fault.NO_MOTORS)
    # First a star is taken with the telescope on something else.
    observer.take()
    assert observer.rows[0]["use"] is False
    assert "struck out" in view.message.text()
    observer.watch(observer.turn())
    observer.take()
    pose = observer.practice.hands.pose
    observer.turn()  # this instrument says that it has no motors only by refusing
    assert not observer.live.motorised
    aim = observer.turn()
    assert observer.practice.hands.pose == pose
    units = observer.window.session.setup.units
    shown = view.star.settings.text().removeprefix("Hz").split("V")
    station.turn(*(units.read_angle(text.strip()) for text in shown))
    assert 50 < observer.watch(aim) < 70
    observer.take()
    assert view.progress.count == 2
    press("F12")
    assert not_red(view) == 0
    press("F8")
    assert view.progress.count == 1


def test_the_start_page_leads_to_the_job_which_asks_for_what_it_lacks(qtbot):
    window = open_window(qtbot)
    press("Up")
    press("Alt+G")
    view = window.deflection.view
    assert "needs a position" in view.star.words.text()
    press("F9")
    assert view.message.text() == "Connect the instrument first."
    assert not window.session.book.pages
    press("Ctrl+Return")
    assert (window.tabs.currentIndex(), window.tabs.count()) == (RESULTS, len(window.TABS))
    press("Ctrl+0", "Up", "Alt+S")
    assert window.deflection.is_current and window.dock.isVisible()
    qtbot.waitUntil(view.star.stars.isVisible, timeout=10_000)


@pytest.mark.parametrize(("typed", "arcsec"), [("", 3), ("0.5", 0.5), ("0.25 mgon", 0.81)])
def test_the_job_wants_the_accuracy_that_the_start_page_shows(qtbot, typed, arcsec):
    window = open_window(qtbot)
    box = window.start_page.wizard.what.boxes["accuracy"]
    press("Up")
    box.set_texts(["fine"])
    press("Alt+G")
    assert window.deflection.view is None
    box.set_texts([typed])
    press("Alt+G")
    view = window.deflection.view
    assert view.job.wanted_rad == pytest.approx(arcsec * ARCSEC)
    assert view.setup.wanted.currentText() == f"± {arcsec}″"


def test_n_shortens_the_wait_in_a_rehearsal(observer):
    observer.watch(observer.turn())
    observer.take()
    aim = observer.turn()
    press("N")
    assert 3 < observer.watch(aim) < 7
