"""The printed computation in its classical form, with a column for each star."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from starpair.methods.vertical_transit.solution import Solution
from starpair.notation import printing
from starpair.notation.constants import ARCSEC, TAU, TIME_SECOND, centred
from starpair.reduction import quantities
from starpair.reduction import working as show
from starpair.reduction.blocks import Block, Grid, Heading, Paragraph, steps
from starpair.reduction.results import Single
from starpair.reduction.stars.unknown import pole_term_rad
from starpair.sky.small_terms import diurnal_aberration
from starpair.sky.triangle import azimuth_and_zenith_distance

# By the second unknown: its symbol, and its coefficient in a star's equation.
_SECOND = {
    "time": ("du", "−sin p cos q"),
    "latitude": ("dφ", "−sin aᵢ cos z"),
    "tilt": ("di", "∓cos z"),
}


@np.errstate(all="ignore")  # the arrays also hold the pairs that could not be solved
def working(solution: Solution, singles: Sequence[Single]) -> list[Block]:
    page, transits = solution.page, solution.transits
    units, start = page.units, page.settings["instrument_azimuth"]
    symbol, coefficient = _SECOND[transits.second]
    early_s = (page.instrument.contact_width_s + page.instrument.backlash_s) / 2
    lines = _star_lines(solution, early_s)
    titles = [
        f"{solution.pairs[k // 2].label}: {transits.seen.rows[k].star.name}" for k in lines.kept
    ]
    links = [[printing.hms(k.reading_s, 0), units.small(k.angle_rad)] for k in solution.links]
    du_unit = " In the equations du counts in arcseconds." if transits.second == "time" else ""
    return [
        *show.formulas(
            "t = θ − α − (m/15) cot (μ₀ − t) + (e k + i cos z) / (sin p cos q)",
            "tan aᵢ = −sin t / (cos φ tan δ − sin φ cos t)",
            f"sin z · da + c · {symbol} = (aᵢ − a₀) sin z      c = {coefficient}",
            "a = a₀ + da      A = a + ΔA + pole",
        ),
        Paragraph(
            f"Variant {page.settings['variant']}; a₀ = {units.azimuth(start)}; "
            f"k = {early_s:.3f} s. {show.starting_values(page, transits.seen.reading_s[0])} "
            "The axis' end is the one 90° clockwise of the star; e is "
            "+1 if the star approaches it, else −1. For a star behind the instrument, a₀ + 180° "
            f"stands for a₀.{du_unit} The equations are solved again until nothing changes."
        ),
        *steps(titles, lines),
        Heading("Link angles, interpolated to each pair's mean time", 3),
        *show.formulas(
            "ΔA = (½ (M′ − M″) R − i cos z₀) / sin z₀, with i the height of the right end"
        ),
        Grid(["Clock", "ΔA"], links),
        Heading("The pairs", 3),
        Grid(
            ["Pair", "Passage", "Mean time", "da", symbol, "ΔA", "Pole", "Mark A"],
            _pair_rows(solution, singles),
            text_columns=2,
            struck=frozenset(k for k, single in enumerate(singles) if not single.used),
        ),
    ]


def _star_lines(solution: Solution, early_s: float) -> show.Lines:
    page, transits = solution.page, solution.transits
    seen, units, start = transits.seen, page.units, page.settings["instrument_azimuth"]
    middle = page.sight(seen.rows, seen.reading_s)
    # The coefficients belong to where the star really stood, which a wrong clock would miss.
    star = page.night.horizon(middle.place, middle.sidereal_rad + solution.star_lack_rad)
    halves = (seen.sighting.reading_s - seen.reading_s[seen.owner]) * page.night.sidereal_rate
    m = seen.mean(2 * np.sin(halves * TIME_SECOND / 2) ** 2) / ARCSEC
    side = np.sign(np.cos(star.azimuth_rad - start))
    end = np.repeat(solution.azimuth_rad, 2) + side * TAU / 4
    # The triangle is its own inverse: an azimuth and an altitude give the hour angle.
    end_hour_angle = centred(azimuth_and_zenith_distance(end, 0.0, star.latitude_rad)[0])
    speed = np.cos(star.dec_rad) * np.cos(star.parallactic_rad)
    axis_s, up = side * transits.axis_rad / TIME_SECOND, np.cos(star.zenith_distance_rad)
    curved_s = -m / 15 / np.tan(end_hour_angle - star.hour_angle_rad)
    leaning_s = (np.sign(speed) * early_s + axis_s * up) / speed
    later = np.nan_to_num(curved_s + leaning_s) * TIME_SECOND
    at = page.night.horizon(middle.place, middle.sidereal_rad + later)
    plain = show.by_formula(at)[0]
    cos_z = np.cos(at.zenith_distance_rad)
    factors = {"time": -speed, "latitude": -np.sin(at.azimuth_rad) * cos_z, "tilt": -side * cos_z}

    lines = show.Lines(np.flatnonzero(np.repeat(solution.sound, 2)).tolist())
    lines.add("Mean of the contacts", "U", seen.reading_s, show.clock)
    lines.add_if_any("Correction", "u", middle.correction_s, show.span)
    lines.add_personal_equation(solution.page)
    lines.add("Sidereal time", "θ", middle.sidereal_rad, show.in_hours)
    lines.add("Right ascension", "α", middle.place.ra_rad, show.in_hours)
    lines.add("Declination", "δ", middle.place.dec_rad, show.signed_dms)
    lines.add("Zenith distance", "z", at.zenith_distance_rad, partial(units.angle, decimals=-1))
    lines.add("Spread of contacts", "m", m, "{:.2f}″".format)
    lines.add("Axis' end", "μ₀", end_hour_angle, partial(printing.hour_angle, decimals=0))
    lines.add("Height of that end", "i", axis_s, show.span)
    lines.add("Speed across", "sin p cos q", speed, show.factor)
    lines.add("Term in m", "", curved_s, show.span)
    lines.add("Term in k and i", "", leaning_s, show.span)
    lines.add("Hour angle", "t", at.hour_angle_rad, show.hour_angle)
    lines.add("By the formula", "aᵢ", plain, units.azimuth)
    lines.add("Diurnal aberration", "", np.asarray(diurnal_aberration(at).azimuth_rad), units.small)
    lines.add("Off the vertical", "aᵢ − a₀", centred(at.azimuth_rad - start, TAU / 2), units.small)
    lines.add("Coefficient of da", "sin z", np.sin(at.zenith_distance_rad), show.factor)
    lines.add(
        f"Coefficient of {_SECOND[transits.second][0]}", "c", factors[transits.second], show.factor
    )
    return lines


def _pair_rows(solution: Solution, singles: Sequence[Single]) -> list[list[str]]:
    page, units = solution.page, solution.page.units
    other = show.in_seconds if solution.transits.second == "time" else printing.arcsec
    return [
        [
            single.label,
            single.group,
            printing.hms(solution.reading_s[k], 0),
            units.small(centred(solution.azimuth_rad[k] - page.settings["instrument_azimuth"])),
            other(solution.other_rad[k]),
            units.small(solution.link_rad[k]),
            units.small(pole_term_rad(page, quantities.AZIMUTH)),
            units.azimuth(single.value or 0.0),
        ]
        for k, single in zip(np.flatnonzero(solution.sound), singles, strict=True)
    ]
