"""A network made by hand, with known places, for testing what draws it."""

import math

from starpair.reduction.results import Result
from starpair.station.network.results import (
    EAST,
    NORTH,
    Ellipse,
    Network,
    ObservationKind,
    Point,
    Residual,
    Surface,
    Variance,
)


def lattice(side, neighbours=((0, 1), (1, 0)), flagged=()):
    """Points 100 m apart, named east-north. The first is held, and one more has no place."""
    points, residuals = {}, []
    for east in range(side):
        for north in range(side):
            name, place = f"{east}-{north}", (100.0 * east, 100.0 * north)
            held = not points
            coordinates = {
                quantity.key: Result(quantity, value, None if held else 0.01, 5)
                for quantity, value in zip((EAST, NORTH), place, strict=True)
            }
            ellipse = None if held else Ellipse(0.02, 0.005, math.radians(30))
            points[name] = Point(name, coordinates, held, plan_m=place, ellipse=ellipse)
            for right, up in neighbours:
                if east + right < side and 0 <= north + up < side:
                    end, rows = f"{east + right}-{north + up}", (len(residuals),)
                    bad = (name, end) in flagged
                    fit = (0.05, 9.0) if bad else (0.001, 0.2)
                    kind = ObservationKind.DISTANCE
                    residuals.append(Residual(kind, name, end, 1, rows, *fit, 0.5, bad))
    points["<b>Lost"] = Point("<b>Lost", {}, lacks="needs a second ray")
    datum = "Held by 0-0."
    return Network(Surface.PLANE, datum, points, residuals=residuals, positions=Variance(1.25, 5))
