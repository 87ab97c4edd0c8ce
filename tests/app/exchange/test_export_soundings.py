"""Reduced soundings as XYZ, CSV and GeoJSON, against the truth of a simulated bay across 180°."""

import csv
import datetime as dt
import io
import json
import math
from collections import defaultdict

import numpy as np
import pytest
from pyproj import Transformer

from starpair.cli.main import main
from starpair.errors import InputError
from starpair.exchange.export_geojson import line_feature
from starpair.exchange.export_soundings import exported_soundings
from starpair.station.book_reduction import reduce_book
from support import tomorrow_bay as bay
from support.books import book_of, example, example_path

CASTS = bay.main_lines() + bay.cross_lines()
AWKWARD = '=Süd "1"'


@pytest.fixture(scope="module")
def survey():
    """Held by GNSS, so that its positions are the true ones."""
    longitude, latitude = bay.degrees_of(bay.POINTS[bay.STATION])
    by_gnss = {"latitude": latitude, "longitude": longitude, "source": "gnss", "sigma": None}
    return reduce_book(example(bay.EXAMPLE).updated(("station",), by_gnss))


def by_gnss(*rows, **station):
    """The tide stands 2 m above datum from 10 h to 11 h."""
    staff = [{"at": time, "height": 3.0} for time in ("10 00", "10 30", "11 00")]
    gauge = {"method": "tide-gauge", "date": "2026-06-01", "datum": 1.0, "readings": staff}
    page = {"method": "soundings", "date": "2026-06-01", "readings": list(rows)}
    return reduce_book(book_of(gauge, page, station=station, clock={"keeps": "utc"}))


def cast(time, depth, latitude=46.951, longitude=7.4386, **more):
    return {"time": time, "depth": depth, "latitude": latitude, "longitude": longitude, **more}


def table(reduced):
    return list(csv.DictReader(io.StringIO(exported_soundings(reduced, "csv").data)))


def features(reduced, index=None):
    found = defaultdict(list)
    text = exported_soundings(reduced, "geojson", index).data
    for feature in json.loads(text, parse_constant=pytest.fail)["features"]:
        found[feature["properties"]["kind"]].append(feature)
    return found


def parts_of(feature):
    geometry = feature["geometry"]
    is_cut = geometry["type"] == "MultiLineString"
    return geometry["coordinates"] if is_cut else [geometry["coordinates"]]


def test_xyz_is_longitude_latitude_and_depth_of_every_sounding(survey):
    lines = np.loadtxt(io.BytesIO(exported_soundings(survey, "xyz").data))
    for (longitude, latitude, depth_m), true in zip(lines, CASTS, strict=True):
        assert math.dist(bay.place_of(longitude, latitude), true.place) < 8
        assert depth_m == pytest.approx(bay.depth_m(true.place), abs=0.25)
    assert -180 <= lines[:, 0].min() < -179.99 and lines[:, 2].min() < 0


def test_csv_has_each_row_in_utc(survey):
    for row, true in zip(table(survey), CASTS, strict=True):
        local = dt.datetime.combine(bay.DAY, dt.time()) + dt.timedelta(hours=true.hours)
        assert row["time"] == f"{local - dt.timedelta(hours=12):%Y-%m-%dT%H:%M:%S}Z"
        tide_m = bay.JETTY.height_m(true.hours) - bay.JETTY.datum_m
        assert float(row["reduction"]) == pytest.approx(tide_m, abs=0.05)
        assert (row["line"], row["fix"]) == (true.line, str(int(true.is_fix)))


def test_geojson_has_soundings_lines_marks_and_contours_cut_at_180(survey):
    found = features(survey)
    assert len(found["sounding"]) == len(CASTS) and len(found["line"]) == 13
    for mark in found["mark"]:
        true_place = bay.POINTS[mark["properties"]["name"]]
        assert math.dist(bay.place_of(*mark["geometry"]["coordinates"]), true_place) < 0.1
    assert [len(parts_of(line)) for line in found["line"]] == [1] * 11 + [2, 2]
    for feature in found["line"] + found["contour"]:
        assert all(np.ptp(np.array(part)[:, 0]) < 1 for part in parts_of(feature))
    misses_m = [
        bay.depth_m(bay.place_of(*place)) - contour["properties"]["depth"]
        for contour in found["contour"]
        for part in parts_of(contour)
        for place in part
    ]
    assert len(misses_m) > 100 and np.median(np.abs(misses_m)) < 0.2


def test_one_page_has_its_own_soundings_and_no_contours(survey):
    found = features(survey, 7)
    assert len(found["sounding"]) == len(bay.cross_lines()) and not found["contour"]


@pytest.mark.parametrize(
    ("places", "parts"),
    [
        ([[179, 0], [-177, 4]], [[[179, 0], [180, 1]], [[-180, 1], [-177, 4]]]),
        ([[-179, 0], [179, 2]], [[[-179, 0], [-180, 1]], [[180, 1], [179, 2]]]),
        ([[180, 0], [-179, 1]], [[[-180, 0], [-179, 1]]]),
        ([[180, 0], [-180, 1]], [[[-180, 0], [-180, 1]]]),
        ([[1, 0], [math.nan, math.nan], [2, 0]], [[[1, 0], [2, 0]]]),
    ],
)
def test_a_line_is_cut_where_it_meets_180(places, parts):
    assert parts_of(line_feature(np.array(places, float), {})) == parts


def test_what_xyz_leaves_out_is_counted_and_csv_keeps_it_with_text_as_text():
    reduced = by_gnss(
        cast("10 10", 7.0, line=AWKWARD, bottom="-S"),
        cast("10 11", 7.1, use=False),
        {"time": "10 20", "depth": 2.5, "line": "unfixed"},
        cast("13 00", 7.2, line="late"),
    )
    data, remarks = exported_soundings(reduced, "xyz")
    assert data == b"7.4386000 46.9510000 5.00\n"
    for words in ("1 without a position", "1 without a depth", "1 row struck", "0.50 m (page 2"):
        assert words in " ".join(remarks)
    first, unfixed, late = table(reduced)
    assert (first["line"], first["bottom"]) == (f"'{AWKWARD}", "'-S")
    assert (unfixed["row"], unfixed["latitude"], late["depth"]) == ("3", "", "")
    assert late["warnings"]
    placed = [each["properties"] for each in features(reduced)["sounding"]]
    assert [(each["line"], each["depth"]) for each in placed] == [(AWKWARD, 5.0), ("late", None)]


def test_with_a_projection_xyz_is_on_its_grid_and_geojson_stays_on_wgs84():
    """Bern's old observatory is the origin of the Swiss grid, whose datum is not WGS 84."""
    bern = [7 + 26 / 60 + 19.1 / 3600, 46 + 57 / 60 + 3.9 / 3600]
    reduced = by_gnss(cast("10 10", 7.0, *bern[::-1]), projection="2056")
    data, remarks = exported_soundings(reduced, "xyz")
    assert np.loadtxt(io.BytesIO(data)) == pytest.approx([2_600_000, 1_200_000, 5], abs=3)
    assert "east and north (m)" in remarks[0] and "EPSG 2056" in remarks[0]
    assert features(reduced)["sounding"][0]["geometry"]["coordinates"] == pytest.approx(bern)


def test_fixes_by_marks_are_on_the_books_datum_and_are_carried_from_it():
    book = example("simulated-2026-soundings")
    plain = features(reduce_book(book))
    reduced = reduce_book(book.updated(("station",), {"projection": "31467"}))
    shift = Transformer.from_crs(4314, 4326, always_xy=True).transform
    for kind in ("sounding", "mark"):
        own, carried = (f[kind][0]["geometry"]["coordinates"] for f in (plain, features(reduced)))
        assert carried == pytest.approx(shift(*own), abs=1e-7) and math.dist(own, carried) > 1e-3
    assert "if a receiver gave them" in " ".join(exported_soundings(reduced, "xyz").remarks)


@pytest.mark.parametrize(
    ("name", "format", "cause"),
    [
        ("heligoland-1894-soundings", "xyz", "13 without a position"),
        ("heligoland-1894-soundings", "geojson", "no sounding has a position"),
        ("heligoland-1894-soundings", "dxf", "xyz, csv or geojson"),
        ("gauge-levelling", "xyz", "no soundings"),
    ],
)
def test_what_cannot_be_exported_is_refused_with_its_cause(name, format, cause):
    with pytest.raises(InputError, match=cause):
        exported_soundings(reduce_book(example(name)), format)


@pytest.mark.parametrize(("suffix", "start"), [("xyz", b"7."), ("geojson", b'{"type"')])
def test_the_files_name_is_enough(tmp_path, capsys, suffix, start):
    path = tmp_path / f"bay.{suffix}"
    assert main(["export", str(example_path("simulated-2026-soundings")), "-o", str(path)]) == 0
    assert path.read_bytes().startswith(start)
    assert "Not for navigation" in capsys.readouterr().out
