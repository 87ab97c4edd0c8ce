"""`starpair export BOOK -o FILE`: readings, results, or a survey's points or soundings."""

import argparse
import sys
from pathlib import Path

from starpair.book.book import open_book
from starpair.cli.reduce import add_book_arguments, report_errors
from starpair.errors import InputError
from starpair.exchange.export_files import write_export
from starpair.exchange.exporter import (
    ALL_FORMATS,
    BINARY_FORMATS,
    FORMATS,
    exported,
    exported_survey,
    format_of,
    survey_contents,
)
from starpair.report.results_json import results_json
from starpair.station.book_reduction import book_reducer, reduce_book


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_book_arguments(parser)
    add = parser.add_argument
    add("-o", "--output", metavar="FILE", type=Path, help="by default, standard output")
    add("--format", choices=ALL_FORMATS, help="by default as FILE ends, else csv")
    contents = parser.add_mutually_exclusive_group()
    for content, text in (
        ("readings", "what was observed; the default except for JSON; as CSV it imports again"),
        ("results", "results and single values; the default for JSON"),
        ("points", "a survey's coordinates, as csv, geojson or dxf; the default for the last two"),
        ("soundings", "reduced soundings, as xyz, csv or geojson; the default for xyz"),
    ):
        contents.add_argument(
            f"--{content}", dest="content", action="store_const", const=content, help=text
        )
    add("--page", type=int, metavar="N", help="only this page, counted from 1")


def run(arguments: argparse.Namespace) -> int:
    book, path = open_book(arguments.book), arguments.output
    reducer = book_reducer(arguments.places)
    format = arguments.format or format_of(path) or "csv"
    if format in BINARY_FORMATS and not path:
        raise InputError(f"{format} is not text; name a file with -o")
    content = arguments.content or _usual_content(format, survey_contents(book, reducer.methods))
    index = None if arguments.page is None else arguments.page - 1
    reduced = None if content == "readings" else reduce_book(book, reducer)
    remarks: list[str] = []
    try:
        if index is not None and not 0 <= index < len(book.pages):
            raise InputError(f"there is no page {arguments.page}; it has {len(book.pages)}")
        if reduced and content != "results":
            data, remarks = exported_survey(reduced, content, format, index)
        else:
            data = exported(book, content, format, index, reducer, results_json)
    except InputError as error:
        raise InputError(f"{arguments.book}: {error}") from error
    _put_out(data, content, arguments)
    for remark in remarks:
        shown = "".join(letter if letter.isprintable() else " " for letter in remark)
        print(shown, file=sys.stdout if path else sys.stderr)
    return report_errors(arguments.book, reduced) if reduced else 0


def _usual_content(format: str, of_survey: list[str]) -> str:
    if format == "xyz" or (format == "geojson" and of_survey == ["soundings"]):
        return "soundings"
    if format not in FORMATS:
        return "points"
    return "results" if format == "json" else "readings"


def _put_out(data: str | bytes, content: str, arguments: argparse.Namespace) -> None:
    if path := arguments.output:
        write_export(path, data, arguments.book)
        print(f"Wrote the {content} to {path}")
    else:
        text = data if isinstance(data, str) else data.decode()
        print(text.replace("\r\n", "\n"), end="")
