"""A file cut into the parts that become pages: one for each set-up and night."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from starpair.book.book import Book
from starpair.book.setup import book_setup, page_setup
from starpair.errors import InputError
from starpair.exchange import angle_column, book_settings, column_headings
from starpair.exchange.book_settings import CIRCLE_UNIT, MARKS
from starpair.exchange.circle_units import carried, is_bare
from starpair.exchange.column_guessing import guess_roles
from starpair.exchange.formats.stopwatch_list import Stopwatch
from starpair.exchange.night_splitting import night_starts
from starpair.exchange.point_names import Renaming
from starpair.exchange.row_conversion import Reading, RowMaker, time_key
from starpair.exchange.source_tables import Sheet, Source, skipped_line
from starpair.methods.registry import DEFAULT_FOR_IMPORT, METHODS
from starpair.notation.numbers import quoted
from starpair.notation.printing import Units, counted
from starpair.reduction.method import Method, Table


@dataclass(frozen=True)
class Options:
    """What the user says, which counts before what the file says.

    `settings` are texts by their place in the book, such as "station.latitude" or "page.date".
    `columns` has a heading for each column of the file, "" to leave it out. `part` counts from 1.
    `answers` has an `Answer.value` for the `subject` of each `Question` that the import asked.
    """

    method: str = ""
    settings: Mapping[str, str] = field(default_factory=dict)
    columns: Sequence[str] | None = None
    renamings: Sequence[Renaming] = ()
    stopwatch: Stopwatch | None = None
    part: int | None = None
    answers: Mapping[str, str] = field(default_factory=dict)


@dataclass
class Part:
    """One set-up on one night, which becomes one page.

    `texts` are its settings by their place in the book, `units` those in which its rows were
    stored, and `tables` the method's tables other than the readings.
    """

    method: Method
    texts: dict[str, str]
    units: Units
    readings: list[Reading]
    tables: dict[str, list[Reading]]
    station: str
    sidereal: bool

    @property
    def summary(self) -> str:
        rows = counted(len(self.readings), "row")
        return f"{self.method.name}, {self.texts.get('page.date', 'no date')}, {rows}"

    @property
    def description(self) -> str:
        """Where in the file it is."""
        words = [self.station and f"station {self.station}"]
        if self.readings:
            words.append(f"lines {self.readings[0].number} to {self.readings[-1].number}")
        return ", ".join(filter(None, words))


def method_for(source: Source, sheet: Sheet, options: Options) -> Method:
    """The method that the user names, else the file, else the one that the headings suggest."""
    if name := options.method or book_settings.named_method([*sheet.facts, *source.facts]):
        return METHODS.find(name)
    if not source.free_layout:
        return DEFAULT_FOR_IMPORT
    method = column_headings.likely_method(sheet.header)
    if method is not DEFAULT_FOR_IMPORT:
        source.remark(f"The headings suggest the method {method.name}; name another if wrong.")
    return method


def roles_for(source: Source, sheet: Sheet, table: Table, options: Options) -> list[str]:
    """What each of the sheet's columns is."""
    if options.columns is not None and sheet.header == source.sheets[0].header:
        if len(options.columns) != len(sheet.header):
            raise InputError(
                f"{len(options.columns)} columns are named, but the file has {len(sheet.header)}"
            )
        for name in options.columns:
            if name and not column_headings.role_of(name, table):
                known = ", ".join(column_headings.roles(table))
                raise InputError(f"{quoted(name)} is no column of this method; it has {known}")
        return [column_headings.role_of(name, table) for name in options.columns]
    roles = column_headings.match_header(sheet.header, table)
    if sum(map(column_headings.is_heading, sheet.header)) < 2:
        roles = guess_roles(sheet.lines, len(sheet.header), table)
        guess = ", ".join(role or "unused" for role in roles)
        source.remark(f"The file has no known header, so its columns are guessed: {guess}.")
    return angle_column.settled(source, sheet, table, roles, options.renamings)


def cut(
    source: Source, book: Book, options: Options, progress: Callable[[float], None]
) -> list[Part]:
    """The parts of the file, with their rows written for this book."""
    parts: list[Part] = []
    unused = list(options.renamings)
    last_line = max((line.number for sheet in source.sheets for line in sheet.lines), default=1)
    for sheet in source.sheets:
        method = method_for(source, sheet, options)
        table = method.tables[0]
        roles = roles_for(source, sheet, table, options)
        _remark_on_columns(source, sheet, roles)
        texts = book_settings.read_facts([*source.facts, *sheet.facts], method, source)
        told = _user_settings(options, method, book)
        first_unit = parts[0].texts.get(CIRCLE_UNIT) if parts else None
        unit, units = _choose_units(source, sheet, roles, method, book, texts, told, first_unit)
        maker = RowMaker(source, table, roles, unit, units, options.renamings)
        tables = _other_tables(maker, sheet, method)
        maker.placed = {str(r.row.get("name", "")).casefold() for r in tables.get("places", ())}
        readings = maker.readings(sheet, lambda number: progress(number / last_line))
        unused = [rule for rule in unused if rule not in maker.renamed]
        timed = (h for h, role in zip(sheet.header, roles, strict=True) if role == time_key(table))
        zones = [reading.zone for reading in readings] + list(
            map(column_headings.heading_zone, timed)
        )
        if zone := next(filter(None, zones), ""):
            texts["clock.utc_offset"] = zone
        texts |= {key: text for key, text in told.items() if key not in (CIRCLE_UNIT, "page.date")}
        if "clock.utc_offset" in texts and not source.exact:
            texts.setdefault("clock.keeps", "utc")
        keeps = {"keeps": texts["clock.keeps"]} if "clock.keeps" in texts else None
        sidereal = page_setup(book.head, {"clock": keeps}).clock.keeps == "sidereal"
        starts = [0]
        if column_headings.roles(table)["date"] is column_headings.DATE:
            starts = night_starts(
                [r.date for r in readings], [r.time_s for r in readings], sidereal
            )
        for start, end in zip(starts, [*starts[1:], None], strict=True):
            own = readings[start:end]
            if own or source.exact:
                parts.append(Part(method, dict(texts), units, own, tables, sheet.station, sidereal))
    for rule in unused:
        source.remark(f"No point is called {quoted(rule.old)}, so none becomes {rule.new}.")
    return parts


def _user_settings(options: Options, method: Method, book: Book) -> dict[str, str]:
    """The user's settings. Unlike a file's, one that cannot be read stops the import."""
    told = {}
    for name, text in options.settings.items():
        key = book_settings.setting_key(name, method)
        field = book_settings.declared(method)[key]
        try:
            # An angle is read later, once its unit is known.
            if field.kind.name not in ("angle", "azimuth", "reading"):
                book_settings.setting_value(field, text, book_setup(book.head).units)
        except InputError as error:
            raise InputError(f"{field.label}: {error}") from error
        told[key] = text
    return told


def _remark_on_columns(source: Source, sheet: Sheet, roles: Sequence[str]) -> None:
    left = [
        quoted(heading) if heading else f"column {k + 1}"
        for k, (heading, role) in enumerate(zip(sheet.header, roles, strict=True))
        if not role and any(any(line.cells[k : k + 1]) for line in sheet.lines)
    ]
    if left:
        source.remark(f"Columns left out: {', '.join(left)}.")


def _choose_units(
    source: Source,
    sheet: Sheet,
    roles: Sequence[str],
    method: Method,
    book: Book,
    texts: dict[str, str],
    told: Mapping[str, str],
    first_unit: str | None,
) -> tuple[str, Units]:
    """The unit of the file's bare readings, and the units to store them in.

    An empty book takes the file's unit; `texts` is changed to say so.
    """
    fields = book_settings.declared(method)

    def value(key: str, *places: Mapping[str, str]) -> Any:
        text = next((place[key] for place in places if key in place), None)
        try:
            return text and book_settings.setting_value(fields[key], text, Units())
        except InputError as error:
            raise InputError(f"{fields[key].label}: {error}") from error

    of_page, of_user = value(f"page.{CIRCLE_UNIT}", texts), value(CIRCLE_UNIT, told)
    of_file = value(CIRCLE_UNIT, texts) or ("deg" if source.exact else None)
    read_on_circles = {field.key for field in method.columns if field.kind.name == "circle"}
    circles = [k for k, role in enumerate(roles) if role in read_on_circles]
    named = (column_headings.heading_unit(sheet.header[k]) for k in circles)
    unit = of_file or of_user or next(filter(None, named), None)
    own = book_setup(book.head).units
    settled = {"circle_unit", "zenith_point", "orientation"} & book.table(("instrument",)).keys()
    is_open = not book.pages and not settled
    if unit is None:
        unit = _unnamed_unit(source, sheet, circles, own.circle_unit, is_open)
    texts.pop(CIRCLE_UNIT, None)
    if is_open:
        own = replace(own, circle_unit=first_unit or of_user or unit)
        texts[CIRCLE_UNIT] = own.circle_unit
    for key in texts.keys() & fields.keys():
        if fields[key].kind.name == "reading" and not of_page:
            texts[key] = carried(texts[key], unit, own.circle_unit)
    circle_unit = of_page or own.circle_unit
    if source.exact:
        return of_page or unit, Units(circle_unit=circle_unit)
    shown = book.table(("display",))
    angles = own.angles if "angles" in shown else value("display.angles", told, texts)
    zero = None if "azimuth_from" in shown else value("display.azimuth_from", told, texts)
    return of_page or unit, Units(angles or circle_unit, zero or own.azimuth_from, circle_unit)


def _unnamed_unit(
    source: Source, sheet: Sheet, circles: Sequence[int], book_unit: str, is_open: bool
) -> str:
    """The unit of readings for which the file names none: the book's, or gon if they pass 360
    and the book is still empty. Plain numbers could be in any unit, so the user is told."""
    cells = [cell for line in sheet.lines for k in circles for cell in line.cells[k : k + 1]]
    numbers = [float(cell.replace(",", ".")) for cell in cells if is_bare(cell)]
    in_parts = len(circles) > 2 and all(n < 60 or n.is_integer() for n in numbers)
    if in_parts or not numbers:
        return book_unit
    unit = "gon" if is_open and 360 < max(numbers) <= 400 else book_unit
    words = "decimal degrees" if unit == "deg" else unit
    source.remark(
        f"The file names no unit for its circle readings; they are read as {words}. "
        "If that is wrong, give the circle unit."
    )
    return unit


def _other_tables(maker: RowMaker, sheet: Sheet, method: Method) -> dict[str, list[Reading]]:
    known = {table.key: table for table in (*method.tables[1:], MARKS)}
    found = {}
    for key, own in sheet.tables.items():
        if key in known:
            roles = column_headings.match_header(own.header, known[key])
            _remark_on_columns(maker.source, own, roles)
            found[key] = replace(maker, table=known[key], roles=roles).readings(own)
        else:
            reason = f"the method {method.name} has no {key}"
            maker.source.skipped += [skipped_line(line, reason) for line in own.lines]
    return found
