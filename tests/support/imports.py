"""Importing text in tests, and one night whose answer is known."""

from starpair.book.book import Book
from starpair.exchange.formats.detection import read_source
from starpair.exchange.importer import import_source
from starpair.exchange.page_splitting import Options
from starpair.exchange.point_names import parse_renamings
from starpair.methods.registry import METHODS
from starpair.notation.constants import ARCSEC, DEGREE
from starpair.reduction.reducer import Reducer

# The Polaris page of the book noise-free-azimuth, which Skyfield computed.
SPIRE_RAD = 123.456789 * DEGREE
NIGHT = {
    "latitude": "47 24 30",
    "longitude": "8 30 25",
    "height": "500",
    "utc_offset": "+02:00",
    "correction": "-0.35",
    "date": "2026-08-10",
}
POINTINGS = [
    ("Spire", "1", "", "335 09 31.44"),
    ("Polaris", "1", "23:56:40.35", "212 34 30.72"),
    ("Polaris", "1", "23:58:10.35", "212 34 38.22"),
    ("Polaris", "2", "23:59:40.35", "32 34 24.97"),
    ("Polaris", "2", "00:01:10.35", "32 34 32.20"),
    ("Spire", "2", "", "155 09 17.44"),
]


def table_text(header="target,face,time,hz", rows=POINTINGS, separator=","):
    lines = [header.split(","), *rows] if header else rows
    return "".join(separator.join(line) + "\n" for line in lines)


def imported(text, book=None, rename="", **options):
    options = Options(renamings=parse_renamings(rename), **options)
    return import_source(read_source(text), book or Book.new(), options)


def rows_of(book, page=0):
    return book.rows(("page", page, "readings"))


def miss_arcsec(book):
    """How far the last page's azimuth is from the spire's."""
    result = Reducer(METHODS).page(book, len(book.pages) - 1).reduction.result("azimuth")
    return abs(result.value - SPIRE_RAD) / ARCSEC
