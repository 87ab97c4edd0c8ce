"""All that a person's table says of its own values, in headings, cells and the lines above."""

import re
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

from starpair.book.book import Book
from starpair.book.setup import book_setup
from starpair.errors import InputError
from starpair.exchange import book_settings, face_columns, survey_tables
from starpair.exchange.circle_units import is_bare
from starpair.exchange.clock_zones import OFFSET_KEY, ZONE_KEYS, zone_answers, zone_settings
from starpair.exchange.column_headings import is_survey
from starpair.exchange.column_meanings import Meanings, Rewrite, column_meanings
from starpair.exchange.heading_lines import HeadingLines
from starpair.exchange.qualifiers import qualifiers, words_matter
from starpair.exchange.questions import Answer, Asker
from starpair.exchange.source_tables import Line, Sheet, Source
from starpair.exchange.unknown_columns import ask_about_unknown
from starpair.notation.angles import parse_latitude, parse_longitude
from starpair.notation.numbers import quoted
from starpair.notation.printing import dms
from starpair.reduction.method import Method

_USUAL = {"instrument.vertical_zero": "zenith", "instrument.circle_sense": "clockwise"}
_REMARKS = {
    "horizon": "The vertical readings are taken as altitudes, counted from the horizon.",
    "counter-clockwise": "The horizontal circle is taken to run counter-clockwise.",
}
_HALF_OF_DAY = re.compile(r"[ap]\.? ?m\.?", re.I)


@dataclass
class Understood:
    """The sheet and its roles as the rows are to be made from them, its settings by their place
    in the book, and what is to be done to each role's values first. `limb` is the Sun's in rows
    that name none."""

    sheet: Sheet
    roles: list[str]
    texts: dict[str, str]
    rewrites: Mapping[str, Sequence[Rewrite]] = field(default_factory=dict)
    limb: str = ""
    length_unit: str = ""  # if it stands above the table


def understand(
    source: Source,
    roles: Sequence[str],
    method: Method,
    book: Book,
    told: Mapping[str, str],
    asker: Asker,
    named_by_user: Collection[int],
) -> Understood:
    """Read the sheet that `asker` is for, and leave with it what must be asked. `told` are the
    user's settings, and `named_by_user` the columns whose roles the user has set."""
    table, sheet, roles = method.tables[0], asker.sheet, list(roles)
    overruled = {*told, *(ZONE_KEYS if told.keys() & ZONE_KEYS else ())}
    above = HeadingLines(source, method, roles, asker, overruled)
    among_rows = _remarks_among_rows(source, sheet)
    above.read([*source.facts, *sheet.facts])
    for number, text in among_rows:
        above.read_among_rows(number, text)
    sheet, used = _with_halves_of_day(sheet, roles)
    settled = {*named_by_user, *used}
    used |= _settings_in_columns(sheet, roles, method, above, asker, settled)
    if is_survey(table):
        sheet, roles = survey_tables.from_level_book(source, sheet, roles)
        sheet = survey_tables.without_computed(source, sheet, roles)
        survey_tables.ask_about_figures(sheet, table, roles, asker, settled | used)
        survey_tables.ask_which_distance(sheet, roles, asker)
    else:
        ask_about_unknown(sheet, table, roles, asker, settled | used)
    header = [
        f"{heading} ({above.notes[role]})" if role in above.notes else heading
        for heading, role in zip(sheet.header, roles, strict=True)
    ]
    sheet = replace(sheet, header=header)
    if is_survey(table):
        sheet = survey_tables.with_length_unit(sheet, table, roles, above.length_unit, asker)
    meanings = column_meanings(source, sheet, table, roles, asker, named_by_user)
    texts = _merged(source, above, meanings, book)
    if not told.keys() & ZONE_KEYS:
        _settle_zone(source, sheet, roles, texts, above, meanings, book, told)
    sheet = _blanked(sheet, used)
    sheet, roles = _with_faces(source, sheet, roles, meanings.faces, asker)
    limb = above.constants.pop("limb", "")
    limb = meanings.limb or limb
    for role, value in above.constants.items():
        if role == "target_height" and is_bare(value):
            value = f"{value} {above.length_unit}".strip()
        sheet, roles = _with_constant(sheet, roles, role, value)
    return Understood(sheet, roles, texts, meanings.rewrites, limb, above.length_unit)


def station_longitude_rad(book: Book, *settings: Mapping[str, str]) -> float | None:
    """The book's longitude, or else the first that these settings give."""
    if site := book_setup(book.head).station.site:
        return site.longitude_rad
    for texts in settings:
        with suppress(InputError, KeyError):
            return parse_longitude(texts["station.longitude"])
    return None


def remark_on_station(source: Source, texts: Mapping[str, str]) -> None:
    """Where the circles are in ddd.mmss, the station may be too; say how it was read."""
    read = []
    for name, parse in (("latitude", parse_latitude), ("longitude", parse_longitude)):
        text = texts.get(f"station.{name}", "")
        with suppress(InputError):
            if is_bare(text.strip("NSEW ")) and re.search("[.,]", text):
                read.append(f"{name} {text} is {dms(parse(text))}")
    if read:
        source.remark(
            f"The station is read as decimal degrees, unlike the circles: {', '.join(read)}. "
            "If it is ddd.mmss too, write “Latitude (DD.MMSS)”, or give it with blanks."
        )


def _remarks_among_rows(source: Source, sheet: Sheet) -> list[tuple[int, str]]:
    """Comments, and lines of a single cell."""
    first, last = (sheet.lines[k].number for k in (0, -1)) if sheet.lines else (0, 0)
    comments = [
        (line.number, line.text)
        for line in source.skipped
        if line.text.startswith(("#", "//")) and first - 1 <= line.number <= last + 1
    ]
    filled = ((line.number, list(filter(None, line.cells))) for line in sheet.lines)
    return comments + [(number, cells[0]) for number, cells in filled if len(cells) == 1]


def _merged(source: Source, above: HeadingLines, meanings: Meanings, book: Book) -> dict[str, str]:
    """The settings above the table with those of its headings, which are nearer to the values."""
    texts = dict(above.texts)
    if OFFSET_KEY in meanings.settings:
        texts.pop(ZONE_KEYS[1], None)
    for key, value in meanings.settings.items():
        in_book = book.get(tuple(key.split("."))) if key in _USUAL else None
        if value != _USUAL.get(key) or key in texts or in_book not in (None, value):
            texts[key] = value
        if value in _REMARKS:
            source.remark(_REMARKS[value])
    return texts


def _settle_zone(
    source: Source,
    sheet: Sheet,
    roles: Sequence[str],
    texts: dict[str, str],
    above: HeadingLines,
    meanings: Meanings,
    book: Book,
    told: Mapping[str, str],
) -> None:
    """Turn the zone's text into the clock's settings, or ask which zone is meant."""
    asker, longitude_rad = above.asker, station_longitude_rad(book, told, texts)
    column = next((k for k, role in enumerate(roles) if role in ("time", "times")), 0)
    written = {key: texts.pop(key) for key in reversed(ZONE_KEYS) if key in texts}
    for key, text in written.items():
        try:
            settings, remark = zone_settings(text, longitude_rad)
        except InputError as error:
            asks = f"{str(error).rstrip('.')}. Which zone does the clock keep?"
            if key in meanings.settings:
                asker.column(column, asks, zone_answers("time ({})", text), may_leave_out=False)
            else:
                asker.line(*above.places[key], asks, zone_answers("utc_offset: {}", text))
            continue
        texts |= settings
        if remark:
            source.remark(remark)
    known = written or "clock.keeps" in {*texts, *told} or book.table(("clock",))
    in_cells = any(
        re.search(r"[0-9] ?(?:Z|[A-Z]{3,4}|[+-][0-9:]{4,5})$", c) for c in sheet.cells(column)
    )
    if meanings.local_time is not None and not known and not in_cells:
        heading = sheet.header[meanings.local_time]
        asks = f"{quoted(heading)} is local time, but no zone is given. Which does the clock keep?"
        name = heading.replace("{", "").replace("}", "")
        asker.column(meanings.local_time, asks, zone_answers(f"{name} ({{}})"), may_leave_out=False)


def _with_halves_of_day(sheet: Sheet, roles: Sequence[str]) -> tuple[Sheet, set[int]]:
    """A column of AM and PM joined to the times before it. Returns the columns so used."""
    for k in range(1, len(roles)):
        cells = [] if roles[k] or roles[k - 1] not in ("time", "times") else sheet.cells(k)
        if cells and all(map(_HALF_OF_DAY.fullmatch, cells)):
            lines = [
                Line(number, [*row[: k - 1], " ".join(row[k - 1 : k + 1]).strip(), *row[k:]])
                if any(row[k - 1 : k])
                else Line(number, row)
                for number, row in sheet.lines
            ]
            return replace(sheet, lines=lines), {k}
    return sheet, set()


def _settings_in_columns(
    sheet: Sheet,
    roles: Sequence[str],
    method: Method,
    above: HeadingLines,
    asker: Asker,
    settled: Collection[int],
) -> set[int]:
    """Take columns such as Temperature or Latitude, which a page has only one value of."""
    used = set()
    for k, heading in enumerate(sheet.header):
        label, _, chosen = heading.partition(": ")
        found = None if roles[k] or k in settled else book_settings.labelled(label, method)
        if found is None or not (cells := sheet.cells(k)):
            continue
        own = book_settings.declared(method)[found[0]]
        # Among readings, a height is usually a target's and a sigma a reading's.
        usual = re.search(r"weather|tude$|utc_offset|zone|clock\.correction|ut1", found[0])
        if not usual or found[0] in above.overruled:
            continue
        if not words_matter(own) and qualifiers(found[1], own).unknown:
            continue
        if chosen or len(set(cells)) == 1:
            first = next(line.number for line in sheet.lines if any(line.cells[k : k + 1]))
            above.read_one(Line(first, [label, chosen or cells[0]]), f"line {first} column {k + 1}")
        else:
            asks = f"{quoted(heading)} changes from row to row, but a page has one. Which holds?"
            usual_values = dict.fromkeys((cells[len(cells) // 2], cells[0], cells[-1]))
            asker.column(k, asks, [Answer(f"{heading}: {v}", f"{v} for all") for v in usual_values])
        used.add(k)
    return used


def _blanked(sheet: Sheet, columns: Collection[int]) -> Sheet:
    """Without the cells of columns that have been used up, so that none is listed as left out."""
    if not columns:
        return sheet
    lines = [
        Line(number, ["" if k in columns else cell for k, cell in enumerate(cells)])
        for number, cells in sheet.lines
    ]
    return replace(sheet, lines=lines)


def _with_faces(
    source: Source, sheet: Sheet, roles: list[str], faces: Mapping[int, str], asker: Asker
) -> tuple[Sheet, list[str]]:
    if not faces or ("face" in roles and len(set(faces.values())) == 1):
        return sheet, roles
    one_time = any(role in ("time", "times") and k not in faces for k, role in enumerate(roles))
    both = len(set(faces.values())) == 2
    if not face_columns.are_alike(roles, faces) or (both and one_time):
        # Two horizontal readings at one time are averaged like a pair of microscopes.
        for k in (k for k in faces if roles[k] != "horizontal" and faces[k] == "2"):
            asks = f"{quoted(sheet.header[k])} needs a time and readings of its own face."
            asker.column(k, asks, [])
        return sheet, roles
    if both:
        source.remark("The faces stand side by side, so each line gives a row for each face.")
    return face_columns.one_face_a_line(sheet, roles, faces)


def _with_constant(
    sheet: Sheet, roles: list[str], role: str, value: str
) -> tuple[Sheet, list[str]]:
    """The value in every row that has none."""
    if role not in roles:
        sheet, roles = replace(sheet, header=[*sheet.header, role]), [*roles, role]
    at, lines = roles.index(role), []
    for line in sheet.lines:
        cells = [*line.cells, *[""] * len(roles)][: len(roles)]
        row = dict(zip(roles, cells, strict=True))
        has_readings = any(cell[:1].isdigit() for cell in line.cells)
        on_mark = role in ("target", "star") and row.get("mark") and not row.get("angle")
        if has_readings and not on_mark and not cells[at]:
            cells[at] = value
        lines.append(Line(line.number, cells))
    return replace(sheet, lines=lines), roles
