"""Where a session gets the time: the computer's clock, or another that stands in for it."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

from starpair.notation.constants import DAY_S
from starpair.sky.time_scale import TimeScale

_UNIX_EPOCH_MJD = 40587


class TimeSource(Protocol):
    """`at_s` is a monotonic instant, or None for now. So a key press can be noted at once, and
    turned into a clock reading later."""

    def monotonic_s(self) -> float:
        """The monotonic instant now."""

    def utc_mjd(self, at_s: float | None = None) -> float: ...

    def reading_s(self, scale: TimeScale, at_s: float | None = None) -> float:
        """What the observer's clock reads on a page's scale, in seconds from 0 h."""


def mjd_of_unix(unix_s: float) -> float:
    return _UNIX_EPOCH_MJD + unix_s / DAY_S


def computer_mjd() -> float:
    return mjd_of_unix(time.time())


@dataclass(frozen=True)
class ComputerClock:
    """The observer's clock is the computer's own. Tests bring their own two functions."""

    now_mjd: Callable[[], float] = computer_mjd
    monotonic: Callable[[], float] = time.perf_counter

    def monotonic_s(self) -> float:
        return self.monotonic()

    def utc_mjd(self, at_s: float | None = None) -> float:
        ago_s = 0.0 if at_s is None else self.monotonic() - at_s
        return self.now_mjd() - ago_s / DAY_S

    def reading_s(self, scale: TimeScale, at_s: float | None = None) -> float:
        utc_mjd = self.utc_mjd(at_s)
        return float(scale.near(utc_mjd).time_s(utc_mjd)) % DAY_S
