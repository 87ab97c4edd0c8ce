"""Azimuth by altitude, against readings that astropy computed."""

import json
import math

import pytest
from pytest import approx

from starpair.cli.main import main
from support.altitudes import QUADRANTS, altitude_page
from support.books import codes
from support.checker import Sheet, acos, agree, cos, mean, sin
from support.checker_sky import aberration, check_small_terms, parallax, result_of
from support.observing import MARK_AZIMUTH, every_scene, later, message, miss, reduced, troubles
from support.sky_tracks import ARCSEC, DAYS, SANTIAGO, SUN, WEATHER, ZURICH, Scene

every_day = pytest.mark.parametrize("scene", DAYS, ids=lambda scene: scene.name)
AFTERNOON = DAYS[0]
SLOW_CLOCK = """Date: 2024-04-08
Latitude: 36 05 45 N
Longitude: 94 10 30 W
UTC offset: -05:00
Point,Time,Hz,ZD
Mark,,0 00 00,90 00 00
Sun centre,16:10:00,153 18 52.9,48 24 02.3
Sun centre,16:11:00,153 32 17.8,48 34 59.6
Sun centre,16:13:00,333 58 55.6,311 03 02.3
Sun centre,16:14:00,334 12 08.6,310 52 01.4
Mark,,180 00 00,270 00 00
"""


def azimuth_miss(found):
    return miss(found.result("azimuth"), MARK_AZIMUTH)


def east_and_west(scene):
    return [scene.star_near(azimuth, 58, 0) for azimuth in (85, 275)]


@every_scene
def test_east_and_west_stars_with_a_clock_minutes_slow(scene):
    page = altitude_page(scene, east_and_west(scene), index=25.0, slow_s=200.0, tilt=6.0)
    found = reduced(page, scene.head(striding_level_value=9.0, level_value=4.4))
    assert abs(azimuth_miss(found)) < 0.02 and not troubles(found)
    assert max(abs(single.residual) for single in found.singles) < 0.02 * ARCSEC
    assert found.result("zenith_point").value / ARCSEC == approx(25.0)
    assert found.result("clock_correction").value == approx(scene.correction_s + 200, abs=0.02)
    assert not found.fixes


@every_day
@pytest.mark.parametrize("limbs", [QUADRANTS, ("left", "upper"), ("centre", "lower left")])
def test_the_sun_by_any_limb(scene, limbs):
    found = reduced(altitude_page(scene, [SUN], limbs, slow_s=-420.0), scene.head())
    assert abs(azimuth_miss(found)) < 0.05 and not troubles(found)
    assert max(abs(single.residual) for single in found.singles) < 0.05 * ARCSEC


def test_each_time_may_be_out_by_its_own_minutes():
    page = altitude_page(AFTERNOON, [SUN], QUADRANTS)
    for row, error_s in zip(page["readings"][1:], (-170, -40, 15, 200), strict=False):
        row["time"] = later(row["time"], error_s)
    found = reduced(page, AFTERNOON.head())
    assert abs(azimuth_miss(found)) < 0.05 and not troubles(found)


def test_changing_the_method_is_all_it_takes():
    page = altitude_page(AFTERNOON, [SUN], QUADRANTS) | {"method": "azimuth"}
    found = reduced(page, AFTERNOON.head())
    assert abs(azimuth_miss(found)) < 0.05 and not troubles(found)


def test_an_unknown_index_error_cancels_between_the_faces_and_only_so():
    page = altitude_page(SANTIAGO, east_and_west(SANTIAGO), index=50.0, on_mark=False)
    found = reduced(page, SANTIAGO.head())
    assert abs(azimuth_miss(found)) < 0.1 and not troubles(found)
    page["readings"] = [row for row in page["readings"] if "mark" in row or row["face"] == 1]
    assert "index-unknown" in codes(reduced(page, SANTIAGO.head()))
    found = reduced(page, SANTIAGO.head(zenith_point=50 / 3600))
    assert abs(azimuth_miss(found)) < 0.02 and troubles(found) == ["one-face"]


@pytest.mark.parametrize(("utc", "has_result"), [("10:05", True), ("10:46", False)])
def test_near_the_meridian(utc, has_result):
    scene = Scene("towards noon", 50.1, 17.0, f"2011-05-30 {utc}", "utc", 2, 0.0)
    found = reduced(altitude_page(scene, [SUN], QUADRANTS), scene.head())
    assert "near-meridian" in codes(found) and bool(found.results) == has_result


def test_a_row_that_cannot_be_solved_is_left_out_by_name():
    page = altitude_page(AFTERNOON, [SUN], QUADRANTS)
    page["readings"][1]["vertical"] = 12.0
    del page["readings"][2]["vertical"]
    found = reduced(page, AFTERNOON.head())
    rows = {notice.code: notice.row for notice in found.notices}
    assert (rows["no-solution"], rows["missing"]) == (1, 2) and abs(azimuth_miss(found)) < 0.05


def test_a_clock_that_puts_the_sun_on_the_wrong_side():
    page = altitude_page(AFTERNOON, [SUN], QUADRANTS, slow_s=7 * 3600.0)
    assert "in the east" in message(reduced(page, AFTERNOON.head()), "wrong-side")


def test_a_misread_vertical_circle_is_named():
    page = altitude_page(AFTERNOON, [SUN, SUN], QUADRANTS)
    page["readings"][4]["vertical"] += 10 / 60
    found = reduced(page, AFTERNOON.head())
    assert "the vertical reading is 10′ too large" in message(found, "blunder")
    assert abs(miss(found.results[0].without_flagged, MARK_AZIMUTH)) < 0.05


@pytest.mark.parametrize("scene", DAYS[:2], ids=lambda scene: scene.name)
def test_the_budget_is_what_wrong_inputs_really_do(scene):
    page, head = altitude_page(scene, [SUN], QUADRANTS), scene.head()
    head["station"]["sigma"] = 10.0
    result = reduced(page, head).results[0]
    lines = {line.source.label: line for line in result.budget}
    head["station"]["latitude"] += 10 / 3600
    moved = reduced(page, head).results[0].value - result.value
    assert lines["Adopted position"].effects["latitude"] == approx(moved, rel=0.01)
    assert not {"Clock", "UT1", "Personal equation"} & lines.keys()
    head["station"]["latitude"] -= 10 / 3600
    page["weather"] = WEATHER | {"pressure": WEATHER["pressure"] * 1.005}  # the assumed 0.5 %
    moved = reduced(page, head).results[0].value - result.value
    assert sum(lines["Refraction"].effects.values()) == approx(moved, rel=0.02)


def test_a_slow_clock_through_the_command_line(tmp_path, capsys):
    source, book = tmp_path / "sun.csv", str(tmp_path / "sun.toml")
    source.write_text(SLOW_CLOCK, "utf-8")
    assert main(["import", str(source), "-o", book, "--method", "azimuth-altitude"]) == 0
    capsys.readouterr()
    assert main(["reduce", book, "--json"]) == 0
    results = json.loads(capsys.readouterr().out)["pages"][0]["results"]
    values = {key: result["value"] for key, result in results.items()}
    assert values["azimuth"] == approx(91 + 24 / 60 + 3 / 3600, abs=10 / 3600)
    assert values["clock_correction"] == approx(25, abs=1)


@pytest.mark.parametrize("scene", [*DAYS[:2], ZURICH], ids=lambda scene: scene.name)
def test_the_sheet_adds_up(scene):
    stars, limbs = ([SUN], QUADRANTS) if scene in DAYS else (east_and_west(scene), (None, None))
    found = reduced(altitude_page(scene, stars, limbs, 25.0, 90.0), scene.head())
    sheet = Sheet(found.working())
    sheet.says(
        "z′ = V − Z₀ in face 1, Z₀ − V in face 2      z₀ = z′ + r ± ρ",
        "cos A₀ = (sin δ − sin φ cos z₁) / (cos φ sin z₁)",
    )
    latitude, columns = sheet.given("φ"), sheet.having("A*")
    marks = {row.text("Face"): row["Mean H′"] for row in sheet.having("Mean H′")}
    for star in columns:
        face, azimuth, z = star.text("Set, face")[-1], star["A₀"], star["z₁"]
        agree(star["z′"], (3 - 2 * int(face)) * (star["V"] - sheet.given("Z₀")))
        agree(star["z₀"], star["z′"] + star["r"] + star.term("±ρ"))
        of_z = star.check_term("Diurnal aberration of z", aberration(latitude, azimuth, z)[1])
        of_z += star.check_term("Parallax of z", parallax(star.term("π"), latitude, azimuth, z)[1])
        agree(z, star["z₀"] - of_z)
        east = acos((sin(star["δ"]) - sin(latitude) * cos(z)) / (cos(latitude) * sin(z)))
        agree(azimuth, east if azimuth.value < math.pi else -east)
        small = check_small_terms(sheet, star, latitude, azimuth, z, of_z=False)
        agree(star["A*"], azimuth + small + star.term("To the limb") + star["To the mean pole"])
        agree(star["A"], star["A*"] + marks[face] - star["H′"])
    weights = [star["Weight in the mean"] for star in columns]
    agree(result_of(found), mean((star["A"] for star in columns), weights))
