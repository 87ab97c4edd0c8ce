"""Starting positions for the adjustment, found on a plane from the observations alone."""

import cmath
from collections.abc import Iterable, Iterator, Mapping
from statistics import median

from starpair.reduction.survey.loci import MIRROR_MARGIN, Arc, Ray, Subtense, best_fix
from starpair.reduction.survey_observations import Observation
from starpair.station.network.sights import Sights, gather_sights
from starpair.station.network.sketch import HOPELESS, SLACK, Sketch

ECCENTRIC = 0.05  # the largest offset from a centre, as a share of the sights from there
MADE_UP_LENGTH_M = 1000.0
LOOK_AHEAD = 12  # points placed from each of two mirror images, to tell which is right
MOST_MIRROR_TRIALS = 30  # at one standstill, so that a hopeless network is given up quickly

NO_POSITION = "a connection to a point of known position"
NO_AZIMUTH = "an azimuth, or a second point of known position"
NO_SCALE = "a distance, or a second point of known position"
NO_AZIMUTH_OR_SCALE = "an azimuth and a distance, or a second point of known position"
NO_SIDE = "one more direction or distance, to choose between two places that fit equally well"


def rough_positions(
    observations: Iterable[Observation], held: Mapping[str, tuple[float, float]]
) -> tuple[dict[str, tuple[float, float]], dict[str, str]]:
    """East and north in metres of the held points and of all that can be placed from them, and
    for each other point what it lacks, in words that follow "It lacks"."""
    sights = gather_sights(observations)
    sketch = Sketch(sights)
    sketch.orient_by_azimuths()
    sketch.place_all({name: complex(north, east) for name, (east, north) in held.items()})
    blocks_lack: dict[str, str] = {}
    _complete(sketch)
    while _join_a_block(sketch, blocks_lack):
        _complete(sketch)
    sketch.review([name for name in sketch.places if name not in held])
    positions = {name: (place.imag, place.real) for name, place in sketch.places.items()}
    connected = _connected(sights, held)
    lacks = {
        name: _lack(sketch, name, blocks_lack) if name in connected else NO_POSITION
        for name in sights.names
        if name not in positions
    }
    return positions, lacks


def _frontier(sketch: Sketch) -> list[str]:
    return [name for name in sketch.support if name not in sketch.places]


def _complete(sketch: Sketch) -> None:
    sketch.grow()
    while _choose_a_mirror(sketch) or _place_a_centre(sketch):
        sketch.grow()


def _choose_a_mirror(sketch: Sketch) -> bool:
    """Go on a little from each of a point's two places, and keep the one that fits on."""
    trials = 0
    for name in _frontier(sketch):
        fix = best_fix(sketch.loci(name))
        if fix is None or fix.mirror is None or fix.weakness > HOPELESS:
            continue
        if all(other in sketch.places for other in sketch.sights.neighbours(name)):
            continue
        misfits = [_misfit_ahead(sketch, name, p, fix.sigma_m) for p in (fix.place, fix.mirror)]
        if abs(misfits[0] - misfits[1]) > 2 * MIRROR_MARGIN:
            place = fix.place if misfits[0] < misfits[1] else fix.mirror
            sketch.place_all({name: place}, fix.sigma_m)
            return True
        trials += 1
        if trials == MOST_MIRROR_TRIALS:
            break
    return False


def _misfit_ahead(sketch: Sketch, name: str, place: complex, sigma_m: float) -> float:
    trial = sketch.copy()
    trial.place_all({name: place}, sigma_m)
    trial.grow(LOOK_AHEAD)
    placed = [other for other in trial.places if other not in sketch.places]
    waiting = [other for other in sketch.sights.neighbours(name) if other not in trial.places]
    return sum(trial.misfit(other) for other in placed + waiting)


def _place_a_centre(sketch: Sketch) -> bool:
    """Take an eccentric station and its centre for one point, if neither is fixed alone."""
    for name in _frontier(sketch):
        for twin, (offset_m, _) in sketch.sights.lengths[name].items():
            if twin in sketch.places or not sketch.scaled:
                continue
            loci = sketch.loci(name) + sketch.loci(twin, slack_m=offset_m)
            fix = best_fix(loci)
            if fix is None or fix.mirror is not None or fix.weakness > HOPELESS:
                continue
            if offset_m < ECCENTRIC * min(abs(fix.place - locus.anchor) for locus in loci):
                sketch.place_all({name: fix.place}, fix.sigma_m)
                return True
    return False


def _join_a_block(sketch: Sketch, blocks_lack: dict[str, str]) -> bool:
    """Sketch a part of the network by itself, then turn and scale it onto the placed points."""
    blocks_lack.clear()
    for scaled in (True, False):
        tried: set[str] = set()
        for start, end, length_m in _first_lines(sketch, scaled):
            if all(name in tried or name in sketch.places for name in (start, end)):
                continue
            block = Sketch(sketch.sights, scaled)
            block.place_all({start: 0j, end: complex(length_m)})
            _complete(block)
            either_hand = len(block.places) == 2 and _begin_trilateration(block)
            if len(block.places) > 2:
                tried.update(block.places)
                block.review([start, end])
            if scaled and not either_hand and _swing_onto_a_sight(block, sketch):
                return True
            lack = _fit(block, sketch, either_hand)
            if not lack:
                return True
            if len(block.places) > 2 or not sketch.turns:
                for name in block.places:
                    if blocks_lack.get(name, NO_POSITION) == NO_POSITION:
                        blocks_lack[name] = lack
    return False


def _first_lines(sketch: Sketch, scaled: bool) -> Iterator[tuple[str, str, float]]:
    """The lines that a block may begin with: measured ones, or those sighted from both ends."""
    sights = sketch.sights
    for name in sights.names:
        if name in sketch.places:
            continue
        if scaled:
            lengths = list(sights.lengths[name].items())
            lengths.sort(key=lambda line: line[1].sigma / line[1].value)
            yield from ((name, other, length.value) for other, length in lengths)
        else:
            marks = {mark for bundle in sights.bundles_at[name] for mark in bundle.readings}
            seeing = [bundle.at for bundle in sights.bundles_to[name] if bundle.at in marks]
            yield from ((name, other, MADE_UP_LENGTH_M) for other in seeing)


def _begin_trilateration(block: Sketch) -> bool:
    """Put a third point on either side of the first line. The block may come out mirrored."""
    fixes = [(name, best_fix(block.loci(name))) for name in _frontier(block)]
    sided = [(name, fix) for name, fix in fixes if fix and fix.mirror is not None]
    if not sided:
        return False
    name, fix = min(sided, key=lambda each: each[1].weakness)
    block.place_all({name: fix.place}, fix.sigma_m)
    _complete(block)
    return True


def _swing_onto_a_sight(block: Sketch, sketch: Sketch) -> bool:
    """Turn a block that hangs on one placed point by a single sight between it and another, as
    when a traverse sees a known spire only from its far end. Says whether the block was joined."""
    common = [name for name in block.places if name in sketch.places]
    if len(common) != 1 or any(group in sketch.turns for group in block.turns):
        return False
    (pivot,) = common
    for seeing, knowing in ((block, sketch), (sketch, block)):
        for name in _frontier(seeing):
            if name not in knowing.places:
                continue
            radius_m = abs(knowing.places[name] - knowing.places[pivot])
            sigma_m = SLACK * radius_m + knowing.sigmas_m[name]
            loci = [locus for locus in seeing.loci(name) if locus.anchor != seeing.places[pivot]]
            fix = (
                best_fix([*loci, Arc(seeing.places[pivot], radius_m, sigma_m)]) if sigma_m else None
            )
            if fix and fix.mirror is None and fix.weakness <= HOPELESS:
                seeing.place_all({name: fix.place}, fix.sigma_m)
                return not _fit(block, sketch, either_hand=False)
    return False


def _fit(block: Sketch, sketch: Sketch, either_hand: bool) -> str:
    """Move the block's points into the sketch, or say what is lacking for that."""
    places = block.places
    common = [name for name in places if name in sketch.places]
    if not common:
        return NO_POSITION
    here = [places[name] for name in common]
    there = [sketch.places[name] for name in common]
    factor, miss_m = _similarity(here, there)
    if either_hand and factor:
        mirrored = [place.conjugate() for place in here]
        mirrored_factor, mirrored_miss_m = _similarity(mirrored, there)
        noise_m = max(block.sigmas_m.values())
        if max(miss_m, mirrored_miss_m) < 3 * (min(miss_m, mirrored_miss_m) + noise_m):
            return NO_SIDE
        if mirrored_miss_m < miss_m:
            places = {name: place.conjugate() for name, place in places.items()}
            here, factor, miss_m = mirrored, mirrored_factor, mirrored_miss_m
    if not factor:
        turns = [sketch.turns[g] - turn for g, turn in block.turns.items() if g in sketch.turns]
        scale = _scale(block)
        if not turns:
            return NO_AZIMUTH if scale else NO_AZIMUTH_OR_SCALE
        if not scale:
            return NO_SCALE
        if either_hand:
            return NO_SIDE
        factor = cmath.rect(scale, turns[0])
    shift = (sum(there) - factor * sum(here)) / len(common)
    moved = {name: factor * p + shift for name, p in places.items() if name not in sketch.places}
    sketch.place_all(moved, miss_m + abs(factor) * median(block.sigmas_m.values()))
    return ""


def _similarity(here: list[complex], there: list[complex]) -> tuple[complex, float]:
    """The turn and scale that fit best, as one factor, and the root mean square miss. The factor
    is 0 if the points are too few."""
    centre_here, centre_there = sum(here) / len(here), sum(there) / len(there)
    pairs = [(a - centre_here, b - centre_there) for a, b in zip(here, there, strict=True)]
    spread = sum(abs(a) ** 2 for a, _ in pairs)
    if not spread:
        return 0j, 0.0
    factor = sum(a.conjugate() * b for a, b in pairs) / spread
    return factor, (sum(abs(factor * a - b) ** 2 for a, b in pairs) / len(pairs)) ** 0.5


def _scale(block: Sketch) -> float | None:
    if block.scaled:
        return 1.0
    ratios = [
        length.value / abs(block.places[other] - place)
        for name, place in block.places.items()
        for other, length in block.sights.lengths[name].items()
        if block.places.get(other, place) != place
    ]
    return median(ratios) if ratios else None


def _connected(sights: Sights, held: Iterable[str]) -> set[str]:
    queue = list(held)
    reached = set(queue)
    for name in queue:
        fresh = [other for other in sights.neighbours(name) if other not in reached]
        reached.update(fresh)
        queue += fresh
    return reached


def _lack(sketch: Sketch, name: str, blocks_lack: Mapping[str, str]) -> str:
    loci = sketch.loci(name)
    if len(loci) > 1:
        fix = best_fix(loci)
        if fix and fix.mirror is not None and fix.weakness <= HOPELESS:
            return NO_SIDE
        if all(isinstance(locus, Subtense) for locus in loci):
            return "a distance, or a sight to a point off the circle through it and its marks"
        return "a direction or distance that cuts its others at a good angle"
    if blocks_lack.get(name, NO_POSITION) != NO_POSITION:
        return blocks_lack[name]
    if not loci:
        return "two directions, or a direction and a distance, from points that are placed"
    if isinstance(loci[0], Ray):
        return "a distance, or a direction from a second point"
    if isinstance(loci[0], Arc):
        return "a direction, or distances from two more points"
    return "a sight to a third placed point, or a distance"
