"""Which of the coordinates in an instrument's file may hold a network.

Most were computed from the very shots that are to be adjusted, and some only fill a field that
the instrument insists on. Holding either kind would bend the network to fit them.
"""

import cmath
import math
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from functools import partial
from itertools import combinations
from textwrap import shorten

from starpair.exchange.source_tables import GivenPlace, Source
from starpair.exchange.survey_sets import DirectionSet, Pointing

_SAME_M = 0.002  # two records of one value differ by their rounding
# Known points fit a measurement within this, which allows for a grid's scale and for curvature.
_FITS_M, _FITS_PER_M = 0.1, 0.001
_POSITION, _HEIGHT = ("east", "north"), ("height",)

_Values = dict[str, tuple[float, ...]]  # by point
_Misfits = Callable[[DirectionSet, _Values], Iterator[tuple[str, str]]]


def known_points(source: Source, sets: Sequence[DirectionSet]) -> dict[str, dict[str, float]]:
    """East, north and height by point. What is held, and what is not, is remarked.

    A single known position needs an azimuth, which is added to one of the `sets`.
    """
    used = {own.station for own in sets} | {p.mark for own in sets for p in own.pointings}
    places = [place for place in source.places if place.point in used]
    entered = _entered(places, sets)
    if computed := {place.point: None for place in places if place.point not in entered}:
        source.remark(f"Not held, since the instrument computed them: {_listed(list(computed))}.")
    known: dict[str, dict[str, float]] = {}
    parts: list[tuple[str, tuple[str, ...], _Misfits]] = [
        ("position", _POSITION, _misfit_lengths),
        ("height", _HEIGHT, partial(_misfit_heights, known=known)),
    ]
    for noun, keys, misfits in parts:
        values, refused = _trusted(entered, keys, sets, misfits)
        if keys == _POSITION and len(values) == 1 and not _orient(source, sets, values, computed):
            refused["since nothing in the file orients the network about it"] += values
            values = {}
        for point, own in values.items():
            known.setdefault(point, {}).update(zip(keys, own, strict=True))
        if values:
            source.remark(f"Held in {noun}: {_listed(list(values))}.")
        for reason, points in refused.items():
            source.remark(f"Not held in {noun}, {reason}: {_listed(points)}.")
    if not known:
        source.remark("No point is held; enter those that are known under [points].")
    return known


def _orient(
    source: Source, sets: Sequence[DirectionSet], positions: _Values, computed: Collection[str]
) -> bool:
    """Give the one known station the azimuth with which the instrument computed its farthest
    point. Being the only azimuth, it strains nothing. False if there is no such point."""
    ((station, (east_m, north_m)),) = positions.items()
    sights = [
        (complex(place["north"] - north_m, place["east"] - east_m), own, pointing)
        for own in sets
        for pointing in (own.pointings if own.station == station else ())
        if pointing.mark in computed
        and (place := source.points[pointing.mark]).keys() >= {*_POSITION}
    ]
    sights = [s for s in sights if abs(abs(s[0]) - _level_m(s[2])) < _FITS_M < abs(s[0])]
    if not sights:
        return False
    line, own, pointing = max(sights, key=lambda sight: abs(sight[0]))
    cells = {key: own.pointings[-1].cells[key] for key in ("instrument_height", "set")}
    cells |= {"mark": pointing.mark, "face": "", "note": "from the instrument's coordinates"}
    cells["azimuth"] = f"{math.degrees(cmath.phase(line)) % 360:.6f}°"
    own.pointings.append(Pointing(pointing.number, cells))
    source.remark(
        f"The azimuth from {station} to {pointing.mark} is taken from the instrument's "
        "coordinates, to orient the network. Strike its row out if you have a better one."
    )
    return True


def _listed(points: Sequence[str]) -> str:
    return shorten(", ".join(points), 200, placeholder=" …")


def _entered(
    places: Sequence[GivenPlace], sets: Sequence[DirectionSet]
) -> dict[str, list[GivenPlace]]:
    """The records of the points whose coordinates did not come from the shots. Where the file
    does not say, they must stand before any shot from which they could have been computed."""
    computable_from: dict[str, int] = {}  # by point: the line
    free_stations = set()
    for own in sets:
        shots = [p for p in own.pointings if "vertical" in p.cells]  # not a backsight record
        marks = {p.mark: p.number for p in reversed(shots)}
        ranged = {p.mark for p in shots if _level_m(p) > 0}
        if own.station not in computable_from:
            earlier = computable_from.keys() | {
                place.point for place in places if place.after_line < own.pointings[0].number
            }
            if len(ranged & earlier) > 1 or len(marks.keys() & earlier) > 2:
                free_stations.add(own.station)
        if len(marks) > 1:
            computable_from.setdefault(own.station, sorted(marks.values())[1])
        computable_from = marks | computable_from
    records: dict[str, list[GivenPlace]] = defaultdict(list)
    computed = set()
    for place in places:
        is_late = place.after_line >= computable_from.get(place.point, math.inf)
        is_resected = place.of_station and place.point in free_stations
        if place.entered:
            records[place.point].append(place)
        elif place.entered is False or is_late or (is_resected and place.point not in records):
            computed.add(place.point)
        elif place.point not in computed:
            records[place.point].append(place)
    return dict(records)


def _trusted(
    entered: dict[str, list[GivenPlace]],
    keys: tuple[str, ...],
    sets: Sequence[DirectionSet],
    misfits: _Misfits,
) -> tuple[_Values, dict[str, list[str]]]:
    """The positions or heights that can be held, and the other points by the reason why not."""
    values: _Values = {}
    refused: dict[str, list[str]] = defaultdict(list)
    for point, places in entered.items():
        given = [tuple(p.values[k] for k in keys) for p in places if p.values.keys() >= {*keys}]
        real = [own for own in given if any(own)]
        if real and all(math.dist(own, real[0]) < _SAME_M for own in real):
            values[point] = real[0]
        elif given:
            refused["being given in two ways" if real else "being only zeros"].append(point)
    if keys == _POSITION:
        counts = Counter(values.values())
        for point in [point for point, own in values.items() if counts[own] > 1]:
            refused["being given to several points"].append(point)
            del values[point]
    pairs = {frozenset(pair) for own in sets for pair in misfits(own, values)}
    while pairs:
        # Of two that contradict only each other, neither is known to be the right one.
        blamed = Counter(point for pair in pairs for point in pair)
        worst = [point for point in values if blamed[point] == max(blamed.values())]
        refused["since the measurements contradict it"] += worst
        values = {point: own for point, own in values.items() if point not in worst}
        pairs = {pair for pair in pairs if pair.isdisjoint(worst)}
    return values, refused


def _level_m(pointing: Pointing) -> float:
    if pointing.cells.get("distance"):
        return pointing.length_m("distance")
    return pointing.length_m("slope_distance") * abs(math.sin(pointing.zenith_rad))


def _misfit_lengths(own: DirectionSet, positions: _Values) -> Iterator[tuple[str, str]]:
    """Pairs of points whose distance, as this set measures it, is not that of their positions."""
    seen = {own.station: 0j}
    for pointing in own.pointings:
        if pointing.mark in positions and _level_m(pointing) > 0:
            spot = cmath.rect(_level_m(pointing), pointing.horizontal_rad)
            seen.setdefault(pointing.mark, -spot if pointing.cells["face"] == "2" else spot)
    for one, other in combinations(seen.keys() & positions.keys(), 2):
        length_m = abs(seen[one] - seen[other])
        if _is_off(math.dist(positions[one], positions[other]) - length_m, length_m):
            yield one, other


def _misfit_heights(
    own: DirectionSet, heights: _Values, known: dict[str, dict[str, float]]
) -> Iterator[tuple[str, str]]:
    seen = {own.station: (0.0, 0.0)}  # by point: its height above the station, and its distance
    for pointing in (p for p in own.pointings if p.mark in heights):
        slope_m = pointing.length_m("slope_distance")
        if math.isnan(slope_m) and pointing.zenith_rad % math.pi > 0:
            level_m = _level_m(pointing)
            if math.isnan(level_m) and known.keys() >= {own.station, pointing.mark}:
                ends = ([known[end][k] for k in _POSITION] for end in (own.station, pointing.mark))
                level_m = math.dist(*ends)
            slope_m = level_m / abs(math.sin(pointing.zenith_rad))
        instrument_m, target_m = (
            float(pointing.cells.get(key) or 0) for key in ("instrument_height", "target_height")
        )
        rise_m = slope_m * math.cos(pointing.zenith_rad) + instrument_m - target_m
        if math.isfinite(rise_m):
            seen.setdefault(pointing.mark, (rise_m, slope_m))
    for one, other in combinations(seen.keys() & heights.keys(), 2):
        rise_m, length_m = seen[one][0] - seen[other][0], seen[one][1] + seen[other][1]
        if _is_off(heights[one][0] - heights[other][0] - rise_m, length_m):
            yield one, other


def _is_off(misfit_m: float, length_m: float) -> bool:
    return abs(misfit_m) > _FITS_M + _FITS_PER_M * length_m
