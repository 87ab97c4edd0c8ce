import erfa
import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from starpair.planning import geometry
from starpair.planning.night_sky import confusable
from starpair.sky import triangle
from starpair.sky.catalogue import catalogue
from starpair.sky.names import find_star

angles, latitudes = st.floats(0, 6.28), st.floats(-1.5, 1.5)


@given(latitudes, latitudes, angles, latitudes)
def test_equal_altitudes_are_equal_by_erfa(dec, other_dec, ahead, latitude):
    for root in triangle.equal_altitudes(dec, other_dec, ahead, latitude):
        if np.isfinite(root):
            one, other = (
                erfa.hd2ae(root, dec, latitude),
                erfa.hd2ae(root + ahead, other_dec, latitude),
            )
            assert abs(np.sin(one[1]) - np.sin(other[1])) < 1e-9


@given(latitudes, angles, latitudes)
def test_vertical_crossings_lie_in_the_vertical_by_erfa(dec, azimuth, latitude):
    for root in triangle.vertical_crossings(dec, azimuth, latitude):
        if np.isfinite(root):
            bearing, altitude = erfa.hd2ae(root, dec, latitude)
            assert abs(np.sin(bearing - azimuth) * np.cos(altitude)) < 1e-9


@given(st.lists(st.integers(0, 62), max_size=12))
def test_followers_are_those_that_trying_every_pair_finds(tenths):
    times = np.array(tenths) / 10
    i, j, _ = geometry.followers(times, 0.25, 1.05)
    apart = (times[None, :] - times[:, None]) % (2 * np.pi)
    assert sorted(zip(i, j, strict=True)) == sorted(
        zip(*np.nonzero((apart > 0.25) & (apart < 1.05)), strict=True)
    )


def test_alcor_can_be_taken_for_mizar_but_not_the_other_way():
    names = ("Alcor", "Mizar", "theta1 Tau", "theta2 Tau", "Vega")
    assert [confusable(catalogue())[find_star(name).index] for name in names] == [
        True,
        False,
        True,
        True,
        False,
    ]


@given(latitudes, latitudes, st.floats(0.1, 1.4))
def test_symmetric_azimuths_add_up_to_half_a_turn_by_erfa(dec, other_dec, latitude):
    decs = np.array([dec, other_dec])
    z = triangle.symmetric_zenith_distance(dec, other_dec, latitude)
    hour_angles = triangle.hour_angle_at(z, decs, latitude)
    if np.isfinite(hour_angles).all():
        azimuths, _ = erfa.hd2ae(hour_angles, decs, latitude)
        assert abs(np.cos(azimuths).sum() * np.sin(z)) < 1e-6


def test_the_triangle_keeps_single_precision():
    angles = np.array([0.3, 0.4], "f4")
    parts = [
        *triangle.local_vector(angles, angles, 0.8),
        triangle.hour_angle_at(angles, angles, 0.5),
        *triangle.equal_altitudes(angles, angles, angles, 0.8),
    ]
    assert {part.dtype.name for part in parts} == {"float32"}
