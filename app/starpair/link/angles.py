"""One reading of an instrument's circles."""

import math
from dataclasses import dataclass

from starpair.link.failures import Failure, LinkError

TILT_OFF = "The instrument's tilt correction is switched off."
# A circle may be rounded up to the full turn; more than that is no reading.
_FULL_TURN_RAD = math.tau + 1e-6
# Compensators work over a few minutes of arc.
_LARGEST_TILT_RAD = math.radians(1)


@dataclass(frozen=True)
class Corrected:
    """What the instrument has already applied to its angles. None means that it did not say."""

    tilt: bool | None = None  # to the vertical circle
    standing_axis: bool | None = None  # the cross tilt, to the horizontal circle
    collimation: bool | None = None
    tilting_axis: bool | None = None


@dataclass(frozen=True)
class Angles:
    """The vertical reading is 0 at the zenith, and more than half a turn in face II.

    The instants are those of `time.monotonic`. A line sent by the instrument's own key has its
    arrival for both. Making one from impossible values raises `LinkError`.
    """

    horizontal_rad: float
    vertical_rad: float
    requested_s: float = 0.0
    replied_s: float = 0.0
    cross_tilt_rad: float | None = None
    length_tilt_rad: float | None = None
    corrected: Corrected = Corrected()
    warnings: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        for circle, value in (("horizontal", self.horizontal_rad), ("vertical", self.vertical_rad)):
            if not 0 <= value <= _FULL_TURN_RAD:
                raise _impossible(f"{circle} reading", value)
        for tilt in (self.cross_tilt_rad, self.length_tilt_rad):
            if tilt is not None and not abs(tilt) <= _LARGEST_TILT_RAD:
                raise _impossible("tilt", tilt)

    @property
    def face(self) -> int:
        """1 or 2, as in a book."""
        return 2 if self.vertical_rad > math.pi else 1


def _impossible(noun: str, value_rad: float) -> LinkError:
    message = f"the instrument sent an impossible {noun}, {math.degrees(value_rad):.6g}°"
    return LinkError(Failure.GARBLED, message)
