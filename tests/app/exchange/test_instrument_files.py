"""GSI and Nikon RAW, against values worked out by hand from the formats' definitions."""

import datetime as dt

import pytest

from starpair.book.book import Book
from starpair.errors import InputError
from starpair.exchange.formats.detection import read_source
from starpair.notation.angles import parse_direction
from starpair.notation.constants import DEGREE
from support.imports import imported, rows_of


def degrees(book, row, key, page=0):
    unit = book.table(("instrument",)).get("circle_unit", "deg")
    return parse_direction(rows_of(book, page)[row][key], unit) / DEGREE


def gsi(*blocks, width=8, end="\r\n"):
    """Blocks of (seven leading characters, data), padded as an instrument does."""
    lines = ("".join(f"{head}{data:0>{width}} " for head, data in block) for block in blocks)
    return "".join("*" * (width == 16) + line + end for line in lines)


def shot(name, hz="12345678", v="09000000", *more, unit=4):
    return [("110001+", name), (f"21.32{unit}+", hz), (f"22.32{unit}+", v), *more]


@pytest.mark.parametrize("width", [8, 16])
@pytest.mark.parametrize("end", ["\n", "\r", "\r\n", "\r\r\n"])
@pytest.mark.parametrize(
    ("unit", "expected"),
    [
        (2, 123.45178 * 0.9),
        (3, 123.45178),
        (4, 123 + 45 / 60 + 17.8 / 3600),
        (5, 1234.5178 * 360 / 6400),
    ],
)
def test_every_gsi_unit_in_both_widths(width, end, unit, expected):
    text = gsi(shot("7", "12345178", unit=unit), shot("8", "0", unit=unit), width=width, end=end)
    book = imported(text).book
    assert degrees(book, 0, "horizontal") == pytest.approx(expected, abs=1e-11)
    assert [row["mark"] for row in rows_of(book)] == ["7", "8"]


def test_each_gsi_word_has_its_own_unit_and_sign():
    block = [("110001+", "A 1"), ("21.102-", "05000000"), ("22.104+", "27030000")]
    book = imported(gsi(block, [("110002+", "0"), ("21.103+", "01250000")])).book
    assert degrees(book, 0, "horizontal") == pytest.approx(315)
    assert degrees(book, 0, "vertical") == pytest.approx(270.5)
    assert degrees(book, 1, "horizontal") == pytest.approx(12.5)
    assert [(row["mark"], row.get("face")) for row in rows_of(book)] == [("A 1", 2), ("0", None)]


def test_gsi_lines_without_angles_are_listed_and_a_station_begins_a_page():
    good, station = shot("1", "01000000"), [("110009+", "S2"), ("84..10+", "1000")]
    text = gsi(good, [("110002+", "13")], shot("2", unit=0), station, good)
    result = imported(text + "110005+00000003 21.324+0100\nend\n")
    assert [(line.number, line.reason[:22]) for line in result.skipped] == [
        (2, "a block without angles"),
        (3, "word 21 has the unit d"),
        (4, "a station record"),
        (6, "word 21 has neither 8 "),
        (7, "not a GSI block"),
    ]
    assert [part.station for part in result.parts] == ["", "S2"]


@pytest.mark.parametrize(
    ("words", "time"),
    [
        ([("560..6+", "213005"), ("561..6+", "081000"), ("562...+", "2026")], "21:30:05"),
        ([("18....+", "26052500"), ("19....+", "08102130")], "21:30:05.250"),
        ([("17....+", "10082026"), ("19....+", "08102130")], None),
    ],
)
def test_gsi_dates_and_times_and_no_invented_seconds(words, time):
    book = imported(gsi(shot("POLARIS", "01000000", "04300000", *words))).book
    assert book.get(("page", 0, "date")) == dt.date(2026, 8, 10)
    assert rows_of(book)[0].get("time") == time


def test_a_missing_date_and_station_are_said_and_not_invented():
    result = imported(gsi(shot("1", "01000000")))
    assert result.book.get(("page", 0, "date")) is None
    assert result.book.get(("station",)) is None
    assert "needs date" in " ".join(result.remarks)
    assert "latitude and longitude are missing" in " ".join(result.remarks)


def nikon(*records, unit="DDDMMSS", zero="Zenith"):
    head = ["CO,Nikon RAW data format V2.00", "CO,Downloaded 01-Sep-2026 09:00:00"]
    return "\r\n".join([*head, f"CO,Angle Units: {unit}", f"CO,Zero VA: {zero}", *records])


def test_nikon_records_dates_and_weather():
    text = nikon(
        "CO,Temp:59F Press:29.9inHg Prism:0 31-Dec-2025 23:40:00",
        "ST,1,,Spire,,1.5,0.0000,0.0000",
        "F1,,1.5,,0.0004,89.3000,23:50:00",
        "SS,20,1.5,,78.411304,42.3,23:59:00,Polaris",
        "MP,5,,1.0,2.0,3.0,",
        "CO,Temp:15C Press:760mmHg Prism:0 01-Jan-2026 00:01:00",
        "CP,Spire,,1.5,,180.0001,270.3000,00:02:00,",
        "CO,Temp:10C Press:1000hPa Prism:0 01-Jan-2026 21:00:00",
        "SO,21,9,1.5,,1.0203,50.0000,21:05:00,",
    )
    result = imported(text, method="latitude-zenith-distance")
    first, second = (page.data for page in result.book.pages)
    assert (first["date"], second["date"]) == (dt.date(2025, 12, 31), dt.date(2026, 1, 1))
    assert first["weather"] == {"temperature": 15.0, "pressure": "29.9inHg"}
    assert [(r.get("mark"), r.get("star"), r["face"]) for r in first["readings"]] == [
        ("Spire", None, 1),
        (None, "Polaris", 1),
        ("Spire", None, 2),
    ]
    assert first["readings"][1]["horizontal"] == "78 41 13.04"
    assert first["readings"][1]["vertical"] == "42 30 00"
    assert second["readings"][0]["horizontal"] == "1 02 03"
    assert [line.number for line in result.skipped] == [1, 2, 6, 9]


@pytest.mark.parametrize(
    ("unit", "zero", "record", "vertical", "expected"),
    [
        ("DDDMMSS", "Horizon", "F1", "30.0030", "59 59 30"),
        ("DDDMMSS", "Horizon", "F2", "149.5930", "300 00 30"),
        ("DDDMMSS", "Compass", "F1", "-0.0330", "90 03 30"),
        ("DDDMMSS", "Compass", "F2", "30.0030", "300 00 30"),
        ("Gons", "Horizon", "F1", "398.0001", "101.9999"),
        ("Mils6400", "Horizon", "F1", "100.25", "1499.75"),
    ],
)
def test_nikon_vertical_angles_count_from_the_zenith(unit, zero, record, vertical, expected):
    text = nikon(f"{record},A,1.5,,10.0000,{vertical},10:00:00", unit=unit, zero=zero)
    assert rows_of(imported(text).book)[0]["vertical"] == expected


def test_an_unknown_nikon_unit_is_refused():
    with pytest.raises(InputError, match=r"line 3.*Mils6000"):
        imported(nikon("SS,1,1.5,,10.0,90.0,10:00:00,", unit="Mils6000"))


@pytest.mark.parametrize("book_unit", ["deg", "gon", "mil", "ddd.mmss"])
@pytest.mark.parametrize(("unit", "expected"), [(2, 11.11131), (3, 12.3459), (4, 12 + 2099 / 3600)])
def test_a_book_keeps_its_unit_and_no_digit_is_lost(book_unit, unit, expected):
    book = Book.new(instrument={"circle_unit": book_unit})
    book = imported(gsi(shot("1", "01234590", unit=unit)), book).book
    assert book.table(("instrument",)) == {"circle_unit": book_unit}
    assert degrees(book, 0, "horizontal") == pytest.approx(expected, abs=1e-11)


def survey(text):
    return [list(line.cells) for s in read_source(text).sheets for line in s.survey.lines]


@pytest.mark.parametrize(
    ("unit", "slope_m"), [(0, "123.456"), (1, "37.62939"), (6, "12.3456"), (8, "1.23456")]
)
def test_gsi_distances_and_heights_are_kept_in_metres(unit, slope_m):
    station = [("410001+", "21"), ("42....+", "P7"), ("43....+", "1538")]
    more = (f"31..0{unit}+", "123456"), ("32..00+", "-----"), ("87..10-", "250")
    text = gsi(station, shot("1", "0", "09000000", *more))
    assert survey(text) == [["P7", "1.538", "-0.25", slope_m, "", ""]]


def test_a_gsi_length_in_an_unknown_unit_stops_the_import():
    with pytest.raises(InputError, match="line 2: the unit digit of word 31"):
        read_source(gsi(shot("1"), shot("2", "0", "0", ("31..09+", "1000"))))


def test_a_gsi_station_that_changes_within_the_shots_begins_a_set_up():
    blocks = (shot("1", "0", "09000000", ("84..10+", east)) for east in ("5", "5", "9"))
    assert [len(sheet.lines) for sheet in read_source(gsi(*blocks)).sheets] == [2, 1]


POLARIS_CODE, SUN_CODE = [("410001+", "POLARIS")], [("410001+", "SUN"), ("42....+", "LEFT")]


@pytest.mark.parametrize(
    ("blocks", "codes"),
    [
        ([POLARIS_CODE, shot("1"), shot("2"), shot("SPIRE")], ["POLARIS", "POLARIS", ""]),
        ([shot("1"), POLARIS_CODE, shot("2"), SUN_CODE], ["POLARIS", "SUN LEFT"]),
        ([shot("1"), [("410001+", "13"), ("45....+", "VEGA")], shot("2")], ["", "VEGA"]),
    ],
)
def test_gsi_code_blocks_before_or_after_their_shots(blocks, codes):
    (sheet,) = read_source(gsi(*blocks)).sheets
    assert [line.cells[1] for line in sheet.lines] == codes


def test_gsi_points_with_one_code_are_one_mark_only_in_one_direction():
    spire = [[("410001+", "SPIRE")], shot("1", "01000000"), shot("2", "19000100", "27000000")]
    trees = [[("410001+", "TREE")], shot("3", "02000000"), shot("4", "02100000")]
    rows = rows_of(imported(gsi(*spire, *trees)).book)
    assert [row["mark"] for row in rows] == ["1", "1", "3", "4"]


def test_a_gsi_index_that_was_off_counts_as_a_plate_level():
    book = imported(gsi([("110001+", "1"), ("21.002+", "0"), ("22.002+", "10000000")])).book
    assert book.get(("instrument", "levelling")) == "plate"


@pytest.mark.parametrize(("unit", "slope_m"), [("Feet", "304.8"), ("US Feet", "304.80061")])
def test_nikon_distances_and_heights_are_kept_in_metres(unit, slope_m):
    text = nikon(f"CO,Dist Units: {unit}", "ST,7,,8,,5.0,0,0", "CP,8,,0,1000,0,90,10:00:00,")
    assert survey(text) == [["7", "1.524", "0", slope_m, "", ""]]
