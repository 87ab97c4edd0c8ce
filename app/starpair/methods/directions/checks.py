"""The checks that an observer makes at the instrument: faces, sets and repeated lengths."""

from collections.abc import Container, Iterator
from statistics import median
from typing import NamedTuple

from starpair.errors import Notice
from starpair.methods.directions.rounds import Round, Set, apart_rad
from starpair.methods.directions.sights import Length
from starpair.methods.directions.solution import MeanSight, Solution
from starpair.methods.directions.two_faces import (
    Faces,
    check_repeats,
    engraved_sense,
    face_slips,
    size_text,
)
from starpair.notation.constants import DEGREE
from starpair.notation.printing import signed
from starpair.reduction.page import Page
from starpair.reduction.slips import circle_slips, explanation
from starpair.reduction.survey.agreement import Miss, against_the_others, length_slips, outliers
from starpair.reduction.vertical_circle import check_levels

_STEEP_RAD = 60 * DEGREE  # if every sight is steeper, the circle probably reads altitudes


class _SetMiss(NamedTuple):
    set: Set
    target: str
    miss: Miss


def checks(solution: Solution) -> Iterator[Notice]:
    """One slip is reported once, by the check that comes closest to its row."""
    page, collimation, zenith_point = solution.page, solution.collimation, solution.zenith_point
    in_sets = {
        odd.set.marks[odd.target]: odd
        for one in solution.rounds
        for odd in _odd_directions(one, collimation.odd)
    }
    for mark in collimation.marks:
        if repeats := list(check_repeats(page, mark, "horizontal")):
            yield from repeats
        elif mark in collimation.odd:
            yield _faces_disagree(page, mark, collimation.odd[mark], in_sets.get(mark))
        elif mark in in_sets:
            yield _sets_disagree(page, mark, in_sets[mark])
    for mark in zenith_point.marks:
        if repeats := list(check_repeats(page, mark, "vertical")):
            yield from repeats
        elif mark in zenith_point.odd:
            yield _index_differs(page, mark, zenith_point.odd[mark])
    yield from check_levels(page, [shot.row for mark in zenith_point.marks for shot in mark.shots])
    yield from _check_steepness(solution)
    for mean in solution.sights:
        for length in mean.lengths:
            yield from _check_lengths(mean, length)
    yield from _check_both_ends(solution)


def _odd_directions(one: Round, doubted: Container[Faces]) -> Iterator[_SetMiss]:
    """The worst first, each then left out of the comparison. Where a mark's sets disagree, one
    in which it is already `doubted` is taken to be at fault."""
    if len(one.sets) < 2:
        return
    readings = {each: dict(each.readings_rad) for each in one.sets}
    while beyond := [odd for odd in _set_misses(one, _aligned(readings)) if odd.miss.excess > 1]:
        worst = max(reversed(beyond), key=lambda odd: round(odd.miss.excess, 6))
        same = (odd for odd in beyond if odd.target == worst.target)
        worst = next((odd for odd in same if odd.set.marks[odd.target] in doubted), worst)
        del readings[worst.set][worst.target]
        yield worst


def _aligned(readings: dict[Set, dict[str, float]]) -> dict[Set, dict[str, float]]:
    """The sets turned onto each other by the median of their common marks, which one misread
    mark does not move."""
    known_rad: dict[str, float] = {}
    aligned = {}
    for each, own in readings.items():
        turns_rad = [own[target] - known_rad[target] for target in own if target in known_rad]
        turn_rad = each.zero_rad
        if turns_rad:
            turn_rad = turns_rad[0] + median(apart_rad(turn, turns_rad[0]) for turn in turns_rad)
        aligned[each] = {target: reading_rad - turn_rad for target, reading_rad in own.items()}
        known_rad = aligned[each] | known_rad
    return aligned


def _set_misses(one: Round, directions: dict[Set, dict[str, float]]) -> Iterator[_SetMiss]:
    """Each set against the other sets, less what all its marks share: any mark, the first one
    too, may be the one that was misread."""
    offsets: dict[Set, dict[str, Miss]] = {each: {} for each in one.sets}
    for target, sets in one.sets_of.items():
        if len(left := [each for each in sets if target in directions[each]]) > 1:
            first_rad = directions[left[0]][target]
            values_rad = [apart_rad(directions[each][target], first_rad) for each in left]
            sigmas_rad = [each.marks[target].sigma_rad for each in left]
            for each, miss in zip(left, against_the_others(values_rad, sigmas_rad), strict=True):
                offsets[each][target] = miss
    for each, own in offsets.items():
        if len(own) > 1:
            sizes_rad = [miss.size for miss in own.values()]
            misses = against_the_others(sizes_rad, [miss.sigma for miss in own.values()])
            yield from (_SetMiss(each, t, miss) for t, miss in zip(own, misses, strict=True))


def _faces_disagree(page: Page, mark: Faces, miss: Miss, in_sets: _SetMiss | None) -> Notice:
    """A slip in face 1 moves the mean and the half difference the same way, and one in face 2
    opposite ways. So other sets tell which face it was."""
    suspects = sorted((1, 2), key=mark.last_row)
    if in_sets:
        suspects = [1 if in_sets.miss.size * miss.size > 0 else 2]
    size_rad, allowed_rad = 2 * mark.gain * miss.size, 2 * mark.gain * miss.allowed
    sense, blamed = engraved_sense(page, "horizontal"), suspects[-1]
    message = (
        f"the two faces on {mark.mark}, here and in row {mark.last_row(3 - blamed) + 1}, disagree "
        f"by {size_text(page, size_rad)}, and {size_text(page, allowed_rad)} is allowed"
    )
    message += explanation(size_rad, allowed_rad, face_slips(page, mark, suspects, (sense, -sense)))
    return Notice.warning("faces-disagree", message, mark.last_row(blamed), "horizontal")


def _sets_disagree(page: Page, mark: Faces, odd: _SetMiss) -> Notice:
    size_rad, allowed_rad = odd.miss.size, odd.miss.allowed
    message = (
        f"the direction to {mark.mark} in set {odd.set.label} differs from that in the other sets "
        f"by {size_text(page, size_rad)}, and {size_text(page, allowed_rad)} is allowed"
    )
    what = "this set's reading" if len(mark.shots) == 1 else "each reading in this set"
    slips = circle_slips(page, engraved_sense(page, "horizontal"), what)
    message += explanation(size_rad, allowed_rad, slips)
    return Notice.warning("sets-disagree", message, mark.rows[-1], "horizontal")


def _index_differs(page: Page, mark: Faces, miss: Miss) -> Notice:
    first, last = sorted(mark.last_row(face) for face in (1, 2))
    sense = engraved_sense(page, "vertical")
    message = (
        f"V₁ + V₂ on {mark.mark}, here and in row {first + 1}, is out by "
        f"{size_text(page, 2 * miss.size)}, and {size_text(page, 2 * miss.allowed)} is allowed"
    )
    message += explanation(
        2 * miss.size, 2 * miss.allowed, face_slips(page, mark, (1, 2), (sense, sense))
    )
    return Notice.warning("vertical-sum", message, last, "vertical")


def _check_steepness(solution: Solution) -> Iterator[Notice]:
    zeniths_rad = [mean.zenith_rad for mean in solution.sights if mean.zenith_rad is not None]
    if zeniths_rad and median(abs(z - 90 * DEGREE) for z in zeniths_rad) > _STEEP_RAD:
        message = (
            "most sights are steeper than 60°: does the vertical circle count from the horizon?"
        )
        yield Notice.warning("steep-sights", message, key="vertical_zero", table="instrument")


def _check_lengths(mean: MeanSight, length: Length) -> Iterator[Notice]:
    for miss in outliers(length.each_m, [length.sigma_m] * len(length.each_m)):
        message = (
            f"this distance to {mean.sight.mark} differs from its others by "
            f"{signed(miss.size, 3)} m, and {miss.allowed:.3f} m is allowed"
        )
        message += explanation(miss.size, miss.allowed, length_slips("it"))
        yield Notice.warning("distances-disagree", message, length.rows[miss.place], length.key)


def _check_both_ends(solution: Solution) -> Iterator[Notice]:
    """A line that is measured from both ends, or again after a new set-up."""
    lines: dict[frozenset[str], list[tuple[MeanSight, Length]]] = {}
    for mean in solution.sights:
        ends = frozenset((mean.sight.at.casefold(), mean.sight.mark.casefold()))
        lines.setdefault(ends, []).extend((mean, length) for length in mean.lengths)
    for same in lines.values():
        if len(same) < 2 or any(next(_check_lengths(*each), None) for each in same):
            continue
        level_m = [mean.level_m(length) for mean, length in same]
        for miss in outliers(level_m, [mean.level_sigma_m(length) for mean, length in same]):
            mean, length = same[miss.place]
            message = (
                f"the level distance from {mean.sight.at} to {mean.sight.mark} differs from the "
                f"line's other measures by {signed(miss.size, 3)} m, "
                f"and {miss.allowed:.3f} m is allowed"
            )
            message += explanation(miss.size, miss.allowed, length_slips("it"))
            yield Notice.warning("distances-disagree", message, length.rows[0], length.key)
