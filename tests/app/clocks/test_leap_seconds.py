"""Readings before, during and after the leap second of 2016, against astropy's sidereal time."""

import math

import pytest
from astropy.time import Time

from starpair.errors import InputError
from starpair.methods.registry import METHODS
from starpair.notation.constants import ARCSEC, centred
from starpair.notation.times import parse_time
from starpair.reduction.reducer import Reducer
from support.books import book_of

INSTANTS = ["2016-12-31 23:59:59.5", "2016-12-31 23:59:60.5", "2017-01-01 00:00:00.7"]


@pytest.mark.parametrize(
    ("clock", "date", "readings"),
    [
        ({}, "2016-12-31", ["23 59 59.5", "23 59 60.5", "0 00 00.7"]),
        ({"utc_offset": "+05:30"}, "2017-01-01", ["5:29:59.5", "5:29:60.5", "5:30:00.7"]),
        ({"ignores_leap_second": True}, "2016-12-31", ["23 59 59.5", "0 00 00.5", "0 00 01.7"]),
    ],
)
def test_the_earth_turns_on_through_a_leap_second(clock, date, readings):
    rows = [{"star": "Sirius", "time": reading, "horizontal": 0} for reading in readings]
    page = {"method": "azimuth", "date": date, "readings": rows}
    book = book_of(page, station={"latitude": 0, "longitude": 0}, clock=clock)
    read = Reducer(METHODS).page(book, 0).page
    seen = read.sight(read.rows, [read.times(row).mean_s for row in read.rows])
    expected = Time(INSTANTS).sidereal_time("apparent", "greenwich").rad
    assert max(abs(centred(seen.sidereal_rad - expected))) < 0.05 * ARCSEC


def test_only_a_leap_second_has_second_sixty():
    assert math.isclose(parse_time("23 59 60.5"), 86400.5)
    with pytest.raises(InputError, match="below 60"):
        parse_time("23 58 60.5")
