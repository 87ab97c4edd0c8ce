"""One kind of reading set against the model, and the verdict on how well it fits."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from starpair.adjustment.likelihood import FREE_RAD, Likelihood, likelihood, with_blunders
from starpair.notation.constants import Array, centred

# A common error is established if allowing for it shrinks the scatter this many times, and makes
# the readings e⁷, or a thousand, times likelier.
_COMMON_RATIO, _COMMON_GAIN = 2.5, 7.0


@dataclass(frozen=True)
class Residuals:
    """Observed less computed, for the readings in use; `rows` has the first row of each.

    Each of `allowed` is what one standard error of a harmless common error adds to the values:
    the index error, or that of the adopted position. Each of `suspected` is the pattern that a
    mistake would leave, at any size. No instrument scatters by more than `coarsest_rad`.
    """

    what: str
    rows: Sequence[int]
    values_rad: Array
    sigmas_rad: Array
    allowed: Sequence[Array]
    suspected: Sequence[Array]
    coarsest_rad: float

    @cached_property
    def _common(self) -> Array:
        return np.array(self.allowed).T

    @property
    def is_finite(self) -> bool:
        return bool(np.isfinite(self._common.sum() + self.values_rad @ self.sigmas_rad))

    @cached_property
    def fit(self) -> Likelihood:
        return with_blunders(self.values_rad, self.sigmas_rad, self._common)

    @property
    def blunders(self) -> int:
        return len(self.rows) - int(self.fit.kept.sum())

    @property
    def scatter_rad(self) -> float:
        """What is left unexplained in one reading, blunders apart."""
        return self.fit.scale * float(self.sigmas_rad.sum()) / len(self.rows)

    @cached_property
    def share_an_error(self) -> bool:
        """Whether they miss or drift together, by far more than they scatter among themselves."""
        fit, values = self.fit, self.values_rad
        if fit.scale < _COMMON_RATIO:
            return False
        plain = likelihood(values, self.sigmas_rad, self._common, fit.kept)
        for pattern in self.suspected:
            weighted = fit.weighted(pattern[fit.kept])
            if (weight := weighted @ pattern[fit.kept]) > 0:
                size = weighted @ values[fit.kept] / weight
                common = np.column_stack([self._common, pattern * size])
                eased = likelihood(values, self.sigmas_rad, common, fit.kept)
                shrinks = fit.scale > _COMMON_RATIO * max(eased.scale, 1.0)
                if shrinks and plain.cost - eased.cost > _COMMON_GAIN:
                    return True
        return False

    @property
    def misfit(self) -> bool:
        return self.scatter_rad > self.coarsest_rad or self.share_an_error


def drift(order: Array) -> Array:
    """The pattern of a steady change with the time, or with the order of the rows."""
    return order - order.sum() / len(order)


def about_each_subject(values_rad: Array, subjects: Sequence[str]) -> tuple[Array, list[Array]]:
    """Single values less the middle one of their mark, and the allowances that leave each mark's
    own value free."""
    residuals_rad, allowed, names = np.empty(len(subjects)), [], np.array(subjects)
    for name in dict.fromkeys(subjects):
        own = names == name
        apart_rad = centred(values_rad[own] - values_rad[own][0])
        residuals_rad[own] = centred(apart_rad - np.sort(apart_rad)[len(apart_rad) // 2])
        allowed.append(own * FREE_RAD)
    return residuals_rad, allowed
