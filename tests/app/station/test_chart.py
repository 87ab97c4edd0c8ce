"""The chart's model against known ground, the closed formulas and geodesics."""

import math
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

from starpair.errors import InputError
from starpair.report.chart_texts import chart_title, why_empty
from starpair.station.book_reduction import reduce_book
from starpair.station.chart import extent, scales
from starpair.station.chart.building import build_chart
from starpair.station.chart.chop import calmed
from starpair.station.chart.contours import Bottom, levels_m
from starpair.station.chart.danger_circle import danger_circle_m
from starpair.station.chart.figures import charted_dm, figure
from starpair.station.chart.graduation import latitude_scale, longitude_scale
from starpair.station.chart.mercator import Mercator
from starpair.station.chart.thinning import thin
from starpair.station.chart.triangles import surveyed_triangles
from support.books import example
from support.sounded_bay import GEOD, sounded_book, sounded_chart, tracks_m

ALONG_M = np.arange(0, 1001, 20.0)


def lines_at(easts_m, along_m=ALONG_M):
    return [np.column_stack([np.full(len(along_m), east_m), along_m]) for east_m in easts_m]


def bottom_of(tracks, depth_at, named=True):
    plan_m = np.vstack(tracks).astype(float)
    numbers = np.repeat(
        np.arange(len(tracks)) if named else 0 * np.arange(len(tracks)), [len(t) for t in tracks]
    )
    depths_m = depth_at(*plan_m.T)
    return Bottom(plan_m, depths_m, surveyed_triangles(plan_m, depths_m, numbers))


def northwards(east_m, north_m):
    return north_m / 100 + 0.05


def length_m(lines_m):
    return sum(np.hypot(*np.diff(line, axis=0).T).sum() for line in lines_m)


@pytest.mark.parametrize("middle", [(54.2, 7.9), (-33.9, 18.4), (-16.8, 179.99), (80.0, -70.0)])
def test_mercator_is_the_closed_formula(middle):
    def isometric(latitude_rad):
        e = math.sqrt(GEOD.es)
        return np.arcsinh(np.tan(latitude_rad)) - e * np.arctanh(e * np.sin(latitude_rad))

    true_rad, off_deg = math.radians(middle[0]), np.array([-0.3, 0.0, 0.2])
    parallel_m = GEOD.a * math.cos(true_rad) / math.sqrt(1 - GEOD.es * math.sin(true_rad) ** 2)
    places_deg = middle[0] + off_deg, (middle[1] + off_deg + 180) % 360 - 180
    plan_m = Mercator(*middle).plan_m(*places_deg)
    assert plan_m[:, 0] == pytest.approx(parallel_m * np.radians(off_deg), abs=1e-5)
    assert plan_m[:, 1] == pytest.approx(
        parallel_m * isometric(np.radians(places_deg[0])), abs=1e-5
    )
    assert np.allclose(Mercator(*middle).degrees(plan_m), places_deg, rtol=0, atol=1e-9)
    assert Mercator(*middle).stretch(plan_m[1, 1]) == pytest.approx(1, abs=1e-7)


@pytest.mark.parametrize("middle", [(-16.8, 179.998), (80.0, -70.0)])
def test_the_contours_of_a_sloping_plane_lie_where_it_has_their_depth(middle):
    def plane(east_m, north_m):
        return 9 + east_m / 400 - north_m / 80

    chart = sounded_chart(tracks_m(6, 8), plane, middle)
    levels = set()
    for level_m, line_deg in chart.contour_lines_deg():
        starts = (np.full(len(line_deg), value) for value in middle[::-1])
        azimuths_deg, _, far_m = GEOD.inv(*starts, *line_deg.T)
        east_m, north_m = (far_m * f(np.radians(azimuths_deg)) for f in (np.sin, np.cos))
        assert plane(east_m, north_m) == pytest.approx(level_m, abs=0.002)
        levels.add(level_m)
    assert levels == {0, 2, 5, 10}
    assert np.ptp(chart.bounds_m, axis=0) == pytest.approx((2000, 1480), abs=3)


def test_a_cone_has_closed_circles_and_its_shoal_their_area():
    bottom = bottom_of(lines_at(range(0, 1001, 25)), lambda e, n: np.hypot(e - 510, n - 490) / 40)
    for level_m in (5, 10):
        (ring_m,) = bottom.contour(level_m).lines_m
        assert (ring_m[0] == ring_m[-1]).all()
        assert np.hypot(*(ring_m - (510, 490)).T) == pytest.approx(40 * level_m, abs=0.7)
    (outline_m,) = bottom.shoal_outlines_m(10)
    east_m, north_m = outline_m.T
    area_m2 = (east_m[:-1] @ north_m[1:] - east_m[1:] @ north_m[:-1]) / 2
    assert area_m2 == pytest.approx(math.pi * 400**2, rel=0.003)


def test_a_contour_passes_through_the_outermost_of_equal_depths():
    def shelf(east_m, north_m):
        return np.interp(north_m, [0, 200, 600, 1000], [1, 5, 5, 9]) + 1e-12

    (line_m,) = bottom_of(lines_at(range(0, 401, 50)), shelf).contour(5).lines_m
    assert set(line_m[:, 1]) == {600} and length_m([line_m]) == 400


@pytest.mark.parametrize(
    ("easts_m", "pieces_m"),
    [
        ([0, 50, 100, 200, 250], [250]),  # one line was missed
        ([0, 50, 100, 400, 450], [50, 100]),
        ([0, 50, 100, 450], [100]),
        ([*range(0, 101, 10), 200, 300, 400], [100, 200]),  # a close survey beside a wide one
    ],
)
def test_no_contour_crosses_unsurveyed_water(easts_m, pieces_m):
    lines_m = bottom_of(lines_at(easts_m), northwards).contour(5).lines_m
    assert sorted(length_m([line_m]) for line_m in lines_m) == pytest.approx(pieces_m)


def test_lines_that_have_no_names_are_told_by_the_turns():
    tracks = [track[:: (-1) ** k] for k, track in enumerate(lines_at([0, 50, 100, 400, 450]))]
    lines_m = bottom_of(tracks, northwards, named=False).contour(5).lines_m
    assert length_m(lines_m) == pytest.approx(150)


@pytest.mark.parametrize(
    "tracks",
    [
        [np.array([[0, 0], [0, 900]])],
        [np.zeros((5, 2))],
        lines_at([0]),
        lines_at([0, 0]),
        lines_at([0, 3000]),
        [np.column_stack([8 * np.sin(ALONG_M / 50), ALONG_M])],
        [np.column_stack([np.abs(ALONG_M - 500), ALONG_M])],
    ],
)
def test_one_line_or_a_few_points_have_no_contours(tracks):
    bottom = bottom_of(tracks, northwards)
    assert bottom.contours() == () and bottom.shoal_outlines_m(5) == ()


def test_of_two_depths_at_one_place_the_shoaler_shapes_the_contour():
    plan_m = np.vstack([*lines_at(range(0, 201, 50)), [[100, 500]]])
    depths_m = np.append(np.full(len(plan_m) - 1, 8.0), 2.0)
    triangles = surveyed_triangles(plan_m, depths_m, plan_m[:, 0])
    (ring_m,) = Bottom(plan_m, depths_m, triangles).contour(5).lines_m
    assert np.ptp(ring_m, axis=0) == pytest.approx((50, 20))


def test_waves_are_calmed_on_the_safe_side_and_a_narrow_channel_stays():
    plan_m = np.vstack(lines_at(range(0, 101, 25), np.arange(0, 1000, 2.0)))
    numbers, north_m = plan_m[:, 0], plan_m[:, 1]
    ground_m = 4 + north_m / 500
    triangles = surveyed_triangles(plan_m, ground_m, numbers)
    assert calmed(plan_m, ground_m, numbers, triangles).depths_m == pytest.approx(ground_m)
    in_channel = np.abs(north_m - 100) < 10
    depths_m = ground_m + 4 * in_channel + np.random.default_rng(2).normal(0, 0.1, len(plan_m))
    calm_m, band_m = calmed(plan_m, depths_m, numbers, triangles)
    assert band_m == pytest.approx(0.5, rel=0.15)
    assert (calm_m <= depths_m).all() and (calm_m[in_channel] > 7).all()
    rough, calm = (Bottom(plan_m, d, triangles).contour(5).lines_m for d in (depths_m, calm_m))
    assert length_m(calm) < length_m(rough) / 4


def test_levels_are_the_usual_ones_and_finer_where_the_ground_is_flat():
    assert levels_m(np.linspace(-1, 45, 99)) == [0, 2, 5, 10, 20, 30]
    assert levels_m(np.linspace(0.4, 4.6, 99)) == [1, 2, 3, 4]
    assert levels_m(np.linspace(11.2, 13.3, 99)) == [11.5, 12, 12.5, 13]


@pytest.mark.parametrize(
    ("depth_m", "written"),
    [
        (4.29, ("4", "2", False)),
        (8.2 - 3.1, ("5", "1", False)),
        (7.04, ("7", "", False)),
        (0.0, ("0", "", False)),
        (-0.01, ("0", "1", True)),
        (-1.91, ("2", "", True)),
        (-0.3, ("0", "3", True)),
        (30.99, ("30", "9", False)),
        (47.9, ("47", "", False)),
    ],
)
def test_figures_are_rounded_to_the_safe_side(depth_m, written):
    assert figure(int(charted_dm(depth_m))) == written


@pytest.mark.parametrize("seed", range(8))
def test_thinning_never_hides_a_shoal(seed):
    chance = np.random.default_rng(seed)
    places, widths = chance.uniform(0, 60, (400, 2)).round(seed % 3), chance.uniform(3, 9, 400)
    depths_m, doubtful = chance.integers(-20, 90, 400) / 10, chance.random(400) < 0.2
    shown, flagged = thin(places, widths, 4.0, depths_m, doubtful)
    apart = np.abs(places[:, None] - places)
    overlap = (apart[..., 0] < (widths[:, None] + widths) / 2) & (apart[..., 1] < 4)
    assert not any(overlap[pair] for pair in combinations(shown, 2))
    stands_for = overlap & (depths_m[:, None] <= depths_m)
    sound = shown[~doubtful[shown]]
    assert stands_for[sound].any(axis=0)[~doubtful].all()
    assert stands_for[[*shown, *flagged]].any(axis=0).all() and doubtful[flagged].all()
    assert depths_m[sound].min() == depths_m[~doubtful].min()


def test_the_danger_circle_passes_through_its_marks_even_if_they_are_in_a_row():
    circle_m = danger_circle_m(np.array([[-300.0, 400], [0, 500], [500, 0]]) + 70)
    assert np.hypot(*(circle_m - 70).T) == pytest.approx(500)
    assert length_m([circle_m]) == pytest.approx(1000 * math.pi, rel=1e-4)
    line_m = danger_circle_m(np.array([[0.0, 0], [100, 100], [300, 300]]))
    assert line_m[:, 0] == pytest.approx(line_m[:, 1]) and np.ptp(line_m) > 1000


def test_the_border_is_numbered_in_minutes_across_180_degrees_and_the_equator():
    projection = Mercator(0.0, 180.0)
    east = longitude_scale(projection, -2000, 2000, 800).labels
    assert [text for _, text in east][1:4] == ["179° 59.5′ E", "180° 00.0′", "179° 59.5′ W"]
    assert east[-1][0] == pytest.approx(1855.325, abs=0.001)  # a minute of the equator
    north = latitude_scale(projection, -2000, 2000, 1500).labels
    assert [text for _, text in north] == ["0° 01′ S", "0° 00′", "0° 01′ N"]
    assert north[-1][0] == pytest.approx(1842.905, abs=0.001)


def test_a_second_area_is_charted_but_a_wild_position_is_not():
    survey_m = np.vstack(lines_at(range(0, 501, 50)))
    plan_m = np.vstack([survey_m, lines_at([9000])[0][:12], [[-8000, 0], [0, 9e6], [0, 7000]]])
    doubtful = np.arange(len(plan_m)) == len(plan_m) - 1
    assert extent.in_survey(plan_m, doubtful).tolist() == [True] * (len(plan_m) - 3) + [False] * 3


def test_the_title_says_what_is_not_drawn_and_what_does_not_agree():
    def slips(rows):
        rows[20]["latitude"] += 0.5
        del rows[-1]["latitude"], rows[-1]["longitude"]

    book = sounded_book(tracks_m(6, 8), change=slips)
    gauge, soundings = (page.data for page in book.pages)
    book = book.with_page(gauge | {"gauge": "Quay", "datum": 0.2})
    book = book.with_page(
        soundings | {"tide": {"gauge": "Quay"}, "readings": soundings["readings"][:8]}
    )
    chart = reduce_book(book.updated(("page", 1), {"tide.gauge": "Pier"})).chart
    title = chart_title(chart)
    assert np.ptp(chart.bounds_m, axis=0).max() < 2010
    assert dict(title.facts)["Gauge"] == "Pier, Quay"
    cautions = " ".join(title.cautions)
    assert "different gauges" in cautions and "1 sounding without a position" in cautions
    assert "Far off the chart: 1 sounding (page 2, row 21)" in cautions


def test_the_title_gives_the_errors_that_all_soundings_share():
    reduced = reduce_book(example("simulated-2026-soundings"))
    (page,) = reduced.soundings
    triples = [tuple(mark._replace(shared_sigma_m=160) for mark in t) for t in page.triples]
    chart = build_chart(reduced.setup, [replace(page, triples=triples, datum_sigma_m=0.13)])
    title = chart_title(chart)
    assert dict(title.facts)["Datum"].split()[-3:] == ["±", "0.13", "m"]
    assert "160" in title.cautions[0].split() and "GNSS" in title.cautions[0]
    # The fix on the danger circle, at 10.6 m, is doubtful and draws no 10 m contour.
    assert chart.doubtful[-1] and max(contour.level_m for contour in chart.contours) < 10


def test_soundings_without_fixes_give_an_empty_chart_that_says_why():
    reduced = reduce_book(example("heligoland-1894-soundings"))
    assert reduced.has_chart and len(reduced.chart) == 0
    assert "no position for 13 soundings" in why_empty(reduced.chart)


def test_scales_are_round_and_sheets_cover_every_sounding():
    chart = sounded_chart(tracks_m(6, 8))
    assert scales.fitting_scale(chart, (200, 170)) == 12_500  # 2000 m in 160 mm
    middles_m = np.array(scales.sheet_middles_m(chart, (200, 170), 5000))
    off_m = np.abs(chart.plan_m[:, None] - middles_m)
    assert len(middles_m) == 6 and (off_m < (500, 425)).all(axis=2).any(axis=1).all()
    with pytest.raises(InputError, match=r"at 1:500 .* sheets.* fits on one at 1:12\s500"):
        scales.sheet_middles_m(chart, (200, 170), 500)
    assert {scales.parse_scale(text) for text in ("25000", "1:25 000", "1/25,000")} == {25_000}
    for text in ("", "0", "-5000", "2:5000", "2,5", "nan", "9" * 5000):
        with pytest.raises(InputError, match="no scale"):
            scales.parse_scale(text)
