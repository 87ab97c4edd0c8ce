"""A survey's points as CSV, GeoJSON and DXF."""

import csv
import io
import json

import pytest

from starpair.cli.main import main
from starpair.errors import InputError
from starpair.exchange.export_points import exported_points
from starpair.station.book_reduction import reduce_book
from support.books import book_of, example, example_path

AWKWARD = "=Süd %%d^J\\P"


def side_shot(held, **head):
    """A point 100 m due east of the held one."""
    row = {"mark": AWKWARD, "azimuth": 90, "distance": 100}
    page = {"method": "directions", "at": "A", "readings": [row]}
    return reduce_book(book_of(page, points={"A": held}, **head))


def places(reduced):
    data, remarks = exported_points(reduced, "geojson")
    return [each["geometry"]["coordinates"] for each in json.loads(data)["features"]], remarks


def test_csv_keeps_names_as_text_and_numbers_as_numbers():
    data, _ = exported_points(side_shot({"east": -500, "north": 20}), "csv")
    rows = {row["name"]: row for row in csv.DictReader(io.StringIO(data))}
    shot = rows[f"'{AWKWARD}"]
    assert (float(shot["east"]), float(shot["north"])) == pytest.approx((-400, 20), abs=1e-4)
    assert float(shot["sigma_east"]) == pytest.approx(0.0055, abs=1e-4)  # 5 mm and 5 ppm
    assert (rows["A"]["position_held"], shot["position_held"]) == ("1", "0")


def test_dxf_is_ascii_with_points_names_and_lines_on_layers():
    data, _ = exported_points(side_shot({"east": -500, "north": 20}), "dxf")
    lines = data.decode("ascii").splitlines()
    entities = []
    for code, value in zip(map(int, lines[::2]), lines[1::2], strict=True):
        if code == 0:
            entities.append({})
        if entities:
            entities[-1][code] = value
    by_layer = {entity[8]: entity for entity in entities if 8 in entity}
    assert set(by_layer) == {"HELD", "POINTS", "NAMES", "LINES"} and entities[-1] == {0: "EOF"}
    assert (by_layer["POINTS"][10], by_layer["POINTS"][20]) == ("-400.0000", "20.0000")
    names = [entity[1] for entity in entities if entity[0] == "TEXT"]
    assert r"=S\U+00FCd \U+0025\U+0025d\U+005EJ\U+005CP" in names


def test_geojson_has_longitude_first():
    found, remarks = places(side_shot({"latitude": -33, "longitude": 151}))
    assert [151, -33] in found and not remarks


def test_geojson_shifts_another_datum():
    """Bern's old observatory, the origin of the Swiss grid, is 46° 57′ 03.9″, 7° 26′ 19.1″."""
    origin = {"east": 2_600_000, "north": 1_200_000}
    found, remarks = places(side_shot(origin, station={"projection": "2056"}))
    bern = [7 + 26 / 60 + 19.1 / 3600, 46 + 57 / 60 + 3.9 / 3600]
    assert min(found) == pytest.approx(bern, abs=0.1 / 3600)
    assert "to WGS 84" in remarks[0]


@pytest.mark.parametrize(
    ("name", "format", "cause"),
    [
        ("moewe-1903-ship", "geojson", "network is plane"),
        ("gauge-levelling", "dxf", "no point has a position"),
        ("gauge-levelling", "xlsx", "csv, geojson or dxf"),
        ("hamburg-1905-time", "csv", "no survey pages"),
    ],
)
def test_what_cannot_be_exported_is_refused_with_its_cause(name, format, cause):
    with pytest.raises(InputError, match=cause):
        exported_points(reduce_book(example(name)), format)


def test_the_command_says_that_an_ellipsoid_is_no_datum(tmp_path, capsys):
    path = tmp_path / "emden.geojson"
    assert main(["export", str(example_path("emden-resection")), "--points", "-o", str(path)]) == 0
    assert "written unchanged" in capsys.readouterr().out
    assert len(json.loads(path.read_bytes().decode("utf-8"))["features"]) == 4
