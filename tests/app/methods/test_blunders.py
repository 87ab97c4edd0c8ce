import copy
from functools import cache

import erfa
import numpy as np
import pytest

from starpair.adjustment.blunders import find_blunders, screen
from starpair.notation.angles import parse_angle
from starpair.sky.catalogue import catalogue
from starpair.sky.names import find_star
from support import observing
from support.books import example, reductions
from support.observing import Theodolite, later, message, reduced, scatter
from support.sky_tracks import ARCSEC, DAYS, SUN, ZURICH

SEEDS = range(12)
ANY_FACES = (1, 2, 2, 1) * 4


@cache
def clean_page(kind):
    """Sixteen faultless pointings; on an azimuth page, those on the mark come on top."""
    star, both = ZURICH.star_near(90, 55, 0), ("latitude", "time")
    if kind == "position":
        return observing.position_page(ZURICH, 16, zenith_point=25.0), ZURICH.head(both)
    if kind in ("time", "latitude"):
        sides = (90, 270) if kind == "time" else (0, 180)
        page = observing.zenith_page(
            ZURICH, f"{kind}-zenith-distance", sides, ANY_FACES[:8], zenith_point=25.0
        )
        return page, ZURICH.head([kind])
    scene, target = (DAYS[0], SUN) if kind == "sun" else (ZURICH, star)
    how = {
        "one set": (1, ANY_FACES, 3),
        "sun": (1, (1, 1, 2, 2) * 4, 3),
        "four sets": (4, (1, 1, 2, 2), 1),
        "sets of four": (4, (1, 2), 1),
    }
    return Theodolite(scene, 15.0).observe(target, *how[kind]).page, scene.head()


def noisy(kind, seed, count=None):
    """The page with a student's scatter, its head, its circle's key, and the generator."""
    page, head = copy.deepcopy(clean_page(kind))
    random = np.random.default_rng(seed)
    key, sigma = "horizontal" if page["method"] == "azimuth" else "vertical", random.uniform(5, 20)
    page["readings"] = page["readings"][:count]
    for row in page["readings"]:
        row[key] = float(row[key] + random.normal() * sigma / 3600) % 360
    return page, head, key, random


def with_blunders(kind, seed):
    """Three rows 5′ to 43′ out. Of a set of four, two must be left to show where north is."""
    page, head, key, random = noisy(kind, seed)
    while True:
        rows = sorted(random.choice(len(page["readings"]), 3, replace=False).tolist())
        if kind != "sets of four" or rows[0] // 4 != rows[2] // 4:
            break
    for k, minutes in zip(rows, random.permutation([5, random.uniform(8, 40), 43]), strict=True):
        row = page["readings"][k]
        row[key] = float(row[key] + random.choice([-1, 1]) * minutes / 60) % 360
    return page, head, rows


def flagged_rows(found):
    return sorted(notice.row for notice in found.notices if notice.code == "blunder")


KINDS = ["one set", "sun", "four sets", "sets of four", "position", "time", "latitude"]


@pytest.mark.parametrize("kind", KINDS)
def test_three_blunders_are_flagged_and_no_good_row(kind):
    for seed in SEEDS:
        page, head, rows = with_blunders(kind, seed)
        found = reduced(page, head)
        assert flagged_rows(found) == rows, seed
        on_stars = [k for k in rows if "star" in page["readings"][k]]
        assert [single.rows[0] for single in found.singles if single.flagged] == on_stars
        for k in rows:
            page["readings"][k]["use"] = False
        struck = reduced(page, head)
        assert not flagged_rows(struck)
        without = found.results[0].without_flagged
        assert abs(without.value - struck.results[0].value) < 1.5 * ARCSEC
        assert found.results[0].count == without.count + len(on_stars) or kind == "sets of four"


@pytest.mark.parametrize("kind", KINDS)
def test_clean_pages_of_every_length_get_no_flag(kind):
    for count in range(2, len(clean_page(kind)[0]["readings"]) + 1):
        assert not flagged_rows(reduced(*noisy(kind, count, count)[:2])), count


def test_clean_samples_of_any_size_are_seldom_flagged():
    random = np.random.default_rng(0)
    sizes = [3, 4, 5, 6, 8, 12, 16, 30, 100] * 60
    alarms = [find_blunders(np.ones((n, 1)), random.normal(size=n), 0.15).any() for n in sizes]
    assert sum(alarms) < 0.01 * len(sizes)


def test_equal_blunders_do_not_hide_each_other():
    values = np.array([0.3, 60.2, -0.8, 0.1, 59.5, 1.1, -0.4, 60.4])
    assert np.flatnonzero(find_blunders(np.ones((8, 1)), values, 1.0)).tolist() == [1, 4, 7]


def test_two_values_of_a_group_that_disagree_are_both_flagged():
    values = np.array([0.0, 0.4, 9.0, 9.3, 20.1, 20.0, 30.0, 130.0, 77.0])
    found = screen(np.empty((9, 0)), values, 0.3, groups=np.arange(9) // 2)
    assert np.flatnonzero(found.flagged).tolist() == [6, 7]


def slip_named(kind, k, change):
    page, head, _, _ = noisy(kind, 1)
    row = page["readings"][k]
    row |= change(row)
    found = reduced(page, head)
    assert flagged_rows(found) == [k]
    return message(found, "blunder")


@pytest.mark.parametrize("kind", ["one set", "sun", "four sets", "position", "time"])
@pytest.mark.parametrize(
    ("seconds", "words"), [(60, "one minute too late"), (-600, "ten minutes too early")]
)
def test_a_miscounted_time_is_named(kind, seconds, words):
    assert words in slip_named(kind, 9, lambda row: {"time": later(row["time"], seconds)})


def test_a_miscounted_second_is_named_where_the_pointings_can_show_it():
    page = observing.position_page(ZURICH, 16, noise=scatter(0.7, 0))
    page["readings"][2]["time"] = later(page["readings"][2]["time"], -2)
    page["readings"][15]["time"] = later(page["readings"][15]["time"], 5)
    text = message(reduced(page, ZURICH.head()), "blunder")
    assert "two seconds too early" in text and "five seconds too late" in text


@pytest.mark.parametrize("k", [0, 5, 6, 8, 23])
def test_a_wrong_face_is_named(k):
    assert "made in face" in slip_named("four sets", k, lambda row: {"face": 3 - row["face"]})


@pytest.mark.parametrize("kind", ["four sets", "sets of four"])
def test_a_minute_carried_through_a_set_is_laid_on_the_star(kind):
    page, head, _, _ = noisy(kind, 0)
    size = len(page["readings"]) // 4
    rows = list(range(size + 1, 2 * size - 1))
    for k in rows:
        page["readings"][k]["time"] = later(page["readings"][k]["time"], 60)
    found = reduced(page, head)
    assert flagged_rows(found) == rows
    assert message(found, "blunder").count("one minute too late") == len(rows)


def test_a_wrong_limb_is_named():
    assert "left limb was observed" in slip_named("sun", 5, lambda row: {"limb": "right"})
    assert "left limb was observed" in slip_named("sun", 5, lambda row: {"limb": "centre"})


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(("degrees", "words"), [(1 / 6, "10′ too large"), (-1, "1° too small")])
def test_a_wrong_digit_is_named(kind, degrees, words):
    key = noisy(kind, 0)[2]
    assert f"{key} reading is {words}" in slip_named(kind, 4, lambda row: {key: row[key] + degrees})


@pytest.mark.parametrize("kind", ["one set", "position", "time", "latitude"])
def test_a_neighbouring_star_is_named(kind):
    stars, seen = catalogue(), find_star(clean_page(kind)[0]["readings"][5]["star"])
    apart = erfa.seps(
        stars.ra_rad, stars.dec_rad, stars.ra_rad[seen.index], stars.dec_rad[seen.index]
    )
    other = np.argmin(apart + (apart < 0.01) + (stars.magnitude > 5))
    named = slip_named(kind, 5, lambda row: {"star": f"HIP {stars.hip[other]}"})
    assert f"the star was {seen.name}" in named


@pytest.mark.parametrize(
    ("page", "slip", "named"),
    [
        (0, {"limb": "right"}, "left limb"),
        (0, {"face": 2}, "face 1"),
        (1, {"star": "Kochab"}, "Kochab"),
        (1, {"star": "Deneb"}, "Deneb"),
    ],
)
def test_a_lone_odd_row_does_not_pass_for_an_error_of_limb_face_or_side(page, slip, named):
    """In these books the limb goes with the face, and Polaris stands on neither side."""
    book, random = example("noise-free-azimuth"), np.random.default_rng(1)
    address = ("page", page, "readings")
    rows = [
        {
            **row,
            "horizontal": np.degrees(parse_angle(row["horizontal"])) + random.normal() * 4 / 3600,
        }
        for row in book.rows(address) * 3
    ]
    found = reductions(book.replaced(address, rows).updated((*address, 7), slip))[page]
    result = found.results[0]
    assert flagged_rows(found) == [7] and named in message(found, "blunder")
    assert np.degrees(result.without_flagged.value) == pytest.approx(123.456789, abs=6 / 3600)
    assert result.sigma > 60 * ARCSEC
