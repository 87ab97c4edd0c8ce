"""The harmonic constants as results, and what must be said of them."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from starpair.adjustment.propagation import BudgetLine
from starpair.errors import Notice
from starpair.methods.tide_gauge import quantities
from starpair.methods.tide_gauge.harmonics import Constituent, Harmonics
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


def amplitude(wave: Constituent, count: int) -> Result:
    budget = (
        BudgetLine(
            SCATTER, {wave.name: wave.noise_m}, "residuals near its frequency", wave.noise_dof
        ),
        BudgetLine(quantities.UNRESOLVED, {wave.name: wave.unresolved_m}, "equilibrium tide"),
    )
    return Result(
        quantities.AMPLITUDE,
        wave.amplitude_m,
        wave.noise_m,
        wave.noise_dof,
        count,
        wave.name,
        budget=budget,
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
            f"the record is too short to part {pairs}; the greater of each two "
            "holds both, as its ± allows, and a prediction worsens with time"
        )
        yield Notice.warning("record-too-short", message, table="page")
    if hidden := [name for name, _, need in lacking if need <= days]:
        message = (
            f"the record is long enough for {', '.join(hidden)}, but its gaps or its hours of the "
            "day do not part them from the others, whose ± may be too small; read the nights too"
        )
        yield Notice.warning("record-too-broken", message, table="page")
