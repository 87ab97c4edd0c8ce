"""Two stars through the same threads at one zenith distance: Zinger's time, Pevtsov's latitude.

Circle and refraction drop out: at each thread z₁ + μ b₁ = z₂ + μ b₂, with b the bubble's centre.
Source: Handbuch für Küstenvermessungen (1906), §§ 27-34 and §§ 35-39.
"""

from dataclasses import replace
from functools import partial

from starpair.clocks.clock import SignalFix, StarFix
from starpair.methods.equal_altitudes.results import conclude
from starpair.methods.equal_altitudes.solution import Solution, solve
from starpair.reduction import columns
from starpair.reduction.method import Goal, Method, imported_later
from starpair.reduction.page import Page
from starpair.reduction.results import Reduction
from starpair.reduction.stars.true_time import solve_at_true_time


def _reduce(page: Page, for_time: bool) -> Reduction:
    solution, notices = solve_at_true_time(
        page, partial(solve, for_time=for_time), Solution.lack_rad
    )
    return (conclude(solution) if solution else Reduction()).with_notices(notices)


_COLUMNS = (
    columns.PAIR,
    columns.STAR,
    replace(columns.TIMES, label="Thread times"),
    replace(columns.LEVEL, note="numbered towards the objective"),
)
ZINGER = Method(
    "zinger",
    "Time from an east and a west star (Zinger)",
    "Two stars are timed at the same height, and no circle is read. With a UTC clock it gives "
    "the longitude.",
    _COLUMNS,
    partial(_reduce, for_time=True),
    constants=("level_value", "level_sense", "threads"),
    takes=(SignalFix,),
    gives=(StarFix,),
    plan=imported_later("starpair.methods.equal_altitudes.plan", "ZINGER"),
    drill=imported_later("starpair.methods.equal_altitudes.drill", "ZINGER"),
    goal=Goal.TIME,
)
PEVTSOV = Method(
    "pevtsov",
    "Latitude from a north and a south star (Pevtsov)",
    "Two stars on one side of the meridian are timed at the same height, and no circle is read.",
    _COLUMNS,
    partial(_reduce, for_time=False),
    constants=ZINGER.constants,
    plan=imported_later("starpair.methods.equal_altitudes.plan", "PEVTSOV"),
    drill=imported_later("starpair.methods.equal_altitudes.drill", "PEVTSOV"),
    goal=Goal.LATITUDE,
)
