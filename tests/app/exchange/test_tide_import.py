"""A known tide, written as gauges and people write it, must come back at the right instants."""

import datetime as dt
import math
import random
from contextlib import suppress
from zoneinfo import ZoneInfo

import numpy as np
import pytest

from starpair.book.book import Book
from starpair.errors import InputError
from starpair.exchange.export_reading_table import readings_with_units
from starpair.exchange.export_readings import readings_csv
from starpair.exchange.formats.detection import read_source
from starpair.exchange.importer import import_source
from starpair.exchange.page_splitting import Options
from starpair.exchange.questions import OpenQuestions
from starpair.station.book_reduction import reduce_book

BERLIN = ZoneInfo("Europe/Berlin")
JUNE, SPRING, AUTUMN = (
    dt.datetime(2024, *day, tzinfo=dt.UTC) for day in ((6, 13, 12), (3, 30, 20), (10, 26, 20))
)


def height_m(instant):
    return 2 + 1.5 * math.sin(instant.timestamp() / 44714 * math.tau)


def instants(start=JUNE, count=240, minutes=5):
    return [start + dt.timedelta(minutes=minutes * k) for k in range(count)]


def table(header, line, times=None):
    return "\n".join([header, *(line(t, height_m(t)) for t in times or instants())]) + "\n"


def in_zone(zone, form="%Y-%m-%d %H:%M:%S"):
    return lambda t, h: f"{t.astimezone(zone):{form}},{h:.3f}"


def hours(count):
    return dt.timezone(dt.timedelta(hours=count))


def imported(text, book=None, method="", settings=None, **answers):
    options = Options(method, settings or {}, answers=answers)
    return import_source(read_source(text), book or Book.new(), options)


def heights_by_instant(book):
    """From the page's own keys, with no help from the program."""
    page = book.pages[-1].data
    zone = dt.datetime.strptime(page["clock"]["utc_offset"], "%z").tzinfo
    found = [(row["at"], row["height"]) for row in page["readings"] if "height" in row]
    if series := page.get("series"):
        start, step = dt.datetime.fromisoformat(str(series["from"])), series["minutes"]
        found += [
            (start + dt.timedelta(minutes=step * k), h) for k, h in enumerate(series["heights"])
        ]
    return {t if t.tzinfo else t.replace(tzinfo=zone): h for t, h in found if not math.isnan(h)}


def assert_true(result, count=240, within_m=0.002):
    found = heights_by_instant(result.book)
    assert len(found) == count
    assert max(abs(h - height_m(t)) for t, h in found.items()) < within_m
    assert not result.problems


def asked(text, **options):
    with pytest.raises(OpenQuestions) as raised:
        imported(text, **options)
    return {q.subject: [answer.value for answer in q.answers] for q in raised.value.questions}


LAYOUTS = {
    "iso": ("time,water level (m)", lambda t, h: f"{t:%Y-%m-%dT%H:%M:%SZ},{h:.3f}"),
    "offsets": (
        "timestamp;value [cm]",
        lambda t, h: f"{t.astimezone(BERLIN).isoformat()};{h * 100:.1f}",
    ),
    "unix": ("unix_time,sea_level_mm", lambda t, h: f"{t.timestamp():.0f},{h * 1000:.0f}"),
    "spreadsheet": (
        "Time (UTC),Tide (m)",
        lambda t, h: f"{t.timestamp() / 86400 + 25569:.6f},{h:.3f}",
    ),
    "compact": ("Time UTC,Height m", in_zone(dt.UTC, "%Y%m%d%H%M")),
    "parts": (
        "Time zone: UTC+5:30\nYear,Month,Day,Hour,Minute,Height (m)",
        in_zone(hours(5.5), "%Y,%m,%d,%H,%M"),
    ),
    "units row": (
        "sea_level,time\nmillimeters,UTC",
        lambda t, h: f"{h * 1000:.0f},{t:%Y-%m-%dT%H:%M}",
    ),
    "german": (
        "Pegel: Hafen\nZeitzone: MEZ\nEinheit: cm\nDatum;Uhrzeit;Wasserstand",
        lambda t, h: f"{t.astimezone(hours(1)):%d.%m.%Y;%H:%M};{h * 100:.1f}".replace(
            f"{h * 100:.1f}", f"{h * 100:.1f}".replace(".", ",")
        ),
    ),
    "predicted": (
        '"Date","Time (GMT)","Predicted (ft)","Preliminary (ft)","Verified (ft)"',
        lambda t, h: f'"{t:%Y/%m/%d}","{t:%H:%M}","1.0","-","{h / 0.3048:.3f}"',
    ),
    "hobo": (
        '"Plot Title: Pier"\n"#","Date Time, GMT-04:00","Abs Pres, kPa (LGR S/N: 12)",'
        '"Temp, °C (LGR S/N: 12)","Water Level, meters (LGR S/N: 12)"',
        lambda t, h: f"1,{t.astimezone(hours(-4)):%m/%d/%y %I:%M:%S %p},101.3,12.5,{h:.3f}",
    ),
    "solinst": (
        "Serial_number:\n2091234\nLocation:\nPier\nTime zone: EST\nLEVEL\nUNIT: ft\n"
        "Offset: 0.000 ft\nTEMPERATURE\nUNIT: °C\nDate,Time,ms,LEVEL,TEMPERATURE",
        lambda t, h: f"{t.astimezone(hours(-5)):%m/%d/%Y,%I:%M:%S %p},0,{h / 0.3048:.3f},9.1",
    ),
    "bodc": (
        "Port:    P935\nSite:    Pier\nLatitude:    55.2\nLongitude:    -6.6\n"
        "Start Date:    2024/06/13 12:00:00\nTime zone:  GMT\n"
        "  Cycle    Date      Time    ASLVBG02   Residual\n Number yyyy mm dd hh mi ssf    f    f",
        lambda t, h: f"     1) {t:%Y/%m/%d %H:%M:%S}   {h:.4f}T    0.0100",
    ),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts_give_a_series(layout):
    result = imported(table(*LAYOUTS[layout]), settings={"longitude": "-70"})
    assert_true(result)
    assert result.book.get(("page", 0, "series", "minutes")) == 5


def test_a_file_without_headings_is_asked_its_zone_and_unit():
    text = table("", lambda t, h: f"{t:%Y,%m,%d,%H},{h * 1000:.0f}", instants(minutes=60))
    assert asked(text, method="tide-gauge").keys() == {"zone", "unit"}
    assert_true(imported(text, method="tide-gauge", zone="UTC", unit="mm"))


def test_gaps_repeats_disorder_and_jitter():
    rng = random.Random(1)
    times = [t + dt.timedelta(seconds=rng.randint(-3, 3)) for t in instants(count=300)]
    lines = table("time (UTC),height (m)", in_zone(dt.UTC), times).splitlines()
    for k, code in enumerate(["", "NaN", "-999", "-32767", "9999", "-99.000N", "ERR"], 20):
        lines[k] = f"{lines[k].split(',')[0]},{code}"
    body = lines[1:100] + lines[110:] + lines[50:60]
    rng.shuffle(body)
    result = imported("\n".join([lines[0], *body]))
    assert_true(result, 283)
    assert [line.reason for line in result.skipped] == ["the height cannot be read"]
    assert str(result.book.get(("page", 0, "series", "from"))) == "2024-06-13 12:00:00"


def test_a_small_m_is_metres_and_a_capital_one_a_flag():
    cells = ["1.20", "1.25m", "1.30M", "1.35"]
    lines = (f"2024-06-13 08:{k}0,{cell}\n" for k, cell in enumerate(cells))
    result = imported("time (UTC),water level (m)\n" + "".join(lines))
    assert list(heights_by_instant(result.book).values()) == [1.2, 1.25, 1.35]


def test_999_is_a_height_where_the_tide_passes_it():
    text = table("time (UTC),height (mm)", lambda t, h: f"{t:%Y-%m-%d %H:%M},{h * 1000:.0f}")
    assert 0.999 in heights_by_instant(imported(text + "2024-06-14 08:00,999").book).values()


def test_a_changed_interval_moves_no_height():
    times = instants(count=120, minutes=10)
    times += instants(times[-1] + dt.timedelta(minutes=7), 120, 6)
    result = imported(table("time (UTC),height (m)", in_zone(dt.UTC), times))
    assert list(heights_by_instant(result.book)) == times


@pytest.mark.parametrize("start", [SPRING, AUTUMN])
@pytest.mark.parametrize("minutes", [5, 60])
@pytest.mark.parametrize("direction", [1, -1])
def test_summer_time(start, minutes, direction):
    times = instants(start, minutes=minutes)[::direction]
    followed = table("time,height (m)", in_zone(BERLIN), times)
    assert_true(imported(followed, settings={"zone": "Europe/Berlin"}))
    for claimed in ("UTC", "+01:00"):
        assert "Europe/Berlin" in asked(followed, settings={"utc_offset": claimed})["zone"]
    stayed = table("time (Europe/Berlin),height (m)", in_zone(hours(1)), times)
    assert "UTC+01:00" in asked(stayed)["zone"]
    assert_true(imported(stayed, zone="UTC+01:00"))


def test_staff_rows_across_a_change_keep_their_offsets():
    text = table("time,staff (m)", in_zone(BERLIN), instants(AUTUMN, 20, 30))
    assert_true(imported(text, zone="Europe/Berlin"), 20)


@pytest.mark.parametrize(
    "header",
    ["time,tide", "Local time,tide", "Time zone: UTC\nTime (CET),tide", "Time (GMT/BST),tide"],
)
def test_no_zone_is_assumed_even_from_the_book(header):
    text, book = table(header, in_zone(dt.UTC)), Book.new(clock={"utc_offset": "+02:00"})
    assert asked(text, book=book)["zone"][:2] == ["UTC+02:00", "UTC"]
    assert "zone" in asked(text, zone="-")


def test_day_and_month_are_not_guessed():
    times = instants(dt.datetime(2024, 2, 1, tzinfo=dt.UTC))
    text = table("time (UTC),tide (m)", in_zone(dt.UTC, "%d/%m/%Y %H:%M"), times)
    assert asked(text) == {"dates": ["day first", "month first"]}
    assert_true(imported(text, dates="day first"))


def test_a_prediction_is_no_observation_and_two_sensors_are_asked_about():
    with pytest.raises(InputError, match="observed height"):
        imported(table("time (UTC),Predicted tide (m)", in_zone(dt.UTC)), method="tide-gauge")
    text = table("time (UTC),level A,level B", lambda t, h: f"{t:%Y-%m-%d %H:%M},0.5,{h:.3f}")
    assert asked(text) == {"heights": ["column 2", "column 3"]}
    assert_true(imported(text, heights="column 3"))


def test_the_books_watch_is_not_applied_to_a_logger_and_exports_hold_the_series():
    watch = {"keeps": "sidereal", "zone": "Asia/Tokyo", "correction": 900, "rate": 50}
    book = Book.new(station={"latitude": 54, "longitude": 8}, clock=watch | {"at": "20:00:00"})
    text = table("time (UTC+2),tide (m)", in_zone(hours(2)), instants()[:100] + instants()[103:])
    book = imported(text, book).book
    assert book.table(("clock",))["keeps"] == "sidereal"
    again = imported(readings_csv(book)).book
    for each in (book, again):
        columns = {h.name: c for h, c in readings_with_units(reduce_book(each)).columns.items()}
        assert [t.replace(tzinfo=dt.UTC) for t in columns["instant"]] == instants()
        assert columns["height"][99:101] == [round(height_m(instants()[99]), 3), None]
    first, second = (
        [r.value for r in reduce_book(b).pages[0].reduction.results] for b in (book, again)
    )
    assert first == second != []


def test_high_and_low_waters_with_currents_and_settings():
    text = (
        "Gauge: Pier\nDatum: 2 ft\nReference: Harbour\nDate: 2024-06-13\nAll times are UTC+1\n"
        "Time,Height (ft),H/L,Speed (kn),Direction\n22:10,10,H,0.5,270\n04:25,2,NW,,\n"
    )
    page = imported(text).book.pages[0].data
    assert (page["gauge"], page["datum"], page["reference"]) == ("Pier", "2 ft", "Harbour")
    high, low = page["readings"]
    assert (high["extreme"], high["height"], high["speed"]) == ("high", 3.048, "0.5 kn")
    assert low == {"at": dt.datetime(2024, 6, 14, 4, 25), "height": 0.6096, "extreme": "low"}
    assert "speeds" in asked(text.replace(" (kn)", ""))
    assert "datum: 0" in asked(text.replace("2 ft", "MLLW"))["line 2"]


def test_high_and_low_waters_side_by_side():
    text = (
        "Date,HW time,HW height,LW time,LW height\n2024-06-13,09:10,3.1,03:00,0.4\n,21:30,3.2,,\n"
    )
    rows = imported(text, zone="UTC").book.rows(("page", 0, "readings"))
    assert [(f"{r['at']:%d %H}", r["extreme"]) for r in rows] == [
        ("13 03", "low"), ("13 09", "high"), ("13 21", "high"),
    ]  # fmt: skip


def test_a_year_is_not_too_long():
    times = np.datetime64("2023-01-01T00:00") + np.arange(52_560) * np.timedelta64(10, "m")
    text = "time,tide\n" + "".join(f"{t}Z,1.{k % 10}\n" for k, t in enumerate(times.astype(str)))
    assert len(imported(text).book.get(("page", 0, "series", "heights"))) == 52_560


def test_damaged_files_raise_only_input_errors():
    rng, added = random.Random(7), 0
    for header, line in LAYOUTS.values():
        for _ in range(4):
            text = list(table(header, line, instants(count=5)))
            for _ in range(3):
                text[rng.randrange(len(text))] = rng.choice([*'09,;:-/. \n"e', "", "99999"])
            with suppress(InputError):
                added += len(imported("".join(text), method="tide-gauge", zone="UTC").parts)
    assert added > 10


def test_noaa_files_do_not_name_their_unit():
    header = "Date Time, Water Level, Sigma, O or I (for verified), F, R, L, Quality"
    text = table(header, lambda t, h: f"{t:%Y-%m-%d %H:%M},{h / 0.3048:.3f},0.01,0,0,0,0,v")
    assert asked(text).keys() == {"zone", "unit"}
    assert_true(imported(text, zone="UTC", unit="ft"))


def test_a_survey_with_dates_and_a_staff_is_no_tide():
    text = "Date,From,To,BS,FS,Staff no\n2024-06-13,A,B,1.512,0.733,2\n"
    assert imported(text).parts[0].method.name == "levelling"
