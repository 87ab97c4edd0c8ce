"""Observations made from true points on a plane, with seeded noise."""

import math
import random
from itertools import count

from starpair.reduction.survey_observations import Angle, Azimuth, Direction, LevelDistance

DIRECTION_SIGMA_RAD = math.radians(3 / 3600)
DISTANCE_SIGMA_M = 0.005


class PlaneSurvey:
    """`points` are east and north. A `slip` is a blunder, in radians or metres."""

    def __init__(self, points, seed=0, noise=1.0):
        self.points = points
        self.observations = []
        self._random = random.Random(seed)
        self._noise = noise
        self._sets = count()

    def line(self, start, end):
        """The true azimuth and length."""
        east, north = (b - a for a, b in zip(self.points[start], self.points[end], strict=True))
        return math.atan2(east, north), math.hypot(east, north)

    def round(self, at, marks, page=1):
        zero, number = self._random.uniform(0, math.tau), next(self._sets)
        for mark in marks:
            reading = self._noisy_angle(self.line(at, mark)[0] - zero)
            self._add(Direction, at, mark, page, reading_rad=reading, set=number)

    def angle(self, at, backsight, to, page=1):
        angle = self._noisy_angle(self.line(at, to)[0] - self.line(at, backsight)[0])
        self._add(Angle, at, to, page, backsight=backsight, angle_rad=angle)

    def azimuth(self, at, to):
        self._add(Azimuth, at, to, 1, azimuth_rad=self._noisy_angle(self.line(at, to)[0]))

    def distances(self, at, marks, page=1, slip=0.0):
        for mark in marks:
            error = slip + self._noise * self._random.gauss(0, DISTANCE_SIGMA_M)
            self._add(LevelDistance, at, mark, page, distance_m=self.line(at, mark)[1] + error)

    def held(self, names):
        return {name: self.points[name] for name in names}

    def _noisy_angle(self, angle_rad):
        return (angle_rad + self._noise * self._random.gauss(0, DIRECTION_SIGMA_RAD)) % math.tau

    def _add(self, kind, at, to, page, **values):
        sigma = DISTANCE_SIGMA_M if kind is LevelDistance else DIRECTION_SIGMA_RAD
        rows = (len(self.observations),)
        self.observations.append(kind(page=page, rows=rows, at=at, to=to, sigma=sigma, **values))


def grid_survey(columns, rows, seed, *, directions=True, distances=True):
    """Points some 500 m apart, each observing its eight neighbours."""
    chance = random.Random(seed)
    cells = [(column, row) for column in range(columns) for row in range(rows)]
    points = {
        f"{c}/{r}": (500 * c + chance.uniform(-120, 120), 500 * r + chance.uniform(-120, 120))
        for c, r in cells
    }
    survey = PlaneSurvey(points, seed)
    for column, row in cells:
        at = f"{column}/{row}"
        around = [f"{column + c}/{row + r}" for c in (-1, 0, 1) for r in (-1, 0, 1) if c or r]
        marks = [mark for mark in around if mark in points]
        if directions:
            survey.round(at, marks)
        if distances:
            survey.distances(at, marks)
    return survey
