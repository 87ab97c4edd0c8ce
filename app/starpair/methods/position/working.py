"""The printed adjustment, and the plot of position lines with the error ellipse."""

import math
from functools import partial

import numpy as np

from starpair.instrument.theodolite import bubble_centre
from starpair.methods.position.solution import (
    ALMUCANTAR,
    INDEX_ERROR,
    REFRACTION_TERM,
    Fit,
    Model,
    Solution,
)
from starpair.notation import printing
from starpair.notation.constants import ARCMIN, ARCSEC, TAU, Array
from starpair.reduction import working as show
from starpair.reduction.blocks import Block, Facts, Grid, Heading, Paragraph, Plot, Series, steps
from starpair.reduction.faces import face_of

_SYMBOLS = {ALMUCANTAR: "Δz₀", INDEX_ERROR: "ΔZ₀", REFRACTION_TERM: "k"}
_COEFFICIENTS = {ALMUCANTAR: "− Δz₀", INDEX_ERROR: "+ s ΔZ₀", REFRACTION_TERM: "− k tan z"}


def working(solution: Solution) -> list[Block]:
    model, fit = solution.model, solution.fit
    seen, page = model.seen, model.seen.page
    start = np.zeros_like(fit.unknowns)
    notes = [show.starting_values(page, seen.reading_s[0])]
    if ALMUCANTAR in model.terms:
        start[2] = round(fit.unknowns[2] / ARCMIN) * ARCMIN
        zenith = page.units.angle(start[2], 0)
        notes.append(f"On the almucantar the observed z is z₀ − μ b, starting at z₀ = {zenith}.")
    if model.measured.any():
        notes.append(
            f"The zenith point starts at Z₀ = {page.units.small(model.circle.zenith_point_rad)}."
        )
    design, misfit = model.equations(start)
    names = list(map(show.column_title, seen.rows))
    symbols = ["Δφ", "Δλ", *(_SYMBOLS[term] for term in model.terms)]
    equations = [
        [name, *map(show.factor, coefficients), printing.arcsec(left), printing.arcsec(residual)]
        for name, coefficients, left, residual in zip(
            names, design, misfit, fit.residuals, strict=True
        )
    ]
    further = "".join(f" {_COEFFICIENTS[term]}" for term in model.terms)
    facts = list(zip(symbols, map(printing.arcsec, fit.unknowns - start), strict=True))
    return [
        *show.formulas("cos z = sin φ sin δ + cos φ cos δ cos t      l = observed − computed z"),
        Paragraph(" ".join(notes)),
        *steps(names, _lines(model, start, misfit)),
        Paragraph(show.SMALL_TERMS, "small"),
        Heading("The equations", 3),
        Grid(
            ["Row", *symbols, "l", "v"],
            equations,
            struck=frozenset(np.flatnonzero(~fit.chosen).tolist()),
        ),
        *show.formulas(f"−cos A Δφ − cos φ sin A Δλ{further} = l − v"),
        Paragraph(
            "The equations are solved again at the new position until nothing changes."
            + (" s is +1 in face 1 and −1 in face 2." if INDEX_ERROR in model.terms else ""),
            "small",
        ),
        Facts(facts + _closing_facts(solution)),
    ]


def _lines(model: Model, start: Array, misfit: Array) -> show.Lines:
    seen, circle, units = model.seen, model.circle, model.seen.page.units
    lines, direction = show.Lines(range(len(seen.rows))), model.direction(start)
    plain = show.by_formula(direction)[1]
    lines.add_hour_angle(seen)
    lines.add("Azimuth", "A", direction.azimuth_rad, partial(units.azimuth, decimals=-1))
    lines.add("By the formula", "z", plain, units.angle)
    for name, shift in show.small_terms(seen).items():
        lines.add_if_any(name, "", shift.zenith_distance_rad, units.small)
    centres = np.array([bubble_centre(row["level"]) for row in seen.rows])
    lines.add_if_any("Bubble centre", "b", centres, "{:.3f}".format)
    lines.add_if_any("Level", "μ b", circle.level_rad, units.small)
    if model.measured.any():
        lines.add("Face", "", [face_of(row) if row["vertical"] else "" for row in seen.rows])
        for name, symbol, values, text in (
            ("Vertical circle", "V", circle.levelled_rad + circle.level_rad, units.circle),
            ("Circle", "s (V − μ b − Z₀)", circle.observed_rad, units.angle),
            ("Refraction", "r", circle.refraction_rad, units.small),
        ):
            lines.add(name, symbol, [text(v) if np.isfinite(v) else "" for v in values])
    lines.add_if_any("Semidiameter", "±ρ", circle.limb_rad, units.small)
    lines.add("Observed", "z", model.observed_rad(start, direction), units.angle)
    lines.add("Less computed", "l", misfit, printing.arcsec)
    return lines


def _closing_facts(solution: Solution) -> list[tuple[str, str]]:
    model, fit = solution.model, solution.fit
    page, facts = model.seen.page, []
    if page.clock.keeps != "utc":
        if start_s := solution.unknowns[1].start:
            facts.append(("Starting u", show.span(start_s)))
        facts.append((show.time_formula(page, "Δλ"), f"Δλ = {show.in_seconds(fit.unknowns[1])}"))
    facts += [
        (f"{unknown.quantity.symbol} to the mean pole", printing.arcsec(unknown.pole_rad))
        for unknown in solution.unknowns
        if unknown.pole_rad
    ]
    if fit.scatter is not None:
        (minor, major), axes = _ellipse(model, fit)
        bearing = page.units.angle(math.atan2(axes[1, 1], axes[0, 1]) % math.pi, -2)
        size = f"{major / ARCSEC:.2f}″ by {minor / ARCSEC:.2f}″"
        facts += [
            ("One star", f"± {fit.scatter / ARCSEC:.2f}″ on {fit.dof} degrees of freedom"),
            ("Standard ellipse", f"{size}, long axis at {bearing}"),
        ]
    return facts


def _ellipse(model: Model, fit: Fit) -> tuple[Array, Array]:
    """The semi-axes on the ground, minor first, and their directions as (north, east) columns."""
    scale = np.diag([1, math.cos(model.seen.page.night.site.latitude_rad)])
    squares, axes = np.linalg.eigh(scale @ fit.covariance[:2, :2] @ scale)
    return np.sqrt(np.maximum(squares, 0)), axes


def plot(solution: Solution) -> Plot:
    model, fit, chosen = solution.model, solution.fit, solution.fit.chosen
    residuals, azimuths = fit.residuals[chosen] / ARCSEC, fit.direction.azimuth_rad[chosen]
    reach = max(2.0 * float(np.abs(residuals).max()), 0.05)
    east, north = -residuals * np.sin(azimuths), -residuals * np.cos(azimuths)
    along = np.array([-reach, reach])
    series = [
        Series((e + along * math.cos(a)).tolist(), (n - along * math.sin(a)).tolist(), "line")
        for e, n, a in zip(east, north, azimuths, strict=True)
    ]
    numbers = [
        str(row.index + 1) for row, used in zip(model.seen.rows, chosen, strict=True) if used
    ]
    series.append(Series(east.tolist(), north.tolist(), "points", "position line, by row", numbers))
    if fit.scatter:
        sizes, axes = _ellipse(model, fit)
        turn = np.linspace(0, TAU, 73)
        outline = axes @ (sizes[:, None] / ARCSEC * np.array([np.cos(turn), np.sin(turn)]))
        series.append(Series(outline[1].tolist(), outline[0].tolist(), "bold", "standard ellipse"))
    return Plot("Position lines about the result", "east (″)", "north (″)", series, square=True)
