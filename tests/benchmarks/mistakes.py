"""How often the right cause is named first, and how often a sound night is given one.

    python tests/benchmarks/mistakes.py [--nights N] [--clean N] [--kind KIND ...] [--verbose]

The nights are made with astropy, in both hemispheres, with the ordinary errors of clock, position,
tilt and observer. Each gets one mistake that its method can reveal.
"""

import argparse
import sys
import time
from collections import defaultdict
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1]))

from starpair.diagnosis.search import likely_causes
from starpair.methods.registry import METHODS
from starpair.reduction.reducer import Reducer
from support.mistakes import MISTAKES, can_be_revealed
from support.noisy_nights import HEMISPHERES, KINDS, ORDINARY, noisy_night


def night_of(kind, seed, skies):
    hemisphere = HEMISPHERES[seed % 2]
    return noisy_night(kind, seed, hemisphere, errors=ORDINARY, sky=seed // 2 % skies)


def mistaken_nights(kind, seeds, skies):
    for mistake in MISTAKES:
        for seed in seeds if can_be_revealed(kind, mistake) else ():
            night = night_of(kind, seed, skies)
            if mistake(night, np.random.default_rng(seed)) is not False:
                yield mistake, night


def print_table(heading, outcomes):
    print(f"\n| {heading} | Nights | Named first | Named later | Another cause | None |")
    print("|---|---|---|---|---|---|")
    every = [outcome for own in outcomes.values() for outcome in own]
    for name, own in (*outcomes.items(), ("All", every)):
        counts = (own.count(outcome) for outcome in ("first", "later", "other", "none"))
        print(f"| {name} | {len(own)} | {' | '.join(map(str, counts))} |")


def outcome_of(named, right):
    if right in named:
        return "first" if named[0] == right else "later"
    return "other" if named else "none"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--nights", type=int, default=2, help="for each method and mistake")
    parser.add_argument("--clean", type=int, default=50, help="sound nights for each method")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--skies", type=int, default=3, help="stations in each hemisphere")
    parser.add_argument("--kind", nargs="*", default=KINDS, choices=KINDS)
    parser.add_argument("--verbose", action="store_true", help="list every miss")
    given = parser.parse_args()
    by_mistake, by_kind, searches_s = defaultdict(list), defaultdict(list), []
    false_causes = false_warnings = 0
    for number, kind in enumerate(given.kind):
        first = given.seed + 2 * number
        for mistake, night in mistaken_nights(
            kind, range(first, first + given.nights), given.skies
        ):
            book, started = night.book, time.process_time()
            causes = likely_causes(book, 0, Reducer(METHODS))
            searches_s.append(time.process_time() - started)
            outcome = outcome_of([cause.cause for cause in causes], MISTAKES[mistake])
            by_mistake[mistake.__name__.replace("_", " ")].append(outcome)
            by_kind[kind].append(outcome)
            if given.verbose and outcome != "first":
                print(kind, night.scene.name, mistake.__name__, [c.action for c in causes])
        for seed in range(first, first + given.clean):
            book, reducer = night_of(kind, seed, given.skies).book, Reducer(METHODS)
            false_causes += bool(likely_causes(book, 0, reducer))
            notices = reducer.page(book, 0).reduction.notices
            false_warnings += any(n.code in ("misfit", "star-elsewhere") for n in notices)
    print_table("Mistake", by_mistake)
    print_table("Night", by_kind)
    clean = given.clean * len(given.kind)
    print(f"\n{clean} sound nights: {false_causes} given a cause, {false_warnings} said to misfit")
    if searches_s:
        print(f"A search takes {np.median(searches_s):.2f} s, and at most {max(searches_s):.2f} s")


if __name__ == "__main__":
    main()
