"""A surveyor's first Sun shot, from the first screen to the printed grid bearing."""

import datetime as dt
import math
import re
from functools import cache

import pytest
from astropy.coordinates import get_sun
from astropy.time import Time
from pyproj import Geod, Transformer
from PySide6.QtWidgets import QApplication, QLabel, QLineEdit

from starpair_ui.look import theme
from starpair_ui.printing.preview import Preview
from support import truth
from support.screen import activate, not_red, press, type_text
from support.walking import (
    box,
    choose,
    click,
    click_button,
    click_item,
    click_menu,
    click_tab,
    fill,
    in_view,
    pdf_text,
)
from support.window import in_dialog, open_window

LATITUDE, LONGITUDE, DATE = 48.13743, 11.57549, "2025-07-14"
POSITION = f"{LATITUDE}, {LONGITUDE}"
SUMMER_TIME = dt.timedelta(hours=2)
MARK_AZIMUTH_DEG, CIRCLE_ZERO_DEG, COLLIMATION_DEG = 213.5, 203.4821, 6 / 3600
SUN_RADIUS_AT_1_AU_DEG = 959.63 / 3600


def circle(azimuth_deg, face, zenith_distance_rad=math.pi / 2):
    """What the total station displays, to the second."""
    aside_deg = COLLIMATION_DEG / math.sin(zenith_distance_rad)
    reading_deg = azimuth_deg - CIRCLE_ZERO_DEG + (aside_deg if face == 1 else 180 - aside_deg)
    seconds = round(reading_deg % 360 * 3600)
    return f"{seconds // 3600} {seconds // 60 % 60:02} {seconds % 60:02}"


def on_mark(face):
    return {"Horizontal circle": circle(MARK_AZIMUTH_DEG, face)}


def on_sun(watch, face):
    """The left limb in face 1 and the right in face 2, as the prepared rows ask."""
    time = Time(dt.datetime.fromisoformat(f"{DATE} {watch}") - SUMMER_TIME)
    azimuth_rad, z_rad = truth.horizon("sun", time.mjd, truth.location(LATITUDE, LONGITUDE))
    radius_deg = SUN_RADIUS_AT_1_AU_DEG / get_sun(time).distance.au / math.sin(z_rad)
    limb_deg = math.degrees(azimuth_rad) + (-radius_deg if face == 1 else radius_deg)
    return {"Time": watch, "Horizontal circle": circle(limb_deg, face, z_rad)}


@cache
def readings():
    rows = []
    for first, second in (("06:44:10.0", "06:46:02.5"), ("06:53:20.0", "06:55:41.5")):
        rows += [on_mark(1), on_sun(first, 1), on_sun(second, 2), on_mark(2)]
    return rows


def true_grid_bearing_deg():
    """From the UTM coordinates of the station and of a point 100 m towards the mark."""
    ahead = Geod(ellps="WGS84").fwd(LONGITUDE, LATITUDE, MARK_AZIMUTH_DEG, 100)[:2]
    to_grid = Transformer.from_crs(4326, 32632, always_xy=True).transform
    (east, north), (east_ahead, north_ahead) = to_grid(LONGITUDE, LATITUDE), to_grid(*ahead)
    return math.degrees(math.atan2(east_ahead - east, north_ahead - north)) % 360


def on_screen(words):
    return any(words in label.text() for label in in_view(QLabel))


class Mouse:
    """Numbers and names are typed, but there is no Tab, Enter or shortcut."""

    def turn_to_night(self):
        click_menu("View", "Night or day")

    def say_what(self):
        click_button("By day")
        fill("The mark's name", "Church spire")
        fill("Date", DATE)
        click_button("Next")

    def say_where(self):
        fill("Name", "Peg 4")
        fill("Paste a position", POSITION)
        click(box("Height"))
        choose("Map projection", "UTM 32N")
        click_button("Next")

    def say_with_what(self):
        choose("Kind", "Total station, 3″")
        fill("Time zone", "Berlin")
        click_item("Europe/Berlin")
        click_button("Recommend")

    def observe(self):
        click_button("Observe")

    def enter(self, row):
        for label, text in row.items():
            fill(label, text)
        click_button("Next row")

    def see_results(self):
        click_tab("Results")

    def see_certificate(self):
        click_button("Certificate")

    def ask_for_pdf(self):
        click_button("Save PDF")

    def name_file(self, dialog, path):
        entry = dialog.findChild(QLineEdit, "fileNameEdit")
        click(entry)
        entry.selectAll()
        type_text(str(path))
        if completions := QApplication.activePopupWidget():
            completions.close()  # as the first click beside it does
        click_button("Save")


class Keys:
    """Enter leads from box to box; every other key is one that the screen shows."""

    def turn_to_night(self):
        press("F12")

    def fill(self, label, text):
        for _ in range(8):
            if box(label).hasFocus():
                return type_text(f"{text}\n")
            press("Return")
        raise AssertionError(f"Enter does not lead to “{label}”")

    def say_what(self):
        press("Return", "Down")
        self.fill("The mark's name", "Church spire")
        self.fill("Date", DATE)
        press("Alt+Right")

    def say_where(self):
        self.fill("Name", "Peg 4")
        self.fill("Paste a position", POSITION)
        self.fill("Map projection", "UTM 32N")
        press("Alt+Right")

    def say_with_what(self):
        self.fill("Kind", "Total station, 3")
        self.fill("Time zone", "Berlin")
        press("Alt+Right")

    def observe(self):
        press("Return")

    def enter(self, row):
        for label, text in row.items():
            self.fill(label, text)

    def see_results(self):
        press("Ctrl+3")

    def see_certificate(self):
        press("Ctrl+P")

    def ask_for_pdf(self):
        press("Ctrl+Shift+P")

    def name_file(self, dialog, path):
        press("Ctrl+A")
        type_text(f"{path}\n")


@pytest.mark.parametrize("night", [False, True], ids=["day", "night"])
@pytest.mark.parametrize("hand", [Mouse(), Keys()], ids=["mouse", "keys"])
def test_a_first_sun_shot_ends_in_a_printed_grid_bearing(qtbot, tmp_path, hand, night):
    window, path = open_window(qtbot), tmp_path / "bearing.pdf"
    if night:
        hand.turn_to_night()
        window.showNormal()  # the test's screen is smaller than a laptop's
        window.resize(1366, 740)
        activate(window)
    assert theme.current().is_night == night

    def see(words):
        qtbot.waitUntil(lambda: on_screen(words), timeout=20_000)
        assert not (night and not_red(window)), f"green or blue beside “{words}”"

    see("What do you want to find?")
    hand.say_what()
    see("Where does the instrument stand?")
    hand.say_where()
    see("With which instrument?")
    hand.say_with_what()
    see("The Sun needs a filter")
    hand.observe()
    see("The mark “Church spire”, face 1")
    for row in readings():
        hand.enter(row)
    see("from 4 values")
    assert "under Results" in window.statusBar().currentMessage()
    hand.see_results()
    see("Grid bearing of Church spire")
    hand.see_certificate()
    qtbot.waitUntil(lambda: any(preview.view.pages for preview in in_view(Preview)))
    see("1 page")

    def save(dialog):
        assert not (night and not_red(dialog))
        hand.name_file(dialog, path)

    in_dialog(hand.ask_for_pdf, save)
    qtbot.waitUntil(lambda: path.exists() and not in_view(Preview)[0].jobs.busy)

    text = pdf_text(path)
    printed = re.search(r"Grid bearing of Church spire: (\d+)° (\d+)′ ([\d.]+)″ ± ([\d.]+)″", text)
    degrees, minutes, seconds, error = map(float, printed.groups())
    # Rounding the readings to the second is their only error.
    assert degrees * 3600 + minutes * 60 + seconds == pytest.approx(
        true_grid_bearing_deg() * 3600, abs=1
    )
    assert 3 < error < 15  # a watch that was never checked, but within what was asked for
    assert "DOUBT" not in text
    for words in ("Peg 4", DATE, "UTM zone 32N", "Total station, 3″"):
        assert words in text
