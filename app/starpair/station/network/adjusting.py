"""A book's survey pages, adjusted together: positions and heights in turn."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from itertools import combinations
from statistics import fmean

import numpy as np

from starpair.adjustment.sparse import NoSolution
from starpair.book.setup import Setup
from starpair.errors import InputError, Notice
from starpair.notation.constants import ARCSEC, Array
from starpair.reduction.reducer import ReducedPage
from starpair.reduction.results import Result
from starpair.reduction.survey_observations import (
    Angle,
    Azimuth,
    Direction,
    HeightDifference,
    LevelDistance,
    Observation,
    ZenithDistance,
)
from starpair.station.network import estimates, findings
from starpair.station.network.closures import (
    closure_warnings,
    levelling_closures,
    position_closures,
)
from starpair.station.network.datum import Datum, listed, network_datum, star_azimuths
from starpair.station.network.findings import warning
from starpair.station.network.heights import Heights, adjust_heights
from starpair.station.network.positions import (
    TOLERANCE_M,
    Positions,
    adjust_positions,
    points_of,
    starting_places,
)
from starpair.station.network.results import HEIGHT, Closure, Network, Point, Surface, Variance
from starpair.station.network.sight_reductions import Earth, Pair
from starpair.station.values import StationValues

_TURNS = 3  # each adjustment needs the other so weakly that more would change nothing
_WEAK = 0.01  # an error of this share of a point's longest sight: rays that cut at a few degrees
_MOST_HELD_PAIRED = 30  # beyond this, the lines between all held points would swamp the others
_NO_SOLUTION = "observations that agree well enough to be adjusted"


def adjust_network(
    setup: Setup,
    pages: Sequence[ReducedPage],
    station: StationValues | None,
    progress: Callable[[float], None] | None = None,
) -> Network:
    """`progress` hears the share that is done, and may raise an exception to cancel."""
    handed = [o for page in pages for o in page.reduction.handed if isinstance(o, Observation)]
    return adjust_observations(setup, handed, station, pages, progress)


def adjust_observations(
    setup: Setup,
    observations: Sequence[Observation],
    station: StationValues | None = None,
    pages: Sequence[ReducedPage] = (),
    progress: Callable[[float], None] | None = None,
) -> Network:
    names: dict[str, str] = {}
    for name in [*setup.points, *(name for o in observations for name in points_of(o))]:
        names.setdefault(name.casefold(), name)
    own_name = setup.station.name or "Station"
    if station and any(mark.at_centre.subject.casefold() in names for mark in station.marks):
        names.setdefault(own_name.casefold(), own_name)
    station_name = names.get(own_name.casefold())
    try:
        datum = network_datum(setup, station, station_name)
    except InputError as error:
        notice = Notice.error("bad-value", str(error), table="network")
        return Network(Surface.LOCAL, "Nothing is adjusted.", {}, notices=[notice])
    survey = _Survey(setup, datum, list(names.values()), progress or (lambda share: None))
    survey.take([_respelt(o, names) for o in observations])
    if station and station_name:
        survey.orient(list(star_azimuths(station, pages, datum, station_name, names)))
    survey.adjust()
    return survey.network()


def _respelt(o: Observation, names: dict[str, str]) -> Observation:
    """With each point spelt as it was first."""
    if all(names[name.casefold()] == name for name in points_of(o)):
        return o
    if isinstance(o, Angle):
        o = replace(o, backsight=names[o.backsight.casefold()])
    return replace(o, at=names[o.at.casefold()], to=names[o.to.casefold()])


@dataclass
class _Survey:
    setup: Setup
    datum: Datum
    names: list[str]
    progress: Callable[[float], None]
    observations: list[Observation] = field(default_factory=list)
    angular: list[Observation] = field(default_factory=list)
    lengths: list[LevelDistance] = field(default_factory=list)
    rises: list[HeightDifference] = field(default_factory=list)
    north_set: Hashable = None
    lacks: dict[str, str] = field(default_factory=dict)
    notices: list[Notice] = field(default_factory=list)
    positions: Positions | None = None
    heights: Heights | None = None
    done: float = 0.0

    def advance(self) -> None:
        """The number of rounds is not known beforehand, so each takes a share of what is left."""
        self.done += (1 - self.done) * 0.12
        self.progress(self.done)

    def take(self, observations: Sequence[Observation]) -> None:
        for o in observations:
            if o.at in points_of(o)[1:]:
                message = f"{findings.place_in_book(o)}: {o.at} is sighted from itself"
                self.notices.append(Notice.error("bad-value", message, table="network"))
            else:
                self.observations.append(o)
        self.angular = [o for o in self.observations if isinstance(o, Direction | Angle | Azimuth)]

    def orient(self, azimuths: Sequence[Azimuth]) -> None:
        if not azimuths:
            return
        if self.datum.surface is Surface.PLANE and len(self.datum.places) > 1:
            self.datum.sentences.append(
                "The stars' azimuths are not used, for lack of a projection."
            )
            return
        self.angular += azimuths
        marks = listed([azimuth.to for azimuth in azimuths])
        self.datum.sentences.append(f"Oriented by the stars' azimuth of {marks}.")

    def adjust(self) -> None:
        self.advance()
        earth = self._earth()
        self.lengths = earth.lengths(self.observations)
        if not self.datum.places and self.angular:
            self._hold_locally()
        places: dict[str, Array] = {}
        if self.datum.places:
            planar = [*self.angular, *self.lengths]
            places, self.lacks = starting_places(planar, self.datum, self.north_set)
        self._adjust_heights(earth, places)
        for turn in range(_TURNS if places else 0):
            lengths = earth.lengths(self.observations)
            changes = (
                a.distance_m - b.distance_m for a, b in zip(lengths, self.lengths, strict=True)
            )
            if turn and max(map(abs, changes), default=0.0) < TOLERANCE_M:
                break
            self.lengths = lengths
            places = self._adjust_positions(places)
            self._adjust_heights(earth, places)

    def _earth(self) -> Earth:
        datum, site = self.datum, self.setup.station.site
        curved = datum.surface is Surface.ELLIPSOID
        latitude_deg = fmean(place[1] for place in datum.places.values()) if curved else 45.0
        meridian_m, normal_m = datum.ellipsoid.radii_m(latitude_deg)
        usual_m = fmean(datum.heights_m.values() or [site.height_m if site else 0.0])
        radius_m = float(np.sqrt(meridian_m * normal_m))
        return Earth(radius_m, self.setup.network.refraction, curved, datum.heights_m, usual_m)

    def _hold_locally(self) -> None:
        first = self.angular[0]
        # A first set with no length in it may only have served to set the circle.
        measured = {frozenset((o.at, o.to)) for o in self.lengths}
        own = (o for o in self.angular if o.at == first.at and isinstance(o, Direction))
        if isinstance(first, Direction):
            first = next((o for o in own if frozenset((o.at, o.to)) in measured), first)
        self.datum.places[first.at] = (0.0, 0.0)
        north = "the azimuths giving north"
        if any(isinstance(o, Azimuth) for o in self.angular):
            pass
        elif isinstance(first, Direction):
            self.north_set, north = (first.page, first.at, first.set), "its circle's zero as north"
        elif isinstance(first, Angle):
            # Page 0 marks it as no observation. Being the only azimuth, it strains nothing.
            self.angular.append(
                Azimuth(
                    page=0,
                    rows=(),
                    at=first.at,
                    to=first.backsight,
                    sigma=0.01 * ARCSEC,
                    azimuth_rad=0.0,
                )
            )
            north = f"{first.backsight} due north"
        self.datum.sentences.append(f"Local: {first.at} is at 0, 0, with {north}.")
        if self.setup.station.site:
            message = (
                "no row names the station, so its position cannot hold the network, which is local"
            )
            self.notices.append(warning("no-datum", message))

    def _adjust_positions(self, places: dict[str, Array]) -> dict[str, Array]:
        """If there is no solution, the held points remain."""
        self.positions = None  # frees its cofactors
        planar = [*self.angular, *self.lengths]
        try:
            self.positions = adjust_positions(
                planar, places, self.datum, self.north_set, self.advance
            )
        except NoSolution:
            self.lacks |= {name: _NO_SOLUTION for name in places if name not in self.datum.places}
            message = (
                "the adjustment of positions finds no solution; look for a wrong name of a point, "
                "a gross mistake, or sights that barely cut"
            )
            self.notices.append(warning("weak-geometry", message))
            held = {name: places[name] for name in self.datum.places}
            self.positions = adjust_positions([], held, self.datum, None, self.advance)
        return self.positions.without_flagged

    def _adjust_heights(self, earth: Earth, places: dict[str, Array]) -> None:
        self.advance()
        sights = (o for o in self.observations if isinstance(o, ZenithDistance | LevelDistance))
        pairs = list({(o.at, o.to): None for o in sights if o.at in places and o.to in places})
        earth.lines = self._lines(pairs, places, earth.radius_m) if pairs else {}
        self.rises = earth.rises(self.observations)
        try:
            self.heights = adjust_heights(self.rises, self.datum.heights_m)
        except NoSolution:
            self.heights = None
            message = (
                "the adjustment of heights finds no solution; its standard errors differ too widely"
            )
            self.notices.append(warning("weak-geometry", message))
        if self.heights:
            earth.heights_m = self.heights.without_flagged_m

    def _lines(
        self, pairs: list[Pair], places: dict[str, Array], radius_m: float
    ) -> dict[Pair, tuple[float, float]]:
        starts, ends = (np.array([places[pair[end]] for pair in pairs]) for end in (0, 1))
        legs, radii_m = self.datum.geometry.legs(starts, ends), np.full(len(pairs), radius_m)
        if self.datum.surface is Surface.ELLIPSOID:  # Euler's radius in the line's azimuth
            meridian_m, normal_m = self.datum.ellipsoid.radii_m((starts[:, 1] + ends[:, 1]) / 2)
            northerly = np.cos(legs.azimuth_rad) ** 2
            radii_m = 1 / (northerly / meridian_m + (1 - northerly) / normal_m)
        return dict(
            zip(pairs, zip(legs.length_m.tolist(), radii_m.tolist(), strict=True), strict=True)
        )

    def network(self) -> Network:
        datum, positions, heights = self.datum, self.positions, self.heights
        self.advance()
        points = self._points()
        lines = estimates.line_results(positions, datum, self._pairs()) if positions else []
        self.advance()
        residuals, variances, notices = [], [], [*datum.notices, *self.notices]
        for part in (positions, heights):
            if part is None or not part.observations:
                variances.append(None)
                continue
            observations, found, fit = part.observations, part.found, part.found.whole.fit
            residuals += [r for r in findings.residuals(observations, found) if r.page]
            variances.append(Variance(estimates.sigma0(fit), max(fit.dof, 0)))
            notices += findings.blunder_notices(observations, found, self.setup.units)
            notices += findings.unchecked_notices(observations, found)
        closures = [*self._position_closures(), *levelling_closures(self.rises, datum.heights_m)]
        notices += [*self._unplaced(points), *self._weak_points(), *closure_warnings(closures)]
        if heights:
            datum.sentences.append(f"Heights are held by {listed(list(datum.heights_m))}.")
        grid = datum.grid if datum.surface is Surface.ELLIPSOID else None
        self.progress(1.0)
        return Network(
            datum.surface,
            " ".join(datum.sentences) or "Nothing holds the network.",
            points,
            lines,
            residuals,
            closures,
            positions=variances[0],
            heights=variances[1],
            projection=grid.name if grid else None,
            epsg=grid.epsg if grid else None,
            notices=list(dict.fromkeys(notices)),
        )

    def _position_closures(self) -> list[Closure]:
        if not self.positions:
            return []
        places = self.positions.without_flagged

        @cache
        def line(start: str, end: str) -> tuple[float, float]:
            leg = self.datum.geometry.legs(places[start][None], places[end][None])
            return float(leg.azimuth_rad[0]), float(leg.length_m[0])

        return position_closures(self.positions.observations, line, places, self.datum.places)

    def _points(self) -> dict[str, Point]:
        datum, positions = self.datum, self.positions
        heights = {name: Result(HEIGHT, height) for name, height in datum.heights_m.items()}
        heights |= estimates.height_results(self.heights) if self.heights else {}
        points = {
            name: Point(
                name,
                {"height": heights[name]} if name in heights else {},
                height_held=name in datum.heights_m,
                lacks=self.lacks.get(name, ""),
            )
            for name in self.names
        }
        if positions:
            places, fit = positions.found.whole
            table = estimates.coordinate_results(positions, datum)
            plan = estimates.plan_m(places, datum).tolist()
            ellipses = estimates.ellipses(positions, fit, estimates.sigma0(fit))
            for name, number in positions.numbers.items():
                coordinates = {key: results[number] for key, results in table.items()}
                points[name] = replace(
                    points[name],
                    coordinates={**coordinates, **points[name].coordinates},
                    position_held=name in datum.places,
                    plan_m=(plan[number][0], plan[number][1]),
                    ellipse=ellipses[number],
                )
        for name, lack in self._height_lacks(heights).items():
            if not points[name].coordinates and not points[name].lacks:
                points[name] = replace(points[name], lacks=lack)
        return points

    def _height_lacks(self, known: dict[str, Result]) -> dict[str, str]:
        joined = {name for rise in self.rises for name in (rise.at, rise.to)}
        sights = (o for o in self.observations if isinstance(o, ZenithDistance | HeightDifference))
        return {
            name: "a connection to a point of known height"
            if name in joined
            else "a length for its zenith distance"
            for o in sights
            for name in (o.at, o.to)
            if name not in known
        }

    def _pairs(self) -> list[Pair]:
        """Placed points that an observation joins, and the held ones among each other."""
        placed = self.positions.numbers if self.positions else {}
        joined = [(o.at, n) for o in (*self.observations, *self.angular) for n in points_of(o)[1:]]
        if len(self.datum.places) <= _MOST_HELD_PAIRED:
            joined += combinations(self.datum.places, 2)
        pairs: dict[Pair, None] = {}
        for start, end in joined:
            if start in placed and end in placed and (end, start) not in pairs:
                pairs[start, end] = None
        return list(pairs)

    def _unplaced(self, points: dict[str, Point]) -> Iterator[Notice]:
        """One notice for all the points that lack the same."""
        heights = {
            name: p.coordinates["height"] for name, p in points.items() if "height" in p.coordinates
        }
        first = {name: o for o in reversed(self.observations) for name in points_of(o)}
        none_placed = not any(point.ellipse for point in points.values())
        for what, lacks, no_datum in (
            ("position", self.lacks, none_placed and len(self.datum.places) < 2),
            ("height", self._height_lacks(heights), not self.datum.heights_m),
        ):
            by_lack = defaultdict(list)
            for name, lack in lacks.items():
                by_lack[lack].append(name)
            for lack, names in by_lack.items():
                where = f" ({findings.place_in_book(first[names[0]])})" if names[0] in first else ""
                named = listed([names[0] + where, *names[1:]])
                message = f"no {what} is found for {named}, for lack of {lack}"
                yield warning("unplaced", message)
            if lacks and no_datum:
                needs = "a held height" if what == "height" else next(iter(by_lack))
                yield warning("no-datum", f"the network lacks {needs}")

    def _weak_points(self) -> Iterator[Notice]:
        """Judged by the stated standard errors, since a small σ₀ is no cure for poor geometry."""
        if not (positions := self.positions) or not positions.observations:
            return
        places, fit = positions.found.clean
        numbers = positions.numbers
        ends = np.array(
            [(numbers[o.at], numbers[n]) for o in positions.observations for n in points_of(o)[1:]]
        )
        lengths_m = self.datum.geometry.legs(places[ends[:, 0]], places[ends[:, 1]]).length_m
        reach_m = np.zeros(len(numbers))
        np.maximum.at(reach_m, ends, lengths_m[:, None])
        # A point on a short tie, such as a centre, shares the error of the one that it hangs on.
        np.maximum.at(reach_m, ends, reach_m[ends[:, ::-1]])
        ellipses = estimates.ellipses(positions, fit, 1.0)
        weak = [
            f"{name} (± {ellipse.major_m:.2f} m)"
            for name, ellipse, reach in zip(numbers, ellipses, reach_m, strict=True)
            if ellipse and ellipse.major_m > _WEAK * reach
        ]
        if weak:
            message = f"the sights fix {listed(weak)} poorly; add one that cuts the others squarely"
            yield warning("weak-geometry", message)
