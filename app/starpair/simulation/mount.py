"""How the simulated instrument stands, what its scales then read, and where it looks.

It turns vectors, where `instrument` corrects angles by formulas. It is kept as a second model,
so that a wrong sign in either shows when a simulated night is reduced.
"""

from dataclasses import dataclass, replace

import numpy as np

from starpair.adjustment.least_squares import solve_each
from starpair.instrument.theodolite import face_sign
from starpair.notation.constants import TAU, Floats
from starpair.simulation.drill import Level, Task
from starpair.simulation.world import BUBBLE_LENGTH, LEVEL_MIDDLE, World

DRUM_MIDDLE = 20.0  # the micrometer's reading on the middle thread


@dataclass(frozen=True)
class Pose:
    """Azimuth and zenith distance are those of a faultless instrument so clamped.

    The micrometer reads `drum_turns` at true time `since_s` and is driven on from there.
    """

    azimuth_rad: float = 0.0
    zenith_rad: float = TAU / 4
    face: int = 1
    screw_rad: float = 0.0  # by which the level is tilted against its carrier
    drum_turns: float = DRUM_MIDDLE
    drive_turns_per_s: float = 0.0
    since_s: float = 0.0
    attachment_rad: float = 0.0  # the hour angle for which an attachment is turned
    follows: int | None = None  # a star that a helping hand keeps on the vertical thread

    def turns(self, time_s: float) -> float:
        return self.drum_turns + self.drive_turns_per_s * (time_s - self.since_s)


def standing(world: World, pose: Pose, time_s: Floats) -> Pose:
    """The pose at a moment, turned after the star that it follows."""
    if pose.follows is None:
        return pose
    return replace(pose, azimuth_rad=world.seen(pose.follows, time_s)[0], follows=None)


def sight_zenith_rad(world: World, pose: Pose, time_s: Floats) -> Floats:
    """The zenith distance of the middle thread."""
    return pose.zenith_rad - world.lean_rad(pose.azimuth_rad, time_s)


def in_field(
    world: World, pose: Pose, azimuth_rad: Floats, zenith_rad: Floats, time_s: Floats
) -> tuple[Floats, Floats]:
    """How far a direction lies to the right of the middle threads, and how far above them."""
    turn_rad = azimuth_rad - pose.azimuth_rad
    right, ahead = np.sin(zenith_rad) * np.sin(turn_rad), np.sin(zenith_rad) * np.cos(turn_rad)
    tilt_rad, up = world.tilt_rad(pose.azimuth_rad, pose.face, time_s), np.cos(zenith_rad)
    right, up = (
        right * np.cos(tilt_rad) + up * np.sin(tilt_rad),
        up * np.cos(tilt_rad) - right * np.sin(tilt_rad),
    )
    sight_rad = sight_zenith_rad(world, pose, time_s)
    above = up * np.sin(sight_rad) - ahead * np.cos(sight_rad)
    along = up * np.cos(sight_rad) + ahead * np.sin(sight_rad)
    collimation_rad = face_sign(pose.face) * (world.instrument.collimation_rad or 0.0)
    return np.arcsin(np.clip(right, -1, 1)) + collimation_rad, np.arctan2(above, along)


def star_in_field(world: World, pose: Pose, index: int, time_s: Floats) -> tuple[Floats, Floats]:
    azimuth_rad, zenith_rad = world.seen(index, time_s)
    if pose.follows == index:
        pose = replace(pose, azimuth_rad=azimuth_rad)
    return in_field(world, pose, azimuth_rad, zenith_rad, time_s)


def pointed(world: World, pose: Pose, azimuth_rad: float, zenith_rad: float, time_s: float) -> Pose:
    """The pose with its middle threads exactly on a direction."""

    def turned_to(angles_rad: Floats) -> Pose:
        azimuth, zenith = np.asarray(angles_rad).tolist()
        return replace(pose, azimuth_rad=azimuth, zenith_rad=zenith)

    def equation(angles_rad: Floats) -> tuple[Floats, Floats]:
        miss_rad = in_field(world, turned_to(angles_rad), azimuth_rad, zenith_rad, time_s)
        return np.array([max(np.sin(zenith_rad), 1e-3), -1.0]), np.array(miss_rad)

    return turned_to(solve_each(equation, np.array([azimuth_rad, zenith_rad]), 1e-13, rounds=3))


def screw_rad(world: World, pose: Pose) -> float:
    """How far one turn moves the micrometer's thread: to the right for contacts, else upwards."""
    instrument, across = world.instrument, world.drill.task is Task.CONTACTS
    turn_rad = instrument.micrometer_sense * (instrument.micrometer_value_rad or 0.0)
    return float(face_sign(pose.face) * (turn_rad if across else -turn_rad))


def level_tilt_rad(world: World, pose: Pose, time_s: float) -> float:
    """What draws the bubble from the middle, towards the higher numbers."""
    level = world.drill.level
    if level is Level.STRIDING:
        return float(world.tilt_rad(pose.azimuth_rad, pose.face, time_s))
    sign, sense = face_sign(pose.face), world.instrument.level_sense
    if level is Level.INDEX:
        return float(sense * (sign * world.lean_rad(pose.azimuth_rad, time_s) + pose.screw_rad))
    raised_rad = pose.screw_rad - sight_zenith_rad(world, pose, time_s)
    return float(sense * raised_rad * (1 if level is Level.TELESCOPE else -sign))


def centring_screw_rad(world: World, pose: Pose, time_s: float) -> float:
    """The position of the level's screw that brings the bubble to the middle."""
    if world.drill.level is Level.INDEX:
        return float(-face_sign(pose.face) * world.lean_rad(pose.azimuth_rad, time_s))
    return float(sight_zenith_rad(world, pose, time_s))


def division_rad(world: World) -> float | None:
    """None if the instrument has no such level."""
    instrument, level = world.instrument, world.drill.level
    striding_rad = instrument.striding_level_value_rad if level is Level.STRIDING else None
    return striding_rad or instrument.level_value_rad or None


def bubble_ends(tilt_rad: float, value_rad: float, level: Level) -> list[tuple[float, float]]:
    """The striding level gives two pairs, one for each position, the right end first."""
    shift, half = tilt_rad / value_rad, BUBBLE_LENGTH / 2
    if level is not Level.STRIDING:
        return [(LEVEL_MIDDLE + shift - half, LEVEL_MIDDLE + shift + half)]
    return [
        (LEVEL_MIDDLE + shift + half, LEVEL_MIDDLE + shift - half),
        (LEVEL_MIDDLE - shift - half, LEVEL_MIDDLE - shift + half),
    ]


def off_scale(ends: list[tuple[float, float]]) -> bool:
    return any(abs(end - LEVEL_MIDDLE) > LEVEL_MIDDLE for pair in ends for end in pair)


def circles_rad(world: World, pose: Pose, time_s: float) -> dict[str, float]:
    """What each circle reads. The screw of an index level carries the index with it."""
    instrument = world.instrument
    horizontal_rad = pose.azimuth_rad + instrument.orientation_rad + (pose.face - 1) * TAU / 2
    index_rad = pose.screw_rad if world.drill.level is Level.INDEX else 0.0
    if world.drill.level is Level.STRIDING and "vertical" in world.drill.circles:
        # The level that is booked is the striding one, so the index level is centred unread.
        index_rad = float(-face_sign(pose.face) * world.lean_rad(pose.azimuth_rad, time_s))
    vertical_rad = instrument.vertical_reading_rad(pose.zenith_rad, pose.face, LEVEL_MIDDLE)
    readings = {"horizontal": horizontal_rad, "vertical": float(vertical_rad + index_rad)}
    return {key: instrument.as_engraved_rad(key, value % TAU) for key, value in readings.items()}
