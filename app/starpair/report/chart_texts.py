"""The words of the working chart: its title block, and what is said of a line or a sounding."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from starpair.notation.constants import DEGREE
from starpair.notation.printing import counted, dms, first_few
from starpair.reduction.coast.soundings import Soundings
from starpair.station.chart.figures import depth_text
from starpair.station.chart.model import Chart

WARNING = "NOT FOR NAVIGATION"
KEY = (
    "Depths in metres below the datum, rounded down, with the tenths set low. Underlined figures "
    "are drying heights, rounded up."
)
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_MOST_NAMED = 4  # in one line of the title
_NOTABLE_SHIFT_M = 1.0  # of the whole network; less is lost in the error of any fix


class ChartTitle(NamedTuple):
    """The scale is not among the `facts`, since it depends on the paper."""

    area: str
    facts: list[tuple[str, str]]
    cautions: list[str]


def chart_title(chart: Chart) -> ChartTitle:
    """For a chart that has soundings."""
    pages, setup = [chart.pages[k] for k in np.unique(chart.sources)], chart.setup
    datums = list(dict.fromkeys(map(_datum, pages)))
    facts = [
        ("Sounded", _dates(chart)),
        ("Times", _listed(page.clock.name for page in pages)),
        ("Vessel", _listed(page.vessel for page in pages)),
        ("Observer", setup.station.observer),
        ("Gauge", _listed(page.gauge for page in pages)),
        ("Datum", _listed(datums, "; ")),
        ("Soundings", f"{len(chart)} on {counted(len(chart.lines), 'line')}"),
        ("Least depth", _least(chart, chart.shoalest())),
    ]
    # A station that is one of the marks is named for a pillar, not for the waters.
    is_mark = any(
        each.mark.name.casefold() == setup.station.name.casefold() for each in chart.marks
    )
    area = (is_mark and setup.title) or setup.station.name or setup.title or "Unnamed area"
    facts.insert(0, ("Book", "" if setup.title == area else setup.title))
    return ChartTitle(area, [fact for fact in facts if fact[1]], list(_cautions(chart, pages)))


def true_latitude(chart: Chart) -> str:
    latitude_deg = chart.projection.latitude_deg
    return f"{dms(abs(latitude_deg) * DEGREE, -1)} {'S' if latitude_deg < 0 else 'N'}"


def line_end(chart: Chart, name: str, number: int) -> str:
    """As in "3 · 1 Jun 09:40"."""
    page, entry = chart.source(number)
    moment = page.clock.moment(page.utc_mjds[entry])
    when = f"{moment.day} {_MONTHS[moment.month - 1]} {moment:%H:%M}"
    return f"{name[:12]} · {when}" if name else when


def sounding_text(chart: Chart, number: int) -> str:
    """With its whole errors."""
    page, entry = chart.source(number)
    depth_m = float(chart.depths_m[number])
    sigma_m = page.whole_depth_sigmas_m[entry]
    name = next(line.name for line in chart.lines if number < line.stop)
    parts = [
        f"{'Dries' if depth_m < 0 else 'Depth'} {abs(depth_m):.2f} ± {sigma_m:.2f} m",
        "doubtful" if chart.doubtful[number] else "",
        chart.bottoms[number],
        _row(chart, number),
        name and f"line {name}",
        f"{page.clock.moment(page.utc_mjds[entry]):%Y-%m-%d %H:%M:%S} {page.clock.name}",
        f"placed to ± {page.whole_position_sigmas_m[entry]:.0f} m",
    ]
    return " · ".join(filter(None, parts))


def why_empty(chart: Chart | None) -> str:
    """What a chart without soundings lacks, and how to mend that."""
    if chart is None:
        return "the book has no soundings yet; enter or import them on a page of soundings"
    unplaced, unreduced = _undrawn(chart.pages)
    lacks = []
    if unplaced:
        lacks.append(
            f"there is no position for {counted(unplaced, 'sounding')} (a line needs fixes, by two "
            "angles between placed marks or by latitude and longitude)"
        )
    if unreduced:
        lacks.append(
            f"there is no depth below datum for {counted(unreduced, 'sounding')} (a tide gauge "
            "with a datum must cover the time)"
        )
    return ", and ".join(lacks) or "no row has a sounded depth yet"


def _undrawn(pages: Sequence[Soundings]) -> tuple[int, int]:
    """How many soundings lack a position, and how many a depth below datum. Some may lack both.
    A row that is only a fix is no sounding."""
    sounded = ~np.isnan(np.concatenate([page.sounded_m for page in pages]))
    unplaced = np.isnan(np.concatenate([page.latitudes_deg for page in pages]))
    unreduced = np.isnan(np.concatenate([page.depths_m for page in pages]))
    return int(np.sum(sounded & unplaced)), int(np.sum(sounded & unreduced))


def _cautions(chart: Chart, pages: Sequence[Soundings]) -> Iterator[str]:
    if len({(page.gauge, page.datum) for page in pages}) > 1:
        yield "The pages rest on different gauges or datums, so their depths may not agree."
    if (shared_m := max(page.shared_sigma_m for page in pages)) >= _NOTABLE_SHIFT_M:
        error = f"±\N{NO-BREAK SPACE}{shared_m:.0f}\N{NO-BREAK SPACE}m"
        caution = f"The network's place on the Earth is known only to {error}."
        if any(page.has_typed_fixes for page in pages):
            caution += " Fixes by its marks and by GNSS may lie that far apart."
        yield caution
    if any(undrawn := _undrawn(chart.pages)):
        lacks = zip(undrawn, ("a position", "a depth below datum"), strict=True)
        counts = [f"{counted(count, 'sounding')} without {what}" for count, what in lacks if count]
        yield f"Not drawn: {'; '.join(counts)}."
    if len(wild := np.flatnonzero(~chart.in_survey)):
        rows = _listed((_row(chart, number) for number in wild.tolist()), "; ")
        yield f"Far off the chart: {counted(len(wild), 'sounding')} ({rows})."
    if (doubted := chart.shoalest(doubtful=True)) is not None:
        caution = (
            f"Doubtful, and left out of the contours: {counted(chart.doubtful.sum(), 'sounding')}, "
            "in brackets. A small ring marks one that is shoaler than the figures in its way."
        )
        least = chart.shoalest()
        if least is None or chart.depths_m[doubted] < chart.depths_m[least]:
            caution += f" The least of all is among them: {_least(chart, doubted)}."
        yield caution
    far = [m.mark.name for m in chart.marks if m.in_use and not chart.covers(m.plan_m)]
    if far:
        yield f"Marks in use, too far off to be fitted in: {_listed(far)}."


def _listed(texts: Iterable[str], between: str = ", ") -> str:
    return first_few(dict.fromkeys(filter(None, texts)), _MOST_NAMED, between)


def _datum(page: Soundings) -> str:
    if not page.datum_sigma_m:
        return f"{page.datum}, taken as exact"
    return f"{page.datum} ±\N{NO-BREAK SPACE}{page.datum_sigma_m:.2f}\N{NO-BREAK SPACE}m"


def _dates(chart: Chart) -> str:
    days = []
    for k in np.unique(chart.sources):
        page = chart.pages[k]
        mjds = page.utc_mjds[chart.entries[chart.sources == k]]
        days += [page.clock.moment(mjd).date() for mjd in (mjds.min(), mjds.max())]
    return " to ".join(dict.fromkeys(map(str, (min(days), max(days)))))


def _row(chart: Chart, number: int) -> str:
    page, entry = chart.source(number)
    return f"page {page.page}, row {page.rows[entry] + 1}"


def _least(chart: Chart, number: int | None) -> str:
    if number is None:
        return ""
    return f"{depth_text(chart.depths_m[number])} ({_row(chart, number)})"
