import pytest

from starpair.errors import InputError
from starpair.methods.registry import METHODS
from starpair.notation.constants import ARCSEC
from starpair.observing.identify import identify
from starpair.reduction.reducer import Reducer
from starpair.sky.names import find_star
from support.books import example
from support.noisy_nights import ORDINARY
from support.row_checks import night_of


def nameless(book, page, row, name="?"):
    reduced = (
        Reducer(METHODS)
        .page(book.updated(("page", page, "readings", row), {"star": name}), page)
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


def misidentified(book, name, ties=False):
    """The rows of the first page whose own star is not ranked first. One circle cannot rule out
    a star that happens to stand at the same height; with `ties`, one such may come before it."""
    wrong = []
    for k, row in enumerate(book.rows(("page", 0, "readings"))):
        if "star" in row:
            best = nameless(book, 0, k, name).candidates
            tied = ties and best[0].miss_rad < 10 * ARCSEC
            if find_star(row["star"]).index not in [c.star.index for c in best[: 2 if tied else 1]]:
                wrong.append(k)
    return wrong


@pytest.mark.parametrize("name", ["", "Kochab"])
def test_a_bright_star_minutes_away_does_not_outrank_the_one_that_fits(name):
    assert misidentified(example("noise-free-position"), name) == []


@pytest.mark.parametrize(
    ("kind", "seed", "name"),
    [
        ("position-zenith-distances", 0, ""),
        ("position-zenith-distances", 1, "Vega"),
        ("time-zenith-distance", 0, "Vega"),
        ("latitude-zenith-distance", 1, ""),
        ("azimuth-stars", 1, "Vega"),
        ("azimuth-pole-star", 0, ""),
        ("azimuth-sun", 0, "Vega"),
    ],
)
def test_every_row_of_a_noisy_night(kind, seed, name):
    assert (
        misidentified(night_of(kind, seed, errors=ORDINARY).book, name, ties="zenith" in kind) == []
    )


def test_the_other_rows_mend_a_poor_position_clock_and_index_despite_a_blunder():
    night = night_of("position-zenith-distances", 2)
    night.head["station"]["latitude"] += 0.5
    night.head["clock"]["correction"] += 90
    rows = night.pages[0]["readings"]
    for row in rows:
        row["vertical"] += 2 / 60
    rows[5]["vertical"] += 1
    assert misidentified(night.book, "", ties=True) == [5]
