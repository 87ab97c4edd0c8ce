import datetime as dt

import pytest

from starpair.book.book import Book
from starpair.methods.registry import METHODS
from starpair.planning.plan import Plan
from starpair.planning.request_fields import read_request

THREADS = [-371.3, -185.9, 0.0, 185.2, 370.5]


@pytest.fixture
def planned():
    """Plans a night; further arguments are keys of [programme]."""

    def plan(method, latitude=47.0, longitude=8.5, date="2024-03-10", clock=None, **keys):
        book = Book.new(
            station={"latitude": latitude, "longitude": longitude},
            instrument={"threads": THREADS, "level_value": 2.0},
            clock=clock or {},
        )
        return Plan.make(
            METHODS,
            book,
            dt.date.fromisoformat(date),
            read_request(METHODS, {"method": method, **keys}),
        )

    return plan
