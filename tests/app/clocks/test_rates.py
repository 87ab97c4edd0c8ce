import pytest

from starpair.clocks.rates import bears_rate, drift_between, sittings


def test_a_clock_that_gains_has_a_negative_rate():
    assert drift_between(-3.42, -4.17, 2.0).rate_s_per_day == pytest.approx(-0.375)


def test_a_correction_that_passes_twelve_hours_changes_the_short_way():
    assert drift_between(43199.0, -43198.0, 0.5).rate_s_per_day == pytest.approx(6.0)


def test_three_hours_bear_a_rate():
    assert bears_rate(3 * 3600) and not bears_rate(3 * 3600 - 1)


def test_a_sitting_is_measured_from_its_first_time():
    assert sittings([60 * minutes for minutes in (15, 0, 30, 45, 200)]) == [[1, 0], [2, 3], [4]]
