"""What holds a network: its surface, its held points, and the book's own star results."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

import pyproj

from starpair.adjustment.propagation import Budget, BudgetLine, carried, total
from starpair.book.setup import Point, Setup, Station
from starpair.errors import InputError, Notice
from starpair.notation.constants import ARCSEC
from starpair.notation.numbers import quoted
from starpair.reduction import error_sources as sources
from starpair.reduction.budget import whole_budget
from starpair.reduction.reducer import ReducedPage
from starpair.reduction.survey.surfaces import Ellipsoid, Plane
from starpair.reduction.survey_observations import Azimuth
from starpair.sky.horizon import Site
from starpair.station.geodesy import deflection_rad, laplace_rad
from starpair.station.grid import Grid, grid_position
from starpair.station.network.results import Surface
from starpair.station.values import StationValues

_FINEST_AZIMUTH_RAD = 0.01 * ARCSEC  # readings that agree exactly must not weigh infinitely
_TIMES_ALLOWED = 3.5  # chance puts a position that far out, in any direction, twice in 1000


@dataclass(frozen=True, kw_only=True)
class StarAzimuth(Azimuth):
    """`sigma` is the scatter. `shared` has the other errors, which no adjustment can see."""

    shared: Budget


@dataclass
class Datum:
    """`station_error_rad` is that of the station's position on the ground, if it holds the rest."""

    ellipsoid: Ellipsoid
    grid: Grid | None
    surface: Surface = Surface.LOCAL
    places: dict[str, tuple[float, float]] = field(default_factory=dict)
    heights_m: dict[str, float] = field(default_factory=dict)
    station_error_rad: float = 0.0
    sentences: list[str] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)

    @property
    def geometry(self) -> Ellipsoid | Plane:
        return self.ellipsoid if self.surface is Surface.ELLIPSOID else Plane()

    def refuse(self, message: str, table: str = "points") -> None:
        self.notices.append(Notice.error("bad-value", f"{table}: {message}", table=table))


def network_datum(setup: Setup, values: StationValues | None, station: str | None) -> Datum:
    """`station` is its name in the network, if it is part of it. Raises InputError for an
    ellipsoid or projection that is not known, since every position would depend on a guess."""
    code = setup.station.projection
    try:
        grid = Grid(code) if code else None
    except InputError as error:
        raise InputError(f"station: projection: {error}") from error
    datum = Datum(_ellipsoid(setup.network.ellipsoid, grid), grid)
    points = list(_each_once(setup.points, datum))
    _hold_positions(points, datum)
    datum.heights_m = {p.name: p.height_m for p in points if p.height_m is not None}
    if datum.places:
        datum.sentences.append(f"Held in position by {listed(list(datum.places))}.")
    elif values and station:
        _hold_by_station(setup.station, values, station, datum)
    site = setup.station.site
    if not datum.heights_m and station and site and "station.height" in setup.written:
        datum.heights_m[station] = site.height_m
    return datum


def listed(names: Sequence[str], most: int = 5) -> str:
    shown = [*names[:most], f"{len(names) - most} more"] if len(names) > most + 1 else list(names)
    return shown[0] if len(shown) == 1 else f"{', '.join(shown[:-1])} and {shown[-1]}"


def _ellipsoid(name: str | None, grid: Grid | None) -> Ellipsoid:
    if not name:
        return Ellipsoid(grid.geod if grid else pyproj.Geod(ellps="WGS84"))
    known = {key.casefold(): key for key in pyproj.get_ellps_map()}
    if name.strip().casefold() not in known:
        raise InputError(
            f"network: ellipsoid: {quoted(name)} is not a name that PROJ knows, "
            "such as WGS84, GRS80, bessel, intl or clrk66"
        )
    geod = pyproj.Geod(ellps=known[name.strip().casefold()])
    if grid and max(abs(geod.a - grid.geod.a), abs(geod.b - grid.geod.b)) > 0.01:
        raise InputError(f"network: ellipsoid: {quoted(name)} is not that of {grid.name}")
    return Ellipsoid(geod)


def _each_once(points: Mapping[str, Point], datum: Datum) -> Iterator[Point]:
    seen: dict[str, Point] = {}
    for point in points.values():
        first = seen.setdefault(point.name.casefold(), point)
        if first is point:
            yield point
        else:
            datum.refuse(f"{first.name} and {point.name} are one point; only the first is held")


def _hold_positions(points: Sequence[Point], datum: Datum) -> None:
    curved = datum.grid is not None or any(p.latitude_rad is not None for p in points)
    for point in points:
        if point.latitude_rad is not None and point.longitude_rad is not None:
            datum.places[point.name] = _degrees(Site(point.latitude_rad, point.longitude_rad))
        elif point.east_m is None or point.north_m is None:
            continue
        elif datum.grid:
            try:
                site = grid_position(datum.grid.code, point.east_m, point.north_m)
                datum.places[point.name] = _degrees(site)
            except InputError as error:
                datum.refuse(f"{point.name} is not held: {error}")
        elif curved:
            datum.refuse(
                f"{point.name} is not held: beside points with latitudes, its east and north "
                "need the station's projection"
            )
        else:
            datum.places[point.name] = point.east_m, point.north_m
    if datum.places:
        datum.surface = Surface.ELLIPSOID if curved else Surface.PLANE


def _degrees(site: Site) -> tuple[float, float]:
    return math.degrees(site.longitude_rad), math.degrees(site.latitude_rad)


def _hold_by_station(station: Station, values: StationValues, name: str, datum: Datum) -> None:
    site, shift = station.site, values.centring
    if site is None:
        return
    if shift:
        site = Site(
            site.latitude_rad + shift.latitude_rad, site.longitude_rad + shift.longitude_rad
        )
    datum.surface, datum.places[name] = Surface.ELLIPSOID, _degrees(station.geodetic or site)
    unknown_rad = sources.deflection_error_rad(station.site.height_m if station.site else 0.0).sigma
    remark = ""
    if station.geodetic:
        kind = "geodetic"
        datum.station_error_rad = (station.sigma_rad or 0.0) if station.source == "gnss" else 0.0
    elif sources.is_geodetic(station, "latitude") or not (station.source or station.sigma_rad):
        kind = "adopted"
        datum.station_error_rad = station.sigma_rad or 0.0
    else:
        # Taken for a geodetic position, an astronomic one errs by the deflection too.
        kind = "astronomic"
        own_rad = sources.position_error_rad(station, "latitude").sigma
        datum.station_error_rad = math.hypot(own_rad, unknown_rad)
        error_m = datum.station_error_rad * datum.ellipsoid.geod.a
        remark = f" (to some {round(error_m, -1):.0f} m, with the unknown deflection)"
    datum.sentences.append(f"Held by the {kind} position of {name}{remark}.")
    if not station.geodetic and station.source != "gnss":  # or the deflection's size checks it
        _check_against_stars(values, site, unknown_rad, datum)


def _check_against_stars(
    values: StationValues, held: Site, unknown_rad: float, datum: Datum
) -> None:
    """The adopted position holds the network even if it was only a rough start for the stars.
    Then the network is as uncertain as the two lie apart."""
    latitude, longitude = values.centre_latitude, values.centre_longitude
    apart_rad = math.hypot(*deflection_rad(Site(latitude.value, longitude.value), held))
    found_rad = [
        (result.total_sigma or 0.0) * on_ground
        for result, on_ground, coordinate in (
            (latitude, 1.0, values.latitude),
            (longitude, math.cos(latitude.value), values.longitude),
        )
        if not coordinate.adopted
    ]
    if found_rad and apart_rad > _TIMES_ALLOWED * math.hypot(max(found_rad), unknown_rad):
        datum.station_error_rad = max(datum.station_error_rad, apart_rad)
        message = (
            f"the adopted position holds the network, but lies {apart_rad / ARCSEC:.0f}″ from the "
            "one that the stars found; check it, or adopt theirs"
        )
        datum.notices.append(Notice.warning("held-far-off", message, table="network"))


def star_azimuths(
    values: StationValues,
    pages: Sequence[ReducedPage],
    datum: Datum,
    station: str,
    names: Mapping[str, str],
) -> Iterator[StarAzimuth]:
    """The geodetic azimuths, from the station's centre, of the marks that the survey names."""
    astronomic = Site(values.centre_latitude.value, values.centre_longitude.value)
    sine, cosine = math.sin(astronomic.latitude_rad), math.cos(astronomic.latitude_rad)
    held = datum.places.get(station) if datum.surface is Surface.ELLIPSOID else None
    for mark in values.marks:
        result = mark.at_centre
        name = names.get(result.subject.casefold())
        if name is None or name == station:
            continue
        # Laplace's equation, for the longitude that the network gives the station.
        laplace = mark.laplace_rad
        if held:
            laplace = laplace_rad(astronomic, Site(math.radians(held[1]), math.radians(held[0])))
        own = whole_budget(result)
        held_error = BudgetLine(sources.POSITION, {"held": datum.station_error_rad / cosine})
        terms = [
            (1.0, [line for line in own if line.source != sources.SCATTER or not result.sigma]),
            (-sine, whole_budget(values.centre_longitude)),
            (sine, [held_error]),
        ]
        azimuth = StarAzimuth(
            page=next(
                (p.number for p in pages if p.reduction.result("azimuth", result.subject)), 0
            ),
            rows=(),
            at=station,
            to=name,
            sigma=max(result.sigma or 0.0, _FINEST_AZIMUTH_RAD),
            azimuth_rad=result.value - laplace,
            shared=carried(terms),
        )
        if not result.sigma:  # a single pointing is weighted by what is expected of it
            expected = [line for line in azimuth.shared if line.source == sources.FEW_READINGS]
            others = tuple(line for line in azimuth.shared if line not in expected)
            sigma = total(expected)[0] if expected else ARCSEC
            azimuth = replace(azimuth, sigma=max(sigma, _FINEST_AZIMUTH_RAD), shared=others)
        yield azimuth
