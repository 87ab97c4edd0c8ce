"""The zenith distance and the lengths of each sight, as means over all sets."""

import math
from dataclasses import dataclass
from statistics import fmean

from starpair.methods.directions.setups import LENGTHS, SetUp, Shot
from starpair.methods.directions.two_faces import Faces
from starpair.notation.constants import TAU
from starpair.reduction.page import Page
from starpair.reduction.vertical_circle import levelled_rad

_STADIA_CONSTANT = 100
_STADIA_ERROR = 1 / 500


@dataclass(eq=False)
class Length:
    """The mean of one column, of `LENGTHS`. That of the stadia is the length along the sight."""

    key: str
    shots: list[Shot]
    each_m: list[float]
    sigma_m: float

    @property
    def mean_m(self) -> float:
        return fmean(self.each_m)

    @property
    def rows(self) -> tuple[int, ...]:
        return tuple(shot.row.index for shot in self.shots)


@dataclass(eq=False)
class Sight:
    """The rows of one set-up on one mark that share their heights of instrument and target."""

    at: str
    shots: list[Shot]
    instrument_height_m: float | None
    target_height_m: float | None
    vertical: Faces | None

    @property
    def mark(self) -> str:
        return str(self.shots[0].row["mark"])

    def lengths(self, page: Page, zenith_rad: float | None) -> list[Length]:
        """A staff that is read without the vertical circle is taken to be sighted level."""
        found = []
        for key in LENGTHS:
            if shots := [shot for shot in self.shots if shot.row[key]]:
                each_m = [shot.row[key] for shot in shots]
                sigma_m = page.instrument.length_sigma_m(fmean(each_m))
                if key == "stadia":
                    sine = 1.0 if zenith_rad is None else abs(math.sin(zenith_rad))
                    each_m = [_STADIA_CONSTANT * intercept_m * sine for intercept_m in each_m]
                    sigma_m = fmean(each_m) * _STADIA_ERROR
                found.append(Length(key, shots, each_m, sigma_m))
        return found


def read_sights(page: Page, setup: SetUp) -> list[Sight]:
    """A target height is written once for a mark, and holds until another is written for it."""
    shots = [s for s in setup.shots if s.row["vertical"] or any(s.row[key] for key in LENGTHS)]
    written = [shot for shot in setup.shots if shot.row["target_height"] is not None]
    targets_m = {shot.target: shot.row["target_height"] for shot in reversed(written)}
    grouped: dict[tuple[str, float | None, float | None], list[Shot]] = {}
    for shot in shots:
        if shot.row["target_height"] is not None:
            targets_m[shot.target] = shot.row["target_height"]
        heights = shot.instrument_height_m, targets_m.get(shot.target)
        grouped.setdefault((shot.target, *heights), []).append(shot)
    return [
        Sight(setup.at, own, instrument_m, target_m, _vertical(page, own))
        for (_, instrument_m, target_m), own in grouped.items()
    ]


def _vertical(page: Page, shots: list[Shot]) -> Faces | None:
    read = [shot for shot in shots if shot.row["vertical"]]
    values_rad = [
        levelled_rad(page, shot.row) if shot.face == 1 else TAU - levelled_rad(page, shot.row)
        for shot in read
    ]
    return Faces(read, values_rad, page.instrument.vertical_sigma_rad) if read else None


def rough_lengths_m(page: Page, setup: SetUp) -> dict[str, float]:
    """Each mark's distance, as far as an eccentric telescope needs it and the book has it."""
    found: dict[str, float] = {}
    for shot in setup.shots if page.instrument.telescope_offset_m else ():
        row = shot.row
        measured_m = (
            row["distance"] or row["slope_distance"] or _STADIA_CONSTANT * (row["stadia"] or 0)
        )
        if length_m := measured_m or page.setup.mark(row["mark"]).distance_m:
            found.setdefault(shot.target, length_m)
    return found
