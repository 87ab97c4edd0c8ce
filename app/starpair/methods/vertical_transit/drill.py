"""How the simulator observes transits through a mark's vertical, with the recording micrometer."""

from starpair.notation.constants import DEGREE
from starpair.reduction.page import Page
from starpair.simulation.drill import Drill, Level, Task


class VerticalTransitDrill(Drill):
    def plane_rad(self, page: Page) -> float:
        return float(page.settings["instrument_azimuth"])

    def linked_mark(self, page: Page) -> str:
        return page.settings["mark"] or "the mark"

    def usual_azimuth_rad(self, variant: str | None) -> float:
        """Variant A suits a mark near the meridian, and B one far from it."""
        return (65 if variant == "B" else 12) * DEGREE


DRILL = VerticalTransitDrill(Task.CONTACTS, Level.STRIDING, instrument="transit")
