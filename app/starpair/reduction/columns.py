"""Columns that several methods share. `dataclasses.replace` adapts one to a method."""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

from starpair.errors import InputError
from starpair.notation import kinds
from starpair.notation.fields import Field, is_blank
from starpair.notation.printing import Units
from starpair.sky.names import names_sun


def on_star(row: Mapping[str, Any]) -> bool:
    return is_blank(row.get("mark"))


def on_sun(row: Mapping[str, Any]) -> bool:
    return names_sun(str(row.get("star", "")))


def limb_sign(limb: str | None, limbs: tuple[str, str]) -> int:
    """−1 if a limb or quadrant is on the first of two opposite limbs, +1 on the second, else 0."""
    words = (limb or "").split()
    return (limbs[1] in words) - (limbs[0] in words)


def is_by_motion(limb: str | None) -> bool:
    """Whether a limb is named as leading or trailing, and so has no side until it has a time."""
    return bool(limb_sign(limb, ("trailing", "leading")))


def limb_in_sky(limb: str, azimuth_grows: bool) -> str:
    """Left or right for leading or trailing. A Sun whose azimuth grows moves to the right."""
    ahead, behind = ("right", "left") if azimuth_grows else ("left", "right")
    return limb.replace("leading", ahead).replace("trailing", behind)


PAIR = Field("pair", "Pair", kinds.LABELS, default=())
STAR = Field("star", "Star", kinds.STAR, required=True)
# On a page that has rows for marks too, a row names the one or the other.
STAR_OR_MARK = (
    replace(STAR, note="blank for a mark", when=on_star),
    Field(
        "mark", "Mark", kinds.MARK, "instead of a star", when=lambda row: is_blank(row.get("star"))
    ),
)
# In a quadrant the Sun touches both threads, so that both circles are read on a limb.
_SIDES = ("left", "right", "leading", "trailing")
_QUADRANTS = tuple(
    f"{height} {side}"
    for sides in (_SIDES[:2], _SIDES[2:])
    for height in ("upper", "lower")
    for side in sides
)
_LIMB_ALIASES = {
    "center": "centre",
    "top": "upper",
    "bottom": "lower",
    "preceding": "leading",
    "following": "trailing",
    **dict.fromkeys(("l", "le"), "left"),
    **dict.fromkeys(("u", "up", "upp", "uppe"), "upper"),
    **dict.fromkeys(("lo", "low", "lowe"), "lower"),
    **dict.fromkeys(("upper l", "upper le"), "upper left"),
    **dict.fromkeys(("lower l", "lower le"), "lower left"),
    **{" ".join(reversed(quadrant.split())): quadrant for quadrant in _QUADRANTS},
}
_LIMBS = kinds.choice(
    ("centre", "left", "right", "upper", "lower", *_QUADRANTS[:4], *_SIDES[2:], *_QUADRANTS[4:]),
    _LIMB_ALIASES,
)


def _read_limb(raw: Any, units: Units) -> Any:
    """The words "edge" and "limb" add nothing: a trailing edge is the trailing limb."""
    if isinstance(raw, str):
        words = [w for w in re.split(r"[\s_-]+", raw.lower()) if w not in ("", "edge", "limb")]
        raw = " ".join(words) or raw
    return _LIMBS.read(raw, units)


def _store_limb(text: str, units: Units) -> Any:
    with suppress(InputError):
        return _read_limb(text, units)
    return text


LIMB = Field(
    "limb",
    "Limb",
    replace(
        _LIMBS,
        hint="left, right, upper, lower, leading, trailing or centre",
        read=_read_limb,
        store=_store_limb,
    ),
    "of the Sun, as it stands in the sky",
    when=on_sun,
)
FACE = Field(
    "face", "Face", kinds.FACE, "1 when the vertical circle reads z", default=1, carry=True
)
TIMES = Field("times", "Time", kinds.TIMES, required=True, single="time", when=on_star)
HORIZONTAL = Field("horizontal", "Horizontal circle", kinds.CIRCLE, required=True)
VERTICAL = Field("vertical", "Vertical circle", kinds.VERTICAL_CIRCLE, required=True)
LEVEL = Field("level", "Level", kinds.LEVEL)
SET = Field("set", "Set", kinds.TEXT, "blank finds the sets from the readings", rare=True)
