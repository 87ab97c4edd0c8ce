"""Taking the station, the instrument or the clock of another book."""

from starpair.book.book import Book

# A clock's correction belongs to the nights on which it was found.
_OF_THE_NIGHT = ("correction", "at", "date", "rate", "sigma")


def with_part_of(book: Book, other: Book, part: str) -> Book:
    """The book with the other's "station" (and its marks), "instrument" or "clock"."""
    table = other.table((part,))
    if part == "clock":
        table = {key: value for key, value in table.items() if key not in _OF_THE_NIGHT}
    if part == "station" and (marks := other.table(("marks",))):
        book = book.replaced(("marks",), book.table(("marks",)) | marks)
    return book.replaced((part,), table)
