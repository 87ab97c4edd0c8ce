"""The kinds of time that a clock may keep: their names, and how fast they part."""

from starpair.notation import kinds
from starpair.notation.constants import DAY_S, SIDEREAL_RATE
from starpair.notation.printing import Units

SIDEREAL_GAIN_S = DAY_S * (SIDEREAL_RATE - 1)  # on mean time, in one mean day
_NAMES = {"sidereal": "local apparent sidereal time", "mean": "local mean time", "utc": "UTC"}


def offset_name(utc_offset_s: float) -> str:
    return kinds.UTC_OFFSET.echo(utc_offset_s, Units())


def scale_name(keeps: str, utc_offset_s: float = 0.0) -> str:
    if keeps == "utc" and utc_offset_s:
        return f"zone time, {offset_name(utc_offset_s)}"
    return _NAMES[keeps]
