import datetime as dt
import zipfile

import openpyxl
import pytest
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH

from starpair.book.book import Book
from starpair.errors import InputError
from starpair.exchange.formats.detection import open_source
from starpair.exchange.importer import import_source
from starpair.exchange.page_splitting import Options
from support.imports import NIGHT, POINTINGS, miss_arcsec, rows_of

HEADER = ["Point", "Face", "Time", "Hz"]
SHEET = "xl/worksheets/sheet1.xml"


def workbook(rows=(HEADER, *POINTINGS), epoch=WINDOWS_EPOCH):
    book = openpyxl.Workbook()
    book.epoch = epoch
    for row in rows:
        book.active.append(row)
    return book


@pytest.fixture
def read(tmp_path):
    def read(book, old=b"", new=b"", sheet=""):
        """The saved workbook, with `old` replaced in its first sheet's XML."""
        path = tmp_path / "night.xlsx"
        book.save(path)
        with zipfile.ZipFile(path) as archive:
            parts = {name: archive.read(name) for name in archive.namelist()}
        assert old in parts[SHEET]
        parts[SHEET] = parts[SHEET].replace(old, new, 1)
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
            for name, content in parts.items():
                archive.writestr(name, content)
        return open_source(path, sheet=sheet)

    return read


def brought(source, settings=NIGHT):
    return import_source(source, Book.new(), Options(settings=settings))


def as_duration(text):
    hours, minutes, seconds = map(float, text.replace(":", " ").split())
    return dt.timedelta(hours=hours, minutes=minutes, seconds=seconds)


def test_cells_of_text_give_the_azimuth(read):
    assert miss_arcsec(brought(read(workbook())).book) < 0.02


@pytest.mark.parametrize("epoch", [WINDOWS_EPOCH, MAC_EPOCH])
@pytest.mark.parametrize("angle_format", ["[h]:mm:ss", "mm:ss.0", '[h]"°"mm"′"ss"″"'])
def test_real_moments_and_angles_that_became_durations(read, epoch, angle_format):
    book = workbook([HEADER], epoch)
    for name, face, time, hz in POINTINGS:
        day = dt.datetime(2026, 8, 10 if time > "12" else 11)
        book.active.append([name, int(face), time and day + as_duration(time), as_duration(hz)])
        book.active.cell(book.active.max_row, 4).number_format = angle_format
    undated = {key: value for key, value in NIGHT.items() if key != "date"}
    assert miss_arcsec(brought(read(book), undated).book) < 0.02


@pytest.mark.parametrize(
    ("value", "number_format", "text"),
    [
        (212.3, "0.0000", "212.3000"),
        (212.343072, "0.00", "212.343072"),
        (0.1 + 0.2, "General", "0.3"),
        (0.00001, "General", "0.00001"),
        (54, '0.0 "°F"', "54.0 °F"),
        (-94.5, '0.0"E";0.0"W"', "94.5 W"),
        (3350901.44, "0\\°00\\'00.0\\\"", "335° 09′ 01.44″"),
        (215640, "00\\:00\\:00", "21:56:40"),
        (dt.time(23, 59, 59, 999000), "h:mm", "23:59:59.999"),
        (dt.time(0, 0), "h:mm", "00:00:00"),
        (dt.date(2026, 8, 10), "mm-dd-yy", "2026-08-10"),
        (dt.datetime(2026, 8, 11), "d/m/yy h:mm", "2026-08-11 00:00:00"),
        (-dt.timedelta(minutes=30), "[h]:mm:ss", "-00:30:00"),
    ],
)
def test_a_cell_keeps_its_whole_value(read, value, number_format, text):
    book = workbook([HEADER, ["Spire", 1, None, value]])
    book.active["D2"].number_format = number_format
    assert read(book).sheets[0].lines[0].cells[3] == text


def test_packed_degrees_that_lost_their_zeros(read):
    source = read(workbook([["Point", "Face", "Hz (ddd.mmss)"], ["Spire", 1, 212.3]]))
    page = brought(source).book
    assert rows_of(page)[0]["horizontal"] in ("212.3", "212.3000", "212 30 00")
    assert page.table(("instrument",))["circle_unit"] == "ddd.mmss"


def test_settings_above_readings_without_a_header(read):
    assert miss_arcsec(brought(read(workbook([*NIGHT.items(), *POINTINGS])), {}).book) < 0.02


def test_formulas(read):
    book = workbook([HEADER, ["Spire", 1, None, "=300+35.5"]])
    assert "formulas in D2 have no stored value" in read(book).remarks[0]
    assert brought(read(book)).problems[0].number == 2
    computed = read(book, b"</f><v />", b"</f><v>335.5</v>")
    assert (computed.sheets[0].lines[0].cells[3], computed.remarks) == ("335.5", [])


def test_a_title_merged_cells_and_hidden_rows(read):
    rows = [[name, face, time, *hz.split()] for name, face, time, hz in POINTINGS]
    book = workbook([["Tower survey"], HEADER, [None, None, None, "°", "′", "″"], *rows])
    for cells in ("A1:F1", "A2:A3", "B2:B3", "C2:C3", "D2:F2", "A5:A8"):
        book.active.merge_cells(cells)
    book.active.row_dimensions[6].hidden = True
    imported = brought(read(book))
    assert miss_arcsec(imported.book) < 0.02
    assert "Sheet “Sheet”: hidden rows are read like the others: 6." in imported.remarks


def test_several_sheets(read):
    book = workbook()
    book.copy_worksheet(book.active).title = "Again"
    book.copy_worksheet(book.active).sheet_state = "hidden"
    station = book.create_sheet("Station")
    for setting in NIGHT.items():
        station.append(setting)
    imported = brought(read(book), {})
    assert [part.readings[0].number for part in imported.parts] == [2, 1002]
    assert miss_arcsec(imported.book) < 0.02
    assert "Sheet “Sheet Copy” is left out: it is hidden." in imported.remarks
    assert len(read(book, sheet="again").sheets) == 1
    with pytest.raises(InputError, match=r"no sheet “Third”.*“Again”"):
        read(book, sheet="Third")


@pytest.mark.parametrize("claim", [b'"A1:XFD1048576"', b'"A1"'])
def test_the_declared_extent_is_not_believed(read, claim):
    assert len(read(workbook(), b'"A1:D7"', claim).sheets[0].lines) == 6


@pytest.mark.parametrize(
    ("old", "new", "times", "cause"),
    [
        (b"<sheetData>", b" ", 21_000_000, "20 MB when unzipped"),
        (b"<worksheet", b'<!DOCTYPE w [<!ENTITY a "aa">]>', 1, "entities"),
        (b"<sheetData>", b"<a>", 60, "nested more than 50"),
        (b"</sheetData>", b'<row r="1000000"><c><v>1</v></c></row>', 1, "200000 rows"),
        (b"</sheetData>", b'<row><c r="ZZ8"><v>1</v></c></row>', 1, "200 columns"),
        (b"</sheetData>", b"<row>", 1, "damaged"),
    ],
)
def test_limits(read, old, new, times, cause):
    with pytest.raises(InputError, match=cause):
        read(workbook(), old, new * times + old)


def test_other_files_are_refused_with_their_cause(tmp_path):
    path, compound = tmp_path / "night", b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
    for stream, cause in (("Workbook", r"\.xls\)"), ("EncryptedPackage", "encrypted")):
        path.write_bytes(compound + stream.encode("utf-16-le"))
        with pytest.raises(InputError, match=cause):
            open_source(path)
    for part, cause in (("mimetype", r"\.ods"), ("word/document.xml", "not a workbook")):
        with zipfile.ZipFile(path, "w") as archive:
            archive.writestr(part, "")
        with pytest.raises(InputError, match=cause):
            open_source(path)
