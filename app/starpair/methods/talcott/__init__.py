"""Latitude by Horrebow and Talcott: a north and a south star culminate at nearly one z.

φ = ½ [δₛ + δₙ + R (m_east − m_west) + (rₛ − rₙ)]

Source: Hunziker, Astronomisch-geodätische Arbeiten in der Schweiz 27 (1968), part II.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from starpair.errors import Notice
from starpair.instrument.observer_errors import Observer
from starpair.methods.talcott.adjustment import PAIR_SIGMA_RAD, adjust
from starpair.methods.talcott.solution import Solved, check_settings, solve
from starpair.methods.talcott.working import working
from starpair.notation import kinds, printing
from starpair.notation.fields import Field
from starpair.reduction import columns, slips
from starpair.reduction.averaging import average
from starpair.reduction.blunder_notices import flagged_notices
from starpair.reduction.budget import Sensitivity, tilt_line, with_budget
from starpair.reduction.error_sources import tilt_error_rad
from starpair.reduction.method import Goal, Method, Need, imported_later
from starpair.reduction.page import Page
from starpair.reduction.quantities import LATITUDE
from starpair.reduction.results import Reduction, Result, Single
from starpair.reduction.stars.unknown import pole_term_rad

_MISREAD_TURNS = (
    (1, "one turn"), (0.1, "a tenth of a turn"), (0.5, "half a turn"), (5, "five turns"),
    (10, "ten turns"),
)  # fmt: skip


def _reduce(page: Page) -> Reduction:
    screw = page.instrument.micrometer_value_rad
    if screw is None:
        message = "needs the instrument's micrometer value"
        return Reduction(
            notices=[Notice.needs("missing", message, key="micrometer_value", table="instrument")]
        )
    pairs, notices = solve(page, screw) if page.rows else ([], [])
    if not pairs:
        return Reduction(notices=notices)
    pole = pole_term_rad(page, LATITUDE)
    singles = [
        Single(s.pair.label, s.pair.indices, LATITUDE, s.latitude_rad + pole, s.pair.use, private=s)
        for s in pairs
    ]
    mean, used = average(singles, PAIR_SIGMA_RAD), [solved for solved in pairs if solved.pair.use]
    notices += flagged_notices(page, mean, PAIR_SIGMA_RAD, lambda k: _slips(pairs[k]))
    notices += [*check_settings(page, pairs), *_check_sense(used)]
    results = [_result(page, mean.result, used)] if mean.result else []
    return Reduction(results, mean.singles, notices, working=partial(working, page, singles))


def _result(page: Page, mean: Result, used: Sequence[Solved]) -> Result:
    share = 0.5 / len(used)
    unread = sum(not star.level_rad for solved in used for star in solved.stars)
    stars = [(star.row, share) for solved in used for star in solved.stars]
    observer, variance = Observer(page.instrument), 0.0
    for star in (star for solved in used for star in solved.stars):
        air_rad = observer.air_rad(star.dec_rad - page.night.site.latitude_rad)
        variance += (
            air_rad**2 + observer.level_rad**2 + observer.micrometer_rad**2 / len(star.settings)
        )
    instrument = page.instrument
    if unread == len(stars):
        # Published readings often hold the level's correction, so a level value with no reading
        # at all is no sign of a plate level.
        instrument = replace(instrument, level_value_rad=None, striding_level_value_rad=None)
    # An axis that leans north raises the latitude by as much, in every pair.
    tilt = tilt_line(page, -share * unread, tilt_error_rad(instrument, in_azimuth=False))
    effect = Sensitivity(stars=stars, others=[tilt], expected=share * math.sqrt(variance))
    result = with_budget(page, mean, effect)
    balance = printing.signed(sum(solved.screw_turns for solved in used), 1)
    return replace(result, remark=f"the differences sum to {balance} turns")


def _slips(solved: Solved) -> list[slips.Slip]:
    guesses = [
        (way * turns * solved.screw_rad / 2, f"a micrometer reading is {words} out")
        for turns, words in _MISREAD_TURNS
        for way in (1, -1)
    ]
    return [*guesses, (solved.screw_rad * solved.turns, "east and west are exchanged")]


def _check_sense(used: Sequence[Solved]) -> Iterator[Notice]:
    """A screw that counts the other way spoils every pair alike, so that none stands out."""
    if len(used) > 1:
        values = np.array([solved.latitude_rad for solved in used])
        reversed_ = values - [solved.screw_rad * solved.screw_turns for solved in used]
        if np.std(values) > 20 * max(float(np.std(reversed_)), PAIR_SIGMA_RAD):
            message = "the pairs agree only with the screw reversed; change the micrometer sense"
            yield Notice.warning(
                "micrometer-sense", message, key="micrometer_sense", table="instrument"
            )


_OFFSETS = Field(
    "offsets",
    "Offsets F",
    kinds.arcseconds(-7200, 7200, many=True),
    "of each setting from the middle thread",
)
TALCOTT = Method(
    "talcott",
    "Latitude with an eyepiece micrometer (Horrebow-Talcott)",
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
    goal=Goal.LATITUDE,
)
