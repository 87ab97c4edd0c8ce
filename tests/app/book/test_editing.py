import datetime as dt
import tomllib

import pytest
from hypothesis import given
from hypothesis import strategies as st

import starpair_data
from starpair.book.book import Book, open_book
from starpair.book.reuse import with_part_of
from starpair.errors import InputError
from support.books import example, example_path, reductions

ANNOTATED = """\
# the top
format = 1
colour = "blue"  # unknown

[station]  # the pillar
latitude = "47 24 30"  # from the map
longitude = 8.5

# the first night
[[page]]
method = "zinger"
date = 2026-08-10
readings = [
  # before the first
  { pair = 1, star = "Vega", seeing = "poor" },  # after the first
  { pair = 1, star = "Deneb" },
]

[[page]]
method = "zinger"
date = 2026-08-11
[[page.readings]]
star = "Vega"  # in a table
[[page.readings]]
star = "Deneb"

[marks.Spire]  # after the pages
distance = 100
"""
COMMENTS = [line[line.index("#") :] for line in ANNOTATED.splitlines() if "#" in line]


def data_of(book):
    return {**book.head.data, "page": [page.data for page in book.pages]}


@pytest.mark.parametrize(
    "path", sorted(starpair_data.EXAMPLES.glob("*.toml")), ids=lambda p: p.stem
)
def test_an_example_is_written_back_to_the_letter(path):
    assert open_book(path).text == path.read_text("utf-8")


def test_an_entry_changes_its_own_line_only():
    book = example("gurten-1945-azimuth")
    edited = book.updated(("page", 3, "readings", 2), {"m": 0.5})
    assert tomllib.loads(edited.text)["page"][3]["readings"][2]["m"] == 0.5
    assert (
        sum(
            old != new
            for old, new in zip(book.text.splitlines(), edited.text.splitlines(), strict=True)
        )
        == 1
    )


ADDRESSES = [
    (),
    ("station",),
    ("clock",),
    ("marks", "Spire"),
    ("marks", 'a "b".c'),
    ("page", 0),
    ("page", 1),
]
ADDRESSES += [("page", p, "readings", r) for p in (0, 1) for r in (0, 1, 2)]
VALUES = (
    st.none()
    | st.text(max_size=8)
    | st.integers(-9, 9)
    | st.lists(st.floats(0, 9), min_size=1, max_size=2)
)
EDITS = st.tuples(
    st.sampled_from(ADDRESSES), st.sampled_from(["note", "weather.pressure", "x"]), VALUES
)


@given(st.lists(EDITS, max_size=5))
def test_any_edits_keep_comments_and_unknown_keys_and_say_what_the_data_says(edits):
    book = Book.from_text(ANNOTATED)
    for address, key, value in edits:
        book = book.updated(address, {key: value})
    assert tomllib.loads(book.text) == data_of(book)
    assert [comment for comment in COMMENTS if comment not in book.text] == []
    assert (book.get(("colour",)), book.get(("page", 0, "readings", 0, "seeing"))) == (
        "blue",
        "poor",
    )


@pytest.mark.parametrize("page", [0, 1])
def test_rows_are_inserted_and_removed(page):
    address = ("page", page, "readings")
    book = (
        Book.from_text(ANNOTATED).inserted(address, [{"star": "Altair"}], 1).removed((*address, 2))
    )
    assert [row["star"] for row in tomllib.loads(book.text)["page"][page]["readings"]] == [
        "Vega",
        "Altair",
    ]


def test_a_removed_page_leaves_the_next_ones_comment():
    book = Book.from_text(
        ANNOTATED.replace(
            '\n[[page]]\nmethod = "zinger"\ndate = 2026-08-11',
            "\n# second\n[[page]]\ndate = 2026-08-11",
        )
    )
    assert "# second" in book.removed(("page", 0)).text


def test_letter_case_is_ignored_and_kept():
    text = example_path("hamburg-1904-equal-altitudes").read_text("utf-8")
    shouted = text
    for word in (
        "[[page]]",
        "[station]",
        "method",
        "zinger",
        "readings",
        "times",
        "sidereal",
        "level_value",
    ):
        shouted = shouted.replace(word, word.upper())
    book = Book.from_text(shouted)
    assert reductions(book)[1].results[0].value == pytest.approx(129.961, abs=0.005)
    edited = book.updated(("instrument",), {"level_value": 4.4}).updated(
        ("page", 1, "readings", 0), {"use": False}
    )
    assert "LEVEL_VALUE = 4.4" in edited.text
    assert edited.text.count("TIMES") == 4


def test_a_broken_page_names_its_row_spoils_no_other_and_is_kept():
    text = (
        example_path("hamburg-1904-equal-altitudes")
        .read_text("utf-8")
        .replace('"mu Her", times', '"mu Her" times')
    )
    book = Book.from_text(text)
    first, second = reductions(book)
    assert "row 2: line 35 is not valid TOML" in first.notices[0].message
    assert second.results[0].value == pytest.approx(129.961, abs=0.005)
    assert '"mu Her" times' in book.updated(("station",), {"height": 31}).text


def test_a_header_within_a_string_is_no_page():
    book = Book.from_text('format = 1\nnote = """\n[[page]]\n"""\n')
    assert (book.pages, book.get(("note",))) == ((), "[[page]]\n")


def test_pages_written_as_one_list():
    book = Book.from_text('format = 1\npage = [{ method = "zinger", date = 2026-08-10 }]\n')
    assert tomllib.loads(book.text)["page"] == [{"method": "zinger", "date": dt.date(2026, 8, 10)}]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("format = 2\n", "format “2”"),
        ("a = 1\n", "not a Starpair book"),
        ("format = 1\n[station\n", "line 2"),
        ("format = 1\na = " + "[" * 5000 + "]" * 5000, "nested"),
        ("format = 1\n" + "a." * 50_000 + "a = 1", "nested"),
        ("format = 1\n" + "[[page]]\n" * 2001, "more than 2000 pages"),
        ("format = 1\na = " + "9" * 5000, "not valid TOML"),
    ],
    ids=range(7),
)
def test_what_is_no_book_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        Book.from_text(text)


def test_an_oversized_file_is_refused(tmp_path):
    path = tmp_path / "large.toml"
    with path.open("wb") as file:
        file.truncate(30_000_000)
    with pytest.raises(InputError, match="limit of 20 MB"):
        open_book(path)


def test_a_reused_clock_leaves_its_correction_behind_and_a_station_brings_its_marks():
    book, other = Book.new(), example("hamburg-1905-azimuth")
    for part in ("station", "clock"):
        book = with_part_of(book, other, part)
    saved = tomllib.loads(book.text)
    assert saved["clock"] == {"name": "Knoblich 865", "keeps": "sidereal"}
    assert saved["marks"] == {"Michaelis tower": {"distance": 480.85}}
