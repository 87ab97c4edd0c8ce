"""The station's latitude, longitude and azimuths, at the instrument and at the centre."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from starpair.adjustment.propagation import carried
from starpair.book.setup import Mark, Setup, Station
from starpair.clocks.clock import StarFix
from starpair.diagnosis.causes import CauseNotice
from starpair.errors import InputError, Notice
from starpair.notation.constants import ARCSEC, DAY_S, TIME_SECOND, centred
from starpair.notation.printing import in_sentence
from starpair.reduction import quantities
from starpair.reduction.budget import line, pole_lines, position_line, ut1_line, whole_budget
from starpair.reduction.error_sources import (
    CLOCK,
    POSITION,
    clock_error_s,
    deflection_error_rad,
    is_geodetic,
    position_error_rad,
)
from starpair.reduction.reducer import ReducedPage
from starpair.reduction.results import Result
from starpair.sky.horizon import Site
from starpair.station import geodesy
from starpair.station.combining import Combined, Determination, combine
from starpair.station.geodesy import Centring
from starpair.station.grid import GridBearing, grid_bearing

XI = quantities.small_angle("xi", "Deflection, north", "ξ")
ETA = quantities.small_angle("eta", "Deflection, east", "η")
MISCLOSURE = quantities.small_angle("laplace_misclosure", "Laplace misclosure", "w")
GEODETIC_AZIMUTH = replace(quantities.AZIMUTH, key="azimuth_geodetic", label="Geodetic azimuth")
GRID_BEARING = replace(quantities.AZIMUTH, key="azimuth_grid", label="Grid bearing")
_LARGEST_DEFLECTION = 6  # times the usual: 30″ at sea level, which only steep coasts exceed
_METHODS_DISAGREE = 3.5  # times their errors; chance does that less than once in 1000


@dataclass(frozen=True)
class MarkValues:
    """One mark's azimuth, from the instrument down to the grid."""

    mark: Mark
    combined: Combined
    parallax_rad: float
    at_centre: Result  # the same as at the instrument if the book names no centre
    laplace_rad: float
    geodetic: Result | None
    grid: GridBearing | None
    grid_bearing: Result | None

    @property
    def misclosure(self) -> Result | None:
        given, found = self.mark.geodetic_azimuth_rad, self.geodetic
        if given is None or found is None:
            return None
        return replace(found, quantity=MISCLOSURE, value=centred(found.value - given))


@dataclass(frozen=True)
class StationValues:
    """The station's final values over all pages, referred to the mean pole."""

    latitude: Combined
    longitude: Combined
    centring: Centring | None
    centre_latitude: Result
    centre_longitude: Result
    deflection: tuple[Result, ...]  # those of ξ and η that are known
    marks: tuple[MarkValues, ...]
    notices: tuple[Notice, ...]

    @property
    def determined(self) -> list[Combined]:
        every = [self.latitude, self.longitude, *(mark.combined for mark in self.marks)]
        return [combined for combined in every if not combined.adopted]


def station_values(setup: Setup, pages: Sequence[ReducedPage]) -> StationValues | None:
    """The pages' results combined and carried to the centre; None if the book has no position."""
    station, site = setup.station, setup.station.site
    if site is None:
        return None
    found = defaultdict(list)
    for determination in _determinations(pages):
        result = determination.result
        mark = result.subject.casefold() if result.quantity is quantities.AZIMUTH else ""
        found[result.quantity.key, mark].append(determination)
    adopted = (
        Result(quantities.LATITUDE, site.latitude_rad, budget=(position_line(station, 1, 0),)),
        Result(quantities.LONGITUDE, site.longitude_rad, budget=(position_line(station, 0, 1),)),
    )
    latitude, longitude = (
        combine(own) if (own := found[result.quantity.key, ""]) else Combined(result)
        for result in adopted
    )
    shift = geodesy.centring(site, *station.centre) if station.centre else None
    moves = (shift.latitude_rad, shift.longitude_rad) if shift else (0.0, 0.0)
    north, east = _moved(latitude.result, moves[0]), _moved(longitude.result, moves[1])
    geodetic = station.geodetic
    if geodetic is None and station.source == "gnss":
        geodetic = Site(site.latitude_rad + moves[0], site.longitude_rad + moves[1], site.height_m)
    centre = _Centre(north, east, longitude.adopted, geodetic, shift)
    deflection = tuple(_deflection(station, centre, (latitude.adopted, longitude.adopted)))
    notices = _adopted_far_off(
        setup, site, Site(latitude.result.value, longitude.result.value), pages
    )
    marks = []
    for (key, _), group in found.items():
        if key == quantities.AZIMUTH.key:
            values, troubles = _mark_values(setup, combine(group), centre)
            marks.append(values)
            notices += troubles
    notices += _check_deflection(deflection, site.height_m)
    notices += _check_pages(pages, [latitude, longitude, *(mark.combined for mark in marks)])
    return StationValues(
        latitude,
        longitude,
        shift,
        north,
        east,
        deflection,
        tuple(marks),
        tuple(dict.fromkeys(notices)),
    )


class _Centre(NamedTuple):
    """The astronomic and the geodetic position of the station's centre."""

    latitude: Result
    longitude: Result
    longitude_adopted: bool
    geodetic: Site | None
    shift: Centring | None

    @property
    def astronomic(self) -> Site:
        return Site(self.latitude.value, self.longitude.value)


def _deflection(station: Station, centre: _Centre, adopted: tuple[bool, bool]) -> Iterator[Result]:
    """A coordinate that was only adopted from GNSS or a map says nothing of the plumb line."""
    if centre.geodetic is None:
        return
    values = geodesy.deflection_rad(centre.astronomic, centre.geodetic)
    parts = (XI, centre.latitude, 1.0), (ETA, centre.longitude, math.cos(centre.latitude.value))
    for (quantity, source, factor), value, is_adopted in zip(parts, values, adopted, strict=True):
        if not (is_adopted and is_geodetic(station, source.quantity.key)):
            remark = f"from the adopted {source.quantity.key}" if is_adopted else ""
            sigma, budget = (
                source.sigma and source.sigma * factor,
                carried([(factor, whole_budget(source))]),
            )
            yield Result(quantity, value, sigma, source.dof, remark=remark, budget=budget)


def _check_deflection(parts: Sequence[Result], height_m: float) -> Iterator[Notice]:
    """A wrong clock or geodetic position fits the stars perfectly, and shows only here."""
    usual_rad = deflection_error_rad(height_m).sigma
    for part in parts:
        if abs(part.value) > _LARGEST_DEFLECTION * usual_rad + 2 * (part.total_sigma or 0.0):
            causes = "the clock, the timing and " if part.quantity is ETA else ""
            message = (
                f"{part.quantity.symbol} = {part.value / ARCSEC:.0f}″ is far more than the plumb "
                f"line usually leans; check {causes}the geodetic position and its datum"
            )
            yield Notice.warning("large-deflection", message, table="station")


def _check_pages(pages: Sequence[ReducedPage], values: Sequence[Combined]) -> Iterator[Notice]:
    for page in pages:
        if cause := next((n for n in page.reduction.notices if isinstance(n, CauseNotice)), None):
            message = f"page {page.number} counts as it was written, but {cause.message}"
            yield Notice.warning("page-in-doubt", message, table="station")
        if any(result.without_flagged for result in page.reduction.results):
            message = (
                f"page {page.number} has flagged readings, which count until they are struck out"
            )
            yield Notice.warning("blunders-count", message, table="station")
    for combined in values:
        if combined.disagreement > _METHODS_DISAGREE:
            label = combined.result.label
            message = (
                f"the methods differ in the {in_sentence(label)} by "
                f"{combined.disagreement:.0f} times their errors; one of them holds a mistake"
            )
            yield Notice.warning("methods-disagree", message, table="station")


def _adopted_far_off(
    setup: Setup, adopted: Site, found: Site, pages: Sequence[ReducedPage]
) -> list[Notice]:
    """Warn if the adopted position is so far from the one found that it spoils other results.

    Each page uses the adopted position as it stands, whatever other pages have found. The
    warning comes if that is off by twice its stated error, and moves some result by more than
    the result's own error.
    """
    off_rad = math.hypot(*geodesy.deflection_rad(found, adopted))
    results = (result for page in pages for result in page.reduction.results)
    effects = [
        (line.sigma, r.sigma) for r in results for line in r.budget if line.source == POSITION
    ]
    times_allowed = off_rad / max(
        position_error_rad(setup.station, "latitude").sigma, 0.01 * ARCSEC
    )
    if times_allowed < 2 or all(
        effect * times_allowed <= (sigma or 0.0) for effect, sigma in effects
    ):
        return []
    message = (
        f"the adopted position lies {off_rad / ARCSEC:.0f}″ from the one found, and other "
        "results depend on it; adopt the one found"
    )
    return [Notice("adopted-far-off", message, table="station")]


def _moved(result: Result, by_rad: float) -> Result:
    return replace(result, value=result.quantity.folded(result.value + by_rad))


def _determinations(pages: Sequence[ReducedPage]) -> Iterator[Determination]:
    wanted = (quantities.LATITUDE, quantities.LONGITUDE, quantities.AZIMUTH)
    for reduced in pages:
        page, reduction = reduced.page, reduced.reduction
        if page is None:
            continue
        for result in reduction.results:
            if result.quantity in wanted:
                yield Determination(page, reduction, result)
        by_stars = reduction.result("clock_correction")
        if not by_stars or not reduction.fixes or not page.method.hands_on(StarFix):
            continue
        if page.correction.known and page.clock.correction_s is None:
            # Signals give the clock's correction for the adopted longitude and the stars give
            # it for the true one: the classical way to a longitude.
            reading_s = page.night.time_s(reduction.fixes[0].utc_mjd) - by_stars.value
            east_s = centred(by_stars.value - float(page.correction.at(reading_s)), DAY_S)
            value = centred(page.night.site.longitude_rad + east_s * TIME_SECOND)
            signals = clock_error_s(page.clock, page.correction)
            sigma_s = by_stars.sigma and math.hypot(by_stars.sigma, page.correction.sigma_s or 0.0)
            budget = (
                *carried([(TIME_SECOND, by_stars.budget)]),
                line(CLOCK, page.clock.identity, -TIME_SECOND, signals),
                ut1_line(page.night, -TIME_SECOND),
                *pole_lines(page.night, page.night.site, quantities.LONGITUDE),
            )
            parts = (value, sigma_s and sigma_s * TIME_SECOND, by_stars.dof, by_stars.count)
            yield Determination(
                page, reduction, Result(quantities.LONGITUDE, *parts, budget=budget)
            )


def _mark_values(
    setup: Setup, combined: Combined, centre: _Centre
) -> tuple[MarkValues, list[Notice]]:
    result, shift, projection = combined.result, centre.shift, setup.station.projection
    mark, notices = setup.mark(result.subject), []
    parallax = shift.parallax_rad(result.value, mark.distance_m) if shift else 0.0
    if shift and shift.distance_m and mark.distance_m is None:
        message = f"{mark.name} has no distance, so its azimuth is centred as if it were very far"
        notices.append(Notice.warning("no-mark-distance", message, table="station"))
    at_centre = _moved(result, parallax + (shift.convergence_rad if shift else 0.0))
    laplace = geodesy.laplace_rad(centre.astronomic, centre.geodetic) if centre.geodetic else 0.0
    # The astronomic longitude enters by Laplace's equation or, failing a geodetic one, by the
    # convergence of the meridians. If it was adopted from GNSS, its error is the deflection.
    terms = (
        (1.0, whole_budget(at_centre)),
        (-math.sin(centre.latitude.value), whole_budget(centre.longitude)),
    )
    geodetic = replace(
        _moved(at_centre, -laplace), quantity=GEODETIC_AZIMUTH, budget=carried(terms)
    )
    grid = None
    try:
        if projection:
            site = centre.geodetic or centre.astronomic
            grid = grid_bearing(projection, site, geodetic.value, mark.distance_m)
    except InputError as error:
        notices.append(Notice.error("bad-value", f"station: projection: {error}", table="station"))
    if grid and grid.outside:
        message = f"the station lies outside the area of {grid.projection}"
        notices.append(Notice.warning("outside-projection", message, table="station"))
    if grid and not centre.geodetic and centre.longitude_adopted and not setup.station.source:
        message = (
            "without a geodetic position, the grid bearing neglects the deflection of the vertical"
        )
        notices.append(
            Notice.warning(
                "no-geodetic-position", message + "; its error allows for that", table="station"
            )
        )
    bearing = replace(geodetic, quantity=GRID_BEARING, value=grid.bearing_rad) if grid else None
    known = geodetic if centre.geodetic else None
    return MarkValues(mark, combined, parallax, at_centre, laplace, known, grid, bearing), notices
