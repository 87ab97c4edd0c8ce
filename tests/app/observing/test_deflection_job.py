"""The choice of stars and the stopping rule of a deflection station."""

import math

import numpy as np
import pytest

from starpair.adjustment.propagation import BudgetLine
from starpair.book.book import Book
from starpair.errors import InputError
from starpair.notation.constants import ARCSEC, DEGREE
from starpair.observing.deflection_job import DeflectionJob
from starpair.observing.deflection_progress import Verdict, judge
from starpair.observing.practice import Practice
from starpair.observing.practice_review import true_deflection_rad
from starpair.observing.recording import record, stamp
from starpair.observing.session import Session
from starpair.observing.time_source import ComputerClock
from starpair.reduction import error_sources
from starpair.reduction.results import Result
from starpair.sky.horizon import Site, separation_rad
from starpair.station.values import ETA, XI
from support.deflection import Monotonic, deflection_book, point_by_hand


def begun(book):
    session, clock = Session(book), Monotonic()
    practice, job = Practice(session, clock), DeflectionJob(session)
    job.begin()
    return job, practice, clock


def take(job, practice, clock, aim, misread_rad=0.0):
    clock.now_s += 60
    point_by_hand(practice, aim.sight)
    horizontal, vertical = practice.circles_rad(practice.hands.time_s)
    stamp(job.session, aim.slot)
    record(job.session, aim.slot, {"horizontal": horizontal, "vertical": vertical + misread_rad})


# By UTC the first night is all on the evening's date, the second on the next, the third on both.
@pytest.mark.parametrize("place_deg", [(-34, 150), (64, -150), (10, 3)])
def test_eight_stars_are_bright_brisk_and_nearly_as_strong_as_an_even_ring(place_deg):
    job, practice, clock = begun(deflection_book(site=Site(*np.radians(place_deg).tolist())))
    for _ in range(8):
        take(job, practice, clock, job.advance(60))
    stars, azimuths, zeniths, faces = zip(*job.taken(), strict=True)
    assert faces == (1, 2) * 4
    assert len(set(stars)) == 8
    assert max(star.magnitude for star in stars) <= 4
    assert 29.9 < np.degrees(zeniths).min() < np.degrees(zeniths).max() < 55.1
    assert np.abs(np.sin(azimuths)).min() > 0.33
    design = np.column_stack([np.cos(azimuths), np.sin(azimuths), 3 - 2 * np.array(faces)])
    variances = np.diag(np.linalg.inv(design.T @ design))[:2]
    assert math.sqrt(variances.max()) < 1.2 * math.sqrt(2 / 8)
    found_rad = [result.value for result in job.progress().deflection]
    assert found_rad == pytest.approx(true_deflection_rad(practice), abs=0.3 * ARCSEC)


def test_a_planned_programme_is_left_alone():
    rows = [{"star": name, "planned": {"time": "23 30"}} for name in ("Regulus", "Arcturus")]
    job, _, _ = begun(deflection_book().inserted(("page", 0, "readings"), rows))
    job.advance(20)
    assert job.session.book.rows(("page", 0, "readings")) == rows
    assert job.page.number == 2


def test_the_horizon_and_cloud_are_kept_clear_of_and_a_skip_leaves_no_row():
    walled = deflection_book().updated(("programme",), {"horizon": "0:80 180:80 181:0 359:0"})
    job, _, _ = begun(walled)
    assert all(sight.azimuth_rad > math.pi for sight in job.first_stars())
    seen = [job.advance(20).sight]
    with pytest.raises(InputError, match="No bright star is left"):
        for _ in range(40):
            seen.append(job.skip(20).sight)
    assert len(seen) > 3
    for k, sight in enumerate(seen):
        assert sight.azimuth_rad > math.pi
        assert all(separation_rad(*sight[1:3], *other[1:3]) > 14 * DEGREE for other in seen[:k])
    assert len(job.page.tables["readings"]) == 1
    assert job.advance(20).sight.star == seen[0].star
    job.finish()
    assert not job.page.tables["readings"]


def test_a_blunder_holds_the_job_until_it_is_struck_out():
    job, practice, clock = begun(deflection_book())
    job.wanted_rad = 60 * ARCSEC
    for number in range(9):
        take(job, practice, clock, job.advance(60), 60 * ARCSEC * (number == 4))
    assert (job.progress().verdict, job.progress().blunders) == (Verdict.IN_DOUBT, [4])
    job.strike([4])
    assert (job.progress().verdict, job.progress().count) == (Verdict.REACHED, 8)


def test_a_book_without_a_geodetic_position_is_told_so():
    job = DeflectionJob(Session(deflection_book().updated(("station",), {"source": "map"})))
    with pytest.raises(InputError, match="geodetic position"):
        job.begin()


def component(quantity, **arcsec):
    budget = [
        BudgetLine(getattr(error_sources, name.upper()), {name: size * ARCSEC})
        for name, size in arcsec.items()
    ]
    return Result(quantity, 0.0, budget=tuple(budget))


@pytest.mark.parametrize(
    ("north", "east", "count", "verdict", "words"),
    [
        (0.1, {"scatter": 0.1}, 5, Verdict.GO_ON, "At least 3 more stars"),
        (0.9, {"scatter": 0.7, "clock": 0.7}, 8, Verdict.REACHED, "within ± 1″"),
        (1.99, {"scatter": 0.5}, 10, Verdict.GO_ON, "About 30 more stars"),
        (0.5, {"scatter": 2, "clock": 3}, 8, Verdict.GO_ON, "η cannot get below ± 3″"),
        (0.5, {"scatter": 0.5, "clock": 3}, 8, Verdict.LIMITED, "receiver's pulse"),
        (0.5, {"scatter": 0.4, "personal": 1.1}, 8, Verdict.LIMITED, "measure your personal"),
        (1.5, {"scatter": 0.5, "clock": 3}, 8, Verdict.GO_ON, "About 10 more stars"),
    ],
)
def test_the_stopping_rule(north, east, count, verdict, words):
    found = judge([component(XI, scatter=north), component(ETA, **east)], count, 1 * ARCSEC)
    assert found[0] is verdict
    assert words in found[1]


@pytest.mark.parametrize("clock", [{"utc_offset": 0}, {"zone": "America/Denver"}])
def test_a_new_book_on_the_computers_clock_gets_a_page_of_the_right_night(clock):
    now_mjd = 60382 + 4.5 / 24  # 2024 March 13, 04:30 UTC: the evening before in Denver
    station = {"latitude": "39 44 00", "longitude": "-104 59 00", "source": "gnss"}
    session = Session(Book.new(station=station, clock={"keeps": "utc", **clock}))
    session.time_source = ComputerClock(lambda: now_mjd)
    job = DeflectionJob(session)
    job.begin()
    aim = job.prepare(job.first_stars()[0], 0.0)
    assert not stamp(session, aim.slot).remark
    page = job.page
    stamped_s = page.times(page.tables["readings"][0]).mean_s
    assert page.night.utc_mjd(stamped_s) == pytest.approx(now_mjd, abs=1e-6)
    job.begin()
    assert len(session.book.pages) == 1
