"""What a book determined and its user came for. An adopted value is never among these."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from starpair.clocks.clock import StarFix
from starpair.clocks.kinds_of_time import scale_name
from starpair.notation.printing import Units
from starpair.reduction.quantities import CLOCK_CORRECTION, longitude_in_time
from starpair.reduction.reducer import ReducedPage
from starpair.reduction.results import Result
from starpair.reduction.survey_observations import Observation
from starpair.report import magnetic_sets, wording
from starpair.report.coast_values import coast_references, coast_values, is_of_coast
from starpair.report.station_sheet import poles_known
from starpair.sky.instants import moment_of
from starpair.station.book_reduction import BookReduction
from starpair.station.combining import Combined
from starpair.station.values import XI, MarkValues, StationValues


@dataclass(frozen=True)
class Answer:
    """`beneath` are lesser values that go with the result, and `note` says what it holds for.
    The `remark` is one that must go wherever the value goes."""

    result: Result
    beneath: tuple[Result, ...] = ()
    note: str = ""
    remark: str = ""

    def detail(self, units: Units) -> str:
        """The 95 % interval, the scatter and the number of values."""
        result = self.result
        if result.total_sigma is None:
            return "a single value, whose error is not known"
        interval = result.interval_95
        parts = [
            f"95 % interval {result.quantity.sigma_text(interval, units)}" if interval else "",
            wording.result_detail(replace(result, remark=""), units),
            "" if result.budget else "the error is the scatter alone",
        ]
        return "; ".join(filter(None, parts))

    def lines_beneath(self, units: Units) -> list[str]:
        lines = [
            f"{part.quantity.label} {part.text(units)}"
            + (f" ({part.remark})" if part.remark else "")
            for part in self.beneath
        ]
        remarks = [wording.sentence(self.remark)] if self.remark else []
        return [*remarks, *lines, *self.note.splitlines()]


def answers(reduced: BookReduction) -> list[Answer]:
    """The magnetic field, the station's values, then each clock's correction by the stars. A book
    with none, such as one of time signals or constants, answers with what its pages are for.
    Tides and soundings come last."""
    pages = [page for page in reduced.pages if page.reduction.results and not is_of_coast(page)]
    if reduced.has_network:  # the network answers for the survey's pages
        pages = [page for page in pages if not _is_of_survey(page)]
    for_time = [
        page
        for page in pages
        if page.reduction.results[0].quantity is CLOCK_CORRECTION
        and any(isinstance(fix, StarFix) for fix in page.reduction.fixes)
    ]
    of_station = list(_station_answers(reduced.station)) if reduced.station else []
    found = [*_magnetic_answers(reduced), *of_station, *_latest(for_time)] or _latest(pages)
    coast = coast_values(reduced)
    return found + [Answer(results[0], results[1:], remark=remark) for results, remark in coast]


def _magnetic_answers(reduced: BookReduction) -> Iterator[Answer]:
    for value in magnetic_sets.latest(magnetic_sets.set_values(reduced)):
        when = f"Page {value.page.number}, {value.time_text}"
        yield Answer(value.result, note=f"{when}\n{value.model_line(reduced.setup.units)}")


def _is_of_survey(page: ReducedPage) -> bool:
    return any(isinstance(item, Observation) for item in page.reduction.handed)


def mark_answer(mark: MarkValues) -> Answer:
    """The grid bearing where there is a projection, and otherwise the astronomic azimuth."""
    quantity = replace(mark.at_centre.quantity, label="Astronomic azimuth")
    astronomic = replace(mark.at_centre, quantity=quantity, remark="")
    geodetic = (replace(mark.geodetic, remark=""),) if mark.geodetic else ()
    if mark.grid_bearing:
        return Answer(mark.grid_bearing, (astronomic, *geodetic))
    return Answer(astronomic, geodetic)


def _station_answers(station: StationValues) -> Iterator[Answer]:
    yield from map(mark_answer, station.marks)
    if not station.latitude.adopted:
        yield Answer(station.centre_latitude)
    if not station.longitude.adopted:
        longitude = station.centre_longitude
        in_time = longitude_in_time(longitude.value, longitude.decimals)
        yield Answer(longitude, note=f"In time {in_time}; east is positive")
    found = found_deflection(station)
    adopted = tuple(part for part in station.deflection if part not in found)
    for part in found:
        yield Answer(replace(part, count=_coordinate(station, part).result.count), adopted)


def found_deflection(station: StationValues) -> list[Result]:
    """The components that rest on a coordinate which this book determined."""
    return [part for part in station.deflection if not _coordinate(station, part).adopted]


def _coordinate(station: StationValues, component: Result) -> Combined:
    return station.latitude if component.quantity is XI else station.longitude


def _latest(pages: list[ReducedPage]) -> list[Answer]:
    """Each page's own result. Of pages for the same thing the latest counts, as clocks drift."""
    found: dict[tuple[str, object], Answer] = {}
    for page in sorted(pages, key=_when):
        result, clock = page.reduction.results[0], page.setup.clock
        note, identity = f"From page {page.number}", None
        if result.quantity is CLOCK_CORRECTION and not result.subject and page.reduction.fixes:
            result, identity = replace(result, subject=clock.name), clock.identity
            moment = moment_of(page.reduction.fixes[0].utc_mjd)
            scale = scale_name(clock.keeps, clock.utc_offset_s)
            note = f"At {moment:%Y-%m-%d %H:%M} UT. Added to the reading, it gives {scale}"
        found[result.label, identity] = Answer(result, note=note)
    return list(found.values())


def _when(page: ReducedPage) -> tuple[str, float]:
    return page.date_text, max((fix.utc_mjd for fix in page.reduction.fixes), default=0.0)


def references(reduced: BookReduction) -> list[str]:
    """What the answers refer to, as phrases."""
    keys = {value.key for value in magnetic_sets.set_values(reduced)}
    phrases = _station_references(reduced)
    if "declination" in keys:
        phrases.append("true north for the declination, east positive")
    if "inclination" in keys:
        phrases.append("the horizon for the inclination, down positive")
    return [*phrases, *coast_references(reduced)]


def _station_references(reduced: BookReduction) -> list[str]:
    """The point, the pole, north and the grid."""
    station, units = reduced.station, reduced.setup.units
    if station is None or not station.determined:
        return []
    phrases = ["the instrument's position"]
    if shift := station.centring:
        phrases = [f"the station's centre, {shift.distance_m:g} m from the instrument"]
    known = poles_known(station).values()
    if all(known):
        phrases.append("the mean pole")
    elif any(known):
        phrases.append("the mean pole only in part: on some nights the pole is unknown")
    else:
        phrases.append("the pole of the date, not the mean pole")
    if not (station.latitude.adopted and station.longitude.adopted):
        phrases.append("the plumb line (astronomic coordinates)")
    if station.marks:
        counted_as = "quadrant bearings" if units.in_quadrants else "azimuths clockwise"
        phrases.append(f"{counted_as} from true {units.counted_from}")
    if grid := next((mark.grid for mark in station.marks if mark.grid), None):
        phrases.append(f"bearings from grid {units.counted_from} of {grid.projection}")
    return phrases
