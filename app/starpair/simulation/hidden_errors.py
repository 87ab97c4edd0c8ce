"""The errors of the simulated instrument, air and chronometer: set by the user, or hidden."""

import zlib
from collections.abc import Mapping
from typing import Any

import numpy as np

from starpair.errors import InputError
from starpair.notation import kinds
from starpair.notation.constants import ARCSEC
from starpair.notation.fields import Field, read_fields
from starpair.notation.kinds import arcseconds, number
from starpair.notation.printing import Units

FAULTS = (
    Field("collimation", "Collimation", arcseconds(-120, 120)),
    Field("axis_tilt", "Axis tilt", arcseconds(-30, 30), "right end high in face 1"),
    Field("zenith_point", "Zenith point", arcseconds(-120, 120), "with the bubble centred"),
    Field("level_drift", "Level drift", arcseconds(-10, 10), "in an hour"),
    Field("screw_value", "Screw value", arcseconds(-2, 2), "true minus booked, per turn"),
    Field("contact_width", "Contact width", number("s", 0, 1)),
    Field("seeing", "Seeing", arcseconds(0, 10), "how much the image dances"),
    Field("refraction", "Refraction", number("%", -20, 20), "more than the formula"),
    Field("clock_correction", "Clock correction", kinds.CORRECTION, "true time minus reading"),
    Field("clock_rate", "Clock rate", number("s/day", -100, 100)),
    Field("temperature_a", "Temperature term a", number("", -5, 5), "s a day for 1° from 15 °C"),
    Field("temperature_b", "Temperature term b", number("", -1, 1), "the same, for its square"),
    Field("wander", "Clock wander", number("s", 0, 5), "after an hour"),
)
# The range of size of a hidden error. A good observation eliminates these, so they are there
# even on a night without noise.
_ELIMINATED = {
    "collimation": (4 * ARCSEC, 15 * ARCSEC),
    "axis_tilt": (1 * ARCSEC, 3 * ARCSEC),
    "zenith_point": (5 * ARCSEC, 25 * ARCSEC),
    "level_drift": (0.3 * ARCSEC, 1 * ARCSEC),
    "clock_correction": (5.0, 25.0),
}
# The standard deviation of a hidden error that stays in the result.
_REMAINING = {
    "screw_value": 0.01 * ARCSEC,
    "refraction": 0.2,
    "temperature_a": 0.01,
    "temperature_b": 0.001,
}
_USUAL = {"seeing": 0.7 * ARCSEC, "wander": 0.002}


def generator(seed: int, *purpose: object) -> np.random.Generator:
    """Random numbers for one purpose, so that no draw depends on which others were made."""
    return np.random.default_rng([seed, zlib.crc32(" ".join(map(str, purpose)).encode())])


def either_way(seed: int, purpose: str, least: float, most: float) -> float:
    random = generator(seed, purpose)
    return float(random.uniform(least, most) * random.choice((-1, 1)))


def hidden_fault(key: str, seed: int, noise: bool) -> float:
    if key in _ELIMINATED:
        return either_way(seed, key, *_ELIMINATED[key])
    if key in _REMAINING:
        return float(generator(seed, key).normal() * _REMAINING[key]) * noise
    return _USUAL.get(key, 0.0) * noise


def read_faults(table: Mapping[str, Any]) -> dict[str, float]:
    """Those that are set, in radians and seconds."""
    keys = [field.key for field in FAULTS]
    for key in table:
        if key not in keys:
            raise InputError(f"there is no error “{key}”; there are {', '.join(keys)}")
    values, notices = read_fields(table, FAULTS, Units())
    if notices:
        raise InputError(notices[0].message)
    if abs(values["clock_correction"] or 0.0) > 3600:
        raise InputError("clock_correction: the simulated clock is at most an hour off")
    return {key: value for key, value in values.items() if value is not None}
