"""The simulated instrument as a motorised total station: its electronic circles and its tilt."""

import math
from dataclasses import dataclass, replace

from starpair.instrument.theodolite import face_sign
from starpair.notation.constants import ARCSEC, TAU, centred
from starpair.simulation.hidden_errors import generator
from starpair.simulation.manual_instrument import LOWEST_RAD, ManualInstrument
from starpair.simulation.mount import Pose
from starpair.simulation.world import LEVEL_MIDDLE

_LEAN_ARCSEC = (10.0, 30.0)  # of a tripod that was levelled with ordinary care


@dataclass(frozen=True)
class Circles:
    """The vertical reading is a zenith angle, and over 180° in face 2.

    The tilts are positive when the top of the standing axis leans forwards and to the right,
    as seen in face 1. So the length tilt is added to an uncorrected vertical reading V, and the
    cross tilt times cot V to the horizontal one.
    """

    horizontal_rad: float
    vertical_rad: float
    face: int
    cross_tilt_rad: float
    length_tilt_rad: float


class TotalStation:
    """It can be read and turned from any thread.

    Unless `oriented`, the zero of the horizontal circle points anywhere, as after setting up.
    """

    def __init__(self, hands: ManualInstrument) -> None:
        self.hands = hands
        self.oriented = False
        self.compensator_on = True
        random = generator(hands.world.truth.seed, "tripod")
        self._zero_rad, self._leans_to_rad = random.uniform(0, TAU, 2).tolist()
        self._lean_rad = float(random.uniform(*_LEAN_ARCSEC)) * ARCSEC

    def read(self, time_s: float | None = None) -> Circles:
        with self.hands.lock:
            time_s = self.hands.time_s if time_s is None else time_s
            return self._circles(self.hands.standing(time_s))

    def _circles(self, pose: Pose) -> Circles:
        instrument = self.hands.world.instrument
        alidade_rad = pose.azimuth_rad + (pose.face - 1) * TAU / 2
        cross_rad = self._lean_rad * math.sin(self._leans_to_rad - alidade_rad)
        length_rad = self._lean_rad * math.cos(self._leans_to_rad - alidade_rad)
        if not self.compensator_on:
            pose = self._about_leaning_axis(pose)
        horizontal_rad = pose.azimuth_rad + (pose.face - 1) * TAU / 2 + instrument.orientation_rad
        horizontal_rad += 0.0 if self.oriented else self._zero_rad
        vertical_rad = instrument.vertical_reading_rad(pose.zenith_rad, pose.face, LEVEL_MIDDLE)
        return Circles(
            float(horizontal_rad % TAU), float(vertical_rad % TAU), pose.face, cross_rad, length_rad
        )

    def _about_leaning_axis(self, pose: Pose) -> Pose:
        """The same line of sight, counted from the standing axis instead of the plumb line."""
        turn_rad, sine = pose.azimuth_rad - self._leans_to_rad, math.sin(pose.zenith_rad)
        ahead, aside = sine * math.cos(turn_rad), sine * math.sin(turn_rad)
        up, cos, sin = math.cos(pose.zenith_rad), math.cos(self._lean_rad), math.sin(self._lean_rad)
        ahead, up = ahead * cos - up * sin, up * cos + ahead * sin
        return replace(
            pose,
            azimuth_rad=self._leans_to_rad + math.atan2(aside, ahead),
            zenith_rad=math.atan2(math.hypot(ahead, aside), up),
        )

    def turn(self, horizontal_rad: float, vertical_rad: float) -> bool:
        """Until the circles read so. False, with nothing moved, if the base is in the way."""
        face = 1 if vertical_rad % TAU <= TAU / 2 else 2
        with self.hands.lock:
            pose = Pose(face=face, screw_rad=self.hands.pose.screw_rad)
            for _ in range(4):  # an uncorrected tilt changes a little with each step
                now = self._circles(pose)
                down_rad = face_sign(face) * centred(vertical_rad - now.vertical_rad)
                pose = replace(
                    pose,
                    azimuth_rad=(pose.azimuth_rad + horizontal_rad - now.horizontal_rad) % TAU,
                    zenith_rad=max(float(pose.zenith_rad + down_rad), 0.0),
                )
            if pose.zenith_rad > LOWEST_RAD:
                return False
            self.hands.put(pose)
        return True

    def as_booked_rad(self, time_s: float) -> dict[str, float]:
        """Its display, in the conventions of the practice book."""
        now, instrument = self.read(time_s), self.hands.world.instrument
        readings = {"horizontal": now.horizontal_rad, "vertical": now.vertical_rad}
        return {key: instrument.as_engraved_rad(key, value) for key, value in readings.items()}
