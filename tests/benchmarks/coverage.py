"""Does the stated 95 % interval hold the truth, and does the planner predict the scatter?

    python tests/benchmarks/coverage.py [NIGHTS]
    python tests/benchmarks/coverage.py planner [NIGHTS [METHOD ...]]

The first prints the table of docs/accuracy.md from nights made with astropy, NIGHTS for each method
and hemisphere, and fails if a share of its first two columns is not 93 to 97 %. The second prints
that of docs/simulator.md from the simulator's nights, each with its own seed, station and date.
"""

import sys
from collections import defaultdict
from functools import partial
from itertools import count
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

from support import interval_trials as trials
from support.nights import coverage
from support.noisy_nights import HEMISPHERES, SMALL

# Each method's nights are shared among its kinds of page, and each kind has another station.
KINDS = {
    "azimuth": ("azimuth-pole-star", "azimuth-stars", "azimuth-sun"),
    "azimuth-altitude": ("azimuth-altitude",),
    "zinger": ("zinger", "zinger-no-level"),
    "pevtsov": ("pevtsov",),
    "talcott": ("talcott", "talcott-no-level"),
    "time-zenith-distance": ("time-zenith-distance",),
    "latitude-zenith-distance": ("latitude-zenith-distance",),
    "position": (
        "position-zenith-distances",
        "position-equal-altitudes",
        "position-equal-altitudes-no-level",
    ),
    "vertical-transit": ("vertical-transit", "vertical-transit-b"),
}
PLANNED = ("zinger", "talcott", "azimuth", "position")
_SEEDS = count()


def method_trials(method, hemisphere, nights, **how):
    """All results of a method's pages together."""
    kinds, first_sky, found = KINDS[method], list(KINDS).index(method), []
    for sky, kind in enumerate(kinds, first_sky):
        own = trials.page_trials(
            kind, hemisphere, nights // len(kinds), next(_SEEDS), sky=sky, **how
        )
        found += [trial for each in own.values() for trial in each]
    return {f"`{method}`": found}


def station_trials(hemisphere, nights, **how):
    found = trials.station_trials(hemisphere, nights * 3 // 4, next(_SEEDS), **how)
    found["deflection"] = found.pop("ξ") + found.pop("η")
    return {f"Station: {key}": own for key, own in found.items()}


def gnss_trials(hemisphere, nights, **how):
    found = trials.gnss_trials(hemisphere, nights, next(_SEEDS), **how)
    return {"Geodetic azimuth at a GNSS position": found["geodetic azimuth"]}


def rows_of(source, nights):
    """By title: the trials north and south, with small shared errors, and with twice the noise."""
    rows = defaultdict(lambda: ([], [], [], []))
    for side, hemisphere in enumerate(HEMISPHERES):
        runs = {
            side: source(hemisphere, nights),
            2: source(hemisphere, nights // 6, errors=SMALL),
            3: source(hemisphere, nights // 6, errors=SMALL, noise=2.0),
        }
        for column, found in runs.items():
            for title, own in found.items():
                rows[title][column].extend(own)
    return rows


def intervals(nights=300):
    print("| Result | North | South | 1.96 σ | Real / stated | Small errors | Twice the noise |")
    print("|---|---|---|---|---|---|---|")
    passed = True
    for source in (*(partial(method_trials, m) for m in KINDS), station_trials, gnss_trials):
        for title, (north, south, small, noisy) in rows_of(source, int(nights)).items():
            shares = [trials.within_interval(own) for own in (north, south)]
            passed &= all(93 <= share <= 97 for share in shares)
            cells = [f"{share:.1f}" for share in (*shares, trials.within_sigmas(north + south))]
            cells.append(f"{trials.real_to_stated(north + south):.2f}")
            cells += [
                f"{trials.within_interval(own):.0f} ({trials.within_sigmas(own):.0f})"
                for own in (small, noisy)
            ]
            print(f"| {title} | {' | '.join(cells)} |", flush=True)
    return passed


def planner(nights=200, *methods):
    print("| Method | Result | In the 95 % interval | Real error | Reported | Predicted | Ratio |")
    print("|---|---|---|---|---|---|---|")
    passed = True
    for name in methods or PLANNED:
        for key, found in coverage(*name.split(":"), nights=int(nights)).items():
            ratio = found.predicted / found.real
            errors = " | ".join(f"{e:.3f}″" for e in (found.real, found.reported, found.predicted))
            print(f"| {name} | {key} | {100 * found.covered:.1f} % | {errors} | {ratio:.2f} |")
            passed &= 0.91 <= found.covered <= 0.99 and abs(ratio - 1) <= 0.25
    return passed


if __name__ == "__main__":
    words = sys.argv[1:]
    sys.exit(not (planner(*words[1:]) if words[:1] == ["planner"] else intervals(*words)))
