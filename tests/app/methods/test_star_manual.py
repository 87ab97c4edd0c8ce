"""The star methods' example pages give the result that the manual prints beside them."""

import re
from pathlib import Path

import pytest

from starpair.book.book import Book
from starpair.notation.printing import Units
from support.books import reductions

MANUAL = Path(__file__).parents[3] / "docs" / "methods"
NAMES = [
    "zinger",
    "pevtsov",
    "time-zenith-distance",
    "latitude-zenith-distance",
    "azimuth",
    "position",
    "talcott",
    "vertical-transit",
]


@pytest.mark.parametrize("name", NAMES)
def test_the_example(name):
    text = (MANUAL / f"{name}.md").read_text("utf-8")
    words, page = re.search(r"## Example(.*?)```toml\n(.*?)```", text, re.S).groups()
    found = reductions(Book.from_text(page))[0]
    assert found.results[0].quantity.text(found.results[0].value, Units(), 2) in words
    assert not found.notices
