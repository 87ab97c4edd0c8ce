"""Are the errors of tides and soundings honest, and are the usual slips found?

Seeded records are made from `support/known_sea.py`. The sea has a slow weather of ± 0.15 m and a
reading error of ± 0.02 m. For each result the share of true errors within 1.96 stated ones is
printed, which should be near 95 %; then how often a slip is named, and how often a clean page is
warned. It measures no time.
"""

import datetime as dt
import math
import sys
from collections import Counter, defaultdict
from pathlib import Path

import numpy as np
from scipy.signal import lfilter

sys.path.insert(0, str(Path(__file__).parents[1]))

from starpair.report.results_json import results_json
from starpair.station.book_reduction import reduce_book
from support import known_sea as sea
from support.books import book_of
from support.known_sea import Bay, apart_m, warned

TRIALS = int(sys.argv[1]) if len(sys.argv) > 1 else 100
STATION = {"latitude": 54.2, "longitude": 7.9}


def pages(book):
    return results_json(reduce_book(book))["pages"]


def weather_m(chance, hours):
    """Red noise that forgets in three days."""
    kept = math.exp(-1 / 72)
    pushes_m = chance.normal(0, 0.15, len(hours))
    pushes_m[1:] *= math.sqrt(1 - kept**2)
    return lfilter([1], [1, -kept], pushes_m)


def constants(label, days, keep=lambda hours, chance: hours >= 0):
    sizes, alarms = defaultdict(list), Counter()
    for seed in range(TRIALS):
        chance, hours = np.random.default_rng(seed), np.arange(days * 24.0)
        start = sea.START - dt.timedelta(days=int(chance.integers(7000)))
        heights = sea.tide_m(hours, start=start) + weather_m(chance, hours)
        heights += chance.normal(0, 0.02, len(hours))
        heights[~keep(hours, chance)] = math.nan
        (page,) = pages(book_of(sea.logger_page(heights, start=start), station=STATION))
        alarms.update({code for code, _ in warned(page) if not code.startswith("record-too")})
        level = page["results"]["mean_level"]
        sizes["mean level"].append((level["value"] - sea.MEAN_M) / level["total_sigma"])
        for name in page["results_by_name"].keys() & {"M2", "S2", "N2", "K1", "O1"}:
            found, (amplitude, phase) = page["results_by_name"][name], sea.NORTH_SEA[name]
            misses = (
                found["amplitude"]["value"] - amplitude,
                (found["phase"]["value"] - phase + 180) % 360 - 180,
            )
            sizes[name] += [
                m / found[key]["total_sigma"] for m, key in zip(misses, found, strict=True)
            ]
    shares = ", ".join(f"{k} {np.mean(np.abs(v) < 1.96):.0%}" for k, v in sorted(sizes.items()))
    print(f"{label}: {shares}; false alarms {dict(alarms)}")


def summer_time():
    found = 0
    for seed in range(TRIALS):
        chance, hours = np.random.default_rng(seed), np.arange(30 * 24.0)
        true_h = hours - (hours > chance.uniform(5, 25) * 24)
        heights = sea.tide_m(true_h) + weather_m(chance, hours) + chance.normal(0, 0.02, len(hours))
        (page,) = pages(book_of(sea.logger_page(heights), station=STATION))
        found += ("clock-step", None) in warned(page)
    print(f"a clock put on an hour within a month's record: found in {found} of {TRIALS}")


def staff_slips(minutes):
    counts = Counter()
    for seed in range(TRIALS):
        for slip_m in (0, 0.3, 0.5, 1.0):
            chance = np.random.default_rng(seed)
            hours = chance.uniform(0, 300) + np.arange(0, 10.1, minutes / 60)
            heights = sea.tide_m(hours) + chance.normal(0, 0.02, len(hours))
            row = int(chance.integers(1, len(hours) - 1))
            heights[row] += slip_m * chance.choice([-1, 1])
            (page,) = pages(book_of(sea.gauge_page(hours, heights, datum=1.0)))
            counts[slip_m] += warned(page) == ([("blunder", row + 1)] if slip_m else [])
    print(
        f"staff read every {minutes} min, right verdict by slip in m, of {TRIALS}: {dict(counts)}"
    )


def soundings():
    sizes, alarms, named = defaultdict(list), Counter(), Counter()
    for seed in range(TRIALS):
        bay = Bay(seed=seed, noise=1)
        rows, gauge = bay.lines(), bay.gauge()
        page = pages(bay.book(gauge, bay.page(rows)))[1]
        alarms.update({code for code, _ in warned(page)})
        for single, truth in zip(page["singles"], bay.truth, strict=True):
            sizes["depth"].append(abs(single["depth"] - truth[2]) / single["depth_sigma"])
            sizes["position"].append(apart_m(single, truth) / single["position_sigma"])
        k, side = int(bay.chance.choice([0, 2, 4, 6, 8, 9, 11, 13, 15, 17])), seed % 2
        for slip_deg in (1, 2, 5, 10):
            angles = list(rows[k]["angles"])
            angles[side] += slip_deg * bay.chance.choice([-1, 1])
            wrong = [*rows[:k], rows[k] | {"angles": angles}, *rows[k + 1 :]]
            found = warned(pages(bay.book(gauge, bay.page(wrong)))[1])
            named[f"{slip_deg}° warned"] += any(code == "angle-jump" for code, _ in found)
            named[f"{slip_deg}° named"] += ("angle-jump", k + 1) in found
    shares = ", ".join(f"{k} {np.mean(np.array(v) < 1.96):.0%}" for k, v in sizes.items())
    print(f"soundings: {shares}; false alarms {dict(alarms)}")
    print(f"a misread angle, of {TRIALS}: {dict(named)}")


if __name__ == "__main__":
    soundings()
    for minutes in (10, 30, 60):
        staff_slips(minutes)
    for days in (2, 7, 16, 30):
        constants(f"{days} days", days)
    constants("30 days, from 7 to 18 h only", 30, lambda hours, _: abs(hours % 24 - 12.5) < 6)
    constants("60 days, half lost", 60, lambda hours, chance: (chance.random(30) < 0.5).repeat(48))
    summer_time()
