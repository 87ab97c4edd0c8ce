"""1,000 points with 20,000 observations must adjust in under 5 s of CPU time and 500 MB."""

import random
import resource
import sys
import time
from dataclasses import replace
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

from starpair.book.book import Book
from starpair.book.setup import book_setup
from starpair.reduction.survey_observations import Direction, HeightDifference, LevelDistance
from starpair.station.network.adjusting import adjust_observations
from support.plane_surveys import grid_survey

CORNERS = ("0/0", "39/0", "0/24", "39/24")


def observations_of(survey, slips_rad):
    """Directions and lengths to all neighbours, and height differences to fill up to 20,000."""
    chance, observations = random.Random(1), list(survey.observations)
    lengths = [o for o in observations if isinstance(o, LevelDistance)]
    for o in (lengths * 3)[: 20_000 - len(observations)]:
        where = {"page": o.page, "rows": o.rows, "at": o.at, "to": o.to}
        rise = HeightDifference(**where, sigma=0.01, difference_m=chance.gauss(0, 0.01))
        observations.append(rise)
    directions = [k for k, o in enumerate(observations) if isinstance(o, Direction)]
    slipped = chance.sample(directions, len(slips_rad))
    for k, slip in zip(slipped, slips_rad, strict=True):
        observations[k] = replace(observations[k], reading_rad=observations[k].reading_rad + slip)
    return observations, {(observations[k].at, observations[k].to) for k in slipped}


def measure(label, slips_rad=(), projection=None):
    survey = grid_survey(40, 25, seed=1)
    observations, slipped = observations_of(survey, slips_rad)
    # 180 km east of its meridian, the scale of UTM is near enough to 1 for a plane survey.
    points = {}
    for name in CORNERS:
        east, north = survey.points[name]
        points[name] = {"east": east + 670_000, "north": north + 5_500_000, "height": 0}
    station = {"projection": projection} if projection else {}
    setup = book_setup(Book.new(station=station, points=points).head)
    reports, started = [], time.process_time()
    network = adjust_observations(setup, observations, progress=reports.append)
    seconds = time.process_time() - started
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    flagged = {(r.start, r.end) for r in network.residuals if r.flagged}
    print(
        f"{label}: {len(network.points)} points, {len(network.residuals)} observations, "
        f"{seconds:.1f} s, {megabytes:.0f} MB at most, {len(reports)} reports of progress, "
        f"{len(flagged)} flagged with {len(slipped & flagged)} of {len(slipped)} blunders"
    )


if __name__ == "__main__":
    measure("Plane")
    measure("Plane, with blunders", (3.14159, 0.0175, 0.0175, 0.003, 0.0005))
    measure("Ellipsoid and grid, with blunders", (0.0175, 0.003, 0.0005), "UTM 32N")
