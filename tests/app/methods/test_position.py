import math

import pytest
from pytest import approx

from support import observing
from support.books import codes, example, reductions
from support.observing import LEVEL_VALUE, every_scene, miss, reduced, scatter, time_miss, troubles
from support.sky_tracks import ARCSEC, DAYS, DELHI, SUN, WEATHER, ZURICH

BOTH = ("latitude", "time")


def assert_true(scene, found, within=0.01):
    assert abs(miss(found.results[0], scene.latitude)) < within
    assert abs(time_miss(scene, found)) < within


def test_the_simulated_book():
    pages = reductions(example("noise-free-position"))
    for page in pages:
        assert abs(miss(page.result("latitude"), 47 + 24.5 / 60)) < 0.02
        assert abs(miss(page.result("longitude"), 8 + 30 / 60 + 25 / 3600)) < 0.02
        assert not page.notices
    assert pages[0].result("index_error").value / ARCSEC == approx(11.0, abs=0.02)


@every_scene
def test_known_truth_from_zenith_distances(scene):
    found = reduced(observing.position_page(scene, zenith_point=-70.0), scene.head(BOTH))
    assert_true(scene, found)
    assert found.result("index_error").value / ARCSEC == approx(-70.0, abs=0.01)
    assert len(found.singles) == 8 and not troubles(found)


@every_scene
def test_known_truth_from_equal_altitudes(scene):
    page = observing.almucantar_page(scene, level=True)
    found = reduced(page, scene.head(BOTH, level_value=LEVEL_VALUE))
    assert_true(scene, found)
    assert abs(miss(found.result("zenith_distance"), 30.0123)) < 0.01 and not troubles(found)


def test_wrong_weather_goes_into_the_refraction_term():
    page = observing.position_page(ZURICH, 12)
    page["weather"] = WEATHER | {"pressure": WEATHER["pressure"] * 0.98}
    found = reduced(page, ZURICH.head(BOTH))
    assert_true(ZURICH, found)
    assert found.result("refraction_term").value / ARCSEC == approx(0.02 * 55.7, abs=0.03)


def test_the_sun_through_an_afternoon():
    scene = DAYS[0]
    times = (-9000.0, -8000.0, -3000.0, 0.0, 3000.0, 4000.0)
    rows = [
        observing.zenith_row(scene, SUN, t, 1 + k % 2, 8, limb="upper") for k, t in enumerate(times)
    ]
    page = observing.page_of(scene, "position", rows, weather=WEATHER)
    assert_true(scene, reduced(page, scene.head(BOTH)), 0.05)


def test_stars_in_one_face_do_not_confuse_index_and_refraction():
    page = observing.zenith_page(ZURICH, "position", range(0, 360, 40), [1], zenith_point=30.0)
    found = reduced(page, ZURICH.head(BOTH))
    assert_true(ZURICH, found)
    assert found.result("refraction_term") is None


def test_a_longitude_of_the_wrong_sign_is_solved_and_pointed_out():
    head = DELHI.head()
    head["station"]["longitude"] *= -1
    head["clock"]["utc_offset"] = 5.5
    found = reduced(observing.position_page(DELHI), head)
    assert_true(DELHI, found, 1.0)  # the pole's shift belongs to the station as written
    assert troubles(found) == ["far-from-start"]


def test_the_page_grows_star_by_star():
    page = observing.position_page(ZURICH, 4)
    rows, found = page["readings"], []
    for count in range(5):
        found.append(reduced(page | {"readings": rows[:count]}, ZURICH.head(BOTH)))
    assert [codes(one) for one in found] == [["too-few-stars"]] * 2 + [[]] * 3
    assert_true(ZURICH, found[2])
    assert found[2].results[0].sigma is None and found[4].results[0].dof == 1


def test_stars_in_one_vertical_give_no_position():
    page = observing.zenith_page(ZURICH, "position", [90], step_s=20.0)
    found = reduced(page, ZURICH.head(BOTH))
    assert codes(found) == ["too-few-stars"] and not found.results


def test_a_row_without_its_circle_says_so():
    page = observing.position_page(ZURICH)
    del page["readings"][3]["vertical"]
    found = reduced(page, ZURICH.head(BOTH))
    assert [(n.row, n.key, n.level) for n in found.notices] == [(3, "vertical", "needs")]
    assert_true(ZURICH, found)


@pytest.mark.parametrize("name", ["Sirius", "Polaris", "Canopus"])
def test_a_star_from_another_part_of_the_sky_is_flagged_alone(name):
    page = observing.position_page(ZURICH, 10)
    page["readings"][4]["star"] = name
    found = reduced(page, ZURICH.head(BOTH))
    assert [k for k, single in enumerate(found.singles) if single.flagged] == [4]
    latitude = found.results[0]
    assert abs(miss(latitude.without_flagged or latitude, ZURICH.latitude)) < 0.01


def test_the_plot_has_a_line_for_each_star_and_the_standard_ellipse():
    found = reduced(observing.position_page(ZURICH, noise=scatter(3, 0)), ZURICH.head(BOTH))
    *lines, _, ellipse = found.plots()[0].series
    east = found.results[1].sigma * math.cos(math.radians(ZURICH.latitude + 0.11))
    assert len(lines) == 8
    assert max(ellipse.y) == approx(found.results[0].sigma / ARCSEC, rel=0.01)
    assert max(ellipse.x) == approx(east / ARCSEC, rel=0.01)
