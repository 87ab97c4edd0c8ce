"""A student who sees only the eyepiece, and works the panel by its keys."""

import datetime as dt
import math

import pytest
from PySide6.QtCore import QPoint, Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLabel

from starpair.book.book import Book, open_book
from starpair.errors import InputError
from starpair.methods.registry import METHODS
from starpair.notation.constants import ARCSEC, DEGREE
from starpair.observing import practice_review
from starpair.observing.practice import Practice
from starpair.observing.session import Session
from starpair.observing.time_source import ComputerClock
from starpair.planning.writing_rows import plan_into_book
from starpair.simulation import practice_books, programmes
from starpair.simulation.geocom_replies import Fault
from starpair.simulation.personal_equation import personal_equation_s
from starpair.sky.horizon import Site
from starpair_ui.fieldbook import connection_dialog
from starpair_ui.look.style import apply_look
from starpair_ui.simulator import sound
from starpair_ui.simulator.panel import SimulatorPanel
from starpair_ui.widgets.key_clock import KeyClock
from starpair_ui.window.preferences import Preferences
from support.books import example
from support.screen import not_red, press, show, type_text
from support.walking import click_button
from support.window import in_dialog, open_window

SITE, DATE = Site(47 * DEGREE, 8 * DEGREE, 500.0), dt.date(2025, 3, 10)


class Student:
    def __init__(self, qtbot):
        self.now_s, self.session = 0.0, Session()
        self.panel = show(qtbot, SimulatorPanel(self.session, lambda: self.now_s), (600, 680))

    def begin(self, method, noise=False, **choices):
        blank = programmes.new_programme(METHODS, method, SITE, DATE, 5, **{"pairs": 1, **choices})
        self.panel.begin(
            practice_books.concealed(
                METHODS, blank, 5, instrument=choices.get("instrument"), noise=noise
            )
        )

    @property
    def advice(self):
        return self.panel.bench.advice.text()

    @property
    def view(self):
        return self.panel.bench.eyepiece.view

    def wait(self, seconds):
        self.now_s += seconds
        self.panel.bench.draw()

    def sees(self):
        """The mark, or the row's star."""
        star = self.panel.practice.star
        images = [image for image in self.view.images if star in (None, image.star)]
        return self.view.mark_rad or (images[0].right_rad, images[0].above_rad)

    def until(self, axis, place_rad):
        """Watch the star's pace, and wait for it to reach a place."""
        for pause_s in (0.5, 0.05):
            before = self.sees()[axis]
            self.wait(pause_s)
            to_go_s = (place_rad - self.sees()[axis]) / (self.sees()[axis] - before) * pause_s
            self.wait(to_go_s - 0.3 if pause_s == 0.5 else to_go_s)

    def time_threads(self, late_s=0.0):
        for place in sorted(self.view.horizontal_threads_rad, reverse=bool(self.sees()[1] > 0)):
            self.until(1, place)
            self.wait(late_s)
            press("Space")

    def nudge(self, miss, less, more):
        """With the strongest eyepiece, until a finer step would not help."""
        press("Z", "Z")
        step_rad = 2 * self.panel.bench.eyepiece.pixel_rad
        sizes = [("Ctrl+", 10)] * (less != ",") + [("", 1), ("Shift+", 0.2)]
        for held, size in sizes:
            while abs(miss()) > 0.6 * size * step_rad:
                press(held + (more if miss() > 0 else less))
        press("Z")

    def point(self):
        self.nudge(lambda: self.sees()[1], "Down", "Up")
        self.nudge(lambda: self.sees()[0], "Left", "Right")

    def set_thread(self, axis):
        def miss():
            return self.sees()[axis] - self.view.movable[0]

        wheel = self.panel.bench.eyepiece
        wheel.wheeled.emit(round(miss() / (2 * wheel.pixel_rad)))
        self.nudge(miss, ",", ".")

    def errors(self):
        found = practice_review.comparisons(self.panel.practice)
        return {c.result.quantity.key: c.error for c in found}


@pytest.fixture
def student(qtbot, monkeypatch):
    monkeypatch.setattr(practice_books, "fresh_seed", lambda: 5)
    return Student(qtbot)


def texts(widget):
    return " ".join(label.text() for label in widget.findChildren(QLabel) if label.isVisible())


def test_the_guided_pair_gives_the_hidden_clock_correction(student, qtbot, monkeypatch):
    monkeypatch.setattr(practice_books, "fresh_seed", lambda: 11)
    student.session.time_source = ComputerClock(lambda: 60744.5)
    with qtbot.waitSignal(student.panel.start_page.faults_wanted):
        press("Alt+X")
    type_text("\n" * 6 + "0\n\n-17.25\n")  # still air, and a correction that the book is not told
    press("Escape")
    with qtbot.waitSignal(student.panel.practice_started, timeout=20_000):
        press("Alt+G")
    assert student.session.setup.simulated and student.session.setup.clock.correction_s is None
    for first in ("S sets", "S turns"):
        for words, key in ((first, "S"), ("N skips", "N"), ("L books", "L")):
            assert student.advice.startswith(words)
            press(key)
        student.wait(8)
        assert "thread 1 of 5" in student.advice
        student.time_threads(late_s=0.2)
        press("L", "Return")
    assert "R shows the result" in student.advice
    result = student.session.page.reduction.result("clock_correction")
    assert result.value == pytest.approx(-17.25 - 0.2, abs=0.03)
    lag_s, scatter_s = personal_equation_s(practice_review.booked_timings(student.panel.practice))
    assert lag_s == pytest.approx(0.2, abs=0.01) and scatter_s < 0.01
    press("R")
    assert "Personal equation +0.20 s" in texts(student.panel)
    assert open_book(student.session.file.path).text == student.session.book.text


def test_a_talcott_pair_with_the_micrometer(student):
    student.begin("talcott", clock="sidereal")
    for _ in range(2):
        press("S", "N", "L")
        for seconds in (20, 15):
            student.wait(seconds)
            student.set_thread(1)
            press("Space")
        press("Return")
    assert abs(student.errors()["latitude"]) < 0.3 * ARCSEC


@pytest.mark.parametrize(
    ("method", "instrument", "key"),
    [
        ("azimuth", "universal", "azimuth"),
        ("latitude-zenith-distance", "total-station", "latitude"),
    ],
)
def test_pointings_with_the_slow_motions(student, method, instrument, key):
    student.begin(method, instrument=instrument)
    for _ in range(4):
        press("S", "N")
        student.wait(15)
        student.point()
        press("Space", "C", "L", "Return")
    assert abs(student.errors()[key]) < 0.3 * ARCSEC


def test_transits_with_the_recording_micrometer(student):
    student.begin("vertical-transit")
    for _ in range(2):
        press("S", "N")
        student.wait(12)
        for _ in ("before", "after"):
            student.until(0, student.view.movable[0])
            press("Space")
            while student.panel.practice.hands.driving:
                student.wait(2)
            press("F")
        press("L", "Return")
    assert student.advice.startswith("G points")
    press("G")
    for _ in range(2):
        student.set_thread(0)
        press("Space", "F")
    assert abs(student.errors()["azimuth"]) < 0.5 * ARCSEC


def test_the_meridian_finder_shows_two_stars_and_gives_the_azimuth(student):
    student.begin("meridian-finder")

    def apart():
        return math.dist(*((image.right_rad, image.above_rad) for image in student.view.images))

    for on_pole in (False, True, True, False):
        press("S")
        for key in (",", "Shift+.") * on_pole:
            last = math.inf
            while apart() < last:
                last = apart()
                press(key)
        student.point()
        press("Space", "Return")
    assert abs(student.errors()["azimuth"]) < 30 * ARCSEC


def test_a_missed_thread_a_cleared_row_and_a_second_try(student):
    student.begin("zinger")
    press("S", "N", "-", "Space")
    times = student.session.book.get(("page", 0, "readings", 0, "times"))
    assert [bool(text) for text in times] == [False, True, False, False, False]
    student.wait(600)
    press("Del")
    assert "has gone by" in student.advice or "S sets" in student.advice
    press("S", "N")
    assert student.advice.startswith("L books") and student.view.images


def test_clamps_pause_and_the_mouse(student):
    student.begin("azimuth")
    press("S", "P")
    hands, eyepiece = student.panel.practice.hands, student.panel.bench.eyepiece
    stopped_s, before = hands.time_s, eyepiece.point(*student.sees())
    QTest.mousePress(eyepiece, Qt.MouseButton.LeftButton, pos=QPoint(100, 100))
    QTest.mouseMove(eyepiece, QPoint(130, 80))
    QTest.mouseRelease(eyepiece, Qt.MouseButton.LeftButton, pos=QPoint(130, 80))
    student.wait(10)
    assert (eyepiece.point(*student.sees()) - before).toPoint() == QPoint(30, -20)
    assert hands.time_s == stopped_s
    azimuth_rad = hands.pose.azimuth_rad
    press("H", "Right")
    assert hands.pose.azimuth_rad - azimuth_rad > 0.3 * DEGREE and student.view.mark_rad is None


def test_the_session_has_the_simulated_clock_only_for_the_practice_book(student):
    session = student.session
    student.begin("zinger", clock="sidereal")
    night, shown_s = session.page.page.night, student.panel.bench.dial.shown[1]
    assert 0 <= session.time_source.reading_s(night) - shown_s % 86400 < 0.5
    assert session.now_mjd() == pytest.approx(60744.8, abs=0.4)
    student.panel.hide()
    session.begin(real := example("hamburg-1904-equal-altitudes"))
    assert session.time_source == ComputerClock()
    student.panel.show()
    QTest.keyClick(student.panel, Qt.Key.Key_L)
    assert session.book is real and student.panel.bench is None
    with pytest.raises(InputError):
        Practice(session)


def test_practice_ends_if_the_book_loses_its_mark(student):
    student.begin("zinger")
    student.session.edit(student.session.book.updated((), {"simulated": False}))
    assert student.panel.bench is None and student.session.time_source == ComputerClock()


def test_a_rehearsal_is_a_copy_that_can_be_taken_up_again(student, qtbot):
    station = {"name": "Roof", "latitude": "-33 27", "longitude": "-70 40"}
    planned = plan_into_book(METHODS, Book.new(station=station), "position", DATE, pairs=4)[0]
    student.session.edit(planned)
    path = student.session.file.path
    with qtbot.waitSignal(student.panel.practice_started, timeout=20_000):
        press("Alt+T")
    truth = student.panel.practice.truth
    press("S", "N", "Space", "Q")
    assert open_book(path).text == planned.text and student.session.file.path != path
    student.session.open(student.session.file.path)
    with qtbot.waitSignal(student.panel.practice_started):
        press("Alt+U")
    assert student.panel.practice.truth == truth
    assert truth.site != student.session.setup.station.site


def test_a_rehearsal_takes_the_books_own_kind_of_instrument(student, qtbot):
    book = Book.new(
        station={"latitude": -34, "longitude": 18}, instrument={"kind": "total-station-1"}
    )
    student.session.edit(plan_into_book(METHODS, book, "pevtsov", DATE, pairs=1)[0])
    with qtbot.waitSignal(student.panel.practice_started, timeout=20_000):
        press("Alt+T")
    assert student.panel.practice.world.digital


def test_tonight_is_the_stations_evening_not_the_utc_date(student, qtbot):
    student.session.begin(Book.new(station={"latitude": 34, "longitude": -118}))
    student.session.time_source = ComputerClock(
        lambda: 60745 + 4 / 24
    )  # 20:00 on 10 March in California
    with qtbot.waitSignal(student.panel.practice_started, timeout=20_000):
        press("Alt+G")
    assert student.session.page.page.date == DATE


def test_a_practice_that_cannot_be_made_says_why(student, qtbot):
    student.session.begin(Book.new(station={"latitude": "-33 27", "longitude": "-70 40"}))
    page = student.panel.start_page
    page.method.setCurrentIndex(page.method.findData("meridian-finder"))
    press("Alt+M")
    qtbot.waitUntil(lambda: "15° to 75° north" in page.problem.text())
    assert not student.session.setup.simulated


def test_nothing_runs_while_the_panel_is_hidden(student):
    student.begin("zinger")
    student.panel.hide()
    assert not [
        t for t in student.panel.findChildren(QTimer) if t.isActive() and not t.isSingleShot()
    ]
    assert not student.panel.bench.player.isRunning()


def test_without_sound_the_beat_is_seen(student, monkeypatch):
    monkeypatch.setattr(sound, "_multimedia", lambda: None)
    sound.play_pip()
    student.begin("zinger")
    assert "lamp" in student.panel.bench.message.text()
    flashes = []
    for _ in range(100):
        student.wait(0.05)
        flashes.append(student.panel.bench.dial.shown[2])
    assert (
        sum(
            now and not before
            for before, now in zip(flashes, flashes[1:] + flashes[:1], strict=True)
        )
        == 10
    )


def test_a_key_is_timed_when_it_went_down(student):
    keys = KeyClock(student.panel, lambda: student.now_s)
    student.now_s = 100.0
    keys.note(7000.0, is_press=False)
    student.now_s = 103.4  # the window was busy for 0.4 s
    keys.note(7003.0, is_press=True)
    assert keys.delay_s() == pytest.approx(0.4, abs=0.001)
    QTest.qWait(1)
    assert keys.delay_s() == 0


def test_every_page_is_red_at_night_and_fits_in_larger_type(student):
    apply_look("night", "larger")
    panel = student.panel
    assert not_red(panel) == 0
    student.begin("talcott", noise=True)
    for keys in (["S", "N", "T"], ["T", "P"], ["K"], ["Escape", "R"]):
        press(*keys)
        assert not_red(panel) == 0
        assert panel.minimumSizeHint().width() <= 600 and panel.minimumSizeHint().height() <= 660


def test_a_star_that_comes_minutes_after_plan_has_not_gone_by(student, monkeypatch):
    student.begin("pevtsov", instrument="total-station")
    practice = student.panel.practice
    monkeypatch.setattr(practice, "begins_s", lambda: practice.due_s() + 200)
    press("S", "N")
    assert student.advice.startswith("Space as")


def test_a_bad_time_is_counted_in_the_review_and_cleared_by_mouse(student):
    student.begin("pevtsov", instrument="total-station")
    for words in ("Set", "Skip", "Now!", "Next", "Previous", "Result"):
        click_button(words)
    assert "say nothing of your reaction: 1." in texts(student.panel)
    click_button("Back")
    click_button("Clear")
    assert "times" not in student.session.book.rows(("page", 0, "readings"))[0]


def test_the_port_and_its_faults_are_switched_by_keys_and_mouse(qtbot):
    student, offered = Student(qtbot), []
    student.begin("position", pairs=4)
    student.panel.link_wanted.connect(offered.append)
    practice, bench = student.panel.practice, student.panel.bench
    press("6")
    assert practice.server is None
    assert "I switches it on" in bench.message.text()
    press("I", "J", *"12345678", "O")
    server = practice.server
    assert offered == [bench.port.address.text()] == [server.address]
    assert server.faults == set(Fault)
    assert server.station.oriented
    for box in bench.port.switches.values():
        assert box.isChecked()
        QTest.mouseClick(box, Qt.MouseButton.LeftButton, pos=QPoint(8, box.height() // 2))
    assert not server.faults
    press("Q")
    assert practice.server is None


def test_the_field_book_connects_to_the_port_and_forgets_no_real_one(qtbot, monkeypatch, tmp_path):
    listed, remembered = str(tmp_path / "listed"), str(tmp_path / "remembered")
    monkeypatch.setattr(connection_dialog, "serial_ports", lambda: [listed])
    Preferences().keep(link_protocol="sokkia", link_port=remembered)
    window = open_window(qtbot)
    press("Ctrl+4")
    panel = window.findChild(SimulatorPanel)
    blank = programmes.new_programme(METHODS, "position", SITE, DATE, 5, pairs=4)
    panel.begin(practice_books.concealed(METHODS, blank, 5))
    press("I")

    def connect(dialog):
        assert dialog.port.currentText() == panel.practice.server.address
        press("Return")

    in_dialog("J", connect)
    qtbot.waitUntil(lambda: panel.practice.server.last_exchange[0].startswith("%R1Q"))
    assert Preferences().text("link_port") == remembered
