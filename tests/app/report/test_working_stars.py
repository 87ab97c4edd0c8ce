"""The sheets of the star methods add up, line by line, from nothing but their printed text."""

import math
from dataclasses import replace

import pytest

from support import observing as field
from support.books import example, reductions
from support.checker import Sheet, acos, agree, asin, atan, centred, cos, mean, read, sin, tan
from support.checker_sky import (
    aberration,
    azimuth_of,
    check_hour_angle,
    check_sidereal_time,
    check_small_terms,
    parallax,
    result_of,
    time_result,
    zenith_distance_of,
)
from support.sky_tracks import DAYS, QUITO, SANTIAGO, SUN, WEATHER, ZURICH, Scene


def check_azimuth(sheet, reduction):
    sheet.says(
        "tan A₀ = −sin t / (cos φ tan δ − sin φ cos t)",
        "H′ = H − s (c / sin z + w / D) − i cot z      s = +1 in face 1, −1 in face 2",
        "A = A* + mean H′ of the mark − H′ of the star",
    )
    latitude, stars = sheet.given("φ"), sheet.having("A*")
    for column in sheet.columns:
        s, z = 3 - 2 * int(column.text("Set, face")[-1]), column["z"]
        offset = column["w"] / column["D"] if "D" in column else 0
        terms = {
            "Collimation": -s * (sheet.given("c") or 0) / sin(z),
            "Eccentricity": -s * offset,
            "Tilt": -column.term("i") * cos(z) / sin(z),
        }
        agree(column["H′"], column["H"] + sum(column.check_term(*term) for term in terms.items()))
    means = {}
    for row in sheet.having("Mean H′"):
        where = f"{row.text('Set')}, {row.text('Face')}"
        own = [c for c in sheet.columns if c.title.endswith(f": {row.title}")]
        agree(row["Mean H′"], mean(c["H′"] for c in own if c.text("Set, face") == where))
        means[row.title, where] = row["Mean H′"]
    mark = reduction.results[0].subject
    for star in stars:
        check_hour_angle(sheet, star)
        azimuth = sheet.azimuth(star, "A₀")
        agree(azimuth, azimuth_of(latitude, star["δ"], star["t"]))
        z = zenith_distance_of(latitude, star["δ"], star["t"])
        small = check_small_terms(sheet, star, latitude, azimuth, z, of_z=False)
        if "ρ" in star:
            agree(abs(star["To the limb"]), asin(sin(star["ρ"]) / sin(star["z₀"])))
        agree(
            star["A*"],
            star["A₀"] + small + star.term("To the limb") + star.term("To the mean pole"),
        )
        agree(star["A"], star["A*"] + means[mark, star.text("Set, face")] - star["H′"])
    values, weights = (
        [sheet.azimuth(s, "A") for s in stars],
        [s["Weight in the mean"] for s in stars],
    )
    agree(result_of(reduction), mean(values, weights))


def check_equal_altitudes(sheet, reduction):
    latitude, means = sheet.given("φ"), []
    for pair in sheet.sections():
        values = []
        for thread in pair.columns:
            places = {
                name: thread[name] if name in thread else pair.given(name)
                for name in ("α₁", "α₂", "δ₁", "δ₂")
            }
            for sub, star in zip("₁₂", thread.split("U₂"), strict=True):
                check_sidereal_time(sheet, star, sub)
                agree(star[f"t{sub}"], star[f"θ{sub}"] - places[f"α{sub}"])
            solve = _zinger if "Δt" in thread else _pevtsov
            values.append(solve(sheet, thread, latitude, places["δ₁"], places["δ₂"]))
            agree(read(thread.cells[-1][-1]), values[-1])
        printed = read(pair.prose.rsplit(" = ", 1)[1])
        agree(printed, mean(read(thread.cells[-1][-1]) for thread in pair.columns))
        means += [] if "struck out" in pair.title else [printed]
    agree(result_of(reduction), mean(means))


def _pair_terms(sheet, thread, latitude):
    k, z = thread["k"], thread["z"]
    azimuths = [sheet.azimuth(thread, f"A{sub}") for sub in "₁₂"]
    shifts = [aberration(latitude, azimuth, z)[1] for azimuth in azimuths]
    lowered = [
        parallax(thread.term(f"π{sub}"), latitude, azimuth, z)[1]
        for sub, azimuth in zip("₁₂", azimuths, strict=True)
    ]
    terms = {
        "Level term": -(sheet.given("μ") or 0) * (thread.term("b₁") - thread.term("b₂")) / k,
        "Diurnal aberration": (shifts[1] - shifts[0]) / k,
        "Parallax": (lowered[1] - lowered[0]) / k,
    }
    return azimuths, sum(thread.check_term(*term) for term in terms.items())


def _zinger(sheet, thread, latitude, dec_1, dec_2):
    sheet.says(
        "tan m = tan δ tan ε cot L      sin n = tan φ tan ε cos m / sin L      Δt = n − m − L − t₁",
        "k = cos φ (sin A₂ − sin A₁)      level term = −μ (b₁ − b₂) / 15 k",
    )
    half, m, epsilon = thread["L"], thread["m"], (dec_2 - dec_1) / 2
    agree(half, centred(thread["t₂"] - thread["t₁"]) / 2)
    agree(m, atan(tan((dec_1 + dec_2) / 2) * tan(epsilon) / tan(half)))
    agree(sin(thread["n"]), tan(latitude) * tan(epsilon) * cos(m) / sin(half))
    agree(thread["Δt"], thread["n"] - m - half - thread["t₁"])
    (first, second), small = _pair_terms(sheet, thread, latitude)
    agree(thread["k"], cos(latitude) * (sin(second) - sin(first)))
    return time_result(sheet, thread, thread["Δt"] + small)


def _pevtsov(sheet, thread, latitude, dec_1, dec_2):
    sheet.says(
        "tan φ′ = (cos δ₂ cos t₂ − cos δ₁ cos t₁) / (sin δ₁ − sin δ₂)",
        "k = cos A₂ − cos A₁      level term = −μ (b₁ − b₂) / k",
    )
    above = cos(dec_2) * cos(thread["t₂"]) - cos(dec_1) * cos(thread["t₁"])
    agree(thread["φ′"], atan(above / (sin(dec_1) - sin(dec_2))))
    (first, second), small = _pair_terms(sheet, thread, thread["φ′"])
    agree(thread["k"], cos(second) - cos(first))
    return thread["φ′"] + small + thread.term("To the mean pole")


def check_talcott(sheet, reduction):
    sheet.says(
        "φ = ½ [δₛ + δₙ + R Δm + (rₛ − rₙ)]",
        "Δm = east − west, each as m + μ b / R + curvature",
        "curvature = ± F² sin 1″ tan δ / 2R, plus with the eyepiece east",
    )
    screw = sheet.given("R")
    for pair in sheet.columns:
        turns = 0
        for star in pair.split("North star"):
            sign = 1 if star.text("Eyepiece") == "east" else -1
            tilts = [sheet.given(f"μ{p}") * star[f"b{p}"] for p in ("", "′") if f"b{p}" in star]
            level = star.check_term("Level", sum(tilts) / max(len(tilts), 1) / screw)
            bend = sign * star.term("F") * star.term("F") * tan(star["Declination"]) / (2 * screw)
            turns += sign * (star["m"] + level + star.check_term("Curvature", bend))
        agree(pair["Δm"], turns)
        agree(pair["z"], (pair["δₙ"] - pair["δₛ"]) / 2)
        agree(pair["Mean declination"], (pair["δₛ"] + pair["δₙ"]) / 2)
        agree(pair["Micrometer"], screw * pair["Δm"] / 2)
        terms = ("Mean declination", "Micrometer", "Refraction", "To the mean pole")
        agree(pair["φ"], sum(map(pair.term, terms)))
    agree(result_of(reduction), mean(pair["φ"] for pair in sheet.columns if pair.used))


def check_zenith_distance(sheet, reduction):
    sheet.says("V′ = V − μ b      z′ = V′ − Z₀ in face 1, Z₀ − V′ in face 2      z = z′ + r")
    latitude, stars = sheet.given("φ"), sheet.having("z′")
    for column in sheet.having("V′"):
        agree(
            column["V′"], column["V"] + column.check_term("−μ b", -sheet.given("μ") * column["b"])
        )
    for star in stars:
        levelled, z, dec = star["V′" if "V′" in star else "V"], star["z"], star["δ"]
        agree(star["z′"], (3 - 2 * star["Face"].value) * (levelled - sheet.given("Z₀")))
        agree(z, star["z′"] + star["r"] + star.term("±ρ"))
        check_hour_angle(sheet, star)
        azimuth = sheet.azimuth(star, "A")
        if "t′" in star:
            sheet.says("cos t′ = (cos z − sin φ sin δ) / (cos φ cos δ)", "z / (15 cos φ sin A)")
            t = acos((cos(z) - sin(latitude) * sin(dec)) / (cos(latitude) * cos(dec)))
            agree(star["t′"], t * math.copysign(1, star["t′"].value))
            agree(star["t′ − t"], star["t′"] - star["t"])
            divisor = cos(latitude) * sin(azimuth)
            small = check_small_terms(sheet, star, latitude, azimuth, z, of_z=True, divisor=divisor)
            value = time_result(sheet, star, star["t′ − t"] + small)
        else:
            sheet.says("tan M = tan δ / cos t      cos (φ′ − M) = cos z sin M / sin δ", "z / cos A")
            agree(star["M"], atan(tan(dec) / cos(star["t"])), turn=math.pi)
            agree(cos(star["φ′"] - star["M"]), cos(z) * sin(star["M"]) / sin(dec))
            small = check_small_terms(
                sheet, star, star["φ′"], azimuth, z, of_z=True, divisor=cos(azimuth)
            )
            value = star["φ′"] + small + star.term("To the mean pole")
        agree(read(star.cells[-2][-1]), value)
    values, weights = ([read(star.cells[k][-1]) for star in stars] for k in (-2, -1))
    agree(result_of(reduction), mean(values, weights))


def check_position(sheet, reduction):
    sheet.says("cos z = sin φ sin δ + cos φ cos δ cos t      l = observed − computed z")
    latitude, facts, equations = sheet.given("φ"), sheet.facts, sheet.having("v")
    further = [symbol for symbol in ("Δz₀", "ΔZ₀", "k") if symbol in facts]
    for star, equation in zip(sheet.columns, equations, strict=True):
        check_hour_angle(sheet, star)
        z, azimuth = star["By the formula"], sheet.azimuth(star, "A")
        agree(z, zenith_distance_of(latitude, star["δ"], star["t"]))
        small = check_small_terms(sheet, star, latitude, azimuth, z, of_z=True)
        level = star.check_term("μ b", (sheet.given("μ") or 0) * star.term("b"))
        if "Circle" in star:
            s = 3 - 2 * star["Face"].value
            agree(star["Circle"], s * (star["V"] - level - sheet.given("Z₀")))
            observed = star["Circle"] + star["r"]
        else:
            observed = sheet.given("z₀").value - level
        agree(star["Observed"], observed + star.term("±ρ"))
        agree(star["l"], star["Observed"] - z - small)
        agree(equation["l"], star["l"])
        agree(equation["Δφ"], -cos(azimuth))
        agree(equation["Δλ"], -cos(latitude) * sin(azimuth))
        # The sheet says that it solves again, so the residual is that at the new position.
        moved = zenith_distance_of(latitude + facts["Δφ"], star["δ"], star["t"] + facts["Δλ"])
        rest = sum(equation[symbol] * facts[symbol] for symbol in further)
        agree(equation["v"], star["Observed"] - moved - small - rest)
    for symbol in ("Δφ", "Δλ", *further):  # least squares leaves nothing along any unknown
        agree(read("0.00″"), sum(row[symbol] * row["v"] for row in equations if row.used))
    agree(result_of(reduction), latitude + facts["Δφ"] + facts.term("φ to the mean pole"))
    agree(result_of(reduction, 1), time_result(sheet, facts, facts["Δλ"], "λ to the mean pole"))


CHECKS = {
    "azimuth": check_azimuth,
    "zinger": check_equal_altitudes,
    "pevtsov": check_equal_altitudes,
    "talcott": check_talcott,
    "time-zenith-distance": check_zenith_distance,
    "latitude-zenith-distance": check_zenith_distance,
    "position": check_position,
}
NOON = Scene("noon", 50.1, 17.0, "2011-04-10 10:50", "utc", 2, 0.4)


def azimuth_page(scene, star=None):
    theodolite = field.Theodolite(scene, -3.2, 0.1036, tilt=6.0, noise=field.scatter(1, 0))
    for face in (1, 2):
        theodolite.mark(face, zenith=78.5, distance_m=480.0)
        for limb in ("left", "right") if star == SUN else (None,):
            theodolite.star(star or scene.star_near(70, 55, 0), face, limb)
    return theodolite.page


def sun_page(scene, method, t=0.0):
    pointings = enumerate([(1, "upper"), (2, "lower")])
    rows = [
        field.zenith_row(scene, SUN, t + 90 * k, f, 20.0, 15 + k, limb)
        for k, (f, limb) in pointings
    ]
    return field.page_of(scene, method, rows, weather=WEATHER)


def sun_pair_page(scene):
    zeniths = [math.radians(47 + k / 10) for k in range(3)]
    rows = [
        {
            "star": "Sun",
            "times": list(map(scene.reading, sorted(field.times_at(scene, SUN, zeniths, t)))),
        }
        for t in (-6000.0, 6000.0)
    ]
    return field.page_of(scene, "zinger", [row | {"pair": 1} for row in rows], -6000.0)


def zenith_page(method, azimuths):
    how = {"level": True, "zenith_point": 20.0, "noise": field.scatter(1, 0)}
    return lambda scene: field.zenith_page(scene, method, azimuths, (1, 2), **how)


# By name: the page in a scene, and what it finds.
BY_NIGHT = {
    "azimuth": (azimuth_page, ()),
    "zinger": (
        lambda s: field.equal_altitude_page(s, "zinger", 2, noise=field.scatter(1, 0)),
        ["time"],
    ),
    "pevtsov": (lambda s: field.equal_altitude_page(s, "pevtsov", 2), ["latitude"]),
    "talcott": (lambda s: field.talcott_page(s, 2, (-300, 0, 450), (4.4, 1.3)), ()),
    "time": (zenith_page("time-zenith-distance", (70, 280)), ["time"]),
    "latitude": (zenith_page("latitude-zenith-distance", (20, 165)), ["latitude"]),
    "position": (
        lambda s: field.position_page(s, centre=15.0, zenith_point=20.0, noise=field.scatter(1, 0)),
        ["time", "latitude"],
    ),
    "almucantar": (
        lambda s: field.almucantar_page(s, 5, True, field.scatter(1, 0)),
        ["time", "latitude"],
    ),
}
BY_DAY = {
    "azimuth": (lambda scene: azimuth_page(scene, SUN), ()),
    "time": (lambda scene: sun_page(scene, "time-zenith-distance"), ["time"]),
}
AT_NOON = {
    "latitude": (lambda scene: sun_page(scene, "latitude-zenith-distance", 900.0), ["latitude"]),
    "zinger": (sun_pair_page, ["time"]),
}
IN_GON = {"angles": "gon", "azimuth_from": "south"}
CASES = [
    pytest.param(scene, *page, keys, id=f"{name}, {scene.name}")
    for scene, pages, keys in [
        (ZURICH, BY_NIGHT, {}),
        (replace(SANTIAGO, rate_s_per_day=9.0), BY_NIGHT, IN_GON),
        (replace(QUITO, rate_s_per_day=-9.0), BY_NIGHT, {}),
        *((scene, BY_DAY, {}) for scene in DAYS),
        (NOON, AT_NOON, {}),
    ]
    for name, page in pages.items()
]


@pytest.mark.parametrize(("scene", "make_page", "finds", "keys"), CASES)
def test_a_page_of_known_truth(scene, make_page, finds, keys):
    head = scene.head(
        finds,
        level_value=field.LEVEL_VALUE,
        second_level_value=1.3,
        striding_level_value=9.0,
        micrometer_value=field.SCREW,
        telescope_offset=0.1036,
    )
    if scene.rate_s_per_day:  # a rate needs a correction to start from
        head["clock"]["correction"] = scene.correction_s + 3.0 * ("time" in finds)
    page = make_page(scene)
    reduction = field.reduced(page, head | keys | {"marks": {"Spire": {"distance": 480.0}}})
    CHECKS[page["method"]](Sheet(reduction.working()), reduction)


@pytest.mark.parametrize(
    "name",
    [
        "hamburg-1904-equal-altitudes",
        "hamburg-1905-azimuth",
        "hamburg-1905-latitude",
        "hamburg-1905-time",
        "rigi-1949-07-31",
        "noise-free-azimuth",
        "noise-free-position",
    ],
)
def test_a_shipped_example(name):
    book = example(name)
    pages = [
        (method, reduction)
        for k, reduction in enumerate(reductions(book))
        if (method := book.get(("page", k, "method"))) in CHECKS
    ]
    assert pages
    for method, reduction in pages:
        CHECKS[method](Sheet(reduction.working()), reduction)
