"""Columns that several methods share. `dataclasses.replace` adapts one to a method."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from starpair.notation import kinds
from starpair.notation.fields import Field, is_blank


def on_star(row: Mapping[str, Any]) -> bool:
    return is_blank(row.get("mark"))


def on_sun(row: Mapping[str, Any]) -> bool:
    return str(row.get("star", "")).strip().lower() == "sun"


def limb_sign(limb: str | None, limbs: tuple[str, str]) -> int:
    """−1 if a limb or quadrant is on the first of two opposite limbs, +1 on the second, else 0."""
    words = (limb or "").split()
    return (limbs[1] in words) - (limbs[0] in words)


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
_QUADRANTS = ("upper left", "upper right", "lower left", "lower right")
_LIMB_ALIASES = {
    "center": "centre",
    "l": "left",
    **dict.fromkeys(("u", "up", "upp", "uppe"), "upper"),
    **dict.fromkeys(("lo", "low", "lowe"), "lower"),
    **{quadrant.replace(" ", "-"): quadrant for quadrant in _QUADRANTS},
}
LIMB = Field(
    "limb",
    "Limb",
    kinds.choice(("centre", "left", "right", "upper", "lower", *_QUADRANTS), _LIMB_ALIASES),
    "of the Sun, as it stands in the sky",
    when=on_sun,
)
FACE = Field(
    "face", "Face", kinds.FACE, "1 when the vertical circle reads z", default=1, carry=True
)
TIMES = Field("times", "Time", kinds.TIMES, required=True, single="time", when=on_star)
HORIZONTAL = Field("horizontal", "Horizontal circle", kinds.CIRCLE, required=True)
VERTICAL = Field("vertical", "Vertical circle", kinds.CIRCLE, required=True)
LEVEL = Field("level", "Level", kinds.LEVEL)
SET = Field("set", "Set", kinds.TEXT, "blank finds the sets from the readings", rare=True)
