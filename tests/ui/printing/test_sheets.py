import os
import subprocess
import sys

import pytest
from pypdf import PdfReader

import starpair_data
from starpair.book.book import Book
from starpair.methods.registry import METHODS
from starpair.reduction.blocks import Grid, Heading
from starpair.report import sheets
from starpair.report.document import Document
from starpair.station.book_reduction import reduce_book
from starpair_ui.printing.pages import Pages
from support.books import example, example_path


def texts(path):
    return [" ".join(page.extract_text().split()) for page in PdfReader(path).pages]


def printed(document, tmp_path):
    Pages(document).write_pdf(tmp_path / "sheet.pdf")
    return texts(tmp_path / "sheet.pdf")


def words(document):
    """All of a document's text, without the cost of a PDF."""
    return repr(document.blocks)


@pytest.mark.parametrize(("paper", "size"), [("A4", (595, 842)), ("letter", (612, 792))])
def test_the_command_prints_all_that_a_geodesist_checks_without_a_display(tmp_path, paper, size):
    bare = {k: v for k, v in os.environ.items() if k not in ("DISPLAY", "QT_QPA_PLATFORM")}
    path, book = tmp_path / "sheet.pdf", example_path("hamburg-1904-equal-altitudes")
    command = [
        sys.executable,
        "-m",
        "starpair",
        "sheet",
        book,
        "-o",
        path,
        "--paper",
        paper,
        "--page",
        "2",
    ]
    subprocess.run(command, env=bare, check=True)
    box, pages = PdfReader(path).pages[0].mediabox, texts(path)
    assert (box.width, box.height) == pytest.approx(size, abs=1)
    for wanted in (
        "Deutsche Seewarte", "Bamberg universal 7866", "Kutter 20", "16 44 39.0", "11.1 28.7",
        "+2 m 09.96 s ± 0.12 s", "± 0.018 s",
        "Hour angle", "Level term", "typed", "assumed", "Observed by",
    ):  # fmt: skip
        assert wanted in " ".join(pages)
    assert all(f"Page {n} of {len(pages)}" in text for n, text in enumerate(pages, 1))


@pytest.mark.parametrize(
    "path", sorted(starpair_data.EXAMPLES.glob("*.toml")), ids=lambda p: p.stem
)
def test_every_examples_sheets_hold_its_results(path):
    reduced = reduce_book(example(path.stem))
    document = sheets.all_sheets(reduced)
    assert len(Pages(document)) > len(reduced.pages)
    for page in reduced.pages:
        assert page.reduction.results[0].text(page.setup.units) in words(document)


def test_an_empty_page_of_every_method_can_be_printed():
    book = Book.new(station={"latitude": 47, "longitude": 8})
    for name in METHODS:
        book = book.with_page({"method": name, "date": "2026-08-10"})
    assert len(Pages(sheets.all_sheets(reduce_book(book)))) > len(METHODS)


def test_names_print_as_typed_in_text_and_plots(tmp_path):
    name = "<b>Ö & $x^$"
    book = Book.from_text(example("noise-free-azimuth").text.replace("Spire", name))
    book = book.updated(("station",), {"name": name}).updated((), {"simulated": True})
    first = printed(sheets.station_sheet(reduce_book(book)), tmp_path)[0]
    assert f"Azimuth of {name}" in first and "SIMULATED" in first


def test_a_long_table_repeats_its_header_and_loses_no_row(tmp_path):
    grid = Grid(["Number"], [[f"row{k}x"] for k in range(200)])
    pages = printed(Document("", [Heading("Long"), grid]), tmp_path)
    assert len(pages) > 2 and all("Number" in page for page in pages)
    assert all(f"row{k}x" in " ".join(pages) for k in range(200))


def test_the_chosen_units_reach_the_sheet():
    book = example("noise-free-azimuth").updated(
        ("display",), {"angles": "gon", "azimuth_from": "south"}
    )
    text = words(sheets.all_sheets(reduce_book(book)))
    assert "337.17421" in text and "mgon" in text  # 123.456789° + 180°
    assert "123° 27′" not in text and "303° 27′" not in text


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({}, "measured (IERS)"),
        ({"ut1_utc": 0.01}, "+0.0100 s, typed"),
        ({"date": "2090-08-10"}, "assumed zero"),
    ],
)
def test_the_sheet_says_where_earth_orientation_came_from(changes, said):
    reduced = reduce_book(example("noise-free-azimuth").updated(("page", 1), changes))
    assert said in words(sheets.page_sheet(reduced.book, reduced.pages[1]))


def test_rows_that_are_no_tables_are_printed_as_written():
    book = example("hamburg-1904-equal-altitudes").replaced(
        ("page", 0, "places", "Vega"), "see p. 7"
    )
    text = words(sheets.all_sheets(reduce_book(book.inserted(("page", 0, "readings"), ["cloud"]))))
    assert "see p. 7" in text and "cloud" in text
