"""What someone wants to find, and the hours of a night or a day in which it can be observed."""

import datetime as dt
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

from starpair.book.book import Book
from starpair.book.setup import book_setup
from starpair.notation.constants import DAY_S, DEGREE
from starpair.planning.night_sky import NightSky, night_of
from starpair.planning.plan import known_correction
from starpair.planning.request import Request
from starpair.reduction.method import Goal, Method
from starpair.reduction.method_list import MethodList
from starpair.sky.instants import moment_of

SETTING_UP_S = 300.0  # nothing is proposed for the very next minutes
# The Sun's depth for the usual stars, and then that at which bright ones show in a telescope.
_TWILIGHTS_RAD = (12 * DEGREE, 6 * DEGREE)
_SHORTEST_S = 1200.0  # fewer dark hours than this hold no programme with a check


@dataclass(frozen=True)
class Question:
    """`instrument` is a kind of instrument. No `date` means the next chance. The hours are times
    of day on the book's clock, and `azimuth_rad` is the mark's, roughly."""

    goal: Goal
    instrument: str
    accuracy_rad: float
    by_day: bool = False
    date: dt.date | None = None
    start_s: float | None = None
    end_s: float | None = None
    mark: str | None = None
    azimuth_rad: float | None = None


class Hours(NamedTuple):
    """A span of one night, which runs from noon to noon, on its running scale."""

    date: dt.date
    start_s: float
    end_s: float
    twilight_rad: float = _TWILIGHTS_RAD[0]


def dark_hours(sky: NightSky, question: Question) -> Hours | None:
    """The part of the hours asked for in which stars can be seen."""
    for twilight_rad in _TWILIGHTS_RAD:
        request = replace(sky.request, twilight_rad=twilight_rad)
        if (dark := replace(sky, request=request).window_s()) is None:
            continue
        start_s = dark[0] if question.start_s is None else float(sky.running_s(question.start_s))
        end_s = dark[1] if question.end_s is None else float(sky.running_s(question.end_s))
        if end_s <= start_s:  # the hours run across noon, into the evening or out of the morning
            if end_s > dark[0]:
                start_s -= DAY_S
            else:
                end_s += DAY_S
        start_s, end_s = max(start_s, dark[0]), min(end_s, dark[1])
        if end_s - start_s >= _SHORTEST_S:
            return Hours(sky.night.date, start_s, end_s, twilight_rad)
    return None


def half_day(sky: NightSky, question: Question, morning: bool) -> Hours | None:
    """The daylight in the hours asked for, of the afternoon before this night or the morning
    after it."""
    midnight_s = sky.night.midnight_s - (0 if morning else DAY_S)
    start_s, end_s = (
        midnight_s + (usual_s if given_s is None else (given_s - midnight_s) % DAY_S)
        for given_s, usual_s in ((question.start_s, 0.0), (question.end_s, DAY_S))
    )
    if end_s <= start_s:
        end_s = midnight_s + DAY_S
    # Without the two noons, since as times of day they cannot be told apart.
    light_s = sky.minutes_s[1:-1][sky.sun_depression_rad[1:-1] < 0]
    if not (light_s := light_s[(light_s > start_s - 60) & (light_s < end_s + 60)]).size:
        return None
    return Hours(sky.night.date, max(start_s, float(light_s[0])), min(end_s, float(light_s[-1])))


def open_sky(methods: MethodList, book: Book, method: Method, date: dt.date) -> NightSky:
    """A night with no limits asked for."""
    setup = book_setup(book.head)
    night = night_of(setup, date)
    correction = known_correction(methods, book, night)
    return NightSky(methods, setup, night, Request(method.name), correction)


def occasions_for(
    methods: MethodList, book: Book, question: Question, method: Method, now_mjd: float
) -> Iterator[NightSky]:
    """The nights or half days to try, in order, each with its hours in its request. Those that
    are over come last, and only for a date that was asked for: they can still be rehearsed."""
    day = dt.timedelta(days=1)
    under_way = night_of(book_setup(book.head), moment_of(now_mjd).date()).near(now_mjd)
    first = question.date or under_way.date
    dates = [first] if question.date else [first, first + day]
    spans: list[tuple[NightSky, Hours | None]] = []
    if question.by_day and question.date:
        before = open_sky(methods, book, method, first - day)
        spans.append((before, half_day(before, question, morning=True)))
    for date in dates:
        sky = open_sky(methods, book, method, date)
        if not question.by_day:
            spans.append((sky, dark_hours(sky, question)))
            continue
        spans.append((sky, half_day(sky, question, morning=False)))
        if not question.date:
            spans.append((sky, half_day(sky, question, morning=True)))
    begun = []
    for sky, hours in spans:
        if hours is None:
            continue
        soonest_s = sky.noon_s + (now_mjd - sky.night.noon_mjd) * DAY_S + SETTING_UP_S
        if abs(soonest_s - sky.night.midnight_s) < DAY_S:  # exactly, also on a sidereal clock
            soonest_s = float(sky.night.time_s(now_mjd)) + SETTING_UP_S
        if soonest_s < hours.end_s:
            yield _within(sky, hours._replace(start_s=max(hours.start_s, soonest_s)))
        if soonest_s > hours.start_s and question.date:
            begun.append(_within(sky, hours))
    yield from begun


def _within(sky: NightSky, hours: Hours) -> NightSky:
    start_s, end_s = hours.start_s % DAY_S, hours.end_s % DAY_S
    request = replace(sky.request, start_s=start_s, end_s=end_s, twilight_rad=hours.twilight_rad)
    return replace(sky, request=request)
