"""Each clock's corrections over the whole book, and its rates between them."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from starpair.clocks.clock import Clock, Fix, RateFix
from starpair.clocks.rates import Drift, bears_rate, drift_between
from starpair.reduction.reducer import ReducedPage


@dataclass(frozen=True)
class ClockHistory:
    clock: Clock
    fixes: tuple[Fix, ...]  # in order of time

    @property
    def name(self) -> str:
        return self.clock.name or "the clock"

    @property
    def rates(self) -> list[tuple[Fix, Fix, float]]:
        """Each interval that bears a rate: its two ends, and the rate in seconds a mean day."""
        spaced: list[Fix] = []
        for fix in self.fixes:
            if not spaced or bears_rate(_drift(spaced[-1], fix).span_s):
                spaced.append(fix)
        return [(a, b, _drift(a, b).rate_s_per_day) for a, b in pairwise(spaced)]


def _drift(earlier: Fix, later: Fix) -> Drift:
    return drift_between(earlier.correction_s, later.correction_s, later.utc_mjd - earlier.utc_mjd)


def clock_histories(pages: Sequence[ReducedPage]) -> list[ClockHistory]:
    by_clock = defaultdict(list)
    for reduced in pages:
        for fix in reduced.reduction.fixes or _stated_fixes(reduced):
            if not isinstance(fix, RateFix):
                by_clock[fix.clock.identity].append(fix)
    return [
        ClockHistory(fixes[0].clock, tuple(sorted(fixes, key=lambda fix: fix.utc_mjd)))
        for fixes in by_clock.values()
    ]


def _stated_fixes(reduced: ReducedPage) -> list[Fix]:
    """The correction typed on the page itself, if any. An old record often has no other."""
    page, own = reduced.page, reduced.data.get("clock")
    stated = isinstance(own, dict) and "correction" in own
    if not (stated and page and page.timing) or page.clock.correction_s is None:
        return []
    correction_s = page.clock.correction_s
    utc_mjd = float(page.scale.utc_mjd(page.correction.readings_s[0] + correction_s))
    return [Fix(page.clock, utc_mjd, correction_s, None, f"given on page {page.number}")]
