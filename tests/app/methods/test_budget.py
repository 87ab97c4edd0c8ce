import copy
import math
from functools import partial

import numpy as np
import pytest
from pytest import approx

from starpair.adjustment.means import balanced_weights, student_factor
from starpair.methods.registry import METHODS
from starpair.reduction.reducer import Reducer
from support import observing
from support.books import book_of, codes, example, reductions
from support.observing import (
    MARK_AZIMUTH,
    SCREW,
    TRANSIT,
    Theodolite,
    miss,
    page_of,
    pole_star,
    reduced,
    scatter,
    zenith_row,
)
from support.sky_tracks import ARCSEC, QUITO, WEATHER, ZURICH


def pages(kind, noise=observing.exact):
    """A page, its head, and the truth in degrees, for a station with a UTC clock."""
    scene = ZURICH
    if kind in ("zinger", "pevtsov"):
        page = observing.equal_altitude_page(scene, kind, 3, [0.0], False, noise)
    elif kind.endswith("zenith-distance"):
        sides = (70, 250) if kind.startswith("time") else (20, 170)
        page = observing.zenith_page(scene, kind, sides, noise=noise)
    elif kind == "position":
        page = observing.position_page(scene, noise=noise)
    elif kind == "talcott":
        page = observing.talcott_page(scene, noise=noise)
    elif kind.startswith("transit"):
        vertical = 25.0 + 50 / 3600
        keys = {"variant": "B"} if kind.endswith("B") else {"solution": kind.split()[1]}
        page = observing.transit_page(scene, vertical, noise=noise, **keys)
    else:
        how = {
            "azimuth": (1, (1, 1, 2, 2), 2),
            "two sets": (2, (1, 2), 1),
            "four sets": (4, (1, 2), 1),
        }
        page = Theodolite(scene, noise=noise).observe(scene.star_near(100, 50, 0), *how[kind]).page
    return page, scene.head(**TRANSIT | {"micrometer_value": SCREW})


TIMED = [
    "zinger",
    "pevtsov",
    "time-zenith-distance",
    "latitude-zenith-distance",
    "azimuth",
    "transit B",
    "transit pairs",
]


def line(result, source):
    return next((one.sigma for one in result.budget if one.source.label == source), 0.0)


def effects(result, source):
    """With their signs: what the result would change by if each input were put right."""
    found = (one.effects.values() for one in result.budget if one.source.label == source)
    return list(next(found, ()))


def change(page, head, table, key, by, number=0):
    moved = copy.deepcopy(head)
    moved[table][key] += by
    return reduced(page, moved).results[number].value - reduced(page, head).results[number].value


@pytest.mark.parametrize("kind", [*TIMED, "position", "talcott"])
def test_clock_and_position_lines_are_what_such_errors_do(kind):
    page, head = pages(kind)
    head["clock"]["sigma"], head["station"]["sigma"] = 0.2, 3.0
    head["observer"] = {"personal_equation": 0.0, "sigma": 0.1}
    close = partial(approx, rel=0.01, abs=0.002 * ARCSEC)
    for number in [k for k, result in enumerate(reduced(page, head).results) if result.budget]:
        result = reduced(page, head).results[number]
        by_clock = change(page, head, "clock", "correction", 0.2, number)
        assert sum(effects(result, "Clock")) == close(by_clock)
        by_observer = change(page, head, "observer", "personal_equation", 0.1, number)
        assert sum(effects(result, "Personal equation")) == close(by_observer)
        north = change(page, head, "station", "latitude", 3 / 3600, number)
        east_deg = 3 / 3600 / math.cos(math.radians(ZURICH.latitude))
        east = change(page, head, "station", "longitude", east_deg, number)
        assert (effects(result, "Adopted position") or [0, 0]) == close([north, east])


@pytest.mark.parametrize("kind", ["zinger", "azimuth", "transit B"])
def test_the_ut1_line_beyond_the_tables(kind):
    page, head = pages(kind)
    # After 72 years the stars are back within minutes of the same clock time.
    page["date"] = page["date"].replace(year=2093)
    found = Reducer(METHODS).page(book_of(page, **head), 0)
    sigma_s = found.page.night.ut1_sigma_s
    moved = reduced(page | {"ut1_utc": sigma_s}, head).results[0].value
    result = found.reduction.results[0]
    assert sigma_s > 0.2 and "ut1-assumed" in codes(found.reduction)
    assert line(result, "UT1") == approx(abs(moved - result.value), rel=0.02)


def test_the_star_line_of_a_pair_is_what_its_declinations_do():
    book = example("rigi-1949-07-31")
    # Ten almanac declinations of 0.2″, each with half a share in one of five pairs.
    assert line(reductions(book)[0].results[0], "Star places") / ARCSEC == approx(0.02 * 10**0.5)


def test_a_star_observed_again_brings_the_same_error_again():
    def star_line(faces):
        page = Theodolite(ZURICH).observe(pole_star(ZURICH), faces=faces).page
        return line(reduced(page, ZURICH.head()).results[0], "Star places")

    assert star_line((1, 2) * 4) == approx(star_line((1, 2)), rel=0.01)


def test_the_tilt_line_is_what_an_unread_tilt_does():
    theodolite, star = Theodolite(ZURICH, tilt=2.0), pole_star(ZURICH)
    theodolite.mark(1)
    theodolite.star(star, 1)  # the helper tilts this pointing by twice its value
    head = ZURICH.head(striding_level_value=9.0, collimation=7.0, tilt_sigma=4.0)
    assert line(reduced(theodolite.page, head).results[0], "Unread tilt") == 0
    del theodolite.rows[1]["level"]
    result = reduced(theodolite.page, head).results[0]
    assert line(result, "Unread tilt") / ARCSEC == approx(abs(miss(result, MARK_AZIMUTH)), rel=0.01)


def test_the_total_adds_in_quadrature():
    result = reduced(*pages("azimuth", scatter(5, 0))).results[0]
    sources = [one.source.label for one in result.budget]
    assert {"Scatter", "Clock", "Adopted position", "Star places", "UT1", "Unread tilt"} < {
        *sources
    }
    assert result.total_sigma == approx(math.sqrt(sum(line(result, s) ** 2 for s in sources)))


def true_value(kind):
    if kind in ("zinger", "time-zenith-distance"):
        return ZURICH.longitude
    if kind.startswith("transit"):
        return 25.0
    return MARK_AZIMUTH if kind == "azimuth" or kind.endswith("sets") else ZURICH.latitude


HONEST = [*TIMED, "position", "talcott", "transit night", "two sets", "four sets"]


def covered(kind, seed):
    result = reduced(*pages(kind, scatter(3, seed))).results[0]
    return abs(miss(result, true_value(kind))) < student_factor(result.dof) * result.sigma / ARCSEC


def test_the_truth_lies_within_the_95_per_cent_interval_that_often():
    hits = [covered(kind, 100 * k + seed) for k, kind in enumerate(HONEST) for seed in range(15)]
    assert 0.91 < np.mean(hits) < 0.99


def test_balanced_weights_share_each_level_equally():
    weights = balanced_weights([("east", 1), ("east", 1), ("east", 2), ("west", 2)])
    assert weights == approx([1 / 8, 1 / 8, 1 / 4, 1 / 2])


def test_a_star_timed_east_and_west_keeps_the_error_of_its_right_ascension():
    star = QUITO.star_near(0, 0, 0)

    def star_line(times):
        rows = [zenith_row(QUITO, star, t, 1) for t in times]
        page = page_of(QUITO, "time-zenith-distance", rows, times[0], weather=WEATHER)
        return line(reduced(page, QUITO.head(zenith_point=0)).results[0], "Star places")

    assert star_line((-8000.0, 8000.0)) == approx(star_line((-8000.0,)), rel=0.01)
