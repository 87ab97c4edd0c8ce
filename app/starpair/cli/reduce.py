"""`starpair reduce BOOK`."""

import argparse
import json
import sys
from pathlib import Path

from starpair.book.book import open_book
from starpair.reduction.reducer import PLACES_CHOICES
from starpair.report.results_json import results_json
from starpair.report.terminal import results_text
from starpair.station.book_reduction import BookReduction, book_reducer, reduce_book


def add_book_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("book", metavar="BOOK", type=Path)
    parser.add_argument(
        "--places",
        choices=PLACES_CHOICES,
        default="book",
        help="catalogue ignores the almanac places typed in the book",
    )


def reduced_book(arguments: argparse.Namespace) -> BookReduction:
    return reduce_book(open_book(arguments.book), book_reducer(arguments.places))


def report_errors(path: Path, reduced: BookReduction) -> int:
    """Name each bad input on standard error, and give the exit status."""
    errors = reduced.errors()
    for error in errors:
        print(f"starpair: {path}: {' '.join(error.split())}", file=sys.stderr)
    return 1 if errors else 0


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_book_arguments(parser)
    parser.add_argument("--json", action="store_true", help="print JSON instead of text")


def run(arguments: argparse.Namespace) -> int:
    reduced = reduced_book(arguments)
    if arguments.json:
        print(json.dumps(results_json(reduced), indent=2, ensure_ascii=False))
    else:
        print(results_text(reduced))
    return report_errors(arguments.book, reduced)
