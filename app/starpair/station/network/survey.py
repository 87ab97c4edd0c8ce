"""A survey while it is being adjusted: positions and heights in turn."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from statistics import fmean

import numpy as np

from starpair.adjustment.sparse import NoSolution
from starpair.book.setup import Setup
from starpair.errors import Notice
from starpair.notation.constants import ARCSEC, Array
from starpair.reduction.survey_observations import (
    Angle,
    Azimuth,
    Direction,
    HeightDifference,
    LevelDistance,
    Observation,
    ZenithDistance,
)
from starpair.station.network import findings
from starpair.station.network.datum import Datum, listed
from starpair.station.network.findings import warning
from starpair.station.network.heights import Heights, adjust_heights
from starpair.station.network.positions import (
    TOLERANCE_M,
    Positions,
    adjust_from_best_start,
    adjust_positions,
    points_of,
    starting_places,
)
from starpair.station.network.results import Surface
from starpair.station.network.sight_reductions import Earth, Pair

_TURNS = 3  # each adjustment needs the other so weakly that more would change nothing
_NO_SOLUTION = "observations that agree well enough to be adjusted"


@dataclass
class Survey:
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
            self.positions = adjust_from_best_start(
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
