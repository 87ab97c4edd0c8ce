"""The station's latitude, longitude and azimuths, at the instrument and at the centre."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from starpair.book.setup import Mark, Setup
from starpair.clocks.clock import StarFix
from starpair.errors import InputError, Notice
from starpair.notation.constants import ARCSEC, DAY_S, TAU, TIME_SECOND, centred
from starpair.reduction import quantities
from starpair.reduction.budget import ADOPTED_POSITION, POSITION_SIGMA_RAD
from starpair.reduction.reducer import ReducedPage
from starpair.reduction.results import Result
from starpair.sky.horizon import Site
from starpair.station import geodesy
from starpair.station.combining import Combined, Determination, combine
from starpair.station.geodesy import Centring
from starpair.station.grid import GridBearing, grid_bearing

XI = quantities.small_angle("xi", "Deflection, north", "ξ")
ETA = quantities.small_angle("eta", "Deflection, east", "η")


@dataclass(frozen=True)
class MarkValues:
    """One mark's azimuth, from the instrument down to the grid."""

    mark: Mark
    combined: Combined
    parallax_rad: float
    at_centre: Result  # the same as at the instrument if the book names no centre
    laplace_rad: float | None
    grid: GridBearing | None

    @property
    def geodetic(self) -> Result | None:
        if self.laplace_rad is None:
            return None
        return replace(self.at_centre, value=(self.at_centre.value - self.laplace_rad) % TAU)

    @property
    def misclosure_rad(self) -> float | None:
        given, found = self.mark.geodetic_azimuth_rad, self.geodetic
        return None if given is None or found is None else centred(found.value - given)


@dataclass(frozen=True)
class StationValues:
    """The station's final values over all pages, referred to the mean pole."""

    latitude: Combined
    longitude: Combined
    centring: Centring | None
    centre_latitude: Result
    centre_longitude: Result
    deflection: tuple[Result, Result] | None
    marks: tuple[MarkValues, ...]
    notices: tuple[Notice, ...]

    @property
    def determined(self) -> list[Combined]:
        every = [self.latitude, self.longitude, *(mark.combined for mark in self.marks)]
        return [combined for combined in every if not combined.adopted]


def station_values(setup: Setup, pages: Sequence[ReducedPage]) -> StationValues | None:
    """The pages' results combined and carried to the centre; None if the book has no position."""
    site, geodetic = setup.station.site, setup.station.geodetic
    if site is None:
        return None
    found = defaultdict(list)
    for determination in _determinations(pages):
        result = determination.result
        mark = result.subject.casefold() if result.quantity is quantities.AZIMUTH else ""
        found[result.quantity.key, mark].append(determination)
    latitude, longitude = (
        combine(found[q.key, ""]) if found[q.key, ""] else Combined(Result(q, adopted))
        for q, adopted in (
            (quantities.LATITUDE, site.latitude_rad),
            (quantities.LONGITUDE, site.longitude_rad),
        )
    )
    centre = setup.station.centre
    shift = geodesy.centring(site, *centre) if centre else None
    north = _moved(latitude.result, shift.latitude_rad if shift else 0.0)
    east = _moved(longitude.result, shift.longitude_rad if shift else 0.0)
    astronomic = Site(north.value, east.value)
    deflection = None
    if geodetic:
        xi, eta = geodesy.deflection_rad(astronomic, geodetic)
        eta_sigma = east.sigma and east.sigma * math.cos(north.value)
        deflection = Result(XI, xi, north.sigma, north.dof), Result(ETA, eta, eta_sigma, east.dof)
    notices = _adopted_far_off(
        setup, site, Site(latitude.result.value, longitude.result.value), pages
    )
    notices += [
        Notice(
            "blunders-count",
            f"page {page.number} has flagged readings, which count until they are struck out",
            table="station",
        )
        for page in pages
        if any(result.without_flagged for result in page.reduction.results)
    ]
    marks = tuple(
        _mark_values(setup, combine(group), shift, astronomic, notices)
        for (key, _), group in found.items()
        if key == quantities.AZIMUTH.key
    )
    return StationValues(
        latitude, longitude, shift, north, east, deflection, marks, tuple(dict.fromkeys(notices))
    )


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
        (line.sigma, r.sigma)
        for r in results
        for line in r.budget
        if line.source == ADOPTED_POSITION
    ]
    times_allowed = off_rad / (setup.station.sigma_rad or POSITION_SIGMA_RAD)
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
            sigma = (
                by_stars.sigma
                and math.hypot(by_stars.sigma, page.correction.sigma_s or 0.0) * TIME_SECOND
            )
            yield Determination(
                page,
                reduction,
                Result(quantities.LONGITUDE, value, sigma, by_stars.dof, by_stars.count),
            )


def _mark_values(
    setup: Setup,
    combined: Combined,
    shift: Centring | None,
    astronomic: Site,
    notices: list[Notice],
) -> MarkValues:
    def warn(code: str, message: str, error: bool = False) -> None:
        notices.append(Notice(code, message, "error" if error else "warning", table="station"))

    station, result = setup.station, combined.result
    mark = setup.mark(result.subject)
    parallax = shift.parallax_rad(result.value, mark.distance_m) if shift else 0.0
    if shift and shift.distance_m and mark.distance_m is None:
        warn(
            "no-mark-distance",
            f"{mark.name} has no distance, so its azimuth is centred as if it were very far",
        )
    at_centre = _moved(result, parallax + (shift.convergence_rad if shift else 0.0))
    laplace = geodesy.laplace_rad(astronomic, station.geodetic) if station.geodetic else None
    grid = None
    if station.projection:
        try:
            azimuth = at_centre.value - (laplace or 0.0)
            grid = grid_bearing(
                station.projection, station.geodetic or astronomic, azimuth, mark.distance_m
            )
        except InputError as error:
            warn("bad-value", f"station: projection: {error}", error=True)
    if grid and grid.outside:
        warn("outside-projection", f"the station lies outside the area of {grid.projection}")
    if grid and laplace is None:
        warn(
            "no-geodetic-position",
            "without a geodetic position, the grid bearing neglects the deflection of the vertical",
        )
    return MarkValues(mark, combined, parallax, at_centre, laplace, grid)
