"""After a practice: the open book's results and thread times, set against the truth."""

from collections.abc import Iterator

from starpair.book.setup import PersonalEquation
from starpair.observing.practice import Practice
from starpair.simulation.comparison import Comparison, compare
from starpair.simulation.personal_equation import Timing, TimingKey, at_the_telescope_s, timing_key
from starpair.station.geodesy import deflection_rad
from starpair.station.personal_equation import for_other_nights
from starpair.station.values import XI, station_values


def comparisons(practice: Practice) -> list[Comparison]:
    """Each page's results, and then the station's deflection if the book gives one."""
    session = practice.session
    pages = session.reducer.pages(session.book)
    found = [
        comparison
        for index, reduced in enumerate(pages)
        if (world := practice.world_of(index))
        for comparison in compare(world, reduced)
    ]
    values, truth = station_values(session.setup, pages), true_deflection_rad(practice)
    if values and truth:
        xi_rad, eta_rad = truth
        found += [Comparison(r, xi_rad if r.quantity is XI else eta_rad) for r in values.deflection]
    return found


def true_deflection_rad(practice: Practice) -> tuple[float, float] | None:
    """ξ and η. None if the book has no geodetic position of the place where the instrument is."""
    station = practice.session.setup.station
    geodetic = station.geodetic or (station.site if station.source == "gnss" else None)
    if geodetic is None or station.centre:
        return None
    return deflection_rad(practice.truth.site, geodetic)


def _booked_keys(practice: Practice) -> Iterator[TimingKey]:
    for reduced in practice.session.reducer.pages(practice.session.book):
        for row in reduced.page.tables["readings"] if reduced.page else ():
            times = row.values.get("times") if row.use else None
            for reading_s in times.observed_s if times else ():
                yield timing_key(reduced.number, row, reading_s)


def booked_timings(practice: Practice) -> list[Timing]:
    """Those of this practice that are still in the book, and not struck out."""
    return [timing for key in _booked_keys(practice) if (timing := practice.timings.get(key))]


def unjudged_count(practice: Practice) -> int:
    """How many of the book's times are left out of the personal equation."""
    return sum(not practice.timings.get(key) for key in _booked_keys(practice))


def adoptable_personal_equation(practice: Practice) -> PersonalEquation | None:
    """As a real book would state it; None until enough threads are timed."""
    measured = at_the_telescope_s(booked_timings(practice))
    return for_other_nights(*measured) if measured else None
