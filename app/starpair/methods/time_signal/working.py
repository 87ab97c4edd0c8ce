"""The printed working of a page of time signals."""

from functools import partial
from itertools import pairwise

from starpair.clocks.kinds_of_time import scale_name
from starpair.methods.time_signal.receptions import Reception, Signal, moment_text, step_between
from starpair.notation import printing
from starpair.notation.constants import DAY_S, centred
from starpair.reduction import time_conversion
from starpair.reduction.blocks import Block, Grid, Heading, Paragraph, Plot, Series
from starpair.reduction.page import Page


def printed_working(page: Page, signals: list[Signal], receptions: list[Reception]) -> list[Block]:
    sent = scale_name("utc", page.settings["signal_zone"])
    kept = scale_name(page.clock.keeps, page.clock.utc_offset_s)
    fine = partial(printing.hms, decimals=3)
    blocks: list[Block] = [
        Paragraph("u = T − U      g = (u₂ − u₁) / days between", "formula"),
        Paragraph(f"The signals give {sent}. T is the signal's arrival in {kept}.", "small"),
    ]
    if any(signal.after_s for signal in signals):
        interval = f"60 s / {page.settings['dots_per_minute']:g}"
        blocks.insert(0, Paragraph(f"arrival = signal + (dot − 1) · {interval} + delay", "formula"))
    if page.clock.keeps != "utc" and signals:
        blocks += time_conversion.working(page, signals[0].utc_mjd, "the first signal")
    rows = [
        [
            moment_text(page, signal.announced_mjd),
            printing.span(signal.after_s, 3) if signal.after_s else "",
            fine(signal.true_s),
            fine(signal.row["time"]),
            printing.span(signal.correction_s, 3),
        ]
        for signal in signals
    ]
    struck = frozenset(k for k, signal in enumerate(signals) if not signal.row.use)
    header = ["Signal", "Dots and delay", "True time T", "Clock U", "Correction u"]
    if not any(signal.after_s for signal in signals):
        header, *rows = ([line[0], *line[2:]] for line in (header, *rows))
    blocks.append(Grid(header, rows, struck=struck))
    if len(receptions) > 1:
        blocks += [Heading("Rates", 3), _rate_table(page, receptions)]
    return blocks


def _rate_table(page: Page, receptions: list[Reception]) -> Grid:
    steps = [["", "", ""]]
    for pair in pairwise(receptions):
        step = step_between(page, *pair)
        rate = printing.signed(step.rate_s_per_day, 3)
        steps.append([printing.span(step.change_s, 3), f"{step.days:.4f}", rate])
    rows = [
        [
            moment_text(page, r.utc_mjd),
            str(r.result.count),
            printing.span(r.result.value, 3),
            *step,
        ]
        for r, step in zip(receptions, steps, strict=True)
    ]
    return Grid(["Reception", "Signals", "Mean u", "Change", "Days", "Rate g, s/day"], rows)


def correction_plots(receptions: list[Reception]) -> list[Plot]:
    if len(receptions) < 2:
        return []
    first_s = receptions[0].result.value
    x = [reception.utc_mjd for reception in receptions]
    y = [first_s + centred(reception.result.value - first_s, DAY_S) for reception in receptions]
    series = [Series(x, y, "line"), Series(x, y)]
    return [Plot("Clock correction", "UTC", "u, s", series, dates=True)]
