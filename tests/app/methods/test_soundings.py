"""Soundings against a known bay, taken by a careful crew and by a tired one."""

import cmath
import math

import numpy as np
import pytest
from pytest import approx

from starpair.methods.soundings import sextant
from starpair.notation.constants import DEGREE
from starpair.report.chart_texts import sounding_text
from starpair.station.book_reduction import book_reducer, reduce_book
from support import known_sea as sea
from support.known_sea import Bay, apart_m, pages_json, warned


def reduced(bay, rows, gauge=None, head=None, **keys):
    book = bay.book(gauge or bay.gauge(), bay.page(rows, **keys), **(head or {}))
    return pages_json(book)[1]


def depths(page):
    return [single.get("depth") for single in page["singles"]]


def message(page, code):
    return next(warning["message"] for warning in page["warnings"] if warning["code"] == code)


@pytest.mark.parametrize(
    "place", [(54.2, 7.9), (-16.8, 179.999), (-54.8, -179.999), (0.005, 0.0), (79.0, 12.0)]
)
def test_the_truth_comes_back_anywhere(place):
    bay = Bay(*place)
    page = reduced(bay, bay.lines())
    assert max(map(apart_m, page["singles"], bay.truth)) < 0.02
    assert all(-180 <= single["longitude"] <= 180 for single in page["singles"])
    assert depths(page) == approx([truth[2] for truth in bay.truth], abs=0.005)
    assert page["results"]["crossing_difference"]["value"] < 0.005
    assert page["results"]["crossing_difference"]["count"] == 2
    assert warned(page) == []


def test_a_noisy_crew_is_not_warned_and_its_errors_are_honest():
    sizes = []
    for seed in range(6):
        bay = Bay(seed=seed, noise=1)
        page = reduced(bay, bay.lines())
        assert warned(page) == []
        sizes += [
            ((s["depth"] - truth[2]) / s["depth_sigma"], apart_m(s, truth) / s["position_sigma"])
            for s, truth in zip(page["singles"], bay.truth, strict=True)
        ]
    assert np.sqrt(np.mean(np.square(sizes), 0)) == approx([1, 1], abs=0.25)


@pytest.mark.parametrize("seed", range(4))
def test_any_fix_gives_back_its_place_its_cut_and_its_error(seed):
    chance = np.random.default_rng(seed)
    for _ in range(100):
        boat, bearing = complex(*chance.normal(0, 1000, 2)), chance.uniform(0, math.tau)
        angles = tuple(chance.uniform(5, 150, 2) * DEGREE)
        bearings = bearing, bearing + angles[0], bearing + sum(angles)
        marks = tuple(boat + cmath.rect(chance.uniform(200, 5000), b) for b in bearings)
        fix = sextant.three_point_fix(marks, angles, 1e-7)
        assert fix.place == approx(boat, abs=1e-3)
        # Turning one angle moves the boat along the other angle's circle.
        moves = [
            sextant.three_point_fix(marks, tuple(np.add(angles, turn)), 1e-7).place - fix.place
            for turn in ((1e-7, 0), (0, 1e-7))
        ]
        assert fix.sigma_m == approx(math.hypot(*map(abs, moves)), rel=0.01)
        cut = math.asin(abs(math.sin(cmath.phase(moves[0] / moves[1]))))
        assert sextant.danger_cut_rad(marks, angles) == approx(cut, abs=1e-3)


def test_two_marks_in_transit_give_a_fix():
    marks = 1000 + 0j, 2000 + 0j, 300 + 1500j
    fix = sextant.three_point_fix(marks, (0.0, cmath.phase(marks[2])), 1e-4)
    assert fix.place == approx(0, abs=1e-6)


@pytest.mark.parametrize("north", [-1990, -1890, -2150])
def test_a_fix_near_the_danger_circle_is_doubtful_with_those_placed_by_it(north):
    bay, marks = Bay(), ["Beacon", "Light", "Mill"]
    rows = bay.line(1, (0, north + 1200), (0, north), 8.0, count=5)
    rows[4] |= {"marks": marks, "angles": bay.angles(0, north, marks)}
    page = reduced(bay, rows)
    assert warned(page) == [("danger-circle", 5)]
    assert [single["flagged"] for single in page["singles"]] == [False] * 3 + [True] * 2
    assert page["singles"][4]["position_sigma"] > 5 * page["singles"][2]["position_sigma"]


@pytest.mark.parametrize("row", [0, 2, 4, 8])
@pytest.mark.parametrize(("side", "slip_deg"), [(0, -5), (1, 10), (1, 4)])
def test_a_misread_angle_is_named_with_what_it_should_read(row, side, slip_deg):
    bay = Bay()
    rows = bay.lines()
    true_deg = rows[row]["angles"][side]
    rows[row]["angles"][side] += slip_deg
    page = reduced(bay, rows)
    assert warned(page) == [("angle-jump", row + 1)]
    assert f"the {('left', 'right')[side]} angle" in message(page, "angle-jump")
    assert f"give {int(true_deg)}° {true_deg % 1 * 60:04.1f}′" in message(page, "angle-jump")


@pytest.mark.parametrize(
    "spoil",
    [
        lambda row: {"angles": row["angles"][::-1]},
        lambda row: {"marks": row["marks"][::-1]},
        lambda row: {"marks": ["Beacon", "Light", "Mill"]},
        lambda row: {"angles": row["angles"][:1]},
        lambda row: {"marks": ["Beacon", "Chruch", "Mill"]},
    ],
)
def test_a_muddled_fix_never_passes_silently(spoil):
    bay = Bay()
    rows = bay.lines()
    rows[2] |= spoil(rows[2])
    page = reduced(bay, rows)
    assert 3 in [row for _, row in warned(page)]
    for single in page["singles"]:
        assert single["flagged"] or apart_m(single, bay.truth[single["rows"][0] - 1]) < 0.02


@pytest.mark.parametrize(
    ("change", "code"), [(lambda v: v + 0.01, "position-jump"), (lambda v: -v, "far-position")]
)
def test_a_wild_position_is_named(change, code):
    bay = Bay()
    rows = bay.line(1, (0, -500), (0, -1500), 8.0, count=40, every=1, gnss=True, step_s=10)
    rows[17]["latitude"] = change(rows[17]["latitude"])
    assert warned(reduced(bay, rows)) == [(code, 18)]


def test_marks_and_the_line_hold_for_the_rows_below():
    bay = Bay()
    rows = bay.line("A", (0, -600), (0, -1800), 8.0)
    rows[1:] = [{k: v for k, v in row.items() if k not in ("marks", "line")} for row in rows[1:]]
    assert max(map(apart_m, reduced(bay, rows)["singles"], bay.truth)) < 0.02


def test_beside_a_theodolite_in_gon_a_bare_angle_is_not_guessed():
    bay = Bay()
    rows = bay.line(1, (0, -600), (0, -1800), 8.0, count=3, every=1)
    rows[0]["angles"] = [f"{int(a)} {a % 1 * 60:.3f}" for a in rows[0]["angles"]]
    rows[1]["angles"] = [f"{a / 0.9:.5f} gon" for a in rows[1]["angles"]]
    page = reduced(bay, rows, head={"instrument": {"circle_unit": "gon"}})
    assert max(map(apart_m, page["singles"], bay.truth)) < 0.02
    assert warned(page) == [("bad-value", 3)]


def test_a_datum_that_is_no_reading_of_the_staff_is_doubted_by_the_reductions():
    bay = Bay()
    page = reduced(bay, bay.lines(), bay.gauge(7.5, 11.5, datum=80))
    assert warned(page) == [("implausible-reduction", 1)]


def test_a_row_beyond_its_lines_fixes_has_a_depth_but_no_position():
    bay = Bay()
    rows = bay.lines()
    del rows[8]["angles"]
    page = reduced(bay, rows)
    assert ["latitude" in single for single in page["singles"][6:10]] == [True, False, False, True]
    assert None not in depths(page)
    assert warned(page) == [("no-position", 8)]


@pytest.mark.parametrize(
    ("hours", "lost", "said"),
    [
        (np.arange(4, 10.1, 0.5), range(18, 27), "readings end at 2026-06-01 10:00"),
        (np.arange(8.25, 16, 0.5), range(9), "begin only at 2026-06-01 08:15"),
        ([7, 8, 9, 12, 13], range(18, 27), "between 2026-06-01 09:00 and 2026-06-01 12:00"),
    ],
)
def test_a_sounding_that_the_gauge_does_not_cover_gets_no_depth_and_says_why(hours, lost, said):
    bay = Bay()
    page = reduced(bay, bay.lines(), sea.gauge_page(hours, datum=1.0))
    assert [k for k, depth in enumerate(depths(page)) if depth is None] == list(lost)
    assert all("latitude" in single for single in page["singles"])
    assert warned(page) == [("no-tide", lost[0] + 1)]
    assert said in message(page, "no-tide")


@pytest.mark.parametrize(
    ("gauge", "keys", "said"),
    [({"datum": ""}, {}, "has no datum"), ({}, {"tide": {"gauge": "Peir"}}, "did you mean “Pier”")],
)
def test_without_a_gauge_or_its_datum_there_is_no_depth(gauge, keys, said):
    bay = Bay()
    page = reduced(bay, bay.lines(), bay.gauge(**gauge), **keys)
    assert set(depths(page)) == {None}
    assert page["results"] == {}
    assert said in message(page, "no-tide")


def test_high_and_low_waters_alone_are_joined_by_cosines_with_a_wider_error():
    bay = Bay()
    page = reduced(bay, bay.lines(), sea.extremes_page(sea.true_extremes(0, 24), datum=1.0))
    for single, truth in zip(page["singles"], bay.truth, strict=True):
        assert abs(single["depth"] - truth[2]) < 1.5 * single["depth_sigma"]
    assert "half-cosine" in [assumption["code"] for assumption in page["assumptions"]]


def test_a_gauges_pages_are_joined_though_its_staff_was_moved_and_its_clock_differs():
    bay, hours = Bay(), np.arange(9.5, 14, 0.5)
    later = sea.gauge_page(hours + 2, sea.tide_m(hours) + 0.7, datum=1.7, clock={"utc_offset": 2})
    book = bay.book(bay.page(bay.lines()), later, bay.gauge(4, 9))
    assert depths(pages_json(book)[0]) == approx([truth[2] for truth in bay.truth], abs=0.005)


def test_draught_offset_and_a_distant_gauge():
    bay, hours = Bay(), np.arange(4, 16, 0.25)
    rows = [row | {"depth": row["depth"] - 0.4} for row in bay.lines()]
    distant = sea.gauge_page(hours + 0.75, (sea.tide_m(hours) - 1.2) / 0.8 + 3.0, datum=3.0)
    tide = {"high_lead": 45, "low_lead": 45, "ratio": 0.8, "offset": 0.2}
    page = reduced(bay, rows, distant, tide=tide, draught=0.4)
    assert depths(page) == approx([truth[2] for truth in bay.truth], abs=0.005)


def test_the_chart_and_the_json_carry_the_datums_error_by_the_ratio():
    bay, hours = Bay(), np.arange(0, 20, 0.5)
    reference = sea.gauge_page(hours, gauge="Port", datum=1.0, mean_level=3.0)
    pier = sea.gauge_page(hours, reference="Port")
    found = reduce_book(
        bay.book(reference, pier, bay.page(bay.lines(), tide={"gauge": "Pier", "ratio": 2}))
    )
    (soundings,) = found.soundings
    whole_m = math.hypot(soundings.depth_sigmas_m[0], 2 * soundings.datum_sigma_m)
    assert found.pages[2].reduction.singles[0].extra["depth_sigma"] == approx(whole_m)
    assert f"± {whole_m:.2f} m" in sounding_text(found.chart, 0)


def test_a_line_over_midnight_runs_on_and_one_out_of_order_is_doubted():
    bay = Bay()
    rows = bay.line(1, (0, -600), (0, -1800), 23.95)
    rows += bay.line(2, (200, -600), (200, -1800), 14 + 24)
    rows += bay.line(3, (400, -600), (400, -1800), 9 + 48)
    hours = np.add.outer([23, 37, 56], np.arange(0, 2.1, 0.5)).ravel()
    page = reduced(bay, rows, sea.gauge_page(hours, datum=1.0))
    assert depths(page) == approx([truth[2] for truth in bay.truth], abs=0.005)
    assert warned(page) == [("next-day", 19)]


@pytest.mark.parametrize("on_two_pages", [False, True])
def test_lines_that_cross_at_different_depths_are_warned(on_two_pages):
    bay = Bay()
    rows = bay.lines()
    rows[18:] = [row | {"depth": row["depth"] + 0.8} for row in rows[18:]]
    parts = [rows[:18], rows[18:]] if on_two_pages else [rows]
    page = pages_json(bay.book(bay.gauge(), *map(bay.page, parts)))[-1]
    assert page["results"]["crossing_difference"]["value"] == approx(0.8, abs=0.005)
    assert [code for code, _ in warned(page)].count("crossing") == 2


@pytest.mark.parametrize("seed", range(3))
def test_every_crossing_of_random_lines_is_found_once(seed):
    bay, chance = Bay(), np.random.default_rng(seed)
    norths, easts = chance.uniform(-1900, -700, 5), chance.uniform(-700, 700, 4)
    ends = [((-800, n), (800, n)) for n in norths] + [((e, -600), (e, -2000)) for e in easts]
    rows = []
    for k, (start, end) in enumerate(ends):
        count = int(chance.integers(2, 60))
        rows += bay.line(k + 1, start, end, 5 + k, count, every=1, gnss=True, step_s=900 // count)
    assert reduced(bay, rows)["results"]["crossing_difference"]["count"] == 20


def test_forgotten_summer_time_is_named_by_the_crossings():
    bay = Bay()
    page = reduced(bay, bay.lines(hour=7.5), clock={"utc_offset": -1})
    assert "1 hour ahead of the gauge's" in message(page, "clock-mistake")


def test_a_gauge_that_states_its_zone_beside_a_boat_that_does_not_is_doubted():
    bay = Bay()
    page = reduced(bay, bay.lines(), bay.gauge(clock={"utc_offset": 0}), head={"clock": {}})
    assert warned(page) == [("zone-assumed", None)]


def test_a_slip_at_the_gauge_reaches_the_soundings_that_rest_on_it():
    bay = Bay()
    gauge = bay.gauge()
    gauge["readings"][14]["height"] += 0.5  # at 11 h
    page = reduced(bay, bay.lines(), gauge)
    assert warned(page) == [("suspect-tide", 19)]
    for single, truth in zip(page["singles"], bay.truth, strict=True):
        assert single["flagged"] or single["depth"] == approx(truth[2], abs=0.005)


def test_a_lone_shoal_is_pointed_out_and_stays():
    bay = Bay()
    rows = bay.lines()
    rows[7]["depth"] -= 6
    page = reduced(bay, rows)
    assert warned(page) == [("depth-jump", 8)]
    assert depths(page)[7] == approx(bay.truth[7][2] - 6, abs=0.005)


def network_book(bay):
    """Beacon and Mill are held, and Church is cut in from them."""
    places = {name: bay.degrees(*bay.marks[name]) for name in ("Beacon", "Church", "Mill")}
    rows = [
        {"at": at, "mark": to, "horizontal": sea.GEOD.inv(*places[at][::-1], *place[::-1])[0] % 360}
        for at in places
        for to, place in places.items()
        if to != at
    ]
    points = {n: {"latitude": places[n][0], "longitude": places[n][1]} for n in ("Beacon", "Mill")}
    pages = bay.gauge(), bay.page(bay.lines()), {"method": "directions", "readings": rows}
    return bay.book(*pages, marks={}, points=points)


def test_the_marks_may_be_points_of_the_books_own_network():
    bay = Bay(-16.8, 179.999)
    page = pages_json(network_book(bay))[1]
    assert max(map(apart_m, page["singles"], bay.truth)) < 0.02
    assert warned(page) == []


def test_the_network_is_adjusted_again_only_when_it_has_changed():
    book, reducer = network_book(Bay()), book_reducer()
    before = reducer.page(book, 1)
    sounded = reducer.page(book.updated(("page", 1, "readings", 0), {"depth": 3}), 1)
    assert sounded.page.handed[1] is before.page.handed[1]
    moved = reducer.page(book.updated(("points", "Mill"), {"latitude": 54.203}), 1)
    latitudes = (page.reduction.singles[0].extra["latitude"] for page in (before, moved))
    assert abs(np.subtract(*latitudes)) > 1e-5


@pytest.mark.parametrize("seed", range(30))
def test_no_muddle_of_values_is_a_fault_of_the_program(seed):
    bay, chance = Bay(), np.random.default_rng(seed)
    odd = [0, -1, 1e9, 180, "", "x", [], [0, 0], [180, 180], ["Mill"] * 3, "23 59", True, math.nan]
    pages = [bay.gauge(until_h=int(chance.integers(4, 16))), bay.page(bay.lines())]
    for page, keys in zip(
        pages,
        ("at height extreme speed use", "line time depth marks angles latitude longitude use"),
        strict=True,
    ):
        rows = page["readings"] = page["readings"][: int(chance.integers(30))]
        for _ in range(len(rows) // 2):
            row, key = rows[chance.integers(len(rows))], str(chance.choice(keys.split()))
            other = rows[chance.integers(len(rows))].get(key, "high")
            row[key] = odd[chance.integers(len(odd))] if chance.random() < 0.5 else other
    for page in pages_json(bay.book(*pages)):
        assert not {"program-fault", "unsolvable"} & {code for code, _ in warned(page)}


def test_a_boat_at_rest_does_not_cross_its_own_track():
    bay = Bay(noise=0.3)
    rows = bay.line(1, (0, -900), (0, -900), 8.0, count=400, every=1, gnss=True, step_s=1)
    page = reduced(bay, rows)
    assert warned(page) == []
    assert page["results"].get("crossing_difference", {"count": 0})["count"] < 5


def test_a_misspelt_mark_is_guessed_and_times_may_be_four_digits():
    bay = Bay()
    rows = [row | {"time": row["time"][:5].replace(" ", "")} for row in bay.lines()]
    rows[2]["marks"] = ["Beacon", "Chruch", "Mill"]
    page = reduced(bay, rows)
    assert "did you mean “Church”?" in message(page, "unknown-mark")
    assert depths(page) == approx([truth[2] for truth in bay.truth], abs=0.005)
