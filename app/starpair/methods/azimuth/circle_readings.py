"""A page's horizontal readings, corrected and sorted by set, target and face."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from statistics import median

import numpy as np

from starpair.instrument.theodolite import face_sign
from starpair.methods.azimuth.altitudes import Altitudes
from starpair.methods.azimuth.angle_rows import sets_of_angles, zero_rows
from starpair.notation.constants import ARCMIN, TAU, Array, centred
from starpair.reduction import quantities
from starpair.reduction.circle_sets import find_sets
from starpair.reduction.columns import limb_sign
from starpair.reduction.faces import face_of
from starpair.reduction.page import Page, Row
from starpair.reduction.stars.pointings import Pointings
from starpair.reduction.stars.unknown import pole_term_rad
from starpair.sky.horizon import Direction

STAR = 0  # the target of a row on a star; the marks are numbered from 1


@dataclass(frozen=True)
class CircleReadings:
    """Arrays over the rows on stars and then those on marks. For a star, `azimuth_rad` is that
    of the limb or centre that was observed, from the mean pole; for a mark it is zero."""

    seen: Pointings
    direction: Direction
    rows: list[Row]
    names: list[str]  # of the targets
    target: Array
    face: Array
    use: Array
    reading_rad: Array
    zenith_rad: Array  # as the telescope points
    tilt_rad: Array  # NaN where the level was not read
    distance_m: Array
    azimuth_rad: Array
    to_limb_rad: Array  # of the stars' rows only
    side: Array  # +1 east, −1 west, 0 near the meridian and for marks
    limb: Array  # +1 right, −1 left
    collimation_rad: float | None
    set_names: list[str]
    set: Array
    altitudes: Altitudes | None = None  # if the stars' azimuths come from them, not from the clock

    @classmethod
    def of(
        cls, seen: Pointings, marks: Sequence[Row], altitudes: Altitudes | None = None
    ) -> "CircleReadings":
        angles = [row for row in seen.rows if row["angle"]]
        angle_sets = sets_of_angles(angles, alone=not marks and len(angles) == len(seen.rows))
        zeros = zero_rows(angle_sets)
        marks = [*marks, *zeros]
        page, direction, rows = seen.page, seen.as_adopted, [*seen.rows, *marks]
        spelt = {row["mark"].casefold(): row["mark"] for row in reversed(marks)}
        keys = dict.fromkeys(row["mark"].casefold() for row in marks)
        numbers = {key: number for number, key in enumerate(keys, 1)}
        listed = [page.setup.mark(spelt[key]) for key in keys]
        target = np.array([STAR] * len(seen.rows) + [numbers[r["mark"].casefold()] for r in marks])
        limb = np.array([limb_sign(row["limb"], ("left", "right")) for row in seen.rows])
        sine = np.sin(direction.zenith_distance_rad)
        azimuth = direction.azimuth_rad + pole_term_rad(page, quantities.AZIMUTH)
        to_limb = limb * np.arcsin(np.minimum(np.sin(seen.semidiameter_rad) / sine, 1))
        # East and west stars are balanced against each other; stars near the meridian need not be.
        across = np.sin(direction.azimuth_rad)
        side = np.where(np.abs(across) > 0.3, np.sign(across), 0).astype(int)
        lower = np.array([limb_sign(row["limb"], ("upper", "lower")) for row in seen.rows])
        sighted = direction.zenith_distance_rad + lower * seen.semidiameter_rad
        star_zenith = page.weather.refracted_rad(sighted)
        none = np.zeros(len(marks), int)
        readings = cls(
            seen=seen,
            direction=direction,
            rows=rows,
            names=["the star", *(mark.name for mark in listed)],
            target=target,
            face=np.array([face_of(row) for row in rows]),
            use=np.array([row.use for row in rows]),
            reading_rad=np.array([row["horizontal"].mean_rad for row in rows]),
            zenith_rad=np.concatenate([star_zenith, _mark_zeniths_rad(marks)]),
            tilt_rad=np.array([_tilt_rad(page, row) for row in rows]),
            distance_m=np.array([math.inf, *(m.distance_m or math.inf for m in listed)])[target],
            azimuth_rad=np.concatenate([azimuth + to_limb, none]),
            to_limb_rad=to_limb,
            side=np.concatenate([side, none]),
            limb=np.concatenate([limb, none]),
            collimation_rad=page.instrument.collimation_rad,
            set_names=[],
            set=none,
            altitudes=altitudes,
        )
        return readings._with_sets(angle_sets | zeros)

    def _with_sets(self, of_angles: Mapping[Row, str]) -> "CircleReadings":
        north = dict(zip(self.rows, self.north_rad.tolist(), strict=True))
        stars = {row: north[row] for row in north if row.target and row not in of_angles}
        marks = {row: north[row] for row in north if not row.target and row not in of_angles}
        sets = {**find_sets(stars, marks), **of_angles}
        names = dict.fromkeys(sets[row] for row in sorted(sets, key=lambda row: row.index))
        numbers = {name: k for k, name in enumerate(names)}
        numbered = np.array([numbers[sets[row]] for row in self.rows])
        return replace(self, set_names=list(names), set=numbered)

    @property
    def page(self) -> Page:
        return self.seen.page

    @cached_property
    def is_zero(self) -> Array:
        """Which rows on marks are only the zero of an angle, and no reading."""
        return np.array([bool(row["angle"]) and not row.target for row in self.rows])

    @cached_property
    def errors_rad(self) -> tuple[Array, Array, Array]:
        """What collimation, an eccentric telescope and tilt added to each reading."""
        instrument = replace(self.page.instrument, collimation_rad=self.collimation_rad)
        tilt = np.nan_to_num(self.tilt_rad)
        return instrument.horizontal_errors_rad(self.face, self.zenith_rad, tilt, self.distance_m)

    @cached_property
    def corrected_rad(self) -> Array:
        """H′."""
        return self.reading_rad - sum(self.errors_rad)

    @cached_property
    def north_rad(self) -> Array:
        """In face 1: a star's reading of north, or a mark's own reading."""
        return self.corrected_rad - (self.face - 1) * math.pi - self.azimuth_rad

    def name(self, k: int) -> str:
        return self.names[self.target[k]] if self.target[k] else self.rows[k].star.name

    def means(self, chosen: Array) -> tuple[Array, Array]:
        """The mean of `north_rad` over some rows, and their count, as (target, set, face − 1).
        A mean of no rows is NaN."""
        shape = len(self.names), len(self.set_names), 2
        cells = np.ravel_multi_index((self.target, self.set, self.face - 1), shape)[chosen]
        angles = self.north_rad[chosen]
        total = partial(np.bincount, cells, minlength=math.prod(shape))
        counts, rough = total(), np.arctan2(total(np.sin(angles)), total(np.cos(angles)))
        means = rough + total(centred(angles - rough[cells])) / np.where(counts, counts, np.nan)
        return means.reshape(shape), counts.reshape(shape)

    def effects(self) -> Array:
        """How the errors that cancel in a balanced mean show in each reading: those of the axes
        on stars and on marks, of the clock or latitude east and west, and of the Sun's radius."""
        on_star = self.target == STAR
        by_face = face_sign(self.face) / np.sin(self.zenith_rad)
        effects = [by_face * on_star, by_face * ~on_star, self.side, self.limb]
        if self.altitudes and len({row.star.identity for row in self.seen.rows}) > 1:
            # On one star, the index error cannot be told from the collimation.
            of_index = self.altitudes.measured.signs * self.altitudes.da_dz
            effects.append(np.pad(of_index, (0, len(self.rows) - len(of_index))))
        return np.column_stack(effects)


def _mark_zeniths_rad(marks: Sequence[Row]) -> list[float]:
    """One vertical reading serves all of a mark's rows; with none, the mark is on the horizon."""
    heights = defaultdict(list)
    for row in marks:
        if row["vertical"] and row.use:
            heights[row["mark"].casefold()].append(abs(centred(row["vertical"].mean_rad)))
    usual = {name: max(median(own), ARCMIN) for name, own in heights.items()}
    return [usual.get(row["mark"].casefold(), TAU / 4) for row in marks]


def _tilt_rad(page: Page, row: Row) -> float:
    """NaN unless the level has a value, and was read as often in one position as in the other."""
    bubbles, instrument = row["level"], page.instrument
    if not bubbles or not (instrument.striding_level_value_rad or instrument.level_value_rad):
        return math.nan
    in_both = 2 * sum(right > left for right, left in bubbles) == len(bubbles)
    return instrument.tilt_rad(bubbles) if in_both else math.nan
