"""The clock, the moving settings and the circle's orientation, against astropy."""

import datetime as dt
import math

import pytest

from starpair.notation.constants import ARCSEC, DAY_S, DEGREE, centred
from starpair.notation.printing import clock_text
from starpair.observing.orientation import orientation_at
from starpair.observing.present import present
from starpair.observing.session import Session
from starpair.observing.time_source import ComputerClock
from starpair.observing.whereabouts import bright_and_up, oriented_book, whereabouts
from starpair.sky.instants import mjd_of
from starpair.sky.names import SUN, find_star
from support import truth
from support.books import book_of

DATE, WHERE = dt.date(2024, 8, 10), truth.location(47.4, 8.5)
NIGHT, MORNING = (mjd_of(DATE) + hours / 24 for hours in (21.5, 7.5))
AIR = (15.0, 1013.25, 50.0)
ARCTURUS = find_star("Arcturus")


def session_at(mjd, *pages, **head):
    session = Session(book_of(*pages, station={"latitude": 47.4, "longitude": 8.5}, **head))
    session.time_source = ComputerClock(lambda: mjd, lambda: 0.0)
    return session


def page_of(*rows, method="azimuth"):
    return {"method": method, "date": DATE, "readings": list(rows)}


def pointing(name, mjd, north_deg, face=1, **more):
    azimuth_rad, _ = truth.horizon("sun" if name == "Sun" else find_star(name).index, mjd, WHERE)
    reading = (math.degrees(azimuth_rad) + north_deg + 180 * (face - 1)) % 360
    time = clock_text(mjd * DAY_S, 2, " ")
    return {"star": name, "face": face, "time": time, "horizontal": reading, **more}


def north_deg(*pages, mjd=NIGHT, row=0):
    session = session_at(mjd, *pages)
    session.go_to(len(pages) - 1, row)
    found = orientation_at(session, mjd)
    return round(math.degrees(found.north_rad), 2) if found.is_found else None


@pytest.mark.parametrize("pages", [(), (page_of(),)])
@pytest.mark.parametrize(
    "clock", [{"keeps": "utc", "utc_offset": "-07:00"}, {"keeps": "sidereal"}, {"keeps": "mean"}]
)
def test_the_sidereal_time_is_the_same_whatever_the_clock_keeps(clock, pages):
    now = present(session_at(NIGHT, *pages, clock=clock))
    assert now.sidereal_s == pytest.approx(truth.sidereal_s(NIGHT, WHERE), abs=0.01)
    if "utc_offset" in clock:
        assert now.reading_s == pytest.approx(14.5 * 3600, abs=0.001)


@pytest.mark.parametrize(("mjd", "hours"), [(60870.5, 14), (61050.5, 13)])  # July and January
def test_the_clock_keeps_a_named_zone_also_without_a_page_of_today(mjd, hours):
    now = present(session_at(mjd, clock={"zone": "Europe/Berlin"}))
    assert now.reading_s == pytest.approx(hours * 3600, abs=0.001)


@pytest.mark.parametrize(("star", "mjd"), [(ARCTURUS, NIGHT - 0.05), (SUN, MORNING)])
def test_the_settings_of_a_star_and_of_the_sun(star, mjd):
    session = session_at(mjd, instrument={"orientation": 30})
    found = whereabouts(present(session), star, session.setup.instrument, face=2)
    azimuth_rad, zenith_rad = truth.horizon("sun" if star.is_sun else star.index, mjd, WHERE, AIR)
    assert abs(centred(found.horizontal_rad - azimuth_rad - 210 * DEGREE)) < ARCSEC
    assert abs(centred(found.vertical_rad + zenith_rad)) < ARCSEC
    assert found.is_up and found.near_sun == star.is_sun
    assert (SUN in bright_and_up(present(session))) == star.is_sun


def test_a_star_by_the_sun_is_warned_of_and_one_that_has_set_is_said_to():
    def find(name, mjd):
        session = session_at(mjd)
        return whereabouts(present(session), find_star(name), session.setup.instrument)

    assert find("Regulus", MORNING).near_sun and not find("Sirius", NIGHT).is_up


def test_the_latest_pointing_orients_the_circle_set_by_set():
    mark = {"mark": "Church", "face": 1, "horizontal": 140.0}
    first = mark, pointing("Polaris", NIGHT - 0.01, 40, face=2)
    assert north_deg(page_of(mark)) is None
    assert north_deg(page_of(*first)) == 40
    assert north_deg(page_of(*first, mark | {"horizontal": 200.0})) == 100
    assert north_deg(page_of(*first, pointing("Altair", NIGHT, 77))) == 77
    assert north_deg(page_of(*first, {"mark": "Mast", "horizontal": 3.0})) == 40
    assert north_deg(page_of(*first, {"mark": "Church", "set": "2"}), row=2) is None


def test_another_page_of_the_night_orients_it_but_not_one_of_another_night():
    pages = page_of(pointing("Polaris", NIGHT - 0.01, 40)), page_of(method="zinger")
    assert north_deg(*pages) == 40
    assert north_deg(*pages, mjd=NIGHT + 1) is None


@pytest.mark.parametrize("slip", [{"use": False}, {"vertical": 10.0}, {"time": "21 61"}])
def test_a_struck_out_or_mistaken_pointing_does_not(slip):
    rows = pointing("Polaris", NIGHT - 0.01, 40), pointing("Altair", NIGHT, 77) | slip
    assert north_deg(page_of(*rows)) == 40


def test_the_suns_limb_is_allowed_for():
    row = pointing("Sun", MORNING, 40, limb="right")
    row["horizontal"] += 0.263 / math.sin(truth.horizon("sun", MORNING, WHERE)[1])
    assert north_deg(page_of(row), mjd=MORNING) == 40


@pytest.mark.parametrize("sense", ["clockwise", "counter-clockwise"])
def test_one_reading_orients_a_page_that_has_no_circle(sense):
    session = session_at(NIGHT, page_of(method="zinger"), instrument={"circle_sense": sense})
    assert session.setup.instrument.circle_sense == sense
    session.edit(oriented_book(session, present(session), ARCTURUS, 100 * DEGREE))
    vega = find_star("Vega")
    turn_rad = truth.horizon(vega.index, NIGHT, WHERE)[0]
    turn_rad -= truth.horizon(ARCTURUS.index, NIGHT, WHERE)[0]
    wanted_rad = 100 * DEGREE + (turn_rad if sense == "clockwise" else -turn_rad)
    found = whereabouts(present(session), vega, session.setup.instrument)
    assert abs(centred(found.horizontal_rad - wanted_rad)) < 3 * ARCSEC
