"""`starpair sheet BOOK -o FILE.pdf`, which needs no display."""

import argparse
from pathlib import Path

from starpair.cli.options import desktop
from starpair.cli.reduce import add_book_arguments, reduced_book, report_errors
from starpair.errors import InputError
from starpair.report.document import PAPERS_MM
from starpair.report.sheets import all_sheets, certificate, page_sheet, station_sheet


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_book_arguments(parser)
    parser.add_argument("-o", "--output", metavar="FILE.pdf", type=Path, required=True)
    parser.add_argument("--paper", type=str.capitalize, choices=PAPERS_MM, default="A4")
    only = parser.add_mutually_exclusive_group()
    only.add_argument("--page", type=int, metavar="N", help="only this page of the book")
    only.add_argument("--summary", action="store_true", help="only the station summary")
    only.add_argument("--certificate", action="store_true", help="only the one-page certificate")


def run(arguments: argparse.Namespace) -> int:
    reduced = reduced_book(arguments)
    if arguments.output.exists() and arguments.output.samefile(arguments.book):
        raise InputError(f"{arguments.output}: the sheet would replace the book itself")
    if arguments.certificate:
        document = certificate(reduced)
    elif arguments.page is None:
        document = station_sheet(reduced) if arguments.summary else all_sheets(reduced)
    elif 1 <= arguments.page <= len(reduced.pages):
        document = page_sheet(reduced.book, reduced.pages[arguments.page - 1])
    else:
        raise InputError(f"{arguments.book}: has no page {arguments.page}")
    desktop("pdf")(document, arguments.output, arguments.paper)
    return report_errors(arguments.book, reduced)
