"""CSV and pasted cells as people write them."""

import contextlib
import datetime as dt

import pytest
from hypothesis import given
from hypothesis import strategies as st

from starpair.book.book import Book
from starpair.errors import InputError
from starpair.exchange.column_headings import match_header
from starpair.exchange.formats.detection import LONGEST_LINE, MOST_LINES, open_source
from starpair.methods.registry import METHODS
from support.books import book_of
from support.imports import NIGHT, POINTINGS, imported, miss_arcsec, rows_of, table_text

CLEAN = table_text()
COMMAS = [[cell.replace(".", ",") for cell in row] for row in POINTINGS]
SIGNS = [(*row[:3], "{}°{}'{}\"".format(*row[3].split())) for row in POINTINGS]
IN_PARTS = [(*r[:2], *(r[2].split(":") if r[2] else [""] * 3), *r[3].split()) for r in POINTINGS]
FORMS = {
    "clean": CLEAN,
    "semicolons and decimal commas": table_text(rows=COMMAS, separator=";"),
    "quoted decimal commas": table_text(rows=[[f'"{c}"' for c in row] for row in COMMAS]),
    "pasted": table_text("Point ID,FACE,Time (UTC+2),Hz angle", COMMAS, "\t"),
    "pasted without a header": table_text("", COMMAS, "\t"),
    "a header in another language": table_text("Bod,Poloha,Čas,Směr"),
    "title, gaps and a sum": "Polaris, August\n,,,\n" + CLEAN.replace("\n", "\r\r") + "Total,,,6",
    "upper case": CLEAN.upper(),
    "signs for degrees and seconds": table_text(rows=SIGNS),
    "lined up with blanks": table_text(
        rows=[[c or "-" for c in r] for r in POINTINGS], separator="   "
    ),
    "a column for each part": table_text("name,face,h,m,s,Hz deg,Hz min,Hz sec", IN_PARTS),
    "merged headings": table_text("name,face,time,,,Hz,,", IN_PARTS),
    "dittos": CLEAN.replace("Polaris", '"').replace('"', "Polaris", 1),
    "Excel's separator line": "sep=|\n" + table_text(separator="|"),
    "exponents and wide digits": CLEAN.replace(",2,", ",2E+00,").replace(",1,", ",１,"),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_known_azimuth(form):
    result = imported(FORMS[form], settings=NIGHT)
    assert miss_arcsec(result.book) < 0.02
    assert len(rows_of(result.book)) == 6
    assert not result.problems


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_encodings(tmp_path, encoding):
    path = tmp_path / "night.csv"
    path.write_bytes(CLEAN.replace("Spire", "Église").encode(encoding))
    assert open_source(path).sheets[0].lines[0].cells[0] == "Église"


def test_settings_above_the_header():
    above = (
        "Latitude: 47° 24.5′ N\nLongitude;8 30 25 E;Height [m];500\nDate;10.08.2026\n"
        "Time zone = +02:00\nClock correction;−0,35\nObsrver;Jo\n"
    )
    result = imported(above + table_text(separator=";"))
    assert miss_arcsec(result.book) < 0.02
    assert "did you mean “station.observer”" in result.skipped[0].reason


def test_a_pressure_keeps_the_unit_of_its_label():
    book = imported("Pressure [mmHg],749.8\nstar,time,v\nVega,21:00:00,30 00 00\n").book
    assert book.get(("page", 0, "weather", "pressure")) == "749.8 mmhg"


@pytest.mark.parametrize("method", METHODS.values(), ids=METHODS)
def test_keys_and_labels_of_every_method_are_headings(method):
    table = method.tables[0]
    keys = [field.key for field in table.columns]
    assert match_header([key.upper() for key in keys], table) == keys
    assert match_header([field.label.lower() for field in table.columns], table) == keys


def test_lists_from_numbered_columns_and_from_semicolons():
    numbered = "pair,star,t1,t2,t3,level1,level2\n1,gamma Sge,5.2,,21 35 50.4,11.1,28.7\n"
    listed = 'Pair;Star;Thread times;Level\n1;gamma Sge;"5.2; -; 21 35 50.4";11.1 28.7\n'
    row = {"pair": 1, "star": "gamma Sge", "times": ["5.2", "", "21 35 50.4"]}
    for text in (numbered, listed):
        book = imported(text, method="zinger").book
        assert rows_of(book) == [row | {"level": [[11.1, 28.7]]}]


def test_headings_suggest_the_method():
    book = imported("pair,HIP,eyepiece,micrometer\n1,85693,W,19.187\n").book
    assert book.get(("page", 0, "method")) == "talcott"
    assert rows_of(book)[0]["star"] == "HIP 85693"


def test_bad_cells_are_kept_and_bad_lines_listed():
    lines = [
        "Vega,1,21:00:00,12 60 00",
        "Vega,1,21:00:00,5,12,25",
        "# cloud",
        "target,face,time,hz",
    ]
    result = imported(CLEAN + "\n".join(lines), settings=NIGHT)
    assert rows_of(result.book)[6]["horizontal"] == "12 60 00"
    assert [(p.number, p.key) for p in result.problems] == [(8, "horizontal")]
    assert "60 minutes" in result.problems[0].message
    assert [(line.number, line.reason[:12]) for line in result.skipped] == [
        (9, "6 cells wher"),
        (10, "a comment"),
        (11, "the header a"),
    ]


def test_an_ambiguous_date_is_not_guessed():
    result = imported("date,target,hz\n01/02/2026,A,1 02 03\n")
    assert "ambiguous" in result.problems[0].message
    assert result.book.get(("page", 0, "date")) == "01/02/2026"


def test_midnight_is_no_new_night_but_the_next_evening_is():
    moments = ["2025-12-31T23:59:00", "2026-01-01T00:01:00", "2026-01-01T21:00:00"]
    book = imported("star,time,hz\n" + "".join(f"Vega,{m}+05:30,1 2 3\n" for m in moments)).book
    assert [(p.data["date"], len(p.data["readings"])) for p in book.pages] == [
        (dt.date(2025, 12, 31), 2),
        (dt.date(2026, 1, 1), 1),
    ]
    assert book.get(("clock", "utc_offset")) == "+05:30"


def test_a_column_in_utc_is_not_read_as_the_books_zone_time():
    book = imported(CLEAN, settings=NIGHT).book
    in_utc = table_text("target,face,UTC,hz").replace(",23:", ",21:").replace(",00:", ",22:")
    assert miss_arcsec(imported(in_utc, book, settings={"date": "2026-08-10"}).book) < 0.02


def test_names_numbers_and_renamings():
    names = ["27", "27 Tau", "POLARIS2", "SUN_L", "Mira", "101", "104", "105", "Sunnyside"]
    text = "point,hz\n" + "".join(f"{name},1 02 03\n" for name in names)
    result = imported(text, rename="101-104=Sun right; mira=mark; 9=Vega")
    assert [(r.get("star"), r.get("limb"), r.get("mark")) for r in rows_of(result.book)] == [
        (None, None, "27"),
        ("27 Tau", None, None),
        ("POLARIS", None, None),
        ("Sun", "left", None),
        (None, None, "Mira"),
        ("Sun", "right", None),
        ("Sun", "right", None),
        (None, None, "105"),
        (None, None, "Sunnyside"),
    ]
    assert any("No point is called “9”" in remark for remark in result.remarks)


def test_a_misspelt_star_does_not_become_a_mark_unnoticed():
    result = imported(CLEAN.replace("Polaris", "Polarsi", 1))
    assert any("did you mean Polaris" in remark for remark in result.remarks)


def test_plain_numbers_say_which_unit_was_taken():
    result = imported("point,hz\nA,12.3456\nB,396.5994\n")
    assert result.book.get(("instrument", "circle_unit")) == "gon"
    assert "read as gon" in result.remarks[0]
    packed = imported("point,hz\nA,12.3456\n", book_of({}), settings={"unit": "ddd.mmss"})
    assert rows_of(packed.book, 1)[0]["horizontal"] == "12 34 56"


def test_earlier_pages_keep_their_station_and_clock():
    head = '# mine\nformat = 1\n\n[station]\nlatitude = "47 24 30"\nlongitude = "8 30 25"\n'
    head += 'height = 500\n\n[clock]\nkeeps = "sidereal" # old\n\n[[page]]\nmethod = "zinger"\n'
    result = imported(CLEAN, Book.from_text(head), settings=NIGHT | {"latitude": "10"})
    assert result.book.text.startswith(head)
    assert miss_arcsec(result.book) < 0.02
    assert "Latitude: the book keeps its “47 24 30”" in result.remarks[0]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("a\n" * (MOST_LINES + 1), "lines"),
        ("a" * (LONGEST_LINE + 1), "characters"),
        ("star,hz" + ",x" * 200, "columns"),
        ("star,hz\n" + "Vega,1\n" * 5001, "5000 readings"),
        ("star,hz\n", "no readings"),
    ],
    ids=range(5),
)
def test_limits(text, cause):
    with pytest.raises(InputError, match=cause):
        imported(text)


_SAMPLES = [
    *FORMS.values(),
    "110001+00000100 21.102+11545200 22.104+09853300 19....+08102130 \n",
    "CO,Angle Units: Gons\nCO,Zero VA: Horizon\nSS,1,2.0,,104.4031,99.0992,11:50:34,\n",
]


@given(
    st.sampled_from(_SAMPLES),
    st.integers(0, 90),
    st.integers(0, 9),
    st.text("\"',;\t\n -+.:#[]9°e="),
)
def test_damage_gives_a_message_or_a_book_that_opens(sample, at, cut, insert):
    with contextlib.suppress(InputError):
        book = imported(sample[:at] + insert + sample[at + cut :]).book
        assert [p.data for p in Book.from_text(book.text).pages] == [p.data for p in book.pages]
