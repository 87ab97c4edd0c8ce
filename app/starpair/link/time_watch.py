"""Measuring the time again and again in a worker thread, and carrying it between measurements."""

import math
import sys
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, replace

from starpair.link.time_report import Measurement, Position, TimeError, TimeReport, TurnedAway
from starpair.link.time_sources import Source

_DRIFT = 50e-6  # an ordinary computer's quartz, out in the cold: 0.18 s an hour
_SLEEP_S = 0.5  # a shorter gap between the two clocks of `time_asleep_s` is their own noise
_WRONG_DATE_S = 6 * 3600  # a page is dated by the computer, and could land on another night
# A public server should not be asked more often; gpsd lets go of a receiver after a minute.
_PAUSE_S = {"sntp": 64.0, "gpsd": 20.0, "nmea": 20.0}


def time_asleep_s() -> float:
    """A count that grows only while the computer is suspended."""
    if sys.platform == "win32":
        import ctypes

        awake = ctypes.c_ulonglong()
        ctypes.windll.kernel32.QueryUnbiasedInterruptTime(ctypes.byref(awake))
        return time.monotonic() - awake.value * 1e-7
    always = getattr(time, "CLOCK_BOOTTIME", time.CLOCK_MONOTONIC)  # the second on macOS
    return time.clock_gettime(always) - time.monotonic()


@dataclass(frozen=True)
class TrueTime:
    """In Unix seconds. `age_s` is the time since it was measured, and `source` where."""

    true_s: float
    sigma_s: float
    age_s: float
    basis: str
    source: str


@dataclass(frozen=True)
class _Kept:
    measurement: Measurement
    sigma_s: float
    asleep_s: float
    source: str


class TimeWatch:
    """Idle until `start`. Any thread may ask it, and nothing here waits for the source.

    `trouble` says why the last try gave no time, and `tries` counts those since `start`.
    """

    def __init__(self, asleep_s: Callable[[], float] = time_asleep_s) -> None:
        self.source: Source | None = None
        self.position: Position | None = None
        self.trouble = ""
        self.tries = 0
        self._asleep_s = asleep_s
        self._kept: _Kept | None = None
        self._stop, self._lock = threading.Event(), threading.Lock()

    def start(self, source: Source, pause_s: float | None = None) -> None:
        self.stop()
        self.source, self.position, self.tries = source, None, 0
        self._stop = threading.Event()
        arguments = source, self._stop, pause_s or _PAUSE_S[source.kind]
        threading.Thread(target=self._work, args=arguments, name="time", daemon=True).start()

    def stop(self) -> None:
        """The last measurement still serves, with its error growing."""
        with self._lock:
            self._stop.set()
            self.source, self.trouble = None, ""

    def at(self, monotonic_s: float) -> TrueTime | None:
        """None if nothing was measured, or the computer has slept since: a monotonic clock stands
        still or guesses meanwhile."""
        kept = self._kept
        if kept is None or abs(self._asleep_s() - kept.asleep_s) > _SLEEP_S:
            return None
        measured = kept.measurement
        age_s = abs(monotonic_s - measured.monotonic_s)
        sigma_s = math.hypot(kept.sigma_s, _DRIFT * age_s)
        true_s = monotonic_s + measured.offset_s
        return TrueTime(true_s, sigma_s, age_s, measured.basis, kept.source)

    def take(self, report: TimeReport, source: str, asleep_s: float | None = None) -> None:
        """Keep a report. `asleep_s` is the count of sleep when the source was asked."""
        self.position, new = report.position or self.position, report.measurement
        if new is None:
            self.trouble = f"{source} gives no correction for the clock"
        elif abs(new.correction_s) > _WRONG_DATE_S:
            hours = abs(new.correction_s) / 3600
            self.trouble = f"{source} and the computer differ by {hours:.0f} h: check both dates"
        else:
            asleep_s = self._asleep_s() if asleep_s is None else asleep_s
            self._keep(_Kept(new, new.sigma_s, asleep_s, source))
            self.trouble = ""

    def _keep(self, kept: _Kept) -> None:
        new, old = kept.measurement, self._kept
        if old and (carried := self.at(new.monotonic_s)):
            miss_s = abs(new.true_s - carried.true_s)
            own_sigma_s = math.hypot(old.measurement.sigma_s, _DRIFT * carried.age_s)
            if miss_s > 3 * math.hypot(new.sigma_s, own_sigma_s):
                kept = replace(kept, sigma_s=miss_s)  # one is wrong, and the next will tell which
            elif carried.sigma_s < new.sigma_s / 2:
                return  # a pulse of some minutes ago is better than a sentence of now
        self._kept = kept

    def _work(self, source: Source, stop: threading.Event, pause_s: float) -> None:
        while not stop.is_set():
            asleep_s = self._asleep_s()
            outcome: TimeReport | TimeError
            try:
                outcome = source.measure(stop=stop)
            except TimeError as error:
                outcome = error
            with self._lock:
                if stop.is_set():
                    return
                if isinstance(outcome, TimeError):
                    self.trouble = str(outcome)
                else:
                    self.take(outcome, source.name, asleep_s)
                self.tries += 1
            if isinstance(outcome, TurnedAway):
                return
            stop.wait(pause_s)
