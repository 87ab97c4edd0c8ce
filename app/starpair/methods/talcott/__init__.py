"""Latitude by Horrebow and Talcott: a north and a south star culminate at nearly one z.

φ = ½ [δₛ + δₙ + R (m_east − m_west) + (rₛ − rₙ)]
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from starpair.methods.talcott.adjustment import PAIR_SIGMA_RAD, adjust
from starpair.methods.talcott.solution import Solved, solve
from starpair.methods.talcott.working import working
from starpair.notation import kinds, printing
from starpair.notation.fields import Field
from starpair.reduction import columns, quantities, slips
from starpair.reduction.averaging import average
from starpair.reduction.budget import Sensitivity, with_budget
from starpair.reduction.method import Method, Need, imported_later
from starpair.reduction.page import Page
from starpair.reduction.results import Reduction, Result, Single
from starpair.reduction.stars import page_values

_MISREAD_TURNS = (
    (1, "one turn"), (0.1, "a tenth of a turn"), (0.5, "half a turn"), (5, "five turns"),
    (10, "ten turns"),
)  # fmt: skip


def _reduce(page: Page) -> Reduction:
    out, screw = Reduction(), page.instrument.micrometer_value_rad
    if screw is None:
        message = "needs the instrument's micrometer value"
        out.warn("missing", message, key="micrometer_value", level="needs", table="instrument")
    if screw is None or not page.rows:
        return out
    pole = page_values.pole_term_rad(page, quantities.LATITUDE)
    for solved in solve(page, screw, out):
        pair, value = solved.pair, solved.latitude_rad + pole
        out.singles.append(
            Single(pair.label, pair.indices, quantities.LATITUDE, value, pair.use, private=solved)
        )
    if result := average(out.singles, PAIR_SIGMA_RAD):
        _conclude(page, result, out)
    if out.singles:
        out.working = partial(working, page, out.singles)
    return out


def _conclude(page: Page, result: Result, out: Reduction) -> None:
    used: list[Solved] = [single.private for single in out.singles if single.used]
    for single in out.singles:
        if single.flagged:
            slips.report_blunder(page, out, single, result, PAIR_SIGMA_RAD, _slips(single.private))
    _check_sense(used, out)
    share = 0.5 / len(used)
    unread = sum(not star.level_rad for solved in used for star in solved.stars)
    stars = [(star.row, share) for solved in used for star in solved.stars]
    result = with_budget(page, result, Sensitivity(stars=stars, tilt=share * math.sqrt(unread)))
    balance = printing.signed(sum(solved.screw_turns for solved in used), 1)
    out.results.append(replace(result, remark=f"the differences sum to {balance} turns"))


def _slips(solved: Solved) -> list[slips.Slip]:
    guesses = [
        (way * turns * solved.screw_rad / 2, f"a micrometer reading is {words} out")
        for turns, words in _MISREAD_TURNS
        for way in (1, -1)
    ]
    return [*guesses, (solved.screw_rad * solved.turns, "east and west are exchanged")]


def _check_sense(used: Sequence[Solved], out: Reduction) -> None:
    """A screw that counts the other way spoils every pair alike, so that none stands out."""
    if len(used) > 1:
        values = np.array([solved.latitude_rad for solved in used])
        reversed_ = values - [solved.screw_rad * solved.screw_turns for solved in used]
        if np.std(values) > 20 * max(float(np.std(reversed_)), PAIR_SIGMA_RAD):
            message = "the pairs agree only with the screw reversed; change the micrometer sense"
            out.warn("micrometer-sense", message, key="micrometer_sense", table="instrument")


_OFFSETS = Field(
    "offsets",
    "Offsets F",
    kinds.arcseconds(-7200, 7200, many=True),
    "of each setting from the middle thread",
)
TALCOTT = Method(
    "talcott",
    "Latitude by Horrebow-Talcott",
    "A north and a south star in the meridian, their difference read on the micrometer.",
    (
        columns.PAIR,
        columns.STAR,
        Field(
            "eyepiece", "Eyepiece", kinds.choice(("east", "west")), required=True, alternates=True
        ),
        Field(
            "micrometer",
            "Micrometer",
            kinds.number("turns", -1000, 1000, many=True),
            "one entry for each setting",
            required=True,
        ),
        replace(_OFFSETS, rare=True),
        columns.LEVEL,
        replace(columns.LEVEL, key="second_level", label="Second level", rare=True),
    ),
    _reduce,
    settings=(replace(_OFFSETS, note="of the settings, for rows that give none"),),
    constants=(
        "micrometer_value",
        "micrometer_sense",
        "level_value",
        "second_level_value",
        "level_sense",
    ),
    needs=Need.NAMED_STARS | Need.WEATHER,
    adjust=adjust,
    plan=imported_later("starpair.methods.talcott.plan", "PLAN"),
    drill=imported_later("starpair.methods.talcott.drill", "DRILL"),
)
