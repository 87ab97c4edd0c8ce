"""A whole simulated night: planned, observed, and written into a book, with its truth beside it."""

import datetime as dt
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from numbers import Integral
from pathlib import Path
from typing import Any, TypeVar

from starpair.book import schema
from starpair.book.book import Book, open_book
from starpair.book.storage import save_book
from starpair.errors import InputError
from starpair.notation import angles, numbers, printing
from starpair.notation.constants import ARCMIN, ARCSEC, DEGREE, TAU
from starpair.notation.kinds import choice
from starpair.notation.printing import Units
from starpair.planning.request_fields import RequestFields
from starpair.reduction.method_list import MethodList
from starpair.simulation import practice_books, programmes, row_geometry
from starpair.simulation.drill import MARK, drill_of, drilled, find_drilled
from starpair.simulation.hidden_errors import generator
from starpair.simulation.observer import AutomaticObserver
from starpair.simulation.stated_errors import without_personal_equation
from starpair.simulation.world import Truth, World
from starpair.sky.horizon import Site
from starpair.sky.time_scale import TIME_SCALES

_Value = TypeVar("_Value")
_HEIGHT = next(field.kind for field in schema.STATION if field.key == "height")


@dataclass(frozen=True)
class SimulatedNight:
    """`book` holds no trace of the truth. `truth` has it as plain numbers, in degrees and
    seconds, ready for JSON; `worlds` has one for each page."""

    book: Book
    truth: dict[str, Any]
    worlds: tuple[World, ...]


def _read(name: str, raw: Any, parse: Callable[[Any], _Value]) -> _Value:
    if raw is None:
        raise InputError(f"needs the {name}")
    try:
        return parse(raw)
    except InputError as error:
        raise InputError(f"{name}: {error}") from error


def _whole(name: str, value: Any, least: int, most: int) -> int:
    if not isinstance(value, Integral) or not least <= int(value) <= most:
        raise InputError(f"{name}: must be a whole number from {least} to {most}")
    return int(value)


def scripted_methods(methods: MethodList) -> list[str]:
    """Those that the automatic observer can do. An attachment is worked only by hand."""
    return [name for name, method in drilled(methods).items() if not drill_of(method).attachment]


def simulated_night(
    methods: MethodList,
    *,
    method: str | None = None,
    latitude: float | str | None = None,
    longitude: float | str | None = None,
    date: dt.date | str | None = None,
    seed: int = 1,
    noise: bool = True,
    blunders: int = 0,
    height: float = 0.0,
    azimuth: float | str | None = None,
    variant: str | None = None,
    pairs: int | None = None,
    clock: str = "utc",
    instrument: str | None = None,
    errors: Mapping[str, Any] | None = None,
    programme: Book | None = None,
) -> SimulatedNight:
    """Plan a night and observe it. Angles are degrees, or text as a book has them.

    `latitude`, `longitude` and the mark's `azimuth` are the truth; the book starts a little off
    in whatever its method solves for. `errors` sets those of the instrument, air and clock, as
    in {"collimation": 12}. Given a `programme` instead of a method and place, a copy of that
    book's prepared rows is observed, and the seed decides the truth. Raises InputError.
    """
    seed = _whole("seed", seed, 0, practice_books.LARGEST_SEED)
    blunders = _whole("blunders", blunders, 0, 1000)
    mark_rad = None if azimuth is None else _read("azimuth", azimuth, angles.parse_azimuth)
    site = None
    if programme is not None:
        if any(v is not None for v in (method, latitude, longitude, date, variant, pairs, azimuth)):
            raise InputError("a prepared book has its own method, place, date and marks")
        blank = practice_books.rehearsal(methods, programme, seed)
    else:
        chosen = _read("method", method, lambda name: find_drilled(methods, name))
        if attachment := drill_of(chosen).attachment:
            raise InputError(f"the {attachment.name} is practised in the window's simulator")
        site = Site(
            _read("latitude", latitude, angles.parse_latitude),
            _read("longitude", longitude, angles.parse_longitude),
            _read("height", height, lambda raw: _HEIGHT.read(raw, Units())),
        )
        clock = _read("clock", clock, lambda raw: choice(TIME_SCALES).read(raw, Units()))
        blank = programmes.new_programme(
            methods,
            chosen.name,
            _starting_site(site, practice_books.unknowns([chosen], [clock]), seed),
            _read("date", date, numbers.parse_date),
            seed,
            clock=clock,
            instrument=instrument,
            variant=variant
            and _read(
                "variant", variant, lambda v: RequestFields(methods).variant.kind.read(v, Units())
            ),
            azimuth_rad=None if mark_rad is None else _rounded(mark_rad, ARCMIN) % TAU,
            pairs=None if pairs is None else _whole("pairs", pairs, 1, 200),
        )
    blank = practice_books.concealed(
        methods, blank, seed, instrument=instrument, errors=errors, noise=bool(noise)
    )
    truth = practice_books.truth_of(blank)
    marks = {} if mark_rad is None else {MARK.casefold(): mark_rad}
    return observe(
        methods, blank, replace(truth, site=site or truth.site, marks_rad=marks), blunders
    )


def save_simulated(book: Book, path: Path) -> None:
    """An earlier simulated book may be replaced, but nothing else."""
    replaceable = not path.is_file() or not path.stat().st_size
    with suppress(InputError):
        replaceable = replaceable or open_book(path).get(("simulated",)) is True
    if not replaceable:
        raise InputError(f"{path}: exists and is not a simulated book; choose another name")
    save_book(book, path)


def _rounded(angle_rad: float, step_rad: float) -> float:
    return round(angle_rad / step_rad) * step_rad


def _starting_site(site: Site, unknown: list[str], seed: int) -> Site:
    start = practice_books.moved(site, unknown, seed, way=-1)
    rough = {f"{key}_rad" for key in unknown} & {"latitude_rad", "longitude_rad"}
    return replace(start, **{key: _rounded(getattr(start, key), ARCSEC) for key in rough})


def observe(methods: MethodList, blank: Book, truth: Truth, blunders: int = 0) -> SimulatedNight:
    """Fill in a practice book that has only prepared rows."""
    if blank.get(("simulated",)) is not True:
        raise InputError("the simulator writes only into a practice book")
    blank = without_personal_equation(blank)
    pages = practice_books.blank_pages(methods, blank)
    worlds = tuple(World(truth, page) for page in pages)
    on_stars = [(p.number, row.index) for p in pages for row in p.tables["readings"] if row.target]
    if blunders > len(on_stars):
        raise InputError(f"blunders: the night has only {len(on_stars)} rows on stars")
    slips = [
        on_stars[k] for k in generator(truth.seed, "slips").permutation(len(on_stars))[:blunders]
    ]
    # Without the seed, nobody can work the truth out again from the book.
    book = Book.new(
        **{k: v for k, v in blank.head.data.items() if k not in ("format", "simulation")}
    )
    made = []
    for world, section in zip(worlds, blank.pages, strict=True):
        number = world.page.number
        observer = AutomaticObserver(world, frozenset(row for page, row in slips if page == number))
        book = book.with_page(observer.observed_page(section.data))
        made += [
            {"page": number, "row": k + 1, "what": what} for k, what in observer.blunders.items()
        ]
    return SimulatedNight(book, _plain_truth(worlds) | {"blunders": made}, worlds)


def _mark_azimuths_rad(world: World) -> dict[str, float]:
    names = [row_geometry.mark_name(row) for row in world.page.tables["readings"]]
    names.append(world.linked_mark)
    return {name: float(world.mark(name)[0]) for name in names if name}


def _plain_truth(worlds: tuple[World, ...]) -> dict[str, Any]:
    first = worlds[0]
    site, instrument = first.truth.site, first.instrument
    marks = {name: a / DEGREE for w in worlds for name, a in _mark_azimuths_rad(w).items()}
    # A page states its correction for the middle of its readings.
    due_s = row_geometry.planned_times_s(first.page)
    middle_s = sum(due_s) / len(due_s) if due_s else first.chronometer.start_s
    reading_s = float(first.chronometer.reading_s(middle_s))
    screw_rad = instrument.micrometer_value_rad
    reads_vertical = any("vertical" in world.drill.circles for world in worlds)
    return {
        "seed": first.truth.seed,
        "latitude": round(site.latitude_rad / DEGREE, 11),
        "longitude": round(site.longitude_rad / DEGREE, 11),
        "azimuth": next((round(value, 11) for value in marks.values()), None),
        "azimuths": marks,
        "clock_correction": middle_s - reading_s,
        "clock_at": printing.clock_text(reading_s, 0, " "),
        "clock_rate": first.chronometer.rate_s_per_day,
        "collimation": (instrument.collimation_rad or 0.0) / ARCSEC,
        "zenith_point": (instrument.zenith_point_rad or 0.0) / ARCSEC if reads_vertical else None,
        "micrometer_value": screw_rad and screw_rad / ARCSEC,
    }
