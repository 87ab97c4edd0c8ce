import re
from random import Random

import pytest

from starpair.methods.registry import METHODS
from starpair.reduction.reducer import Reducer
from support import observing
from support.books import codes, example, reductions
from support.observing import LEVEL_VALUE, THREADS, Theodolite, later, message, reduced, troubles
from support.sky_tracks import DAYS, SUN, ZURICH

ZINGER, AZIMUTH = "hamburg-1904-equal-altitudes", "hamburg-1905-azimuth"


def changed(name, page, row, **changes):
    book = example(name).updated(("page", page, "readings", row), changes)
    return reductions(book)[page]


def found_at(reduction, code):
    return [(notice.row, notice.key) for notice in reduction.notices if notice.code == code]


def test_a_misread_bubble_end():
    found = changed(ZINGER, 1, 1, level=[[9.6, 27.2], [9.1, 21.6]])
    assert found_at(found, "bubble-length") == [(1, "level")]


def test_a_bubble_may_grow_as_the_night_cools():
    page = observing.zenith_page(ZURICH, "position", range(0, 360, 60), level=True)
    for k, row in enumerate(page["readings"]):
        ((low, high),) = row["level"]
        row["level"] = [[low - 0.08 * k, high + 0.08 * k]]
    assert not troubles(reduced(page, ZURICH.head(level_value=LEVEL_VALUE)))


def test_a_misread_microscope():
    found = changed(AZIMUTH, 0, 3, horizontal=["119 14 10", "119 16 17"])
    assert found_at(found, "microscopes") == [(3, "horizontal")]


@pytest.mark.parametrize(
    "times", [["7.1", "30.0", "55.0", "16.1"], ["7.1", "30.0", "53.0", "15.1"]]
)
def test_a_miscounted_thread(times):
    found = changed(ZINGER, 1, 0, times=[*times, "16 44 39.0"])
    assert found_at(found, "thread-intervals") == [(0, "times")]


def test_the_thread_that_disagrees_is_named_with_its_slip():
    page = observing.equal_altitude_page(ZURICH, "zinger")
    times = page["readings"][1]["times"]
    times[3] = later(times[3], 1)
    found = reduced(page, ZURICH.head(level_value=LEVEL_VALUE, threads=THREADS))
    text = message(found, "thread-misfit")
    assert (
        "thread 4 of pair 1" in text
        and f"{page['readings'][1]['star']} is one second too late" in text
    )


def test_a_mistyped_almanac_place():
    book = example(ZINGER).updated(("page", 1, "places", "eta Boo"), {"dec": "+18 42 48.3"})
    assert "10.0′" in message(reductions(book)[1], "almanac-place")


def test_a_star_below_the_horizon():
    assert found_at(changed(AZIMUTH, 0, 2, star="Canopus"), "below-horizon") == [(2, "star")]


def test_a_low_star():
    page = observing.position_page(ZURICH)
    page["readings"].append(observing.zenith_row(ZURICH, ZURICH.star_near(180, 80, 900), 900.0, 1))
    assert found_at(reduced(page, ZURICH.head()), "low-star") == [(8, "vertical")]


def test_the_sun_always_brings_its_warning_and_the_right_limbs():
    theodolite = Theodolite(DAYS[0])
    theodolite.star(SUN, 1)
    theodolite.rows[0]["limb"] = "upper"
    assert set(codes(reduced(theodolite.page, DAYS[0].head()))) == {
        "sun-filter",
        "other-limb",
        "missing",
    }


def test_a_level_without_a_value_is_pointed_out_once():
    page = observing.equal_altitude_page(ZURICH, "pevtsov")
    assert codes(reduced(page, ZURICH.head(threads=THREADS))).count("no-level-value") == 1


BOOKS = [
    ZINGER,
    AZIMUTH,
    "hamburg-1905-time",
    "hamburg-1905-latitude",
    "gurten-1945-07-18",
    "rigi-1949-07-31",
    "noise-free-azimuth",
    "noise-free-position",
]
ODD = {
    "star": ["Sun", "Polaris", "sigma Oct", "Canopus", "delta Ori", None],
    "mark": ["Other", None],
    "pair": [1, [1, 2], 237, None],
    "face": [1, 2, None],
    "time": ["0 00 00", "12 00 00", "23 59 59.99", None],
    "times": [["", "", "3 00 00"], ["1 00 00"] * 3, ["5", "", "20 00 01", "", ""], None],
    "vertical": [0, 90, 180, 270, 359.9999, 0.001, None],
    "horizontal": [0, 180, 359.9999, None],
    "level": [[[0, 0]], [[1, 20]] * 6, None],
    "limb": ["left", "upper"],
    "micrometer": [0, -999, [1, 2, 3], None],
    "offsets": [[7200, 0], 0],
    "eyepiece": ["east", "west"],
    "m": [0, 2000],
    "before": [["18 00 00", "5"]],
    "after": [["18 00 00", ""], ["18 01 00"]],
    "inclination": [60, -60],
    "use": [False],
    "set": [1, "b"],
}


def spoilt(seed):
    """An example page with odd but readable values, repeated rows, or a far-away station."""
    random = Random(seed)
    book = example(random.choice(BOOKS))
    number = random.randrange(len(book.pages))
    method = METHODS.find(book.pages[number].data["method"])
    keys = [
        key for key in ODD if key == "use" or any(key in (c.key, c.single) for c in method.columns)
    ]
    rows = [dict(row) for row in book.rows(("page", number, "readings"))]
    rows = random.choices(rows, k=random.randint(1, 9)) if random.random() < 0.4 else rows
    for _ in range(random.choice([0, 1, 2, 8]) if method.stars else 0):
        key, k = random.choice(keys), random.randrange(len(rows))
        rows[k] = {
            n: v for n, v in (rows[k] | {key: random.choice(ODD[key])}).items() if v is not None
        }
    if random.random() < 0.2:
        book = book.updated(("station",), {"latitude": random.choice([0, 89.99, -90, -45])})
    if random.random() < 0.2:
        book = book.updated(("clock",), {"keeps": random.choice(["utc", "mean", "sidereal"])})
    return book.replaced(("page", number, "readings"), rows), number


def assert_sound(seed):
    found = Reducer(METHODS).page(*spoilt(seed)).reduction
    assert not any(n.code == "unsolvable" and n.table == "page" for n in found.notices), seed
    assert found.results or found.notices or not any(single.used for single in found.singles)
    printed = repr(
        [
            found.working(),
            found.plots(),
            found.results,
            [s.extra for s in found.singles],
            found.notices,
        ]
    )
    assert not re.search(r"\b(nan|inf)\b", printed), seed


def test_odd_values_give_named_warnings_and_never_nan():
    for seed in range(150):
        assert_sound(seed)
