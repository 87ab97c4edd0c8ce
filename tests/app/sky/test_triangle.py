"""The triangle and its inverses against ERFA's own, anywhere on the Earth and in the sky."""

import erfa
import numpy as np
import pytest

from starpair.notation.constants import ARCSEC, DEGREE, TAU, centred
from starpair.sky import small_terms, triangle
from starpair.sky.horizon import to_horizon
from starpair.sky.places import Place

_random = np.random.default_rng(1)
T, OTHER_T = _random.uniform(-TAU / 2, TAU / 2, (2, 500))
DEC, OTHER_DEC, LATITUDE = _random.uniform(-88, 88, (3, 500)) * DEGREE
AZIMUTH, ALTITUDE = erfa.hd2ae(T, DEC, LATITUDE)
ZENITH = TAU / 4 - ALTITUDE


def nearest_arcsec(options, truth):
    return np.abs(centred(np.array(options) - truth)).min(axis=0).max() / ARCSEC


def test_azimuth_and_zenith_distance():
    azimuth, zenith = triangle.azimuth_and_zenith_distance(T, DEC, LATITUDE)
    assert nearest_arcsec([azimuth], AZIMUTH) < 1e-6 and nearest_arcsec([zenith], ZENITH) < 1e-6


def test_each_inverse_has_the_true_value_among_its_solutions():
    west = triangle.hour_angle_at(ZENITH, DEC, LATITUDE)
    m, n = triangle.latitudes_at(ZENITH, T, DEC)
    assert nearest_arcsec([west, -west], T) < 1e-3
    assert nearest_arcsec([m + n, m - n], LATITUDE) < 1e-3
    assert nearest_arcsec(triangle.vertical_crossings(DEC, AZIMUTH, LATITUDE), T) < 1e-3


def test_two_stars_are_equally_high_at_the_hour_angles_and_latitude_found():
    def apart(t, other_t, latitude):
        return erfa.hd2ae(t, DEC, latitude)[1] - erfa.hd2ae(other_t, OTHER_DEC, latitude)[1]

    latitude = triangle.latitude_of_equal_altitudes(
        np.array([T, OTHER_T]), np.array([DEC, OTHER_DEC])
    )
    assert np.abs(apart(T, OTHER_T, latitude)).max() < 1e-6 * ARCSEC
    assert nearest_arcsec(triangle.equal_altitudes(DEC, OTHER_DEC, OTHER_T - T, latitude), T) < 1e-3


def test_a_zenith_distance_that_is_never_reached():
    never = (10 * DEGREE, 0.0, 50 * DEGREE)
    assert np.isnan(triangle.hour_angle_at(*never))
    assert triangle.hour_angle_at(*never, nearest=True) == 0


@pytest.mark.parametrize("nearness", [0.0, 1.0])
def test_the_classical_small_terms_give_the_rigorous_direction(nearness):
    seen = to_horizon(Place(0.0, DEC, nearness), T, LATITUDE, 2000.0)
    terms = np.add(
        small_terms.diurnal_aberration(seen), small_terms.parallax(seen, nearness, 2000.0)
    )
    assert (
        np.abs(centred(AZIMUTH + terms[0] - seen.azimuth_rad) * np.sin(ZENITH)).max()
        < 1e-3 * ARCSEC
    )
    assert nearest_arcsec([ZENITH + terms[1]], seen.zenith_distance_rad) < 1e-3
