"""Which side of the Sun a leading or trailing limb is, from its motion at each row's time."""

import math
from dataclasses import replace

import numpy as np

from starpair.errors import Notice
from starpair.notation.constants import centred
from starpair.reduction.columns import is_by_motion, limb_in_sky
from starpair.reduction.page import Page
from starpair.reduction.page_timing import row_readings_s
from starpair.sky.names import SUN_INDEX
from starpair.sky.night import Night

_STEP_S = 10.0
# In the tropics the Sun's motion in azimuth stops and turns. Where its path is within about 3° of
# the vertical, an observer can hardly see which side leads.
_LEAST_SLOPE = 0.05


def with_limbs_in_sky(page: Page) -> tuple[Page, list[Notice]]:
    """The page with left or right in every row that has such a limb and a time."""
    rows = list(page.tables["readings"])
    moving = [
        r for r in rows if is_by_motion(r.values.get("limb")) and r.target and r.target.is_sun
    ]
    if not moving:
        return page, []
    readings_s, notices = row_readings_s(page), []
    for row in (row for row in moving if row in readings_s):
        both_s = page.unwrapped(readings_s[row]) + np.array([0.0, _STEP_S])
        seen = page.sight([row, row], both_s).direction
        turn_rad = float(centred(seen.azimuth_rad[1] - seen.azimuth_rad[0]))
        limb = limb_in_sky(row["limb"], azimuth_grows=turn_rad > 0)
        rows[row.index] = replace(row, values={**row.values, "limb": limb})
        before_rad, after_rad = seen.zenith_distance_rad
        if row.use and abs(turn_rad * math.sin(before_rad)) < _LEAST_SLOPE * abs(
            after_rad - before_rad
        ):
            message = (
                f"the Sun moved almost vertically, so the {row['limb']} limb, taken as the {limb}, "
                "is in doubt; write left or right"
            )
            notices.append(Notice.warning("limb-in-doubt", message, row.index, "limb"))
    return replace(page, tables={**page.tables, "readings": rows}), notices


def limb_at(night: Night, limb: str | None, time_s: float) -> str | None:
    """The side of a limb at a true time, for a row that is still to be observed."""
    if not (limb and is_by_motion(limb)):
        return limb
    before, after = (night.observe(SUN_INDEX, s).azimuth_rad for s in (time_s, time_s + _STEP_S))
    return limb_in_sky(limb, azimuth_grows=centred(float(after - before)) > 0)
