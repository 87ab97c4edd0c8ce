"""The aneroid's correction along the day, and the barometric formula."""

import datetime as dt
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean

import numpy as np

from starpair.clocks.dating import running_s
from starpair.notation.constants import TAU
from starpair.reduction.page import Page, Row
from starpair.reduction.survey.lines import same_point

GAS_CONSTANT = 287.05  # of dry air, J / (kg K)
USUAL_TEMPERATURE_C = 15.0
USUAL_HUMIDITY_PERCENT = 50.0


@dataclass(frozen=True)
class Height:
    """One reading away from the base. The temperature is the mean of both places."""

    row: Row
    correction_hpa: float
    base_hpa: float
    temperature_c: float
    vapour_hpa: float
    height_m: float

    @property
    def sigma_m(self) -> float:
        return float(self.row["sigma"] or math.hypot(2.0, 0.01 * self.height_m))


class Day:
    """A page's rows in use. What was read only now and then is linear in time between its
    readings, and constant before the first and after the last."""

    def __init__(self, page: Page, rows: Sequence[Row], base: str) -> None:
        self.page, self.rows, self.base = page, rows, base
        self.is_timed = all(row["time"] is not None for row in rows)
        times = [float(k) for k in range(len(rows))]
        if self.is_timed:
            times = running_s(dt.date.min, [(None, row["time"]) for row in rows])
        self._times = dict(zip(rows, times, strict=True))
        self.at_base = [row for row in rows if same_point(row["at"], base)]
        read = {row: row["base_pressure"] for row in rows if row["base_pressure"]}
        self.has_two_barometers = bool(read)
        # With one barometer only, its own readings at the base show how the weather changed.
        self.base_hpa = self._along(read or {row: row["pressure"] for row in self.at_base})
        self.comparisons_hpa = {row: self.base_hpa[row] - row["pressure"] for row in self.at_base}
        self.gravity = normal_gravity(latitude_rad(page, base))

    def _along(self, known: Mapping[Row, float]) -> dict[Row, float]:
        if not known:
            return {}
        times, values = zip(
            *sorted((self._times[row], value) for row, value in known.items()), strict=True
        )
        between = np.interp(list(self._times.values()), times, values).tolist()
        return dict(zip(self.rows, between, strict=True)) | dict(known)

    def heights(self) -> list[Height]:
        corrections_hpa = self._along(self.comparisons_hpa)
        at_base_c = {r: r["temperature"] for r in self.at_base if r["temperature"] is not None}
        at_base_c |= {
            r: r["base_temperature"] for r in self.rows if r["base_temperature"] is not None
        }
        base_c = self._along(at_base_c)
        return [
            self._height(row, corrections_hpa.get(row, 0.0), base_c.get(row))
            for row in self.rows
            if row not in self.comparisons_hpa
        ]

    def _height(self, row: Row, correction_hpa: float, base_c: float | None) -> Height:
        temperatures_c = [each for each in (row["temperature"], base_c) if each is not None]
        mean_c = fmean(temperatures_c or [USUAL_TEMPERATURE_C])
        humidity = self.page.settings["weather.humidity"]
        vapour_hpa = (
            saturation_hpa(mean_c)
            * (USUAL_HUMIDITY_PERCENT if humidity is None else humidity)
            / 100
        )
        here_hpa, base_hpa = row["pressure"] + correction_hpa, self.base_hpa[row]
        dry_m = GAS_CONSTANT / self.gravity * (mean_c + 273.15) * math.log(base_hpa / here_hpa)
        height_m = dry_m / (1 - 0.378 * vapour_hpa / fmean((here_hpa, base_hpa)))
        return Height(row, correction_hpa, base_hpa, mean_c, vapour_hpa, height_m)


def latitude_rad(page: Page, base: str) -> float:
    """The base's, the station's or any held point's; failing all, 45°."""
    points = sorted(page.setup.points.values(), key=lambda point: not same_point(point.name, base))
    known = [point.latitude_rad for point in points if point.latitude_rad is not None]
    site = page.setup.station.site
    return known[0] if known else site.latitude_rad if site else TAU / 8


def normal_gravity(latitude_rad: float) -> float:
    """At sea level, in m/s²: the series for the 1980 reference system, good to 1 ppm."""
    return 9.780327 * (
        1 + 0.0053024 * math.sin(latitude_rad) ** 2 - 5.8e-6 * math.sin(2 * latitude_rad) ** 2
    )


def saturation_hpa(temperature_c: float) -> float:
    """The vapour pressure over water, by the Magnus formula."""
    return 6.112 * math.exp(17.62 * temperature_c / (243.12 + temperature_c))
