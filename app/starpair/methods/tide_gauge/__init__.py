"""A tide gauge's levels, datum and harmonic constants (Handbuch 1906, §§ 75-79, 84-86)."""

from collections.abc import Mapping
from typing import Any

from starpair.methods.tide_gauge import keys
from starpair.reduction.coast.gauges import Gauge, same_name
from starpair.reduction.method import Goal, Method, Need, reduced_later


def _is_reference(page: Mapping[str, Any], other: Mapping[str, Any], earlier: bool) -> bool:
    return "reference" in page and same_name(page["reference"], other.get("gauge", keys.UNNAMED))


TIDE_GAUGE = Method(
    "tide-gauge",
    "Tide gauge",
    "Staff readings, high and low waters or a logger's series: levels, datum and predictions.",
    keys.COLUMNS,
    reduced_later("starpair.methods.tide_gauge.results", "reduce_gauge"),
    needs=Need.DATE | Need.CLOCK | Need.DAYS,
    takes=(Gauge,),
    gives=(Gauge,),
    takes_of_own=_is_reference,
    settings=keys.SETTINGS,
    bulk=keys.SERIES,
    goal=Goal.COAST,
    named_by="gauge",
    listing=keys.LISTING,
    slow_imports=("utide",),
)
