"""The observer's personal equation, from a longitude found at a station whose own is known."""

import math

from starpair.adjustment.propagation import total
from starpair.book.book import Book
from starpair.book.setup import PersonalEquation
from starpair.notation.constants import SIDEREAL_RATE, TIME_SECOND, centred
from starpair.notation.printing import signed
from starpair.reduction.budget import position_line
from starpair.reduction.error_sources import PERSONAL, personal_error_s
from starpair.reduction.reducer import ReducedPage

_LARGEST_S = 1.0  # more than this is a mistake in the clock or the station, not a habit
_DECIMALS = 3
_TURN_RAD_S = TIME_SECOND * SIDEREAL_RATE


def at_known_station(reduced: ReducedPage) -> PersonalEquation | None:
    """None unless the page finds the longitude by a UTC clock, with nothing flagged, at an
    astronomic station with a stated error. An observer who is late finds it too far west."""
    setup, found = reduced.setup, reduced.reduction.result("longitude")
    station = setup.station
    known = station.source == "stars" and station.sigma_rad is not None
    # A practice book's longitude is wrong on purpose.
    if not (known and station.site and found) or setup.clock.keeps != "utc" or setup.simulated:
        return None
    if found.without_flagged:
        return None
    # A longitude adopted from this observer's own nights has the personal error in its stated
    # error, and can say nothing about it.
    of_station = position_line(station, 0, 1)
    if of_station.sigma >= total(line for line in found.budget if line.source == PERSONAL)[0]:
        return None
    west_s = centred(station.site.longitude_rad - found.value) / _TURN_RAD_S
    late_s = (setup.personal.late_s or 0.0) + west_s
    others = [line for line in found.budget if line.source != PERSONAL]
    sigma_s = total([*others, of_station])[0] / _TURN_RAD_S
    return for_other_nights(late_s, sigma_s) if max(abs(late_s), sigma_s) < _LARGEST_S else None


def for_other_nights(late_s: float, sigma_s: float) -> PersonalEquation:
    """As a book states it: the error includes what the habit changes from night to night."""
    change_s = personal_error_s(PersonalEquation(late_s)).sigma
    whole_s = math.hypot(sigma_s, change_s)
    return PersonalEquation(round(float(late_s), _DECIMALS), round(whole_s, _DECIMALS))


def with_personal_equation(
    book: Book, personal: PersonalEquation, page_index: int | None = None
) -> Book:
    """Stated for the whole book, unless the page it came from has an observer of its own."""
    own = page_index is not None and book.table(("page", page_index, "observer"))
    keys = {"observer.personal_equation": personal.late_s, "observer.sigma": personal.sigma_s}
    return book.updated(("page", page_index or 0) if own else (), keys)


def personal_equation_text(personal: PersonalEquation) -> str:
    return f"{signed(personal.late_s or 0.0)} s ± {personal.sigma_s or 0.0:.2f} s"
