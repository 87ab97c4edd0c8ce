"""Putting the pages' soundings and the book's marks on one chart."""

from collections.abc import Callable, Iterable, Iterator, Sequence

import numpy as np

from starpair.book.setup import Setup
from starpair.notation.constants import Array
from starpair.reduction.coast.soundings import (
    PlacedMark,
    Soundings,
    median_place_deg,
    placed_as_given,
    places_of_marks_deg,
)
from starpair.station.chart import extent
from starpair.station.chart.chop import calmed
from starpair.station.chart.contours import TINTED_LEVELS_M, Bottom
from starpair.station.chart.danger_circle import danger_circle_m
from starpair.station.chart.mercator import Mercator
from starpair.station.chart.model import Chart, ChartLine, ChartMark, Tint
from starpair.station.chart.triangles import surveyed_triangles

# How far a mark may lie beyond the soundings and still widen the chart, in lengths of the survey.
_MARK_IN_USE_REACH, _OTHER_MARK_REACH = 1.0, 0.25


def build_chart(
    setup: Setup,
    pages: Sequence[Soundings],
    network_marks: Iterable[PlacedMark] = (),
    progress: Callable[[float], None] | None = None,
) -> Chart:
    """For at least one page. The chart is empty if no sounding has a position and a depth."""
    drawn = [np.flatnonzero(np.isfinite(p.latitudes_deg + p.depths_m)) for p in pages]

    def joined(column: Callable[[Soundings], Array]) -> Array:
        return np.concatenate([column(p)[kept] for p, kept in zip(pages, drawn, strict=True)])

    places_deg = joined(lambda p: np.column_stack([p.latitudes_deg, p.longitudes_deg]))
    depths_m, doubtful = joined(lambda p: p.depths_m), joined(lambda p: p.doubtful)
    triples = list(dict.fromkeys(triple for page in pages for triple in page.triples))
    used = {mark.name.casefold(): mark for page in pages for mark in page.marks}
    given = filter(None, map(placed_as_given, setup.marks.values()))
    named = {mark.name.casefold(): mark for mark in [*network_marks, *given]} | used
    marks, in_use = list(named.values()), np.array([name in used for name in named], bool)
    marks_deg = places_of_marks_deg(marks)
    projection, bounds_m, in_survey = _framed(places_deg, doubtful, marks_deg, in_use)
    plan_m, marks_m = projection.plan_m(*places_deg.T), projection.plan_m(*marks_deg.T)
    lines = list(_lines(pages, drawn))
    line_numbers = np.repeat(np.arange(len(lines)), [line.stop - line.start for line in lines])
    if progress:
        progress(0.3)
    good = in_survey & ~doubtful
    triangles = surveyed_triangles(plan_m[good], depths_m[good], line_numbers[good])
    if progress:
        progress(0.8)
    calm = calmed(plan_m[good], depths_m[good], line_numbers[good], triangles)
    bottom = Bottom(plan_m[good], calm.depths_m, triangles)
    return Chart(
        setup=setup,
        pages=pages,
        projection=projection,
        bounds_m=bounds_m,
        plan_m=plan_m,
        depths_m=depths_m,
        doubtful=doubtful,
        in_survey=in_survey,
        sources=np.repeat(np.arange(len(pages)), [len(kept) for kept in drawn]),
        entries=np.concatenate(drawn),
        bottoms=joined(lambda p: np.array(p.bottoms, object)),
        lines=lines,
        marks=[ChartMark(m, marks_m[k], bool(in_use[k])) for k, m in enumerate(marks)],
        danger_circles_m=[
            danger_circle_m(projection.plan_m(*places_of_marks_deg(t).T)) for t in triples
        ],
        contours=bottom.contours(least_step_m=calm.band_m),
        tints=[Tint(level, bottom.shoal_outlines_m(level)) for level in TINTED_LEVELS_M],
    )


def _framed(
    places_deg: Array, doubtful: Array, marks_deg: Array, in_use: Array
) -> tuple[Mercator, Array, Array]:
    """The projection for the middle of the chart, its corners, and the soundings that set them."""
    if not len(places_deg):
        return Mercator(0.0, 0.0), np.zeros((2, 2)), np.zeros(0, bool)
    trusted_deg = places_deg if doubtful.all() else places_deg[~doubtful]
    rough = Mercator(*median_place_deg(*trusted_deg.T))
    plan_m, marks_m = rough.plan_m(*places_deg.T), rough.plan_m(*marks_deg.T)
    in_survey = extent.in_survey(plan_m, doubtful)
    survey_m = extent.bounds_m(plan_m[in_survey])
    near = extent.is_near(marks_m, survey_m, _OTHER_MARK_REACH)
    near |= in_use & extent.is_near(marks_m, survey_m, _MARK_IN_USE_REACH)
    corners_m = extent.bounds_m(np.vstack([survey_m, marks_m[near]]))
    corners_deg = rough.degrees(corners_m)
    middle_longitude_deg = rough.degrees(corners_m.mean(axis=0))[1][0]
    projection = Mercator(float(corners_deg[0].mean()), float(middle_longitude_deg))
    return projection, projection.plan_m(*corners_deg), in_survey


def _lines(pages: Sequence[Soundings], drawn: Sequence[Array]) -> Iterator[ChartLine]:
    before = 0
    for page, kept in zip(pages, drawn, strict=True):
        for line in page.lines:
            start, stop = np.searchsorted(kept, [line.start, line.stop]).tolist()
            if stop > start:
                yield ChartLine(line.name, before + start, before + stop)
        before += len(kept)
