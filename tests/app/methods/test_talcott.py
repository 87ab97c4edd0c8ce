import copy
import math
from dataclasses import replace

import pytest
from pytest import approx

from starpair.methods.registry import METHODS
from starpair.methods.talcott.solution import curvature_rad
from support import observing
from support.books import book_of, codes, example, reductions, seconds_past
from support.observing import SCREW, every_scene, message, miss, reduced, scatter, troubles
from support.sky_tracks import ARCSEC, SANTIAGO, TROMSO, ZURICH


def night(scene=ZURICH, instrument=(), **how):
    head = scene.head(["latitude"], micrometer_value=SCREW, **dict(instrument))
    return observing.talcott_page(scene, **how), head


def adjusted(book):
    return METHODS.find("talcott").adjust(reductions(book))


def test_rigi_31_july():
    page = reductions(example("rigi-1949-07-31"))[0]
    singles = [seconds_past(single.value, 47, 3) for single in page.singles]
    assert singles == approx([41.852, 41.536, 41.491, 41.935, 41.595], abs=0.01)
    assert not page.notices


def test_rigi_all_nights():
    latitude, screw = adjusted(example("rigi-1949-latitude"))
    assert 41.65 < seconds_past(latitude.value, 47, 3) < 41.92
    assert 78.76 < screw.value / ARCSEC < 78.85


def test_the_curvature_of_a_parallel():
    assert curvature_rad(340 * ARCSEC, math.radians(68 + 10 / 60)) / ARCSEC / 78.76 == approx(
        0.009, abs=0.0005
    )


@every_scene
def test_known_truth_from_raw_settings_and_two_levels(scene):
    levels = {"level_value": 1.3, "second_level_value": 1.1}
    found = reduced(*night(scene, levels, offsets=(-510, -170, 170, 340), levels=(1.3, 1.1)))
    assert all(abs(miss(single, scene.latitude)) < 0.01 for single in found.singles)
    assert len(found.singles) == 4 and not troubles(found)


@pytest.mark.parametrize("scene", [TROMSO, replace(TROMSO, latitude=-69.0)], ids=["north", "south"])
def test_a_star_below_the_pole(scene):
    found = reduced(*night(scene, lower=True, offsets=(-170, 0, 170)))
    assert len(found.singles) == 4
    assert all(abs(miss(single, scene.latitude)) < 0.01 for single in found.singles)


@pytest.mark.parametrize("senses", [(1, -1), (-1, 1), (-1, -1)])
def test_reversed_senses(senses):
    instrument = {"level_value": 1.3, "micrometer_sense": senses[0], "level_sense": senses[1]}
    found = reduced(*night(SANTIAGO, instrument, offsets=(-340, 340), levels=[1.3], senses=senses))
    assert all(abs(miss(single, SANTIAGO.latitude)) < 0.01 for single in found.singles)


def test_a_screw_that_counts_the_other_way_is_recognised():
    assert "micrometer-sense" in codes(reduced(*night(senses=(-1, 1))))


def test_the_page_gives_offsets_to_rows_without():
    page, head = night(offsets=(-500, 0, 500))
    for row in page["readings"]:
        page["offsets"] = row.pop("offsets")
    assert abs(miss(reduced(page, head).results[0], ZURICH.latitude)) < 0.01


def test_the_date_is_the_evenings_unless_planned_times_make_it_the_clocks():
    scene = replace(SANTIAGO, keeps="utc", correction_s=0.0)
    page, head = night(scene)
    evening = page | {"date": SANTIAGO.date(0.0)}
    assert evening["date"] < page["date"]
    assert all(abs(miss(s, scene.latitude)) < 0.01 for s in reduced(evening, head).singles)
    page["readings"][0]["planned"] = {"time": scene.reading(0.0)}
    assert all(abs(miss(s, scene.latitude)) < 0.01 for s in reduced(page, head).singles)


def test_the_adjustment_finds_the_screw_value():
    page, head = night(pairs=10)
    head["instrument"]["micrometer_value"] = SCREW + 0.1
    latitude, screw = adjusted(book_of(page, page, **head))
    assert abs(miss(latitude, ZURICH.latitude)) < 0.01 and latitude.count == 20
    assert screw.value / ARCSEC == approx(SCREW, abs=0.001)


def test_a_second_micrometer_keeps_its_own_value():
    page, head = night(pairs=6)
    other = copy.deepcopy(page) | {"instrument": {"micrometer_value": SCREW / 2}}
    for row in other["readings"]:
        row["micrometer"] = [2 * turns for turns in row["micrometer"]]
    latitude, screw = adjusted(book_of(page, other, **head))
    assert abs(miss(latitude, ZURICH.latitude)) < 0.01
    assert screw.value / ARCSEC == approx(SCREW, abs=0.001)


def test_repeating_a_pair_does_not_average_its_catalogue_error_away():
    page, head = night(pairs=2)
    page["readings"][0]["micrometer"][0] += 2 / SCREW  # an arcsecond of latitude, every night
    again = page | {"readings": page["readings"][:2]}
    latitude = adjusted(book_of(page, *[again] * 8, **head))[0]
    sigmas = [
        sum(star.sigma_rad**2 for star in s.private.stars) for s in reduced(page, head).singles
    ]
    assert abs(miss(latitude, ZURICH.latitude)) == approx(sigmas[1] / sum(sigmas), abs=0.01)


def test_a_whole_turn_misread_is_named():
    page, head = night(pairs=6, noise=scatter(0.5, 3))
    page["readings"][4]["micrometer"][0] += 1
    found = reduced(page, head)
    assert [single.label for single in found.singles if single.flagged] == ["3"]
    assert "one turn" in message(found, "blunder")


@pytest.mark.parametrize("fault", [{"star": "Sirius"}, {"eyepiece": "east"}])
def test_a_pair_that_cannot_be_solved_costs_no_other(fault):
    page, head = night()
    page["readings"][0] |= fault
    found = reduced(page, head)
    assert "unsolvable" in codes(found) and len(found.singles) == 3
    assert abs(miss(found.results[0], ZURICH.latitude)) < 0.01


def test_settings_that_disagree():
    page, head = night(offsets=(-170, 0, 170))
    page["readings"][2]["micrometer"][1] += 0.1
    assert [(n.code, n.row) for n in reduced(page, head).notices] == [("micrometer-settings", 2)]


def test_it_asks_for_the_screw_value():
    found = reduced(night()[0], ZURICH.head())
    assert [(n.key, n.level) for n in found.notices] == [("micrometer_value", "needs")]
