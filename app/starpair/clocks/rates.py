"""A clock's rate: which corrections count as one, and the rate from one to the next.

The rate is the daily change of the correction, and so is positive for a clock that loses.
"""

from collections.abc import Sequence
from typing import NamedTuple

from starpair.notation.constants import DAY_S, centred

SITTING_S = 20 * 60  # corrections found within this time are averaged into one
# Corrections closer together than this say more about their errors than about the rate.
SHORTEST_RATE_SPAN_S = 3 * 3600


class Drift(NamedTuple):
    """How much a correction changed, and in how many days. The caller chooses the kind of day:
    a rate in sidereal days is 0.27 % smaller than the same rate in mean days."""

    change_s: float
    days: float

    @property
    def span_s(self) -> float:
        return self.days * DAY_S

    @property
    def rate_s_per_day(self) -> float:
        return self.change_s / self.days


def drift_between(earlier_s: float, later_s: float, days: float) -> Drift:
    """From one correction to another, the short way round the dial."""
    return Drift(centred(later_s - earlier_s, DAY_S), days)


def bears_rate(span_s: float) -> bool:
    """Whether two corrections lie far enough apart in time to give a rate worth having."""
    return span_s >= SHORTEST_RATE_SPAN_S


def sittings(times_s: Sequence[float]) -> list[list[int]]:
    """The indices of the times in order of time, grouped. A group ends `SITTING_S` after its
    first member."""
    groups: list[list[int]] = []
    for k in sorted(range(len(times_s)), key=times_s.__getitem__):
        if groups and times_s[k] - times_s[groups[-1][0]] < SITTING_S:
            groups[-1].append(k)
        else:
            groups.append([k])
    return groups
