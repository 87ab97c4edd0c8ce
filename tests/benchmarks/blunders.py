"""How often do the row checks accuse a clean night, and how often do they find a slip?

    python tests/benchmarks/blunders.py [NIGHTS]

It prints the tables of docs/methods/star-checks.md.
"""

import datetime as dt
import sys
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1]))

from starpair.methods.registry import METHODS
from starpair.reduction.reducer import Reducer
from starpair.simulation.whole_night import scripted_methods, simulated_night
from support.noisy_nights import KINDS
from support.row_checks import miscount_is_found, night_of, slip_is_flagged, warnings

SKIES = 2  # stations in each hemisphere
NOISES = (1.0, 1.5)


def share(outcomes):
    return float(np.mean(list(outcomes)))


def print_row(label, shares):
    print(f"| {label} | {' | '.join(f'{100 * each:.1f} %' for each in shares)} |", flush=True)


def simulated(method, seed, **how):
    """At a station between 55° south and 55° north, on a day of 2025."""
    random = np.random.default_rng(seed)
    date = dt.date(2025, 1, 1) + dt.timedelta(days=int(random.integers(365)))
    place = {"latitude": random.uniform(-55, 55), "longitude": random.uniform(-180, 180)}
    return simulated_night(METHODS, method=method, date=date, seed=seed, **place, **how)


def simulated_slip_is_flagged(seed, instrument):
    night = simulated("zinger", seed, pairs=8, blunders=1, instrument=instrument)
    row = night.truth["blunders"][0]["row"] - 1
    singles = Reducer(METHODS).page(night.book, 0).reduction.singles
    return [row in single.rows for single in singles if single.flagged] == [True]


def astropy_shares(kind, nights, outcome, **how):
    return [
        share(outcome(night_of(kind, s, SKIES, noise=noise, **how), s) for s in range(nights))
        for noise in NOISES
    ]


def main():
    nights = int(sys.argv[1]) if len(sys.argv) > 1 else 200
    print("| Clean nights with a warning | Model observer | 1.5 times noisier |\n|---|---|---|")
    alarms = []
    for kind in KINDS:
        alarms.append(astropy_shares(kind, nights, lambda night, _: bool(warnings(night.book))))
        print_row(kind, alarms[-1])
    print_row("All", np.mean(alarms, axis=0))
    print("\n| Slips found | Model observer | 1.5 times noisier |\n|---|---|---|")
    slips = astropy_shares("zinger", nights, slip_is_flagged, size=8)
    print_row("One star 1 s out, among eight Zinger pairs", slips)
    for kind, seconds in (("zinger", 1), ("zinger", 2), ("pevtsov", 5)):
        found = astropy_shares(
            kind, nights // 2, lambda n, s, by=seconds: miscount_is_found(n, s, by)
        )
        print_row(f"One thread {seconds} s out, {kind}", found)
    print("\n| The simulator's nights | Share |\n|---|---|")
    clean = [simulated(m, s) for m in scripted_methods(METHODS) for s in range(nights // 10)]
    accused = share(bool(warnings(night.book)) for night in clean)
    print_row(f"{len(clean)} clean nights of all methods: with a warning", [accused])
    for instrument in ("universal", "total-station"):
        flagged = share(simulated_slip_is_flagged(s, instrument) for s in range(nights // 4))
        print_row(f"One star 1 s out, among eight Zinger pairs, {instrument}: found", [flagged])
    return 0 if max(*np.mean(alarms, axis=0), accused) <= 0.02 and slips[0] >= 0.9 else 1


if __name__ == "__main__":
    sys.exit(main())
