"""The survey pages against the 1906 handbook, known truths and a tired observer."""

import math
from functools import cache

import pytest

from starpair.book.book import Book
from starpair.book.setup import book_setup
from starpair.methods.registry import METHODS
from starpair.notation.constants import ARCMIN, ARCSEC, DEGREE
from starpair.observing.row_edits import proposed_row
from starpair.reduction.reducer import Reducer
from starpair.reduction.survey_observations import Direction, SlopeDistance
from starpair.station.book_reduction import reduce_book
from support.books import book_of, codes, example, reductions

COAST, KIEL, BAROMETER = "coast-1904-triangulation", "kiel-1904-heights", "moewe-1898-barometer"
GON = math.pi / 200


@cache
def reduced(name):
    return reductions(example(name))


def page_of(method, *rows, head=None, **settings):
    return reductions(
        book_of({"method": method, **settings, "readings": list(rows)}, **head or {})
    )[0]


def spoilt(name, page, row, **changes):
    book = example(name).updated(("page", page, "readings", row), changes)
    return Reducer(METHODS).page(book, page).reduction


def flagged(reduction):
    return [(notice.code, notice.row) for notice in reduction.notices]


@pytest.mark.parametrize(
    ("page", "printed"),
    [
        (2, [(179, 40.2), (266, 20.4), (311, 7.8), (330, 22.6)]),
        (3, [(103, 37.0), (143, 58.2), (181, 39.1)]),
        (4, [(107, 2.3), (292, 34.3), (332, 29.5)]),
        (5, [(62, 21.5), (130, 59.4)]),
        (6, [(31, 24.6), (96, 23.2), (331, 49.7)]),
        (7, [(175, 24.3), (207, 17.8), (258, 1.8), (298, 4.5)]),
        (8, [(74, 58.2), (146, 16.6), (179, 50.5)]),
        (9, [(24, 23.9), (90, 17.0)]),
    ],
)
def test_the_handbooks_mean_directions(page, printed):
    found = reduced(COAST)[page]
    minutes = [result.value / ARCMIN for result in found.results[: len(printed)]]
    assert minutes == pytest.approx([60 * d + m for d, m in printed], abs=0.1)
    assert not found.notices


def test_the_handbooks_heights():
    kiel, staff = reduced(KIEL)
    zeniths = [r.value / ARCMIN for r in kiel.results if r.quantity.key == "zenith_distance"]
    assert zeniths == pytest.approx([5402.4, 5328.2, 5380.0], abs=0.06)
    ground_m = 2.4 - staff.result("height_difference").value
    heights_m = [ground_m + r.value for r in kiel.results if r.quantity.key == "height_difference"]
    assert heights_m == pytest.approx([1.1, 59.7, 12.5], abs=0.1)
    assert reduced("gauge-levelling")[0].results[0].value == pytest.approx(6.59, abs=0.001)
    by_aneroid_m = [5 + result.value for result in reduced(BAROMETER)[0].results]
    assert by_aneroid_m == pytest.approx([1, 440, 776, 1244, 488, 235], abs=12)
    assert by_aneroid_m == pytest.approx([0.4, 435.5, 769.6, 1235.2, 484.4, 233.6], abs=0.15)


def test_a_survey_needs_no_station_but_a_star_page_does():
    book = example("gauge-levelling")
    assert not reduce_book(book).errors()
    assert "station: needs latitude" in reduce_book(book.with_page({"method": "zinger"})).errors()


def test_points_keep_their_case_and_half_a_position_is_refused():
    book = Book.from_text('[points]\nKirk = { east = "100 ft", north = 2 }\nMILL = { east = 1 }\n')
    setup = book_setup(Book.from_text(book.updated(("points", "Peg"), {"height": 3}).text).head)
    assert list(setup.points) == ["Kirk", "MILL", "Peg"]
    assert (setup.points["Kirk"].east_m, setup.points["MILL"].east_m) == (30.48, None)
    assert any("MILL: needs both east and north" in notice.message for notice in setup.notices)


def pointing(mark, face, direction_gon, zenith_gon, **more):
    """By an instrument with 10 mgon of collimation and 20 mgon of index error."""
    sign = 3 - 2 * face
    horizontal = direction_gon + 200 * (face - 1) + sign * 0.01 / math.sin(zenith_gon * GON)
    vertical = sign * zenith_gon + 0.02
    return {
        "mark": mark,
        "face": face,
        "horizontal": horizontal % 400,
        "vertical": vertical % 400,
        **more,
    }


def test_one_face_takes_the_errors_of_the_others_in_gon_and_feet():
    found = page_of(
        "directions",
        pointing("A", 1, 399.995, 100),
        pointing("a", 2, 399.995, 100),
        pointing("B", 2, 49.995, 50, slope_distance="100 ft", target_height="5 ft"),
        at="P",
        instrument_height="4 ft",
        head={"instrument": {"circle_unit": "gon"}},
    )
    assert not found.notices
    assert found.result("direction", "B").value == pytest.approx(45 * DEGREE, abs=0.01 * ARCSEC)
    side_m = 30.48 / math.sqrt(2)
    assert found.result("distance", "B").value == pytest.approx(side_m, abs=1e-4)
    assert found.result("height_difference", "B").value == pytest.approx(side_m - 0.3048, abs=1e-4)
    (slope,) = (each for each in found.handed if isinstance(each, SlopeDistance))
    assert (slope.zenith_rad, slope.sigma) == pytest.approx((45 * DEGREE, 0.005 + 30.48 * 5e-6))
    sigmas = [each.sigma / ARCSEC for each in found.handed if isinstance(each, Direction)]
    assert sigmas == pytest.approx([5 / math.sqrt(2), 5])
    assert "mgon" in found.results[0].text(
        book_setup(book_of(instrument={"circle_unit": "gon"}).head).units
    )


def test_stadia_and_what_a_struck_row_hands_down():
    found = page_of(
        "directions",
        {"at": "P", "instrument_height": 1.5, "mark": "X", "horizontal": 1, "use": False},
        {"mark": "B", "vertical": 60, "stadia": 1.0},
    )
    assert found.result("distance").value == pytest.approx(75, abs=0.001)  # 100 cos² 30°
    assert (found.handed[0].at, found.handed[0].instrument_height_m) == ("P", 1.5)


def test_sets_without_numbers_are_found_where_the_circle_was_moved():
    rows = [
        {k: v for k, v in row.items() if k != "set"}
        for row in example(COAST).rows(("page", 2, "readings"))
    ]
    found = page_of("directions", *rows, at="P", head={"instrument": {"direction_sigma": 15}})
    assert [r.value for r in found.results] == [r.value for r in reduced(COAST)[2].results]
    assert not found.notices and "sets" in [each.code for each in found.assumptions]


@pytest.mark.parametrize(
    ("name", "page", "row", "changes", "code", "words"),
    [
        (COAST, 2, 12, {"horizontal": "203 48.2"}, "faces-disagree", "row 13 is 10′ too large"),
        (COAST, 2, 0, {"horizontal": "26 30.0"}, "faces-disagree", "row 1 is 1° too small"),
        (COAST, 2, 8, {"face": 2}, "faces-disagree", "points away from row 2"),
        (COAST, 2, 8, {"mark": "basis süd"}, "same-point", "to itself"),
        (KIEL, 0, 5, {"vertical": "88 42.5"}, "pointings-disagree", "10′ too small"),
        (KIEL, 0, 5, {"distance": 2683}, "distances-disagree", "100 m too large"),
        ("gauge-levelling", 0, 2, {"fore": [2.68, 2.75]}, "staff-disagrees", "0.1 m too large"),
        ("gauge-levelling", 0, 2, {"fore": 2.68}, "staff-count", "partner"),
        (BAROMETER, 0, 8, {"pressure": "741.2 mmHg"}, "aneroid-changed", "knocked"),
    ],
)
def test_a_slip_is_flagged_in_its_own_row_and_named(name, page, row, changes, code, words):
    found = spoilt(name, page, row, **changes)
    own = [notice for notice in found.notices if notice.code == code]
    assert [notice.row for notice in own] == [row] and words in own[0].message
    assert "sets-disagree" not in codes(found)


@pytest.mark.parametrize("bad", range(9))
def test_among_three_sets_the_misread_direction_is_found(bad):
    rows = [
        {"set": turn, "mark": mark, "horizontal": (120 * turn + 100 * k) % 360}
        for turn in (1, 2, 3)
        for k, mark in enumerate("ABC")
    ]
    rows[bad]["horizontal"] += 1
    found = page_of("directions", *rows, at="P")
    assert flagged(found) == [("sets-disagree", bad)] and "1° too large" in found.notices[0].message


def test_the_sum_of_the_vertical_readings():
    rows = [pointing(mark, face, 0, 99) for mark in "ABC" for face in (1, 2)]
    rows[3]["vertical"] += 0.1
    found = page_of("directions", *rows, at="P", head={"instrument": {"circle_unit": "gon"}})
    assert (
        flagged(found) == [("vertical-sum", 3)]
        and "row 4 is 0.1 gon too large" in found.notices[0].message
    )


def test_a_tape_is_scaled_and_levelled_and_a_miscounted_run_named():
    leg = {"from": "A", "to": "B", "distance": ["1000 ft", "1000.01 ft"], "slope": "-30"}
    found = page_of("base-line", leg, scale=1.001)
    assert found.handed[0].distance_m == pytest.approx(304.801524 * 1.001 * math.sqrt(3) / 2)
    back = {"from": "b", "to": "a", "distance": [220.003]}
    found = page_of("base-line", {"from": "A", "to": "B", "distance": [200.0, 200.004]}, back)
    assert flagged(found) == [("runs-disagree", 1)] and "20 m too large" in found.notices[0].message


def test_a_levelling_loop_that_does_not_close():
    rises = (("A", "B", 1.5), ("B", "C", -0.25), ("C", "A", -0.25))
    found = page_of("levelling", *({"from": a, "to": b, "difference": d} for a, b, d in rises))
    assert flagged(found) == [("loop-open", 2)] and found.results[0].value == 1


def test_one_aneroid_in_the_standard_atmosphere_with_a_falling_glass():
    """At 1000 m the standard atmosphere has 898.75 hPa and 8.5 °C."""
    rows = (
        {"at": "Quay", "time": "23 00 00", "pressure": 1014.25, "temperature": 15},
        {"at": "Top", "time": "01 00 00", "pressure": 898.75, "temperature": 8.5},
        {"at": "Quay", "time": "05 00 00", "pressure": 1011.25, "temperature": 15},
    )
    found = page_of("barometric-heights", *rows, weather={"humidity": 0})
    assert found.results[0].value == pytest.approx(1000, abs=0.2) and not found.notices
    assert codes(page_of("barometric-heights", rows[1], base="Quay")) == ["no-base"]


def test_the_form_proposes_the_handbooks_round_from_the_change_of_face_on():
    rows, table = example(COAST).rows(("page", 2, "readings")), METHODS.find("directions").tables[0]
    for k in range(6, len(rows)):
        written = {key: rows[k][key] for key in ("set", "mark", "face") if key in rows[k]}
        assert proposed_row(table, rows[:k]) == written
    assert proposed_row(table, rows[:3]) == {"face": 2}
