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


@pytest.mark.parametrize(
    ("name", "written", "changed", "way"),
    [
        # A larger bubble reading for the north star adds to the latitude.
        ("pevtsov", "[10.1, 28.1]", "[12.1, 30.1]", +1),
        # The east star stood higher, so it was truly later and the clock is slower.
        ("zinger", "[11.1, 28.7]", "[13.1, 30.7]", +1),
        ("talcott", "19.432", "19.532", +1),  # R (m east − m west)
        ("latitude-zenith-distance", "26 02 58", "26 03 08", +1),  # φ = δₛ + zₛ
        ("latitude-zenith-distance", "[4.3, 19.65]", "[5.3, 20.65]", -1),  # V′ = V − μ b
        ("time-zenith-distance", "46 26 12", "46 26 22", +1),  # a west star, lower, is later
        ("azimuth", "335 09 31.44", "335 09 41.44", +1),  # H′(mark) − H′(star)
        ("vertical-transit", "-49.95", "-48.95", +1),  # A = a + ΔA
        ("position", "35 41 37.29", "35 41 40.29", -1),  # further from a north star
    ],
)
def test_the_sign_rules_of_the_figures(name, written, changed, way):
    text = (MANUAL / f"{name}.md").read_text("utf-8")
    page = re.search(r"## Example.*?```toml\n(.*?)```", text, re.S)[1]
    before, after = (
        reductions(Book.from_text(each))[0].results[0].value
        for each in (page, page.replace(written, changed))
    )
    assert (after - before) * way > 0
