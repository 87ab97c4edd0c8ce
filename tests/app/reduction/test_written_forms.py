"""Limbs by their motion, altitudes, zone abbreviations and bearings, through a whole book."""

import math

import pytest

from starpair.methods.registry import METHODS
from starpair.reduction.reducer import Reducer
from support.books import book_of, codes


def reduced(rows, latitude=36.0, date="2024-04-08", longitude=0.0, **head):
    page = {"method": "azimuth", "date": date, "readings": rows}
    book = book_of(page, station={"latitude": latitude, "longitude": longitude}, **head)
    return Reducer(METHODS).pages(book)[0]


def sun(time, limb, **more):
    return {"star": "Sonne", "face": "D", "time": time, "limb": limb, "horizontal": 10, **more}


@pytest.mark.parametrize(
    ("latitude", "date", "time", "side"),
    [
        (47, "2024-06-21", "9:00:00 am", "right"),
        (-33, "2024-06-21", "3:00:00 pm", "left"),
        # North of the zenith in the tropics, the Sun first moves away from north and then back.
        (15, "2024-06-21", "6:30:00 am", "right"),
        (15, "2024-06-21", "11:00:00 am", "left"),
        (-15, "2024-12-21", "11:00:00 am", "right"),
    ],
)
def test_the_leading_limb_follows_the_motion_in_azimuth(latitude, date, time, side):
    rows = [sun(time, "leading edge"), sun(time, "upper trailing")]
    found = reduced(rows, latitude, date)
    other = "left" if side == "right" else "right"
    assert [row["limb"] for row in found.page.rows] == [side, f"upper {other}"]
    assert "limb-in-doubt" not in codes(found.reduction)


def test_a_sun_that_rises_vertically_has_no_clear_leading_limb():
    assert "limb-in-doubt" in codes(reduced([sun("8 00 00", "leading")], 0, "2024-03-20").reduction)


@pytest.mark.parametrize("zero", ["zenith", "horizon"])
def test_a_marked_altitude_holds_for_any_circle_and_face(zero):
    rows = [sun("9 00 00", "centre", vertical="alt 35", face=face) for face in ("FL", "FR")]
    page = reduced(rows, instrument={"vertical_zero": zero}).page
    assert [math.degrees(r["vertical"].mean_rad) for r in page.rows] == pytest.approx([55, 305])


@pytest.mark.parametrize(("zone", "hours", "doubted"), [("CDT", -5, False), ("CST", -6, True)])
def test_an_abbreviation_is_a_fixed_offset_and_is_doubted_out_of_season(zone, hours, doubted):
    found = reduced([sun("16 10 05", "left")], longitude=-94, clock={"zone": zone})
    assert found.page.clock.utc_offset_s == hours * 3600
    assert ("zone-differs" in codes(found.reduction)) == doubted


def test_the_display_shows_quadrant_bearings():
    units = reduced([], display={"azimuth_as": "quadrant"}).setup.units
    assert units.azimuth(math.radians(192.5), 0) == "S 12° 30′ 00″ W"
