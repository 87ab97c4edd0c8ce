"""`starpair plan`."""

import argparse
import sys
from functools import partial
from pathlib import Path
from typing import Any

from starpair.book import schema
from starpair.book.book import Book, open_book
from starpair.book.setup import book_setup
from starpair.book.storage import save_book
from starpair.cli.options import desktop, read_option
from starpair.errors import InputError
from starpair.methods.registry import METHODS
from starpair.notation.fields import Field
from starpair.notation.printing import Units
from starpair.observing.time_source import computer_mjd
from starpair.planning.method_plan import advise, methods_asking, plans_of
from starpair.planning.night_sky import tonight
from starpair.planning.plan import Plan, stored_choices
from starpair.planning.reading_rows import value_of
from starpair.planning.request_fields import DATE, RequestFields, read_request
from starpair.planning.retiming import with_head
from starpair.report import programme as report
from starpair.report.document import PAPERS_MM

_SETUP = {field.key: field for field in (*schema.STATION, *schema.CLOCK, *schema.INSTRUMENT)}
# Each option that sets a key of the book's head: its table and field.
_HEAD = {
    **{key: ("station", _SETUP[key]) for key in ("latitude", "longitude", "height")},
    "clock": ("clock", _SETUP["keeps"]),
    "utc_offset": ("clock", _SETUP["utc_offset"]),
    "magnification": ("instrument", _SETUP["magnification"]),
}
_FIELDS, _PLANS = RequestFields(METHODS), plans_of(METHODS)
_NEEDING_AZIMUTH = " and ".join(name for name, plan in _PLANS.items() if plan.needs_azimuth)
_WITH_ALMUCANTAR = ", ".join(methods_asking(METHODS, "zenith_distance"))
_HELP = {
    "method": ", ".join(_PLANS),
    "latitude": "degrees or sexagesimal, north positive",
    "longitude": "degrees or sexagesimal, east positive",
    "date": "the date of the evening; default: the book's programme, or tonight",
    "variant": "; ".join(f"{m}: {', '.join(p.variants)}" for m, p in _PLANS.items() if p.variants),
    "azimuth": f"of the mark, from north through east; {_NEEDING_AZIMUTH} needs it",
    "mark": "the mark's name",
    "zenith_distance": f"of the almucantar, for {_WITH_ALMUCANTAR}",
    "max_magnitude": "the faintest star; the default suits the method",
    "twilight": "degrees of the Sun below the horizon; default 12",
    "moon": "degrees to keep from the Moon; default 10",
    "horizon": 'an altitude, or azimuth:altitude points such as "0:10 90:35 180:10"',
    "gap": "seconds needed between stars; default 120",
    "start": "a time on the clock's scale, instead of dusk",
    "end": "a time on the clock's scale, instead of dawn",
    "pairs": "at most this many of each method",
    "accuracy": "arcseconds; tells how many pairs that needs",
    "then": f"methods that fill the gaps, such as {','.join(_FIELDS.offered[:2])}",
    "height": "metres",
    "clock": "utc (default), sidereal or mean",
    "utc_offset": "the clock's zone, such as +02:00",
    "magnification": "of the telescope, for the predicted errors; default 30",
}


def _flag(key: str) -> str:
    return f"--{key.replace('_', '-')}"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    for key, text in _HELP.items():
        parser.add_argument(_flag(key), metavar=key[0].upper(), help=text)
    add = parser.add_argument
    add("--book", type=Path, help="take the station, instrument, clock and limits from a book")
    add("--all", action="store_true", help="every candidate from noon to noon, dark or not")
    form = parser.add_mutually_exclusive_group()
    form.add_argument("--json", action="store_true", help="print JSON instead of text")
    form.add_argument("--csv", action="store_true", help="print the setting list as CSV")
    add("--pdf", metavar="FILE.pdf", type=Path, help="write the printed programme")
    add("--paper", type=str.capitalize, choices=PAPERS_MM, default="A4")
    add("-o", "--output", metavar="BOOK", type=Path, help="write a book with the prepared rows")


def _given(
    arguments: argparse.Namespace, key: str, field: Field, longitude_rad: float | None = None
) -> dict[str, Any]:
    """The option as the book would store it, once it is known to be good. The longitude decides
    what a zone's abbreviation means."""
    text = getattr(arguments, key)
    if text is None:
        return {}
    read_option(_flag(key), text, partial(_read, field, longitude_rad=longitude_rad))
    return field.changes([text], Units())


def _read(field: Field, text: str, longitude_rad: float | None = None) -> Any:
    return field.kind.read(text, Units(longitude_rad=longitude_rad))


def _book(arguments: argparse.Namespace) -> Book:
    book = open_book(arguments.book) if arguments.book else Book.new()
    for key, (table, field) in _HEAD.items():
        if changes := _given(arguments, key, field, book_setup(book.head).units.longitude_rad):
            book = with_head(METHODS, book, table, changes)
        elif field.required and field.raw(book.table((table,))) is None:
            raise InputError(f"{_flag(key)} is needed, or a --book with a station")
    return book


def _check_outputs(arguments: argparse.Namespace) -> None:
    """Only the book that was read may be written over, and only by its own new version."""

    def is_book(path: Path) -> bool:
        return bool(arguments.book and path.exists() and path.samefile(arguments.book))

    if arguments.output and arguments.output.exists() and not is_book(arguments.output):
        raise InputError(f"{arguments.output} exists; to add to it, name it as --book too")
    if arguments.pdf and (is_book(arguments.pdf) or arguments.pdf == arguments.output):
        raise InputError(f"{arguments.pdf}: the programme would replace the book itself")


def run(arguments: argparse.Namespace) -> int:
    book = _book(arguments)
    _check_outputs(arguments)
    keys = dict(book.table(("programme",)))
    if arguments.method:
        keys.pop("variant", None)
    for field in _FIELDS.all:
        keys |= _given(arguments, field.key, field)
    if "method" not in keys:
        raise InputError(f"--method is needed: {_HELP['method']}")
    now_mjd = computer_mjd()
    asked = keys if arguments.date else stored_choices(METHODS, book, now_mjd)
    date = value_of(DATE, asked) or tonight(book_setup(book.head), now_mjd)
    plan = Plan.make(METHODS, book, date, read_request(METHODS, keys))
    if arguments.output and not plan.items:
        raise InputError(" ".join(plan.programme.notes))
    if arguments.output:
        plan = plan.sending(plan.proposed)[0]
        save_book(plan.book.updated(("programme",), keys | {"date": date}), arguments.output)
    if arguments.pdf:
        document = report.programme_document(plan)
        desktop("pdf")(document, arguments.pdf, arguments.paper)
    _print(plan, arguments)
    return 0


def _print(plan: Plan, arguments: argparse.Namespace) -> None:
    if arguments.json:
        sys.stdout.writelines(report.programme_json(plan, arguments.all))
    elif arguments.csv:
        sys.stdout.write(report.programme_csv(plan, arguments.all).replace("\r\n", "\n"))
    else:
        advice = None if arguments.all else advise(plan.sky)
        print(report.programme_text(plan, arguments.all, advice))
        return
    for note in plan.programme.notes:
        print(f"starpair: {note}", file=sys.stderr)
