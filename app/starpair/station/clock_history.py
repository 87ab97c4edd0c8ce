"""Each clock's corrections over the whole book, and its rates between them."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from starpair.clocks.clock import Clock, Fix, RateFix
from starpair.clocks.corrections import SHORTEST_RATE_SPAN_S
from starpair.notation.constants import DAY_S, centred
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
        """Successive corrections far enough apart for a rate, with that rate in seconds a day."""
        spaced: list[Fix] = []
        for fix in self.fixes:
            if not spaced or (fix.utc_mjd - spaced[-1].utc_mjd) * DAY_S >= SHORTEST_RATE_SPAN_S:
                spaced.append(fix)
        return [
            (
                a,
                b,
                centred(b.correction_s - a.correction_s, DAY_S) / (b.utc_mjd - a.utc_mjd),
            )
            for a, b in pairwise(spaced)
        ]


def clock_histories(pages: Sequence[ReducedPage]) -> list[ClockHistory]:
    """Each clock's corrections: those determined, and those that a page merely states, so that
    an old record shows its clock's rate too."""
    by_clock = defaultdict(list)
    for reduced in pages:
        page = reduced.page
        fixes = [fix for fix in reduced.reduction.fixes if not isinstance(fix, RateFix)]
        own = reduced.data.get("clock")
        stated = page is not None and page.timing and isinstance(own, dict) and "correction" in own
        if page and stated and page.clock.correction_s is not None and not reduced.reduction.fixes:
            instant = float(
                page.scale.utc_mjd(page.correction.readings_s[0] + page.clock.correction_s)
            )
            fixes.append(
                Fix(
                    page.clock,
                    instant,
                    page.clock.correction_s,
                    None,
                    f"given on page {page.number}",
                )
            )
        for fix in fixes:
            by_clock[fix.clock.identity].append(fix)
    return [
        ClockHistory(f[0].clock, tuple(sorted(f, key=lambda fix: fix.utc_mjd)))
        for f in by_clock.values()
    ]
