"""The pairs that Hamburg, Gurten and Rigi really observed must be among the candidates."""

import math

import pytest

from starpair.api.plan import plan_night
from starpair.errors import InputError
from starpair.planning.candidate_list import EVERYTHING, listed
from starpair.planning.cautions import Caution
from starpair.planning.star_lookup import at_zenith_distance, stars_named
from starpair.sky.names import find_star
from support.books import example

HAMBURG = {"latitude": "53 33", "longitude": "9 58 27", "clock": {"keeps": "sidereal"}}


def degrees(whole, minutes):
    return math.radians(whole + minutes / 60)


def observed_pairs(name):
    pairs = set()
    for page in example(name).pages:
        hips = [find_star(row["star"]).hip for row in page.data["readings"]]
        pairs |= set(zip(hips[::2], hips[1::2], strict=True))
    return pairs


def candidates(name, method, **more):
    book = example(name)
    station, date = book.table(("station",)), book.pages[0].data["date"]
    place = {key: station[key] for key in ("latitude", "longitude")}
    night = plan_night(method=method, date=date, all_candidates=True, **place, **more)
    return {tuple(star["hip"] for star in pair["stars"]): pair for pair in night["pairs"]}


def test_all_17_rigi_pairs_are_found_in_observing_order():
    found, observed = (
        candidates("rigi-1949-latitude", "talcott"),
        observed_pairs("rigi-1949-latitude"),
    )
    assert len(observed) == 17
    assert observed <= found.keys()
    assert [star["doubtful"] for star in found[94620, 94648]["stars"]] == [False, True]  # τ Dra


def test_gurten_pairs_come_at_the_published_times_and_heights():
    found = candidates("gurten-1945-07-18", "vertical-transit", azimuth="9 31 04")
    assert observed_pairs("gurten-1945-azimuth") <= found.keys()
    published = [((17, 37, 19), (29, 4.8)), ((17, 44, 55), (53, 21.4))]
    for star, ((h, m, s), (d, minutes)) in zip(
        found[84833, 15547]["stars"], published, strict=True
    ):
        assert star["sidereal_time"] * 3600 == pytest.approx(h * 3600 + m * 60 + s, abs=1)
        assert star["zenith_distance"] * 60 == pytest.approx(d * 60 + minutes, abs=0.1)


@pytest.mark.parametrize(
    ("z", "star", "minute", "azimuth"),
    [
        ((50, 7.1), "γ Sge", 43, (114, 7.2)),
        ((47, 27.9), "γ Sge", 63, (119, 18.8)),
        ((47, 56.1), "η Boo", 43, (240, 46.7)),
        ((50, 35.4), "η Boo", 63, (245, 56.9)),
    ],
)
def test_the_hamburg_zinger_diagram(planned, z, star, minute, azimuth):
    plan = planned("zinger", date="1904-07-12", **HAMBURG)
    (pair,) = listed(plan, EVERYTHING, "gamma Sge eta Boo")
    assert pair.title == "γ Sge and η Boo"
    assert pair.cautions == Caution.TWILIGHT
    moved = at_zenith_distance(plan.sky, pair, degrees(*z))
    seen = next(p for p in moved.stars if p.star.name == star)
    assert seen.time_s == pytest.approx(16 * 3600 + minute * 60, abs=1.5)
    assert seen.azimuth_rad == pytest.approx(degrees(*azimuth), abs=degrees(0, 0.4))


def test_the_hamburg_pevtsov_pairs(planned):
    plan = planned("pevtsov", date="1904-07-01", **HAMBURG)
    assert len(listed(plan, EVERYTHING, "zeta UMi with mu Her"))
    (west,) = (
        p for p in listed(plan, EVERYTHING, "ζ UMi, β CrB") if p.stars[0].azimuth_rad > math.pi
    )
    assert west.title == "β CrB and ζ UMi"
    assert [p.time_s / 60 for p in west.stars] == pytest.approx([950, 962], abs=1)
    for pointing in west.stars:
        assert pointing.zenith_distance_rad == pytest.approx(degrees(24, 34.7), abs=degrees(0, 0.3))
    with pytest.raises(InputError, match="ζ UMi cannot be observed at z = 24° 20"):
        at_zenith_distance(plan.sky, west, degrees(24, 20))


def test_a_pair_is_found_in_the_order_named_and_beyond_the_magnitude_limit(planned):
    plan = planned("zinger", date="1904-07-12", max_magnitude=2, **HAMBURG)
    assert [pair.title for pair in listed(plan, EVERYTHING, "eta Boo gamma Sge")] == [
        "η Boo and γ Sge"
    ]
    assert "not among the Zinger pairs" in listed(plan, EVERYTHING, "Vega Sirius").problem
    assert "did you mean Sirius" in listed(plan, EVERYTHING, "Vega Sirrius").problem


@pytest.mark.parametrize(
    ("typed", "names"),
    [
        ("gamma Sge", ["γ Sge"]),
        ("gam sge and HIP 67927", ["γ Sge", "η Boo"]),
        ("beta And pi And", ["Mirach", "π And"]),
        ("Arctu", ["Arcturus"]),
        ("27 Tau & Vega", ["27 Tau", "Vega"]),
    ],
)
def test_typed_names(typed, names):
    assert [star.name for star in stars_named(typed)] == names
