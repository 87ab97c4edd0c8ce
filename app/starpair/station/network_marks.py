"""Handing the network's points to the pages that take their marks from it."""

import difflib
import math
from collections.abc import Sequence
from functools import cache
from typing import TYPE_CHECKING

from starpair.book.setup import Setup
from starpair.errors import InputError
from starpair.reduction.coast.soundings import NetworkMarks, PlacedMark
from starpair.reduction.method import Goal, Method
from starpair.reduction.reducer import FromBook, ReducedPage
from starpair.reduction.survey_observations import Observation
from starpair.station.values import station_values

if TYPE_CHECKING:
    from starpair.station.network.results import Network, Point


def has_network(setup: Setup, pages: Sequence[ReducedPage]) -> bool:
    handed = (item for page in pages for item in page.reduction.handed)
    return bool(setup.points) or any(isinstance(item, Observation) for item in handed)


def placed_mark(point: "Point") -> PlacedMark | None:
    """None if the network gives the point no latitude and longitude."""
    if "latitude" not in point.coordinates:
        return None
    own_m = point.ellipse.major_m if point.ellipse else 0.0
    whole_m = max(sigma or 0.0 for sigma in point.sigmas_m)
    return PlacedMark(
        point.name,
        math.degrees(point.coordinates["latitude"].value),
        math.degrees(point.coordinates["longitude"].value),
        own_m,
        math.sqrt(max(whole_m**2 - own_m**2, 0.0)),
        point.flagged_shift_m,
    )


def _network_marks(setup: Setup, pages: Sequence[ReducedPage]) -> NetworkMarks:
    @cache
    def network() -> "Network":
        from starpair.station.network.adjusting import adjust_network

        return adjust_network(setup, pages, station_values(setup, list(pages)))

    def find(name: str) -> PlacedMark:
        if not has_network(setup, pages):
            raise InputError("give its latitude and longitude under Marks")
        points = {key.casefold(): point for key, point in network().points.items()}
        if (point := points.get(name.casefold())) is None:
            close = difflib.get_close_matches(name[:60], list(network().points), 1)
            advice = f"did you mean “{close[0]}”?" if close else "give its position under Marks"
            raise InputError(f"it is no point of the network; {advice}")
        if mark := placed_mark(point):
            return mark
        if point.plan_m is None:
            raise InputError(f"the network cannot place it, for lack of {point.lacks or 'sights'}")
        raise InputError("the network has no latitudes; hold a point by one, or give a projection")

    return NetworkMarks(find)


def _bears_on_network(method: Method) -> bool:
    return method.goal not in (Goal.COAST, Goal.MAGNETIC)


NETWORK_MARKS = FromBook(NetworkMarks, _bears_on_network, _network_marks)
