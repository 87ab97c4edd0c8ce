"""A printed night from a cold process, against a bare astropy script that transforms one star.

    python tests/benchmarks/printing.py

Times are medians of five runs, taken in turn after one that warms the disk cache. On a busy
machine trust the CPU time, which Windows does not report.
"""

import os
import re
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

LIMIT = 1.5
ASTROPY = """
from astropy.coordinates import AltAz, EarthLocation, SkyCoord
from astropy.time import Time
from astropy.utils import iers
iers.conf.auto_download = False
frame = AltAz(obstime=Time("2024-12-10 20:00"), location=EarthLocation(lon=10, lat=50))
print(SkyCoord(279.23, 38.78, unit="deg").transform_to(frame).alt)
"""
PLAN = ["-m", "starpair", "plan", "--latitude", "50", "--longitude", "10", "--date", "2024-12-10"]
NIGHTS = {"pevtsov": ["--pairs", "36", "--twilight", "6"], "zinger": []}


def run(words):
    """Seconds by the clock, CPU seconds, and what was printed."""
    start_s, before = time.perf_counter(), os.times()
    output = subprocess.check_output([sys.executable, *words], encoding="utf-8")
    wall_s, after = time.perf_counter() - start_s, os.times()
    cpu_s = after.children_user + after.children_system
    return wall_s, cpu_s - before.children_user - before.children_system, output


def main():
    with tempfile.TemporaryDirectory() as folder:
        os.environ["STARPAIR_HOME"] = folder
        files = {method: Path(folder, f"{method}.pdf") for method in NIGHTS}
        commands = {"astropy": ["-c", ASTROPY]}
        for method, options in NIGHTS.items():
            commands[method] = [*PLAN, "--method", method, *options, "--pdf", files[method]]
        rounds = [{name: run(words) for name, words in commands.items()} for _ in range(6)][1:]
        sizes_mb = {method: file.stat().st_size / 1e6 for method, file in files.items()}
    wall_s, cpu_s = (
        {name: statistics.median(each[name][k] for each in rounds) for name in commands}
        for k in (0, 1)
    )
    judged_s = cpu_s if cpu_s["astropy"] else wall_s
    for name in commands:
        line = f"{name:10}{wall_s[name]:6.2f} s{cpu_s[name]:6.2f} CPU-s"
        if name in NIGHTS:
            pairs = re.search(r"\d+ pairs", rounds[0][name][2])[0]
            ratio = judged_s[name] / judged_s["astropy"]
            line += f"{ratio:6.2f} times astropy   {pairs}, {sizes_mb[name]:.2f} MB"
        print(line)
    return int(judged_s["pevtsov"] > LIMIT * judged_s["astropy"])


if __name__ == "__main__":
    sys.exit(main())
