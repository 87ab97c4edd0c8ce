"""The sky to show on the first screen, with its caption."""

from dataclasses import dataclass

from starpair.notation import printing
from starpair.notation.constants import DEGREE, TIME_SECOND
from starpair.sky.dome import Dome, dome
from starpair.sky.horizon import Site
from starpair.sky.instants import moment_of
from starpair.sky.names import SUN_INDEX
from starpair.sky.night import Night

_GREENWICH = Site(51.478 * DEGREE, 0.0)


@dataclass(frozen=True)
class SkyTonight:
    caption: str
    dome: Dome


def sky_tonight(site: Site | None, name: str, now_mjd: float) -> SkyTonight:
    """The sky now if it is dark, and otherwise at ten this evening."""
    if site is None:
        site, name = _GREENWICH, "Greenwich (until you give a position)"
    night = Night(site, moment_of(now_mjd).date(), "mean").near(now_mjd + 0.25)
    time_s = float(night.time_s(now_mjd))
    dark = night.observe(SUN_INDEX, time_s).zenith_distance_rad > 96 * DEGREE
    time_s = time_s if dark else 22 * 3600.0
    sidereal = printing.hms(night.sidereal_rad(time_s) / TIME_SECOND, 0)[:-4]
    when = "now" if dark else "at 22:00 local mean time"
    return SkyTonight(
        f"The sky over {name or 'the station'}\n{when}; sidereal time {sidereal}",
        dome(night, time_s),
    )
