"""`starpair import FILE -o BOOK`: readings from a table, an instrument's file or another book."""

import argparse
import re
import shlex
import sys
from pathlib import Path

from starpair.book.book import Book
from starpair.book.storage import BookFile
from starpair.cli import importing_stars
from starpair.cli.options import read_option
from starpair.errors import InputError
from starpair.exchange.formats.detection import open_source
from starpair.exchange.formats.stopwatch_list import Stopwatch
from starpair.exchange.importer import Imported, import_source
from starpair.exchange.page_splitting import Options
from starpair.exchange.point_names import parse_renamings
from starpair.exchange.questions import LEAVE_IT_OUT, TABLE_SUBJECTS, OpenQuestions, Question
from starpair.methods.registry import DEFAULT_FOR_IMPORT, METHODS
from starpair.notation.text import codec_name, read_text

_MOST_ANSWERS_SHOWN = 31
_MOST_SKIPPED_SHOWN = 200
# Each of these options is one setting of the book.
_SETTINGS = {
    "--date": ("page.date", "of the first timed reading, as year-month-day"),
    "--station": ("station.name", "the station's name"),
    "--latitude": ("station.latitude", "north positive"),
    "--longitude": ("station.longitude", "east positive"),
    "--height": ("station.height", "in metres"),
    "--circle-unit": ("instrument.circle_unit", "deg, gon, mil or ddd.mmss"),
    "--angles": ("display.angles", "the unit in which a new book shows angles"),
    "--azimuth-from": ("display.azimuth_from", "north or south, for a new book"),
    "--clock": ("clock.keeps", "utc (also for zone time), mean or sidereal"),
    "--utc-offset": ("clock.utc_offset", "the clock's zone, as in +02:00"),
    "--zone": ("clock.zone", "a zone whose summer time the clock followed, as in Europe/Berlin"),
    "--correction": ("clock.correction", "true time minus reading, in seconds"),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", metavar="FILE", type=Path, help="its format is found from its content")
    add("-o", "--output", metavar="BOOK", type=Path, required=True, help="made, or added to")
    by_default = f"by default the file's, or else {DEFAULT_FOR_IMPORT.name}"
    add("--method", help=f"{', '.join(METHODS)}; {by_default}")
    for flag, (key, text) in _SETTINGS.items():
        add(flag, dest=key, metavar=flag.rpartition("-")[2].upper(), help=text)
    add("--set", action="append", default=[], metavar="KEY=VALUE", help="any other setting")
    add("--columns", metavar="A,B,...", help="what each column is; - leaves one out")
    add(
        "--answer",
        action="append",
        default=[],
        metavar="PLACE=MEANING",
        help="to a question of the import, as in 'column 4=altitude' or 'line 2=-'",
    )
    add(
        "--rename",
        action="append",
        default=[],
        metavar="OLD=NEW",
        help="as in 101-104=Polaris, '7,9=Sun left' or Mira=mark",
    )
    add("--encoding", metavar="NAME", help="of a text file, as in cp1251; by default it is found")
    add("--sheet", metavar="NAME", help="only this sheet of a workbook")
    add("--part", type=int, metavar="N", help="only this set-up or night of the file")
    add("--stopwatch", "--times", type=Path, metavar="LIST", help="a time for each star pointing")
    add("--start", metavar="TIME", help="the list has elapsed times from this clock reading")
    add("--laps", action="store_true", help="with --start: the list has lap times")
    add("--stars", action="store_true", help="FILE is a table of your own stars, not of readings")
    add("--dry-run", action="store_true", help="report, but write nothing")


def run(arguments: argparse.Namespace) -> int:
    options = _options(arguments)
    if arguments.stars:
        return importing_stars.run(arguments, options.settings)
    if arguments.encoding:
        read_option("--encoding", arguments.encoding, codec_name)
    source = open_source(arguments.file, arguments.encoding or "", arguments.sheet or "")
    file = BookFile(arguments.output)
    if file.path == arguments.file.resolve():
        raise InputError(f"{arguments.output} is the file being imported; name another book")
    book = file.read() if file.path.exists() and file.path.stat().st_size else Book.new()
    try:
        imported = import_source(source, book, options)
    except OpenQuestions as error:
        asked = "".join(f"\n{_asked(question)}" for question in error.questions)
        raise InputError(
            f"{arguments.file}: nothing is imported until this is answered:{asked}"
        ) from error
    except InputError as error:
        raise InputError(f"{arguments.file}: {error}") from error
    if not arguments.dry_run:
        file.save(imported.book)
    _report(imported, f"{arguments.file} ({source.format})", arguments)
    return 0


def _options(arguments: argparse.Namespace) -> Options:
    given = vars(arguments)
    settings = {key: given[key] for key, _ in _SETTINGS.values() if given[key]}
    for entry in arguments.set:
        key, _, value = entry.partition("=")
        if not value:
            raise InputError(f"--set: “{entry}” is not KEY=VALUE, as in temperature=12.5")
        settings[key] = value
    columns = arguments.columns and [name.strip(" -") for name in arguments.columns.split(",")]
    renamings = read_option("--rename", ";".join(arguments.rename), parse_renamings)
    stopwatch = None
    if path := arguments.stopwatch:
        text = read_option(str(path), "", lambda _: read_text(path))
        stopwatch = Stopwatch(text, arguments.start or "", arguments.laps)
    elif arguments.start or arguments.laps:
        raise InputError("--start and --laps need a list of times: --stopwatch LIST")
    method = arguments.method or ""
    answers = {}
    for entry in arguments.answer:
        subject, _, answer = entry.partition("=")
        is_place = re.match(r"(?i)(line|column) [0-9]", subject) or subject in TABLE_SUBJECTS
        if not answer or not is_place:
            raise InputError(f"--answer: “{entry}” is not PLACE=MEANING, as in 'column 4=altitude'")
        answers[subject] = answer
    return Options(method, settings, columns or None, renamings, stopwatch, arguments.part, answers)


def _asked(question: Question) -> str:
    """The question, and under it the option for each answer."""
    answers = list(question.answers)
    if len(answers) > _MOST_ANSWERS_SHOWN:  # the zones, of which a few show the form
        answers = answers[:: len(answers) // 4] + [a for a in answers[-1:] if a == LEAVE_IT_OUT]
        if question.subject in TABLE_SUBJECTS:
            forms = ("UTC", "UTC+01:00", "UTC-05:00", "Europe/Berlin")
            answers = [a for a in question.answers if a is answers[0] or a.value in forms]
    options = {shlex.quote(f"{question.subject}={a.value}"): a.words for a in answers}
    width = max(map(len, options), default=0)
    lines = [f"  --answer {option:{width}}  {words}" for option, words in options.items()]
    return "\n".join((str(question), *lines))


def _report(imported: Imported, origin: str, arguments: argparse.Namespace) -> None:
    print(f"{origin} {'would add' if arguments.dry_run else 'adds'} to {arguments.output}:")
    for number, part in enumerate(imported.parts, imported.first_page + 1):
        where = part.description
        if len(imported.choices) > 1:
            where = f"part {arguments.part or number - imported.first_page}: {where}"
        print(f"  page {number}: {part.summary}" + (f" ({where})" if where else ""))
    for remark in imported.remarks:
        print(remark)
    if imported.skipped:
        print(f"Skipped lines: {len(imported.skipped)}")
    for line in imported.skipped[: None if arguments.dry_run else _MOST_SKIPPED_SHOWN]:
        print(f"  {line}")
    if len(imported.skipped) > _MOST_SKIPPED_SHOWN and not arguments.dry_run:
        print("  … --dry-run lists the rest.")
    for trouble in filter(None, (imported.warning, *imported.problems)):
        print(f"starpair: {arguments.file}: {trouble}", file=sys.stderr)
