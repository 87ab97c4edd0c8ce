import datetime as dt

import pytest

from starpair.book.book import Book
from starpair.errors import InputError
from starpair.exchange.formats.stopwatch_list import Stopwatch
from support.imports import NIGHT, POINTINGS, imported, miss_arcsec, rows_of, table_text

UNTIMED = table_text("point,face,hz", [(n, f, hz) for n, f, _, hz in POINTINGS])
START = "23:55:00"
LISTS = {
    "clock": Stopwatch("Times\n23:56:40.35\n23 58 10,35\n3;23h59m40.35s\n12:01:10.35 AM\n"),
    "elapsed": Stopwatch("1,01:40.35\n2,03:10.35\n3,04:40.35\n4,0:06:10.35", START),
    "seconds": Stopwatch("100,35\n190,35\n280,35\n370,35", START),
    "laps": Stopwatch("1'40\"35\n1'30\"00\n1'30\"00\n1'30\"00", START, laps=True),
    "a telephone's, last lap first": Stopwatch(
        "Lap 4 01:30,00 06:10,35\nLap 3 01:30,00 04:40,35\n"
        "Lap 2 01:30,00 03:10,35\nLap 1 01:40,35 01:40,35",
        START,
    ),
}


@pytest.mark.parametrize("kind", LISTS)
def test_each_kind_of_list_gives_the_known_azimuth(kind):
    assert miss_arcsec(imported(UNTIMED, settings=NIGHT, stopwatch=LISTS[kind]).book) < 0.02


@pytest.mark.parametrize(
    ("stopwatch", "cause"),
    [
        (Stopwatch("21:00:00\n21:01:00\n21:02:00"), "3 times for 4 star pointings"),
        (Stopwatch("21:00:00\n21:01:00\n21:02:00\n21:61:00"), "line 4.*61 minutes"),
        (Stopwatch("01:40.35\n03:10.35"), "need the time of the start"),
        (Stopwatch("100\n90\n90\n90", START), "lap times"),
        (Stopwatch("100", laps=True), "start"),
    ],
)
def test_a_list_that_does_not_fit_says_why(stopwatch, cause):
    with pytest.raises(InputError, match=cause):
        imported(UNTIMED, stopwatch=stopwatch)


def test_midnight_between_the_start_and_the_first_press():
    stopwatch = Stopwatch("400\n410\n420\n430", START)
    book = imported(UNTIMED, settings=NIGHT, stopwatch=stopwatch).book
    assert book.get(("page", 0, "date")) == dt.date(2026, 8, 11)
    assert rows_of(book)[1]["time"] == "00:01:40.000"


def test_the_instruments_own_clock_gives_way():
    text = "point,time,hz\nA,2026-08-11 00:50:00,1 2 3\nVega,2026-08-11 01:00:00,4 5 6\n"
    book = imported(text, stopwatch=Stopwatch("23:00:02.5")).book
    assert book.get(("page", 0, "date")) == dt.date(2026, 8, 10)
    assert [row.get("time") for row in rows_of(book)] == [None, "23:00:02.500"]


def test_threads_on_a_sidereal_clock():
    book = Book.new(clock={"keeps": "sidereal"}, instrument={"threads": [-100, 100]})
    stopwatch = Stopwatch("0:00:00\n1:00:00", "10:00:00")
    book = imported("star,hz\nVega,1 2 3\n", book, stopwatch=stopwatch).book
    assert rows_of(book)[0]["times"] == ["10:00:00.000", "11:00:09.856"]  # 9.856 s an hour
