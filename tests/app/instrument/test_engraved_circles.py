"""Circles that read altitudes or run counter-clockwise, from the setting list to the result."""

import datetime as dt
import math

import pytest

from starpair.book.book import Book
from starpair.book.setup import book_setup
from starpair.methods.registry import METHODS
from starpair.notation.constants import ARCSEC
from starpair.planning.circle_settings import circle_readings_rad
from starpair.simulation import programmes
from starpair.simulation.whole_night import simulated_night
from starpair.sky.horizon import Site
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


@pytest.mark.parametrize("method", ["azimuth", "position"])
def test_the_simulator_reads_the_circles_as_engraved(method):
    site, date = Site(math.radians(47), math.radians(8), 0.0), dt.date(2021, 8, 10)
    usual = programmes.new_programme(METHODS, method, site, date, 1)
    books = (usual, usual.updated(("instrument",), UNUSUAL))
    nights = [simulated_night(METHODS, programme=book, noise=False) for book in books]
    rows = [night.book.rows(("page", 0, "readings")) for night in nights]
    assert rows[0] != rows[1]
    plain, engraved = (reductions(night.book)[0].results[0].value for night in nights)
    assert engraved == pytest.approx(plain, abs=0.1 * ARCSEC)
