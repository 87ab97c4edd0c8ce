"""Misclosures, against errors put into faultless observations."""

import math
from dataclasses import replace

import pytest

from starpair.reduction.survey_observations import HeightDifference
from starpair.station.book_reduction import reduce_book
from starpair.station.network.closures import (
    MOST_OF_A_KIND,
    closure_warnings,
    levelling_closures,
    position_closures,
)
from support.books import example
from support.plane_surveys import DIRECTION_SIGMA_RAD, PlaneSurvey, grid_survey

POINTS = {
    "A": (0, 0),
    "B": (0, 600),
    "C": (800, 600),
    "D": (800, 0),
    "M": (-500, 40),
    "E": (803, 604),
}


def closures(survey, held):
    return position_closures(survey.observations, survey.line, survey.points, held)


def spoil(survey, index, angle_rad):
    seen = survey.observations[index]
    survey.observations[index] = replace(seen, reading_rad=seen.reading_rad + angle_rad)


@pytest.mark.parametrize("order", ["AB", "BA"])
@pytest.mark.parametrize(("third", "marks"), [("C", "AB"), ("E", "ABC")])
def test_a_triangle_shows_an_angle_that_is_too_large(order, third, marks):
    survey = PlaneSurvey(POINTS, noise=0)
    survey.round(third, marks)
    survey.distances("E", "C")
    for at, other in (order, order[::-1]):
        survey.round(at, [other, "C"])
    spoil(survey, 1, 2e-4)  # B is to the right of A, seen from C
    (triangle,) = closures(survey, "AB")
    assert sorted(triangle.points) == ["A", "B", "C"]
    assert triangle.angular_rad == pytest.approx(2e-4)
    assert triangle.angular_sigma_rad == pytest.approx(DIRECTION_SIGMA_RAD * math.sqrt(6))
    assert [notice.code for notice in closure_warnings([triangle])] == ["misclosure"]


def traverse(setups, slip_m=0.0):
    survey = PlaneSurvey(POINTS, noise=0)
    for back, at, fore in setups.split():
        survey.round(at, [back, fore])
        if fore != "M":
            survey.distances(at, fore, slip=slip_m if at == "B" else 0)
    return survey


def test_a_wrong_angle_swings_the_rest_of_a_traverse():
    survey = traverse("MAB ABC BCD CDM")
    spoil(survey, 4, 1e-4)  # at B, which is 1000 m from the end
    (closure,) = closures(survey, "ADM")
    assert closure.points == tuple("ABCD")
    assert (closure.angular_rad, closure.linear_m) == pytest.approx((1e-4, 0.1))
    assert closure.length_m == pytest.approx(2000)


@pytest.mark.parametrize(
    ("setups", "held", "angular"), [("DAB ABC BCD CDA", "A", 0.0), ("MAB ABC BCD", "AD", None)]
)
def test_a_wrong_leg_shows_in_a_loop_and_in_a_traverse_with_no_bearing(setups, held, angular):
    (closure,) = closures(traverse(setups, slip_m=0.25), held)
    assert closure.linear_m == pytest.approx(0.25)
    assert closure.angular_rad == pytest.approx(angular)


def test_a_large_network_lists_a_bounded_number_that_scatter_as_claimed():
    found = closures(grid_survey(8, 8, 1, distances=False), ["0/0"])
    assert len(found) == MOST_OF_A_KIND
    mean_square = sum((c.angular_rad / c.angular_sigma_rad) ** 2 for c in found) / len(found)
    assert 0.6 < mean_square < 1.5


def test_levelling_closes_on_a_held_height_and_round_a_loop():
    rises = [("A", "B", 1.0), ("B", "C", 2.004), ("B", "D", 5.0), ("D", "E", 1), ("E", "B", -6.02)]
    sections = [
        HeightDifference(page=1, rows=(), at=a, to=b, sigma=0.001, difference_m=m, levelled=True)
        for a, b, m in rises
    ]
    line, loop = levelling_closures(sections, {"A": 10.0, "C": 13.0})
    assert (line.points, loop.points) == (tuple("ABC"), tuple("BDEB"))
    assert (line.linear_m, loop.linear_m) == pytest.approx((0.004, -0.02))
    assert loop.linear_sigma_m == pytest.approx(0.001 * math.sqrt(3))
    (warning,) = closure_warnings([line, loop])
    assert "B – D – E – B" in warning.message


def test_the_handbook_s_triangles_close_as_an_independent_computation_found():
    network = reduce_book(example("coast-1904-triangulation")).network
    minutes = {c.points[-1]: math.degrees(c.angular_rad) * 60 for c in network.closures}
    del minutes["Flaggenstange"]  # the eccentric station's, which the handbook does not print
    reference = {
        "Dorfbake": -0.25,
        "Grünes Kap": -0.10,
        "Felsbake": 0.35,
        "Strandbake": -0.56,
        "Baumbake": 0.19,
    }
    assert minutes == pytest.approx(reference, abs=0.01)
