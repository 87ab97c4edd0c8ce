"""Practice books: a blank copy of a programme, and the table from which its truth follows."""

import math
import random
from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any

from starpair.book.book import Book
from starpair.book.sections import Section
from starpair.book.setup import book_setup, page_setup
from starpair.errors import InputError
from starpair.notation import kinds, printing
from starpair.notation.constants import ARCSEC, centred
from starpair.notation.fields import Field, read_fields
from starpair.notation.printing import Units
from starpair.reduction.method import Method
from starpair.reduction.method_list import MethodList
from starpair.reduction.page import Page
from starpair.reduction.page_reader import read_page
from starpair.simulation.drill import Finds, drill_of, find_drilled
from starpair.simulation.hidden_errors import either_way, generator, read_faults
from starpair.simulation.row_geometry import first_planned_s
from starpair.simulation.stated_errors import with_true_errors
from starpair.simulation.world import Truth, World
from starpair.sky.horizon import Site
from starpair.sky.refraction import Weather

INSTRUMENTS = {
    "universal": "Universal theodolite",
    "transit": "Transit instrument",
    "total-station": "Total station",
}
LARGEST_SEED = 10**9
_SCREW_ARCSEC = 80.0
_FIELDS = (
    Field("seed", "Seed", kinds.number("", 0, LARGEST_SEED), required=True),
    Field("instrument", "Instrument", kinds.choice(tuple(INSTRUMENTS)), default="universal"),
    Field("epoch", "Epoch", kinds.number("", -1e5, 2e5), required=True),
    Field("start.latitude", "Starting latitude", kinds.LATITUDE, required=True),
    Field("start.longitude", "Starting longitude", kinds.LONGITUDE, required=True),
    Field("unknown", "Unknowns", kinds.LABELS, default=()),
    Field("noise", "Noise", kinds.FLAG, default=True),
)
_NAMING_KEYS = ("pair", "set", "star", "mark", "limb", "face", "planned")
_OF_THE_REAL_NIGHT = ("places", "pole_correction", "links", "note")
_CORRECTION_KEYS = ("correction", "at", "date")


def naming_keys(method: Method) -> set[str]:
    """The keys of a prepared row that say what is to be observed, and are not readings."""
    return {*_NAMING_KEYS, *(column.key for column in method.columns if column.alternates)}


def fresh_seed() -> int:
    return random.randrange(LARGEST_SEED)


def _drilled_method(methods: MethodList, data: Mapping[str, Any]) -> Method | None:
    """A raw page's method, if it is one that can be practised."""
    try:
        return find_drilled(methods, data.get("method"))
    except InputError:
        return None


def blank_page(methods: MethodList, head: Section, data: Mapping[str, Any], number: int) -> Page:
    """A page as it stands, with no clock correction borrowed from the other pages."""
    method = _drilled_method(methods, data)
    if method is None:
        raise InputError(f"page {number} is not observed with an instrument")
    page, notices = read_page(number, data, method, page_setup(head, data))
    if page is None:
        causes = (
            n.message for n in notices if n.code in ("bad-value", "missing") and n.row is None
        )
        raise InputError(f"page {number}: {next(causes, 'cannot be read')}")
    return page


def blank_pages(methods: MethodList, book: Book) -> list[Page]:
    return [blank_page(methods, book.head, page.data, k) for k, page in enumerate(book.pages, 1)]


def prepared_pages(methods: MethodList, book: Book) -> list[int]:
    return [
        index
        for index, page in enumerate(book.pages)
        if _drilled_method(methods, page.data)
        and any(
            isinstance(r, dict) and "planned" in r for r in book.rows(("page", index, "readings"))
        )
    ]


def rehearsal(methods: MethodList, book: Book, seed: int) -> Book:
    """A practice book with this one's prepared pages and none of its readings."""
    indices = prepared_pages(methods, book)
    if not indices:
        raise InputError("the book has no prepared programme; plan a night into it first")
    setup = book_setup(book.head)
    head = {k: v for k, v in book.head.data.items() if k not in ("format", "source", "simulation")}
    title = setup.title if setup.simulated else f"Rehearsal: {setup.title or setup.station.name}"
    copy = Book.new(**head | {"title": title.strip(": "), "simulated": True})
    for index in indices:
        page = {k: v for k, v in book.pages[index].data.items() if k not in _OF_THE_REAL_NIGHT}
        method = methods.find(page["method"])
        naming = naming_keys(method)
        rows = [row for row in page["readings"] if isinstance(row, dict)]
        page["readings"] = [
            {key: value for key, value in row.items() if key in naming}
            for row in rows
            if "planned" in row or "mark" in row
        ]
        if method.weather and "weather" not in page:
            page["weather"] = drawn_weather(setup.station.site, seed)
        copy = copy.with_page(page)
        screw_rad = page_setup(copy.head, page).instrument.micrometer_value_rad
        if drill_of(method).needs_micrometer and not screw_rad:
            copy = copy.updated(("instrument",), {"micrometer_value": _SCREW_ARCSEC})
    return copy


def drawn_weather(site: Site | None, seed: int) -> dict[str, float]:
    usual = Weather.standard(site.height_m if site else 0.0)
    colder, heavier = generator(seed, "weather").uniform((0, -8), (8, 8)).tolist()
    return {
        "temperature": round(usual.temperature_c - colder, 1),
        "pressure": round(usual.pressure_hpa + heavier, 1),
    }


def unknowns(methods: Collection[Method], keeps: Collection[str]) -> list[str]:
    """What a book of these methods and clocks may have wrong, since its pages will find it.

    A page takes a clock correction from another, but never a latitude or a longitude.
    """
    finds = [drill_of(method).finds for method in methods]
    find_time = [Finds.TIME in each for each in finds]
    found = ["latitude"] if all(Finds.LATITUDE in each for each in finds) else []
    if set(keeps) == {"utc"}:
        if all(find_time):
            found.append("longitude")
    elif len(set(keeps)) == 1 and any(find_time):
        found.append("clock")
    return found


def moved(site: Site, unknown: Collection[str], seed: int, way: int = 1) -> Site:
    """A site a little off in what is unknown: near enough for every planned star to be found."""
    north_rad, east_rad = (
        way * (key in unknown) * either_way(seed, key, 15 * ARCSEC, 45 * ARCSEC)
        for key in ("latitude", "longitude")
    )
    latitude_rad = site.latitude_rad + north_rad
    if abs(latitude_rad) >= math.pi / 2:
        latitude_rad = site.latitude_rad - north_rad
    longitude_rad = centred(site.longitude_rad + east_rad)
    return replace(site, latitude_rad=latitude_rad, longitude_rad=longitude_rad)


def site_entries(site: Site, decimals: int = 5) -> dict[str, str]:
    """Latitude and longitude as a book writes them, without trailing zeros."""
    angles = {"latitude": site.latitude_rad, "longitude": site.longitude_rad}
    texts = {key: printing.book_angle(value, decimals, sign=True) for key, value in angles.items()}
    return {key: text.rstrip("0").rstrip(".") if decimals else text for key, text in texts.items()}


def concealed(
    methods: MethodList,
    book: Book,
    seed: int,
    *,
    instrument: str | None = None,
    errors: Mapping[str, Any] | None = None,
    noise: bool = True,
) -> Book:
    """A rehearsal's book with a [simulation] table, from which a hidden truth follows."""
    pages = blank_pages(methods, book)
    first = pages[0]
    unknown = unknowns([page.method for page in pages], [page.clock.keeps for page in pages])
    if "clock" in unknown and len({page.clock.identity for page in pages}) > 1:
        unknown.remove("clock")
    if "clock" in unknown:
        forgotten = {f"clock.{key}": None for key in _CORRECTION_KEYS}
        for address in [(), *(("page", index) for index in range(len(pages)))]:
            book = book.updated(address, forgotten)
    table = {
        "seed": seed,
        "instrument": instrument or drill_of(first.method).instrument,
        "epoch": round(float(first.night.utc_mjd(first_planned_s(first))), 5),
        "start": site_entries(first.night.site),
        "unknown": ", ".join(unknown),
        "noise": noise,
    }
    book = book.updated((), {"simulation": table | ({"errors": dict(errors)} if errors else {})})
    truth = truth_of(book)  # refuses a bad seed, instrument or error now rather than later
    return with_true_errors(book, [World(truth, page) for page in pages], unknown)


def can_resume(book: Book) -> bool:
    return book_setup(book.head).simulated and "seed" in book.table(("simulation",))


def truth_of(book: Book) -> Truth:
    setup = book_setup(book.head)
    if not can_resume(book):
        raise InputError("this is not a practice book that the simulator can go on with")
    values, notices = read_fields(book.table(("simulation",)), _FIELDS, Units(), others=["errors"])
    if notices:
        raise InputError(f"simulation: {notices[0].message}")
    seed, unknown = int(values["seed"]), values["unknown"]
    height_m = setup.station.site.height_m if setup.station.site else 0.0
    start = Site(values["start.latitude"], values["start.longitude"], height_m)
    return Truth(
        seed,
        moved(start, unknown, seed),
        values["epoch"],
        values["instrument"],
        values["noise"],
        "clock" in unknown,
        read_faults(book.table(("simulation", "errors"))),
    )
