import numpy as np
import pytest

from starpair.book.setup import book_setup
from starpair.methods.registry import METHODS
from starpair.notation.constants import ARCSEC
from starpair.sky.names import find_star
from support import truth
from support.books import book_of, codes, example, reductions
from support.timekeepers import Timekeeper, local_mjd, station

THREADS = [-371.3, -185.9, 0.0, 160.2, 370.5]
AIR = (15, 1013.25, 50)


def reduce(method, rows, head=None, **settings):
    page = {"method": method, "date": "2020-01-01", "readings": rows, **settings}
    return reductions(book_of(page, **(head or {})))[0]


def adopted(out, **instrument):
    setup = book_setup(book_of(instrument=instrument | dict(out.adoptable)).head)
    assert not [notice for notice in setup.notices if notice.table == "instrument"]
    return setup.instrument


def test_level_by_foot_screw():
    out = reduce("level-value", [{"travel": 157.3}], pitch=0.4, side=133.2)
    assert adopted(out).level_value_rad / ARCSEC == pytest.approx(4.55, abs=0.005)
    assert not out.notices


def test_level_from_bubble_ends_on_a_tester():
    ends = [[1, 15], [11, 25], [12, 26], [2, 16]]
    out = reduce(
        "level-value", [{"turns": 0.1, "level": ends}], pitch=0.25, arm=250, which="striding"
    )
    assert out.adoptable == {"striding_level_value": pytest.approx(20.6265 / 20, abs=0.001)}


@pytest.mark.parametrize("tilt", [{"rise": 1.957, "base": 133}, {"tilt": "0 50 35"}])
def test_level_by_swinging(tilt):
    out = reduce("level-value-quick", [{"swing": 2, "travel": 5.1}], **tilt)
    assert out.adoptable["level_value"] == pytest.approx(20.8, abs=0.05)


def on_mark(key, *readings):
    return [{"mark": "M", "face": 1 + k % 2, key: value} for k, value in enumerate(readings)]


def test_collimation_of_an_eccentric_telescope():
    rows = on_mark("horizontal", "264 52 21.0", "84 51 53.0")
    head = {"instrument": {"telescope_offset": 0.1036}, "marks": {"M": {"distance": 1243}}}
    out = reduce("collimation", rows, head)
    assert adopted(out).collimation_rad / ARCSEC == pytest.approx(-3.2, abs=0.05)
    assert codes(reduce("collimation", rows, {"instrument": head["instrument"]})) == ["no-distance"]


def test_collimation_on_a_high_mark_across_zero():
    rows = on_mark("horizontal", "0 00 10", "179 59 30")
    rows[1]["vertical"] = 330
    assert reduce("collimation", rows).adoptable == {"collimation": 10.0}


def test_zenith_point_at_hamburg():
    book = example("hamburg-1905-time")
    rows, instrument = book.get(("page", 0, "readings"))[:2], book.get(("instrument",))
    out = reduce("zenith-point", rows, {"instrument": instrument})
    assert out.results[0].value / ARCSEC == pytest.approx(38.8, abs=0.05)
    assert not out.notices


@pytest.mark.parametrize(
    ("unit", "readings", "expected"),
    [
        ("deg", ("88 59 50", "270 59 40"), -15),
        ("gon", (99.0, 300.998), -3.24),
        ("ddd.mmss", (89.0030, 271.0010), 20),
    ],
)
def test_the_zenith_point_is_adopted_in_the_circle_unit(unit, readings, expected):
    out = reduce(
        "zenith-point", on_mark("vertical", *readings), {"instrument": {"circle_unit": unit}}
    )
    assert adopted(out, circle_unit=unit).zenith_point_rad / ARCSEC == pytest.approx(
        expected, abs=0.01
    )


def test_a_wrong_minute_among_several_pairs_is_named():
    readings = ["10 00 05", "189 59 55"] * 5
    readings[4] = "10 10 05"
    (notice,) = reduce("collimation", on_mark("horizontal", *readings)).notices
    assert (notice.code, notice.row) == ("blunder", 4)
    assert "10′ too large" in notice.message


@pytest.mark.parametrize("numbers", [range(1, 6), range(5, 0, -1)])
def test_threads_from_a_mark_in_both_faces_counted_from_either_end(numbers):
    # In face 1 the reading is z less the offset; in face 2 the same thread lies the other way.
    rows = [{"thread": n, "vertical": 88 - x / 3600} for n, x in zip(numbers, THREADS, strict=True)]
    rows += [
        {"thread": n, "vertical": 360 - (88 + x / 3600)}
        for n, x in zip(numbers, THREADS, strict=True)
    ]
    out = reduce("thread-offsets", rows)
    if numbers[0] == 1:
        assert [result.count for result in out.results] == [2] * 5
    assert out.adoptable == {"threads": THREADS}
    assert not out.notices


def test_an_even_number_of_threads_has_its_middle_between_two():
    rows = [{"thread": n, "vertical": f"88 00 {s}"} for n, s in enumerate((50, 30, 20, 5), 1)]
    assert reduce("thread-offsets", rows).adoptable == {"threads": [-25, -5, 5, 20]}


def timed(star, position, hours, positions_of, wanted):
    """A page's keys and the readings at which astropy's star reaches the wanted offsets."""
    clock, middle = Timekeeper(position, "sidereal", correction_s=30), local_mjd(position, hours)
    seconds = np.linspace(-300, 300, 31)
    seen = truth.horizon(
        find_star(star).index, middle + seconds / 86400, truth.location(*position), AIR
    )
    offsets = positions_of(*seen) / ARCSEC
    reached = np.sort(np.polyval(np.polyfit(offsets - offsets[15], seconds, 6), wanted))
    head = {"station": station(*position), "clock": clock.keys | {"correction": 30}}
    return head, clock.page_date(middle), [clock.reading(middle + s / 86400) for s in reached]


@pytest.mark.parametrize("face", [1, 2])
@pytest.mark.parametrize(
    ("star", "position", "hours"),
    [("Arcturus", (53.5, 10), 23.99), ("Sirius", (-33.4, -70.7), 22), ("Spica", (0, 179.9), 22)],
)
def test_threads_from_a_rising_or_setting_star(star, position, hours, face):
    wanted = np.array(THREADS) * (3 - 2 * face)
    head, date, times = timed(star, position, hours, lambda _, z: z, wanted)
    out = reduce(
        "thread-offsets-star", [{"star": star, "face": face, "transits": times}], head, date=date
    )
    assert out.adoptable["threads"] == pytest.approx(THREADS, abs=0.011)
    assert set(codes(out)) <= {"doubtful-star"}


def across(azimuth, z):
    return np.arcsin(np.sin(z) * np.sin(azimuth - azimuth[15]))


@pytest.mark.parametrize(
    ("star", "position", "hours", "measures"),
    [
        ("Regulus", (46.9, 7.4), 23, "azimuth"),
        ("Acrux", (-33.4, -70.7), 24, "azimuth"),
        ("Kochab", (47, 8.5), 21.5, "altitude"),
    ],
)
def test_micrometer_value(star, position, hours, measures):
    positions_of = across if measures == "azimuth" else lambda _, z: z
    head, date, times = timed(star, position, hours, positions_of, np.arange(-3, 4) * 2 * 78.76)
    times[2] = ""
    rows = [{"star": star, "turns": 2, "transits": times}]
    out = reduce("micrometer-value", rows, head, date=date, measures=measures)
    assert out.adoptable["micrometer_value"] == pytest.approx(78.76, abs=0.001)
    assert out.results[0].sigma < 0.001 * ARCSEC
    assert not {"time-misfit", "oblique-star"} & set(codes(out))
    printed = {row[0]: row[2].replace("−", "-").rstrip("″") for row in out.working()[-1].rows}
    total = float(printed["The same by the triangle"]) + float(printed["Refraction"])
    assert total == pytest.approx(78.76, abs=0.002)


def test_contact_width_and_backlash():
    head = {"instrument": {"micrometer_value": 150}}
    rows = [{"forward": 10.0, "backward": 11.2}, {"forward": 99.5, "backward": 0.5}]
    width = reduce("contact-width", rows, head, divisions=100)
    assert adopted(width).contact_width_s == pytest.approx(0.11)
    backlash = reduce("backlash", [{"forward": 12.503, "backward": 12.501}], head)
    assert adopted(backlash).backlash_s == pytest.approx(0.02)
    assert not width.notices + backlash.notices


SCREW = {"head": {"instrument": {"micrometer_value": 150}}}
SKY = {"head": {"station": station(50, 0)}}


@pytest.mark.parametrize(
    ("method", "rows", "keys", "code"),
    [
        ("level-value", [{"travel": 100}], {"pitch": 0.4}, "missing"),
        ("level-value", [{"level": [[1, 15]]}], {"pitch": 0.4, "side": 133}, "missing"),
        ("level-value", [{"travel": 0}], {"pitch": 0.4, "side": 133}, "short-travel"),
        ("level-value", [{"travel": 0.5}], {"pitch": 0.4, "side": 133}, "implausible"),
        ("level-value-quick", [{"swing": 2, "travel": 5}], {}, "missing"),
        ("collimation", on_mark("horizontal", 10), {}, "one-face"),
        ("collimation", on_mark("horizontal", 10, 10), {}, "faces-disagree"),
        ("zenith-point", on_mark("vertical", 80, 80), {}, "wrong-face"),
        ("thread-offsets", [{"thread": 1, "vertical": 88}], {}, "missing"),
        (
            "thread-offsets-star",
            [{"star": "Canopus", "transits": ["1 00 00", "20"]}],
            SKY,
            "below-horizon",
        ),
        ("micrometer-value", [{"star": "Polaris", "transits": ["1 00 00"]}], SKY, "missing"),
        ("contact-width", [{"forward": 1, "backward": 1.01}], {}, "missing"),
        ("contact-width", [{"forward": 1.01, "backward": 1}], SCREW, "negative"),
    ],
)
def test_troubles_are_named_and_nothing_is_offered(method, rows, keys, code):
    out = reduce(method, rows, **keys)
    assert code in codes(out)
    assert not out.adoptable


@pytest.mark.parametrize("method", METHODS)
def test_an_empty_page_is_no_error(method):
    out = reduce(method, [], **SKY)
    assert all(notice.level == "needs" for notice in out.notices)
    assert not out.results
