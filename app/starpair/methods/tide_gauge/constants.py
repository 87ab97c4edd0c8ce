"""The harmonic constants as results, and what must be said of them."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from starpair.adjustment.propagation import BudgetLine
from starpair.errors import Notice
from starpair.methods.tide_gauge import quantities
from starpair.methods.tide_gauge.harmonics import Constituent, Harmonics
from starpair.reduction.coast.page_clock import PageClock
from starpair.reduction.coast.tide_curve import MINUTE_DAYS
from starpair.reduction.error_sources import SCATTER
from starpair.reduction.results import Result

# Each lesser wave, the greater one that takes it up, and the days of readings that part them.
_PAIRS = (
    ("K1", "M2", 2),
    ("O1", "K1", 14),
    ("S2", "M2", 15),
    ("N2", "M2", 28),
    ("Q1", "O1", 28),
    ("P1", "K1", 183),
    ("K2", "S2", 183),
)
_ANY_PHASE_RAD = math.pi / math.sqrt(3)  # the standard error of a phase of which nothing is known
_STEP_DAYS = 2  # compared before and after
_LEAST_STEP_MIN = 35.0  # summer time makes 60; the weather seldom half of that
_STEP_SCATTERS = 6.0


def amplitude(wave: Constituent, count: int) -> Result:
    budget = (
        BudgetLine(SCATTER, {wave.name: wave.noise_m}, "the residuals near its frequency"),
        BudgetLine(quantities.UNRESOLVED, {wave.name: wave.unresolved_m}, "equilibrium tide"),
    )
    return Result(
        quantities.AMPLITUDE, wave.amplitude_m, wave.noise_m, 0, count, wave.name, budget=budget
    )


def phase(wave: Constituent, count: int) -> Result:
    size = amplitude(wave, count)
    per_metre = 1 / max(wave.amplitude_m, (size.total_sigma or 0.0) / _ANY_PHASE_RAD, 1e-12)
    budget = tuple(replace(n, effects={wave.name: n.sigma * per_metre}) for n in size.budget)
    sigma = wave.noise_m * per_metre
    return replace(
        size, quantity=quantities.PHASE, value=wave.phase_rad, sigma=sigma, budget=budget
    )


def constant_results(fit: Harmonics) -> list[Result]:
    waves, count = fit.constituents.values(), len(fit.heights_m)
    return [make(wave, count) for wave in waves for make in (amplitude, phase)]


def check_parted(fit: Harmonics) -> Iterator[Notice]:
    days = float(np.ptp(fit.utc_mjds))
    lacking = [pair for pair in _PAIRS if pair[0] not in fit.constituents]
    if short := [pair for pair in lacking if pair[2] > days]:
        pairs = ", ".join(f"{name} from {host} ({need} days)" for name, host, need in short)
        message = (
            f"{quantities.days_text(days)} are too short to part {pairs}; the greater of each two "
            "holds both, as its ± allows, and a prediction worsens with time"
        )
        yield Notice.warning("record-too-short", message, table="page")
    if hidden := [name for name, _, need in lacking if need <= days]:
        message = (
            f"the record is long enough for {', '.join(hidden)}, but its gaps or its hours of the "
            "day do not part them from the other constituents"
        )
        yield Notice.warning("record-too-broken", message, table="page")


def check_clock_steps(fit: Harmonics, clock: PageClock) -> Iterator[Notice]:
    """A clock that is put on or back makes the tide seem late or early from that day on. A day's
    delay is the slope of its residuals against the fitted tide's rate of fall."""
    mjds, misses_m = fit.utc_mjds[1:-1], (fit.heights_m - fit.fitted_m)[1:-1]
    spans_min = (fit.utc_mjds[2:] - fit.utc_mjds[:-2]) / MINUTE_DAYS
    rates = (fit.fitted_m[2:] - fit.fitted_m[:-2]) / spans_min * (spans_min < 130)
    days, first, day_of = np.unique((mjds - mjds[0]).astype(int), True, True)
    if len(days) < 5 * _STEP_DAYS:
        return
    means_m = np.bincount(day_of, misses_m) / np.bincount(day_of)
    pulls = np.bincount(day_of, (means_m[day_of] - misses_m) * rates)
    window = np.ones(_STEP_DAYS)
    weights = np.convolve(np.bincount(day_of, rates**2), window, "valid")
    delays_min = np.convolve(pulls, window, "valid") / np.maximum(weights, 1e-30)
    # The day between is passed over, since the step may lie anywhere in it.
    steps_min = delays_min[_STEP_DAYS + 1 :] - delays_min[: -_STEP_DAYS - 1]
    worst = int(np.abs(steps_min).argmax())
    usual_min = 1.48 * float(np.median(np.abs(steps_min)))
    if abs(steps_min[worst]) > max(_LEAST_STEP_MIN, _STEP_SCATTERS * usual_min):
        date = clock.moment(mjds[first[worst + _STEP_DAYS]] + 0.5).date()
        way = "later" if steps_min[worst] > 0 else "earlier"
        message = (
            f"from about {date} the tide comes some {abs(steps_min[worst]):.0f} min {way}, as if "
            "the clock was reset for summer time; give the clock its zone by name, or begin a new "
            "page there"
        )
        yield Notice.warning("clock-step", message, key="zone", table="clock")
