"""Time or latitude from measured zenith distances: cos z = sin φ sin δ + cos φ cos δ cos t.

Source: Handbuch für Küstenvermessungen (1906), §§ 17-21 and §§ 22-26.
"""

from functools import partial

from starpair.clocks.clock import SignalFix, StarFix
from starpair.methods.zenith_distance.results import conclude
from starpair.methods.zenith_distance.solution import Solution, solve
from starpair.reduction import columns, faces
from starpair.reduction.method import Goal, Method, Need, imported_later
from starpair.reduction.page import Page
from starpair.reduction.results import Reduction
from starpair.reduction.stars import pointings
from starpair.reduction.stars.true_time import solve_at_true_time


def _reduce(page: Page, for_time: bool) -> Reduction:
    solution, notices = solve_at_true_time(
        page, partial(solve, for_time=for_time), Solution.lack_rad
    )
    return (conclude(solution) if solution else Reduction()).with_notices(notices)


_COLUMNS = (
    *columns.STAR_OR_MARK,
    columns.LIMB,
    faces.FACE,
    columns.TIMES,
    columns.VERTICAL,
    columns.LEVEL,
    pointings.SPARE_HORIZONTAL,
)
TIME = Method(
    "time-zenith-distance",
    "Time from measured heights (zenith distances)",
    "The vertical circle is read on an east and a west star. With a UTC clock it gives the "
    "longitude.",
    _COLUMNS,
    partial(_reduce, for_time=True),
    constants=("level_value", "level_sense", "zenith_point"),
    takes=(SignalFix,),
    gives=(StarFix,),
    needs=Need.TIMED_STARS | Need.WEATHER,
    plan=imported_later("starpair.methods.zenith_distance.plan", "TIME"),
    drill=imported_later("starpair.methods.zenith_distance.drill", "TIME"),
    goal=Goal.TIME,
)
LATITUDE = Method(
    "latitude-zenith-distance",
    "Latitude from measured heights (zenith distances)",
    "The vertical circle is read on a north and a south star, or on Polaris at any hour.",
    _COLUMNS,
    partial(_reduce, for_time=False),
    constants=TIME.constants,
    needs=Need.TIMED_STARS | Need.WEATHER,
    plan=imported_later("starpair.methods.zenith_distance.plan", "LATITUDE"),
    drill=imported_later("starpair.methods.zenith_distance.drill", "LATITUDE"),
    goal=Goal.LATITUDE,
)
