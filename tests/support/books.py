"""Books for tests: the shipped examples, and small ones made on the spot."""

import starpair_data
from starpair.book.book import Book, open_book
from starpair.methods.registry import METHODS
from starpair.notation.constants import ARCSEC, DEGREE
from starpair.reduction.reducer import Reducer


def example_path(name):
    return starpair_data.EXAMPLES / f"{name}.toml"


def example(name):
    return open_book(example_path(name))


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
