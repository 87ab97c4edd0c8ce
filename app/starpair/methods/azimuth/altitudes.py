"""Where each star stood, from its measured zenith distance instead of the clock.

The zenith distance gives the hour angle (Handbuch 1906, §§ 17-21) and so the true instant, for
which the declination and the azimuth are then computed. The clock only says on which side of the
meridian to look. By hand one takes the same triangle's cos A, and the sheet does.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from starpair.clocks.kinds_of_time import SIDEREAL_GAIN_S
from starpair.errors import Notice
from starpair.notation.constants import ARCSEC, DAY_S, TIME_SECOND, Array, centred
from starpair.reduction.page import Row
from starpair.reduction.stars.pointings import Pointings
from starpair.reduction.vertical_circle import ZenithDistances, mark_zenith_point_rad
from starpair.sky import triangle
from starpair.sky.horizon import Direction

# Beyond this, a second of arc in z or the latitude is so many in azimuth that nothing is left.
USELESS_GAIN = 20.0
_ROUNDS = 8  # each leaves a hundredth of the last one's miss, or less
_SOLVED_RAD = 1e-4 * ARCSEC


@dataclass(frozen=True)
class Altitudes:
    """`seen` are the pointings at their true instants, `late_s` after those of the page's clock.
    `mark_zenith_point_rad` is None unless a mark's vertical circle was read in both faces."""

    seen: Pointings
    measured: ZenithDistances
    late_s: Array
    mark_zenith_point_rad: float | None

    @cached_property
    def direction(self) -> Direction:
        return self.seen.direction()

    @property
    def zenith_point_known(self) -> bool:
        given_rad = self.seen.page.instrument.zenith_point_rad
        return self.mark_zenith_point_rad is not None or given_rad is not None

    @cached_property
    def da_dz(self) -> Array:
        """cot q / sin z."""
        return np.asarray(self.direction.da_dt / self.direction.dz_dt)

    @cached_property
    def da_dlatitude(self) -> Array:
        """At a given z: −cot t / cos φ."""
        return np.asarray(self.direction.da_dlatitude - self.da_dz * self.direction.dz_dlatitude)

    @cached_property
    def da_ddec(self) -> Array:
        """At a given z: 1 / (cos φ sin t)."""
        seen = self.direction
        return np.asarray(1 / (np.cos(seen.latitude_rad) * np.sin(seen.hour_angle_rad)))

    @cached_property
    def gain(self) -> Array:
        """How many times an error of z or of the latitude is magnified, whichever is more."""
        return np.maximum(np.abs(self.da_dz), np.abs(self.da_dlatitude))

    @cached_property
    def miss_rad(self) -> Array:
        """How much higher than measured the star stays. It is zero if the row is solved."""
        return np.asarray(self.measured.true_rad - self.direction.zenith_distance_rad)


def with_verticals(stars: Sequence[Row]) -> tuple[list[Row], list[Notice]]:
    """Those with a vertical reading. The column cannot require it, since a mark may go without."""
    notices = [
        Notice.needs("missing", "needs vertical circle", row.index, "vertical")
        for row in stars
        if row.use and not row["vertical"]
    ]
    return [row for row in stars if row["vertical"]], notices


@np.errstate(divide="ignore", invalid="ignore")  # on the meridian the gain is infinite
def solve_altitudes(
    by_clock: Pointings, marks: Sequence[Row]
) -> tuple[Altitudes | None, list[Notice]]:
    """The rows whose zenith distance gives an azimuth, and why the others do not."""
    found = _solved(by_clock, marks)
    # Parallax keeps a star that never gets so high some seconds from the closed formula's reach.
    unreached = np.abs(found.miss_rad) > 20 * ARCSEC
    sound = (np.abs(found.miss_rad) < _SOLVED_RAD) & (found.gain < USELESS_GAIN)
    notices = [
        _refusal(by_clock, row, bool(unreached[k]), float(found.measured.true_rad[k]))
        for k, row in enumerate(by_clock.rows)
        if row.use and not sound[k]
    ]
    if sound.all():
        return found, notices
    kept = np.flatnonzero(sound).tolist()
    if not kept:
        return None, notices
    rows, readings_s = [by_clock.rows[k] for k in kept], _readings_s(by_clock)
    return _solved(Pointings.of(by_clock.page, rows, [readings_s[k] for k in kept]), marks), notices


def _refusal(seen: Pointings, row: Row, unreached: bool, zenith_rad: float) -> Notice:
    if unreached:
        message = (
            f"{row.star.name} never stands at z = {seen.page.units.angle(zenith_rad, -2)} here, so "
            "the row is left out; check the vertical reading, the name, the date and the latitude"
        )
        return Notice.warning("no-solution", message, row.index, "vertical")
    message = (
        f"{row.star.name} is too near the meridian for its altitude to give an azimuth, so the "
        "row is left out; observe in the east or west, or use the azimuth by hour angle"
    )
    return Notice.warning("near-meridian", message, row.index, "vertical")


def _readings_s(seen: Pointings) -> list[list[float]]:
    starts = np.flatnonzero(np.diff(seen.owner)) + 1
    return [own.tolist() for own in np.split(seen.sighting.reading_s, starts)]


def _without_level(rows: Sequence[Row]) -> list[Row]:
    """On these pages `level` is the striding level, which has no bearing on the vertical circle."""
    return [replace(row, values={**row.values, "level": None}) for row in rows]


def _solved(by_clock: Pointings, marks: Sequence[Row]) -> Altitudes:
    page, seen, readings_s = by_clock.page, by_clock, _readings_s(by_clock)
    of_marks_rad = mark_zenith_point_rad(page, _without_level(marks))
    given_rad = page.instrument.zenith_point_rad or 0.0
    measured = replace(
        ZenithDistances.of(replace(seen, rows=_without_level(seen.rows))),
        zenith_point_rad=given_rad if of_marks_rad is None else of_marks_rad,
    )
    west = np.where(centred(seen.direction().hour_angle_rad) > 0, 1, -1)
    late_s = np.zeros(len(seen.rows))
    for _ in range(_ROUNDS):
        now = seen.direction()
        if np.all(np.abs(now.zenith_distance_rad - measured.true_rad) < _SOLVED_RAD / 10):
            break
        bare_rad = triangle.azimuth_and_zenith_distance(*now[2:])[1]
        wanted_rad = measured.true_rad - (now.zenith_distance_rad - bare_rad)
        hour_angle = triangle.hour_angle_at(wanted_rad, now.dec_rad, now.latitude_rad, nearest=True)
        # The Sun's hour angle keeps mean time, and a star's sidereal time.
        on_sun = np.array([row.star.is_sun for row in seen.rows])
        rate = page.night.sidereal_rate / np.where(on_sun, 1 + SIDEREAL_GAIN_S / DAY_S, 1)
        late_s = late_s + centred(west * hour_angle - now.hour_angle_rad) / (TIME_SECOND * rate)
        seen = Pointings.of(page, seen.rows, readings_s, late_s)
    return Altitudes(seen, measured, late_s, of_marks_rad)
