"""What an observer does at one row of each method, and how the instrument is set for it."""

import math
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from starpair.instrument.observer_errors import CONTACT_PAIRS
from starpair.instrument.theodolite import face_sign
from starpair.notation.constants import ARCSEC, DAY_S, TAU, TIME_SECOND, Array, Floats, centred
from starpair.reduction.page import Page, Row
from starpair.simulation import mount
from starpair.simulation.mount import Level, Pose
from starpair.simulation.world import World

# The star is timed on horizontal or vertical threads, bisected with the micrometer, followed
# with the recording micrometer, or seen through the meridian finder's prisms.
Task = Literal["horizontal", "vertical", "bisect", "contacts", "finder"]
_SLOWEST_FOR_THREADS_RAD_S = 3 * ARCSEC


@dataclass(frozen=True)
class Drill:
    """`finds` is what the method solves for, and so what its book may have wrong."""

    task: Task
    level: Level
    finds: frozenset[str] = frozenset()
    circles: tuple[str, ...] = ()
    instrument: str = "universal"

    @property
    def clamped(self) -> bool:
        """Whether the telescope must keep its altitude from one star to the next."""
        return self.level in ("telescope", "talcott")

    @property
    def needs_micrometer(self) -> bool:
        return self.task in ("bisect", "contacts")


_TIME, _LATITUDE = frozenset({"time"}), frozenset({"latitude"})
DRILLS = {
    "zinger": Drill("horizontal", "telescope", _TIME),
    "pevtsov": Drill("horizontal", "telescope", _LATITUDE),
    "talcott": Drill("bisect", "talcott", _LATITUDE, instrument="transit"),
    "azimuth": Drill("vertical", "striding", circles=("horizontal",)),
    "vertical-transit": Drill("contacts", "striding", instrument="transit"),
    "time-zenith-distance": Drill("horizontal", "index", _TIME, ("vertical",)),
    "latitude-zenith-distance": Drill("horizontal", "index", _LATITUDE, ("vertical",)),
    "position": Drill("horizontal", "index", _TIME | _LATITUDE, ("vertical",), "total-station"),
    "meridian-finder": Drill("finder", "striding", circles=("horizontal",)),
}


def drill_of(page: Page) -> Drill:
    drill = DRILLS[page.method.name]
    if page.method.name == "position" and page.settings["zenith_distance"] is not None:
        return replace(drill, level="telescope", circles=())
    return drill


def linked_mark(page: Page) -> str:
    """The mark in whose vertical a transit instrument stands."""
    return page.settings["mark"] or "the mark"


def mark_name(row: Row) -> str:
    return row.values.get("mark") or ""


def star_index(row: Row) -> int | None:
    return row.target.star.index if row.target and row.target.star else None


def planned_s(page: Page, row: Row) -> float | None:
    """A row's planned true time on the night's running scale."""
    time_s = row["planned.time"]
    if time_s is None:
        return None
    if page.night.keeps == "sidereal":  # the page's own day is that of the readings
        return float(page.night.noon_s + (time_s - page.night.noon_s) % DAY_S)
    return float(page.unwrapped(time_s))


def shares_setting(page: Page, row: Row, other: Row) -> bool:
    """Whether two rows are observed without touching the clamp in altitude."""
    if not drill_of(page).clamped:
        return False
    if "pair" not in row.values:
        return True
    if row["pair"] or other["pair"]:
        return bool(set(row["pair"]) & set(other["pair"]))
    return row.index // 2 == other.index // 2


def _planned_direction(world: World, row: Row, time_s: float) -> tuple[float, float]:
    """Where the book expects a row's star, refraction included."""
    page, index = world.page, star_index(row)
    if index is None:
        return 0.0, TAU / 4
    expected = page.night.observe(index, time_s)
    return float(expected.azimuth_rad), float(
        page.weather.refracted_rad(expected.zenith_distance_rad)
    )


def setting(world: World, row: Row, time_s: float) -> Pose:
    """The instrument as it is set from the programme, by circles that are a little off."""
    page, drill = world.page, drill_of(world.page)
    face = row.values.get("face") or 1
    if name := mark_name(row):  # found by eye over the telescope
        azimuth_rad, zenith_rad = world.mark(name)
        return Pose(azimuth_rad + 70 * ARCSEC, zenith_rad - 50 * ARCSEC, face)
    if drill.task == "finder":
        return Pose(90 * ARCSEC, TAU / 4 - page.night.site.latitude_rad + 60 * ARCSEC, face)
    azimuth_rad, zenith_rad = _planned_direction(world, row, time_s)
    if drill.clamped:
        partners = [r for r in page.tables["readings"] if shares_setting(page, row, r)]
        timed = [(r, s) for r in partners[:2] if (s := planned_s(page, r)) is not None and r.target]
        zenith_rad = float(np.mean([_planned_direction(world, *p)[1] for p in timed] or zenith_rad))
    if drill.needs_micrometer:
        plane_rad = page.settings.get("instrument_azimuth", 0.0)
        azimuth_rad = plane_rad + (TAU / 2 if math.cos(azimuth_rad - plane_rad) < 0 else 0.0)
    if drill.task == "bisect":
        face = 1 if (row["eyepiece"] == "east") == (math.cos(azimuth_rad) < 0) else 2
    return Pose(_as_set_rad(world, azimuth_rad), zenith_rad, face)


def link_setting(world: World, face: int) -> Pose:
    """A transit instrument tipped down to its mark."""
    azimuth_rad = _as_set_rad(world, world.page.settings["instrument_azimuth"])
    return Pose(azimuth_rad, world.mark(linked_mark(world.page))[1], face)


def _as_set_rad(world: World, azimuth_rad: float) -> float:
    north_rad = world.instrument.orientation_rad - world.page.instrument.orientation_rad
    return (azimuth_rad - north_rad) % TAU


def limb_offset_rad(world: World, row: Row, time_s: float) -> tuple[float, float]:
    """From the Sun's centre to the observed limb, in azimuth and zenith distance."""
    limb, index = row.values.get("limb"), star_index(row)
    if index is None or limb in (None, "centre"):
        return 0.0, 0.0
    radius_rad = float(world.night.place(index, time_s).semidiameter_rad)
    true_rad = float(world.night.observe(index, time_s).zenith_distance_rad)
    if limb in ("left", "right"):
        width_rad = math.asin(min(math.sin(radius_rad) / math.sin(true_rad), 1.0))
        return width_rad if limb == "right" else -width_rad, 0.0
    edge_rad = true_rad + (radius_rad if limb == "lower" else -radius_rad)
    lifted = world.page.weather.refracted_rad
    return 0.0, float(lifted(edge_rad) - lifted(true_rad))


def motion(world: World, pose: Pose, index: int, time_s: float) -> tuple[Array, Array]:
    """A star's place in the field, right and above, and its speed in radians a second."""
    both = np.array(mount.star_in_field(world, pose, index, time_s + np.array([0.0, 0.5])))
    return both[:, 0], (both[:, 1] - both[:, 0]) * 2


def threads_rad(world: World, row: Row, face: int) -> tuple[float, ...]:
    """How far above the middle the threads lie on which a row's star is timed. Near the
    meridian, where it hardly rises or sets, it is bisected once with the middle one."""
    drill, threads = drill_of(world.page), world.instrument.threads_rad
    if drill.task != "horizontal" or not threads or row.values.get("limb", "centre") != "centre":
        return (0.0,)
    if not drill.clamped:
        across = abs(
            math.sin(row["planned.azimuth"] or 0.0) * math.cos(world.night.site.latitude_rad)
        )
        if across * TIME_SECOND < _SLOWEST_FOR_THREADS_RAD_S or drill.finds == _LATITUDE:
            return (0.0,)
    return tuple(-face_sign(face) * offset for offset in threads)


def crossings_s(
    world: World, pose: Pose, index: int, axis: int, places_rad: Floats, near_s: float
) -> Array:
    """When a star reaches these places to the right (axis 0) or above (1). NaN for one that it
    turns back from, as a star near its culmination may."""
    time_s, way = np.full(len(places_rad), near_s), None
    for _ in range(12):
        both = mount.star_in_field(world, pose, index, np.array([time_s, time_s + 0.5]))[axis]
        speed = (both[1] - both[0]) * 2 + 1e-30
        way = np.sign(speed) if way is None else way
        step_s = np.clip(centred(places_rad - both[0]) / speed, -300, 300)
        time_s = time_s + step_s
        settled = np.abs(step_s) < 1e-3  # the step after this one would be below a microsecond
        if settled.all():
            break
    return np.where(settled & (np.sign(speed) == way), time_s, np.nan)


def contacts_rad(speed_rad_s: float) -> Array:
    """Where in the field the recorded contacts lie as a star comes in, the outermost first.
    They are chosen by its speed, so that about 50 s are left for reversing."""
    size = abs(speed_rad_s)
    away_rad = max(25 * size, 60 * ARCSEC) + max(1.2 * size, 2 * ARCSEC) * np.arange(CONTACT_PAIRS)
    return -math.copysign(1, speed_rad_s) * away_rad[::-1]


def early_rad(world: World) -> float:
    """The angle by which each contact fires before its middle."""
    return (world.instrument.contact_width_s + world.instrument.backlash_s) / 2 * TIME_SECOND


def inclination_s(world: World, time_s: float) -> float:
    """The height of the axis' left end facing the mark, as the mean of both positions."""
    left_rad = world.page.settings["instrument_azimuth"] - TAU / 4
    return float(world.lean_rad(left_rad, time_s)) / TIME_SECOND
