"""A tide gauge against a known tide, read by a careful observer and by a tired one."""

import datetime as dt
import math
from zoneinfo import ZoneInfo

import astropy.units as u
import numpy as np
import pytest
from astropy.coordinates import TETE, get_body
from astropy.time import Time
from pytest import approx

from starpair.methods.tide_gauge.means import delays_h
from starpair.reduction.coast.tide_curve import TideCurve
from support import known_sea as sea
from support.books import book_of, reductions
from support.known_sea import extremes_page, gauge_page, logger_page, pages_json, tide_m, warned

STATION = {"latitude": 54.2, "longitude": 7.9}
MONTH_H = np.arange(30 * 24.0)
WITHOUT_TWINS = {k: v for k, v in sea.NORTH_SEA.items() if k not in ("K2", "P1")}


def reduced(*pages, **head):
    return pages_json(book_of(*pages, **{"station": STATION, "clock": {"utc_offset": 0}, **head}))


def value(page, key):
    return page["results"][key]["value"]


def hours_of(single):
    moment = dt.datetime.fromisoformat(single["time"]).replace(tzinfo=None)
    return (moment - sea.START).total_seconds() / 3600


def assert_constants(page, waves, names=("M2", "S2", "N2", "K1", "O1")):
    for name in names:
        found = page["results_by_name"][name]
        assert found["amplitude"]["value"] == approx(waves[name][0], rel=0.03, abs=0.003)
        assert (found["phase"]["value"] - waves[name][1] + 180) % 360 - 180 == approx(0, abs=2)


@pytest.mark.parametrize(
    ("station", "clock", "start"),
    [
        ({"latitude": -16.8, "longitude": -179.9}, {"zone": "Pacific/Fiji"}, "2026-06-01 12:00"),
        ({"latitude": 0, "longitude": 90}, {"keeps": "mean"}, "2026-06-01 06:00"),
        ({}, {"utc_offset": 5}, "2026-05-31T20:30:00-03:30"),
    ],
)
def test_a_loggers_month_with_gaps_gives_greenwich_phases_in_any_zone(station, clock, start):
    heights = tide_m(np.arange(0, 30 * 24, 1 / 6), WITHOUT_TWINS)
    heights[900:1100] = heights[::97] = math.nan
    page = logger_page(heights, 10)
    page["series"]["from"] = start
    (found,) = reduced(page, station=station, clock=clock)
    assert_constants(found, WITHOUT_TWINS)
    assert value(found, "mean_level") == approx(sea.MEAN_M, abs=0.005)
    assert value(found, "datum") == approx(sea.MEAN_M - 1.10 - 0.29, abs=0.01)
    assert "datum" in [assumption["code"] for assumption in found["assumptions"]]
    assert warned(found) == [("record-too-short", None)]


@pytest.mark.parametrize(
    ("days", "said", "absent"),
    [(3, "S2 from M2", "S2"), (20, "N2 from M2", "N2"), (30, "K2 from S2", "K2")],
)
def test_a_short_record_says_what_it_cannot_part_and_its_errors_allow_for_it(days, said, absent):
    (page,) = reduced(logger_page(tide_m(np.arange(days * 24.0)), datum=1.0))
    (warning,) = page["warnings"]
    assert said in warning["message"]
    assert absent not in page["results_by_name"]
    host = said[-2:]
    amplitude, phase = page["results_by_name"][host].values()
    true_m, true_deg = sea.NORTH_SEA[host]
    assert abs(amplitude["value"] - true_m) < 2 * amplitude["total_sigma"] < true_m
    assert abs((phase["value"] - true_deg + 180) % 360 - 180) < 2 * phase["total_sigma"]


def test_readings_by_day_alone_are_not_trusted_for_their_span():
    hours = MONTH_H[abs(MONTH_H % 24 - 12) < 5]
    (page,) = reduced(gauge_page(hours))
    assert ("record-too-broken", None) in warned(page)
    assert "K1" not in page["results_by_name"]


def test_high_and_low_waters_alone_are_never_fitted():
    extremes = sea.true_extremes(0, 30 * 24)
    bunches = np.concatenate([hour + np.arange(-4, 5) / 6 for hour, _, _ in extremes])
    for page in reduced(extremes_page(extremes), gauge_page(bunches)):
        assert page["results_by_name"] == {}
        highs = [height for _, kind, height in extremes if kind == "high"]
        assert value(page, "mean_high") == approx(np.mean(highs), abs=0.003)


@pytest.mark.parametrize("minutes", [2, 10, 30, 60])
def test_turning_points_are_found_through_the_waves(minutes):
    hours = np.arange(0, 23, minutes / 60)
    noise = np.random.default_rng(minutes).normal(0, 0.015, len(hours))
    (page,) = reduced(gauge_page(hours, tide_m(hours) + noise, datum=1.0))
    truth = sea.true_extremes(0.3, 22)
    assert [single["extreme"] for single in page["singles"]] == [kind for _, kind, _ in truth]
    assert list(map(hours_of, page["singles"])) == approx([t[0] for t in truth], abs=0.25)
    assert [s["height"] for s in page["singles"]] == approx([t[2] for t in truth], abs=0.04)
    assert warned(page) == []


def test_the_delay_after_the_moon_agrees_with_astropy():
    mjds = np.array([55200.3, 57000.71, 58123.05])
    transits = Time(mjds - delays_h(mjds) / 24, format="mjd", scale="tt")
    moon = get_body("moon", transits).transform_to(TETE(obstime=transits))
    sidereal = Time(transits.mjd, format="mjd", scale="ut1").sidereal_time("apparent", "greenwich")
    hour_angle_deg = (sidereal - moon.ra).to_value(u.deg)
    assert (hour_angle_deg + 90) % 180 - 90 == approx(0, abs=0.05)
    assert all(0 <= delay < 12.7 for delay in delays_h(mjds))


def test_the_interval_is_the_phase_of_m2_and_the_moon_passes_the_east_first():
    (page,) = reduced(extremes_page(sea.true_extremes(0, 709, {"M2": (1, 58)})))
    assert value(page, "high_interval") == approx(58 / 28.984, abs=0.05)
    assert value(page, "low_interval") == approx(238 / 28.984, abs=0.05)
    assert value(page, "local_high_interval") == approx((58 + 2 * 7.9) / 28.984, abs=0.05)
    assert value(page, "mean_range") == approx(2 * 0.967, abs=0.01)  # f of M2 in 2026


def test_one_tide_a_day_has_a_range_but_no_interval():
    extremes = sea.true_extremes(0, 15 * 24, sea.ONE_TIDE_A_DAY)
    (page,) = reduced(extremes_page(extremes, datum="MLLW"))
    assert "high_interval" not in page["results"]
    assert value(page, "mean_range") > 1.5


def test_named_datums_follow_their_definitions():
    waves = {"M2": (0.5, 60), "S2": (0.2, 50), "K1": (0.3, 220), "O1": (0.15, 210)}
    heights = tide_m(MONTH_H, waves)
    pages = reduced(*(logger_page(heights, datum=name) for name in ("islw", "MLLW", "MLW", "LAT")))
    lows = np.array([h for _, kind, h in sea.true_extremes(0, 719, waves) if kind == "low"])
    lower = lows[: len(lows) // 2 * 2].reshape(-1, 2).min(1)
    expected = [sea.MEAN_M - 1.15, lower.mean(), lows.mean()]
    assert [value(page, "datum") for page in pages[:3]] == approx(expected, abs=0.02)
    assert "datum" not in pages[3]["results"]
    assert ("no-datum", None) in warned(pages[3])


def test_the_lowest_astronomical_tide_is_that_of_nineteen_years():
    book = book_of(logger_page(tide_m(np.arange(190 * 24.0)), datum="LAT"), station=STATION)
    lowest_m = tide_m(np.arange(0, 18.7 * 8766, 0.5)).min()
    assert reductions(book)[0].result("datum").value == approx(lowest_m, abs=0.02)


def two_gauges(lead_h, **keys):
    there = sea.true_extremes(0, 15 * 24)
    here = [(hour - lead_h, kind, 0.6 * (h - sea.MEAN_M) + 4.0) for hour, kind, h in there]
    reference = extremes_page(there, gauge="Port", mean_level=2.4, datum=1.0)
    return extremes_page(here[2:], gauge="Bay", reference="port", **keys), reference


@pytest.mark.parametrize("lead_h", [-1.5, 0, 6.0])
def test_a_datum_is_carried_from_a_reference_later_in_the_book(lead_h):
    page, _ = reduced(*two_gauges(lead_h))
    assert (value(page, "high_lead"), value(page, "low_lead")) == approx((lead_h * 60,) * 2)
    assert value(page, "ratio") == approx(0.6, abs=0.001)
    assert value(page, "mean_level") == approx(4.0 - 0.1, abs=0.02)
    assert value(page, "datum") == approx(3.9 - 0.6 * 1.4, abs=0.02)
    assert warned(page) == []


def test_a_datum_is_carried_on_through_a_second_gauge_with_a_larger_error():
    bay, port = two_gauges(1)
    third, second, _ = reduced(bay | {"gauge": "Creek", "reference": "Bay"}, bay, port)
    assert value(third, "datum") == approx(value(second, "datum"), abs=1e-6)
    assert third["results"]["datum"]["total_sigma"] > second["results"]["datum"]["total_sigma"]


@pytest.mark.parametrize(("reference", "said"), [("Prot", "“Prot”"), ("Bay", "own reference")])
def test_a_reference_that_is_none_gives_no_datum(reference, said):
    bay, port = two_gauges(1)
    page, _ = reduced(bay | {"reference": reference}, port)
    assert "datum" not in page["results"]
    assert said in page["warnings"][0]["message"]


def test_gauges_that_refer_to_each_other_still_reduce():
    bay, port = two_gauges(1)
    first, second = reduced(bay, port | {"reference": "Bay"})
    assert value(first, "datum") == approx(3.06, abs=0.02)
    assert value(second, "datum") == 1.0


@pytest.mark.parametrize("slip", [{"height": 1.0}, {"at": dt.timedelta(hours=1)}])
def test_a_slip_in_one_high_water_is_named_by_the_reference(slip):
    bay, port = two_gauges(1)
    bay["readings"][8] |= {key: bay["readings"][8][key] + size for key, size in slip.items()}
    assert warned(reduced(bay, port)[0]) == [("blunder", 9)]


@pytest.mark.parametrize(("minutes", "row"), [(10, 0), (30, 7), (60, 4), (30, 20)])
def test_a_misread_staff_is_named_with_the_height_it_should_have(minutes, row):
    hours = np.arange(0, 10.1, minutes / 60)
    heights = tide_m(hours)
    heights[row] += 1.0
    (page,) = reduced(gauge_page(hours, heights, datum=1.0))
    assert warned(page) == [("blunder", row + 1)]
    said_m = float(page["warnings"][0]["message"].split("give ")[1].split()[0])
    assert said_m == approx(heights[row] - 1, abs=0.03)


def test_a_loggers_codes_and_spikes_become_gaps():
    heights = tide_m(np.arange(0, 20, 0.1))
    heights[30:40], heights[90], heights[150] = -99.99, -32767, heights[150] + 0.6
    (page,) = reduced(logger_page(heights, 6, datum=1.0))
    assert "12 heights" in page["warnings"][0]["message"]
    truth = [height for _, _, height in sea.true_extremes(0.3, 19.7)]
    assert [single["height"] for single in page["singles"]] == approx(truth, abs=0.02)


def test_a_logger_is_tied_to_the_staff():
    logger = logger_page(tide_m(np.arange(0, 20, 0.1)) - 1.37, 6, datum=1.0)
    staff = gauge_page([2.05, 7.33, 12.5])["readings"]
    (page,) = reduced(logger | {"readings": staff})
    assert value(page, "logger_offset") == approx(1.37, abs=0.002)
    assert page["singles"][0]["height"] == approx(sea.true_extremes(0.3, 20)[0][2], abs=0.01)
    staff[1]["height"] += 0.5
    assert warned(reduced(logger | {"readings": staff})[0]) == [("logger-tie", 2)]


def test_a_clock_put_on_for_summer_time_within_a_record_is_found():
    (page,) = reduced(logger_page(tide_m(MONTH_H - (MONTH_H >= 12 * 24))))
    (message,) = [w["message"] for w in page["warnings"] if w["code"] == "clock-step"]
    assert message.startswith("from about 2026-06-13 the tide comes some 6")


@pytest.mark.parametrize("start", [dt.datetime(2026, 3, 28, 15), dt.datetime(2026, 10, 24, 15)])
def test_a_named_zone_follows_its_clocks_through_the_skipped_and_the_repeated_hour(start):
    hours, zone = np.arange(0, 20, 1 / 3), ZoneInfo("Europe/Berlin")
    by_utc = gauge_page(hours, date=start.date(), datum=1.0)
    by_zone = gauge_page(hours, date=start.date(), datum=1.0, clock={"zone": "Europe/Berlin"})
    for hour, utc, local in zip(hours, by_utc["readings"], by_zone["readings"], strict=True):
        utc["at"] = sea.moment(hour, start)
        local["at"] = f"{utc['at'].replace(tzinfo=dt.UTC).astimezone(zone):%H %M}"
    first, second = reduced(by_utc, by_zone)
    assert [s["time"] for s in second["singles"]] == [s["time"] for s in first["singles"]]
    assert warned(second) == [("clocks-change", None)]


@pytest.mark.parametrize(
    ("keys", "code"),
    [
        ({"clock": {"keeps": "sidereal"}}, "sidereal-clock"),
        ({"datum": 4.0}, "given-level"),
        ({"mean_level": 0.0}, "given-level"),
        ({"datum": "springs"}, "bad-value"),
        ({"series": {"minutes": 10, "heights": [1.0]}}, "missing"),
        ({"series": {"from": "8 00", "minutes": 10, "heights": [1, "x"]}}, "bad-value"),
    ],
)
def test_a_doubtful_setting_is_named(keys, code):
    (page,) = reduced(gauge_page(np.arange(0, 20, 0.5), **{"datum": 1.0, **keys}))
    assert [warning["code"] for warning in page["warnings"]] == [code]


def test_heights_in_centimetres_and_a_low_water_called_high_are_doubted():
    hours, extremes = np.arange(0, 20, 0.5), sea.true_extremes(0, 40)
    extremes[2] = extremes[2][0], extremes[1][1], extremes[2][2]
    first, second = reduced(gauge_page(hours, 100 * tide_m(hours)), extremes_page(extremes))
    assert ("implausible-range", None) in warned(first)
    assert ("extreme-order", 3) in warned(second)


def test_a_current_is_plotted_by_the_hours_from_high_water():
    high_h = next(hour for hour, kind, _ in sea.true_extremes(6, 20) if kind == "high")
    after_h = np.arange(-5.5, 6)
    page = gauge_page(high_h + after_h, datum=1.0)
    along = -np.sin(after_h / 12.42 * math.tau)
    for row, speed in zip(page["readings"], along, strict=True):
        row |= {
            "speed": f"{abs(speed) * 3600 / 1852:.4f} kn",
            "direction": 70 if speed > 0 else 250,
        }
    (found,) = reductions(book_of(page))
    current = found.plots()[-2].series[0]
    assert "070°" in current.label
    assert current.x == approx(after_h, abs=0.1)
    assert current.y == approx(along, abs=0.001)


def test_the_prediction_continues_the_true_tide():
    book = book_of(logger_page(tide_m(MONTH_H, WITHOUT_TWINS)), station=STATION)
    predicted = reductions(book)[0].plots()[-1].series[0]
    hours = (np.array(predicted.x) - Time(sea.START).mjd) * 24
    assert hours[0] == approx(MONTH_H[-1])
    assert predicted.y == approx(tide_m(hours, WITHOUT_TWINS), abs=0.02)


@pytest.mark.parametrize("seed", range(5))
def test_the_curve_follows_uneven_readings_and_stops_at_a_gap(seed):
    chance = np.random.default_rng(seed)
    steps = chance.uniform(0.1, 1.1, 40)
    steps[20] = 3.0
    hours = np.cumsum(steps)
    asked = chance.uniform(hours[0] - 1, hours[-1] + 1, 500)
    found = TideCurve.plain(hours / 24, tide_m(hours)).heights_at(asked / 24)
    margin = 5 / 60
    in_gap = (asked > hours[19] + margin) & (asked < hours[20] - margin)
    covered = (asked > hours[0] - margin) & (asked < hours[-1] + margin) & ~in_gap
    assert list(np.isnan(found)) == list(~covered)
    assert found[covered] == approx(tide_m(asked[covered]), abs=0.04)


@pytest.mark.parametrize("minutes", [10, 60])
def test_a_great_tide_that_shallow_water_has_bent_is_no_slip(minutes):
    hours = np.arange(0, 24, minutes / 60)
    waves = {"M2": (4.2, 200), "S2": (1.5, 260), "M4": (0.6, 20)}
    sixth_m = 0.2 * np.cos(hours / 4.14 * math.tau)
    (page,) = reduced(gauge_page(hours, tide_m(hours, waves) + sixth_m, datum=-4))
    assert warned(page) == []


def test_readings_some_hours_apart_give_constants_too():
    uneven_h = np.cumsum(np.random.default_rng(0).uniform(1.6, 4, 260))
    by_hand = gauge_page(uneven_h, tide_m(uneven_h, WITHOUT_TWINS))
    for page in reduced(by_hand, logger_page(tide_m(MONTH_H[::3], WITHOUT_TWINS), 180)):
        assert_constants(page, WITHOUT_TWINS)
        assert value(page, "mean_level") == approx(sea.MEAN_M, abs=0.005)


def test_a_reading_in_the_wrong_year_is_named():
    page = gauge_page(np.arange(0, 10, 0.5), datum=1.0)
    page["readings"][-1]["at"] = "2062-06-01 09:30"
    assert warned(reduced(page)[0]) == [("lone-reading", 20)]
