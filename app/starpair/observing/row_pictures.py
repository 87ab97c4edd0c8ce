"""The planner's diagram and finder field, for the prepared row in hand."""

from typing import NamedTuple

from starpair.observing.appointments import Appointment
from starpair.observing.session import Session
from starpair.planning import plot_data
from starpair.planning.cautions import Caution
from starpair.planning.method_plan import plan_of
from starpair.planning.night_sky import NightSky
from starpair.planning.pointing import Pointing
from starpair.planning.programme_item import ProgrammeItem
from starpair.planning.request import Request
from starpair.reduction.page import Page, Row


class RowPictures(NamedTuple):
    """Only a pair has a diagram, and only a star a finder field."""

    pointing: Pointing
    diagram: plot_data.Diagram | None
    finder: plot_data.Finder | None
    field_radius_rad: float


def _pointing(page: Page, row: Row) -> Pointing | None:
    if row.target is None or row.target.star is None or row["planned.time"] is None:
        return None
    star, time_s = row.target.star, float(page.unwrapped(row["planned.time"]))
    seen, sidereal_rad = page.night.observe(star.index, time_s), page.night.sidereal_rad(time_s)
    zenith_rad, azimuth_rad = float(seen.zenith_distance_rad), float(seen.azimuth_rad)
    return Pointing(star, time_s, float(sidereal_rad), zenith_rad, azimuth_rad)


def row_pictures(session: Session, appointment: Appointment) -> RowPictures | None:
    """None if the row names no star of the catalogue."""
    page = appointment.page
    if not page.method.stars or (own := _pointing(page, appointment.row)) is None:
        return None
    request = Request(page.method.name)
    sky = NightSky(session.methods, page.setup, page.night, request, page.correction)
    finder = None if own.star.is_sun else plot_data.finder(sky, own)
    pair = tuple(filter(None, (_pointing(page, row) for row in appointment.pair)))
    diagram = None
    if len(pair) == 2 and page.method.plan:
        first, last = pair = tuple(sorted(pair, key=lambda pointing: pointing.time_s))
        written = session.book.pages[page.number - 1].data
        recipe = plan_of(page.method).recipe_on_page(sky, written, first.star.index)
        item = ProgrammeItem(recipe, pair, pair, first.time_s, last.time_s, 0.0, Caution(0))
        diagram = plot_data.diagram(sky, item)
    return RowPictures(own, diagram, finder, sky.field_radius_rad)
