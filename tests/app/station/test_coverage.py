"""The stated interval holds the truth as often as it says. tests/benchmarks has the long run."""

import math
from dataclasses import replace

import pytest
from pytest import approx

from starpair.station.book_reduction import reduce_book
from support import interval_trials as trials
from support import modern_examples
from support.books import example
from support.faultless_nights import ALL_KINDS
from support.noisy_nights import HEMISPHERES, ORDINARY, SMALL, noisy_night
from support.observing import MARK_AZIMUTH
from support.sky_tracks import ARCSEC


@pytest.mark.parametrize("errors", [ORDINARY, SMALL], ids=["shared errors", "scatter"])
def test_pages_of_every_method(errors):
    found = [
        trial
        for seed, kind in enumerate(ALL_KINDS)
        for own in trials.page_trials(kind, HEMISPHERES[seed % 2], 10, seed, errors).values()
        for trial in own
    ]
    # Of 200 results, chance alone moves the share by 1.5 in 100.
    assert len(found) > 200 and 91 <= trials.within_interval(found) <= 99
    assert math.sqrt(sum((t.miss / t.total_sigma) ** 2 for t in found) / len(found)) == approx(
        1, abs=0.15
    )


def test_what_pages_share_does_not_average_away():
    found = trials.station_trials("south", 20)
    assert len(found) == 6
    for own in found.values():
        assert trials.real_to_stated(own) == approx(1, abs=0.2)


def test_a_geodetic_azimuth_from_gnss_allows_for_the_unknown_deflection():
    found = trials.gnss_trials("north", 20)
    assert trials.real_to_stated(found["geodetic azimuth"]) == approx(1, abs=0.15)


def test_the_simulated_examples_hold_their_truth_without_a_warning():
    truth = {
        "latitude": modern_examples.LATITUDE,
        "longitude": modern_examples.LONGITUDE,
        "azimuth": MARK_AZIMUTH,
    }
    books = [reduce_book(example(f"simulated-2026-{name}")) for name in ("azimuth", "position")]
    pages = [page.reduction for book in books for page in book.pages]
    results = [result for page in pages for result in page.results if result.quantity.key in truth]
    results += [combined.result for book in books for combined in book.station.determined]
    assert len(results) == 9
    for result in results:
        assert abs(result.value - math.radians(truth[result.quantity.key])) < result.interval_95
        assert result.sigma > 0.3 * ARCSEC
    assert [n.code for part in (*books, *pages) for n in part.notices] == ["sun-filter"]


def test_what_the_budget_explains_is_not_counted_again_as_scatter():
    """The clock parts Pevtsov's east and west pairs, and the position two pages of azimuths."""
    pairs = trials.page_trials("pevtsov", "north", 40)["latitude"]
    assert trials.real_to_stated(pairs) > 0.85

    def scatter(errors):
        night = noisy_night(("azimuth-pole-star", "azimuth-stars"), 0, errors=errors)
        return reduce_book(night.book).station.marks[0].combined.result.sigma

    assert scatter(replace(SMALL, position=60.0)) == approx(scatter(SMALL), rel=0.2)
