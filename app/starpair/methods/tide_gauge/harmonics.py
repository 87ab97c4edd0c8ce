"""Harmonic constants by UTide, with the error from what the record cannot part.

The model is h = mean + Σ f a cos(V + u − g) in UTC, with no trend. UTide fits it. It judges what
can be parted by the record's span alone, so the constituents and their errors are found in
`resolution`, from the hours that were in fact read.
"""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from starpair.methods.tide_gauge import resolution
from starpair.notation.constants import DAY_S, DEGREE, HOUR_DAYS, Array
from starpair.reduction.coast.tide_curve import TIDE_DAYS, TideCurve
from starpair.sky.instants import MJD_ZERO

FEWEST_HOURS = 25  # one tidal day
MOST_HOURS = 35_064  # four years; more would cost gigabytes, and gain little
_SPARSEST_DAYS = 4.1 * HOUR_DAYS
_LONG_PERIOD_CPH = 0.02
_WEATHER_WAVES = ("MSM", "MM", "MSF", "MF")  # wind and air pressure swamp these
_USUAL_LATITUDE_DEG = 45.0


class Constituent(NamedTuple):
    """Each error is that of the wave's two components, in metres."""

    name: str
    speed_deg_h: float
    amplitude_m: float
    phase_rad: float
    noise_m: float
    noise_dof: int
    unresolved_m: float


@dataclass(frozen=True, eq=False)
class Harmonics:
    """`constituents` stand by size. `heights_m` and `fitted_m` are those of the hours that were
    read. `mean_m` is their mean, less what the fitted daily and shorter waves put into it."""

    constituents: dict[str, Constituent]
    utc_mjds: Array
    heights_m: Array
    fitted_m: Array
    mean_m: float
    mean_unresolved_m: float
    solution: Any

    @property
    def scatter_m(self) -> float:
        dof = max(len(self.heights_m) - 2 * len(self.constituents) - 1, 1)
        return math.sqrt(float(np.sum((self.heights_m - self.fitted_m) ** 2)) / dof)

    def fitted_at(self, utc_mjds: Array) -> Array:
        return _reconstructed(self.solution, utc_mjds, list(self.constituents))

    def predicted_m(self, utc_mjds: Array) -> Array:
        """Without the waves that are mostly weather."""
        names = [name for name in self.constituents if name not in _WEATHER_WAVES]
        return _reconstructed(self.solution, utc_mjds, names)


def hourly_heights(curve: TideCurve) -> tuple[Array, Array]:
    """The curve at every hour where it was read closely, and the readings themselves where they
    are some hours apart. High and low waters alone give none: a fit to them is nonsense, though
    it looks well."""
    curve = curve.only(~curve.suspect)
    mjds, is_close = curve.utc_mjds, curve.close | np.roll(curve.close, 1)
    steps = np.diff(mjds, prepend=-np.inf, append=np.inf)
    has_neighbour = np.minimum(steps[:-1], steps[1:]) < _SPARSEST_DAYS
    sparse, close = curve.only(has_neighbour & ~is_close & (curve.turns == 0)), curve.only(is_close)
    hours = np.arange(int(np.ptp(close.utc_mjds) * 24 + 1e-3) + 1 if len(close) else 0)
    first_mjd = close.utc_mjds[0] if len(close) else 0.0
    hourly_mjds = first_mjd + hours * HOUR_DAYS
    hourly = TideCurve.plain(hourly_mjds, close.heights_at(hourly_mjds, cosines=False))
    both = TideCurve.of([hourly.only(~np.isnan(hourly.heights_m)), sparse])
    return both.utc_mjds, both.heights_m


def can_be_fitted(mjds: Array, heights_m: Array) -> bool:
    """Whether there is a day of readings, at all stages of the tide."""
    if len(mjds) < FEWEST_HOURS or not np.ptp(heights_m):
        return False
    m2 = resolution.waves_at((mjds - mjds[0]) * 24, np.array([HOUR_DAYS / TIDE_DAYS]))
    return bool(resolution.separable(m2))


def fit_harmonics(mjds: Array, heights_m: Array, latitude_deg: float | None) -> Harmonics:
    import utide  # it takes seconds to load

    earlier_m = heights_m[:-MOST_HOURS]
    table, mjds, heights_m = utide.ut_constants.const, mjds[-MOST_HOURS:], heights_m[-MOST_HOURS:]
    hours = (mjds - mjds.mean()) * 24
    strengths = np.abs(np.nan_to_num(table.doodsonamp))  # in the equilibrium tide
    listed = [k for k in np.argsort(-strengths, kind="stable") if table.df[k] > 0]
    long_enough = [k for k in listed if table.df[k] * np.ptp(hours) >= 1]  # Rayleigh's rule
    most = (len(hours) - 1) // 4  # half of the readings are left to show the error
    chosen = [
        long_enough[k]
        for k in resolution.separable(resolution.waves_at(hours, table.freq[long_enough]))
    ][:most]
    names = [str(table.name[k]) for k in chosen]
    # The latitude enters only small nodal terms, and UTide divides by its sine.
    latitude_deg = _USUAL_LATITUDE_DEG if latitude_deg is None else latitude_deg or 1e-3
    solution = utide.solve(
        _datetimes(mjds),
        heights_m,
        lat=latitude_deg,
        constit=names,
        order_constit=names,
        trend=False,
        conf_int="none",
        verbose=False,
    )
    fitted_m = _reconstructed(solution, mjds, names)
    omitted = [k for k in listed if k not in chosen and table.freq[k] > _LONG_PERIOD_CPH]
    likely_m = resolution.likely_amplitudes_m(table.freq, strengths, chosen, solution.A)[omitted]
    leaks_m = resolution.leaks_m(hours, table.freq[chosen], table.freq[omitted], likely_m)
    noises = resolution.noises_m(hours, heights_m - fitted_m, table.freq[chosen])
    constituents = [
        Constituent(
            name,
            float(table.freq[chosen[k]]) * 360,
            float(solution.A[k]),
            float(solution.g[k]) * DEGREE,
            *noises[k],
            float(leaks_m[k + 1]),
        )
        for k, name in enumerate(names)
    ]
    short = [c.name for c in constituents if c.speed_deg_h > 360 * _LONG_PERIOD_CPH]
    tide_m = fitted_m if short == names else _reconstructed(solution, mjds, short)
    return Harmonics(
        {c.name: c for c in sorted(constituents, key=lambda c: -c.amplitude_m)},
        mjds,
        heights_m,
        fitted_m,
        float(np.mean(np.concatenate([earlier_m, heights_m - tide_m + solution.mean]))),
        float(leaks_m[0]),
        solution,
    )


def _datetimes(utc_mjds: Array) -> Array:
    seconds = np.round((utc_mjds - utc_mjds[0]) * DAY_S) + round(utc_mjds[0] * DAY_S)
    return np.datetime64(MJD_ZERO, "s") + seconds.astype("timedelta64[s]")


def _reconstructed(solution: Any, utc_mjds: Array, names: list[str]) -> Array:
    import utide

    return np.asarray(
        utide.reconstruct(_datetimes(utc_mjds), solution, verbose=False, constit=names).h
    )
