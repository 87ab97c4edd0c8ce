"""All that is found from one page of a gauge, before it is put into results."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field

from starpair.errors import InputError, Notice
from starpair.methods.tide_gauge import comparison, harmonics, levels, quantities
from starpair.methods.tide_gauge.comparison import Comparison
from starpair.methods.tide_gauge.harmonics import Harmonics
from starpair.methods.tide_gauge.record import Record, read_record
from starpair.methods.tide_gauge.turning_points import turning_points
from starpair.reduction.coast.gauges import (
    Extreme,
    Gauge,
    Level,
    find_gauge,
    merged_extremes,
    same_name,
)
from starpair.reduction.coast.page_clock import PageClock
from starpair.reduction.page import Page
from starpair.reduction.results import Assumption

_USUAL_DATUM = "MLWS"  # the handbook's


@dataclass
class Analysis:
    """`own` is the record's mean level, and `mean` the best that is known of the long-term one."""

    page: Page
    clock: PageClock
    record: Record
    extremes: tuple[Extreme, ...]
    fit: Harmonics | None
    own: Level | None
    compared: Comparison | None = None
    mean: Level | None = None
    datum: Level | None = None
    notices: list[Notice] = field(default_factory=list)
    assumptions: list[Assumption] = field(default_factory=list)

    @property
    def name(self) -> str:
        return str(self.page.settings["gauge"])

    @property
    def gauge(self) -> Gauge:
        record = self.record
        parts = record.curve, self.extremes, self.mean, self.datum, record.zone_is_stated
        return Gauge(self.name, (self.page.number,), *parts)


def analyse(page: Page, clock: PageClock) -> Analysis:
    record, site = read_record(page, clock), page.setup.station.site
    sound = record.curve.only(~record.curve.suspect)
    extremes = merged_extremes(record.written, turning_points(sound))
    hourly, fit = harmonics.hourly_heights(record.curve), None
    if harmonics.can_be_fitted(*hourly):
        fit = harmonics.fit_harmonics(*hourly, math.degrees(site.latitude_rad) if site else None)
    own = levels.record_level(page.settings["gauge"], fit, extremes)
    found = Analysis(page, clock, record, extremes, fit, own)
    if page.settings["reference"]:
        found.notices += _compare(found)
    known_m = page.settings["mean_level"]
    carried = comparison.carried_mean(found.compared) if found.compared else None
    found.mean = (
        (carried or own) if known_m is None else levels.given(quantities.MEAN_LEVEL, known_m)
    )
    try:
        found.datum = _datum(found)
    except InputError as error:
        found.notices.append(Notice.warning("no-datum", str(error), key="datum", table="page"))
    if found.datum and page.settings["datum_name"]:
        found.datum = found.datum._replace(name=page.settings["datum_name"])
    return found


def _compare(found: Analysis) -> Iterator[Notice]:
    name = found.page.settings["reference"]
    try:
        if same_name(name, found.name):
            raise InputError("a gauge cannot be its own reference")
        reference = find_gauge(found.page.taken(Gauge), name)
    except InputError as error:
        yield Notice.error("unknown-gauge", f"reference: {error}", key="reference", table="page")
        return
    try:
        found.compared = comparison.compare(found.name, found.extremes, reference)
    except InputError as error:
        yield Notice.warning("no-shared-tides", str(error), key="reference", table="page")
        return
    yield from comparison.check_pairs(found.compared, found.clock)
    yield from reference.zone_doubts(found.record.zone_is_stated)


def _datum(found: Analysis) -> Level | None:
    """As typed or named, else carried from the reference, else the handbook's if it can be had."""
    wanted, fit = found.page.settings["datum"], found.fit
    if isinstance(wanted, float):
        return levels.given(quantities.DATUM, wanted)
    if wanted is None and found.page.settings["reference"]:
        if found.compared is None:  # `_compare` has warned of this
            return None
        if datum := found.mean and comparison.carried_datum(found.compared, found.mean):
            return datum
        raise InputError(f"{found.compared.reference.name} has no datum to carry; give it one")
    if wanted is None and not (fit and {"M2", "S2"} <= fit.constituents.keys()):
        return None
    if found.mean is None or found.own is None:
        raise InputError(f"the record is too short to find {wanted}; type its staff reading")
    datum = levels.named_datum(wanted or _USUAL_DATUM, found.mean, found.own, fit, found.extremes)
    if wanted is None:
        message = f"no datum is named, so {datum.name} is taken; countries differ in this"
        found.assumptions.append(Assumption("datum", message, "datum"))
    return datum
