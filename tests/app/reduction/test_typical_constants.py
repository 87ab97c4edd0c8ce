from starpair.book.book import Book, open_book
from starpair.instrument.kinds import kind_changes
from starpair.observing.session import Session
from support.books import example_path


def warned_keys(book: Book) -> list[str]:
    session = Session()
    session.edit(book)
    return [n.key for n in session.page_at(0).reduction.notices if n.code == "typical-constant"]


def test_a_level_value_that_a_kind_filled_in_is_not_used_silently():
    book = open_book(example_path("hamburg-1904-equal-altitudes")).updated(
        ("instrument",), {"level_value": None}
    )
    book = book.updated(("instrument",), kind_changes("universal", book.table(("instrument",))))
    assert warned_keys(book) == ["level_value"]
    assert warned_keys(book.updated(("instrument",), {"level_value": 4.399})) == []
    assert warned_keys(book.updated(("instrument",), {"typical": None})) == []
