"""A logger's series in a book's text, with tomllib as the judge."""

import math
import tomllib

import pytest

from starpair.book.book import Book

PAGE = """format = 1

[[page]]  # the pier
method = "tide-gauge"
# heights = [9, 9] was the old logger
series = { from = 2024-06-13T12:00:00, minutes = 10, heights = [
  1.50, nan, 2,%s
  -0.25,
] }
readings = [
]
"""


def heights(book):
    return str(tomllib.loads(book.text)["page"][0]["series"]["heights"])


@pytest.mark.parametrize("remark", ["", "  # cleaned [twice]"])
def test_edits_leave_the_series_as_written(remark):
    book = Book.from_text(PAGE % remark).updated(("page", 0), {"datum": 0.4, "series.minutes": 6})
    book = book.inserted(("page", 0, "readings"), [{"at": "12:00", "height": 1.5}])
    assert f"  1.50, nan, 2,{remark}\n  -0.25,\n]" in book.text
    assert "# the pier" in book.text
    assert "was the old logger" in book.text
    page = tomllib.loads(book.text)["page"][0]
    assert (page["datum"], page["series"]["minutes"], len(page["readings"])) == (0.4, 6, 1)
    assert heights(book) == "[1.5, nan, 2, -0.25]"
    changed = book.updated(("page", 0), {"series.heights": [math.nan, 3.0]})
    assert heights(changed) == "[nan, 3.0]"
    assert remark.strip() in changed.text
    assert (
        "series" not in tomllib.loads(book.updated(("page", 0), {"series": None}).text)["page"][0]
    )


def test_a_new_series_is_wrapped_and_read_back():
    values = [math.nan if k % 7 == 0 else k / 1000 for k in range(500)]
    book = Book.new().with_page({"method": "tide-gauge", "series": {"heights": values}})
    assert max(map(len, book.text.splitlines())) < 100
    assert heights(book) == str(values) == str(book.get(("page", 0, "series", "heights")))


@pytest.mark.parametrize("bad", ["1.", "01", "1,,2", "1 2", "na"])
def test_the_quick_reading_accepts_only_toml(bad):
    assert "not valid TOML" in Book.from_text(PAGE % f" {bad},").pages[0].error
