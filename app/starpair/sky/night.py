"""The sky over one station on one night: from a star and a time to a direction."""

from dataclasses import dataclass
from functools import cached_property

from starpair.notation.constants import TAU, Floats
from starpair.sky.horizon import Direction, PoleShift, Site, instantaneous, pole_shift, to_horizon
from starpair.sky.places import Place, apparent_place
from starpair.sky.star_list import CATALOGUE_STARS, StarList
from starpair.sky.time_scale import TimeScale


@dataclass(frozen=True)
class Night(TimeScale):
    """A time scale at a known station, which therefore has a sky."""

    site: Site
    stars: StarList = CATALOGUE_STARS

    @cached_property
    def pole_shift(self) -> PoleShift:
        return pole_shift(self.site, *self.pole_rad)

    @cached_property
    def instant_site(self) -> Site:
        """The station referred to tonight's pole: the φ and λ that belong in the triangle."""
        return instantaneous(self.site, self.pole_shift)

    def place(self, index: Floats, time_s: Floats) -> Place:
        """Apparent places of the list's stars, or of the Sun."""
        return apparent_place(index, self.tt_mjd(self.utc_mjd(time_s)), self.stars.catalogue)

    def horizon(self, place: Place, sidereal_rad: Floats) -> Direction:
        """A place's direction, with azimuth counted from tonight's pole."""
        return to_horizon(place, sidereal_rad, self.instant_site.latitude_rad, self.site.height_m)

    def observe(self, index: Floats, time_s: Floats) -> Direction:
        """The whole model: a star's direction, with azimuth counted from the mean pole."""
        seen = self.horizon(self.place(index, time_s), self.sidereal_rad(time_s))
        return seen._replace(azimuth_rad=(seen.azimuth_rad + self.pole_shift.azimuth_rad) % TAU)
