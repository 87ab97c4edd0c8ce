import datetime as dt
import math

import pyproj
import pytest

from starpair.book.book import Book
from starpair.errors import InputError
from starpair.exchange.coast import sounding_pages
from starpair.exchange.export_reading_table import readings_with_units
from starpair.exchange.export_readings import readings_csv
from starpair.exchange.formats.detection import read_source
from starpair.exchange.importer import import_source
from starpair.exchange.page_splitting import Options
from starpair.notation.angles import parse_latitude, parse_longitude
from starpair.station.book_reduction import reduce_book
from support.books import example


def imported(text, book=None, **settings):
    return import_source(read_source(text), book or Book.new(), Options(settings=settings))


def rows(text, **settings):
    result = imported(text, **settings)
    assert not result.problems
    return result.book.rows(("page", 0, "readings"))


def values(book):
    return [[r.value for r in page.reduction.results] for page in reduce_book(book).pages]


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("Lat,Lon", "-33.85,-70.6"),
        ("Latitude,Longitude", "33° 51.0' S,70 36 00 W"),
        ("Latitude (S),Longitude (W)", "33.85,70.6"),
        ("lat,N/S,lon,E/W", "3351.000,S,07036.000,W"),
        ("Position", "33.85 S 70.6 W"),
    ],
)
def test_notations_of_a_fix(headings, cells):
    (row,) = rows(f"time,{headings},depth (fathoms)\n2024-06-13T08:00:00-04:00,{cells},-5\n")
    assert math.degrees(parse_latitude(row["latitude"])) == pytest.approx(-33.85)
    assert math.degrees(parse_longitude(row["longitude"])) == pytest.approx(-70.6)
    assert (row["time"], row["depth"]) == (dt.datetime(2024, 6, 13, 8), 9.144)


def test_eastings_and_northings():
    east, north = pyproj.Transformer.from_crs(4326, 32632).transform(54.18, 7.9)
    text = f"Time (UTC),Easting,Northing,Depth,Draft\n2024-06-13 08:00,{east},{north},5.5,0.4\n"
    with pytest.raises(InputError, match="need the book's projection"):
        imported(text)
    book = imported(text, Book.new(station={"projection": "UTM 32N"})).book
    (row,) = book.rows(("page", 0, "readings"))
    assert (row["latitude"], row["longitude"]) == pytest.approx((54.18, 7.9), abs=1e-7)
    assert book.get(("page", 0, "draught")) == 0.4
    with pytest.raises(InputError, match="swapped"):
        imported(text.replace("Easting,Northing", "Northing,Easting"), projection="UTM 32N")


@pytest.mark.parametrize(("heading", "draught_m"), [("Draft", 0.6096), ("Draft (m)", 2.0)])
def test_a_draught_without_a_unit_has_the_one_answered_for_the_depths(heading, draught_m):
    source = read_source(f"Time (UTC),Lat,Lon,Depth,{heading}\n2024-06-13 08:00,54.2,7.9,10,2\n")
    book = import_source(source, Book.new(), Options(answers={"unit": "ft"})).book
    assert book.rows(("page", 0, "readings"))[0]["depth"] == 3.048
    assert book.get(("page", 0, "draught")) == draught_m


def test_use_is_read_as_on_any_page():
    lines = (
        f"2024-06-13 08:0{k},54.2,7.9,5.5,{use}\n" for k, use in enumerate(["Y", "N", "", "0"])
    )
    text = "Time (UTC),Lat,Lon,Depth,Used\n" + "".join(lines)
    assert [row.get("use", True) for row in rows(text)] == [True, False, True, False]
    with pytest.raises(InputError, match="line 3: use: “bad” is not one of yes, no"):
        imported(text.replace(",N", ",bad"))


@pytest.mark.parametrize("head", ["", "x y z\n", "lon lat depth\n"])
def test_soundings_without_times_are_refused_with_the_reason(head):
    with pytest.raises(InputError, match="reduced for the tide"):
        imported(head + "428210.5 6004112.5 5.5\n428215.5 6004113.5 5.6\n")


SEXTANT = """Date: 2024-06-13
Time zone: UTC
Line,Time,Depth (m),Left mark,Left angle,Middle mark,Right angle,Right mark,Bottom
1,08:00:00,5.0,Beacon,36 01.6,Church,40 10,Mill,S
,08:00:30,5.1,,,,,,
,08:01:00,5.2,,37 00,,41 00,,
,08:01:30,5.3,,,,,,
,08:02:00,5.4,,38 00,,42 00,Light,
2,08:05:00,5.5,,39 00,,43 00,,M
[marks]
name,latitude,longitude
Beacon,54.18,7.88
"""


def test_a_cut_line_keeps_its_fixes_and_marks(monkeypatch):
    monkeypatch.setattr(sounding_pages, "MOST_ROWS", 4)
    book = imported(SEXTANT).book
    first, second = (page.data["readings"] for page in book.pages)
    assert [row.get("depth") for row in first + second] == [5.0, 5.1, 5.2, None, 5.3, 5.4, 5.5]
    assert second[0] == {key: raw for key, raw in first[-1].items() if key != "depth"}
    assert (second[0]["line"], second[0]["marks"]) == (1, ["Beacon", "Church", "Mill"])
    assert second[-1]["marks"] == ["Beacon", "Church", "Light"]
    assert book.table(("marks",)).keys() == {"Beacon"}


@pytest.mark.parametrize("name", ["simulated-2026-soundings", "heligoland-1894-soundings"])
def test_exported_soundings_come_back(name):
    book = example(name)
    assert values(imported(readings_csv(book)).book) == values(book)
    assert len(imported(readings_csv(book, 1)).parts) == 1
    columns = {h.name: c for h, c in readings_with_units(reduce_book(book)).columns.items()}
    assert all(columns["instant"])


def test_what_spreadsheets_do_to_numbers():
    (row,) = rows("time,lat,lon,depth\n2024-06-13T08:00Z,5.418000E+01,7.9,５．５\n")
    assert (row["latitude"], row["depth"]) == (54.18, 5.5)
