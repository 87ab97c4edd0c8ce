"""Rows that hold the angle from the mark to the star."""

import pytest
from pytest import approx

from starpair.exchange.export_readings import readings_csv
from starpair.exchange.questions import OpenQuestions
from support.altitudes import QUADRANTS, altitude_page, as_angles
from support.books import book_of, codes, reductions
from support.imports import NIGHT, imported, miss_arcsec, rows_of, table_text
from support.observing import MARK_AZIMUTH, Theodolite, miss, pole_star, reduced, scatter, troubles
from support.sky_tracks import DAYS, SANTIAGO, SUN, ZURICH

# The pointings of support.imports, each less the mark's reading in its face.
ANGLES = [
    ("1", "23:56:40.35", "237 24 59.28"),
    ("1", "23:58:10.35", "237 25 06.78"),
    ("2", "23:59:40.35", "237 25 07.53"),
    ("2", "00:01:10.35", "237 25 14.76"),
]


def polar_page(faces=(1, 2, 2, 1), **how):
    return Theodolite(ZURICH, **how).observe(pole_star(ZURICH), faces=faces).page


@pytest.mark.parametrize("method", ["azimuth", "azimuth-altitude"])
@pytest.mark.parametrize("scene", DAYS[:2], ids=lambda scene: scene.name)
def test_known_truth_by_both_methods(scene, method):
    page = as_angles(altitude_page(scene, [SUN], QUADRANTS)) | {"method": method}
    found = reduced(page, scene.head())
    assert abs(miss(found.result("azimuth", "Spire"), MARK_AZIMUTH)) < 0.05
    assert not troubles(found) and not found.result("collimation") and not found.adoptable


def test_a_given_collimation_corrects_an_angle_in_one_face():
    found = reduced(as_angles(polar_page((2, 2))), ZURICH.head(collimation=7.0))
    assert abs(miss(found.results[0], MARK_AZIMUTH)) < 0.01


def test_the_error_is_that_of_a_plain_mean():
    page = as_angles(polar_page((1,) * 8, collimation=0.0, noise=scatter(2, 1)))
    found = reduced(page, ZURICH.head())
    squares = sum(single.residual**2 for single in found.singles)
    assert found.results[0].sigma == approx((squares / 7 / 8) ** 0.5, rel=1e-3)
    assert found.results[0].dof == 7


def test_angles_from_two_marks_beside_circle_readings():
    theodolite = Theodolite(SANTIAGO)
    for face in (1, 2):
        theodolite.mark(face, "Mast", 200.5)
        theodolite.mark(face, "Cairn", 10.25)
    page = theodolite.observe(pole_star(SANTIAGO)).page
    mast, cairn = (as_angles(page, name)["readings"] for name in ("Mast", "Cairn"))
    del mast[1]["mark"]
    page["readings"] = [*mast, *page["readings"][4:], *cairn]
    found = reduced(page, SANTIAGO.head())
    for name, azimuth in {"Spire": MARK_AZIMUTH, "Mast": 200.5, "Cairn": 10.25}.items():
        assert abs(miss(found.result("azimuth", name), azimuth)) < 0.01
    assert not troubles(found)
    del mast[0]["mark"]
    assert ("missing", 0) in [(n.code, n.row) for n in reduced(page, SANTIAGO.head()).notices]


def test_a_slip_is_laid_to_its_own_row():
    page = as_angles(polar_page((1, 2, 2, 1) * 2, noise=scatter(1, 3)))
    page["readings"][3]["angle"] += 1 / 60
    page["readings"][0]["use"] = False
    found = reduced(page, ZURICH.head())
    assert [(n.code, n.row) for n in found.notices] == [("blunder", 3)]


def test_an_angle_and_a_circle_reading_in_one_row():
    page = as_angles(polar_page())
    page["readings"][0]["horizontal"] = 10
    assert codes(reduced(page, ZURICH.head())) == ["angle-and-circle"]


@pytest.mark.parametrize(
    ("header", "names"),
    [
        ("Mark,Star,Face,Time,Angle", ("Spire", "Polaris")),
        ("Mark,Star,Face,Time,Horizontal angle", ("Spire", "Polaris")),
        ("RO,Object,Face,Time,Angle right", ("Spire", "Polaris")),
        ("Star,Face,Time,Mark to star", ("Polaris",)),
    ],
)
def test_import_by_the_usual_headings(header, names):
    book = imported(table_text(header, [(*names, *row) for row in ANGLES]), settings=NIGHT).book
    assert miss_arcsec(book) < 0.05
    assert reductions(book)[0].results[0].subject == ("Spire" if len(names) == 2 else "Mark")


def test_circle_readings_headed_angle_stay_circle_readings():
    book = imported(table_text("Point,Face,Time,Angle"), settings=NIGHT).book
    assert miss_arcsec(book) < 0.05 and "horizontal" in rows_of(book)[1]


def test_an_angle_to_the_left_is_not_taken_for_one_to_the_right():
    text = table_text("Star,Face,Time,Angle left", [("Polaris", *row) for row in ANGLES])
    with pytest.raises(OpenQuestions, match="Angle left"):
        imported(text, settings=NIGHT)


def test_gon_in_the_heading_and_a_limb_in_the_name():
    page = as_angles(altitude_page(DAYS[0], [SUN], QUADRANTS))
    rows = [
        ("Spire", f"Sun {r['limb']}", str(r["face"]), r["time"], f"{r['angle'] / 0.9:.7f}")
        for r in page["readings"]
    ]
    text = f"Date: {page['date']}\n" + table_text("Mark,Star,Face,Time,Angle [gon]", rows)
    assert miss_arcsec(imported(text, book_of(**DAYS[0].head())).book) < 0.05


def test_export_and_import_again():
    book = book_of(as_angles(altitude_page(DAYS[1], [SUN], QUADRANTS)), **DAYS[1].head())
    again = imported(readings_csv(book)).book
    assert miss_arcsec(again) < 0.05 and again.get(("page", 0, "method")) == "azimuth-altitude"
