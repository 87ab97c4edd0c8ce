"""How the simulator observes stars all round the sky, for latitude and longitude together."""

from dataclasses import replace

from starpair.reduction.page import Page
from starpair.simulation.drill import Drill, Finds, Level, Task


class PositionDrill(Drill):
    def for_page(self, page: Page) -> Drill:
        """At one equal altitude the telescope stays clamped, and no circle is read."""
        if page.settings["zenith_distance"] is None:
            return self
        return replace(self, level=Level.TELESCOPE, circles=())


DRILL = PositionDrill(
    Task.HORIZONTAL_THREADS,
    Level.INDEX,
    Finds.TIME | Finds.LATITUDE,
    circles=("vertical",),
    instrument="total-station",
    usual_count=16,
)
