import contextlib
import datetime as dt
import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from starpair.book import schema
from starpair.errors import InputError
from starpair.methods.registry import METHODS
from starpair.notation import angles, numbers, printing, times
from starpair.notation.constants import ARCSEC, TAU, centred
from starpair.notation.printing import Units
from starpair.notation.text import decode

ZURICH = 47 + 24 / 60 + 30 / 3600


@pytest.mark.parametrize(
    ("text", "degrees"),
    [
        *((text, ZURICH) for text in (
            "47°24'30.0\"", "47 24 30,0", "47:24:30", "47d24m30s", "47D24M30S", "47° 24.5′ N",
            "N 47 24 30", "+47 24 30", "47-24-30", "47º24’30”", "47°24'30''", "47\u00a024\u00a030",
            "47° 24′ 30″.0", ZURICH,
        )),
        ("-0 13 05", -(13 / 60 + 5 / 3600)),
        ("−0 13 05", -(13 / 60 + 5 / 3600)),
        ("0 13 05 S", -(13 / 60 + 5 / 3600)),
        ("33 27 00 s", -33.45),
        ("33d27m00s S", -33.45),
        ("33d27m00S", -33.45),
        ("33.45S", -33.45),
        ("-33,45", -33.45),
    ],
)  # fmt: skip
def test_latitudes_as_people_write_them(text, degrees):
    assert math.degrees(angles.parse_latitude(text)) == pytest.approx(degrees, abs=1e-12)


@pytest.mark.parametrize(
    ("text", "degrees"),
    [
        ("70 38 53 W", -(70 + 38 / 60 + 53 / 3600)),
        ("+0h 29m 46.745s", (29 * 60 + 46.745) / 240),
        ("4h 42m W", -70.5),
        ("+11h 19m", 169.75),
        ("289 30", -70.5),
        (180, 180),
    ],
)
def test_longitudes_in_arc_and_in_time(text, degrees):
    assert math.degrees(angles.parse_longitude(text)) == pytest.approx(degrees, abs=1e-12)


@pytest.mark.parametrize(
    ("text", "unit", "degrees"),
    [
        ("100", "gon", 90), ("396,5", "gon", 356.85), ("100 gon", "deg", 90), ("90°", "gon", 90),
        ("1600", "mil", 90), ("47.2430", "ddd.mmss", ZURICH), (47.243, "ddd.mmss", ZURICH),
        ("47 24 30", "ddd.mmss", ZURICH), ("0.000005", "ddd.mmss", 0.05 / 3600),
    ],
)  # fmt: skip
def test_circle_units(text, unit, degrees):
    assert math.degrees(angles.parse_direction(text, unit)) == pytest.approx(degrees, abs=1e-12)


@pytest.mark.parametrize(
    ("parse", "text", "cause"),
    [
        (angles.parse_latitude, "47 60 00", "60 minutes"),
        (angles.parse_latitude, "47 24 61", "61 seconds"),
        (angles.parse_latitude, "91", "between"),
        (angles.parse_latitude, "-47 24 N", "sign and a hemisphere"),
        (angles.parse_latitude, "47 24 E", "cannot be E"),
        (angles.parse_latitude, "47.5 30", "not a latitude"),
        (angles.parse_latitude, float("nan"), "not a latitude"),
        (angles.parse_latitude, True, "not a latitude"),
        (angles.parse_direction, "396.5", "more than a full circle in deg"),
        (lambda text: angles.parse_direction(text, "ddd.mmss"), "47.6000", "60 minutes"),
        (lambda text: angles.parse_direction(text, "gon"), "47 24 30", "not a number in gon"),
        (times.parse_time, "25 00 00", "past 24 hours"),
        (times.parse_time, "30.5", "not a full time"),
        (times.parse_correction, "2 09.96", "ambiguous"),
        (times.parse_utc_offset, "+15:00", "between"),
        (numbers.parse_date, "01/02/2024", "ambiguous"),
        (numbers.parse_date, "2023-02-29", "not a day"),
        (numbers.parse_date, "1799-12-31", "outside 1800"),
        (numbers.parse_pressure, 29.92, "inHg"),
        (numbers.parse_pressure, 101.3, "kPa"),
        (numbers.parse_pressure, "14 psi", "unknown unit"),
    ],
)
def test_a_refusal_names_its_cause(parse, text, cause):
    with pytest.raises(InputError, match=cause):
        parse(text)


def test_times_and_spans():
    for text in ("21h14m05.3s", "21:14:05,3", "9:14:05.3 PM", dt.time(21, 14, 5, 300000)):
        assert times.parse_time(text) == pytest.approx(76445.3)
    for text in ("+0 02 09.96", "2m 09.96s", "+2 m 09.96 s", 129.96, "129,96 s"):
        assert times.parse_correction(text) == pytest.approx(129.96)
    assert times.parse_correction("-0 00 01.5") == -1.5
    assert [times.parse_utc_offset(t) for t in ("+05:30", "-0330", "UTC+2", 5.75, "Z")] == [
        19800, -12600, 7200, 20700, 0,
    ]  # fmt: skip


def test_dates_and_pressures():
    for text in ("1904-07-12", "12.7.1904", "12 July 1904", "Jul 12, 1904", "19040712"):
        assert numbers.parse_date(text) == dt.date(1904, 7, 12)
    assert numbers.parse_date("13/02/2024") == numbers.parse_date("02/13/2024")
    for text in ("760 mmHg", "29.921 inHg", "101,325 kPa", 1013.25):
        assert numbers.parse_pressure(text) == pytest.approx(1013.25, abs=0.02)


@pytest.mark.parametrize(
    ("entries", "seconds"),
    [
        (["7.1", "30.0", "53.0", "16.1", "0 01 39.0"], [7.1, 30, 53, 76.1, 99]),
        (["23 59 40", "5", "30"], [86380, 86405, 86430]),
        (["50", "0 00 15"], [-10, 15]),
        (["0 59 10", "00 30", "01 50"], [3550, 3630, 3710]),
        (["0 00 00", "25", "", "", "40"], [0, 25, None, None, 100]),
    ],
)
def test_abbreviated_thread_times(entries, seconds):
    assert list(times.parse_thread_times(entries).seconds) == pytest.approx(seconds)


def test_a_value_is_rounded_before_it_is_split():
    assert printing.dms(math.radians(29.9999999)) == "30° 00′ 00.00″"
    assert printing.dms(-0.001 * ARCSEC) == "0° 00′ 00.00″"
    assert printing.dms(math.radians(-0.2)) == "−0° 12′ 00.00″"
    assert printing.hms(86399.999) == "0h 00m 00.00s"
    assert printing.span(129.961) == "+2 m 09.96 s"
    assert Units("gon").azimuth(TAU - 1e-12) == "0.000000 gon"
    assert Units("deg", "south").azimuth(math.radians(10), -2) == "190° 00′"


@given(st.floats(0, TAU), st.sampled_from(angles.ANGLE_UNITS), st.sampled_from(["north", "south"]))
def test_a_printed_azimuth_reads_back(azimuth, unit, zero):
    units = Units(unit, zero)
    assert abs(centred(units.read_azimuth(units.azimuth(azimuth)) - azimuth)) < 0.006 * ARCSEC


def test_an_azimuth_typed_in_gon_from_the_south_is_stored_in_degrees_from_the_north():
    field, units = schema.MARK[1], Units("gon", "south")
    stored = field.changes(["100"], units)
    assert stored == {"geodetic_azimuth": "270 00 00.0000"}
    assert field.texts(stored, units) == ["100.000000 gon"]


EVERY_FIELD = [*schema.STATION, *schema.INSTRUMENT, *schema.CLOCK] + [
    field
    for method in METHODS.values()
    for field in (*method.page_fields, *(c for table in method.tables for c in table.columns))
]
ONE_OF_EACH_KIND = list({(f.kind.name, f.kind.hint, f.kind.many): f for f in EVERY_FIELD}.values())
NEARLY_VALUES = st.text("0123456789 .,:;+-−°'\"hmsdeNSEWgon/²٣", max_size=14) | st.text(max_size=6)


@given(st.lists(NEARLY_VALUES, min_size=1, max_size=3), st.sampled_from(angles.ANGLE_UNITS))
def test_any_typed_text_is_stored_and_then_read_or_refused(texts, unit):
    units = Units(unit, "south", unit)
    for field in ONE_OF_EACH_KIND:
        stored = [raw for raw in field.changes(texts, units).values() if raw is not None]
        assert len(stored) <= 1
        for raw in stored:
            assert field.kind.items(raw)
            with contextlib.suppress(InputError):
                if (value := field.kind.read(raw, units)) is not None:
                    assert "nan" not in field.kind.echo(value, units).replace(str(raw), "")


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"]
)
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends(encoding, line_end):
    assert decode(f"Rötifluh 47°{line_end}b".encode(encoding)) == "Rötifluh 47°\nb"


def test_a_stray_byte_does_not_turn_a_file_into_another_encoding():
    with pytest.raises(InputError, match="line 2"):
        decode("Église\n".encode() + b"47\xb0")
