"""The instrument under the observer's hands: clamps, screws, and the recording micrometer."""

import bisect
import math
import threading
from dataclasses import replace
from typing import Any

import numpy as np

from starpair.instrument.theodolite import face_sign
from starpair.notation.constants import ARCSEC, DEGREE, TAU
from starpair.simulation import mount, row_geometry
from starpair.simulation.chronometer import Timeline
from starpair.simulation.drill import Drill, Level
from starpair.simulation.mount import DRUM_MIDDLE, Pose
from starpair.simulation.world import World

_LOG_LENGTH = 20_000
_FREE_SWING = 720  # an unclamped axis turns by degrees where its slow motion gives 5″
LOWEST_RAD = 110 * DEGREE


class ManualInstrument:
    """Every pose is logged, so that a time can be judged later however it was written down.

    The motors turn it from another thread, so `lock` is held while a pose is read and changed.
    """

    def __init__(self, world: World, timeline: Timeline) -> None:
        self.world, self.timeline = world, timeline
        self.lock = threading.RLock()
        self.clamped = {"horizontal": True, "vertical": True}
        self.contacts_s: list[float] = []  # true times, of the pass in hand
        self._contacts_ahead: list[float] = []  # as readings of the drum
        self._log: list[tuple[float, Pose]] = [(-math.inf, Pose())]

    @property
    def drill(self) -> Drill:
        return self.world.drill

    @property
    def time_s(self) -> float:
        return float(self.world.chronometer.true_s(self.timeline.now_s()))

    @property
    def pose(self) -> Pose:
        with self.lock:
            return self._log[-1][1]

    def standing(self, time_s: float) -> Pose:
        return mount.standing(self.world, self.pose, time_s)

    def pose_at(self, elapsed_s: float) -> Pose:
        with self.lock:
            return self._log[max(bisect.bisect(self._log, elapsed_s, key=lambda e: e[0]) - 1, 0)][1]

    def put(self, pose: Pose) -> None:
        with self.lock:
            now_s = self.timeline.now_s()
            while self._log[-1][0] > now_s:  # time was turned back
                self._log.pop()
            self._log.append((now_s, pose))
            del self._log[1:-_LOG_LENGTH]

    def change(self, **changes: Any) -> None:
        with self.lock:
            self.put(replace(self.pose, **changes))

    def toggle_clamp(self, circle: str) -> None:
        self.clamped[circle] = not self.clamped[circle]

    def move(self, right_rad: float, up_rad: float) -> None:
        """The slow motions, or a swing by hand about an axis that is not clamped."""
        with self.lock:
            right_rad *= 1 if self.clamped["horizontal"] else _FREE_SWING
            up_rad *= 1 if self.clamped["vertical"] else _FREE_SWING
            pose = self.standing(self.time_s) if right_rad else self.pose
            zenith_rad = min(max(pose.zenith_rad - up_rad, 0.0), LOWEST_RAD)
            azimuth_rad = (pose.azimuth_rad + right_rad) % TAU
            self.put(replace(pose, azimuth_rad=azimuth_rad, zenith_rad=zenith_rad))

    def follow(self, index: int | None) -> None:
        with self.lock:
            self.put(replace(self.standing(self.time_s), follows=index))

    def change_face(self) -> None:
        with self.lock:
            self.stop_drive()
            self.change(face=3 - self.pose.face)

    def turn_level_screw(self, divisions: float) -> None:
        """Positive moves the bubble towards the higher numbers."""
        level, pose = self.drill.level, self.pose
        way = self.world.instrument.level_sense * (
            -face_sign(pose.face) if level is Level.REVERSING else 1
        )
        if level is not Level.STRIDING and (value_rad := mount.division_rad(self.world)):
            self.change(screw_rad=pose.screw_rad + way * divisions * value_rad)

    def centre_bubble(self) -> None:
        time_s = self.time_s
        pose = self.standing(time_s)
        self.change(screw_rad=mount.centring_screw_rad(self.world, pose, time_s))

    def bubbles(self, time_s: float) -> list[tuple[float, float]]:
        """Empty if the instrument has no level."""
        if (value_rad := mount.division_rad(self.world)) is None:
            return []
        tilt_rad = mount.level_tilt_rad(self.world, self.standing(time_s), time_s)
        return mount.bubble_ends(tilt_rad, value_rad, self.drill.level)

    @property
    def screw_rad(self) -> float:
        """Zero if no micrometer is in use."""
        return mount.screw_rad(self.world, self.pose) if self.drill.needs_micrometer else 0.0

    def thread_rad(self, time_s: float) -> float:
        """How far the micrometer's thread lies from the middle, to the right or upwards."""
        return (self.pose.turns(time_s) - DRUM_MIDDLE) * self.screw_rad

    def move_thread(self, by_rad: float) -> None:
        """Turn the micrometer's screw, or the attachment if there is one."""
        if self.drill.attachment:
            self.change(attachment_rad=(self.pose.attachment_rad + by_rad * 4) % TAU)
        elif self.screw_rad:
            self.record_contacts()
            time_s = self.time_s
            turns = self.pose.turns(time_s) + by_rad / self.screw_rad
            self.change(drum_turns=min(max(turns, 0.0), 2 * DRUM_MIDDLE), since_s=time_s)

    @property
    def driving(self) -> bool:
        return bool(self.pose.drive_turns_per_s)

    def start_drive(self, speed_rad_s: float, contacts_rad: np.ndarray) -> None:
        """The motor takes the thread along at a star's speed, over contacts at these places."""
        time_s, screw_rad = self.time_s, self.screw_rad
        early_rad = math.copysign(row_geometry.early_rad(self.world), speed_rad_s)
        self._contacts_ahead = (DRUM_MIDDLE + (contacts_rad - early_rad) / screw_rad).tolist()
        self.contacts_s = []
        turns = self.pose.turns(time_s)
        self.change(drum_turns=turns, drive_turns_per_s=speed_rad_s / screw_rad, since_s=time_s)

    def stop_drive(self) -> None:
        if self.driving:
            time_s, self._contacts_ahead = self.time_s, []
            self.change(drum_turns=self.pose.turns(time_s), drive_turns_per_s=0.0, since_s=time_s)

    def record_contacts(self) -> bool:
        """Note the contacts that the drum has passed, each at its own instant. True when the
        last has fired, and the motor has stopped."""
        if not self._contacts_ahead:
            return False
        pose, time_s = self.pose, self.time_s
        while self._contacts_ahead:
            wait_s = (self._contacts_ahead[0] - pose.drum_turns) / pose.drive_turns_per_s
            fired_s = pose.since_s + max(wait_s, 0.0)
            if fired_s > time_s:
                return False
            self.contacts_s.append(fired_s)
            self._contacts_ahead.pop(0)
        # It runs on a little, so that after reversal the star can be caught before the contacts.
        run_on = math.copysign(
            max(4 * abs(pose.drive_turns_per_s), 10 * ARCSEC / abs(self.screw_rad)),
            pose.drive_turns_per_s,
        )
        self.change(drum_turns=pose.turns(fired_s) + run_on, drive_turns_per_s=0.0, since_s=time_s)
        return True
