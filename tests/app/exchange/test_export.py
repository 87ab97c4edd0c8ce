import csv
import io
import json

import pytest

from starpair.book.book import Book, open_book
from starpair.book.storage import save_book
from starpair.cli import main
from starpair.exchange.export_readings import readings_csv
from starpair.methods.registry import METHODS
from starpair.notation.constants import DEGREE
from starpair.reduction.reducer import Reducer
from starpair.simulation.whole_night import simulated_night
from support.books import book_of, example, example_path
from support.imports import NIGHT, SPIRE_RAD, imported, miss_arcsec, rows_of, table_text


def values(book):
    reductions = [page.reduction for page in Reducer(METHODS).pages(book)]
    found = [[(r.value, r.sigma, r.total_sigma) for r in each.results] for each in reductions]
    assert all(found)
    return found, [[(s.value, s.used) for s in each.singles] for each in reductions]


@pytest.mark.parametrize(
    "name",
    [
        "gurten-1945-07-18",
        "hamburg-1904-equal-altitudes",
        "hamburg-1905-azimuth",
        "hamburg-1905-time",
        "jaluit-1904-longitude",
        "rigi-1949-07-31",
        "noise-free-position",
    ],
)
def test_readings_import_back_to_the_same_reduction(name):
    book = example(name).updated(("display",), {"angles": "gon", "azimuth_from": "south"})
    result = imported(readings_csv(book))
    assert values(result.book) == values(book)
    assert not result.skipped


def test_one_page_takes_along_the_correction_that_another_gave_it():
    book = imported(table_text(), settings=NIGHT).book.updated(("clock",), {"correction": None})
    signals = [
        {"signal": "21 00 00", "time": "23 00 30"},
        {"signal": "23 30 00", "time": "1 30 40"},
    ]
    book = book.with_page({"method": "time-signal", "date": "2026-08-10", "readings": signals})
    alone = imported(readings_csv(book, 0)).book
    assert miss_arcsec(alone) > 1  # the signals do matter
    assert miss_arcsec(book.removed(("page", 1))) < 0.1
    assert values(alone)[0][0][0] == pytest.approx(values(book)[0][0][0], abs=1e-11)


def test_the_keys_of_the_whole_error_import_back():
    keys = {
        "observer.personal_equation": 0.2,
        "observer.sigma": 0.04,
        "station.source": "stars",
        "instrument.precision": 3,
        "instrument.levelling": "plate",
    }
    plain = example("noise-free-azimuth")
    book = plain.updated((), keys).updated(("page", 1), {"observer.personal_equation": -0.1})
    assert values(imported(readings_csv(book)).book) == values(book) != values(plain)


@pytest.mark.parametrize("source", ["zinger", "time-signal"])
def test_a_page_alone_keeps_the_whole_error_that_its_correction_gave_it(source):
    night = {"latitude": 47, "longitude": 8, "date": "2024-03-10", "clock": "sidereal"}
    book = simulated_night(METHODS, method="azimuth", variant="pairs", **night).book
    book = book.updated(("clock",), {"correction": None, "at": None, "sigma": None})
    if source == "zinger":
        book = book.with_page(simulated_night(METHODS, method=source, **night).book.pages[0].data)
    else:
        signals = [{"signal": "20 00 00", "time": "7 47 30"}]
        book = book.with_page({"method": source, "date": night["date"], "readings": signals})
    alone = imported(readings_csv(book, 0)).book
    whole, again = (Reducer(METHODS).page(b, 0).reduction.results[0] for b in (book, alone))
    assert again.total_sigma == pytest.approx(whole.total_sigma, rel=1e-3)


def test_a_page_does_not_inherit_from_the_book_that_it_joins():
    own = example("noise-free-azimuth").updated(("clock",), {"correction": None})
    other = book_of(
        {"method": "zinger"},
        station=own.table(("station",)),
        instrument={"circle_unit": "gon", "collimation": 50},
        clock={"correction": 100},
    )
    joined = imported(own.text, other).book
    again = imported(readings_csv(joined)).book
    for book in (joined, again):
        assert values(book.removed(("page", 0)))[0][1][0] == pytest.approx(values(own)[0][1][0])


def test_formulas_stay_text_and_numbers_stay_numbers():
    names = ["=1+1", "+A1", "-A1", "@SUM(A1)", "'quoted", "#1", 'a;"b",\nc']
    rows = [{"mark": name, "horizontal": "-0 13 05", "use": False} for name in names]
    book = book_of({"method": "azimuth", "readings": rows}, clock={"correction": -0.35})
    text = readings_csv(book)
    cells = [cell for row in csv.reader(io.StringIO(text)) for cell in row]
    assert [cell for cell in cells if cell[:1] in tuple("=+-@")] == ["-0.35"]
    assert rows_of(imported(text).book) == rows


def test_results_as_csv_and_json(tmp_path):
    path = tmp_path / "book.toml"
    save_book(imported(table_text().replace("Spire", "=Spire"), settings=NIGHT).book, path)
    assert main(["export", str(path), "--results", "-o", str(tmp_path / "r.csv")]) == 0
    assert main(["export", str(path), "-o", str(tmp_path / "r.json")]) == 0
    rows = list(csv.DictReader((tmp_path / "r.csv").read_text("utf-8-sig").splitlines()))
    azimuths = [row for row in rows if row["quantity"] == "azimuth"]
    assert [row["kind"] for row in azimuths] == ["result", *["single"] * 4, "station"]
    assert {row["name"] for row in azimuths} == {"'=Spire"}
    known = pytest.approx(SPIRE_RAD / DEGREE, abs=0.05 / 3600)
    assert all(float(row["value"]) == known for row in azimuths)
    data = json.loads((tmp_path / "r.json").read_text("utf-8"))
    assert data["station"]["azimuths"]["=Spire"]["value"] == known
    page = data["pages"][0]
    whole = page["results"]["azimuth"]["total_sigma"]
    assert float(azimuths[0]["total_sigma"]) == whole > float(azimuths[0]["sigma"])
    assert float(azimuths[-1]["total_sigma"]) == pytest.approx(whole)
    assert page["assumptions"][0]["message"] in azimuths[0]["assumptions"]


def test_readings_as_json(capsys):
    book = str(example_path("noise-free-azimuth"))
    assert main(["export", book, "--readings", "--format", "json", "--page", "2"]) == 0
    (page,) = json.loads(capsys.readouterr().out)["page"]
    assert (page["date"], page["readings"][1]["star"]) == ("2026-08-10", "Polaris")


def test_an_export_never_replaces_the_book(tmp_path, capsys):
    path = tmp_path / "book.txt"
    save_book(example("hamburg-1905-time"), path)
    assert main(["export", str(path), "-o", str(path)]) == 1
    assert main(["export", str(path), "--page", "9"]) == 1
    assert "no page 9" in capsys.readouterr().err
    assert isinstance(open_book(path), Book)
