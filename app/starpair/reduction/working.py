"""The lines of a printed computation that several methods have in common."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any

import numpy as np

from starpair.notation import printing
from starpair.notation.constants import TIME_SECOND, Array, Floats, centred
from starpair.reduction.blocks import Block, Paragraph
from starpair.reduction.page import Page, Row
from starpair.reduction.quantities import CLOCK_CORRECTION, Quantity
from starpair.reduction.stars.pointings import Pointings
from starpair.reduction.stars.unknown import Unknown
from starpair.sky.horizon import Direction
from starpair.sky.small_terms import Shift, diurnal_aberration, horizontal_parallax_rad, parallax
from starpair.sky.triangle import azimuth_and_zenith_distance

SMALL_TERMS = (
    "Diurnal aberration adds 0.32″ cos φ sin A cos z to z, and 0.32″ cos φ cos A / sin z to A. "
    "Where they are listed, parallax adds π (sin z + v cos A cos z) to z and −π v sin A / sin z to "
    "A, with v = 0.0034 sin 2φ; and curvature is the mean over the threads less the value at their "
    "mean time."
)

_ROUNDING = 1e-12  # what the arithmetic leaves of a term that is not there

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
    return quantity.text(value, page.units)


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
        if any(abs(values[k]) > _ROUNDING for k in self.kept):
            self.add(name, symbol, values, text)

    def add_personal_equation(self, page: Page) -> None:
        if page.late_s:
            self.add_same("Personal equation, added to u", "−p", span(-page.late_s))

    def add_hour_angle(self, seen: Pointings) -> None:
        """From the clock reading to the hour angle and declination."""
        sighting = seen.sighting
        several = len(seen.owner) > len(seen.rows)
        self.add("Clock, mean of the threads" if several else "Clock", "U", seen.reading_s, clock)
        self.add_if_any("Correction", "u", seen.mean(sighting.correction_s), span)
        self.add_personal_equation(seen.page)
        self.add("Sidereal time", "θ", seen.mean_angle(sighting.sidereal_rad), in_hours)
        self.add("Right ascension", "α", seen.mean_angle(sighting.place.ra_rad), in_hours)
        self.add(
            "Hour angle θ − α", "t", seen.mean_angle(sighting.direction.hour_angle_rad), hour_angle
        )
        self.add("Declination", "δ", seen.mean(sighting.place.dec_rad), signed_dms)
        self.add_parallax(seen.page, seen.mean(sighting.place.nearness), "π")

    def add_parallax(self, page: Page, nearness: Array, symbol: str) -> None:
        """The Sun's horizontal parallax at the station, which changes by 0.3″ through the year."""
        site = page.night.site
        values = horizontal_parallax_rad(site.latitude_rad, nearness, site.height_m)
        self.add_if_any("Horizontal parallax", symbol, np.asarray(values), printing.arcsec)

    def add_result(self, unknown: Unknown, values: Sequence[float] | Array) -> None:
        """The last steps: the pole, and the value."""
        page, quantity = unknown.page, unknown.quantity
        if quantity is CLOCK_CORRECTION and unknown.start:
            self.add_same("Starting u", "", span(unknown.start))
        if unknown.pole_rad:
            self.add_same("To the mean pole", "", printing.arcsec(unknown.pole_rad))
        self.add(quantity.label, quantity.symbol, values, partial(value_text, page, quantity))


def by_formula(seen: Direction) -> tuple[Array, Array]:
    """Azimuth and zenith distance from the bare triangle, as a hand computation gives them."""
    return azimuth_and_zenith_distance(seen.hour_angle_rad, seen.dec_rad, seen.latitude_rad)


def small_terms(
    seen: Pointings, extra_hour_angle_rad: Floats = 0.0, extra_latitude_rad: Floats = 0.0
) -> dict[str, Shift]:
    """By name, what leads from `by_formula` at a row's mean time to the direction observed."""
    each = by_formula(seen.each(extra_hour_angle_rad, extra_latitude_rad))
    mean = seen.direction(extra_hour_angle_rad, extra_latitude_rad)
    azimuth, zenith = by_formula(mean)
    nearness = seen.mean(seen.sighting.place.nearness)
    return {
        "Diurnal aberration": diurnal_aberration(mean),
        "Parallax": parallax(mean, nearness, seen.page.night.site.height_m),
        "Curvature": Shift(
            centred(seen.mean_angle(each[0]) - azimuth), seen.mean(each[1]) - zenith
        ),
    }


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
    if page.units.counted_from == "south":
        text += " Azimuths are printed from south, but the formulas count them from north."
    return text + level_value(page)


def level_value(page: Page) -> str:
    """μ with the sign that it has in the formulas, as a sentence to follow another."""
    value_rad = page.instrument.level_rad(1.0)
    if not value_rad or "level_sense" not in page.method.constants:
        return ""
    text = f" A division of the level is μ = {printing.arcsec(float(value_rad), 3)}."
    if value_rad < 0:
        text += " The level is numbered the other way, so μ counts as negative."
    return text


def time_formula(page: Page, lack: str) -> str:
    """How what the hour angles lack becomes the result."""
    if page.clock.keeps == "utc":
        return f"λ = starting λ + {lack}"
    return f"u = starting u + {lack}" + (" / 1.002738" if page.clock.keeps == "mean" else "")
