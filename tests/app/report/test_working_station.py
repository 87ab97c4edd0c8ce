"""The station summary adds up from its printed text, and the plots show what is true."""

import datetime as dt
import math

import pytest

from starpair.report.plots import clock_plots
from starpair.report.station_sheet import station_blocks
from starpair.sky.instants import mjd_of
from starpair.station.book_reduction import reduce_book
from starpair.station.clock_history import clock_histories
from support import observing as field
from support.books import book_of, example
from support.checker import Sheet, agree, read
from support.sky_tracks import ZURICH


def test_from_the_instrument_to_the_grid_at_gurten():
    book = example("gurten-1945-07-18")
    station = dict(book.get(("station",))) | {"projection": "32632"}
    sheet = Sheet(station_blocks(reduce_book(book.replaced(("station",), station))))
    facts = sheet.facts
    at_instrument, at_centre = map(read, facts.texts("Azimuth of Rötifluh"))
    parallax, convergence, both = (
        read(p.split(" ", 1)[1]) for p in facts.text("Centring ΔA").split(", ")
    )
    agree(both, parallax + convergence)
    agree(at_centre, at_instrument + both)
    geodetic = facts["Geodetic azimuth of Rötifluh"]
    agree(geodetic, at_centre + facts["Laplace term −(λ − λ geod) sin φ"])
    misclosure, given = map(read, facts.text("Laplace misclosure w").split(" against "))
    agree(misclosure, geodetic - given)
    to_grid = map(read, facts.text("Convergence, arc to chord").split(", "))
    agree(facts["Grid bearing of Rötifluh"], geodetic + sum(to_grid))


def test_the_plots_of_a_clock_that_loses_two_and_then_three_seconds_a_day():
    days = [dt.date(2020, 5, day) for day in (1, 2, 3)]
    pages = [
        {
            "method": "azimuth",
            "date": day,
            "clock": {"correction": correction_s, "at": "21 00 00"},
            "readings": [{"star": "Polaris", "face": 1, "time": "21 00 00", "horizontal": 0}],
        }
        for day, correction_s in zip(days, (601.0, 603.0, 606.0), strict=True)
    ]
    book = book_of(*pages, station={"latitude": 47, "longitude": 8})
    corrections, rates = clock_plots(*clock_histories(reduce_book(book).pages))
    assert corrections.y_label == "beyond +10 m 00 s (s)"
    assert corrections.series[0].y == pytest.approx([1, 3, 6])
    true_mjd = mjd_of(days[0]) + (21 * 3600 + 601) / 86400
    assert corrections.series[0].x[0] == pytest.approx(true_mjd, abs=1e-6)
    assert rates.series[0].y == pytest.approx([2, 3], abs=0.001)


def test_a_star_seen_too_high_draws_its_position_line_towards_it():
    page = field.position_page(ZURICH, count=12)
    page["readings"][1]["vertical"] += 3 / 3600  # in face 2, on a star in the south-east
    plots = field.reduced(page, ZURICH.head()).plots()
    points = next(s for plot in plots if plot.square for s in plot.series if s.point_labels)
    east, north = points.x[1], points.y[1]
    assert 1.5 < math.hypot(east, north) < 3  # the adjustment takes up the rest
    assert math.degrees(math.atan2(east, north)) == pytest.approx(137.5, abs=10)
