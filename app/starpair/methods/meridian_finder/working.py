"""The printed working of a meridian-finder page."""

import math

import erfa

from starpair.methods.meridian_finder.model import Finder
from starpair.methods.meridian_finder.pole_settings import Setting, aim_rad
from starpair.notation import printing
from starpair.notation.constants import TIME_SECOND, centred
from starpair.reduction.blocks import Block, Facts, Grid, Heading, Paragraph, steps
from starpair.reduction.page import Page, Row
from starpair.reduction.results import Single
from starpair.reduction.working import Lines, signed_dms
from starpair.sky.horizon import Direction
from starpair.sky.small_terms import diurnal_aberration
from starpair.sky.triangle import azimuth_and_zenith_distance

_AIM_TERMS = (
    "Azimuth of the aim, first order",
    "The same by the triangle",
    "Diurnal aberration",
    "Refraction",
    "To the mean pole",
)


def printed_working(
    page: Page,
    finder: Finder,
    sky: Finder,
    settings: list[Setting],
    marks: list[Row],
    readings: dict[Row, float],
    singles: list[Single],
) -> list[Block]:
    units = page.units
    xi, eta = finder.miss_rad(sky)
    constants = [
        [
            name,
            printing.dms(f.p1_rad, 0),
            printing.dms(f.p2_rad, 0),
            printing.hms(f.s_rad / TIME_SECOND, 1),
        ]
        for name, f in (("The finder", finder), ("Tonight's apparent places", sky))
    ]
    lines = Lines(range(len(settings)))
    lines.add("Face", "", [s.row["face"] for s in settings])
    times_s = [s.row["time"] for s in settings]
    lines.add("Clock", "U", ["" if s is None else printing.hms(s, 0) for s in times_s])
    angles = [
        printing.hour_angle(s.stars.hour_angle_rad[0], 0) if s.stars else "" for s in settings
    ]
    lines.add("Hour angle of Polaris", "t", angles)
    terms = [_aim_terms(page, finder, sky, setting) for setting in settings]
    for name, term in zip(_AIM_TERMS, zip(*terms, strict=True), strict=True):
        lines.add(name, "", term, lambda value: units.small(value, 1))
    lines.add("Azimuth of the aim", "dA", [units.angle(s.azimuth_rad, 1) for s in settings])
    lines.add("Zenith distance", "z", [units.angle(s.zenith_rad, -1) for s in settings])
    lines.add("Horizontal circle", "H", [_reading(page, s.row) for s in settings])
    lines.add("Corrected reading", "H′", [units.circle(readings[s.row], 1) for s in settings])
    for name in dict.fromkeys(single.subject for single in singles):
        values = {s.rows[0]: units.azimuth(s.value or 0.0, 1) for s in singles if s.subject == name}
        lines.add(f"Azimuth of {name}", "A", [values.get(s.row.index, "") for s in settings])
    titles = [f"Row {s.row.index + 1}" + ("" if s.row.use else " (struck out)") for s in settings]
    on_marks = [
        [
            row["mark"],
            str(row.index + 1),
            str(row["face"]),
            f"{distance_m:.3f}" if (distance_m := page.setup.mark(row["mark"]).distance_m) else "",
            _reading(page, row),
            units.circle(readings[row], 1),
        ]
        for row in marks
    ]
    return [
        Paragraph("dA ≈ (η cos t − ξ sin t) / cos φ      A = dA + H′(mark) − H′(pole)", "formula"),
        Paragraph("H′ = H − s (c / sin z + w / D)      s = +1 in face 1, −1 in face 2", "formula"),
        Paragraph(_given(page)),
        Grid(["", "p₁, Polaris", "p₂, β UMi", "s = α₂ − α₁"], constants),
        Facts(
            [
                ("Miss towards Polaris, ξ", units.angle(xi, 1)),
                ("Miss across that, η", units.angle(eta, 1)),
            ]
        ),
        Heading("The marks", 3),
        Grid(["Mark", "Row", "Face", "D, m", "H", "Corrected reading H′"], on_marks),
        Heading("The settings on the pole", 3),
        *steps(titles, lines),
    ]


def _reading(page: Page, row: Row) -> str:
    return page.units.circle(row["horizontal"].mean_rad, 1)


def _given(page: Page) -> str:
    """What else stands in the formulas."""
    instrument, latitude = page.instrument, signed_dms(page.night.instant_site.latitude_rad)
    collimation = page.units.small(instrument.collimation_rad or 0.0, 1)
    return (
        f"Computed with φ = {latitude}, c = {collimation} and, in metres, "
        f"w = {printing.signed(instrument.telescope_offset_m, 5)}. In the triangle the aim lies "
        "√(ξ² + η²) from the pole, at the hour angle t − arctan (η / ξ)."
    )


def _aim_terms(page: Page, finder: Finder, sky: Finder, setting: Setting) -> tuple[float, ...]:
    """The values of `_AIM_TERMS`. All but the first add up to the azimuth of the aim."""
    stars = setting.stars
    if stars is None:
        return (0.0,) * len(_AIM_TERMS)
    xi, eta = finder.miss_rad(sky)
    t, latitude = float(stars.hour_angle_rad[0]), page.night.instant_site.latitude_rad
    first_order = (eta * math.cos(t) - xi * math.sin(t)) / math.cos(latitude)
    now = Finder.of_places(-stars.hour_angle_rad, stars.dec_rad)  # `sky` holds at midnight
    east_of_polaris, dec = erfa.c2s(finder.aim(now.vectors))
    by_triangle = azimuth_and_zenith_distance(t - east_of_polaris, dec, latitude)[0]
    aim = Direction(setting.azimuth_rad, setting.zenith_rad, t - east_of_polaris, dec, latitude)
    airless = aim_rad(finder, stars.azimuth_rad, stars.zenith_distance_rad)[0]
    return (
        first_order,
        float(centred(by_triangle)),
        float(diurnal_aberration(aim).azimuth_rad),
        setting.azimuth_rad - airless,  # the aim at the refracted stars, less that at the true ones
        page.night.pole_shift.azimuth_rad,
    )
