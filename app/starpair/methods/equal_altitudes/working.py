"""The printed computation: a table for each pair, a column for each thread."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from starpair.methods.equal_altitudes.solution import Solution
from starpair.notation import printing
from starpair.notation.constants import ARCSEC, TAU, centred
from starpair.reduction import working as show
from starpair.reduction.blocks import Block, Heading, Paragraph, steps
from starpair.reduction.results import Single
from starpair.reduction.stars.pairing import Pair
from starpair.sky.small_terms import diurnal_aberration, parallax

_ZINGER_FORMULAS = (
    "t = θ − α      L = ½ (t₂ − t₁)      δ = ½ (δ₁ + δ₂)      ε = ½ (δ₂ − δ₁)",
    "tan m = tan δ tan ε cot L      sin n = tan φ tan ε cos m / sin L      Δt = n − m − L − t₁",
    "k = cos φ (sin A₂ − sin A₁)      level term = −μ (b₁ − b₂) / 15 k",
    "diurnal aberration = 0.0213 s cos z",
)
_PEVTSOV_FORMULAS = (
    "t = θ − α      tan φ′ = (cos δ₂ cos t₂ − cos δ₁ cos t₁) / (sin δ₁ − sin δ₂)",
    "k = cos A₂ − cos A₁      level term = −μ (b₁ − b₂) / k",
    "diurnal aberration = 0.32″ cos φ cos z (sin A₂ − sin A₁) / k",
    "φ = φ′ + the small terms",
)


@np.errstate(all="ignore")  # the arrays also hold the pairs that could not be solved
def working(solution: Solution, singles: Sequence[Single]) -> list[Block]:
    page, values = solution.page, solution.unknown.values(solution.extra_rad)
    if solution.for_time:
        blocks = show.formulas(*_ZINGER_FORMULAS, show.time_formula(page, "(Δt + the small terms)"))
    else:
        blocks = show.formulas(*_PEVTSOV_FORMULAS)
    if solution.start.place.nearness.any():
        divisor = "15 k" if solution.for_time else "k"
        blocks += show.formulas(
            f"parallax = (p₂ − p₁) / {divisor}      p = π (sin z + 0.0034 sin 2φ cos A cos z)"
        )
    note = "Threads are numbered in the order in which a setting star meets them."
    start = show.starting_values(page, solution.start.reading_s[0, 0])
    blocks.append(Paragraph(f"{start} {note}"))
    for (pair, own), single in zip(solution.pairs, singles, strict=True):
        lines = show.Lines(range(own.start, own.stop))
        _add_stars(lines, solution, pair)
        _add_solution(lines, solution)
        lines.add_result(solution.unknown, values)
        mean = show.value_text(page, single.quantity, single.value or 0.0)
        blocks += [
            Heading(pair.title + ("" if pair.use else " (struck out)"), 3),
            *steps([f"Thread {n}" for n in solution.threads.number[own]], lines, across=5),
            *_places(solution, own.start),
            Paragraph(f"Mean of the threads: {single.quantity.symbol} = {mean}", "strong"),
        ]
    return blocks


def _places(solution: Solution, thread: int) -> list[Block]:
    """A star's place serves all its threads. The Sun's moves, and stands in the table."""
    place = solution.start.place
    texts = [
        f"α{sub} = {show.in_hours(place.ra_rad[star, thread])}, "
        f"δ{sub} = {show.signed_dms(place.dec_rad[star, thread])}"
        for star, sub in enumerate("₁₂")
        if not place.nearness[star, thread]
    ]
    return [Paragraph(f"With {'; '.join(texts)}.", "small")] if texts else []


def _add_stars(lines: show.Lines, solution: Solution, pair: Pair) -> None:
    start, azimuth = solution.start, partial(solution.page.units.azimuth, decimals=-1)
    for star, (row, sub) in enumerate(zip(pair.rows, "₁₂", strict=True)):
        lines.add(f"{row.star.name}: clock", f"U{sub}", start.reading_s[star], printing.hms)
        lines.add_if_any("Correction", "u", start.correction_s[star], show.span)
        lines.add_personal_equation(solution.page)
        lines.add("Sidereal time", f"θ{sub}", start.sidereal_rad[star], show.in_hours)
        if start.place.nearness[star, lines.kept[0]]:
            lines.add("Right ascension", f"α{sub}", start.place.ra_rad[star], show.in_hours)
            lines.add("Declination", f"δ{sub}", start.place.dec_rad[star], show.signed_dms)
            lines.add_parallax(solution.page, start.place.nearness[star], f"π{sub}")
        lines.add("Hour angle", f"t{sub}", start.direction.hour_angle_rad[star], show.hour_angle)
        lines.add("Azimuth", f"A{sub}", solution.direction.azimuth_rad[star], azimuth)
        lines.add_if_any("Bubble centre", f"b{sub}", solution.threads.centre[star], "{:.3f}".format)
    zenith = partial(solution.page.units.angle, decimals=-1)
    lines.add("Zenith distance", "z", solution.direction.zenith_distance_rad[0], zenith)


def _add_solution(lines: show.Lines, solution: Solution) -> None:
    page, direction = solution.page, solution.direction
    if solution.for_time:
        _add_zinger(lines, solution)
    else:
        latitude = page.night.instant_site.latitude_rad + solution.closed_rad
        lines.add("Closed form", "φ′", latitude, show.signed_dms)
    term = show.in_seconds if solution.for_time else printing.arcsec
    lines.add("Coefficient", "k", solution.slope, show.factor)
    lines.add_if_any("Level term", "", -solution.tilt_rad / solution.slope, term)
    for name, (_, (first, second)) in {
        "Diurnal aberration": diurnal_aberration(direction),
        "Parallax": parallax(direction, solution.start.place.nearness, page.night.site.height_m),
    }.items():
        lines.add_if_any(name, "", (second - first) / solution.slope, term)


def _add_zinger(lines: show.Lines, solution: Solution) -> None:
    """The classical auxiliary angles, which the solution itself has no need of."""
    start, latitude = solution.start, solution.page.night.instant_site.latitude_rad
    hour_angles, decs = start.direction.hour_angle_rad, start.place.dec_rad
    half, tan_epsilon = (
        centred(hour_angles[1] - hour_angles[0]) / 2,
        np.tan((decs[1] - decs[0]) / 2),
    )
    m = np.arctan(np.tan(decs.mean(axis=0)) * tan_epsilon / np.tan(half))
    n = np.arcsin(np.tan(latitude) * tan_epsilon * np.cos(m) / np.sin(half))
    # Where the stars stand either side of the lower meridian, n is in the other quadrant.
    other = np.abs(centred(n - m - half - hour_angles[0] - solution.closed_rad)) > ARCSEC
    n = np.where(other, centred(TAU / 2 - n), n)
    lines.add("Half difference", "L", half, show.hour_angle)
    lines.add("Auxiliary angle", "m", m, show.in_seconds)
    lines.add("Auxiliary angle", "n", n, show.in_seconds)
    lines.add("Hour angles lack", "Δt", centred(n - m - half - hour_angles[0]), show.in_seconds)
