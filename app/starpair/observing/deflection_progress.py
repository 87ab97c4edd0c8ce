"""How far a deflection station has come, and whether more stars are worth taking."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto

from starpair.adjustment.propagation import BudgetLine
from starpair.errors import Notice
from starpair.notation.constants import ARCSEC
from starpair.reduction import error_sources
from starpair.reduction.reducer import ReducedPage
from starpair.reduction.results import Result
from starpair.station.values import station_values

# Four unknowns and four stars to spare. With fewer, a small scatter may be luck, and a blunder
# cannot be told from the rest.
FEWEST_STARS = 8
_LIMITING_SHARE = 0.9  # no number of stars could then take more than a tenth off the error
_WORTH_NAMING = 0.4  # of the largest lasting error; a smaller one adds less than 8 % to it
# The errors that every star of a night shares, and what lessens each.
_REMEDIES = {
    error_sources.CLOCK: "take the time from a receiver's pulse or a near time server",
    error_sources.PERSONAL: (
        "measure your personal equation at a known station, and enter it under Book"
    ),
    error_sources.UT1: "reduce the book again with newer Earth orientation tables",
    error_sources.POLE: "reduce the book again with newer Earth orientation tables",
    error_sources.TILT: "calibrate the compensator, and give its error in the book's instrument",
}


class Verdict(Enum):
    GO_ON = auto()
    IN_DOUBT = auto()  # a warning stands, so the errors shown cannot be relied on
    REACHED = auto()
    LIMITED = auto()  # short of what was wanted, and more stars will not help


@dataclass(frozen=True)
class Progress:
    """`position` is latitude and longitude, and `deflection` ξ and η; both are empty until the
    stars give them. `blunders` are the rows that disagree with the others."""

    count: int
    position: Sequence[Result]
    deflection: Sequence[Result]
    warnings: Sequence[Notice]
    blunders: Sequence[int]
    verdict: Verdict
    advice: str

    @property
    def is_done(self) -> bool:
        return self.verdict in (Verdict.REACHED, Verdict.LIMITED)


def progress_of(page: ReducedPage, wanted_rad: float) -> Progress:
    """From this page alone. `wanted_rad` is the whole standard error of each of ξ and η."""
    reduction = page.reduction
    values = station_values(page.setup, [page]) if reduction.results else None
    position = [values.centre_latitude, values.centre_longitude] if values else []
    deflection = values.deflection if values else ()
    notices = [*reduction.notices, *(values.notices if values else ())]
    warnings = [notice for notice in notices if notice.level != "needs"]
    blunders = [row for single in reduction.singles if single.flagged for row in single.rows]
    rows = page.page.tables["readings"] if page.page else ()
    count = sum(row.use and row.ready and bool(row.values.get("vertical")) for row in rows)
    in_doubt = bool(blunders or (position and page.misfit and page.misfit.is_suspicious))
    verdict, advice = judge(deflection, count, wanted_rad, in_doubt)
    return Progress(count, position, deflection, warnings, blunders, verdict, advice)


def judge(
    deflection: Sequence[Result], count: int, wanted_rad: float, in_doubt: bool = False
) -> tuple[Verdict, str]:
    """The stopping rule: each component is good enough, or held by what stars cannot mend."""
    wanted = _size(wanted_rad)
    if in_doubt:
        return Verdict.IN_DOUBT, "The stars disagree. Settle that before you trust these values."
    if count < FEWEST_STARS or len(deflection) < 2:
        more = max(FEWEST_STARS - count, 1)
        return Verdict.GO_ON, f"At least {_stars(more)} before the errors can be trusted."
    short = [result for result in deflection if _whole_rad(result) > wanted_rad]
    if not short:
        return Verdict.REACHED, f"Done: ξ and η are both within {wanted}."
    improving = [r for r in short if _lasting_rad(r) < _LIMITING_SHARE * _whole_rad(r)]
    if improving:
        more = max(_stars_lacking(result, count, wanted_rad) for result in improving)
        barred = [result for result in short if _lasting_rad(result) > wanted_rad]
        warning = f" {_limit(barred)}" if barred else ""
        return Verdict.GO_ON, f"About {_stars(more)}.{warning}"
    return Verdict.LIMITED, f"Done: more stars will not bring {wanted}. {_limit(short)}"


def _whole_rad(result: Result) -> float:
    return math.inf if result.total_sigma is None else result.total_sigma


def _lasting(result: Result) -> list[BudgetLine]:
    return [line for line in result.budget if line.source in _REMEDIES]


def _lasting_rad(result: Result) -> float:
    return math.hypot(*(line.sigma for line in _lasting(result)))


def _stars_lacking(result: Result, count: int, wanted_rad: float) -> int:
    """Until either end is met, if the rest of the error falls with the root of their number."""
    if result.total_sigma is None:
        return 1
    lasting_rad = _lasting_rad(result)
    end_rad = max(wanted_rad, lasting_rad / _LIMITING_SHARE)
    ratio = (result.total_sigma**2 - lasting_rad**2) / (end_rad**2 - lasting_rad**2)
    return max(round(count * (ratio - 1)), 1)


def _limit(held: Sequence[Result]) -> str:
    """What holds the worst of these components, and what would help."""
    result = max(held, key=_lasting_rad)
    lines = sorted(_lasting(result), key=lambda line: -line.sigma)
    lines = [line for line in lines if line.sigma >= _WORTH_NAMING * lines[0].sigma]
    causes = "; ".join(f"{line.source.label} {_size(line.sigma, 3)}" for line in lines)
    remedies = "; ".join(dict.fromkeys(_REMEDIES[line.source] for line in lines))
    limit = f"{result.quantity.symbol} cannot get below {_size(_lasting_rad(result), 3)}"
    return f"{limit} ({causes}). To do better, {remedies}."


def _size(sigma_rad: float, digits: int = 2) -> str:
    return f"± {sigma_rad / ARCSEC:.{digits}g}″"


def _stars(count: int) -> str:
    return "1 more star" if count == 1 else f"{count} more stars"
