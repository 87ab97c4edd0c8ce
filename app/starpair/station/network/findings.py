"""What an adjustment says of its observations: residuals, blunders, and what nothing checks."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from starpair.adjustment.sparse import UNCHECKED, Screened
from starpair.errors import Notice
from starpair.notation.printing import Units, counted
from starpair.reduction.survey_observations import (
    Angle,
    Azimuth,
    Direction,
    LevelDistance,
    Observation,
)
from starpair.station.network.datum import listed
from starpair.station.network.results import ObservationKind, Residual


def warning(code: str, message: str) -> Notice:
    return Notice.warning(code, message, table="network")


def kind_of(o: Observation) -> ObservationKind:
    match o:
        case Direction():
            return ObservationKind.DIRECTION
        case Angle():
            return ObservationKind.ANGLE
        case Azimuth():
            return ObservationKind.AZIMUTH
        case LevelDistance():
            return ObservationKind.DISTANCE
    return ObservationKind.HEIGHT_DIFFERENCE


def place_in_book(o: Observation) -> str:
    rows = [str(row + 1) for row in sorted(o.rows)]
    if not rows:
        return f"page {o.page}"
    return f"page {o.page}, {'row' if len(rows) == 1 else 'rows'} {listed(rows)}"


def _named(o: Observation) -> str:
    return f"the {kind_of(o).replace('_', ' ')} from {o.at} to {o.to}"


def residuals(observations: Sequence[Observation], found: Screened) -> Iterator[Residual]:
    """Those of the adjustment that has every observation."""
    fit = found.whole.fit
    table = np.column_stack([fit.residuals, fit.redundancies, found.flagged]).tolist()
    for o, (residual, share, flagged) in zip(observations, table, strict=True):
        normalised = residual / (o.sigma * math.sqrt(share)) if share > UNCHECKED else None
        backsight = o.backsight if isinstance(o, Angle) else ""
        place = kind_of(o), o.at, o.to, o.page, o.rows
        yield Residual(*place, residual, normalised, min(share, 1.0), bool(flagged), backsight)


def blunder_notices(
    observations: Sequence[Observation], found: Screened, units: Units
) -> Iterator[Notice]:
    """The worst first, each with its misfit to the unflagged observations."""
    flagged, fit = np.flatnonzero(found.flagged), found.clean.fit
    if not flagged.size:
        return
    sizes = np.abs(fit.residuals[flagged]) / (
        fit.sigmas[flagged] * np.sqrt(fit.redundancies[flagged])
    )
    fate = "it counts until it is struck out"
    if found.whole is found.clean:
        fate = "it is left out, since there is no solution with it"
    doubt = ""
    if fit.dof == 0:
        doubt = ", though too few are to spare to tell which observation is wrong"
    for size, index in sorted(zip(sizes.tolist(), flagged.tolist(), strict=True), reverse=True):
        o, misfit = observations[index], float(fit.residuals[index])
        amount = units.small(misfit, 1) if kind_of(o).is_angle else f"{misfit:+.3f} m"
        yield warning(
            "blunder",
            f"{place_in_book(o)}: {_named(o)} misfits the others by {amount}, "
            f"{size:.1f} times its standard error{doubt}; {fate}",
        )


def unchecked_notices(observations: Sequence[Observation], found: Screened) -> Iterator[Notice]:
    """One for all, since every side shot is such an observation. A direction that is alone in its
    set moves nothing, and is passed over."""
    fit = found.whole.fit
    alone = (fit.groups >= 0) & (np.bincount(fit.groups + 1)[fit.groups + 1] == 1)
    indices = np.flatnonzero((fit.redundancies <= UNCHECKED) & ~alone).tolist()
    unchecked = [observations[index] for index in indices]
    if unchecked:
        first, more = unchecked[0], len(unchecked) - 1
        others = f", nor {counted(more, 'other observation')}" if more else ""
        yield warning(
            "unchecked",
            f"nothing checks {_named(first)} ({place_in_book(first)}){others}; "
            "a mistake there would not show",
        )
