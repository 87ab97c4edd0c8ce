"""A chronometer's correction carried from port to port.

The daily rate is g = g₀ + a (T − 15°) + b (T − 15°)². A stay in port whose change of correction
was observed is left out of g₀, which is then the rate at sea.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise
from statistics import fmean
from typing import Any

import numpy as np

from starpair.clocks.rates import Drift
from starpair.notation.constants import DAY_S, centred
from starpair.reduction.page import Row
from starpair.sky.instants import mjd_of

NORMAL_C = 15.0
# Longer than the general rule for a rate, since this one is carried over a whole voyage.
_SHORTEST_PORT_DAYS = 0.4


@dataclass(frozen=True)
class Stop:
    """One row. `east_s` is its longitude in time; at a new place, only to date the row."""

    row: Row
    east_s: float
    known: bool

    @property
    def place(self) -> str:
        return str(self.row["place"]).casefold()

    @property
    def utc_mjd(self) -> float:
        return mjd_of(self.row["at"]) - self.east_s / DAY_S

    def correction_s(self, column: int) -> Any:
        """A chronometer's correction, or None."""
        return dict(enumerate(self.row["corrections"])).get(column)


@dataclass(frozen=True)
class Passage:
    """The way from one stop to another, as one chronometer went it; backwards it is negative.

    `warmth` holds Σ (T − 15°) and Σ (T − 15°)² over the `days` at sea, and `port_s` the change
    of correction that was observed during stays."""

    days: float
    warmth: tuple[float, float]
    temperature_s: float
    port_s: float


@dataclass(frozen=True)
class Carriage:
    """One chronometer carried from a known place to one visit of a new one."""

    chronometer: Row
    start: Stop
    visit: Stop
    way: Passage
    rate_s_per_day: float
    source: str
    closing: tuple[Stop, Passage] | None

    @property
    def carried_s(self) -> float:
        drift_s = self.rate_s_per_day * self.way.days + self.way.temperature_s + self.way.port_s
        return self.start.correction_s(self.chronometer.index) + drift_s

    @property
    def difference_s(self) -> float:
        return centred(self.visit.correction_s(self.chronometer.index) - self.carried_s, DAY_S)

    @property
    def east_s(self) -> float:
        return centred(self.start.east_s + self.difference_s, DAY_S)


@dataclass(frozen=True)
class Thermometer:
    """Daily means; `first_mjd` is where the first day begins. Outside them their mean stands."""

    first_mjd: float
    daily_c: Sequence[float]

    def warmth(self, start_mjd: float, end_mjd: float) -> tuple[float, float]:
        if not self.daily_c:
            return 0.0, 0.0
        excess = np.array(self.daily_c) - NORMAL_C
        begins = self.first_mjd + np.arange(len(excess))
        days = np.clip(end_mjd - begins, 0, 1) - np.clip(start_mjd - begins, 0, 1)
        days += (end_mjd - start_mjd - days.sum()) / len(days)
        return float(days @ excess), float(days @ excess**2)


def _passage(chronometer: Row, path: Sequence[Stop], thermometer: Thermometer) -> Passage:
    """The sums along a path. A stay in port adds its observed change instead of its days, unless
    it is the whole path: then the rate in that port is wanted."""
    sums, port_s = np.zeros(3), 0.0
    for here, there in pairwise(path):
        if here.place == there.place and len(path) > 2:
            port_s += clock_change_s(chronometer, here, there)
        else:
            sums += there.utc_mjd - here.utc_mjd, *thermometer.warmth(here.utc_mjd, there.utc_mjd)
    days, linear, square = sums.tolist()
    return Passage(
        days, (linear, square), chronometer["a"] * linear + chronometer["b"] * square, port_s
    )


def clock_change_s(chronometer: Row, first: Stop, last: Stop) -> float:
    """The change of the correction between two stops, less their difference of longitude."""
    change_s = last.correction_s(chronometer.index) - first.correction_s(chronometer.index)
    return centred(change_s - (last.east_s - first.east_s) * (first.place != last.place), DAY_S)


def _rate(chronometer: Row, first: Stop, last: Stop, way: Passage) -> float:
    """g₀: the rate at sea, with the effect of temperature taken out."""
    change_s = clock_change_s(chronometer, first, last) - way.temperature_s - way.port_s
    return Drift(change_s, way.days).rate_s_per_day


def carry(chronometer: Row, all_stops: list[Stop], thermometer: Thermometer) -> list[Carriage]:
    """A carriage for each visit to a new place that the chronometer can be brought to."""
    stops = [stop for stop in all_stops if stop.correction_s(chronometer.index) is not None]
    carriages = []
    for _, stay in groupby(range(len(stops)), lambda k: stops[k].place):
        visit, *_ = own = list(stay)
        if stops[visit].known:
            continue
        before = [k for k in range(visit, -1, -1) if stops[k].known]
        after = [k for k in range(visit, len(stops)) if stops[k].known]
        if not (base := before or after):
            break
        path = stops[base[0] : visit + 1] if before else stops[visit : base[0] + 1][::-1]
        way, closing = _passage(chronometer, path, thermometer), None
        voyage = stops[before[0] : after[0] + 1] if before and after else []
        if (whole := _passage(chronometer, voyage, thermometer)).days > 0:
            closing = stops[after[0]], whole
            rate, source = _rate(chronometer, path[0], *closing), "before and after"
        elif chronometer["rate"] is not None:
            rate, source = chronometer["rate"], "as given"
        elif rates := _port_rates(
            chronometer, [[stops[k] for k in ks] for ks in (base, own)], thermometer
        ):
            rate, source = fmean(rates), "in both ports" if len(rates) > 1 else "in port"
        else:
            break
        carriages.append(Carriage(chronometer, path[0], stops[visit], way, rate, source, closing))
    return carriages


def _port_rates(chronometer: Row, ports: list[list[Stop]], thermometer: Thermometer) -> list[float]:
    """The rate in each port that gives one. A port's stops are listed from the one nearest the
    voyage, and the rate is taken from that to the first that is far enough away in time."""
    rates = []
    for first, *rest in ports:
        far = (stop for stop in rest if abs(stop.utc_mjd - first.utc_mjd) > _SHORTEST_PORT_DAYS)
        if last := next(far, None):
            rates.append(
                _rate(chronometer, first, last, _passage(chronometer, (first, last), thermometer))
            )
    return rates
