"""The search on nights made with astropy: the right cause, and none where there is none."""

import math

import numpy as np
import pytest

from starpair.book.book import Book
from starpair.diagnosis.search import is_worth_searching, likely_causes
from starpair.methods.registry import METHODS
from starpair.notation.constants import ARCSEC
from starpair.reduction.reducer import Reducer
from starpair.station.book_reduction import reduce_book
from support import mistakes
from support.books import codes, example
from support.noisy_nights import ORDINARY, noisy_night


def causes_of(book, index=0):
    return likely_causes(book, index, Reducer(METHODS))


@pytest.mark.parametrize(
    ("kind", "mistake"),
    [
        ("zinger", mistakes.one_day),
        ("zinger", mistakes.one_minute),
        ("pevtsov", mistakes.clock_error),
        ("talcott", mistakes.station_ddmmss),
        ("talcott", mistakes.latitude_sign),
        ("azimuth-pole-star", mistakes.twelve_hours),
        ("azimuth-pole-star", mistakes.wrong_star),
        ("azimuth-stars", mistakes.altitudes),
        ("azimuth-stars", mistakes.circles_ddmmss),
        ("azimuth-sun", mistakes.longitude_sign),
        ("azimuth-sun", mistakes.limbs_exchanged),
        ("time-zenith-distance", mistakes.gon),
        ("time-zenith-distance", mistakes.pressure_in_mercury),
    ],
)
def test_the_right_cause_comes_first_and_its_edit_gives_the_truth(kind, mistake):
    night = noisy_night(kind, seed=1)
    assert mistake(night, np.random.default_rng(1)) is not False
    best = causes_of(night.book)[0]
    assert best.cause == mistakes.MISTAKES[mistake]
    mended = Reducer(METHODS).page(Book.from_text(best.applied(night.book).text), 0)
    assert mended.reduction.results[0].value == best.corrected[0].value
    assert abs(night.miss(best.corrected[0])) < 4 * ARCSEC
    assert not is_worth_searching(mended)


def test_unnamed_limbs_that_alternate():
    night = noisy_night("azimuth-sun", seed=2)
    on_sun = [row for row in night.pages[0]["readings"] if "star" in row]
    del night.pages[0]["readings"][4:8]  # so that face 1 has the same limb in every set
    del night.pages[0]["readings"][8:]
    for row in on_sun:
        del row["limb"]
    best = causes_of(night.book)[0]
    assert best.cause == "limb"
    assert abs(night.miss(best.corrected[0])) < 4 * ARCSEC


@pytest.mark.parametrize("kind", ["azimuth-pole-star", "azimuth-sun", "pevtsov", "zinger"])
def test_a_position_ten_seconds_off_is_no_mistake(kind):
    for seed in range(5):
        night = noisy_night(kind, seed, errors=ORDINARY)
        night.head["station"]["latitude"] += 10 / 3600
        night.head["station"]["longitude"] -= 10 / 3600
        page = Reducer(METHODS).page(night.book, 0)
        assert not is_worth_searching(page)
        assert "misfit" not in codes(page.reduction)


def test_a_rough_starting_position_is_no_mistake():
    night = noisy_night("zinger", seed=1)
    night.head["station"]["longitude"] += 0.1
    assert causes_of(night.book) == []


@pytest.mark.parametrize(
    ("key", "code"), [("horizontal", "blunder"), ("vertical", "star-elsewhere")]
)
def test_one_misread_circle_stays_the_blunder_of_its_row(key, code):
    night = noisy_night("azimuth-pole-star", seed=3)
    night.pages[0]["readings"][5][key] += 2 / 60
    notices = reduce_book(night.book).pages[0].reduction.notices
    assert [(notice.code, notice.row) for notice in notices] == [(code, 5)]


def test_a_real_blunder_stays_flagged_beside_a_cause():
    night = noisy_night("azimuth-stars", seed=3)
    night.head["clock"]["utc_offset"] -= 1
    night.pages[0]["readings"][2]["horizontal"] += 10 / 60
    best = causes_of(night.book)[0]
    assert best.cause == "zone"
    assert 2 not in best.cleared
    assert abs(night.miss(best.corrected[0])) < 4 * ARCSEC


def test_a_misfit_without_a_cause_is_still_a_warning():
    night = noisy_night("azimuth-stars", seed=4)
    for row in night.pages[0]["readings"]:
        if "star" in row:  # a telescope that sags by minutes
            row["vertical"] += math.copysign(0.05, 180 - row["vertical"])
    found = codes(reduce_book(night.book).pages[0].reduction)
    assert "misfit" in found
    assert "likely-cause" not in found


def test_a_zone_that_suits_another_page_is_mended_on_this_page_only():
    night = noisy_night(["azimuth-stars", "zinger"], seed=5)
    mistakes.shift_times(night, -3600)
    mended = causes_of(night.book)[0].applied(night.book)
    assert mended.head.text == night.book.head.text
    assert not any(is_worth_searching(page) for page in Reducer(METHODS).pages(mended))


@pytest.mark.parametrize(
    "name", ["hamburg-1904-equal-altitudes", "hamburg-1905-azimuth", "hamburg-1905-latitude"]
)
def test_old_instruments_start_no_search(name):
    assert not any(is_worth_searching(page) for page in Reducer(METHODS).pages(example(name)))
