"""A station and an afternoon for the tests of the Plan."""

import datetime as dt

from starpair.book.book import Book
from starpair.sky.instants import mjd_of

AFTERNOON_MJD = mjd_of(dt.date(2024, 3, 10)) + 0.6


def zurich(latitude=47.4, **programme):
    limits = {"start": "20:00", "end": "22:00", **programme}
    return Book.new(station={"latitude": latitude, "longitude": 8.5}, programme=limits)
