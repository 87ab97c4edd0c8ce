"""What the user must know of pages just imported: cells that do not read, and what is missing."""

from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from starpair.book.book import Book
from starpair.book.setup import book_setup, page_setup
from starpair.errors import InputError
from starpair.exchange.page_splitting import Part
from starpair.exchange.point_names import star_trouble
from starpair.exchange.source_tables import Source
from starpair.notation.angles import parse_latitude, parse_longitude
from starpair.notation.constants import ARCMIN, TAU
from starpair.notation.fields import read_fields
from starpair.notation.numbers import parse_date, quoted
from starpair.notation.printing import first_few
from starpair.reduction.method import Goal
from starpair.reduction.pressure_check import PRESSURE_KEY, pressure_doubt
from starpair.reduction.row_reader import RowParser, with_targets
from starpair.sky.horizon import EQUATOR_RADIUS_M, Site, separation_rad

_NAMES_LISTED = 10
_SAME_STATION_RAD = 1 * ARCMIN  # two rough positions of one station may differ by this much


class Problem(NamedTuple):
    """A value that is in the book as typed but cannot be used. `number` is its line, or 0."""

    number: int
    key: str
    message: str

    def __str__(self) -> str:
        place = f"line {self.number}: " if self.number else ""
        return f"{place}{self.message} (kept as typed)"


def examine(book: Book, parts: Sequence[Part], source: Source) -> list[Problem]:
    """The problems of the book's last pages, one for each part. Remarks go to `source`."""
    problems: list[Problem] = []
    lacking: dict[str, list[int]] = {}
    pages = [section.data for section in book.pages[-len(parts) :]]
    for part, page in zip(parts, pages, strict=True):
        problems += _of_settings(book, part, page, source) + _of_dates(part)
        problems += _of_rows(book, part, page, lacking)
    for message, numbers in lacking.items():
        lines = "Lines" if len(numbers) > 1 else "Line"
        source.remark(f"{lines} {_listed(numbers)}: {message}.")
    if not source.exact and parts[0].method.goal is not Goal.SURVEY:
        _remark_on_names(parts, source)
    if book_setup(book.head).station.site is None and parts[0].method.needs_station:
        source.remark("The station's latitude and longitude are missing; a result needs them.")
    if len(stations := {part.station for part in parts if part.station}) > 1:
        source.remark(
            f"The file has {len(stations)} stations, but a book is one: take one part at a time."
        )
    return list(dict.fromkeys(problems))


def other_station(book: Book, parts: Sequence[Part]) -> str:
    """A warning if the readings come with another name or position than the book's, or ""."""
    station = book_setup(book.head).station
    for part in parts:
        name, apart_rad = part.texts.get("station.name", "").strip(), _apart_rad(part, station.site)
        renamed = name and station.name and name.casefold() != station.name.strip().casefold()
        if renamed or apart_rad > _SAME_STATION_RAD:
            which = f", {quoted(name)}" if renamed else ""
            if apart_rad > _SAME_STATION_RAD:
                which += f", {apart_rad * EQUATOR_RADIUS_M / 1000:.0f} km away"
            return (
                f"These readings are from another station{which}. Here they are reduced for this "
                "book's position and count in its results; give them a book of their own."
            )
    return ""


def _apart_rad(part: Part, site: Site | None) -> float:
    """From the position that comes with the readings to the book's; zero if either is unknown."""
    with suppress(InputError, KeyError):
        latitude_rad = parse_latitude(part.texts["station.latitude"])
        longitude_rad = parse_longitude(part.texts["station.longitude"])
        if site:
            own = site.longitude_rad, TAU / 4 - site.latitude_rad
            return float(separation_rad(longitude_rad, TAU / 4 - latitude_rad, *own))
    return 0.0


def _of_settings(book: Book, part: Part, page: dict[str, Any], source: Source) -> list[Problem]:
    setup = page_setup(book.head, page)
    settings, notices = read_fields(page, part.method.page_fields, setup.units)
    if doubt := pressure_doubt(setup, settings.get(PRESSURE_KEY)):
        source.remark(f"Check the weather: {doubt}.")
    missing = {notice.key for notice in notices if notice.code == "missing"}
    for field in part.method.page_fields:
        if field.key in missing:
            source.remark(f"The page still needs {field.noun}, which the file does not give.")
    timed = any(reading.time_s is not None or "time" in reading.row for reading in part.readings)
    timed = timed and part.method.goal is not Goal.SURVEY
    if timed and not source.exact and not book.table(("clock",)) and "clock" not in page:
        source.remark("The times are taken as UTC; for zone time, give the clock's zone.")
    bad = [notice for notice in (*notices, *setup.notices) if notice.code == "bad-value"]
    return [Problem(0, notice.key or "", notice.message) for notice in bad]


def _of_dates(part: Part) -> list[Problem]:
    """Dates of rows that could not be read, apart from the one that the page has kept."""
    first_lines = {r.date_text: r.number for r in reversed(part.readings) if "date" not in r.row}
    problems = []
    for text, number in first_lines.items():
        try:
            if text and text != part.texts.get("page.date"):
                parse_date(text)
        except InputError as error:
            problems.append(Problem(number, "date", f"{error}; the row has the page's date"))
    return problems


def _of_rows(
    book: Book, part: Part, page: dict[str, Any], lacking: dict[str, list[int]]
) -> list[Problem]:
    units = page_setup(book.head, page).units
    tables, notices = {}, []
    for table in part.method.tables:
        tables[table.key], found = RowParser().read(table, page.get(table.key), units)
        notices += found
    if part.method.stars:
        notices += with_targets(
            tables["readings"], tables["places"], False, stars=book_setup(book.head).stars
        )[1]
    problems = []
    for notice in notices:
        readings = part.readings if notice.table == "readings" else part.tables[notice.table]
        number = readings[notice.row or 0].number
        if notice.level == "needs":
            lacking.setdefault(notice.message, []).append(number)
        elif notice.code != "unused-place":
            problems.append(Problem(number, notice.key or "", notice.message))
    return problems


def _remark_on_names(parts: Sequence[Part], source: Source) -> None:
    rows = [reading.row for part in parts for reading in part.readings]
    stars, marks = (Counter(row[key] for row in rows if key in row) for key in ("star", "mark"))
    if marks:
        source.remark(f"Marks: {_listed(marks)}. Stars: {_listed(stars) or 'none'}.")
    if marks and not stars:
        source.remark(
            "No point is a star or the Sun; rename those that are, as in 101-104=Polaris."
        )
    on_marks = [row for row in rows if "mark" in row and "star" not in row]
    timed = dict.fromkeys(row["mark"] for row in on_marks if row.keys() & {"time", "times"})
    # Where the other marks have no times, one that has is probably a misspelt star.
    stands_out = len(timed) < len(marks)
    for name in list(timed)[:_NAMES_LISTED]:
        trouble = star_trouble(name)
        like_a_star = trouble is not None and trouble.advice and not name.isdigit()
        if stands_out or like_a_star:
            source.remark(f"Taken as a mark, though it has a time: {trouble or name}")
    has_faces = any(field.key == "face" for field in parts[0].method.columns)
    if has_faces and any("face" not in row and "horizontal" in row for row in rows):
        source.remark("Rows with neither a face nor a vertical reading are left without a face.")


def _listed(items: Iterable[object]) -> str:
    return first_few(items, _NAMES_LISTED)
