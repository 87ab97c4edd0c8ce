"""Whole nights in GSI, Nikon RAW, IDX and JobXML, whose readings astropy computed."""

from pathlib import Path

import pytest

from starpair.book.book import open_book
from starpair.cli import main
from starpair.methods.registry import METHODS
from starpair.notation.constants import ARCSEC, DEGREE
from starpair.reduction.reducer import Reducer

CASES = Path(__file__).parents[2] / "support" / "cases"
STATION = ["--latitude", "36.0958333", "--longitude", "-94.175", "--utc-offset=-05:00"]
ARKANSAS = [*STATION, "--date", "2024-10-08"]
MARK_DEG = 91 + 24 / 60 + 3 / 3600


def results_arcsec(tmp_path, name, key, *words):
    assert main(["import", str(CASES / name), "-o", str(tmp_path / "b.toml"), *words]) == 0
    book = open_book(tmp_path / "b.toml")
    pages = (Reducer(METHODS).page(book, k) for k in range(len(book.pages)))
    return [page.reduction.result(key).value / ARCSEC for page in pages]


def near(*degrees, within_arcsec=2):
    return pytest.approx([d * DEGREE / ARCSEC for d in degrees], abs=within_arcsec)


@pytest.mark.parametrize("name", ["05c-leica.idx", "05e-trimble.jxl"])
def test_a_file_with_its_own_times_gives_the_azimuth(tmp_path, name):
    assert results_arcsec(tmp_path, name, "azimuth", *ARKANSAS) == near(MARK_DEG)


def test_sixty_seconds_in_a_gsi_word(tmp_path):
    words = [*ARKANSAS, "--stopwatch", str(CASES / "04-times.txt")]
    assert results_arcsec(tmp_path, "04-gsi-sixty-seconds.gsi", "azimuth", *words) == near(MARK_DEG)


def test_gsi_stations_in_code_blocks(tmp_path):
    words = [*ARKANSAS, "--stopwatch", str(CASES / "06-times.txt")]
    found = results_arcsec(tmp_path, "06-gsi-stations-in-code-blocks.gsi", "azimuth", *words)
    assert found == near(MARK_DEG, MARK_DEG + 0.5)


def test_gsi_codes_in_word_41(tmp_path):
    words = ["--latitude", "47.4", "--longitude", "8.5", "--utc-offset=+00:00"]
    found = results_arcsec(tmp_path, "26-gsi-codes-in-word-41.gsi", "azimuth", *words)
    assert found == near(123 + 27 / 60 + 24.4 / 3600)


@pytest.mark.parametrize(("key", "degrees"), [("latitude", 36.0958333), ("longitude", -94.175)])
def test_ruide_angles_from_the_horizon(tmp_path, key, degrees):
    words = [*STATION, "--method", "position"]  # this night is the one that the file names
    found = results_arcsec(tmp_path, "03c-ruide-horizon.raw", key, *words)
    assert found == near(degrees, within_arcsec=3)
