"""`starpair sheet BOOK -o FILE.pdf`, which needs no display."""

import argparse
from pathlib import Path

from starpair.cli.options import desktop
from starpair.cli.reduce import add_book_arguments, reduced_book, report_errors
from starpair.errors import InputError
from starpair.report.document import PAPERS_MM
from starpair.report.sheets import all_sheets, certificate, chart_sheet, page_sheet, station_sheet


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_book_arguments(parser)
    parser.add_argument("-o", "--output", metavar="FILE.pdf", type=Path, required=True)
    parser.add_argument("--paper", type=str.capitalize, choices=PAPERS_MM, default="A4")
    only = parser.add_mutually_exclusive_group()
    only.add_argument("--page", type=int, metavar="N", help="only this page of the book")
    only.add_argument("--summary", action="store_true", help="only the station summary")
    only.add_argument("--certificate", action="store_true", help="only the one-page certificate")
    only.add_argument(
        "--chart", action="store_true", help="only the working chart of the soundings"
    )
    parser.add_argument("--scale", metavar="N", help="the chart's, as in 5000 for 1:5000")


def run(arguments: argparse.Namespace) -> int:
    scale = _scale(arguments)
    reduced = reduced_book(arguments)
    if arguments.output.exists() and arguments.output.samefile(arguments.book):
        raise InputError(f"{arguments.output}: the sheet would replace the book itself")
    if arguments.chart:
        document = chart_sheet(reduced, scale)
    elif arguments.certificate:
        document = certificate(reduced)
    elif arguments.page is None:
        document = station_sheet(reduced) if arguments.summary else all_sheets(reduced)
    elif 1 <= arguments.page <= len(reduced.pages):
        document = page_sheet(reduced.book, reduced.pages[arguments.page - 1])
    else:
        raise InputError(f"{arguments.book}: has no page {arguments.page}")
    desktop("pdf")(document, arguments.output, arguments.paper)
    return report_errors(arguments.book, reduced)


def _scale(arguments: argparse.Namespace) -> int | None:
    if arguments.scale is None:
        return None
    if not arguments.chart:
        raise InputError("--scale is the chart's, and needs --chart")
    from starpair.station.chart.scales import parse_scale

    return parse_scale(arguments.scale)
