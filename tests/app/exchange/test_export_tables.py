"""Tables with units, read back by astropy and openpyxl."""

import datetime as dt

import astropy.units as u
import numpy as np
import openpyxl
import pytest
from astropy.table import Table

import starpair
from starpair.cli import main
from support.books import example_path

SUFFIXES = ("ecsv", "fits", "vot", "xlsx")
NOTE = '=1+1 γ Вега \\u0041 "<&>'
BOOK = f"""format = 1
simulated = true
title = "=Пулково"
[station]
latitude = 47
longitude = 8
[instrument]
circle_unit = "gon"
[clock]
utc_offset = "+02:00"
correction = 1.5
[[page]]
method = "azimuth"
date = 2026-08-10
readings = [
  {{ mark = "Башня", face = 1, horizontal = "100", note = '{NOTE}' }},
  {{ star = "α UMi", face = 1, time = "23:59:00", horizontal = "50" }},
  {{ star = "α UMi", face = 2, time = "00:01:00", horizontal = "250" }},
  {{ mark = "Башня", face = 2, horizontal = "3oo" }},
]
[[page]]
method = "nonsense"
"""


def exported(book, path, content):
    """The rows, with None for what is missing, and each column's unit."""
    main(["export", str(book), content, "-o", str(path)])
    if path.suffix == ".xlsx":
        sheet = openpyxl.load_workbook(path).worksheets[0]
        assert not [cell for row in sheet for cell in row if cell.data_type == "f"]
        header, *rows = sheet.values
        units = {text.partition(" [")[0]: text.partition(" [")[2][:-1] for text in header}
        return [dict(zip(units, row, strict=True)) for row in rows], units

    def plain(cell):
        if np.ma.is_masked(cell) or getattr(cell, "mask", False) or str(cell) == "":
            return None
        escaped = path.suffix == ".fits" and isinstance(cell, str)
        return cell.encode().decode("unicode_escape") if escaped else cell

    table = Table.read(path, **({"encoding": "utf-8"} if path.suffix == ".ecsv" else {}))
    units = {name: getattr(table[name], "unit", None) for name in table.colnames}
    return [{name: plain(row[name]) for name in units} for row in table], units


@pytest.mark.parametrize("suffix", SUFFIXES)
@pytest.mark.parametrize("name", ["hamburg-1905-time", "simulated-2026-azimuth"])
def test_results_are_those_of_the_json(tmp_path, name, suffix):
    rows, units = exported(example_path(name), tmp_path / f"a.{suffix}", "--results")
    expected = starpair.reduce_book(example_path(name))
    for number, page in enumerate(expected["pages"], 1):
        own = [row for row in rows if row["page"] == number]
        for key, result in page["results"].items():
            row = next(r for r in own if r["kind"] == "result" and r["quantity"] == key)
            for column, part in (
                ("", "value"),
                ("_sigma", "sigma"),
                ("_total_sigma", "total_sigma"),
            ):
                assert row[key + column] == (result[part] and pytest.approx(result[part], 1e-14))
                assert u.Unit(units[key + column]) == u.Unit(result["unit"])
            for notices in ("warnings", "assumptions"):
                assert all(notice["message"] in row[notices] for notice in page[notices])
        assert [r["used"] for r in own if r["kind"] == "single"] == [
            s["used"] for s in page["singles"]
        ]
    assert {bool(row["simulated"]) for row in rows} == {expected["simulated"]}
    assert rows[-1]["page"] is rows[-1]["instant"] is rows[-1]["used"] is None


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_readings_keep_text_units_instants_and_faults(tmp_path, suffix):
    book = tmp_path / "book.toml"
    book.write_text(BOOK, "utf-8")
    rows, units = exported(book, tmp_path / f"a.{suffix}", "--readings")
    assert (rows[0]["mark"], rows[0]["note"], rows[1]["star"]) == ("Башня", NOTE, "α UMi")
    assert [row["horizontal"] for row in rows] == pytest.approx([90, 45, 225, None, None])
    assert (units["horizontal"], units["time"]) == ("deg", "s")
    instant = dt.datetime.fromisoformat(str(rows[2]["instant"]))
    assert instant == dt.datetime(2026, 8, 10, 22, 1, 1, 500_000)
    assert "3oo" in rows[3]["warnings"] and "nonsense" in rows[4]["warnings"]
    results, _ = exported(book, tmp_path / f"b.{suffix}", "--results")
    assert "nonsense" in next(row for row in results if row["page"] == 2)["warnings"]


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_an_empty_book_is_an_empty_table_and_is_not_overwritten(tmp_path, suffix):
    book = tmp_path / f"book.{suffix}"
    book.write_text("format = 1\n")
    assert exported(book, tmp_path / f"a.{suffix}", "--readings")[0] == []
    assert main(["export", str(book), "-o", str(book)]) == 1
    assert book.read_text() == "format = 1\n"


def test_the_public_table_has_quantities_and_times():
    path = example_path("hamburg-1905-latitude")
    table = starpair.results_table(path, places="catalogue")
    expected = starpair.reduce_book(path, places="catalogue")
    row = table[(table["kind"] == "result") & (table["quantity"] == "latitude")][0]
    assert row["latitude"] == expected["pages"][0]["results"]["latitude"]["value"] * u.deg
    assert row["instant"].scale == "ut1"
    assert str(row["instant"].isot).startswith("1905-")
    assert table.meta["simulated"] is False
