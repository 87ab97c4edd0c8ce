"""Where two lines of soundings cross, both must find the same depth (Handbuch 1906, § 83)."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from starpair.adjustment.blunders import NORMAL_LIMIT
from starpair.errors import Notice
from starpair.methods.soundings.fixes import LocalPlane
from starpair.methods.soundings.lines import PAUSE_DAYS
from starpair.notation.constants import DAY_S, HOUR_DAYS, Array, centred
from starpair.notation.printing import counted, signed
from starpair.reduction.coast.soundings import Soundings

_SAME_PASS_S = 60.0  # a logged track that wavers about its own last fixes does not cross itself
_LEAST_SINE = 0.17  # lines that meet at under 10° run together, and cross wherever noise has it
_LONGEST_REST_M = 10.0
_MOST_NAMED = 10
_MOST_PAIRS = 2_000_000  # of legs, at one time


# A page's legs are kept, since every later page is crossed with them too.
_ENDS: WeakKeyDictionary[Soundings, Array] = WeakKeyDictionary()


class _Legs(NamedTuple):
    """From one sounding to the next of its line. All but `page` and `line` have both ends."""

    page: Array
    line: Array
    ends: Array
    places: Array
    depths_m: Array
    sigmas_m: Array
    position_sigmas_m: Array
    mjds: Array


class Side(NamedTuple):
    """One line at a crossing; `row` is its nearest sounding."""

    page: int
    line: str
    row: int
    utc_mjd: float
    depth_m: float


@dataclass(frozen=True)
class Crossing:
    """`own` is on the page in hand, and is the later if both are."""

    own: Side
    other: Side
    sigma_m: float

    @property
    def difference_m(self) -> float:
        return self.own.depth_m - self.other.depth_m

    @property
    def disagrees(self) -> bool:
        return abs(self.difference_m) > NORMAL_LIMIT * self.sigma_m

    @property
    def other_name(self) -> str:
        line = f"line {self.other.line}" if self.other.line else "the track"
        page = "" if self.other.page == self.own.page else f" of page {self.other.page}"
        return f"{line}{page}"


def _leg_ends(soundings: Soundings) -> Array:
    """A leg passes over a row that is only a fix, but not over a sounding that is doubtful or
    lacks its place or depth. It is no shorter than a position's error, so that a boat at rest does
    not cross its own track."""
    if soundings not in _ENDS:
        known = ~np.isnan(soundings.latitudes_deg)
        degrees = soundings.latitudes_deg, soundings.longitudes_deg
        places = LocalPlane.among(*(part[known] for part in degrees)).places(*degrees).tolist()
        good = (known & ~np.isnan(soundings.depths_m) & ~soundings.doubtful).tolist()
        was_sounded = (~np.isnan(soundings.sounded_m)).tolist()
        sigmas_m, ends = soundings.position_sigmas_m.tolist(), []
        for _, start, stop in soundings.lines:
            last = None
            for k in range(start, stop):
                if not good[k]:
                    last = None if was_sounded[k] else last
                elif last is None:
                    last = k
                elif abs(places[k] - places[last]) > min(sigmas_m[k], _LONGEST_REST_M):
                    ends.append((last, k))
                    last = k
        legs = np.array(ends, int).reshape(-1, 2)
        days = np.diff(soundings.utc_mjds[legs])[:, 0]
        # Nobody knows where the boat went in a pause.
        pause_days = max(PAUSE_DAYS, 5 * float(np.median(days))) if ends else 0.0
        _ENDS[soundings] = legs[days <= pause_days]
    return _ENDS[soundings]


def _legs(page: int, soundings: Soundings, plane: LocalPlane) -> _Legs:
    ends = _leg_ends(soundings)
    starts = [line.start for line in soundings.lines]
    return _Legs(
        np.full(len(ends), page),
        np.searchsorted(starts, ends[:, 0], "right") - 1,
        ends,
        plane.places(soundings.latitudes_deg, soundings.longitudes_deg)[ends],
        soundings.depths_m[ends],
        soundings.depth_sigmas_m[ends],
        soundings.position_sigmas_m[ends],
        soundings.utc_mjds[ends],
    )


def _overlap(own: Soundings, other: Soundings) -> bool:
    """Whether two pages' soundings share a span of latitude and of longitude."""
    if not (len(_leg_ends(own)) and len(_leg_ends(other))):
        return False
    side_deg = np.nanmax(own.longitudes_deg)
    spans = [
        (page.latitudes_deg, centred(page.longitudes_deg - side_deg, 360)) for page in (own, other)
    ]
    return all(
        np.nanmin(first) <= np.nanmax(second) and np.nanmin(second) <= np.nanmax(first)
        for first, second in zip(*spans, strict=True)
    )


def _near_pairs(places: Array, own_count: int) -> Iterator[tuple[Array, Array]]:
    """Each of the first `own_count` legs with the earlier ones and other pages' that lie in one
    cell of a grid with it. A long leg is entered in every cell along it."""
    lengths_m = np.abs(places[:, 1] - places[:, 0])
    cell_m = max(2 * float(np.median(lengths_m)), float(lengths_m.mean()))
    pieces = np.ceil(lengths_m / cell_m).astype(int)
    leg = np.repeat(np.arange(len(places)), pieces)
    number = np.arange(len(leg)) - np.repeat(np.cumsum(pieces) - pieces, pieces)
    step = (places[leg, 1] - places[leg, 0]) / pieces[leg]
    ends = [(places[leg, 0] + step * (number + n)) / cell_m for n in (0, 1)]
    # A piece is no longer than a cell, so the corners of its box name every cell that it touches.
    cells = [np.floor(a.real) * 2**31 + np.floor(b.imag) for a in ends for b in ends]
    entries = np.unique(np.concatenate(cells) + 1j * np.tile(leg, 4))
    cell, leg = entries.real, entries.imag.astype(int)
    own = np.flatnonzero(leg < own_count)
    starts, stops = np.searchsorted(cell, cell[own]), np.searchsorted(cell, cell[own], "right")
    counts = stops - starts
    for part in np.array_split(np.arange(len(own)), int(counts.sum()) // _MOST_PAIRS + 1):
        sizes = counts[part]
        within = np.arange(sizes.sum()) - np.repeat(np.cumsum(sizes) - sizes, sizes)
        first, second = (
            np.repeat(leg[own[part]], sizes),
            leg[np.repeat(starts[part], sizes) + within],
        )
        wanted = (second < first) | (second >= own_count)
        yield first[wanted], second[wanted]


def _cuts(legs: _Legs, first: Array, second: Array) -> Array:
    """Rows of the two legs that cross, and of the share along each."""
    along, other = (legs.places[k, 1] - legs.places[k, 0] for k in (first, second))
    apart, area = legs.places[second, 0] - legs.places[first, 0], (along.conj() * other).imag
    share, other_share = (apart.conj() * other).imag / area, (apart.conj() * along).imag / area
    # A line that passes exactly through a sounding must not slip between its two legs.
    crosses = (np.abs(share - 0.5) < 0.500001) & (np.abs(other_share - 0.5) < 0.500001)
    crosses &= np.abs(area) > _LEAST_SINE * np.abs(along * other)
    one_line = (legs.page[first] == legs.page[second]) & (legs.line[first] == legs.line[second])
    crosses &= ~one_line | ((legs.mjds[first, 0] - legs.mjds[second, 1]) * DAY_S > _SAME_PASS_S)
    return np.column_stack([first, second, share, other_share])[crosses]


def find_crossings(
    own: Soundings, earlier: Sequence[Soundings], plane: LocalPlane
) -> list[Crossing]:
    """Among the page's lines, and with those of earlier pages. Doubtful soundings take no part."""
    pages = [own, *(other for other in earlier if _overlap(own, other))]
    parts = [_legs(number, soundings, plane) for number, soundings in enumerate(pages)]
    if not len(parts[0].page):
        return []
    legs = _Legs(*map(np.concatenate, zip(*parts, strict=True)))
    pairs = _near_pairs(legs.places, len(parts[0].page))
    cuts = np.concatenate([_cuts(legs, *pair) for pair in pairs])
    # A crossing is met in several cells, and on two legs if it lies at a sounding.
    first, second = cuts[:, :2].astype(int).T
    places = legs.places[first, 0] + cuts[:, 2] * np.diff(legs.places[first])[:, 0]
    keys = [legs.line[first], legs.page[second], legs.line[second]]
    keys += [np.round(part / _LONGEST_REST_M) for part in (places.real, places.imag)]
    once = np.unique(np.column_stack(keys), return_index=True, axis=0)[1]
    found = []
    for own_leg, other_leg, *shares in cuts[np.sort(once)].tolist():
        both = list(zip((int(own_leg), int(other_leg)), shares, strict=True))
        own_side, other_side = (_side(legs, pages, leg, share) for leg, share in both)
        found.append(Crossing(own_side, other_side, _sigma_m(legs, both)))
    return sorted(found, key=lambda crossing: crossing.own.utc_mjd)


def _between(ends: Array, leg: int, share: float) -> float:
    return float(ends[leg, 0] + share * (ends[leg, 1] - ends[leg, 0]))


def _side(legs: _Legs, pages: Sequence[Soundings], leg: int, share: float) -> Side:
    soundings = pages[legs.page[leg]]
    return Side(
        soundings.page,
        soundings.lines[legs.line[leg]].name,
        int(soundings.rows[legs.ends[leg, round(share)]]),
        _between(legs.mjds, leg, share),
        _between(legs.depths_m, leg, share),
    )


def _sigma_m(legs: _Legs, both: list[tuple[int, float]]) -> float:
    """On a slope, the error of a position is one of depth too."""
    own = [leg for leg, _ in both]
    runs_m = np.abs(np.diff(legs.places[own]))
    position_m = float(np.hypot(*legs.position_sigmas_m[own].mean(1)))
    # Over a leg shorter than that error, the difference of two depths is mostly their noise.
    slope = np.hypot(*(np.diff(legs.depths_m[own]) / np.maximum(runs_m, position_m)).ravel())
    depth_m = np.hypot(*legs.sigmas_m[own].mean(1))
    return float(np.hypot(depth_m, slope * position_m / 2))


def check_crossings(
    crossings: Sequence[Crossing], reductions_m: Callable[[Array], Array]
) -> Iterator[Notice]:
    bad = sorted((c for c in crossings if c.disagrees), key=lambda c: -abs(c.difference_m))
    for number, crossing in enumerate(bad[:_MOST_NAMED], 1):
        own, other = crossing.own, crossing.other
        message = (
            f"crosses {crossing.other_name} near its row {other.row + 1} at a depth of "
            f"{own.depth_m:.2f} m against {other.depth_m:.2f} m "
            f"({signed(crossing.difference_m)} m); check the tide, clocks, draught and fixes"
        )
        if number == _MOST_NAMED < len(bad):
            message += f"; in all, {len(bad)} of {len(crossings)} crossings disagree"
        yield Notice.warning("crossing", message, own.row, "depth")
    if bad:
        yield from _clock_mistake(crossings, reductions_m)


def _clock_mistake(
    crossings: Sequence[Crossing], reductions_m: Callable[[Array], Array]
) -> Iterator[Notice]:
    """Try the boat's clock some whole hours out, as a forgotten summer time or zone makes it."""
    mjds = np.array([[c.own.utc_mjd, c.other.utc_mjd] for c in crossings]).T
    one_page = np.array([c.own.page == c.other.page for c in crossings])
    differences_m, sigmas_m = np.array([[c.difference_m, c.sigma_m] for c in crossings]).T
    misfits = {}
    for hours in (0, -1, 1, -2, 2, -3, 3):
        own_m, other_m = (reductions_m(t) - reductions_m(t + hours * HOUR_DAYS) for t in mjds)
        sizes = np.abs(differences_m + own_m - np.where(one_page, other_m, 0.0)) / sigmas_m
        if not np.isnan(sizes).any() and (hours == 0 or sizes.max() < NORMAL_LIMIT):
            misfits[hours] = float(np.sqrt(np.mean(sizes**2)))
    best = min(misfits, key=misfits.__getitem__, default=0)
    if best and misfits[best] < misfits.get(0, 0.0) / 3:
        message = (
            f"the {'crossings' if len(crossings) > 1 else 'crossing'} would agree if this page's "
            f"clock was {counted(abs(best), 'hour')} {'behind' if best > 0 else 'ahead of'} the "
            "gauge's; was one of them on summer time, or in another zone?"
        )
        yield Notice.warning("clock-mistake", message, key="utc_offset", table="clock")
