"""A network arranged for drawing: where its points lie, and which lines were observed."""

import math
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QPointF, QRectF

from starpair_ui.printing.plan_view import PlanExtent, Viewpoint

if TYPE_CHECKING:
    from starpair.station.network.results import Network, Residual

MARGIN = 180  # in tenths of a point
_LEAST_EXTENT_M = 1.0  # so that a lone point has a scale too


class Sight(NamedTuple):
    """Two points, and all that was observed between them in either direction."""

    start: str
    end: str
    residuals: list["Residual"]

    @property
    def flagged(self) -> bool:
        return any(residual.flagged for residual in self.residuals)

    @property
    def largest_normalised(self) -> float:
        return max(abs(residual.normalised or 0.0) for residual in self.residuals)


def sights(network: "Network") -> list[Sight]:
    """The flagged first, worst at the top; then in the book's order. An angle is on both arms."""
    found: dict[frozenset[str], Sight] = {}
    for residual in network.residuals:
        for end in filter(None, (residual.end, residual.backsight)):
            pair = frozenset((residual.start, end))
            found.setdefault(pair, Sight(residual.start, end, [])).residuals.append(residual)
    return sorted(found.values(), key=lambda s: -s.largest_normalised if s.flagged else 1.0)


def round_down(size: float) -> float:
    """To 1, 2 or 5 times a power of ten."""
    power = 10.0 ** math.floor(math.log10(size))
    return power * max((step for step in (2, 5) if step * power <= size), default=1)


class NetworkLayout(PlanExtent):
    """`points` are those with a place. `drawn` numbers the sights that have one at both ends,
    and `ends` has those two points' numbers."""

    def __init__(self, network: "Network") -> None:
        self.points = [point for point in network.points.values() if point.plan_m]
        self.plan_m = np.array([point.plan_m for point in self.points], float).reshape(-1, 2)
        self.sights = sights(network)
        number = {point.name: k for k, point in enumerate(self.points)}
        placed = [
            (k, number[sight.start], number[sight.end], sight.flagged)
            for k, sight in enumerate(self.sights)
            if sight.start in number and sight.end in number
        ]
        table = np.array(placed, int).reshape(-1, 4)
        self.drawn, self.ends, self.flagged = table[:, 0], table[:, 1:3], table[:, 3] == 1
        corners_m = self.plan_m if self.points else np.zeros((1, 2))
        # The whole plan leaves room for names and ellipses.
        super().__init__(corners_m, _LEAST_EXTENT_M, (2 * MARGIN, MARGIN))

    def places(self, view: Viewpoint, field: QRectF) -> NDArray[np.float64]:
        """Each point's x and y in the picture, with north at the top."""
        return self.placing(view, field).places(self.plan_m)

    def sight_near(self, at: QPointF, reach: float, view: Viewpoint, field: QRectF) -> int | None:
        """The number of the sight that passes nearest to a place in the picture."""
        if not len(self.drawn):
            return None
        places = self.places(view, field) - (at.x(), at.y())
        start = places[self.ends[:, 0]]
        along = places[self.ends[:, 1]] - start
        share = -(start * along).sum(axis=1) / np.maximum((along**2).sum(axis=1), 1e-9)
        distances = np.hypot(*(start + along * share.clip(0, 1)[:, None]).T)
        return int(self.drawn[distances.argmin()]) if distances.min() <= reach else None
