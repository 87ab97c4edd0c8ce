"""A newcomer's walk: the azimuth of a mark from Polaris to 3″, with a 1″ total station.
The readings come from astropy, with a collimation error and a second of scatter."""

import numpy as np
import pytest

from starpair.observing.time_source import ComputerClock
from starpair.sky.names import find_star
from starpair_ui.results.answer_view import AnswerCard
from starpair_ui.start.answer_panel import AnswerPanel
from support import truth
from support.screen import activate, not_red, press, type_text
from support.walking import choose, click_button, click_menu, click_tab, fill, in_view
from support.window import open_window

LATITUDE_DEG, LONGITUDE_DEG = 39.75, -105.2
MARK_DEG = 123 + 45.5 / 60
CIRCLE_ZERO_DEG = 100  # the azimuth at which the circle reads 0
COLLIMATION_ARCSEC = 8
START_MJD = 60664 + 4 / 24  # 20 December 2024, 21 h of the evening before at the station
SET = (("mark", 1), ("star", 1), ("star", 2), ("mark", 2))
SLIPPED = 4  # the row in which two digits are swapped


class Outdoors:
    """The time, and what the circle reads."""

    def __init__(self):
        self.mjd, self._random = START_MJD, np.random.default_rng(1)

    def polaris_rad(self):
        where = truth.location(LATITUDE_DEG, LONGITUDE_DEG)
        return truth.horizon(find_star("Polaris").index, self.mjd, where)

    def point_at(self, target, face):
        self.mjd += 70 / 86400
        azimuth_deg, zenith_deg = (
            np.degrees(self.polaris_rad()) if target == "star" else (MARK_DEG, 90)
        )
        collimation = COLLIMATION_ARCSEC / np.sin(np.radians(zenith_deg))
        error_arcsec = self._random.normal() + (collimation if face == 1 else -collimation)
        circle_deg = (azimuth_deg - CIRCLE_ZERO_DEG + 180 * (face - 1)) % 360
        arcsec = round(circle_deg * 3600 + error_arcsec)
        return f"{arcsec // 3600} {arcsec // 60 % 60:02} {arcsec % 60:02}"


class Mouse:
    def darken(self):
        click_menu("View", "Night or day")

    def ask(self, look):
        fill("The mark's name", "Mast")
        choose("How well", "± 3″")
        look()
        click_button("Next")
        fill("Name", "Mesa")
        fill("Paste a position", f"{LATITUDE_DEG}, {LONGITUDE_DEG}")
        click_button("Next")
        choose("Kind", "Total station, 1″")
        look()
        click_button("Recommend")

    def command(self, words, key):
        click_button(words)

    def turn_to(self, words, key):
        click_tab(words)

    def enter(self, reading):
        fill("Horizontal circle", reading)
        click_button("Next row")

    mend = enter


class Keys:
    def darken(self):
        press("F12")

    def ask(self, look):
        type_text("\n\nMast\n3")
        look()
        press("Alt+Right")
        type_text(f"Mesa\n{LATITUDE_DEG}, {LONGITUDE_DEG}\n")
        press("Alt+Right", "Alt+Down", "Down", "Down", "Return")
        look()
        press("Alt+Right")

    def command(self, words, key):
        press(key)

    turn_to = command

    def enter(self, reading):
        type_text(f"{reading}\n")  # the right box must be in hand by itself

    def mend(self, reading):
        press("Down", "Down")
        self.enter(reading)


@pytest.mark.parametrize("night", [False, True], ids=["day", "night"])
@pytest.mark.parametrize("hand", [Mouse(), Keys()], ids=["mouse", "keys"])
def test_from_the_first_screen_to_an_azimuth_within_three_seconds(qtbot, hand, night):
    window, outdoors = open_window(qtbot), Outdoors()
    window.session.time_source = ComputerClock(lambda: outdoors.mjd, lambda: 0.0)

    def look():
        assert not (night and not_red(window))

    if night:
        hand.darken()
        window.showNormal()  # the night fills the screen, and the tests' screen is a small one
        window.resize(1366, 740)
        activate(window)
    hand.ask(look)
    qtbot.waitUntil(lambda: bool(in_view(AnswerPanel)), timeout=10_000)
    assert "pole star" in in_view(AnswerPanel)[0].title.text()
    look()
    hand.command("Look at the plan", "Alt+P")
    plan = window.plan.widget
    qtbot.waitUntil(lambda: "2 sets" in plan.headline.text(), timeout=10_000)
    look()

    hand.turn_to("Field book", "Ctrl+2")
    book = window.field_book
    for index, (target, face) in enumerate(SET * 2):
        if index == 1:
            # The programme begins some minutes from now, but Polaris can be taken at once.
            assert not book.next_star.countdown.text()
            assert book.next_star.settings.text().endswith("now")
            hand.command("Where is it now?", "Ctrl+W")
            degrees, minutes = divmod(np.degrees(outdoors.polaris_rad()[0]) * 60, 60)
            setting = " ".join(book.where.faces[0].text().split())
            assert f"horizontal {degrees:.0f}° {minutes:04.1f}′" in setting
            look()
            hand.command("Close", "Esc")
        reading = outdoors.point_at(target, face)
        if target == "star":
            hand.command("Stamp", "F9")
        if index == SLIPPED:
            right, reading = reading, reading.replace(" 45 ", " 54 ")
        hand.enter(reading)
    assert "is done" in book.next_star.star.text()
    look()

    hand.turn_to("Results", "Ctrl+3")
    hand.command("Open page 1", "Alt+O")
    assert book.isVisible() and book.row_index == SLIPPED
    hand.mend(right)
    hand.turn_to("Results", "Ctrl+3")
    qtbot.waitUntil(lambda: bool(in_view(AnswerCard)))
    look()
    (card,) = in_view(AnswerCard)
    result = card.answer.result
    assert "Mast" in card.title.text() and card.value.text().startswith("123° 45′")
    assert abs(np.degrees(result.value) - MARK_DEG) * 3600 < 3
    assert np.degrees(result.total_sigma) * 3600 <= 3
