"""Terrestrial Time, against astropy and against the published ΔT."""

import datetime as dt

import pytest

from starpair.notation.constants import DAY_S
from starpair.sky.instants import mjd_of
from starpair.sky.time_scale import TimeScale
from support import truth


def tt_ahead_s(date):
    mjd = mjd_of(date)
    return (TimeScale(None, date).tt_mjd(mjd) - mjd) * DAY_S


@pytest.mark.parametrize("year", [1961, 1972, 1999, 2024])
def test_tt_minus_utc_is_astropys(year):
    date = dt.date(year, 3, 1)
    time = truth.utc(mjd_of(date))
    # Before 1972 UTC drifted by a millisecond or two a day, which Starpair takes in daily steps.
    assert tt_ahead_s(date) == pytest.approx((time.tt.mjd - time.mjd) * DAY_S, abs=0.003)


@pytest.mark.parametrize(
    ("year", "delta_t_s"),
    [(1800, 13.72), (1860, 7.62), (1900, -2.79), (1920, 21.20), (1950, 29.07)],
)
def test_delta_t_before_utc_is_the_published_one(year, delta_t_s):
    """The constant terms of Espenak and Meeus's polynomials for ΔT, which are centred on these
    years. Determinations of ΔT differ by some tenths of a second."""
    assert tt_ahead_s(dt.date(year, 1, 1)) == pytest.approx(delta_t_s, abs=0.5)


def test_delta_t_joins_the_leap_second_table_in_1960():
    before, after = tt_ahead_s(dt.date(1959, 12, 1)), tt_ahead_s(dt.date(1960, 2, 1))
    assert before == pytest.approx(after, abs=0.2)
