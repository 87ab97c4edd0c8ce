"""A new practice book: a station, an instrument and clock that suit a method, and a programme."""

import datetime as dt
from typing import Any

from starpair.book.book import Book
from starpair.book.setup import book_setup
from starpair.errors import InputError
from starpair.methods.meridian_finder.model import LATITUDES_RAD
from starpair.methods.registry import METHODS
from starpair.notation.constants import DAY_S, DEGREE
from starpair.notation.printing import clock_text
from starpair.planning.night_sky import night_of
from starpair.planning.writing_rows import page_date, plan_into_book
from starpair.simulation import practice_books
from starpair.simulation.hidden_errors import either_way
from starpair.simulation.row_geometry import DRILLS, planned_s
from starpair.sky.horizon import Site

MARK = "Mark"
USUAL_SITE = Site(47 * DEGREE, 8 * DEGREE, 500.0)
# Pairs, sets or stars: about two hours' work, and enough for a standard error worth the name.
USUAL_COUNTS = {
    "talcott": 10,
    "position": 16,
    "time-zenith-distance": 4,
    "latitude-zenith-distance": 3,
}
_USUAL_COUNT = 8
_USUAL_AZIMUTHS_RAD = {"A": 12 * DEGREE, "B": 65 * DEGREE}
_THREADS_ARCSEC = [-180.0, -90.0, 0.0, 90.0, 180.0]


def method_name(text: str) -> str:
    name = METHODS.find(text).name
    if name not in DRILLS:
        raise InputError(f"{name} cannot be simulated; there are {', '.join(DRILLS)}")
    return name


def usual_azimuth_rad(variant: str | None) -> float:
    """Of a mark that suits a variant of the transits through its vertical."""
    return _USUAL_AZIMUTHS_RAD.get(variant or "A", _USUAL_AZIMUTHS_RAD["A"])


def _instrument(kind: str, method: str) -> dict[str, Any]:
    if kind not in practice_books.INSTRUMENTS:
        raise InputError(
            f"instrument: “{kind}” is not one of {', '.join(practice_books.INSTRUMENTS)}"
        )
    drill, table = DRILLS[method], {"name": f"Simulated {practice_books.INSTRUMENTS[kind].lower()}"}
    needs_screw = drill.needs_micrometer
    if (kind == "total-station" and needs_screw) or (kind == "transit" and not needs_screw):
        lack = "micrometer" if needs_screw else "fine circles or upright axis to turn on"
        raise InputError(f"a {practice_books.INSTRUMENTS[kind].lower()} has no {lack} for {method}")
    if kind == "total-station":
        return table | {"magnification": 30}
    level, power = (1.5, 86) if kind == "transit" else (3.0, 45)
    constants: dict[str, Any] = {"magnification": power}
    constants["striding_level_value" if drill.level == "striding" else "level_value"] = level
    if drill.task == "contacts":
        constants["contact_width"] = 0.1
    elif method in ("zinger", "pevtsov", "time-zenith-distance"):
        constants["threads"] = _THREADS_ARCSEC
    return table | constants


def _clock(keeps: str, seed: int) -> dict[str, Any]:
    if keeps == "utc":
        return {"name": "Simulated receiver", "keeps": keeps, "correction": 0.0, "sigma": 0.001}
    rate = round(either_way(seed, "rate", 0.3, 2.0), 2)
    return {"name": "Simulated chronometer", "keeps": keeps, "rate": rate}


def _finder_page(book: Book, date: dt.date) -> Book:
    """The finder needs no plan: it works at any hour of the night."""
    night = night_of(book_setup(book.head), date)
    if not LATITUDES_RAD[0] <= night.site.latitude_rad <= LATITUDES_RAD[1]:
        raise InputError("the meridian finder is made for latitudes of 15° to 75° north")
    start_s = round(night.noon_s + 11 * 3600, -2)
    on_pole = [
        {"face": face, "planned": {"time": clock_text(start_s + 180 * (face - 1), 0, " ")}}
        for face in (1, 2)
    ]
    return book.with_page({
        "method": "meridian-finder",
        "date": page_date(night, start_s),
        "finder": {"epoch": date.year // 10 * 10},
        "readings": [{"mark": MARK, "face": 1}, *on_pole, {"mark": MARK, "face": 2}],
    })  # fmt: skip


def _planned(book: Book, method: str, date: dt.date, **choices: Any) -> Book:
    """Indoors, faint stars and a white night are no reason to give up."""
    noon_s = night_of(book_setup(book.head), date).noon_s
    hours = {"start_s": (noon_s + 8 * 3600) % DAY_S, "end_s": (noon_s + 16 * 3600) % DAY_S}
    faint = {"max_magnitude": 6.5}
    notes: list[str] = []
    for easing in ({}, faint, hours, hours | faint):
        planned, programme = plan_into_book(
            METHODS, book, method, date, mark=MARK, **choices, **easing
        )
        if planned.pages:
            return planned
        notes = list(programme.notes)
    raise InputError(" ".join(notes) or "nothing can be planned for this night")


def new_programme(
    method: str,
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
    title = METHODS.find(method).title
    book = Book.new(
        title=f"Practice: {title[0].lower()}{title[1:]}",
        simulated=True,
        station={
            "name": "Simulated station",
            **practice_books.site_entries(site),
            "height": site.height_m,
        },
        instrument=_instrument(instrument or DRILLS[method].instrument, method),
        clock=_clock(clock, seed),
    )
    if method == "meridian-finder":
        book = _finder_page(book, date)
    else:
        if method == "vertical-transit" and azimuth_rad is None:
            azimuth_rad = usual_azimuth_rad(variant)
        count = pairs or USUAL_COUNTS.get(method, _USUAL_COUNT)
        book = _planned(book, method, date, azimuth_rad=azimuth_rad, variant=variant, pairs=count)
    if clock != "utc" and "time" not in DRILLS[method].finds:
        first = practice_books.blank_page(book.head, book.pages[0].data, 1)
        start_s = next(
            s for row in first.tables["readings"] if (s := planned_s(first, row)) is not None
        )
        correction_s = round(either_way(seed, "given correction", 5, 25), 2)
        given = {
            "correction": correction_s,
            "at": clock_text(start_s - 600, 0, " "),
            "sigma": 0.005,
        }
        book = book.updated(("clock",), given)
    return practice_books.rehearsal(book, seed)


def exercise(site: Site, date: dt.date, seed: int) -> Book:
    """One Zinger pair with a sidereal chronometer. Near the poles stars rise too slowly for it."""
    site = site if abs(site.latitude_rad) < 65 * DEGREE else USUAL_SITE
    book = new_programme("zinger", site, date, seed, clock="sidereal", pairs=1)
    return book.updated((), {"title": "Exercise: one Zinger pair"})
