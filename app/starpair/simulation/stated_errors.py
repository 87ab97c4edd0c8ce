"""What a simulated book says of its own errors. It says what is true in the simulated world, since
the sizes that a real night must assume would inflate its ±."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

from starpair.book.book import Book
from starpair.simulation.world import World

RECEIVER_SIGMA_S = 0.001
CHRONOMETER_SIGMA_S = 0.005  # its wander and its change with the temperature, over a night
_PILLAR_LEAN_ARCSEC = 1.3  # the root mean square of the world's lean and its drift


def with_true_errors(book: Book, worlds: Sequence[World], unknown: Collection[str]) -> Book:
    """For position, clock and levelling. An error that the user set stays hidden."""
    # The position is exact, but for a coordinate that every page finds and so none relies on.
    station: dict[str, Any] = {"source": "stars", "sigma": 0.0}
    if sought := [key for key in ("latitude", "longitude") if key in unknown]:
        station["note"] = f"Only a starting value is given for the {' and the '.join(sought)}."
    book = book.updated(("station",), station)
    for index, world in enumerate(worlds):
        by_receiver = world.page.clock.keeps == "utc"
        true = {
            "clock.sigma": RECEIVER_SIGMA_S if by_receiver else CHRONOMETER_SIGMA_S,
            "instrument.levelling": "compensator" if world.compensated else "plate",
            # The simulated compensator errs only at random, which the scatter shows.
            "instrument.tilt_sigma": 0.0 if world.compensated else _PILLAR_LEAN_ARCSEC,
        }
        if "clock" in unknown:
            del true["clock.sigma"]
        book = _stated(book, index, true)
    return book


def without_personal_equation(book: Book) -> Book:
    """The automatic observer errs at random, and is neither early nor late."""
    for index in range(len(book.pages)):
        book = _stated(book, index, {"observer.personal_equation": 0.0, "observer.sigma": 0.0})
    return book


def _stated(book: Book, index: int, values: Mapping[str, Any]) -> Book:
    """The first page's values go into the book's head; a page holds only what differs."""
    if index == 0:
        book = book.updated((), values)
    for key, value in values.items():
        place = key.split(".")
        if book.get(("page", index, *place)) is not None or book.get(tuple(place)) != value:
            book = book.updated(("page", index), {key: value})
    return book
