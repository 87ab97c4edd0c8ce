"""Making the position that the pages found the book's own, with a truthful source and error."""

import math
from dataclasses import replace

from starpair.book.book import Book
from starpair.book.setup import Station, book_setup
from starpair.notation.constants import ARCSEC
from starpair.notation.printing import book_angle
from starpair.reduction.error_sources import is_geodetic, position_error_rad
from starpair.station.values import StationValues

_COORDINATES = ("latitude", "longitude")


def with_found_values(book: Book, values: StationValues) -> Book:
    """With the determined coordinates, and an adjusted screw value."""
    on_ground = {"latitude": 1.0, "longitude": math.cos(values.latitude.result.value)}
    found = [each for each in (values.latitude, values.longitude) if not each.adopted]
    if not found:
        return book
    book = _with_gnss_kept(book, values)
    before, errors_rad = book_setup(book.head).station, {}
    for combined in found:
        result = combined.result
        key = result.quantity.key
        book = book.updated(("station",), {key: book_angle(result.value, 3, sign=True)})
        errors_rad[key] = on_ground[key] * (
            result.total_sigma or position_error_rad(before, key).sigma
        )
        for constant in (c for family in combined.families for c in family.constants):
            book = book.updated(
                ("instrument",), {constant.quantity.key: round(constant.value / ARCSEC, 3)}
            )
    source, sigma_rad = _source_and_error(before, errors_rad)
    # Rounded up, so that the book never claims more than was found.
    sigma = sigma_rad and math.ceil(round(sigma_rad / ARCSEC * 100, 6)) / 100
    return book.updated(("station",), {"source": source, "sigma": sigma})


def _with_gnss_kept(book: Book, values: StationValues) -> Book:
    """A position from GNSS becomes the geodetic one, which is stated for the centre."""
    station, shift = book_setup(book.head).station, values.centring
    if station.source != "gnss" or station.geodetic or not station.site:
        return book
    for key in _COORDINATES:
        written = book.get(("station", key))
        if shift:
            centre_rad = getattr(station.site, f"{key}_rad") + getattr(shift, f"{key}_rad")
            written = book_angle(centre_rad, 5, sign=True)
        book = book.updated(("station",), {f"geodetic.{key}": written})
    return book


def _source_and_error(
    before: Station, errors_rad: dict[str, float]
) -> tuple[str | None, float | None]:
    """A book has one source and one error for both coordinates, so they follow the worse."""
    worst_rad = max(errors_rad.values())
    other = next((key for key in _COORDINATES if key not in errors_rad), None)
    if other is None:
        return "stars", worst_rad
    if before.source == "stars":
        return "stars", max(worst_rad, position_error_rad(before, other).sigma)
    stated_rad = max(worst_rad, before.sigma_rad or 0.0)
    if is_geodetic(replace(before, source=None), other):
        # Without a source, only the coordinate that equals the geodetic one bears the deflection.
        return None, stated_rad
    if before.source is None and before.sigma_rad is None:
        # A stated error would make the other coordinate pass for astronomic.
        return None, worst_rad if worst_rad > position_error_rad(before, other).sigma else None
    return before.source, stated_rad
