"""A star timed as it crosses the field of a clamped telescope: a natural scale of angle."""

from dataclasses import dataclass

import numpy as np

from starpair.errors import Notice
from starpair.notation import kinds
from starpair.notation.constants import DEGREE, TIME_SECOND, Array, centred
from starpair.notation.fields import Field
from starpair.reduction.page import Page, Row
from starpair.sky.horizon import Direction

# Not keyed `times`, which would be checked against the very threads that are being measured.
TRANSITS = Field("transits", "Times", kinds.TIMES, "in the order observed", required=True)


@dataclass(frozen=True)
class Transit:
    """Arrays have an entry for each time that was not missed; `steps` counts them from 0."""

    row: Row
    steps: Array
    reading_s: Array
    direction: Direction
    zenith_rad: Array  # as seen, with refraction

    def speed(self, positions_rad: Array) -> float:
        """As a fraction of an equatorial star's."""
        return (
            abs(float((positions_rad[-1] - positions_rad[0]) / np.ptp(self.reading_s)))
            / TIME_SECOND
        )


def transits(page: Page) -> tuple[list[Transit], list[Notice]]:
    """The rows that have two times or more of a star above the horizon."""
    found, notices = [], []
    for row in page.rows:
        times = page.times(row, "transits")
        steps = np.flatnonzero([second is not None for second in times.seconds])
        reading_s = np.array(times.observed_s)
        direction = page.sight([row] * len(steps), reading_s).direction
        if len(steps) < 2:
            notices.append(Notice.needs("missing", "needs a second time", row.index, "transits"))
        elif np.diff(reading_s).min() <= 0:
            message = "each time must be later than the last"
            notices.append(Notice.warning("time-order", message, row.index, "transits"))
        elif direction.zenith_distance_rad.max() > 90 * DEGREE:
            message = (
                f"{row.star.name} is below the horizon then; check the name, date, time and zone"
            )
            notices.append(Notice.warning("below-horizon", message, row.index, "star"))
        else:
            seen_rad = page.weather.refracted_rad(direction.zenith_distance_rad)
            found.append(Transit(row, steps, reading_s, direction, seen_rad))
    return found, notices


def across_rad(azimuths_rad: Array, zeniths_rad: Array) -> Array:
    """A star's distances from the vertical plane through the middle of its run."""
    turned = centred(azimuths_rad - azimuths_rad[0])
    return np.arcsin(np.sin(zeniths_rad) * np.sin(turned - turned[-1] / 2))
