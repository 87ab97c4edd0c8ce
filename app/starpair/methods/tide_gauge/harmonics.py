"""Harmonic constants by UTide, with the error from what the record cannot part.

The model is h = mean + Σ f a cos(V + u − g) in UTC, with no trend. UTide fits it and gives the
errors that the residuals' spectrum implies. It judges what can be parted by the record's span
alone, so the constituents are chosen here, from the hours that were in fact read.
"""

import math
import warnings
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from starpair.notation.constants import DAY_S, DEGREE, TAU, Array
from starpair.reduction.coast.tide_curve import HOUR_DAYS, TIDE_DAYS, TideCurve
from starpair.sky.instants import MJD_ZERO

FEWEST_HOURS = 25  # one tidal day
# The share of a constituent's wave that the greater ones must leave unexplained at these hours.
_OWN_SHARE = 0.4
_LONG_PERIOD_CPH = 0.02
_WEATHER_WAVES = ("MSM", "MM", "MSF", "MF")  # wind and air pressure swamp these
_LEAST_OTHER_SPECIES = 0.3  # of the greatest wave, for a species of which none was fitted
_USUAL_LATITUDE_DEG = 45.0
_Z_95 = 1.96  # UTide gives 95 % intervals


class Constituent(NamedTuple):
    """Each error is that of the wave's two components, in metres."""

    name: str
    speed_deg_h: float
    amplitude_m: float
    phase_rad: float
    noise_m: float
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
    """Every hour from the first reading on, with NaN where the gauge was not read. High and low
    waters alone give none: a fit to them is nonsense, though it looks well."""
    read = curve.only((curve.close | np.roll(curve.close, 1)) & ~curve.suspect)
    if not len(read):
        return np.zeros(0), np.zeros(0)
    hours = np.arange(int(np.ptp(read.utc_mjds) * 24 + 1e-3) + 1)
    mjds = read.utc_mjds[0] + hours * HOUR_DAYS
    return mjds, read.heights_at(mjds, cosines=False)


def can_be_fitted(mjds: Array, heights_m: Array) -> bool:
    """Whether there is a day of readings, at all stages of the tide."""
    read = mjds[~np.isnan(heights_m)]
    if len(read) < FEWEST_HOURS or np.nanmax(heights_m) == np.nanmin(heights_m):
        return False
    return bool(_separable(_waves((read - read[0]) * 24, np.array([HOUR_DAYS / TIDE_DAYS]))))


def fit_harmonics(mjds: Array, heights_m: Array, latitude_deg: float | None) -> Harmonics:
    import utide  # it takes seconds to load

    table, read = utide.ut_constants.const, ~np.isnan(heights_m)
    hours = (mjds[read] - mjds[read].mean()) * 24
    strengths = np.abs(np.nan_to_num(table.doodsonamp))  # in the equilibrium tide
    listed = [k for k in np.argsort(-strengths, kind="stable") if table.df[k] > 0]
    long_enough = [k for k in listed if table.df[k] * np.ptp(hours) >= 1]  # Rayleigh's rule
    most = (len(hours) - 1) // 4  # half of the readings are left to show the error
    chosen = [long_enough[k] for k in _separable(_waves(hours, table.freq[long_enough]))][:most]
    names = [str(table.name[k]) for k in chosen]
    # The latitude enters only small nodal terms, and UTide divides by its sine.
    latitude_deg = _USUAL_LATITUDE_DEG if latitude_deg is None else latitude_deg or 1e-3
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RuntimeWarning)  # a short record has empty bands
        solution = utide.solve(
            _datetimes(mjds),
            heights_m,
            lat=latitude_deg,
            constit=names,
            order_constit=names,
            trend=False,
            verbose=False,
        )
    fitted_m = _reconstructed(solution, mjds[read], names)
    omitted = [k for k in listed if k not in chosen and table.freq[k] > _LONG_PERIOD_CPH]
    likely_m = _likely_amplitudes_m(table.freq, strengths, chosen, solution.A)[omitted]
    leaks_m = _leaks_m(hours, table.freq[chosen], table.freq[omitted], likely_m)
    white_m = float(np.std(heights_m[read] - fitted_m)) * math.sqrt(2 / len(hours))
    noise_m = solution.A_ci / _Z_95
    noise_m = np.where(np.isfinite(noise_m) & (noise_m > 0), noise_m, white_m)
    constituents = [
        Constituent(
            name,
            float(table.freq[chosen[k]]) * 360,
            float(solution.A[k]),
            float(solution.g[k]) * DEGREE,
            float(noise_m[k]),
            float(leaks_m[k + 1]),
        )
        for k, name in enumerate(names)
    ]
    short = [c.name for c in constituents if c.speed_deg_h > 360 * _LONG_PERIOD_CPH]
    tide_m = fitted_m if short == names else _reconstructed(solution, mjds[read], short)
    return Harmonics(
        {c.name: c for c in sorted(constituents, key=lambda c: -c.amplitude_m)},
        mjds[read],
        heights_m[read],
        fitted_m,
        float(np.mean(heights_m[read] - tide_m) + solution.mean),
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


def _waves(hours: Array, cycles_per_hour: Array) -> Array:
    """A column of ones, then a cosine and a sine for each frequency."""
    waves = np.exp(1j * TAU * np.outer(hours, cycles_per_hour))
    return np.column_stack([np.ones(len(hours)), waves.view(float)])


def _separable(waves: Array) -> list[int]:
    """The waves, in their order, that differ enough from the mean and from those taken before.
    Readings by day alone, for instance, make O1 look like M2."""
    products = waves.T @ waves / (len(waves) / 2)
    columns, taken = [0], []
    for k in range(waves.shape[1] // 2):
        own = [2 * k + 1, 2 * k + 2]
        shared = products[np.ix_(columns, own)]
        explained = shared.T @ np.linalg.solve(products[np.ix_(columns, columns)], shared)
        if np.linalg.eigvalsh(products[np.ix_(own, own)] - explained)[0] >= _OWN_SHARE:
            columns += own
            taken.append(k)
    return taken


def _likely_amplitudes_m(
    frequencies: Array, strengths: Array, chosen: list[int], amplitudes_m: Array
) -> Array:
    """Within a species, a wave is to the strongest fitted one about as in the equilibrium tide."""
    species = np.round(frequencies * 24)
    likely_m = np.zeros(len(frequencies))
    for number in (1, 2):
        members = species == number
        chief = next((n for n, k in enumerate(chosen) if members[k]), None)
        if chief is None or strengths[chosen[chief]] < strengths[members].max() / 2:
            scale_m = _LEAST_OTHER_SPECIES * amplitudes_m.max() / strengths[members].max()
        else:
            scale_m = amplitudes_m[chief] / strengths[chosen[chief]]
        likely_m[members] = strengths[members] * scale_m
    return likely_m


def _leaks_m(hours: Array, chosen_cph: Array, omitted_cph: Array, likely_m: Array) -> Array:
    """The standard error that the omitted waves, of unknown phase, give to the mean and to each
    component of each fitted wave: least squares takes up of them whatever it can."""
    design, omitted = _waves(hours, chosen_cph), _waves(hours, omitted_cph)[:, 1:]
    gains = np.linalg.solve(design.T @ design, design.T @ omitted)
    variances = gains**2 @ np.repeat(likely_m**2 / 2, 2)
    return np.sqrt([variances[0], *variances[1:].reshape(-1, 2).mean(1)])
