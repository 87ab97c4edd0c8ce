"""A sketch of the network, grown point by point from those already placed.

A place is the complex number north + i east.
"""

import cmath
import heapq
import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

from starpair.reduction.survey.loci import LOOSEST, Arc, Fix, Locus, Ray, Subtense, best_fix, misfit
from starpair.station.network.sights import Bundle, Sights, middle_angle

SLACK = 5e-5  # of a sight's length, for what a plane neglects and for the errors carried along
WEAK = 0.003  # a point that errs by this share of its sights waits for better ones
HOPELESS = 0.2  # and by this share is not placed: parallel rays, or the danger circle
GROSS_MISFIT = 3.0  # for each locus: as if all of them missed by over 4 σ
MOST_VOTES = 12  # lines enough to orient a group for good


@dataclass
class Sketch:
    """`turns` are what each oriented group's bearings need to become azimuths. A sketch that is
    not `scaled` was begun with a made-up length, and cannot use the measured ones."""

    sights: Sights
    scaled: bool = True
    places: dict[str, complex] = field(default_factory=dict)
    sigmas_m: dict[str, float] = field(default_factory=dict)
    turns: dict[int, float] = field(default_factory=dict)
    votes: dict[int, tuple[tuple[float, float], ...]] = field(default_factory=dict)
    settled_groups: set[int] = field(default_factory=set)
    support: Counter[str] = field(default_factory=Counter)
    touched: dict[str, None] = field(default_factory=dict)

    def copy(self) -> "Sketch":
        return replace(
            self,
            places=dict(self.places),
            sigmas_m=dict(self.sigmas_m),
            turns=dict(self.turns),
            votes=dict(self.votes),
            settled_groups=set(self.settled_groups),
            support=Counter(self.support),
            touched=dict(self.touched),
        )

    def orient_by_azimuths(self) -> None:
        for group, bundles in enumerate(self.sights.groups):
            turns = [-b.north_rad - b.zero_rad for b in bundles if b.north_rad is not None]
            if turns:
                self.turns[group] = middle_angle(turns)
                self.settled_groups.add(group)

    def place_all(self, places: Mapping[str, complex], sigma_m: float = 0.0) -> None:
        for name, place in places.items():
            self.places[name], self.sigmas_m[name] = place, sigma_m
        lines: dict[tuple[Bundle, str], None] = {}
        for name in places:
            for other in self.sights.neighbours(name):
                self.support[other] += 1
                self.touched[other] = None
            lines.update(
                ((bundle, name), None) for bundle in self._open(self.sights.bundles_to[name])
            )
            for bundle in self._open(self.sights.bundles_at[name]):
                lines.update(((bundle, mark), None) for mark in bundle.readings)
        self._orient(lines)

    def grow(self, most_points: float = math.inf) -> None:
        """Place all that can be: sound and checked points first, doubtful ones last."""
        queue: list[tuple[int, float, int, str, Fix | None]] = []
        latest: dict[str, int] = {}
        ticket = 0
        while most_points > 0:
            for name in self.touched:
                if name not in self.places:
                    latest[name] = ticket = ticket + 1
                    heapq.heappush(queue, (0, -self.support[name], ticket, name, None))
            self.touched.clear()
            if not queue:
                return
            *_, number, name, fix = heapq.heappop(queue)
            if latest[name] != number:
                continue
            if fix is None:
                fix = best_fix(self.loci(name))
                if fix is None or fix.mirror is not None or fix.weakness > HOPELESS:
                    continue
                if doubt := _doubt(fix):
                    heapq.heappush(queue, (doubt, fix.weakness, number, name, fix))
                    continue
            self.place_all({name: fix.place}, fix.sigma_m)
            most_points -= 1

    def loci(self, name: str, slack_m: float = 0.0) -> list[Locus]:
        """What the placed points say of this one. A length follows the ray of its own line."""
        places, turns = self.places, self.turns
        by_anchor: dict[str, list[Locus]] = defaultdict(list)
        subtenses: list[Locus] = []

        def add_ray(anchor: str, bundle: Bundle, mark: str, reversal_rad: float) -> None:
            reading, sigma = bundle.readings[mark]
            heading = cmath.rect(1, reading + bundle.zero_rad + turns[bundle.group] + reversal_rad)
            anchor_sigma_m = self.sigmas_m[anchor] + slack_m
            by_anchor[anchor].append(Ray(places[anchor], heading, sigma + SLACK, anchor_sigma_m))

        for bundle in self.sights.bundles_to[name]:
            if bundle.at in places and bundle.group in turns:
                add_ray(bundle.at, bundle, name, 0.0)
        for bundle in self.sights.bundles_at[name]:
            marks = [mark for mark in bundle.readings if mark in places and mark != name]
            if bundle.group not in turns:
                subtenses += self._subtenses(bundle, marks, slack_m)
                continue
            for mark in marks:
                if mark not in by_anchor:  # its own sight back would be no second locus
                    add_ray(mark, bundle, mark, math.pi)
        for other, (length, sigma) in self.sights.lengths[name].items():
            if self.scaled and other in places:
                sigma_m = sigma + SLACK * length + min(self.sigmas_m[other], LOOSEST * length)
                by_anchor[other].append(Arc(places[other], length, sigma_m + slack_m))
        return [locus for loci in by_anchor.values() for locus in loci] + subtenses

    def misfit(self, name: str) -> float:
        """How badly a point fits all that joins it to the sketch, at its best if not yet placed."""
        loci = self.loci(name)
        if name in self.places:
            return misfit(loci, self.places[name])
        fix = best_fix(loci)
        return misfit(loci, fix.place) if fix else 0.0

    def review(self, names: Iterable[str]) -> None:
        """Move the points that a blunder placed before there was anything to outvote it."""
        for name in names:
            loci, place = self.loci(name), self.places[name]
            before = misfit(loci, place)
            if before < GROSS_MISFIT * len(loci):
                continue
            fix = best_fix(loci)
            if fix and fix.spare > 0 and fix.mirror is None and misfit(loci, fix.place) < before:
                self.places[name] = fix.place

    def _subtenses(self, bundle: Bundle, marks: list[str], slack_m: float) -> Iterable[Locus]:
        marks = sorted(marks, key=lambda mark: bundle.readings[mark].value % math.tau)
        # Three marks give only two angles. With more, closing the round spares any one mark.
        following = marks[1:] + marks[:1] if len(marks) > 3 else marks[1:]
        for first, second in zip(marks, following, strict=False):
            left, right = bundle.readings[first], bundle.readings[second]
            yield Subtense(
                self.places[first],
                self.places[second],
                cmath.rect(1, right.value - left.value),
                math.hypot(left.sigma, right.sigma) + SLACK,
                max(self.sigmas_m[first], self.sigmas_m[second]) + slack_m,
            )

    def _open(self, bundles: list[Bundle]) -> list[Bundle]:
        return [bundle for bundle in bundles if bundle.group not in self.settled_groups]

    def _orient(self, lines: Iterable[tuple[Bundle, str]]) -> None:
        """Let each sight between placed points vote on the turn of its group."""
        fresh: dict[int, list[tuple[float, float]]] = defaultdict(list)
        for bundle, mark in lines:
            if bundle.at not in self.places or mark not in self.places:
                continue
            if line := self.places[mark] - self.places[bundle.at]:
                reading, sigma = bundle.readings[mark]
                sigma += SLACK + (self.sigmas_m[mark] + self.sigmas_m[bundle.at]) / abs(line)
                fresh[bundle.group].append((cmath.phase(line) - reading - bundle.zero_rad, sigma))
        for group, new_votes in fresh.items():
            if group not in self.turns:
                for bundle in self.sights.groups[group]:
                    self.touched.update(dict.fromkeys([bundle.at, *bundle.readings]))
            votes = self.votes[group] = (*self.votes.get(group, ()), *new_votes)
            self.turns[group] = _agreed_turn(votes)
            if len(votes) >= MOST_VOTES:
                self.settled_groups.add(group)


def _doubt(fix: Fix) -> int:
    """0 for a point to be placed at once; the others wait, and the higher the longer."""
    if fix.disputed and fix.spare < 1:
        return 3
    if fix.weakness > WEAK:
        return 2
    return 0 if fix.spare > 0 else 1


def _agreed_turn(votes: tuple[tuple[float, float], ...]) -> float:
    """The weighted mean of the (angle, standard error) pairs that agree with their median."""
    middle = middle_angle([angle for angle, _ in sorted(votes, key=lambda vote: vote[1])])
    middle_sigma = min(sigma for angle, sigma in votes if angle == middle)
    total = weights = 0.0
    for angle, sigma in votes:
        offset = math.remainder(angle - middle, math.tau)
        if abs(offset) < 4 * (sigma + middle_sigma):
            total += offset / sigma**2
            weights += 1 / sigma**2
    return middle + total / weights
