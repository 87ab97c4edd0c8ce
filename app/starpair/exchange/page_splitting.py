"""A file cut into the parts that become pages: one for each set-up and night."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from starpair.book.book import Book
from starpair.book.setup import book_setup, page_setup
from starpair.errors import InputError
from starpair.exchange import angle_column, book_settings, column_headings
from starpair.exchange.book_settings import CIRCLE_UNIT, HEAD_TABLES
from starpair.exchange.circle_units import carried, is_bare
from starpair.exchange.clock_zones import ZONE_KEYS, zone_settings
from starpair.exchange.coast.columns import coast_roles
from starpair.exchange.coast.pages import coast_pages
from starpair.exchange.coast.series import series_heights
from starpair.exchange.column_guessing import guess_roles
from starpair.exchange.column_meanings import length_rewrites
from starpair.exchange.formats.stopwatch_list import Stopwatch
from starpair.exchange.night_splitting import night_starts
from starpair.exchange.point_names import Renaming
from starpair.exchange.questions import LEAVE_OUT, Asker, OpenQuestions, Question
from starpair.exchange.row_conversion import Reading, RowMaker
from starpair.exchange.sheet_meaning import (
    Understood,
    remark_on_station,
    station_longitude_rad,
    understand,
)
from starpair.exchange.source_tables import Sheet, Source, skipped_line
from starpair.exchange.survey_source import for_method
from starpair.methods.registry import DEFAULT_FOR_IMPORT, METHODS
from starpair.notation.numbers import quoted
from starpair.notation.printing import Units, counted
from starpair.notation.zone_abbreviations import meanings
from starpair.reduction.method import Goal, Method, Need, Table

_VERTICAL_ZERO = "instrument.vertical_zero"
_TOLD_ELSEWHERE = (CIRCLE_UNIT, "page.date", *ZONE_KEYS)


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
    stored, and `tables` the method's tables other than the readings. `heights` are those of a
    logger's series.
    """

    method: Method
    texts: dict[str, str]
    units: Units
    readings: list[Reading]
    tables: dict[str, list[Reading]]
    station: str
    sidereal: bool
    heights: Sequence[Any] = ()

    @property
    def size(self) -> str:
        rows = counted(len(self.readings), "row")
        if not self.heights:
            return rows
        series = f"a series of {sum(height == height for height in self.heights)} heights"
        return f"{series} and {rows}" if self.readings else series

    @property
    def summary(self) -> str:
        return ", ".join(filter(None, (self.method.name, self.date_text, self.size)))

    @property
    def date_text(self) -> str:
        """Blank for a page that has no date and needs none."""
        return self.texts.get("page.date", "no date" if Need.DATE in self.method.needs else "")

    @property
    def description(self) -> str:
        """Where in the file it is."""
        words = [self.station and f"station {self.station}"]
        if self.readings:
            words.append(f"lines {self.readings[0].number} to {self.readings[-1].number}")
        return ", ".join(filter(None, words))


def as_asked(source: Source, options: Options) -> Source:
    """The file's tables as the method that the user names will read them."""
    return for_method(source, METHODS.find(options.method)) if options.method else source


def method_for(source: Source, sheet: Sheet, options: Options) -> Method:
    """The method that the user names, else the file, else the one that the headings suggest."""
    if name := options.method or book_settings.named_method([*sheet.facts, *source.facts]):
        return METHODS.find(name)
    if not source.free_layout:
        return DEFAULT_FOR_IMPORT
    method = column_headings.likely_method(Asker(source, sheet, options.answers).sheet.header)
    if method is not DEFAULT_FOR_IMPORT:
        source.remark(f"The headings suggest the method {method.name}; name another if wrong.")
    return method


def roles_for(source: Source, sheet: Sheet, table: Table, options: Options) -> list[str]:
    """What each of the sheet's columns is."""
    asker = Asker(source, sheet, options.answers)
    if options.columns is not None and sheet.header == source.sheets[0].header:
        if len(options.columns) != len(sheet.header):
            raise InputError(
                f"{len(options.columns)} columns are named, but the file has {len(sheet.header)}"
            )
        for name in options.columns:
            if name and not column_headings.role_of(name, table):
                known = ", ".join(column_headings.roles(table))
                raise InputError(f"{quoted(name)} is no column of this method; it has {known}")
        roles = [column_headings.role_of(name, table) for name in options.columns]
        return _with_answers(roles, asker, table)
    if column_headings.is_coast(table):
        if source.exact:
            return column_headings.match_header(sheet.header, table)
        return coast_roles(asker, table, None)
    roles = column_headings.match_header(asker.sheet.header, table)
    if sum(map(column_headings.is_heading, sheet.header)) < 2:
        roles = _with_answers(guess_roles(sheet.lines, len(sheet.header), table), asker, table)
        guess = ", ".join(role or "unused" for role in roles)
        source.remark(f"The file has no known header, so its columns are guessed: {guess}.")
    for k, heading in enumerate(asker.sheet.header):
        if roles[k] == "vertical" and roles.count("vertical") == 1:
            roles[k] = "" if column_headings.may_be_height(heading, sheet.cells(k)) else roles[k]
    return angle_column.settled(source, asker.sheet, table, roles, options.renamings)


def _with_answers(roles: Sequence[str], asker: Asker, table: Table) -> list[str]:
    answers = (asker.answer(asker.column_subject(k)) for k in range(len(roles)))
    both = zip(roles, answers, strict=True)
    return [column_headings.role_of(answer, table) if answer else role for role, answer in both]


def _understood(
    source: Source,
    sheet: Sheet,
    method: Method,
    book: Book,
    told: Mapping[str, str],
    options: Options,
) -> tuple[Understood, list[Question]]:
    table = method.tables[0]
    roles = roles_for(source, sheet, table, options)
    facts = [*source.facts, *sheet.facts]
    if source.exact or not source.free_layout:
        return Understood(sheet, roles, book_settings.read_facts(facts, method)), []
    asker = Asker(source, sheet, options.answers)
    named: list[int] = []
    if options.columns is not None and sheet.header == source.sheets[0].header:
        named = [k for k in range(len(roles)) if not asker.answer(asker.column_subject(k))]
        header = list(asker.sheet.header)
        for k in named:
            # A name may say more than the role, as "altitude" does.
            own = column_headings.roles(table).get(roles[k])
            if own and column_headings.heading_qualifiers(options.columns[k], own, table).said:
                header[k] = f"{options.columns[k]} ({header[k]})"
        asker.sheet = replace(asker.sheet, header=header)
    found = understand(source, roles, method, book, told, asker, named)
    return found, asker.questions


def _settle_zone(
    source: Source,
    readings: Sequence[Reading],
    texts: dict[str, str],
    told: Mapping[str, str],
    book: Book,
) -> None:
    """The user's zone counts before one that stands with the times, and that before the file's."""
    zones = [told[key] for key in reversed(ZONE_KEYS) if key in told]
    zones = zones or [reading.zone for reading in readings if reading.zone][:1]
    for key in ZONE_KEYS if zones else ():
        texts.pop(key, None)
    for zone in zones:
        settings, remark = zone_settings(zone, station_longitude_rad(book, told, texts))
        texts |= settings
        if remark:
            source.remark(remark)


def cut(
    source: Source, book: Book, options: Options, progress: Callable[[float], None]
) -> list[Part]:
    """The parts of the file, with their rows written for this book. Raises OpenQuestions."""
    parts: list[Part] = []
    questions: dict[str, Question] = {}
    unused = list(options.renamings)
    last_line = max((line.number for sheet in source.sheets for line in sheet.lines), default=1)
    for sheet in source.sheets:
        method = method_for(source, sheet, options)
        table = method.tables[0]
        told = _user_settings(options, method, book)
        if method.goal is Goal.COAST and not source.exact:
            try:
                parts += _coast_parts(source, sheet, method, book, told, options, progress)
            except OpenQuestions as error:
                questions |= {q.subject: q for q in error.questions if q.subject not in questions}
            continue
        found, asked = _understood(source, sheet, method, book, told, options)
        questions |= {q.subject: q for q in asked if q.subject not in questions}
        if questions:
            continue
        sheet, roles, texts = found.sheet, found.roles, found.texts
        _remark_on_columns(source, sheet, roles)
        first_unit = parts[0].texts.get(CIRCLE_UNIT) if parts else None
        unit, units = _choose_units(source, sheet, roles, method, book, texts, told, first_unit)
        if method.goal is Goal.SURVEY and not source.free_layout:
            units = replace(units, azimuth_from="north")  # as an instrument's coordinates give it
        maker = RowMaker(source, table, roles, unit, units, options.renamings)
        tables = _other_tables(maker, sheet, method, found.length_unit)
        maker.rewrites, maker.limb = found.rewrites, found.limb
        zero = (texts | told).get(_VERTICAL_ZERO) or book_setup(book.head).instrument.vertical_zero
        maker.from_horizon = zero.lower().startswith("h")
        maker.stars = book_setup(book.head).stars
        maker.placed = {str(r.row.get("name", "")).casefold() for r in tables.get("places", ())}
        readings = maker.readings(sheet, lambda number: progress(number / last_line))
        unused = [rule for rule in unused if rule not in maker.renamed]
        _settle_zone(source, readings, texts, told, book)
        texts |= {key: text for key, text in told.items() if key not in _TOLD_ELSEWHERE}
        if unit == "ddd.mmss" and source.free_layout and not source.exact:
            remark_on_station(source, texts)
        if texts.keys() & ZONE_KEYS and not source.exact:
            texts.setdefault("clock.keeps", "utc")
        keeps = {"keeps": texts["clock.keeps"]} if "clock.keeps" in texts else None
        sidereal = page_setup(book.head, {"clock": keeps}).clock.keeps == "sidereal"
        starts = [0]
        by_night = method.goal not in (Goal.SURVEY, Goal.COAST)
        if by_night and column_headings.roles(table)["date"] is column_headings.DATE:
            starts = night_starts(
                [r.date for r in readings], [r.time_s for r in readings], sidereal
            )
        for start, end in zip(starts, [*starts[1:], None], strict=True):
            own = readings[start:end]
            if own or source.exact:
                parts.append(Part(method, dict(texts), units, own, tables, sheet.station, sidereal))
        if method.bulk and "series" in sheet.tables:
            parts[-1].heights = series_heights(sheet.tables["series"], texts)
    if questions:
        raise OpenQuestions(list(questions.values()))
    for rule in unused:
        source.remark(f"No point is called {quoted(rule.old)}, so none becomes {rule.new}.")
    return parts


def _coast_parts(
    source: Source,
    sheet: Sheet,
    method: Method,
    book: Book,
    told: Mapping[str, str],
    options: Options,
    progress: Callable[[float], None],
) -> list[Part]:
    if not source.free_layout:
        raise InputError(f"a total station's file has no readings for the method {method.name}")
    if options.stopwatch:
        raise InputError("a stopwatch's list is for stars, not for tides or soundings")
    table, units = method.tables[0], book_setup(book.head).units
    named = options.columns if sheet.header == source.sheets[0].header else None
    if named is not None:
        roles_for(source, sheet, table, options)  # refuses names that do not fit
    asker = Asker(source, sheet, options.answers)
    pages = coast_pages(source, asker, method, book, told, named, progress)
    if "series" in sheet.tables:
        raise InputError("[series] belongs to an exported book, which begins with “# format,1”")
    tables = _other_tables(RowMaker(source, table, [], "deg", units), sheet, method, "")
    return [Part(method, p.texts, units, p.readings, tables, "", False, p.heights) for p in pages]


def _user_settings(options: Options, method: Method, book: Book) -> dict[str, str]:
    """The user's settings. Unlike a file's, one that cannot be read stops the import."""
    told = {}
    for name, text in options.settings.items():
        key = book_settings.setting_key(name, method)
        field = book_settings.declared(method)[key]
        try:
            # An angle is read later, once its unit is known, and CST once the station is.
            is_named_zone = key in ZONE_KEYS and (meanings(text) or method.goal is Goal.COAST)
            if field.kind.name not in ("angle", "azimuth", "reading") and not is_named_zone:
                book_settings.setting_value(field, text, book_setup(book.head).units)
        except InputError as error:
            raise InputError(f"{field.label}: {error}") from error
        told[key] = text
    return told


def _remark_on_columns(source: Source, sheet: Sheet, roles: Sequence[str]) -> None:
    left = [
        quoted(heading) if heading not in ("", LEAVE_OUT) else f"column {k + 1}"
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


def _other_tables(
    maker: RowMaker, sheet: Sheet, method: Method, length_unit: str
) -> dict[str, list[Reading]]:
    known = {table.key: table for table in (*method.tables[1:], *HEAD_TABLES)}
    found = {}
    for key, own in sheet.tables.items():
        if key in known:
            roles = column_headings.match_header(own.header, known[key])
            _remark_on_columns(maker.source, own, roles)
            rewrites = length_rewrites(own, known[key], roles, length_unit)
            found[key] = replace(maker, table=known[key], roles=roles, rewrites=rewrites).readings(
                own
            )
        elif not (key == "series" and method.bulk):
            reason = f"the method {method.name} has no {key}"
            maker.source.skipped += [skipped_line(line, reason) for line in own.lines]
    return found
