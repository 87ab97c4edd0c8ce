"""A practice book for a deflection station: a receiver's position, and a hidden plumb line."""

import datetime as dt
import math
from dataclasses import replace

from starpair.book.book import Book
from starpair.notation.constants import ARCSEC, DEGREE
from starpair.observing.deflection_job import position_method
from starpair.reduction.method_list import MethodList
from starpair.simulation import practice_books
from starpair.simulation.hidden_errors import either_way
from starpair.sky.horizon import Site
from starpair.sky.names import SUN_INDEX
from starpair.sky.night import Night

_IN_THE_ALPS = Site(46.8 * DEGREE, 9.8 * DEGREE, 1500.0)
_DARK_RAD = 100 * DEGREE  # the Sun's zenith distance
_DEFLECTION_RAD = 3 * ARCSEC, 12 * ARCSEC  # of each component, as in hill country


def rehearsal_book(methods: MethodList, site: Site | None, date: dt.date, seed: int) -> Book:
    """At midnight at `site`, or in the Alps if there is none or the night is not dark there."""
    if site is None or not _gets_dark(site, date):
        site = _IN_THE_ALPS
    station = {"name": "Deflection", **practice_books.site_entries(site), "height": site.height_m}
    book = Book.new(
        title="Rehearsal: a deflection station",
        simulated=True,
        station=station,
        instrument={"kind": "total-station-1", "precision": 1, "levelling": "compensator"},
        clock={"keeps": "utc", "utc_offset": 0},
    )
    weather = practice_books.drawn_weather(site, seed)
    book = book.with_page(
        {"method": position_method(methods).name, "date": date, "weather": weather}
    )
    book = practice_books.concealed(methods, book, seed, instrument="total-station")
    true = practice_books.truth_of(book).site
    xi_rad, eta_rad = (either_way(seed, key, *_DEFLECTION_RAD) for key in ("xi", "eta"))
    geodetic = replace(
        true,
        latitude_rad=true.latitude_rad - xi_rad,
        longitude_rad=true.longitude_rad - eta_rad / math.cos(true.latitude_rad),
    )
    as_received = {"source": "gnss", "sigma": None, "note": None}
    return book.updated(("station",), practice_books.site_entries(geodetic) | as_received)


def _gets_dark(site: Site, date: dt.date) -> bool:
    night = Night(site, date, "utc")
    return bool(night.observe(SUN_INDEX, night.midnight_s).zenith_distance_rad > _DARK_RAD)
