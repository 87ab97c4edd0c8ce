"""Position and personal equation go into the book by one key."""

import math

import pytest

from starpair.book.book import open_book
from starpair.book.storage import save_book
from starpair.simulation.personal_equation import Timing
from support.known_station import late_night
from support.screen import press, type_text
from support.window import give_station, in_dialog, open_window


@pytest.fixture
def path(tmp_path):
    save_book(late_night(0.24).book, tmp_path / "real.toml")
    return tmp_path / "real.toml"


@pytest.fixture
def reviewing(qtbot, path, monkeypatch):
    """The review of a practice that was begun from the real book, with threads 0.2 s late."""
    timings = [Timing("Vega", 100.0 * k, 0.2 + 0.05 * (-1) ** k) for k in range(10)]
    monkeypatch.setattr("starpair.observing.practice_review.booked_timings", lambda _: timings)
    window = open_window(qtbot, path)
    press("Ctrl+4")
    with qtbot.waitSignal(window.simulator.widget.practice_started, timeout=30_000):
        press("Alt+G")
    press("R")
    return window


def test_the_lag_at_a_known_station_is_offered_and_adopted(qtbot, path):
    offer = open_window(qtbot, path).field_book.result.personal
    assert offer.isVisible() and not open_book(path).table(("observer",))
    press("Ctrl+L")
    assert open_book(path).get(("observer", "personal_equation")) == pytest.approx(0.24, abs=0.02)
    assert not offer.isVisible()


def test_the_simulators_lag_goes_into_the_real_book(reviewing, path):
    press("Alt+A")
    assert reviewing.documents.is_open(path)
    # The mean's 0.017 s, with 0.03 s each for the screen and for the change between nights.
    assert open_book(path).table(("observer",)) == {"personal_equation": 0.2, "sigma": 0.046}


def test_or_into_the_next_new_book_only(reviewing, path):
    press("Alt+K")
    for late_s in (0.2, None):
        press("Ctrl+N")
        give_station("", "47 24 30", "8 30 25", "2026-08-10")
        in_dialog("Alt+R", lambda dialog: press("Esc"))
        assert reviewing.session.setup.personal.late_s == late_s
    assert not open_book(path).table(("observer",))


def test_the_observer_is_typed_in_the_settings_and_the_position_adopted_in_results(qtbot, path):
    window = open_window(qtbot, path)
    in_dialog("F4", lambda dialog: (press("Alt+7"), type_text("0.24\n0.1\n"), press("Esc")))
    assert open_book(path).table(("observer",)) == {"personal_equation": 0.24, "sigma": 0.1}
    press("Ctrl+3", "Ctrl+D")
    station = window.session.setup.station
    # 0.1 s of time is 1.5″ of longitude, which is shorter on the ground.
    least = 1.5 * math.cos(station.site.latitude_rad)
    assert station.source == "stars"
    assert least < open_book(path).get(("station", "sigma")) < 1.1 * least
