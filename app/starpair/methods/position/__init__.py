"""Latitude and longitude together, by least squares from timed stars all round the sky.

Each star gives  z(observed) − z(computed) = −cos A Δφ − cos φ sin A Δλ + further terms,
where the further terms are the index error, a refraction term, or the almucantar's own z.
"""

from dataclasses import replace

from starpair.clocks.clock import SignalFix, StarFix
from starpair.methods.position.results import conclude
from starpair.methods.position.solution import Solution, solve
from starpair.notation import kinds
from starpair.notation.fields import Field
from starpair.reduction import columns, faces
from starpair.reduction.method import Goal, Method, Need, imported_later
from starpair.reduction.page import Page
from starpair.reduction.results import Reduction
from starpair.reduction.stars import pointings
from starpair.reduction.stars.true_time import solve_at_true_time


def _reduce(page: Page) -> Reduction:
    solution, notices = solve_at_true_time(page, solve, Solution.lack_rad)
    return (conclude(solution) if solution else Reduction()).with_notices(notices)


POSITION = Method(
    "position",
    "Latitude and longitude together",
    "Stars all round the sky are timed, with the vertical circle read or all at one height.",
    (
        columns.STAR,
        columns.LIMB,
        faces.FACE,
        columns.TIMES,
        replace(columns.VERTICAL, required=False, note="blank for equal altitudes"),
        columns.LEVEL,
        pointings.SPARE_HORIZONTAL,
    ),
    _reduce,
    settings=(
        Field("zenith_distance", "Almucantar", kinds.ANGLE, "rough z, only for equal altitudes"),
    ),
    constants=("level_value", "level_sense", "zenith_point"),
    takes=(SignalFix,),
    gives=(StarFix,),
    needs=Need.TIMED_STARS | Need.WEATHER,
    plan=imported_later("starpair.methods.position.plan", "PLAN"),
    drill=imported_later("starpair.methods.position.drill", "DRILL"),
    goal=Goal.POSITION,
)
