"""Which waves a record can part, and how well it fixes those, given the hours that were read.

Frequencies are in cycles an hour.
"""

import numpy as np

from starpair.notation.constants import TAU, Array

# The share of a constituent's wave that the greater ones must leave unexplained at these hours.
_OWN_SHARE = 0.4
_LEAST_OTHER_SPECIES = 0.3  # of the greatest wave, for a species of which none was fitted
# The noise at a frequency is judged from so many of the spectrum's lines on either side of it,
# and at least from so wide a band.
_NOISE_LINES, _NOISE_BAND_CPH = 6, 0.002


def waves_at(hours: Array, cycles_per_hour: Array) -> Array:
    """A column of ones, then a cosine and a sine for each frequency."""
    waves = np.exp(1j * TAU * np.outer(hours, cycles_per_hour))
    return np.column_stack([np.ones(len(hours)), waves.view(float)])


def separable(waves: Array) -> list[int]:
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


def likely_amplitudes_m(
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


def leaks_m(hours: Array, chosen_cph: Array, omitted_cph: Array, likely_m: Array) -> Array:
    """The standard error that the omitted waves, of unknown phase, give to the mean and to each
    component of each fitted wave: least squares takes up of them whatever it can."""
    design, omitted = waves_at(hours, chosen_cph), waves_at(hours, omitted_cph)[:, 1:]
    gains = np.linalg.solve(design.T @ design, design.T @ omitted)
    variances = gains**2 @ np.repeat(likely_m**2 / 2, 2)
    return np.sqrt([variances[0], *variances[1:].reshape(-1, 2).mean(1)])


def noises_m(hours: Array, residuals_m: Array, chosen_cph: Array) -> list[tuple[float, int]]:
    """The standard error of each fitted wave's components, with its degrees of freedom.

    It is what a wave of a nearby frequency would find in the residuals. Taken at the hours that
    were read, that includes the weather which gaps fold into the tide's bands. UTide's own
    intervals bridge the gaps, and held the truth far too seldom in trials with them.
    """
    filled = np.bincount(np.round(hours - hours[0]).astype(int), residuals_m)
    powers = np.abs(np.fft.rfft(filled)) ** 2 / len(hours)
    frequencies = np.fft.rfftfreq(len(filled))
    design = waves_at(hours, chosen_cph)
    cofactors = np.linalg.inv(design.T @ design).diagonal()[1:].reshape(-1, 2).mean(1)
    half_cph = max((_NOISE_LINES + 0.5) / len(filled), _NOISE_BAND_CPH)
    found = []
    for own_cph, cofactor in zip(chosen_cph, cofactors, strict=True):
        near = (np.abs(frequencies - own_cph) < half_cph) & (frequencies > 0)
        # Each fitted wave has emptied one line, and more than one where there are gaps.
        emptied = np.sum(np.abs(chosen_cph - own_cph) < half_cph) * max(len(filled) / len(hours), 1)
        lines = max(near.sum() - emptied, near.sum() / 4)
        dof = max(round(2 * lines * len(hours) / len(filled)), 1)
        found.append((float(np.sqrt(powers[near].sum() / lines * cofactor)), dof))
    return found
