"""A new practice book: a station, an instrument and clock that suit a method, and a programme."""

import datetime as dt
from typing import Any

from starpair.book.book import Book
from starpair.book.setup import book_setup
from starpair.errors import InputError
from starpair.instrument.kinds import FIVE_THREADS_ARCSEC, KINDS
from starpair.notation.constants import DAY_S, DEGREE
from starpair.notation.printing import clock_text, in_sentence
from starpair.planning.night_sky import night_of
from starpair.planning.writing_rows import plan_into_book
from starpair.reduction.method import Method
from starpair.reduction.method_list import MethodList
from starpair.simulation import practice_books
from starpair.simulation.drill import (
    MARK,
    Finds,
    Lesson,
    Level,
    Task,
    drill_of,
    drilled,
    find_drilled,
)
from starpair.simulation.hidden_errors import either_way
from starpair.simulation.row_geometry import first_planned_s
from starpair.simulation.stated_errors import CHRONOMETER_SIGMA_S, RECEIVER_SIGMA_S
from starpair.sky.horizon import Site

USUAL_SITE = Site(47 * DEGREE, 8 * DEGREE, 500.0)


def _instrument(kind: str, method: Method) -> dict[str, Any]:
    if kind not in practice_books.INSTRUMENTS:
        raise InputError(
            f"instrument: “{kind}” is not one of {', '.join(practice_books.INSTRUMENTS)}"
        )
    drill, name = drill_of(method), practice_books.INSTRUMENTS[kind].lower()
    table = {"name": f"Simulated {name}"}
    needs_screw = drill.needs_micrometer
    if (kind == "total-station" and needs_screw) or (kind == "transit" and not needs_screw):
        lack = "micrometer" if needs_screw else "fine circles or upright axis to turn on"
        raise InputError(f"a {name} has no {lack} for {method.name}")
    if kind == "total-station":
        return table | {"magnification": KINDS["total-station-1"].values["magnification"]}
    level, power = (KINDS[kind].values[key] for key in ("level_value", "magnification"))
    constants: dict[str, Any] = {"magnification": power}
    constants["striding_level_value" if drill.level is Level.STRIDING else "level_value"] = level
    if drill.task is Task.CONTACTS:
        constants["contact_width"] = 0.1
    elif drill.several_threads:
        constants["threads"] = FIVE_THREADS_ARCSEC
    return table | constants


def _clock(keeps: str, seed: int) -> dict[str, Any]:
    if keeps == "utc":
        return {
            "name": "Simulated receiver",
            "keeps": keeps,
            "correction": 0.0,
            "sigma": RECEIVER_SIGMA_S,
        }
    rate = round(either_way(seed, "rate", 0.3, 2.0), 2)
    return {"name": "Simulated chronometer", "keeps": keeps, "rate": rate}


def _planned(methods: MethodList, book: Book, method: str, date: dt.date, **choices: Any) -> Book:
    """Indoors, faint stars and a white night are no reason to give up."""
    noon_s = night_of(book_setup(book.head), date).noon_s
    hours = {"start_s": (noon_s + 8 * 3600) % DAY_S, "end_s": (noon_s + 16 * 3600) % DAY_S}
    faint = {"max_magnitude": 6.5}
    notes: list[str] = []
    for easing in ({}, faint, hours, hours | faint):
        planned, programme = plan_into_book(
            methods, book, method, date, mark=MARK, **choices, **easing
        )
        if planned.pages:
            return planned
        notes = list(programme.notes)
    raise InputError(" ".join(notes) or "nothing can be planned for this night")


def new_programme(
    methods: MethodList,
    name: str,
    site: Site,
    date: dt.date,
    seed: int,
    *,
    clock: str = "utc",
    instrument: str | None = None,
    variant: str | None = None,
    azimuth_rad: float | None = None,
    pairs: int | None = None,
) -> Book:
    """A simulated book with prepared rows, planned for `site` as the book will state it."""
    method = find_drilled(methods, name)
    drill, title = drill_of(method), method.title
    book = Book.new(
        title=f"Practice: {in_sentence(title)}",
        simulated=True,
        station={
            "name": "Simulated station",
            **practice_books.site_entries(site),
            "height": site.height_m,
        },
        instrument=_instrument(instrument or drill.instrument, method),
        clock=_clock(clock, seed),
    )
    if page := drill.unplanned_page(night_of(book_setup(book.head), date), date):
        book = book.with_page({"method": method.name, **page})
    else:
        if azimuth_rad is None:
            azimuth_rad = drill.usual_azimuth_rad(variant)
        count = pairs or drill.usual_count
        book = _planned(
            methods, book, method.name, date, azimuth_rad=azimuth_rad, variant=variant, pairs=count
        )
    if clock != "utc" and Finds.TIME not in drill.finds:
        start_s = first_planned_s(practice_books.blank_pages(methods, book)[0])
        correction_s = round(either_way(seed, "given correction", 5, 25), 2)
        given = {
            "correction": correction_s,
            "at": clock_text(start_s - 600, 0, " "),
            "sigma": CHRONOMETER_SIGMA_S,
        }
        book = book.updated(("clock",), given)
    return practice_books.rehearsal(methods, book, seed)


def first_lesson(methods: MethodList) -> tuple[Method, Lesson]:
    """The beginner's exercise: that of the first method which has one."""
    for method in drilled(methods).values():
        if lesson := drill_of(method).lesson:
            return method, lesson
    raise InputError("no method has an exercise for beginners")


def exercise(methods: MethodList, site: Site, date: dt.date, seed: int) -> Book:
    """At the usual site, if the given one does not suit the lesson."""
    method, lesson = first_lesson(methods)
    site = site if abs(site.latitude_rad) < lesson.highest_latitude_rad else USUAL_SITE
    book = new_programme(methods, method.name, site, date, seed, clock=lesson.clock, pairs=1)
    return book.updated((), {"title": f"Exercise: {lesson.subject}"})
