"""The sheets of vertical transits and of the meridian finder add up from their printed text."""

import math
from dataclasses import replace

import numpy as np
import pytest

from support import observing as field
from support.books import book_of, example, reductions
from support.checker import Figure, Sheet, agree, atan2, centred, cos, mean, sin, tan
from support.checker_sky import (
    aberration,
    azimuth_of,
    check_sidereal_time,
    result_of,
    zenith_distance_of,
)
from support.sky_tracks import QUITO, SANTIAGO, ZURICH
from support.timekeepers import station


def check_transits(reduction):
    sheet = Sheet(reduction.working())
    sheet.says(
        "t = θ − α − (m/15) cot (μ₀ − t) + (e k + i cos z) / (sin p cos q)",
        "tan aᵢ = −sin t / (cos φ tan δ − sin φ cos t)",
        "a = a₀ + da      A = a + ΔA + pole",
    )
    start, pairs = sheet.given("a₀"), sheet.having("Mark A")
    links = [row for row in sheet.rows if "Clock" in row]
    for k, pair in enumerate(pairs):
        stars = sheet.columns[2 * k : 2 * k + 2]
        for star in stars:
            _check_star(sheet, star, pair)
        agree(pair["Mean time"], mean(star["U"] for star in stars))
        times = [centred(link["Clock"] - pair["Mean time"]).value for link in links]
        shares = [float(np.interp(0, times, one)) for one in np.eye(len(links))]
        agree(pair["ΔA"], mean([link["ΔA"] for link in links], shares))
        agree(pair["Mark A"], start + pair["da"] + pair["ΔA"] + pair["Pole"])
    agree(result_of(reduction), mean(sheet.azimuth(pair, "Mark A") for pair in pairs if pair.used))


def _check_star(sheet, star, pair):
    latitude, dec, t, z = sheet.given("φ"), star["δ"], star["t"], star["z"]
    start = sheet.given("a₀").value + (math.pi if "printed from south" in sheet.prose else 0)
    azimuth, speed, later = sheet.azimuth(star, "aᵢ"), star["sin p cos q"], pair.term("du")
    side = math.copysign(1, math.cos(azimuth.value - start))
    check_sidereal_time(sheet, star)
    end = start + pair["da"] + side * math.pi / 2
    agree(star["μ₀"], atan2(-sin(end), -cos(end) * sin(latitude)))
    middle = star["θ"] - star["α"] + later  # where the star stood at the mean time
    stood = azimuth_of(latitude, dec, middle), zenith_distance_of(latitude, dec, middle)
    agree(speed, sin(latitude) * sin(stood[1]) - cos(latitude) * cos(stood[0]) * cos(stood[1]))
    agree(star["Term in m"], -star["m"] / tan(star["μ₀"] - middle))
    early = math.copysign(1, speed.value) * sheet.given("k")
    agree(star["Term in k and i"], (early + star["i"] * cos(z)) / speed)
    agree(t, star["θ"] - star["α"] + star["Term in m"] + star["Term in k and i"])
    agree(z, zenith_distance_of(latitude, dec, t))
    agree(azimuth, azimuth_of(latitude, dec, t))
    shift = star.check_term("Diurnal aberration", aberration(latitude, azimuth, z)[0])
    agree(star["aᵢ − a₀"], azimuth + shift - start, turn=math.pi)
    agree(star["sin z"], sin(z))
    coefficients = {"du": -speed, "dφ": -sin(azimuth) * cos(z), "di": -side * cos(z)}
    second = next(symbol for symbol in coefficients if symbol in pair)
    agree(star["c"], coefficients[second])
    # The equations are solved again, so what they leave out is of the second order.
    neglected = Figure(0.0, pair[second].value ** 2 / z.value)
    left = star["sin z"] * pair["da"] + star["c"] * pair[second]
    agree(star["aᵢ − a₀"], (left + neglected) / star["sin z"])


@pytest.mark.parametrize(
    ("scene", "vertical", "variant", "keys"),
    [
        (ZURICH, 20.03, "A", {}),
        (SANTIAGO, 160.03, "A", {"angles": "gon"}),
        (QUITO, 70.03, "B", {}),
        (replace(SANTIAGO, rate_s_per_day=9.0), 60.03, "B", {}),
        (ZURICH, 2.03, "B", {}),
    ],
)
def test_transits_of_known_truth(scene, vertical, variant, keys):
    page = field.transit_page(
        scene, vertical, 2, raw=True, variant=variant, noise=field.scatter(2, 0)
    )
    page["links"][1]["angle"] = -44.0
    head = scene.head(**field.TRANSIT)
    head["clock"]["correction"] += 0.4
    head["station"]["latitude"] += 0.002
    check_transits(field.reduced(page, head | keys))


def test_the_gurten_transits():
    check_transits(reductions(example("gurten-1945-07-18"))[0])


@pytest.mark.parametrize(("position", "keeps"), [((47, 8), "utc"), ((68, -150), "sidereal")])
def test_the_meridian_finder(position, keeps):
    rows = [
        {"mark": "Spire", "face": 1, "horizontal": "52 00 00"},
        {"face": 1, "time": "22 10 00", "horizontal": "11 28 50"},
        {"face": 2, "time": "22 14 00", "horizontal": "191 29 10"},
        {"mark": "Spire", "face": 2, "horizontal": "231 59 30"},
    ]
    page = {
        "method": "meridian-finder",
        "date": "2020-10-12",
        "finder": {"epoch": 1950},
        "readings": rows,
    }
    head = {"station": station(*position), "clock": {"keeps": keeps, "correction": 31.0}}
    head |= {
        "instrument": {"collimation": 9.0, "telescope_offset": 0.1},
        "marks": {"Spire": {"distance": 900}},
    }
    (reduction,) = reductions(book_of(page, **head))
    sheet = Sheet(reduction.working())
    sheet.says(
        "dA ≈ (η cos t − ξ sin t) / cos φ      A = dA + H′(mark) − H′(pole)",
        "H′ = H − s (c / sin z + w / D)",
        "√(ξ² + η²) from the pole, at the hour angle t − arctan (η / ξ)",
    )
    latitude, collimation = sheet.given("φ"), sheet.given("c")
    xi, eta = sheet.facts["Miss towards Polaris, ξ"], sheet.facts["Miss across that, η"]
    turn = atan2(eta, xi)
    dec = math.pi / 2 - (xi * cos(turn) + eta * sin(turn))
    for mark, pole, s in zip(sheet.having("Mark"), sheet.columns, (1, -1), strict=True):
        t, on_mark = pole["t"], mark["Corrected reading H′"]
        agree(on_mark, mark["H"] - s * (collimation + sheet.given("w") / mark["D, m"]))
        agree(pole["H′"], pole["H"] - s * collimation / sin(pole["z"]))
        agree(pole["Azimuth of the aim, first order"], (eta * cos(t) - xi * sin(t)) / cos(latitude))
        agree(pole["The same by the triangle"], azimuth_of(latitude, dec, t - turn))
        agree(pole["Diurnal aberration"], aberration(latitude, pole["dA"], pole["z"])[0])
        terms = ("The same by the triangle", "Diurnal aberration", "Refraction", "To the mean pole")
        agree(pole["dA"], sum(pole[term] for term in terms))
        agree(pole["A"], pole["dA"] + on_mark - pole["H′"])
    agree(result_of(reduction), mean(pole["A"] for pole in sheet.columns))
