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


def rounds_book(rows, pages=1):
    """Sets of five marks in both faces, with both circles and a distance in every row."""
    noise, readings = random.Random(1), []
    for number in range(rows):
        turn, place = divmod(number, 10)
        mark, face = (place, 1) if place < 5 else (9 - place, 2)
        horizontal = 17 * turn + 61 * mark + 180 * (face - 1) + noise.gauss(0, 0.0005)
        vertical = 88 + mark + noise.gauss(0, 0.0005)
        readings.append({
            "set": turn + 1, "mark": f"Mark {mark}", "face": face,
            "horizontal": f"{horizontal % 360:.5f}",
            "vertical": f"{vertical if face == 1 else 360 - vertical:.5f}",
            "slope_distance": round(300 + 50 * mark + noise.gauss(0, 0.001), 4),
        })  # fmt: skip
    book = Book.new().with_page({"method": "directions", "at": "Pillar", "readings": readings})
    return Book.from_text(book.head.text + "\n".join([book.pages[0].text] * pages))


def large_book(method, rows, pages=1):
    if method == "directions":
        return rounds_book(rows, pages)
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
