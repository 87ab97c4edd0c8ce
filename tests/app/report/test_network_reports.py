"""What the JSON, the terminal, the sheets and the certificate say of a network."""

import json
import math
from functools import cache

import pytest

from starpair.reduction.blocks import Drawing, Facts, Grid, Heading, Paragraph
from starpair.report.results_json import results_json
from starpair.report.sheets import all_sheets, certificate, station_sheet
from starpair.report.terminal import results_text
from starpair.station.book_reduction import reduce_book
from support.books import book_of, example


@cache
def reduced(name):
    return reduce_book(example(name))


def words(document):
    texts = []
    for block in document.blocks:
        match block:
            case Heading(text) | Paragraph(text):
                texts.append(text)
            case Facts(rows) | Grid(_, rows):
                texts += [" | ".join(row) for row in rows]
    return "\n".join(texts)


def test_the_json_has_the_keys_of_the_manual():
    found = json.loads(json.dumps(results_json(reduced("moewe-1903-ship")), allow_nan=False))
    network = found["network"]
    assert list(network) == ["points", "lines", "positions", "heights", "observations", "closures"]
    point = network["points"]["Bergbake"]
    assert set(point) == {"east", "north", "ellipse"}
    assert {"value", "total_sigma", "held", "without_flagged"} <= set(point["east"])
    assert network["points"]["Flamingobake"]["east"]["held"] and not point["east"]["held"]
    assert set(point["ellipse"]) == {"major", "minor", "azimuth"}
    assert "blunder" in [warning["code"] for warning in found["warnings"]]
    (flagged,) = (each for each in network["observations"] if each["flagged"])
    # The sextant's angle is 10′ too large, and the share r of that shows in the residual.
    assert flagged["residual"] / flagged["redundancy"] == pytest.approx(600, abs=60)


def test_a_book_of_stars_says_nothing_of_a_network():
    stars = reduced("hamburg-1905-azimuth")
    assert "network" not in results_json(stars)
    assert "network" not in (words(all_sheets(stars)) + results_text(stars)).lower()


def test_the_certificate_has_the_points_and_the_blunder():
    text = words(certificate(reduced("moewe-1903-ship")))
    assert text.startswith("Certificate of results: IN DOUBT")
    assert "Flagged readings" in text and "Bergbake |" in text


@pytest.mark.parametrize("name", ["coast-1904-triangulation", "emden-resection", "gauge-levelling"])
def test_a_survey_without_stars_prints_nothing_of_a_star_station(name):
    text = words(all_sheets(reduced(name))) + results_text(reduced(name))
    for nonsense in (
        "NO RESULT",
        "IN DOUBT",
        "Nothing has been",
        "pole",
        "Station summary",
        ", :",
        "\n, ",
    ):
        assert nonsense not in text


def test_the_summary_has_the_plan_and_the_results_without_the_flagged():
    ship = reduced("moewe-1903-ship")
    sheet = station_sheet(ship)
    (plan,) = (block for block in sheet.blocks if isinstance(block, Drawing))
    assert (plan.painter, plan.subject) == ("network", ship.network)
    with_them, without = words(sheet).split("Lines without the flagged")
    assert "Flamingobake | Bergbake | 9768.6" in with_them
    assert "Flamingobake | Bergbake | 9766." in without


def test_a_levelling_loop_stands_beside_its_limit():
    legs = [("A", "B", 1.0), ("B", "C", 1.0), ("C", "A", -1.99)]
    rows = [{"from": start, "to": end, "difference": rise} for start, end, rise in legs]
    book = book_of({"method": "levelling", "readings": rows}, points={"A": {"height": 0}})
    text = words(station_sheet(reduce_book(book)))
    assert "too large" in text and "0.0100 | 0.0057" in text  # 3.29 √3 mm


def test_the_whole_error_of_a_star_azimuth_reaches_the_list_of_points():
    row = {"mark": "Spire", "horizontal": 0, "distance": 500}
    page = {"method": "directions", "at": "Simulated station", "readings": [row]}
    mixed = reduce_book(example("simulated-2026-azimuth").with_page(page))
    across_m = 500 * mixed.station.marks[0].geodetic.total_sigma
    along_m = 0.0075  # 5 mm and 5 ppm
    whole_m = math.hypot(*mixed.network.points["Spire"].sigmas_m)
    assert whole_m == pytest.approx(math.hypot(across_m, along_m), rel=0.02)
    ellipse = mixed.network.points["Spire"].ellipse
    assert ellipse[:2] == pytest.approx((across_m, along_m), rel=0.02)
    text = words(station_sheet(mixed))
    assert "Station summary" in text and "The network" in text
    assert "the whole error is larger" not in text
