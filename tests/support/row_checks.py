"""Clean nights and nights with one slip, for the tests and the benchmark of the row checks."""

from starpair.methods.registry import METHODS
from starpair.reduction.reducer import Reducer
from support.noisy_nights import HEMISPHERES, noisy_night
from support.observing import later


def night_of(kind, seed, skies=1, **how):
    """The seeds take turns through the hemispheres and through so many stations in each."""
    return noisy_night(kind, seed, HEMISPHERES[seed % 2], sky=seed // 2 % skies, **how)


def warnings(book):
    """Of the first page, but for the Sun's filter, which is always mentioned."""
    notices = Reducer(METHODS).page(book, 0).reduction.notices
    return [n for n in notices if n.level == "warning" and n.code != "sun-filter"]


def slip_is_flagged(night, seed):
    """Put one star's times all a second out. Is its pair flagged, and no other?"""
    rows = night.pages[0]["readings"]
    k = seed * 7 % len(rows)
    rows[k]["times"] = [later(time, 1 if seed % 3 else -1) for time in rows[k]["times"]]
    singles = Reducer(METHODS).page(night.book, 0).reduction.singles
    return [k in single.rows for single in singles if single.flagged] == [True]


def miscount_is_found(night, seed, seconds):
    """Put one thread's time out. Does a thread check name its row or its partner's?"""
    rows = night.pages[0]["readings"]
    k = seed * 7 % len(rows)
    times = rows[k]["times"]
    times[seed % len(times)] = later(times[seed % len(times)], seconds if seed % 3 else -seconds)
    found = [n for n in warnings(night.book) if n.code in ("thread-intervals", "thread-misfit")]
    return any(rows[notice.row]["pair"] == rows[k]["pair"] for notice in found)
