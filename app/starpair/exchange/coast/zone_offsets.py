"""Each line's offset from UTC. An hour's error turns M2 by 29°, so no zone is ever assumed, and
a named one is checked against the hour that the times skip or repeat when the clocks change."""

import math
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from starpair.book.book import Book
from starpair.book.setup import book_setup
from starpair.clocks.zones import zone_offset_s
from starpair.errors import InputError
from starpair.exchange import clock_zones
from starpair.exchange.clock_zones import OFFSET_KEY, ZONE_KEY, ZONE_KEYS, offset_text
from starpair.exchange.coast.clock_readings import EPOCH, ClockReadings, moment
from starpair.exchange.coast.columns import Columns
from starpair.exchange.coast.headings import has_depths, time_role
from starpair.exchange.questions import LEAVE_OUT, Answer
from starpair.notation.constants import DAY_S, HOUR_S, Array
from starpair.notation.numbers import quoted
from starpair.notation.times import parse_utc_offset
from starpair.notation.zone_abbreviations import NAMED_OFFSETS
from starpair.notation.zones import zone_names

_SUBJECT = "zone"
_INSISTED = " throughout"  # ends an answer that holds even if the times skip or repeat an hour
AS_WRITTEN = f"UTC{_INSISTED}"  # the answer that moves no time and raises no further question
_JITTER_S = 30.0
_MOST_STEPS_TRIED = 400
_MOST_ZONES_OFFERED = 4


class _Zone(NamedTuple):
    """A fixed offset, or else a name."""

    offset_s: float | None
    name: str = ""

    def __str__(self) -> str:
        return self.name if self.offset_s is None else f"UTC{offset_text(self.offset_s)}"


def zone_offsets_s(
    columns: Columns,
    clock: ClockReadings,
    above: Sequence[str],
    told: Mapping[str, str],
    book: Book,
    longitude_rad: float | None,
) -> Array:
    """For lines that run from old to new. nan marks one whose instant cannot be known.
    What must be asked is left with the columns' asker."""
    answer = columns.asker.answer(_SUBJECT)
    answer = "" if answer == LEAVE_OUT else answer
    insisted = answer.endswith(_INSISTED)
    given = (
        [answer.removesuffix(_INSISTED)] if answer else [told[k] for k in ZONE_KEYS if k in told]
    )
    offsets_s, bare = clock.offsets_s.copy(), np.isnan(clock.offsets_s)
    if not bare.any() and (np.ptp(offsets_s) or not answer):
        if given:
            columns.source.remark(f"The times carry their own zone, so {given[0]} is not used.")
        if not np.ptp(offsets_s):
            _check_steady(columns, clock.shown_s, _Zone(offsets_s[0]))
        return offsets_s
    if not bare.any():  # the times contradicted their written offset, and the answer replaces it
        bare[:] = True
    zone = _read_zone(given[0], longitude_rad) if given else _of_file(columns, above, longitude_rad)
    if zone is None:
        _ask_for_zone(columns, above, book)
        return np.zeros(len(bare))
    own, shown_s = columns.only(np.flatnonzero(bare).tolist()), clock.shown_s[bare]
    if zone.offset_s is None:
        offsets_s[bare] = _in_named_zone(own, shown_s, zone.name, insisted)
    else:
        offsets_s[bare] = zone.offset_s
        columns.source.remark(f"The times are taken as {zone} throughout.")
        if not insisted:
            _check_steady(own, shown_s, zone)
    return offsets_s


def _read_zone(text: str, longitude_rad: float | None) -> _Zone:
    settings = clock_zones.zone_settings(text, longitude_rad)[0]
    if OFFSET_KEY in settings:
        return _Zone(parse_utc_offset(settings[OFFSET_KEY]))
    return _Zone(0.0) if settings[ZONE_KEY] == "UTC" else _Zone(None, settings[ZONE_KEY])


def _of_file(columns: Columns, above: Sequence[str], longitude_rad: float | None) -> _Zone | None:
    """The zone that the headings and the lines above agree on."""
    headings = [columns.heading(role) for role in (time_role(columns.table), "date", "hour")]
    named = [zone for zone, _ in map(clock_zones.take_zone, headings) if zone]
    with suppress(InputError):
        zones = {_read_zone(text, longitude_rad) for text in (*named, *above)}
        # "Local time" under a line that says UTC, or "GMT/BST", is no plain statement.
        said = " ".join(headings)
        doubted = re.search(r"(?i)\b(?:dst|summer|daylight)\b|[A-Z]T ?/ ?[A-Z]{1,2}[SD]T\b", said)
        if (
            len(zones) == 1
            and not doubted
            and not ("local" in said.lower() and _Zone(0.0) in zones)
        ):
            return zones.pop()
    return None


def _ask_for_zone(columns: Columns, above: Sequence[str], book: Book) -> None:
    setup, answers = book_setup(book.head), []
    if setup.clock.keeps == "utc" and setup.written & {*ZONE_KEYS}:
        own = _Zone(None, setup.clock.zone or "") if setup.follows_zone else None
        text = str(own or _Zone(setup.clock.utc_offset_s))
        answers.append(Answer(text, f"{text}, like the book's clock"))
    answers += [Answer("UTC", "UTC"), *clock_zones.zone_answers("{}")]
    answers += [Answer(name, f"{name}, with any summer time") for name in zone_names()[1:]]
    said = f" ({', '.join(map(quoted, above))})" if above else ""
    asks = (
        f"The file does not say plainly which zone its times are in{said}. "
        "Give the offset that its clock kept, or the zone whose summer time it followed."
    )
    columns.asker.about(_SUBJECT, asks, answers)


def _offset_s(name: str, shown_s: float) -> float:
    return zone_offset_s(name, EPOCH.date(), shown_s)


def _in_named_zone(columns: Columns, shown_s: Array, name: str, insisted: bool) -> Array:
    days, day_of = np.unique(shown_s // DAY_S, return_inverse=True)
    # A change at midnight touches the days on both sides of it.
    ends_s = np.array(
        [[_offset_s(name, day * DAY_S + hours * HOUR_S) for hours in (-2, 26)] for day in days]
    )
    offsets_s, unsure = ends_s[day_of, 0], np.zeros(len(shown_s), bool)
    for day in np.flatnonzero(ends_s[:, 0] != ends_s[:, 1]):
        (before_s, after_s), lines = ends_s[day], np.flatnonzero(day_of == day)
        change_s = abs(after_s - before_s)
        offsets_s[lines] = [_offset_s(name, time_s) for time_s in shown_s[lines]]
        # The hour that is skipped or repeated is the last that counts as before the change.
        later_s = np.array([_offset_s(name, time_s + change_s) for time_s in shown_s[lines]])
        odd = lines[(offsets_s[lines] == before_s) & (later_s == after_s)]
        if after_s > before_s:
            # A line stamped seconds before the clock was reset proves nothing, unless another
            # line then has its instant.
            for k in odd:
                is_late = _offset_s(name, shown_s[k] + change_s - _JITTER_S) == before_s
                has_twin = (np.abs(shown_s[lines] - shown_s[k] - change_s) <= _JITTER_S).any()
                unsure[k] = has_twin or not is_late
        elif (second := _second_pass(shown_s[odd])) is not None:
            offsets_s[odd[second]] = after_s
        else:
            unsure[odd] = True
    kept_s = sorted({*ends_s.flat})
    if unsure.any() and not insisted:
        k = int(np.argmax(unsure))
        asks = (
            f"At line {columns.lines[k].number}, {moment(shown_s[k]):%Y-%m-%d %H:%M}, the clocks "
            f"of {name} change, but the times do not follow them. Which time did this clock keep?"
        )
        answers = [Answer(str(_Zone(s)), f"It stayed on {_Zone(s)}") for s in kept_s]
        answers.append(Answer(name + _INSISTED, f"{name}; leave out the lines of that hour"))
        columns.asker.about(_SUBJECT, asks, answers)
    columns.skip(np.flatnonzero(unsure).tolist(), "in an hour that the zone skips or repeats")
    used = " and ".join(str(_Zone(s)) for s in np.unique(offsets_s))
    columns.source.remark(
        f"The times are taken as those of {name}: {used}. "
        "If the clock kept another offset, such as standard time in summer, give that instead."
    )
    return np.where(unsure, math.nan, offsets_s)


def _second_pass(shown_s: Array) -> Array | None:
    """Which lines of a repeated hour are of its second pass; None if their order does not tell."""
    steps_s = np.diff(shown_s)
    back = np.flatnonzero(steps_s < -_JITTER_S)
    if len(back) == 1:
        return np.arange(len(shown_s)) > back[0]
    # Hourly lines, or lines sorted by their written time, come in pairs.
    in_pairs = len(shown_s) % 2 == 0 and (np.abs(steps_s[::2]) <= _JITTER_S).all()
    return np.arange(len(shown_s)) % 2 == 1 if in_pairs and not len(back) else None


def _check_steady(columns: Columns, shown_s: Array, zone: _Zone) -> None:
    """Ask if times that claim a fixed offset skip or repeat an hour on a day when clocks do."""
    order = np.argsort(shown_s, kind="stable")
    steps_s = np.diff(shown_s[order])
    if not (steps_s > 0).any():
        return
    usual_s = float(np.median(steps_s[steps_s > 0]))
    skips = order[1:][np.abs(steps_s - usual_s - HOUR_S) <= _JITTER_S]
    repeats = (
        np.flatnonzero(np.abs(np.diff(shown_s) - usual_s + HOUR_S) <= _JITTER_S) + 1
    ).tolist()
    cells = [line.cells for line in columns.lines]
    repeats = [k for k in repeats if cells[k] != cells[k - 1]]
    if not has_depths(columns.table):  # several soundings may share one written time
        twice = np.flatnonzero(steps_s < min(usual_s / 2, _JITTER_S))
        repeats += [order[k + 1] for k in twice if cells[order[k]] != cells[order[k + 1]]]
    # One line missing from an hourly record is common, so there the very hour must fit.
    reach_s = HOUR_S + _JITTER_S if usual_s > HOUR_S / 2 else DAY_S
    steps = [(k, 1, reach_s) for k in skips] + [(k, -1, DAY_S) for k in repeats]
    daily = {(shown_s[k] // reach_s, sign): (k, sign, reach_s) for k, sign, reach_s in steps[::-1]}
    for k, sign, reach_s in sorted(daily.values())[:_MOST_STEPS_TRIED]:
        if names := _zones_that_change(shown_s[k], sign, reach_s, zone.offset_s or 0.0):
            asks = (
                f"The times are said to be {zone}, but at line {columns.lines[k].number}, "
                f"{moment(shown_s[k]):%Y-%m-%d %H:%M}, they {'skip' if sign > 0 else 'repeat'} an "
                "hour, as clocks with summer time did that day. Which time did this clock keep?"
            )
            answers = [Answer(name, f"{name}, with its summer time") for name in names]
            answers.append(Answer(f"{zone}{_INSISTED}", f"{zone} all the same"))
            columns.asker.about(_SUBJECT, asks, answers)
            return


def _zones_that_change(shown_s: float, sign: int, reach_s: float, near_s: float) -> list[str]:
    """Zones whose clocks went forward (+1) or back (−1) shortly before, the likeliest first."""
    found = {}
    for name in dict.fromkeys(named.zone for named in NAMED_OFFSETS):
        before_s, after_s = (_offset_s(name, shown_s + s) for s in (-reach_s, HOUR_S + _JITTER_S))
        if (after_s - before_s) * sign > 0:
            found[name] = abs(min(before_s, after_s) - near_s)
    return sorted(found, key=found.__getitem__)[:_MOST_ZONES_OFFERED]
