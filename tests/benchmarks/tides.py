"""A year of ten-minute tide readings must reduce in under 5 s.

`starpair reduce --json` runs in a new process each time, so that loading UTide and reading the
book count. The record has gaps and noise. The median of five runs is printed.
"""

import json
import math
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1]))

from support import known_sea as sea
from support.books import book_of

LIMIT_S = 5.0


def measure(minutes, folder):
    hours = np.arange(0, 365 * 24, minutes / 60)
    heights = sea.tide_m(hours) + np.random.default_rng(1).normal(0, 0.02, len(hours))
    heights[(hours % 1000) < 30] = math.nan
    path = Path(folder) / "year.toml"
    station = {"latitude": 54.2, "longitude": 7.9}
    path.write_bytes(book_of(sea.logger_page(heights, minutes), station=station).content)
    seconds = []
    for _ in range(5):
        started = time.perf_counter()
        command = [sys.executable, "-m", "starpair", "reduce", str(path), "--json"]
        output = subprocess.run(command, capture_output=True, check=True).stdout
        seconds.append(time.perf_counter() - started)
    m2 = json.loads(output)["pages"][0]["results_by_name"]["M2"]
    megabytes = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024
    print(
        f"{len(hours):,} readings: {statistics.median(seconds):.2f} s, {megabytes:.0f} MB; "
        f"M2 {m2['amplitude']['value']:.4f} m, {m2['phase']['value']:.2f}°, "
        f"truly {sea.NORTH_SEA['M2']}"
    )
    return statistics.median(seconds)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        taken_s = measure(10, folder)
        measure(1, folder)
    sys.exit(taken_s > LIMIT_S)
