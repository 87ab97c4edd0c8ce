"""Circles that read altitudes or run counter-clockwise, from the setting list to the result."""

import math

import pytest

from starpair.book.book import Book
from starpair.book.setup import book_setup
from starpair.notation.constants import ARCSEC
from starpair.planning.circle_settings import circle_readings_rad
from support import mistakes
from support.books import reductions
from support.noisy_nights import noisy_night

UNUSUAL = {"vertical_zero": "horizon", "circle_sense": "counter-clockwise"}


@pytest.mark.parametrize(("face", "expected"), [(1, (320, 30)), (2, (140, 150))])
def test_settings_are_as_engraved(face, expected):
    instrument = book_setup(Book.new(instrument=UNUSUAL | {"orientation": 10}).head).instrument
    found = circle_readings_rad(instrument, math.radians(50), math.radians(60), face)
    assert [math.degrees(angle) for angle in found] == pytest.approx(expected)


def test_the_altitude_itself_may_be_written_in_both_faces():
    night = noisy_night("time-zenith-distance", seed=1)
    mistakes.altitudes(night, None)
    for row in night.pages[0]["readings"]:
        row["vertical"] = min(row["vertical"], 180 - row["vertical"])
    night.head["instrument"] |= UNUSUAL
    assert abs(night.miss(reductions(night.book)[0].results[0])) < 4 * ARCSEC
