"""The ordinary mistakes in what was pointed at: the Sun's limb, and a star's name."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from starpair.diagnosis.causes import Cause
from starpair.diagnosis.trials import Changes, Mistake, Suspect
from starpair.notation.constants import ARCMIN, DEGREE, centred
from starpair.reduction.faces import face_of
from starpair.reduction.misfit import reading_s
from starpair.reduction.page import Page, Row
from starpair.reduction.results import MarkAzimuth
from starpair.sky.horizon import separation_rad
from starpair.sky.refraction import SET_RAD

_MOST_NAMES, _MOST_STARS = 3, 6  # doubted on a page, and tried for each
_FAINTEST = 5.5
_SAME_HEIGHT_RAD = 6 * ARCMIN
_NEIGHBOUR_RAD = 25 * DEGREE


def _in_rows(suspect: Suspect, rows: Sequence[Row], key: str, values: Sequence[str]) -> Changes:
    both = zip(rows, values, strict=True)
    return tuple(((*suspect.address, "readings", r.index), {key: value}) for r, value in both)


def limbs(suspect: Suspect) -> Iterator[Mistake]:
    page = suspect.page
    rows = [row for row in page.rows if row.target and row.star.is_sun and "limb" in row.values]
    one, other = ("left", "right") if page.method.hands_on(MarkAzimuth) else ("upper", "lower")
    written = tuple(row["limb"] or "centre" for row in rows)
    opposite = {one: other, other: one}
    # Each pattern of limbs in words; where two descriptions give one pattern, the later stands.
    patterns = {tuple(opposite.get(limb, limb) for limb in written): f"{one} and {other} exchanged"}
    for first, second in opposite.items():
        in_turn = tuple((first, second)[k % 2] for k in range(len(rows)))
        patterns[in_turn] = f"the {first} and the {second} limb in turn"
    for first, second in opposite.items():
        by_face = tuple(first if face_of(row) == 1 else second for row in rows)
        patterns[by_face] = f"the {first} limb in face 1 and the {second} in face 2"
    for limb in (one, other, "centre"):
        patterns[(limb,) * len(rows)] = "the centre" if limb == "centre" else f"the {limb} limb"
    rarity = 3.5 if any(row["limb"] for row in rows) else 1.5
    for pattern, words in patterns.items():
        if pattern != written:
            changes = _in_rows(suspect, rows, "limb", pattern)
            condition = f"the Sun was observed with {words}"
            yield Mistake(Cause.LIMB, condition, f"Book {words}", rarity, changes)


def stars(suspect: Suspect) -> Iterator[Mistake]:
    """A name that is carried through several rows. In one row it is that row's blunder."""
    page, by_star = suspect.page, defaultdict(list)
    for row in page.rows:
        named = row.target and row.star.star and row.star.dec_rad is None and not row.star.is_sun
        if named and reading_s(page, row) is not None:
            by_star[row.star.identity].append(row)
    accused = {notice.row for notice in suspect.misfit.accusations}
    repeated = [rows for rows in by_star.values() if len(rows) > 1]
    repeated.sort(key=lambda rows: -sum(row.index in accused for row in rows) / len(rows))
    for rows in repeated[:_MOST_NAMES]:
        for index in _lookalikes(page, [row for row in rows if row.use] or rows):
            star, written = page.night.stars.at(index), rows[0].star.name
            changes = _in_rows(suspect, rows, "star", [star.name] * len(rows))
            condition = f"the star booked as {written} was {star.name}"
            rarity = 4.0 + 0.7 * max(star.magnitude, 0.0)
            yield Mistake(
                Cause.STAR, condition, f"Rename {written} to {star.name}", rarity, changes
            )


def _lookalikes(page: Page, rows: Sequence[Row]) -> list[int]:
    """Bright stars at the height that was read or, if none was, near the one that is named."""
    magnitudes, named = page.night.stars.catalogue.magnitude, int(rows[0].star.identity)
    indices = np.flatnonzero(magnitudes < max(_FAINTEST, magnitudes[named]))
    indices = np.append(indices[indices != named], named)
    read = [row for row in rows if row.values.get("vertical")]
    costs = magnitudes[indices].astype(float)
    for row in (read[0], read[-1]) if read else rows[:1]:
        time_s = reading_s(page, row) or 0.0
        seen = page.night.observe(indices, time_s + page.correction.at(time_s))
        azimuth, zenith = seen.azimuth_rad, seen.zenith_distance_rad
        if read:
            circle_rad = abs(centred(row["vertical"].mean_rad))
            apart = np.abs(zenith - circle_rad - page.weather.refraction_rad(circle_rad))
            apart = apart / _SAME_HEIGHT_RAD
        else:
            apart = separation_rad(azimuth, zenith, azimuth[-1], zenith[-1]) / _NEIGHBOUR_RAD
        costs += np.where((apart < 1) & (zenith < SET_RAD), 2 * apart, np.inf)
    best = np.argsort(costs[:-1])[:_MOST_STARS]
    return [int(indices[k]) for k in best if np.isfinite(costs[k])]
