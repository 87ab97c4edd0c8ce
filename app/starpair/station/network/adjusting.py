"""A book's survey pages, adjusted together."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from starpair.book.setup import Setup
from starpair.errors import InputError, Notice
from starpair.notation.numbers import quoted
from starpair.reduction.reducer import ReducedPage
from starpair.reduction.survey_observations import (
    Angle,
    Observation,
)
from starpair.station.network.datum import network_datum, star_azimuths
from starpair.station.network.positions import (
    points_of,
)
from starpair.station.network.results import Network, Surface
from starpair.station.network.summary import adjusted_network
from starpair.station.network.survey import Survey
from starpair.station.values import StationValues


def adjust_network(
    setup: Setup,
    pages: Sequence[ReducedPage],
    station: StationValues | None,
    progress: Callable[[float], None] | None = None,
) -> Network:
    """`progress` hears the share that is done, and may raise an exception to cancel."""
    handed = [o for page in pages for o in page.reduction.handed if isinstance(o, Observation)]
    return adjust_observations(setup, handed, station, pages, progress)


def adjust_observations(
    setup: Setup,
    observations: Sequence[Observation],
    station: StationValues | None = None,
    pages: Sequence[ReducedPage] = (),
    progress: Callable[[float], None] | None = None,
) -> Network:
    names: dict[str, str] = {}
    for name in [*setup.points, *(name for o in observations for name in points_of(o))]:
        names.setdefault(name.casefold(), name)
    own_name = setup.station.name or "Station"
    is_named = own_name.casefold() in names
    if station and any(mark.at_centre.subject.casefold() in names for mark in station.marks):
        names.setdefault(own_name.casefold(), own_name)
    station_name = names.get(own_name.casefold())
    try:
        datum = network_datum(setup, station, station_name)
    except InputError as error:
        notice = Notice.error("bad-value", str(error), table="network")
        return Network(Surface.LOCAL, "Nothing is adjusted.", {}, notices=[notice])
    if station_name and not is_named and list(datum.places) == [station_name]:
        message = (
            f"the stars were observed at {quoted(own_name)}, which no survey page names; "
            "if it is one of their points, give the station that point's name"
        )
        datum.notices.append(Notice.warning("station-not-named", message, table="network"))
    survey = Survey(setup, datum, list(names.values()), progress or (lambda share: None))
    survey.take([_respelt(o, names) for o in observations])
    if station and station_name:
        survey.orient(list(star_azimuths(station, pages, datum, station_name, names)))
    survey.adjust()
    return adjusted_network(survey)


def _respelt(o: Observation, names: dict[str, str]) -> Observation:
    """With each point spelt as it was first."""
    if all(names[name.casefold()] == name for name in points_of(o)):
        return o
    if isinstance(o, Angle):
        o = replace(o, backsight=names[o.backsight.casefold()])
    return replace(o, at=names[o.at.casefold()], to=names[o.to.casefold()])
