"""A tide gauge as its pages hand it on, and finding one by its name."""

import difflib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from typing import NamedTuple

from starpair.errors import InputError, Notice
from starpair.notation.constants import HOUR_DAYS
from starpair.notation.numbers import quoted
from starpair.reduction.coast.tide_curve import TideCurve
from starpair.reduction.results import Result

_SAME_WATER_DAYS = 3 * HOUR_DAYS


class Extreme(NamedTuple):
    """A high or low water. `row` is set if it was written as one, and then it may lack a height."""

    utc_mjd: float
    is_high: bool
    height_m: float | None
    row: int | None = None

    @property
    def name(self) -> str:
        return "high water" if self.is_high else "low water"


class Basis(IntEnum):
    """What a level rests on; the higher is trusted more."""

    RECORD = 1
    CARRIED = 2
    GIVEN = 3


class Level(NamedTuple):
    """A staff reading that holds in the long run. `name` is a datum's, as the chart prints it."""

    result: Result
    basis: Basis
    name: str = ""


@dataclass(frozen=True, eq=False)
class Gauge:
    """`zone_is_stated` is false if its times are only assumed to be UTC."""

    name: str
    pages: tuple[int, ...]
    curve: TideCurve
    extremes: tuple[Extreme, ...]
    mean_level: Level | None
    datum: Level | None
    zone_is_stated: bool

    def zone_doubts(self, other_is_stated: bool) -> Iterator[Notice]:
        """Two pages that both say nothing are on one clock, whatever it kept. If only one says,
        the other's times may be hours out."""
        if self.zone_is_stated != other_is_stated:
            silent = f"the page of {self.name}" if other_is_stated else "this page"
            message = (
                f"{silent} does not say what time its clock kept, and UTC is assumed; if it was "
                "zone or summer time, the tide is taken hours wrong"
            )
            yield Notice.warning("zone-assumed", message, key="utc_offset", table="clock")


def same_name(first: object, second: object) -> bool:
    return str(first).strip().casefold() == str(second).strip().casefold()


def gauge_names(gauges: Sequence[Gauge]) -> list[str]:
    """Each once, however many pages it has."""
    return list({gauge.name.casefold(): gauge.name for gauge in gauges}.values())


def find_gauge(gauges: Sequence[Gauge], name: str | None) -> Gauge:
    """All pages of one gauge together. It need not be named if the book has no other."""
    names = gauge_names(gauges)
    if name is None and len(names) != 1:
        choice = f"name one of {', '.join(names)}" if names else "add a page for the tide"
        raise InputError(f"no gauge is named; {choice}")
    pages = [gauge for gauge in gauges if name is None or same_name(gauge.name, name)]
    if not pages:
        close = difflib.get_close_matches(str(name)[:60], names, 1)
        advice = f"; did you mean “{close[0]}”?" if close else f"; there is {', '.join(names)}"
        known = advice if names else ""
        raise InputError(f"no readable page of the book is of the gauge {quoted(name)}{known}")
    return pages[0] if len(pages) == 1 else _joined(pages)


def merged_extremes(first: Sequence[Extreme], others: Sequence[Extreme]) -> tuple[Extreme, ...]:
    """In order of time, without those of the others that repeat one of the first."""
    kept: list[tuple[Extreme, bool]] = []
    every = [(extreme, True) for extreme in first] + [(extreme, False) for extreme in others]
    for extreme, counts in sorted(every, key=lambda item: item[0].utc_mjd):
        last, last_counts = kept[-1] if kept else (None, False)
        near = last is not None and extreme.utc_mjd - last.utc_mjd < _SAME_WATER_DAYS
        if not (last and near and last.is_high == extreme.is_high) or (counts and last_counts):
            kept.append((extreme, counts))
        elif counts:
            kept[-1] = extreme, counts
    return tuple(extreme for extreme, _ in kept)


def _joined(pages: list[Gauge]) -> Gauge:
    """A page that gives another datum has had its staff moved, and so have those after it."""
    datum = _best([page.datum for page in pages])
    moved, shift_m = [], 0.0
    for page in sorted(pages, key=lambda page: page.curve.utc_mjds[:1].tolist()):
        if datum and page.datum and page.datum.basis is Basis.GIVEN:
            shift_m = datum.result.value - page.datum.result.value
        moved.append(_raised(page, shift_m))
    return Gauge(
        pages[0].name,
        tuple(number for page in pages for number in page.pages),
        TideCurve.of([page.curve for page in moved]),
        merged_extremes((), [extreme for page in moved for extreme in page.extremes]),
        _best([page.mean_level for page in moved]),
        datum,
        all(page.zone_is_stated for page in pages),
    )


def _best(levels: list[Level | None]) -> Level | None:
    known = [level for level in levels if level]
    return min(known, key=lambda k: (-k.basis, k.result.total_sigma or 0.0), default=None)


def _raised(page: Gauge, by_m: float) -> Gauge:
    mean = page.mean_level
    return replace(
        page,
        curve=replace(page.curve, heights_m=page.curve.heights_m + by_m),
        extremes=tuple(
            e if e.height_m is None else e._replace(height_m=e.height_m + by_m)
            for e in page.extremes
        ),
        mean_level=mean
        and mean._replace(result=replace(mean.result, value=mean.result.value + by_m)),
    )
