"""The simulated repeat station, changed for the tests of its reports."""

import datetime as dt

from support.books import example

REPEAT_STATION = "simulated-2026-repeat-station"


def with_variometer(*z_readings_nt):
    """A further set on each following day. The field stays the same while the variometer's z
    drifts, so Z₀ must drift by as much the other way."""
    book = example(REPEAT_STATION)
    page = book.pages[1].data
    for days, z_nt in enumerate(z_readings_nt, 1):
        rows = [
            {**row, "variometer": [0.0, 0.0, z_nt]} if "position" in row else row
            for row in page["readings"]
        ]
        book = book.with_page({**page, "date": page["date"] + dt.timedelta(days), "readings": rows})
    return book
