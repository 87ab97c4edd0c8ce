"""What a source of time told us, and the tests that every receiver's date must pass."""

import datetime as dt
import time
from dataclasses import dataclass

from starpair.errors import InputError
from starpair.notation.constants import DAY_S

# A sentence arrives 10 to 700 ms after the instant that it names (gpsd's Time Service HOWTO).
# The delay has one sign and does not average out, so this is its root mean square.
SENTENCE_SIGMA_S = 0.4
_ROLLOVER_S = 1024 * 7 * DAY_S  # GPS counts its weeks in ten bits
_ROLLOVER_MARGIN_S = 30 * DAY_S  # the date that we compare with may itself be poor
_EARLIEST_S = dt.datetime(2000, 1, 1, tzinfo=dt.UTC).timestamp()
_LATEST_S = dt.datetime(2200, 1, 1, tzinfo=dt.UTC).timestamp()


class TimeError(InputError):
    """Nothing trustworthy came. The message gives the cause in one line."""


class TurnedAway(TimeError):
    """The server wants no more requests."""


@dataclass(frozen=True)
class Measurement:
    """True time at an instant of `time.perf_counter`, which no step of the system clock moves.
    Times are Unix seconds, and `correction_s` is true time minus the computer's."""

    monotonic_s: float
    true_s: float
    correction_s: float
    sigma_s: float
    basis: str

    @classmethod
    def now(cls, correction_s: float, sigma_s: float, basis: str) -> "Measurement":
        return cls(time.perf_counter(), time.time() + correction_s, correction_s, sigma_s, basis)

    @property
    def offset_s(self) -> float:
        """True time minus the monotonic clock's."""
        return self.true_s - self.monotonic_s


@dataclass(frozen=True)
class Position:
    """Geodetic. The height is above the geoid."""

    latitude_deg: float
    longitude_deg: float
    height_m: float | None = None


@dataclass(frozen=True)
class TimeReport:
    """`utc_s` is the last trustworthy instant, in Unix seconds."""

    utc_s: float
    measurement: Measurement | None = None
    position: Position | None = None


def is_rolled_over(utc_s: float, other_s: float | None) -> bool:
    """Whether a receiver's date is absurd, or lies whole rollovers from another date."""
    if not _EARLIEST_S <= utc_s < _LATEST_S:
        return True
    if other_s is None:
        return False
    turns = round((utc_s - other_s) / _ROLLOVER_S)
    return turns != 0 and abs(utc_s - other_s - turns * _ROLLOVER_S) < _ROLLOVER_MARGIN_S
