"""The network as a drawing in ASCII DXF of release 12, which every CAD program reads."""

import math
from collections.abc import Iterator, Sequence

from starpair.station.network.results import Network, Point

# Each with its number among AutoCAD's colours: white, red, green and grey.
_LAYERS = {"POINTS": 7, "HELD": 1, "NAMES": 3, "LINES": 8, "FLAGGED": 1}
_LETTERS_ACROSS = 80  # a name's height is this part of the drawing's width
_Group = tuple[int, object]


def dxf_bytes(network: Network, remarks: Sequence[str]) -> tuple[bytes, list[str]]:
    """With x east, y north and z the height, in metres; and the remarks with its own added."""
    points = [point for point in network.points.values() if point.plan_m]
    places = {point.name: _place(point) for point in points}
    remarks = list(remarks)
    if any("east" not in point.coordinates for point in points):
        remarks.append("The book names no projection, so x and y are those of a local plan.")
    with_height = sum("height" in point.coordinates for point in points)
    if 0 < with_height < len(points):
        remarks.append("Points without a height lie at z = 0.")
    groups: list[_Group] = [(999, _escaped(text[:200])) for text in (network.datum, *remarks)]
    groups += [(0, "SECTION"), (2, "HEADER"), (9, "$ACADVER"), (1, "AC1009"), (0, "ENDSEC")]
    groups += _layer_table()
    groups += [(0, "SECTION"), (2, "ENTITIES"), *_entities(network, places), (0, "ENDSEC")]
    lines = [f"{code:3}\r\n{value}\r\n" for code, value in (*groups, (0, "EOF"))]
    return "".join(lines).encode("ascii"), remarks


def _place(point: Point) -> tuple[float, ...]:
    found = {key: result.value for key, result in point.coordinates.items()}
    plan_m = (found["east"], found["north"]) if "east" in found else point.plan_m or ()
    return (*plan_m, found.get("height", 0.0))


def _layer_table() -> Iterator[_Group]:
    yield from [(0, "SECTION"), (2, "TABLES"), (0, "TABLE"), (2, "LAYER"), (70, len(_LAYERS))]
    for name, colour in _LAYERS.items():
        yield from [(0, "LAYER"), (2, name), (70, 0), (62, colour), (6, "CONTINUOUS")]
    yield from [(0, "ENDTAB"), (0, "ENDSEC")]


def _entities(network: Network, places: dict[str, tuple[float, ...]]) -> Iterator[_Group]:
    easts, norths, _ = zip(*places.values(), strict=True)
    across_m = math.hypot(max(easts) - min(easts), max(norths) - min(norths))
    letter_m = across_m / _LETTERS_ACROSS or 1.0
    for name, place in places.items():
        layer = "HELD" if network.points[name].position_held else "POINTS"
        yield from [(0, "POINT"), (8, layer), *_at(place)]
        yield from [(0, "TEXT"), (8, "NAMES"), *_at(place), (40, f"{letter_m:.4f}")]
        yield 1, _escaped(name)
    flagged = {frozenset((each.start, each.end)) for each in network.residuals if each.flagged}
    for line in network.lines:
        if line.start in places and line.end in places:
            layer = "FLAGGED" if frozenset((line.start, line.end)) in flagged else "LINES"
            yield from [(0, "LINE"), (8, layer), *_at(places[line.start])]
            yield from _at(places[line.end], first_code=11)


def _at(place: Sequence[float], first_code: int = 10) -> list[_Group]:
    return [(first_code + 10 * axis, f"{metres:.4f}") for axis, metres in enumerate(place)]


def _escaped(text: str) -> str:
    """Letters beyond ASCII as \\U+XXXX, and likewise the signs that begin CAD's own codes."""
    letters = []
    for letter in text:
        if not letter.isprintable():
            letters.append(" ")
        elif letter.isascii() and letter not in "\\^%":
            letters.append(letter)
        else:
            letters.append(f"\\U+{ord(letter):04X}" if ord(letter) <= 0xFFFF else "?")
    return "".join(letters)
