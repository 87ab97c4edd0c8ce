"""The public functions take astropy's values, and nothing else loads astropy."""

import subprocess
import sys

import astropy.units as u
import pytest
from astropy.coordinates import Angle, EarthLocation, Latitude, Longitude
from astropy.time import Time
from astropy.utils import data, iers

import starpair
from starpair.api.astropy_arguments import Position, night_of
from starpair.astropy_offline import astropy_offline
from starpair.book.book import open_book
from support.books import example_path

PLAIN = {"method": "talcott", "latitude": -33.45, "longitude": -70.5, "date": "2026-08-10"}
SANTIAGO = EarthLocation.from_geodetic(-70.5, -33.45, 520)


def test_reducing_planning_and_starting_the_window_load_no_table_library():
    code = f"""
import os, sys
os.environ["QT_QPA_PLATFORM"] = "offscreen"
import starpair, starpair.cli.reduce, starpair.cli.exporting
starpair.reduce_book({str(example_path("hamburg-1905-time"))!r})
starpair.plan_night(pairs=1, **{PLAIN!r})
from PySide6.QtWidgets import QApplication
from starpair_ui.window.main_window import MainWindow
app = QApplication([])
window = MainWindow()
print(*sys.modules, flush=True)
os._exit(0)
"""
    loaded = set(subprocess.check_output([sys.executable, "-c", code], text=True).split())
    assert "starpair_ui.window.main_window" in loaded
    assert not {"astropy", "openpyxl"} & loaded


def test_downloads_are_off_only_meanwhile():
    with iers.conf.set_temp("auto_download", True), data.conf.set_temp("allow_internet", True):
        with astropy_offline():
            assert not iers.conf.auto_download and not data.conf.allow_internet
        assert iers.conf.auto_download and data.conf.allow_internet


def test_a_plan_from_quantities_is_that_from_numbers():
    assert starpair.plan_night(**PLAIN, gap=180, start="01:00:00", pairs=2) == starpair.plan_night(
        method="talcott",
        latitude=Latitude("-33d27m"),
        longitude=Longitude(-4.7 * u.hourangle),
        date=Time("2026-08-11 03:00"),
        gap=3 * u.min,
        start=Time("2026-08-11 01:00"),
        pairs=2,
    )


@pytest.mark.parametrize(
    ("instant", "scale", "longitude", "night"),
    [
        ("2026-08-10 16:41", "utc", -70.5, "2026-08-09"),  # local noon is at 16:42
        ("2026-08-10 16:43", "utc", -70.5, "2026-08-10"),
        ("2026-08-10 16:43", "tt", -70.5, "2026-08-09"),  # 69 s ahead of UTC
        ("1904-08-10 01:00", "ut1", 170, "1904-08-10"),
    ],
)
def test_an_instant_means_the_night_from_noon_to_noon(instant, scale, longitude, night):
    assert str(night_of(Time(instant, scale=scale), Position(0, longitude))) == night


def test_a_location_is_geodetic(tmp_path):
    path, night = tmp_path / "a.toml", {"method": "talcott", "date": "2026-08-10"}
    assert starpair.plan_night(location=SANTIAGO, pairs=1, **night)["pairs"]
    truth = starpair.simulate_night(path, location=SANTIAGO, noise=False, **night)
    assert (truth["latitude"], truth["longitude"]) == pytest.approx((-33.45, -70.5), abs=1e-9)
    station = open_book(path).head.data["station"]
    assert station["height"] == 520
    assert float(station["geodetic"]["latitude"]) == pytest.approx(-33.45, abs=1e-9)


@pytest.mark.parametrize(
    "wrong",
    [
        {"latitude": 3 * u.m},
        {"latitude": Longitude(10 * u.deg)},
        {"latitude": SANTIAGO},
        {"longitude": Angle([1, 2], "deg")},
        {"azimuth": float("nan") * u.deg},
        {"gap": 3 * u.deg},
        {"pairs": 3 * u.s},
        {"date": Time(["2026-08-10", "2026-08-11"])},
        {"date": 3 * u.day},
        {"location": SANTIAGO},
    ],
)
def test_a_wrong_argument_is_named(wrong):
    with pytest.raises(starpair.InputError, match=f"^{next(iter(wrong))}: "):
        starpair.plan_night(**PLAIN | wrong)
