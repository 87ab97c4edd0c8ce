"""Networks of known truth, through whole books."""

import math

import pytest
from scipy import stats

from starpair.station.book_reduction import reduce_book
from support.survey_books import HELD, miss, survey_book, true_points, true_sights

SITES = {
    "north": (52.4, 13.1),
    "south": (-33.9, -70.7),
    "across 180°": (-16.8, 180.0),
    "across the equator and Greenwich": (0.0, 0.0),
    "Antarctic": (-89.9, 45.0),
}


@pytest.mark.parametrize(
    ("site", "gon_and_feet"), [*((site, False) for site in SITES), ("south", True)]
)
def test_a_faultless_survey_gives_back_its_points(site, gon_and_feet):
    truth = true_points(*SITES[site])
    book = survey_book(truth, true_sights(truth), gon_and_feet=gon_and_feet)
    network = reduce_book(book).network
    assert [notice.message for notice in network.notices] == []
    for name, true in truth.items():
        assert miss(network.points[name], true)[1] < 0.0003
        assert network.points[name].coordinates["height"].value == pytest.approx(true[2], abs=0.002)
    # Every three of the five stations, each closing to 0.1″ once the excess is allowed for.
    triangles = [closure for closure in network.closures if closure.kind == "triangle"]
    assert len(triangles) == 10
    assert max(abs(triangle.angular_rad) for triangle in triangles) < math.radians(0.1 / 3600)


def ellipse_coverage(site, seeds):
    """The share of new points that lie within their 95 % ellipse, and within the standard one."""
    truth = true_points(*SITES[site])
    sights = true_sights(truth)
    levels = []
    for seed in seeds:
        network = reduce_book(survey_book(truth, sights, seed=seed)).network
        for name in truth.keys() - HELD:
            major_m, minor_m, major_rad = network.points[name].ellipse
            azimuth_rad, miss_m = miss(network.points[name], truth[name])
            along = miss_m * math.cos(azimuth_rad - major_rad) / major_m
            across = miss_m * math.sin(azimuth_rad - major_rad) / minor_m
            levels.append(stats.f.cdf((along**2 + across**2) / 2, 2, network.positions.dof))
    return [sum(level < claim for level in levels) / len(levels) for claim in (0.95, 0.39)]


def test_the_ellipses_hold_the_truth_as_often_as_they_claim():
    # The bounds are three standard errors for 120 points, of which each book's four hang together.
    wide, standard = ellipse_coverage("across 180°", range(30))
    assert wide > 0.87
    assert 0.22 < standard < 0.56
