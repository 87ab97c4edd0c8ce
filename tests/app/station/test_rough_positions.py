"""Starting positions, against the true points that the observations were made from."""

import math
import random
from dataclasses import replace

import pytest

from starpair.reduction.survey_observations import Direction
from starpair.station.network import rough_positions as rough
from starpair.station.network.rough_positions import rough_positions
from support.plane_surveys import PlaneSurvey, grid_survey

FIGURE = {
    "A": (0, 0),
    "B": (1000, -200),
    "C": (1900, 300),
    "D": (1700, 1700),
    "P": (500, 800),
    "Q": (1200, 900),
}


def figure(seed):
    """The figure, distorted, turned, and moved to where a grid's coordinates are large."""
    chance = random.Random(seed)
    turn = complex(*(chance.gauss(0, 1) for _ in "xy"))
    places = {
        name: complex(*(x + chance.uniform(-90, 90) for x in point)) * turn / abs(turn)
        for name, point in FIGURE.items()
    }
    places["E"] = places["P"] + 4 * turn**2 / abs(turn**2)  # an eccentric station
    return PlaneSurvey({name: (5e5 + p.real, 6e6 + p.imag) for name, p in places.items()}, seed)


def observe(survey, plan):
    """`P>AB` is a round at P, `P-AB` distances, `P<AB` an angle and `P^A` an azimuth."""
    for at, kind, *marks in plan.split():
        if kind == ">":
            survey.round(at, marks)
        elif kind == "-":
            survey.distances(at, marks)
        elif kind == "<":
            survey.angle(at, *marks)
        else:
            survey.azimuth(at, *marks)
    return survey


def worst_miss_m(survey, held):
    positions, lacks = rough_positions(survey.observations, survey.held(held))
    assert lacks == {}
    return max(math.dist(place, survey.points[name]) for name, place in positions.items())


PATTERNS = {
    "polar": ("AB", "A>BP A-P"),
    "polar by azimuth": ("A", "P^A A-P"),
    "intersection": ("AB", "A>BP B>AP"),
    "side intersection": ("AB", "A>BP P>AB"),
    "resection": ("ABC", "P>ABC"),
    "sextant resection": ("ABC", "P<AB P<BC"),
    "free station": ("AB", "P>AB P-AB"),
    "three arcs": ("ABD", "P-ABD"),
    "mirrors told by a later length": ("ABC", "P-AB Q-BC P-Q"),
    "ship": ("AB", "A>BP B>APC P<AB P<BC C>BP"),
    "Hansen's problem": ("AB", "P>ABQ Q>ABP"),
    "traverse with no bearing": ("AC", "P>AQ Q>PC P-AQ Q-C"),
    "chain with no bearing or base": ("AD", "A>BP B>APQ P>ABQD Q>BPD"),
    "base far from the held point": ("A", "A>BP A^B B>APQ P>ABQ Q>BP P-Q"),
    "traverse that sights a spire at last": ("AD", "P>AB B>PD P-AB"),
    "traverse that is sighted at last": ("CDQ", "P>DA P-DA Q>CA"),
    "eccentric station": ("AB", "A>BP E>ABP E-P"),
}


@pytest.mark.parametrize(("held", "plan"), PATTERNS.values(), ids=PATTERNS)
def test_each_pattern_starts_near_the_truth(held, plan):
    allowed_m = 15 if "E" in plan else 1  # the eccentric station's 4 m may be neglected
    for seed in range(10):
        assert worst_miss_m(observe(figure(seed), plan), held) < allowed_m


@pytest.mark.parametrize(
    ("held", "plan", "words"),
    [
        ("AB", "P-AB", rough.NO_SIDE),
        ("AB", "A>BP", "a distance, or a direction from a second point"),
        ("AB", "P>AB", "a sight to a third placed point, or a distance"),
        ("A", "P>QC P-QC", rough.NO_POSITION),
        ("A", "A>BP A-BP", rough.NO_AZIMUTH),
        ("A", "A>BP B>AP A^B", rough.NO_SCALE),
        ("A", "A>BP B>AP", rough.NO_AZIMUTH_OR_SCALE),
    ],
)
def test_a_point_that_cannot_be_placed_says_what_it_lacks(held, plan, words):
    survey = observe(figure(1), plan)
    positions, lacks = rough_positions(survey.observations, survey.held(held))
    assert "P" not in positions
    assert lacks["P"] == words


@pytest.mark.parametrize("seed", range(20))
def test_a_resection_on_the_danger_circle_is_refused(seed):
    turns = zip("ABCP", (0, 1, 2.2, 4), strict=True)
    survey = PlaneSurvey({name: (900 * math.sin(t), 900 * math.cos(t)) for name, t in turns}, seed)
    survey.round("P", "ABC")
    assert "circle" in rough_positions(survey.observations, survey.held("ABC"))[1]["P"]


@pytest.mark.parametrize("kinds", [{}, {"distances": False}, {"directions": False}])
def test_errors_do_not_snowball_in_a_block_held_at_its_corners(kinds):
    survey = grid_survey(15, 15, 1, **kinds)
    assert worst_miss_m(survey, ["0/0", "14/0", "0/14"]) < 2


@pytest.mark.parametrize("seed", range(30))
def test_one_gross_blunder_is_outvoted(seed):
    survey = grid_survey(4, 4, seed)
    chance = random.Random(seed)
    index = chance.randrange(len(survey.observations))
    seen = survey.observations[index]
    if isinstance(seen, Direction):
        slip = math.radians(chance.choice([1, 10, 100, 180]))
        survey.observations[index] = replace(seen, reading_rad=seen.reading_rad + slip)
    else:
        survey.observations[index] = replace(seen, distance_m=seen.distance_m + 100)
    assert worst_miss_m(survey, ["0/0", "3/3"]) < 2
