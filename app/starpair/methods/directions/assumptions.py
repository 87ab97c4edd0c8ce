"""What a page of directions takes for granted because the book does not say it."""

from collections.abc import Iterable, Iterator
from itertools import pairwise

from starpair.methods.directions.solution import Solution
from starpair.notation.printing import first_few
from starpair.reduction.results import Assumption

_MOST_NAMES = 4


def assumptions(solution: Solution) -> Iterator[Assumption]:
    yield from _places(solution)
    yield from _circles(solution)
    yield from _heights(solution)
    yield from _weights(solution)


def _listed(names: Iterable[str]) -> str:
    return first_few(dict.fromkeys(names), _MOST_NAMES)


def _places(solution: Solution) -> Iterator[Assumption]:
    page = solution.page
    if solution.setups and not page.settings["at"]:
        first = solution.setups[0]
        if not any(row["at"] for row in page.tables["readings"][: first.shots[0].row.index + 1]):
            message = f"no point is named for the instrument, so the station, {first.at}, is taken"
            yield Assumption("at", message, "at")
    numbered = {setup.at for setup in solution.setups if setup.shots[-1].set}
    if parted := [
        one.at for one in solution.rounds if len(one.sets) > 1 and one.at not in numbered
    ]:
        message = (
            f"the sets at {_listed(parted)} are not numbered, "
            "so a new one is taken to begin where the readings jump"
        )
        yield Assumption("sets", message, "set", "readings")


def _circles(solution: Solution) -> Iterator[Assumption]:
    collimation, zenith_point = solution.collimation, solution.zenith_point
    if collimation.is_needed and collimation.is_unknown:
        message = (
            "no mark is read in both faces and no collimation is given, so it is taken as zero"
        )
        yield Assumption("collimation", message, "collimation", "instrument")
    if zenith_point.is_needed and zenith_point.is_unknown:
        message = (
            "the vertical circle's index error is neither given nor found, so it is taken as zero"
        )
        yield Assumption("index-error", message, "zenith_point", "instrument")
    if solution.page.instrument.telescope_offset_m:
        measured = {mean.sight.mark.casefold() for mean in solution.sights if mean.lengths}
        lone = (mark.mark for mark in collimation.marks if not mark.has_both)
        far = [
            n
            for n in lone
            if n.casefold() not in measured and not solution.page.setup.mark(n).distance_m
        ]
        if far:
            message = (
                f"no distance is given for {_listed(far)}, so the telescope's offset is neglected"
            )
            yield Assumption("mark-distance", message, "distance", "readings")


def _heights(solution: Solution) -> Iterator[Assumption]:
    sights = [mean.sight for mean in solution.sights if mean.sight.vertical]
    if bare := [sight.at for sight in sights if sight.instrument_height_m is None]:
        message = f"no instrument height is given at {_listed(bare)}, so it is taken as zero"
        yield Assumption("instrument-height", message, "instrument_height", "readings")
    rows = solution.page.tables["readings"]
    with_heights = {sight.at for sight in sights if sight.instrument_height_m}
    kept = [
        setup.at
        for before, setup in pairwise(solution.setups)
        if setup.at in with_heights
        and all(
            row["instrument_height"] is None
            for row in rows[before.shots[-1].row.index + 1 : setup.shots[0].row.index + 1]
        )
    ]
    if kept:
        message = f"no new instrument height is given at {_listed(kept)}, so the one before is kept"
        yield Assumption("instrument-height-kept", message, "instrument_height", "readings")
    if bare := [sight.mark for sight in sights if sight.target_height_m is None]:
        message = f"no target height is given for {_listed(bare)}, so it is taken as zero"
        yield Assumption("target-height", message, "target_height", "readings")
    level = [
        m.sight.mark
        for m in solution.sights
        if m.zenith_rad is None and any(n.key == "stadia" for n in m.lengths)
    ]
    if level:
        message = (
            f"the staff at {_listed(level)} has no vertical reading, so the sight is taken as level"
        )
        yield Assumption("level-sight", message, "vertical", "readings")


def _weights(solution: Solution) -> Iterator[Assumption]:
    rows = [shot.row for setup in solution.setups for shot in setup.shots]
    unweighted = [row for row in rows if row["sigma"] is None]
    usual = (
        (
            "direction_sigma",
            "a direction",
            "5″",
            any(
                row["horizontal"] or row["angle"] or row["azimuth"] is not None
                for row in unweighted
            ),
        ),
        ("vertical_sigma", "a zenith distance", "10″", any(row["vertical"] for row in unweighted)),
        (
            "distance_sigma",
            "a length",
            "5 mm",
            any(row["distance"] or row["slope_distance"] for row in rows),
        ),
    )
    for key, what, size, is_used in usual:
        if is_used and f"instrument.{key}" not in solution.page.setup.written:
            message = f"no standard error is given for {what}, so {size} is taken"
            yield Assumption(key.replace("_", "-"), message, key, "instrument")
