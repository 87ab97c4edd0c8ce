import pytest
from pytest import approx

from support import observing
from support.books import codes, example, reductions, seconds_past
from support.observing import (
    MARK_AZIMUTH,
    Theodolite,
    every_scene,
    later,
    message,
    miss,
    pole_star,
    reduced,
    scatter,
    troubles,
)
from support.sky_tracks import ARCSEC, DAYS, DELHI, SANTIAGO, SUN, TAVEUNI, ZURICH


def azimuth_miss(found, mark="Spire", azimuth=MARK_AZIMUTH):
    return abs(miss(found.result("azimuth", mark), azimuth))


def test_hamburg_1905():
    page = reductions(example("hamburg-1905-azimuth"))[0]
    assert seconds_past(page.results[0].value, 64, 2) == approx(20.0, abs=0.5)
    singles = [seconds_past(single.value, 64, 2) for single in page.singles]
    assert singles == approx([4.1, 30.1, 32.2, 13.6], abs=0.5)
    assert not page.notices


def test_the_simulated_book():
    for page in reductions(example("noise-free-azimuth")):
        assert azimuth_miss(page) < 0.05 and not troubles(page)


@every_scene
def test_known_truth_in_three_sets(scene):
    page = Theodolite(scene).observe(pole_star(scene), sets=3).page
    found = reduced(page, scene.head())
    assert azimuth_miss(found) < 0.01
    assert found.result("collimation").value / ARCSEC == approx(7.0, abs=0.01)
    assert found.results[0].dof == 2 and len(found.singles) == 6 and not troubles(found)


@every_scene
def test_east_and_west_stars_with_a_striding_level_and_an_eccentric_telescope(scene):
    theodolite = Theodolite(scene, -3.2, offset_m=0.1036, tilt=6.0)
    east, west = (scene.star_near(azimuth, 55, 0) for azimuth in (80, 280))
    for face in (1, 2):
        theodolite.mark(face, azimuth=0.001, zenith=78.5, distance_m=480.0)
    for star, face in ((east, 1), (east, 2), (west, 2), (west, 1)):
        theodolite.star(star, face)
    head = scene.head(striding_level_value=9.0, telescope_offset=0.1036)
    found = reduced(theodolite.page, head | {"marks": {"Spire": {"distance": 480.0}}})
    assert azimuth_miss(found, azimuth=0.001) < 0.01
    assert max(abs(single.residual) for single in found.singles) < 0.01 * ARCSEC
    assert not troubles(found)


@pytest.mark.parametrize("scene", DAYS, ids=lambda scene: scene.name)
def test_the_sun_by_both_limbs(scene):
    found = reduced(Theodolite(scene).observe(SUN, 2, faces=(1, 1, 2, 2)).page, scene.head())
    assert azimuth_miss(found) < 0.05 and codes(found) == ["sun-filter"]
    assert max(abs(single.residual) for single in found.singles) < 0.05 * ARCSEC


def test_collimation_from_a_mark_with_an_eccentric_telescope():
    theodolite = Theodolite(ZURICH)
    theodolite.star(pole_star(ZURICH), 1)
    theodolite.rows += [
        {"mark": "Tower", "face": 1, "horizontal": "264 52 21.0"},
        {"mark": "Tower", "face": 2, "horizontal": "84 51 53.0"},
    ]
    head = ZURICH.head(telescope_offset=0.1036) | {"marks": {"Tower": {"distance": 1243}}}
    assert reduced(theodolite.page, head).adoptable["collimation"] == approx(-3.2, abs=0.05)


@pytest.mark.parametrize("collimation", [None, 0.0], ids=["unread", "given wrongly"])
def test_unbalanced_faces(collimation):
    page = Theodolite(ZURICH, 40.0).observe(pole_star(ZURICH), faces=(1, 1, 1, 1, 2)).page
    head = ZURICH.head() if collimation is None else ZURICH.head(collimation=collimation)
    found = reduced(page, head)
    assert azimuth_miss(found) < 0.01 and not troubles(found)


def test_a_collimation_of_minutes_is_no_blunder():
    page = Theodolite(ZURICH, 240.0).observe(pole_star(ZURICH), 2, (1, 1, 2, 2), marks=2).page
    found = reduced(page, ZURICH.head())
    assert azimuth_miss(found) < 0.01 and not troubles(found)


def test_a_star_in_one_face_is_corrected_by_the_mark_in_both():
    found = reduced(
        Theodolite(ZURICH, 25.0).observe(pole_star(ZURICH), faces=(2, 2)).page, ZURICH.head()
    )
    assert azimuth_miss(found) < 0.01 and codes(found) == ["one-face"]


@pytest.mark.parametrize("turn", [90.0, 180.0, 30.2, 1.5, 0.2, -45.0])
def test_sets_are_found_however_the_circle_is_turned(turn):
    theodolite = Theodolite(SANTIAGO, noise=scatter(3, 2))
    page = theodolite.observe(pole_star(SANTIAGO), sets=4, turn=turn).page
    found = reduced(page, SANTIAGO.head())
    for k, row in enumerate(page["readings"]):
        if k % 4 == 0:
            row["set"] = k // 4 % (2 if turn == 180 else 4) + 1
    assert found.results[0] == reduced(page, SANTIAGO.head()).results[0]
    assert azimuth_miss(found) < 4 and not troubles(found)


def test_several_marks_not_all_in_every_set():
    theodolite, marks = Theodolite(TAVEUNI), {"Spire": 359.9999, "Mast": 200.5, "Cairn": 77.7}
    for number in range(3):
        for face in (1, 2):
            for name in list(marks)[: 2 + (number > 0)]:
                theodolite.mark(face, name if face == 1 else name.lower(), marks[name])
        for face in (2, 1):
            theodolite.star(pole_star(TAVEUNI), face)
        theodolite.north += 60
    found = reduced(theodolite.page, TAVEUNI.head())
    assert all(azimuth_miss(found, name, azimuth) < 0.01 for name, azimuth in marks.items())
    assert found.singles[-1].extra["azimuths"] == approx(marks) and not troubles(found)


@pytest.mark.parametrize("stars_first", [False, True])
def test_the_result_holds_while_the_next_set_is_being_typed(stars_first):
    page = Theodolite(ZURICH).observe(pole_star(ZURICH), sets=3).page
    order = (1, 2, 3, 0) if stars_first else (0, 1, 2, 3)
    rows = [page["readings"][start + k] for start in (0, 4, 8) for k in order]
    for count in range(13):
        found = reduced(page | {"readings": rows[:count]}, ZURICH.head(collimation=7.0))
        assert all(notice.level == "needs" for notice in found.notices)
        if count > 1 + stars_first:
            assert azimuth_miss(found) < 0.01
        if count % 4 == 1:
            assert ("the mark" if stars_first else "a star") in message(found, "missing")


def test_gon_circles():
    page = Theodolite(DELHI).observe(pole_star(DELHI)).page
    for row in page["readings"]:
        row["horizontal"] /= 0.9
    assert azimuth_miss(reduced(page, DELHI.head(circle_unit="gon"))) < 0.01


def test_a_vertical_reading_tests_the_star():
    star = ZURICH.star_near(90, 50, 0)
    page = Theodolite(ZURICH).observe(star).page
    page["readings"][1]["vertical"] = observing.zenith_row(ZURICH, star, 0.0, 1)["vertical"]
    assert not troubles(reduced(page, ZURICH.head()))
    for row in page["readings"][1:3]:
        row["time"] = later(row["time"], -3600)
    assert "one hour too early" in message(reduced(page, ZURICH.head()), "star-elsewhere")


def test_two_readings_on_the_mark_that_disagree():
    page = Theodolite(ZURICH).observe(pole_star(ZURICH), faces=(1, 1, 2, 2)).page
    page["readings"][-1]["horizontal"] += 10 / 60
    assert troubles(reduced(page, ZURICH.head())) == ["faces-disagree"]


def test_the_striding_level_in_one_position_is_not_enough():
    page = Theodolite(ZURICH, tilt=0.0).observe(pole_star(ZURICH)).page
    del page["readings"][1]["level"][1]
    found = reduced(page, ZURICH.head(striding_level_value=9.0))
    assert [(n.code, n.row) for n in found.notices] == [("level-missing", 1)]
    assert azimuth_miss(found) < 0.01
