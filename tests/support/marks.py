"""The noise-free Polaris night, with further marks whose azimuths are known."""

from support.books import example

SPIRE_DEG = 123.456789
_ORIENTATION_DEG = 335 + 9 / 60 + 24.44 / 3600 - SPIRE_DEG  # from the mean of the two faces


def book_with_marks(azimuths_deg, **station):
    """`azimuths_deg` is by name. The first mark is 300 m away, and each next one 700 m farther."""
    book = example("noise-free-azimuth").updated(("station",), station)
    rows = book.get(("page", 1, "readings"))
    faces = [
        [
            {"mark": name, "face": face, "horizontal": (azimuth + _ORIENTATION_DEG + turn) % 360}
            for name, azimuth in azimuths_deg.items()
        ]
        for face, turn in ((1, 7 / 3600), (2, 180 - 7 / 3600))
    ]
    book = book.replaced(("page", 1, "readings"), [*faces[0], *rows, *faces[1]])
    for number, name in enumerate(azimuths_deg):
        book = book.updated(("marks", name), {"distance": 300 + 700 * number})
    return book
