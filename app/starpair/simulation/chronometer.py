"""A box chronometer, a rhythmic time signal, and the simulated time on which both run.

An `elapsed_s` counts mean seconds of simulated time. Everything that can be heard, seen or
timed is a function of it, so nothing depends on when the window happens to draw.
"""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from starpair.adjustment.least_squares import solve_each
from starpair.notation.constants import DAY_S, SIDEREAL_RATE, Array, Floats

BEAT_S = 0.5
_NODE_S = 300.0
_NODES_A_SIDE = 288  # a day; beyond that the irregular part of the correction is held


class Timeline:
    """Simulated time on a monotonic clock. It can be read from any thread."""

    def __init__(self, monotonic: Callable[[], float] = time.perf_counter) -> None:
        self.monotonic = monotonic
        # One tuple, so that another thread never sees half a change.
        self._anchor: tuple[float, float | None] = (0.0, monotonic())

    @property
    def paused(self) -> bool:
        return self._anchor[1] is None

    def now_s(self) -> float:
        return self.elapsed_at(self.monotonic())

    def elapsed_at(self, monotonic_s: float) -> float:
        """Good for an instant since the last pause or skip."""
        elapsed_s, since = self._anchor
        return elapsed_s if since is None else elapsed_s + monotonic_s - since

    def set_paused(self, paused: bool) -> None:
        self._anchor = self.now_s(), None if paused else self.monotonic()

    def skip_to(self, elapsed_s: float) -> None:
        self._anchor = elapsed_s, None if self.paused else self.monotonic()


@dataclass(frozen=True)
class Chronometer:
    """The correction, true time minus reading, is `correction_s` at true time `start_s`.

    The daily rate is g₀ + a (T − 15°) + b (T − 15°)², and the air cools steadily through the
    night. `wander_s` is the size of a random walk after one hour.
    """

    keeps: str = "sidereal"
    start_s: float = 0.0  # true time on its scale when no time has elapsed
    correction_s: float = 0.0
    rate_s_per_day: float = 0.0
    temperature_terms: tuple[float, float] = (0.0, 0.0)
    temperature_c: float = 15.0
    cooling_c_per_hour: float = 0.0
    wander_s: float = 0.0
    seed: int = 0

    @property
    def pace(self) -> float:
        """Seconds of its scale in one mean second."""
        return SIDEREAL_RATE if self.keeps == "sidereal" else 1.0

    @cached_property
    def _irregular(self) -> tuple[Array, Array]:
        """What temperature and wander have added, against the time that the dial has run."""
        run_s = np.arange(-_NODES_A_SIDE, _NODES_A_SIDE + 1) * _NODE_S
        hours = np.clip((run_s - _NODE_S / 2) / 3600, -12, 12)
        warmer = self.temperature_c - self.cooling_c_per_hour * hours - 15
        a, b = self.temperature_terms
        steps_s = (a * warmer + b * warmer**2) * _NODE_S / DAY_S
        draws = np.random.default_rng(self.seed).normal(size=len(run_s))
        total_s = np.cumsum(steps_s + draws * self.wander_s * math.sqrt(_NODE_S / 3600))
        return run_s, total_s - total_s[_NODES_A_SIDE]

    def correction_at(self, reading_s: Floats) -> Floats:
        run_s = reading_s - (self.start_s - self.correction_s)
        steady_s = self.correction_s + self.rate_s_per_day * run_s / DAY_S
        return steady_s + np.interp(run_s, *self._irregular)

    def true_s(self, elapsed_s: Floats) -> Floats:
        return self.start_s + elapsed_s * self.pace

    def elapsed_s(self, true_s: Floats) -> Floats:
        return (true_s - self.start_s) / self.pace

    def reading_s(self, true_s: Floats) -> Floats:
        """What the dial reads at a true time, running on past 24 h."""

        def equation(reading_s: Floats) -> tuple[float, Floats]:
            return 1.0, true_s - self.correction_at(reading_s) - reading_s

        # The error left is the last step times the rate, which is below 1 part in 500.
        return solve_each(equation, true_s - self.correction_s, 1e-7)

    def elapsed_at(self, reading_s: Floats) -> Floats:
        return self.elapsed_s(reading_s + self.correction_at(reading_s))

    def shown_s(self, elapsed_s: float) -> float:
        """Where the hands stand: they step at each beat."""
        return math.floor(self.reading_s(self.true_s(elapsed_s)) / BEAT_S) * BEAT_S

    def beats(self, from_s: float, to_s: float) -> tuple[Array, Array]:
        """The elapsed times of the beats in a span, and which of them are whole seconds."""
        first, last = self.reading_s(self.true_s(np.array([from_s, to_s]))) / BEAT_S
        numbers = np.arange(math.ceil(first), math.ceil(last))
        return self.elapsed_at(numbers * BEAT_S), numbers % 2 == 0


@dataclass(frozen=True)
class RhythmicSignal:
    """61 dots a minute for five minutes, with a dash at each whole minute."""

    start_s: float  # elapsed
    minutes: int = 5

    def beats(self, from_s: float, to_s: float) -> tuple[Array, Array]:
        """The elapsed times of the signals in a span, and which of them are dashes."""
        numbers = np.arange(61 * self.minutes + 1)
        instants_s = self.start_s + numbers * 60 / 61
        within = (instants_s >= from_s) & (instants_s < to_s)
        return instants_s[within], numbers[within] % 61 == 0
