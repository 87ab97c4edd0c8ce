"""A programme in words, as the window, the terminal and the printed sheet all give it."""

from collections.abc import Sequence

import numpy as np

from starpair.notation.constants import TIME_SECOND
from starpair.notation.printing import Units, clock_minutes, clock_text
from starpair.planning.advice import Advice
from starpair.planning.circle_settings import Setting
from starpair.planning.night_sky import NightSky
from starpair.planning.programme import Programme
from starpair.planning.programme_item import ProgrammeItem
from starpair.planning.recipe import Recipe

ADVICE_HEADER = ("Method", "Tonight", "Each", "The night")


def sigma_text(recipe: Recipe, sigma_rad: float, units: Units) -> str:
    if recipe.quantity == "time":
        return f"{sigma_rad / TIME_SECOND:.3f} s"
    return units.size(sigma_rad)


def _error_text(key: str, sigma_rad: float, units: Units) -> str:
    seconds = f"{sigma_rad / TIME_SECOND:.3f} s"
    texts = {"clock_correction": seconds, "longitude": f"{units.size(sigma_rad)} ({seconds})"}
    return f"{key.replace('_', ' ')} ± {texts.get(key, units.size(sigma_rad))}"


def summaries(programme: Programme) -> list[str]:
    """For each method: how many, the predicted errors, and how many the wanted accuracy needs."""
    units, accuracy_rad = programme.sky.setup.units, programme.sky.request.accuracy_rad
    lines = []
    for recipe in programme.recipes:
        errors = programme.errors_rad(recipe).items()
        text = ", ".join(_error_text(key, sigma_rad, units) for key, sigma_rad in errors)
        count = recipe.counted(len(programme.of(recipe)))
        line = f"{recipe.title}: {count}, {text or 'too few for a result'}"
        if accuracy_rad and (needed := programme.needed(recipe, accuracy_rad)):
            line += f"; ± {sigma_text(recipe, accuracy_rad, units)} needs {recipe.counted(needed)}"
        lines.append(line + ".")
    return lines


def _hours(sky: NightSky, start_s: float, end_s: float) -> str:
    return " to ".join(clock_minutes(sky.reading_s(time_s)) for time_s in (start_s, end_s))


def hours_text(sky: NightSky, recipe: Recipe) -> str:
    """The dark hours or, for a recipe that observes the Sun, those in which it stands well."""
    if recipe.sun_range_rad is None:
        dark = f"Dark from {_hours(sky, *sky.dark_s)}" if sky.dark_s else "Never dark"
        chosen = (sky.request.start_s, sky.request.end_s) != (None, None) and sky.window_s()
        return f"{dark}; the limits say {_hours(sky, *chosen)}." if chosen else f"{dark}."
    z = sky.sun.direction.zenith_distance_rad
    highest, lowest = recipe.sun_range_rad
    good = np.flatnonzero((z >= highest) & (z <= lowest))
    runs = [run for run in np.split(good, np.flatnonzero(np.diff(good) > 1) + 1) if run.size]
    spans = [_hours(sky, *sky.minutes_s[run[[0, -1]]]) for run in runs]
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
                "" if s is None else f"± {units.size(s)}"
                for s in (option.each_rad, option.night_rad)
            ),
        ]
        for option in advice.options
    ]
