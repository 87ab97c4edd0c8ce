import pytest

from starpair.errors import InputError
from starpair.methods.registry import METHODS
from starpair.observing.identify import identify
from starpair.reduction.reducer import Reducer
from support.books import example


def nameless(book, page, row):
    reduced = (
        Reducer(METHODS)
        .page(book.updated(("page", page, "readings", row), {"star": "?"}), page)
        .page
    )
    return identify(reduced, reduced.tables["readings"][row])


def test_polaris_and_the_sun_from_the_horizontal_circle_and_the_other_pointings():
    book = example("noise-free-azimuth")
    assert nameless(book, 1, 3).candidates[0].star.name == "Polaris"
    assert "Sun" in [candidate.star.name for candidate in nameless(book, 0, 1).candidates]


@pytest.mark.parametrize(("row", "hip", "vertical"), [(2, 677, "37 02"), (4, 95947, "322 40")])
def test_the_stars_of_1905_from_both_circles(row, hip, vertical):
    book = example("hamburg-1905-azimuth").updated(
        ("page", 0, "readings", row), {"vertical": vertical}
    )
    assert nameless(book, 0, row).candidates[0].star.hip == hip


def test_a_row_without_a_circle_reading_says_what_it_needs():
    with pytest.raises(InputError, match="circle reading"):
        nameless(example("noise-free-position"), 1, 0)
