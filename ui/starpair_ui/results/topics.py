"""The views that Results lists between the answer and the sheets.

To add one, write a function from the reduced book to its topics, and name it in `TOPIC_MAKERS`.
It yields nothing for a book that has no such values.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import islice

from starpair.notation.printing import Units
from starpair.reduction.blocks import Grid, Plot
from starpair.report import magnetic_sets, plots, station_sheet, wording
from starpair.report.doubts import assumptions
from starpair.station.book_reduction import BookReduction
from starpair.station.combining import Combined
from starpair_ui.results.coast_topics import gauge_topics
from starpair_ui.results.overview import Section, Topic


def first_plots(reduced: BookReduction) -> Sequence[Plot]:
    """Magnetic baselines, the residuals of the station's values, or the first page's own plot.
    Of tides and soundings the last page's is taken, since that is what the others lead up to."""
    determined, units = reduced.station.determined if reduced.station else [], reduced.setup.units
    residuals = [plots.residuals_by_night(c, units) for c in determined if len(c.singles) > 1]
    pages = reduced.pages if station_sheet.has_station(reduced) else reduced.pages[::-1]
    own = (plot for page in pages for plot in page.reduction.plots())
    baselines = magnetic_sets.baseline_plots(magnetic_sets.set_values(reduced), units)
    return baselines[:2] or residuals[:2] or list(islice(own, 1))


def _station_topics(reduced: BookReduction) -> Iterator[Topic]:
    def final() -> list[Section]:
        remarks = [
            (notice.level.capitalize(), wording.notice_text(notice)) for notice in reduced.notices
        ]
        values: list[Section] = [
            *station_sheet.station_lines(reduced),
            *station_sheet.coast_lines(reduced),
        ]
        assumed = [(line, "") for line in assumptions(reduced)]  # in the quiet type of a name
        sections = [*values, ("Remarks", remarks), ("Taken for granted", assumed)]
        return [(title, lines) for title, lines in sections if lines]

    tables: dict[str, Callable[[], Grid]] = {"Pages": partial(station_sheet.pages_grid, reduced)}
    if reduced.has_typed_places:
        tables["Typed places against the catalogue"] = partial(station_sheet.places_grid, reduced)
    title = "Station" if station_sheet.has_station(reduced) else "All pages"
    yield Topic(title, final, partial(first_plots, reduced), tables)


def _magnetic_topics(reduced: BookReduction) -> Iterator[Topic]:
    """Neither has figures at its side, since the tables need the whole width."""
    values, units = magnetic_sets.set_values(reduced), reduced.setup.units
    if not values:
        return
    tables: dict[str, Callable[[], Grid]] = {
        "Set by set": partial(magnetic_sets.sets_grid, values, units)
    }
    for value in magnetic_sets.latest(values):
        if value.result.budget:
            title = f"Error budget of {value.result.quantity.symbol}, page {value.page.number}"
            tables[title] = partial(wording.budget_grid, value.result, units)
    yield Topic(magnetic_sets.TITLE, tuple, tuple, tables, magnetic_sets.model_note(values))
    if baselines := magnetic_sets.baseline_plots(values, units):
        yield Topic("Baselines", tuple, lambda: baselines, {})


def _quantity_topics(reduced: BookReduction) -> Iterator[Topic]:
    for combined in reduced.station.determined if reduced.station else ():
        yield _combined_topic(combined, reduced.setup.units)


def _combined_topic(combined: Combined, units: Units) -> Topic:
    def own_plots() -> Sequence[Plot]:
        if combined.singles:
            return [plots.residuals_by_night(combined, units)]
        return combined.determinations[-1].reduction.plots()[:1]

    tables: dict[str, Callable[[], Grid]] = {
        "By night": partial(station_sheet.nights_grid, combined, units)
    }
    if combined.result.budget:
        tables["Error budget"] = partial(wording.budget_grid, combined.result, units)
    if combined.by_stars():
        tables["By star or pair"] = partial(station_sheet.stars_grid, combined, units)
    title = combined.result.label
    return Topic(
        title, lambda: [(title, station_sheet.scatter_lines(combined, units))], own_plots, tables
    )


def _clock_topics(reduced: BookReduction) -> Iterator[Topic]:
    for history in reduced.clocks:
        if len(history.fixes) > 1:
            table = {"Corrections": partial(station_sheet.clock_grid, history)}
            yield Topic(
                f"Going of {history.name}", tuple, partial(plots.clock_plots, history), dict(table)
            )


TOPIC_MAKERS = (_magnetic_topics, _station_topics, _quantity_topics, _clock_topics, gauge_topics)


def topics(reduced: BookReduction) -> list[Topic]:
    return [topic for make in TOPIC_MAKERS for topic in make(reduced)]
