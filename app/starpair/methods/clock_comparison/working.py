"""The printed working of a clock comparison."""

import numpy as np

from starpair.clocks.clock import Correction
from starpair.clocks.kinds_of_time import scale_name
from starpair.methods.clock_comparison.correction_lines import (
    Line,
    daily_change_s,
    rate_estimates,
    row_instants_mjd,
)
from starpair.notation import printing
from starpair.notation.constants import DAY_S, centred
from starpair.reduction import time_conversion
from starpair.reduction.blocks import Block, Facts, Grid, Heading, Paragraph
from starpair.reduction.page import Page


def printed_working(
    page: Page, lines: list[Line], correction: Correction, unrated: list[Line]
) -> list[Block]:
    blocks: list[Block] = [
        Paragraph("T = U + u      u′ = T′ − U′", "formula"),
        Paragraph(
            "U and u are the observing clock's reading and correction; U′ and u′ are the other's, "
            "and T′ is T turned into the time that it keeps.",
            "small",
        ),
    ]
    if any(line.other.clock.keeps != page.clock.keeps for line in lines):
        first_mjd = float(row_instants_mjd(page, correction, lines[0].other.readings_s[0]))
        blocks += time_conversion.working(page, first_mjd, "the first comparison")
    if estimates := rate_estimates(page, unrated):
        rows = []
        for line, rate in estimates:
            clock = line.other.clock
            terms = clock.rate_s_per_day or 0.0, daily_change_s(page, line), rate
            rows.append([clock.name, *(printing.signed(term, 3) for term in terms)])
        header = ["By", "Its known rate g′", "Change of u′ with u held, d", "g = g′ − d"]
        blocks += [Heading("The observing clock's rate, in seconds a day", 3), Grid(header, rows)]
    for line in lines:
        blocks += _clock_working(page, line, correction)
    return blocks


def _clock_working(page: Page, line: Line, correction: Correction) -> list[Block]:
    other, clock = line.other, line.other.clock
    rows = [
        [
            printing.hms(reading_s),
            printing.span(float(correction.at(reading_s)), 3),
            printing.hms(true_s, 3),
            printing.hms(row["reads"]),
            printing.span(value_s, 3),
            printing.signed(residual_s, 3),
        ]
        for row, reading_s, true_s, value_s, residual_s in zip(
            other.rows,
            other.readings_s,
            line.true_s,
            line.corrections_s,
            line.residuals_s,
            strict=True,
        )
    ]
    facts = [(f"u′ at U = {printing.hms(line.epoch_s, 0)}", printing.span(line.value_s, 3))]
    if len(other.sittings) > 1:
        daily = printing.signed(daily_change_s(page, line))
        facts.append(("Slope of the straight line", f"{daily} s a day"))
    if abs(centred(line.true_s[0] - other.rows[0]["reads"] - line.value_s, DAY_S)) > DAY_S / 4:
        facts.append(("Dial", "12 hours, which are added to U′"))
    struck = frozenset(np.flatnonzero(~other.used).tolist())
    return [
        Heading(f"{clock.name}, on {scale_name(clock.keeps, clock.utc_offset_s)}", 3),
        Grid(["U", "u", "T′", "U′", "u′", "Residual, s"], rows, 0, struck),
        Facts(facts),
    ]
