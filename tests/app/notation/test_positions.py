import math

import pytest

from starpair.errors import InputError
from starpair.notation.positions import parse_position
from starpair.station.grid import grid_position, utm_zone


@pytest.mark.parametrize(
    "text",
    [
        "47.4, -8.5", "47.4,-8.5", "(47.4 −8.5)", "47,4; -8,5", "47,4 -8,5", "47,4, -8,5",
        "47°24'00\"N 8°30'00\"W", "8°30′W, 47°24′N", "N 47 24.000 W 008 30.000", "47.4n 8.5w",
        "47 24 00 -8 30 00", "47°24′ -8°30′", "geo:47.4,-8.5;u=10", "geo:0,0?q=47.4,-8.5(Hill)",
        "https://maps.example/maps/place/Hill/@47.1,-8.1,17z/data=!3d47.4!4d-8.5",
        "https://maps.example/?mlat=47.4&mlon=-8.5#map=12/47.1/-8.1",
        "https://maps.example/#map=12/47.4/-8.5", "https://maps.example/?q=47.4%2C-8.5",
    ],
)  # fmt: skip
def test_one_place_however_it_is_written(text):
    assert [math.degrees(v) for v in parse_position(text)[:2]] == pytest.approx([47.4, -8.5])


@pytest.mark.parametrize(
    "text",
    ["", "47,4", "47 24", "47.4", "151.2, -33.9", "47N 8N", "8E 9W", "47 24 8 30", "Bern",
     "47.4, 8.5, 500", "https://maps.example/AbCd"],
)  # fmt: skip
def test_what_is_unclear_is_refused(text):
    with pytest.raises(InputError):
        parse_position(text)


@pytest.mark.parametrize(
    ("code", "easting", "northing", "latitude", "longitude"),
    [
        ("UTM 32N", 500_000, 0, 0, 9),
        ("utm 56 south", 500_000, 10_000_000, 0, 153),
        ("2056", 2_600_000, 1_200_000, 46 + 57 / 60 + 8.66 / 3600, 7 + 26 / 60 + 22.5 / 3600),
    ],
)
def test_a_grid_s_origin_is_where_its_definition_says(code, easting, northing, latitude, longitude):
    site = grid_position(code, easting, northing)
    found = math.degrees(site.latitude_rad), math.degrees(site.longitude_rad)
    assert found == pytest.approx((latitude, longitude), abs=1e-7)


def test_northing_first_grids_and_swapped_coordinates():
    site = grid_position("31467", 3_500_000, 5_500_000)  # its first axis is the northing
    assert math.degrees(site.longitude_rad) == pytest.approx(9) and utm_zone(site) == "UTM 32N"
    with pytest.raises(InputError, match="swapped"):
        grid_position("2056", 1_200_000, 2_600_000)
