"""Soundings, fixed by sextant or GNSS and reduced to datum (Handbuch 1906, §§ 77, 80-83, 87-90)."""

from collections.abc import Mapping
from typing import Any

from starpair.methods.soundings import keys
from starpair.reduction.coast.gauges import Gauge
from starpair.reduction.coast.soundings import NetworkMarks, Soundings
from starpair.reduction.method import Goal, Method, Need, reduced_later


def _is_earlier(page: Mapping[str, Any], other: Mapping[str, Any], earlier: bool) -> bool:
    """Lines of two pages that cross are compared on the later page."""
    return earlier


SOUNDINGS = Method(
    "soundings",
    "Soundings",
    "Depths along lines, fixed by two sextant angles or GNSS and reduced to datum.",
    keys.COLUMNS,
    reduced_later("starpair.methods.soundings.results", "reduce_soundings"),
    needs=Need.DATE | Need.CLOCK | Need.DAYS,
    takes=(Gauge, NetworkMarks, Soundings),
    gives=(Soundings,),
    takes_of_own=_is_earlier,
    settings=keys.SETTINGS,
    goal=Goal.COAST,
    listing=keys.LISTING,
)
