"""Books of any size, made by repeating the examples' rows with a little noise."""

import itertools
import random
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

from starpair.book.book import Book, open_book
from starpair.notation.printing import clock_text
from starpair.notation.times import parse_thread_times
from support.books import example_path

# For each method, the example and its page.
SOURCES = {
    "zinger": ("hamburg-1904-equal-altitudes", 1),
    "pevtsov": ("hamburg-1904-equal-altitudes", 0),
    "time-zenith-distance": ("hamburg-1905-time", 0),
    "latitude-zenith-distance": ("hamburg-1905-latitude", 0),
    "azimuth": ("noise-free-azimuth", 1),
    "position": ("noise-free-position", 0),
    "talcott": ("rigi-1949-latitude", 0),
    "vertical-transit": ("gurten-1945-azimuth", 4),
}


def large_book(method, rows, pages=1):
    name, index = SOURCES[method]
    example, noise = open_book(example_path(name)), random.Random(1)
    page = example.pages[index].data
    readings = []
    for number, row in zip(range(rows), itertools.cycle(page["readings"])):
        row = dict(row, pair=number // 2 + 1) if "pair" in row else dict(row)
        if key := next((key for key in ("time", "times") if key in row), None):
            seconds = parse_thread_times(row[key] if key == "times" else [row[key]]).seconds
            texts = [clock_text(s + noise.gauss(0, 0.05), 3, " ") for s in seconds]
            row[key] = texts if key == "times" else texts[0]
        readings.append(row)
    book = Book(example.head).with_page({**page, "readings": readings})
    return Book.from_text(book.head.text + "\n".join([book.pages[0].text] * pages))
