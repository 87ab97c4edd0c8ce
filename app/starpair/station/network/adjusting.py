"""A book's survey pages, adjusted together."""

from collections.abc import Callable, Sequence

from starpair.book.setup import Setup
from starpair.reduction.reducer import ReducedPage
from starpair.station.network.results import Network, Surface
from starpair.station.values import StationValues


def adjust_network(
    setup: Setup,
    pages: Sequence[ReducedPage],
    station: StationValues | None,
    progress: Callable[[float], None] | None = None,
) -> Network:
    return Network(Surface.LOCAL, "Nothing is adjusted.", {})
