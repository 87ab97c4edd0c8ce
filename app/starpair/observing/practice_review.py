"""After a practice: the open book's results and thread times, set against the truth."""

from collections.abc import Iterator

from starpair.book.setup import PersonalEquation
from starpair.observing.practice import Practice
from starpair.simulation.comparison import Comparison, compare
from starpair.simulation.personal_equation import Timing, TimingKey, at_the_telescope_s, timing_key
from starpair.station.personal_equation import for_other_nights


def comparisons(practice: Practice) -> list[Comparison]:
    session = practice.session
    return [
        comparison
        for index, reduced in enumerate(session.reducer.pages(session.book))
        if (world := practice.world_of(index))
        for comparison in compare(world, reduced)
    ]


def _booked_keys(practice: Practice) -> Iterator[TimingKey]:
    for reduced in practice.session.reducer.pages(practice.session.book):
        for row in reduced.page.tables["readings"] if reduced.page else ():
            times = row.values.get("times") if row.use else None
            for reading_s in times.observed_s if times else ():
                yield timing_key(reduced.number, row, reading_s)


def booked_timings(practice: Practice) -> list[Timing]:
    """Those of this practice that are still in the book, and not struck out."""
    return [timing for key in _booked_keys(practice) if (timing := practice.timings.get(key))]


def unjudged_count(practice: Practice) -> int:
    """How many of the book's times are left out of the personal equation."""
    return sum(not practice.timings.get(key) for key in _booked_keys(practice))


def adoptable_personal_equation(practice: Practice) -> PersonalEquation | None:
    """As a real book would state it; None until enough threads are timed."""
    measured = at_the_telescope_s(booked_timings(practice))
    return for_other_nights(*measured) if measured else None
