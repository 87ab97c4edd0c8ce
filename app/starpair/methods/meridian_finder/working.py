"""The printed working of a meridian-finder page."""

import math

from starpair.methods.meridian_finder.model import Finder, Setting
from starpair.notation import printing
from starpair.notation.constants import TIME_SECOND
from starpair.reduction.blocks import Block, Facts, Grid, Heading, Paragraph, steps
from starpair.reduction.page import Page, Row
from starpair.reduction.results import Reduction


def printed_working(
    page: Page,
    finder: Finder,
    sky: Finder,
    settings: list[Setting],
    marks: list[Row],
    readings: dict[Row, float],
    out: Reduction,
) -> list[Block]:
    units = page.units
    xi, eta = finder.miss_rad(sky)
    secant = 1 / math.cos(page.night.site.latitude_rad)
    constants = [
        [
            name,
            printing.dms(f.p1_rad, 0),
            printing.dms(f.p2_rad, 0),
            printing.hms(f.s_rad / TIME_SECOND, 1),
        ]
        for name, f in (("The finder", finder), ("Tonight's apparent places", sky))
    ]
    angles = [setting.hour_angle_rad for setting in settings]
    first_order = [
        0.0 if t is None else (eta * math.cos(t) - xi * math.sin(t)) * secant for t in angles
    ]
    lines = [
        ("Face", "", [str(s.row["face"]) for s in settings]),
        (
            "Clock",
            "U",
            ["" if s.row["time"] is None else printing.hms(s.row["time"], 0) for s in settings],
        ),
        (
            "Hour angle of Polaris",
            "t",
            ["" if t is None else printing.hour_angle(t, 0) for t in angles],
        ),
        ("Azimuth of the aim, first order", "", [units.small(a, 1) for a in first_order]),
        (
            "Higher orders and refraction",
            "",
            [units.small(s.azimuth_rad - a, 1) for s, a in zip(settings, first_order, strict=True)],
        ),
        ("Azimuth of the aim", "dA", [units.angle(s.azimuth_rad, 1) for s in settings]),
        ("Corrected reading", "H′", [units.circle(readings[s.row], 1) for s in settings]),
    ]
    for name in dict.fromkeys(single.subject for single in out.singles):
        values = {
            s.rows[0]: units.azimuth(s.value or 0.0, 1) for s in out.singles if s.subject == name
        }
        lines.append((f"Azimuth of {name}", "A", [values.get(s.row.index, "") for s in settings]))
    on_marks = [
        [row["mark"], str(row.index + 1), str(row["face"]), units.circle(readings[row], 1)]
        for row in marks
    ]
    return [
        Paragraph("dA ≈ (η cos t − ξ sin t) / cos φ      A = dA + H′(mark) − H′(pole)", "formula"),
        Grid(["", "p₁, Polaris", "p₂, β UMi", "s = α₂ − α₁"], constants),
        Facts(
            [
                ("Miss towards Polaris, ξ", units.angle(xi, 1)),
                ("Miss across that, η", units.angle(eta, 1)),
            ]
        ),
        Heading("The marks", 3),
        Grid(["Mark", "Row", "Face", "Corrected reading H′"], on_marks),
        Heading("The settings on the pole", 3),
        *steps(
            [f"Row {s.row.index + 1}" + " (struck out)" * (not s.row.use) for s in settings], lines
        ),
    ]
