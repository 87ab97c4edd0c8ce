"""Books of format 1, with the results that the first release gave. Every later one must agree.

Between them the books use every method and every key of that release. Never edit them or their
results to make a test pass; a new key or method gets a new book. The nights lie in the past,
so that newer IERS predictions do not move their results.
"""

import json
import shutil
from pathlib import Path

import pytest

from starpair import reduce_book
from starpair.book.book import open_book
from starpair.book.storage import BookFile
from starpair.simulation.practice_books import truth_of
from support.result_paths import values_and_keys

FOLDER = Path(__file__).parent / "format-1"
BOOKS = sorted(FOLDER.glob("*.toml"))
# 0.001″, in each unit of the JSON.
TOLERANCES = {"deg": 0.001 / 3600, "arcsec": 0.001, "s": 0.001 / 15, "s/day": 0.001 / 15}
every_book = pytest.mark.parametrize("path", BOOKS, ids=lambda path: path.stem)


def test_all_21_methods_of_the_first_release_have_a_book():
    methods = {page.data["method"] for path in BOOKS for page in open_book(path).pages}
    assert len(methods) >= 21


@every_book
def test_a_book_is_read_whole_and_gives_the_results_it_gave(path):
    then = json.loads(path.with_suffix(".json").read_text("utf-8"))
    reduced = reduce_book(path)
    values, keys = values_and_keys(reduced)

    notices = [notice for part in (reduced, *reduced["pages"]) for notice in part["warnings"]]
    assert [notice for notice in notices if notice["level"] == "error"] == []
    assert [notice for notice in notices if notice["code"] in ("unknown-key", "misspelt-key")] == []
    for place, (value, unit) in then["values"].items():
        assert values.get(place) == (pytest.approx(value, abs=TOLERANCES[unit]), unit), place
    for place, names in then["keys"].items():
        assert set(names.split()) <= keys.get(place, set()), place


@every_book
def test_opening_and_saving_changes_no_byte(path, tmp_path):
    file = BookFile(Path(shutil.copy(path, tmp_path)))
    file.save(file.read())
    assert file.path.read_bytes() == path.read_bytes()


def test_a_practice_book_goes_on_under_the_same_hidden_truth():
    truth = truth_of(open_book(FOLDER / "practice-zinger.toml"))
    place_rad = truth.site.latitude_rad, truth.site.longitude_rad
    assert place_rad == pytest.approx((0.8272860654, 0.1481754674), abs=1e-9)
    assert len(truth.faults) == 13
