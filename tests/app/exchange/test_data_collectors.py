"""SDR, RW5, GTS-7 and M5, against a known azimuth and values worked out by hand."""

import datetime as dt
import random
from contextlib import suppress
from pathlib import Path

import pytest

import support
from starpair.errors import InputError
from starpair.exchange.formats.detection import read_source
from starpair.exchange.formats.stopwatch_list import Stopwatch
from starpair.methods.registry import METHODS
from starpair.notation.angles import parse_direction
from starpair.notation.constants import ARCSEC, DEGREE
from starpair.reduction.reducer import Reducer
from support.imports import imported, rows_of

CASES = Path(support.__file__).parent / "cases"
STATION = {"latitude": "36.0958333", "longitude": "-94.175", "utc_offset": "-05:00"}
TIMES = Stopwatch("20:10:05\n20:13:20")
WITH_WEATHER = "azimuth-altitude"
MODE = "MO,AD0,UN1,SF1.0,EC0,EO0.0,AU0\n"


def case(name):
    return next(CASES.glob(f"{name}-*")).read_text()


def readings(text):
    """The name and both circles, in degrees, of each row on each page."""
    book = imported(text).book
    unit = book.table(("instrument",)).get("circle_unit", "deg")

    def degrees(raw):
        return None if raw is None else round(parse_direction(raw, unit) / DEGREE, 7)

    def reading(row):
        name = row.get("mark") or row["star"]
        return name, degrees(row.get("horizontal")), degrees(row.get("vertical"))

    return [list(map(reading, rows_of(book, page))) for page in range(len(book.pages))]


def survey(text):
    table = read_source(text).sheets[-1].survey
    return [dict(zip(table.header, line.cells, strict=True)) for line in table.lines]


def sdr(*records, options="111111", version="SDR33 V04-04.02"):
    header = f"00NM{version:16}000008-Oct-24 20:00 {options}"
    return "\r\n".join([header, *records])


def record(kind, *fields, width=16):
    return kind + "".join(f"{field:{width}}" for field in fields)


def sdr_shot(point, horizontal="10", vertical="80", kind="09F1", slope=""):
    return record(kind, "A", point, slope, vertical, horizontal)


def m5(kind, label, *blocks):
    cells = [f"{key:2} {value:>14} {unit:4}" for key, value, unit in map(str.split, blocks)]
    cells += [" " * 22] * (3 - len(cells))
    return f"For M5|Adr 00001|{kind:3} {label:27}|{'|'.join(cells)}| \n"


def m5_point(point, *blocks, code=""):
    return m5("PI1", f"{code:>15}{point:>12}", *blocks)


M5_FILE = (
    m5("TI", "KN STAT")
    + m5_point("RO", "Hz 50.0000 gon", "V1 100.0000 gon", code="A")
    + m5_point("P7", "Y 20.0 m", "X 10.0 m", "Z 3.0 m", code="S")
    + m5("TI", "", "Om 12.0000 gon")
    + m5("TI", "INPUT", "th 5.0 ft", "ih 1.6 m")
    + m5("TI", "INPUT", "T_ 50 F", "P 28.5 inHg")
    + m5_point("1", "SD 100 ft", "Hz 12.3000 DMS", "V3 -1.3000 DMS")
    + m5("TI", "COM-OFF")
    + m5_point("2", "Hz 1600 mil", "V1 45.5 DEG", code="VEGA")
)


@pytest.mark.parametrize(("name", "watch"), [("05a", TIMES), ("05b", TIMES), ("05d", None)])
def test_the_azimuth_of_the_cases(name, watch):
    book = imported(case(name), settings=STATION, stopwatch=watch).book
    assert len(book.pages) == 1
    assert len({row["mark"] for row in rows_of(book) if "mark" in row}) == 1
    azimuth = Reducer(METHODS).page(book, 0).reduction.result("azimuth").value
    assert azimuth == pytest.approx((91 + 24 / 60 + 3 / 3600) * DEGREE, abs=2 * ARCSEC)


@pytest.mark.parametrize(
    ("stamp", "time", "told", "day"),
    [
        ("07:00", "21:00", {}, 8),
        ("11:30", "00:30", {}, 9),
        ("23:50", "00:10", {}, 9),
        ("23:50", "00:10", {"date": "2024-10-20"}, 20),
    ],
)
def test_stars_follow_the_stamp_of_their_set_up(stamp, time, told, day):
    text = sdr(f"13TS08-Окт-24 {stamp}", sdr_shot("VEGA"))
    book = imported(text, stopwatch=Stopwatch(f"{time}:00"), settings=told).book
    assert book.pages[0].data["date"] == dt.date(2024, 10, day)


@pytest.mark.parametrize(
    ("options", "version", "expected"),
    [
        ("211111", "SDR33 V04-04.02", (9, 72)),
        ("311111", "SDR33 V04-04.02", (0.5625, 4.5)),
        ("411111", "SDR33V04-01", (0.5625, 4.5)),
        ("411111", "SDR33 V04-04.02", (10, 80)),
        ("111112", "SDR33 V04-04.02", (350, 80)),
    ],
)
def test_sdr_angle_options(options, version, expected):
    assert readings(sdr(sdr_shot("B"), options=options, version=version)) == [[("B", *expected)]]


@pytest.mark.parametrize("instrument", [f"{'01NM':50}2", f"{'01KI':51}12" + "     0.000" * 3])
def test_sdr_from_the_horizon_in_both_faces(instrument):
    shots = sdr_shot("B", vertical="3"), sdr_shot("B", "190", "177", "09F2")
    assert readings(sdr(instrument, *shots)) == [[("B", 10, 87), ("B", 190, 273)]]


def test_sdr2x_in_feet_and_fahrenheit_with_east_first():
    text = sdr(
        record("02TP0001", "1000", "2000", "100", "5", width=10),
        record("05NM", "28.5", "50", width=10),
        "03NM6.0",
        record("09F100010012", "1000", "30", "45", width=10),
        options="122221",
        version="SDR20 V03-05",
    )
    assert list(survey(text)[0].values()) == ["1", "1.524", "1.8288", "304.8", "", ""]
    place = {"east": 304.8, "north": 609.6, "height": 30.48}
    assert read_source(text).points["1"] == pytest.approx(place)
    book = imported(text, method=WITH_WEATHER).book
    assert book.table(("marks", "12")) == {"distance": 152.4}
    assert book.pages[0].data["weather"]["temperature"] == 10


def test_sdr_leaves_out_what_is_deleted_bad_or_computed():
    bad, good = record("12SC", "A", "001001211"), record("12SC", "A", "001002111")
    shots = "DD" + sdr_shot("X"), bad, sdr_shot("Y"), good, sdr_shot("B")
    text = sdr(*shots, sdr_shot("Z", kind="09MC"))
    assert readings(text) == [[("B", 10, 80)]]
    assert [line.number for line in imported(text).skipped] == [2, 4, 7]
    assert survey(text)[0]["set"] == "2"


@pytest.mark.parametrize(("circle", "sizes"), [("10", [2]), ("0", [1, 1])])
def test_a_backsight_record_begins_a_page_if_it_sets_the_circle(circle, sizes):
    text = sdr(sdr_shot("B"), record("07TP", "A", "B", "33", circle), sdr_shot("C"))
    assert list(map(len, readings(text))) == sizes


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        ("AR10.3000,ZE80.1500", (10.5, 80.25)),
        ("AL10.3000,VA-0.3000", (349.5, 90.5)),
        ("DR10.3000,VA9.4500", (190.5, 80.25)),
        ("DL10.30,CE1.0,HD5", (169.5, None)),
        ("AZ10.3000", (10.5, None)),
        ("BRN10.3000W", (349.5, None)),
        ("BRS10.3000E", (169.5, None)),
        ("BRS10.3000W", (190.5, None)),
    ],
)
def test_rw5_directions(fields, expected):
    assert readings(f"{MODE}SS,OP1,FP2,{fields},--IP,OLD") == [[("2", *expected)]]


def test_rw5_in_gon_from_the_south_with_azimuths_apart_from_readings():
    text = "--MO,AD1,UN2,AU1\nSS,OP1,FP2,AR50,ZE100\nSS,OP1,FP3,AZ50,ZE100,SD3937"
    assert readings(text) == [[("2", 45, 90)], [("3", 225, 90)]]
    assert survey(text)[0]["slope_distance"] == "1200"


def test_rw5_deleted_shots_take_their_times_with_them():
    lines = ["SS,OP1,FP2,AR1,ZE50,--VEGA", "--SS,OP1,FP3,AR2,ZE50", "--DT01-02-2024"]
    lines += ["--TM20:00:00", "SS,OP1,FP4,AR3,ZE90", "DP,PN4", "SS,OP1,FP4,AR4,ZE90"]
    text = MODE + "\n".join(lines)
    assert readings(text) == [[("VEGA", 1, 50), ("4", 4, 90)]]
    book = imported(text).book
    assert not {"time", "times"} & rows_of(book)[0].keys()
    assert book.pages[0].data["date"] == dt.date(2024, 1, 2)


def test_rw5_sets_share_a_page_until_the_circle_moves():
    one_set = "BD,OP1,FP2,AR{0},ZE90\nBR,OP1,FP2,AR{1},ZE270\n".format
    text = MODE + one_set(0, 180) + one_set(0.0003, 180) + one_set(60, 240)
    assert list(map(len, readings(text))) == [4, 2]
    assert [row["set"] for row in survey(text)] == ["3", "3"]


def test_points_with_one_code_stay_apart_unless_their_readings_agree():
    text = MODE + "SS,OP1,FP2,AR0,ZE90,--IP\nSS,OP1,FP3,AR180.0500,ZE270,--IP"
    assert [name for name, *_ in readings(text)[0]] == ["2", "3"]


def test_gts7_in_gon_and_feet_without_its_offset_shot():
    lines = ["UNITS   F,G", "TEMP    68,760", "STN     A,5,", "XYZ     10,20,30", "SS      1,6,"]
    lines += ["SD      10,100,50", "OFFSET  0,2,0", "FS      2,,", "CTL     X", "HD      50,100,3"]
    text = "\n".join(lines)
    assert readings(text) == [[("2", 45, None)]]
    assert list(survey(text)[0].values()) == ["A", "1.524", "1.8288", "", "30.48", ""]
    assert read_source(text).points["A"]["east"] == pytest.approx(3.048)
    assert "weather" not in imported(text, method=WITH_WEATHER).book.pages[0].data


def test_m5_with_mixed_units_and_a_circle_oriented_after_the_backsight():
    assert readings(M5_FILE) == [[("RO", 45, 90)], [("1", 12.5, 91.5), ("VEGA", 90, 45.5)]]
    assert list(survey(M5_FILE)[0].values()) == ["P7", "1.6", "1.524", "30.48", "", ""]
    assert read_source(M5_FILE).points == {"P7": {"east": 20, "north": 10, "height": 3}}
    result = imported(M5_FILE, method=WITH_WEATHER)
    assert [part.station for part in result.parts] == ["P7", "P7"]
    page = result.book.pages[1].data
    assert (page["weather"]["temperature"], page["instrument"]["levelling"]) == (10, "plate")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (sdr(sdr_shot("B"), options="711111"), "line 1: the angle unit"),
        (sdr(f"{'01NM':50}3"), "line 2: the vertical angle option"),
        (sdr(sdr_shot("B", kind="09XY")), "line 2: the kind of observation"),
        (sdr(sdr_shot("B", "1O.5")), "line 2: .* is not a number"),
        ("SS,OP1,FP2,AR0,ZE90", "line 1: no MO record"),
        ("MO,AD0,UN1,AU5", "line 1: the angle unit"),
        (MODE + "SS,OP1,FP2,QQ0,ZE90", "line 2: .*QQ"),
        (MODE + "XX,OP1,FP2,AR0,ZE90", "line 2: .*XX"),
        ("UNITS   M,Q", "line 1: the angle unit"),
        ("UNITS   M,D\nHV      1,2", "line 2: no BS, FS or SS"),
        (m5_point("1", "Hz 1 DEG", "V4 3 %"), "line 1: .*V4"),
        (m5_point("1", "Hz 1 rad"), "line 1: the unit of Hz"),
    ],
)
def test_what_would_change_a_value_stops_the_import(text, message):
    with pytest.raises(InputError, match=message):
        read_source(text)


@pytest.mark.parametrize("name", ["05a", "05b", "05d", "m5"])
def test_a_damaged_file_is_read_or_refused(name):
    rng = random.Random(name)
    sample = M5_FILE if name == "m5" else case(name)
    pieces = [*"0123456789.,-| \n²٣", "", "nan", "9" * 30]
    read = 0
    for _ in range(40):
        text = sample
        for at in rng.sample(range(len(sample)), 3):
            text = text[:at] + rng.choice(pieces) + text[at + rng.choice([0, 1, 1, 5]) :]
        with suppress(InputError):
            read += bool(imported(text).parts)
    assert 0 < read < 40
