"""The recommender, against limits that follow from the astronomical triangle."""

import datetime as dt
import math

import pytest

from starpair.book.book import Book
from starpair.methods.registry import METHODS
from starpair.notation.constants import ARCSEC, DEGREE
from starpair.planning import recommendation_text as words
from starpair.planning.plan import Plan
from starpair.planning.question import Question
from starpair.planning.recommendation import book_for, recommend
from starpair.planning.request_fields import read_request
from starpair.reduction.method import Goal
from starpair.sky.instants import mjd_of

DATE = dt.date(2026, 8, 10)
HOUR_S = 3600.0


def book_at(latitude=47.4, clock=None, **station):
    station = {"latitude": latitude, "longitude": 8.5, "source": "gnss", **station}
    return Book.new(station=station, clock={"utc_offset": 2, **(clock or {})})


def ask(goal, arcsec, book=None, instrument="total-station", utc_h=10.0, **more):
    question = Question(goal, instrument, arcsec * ARCSEC, **more)
    return recommend(METHODS, book or book_at(), question, mjd_of(DATE) + utc_h / 24)


def best(*args, **more):
    return ask(*args, **more).proposals[0]


def way(proposal):
    return proposal.method.name, proposal.offer.variant


def began_utc_h(proposal):
    """From the midnight that begins DATE."""
    programme = proposal.programme
    return (programme.sky.night.utc_mjd(programme.items[0].start_s) - mjd_of(DATE)) * 24


def test_even_a_rough_bearing_has_two_sets_in_both_faces():
    proposal = best(Goal.BEARING, 60)
    rows = book_for(book_at(), proposal).rows(("page", 0, "readings"))
    assert [(row.get("star", "mark"), row["face"]) for row in rows] == 2 * [
        ("mark", 1),
        ("Polaris", 1),
        ("Polaris", 2),
        ("mark", 2),
    ]


def test_one_set_fewer_would_miss_the_accuracy():
    proposal = best(Goal.BEARING, 1.5)
    programme = proposal.programme
    shorter = type(programme)(programme.sky, programme.items[:-1])
    assert way(proposal) == ("azimuth", "polaris") and len(programme.items) > 2
    assert proposal.error_rad <= 1.5 * ARCSEC < shorter.predicted_total["azimuth"].total_sigma


def test_a_slight_gain_does_not_put_a_harder_method_before_the_pole_star():
    first, *others = ask(Goal.BEARING, 0.5, book_at(46), date=dt.date(2027, 1, 20)).proposals
    assert way(first) == ("azimuth", "polaris") and not first.reaches
    assert any(other.error_rad < first.error_rad for other in others)


def test_an_unchecked_clock_limits_a_longitude_to_its_half_second():
    proposal = best(Goal.TIME, 3)
    assert not proposal.reaches and len(proposal.programme.items) <= 3
    assert proposal.floor_rad / ARCSEC == pytest.approx(15 * math.hypot(0.5, 0.1), rel=0.03)
    assert "cannot be had" in words.verdict(proposal)
    assert "check the clock" in words.limits(proposal)[0]
    assert best(Goal.TIME, 3, book_at(clock={"correction": 0.2, "sigma": 0.02})).reaches


def test_a_grid_bearing_by_polaris_carries_the_deflection_times_tan_latitude():
    found = ask(Goal.BEARING, 3, book_at(projection="2056"))
    polaris = next(p for p in found.proposals if p.offer.variant == "polaris")
    assert polaris.floor_rad / ARCSEC == pytest.approx(5 * math.tan(47.4 * DEGREE), rel=0.06)
    assert "position from the stars" in words.limits(polaris)[0]


@pytest.mark.parametrize(
    ("goal", "more", "expected"),
    [
        (Goal.BEARING, {"book": book_at(2.0)}, ("azimuth", "pairs")),
        (Goal.BEARING, {"by_day": True}, ("azimuth", "sun")),
        (Goal.BEARING, {"start_s": 8 * HOUR_S, "end_s": 11 * HOUR_S}, ("azimuth", "sun")),
        (
            Goal.BEARING,
            {"by_day": True, "book": book_at(clock={"sigma": 30})},
            ("azimuth-altitude", "sun"),
        ),
        (Goal.BEARING, {"instrument": "transit", "azimuth_rad": 0.3}, ("vertical-transit", None)),
        (Goal.BEARING, {"instrument": "finder-prism"}, ("meridian-finder", None)),
        (Goal.LATITUDE, {}, ("pevtsov", None)),
        (Goal.LATITUDE, {"instrument": "transit"}, ("talcott", None)),
        (Goal.POSITION, {}, ("position", "zenith-distances")),
    ],
)
def test_the_method_suits_the_goal_the_place_the_hours_and_the_gear(goal, more, expected):
    assert way(best(goal, 20, **more)) == expected


@pytest.mark.parametrize(
    ("utc_h", "more", "earliest_h", "latest_h"),
    [
        (0.5, {}, 0.5, 0.8),  # after midnight, the night that is under way
        (5.0, {}, 19.5, 20.5),
        (10.0, {"start_s": 1 * HOUR_S, "end_s": 3 * HOUR_S}, 23.0, 23.2),
        (10.0, {"start_s": 10 * HOUR_S, "end_s": 23.5 * HOUR_S}, 19.5, 20.5),
        (7.0, {"by_day": True}, 7.0, 7.3),
        (19.0, {"by_day": True}, 29.0, 30.0),  # the Sun is 10° high at about 5:25 UTC
        (12.0, {"by_day": True, "date": DATE}, 14.3, 14.9),  # and sinks to 40° at 14:35
        (200.0, {"by_day": True, "date": DATE}, 5.0, 6.0),
    ],
)
def test_it_begins_at_the_first_chance(utc_h, more, earliest_h, latest_h):
    assert earliest_h <= began_utc_h(best(Goal.BEARING, 20, utc_h=utc_h, **more)) <= latest_h


@pytest.mark.parametrize(
    ("goal", "more", "reason"),
    [
        (Goal.BEARING, {"book": book_at(78.0)}, "not dark enough"),
        (Goal.BEARING, {"book": book_at(-80.0), "by_day": True}, "no daylight"),
        (Goal.BEARING, {"start_s": 13 * HOUR_S, "end_s": 14 * HOUR_S}, "too low or too high"),
        (Goal.BEARING, {"instrument": "transit"}, "rough azimuth"),
        (Goal.LATITUDE, {"by_day": True}, "choose the night"),
        (Goal.LATITUDE, {"instrument": "finder-prism"}, "kind of instrument"),
    ],
)
def test_what_cannot_be_observed_is_explained(goal, more, reason):
    found = ask(goal, 20, **more)
    assert not found.proposals and reason in found.obstacles[0]


@pytest.mark.parametrize("by_day", [False, True])
def test_the_plan_finds_the_proposal_in_the_book_and_adds_nothing(by_day):
    proposal = best(Goal.BEARING, 20, by_day=by_day, date=DATE, utc_h=0)
    book = book_for(book_at(), proposal)
    stored = book.table(("programme",))
    plan = Plan.make(METHODS, book, stored["date"], read_request(METHODS, stored))
    assert stored["accuracy"] == 20
    assert [bool(item.in_book) for item in plan.items] == [True, True]


@pytest.mark.parametrize(
    ("goal", "arcsec", "station"),
    [
        (Goal.BEARING, 1.5, {}),
        (Goal.BEARING, 6, {"projection": "UTM 32N"}),
        (Goal.LATITUDE, 0.1, {}),
    ],
)
def test_the_plan_proposes_what_the_start_page_does(goal, arcsec, station):
    book = book_at(**station)
    proposal = best(goal, arcsec, book)
    request = read_request(METHODS, book_for(book, proposal).table(("programme",)))
    plan = Plan.make(METHODS, book, proposal.date, request, sparing=True)
    proposed = [(item.title, round(item.start_s)) for item in proposal.programme.items]
    assert [(item.title, round(item.start_s)) for item in plan.items] == proposed
    assert plan.programme.worst_error_rad(plan.items[0].recipe) == pytest.approx(proposal.error_rad)
