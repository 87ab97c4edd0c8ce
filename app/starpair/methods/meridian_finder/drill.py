"""How the meridian finder is practised: what its prisms show, and a page that needs no plan."""

import datetime as dt
from typing import Any

import numpy as np

from starpair.errors import InputError
from starpair.methods.meridian_finder.model import LATITUDES_RAD, Finder
from starpair.notation.constants import ARCSEC, TAU, Array
from starpair.notation.printing import clock_text
from starpair.planning.writing_rows import page_date
from starpair.reduction.page import Page
from starpair.simulation.drill import MARK, Drill, Level, Task
from starpair.sky.night import Night


class Prisms:
    """The finder as the simulator's `Attachment`."""

    name = "meridian finder"
    stars: tuple[str, ...] = ("Polaris", "β UMi")
    # β UMi is dimmed, since on a red screen colour cannot tell the two apart.
    magnitudes: tuple[float, ...] = (2.0, 5.0)
    advice = (
        "Turn the attachment (PgUp, PgDn) until the images are closest. Put the brighter, "
        "Polaris, on the cross, then Space."
    )

    def aim_rad(self, page: Page) -> tuple[float, float]:
        """A little beside the pole."""
        return 90 * ARCSEC, TAU / 4 - page.night.site.latitude_rad + 60 * ARCSEC

    def images_rad(
        self, page: Page, rights_rad: Array, aboves_rad: Array, turned_rad: float
    ) -> tuple[Array, Array]:
        """Each prism brings its star towards the middle by the star's polar distance."""
        finder = _finder(page)
        prisms_rad = np.array([finder.p1_rad, finder.p2_rad])
        across, up = np.sin(rights_rad), np.cos(rights_rad) * np.sin(aboves_rad)
        away_rad = np.arccos(np.cos(rights_rad) * np.cos(aboves_rad))
        stretch = away_rad / np.maximum(np.hypot(across, up), 1e-12)
        bearings_rad = turned_rad - np.array([0.0, finder.s_rad])
        return (
            across * stretch + prisms_rad * np.sin(bearings_rad),
            up * stretch - prisms_rad * np.cos(bearings_rad),
        )


def _finder(page: Page) -> Finder:
    given = [page.settings[f"finder.{key}"] for key in ("p1", "p2", "s")]
    if None in given:
        return Finder.of_epoch(page.settings["finder.epoch"] or page.night.year)
    return Finder(*given)


class FinderDrill(Drill):
    def unplanned_page(self, night: Night, date: dt.date) -> dict[str, Any]:
        """The finder works at any hour of the night: mark, pole in both faces, mark."""
        if not LATITUDES_RAD[0] <= night.site.latitude_rad <= LATITUDES_RAD[1]:
            raise InputError("the meridian finder is made for latitudes of 15° to 75° north")
        start_s = round(night.noon_s + 11 * 3600, -2)
        on_pole = [
            {"face": face, "planned": {"time": clock_text(start_s + 180 * (face - 1), 0, " ")}}
            for face in (1, 2)
        ]
        return {
            "date": page_date(night, start_s),
            "finder": {"epoch": date.year // 10 * 10},
            "readings": [{"mark": MARK, "face": 1}, *on_pole, {"mark": MARK, "face": 2}],
        }


DRILL = FinderDrill(
    Task.ATTACHMENT, Level.STRIDING, circles=("horizontal",), reads_level=False, attachment=Prisms()
)
