"""How the simulator observes Talcott pairs: bisected with the micrometer, turned between stars."""

import math

from starpair.reduction.page import Row
from starpair.simulation.drill import Drill, Finds, Level, Task


class TalcottDrill(Drill):
    def face(self, row: Row, azimuth_rad: float) -> int:
        """In face 1 the eyepiece is east for a south star, and west for a north star."""
        south = math.cos(azimuth_rad) < 0
        return 1 if (row["eyepiece"] == "east") == south else 2

    def lacking(self, row: Row) -> str:
        return "the eyepiece, east or west" if row["eyepiece"] is None else ""


DRILL = TalcottDrill(
    Task.MICROMETER, Level.REVERSING, Finds.LATITUDE, instrument="transit", usual_count=10
)
