"""How a plan in metres, with north at the top, is laid on a picture."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QRectF


def corners(box: QRectF) -> NDArray[np.float64]:
    """The top left and the bottom right, as rows of x and y."""
    return np.array([[box.left(), box.top()], [box.right(), box.bottom()]])


class Viewpoint(NamedTuple):
    """The place in the middle of the picture, and how much larger it is than the whole plan."""

    east_m: float
    north_m: float
    zoom: float = 1.0


class Placing(NamedTuple):
    """The plan at one `scale`, which is the picture's units for a metre."""

    field: QRectF
    east_m: float
    north_m: float
    scale: float

    def places(self, plan_m: NDArray[np.float64]) -> NDArray[np.float64]:
        """Rows of x and y in the picture."""
        middle = self.field.center()
        from_middle = (plan_m - (self.east_m, self.north_m)) * (self.scale, -self.scale)
        return np.asarray(from_middle + np.array([middle.x(), middle.y()]))

    def plan_m(self, x: float, y: float) -> tuple[float, float]:
        right, down = x - self.field.center().x(), y - self.field.center().y()
        return self.east_m + right / self.scale, self.north_m - down / self.scale

    def may_show(self, ends: NDArray[np.float64]) -> NDArray[np.bool_]:
        """For each pair of places, whether the line between is not wholly to one side."""
        low, high = corners(self.field)
        before = (np.maximum(ends[:, 0], ends[:, 1]) < low).any(axis=1)
        beyond = (np.minimum(ends[:, 0], ends[:, 1]) > high).any(axis=1)
        return np.asarray(~(before | beyond))


class PlanExtent:
    """What the whole plan shows, and the `margins` that it leaves free at the sides and the top."""

    def __init__(
        self, plan_m: NDArray[np.float64], least_m: float, margins: tuple[float, float]
    ) -> None:
        low_m, high_m = plan_m.min(axis=0), plan_m.max(axis=0)
        self.extent_m, self._margins = np.maximum(high_m - low_m, least_m), np.array(margins)
        self.whole = Viewpoint(*((low_m + high_m) / 2).tolist())

    def placing(self, view: Viewpoint, field: QRectF) -> Placing:
        size = np.array([field.width(), field.height()])
        room = np.maximum(size - 2 * self._margins, self._margins.min())
        scale = float(min(room / self.extent_m)) * view.zoom
        return Placing(field, view.east_m, view.north_m, scale)
