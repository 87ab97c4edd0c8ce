"""The surveys of the 1906 handbook, against the figures that it prints, as `reduce --json` gives.

The handbook uses five-place logarithms, rounds to 0.1′ and adjusts one triangle at a time. Each
tolerance allows for that.
"""

from functools import cache
from pathlib import Path

import numpy as np
import pytest

from starpair.notation.constants import ARCSEC
from starpair.report.network_tables import length_text
from starpair.report.results_json import results_json
from starpair.report.terminal import results_text
from starpair.station.book_reduction import reduce_book
from support.books import example

MANUAL = Path(__file__).parents[3] / "docs" / "accuracy.md"
COAST, EMDEN, SHIP = "coast-1904-triangulation", "emden-resection", "moewe-1903-ship"
KIEL, BAROMETER, GAUGE = "kiel-1904-heights", "moewe-1898-barometer", "gauge-levelling"
SUED, NORD, DORF, FLAG = "Basis Süd", "Basis Nord", "Dorfbake", "Flaggenstange"
KAP, FELS, STRAND, BAUM, WALD = "Grünes Kap", "Felsbake", "Strandbake", "Baumbake", "Waldhügel"
ECCENTRIC = "Flaggenstange, eccentric"
LOGUM, RATHAUS, DITZUM, MOLE = "Logumer Vorwerk", "Emden Rathaus", "Ditzum", "Ostmole"
BAROMETRIC_M = {"High-water line": 1, "A": 440, "B": 776, "C": 1244, "D": 488, "E": 235}


@cache
def reduced(name):
    return reduce_book(example(name))


@cache
def network(name):
    return results_json(reduced(name))["network"]


def line(found, start, end):
    """Its length, and its azimuth at `start`."""
    (each,) = (each for each in found["lines"] if {each["from"], each["to"]} == {start, end})
    return each["distance"], each["azimuth" if each["from"] == start else "back_azimuth"]


def length_m(name, start, end):
    return line(network(name), start, end)[0]["value"]


def azimuth_arcmin(name, start, end):
    return line(network(name), start, end)[1]["value"] * 60


def height_m(name, point):
    return network(name)["points"][point]["height"]["value"]


def test_the_triangulation_fits_with_nothing_flagged():
    assert network(COAST)["positions"] == {"sigma0": pytest.approx(0.54, abs=0.01), "dof": 32}
    assert not any(each["flagged"] for each in network(COAST)["observations"])


def test_the_centring_at_the_flagstaff():
    to_nord, to_dorf = (
        azimuth_arcmin(COAST, FLAG, far) - azimuth_arcmin(COAST, ECCENTRIC, far)
        for far in (NORD, DORF)
    )
    assert (to_nord, to_dorf) == pytest.approx((18.6, -0.2), abs=0.15)
    (page,) = (page for page in reduced(COAST).pages if page.data.get("at") == ECCENTRIC)
    observed_arcmin = page.reduction.result("direction", DORF).value / ARCSEC / 60
    assert observed_arcmin + to_dorf - to_nord == pytest.approx(62 * 60 + 2.7, abs=0.15)


@pytest.mark.parametrize(
    ("corners", "printed_arcmin"),
    [
        ({SUED, NORD, DORF}, -0.3),
        ({SUED, DORF, KAP}, 0),
        ({SUED, KAP, FELS}, 0.3),
        ({KAP, FELS, STRAND}, -0.6),
        ({FELS, STRAND, BAUM}, 0.2),
    ],
)
def test_the_triangles_close_as_printed(corners, printed_arcmin):
    (closure,) = (each for each in network(COAST)["closures"] if set(each["points"]) == corners)
    assert closure["kind"] == "triangle"
    assert closure["angular"] / 60 == pytest.approx(printed_arcmin, abs=0.2)


@pytest.mark.parametrize(
    ("start", "end", "printed_m", "independent_m"),
    [
        (DORF, SUED, 2555.3, 2555.34),
        (DORF, NORD, 1980.4, 1980.47),
        (FLAG, NORD, 1438.7, 1438.72),
        (FLAG, DORF, 2193.3, 2193.33),
        (KAP, SUED, 5175, 5175.00),
        (KAP, DORF, 3813.2, 3813.19),
        (FELS, SUED, 3056.5, 3056.71),
        (FELS, KAP, 5855.2, 5855.41),
        (STRAND, FELS, 5493.6, 5493.65),
        (STRAND, KAP, 3900.8, 3901.04),
        (BAUM, FELS, 12854.6, 12853.79),
        (BAUM, STRAND, 10297.2, 10296.05),
        (WALD, STRAND, 12398.2, 12396.93),
        (WALD, BAUM, 6854.6, 6853.96),
        (WALD, FELS, 11841.9, 11840.90),
    ],
)
def test_the_sides_of_the_triangulation(start, end, printed_m, independent_m):
    """The second figure is from a separate least-squares program, with the same weights."""
    assert length_m(COAST, start, end) == pytest.approx(printed_m, rel=150e-6)
    assert length_m(COAST, start, end) == pytest.approx(independent_m, abs=0.02)


@pytest.mark.parametrize(
    ("name", "minutes", "printed_arcsec"), [(NORD, 29, (56.23, 54.26)), (DORF, 30, (39.28, 5.24))]
)
def test_the_positions_of_the_triangulation(name, minutes, printed_arcsec):
    point = network(COAST)["points"][name]
    latitude_arcsec = (point["latitude"]["value"] - 13 - minutes / 60) * 3600
    longitude_arcsec = (point["longitude"]["value"] - 144 - 48 / 60) * 3600
    assert (latitude_arcsec, longitude_arcsec) == pytest.approx(printed_arcsec, abs=0.01)


@pytest.mark.parametrize(
    ("name", "start", "end", "degrees", "minutes", "within_arcmin"),
    [
        (COAST, SUED, DORF, 339, 25.0, 0.15),
        (COAST, NORD, DORF, 311, 54.5, 0.15),
        (COAST, DORF, SUED, 159, 24.9, 0.15),
        (COAST, DORF, NORD, 131, 54.3, 0.15),
        (EMDEN, LOGUM, RATHAUS, 70, 24.5, 0.4),
        (EMDEN, RATHAUS, DITZUM, 139, 43.0, 0.4),
        (EMDEN, RATHAUS, LOGUM, 250, 28.1, 0.4),
        (EMDEN, DITZUM, RATHAUS, 319, 46.5, 0.4),
        (EMDEN, LOGUM, MOLE, 120, 26.6, 0.4),
        (EMDEN, RATHAUS, MOLE, 206, 52.4, 0.4),
        (EMDEN, DITZUM, MOLE, 287, 41.8, 0.4),
    ],
)
def test_the_azimuths(name, start, end, degrees, minutes, within_arcmin):
    found_arcmin = azimuth_arcmin(name, start, end)
    assert found_arcmin == pytest.approx(degrees * 60 + minutes, abs=within_arcmin)


def test_the_lengths_at_emden():
    sides_m = [length_m(EMDEN, RATHAUS, tower) for tower in (LOGUM, DITZUM)]
    assert sides_m == pytest.approx([5267.3, 7518.3], rel=100e-6)
    rays_m = [length_m(EMDEN, tower, MOLE) for tower in (LOGUM, RATHAUS, DITZUM)]
    assert rays_m == pytest.approx([3639.3, 4045.2, 7019.6], abs=0.7)


def test_the_ships_blunder_is_flagged_and_the_side_holds_without_it():
    flagged = [(o["page"], o["rows"]) for o in network(SHIP)["observations"] if o["flagged"]]
    assert flagged == [(5, [5])]
    length, azimuth = line(network(SHIP), "Flamingobake", "Bergbake")
    assert length["without_flagged"]["value"] == pytest.approx(9766.3, abs=1)
    assert length["value"] == pytest.approx(9768.6, abs=0.1)
    assert azimuth["without_flagged"]["value"] * 60 == pytest.approx(131 * 60 + 49.1, abs=0.1)


@pytest.mark.parametrize(
    ("signal", "printed_m"), list(enumerate([9764.5, 9765.2, 9765.8, 9765.4, 9768.5, 9768.5], 1))
)
def test_the_side_from_each_place_of_the_ship_alone(signal, printed_m):
    book = example(SHIP).removed(("page", 4))  # the sextant's page
    for index, page in enumerate(book.pages):
        for row, reading in enumerate(page.data["readings"]):
            mark = reading.get("mark", "")
            if mark.startswith("Ship") and mark != f"Ship {signal}":
                book = book.updated(("page", index, "readings", row), {"use": False})
    length, _ = line(results_json(reduce_book(book))["network"], "Flamingobake", "Bergbake")
    assert length["value"] == pytest.approx(printed_m, abs=1.2)


def test_the_heights_at_kiel():
    above_ground_m = {"M.-Kamp": 1.2, "N.-Bake": 2.4, "W.-Huk": 0, "F.-Leuchtturm": 0}
    found_m = [height_m(KIEL, name) + above_m for name, above_m in above_ground_m.items()]
    assert found_m == pytest.approx([5.2, 3.5, 59.7, 12.5], abs=0.1)


def test_the_barometric_heights():
    found_m = {name: height_m(BAROMETER, name) for name in BAROMETRIC_M}
    assert found_m == pytest.approx(BAROMETRIC_M, abs=12)


def test_one_constant_explains_what_is_left_of_the_barometric_heights():
    """The handbook's table implies 18 605 m, which is 0.7 % above the physical formula."""
    base_m = height_m(BAROMETER, "Pillar")
    found_m = np.array([height_m(BAROMETER, name) for name in BAROMETRIC_M]) - base_m
    printed_m = np.array(list(BAROMETRIC_M.values())) - base_m
    factor = found_m @ printed_m / (found_m @ found_m)
    assert factor == pytest.approx(1.007, abs=0.001)
    assert factor * found_m == pytest.approx(printed_m, abs=2)


def test_the_bench_mark():
    assert height_m(GAUGE, "Bench mark") == pytest.approx(6.59, abs=0.001)


@pytest.mark.parametrize(
    ("name", "points"),
    [
        (COAST, {FELS, BAUM}),
        (EMDEN, {DITZUM, MOLE}),
        (SHIP, {"Flamingobake", "Bergbake"}),
        (KIEL, "W.-Huk"),
        (BAROMETER, "C"),
        (GAUGE, "Bench mark"),
    ],
)
def test_the_manual_quotes_what_is_printed(name, points):
    found = reduced(name).network
    if isinstance(points, str):
        result = found.points[points].coordinates["height"]
    else:
        (result,) = (each.distance for each in found.lines if {each.start, each.end} == points)
    printed = length_text(result.without_flagged or result)
    assert f"| {printed} m |" in MANUAL.read_text("utf-8")
    assert all(number in results_text(reduced(name)) for number in printed.split(" ± "))
