"""Each shared error moves a result by what its line of the budget says, and in that direction."""

from itertools import cycle

import numpy as np
import pytest
from pytest import approx

from starpair.methods.registry import METHODS
from starpair.reduction import error_sources as sources
from starpair.reduction.reducer import Reducer
from support.faultless_nights import ALL_KINDS
from support.noisy_nights import HEMISPHERES, Errors, noisy_night
from support.sky_tracks import ARCSEC

ERRORS = Errors(clock_s=0.2, position=5.0, tilt=4.0, personal_s=0.1)
# In the order in which a night draws them: the source, which of its causes, and +1 if the draw
# makes the true value larger than the book's.
CAUSES = (
    (sources.POSITION, 0, -1),
    (sources.POSITION, 1, -1),
    (sources.CLOCK, 0, -1),
    (sources.PERSONAL, 0, 1),
    (sources.TILT, 0, 1),
    (sources.TILT, 1, 1),
)


class OneError:
    """Draws one standard deviation at the given turn, and otherwise nothing."""

    def __init__(self, turn):
        self.turns_left = turn

    def normal(self, size=None):
        if size:
            return np.array([self.normal() for _ in range(size)])
        self.turns_left -= 1
        return float(self.turns_left == -1)


@pytest.mark.parametrize(("kind", "hemisphere"), list(zip(ALL_KINDS, cycle(HEMISPHERES))))
def test_a_line_of_the_budget_is_what_its_error_does(kind, hemisphere):
    for turn, (source, cause, sign) in enumerate(CAUSES):
        night = noisy_night(kind, OneError(turn), hemisphere, errors=ERRORS)
        results = Reducer(METHODS).page(night.book, 0).reduction.results
        known = [
            result for result in results if result.budget and result.quantity.key in night.truth
        ]
        assert known
        for result in known:
            lines = [list(line.effects.values()) for line in result.budget if line.source == source]
            stated = lines[0][cause] if lines else 0.0
            assert -night.miss(result) == approx(sign * stated, rel=0.01, abs=0.03 * ARCSEC), (
                f"{source.label} {cause} in the {result.quantity.key}"
            )
