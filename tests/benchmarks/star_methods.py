"""CPU time to reduce a page again after one row has changed, for every star method.

Run from the repository's root: python tests/benchmarks/star_methods.py
"""

import os
import sys
import time
from pathlib import Path
from statistics import median

from starpair.methods.registry import METHODS

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
sys.path.insert(0, str(Path(__file__).parents[1]))

from starpair.reduction.reducer import Reducer
from support import observing
from support.books import book_of
from support.sky_tracks import DAYS, SUN, ZURICH


def pages(rows):
    """Noisy pages of this many rows, by name."""
    noise, pairs, step_s = observing.scatter(1, 0), rows // 2, 6000 / rows
    for method in ("zinger", "pevtsov"):
        yield method, observing.equal_altitude_page(ZURICH, method, pairs, noise=noise), ZURICH
    noise = observing.scatter(5, 0)
    for name, sides in (("time", (90, 270)), ("latitude", (0, 180))):
        method, stars = f"{name}-zenith-distance", [sides[k % 2] for k in range(rows // 4)]
        page = observing.zenith_page(ZURICH, method, stars, step_s=step_s, noise=noise)
        yield method, page, ZURICH
    yield "position", observing.position_page(ZURICH, rows, step_s, noise=noise), ZURICH
    for name, scene in (("azimuth", ZURICH), ("azimuth, Sun", DAYS[0])):
        theodolite = observing.Theodolite(scene, noise=noise)
        theodolite.step_s, star = step_s, observing.pole_star(scene) if scene is ZURICH else SUN
        yield name, theodolite.observe(star, rows // 10, (1, 1, 2, 2) * 2).page, scene
    noise = observing.scatter(0.5, 0)
    page = observing.talcott_page(ZURICH, pairs, (-340, 0, 340), [4.4], noise=noise)
    yield "talcott", page, ZURICH
    for name, raw in (("vertical-transit", False), ("vertical-transit, raw", True)):
        yield name, observing.transit_page(ZURICH, 9.5, pairs, raw, noise=noise), ZURICH


def milliseconds(page, scene, repeats):
    instrument = {"level_value": observing.LEVEL_VALUE, "threads": observing.THREADS}
    head = scene.head(**instrument | observing.TRANSIT | {"micrometer_value": observing.SCREW})
    book, reducer, times = book_of(page, **head), Reducer(METHODS), []
    for k in range(repeats):
        book = book.updated(("page", 0, "readings", 1), {"note": str(k)})
        start = time.process_time()
        assert reducer.page(book, 0).reduction.results
        times.append(time.process_time() - start)
    return 1000 * median(times[1:])


if __name__ == "__main__":
    print(f"{'method':26}{'100 rows':>12}{'1000 rows':>12}")
    for (name, *short), (_, *long) in zip(pages(100), pages(1000), strict=True):
        print(f"{name:26}{milliseconds(*short, 22):9.1f} ms{milliseconds(*long, 6):9.1f} ms")
