import datetime as dt
from functools import cache

import pytest

from starpair.notation.constants import TIME_SECOND, centred
from support.books import book_of, codes, example, reductions

START = dt.datetime(1930, 6, 1, 8)  # Greenwich time
DAILY = [12 + (7 * day) % 19 for day in range(40)]
CHRONOMETERS = {"A": (2.0, 0.05, 0.002), "B": (-1.3, -0.09, 0.004)}
PAGE = ("page", 0)


@cache
def drift_s(name, days, home_s):
    """The integral of the rate, by the minute; a day's temperature holds until 08:00 at home."""
    rate, a, b = CHRONOMETERS[name]
    minutes = range(round(days * 1440))
    excess = (DAILY[int(2 + (m + 0.5) / 1440 + home_s / 86400)] - 15 for m in minutes)
    return sum(rate + a * t + b * t * t for t in excess) / 1440


def voyage(*stops, others=None, **head):
    """Stops are (place, longitude in degrees, days after the start, whether it is known)."""
    rows = []
    for place, longitude, days, known in stops:
        at = START + dt.timedelta(days=days, seconds=longitude * 240)
        corrections = [
            longitude * 240 + 30 + drift_s(n, days, stops[0][1] * 240) for n in CHRONOMETERS
        ]
        rows.append(
            {"place": place, "at": at, "corrections": corrections}
            | ({"longitude": longitude} if known else {})
        )
    listed = {
        n: {"a": a, "b": b, **(others or {}).get(n, {})} for n, (_, a, b) in CHRONOMETERS.items()
    }
    page = {
        "method": "chronometer-longitude",
        "date": START.date(),
        "others": listed,
        "readings": rows,
    }
    return book_of(page | {"temperatures": {"from": dt.date(1930, 5, 31), "daily": DAILY}}, **head)


def miss_s(result, longitude):
    return centred(result.value / TIME_SECOND - longitude * 240, 86400)


def test_jaluit():
    (out,) = reductions(example("jaluit-1904-longitude"))
    matupi_s, whole_s = 10 * 3600 + 8 * 60 + 46.35, 3600 + 9 * 60
    assert out.result("longitude_difference").value - whole_s == pytest.approx(48.29, abs=0.01)
    assert out.results[0].quantity.key == "longitude"
    assert out.results[0].value / TIME_SECOND - matupi_s - whole_s == pytest.approx(48.29, abs=0.01)
    singles = [single.value / TIME_SECOND - matupi_s - whole_s for single in out.singles]
    assert singles == pytest.approx([48.46, 48.57, 46.58], abs=0.01)
    assert {fix.clock.name for fix in out.fixes} == {single.label for single in out.singles}
    assert not out.notices


def test_weights_from_histories():
    histories = {
        "Knoblich 2345": [2.72, 2.34, 1.92, 2.09, 2.40, 2.31],
        "Schlesicky 3024": [-1.22, -1.70, -1.64, -1.30, -0.92, -0.80],
        "Lidecke 263": [-0.92, 0.32, -0.39, -0.20, 0.91, 0.10],
    }
    book = example("jaluit-1904-longitude")
    for name, history in histories.items():
        book = book.updated((*PAGE, "others", name), {"weight": None, "history": history})
    (out,) = reductions(book)
    assert [s.extra["weight"] for s in out.singles] == pytest.approx([0.57, 0.32, 0.11], abs=0.005)
    assert not out.notices


@pytest.mark.parametrize(
    ("home", "new"), [(10, 25), (-70, -78.5), (3, -4), (178, -172), (-175, 177.5)]
)
@pytest.mark.parametrize(
    "plan",
    [
        [("H", 0), ("N", 9.25), ("H", 20)],
        [("H", 0), ("N", 9.25), ("Far", 17)],
        [("H", 0), ("H", 4), ("N", 9.25)],
        [("H", 0), ("N", 9.25), ("N", 14)],
        [("N", 0), ("H", 6), ("H", 11)],
        [("H", 0), ("N", 5), ("N", 8), ("H", 12), ("N", 18), ("H", 23)],
    ],
    ids=["return", "two known places", "rate at home", "rate abroad", "backwards", "twice"],
)
def test_known_truth(home, new, plan):
    longitudes = {"H": home, "N": new, "Far": centred(new + 11.0, 360)}
    (out,) = reductions(voyage(*((p, longitudes[p], days, p != "N") for p, days in plan)))
    assert miss_s(out.result("longitude"), new) == pytest.approx(0, abs=0.001)
    difference_s = centred(new - home, 360) * 240
    assert out.result("longitude_difference").value == pytest.approx(difference_s, abs=0.001)
    assert [single.extra["rate"] for single in out.singles] == pytest.approx([2.0, -1.3], abs=0.001)
    assert not out.notices


def test_one_way_needs_a_rate():
    stops = ("H", 10, 0, True), ("N", 25, 9, False)
    (out,) = reductions(voyage(*stops))
    assert [(notice.code, notice.level) for notice in out.notices] == [("no-rate", "needs")] * 2
    (out,) = reductions(voyage(*stops, others={"A": {"rate": 2.0}, "B": {"rate": -1.3}}))
    assert miss_s(out.result("longitude"), 25) == pytest.approx(0, abs=0.001)


def test_a_jump_in_port_is_kept_out_of_the_rate_at_sea():
    book = voyage(
        ("H", 10, 0, True), ("N", 25, 5, False), ("N", 25, 15, False), ("H", 10, 22, True)
    )
    for row in (2, 3):
        address = (*PAGE, "readings", row, "corrections")
        book = book.replaced(address, [value + 7 for value in book.get(address)])
    assert miss_s(reductions(book)[0].result("longitude"), 25) == pytest.approx(0, abs=0.001)


def test_only_the_station_gets_the_key_longitude():
    stops = ("H", 10, 0, True), ("P", 18, 4, False), ("Q", 25, 9, False), ("H", 10, 20, True)
    (out,) = reductions(voyage(*stops, station={"name": "Q"}))
    assert miss_s(out.results[0], 25) == pytest.approx(0, abs=0.001)
    assert miss_s(out.result("place_longitude", "P"), 18) == pytest.approx(0, abs=0.001)
    assert reductions(voyage(*stops, station={"name": "H"}))[0].result("longitude") is None


def jaluit(row=None, **changes):
    address = PAGE if row is None else (*PAGE, "readings", row)
    return reductions(example("jaluit-1904-longitude").updated(address, changes))[0]


def test_a_gap_leaves_one_chronometer_out():
    out = jaluit(1, corrections=["+11 17 13.59", "+11 24 17.75", "-"])
    expected = (0.57 * 48.46 + 0.32 * 48.57) / 0.89
    assert out.result("longitude_difference").value % 60 == pytest.approx(expected, abs=0.01)
    assert codes(out) == ["no-rate"]


def test_a_miscounted_minute_is_named():
    out = jaluit(1, corrections=["+11 17 13.59", "+11 23 17.75", "+11 19 27.57"])
    assert [single.flagged for single in out.singles] == [False, True, False]
    assert "Schlesicky 3024" in out.notices[0].message
    assert "one minute too late" in out.notices[0].message


@pytest.mark.parametrize(
    ("row", "changes", "code"),
    [
        (None, {"temperatures": None}, "no-temperatures"),
        (None, {"temperatures.daily": [27] * 10}, "temperature-gap"),
        (None, {"others": None}, "missing"),
        (None, {"readings": []}, "missing"),
        (1, {"corrections": ["+11 17 13.59"]}, "correction-count"),
        (2, {"longitude": "+10h 09m"}, "two-longitudes"),
        (2, {"at": "1904-11-05 20:40"}, "date-order"),
    ],
)
def test_troubles_are_named(row, changes, code):
    assert codes(jaluit(row, **changes))[0] == code
