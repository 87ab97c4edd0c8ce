"""The micrometer: the value of a turn, the width of its contacts and its backlash."""

import math
from dataclasses import dataclass, replace
from functools import partial
from statistics import median

import numpy as np

from starpair.adjustment.blunders import find_blunders
from starpair.methods.constants.adopting import conclude, offer
from starpair.methods.constants.transits import TRANSITS, Transit, transits
from starpair.notation import kinds, printing
from starpair.notation.constants import ARCSEC, TIME_SECOND, Array, centred, mean_direction_rad
from starpair.notation.fields import Field
from starpair.reduction import columns, quantities
from starpair.reduction.blocks import Block, Grid, Paragraph, steps
from starpair.reduction.method import Method, Need
from starpair.reduction.page import Page
from starpair.reduction.results import Reduction, Single

_TIMING_SIGMA_RAD = 0.8 * ARCSEC
_MOST_OBLIQUE = 0.2  # the share of the star's motion that must go across the wire
_DRUM_SIGMA_TURNS = 0.002


@dataclass(frozen=True)
class Passage:
    """A star's run, with the straight line of its position against the turns."""

    transit: Transit
    turns: Array
    positions_rad: Array

    @property
    def design(self) -> Array:
        return np.column_stack([np.ones(len(self.turns)), self.turns - self.turns.mean()])

    @property
    def value_rad(self) -> float:
        return abs(float(np.polyfit(self.turns, self.positions_rad, 1)[0]))


def _value(page: Page) -> Reduction:
    out, passages = Reduction(), []
    for transit in transits(page, out):
        row = transit.row
        positions = (
            transit.across_rad if page.settings["measures"] == "azimuth" else transit.zenith_rad
        )
        if transit.speed(positions) < _MOST_OBLIQUE * math.cos(transit.direction.dec_rad[0]):
            message = f"{row.star.name} runs almost along the wire: check what the screw measures"
            out.warn("oblique-star", message, row.index, "star")
            continue
        passage = Passage(transit, transit.steps * row["turns"], positions - positions[0])
        passages.append(passage)
        out.singles.append(
            Single(
                row.star.name, (row.index,), quantities.MICROMETER_VALUE, passage.value_rad, row.use
            )
        )
        for step in (
            transit.steps[find_blunders(passage.design, passage.positions_rad, _TIMING_SIGMA_RAD)]
            if row.use
            else ()
        ):
            message = f"time {step + 1} does not fit the others: miscounted, or a turn skipped?"
            out.warn("time-misfit", message, row.index, "transits")
    floor = _TIMING_SIGMA_RAD / median([float(np.ptp(p.turns)) for p in passages] or [1.0])
    if result := conclude(page, out, floor):
        offer(page, out, "micrometer_value", round(result.value / ARCSEC, 3))
        if result.count == 1:  # one star has only its own times to show its scatter
            only = next(p for p in passages if p.transit.row.use)
            if (dof := len(only.turns) - 2) > 0:
                scatter = scatter_about(only.design, only.positions_rad)[0]
                out.results[0] = replace(
                    result, sigma=scatter / float(np.linalg.norm(only.design[:, 1])), dof=dof
                )
    out.working = partial(_value_working, page, passages)
    return out


def _value_working(page: Page, passages: list[Passage]) -> list[Block]:
    across = page.settings["measures"] == "azimuth"
    factor = "cos q" if across else "sin q"
    cells = []
    for passage in passages:
        seen = passage.transit.direction
        turn_s = (
            np.polyfit(passage.turns, passage.transit.reading_s, 1)[0] * page.night.sidereal_rate
        )
        q = mean_direction_rad(seen.parallactic_rad)
        share = abs(math.cos(q) if across else math.sin(q))
        simple_rad = turn_s * TIME_SECOND * math.cos(seen.dec_rad[0]) * share
        cells.append([
            f"{np.ptp(passage.turns):g}", f"{turn_s:.4f} s", f"{math.cos(seen.dec_rad[0]):.6f}",
            f"{share:.6f}", f"{simple_rad / ARCSEC:.3f}″",
            printing.arcsec(passage.value_rad - simple_rad, 3),
            f"{passage.value_rad / ARCSEC:.3f}″",
        ])  # fmt: skip
    names = (
        ("Turns", "n"), ("Sidereal time for one turn", "Δt / n"), ("Polar distance", "sin p"),
        ("Parallactic angle", factor), ("First order", ""), ("Refraction and curvature", ""),
        ("Micrometer value", "R"),
    )  # fmt: skip
    lines = [(*name, [cell[k] for cell in cells]) for k, name in enumerate(names)]
    titles = [f"{p.transit.row.index + 1}: {p.transit.row.star.name}" for p in passages]
    return [Paragraph(f"R ≈ 15 (Δt / n) sin p {factor}", "formula"), *steps(titles, lines)]


def _from_drum(page: Page, quantity: quantities.Quantity, sign: int) -> Reduction:
    """`sign` is that of the forward reading in the result."""
    out, screw_rad = Reduction(), page.instrument.micrometer_value_rad
    if not screw_rad:
        out.warn(
            "missing",
            "needs the instrument's micrometer value",
            key="micrometer_value",
            level="needs",
            table="instrument",
        )
        return out
    turn_s = screw_rad / TIME_SECOND
    turns = {
        r: centred(sign * (r["forward"] - r["backward"]) / page.settings["divisions"], 1.0)
        for r in page.rows
    }
    out.singles = [
        Single(f"Row {r.index + 1}", (r.index,), quantity, t * turn_s, r.use)
        for r, t in turns.items()
    ]
    for row in turns:
        apart = abs(row["forward"] - row["backward"]) / page.settings["divisions"]
        if row.use and (abs(turns[row]) > 0.2 or apart > 1.5):
            message = "the readings are far apart: are they in turns, or has the drum divisions?"
            out.warn("drum-unit", message, row.index, "backward")
    if result := conclude(page, out, _DRUM_SIGMA_TURNS * turn_s):
        if result.value < -_DRUM_SIGMA_TURNS * turn_s:
            message = "the result is negative: forward is the way in which the readings increase"
            out.warn("negative", message, table="page")
        else:
            offer(page, out, quantity.key, round(max(result.value, 0.0), 4))

    def working() -> list[Block]:
        difference = "forward − backward" if sign > 0 else "backward − forward"
        formula = f"{quantity.label} = ({difference}) R / 15      R / 15 = {turn_s:.4f} s"
        rows = [
            [
                str(r.index + 1),
                f"{r['forward']:g}",
                f"{r['backward']:g}",
                printing.signed(t, 4),
                printing.signed(t * turn_s, 4),
            ]
            for r, t in turns.items()
        ]
        struck = frozenset(k for k, row in enumerate(turns) if not row.use)
        header = ["Row", "Forward", "Backward", "Difference, turns", "Seconds"]
        return [Paragraph(formula, "formula"), Grid(header, rows, struck=struck)]

    out.working = working
    return out


def _drum_method(name: str, summary: str, event: str, sign: int) -> Method:
    title = name.replace("-", " ").capitalize()
    quantity = quantities.plain(name.replace("-", "_"), title, "", "s", 4)
    drum = kinds.number("", -1e4, 1e4)
    return Method(
        name,
        title,
        summary,
        (
            Field(
                "forward",
                "Drum, forward",
                drum,
                f"{event}, with the readings increasing",
                required=True,
            ),
            Field(
                "backward",
                "Drum, backward",
                drum,
                f"{event}, with the readings decreasing",
                required=True,
            ),
        ),
        partial(_from_drum, quantity=quantity, sign=sign),
        settings=(
            Field(
                "divisions",
                "Divisions in a turn",
                kinds.number("", 1, 1000),
                "blank if the readings are in turns",
                default=1.0,
            ),
        ),
        constants=("micrometer_value",),
        needs=Need.DATE,
    )


VALUE = Method(
    "micrometer-value",
    "Micrometer value",
    "A star is timed on the movable wire, which is moved on by whole turns.",
    (
        columns.STAR,
        Field(
            "turns",
            "Turns",
            kinds.number("", 0.01, 200),
            "from one time to the next; blank is 1",
            default=1.0,
            carry=True,
        ),
        TRANSITS,
    ),
    _value,
    settings=(
        Field(
            "measures",
            "The screw measures",
            kinds.choice(("azimuth", "altitude")),
            "azimuth with an upright wire, altitude with a level one",
            default="azimuth",
        ),
    ),
    needs=Need.TIMED_STARS | Need.WEATHER,
)
CONTACT_WIDTH = _drum_method(
    "contact-width",
    "Where a contact of the recording micrometer closes, from either side.",
    "where the contact closes",
    -1,
)
BACKLASH = _drum_method(
    "backlash",
    "The movable wire is set on a fixed mark from either side.",
    "with the wire on the mark",
    1,
)
