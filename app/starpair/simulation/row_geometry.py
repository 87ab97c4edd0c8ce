"""The geometry of one row: how the instrument is set, and when the star meets the threads."""

import math

import numpy as np

from starpair.adjustment.least_squares import solve_each
from starpair.instrument.observer_errors import CONTACT_PAIRS
from starpair.instrument.theodolite import face_sign
from starpair.notation.constants import ARCSEC, DAY_S, TAU, TIME_SECOND, Array, Floats, centred
from starpair.reduction.columns import limb_sign
from starpair.reduction.moving_limbs import limb_at
from starpair.reduction.page import Page, Row
from starpair.simulation import mount
from starpair.simulation.drill import Drill, Finds, Task
from starpair.simulation.mount import Pose
from starpair.simulation.world import World

_SLOWEST_FOR_THREADS_RAD_S = 3 * ARCSEC  # slower, a star takes half a minute to the next thread
_SETTLED_S = 1e-3  # the step after one this small would be below a microsecond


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


def planned_times_s(page: Page) -> list[float]:
    return [s for row in page.tables["readings"] if (s := planned_s(page, row)) is not None]


def first_planned_s(page: Page) -> float:
    """When a page's programme begins; midnight if no row has a time."""
    return next(iter(planned_times_s(page)), page.night.midnight_s)


def shares_setting(drill: Drill, row: Row, other: Row) -> bool:
    """Whether two rows are observed without touching the clamp in altitude."""
    if not drill.clamped:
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
    page, drill = world.page, world.drill
    face = row.values.get("face") or 1
    if name := mark_name(row):  # found by eye over the telescope
        azimuth_rad, zenith_rad = world.mark(name)
        return Pose(azimuth_rad + 70 * ARCSEC, zenith_rad - 50 * ARCSEC, face)
    if drill.attachment:
        return Pose(*drill.attachment.aim_rad(page), face)
    azimuth_rad, zenith_rad = _planned_direction(world, row, time_s)
    if drill.clamped:
        partners = [r for r in page.tables["readings"] if shares_setting(drill, row, r)]
        timed = [(r, s) for r in partners[:2] if (s := planned_s(page, r)) is not None and r.target]
        zenith_rad = float(np.mean([_planned_direction(world, *p)[1] for p in timed] or zenith_rad))
    if drill.needs_micrometer:
        plane_rad = _plane_rad(world)
        azimuth_rad = plane_rad + (TAU / 2 if math.cos(azimuth_rad - plane_rad) < 0 else 0.0)
    return Pose(_as_set_rad(world, azimuth_rad), zenith_rad, drill.face(row, azimuth_rad))


def link_setting(world: World, face: int) -> Pose:
    """A transit instrument tipped down to its mark."""
    azimuth_rad = _as_set_rad(world, _plane_rad(world))
    return Pose(azimuth_rad, world.mark(world.linked_mark)[1], face)


def _plane_rad(world: World) -> float:
    """The azimuth in which a transit instrument stands: its mark's vertical, or the meridian."""
    return world.drill.plane_rad(world.page) or 0.0


def _as_set_rad(world: World, azimuth_rad: float) -> float:
    north_rad = world.instrument.orientation_rad - world.page.instrument.orientation_rad
    return (azimuth_rad - north_rad) % TAU


def limb_offset_rad(world: World, row: Row, time_s: float) -> tuple[float, float]:
    """From the Sun's centre to the observed limb, in azimuth and zenith distance."""
    limb, index = limb_at(world.night, row.values.get("limb"), time_s), star_index(row)
    if index is None or limb in (None, "centre"):
        return 0.0, 0.0
    radius_rad = float(world.night.place(index, time_s).semidiameter_rad)
    true_rad = float(world.night.observe(index, time_s).zenith_distance_rad)
    width_rad = math.asin(min(math.sin(radius_rad) / math.sin(true_rad), 1.0))
    edge_rad = true_rad + radius_rad * limb_sign(limb, ("upper", "lower"))
    lifted = world.page.weather.refracted_rad
    across_rad = width_rad * limb_sign(limb, ("left", "right"))
    return across_rad, float(lifted(edge_rad) - lifted(true_rad))


def motion(world: World, pose: Pose, index: int, time_s: float) -> tuple[Array, Array]:
    """A star's place in the field, right and above, and its speed in radians a second."""
    both = np.array(mount.star_in_field(world, pose, index, time_s + np.array([0.0, 0.5])))
    return both[:, 0], (both[:, 1] - both[:, 0]) * 2


def threads_rad(world: World, row: Row, face: int) -> tuple[float, ...]:
    """How far above the middle the threads lie on which a row's star is timed. Near the
    meridian, where it hardly rises or sets, it is bisected once with the middle one."""
    drill, threads = world.drill, world.instrument.threads_rad
    if (
        drill.task is not Task.HORIZONTAL_THREADS
        or not threads
        or row.values.get("limb") not in (None, "centre")
    ):
        return (0.0,)
    if not drill.clamped:
        across = abs(
            math.sin(row["planned.azimuth"] or 0.0) * math.cos(world.night.site.latitude_rad)
        )
        if across * TIME_SECOND < _SLOWEST_FOR_THREADS_RAD_S or drill.finds is Finds.LATITUDE:
            return (0.0,)
    return tuple(-face_sign(face) * offset for offset in threads)


def crossings_s(
    world: World, pose: Pose, index: int, axis: int, places_rad: Floats, near_s: float
) -> Array:
    """When a star reaches these places to the right (axis 0) or above (1). NaN for one that it
    turns back from, as a star near its culmination may."""
    speeds, steps_s = [], []

    def equation(time_s: Floats) -> tuple[Floats, Floats]:
        both = mount.star_in_field(world, pose, index, np.array([time_s, time_s + 0.5]))[axis]
        speeds.append((both[1] - both[0]) * 2 + 1e-30)
        # Near a turning point the speed vanishes, and a full step would leave the night.
        steps_s.append(np.clip(centred(places_rad - both[0]) / speeds[-1], -300, 300))
        return 1.0, steps_s[-1]

    times_s = solve_each(equation, np.full(len(places_rad), near_s), _SETTLED_S, rounds=12)
    found = (np.abs(steps_s[-1]) <= _SETTLED_S) & (np.sign(speeds[-1]) == np.sign(speeds[0]))
    return np.where(found, times_s, np.nan)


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
    left_rad = _plane_rad(world) - TAU / 4
    return float(world.lean_rad(left_rad, time_s)) / TIME_SECOND
