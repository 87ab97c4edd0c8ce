"""A programme in words, as the window, the terminal and the printed sheet all give it."""

from collections.abc import Sequence

import numpy as np

from starpair.adjustment.propagation import BudgetLine
from starpair.notation.constants import TIME_SECOND
from starpair.notation.printing import Units, clock_minutes, clock_text, in_sentence
from starpair.planning.advice import Advice
from starpair.planning.circle_settings import Setting
from starpair.planning.night_sky import NightSky
from starpair.planning.programme import Programme
from starpair.planning.programme_item import ProgrammeItem
from starpair.planning.recipe import Recipe
from starpair.reduction.error_sources import SCATTER
from starpair.reduction.quantities import AZIMUTH, CLOCK_CORRECTION, LONGITUDE
from starpair.reduction.results import Result

ADVICE_HEADER = ("Method", "Tonight", "Scatter of one", "Of all", "Whole error")


def sigma_text(recipe: Recipe, sigma_rad: float, units: Units) -> str:
    """An error of a recipe's result, to two digits."""
    if recipe.quantity == "time":
        return CLOCK_CORRECTION.sigma_text(sigma_rad / TIME_SECOND, units).removeprefix("± ")
    return units.size(sigma_rad, AZIMUTH.decimals_for(sigma_rad, units))


def source_name(line: BudgetLine) -> str:
    """For the middle of a sentence; an abbreviation keeps its capitals."""
    return in_sentence(line.source.label)


def whole_error_text(result: Result, units: Units) -> str:
    quantity, whole = result.quantity, result.total_sigma or 0.0
    text = f"{in_sentence(quantity.label)} {quantity.sigma_text(whole, units)}"
    if quantity is LONGITUDE:
        text += f" or {CLOCK_CORRECTION.sigma_text(whole / TIME_SECOND, units)}"
    return text


def _error_text(result: Result, units: Units) -> str:
    quantity = result.quantity
    beside = f"scatter {quantity.sigma_text(result.sigma or 0.0, units)}"
    largest = max(result.budget, key=lambda line: line.sigma)
    if largest.source != SCATTER:
        beside += f", {source_name(largest)} {quantity.sigma_text(largest.sigma, units)}"
    return f"{whole_error_text(result, units)} ({beside})"


def accuracy_text(programme: Programme, recipe: Recipe, accuracy_rad: float) -> str:
    """How many pairs an accuracy needs, or why none will give it. Empty without a result."""
    if (found := programme.attainment(recipe, accuracy_rad)) is None:
        return ""
    units, in_time = programme.sky.setup.units, recipe.quantity == "time"
    wanted = f"{accuracy_rad / TIME_SECOND:.3f} s" if in_time else units.size(accuracy_rad)
    if found.pairs_needed:
        more = ", more than are planned" if found.pairs_needed > len(programme.of(recipe)) else ""
        return f"± {wanted} needs {recipe.counted(found.pairs_needed)}{more}"
    assert found.limit
    basis = f" ({found.limit.basis})" if found.limit.basis else ""
    return (
        f"± {wanted} cannot be had: ± {sigma_text(recipe, found.floor_rad, units)} remains with "
        f"any number of {recipe.noun}s, chiefly from the {source_name(found.limit)}{basis}"
    )


def summaries(programme: Programme) -> list[str]:
    """For each method: how many, the whole errors, and what the wanted accuracy needs."""
    units, accuracy_rad = programme.sky.setup.units, programme.sky.request.accuracy_rad
    lines = []
    for recipe in programme.recipes:
        results = programme.whole_errors[recipe].values()
        text = ", ".join(_error_text(result, units) for result in results)
        count = recipe.counted(len(programme.of(recipe)))
        line = f"{recipe.title}: {count}, {text or 'too few for a result'}"
        if accuracy_rad and (needs := accuracy_text(programme, recipe, accuracy_rad)):
            line += f"; {needs}"
        lines.append(line + ".")
    return lines


def span_text(sky: NightSky, start_s: float, end_s: float) -> str:
    return " to ".join(clock_minutes(sky.reading_s(time_s)) for time_s in (start_s, end_s))


def hours_text(sky: NightSky, recipe: Recipe) -> str:
    """The dark hours or, for a recipe that observes the Sun, those in which it stands well."""
    if recipe.sun_range_rad is None:
        dark = f"Dark from {span_text(sky, *sky.dark_s)}" if sky.dark_s else "Never dark"
        chosen = (sky.request.start_s, sky.request.end_s) != (None, None) and sky.window_s()
        return f"{dark}; the limits say {span_text(sky, *chosen)}." if chosen else f"{dark}."
    z = sky.sun.direction.zenith_distance_rad
    highest, lowest = recipe.sun_range_rad
    good = np.flatnonzero((z >= highest) & (z <= lowest))
    runs = [run for run in np.split(good, np.flatnonzero(np.diff(good) > 1) + 1) if run.size]
    spans = [span_text(sky, *sky.minutes_s[run[[0, -1]]]) for run in runs]
    return f"Good hours for the Sun, from noon to noon: {' and '.join(spans) or 'none'}."


def setting_header(items: Sequence[ProgrammeItem]) -> list[str]:
    faced = any(pointing.face for item in items for pointing in item.pointings)
    face = ["Face"] if faced else []
    return ["Clock", "Star", "Mag", *face, "Vertical", "Horizontal"]


def setting_cells(setting: Setting, units: Units, header: Sequence[str]) -> list[str]:
    star = setting.pointing.star
    cells = {
        "Clock": clock_text(setting.clock_s),
        "Star": star.name,
        "Mag": "" if star.is_sun else f"{star.magnitude:.1f}",
        "Face": str(setting.pointing.face or ""),
        "Vertical": units.circle(setting.vertical_rad, -1),
        "Horizontal": units.circle(setting.horizontal_rad, -1),
    }
    return [cells[name] for name in header]


def advice_rows(advice: Advice, units: Units) -> list[list[str]]:
    return [
        [
            option.recipe.title,
            option.recipe.counted(option.count),
            *(
                "" if s is None else AZIMUTH.sigma_text(s, units)
                for s in (option.each_rad, option.night_rad, option.whole_rad)
            ),
        ]
        for option in advice.options
    ]
