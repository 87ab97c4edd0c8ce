"""The lines of a printed computation that several methods have in common."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any

import numpy as np

from starpair.notation import printing
from starpair.notation.constants import TIME_SECOND, Array
from starpair.reduction.blocks import Block, Paragraph
from starpair.reduction.page import Page, Row
from starpair.reduction.quantities import Quantity
from starpair.reduction.stars import page_values
from starpair.reduction.stars.pointings import Pointings
from starpair.sky.horizon import Direction

SMALL_TERMS = (
    "The small terms are diurnal aberration, the Sun's parallax, and the curvature of the path "
    "between the threads."
)

clock = partial(printing.hms, decimals=3)
span = partial(printing.span, decimals=3)
hour_angle = partial(printing.hour_angle, decimals=3)
signed_dms = partial(printing.dms, sign=True)
factor = partial(printing.signed, decimals=4)


def in_hours(angle_rad: float) -> str:
    return clock(angle_rad / TIME_SECOND)


def in_seconds(angle_rad: float) -> str:
    return span(angle_rad / TIME_SECOND)


def column_title(row: Row) -> str:
    name = row.target.name if row.target else row["mark"]
    return f"{row.index + 1}: {name}" + ("" if row.use else " (struck out)")


def value_text(page: Page, quantity: Quantity, value: float) -> str:
    """A single value, with the thousandths that a clock correction needs in a computation."""
    return span(value) if quantity.unit == "s" else quantity.text(value, page.units)


class Lines(list[tuple[str, str, Sequence[str]]]):
    """The lines for `blocks.steps`. Of each line's values, those at `kept` are printed."""

    def __init__(self, kept: Iterable[int]) -> None:
        super().__init__()
        self.kept = list(kept)

    def add(
        self, name: str, symbol: str, values: Sequence[Any] | Array, text: Callable[..., str] = str
    ) -> None:
        self.append((name, symbol, [text(values[k]) for k in self.kept]))

    def add_same(self, name: str, symbol: str, text: str) -> None:
        self.append((name, symbol, [text] * len(self.kept)))

    def add_if_any(self, name: str, symbol: str, values: Array, text: Callable[..., str]) -> None:
        if any(values[k] for k in self.kept):
            self.add(name, symbol, values, text)

    def add_hour_angle(self, seen: Pointings) -> None:
        """From the clock reading to the hour angle and declination."""
        sighting = seen.sighting
        several = len(seen.owner) > len(seen.rows)
        self.add("Clock" + ", mean of the threads" * several, "U", seen.reading_s, clock)
        self.add_if_any("Correction", "u", seen.mean(sighting.correction_s), span)
        self.add("Sidereal time", "θ", seen.mean_angle(sighting.sidereal_rad), in_hours)
        self.add("Right ascension", "α", seen.mean_angle(sighting.place.ra_rad), in_hours)
        self.add(
            "Hour angle θ − α", "t", seen.mean_angle(sighting.direction.hour_angle_rad), hour_angle
        )
        self.add("Declination", "δ", seen.mean(sighting.place.dec_rad), signed_dms)

    def add_result(self, page: Page, quantity: Quantity, values: Sequence[float] | Array) -> None:
        """The last steps: the pole, and the value."""
        if pole := page_values.pole_term_rad(page, quantity):
            self.add_same("To the mean pole", "", printing.arcsec(pole))
        self.add(quantity.label, quantity.symbol, values, partial(value_text, page, quantity))


def by_formula(seen: Direction) -> tuple[Array, Array]:
    """Azimuth and zenith distance from the bare triangle, as a hand computation gives them."""
    sin, cos = np.sin(seen.latitude_rad), np.cos(seen.latitude_rad)
    meridian, polar = np.cos(seen.dec_rad) * np.cos(seen.hour_angle_rad), np.sin(seen.dec_rad)
    east, north = -np.cos(seen.dec_rad) * np.sin(seen.hour_angle_rad), polar * cos - meridian * sin
    return np.arctan2(east, north), np.arctan2(np.hypot(east, north), polar * sin + meridian * cos)


def formulas(*lines: str) -> list[Block]:
    return [Paragraph(line, "formula") for line in lines]


def starting_values(page: Page, reading_s: float) -> str:
    """What else stands in the formulas, and the way to sidereal time near a reading."""
    night, site = page.night, page.night.instant_site
    text = f"Computed with φ = {signed_dms(site.latitude_rad)}"
    if night.keeps != "sidereal":
        text += f" and λ = {signed_dms(site.longitude_rad)} ({in_seconds(site.longitude_rad)})"
    text += ", at the pole of the date." if any(night.pole_rad) else "."
    if night.keeps != "sidereal":
        hour_s = (reading_s + page.correction.at(reading_s)) // 3600 * 3600
        greenwich = in_hours(night.sidereal_rad(hour_s) - site.longitude_rad)
        text += (
            f" At T₀ = {hour_s // 3600 % 24:.0f} h of the clock's time, Greenwich apparent "
            f"sidereal time is θ₀ = {greenwich}, and θ = θ₀ + λ + 1.00273791 (U + u − T₀)."
        )
    if page.instrument.level_sense < 0 and "level_sense" in page.method.constants:
        text += " The level is numbered the other way, so μ counts as negative."
    return text


def time_formula(page: Page, lack: str) -> str:
    """How what the hour angles lack becomes the result."""
    if page.clock.keeps == "utc":
        return f"λ = starting λ + {lack}"
    return f"u = starting u + {lack}" + (" / 1.002738" if page.clock.keeps == "mean" else "")
