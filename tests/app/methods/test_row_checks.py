"""Slips are found and clean nights left alone. tests/benchmarks/blunders.py has the full rates."""

from pathlib import Path

import numpy as np
import pytest
from scipy import stats

from starpair.adjustment.blunders import find_blunders
from starpair.adjustment.means import student_limit
from starpair.book.book import open_book
from starpair.reduction.page import Page
from support.noisy_nights import KINDS
from support.observing import later
from support.row_checks import miscount_is_found, night_of, slip_is_flagged, warnings

CLEAN_PEVTSOV = Path(__file__).parent / "clean-pevtsov.toml"


@pytest.mark.parametrize("dof", [1, 2, 3, 6, 15, 60, 1000])
@pytest.mark.parametrize("chance", [1e-2, 5e-4, 1e-6])
def test_the_limit_of_students_t(dof, chance):
    assert student_limit(dof, chance) == pytest.approx(stats.t.isf(chance / 2, dof), rel=0.02)


def test_a_value_that_the_other_seven_refuse_is_flagged():
    random = np.random.default_rng(0)
    for _ in range(50):
        values = random.normal(size=8)
        values[7] = values[:7].mean() + 8 * values[:7].std(ddof=1)
        assert np.flatnonzero(find_blunders(np.ones((8, 1)), values, 0.1)).tolist() == [7]


def test_each_value_is_judged_by_its_own_precision():
    values = np.array([0.5, -0.9, 0.2, 1.1, -0.6, 0.0, 14.0, 9.0])
    expected = np.array([1, 1, 1, 1, 1, 1, 10.0, 1])
    flagged = find_blunders(np.ones((8, 1)), values, 0.5, expected=expected)
    assert np.flatnonzero(flagged).tolist() == [7]


def test_a_slip_of_one_second_among_eight_zinger_pairs():
    found = [slip_is_flagged(night_of("zinger", seed, size=8), seed) for seed in range(30)]
    assert sum(found) >= 27


def test_two_such_slips_do_not_hide_each_other():
    found = 0
    for seed in range(20):
        night = night_of("zinger", seed, size=8)
        rows = night.pages[0]["readings"]
        for row in rows[2], rows[10]:
            row["times"] = [later(time, 1) for time in row["times"]]
        found += [n.row for n in warnings(night.book) if n.code == "blunder"] == [2, 10]
    assert found >= 16


def test_the_slow_stars_of_a_clean_pevtsov_night_are_not_accused():
    assert warnings(open_book(CLEAN_PEVTSOV)) == []


def test_nor_are_they_if_the_threads_are_not_known():
    assert warnings(open_book(CLEAN_PEVTSOV).updated(("instrument",), {"threads": None})) == []


@pytest.mark.parametrize(("kind", "seconds"), [("zinger", 2), ("pevtsov", 10)])
def test_a_miscounted_thread_is_still_found(kind, seconds):
    assert all(miscount_is_found(night_of(kind, seed), seed, seconds) for seed in range(10))


def test_clean_nights_of_a_noisy_observer_seldom_get_a_warning():
    nights = [night_of(kind, seed, noise=1.5) for kind in KINDS for seed in range(0, 16, 2)]
    assert sum(bool(warnings(night.book)) for night in nights) <= 0.02 * len(nights)


@pytest.mark.parametrize(("kind", "warned"), [("zinger", True), ("azimuth-pole-star", False)])
def test_a_place_doubtful_by_tenths_of_a_second_matters_only_without_a_circle(
    kind, warned, monkeypatch
):
    sigma_rad = np.radians(0.3 / 3600)
    monkeypatch.setattr(
        Page, "star_sigmas_rad", lambda _, rows, **how: np.full(len(rows), sigma_rad)
    )
    assert ("doubtful-star" in {n.code for n in warnings(night_of(kind, 0).book)}) == warned
