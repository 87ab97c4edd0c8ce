"""The tides and soundings of the Handbuch für Küstenvermessungen (1906), and the simulated bay."""

import datetime as dt
import re

import pytest
from pytest import approx

from support.books import book_of, example, example_path
from support.known_sea import apart_m, pages_json, warned


@pytest.fixture(scope="module")
def heligoland():
    return pages_json(example("heligoland-1894-datum"))[1]


@pytest.mark.parametrize(
    ("key", "printed", "tolerance"),
    [
        ("high_lead", 85.8, 0.5),
        ("low_lead", 47.5, 0.5),
        ("mean_high", 4.461, 0.003),
        ("mean_low", 2.269, 0.003),
        ("ratio", 0.608, 0.002),
        ("mean_level", 3.474, 0.005),
        ("datum", 2.24, 0.005),
    ],
)
def test_heligolands_datum_is_carried_as_printed(heligoland, key, printed, tolerance):
    assert heligoland["results"][key]["value"] == approx(printed, abs=tolerance)


def test_the_reference_counts_only_with_the_tides_seen_at_both(heligoland):
    there = heligoland["results_by_name"]["Wilhelmshaven"]
    assert there["mean_high"]["value"] == approx(4.029, abs=0.003)
    assert there["mean_low"]["value"] == approx(0.406, abs=0.003)
    assert warned(heligoland) == []


def test_the_carried_datums_error_allows_for_its_known_miss_of_20_cm(heligoland):
    datum = heligoland["results"]["datum"]
    assert datum["sigma"] < 0.03
    assert 0.20 / 2 <= datum["total_sigma"] < 0.20


def test_soundings_off_heligoland_are_reduced_from_wilhelmshaven():
    printed = [2.19, 1.91, 1.57, 1.19, 0.83, 0.53, 0.43, 0.75, 1.26, 1.71, 2.09, 2.35, 2.41]
    gauge, page = pages_json(example("heligoland-1894-soundings"))
    assert [single["reduction"] for single in page["singles"]] == approx(printed, abs=0.03)
    assert warned(gauge) == warned(page) == []


def test_the_sounding_of_section_87():
    rows = [{"at": dt.datetime(1905, 7, 1, 7, 55), "height": 2.8}]
    date, tide = dt.date(1905, 7, 1), {"gauge": "Gauge", "high_lead": 30, "low_lead": 30}
    book = book_of(
        {"method": "tide-gauge", "date": date, "gauge": "Gauge", "datum": 0.0, "readings": rows},
        {
            "method": "soundings",
            "date": date,
            "tide": tide | {"ratio": 0.952},
            "reduction_step": 0.5,
            "readings": [{"time": "7 25 00", "depth": 13.5}],
        },
        station={"latitude": "+54 00", "longitude": "+8 00"},
        clock={"keeps": "mean"},
    )
    (single,) = pages_json(book)[1]["singles"]
    assert (single["reduction"], single["depth"]) == approx((2.5, 11.0), abs=0.001)


def test_the_simulated_bay_gives_its_truth_and_warns_of_the_danger_circle():
    text = example_path("simulated-2026-soundings").read_text(encoding="utf-8")
    truth = [tuple(map(float, row)) for row in re.findall(r"# true (\S+) (\S+) (\S+)", text)]
    page = pages_json(example("simulated-2026-soundings"))[1]
    singles = page["singles"]
    assert max(map(apart_m, singles[:-1], truth)) < 0.5
    assert [single["depth"] for single in singles] == approx([t[2] for t in truth], abs=0.02)
    assert singles[-1]["cut"] < 3
    assert warned(page) == [("danger-circle", 22)]
    assert page["results"]["least_depth"]["value"] == approx(-0.83, abs=0.02)
