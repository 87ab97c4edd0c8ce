"""What a book says of its station, instrument, clock and marks, read into numbers."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any

from starpair.book import schema
from starpair.book.sections import Section
from starpair.book.star_rows import book_stars
from starpair.clocks.clock import Clock
from starpair.errors import InputError, Notice
from starpair.instrument.kinds import KINDS, still_typical
from starpair.instrument.theodolite import Instrument
from starpair.notation.constants import TAU, centred
from starpair.notation.fields import Field, read_fields
from starpair.notation.numbers import parse_date
from starpair.notation.printing import Units
from starpair.notation.zone_abbreviations import NamedOffset
from starpair.sky.horizon import Site
from starpair.sky.star_list import CATALOGUE_STARS, StarList

_TABLES = (
    "format",
    "page",
    "station",
    "instrument",
    "clock",
    "observer",
    "marks",
    "points",
    "network",
    "stars",
    "display",
    "programme",
    "simulation",
)
_SURVEY_SIGMAS = {
    "direction_sigma": "direction_sigma_rad",
    "vertical_sigma": "vertical_sigma_rad",
    "distance_sigma": "distance_sigma_m",
    "distance_ppm": "distance_ppm",
    "levelling_sigma": "levelling_sigma_m",
}


@dataclass(frozen=True)
class Mark:
    name: str
    distance_m: float | None = None
    geodetic_azimuth_rad: float | None = None
    azimuth_rad: float | None = None  # astronomical, and known beforehand
    azimuth_sigma_rad: float | None = None
    latitude_rad: float | None = None
    longitude_rad: float | None = None


@dataclass(frozen=True)
class Point:
    """What the book holds fixed of a survey point. Coordinates come in pairs, and of one kind."""

    name: str
    latitude_rad: float | None = None
    longitude_rad: float | None = None
    east_m: float | None = None
    north_m: float | None = None
    height_m: float | None = None


@dataclass(frozen=True)
class NetworkSettings:
    ellipsoid: str | None = None  # a PROJ name, as written
    refraction: float = 0.13  # the coefficient k


@dataclass(frozen=True)
class Station:
    """`site` is None until the book has a readable latitude and longitude."""

    name: str
    observer: str
    site: Site | None
    source: str | None  # of the position: gnss, map or stars
    sigma_rad: float | None
    centre: tuple[float, float] | None  # azimuth and distance from the instrument
    geodetic: Site | None
    projection: str | None


@dataclass(frozen=True)
class PersonalEquation:
    """How late the observer times a star, and the error of that. None means not known."""

    late_s: float | None = None
    sigma_s: float | None = None


@dataclass(frozen=True)
class Setup:
    """A notice's `table` here is station, instrument, clock, observer, marks, stars, points,
    network, display or book. `written` has the keys that the book states, such as
    "clock.utc_offset"; others are defaults.
    """

    title: str
    source: str
    simulated: bool
    units: Units
    station: Station
    instrument: Instrument
    clock: Clock
    personal: PersonalEquation
    marks: dict[str, Mark]
    notices: tuple[Notice, ...]
    written: frozenset[str] = frozenset()
    stars: StarList = CATALOGUE_STARS
    points: Mapping[str, Point] = field(default_factory=dict)
    network: NetworkSettings = NetworkSettings()

    @property
    def follows_zone(self) -> bool:
        """Whether the offset from UTC comes from a named zone, and so from the date."""
        return bool(self.clock.zone) and "clock.utc_offset" not in self.written

    def mark(self, name: str) -> Mark:
        """A mark by its name in any letter case; one that the book does not list is far away."""
        listed = (mark for key, mark in self.marks.items() if key.casefold() == name.casefold())
        return next(listed, Mark(name))


@lru_cache(maxsize=8)
def book_setup(head: Section) -> Setup:
    return _read(head.data)


def page_setup(head: Section, page: Mapping[str, Any], first_date: Any = None) -> Setup:
    """The book's setup with a page's own instrument, clock and observer keys laid over it. An
    undated correction of the book's runs on at its rate from `first_date`, the first page's."""
    data = dict(head.data)
    for key in ("instrument", "clock", "observer"):
        own, base = page.get(key), data.get(key)
        if key == "clock" and isinstance(own, dict) and isinstance(base, dict) and own.get("zone"):
            base = {k: v for k, v in base.items() if k != "utc_offset"}  # the page's zone holds
        if own is not None:
            data[key] = base | own if isinstance(own, dict) and isinstance(base, dict) else own
    setup = book_setup(head) if data == head.data else _read(data)
    own_clock = page.get("clock")
    restated = isinstance(own_clock, dict) and {"correction", "at"} & own_clock.keys()
    if setup.clock.rate_s_per_day and not restated and setup.clock.date is None:
        with suppress(InputError):
            if (date := parse_date(first_date)) != parse_date(page.get("date")):
                return replace(setup, clock=replace(setup.clock, date=date))
    return setup


def _read(data: Mapping[str, Any]) -> Setup:
    notices: list[Notice] = []
    written: set[str] = set()
    units = _units(data)

    def read(name: str, table: Any, fields: Sequence[Field], prefix: str = "") -> dict[str, Any]:
        if not isinstance(table, dict):
            notices.append(
                Notice("bad-value", f"{prefix or name} must be a table", "error", table=name)
            )
            table = {}
        values, found = read_fields(table, fields, units, others=_TABLES if name == "book" else ())
        written.update(f"{name}.{each.key}" for each in fields if each.raw(table) is not None)
        for notice in found:
            notices.append(
                replace(notice, message=f"{prefix or name}: {notice.message}", table=name)
            )
        return values

    book = read("book", dict(data), schema.BOOK)
    read("display", data.get("display", {}), schema.DISPLAY)
    station = _station(read("station", data.get("station", {}), schema.STATION))
    instrument = _instrument(read("instrument", data.get("instrument", {}), schema.INSTRUMENT))
    clock = read("clock", data.get("clock", {}), schema.CLOCK)
    if isinstance(clock["zone"], NamedOffset):
        written.add("clock.utc_offset")
    observer = read("observer", data.get("observer", {}), schema.OBSERVER)
    listed = data.get("marks", {})
    marks = {}
    for name, table in listed.items() if isinstance(listed, dict) else [("marks", listed)]:
        values = read("marks", table, schema.MARK, f"mark {name}")
        marks[name] = Mark(
            name,
            values["distance"],
            values["geodetic_azimuth"],
            values["azimuth"],
            values["azimuth_sigma"],
            values["latitude"],
            values["longitude"],
        )
    held = data.get("points", {})
    points: dict[str, Point] = {}
    spellings: set[str] = set()
    for name, table in held.items() if isinstance(held, dict) else [("points", held)]:
        points[name], faults = _point(name, read("points", table, schema.POINT, f"point {name}"))
        if name.casefold() in spellings:
            faults.append("is listed twice; letter case does not tell points apart")
        spellings.add(name.casefold())
        notices += [Notice.error("bad-value", f"point {name}: {f}", table="points") for f in faults]
    network = read("network", data.get("network", {}), schema.NETWORK)
    stars, star_notices = book_stars(data)
    return Setup(
        title=book["title"] or "",
        source=book["source"] or "",
        simulated=book["simulated"],
        units=units,
        station=station,
        instrument=instrument,
        clock=clock_of(clock),
        personal=PersonalEquation(observer["personal_equation"], observer["sigma"]),
        marks=marks,
        notices=(*notices, *star_notices),
        stars=stars,
        points=points,
        network=NetworkSettings(network["ellipsoid"], network["refraction"]),
        written=frozenset(written),
    )


def _units(data: Mapping[str, Any]) -> Units:
    """The book's units, which are needed to read the other values. Errors are reported later."""

    def quiet(name: str, fields: Sequence[Field]) -> dict[str, Any]:
        table = data.get(name)
        return read_fields(table if isinstance(table, dict) else {}, fields, Units())[0]

    display = quiet("display", schema.DISPLAY)
    circle_unit = quiet("instrument", schema.INSTRUMENT)["circle_unit"]
    longitude_rad = quiet("station", schema.STATION)["longitude"]
    return Units(
        display["angles"] or circle_unit,
        display["azimuth_from"],
        circle_unit,
        display["azimuth_as"],
        longitude_rad=longitude_rad,
    )


def _station(values: Mapping[str, Any]) -> Station:
    def both(first: str, second: str) -> tuple[float, float] | None:
        pair = values[first], values[second]
        return None if None in pair else pair

    adopted = both("latitude", "longitude")
    geodetic = both("geodetic.latitude", "geodetic.longitude")
    return Station(
        name=values["name"],
        observer=values["observer"],
        site=adopted and Site(*adopted, values["height"]),
        source=values["source"],
        sigma_rad=values["sigma"],
        centre=both("centre.azimuth", "centre.distance"),
        geodetic=geodetic and Site(*geodetic, values["height"]),
        projection=values["projection"],
    )


def _point(name: str, values: Mapping[str, Any]) -> tuple[Point, list[str]]:
    """The point without what cannot be held of it, and the reasons."""
    faults = []

    def pair(first: str, second: str) -> tuple[float | None, float | None]:
        if (values[first] is None) == (values[second] is None):
            return values[first], values[second]
        faults.append(f"needs both {first} and {second}, so its position is not held")
        return None, None

    geographic, plane = pair("latitude", "longitude"), pair("east", "north")
    if None not in (*geographic, *plane):
        faults.append("has latitude and longitude, so its east and north are not used")
        plane = None, None
    return Point(name, *geographic, *plane, values["height"]), faults


def _instrument(values: Mapping[str, Any]) -> Instrument:
    zenith_point = values["zenith_point"]
    clockwise = 1 if values["circle_sense"] == "clockwise" else -1
    return Instrument(
        name=values["name"],
        circle_unit=values["circle_unit"],
        vertical_zero=values["vertical_zero"],
        circle_sense=values["circle_sense"],
        microscopes=values["microscopes"],
        level_value_rad=values["level_value"],
        second_level_value_rad=values["second_level_value"],
        striding_level_value_rad=values["striding_level_value"],
        level_sense=values["level_sense"],
        collimation_rad=values["collimation"],
        zenith_point_rad=None if zenith_point is None else centred(zenith_point),
        telescope_offset_m=values["telescope_offset"],
        threads_rad=values["threads"],
        micrometer_value_rad=values["micrometer_value"],
        micrometer_sense=values["micrometer_sense"],
        contact_width_s=values["contact_width"],
        backlash_s=values["backlash"],
        magnification=values["magnification"],
        orientation_rad=clockwise * values["orientation"] % TAU,
        precision_rad=values["precision"],
        levelling=values["levelling"],
        tilt_sigma_rad=values["tilt_sigma"],
        kind_title=KINDS[values["kind"]].title if values["kind"] else "",
        typical=still_typical(values),
        **{name: values[key] for key, name in _SURVEY_SIGMAS.items() if values[key] is not None},
    )


def clock_of(values: Mapping[str, Any]) -> Clock:
    """A clock from the values of `schema.CLOCK`."""
    zone = values.get("zone") if values["keeps"] == "utc" else None
    offset_s = values["utc_offset"]
    if isinstance(zone, NamedOffset):  # its place is kept, so that EST in July is doubted
        offset_s = zone.offset_s if offset_s is None else offset_s
        zone = zone.zone
    return Clock(
        name=values["name"],
        keeps=values["keeps"],
        utc_offset_s=offset_s or 0.0,
        zone=zone,
        awaits_date=zone is not None and offset_s is None,
        correction_s=values["correction"],
        at_s=values["at"],
        rate_s_per_day=values["rate"],
        sigma_s=values["sigma"],
        date=values.get("date"),
        ignores_leap_second=bool(values.get("ignores_leap_second")),
    )
