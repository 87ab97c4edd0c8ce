"""Books for tests: the shipped examples, two without noise, and small ones made on the spot."""

from pathlib import Path

import starpair_data
from starpair.book.book import Book, open_book
from starpair.methods.registry import METHODS
from starpair.notation.constants import ARCSEC, DEGREE
from starpair.reduction.reducer import Reducer

# Books that Skyfield computed, whose readings are exact.
NOISE_FREE = Path(__file__).parent / "noise_free"


def example_path(name):
    folder = NOISE_FREE if name.startswith("noise-free") else starpair_data.EXAMPLES
    return folder / f"{name}.toml"


def example(name):
    return open_book(example_path(name))


def case(name):
    """A record with one ordinary fault or trap in it; its readings were computed by astropy."""
    return open_book(Path(__file__).parent / "cases" / f"{name}.toml")


def reductions(book, places="book"):
    """Each page's reduction, with its working and plots built once to show that they can be."""
    found = [page.reduction for page in Reducer(METHODS, places).pages(book)]
    for reduction in found:
        reduction.working()
        reduction.plots()
    return found


def book_of(*pages, **head):
    book = Book.new(**head)
    for page in pages:
        book = book.with_page(page)
    return book


def codes(reduction):
    return [notice.code for notice in reduction.notices]


def seconds_past(angle_rad, degrees, minutes):
    """An angle as arcseconds beyond whole degrees and minutes, as the old books print it."""
    return (angle_rad - (degrees + minutes / 60) * DEGREE) / ARCSEC
