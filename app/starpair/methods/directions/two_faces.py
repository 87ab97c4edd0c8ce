"""A mark read in both faces: the mean is free of the instrument's error, and half the difference
measures it. Serves both circles."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from statistics import fmean

from starpair.errors import Notice
from starpair.methods.directions.setups import Shot
from starpair.notation.constants import ARCMIN
from starpair.reduction.page import Page
from starpair.reduction.slips import Slip, circle_slips, explanation
from starpair.reduction.survey.agreement import Miss, outliers

_LARGE_RAD = 10 * ARCMIN  # an instrument in adjustment has a smaller error


@dataclass(eq=False)
class Faces:
    """The pointings on one mark. `values_rad` are their readings brought to face 1, which the
    instrument's error raises by `gain` times itself in face 1 and lowers as much in face 2."""

    shots: list[Shot]
    values_rad: list[float]
    usual_sigma_rad: float
    gain: float = 1.0

    @property
    def mark(self) -> str:
        return str(self.shots[0].row["mark"])

    @property
    def rows(self) -> tuple[int, ...]:
        return tuple(shot.row.index for shot in self.shots)

    @cached_property
    def means_rad(self) -> dict[int, float]:
        """By face."""
        by_face: dict[int, list[float]] = {}
        for shot, value_rad in zip(self.shots, self.values_rad, strict=True):
            by_face.setdefault(shot.face, []).append(value_rad)
        return {face: sum(values) / len(values) for face, values in by_face.items()}

    @cached_property
    def sigmas_rad(self) -> list[float]:
        return [shot.row["sigma"] or self.usual_sigma_rad for shot in self.shots]

    @cached_property
    def sigma_rad(self) -> float:
        """Of the mean: σ / √n."""
        return math.hypot(*self.sigmas_rad) / len(self.shots)

    @property
    def has_both(self) -> bool:
        return len(self.means_rad) == 2

    @property
    def error_rad(self) -> float:
        """The collimation or zenith point that both faces show."""
        return (self.means_rad[1] - self.means_rad[2]) / 2 / self.gain

    def mean_rad(self, error_rad: float) -> float:
        """The instrument's error is needed only if one face is missing."""
        if self.has_both:
            return (self.means_rad[1] + self.means_rad[2]) / 2
        ((face, value_rad),) = self.means_rad.items()
        return value_rad - (1 if face == 1 else -1) * self.gain * error_rad

    def last_row(self, face: int) -> int:
        return max(shot.row.index for shot in self.shots if shot.face == face)


def odd_errors(marks: Iterable[Faces], known_rad: float | None) -> dict[Faces, Miss]:
    """The marks whose faces show another error than the rest do. Of two that disagree, it is the
    one further from the known error; a lone one is odd only if it is large."""
    expected_rad = known_rad or 0.0
    both = sorted((m for m in marks if m.has_both), key=lambda m: abs(m.error_rad - expected_rad))
    if len(both) == 1 and abs(miss_rad := both[0].error_rad - expected_rad) > _LARGE_RAD:
        return {both[0]: Miss(0, miss_rad, 4 * both[0].sigma_rad)}
    misses = outliers([m.error_rad for m in both], [m.sigma_rad for m in both])
    return {both[miss.place]: miss for miss in misses}


def page_error_rad(marks: Iterable[Faces], odd: Iterable[Faces]) -> float | None:
    """The mean error of the marks that have both faces and agree."""
    left_out = set(odd)
    errors_rad = [m.error_rad for m in marks if m.has_both and m not in left_out]
    return fmean(errors_rad) if errors_rad else None


def face_slips(
    page: Page, mark: Faces, faces: Sequence[int], per_radian: Sequence[float]
) -> list[Slip]:
    """A wrong digit in the only reading of a face. `per_radian` is the misfit for one radian more
    in face 1, and in face 2."""
    slips = []
    for face in faces:
        if sum(shot.face == face for shot in mark.shots) == 1:
            slips += circle_slips(page, per_radian[face - 1], f"row {mark.last_row(face) + 1}")
    return slips


def check_repeats(page: Page, mark: Faces, key: str) -> Iterator[Notice]:
    """Pointings on one mark in one face must agree."""
    if len(mark.shots) == len(mark.means_rad):
        return
    for face in mark.means_rad:
        own = [k for k, shot in enumerate(mark.shots) if shot.face == face]
        sense = -1 if key == "vertical" and face == 2 else 1
        for miss in outliers(
            [sense * mark.values_rad[k] for k in own], [mark.sigmas_rad[k] for k in own]
        ):
            message = (
                f"differs from the other {key} readings on {mark.mark} in face {face} by "
                f"{size_text(page, miss.size)}, and {size_text(page, miss.allowed)} is allowed"
            )
            message += explanation(
                miss.size,
                miss.allowed,
                circle_slips(page, engraved_sense(page, key), "the reading"),
            )
            yield Notice.warning("pointings-disagree", message, mark.rows[own[miss.place]], key)


def engraved_sense(page: Page, key: str) -> int:
    """−1 if the circle counts against the way in which its readings are reduced."""
    instrument = page.instrument
    usual = (
        instrument.circle_sense == "clockwise"
        if key == "horizontal"
        else instrument.vertical_zero == "zenith"
    )
    return 1 if usual else -1


def size_text(page: Page, angle_rad: float) -> str:
    """Without its sign: in seconds while that is easy to read."""
    size_rad = abs(angle_rad)
    return page.units.size(size_rad, 0) if size_rad < 2 * ARCMIN else page.units.angle(size_rad, 0)
