"""A book's results as an astropy table."""

from os import PathLike
from typing import TYPE_CHECKING

from starpair.book.book import open_book
from starpair.exchange.export_results import results_with_units
from starpair.report.results_json import results_json
from starpair.station.book_reduction import book_reducer, reduce_book

if TYPE_CHECKING:
    from astropy.table import QTable


def results_table(path: str | PathLike[str], *, places: str = "book") -> "QTable":
    """A book's results with their units, just as `starpair export --results` writes them to ECSV.

    `places` and the errors are those of `reduce_book`.
    """
    from starpair.exchange.export_astropy import quantity_table

    reduced = reduce_book(open_book(path), book_reducer(places))
    return quantity_table(results_with_units(reduced, results_json(reduced)))
