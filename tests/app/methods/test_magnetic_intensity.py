"""Swings and deflections, against the handbook's example of 1903 (§ 105)."""

import tomllib

import pytest

from starpair.book.book import Book
from starpair.methods.magnetic_intensity.log_constants import LOG_CONSTANTS
from starpair.notation.constants import ARCMIN
from starpair.notation.printing import Units
from starpair.reduction.blocks import Grid
from support.books import codes, example, example_path, reductions

NAME = "wilhelmshaven-1903-magnetic"


def reduced(*changes):
    """The example's second page alone, with pieces of its text replaced."""
    head, _, page = example_path(NAME).read_text("utf-8").split("[[page]]")
    text = f"{head}[[page]]{page}"
    for old, new in changes:
        assert old in text
        text = text.replace(old, new)
    return reductions(Book.from_text(text))[0]


def test_the_handbooks_intensity():
    found = reduced()
    assert codes(found) == []
    steps = [single.private for single in found.singles]
    assert [each.log_swing for each in steps[::2]] == pytest.approx([0.5978, 0.53505], abs=2e-5)
    printed = [12 * 60 + 5.56, 5 * 60 + 9.02, 15 * 60 + 21.59, 6 * 60 + 31.51]
    assert [e.deflections.angle_rad / ARCMIN for e in steps] == pytest.approx(printed, abs=0.02)
    assert [s.value for s in found.singles] == pytest.approx([18180, 18179, 18170, 18176], abs=2)
    result = found.result("horizontal_intensity")
    assert result.value == pytest.approx(18176, abs=1)
    assert result.total_sigma > 3 * result.sigma  # the constants' error does not average away
    assert "18120 nT" in result.remark
    assert found.model[0].value == pytest.approx(18120, abs=1)


def test_the_printed_logarithms_add_up():
    grid = [block for block in reduced().working() if isinstance(block, Grid)][-1]
    for column in range(1, 5):
        *terms, log, value = (float(row[column].replace("−", "-")) for row in grid.rows[-7:])
        assert sum(terms) == pytest.approx(log, abs=3e-6)
        assert 10**log == pytest.approx(value, abs=0.1)


@pytest.mark.parametrize(
    ("old", "new", "code", "words"),
    [
        (
            '"317 11.25", "317 11.50"',
            '"317 21.25", "317 21.50"',
            "deflection-middle",
            "10′ too large",
        ),
        (
            '"west west", time = "10 39 30"',
            '"west west", use = false',
            "missing-position",
            "“west west”",
        ),
        ('"292 46.75", "292 47.25"', '"316 46.75", "316 47.25"', "deflection-sides", "I at 200"),
        ('end = "9 21 08.0"', 'end = "9 21 18.0"', "swing-time", "magnet II, set 1"),
        ("swings = 100", "swings = 98", "swing-count", "100 transits"),
        ("swings = 100", "swings = 50", "far-from-model", "IGRF"),
        ("264 = 4.33414", "246 = 4.33414", "missing-constant", "264 mm"),
        ("4.33414", "4.33914", "intensity-disagrees", "I at 264"),
        ("4.51813,", "9.51813,", "bad-value", "gauss"),
        ("temperature = 11.4", "temperature = 41.4", "magnet-temperature", "+29.9"),
        ('"3 51.75", "3 51.25"', '"3 56.75", "3 56.25"', "mark-moved", "Elisabeth"),
    ],
)
def test_a_slip_is_named(old, new, code, words):
    assert any(n.code == code and words in n.message for n in reduced((old, new)).notices)


def test_the_circles_zero_may_lie_between_the_sides():
    degrees = (289, 290, 292, 298, 299, 304, 310, 311, 316, 317, 319, 320)
    found = reduced(*((f'"{d} ', f'"{(d + 56) % 360} ') for d in degrees))
    assert codes(found) == []
    assert found.results[0].value == pytest.approx(18176, abs=1)


def test_before_the_models_years_there_is_a_result_and_no_comparison():
    result = reduced(("date = 1903", "date = 1893")).results[0]
    assert (result.value, result.remark) == (pytest.approx(18176, abs=1), "")


def test_typed_constants_go_into_the_book_as_a_table():
    stored = LOG_CONSTANTS.store("200: 4.5; 264 = 4,3", Units())
    book = example(NAME).with_page({"magnets": {"I": {"log_constants": stored}}})
    written = tomllib.loads(book.text)["page"][-1]["magnets"]["I"]["log_constants"]
    assert LOG_CONSTANTS.read(written, Units()) == {200: 4.5, 264: 4.3}
