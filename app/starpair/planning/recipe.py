"""How one method, or one variant of it, is planned: its stars, errors, rows and blank form."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from starpair.instrument.observer_errors import Observer
from starpair.notation.constants import Array
from starpair.planning.balance import none as no_balance
from starpair.planning.geometry import Aspect
from starpair.planning.night_sky import NightSky
from starpair.planning.planned_page import PlannedPage
from starpair.planning.pointing import Pointing
from starpair.planning.search_rules import POINTING_S, Passages, crossing_s
from starpair.reduction.budget import Sensitivity

THREAD_COLUMNS = "Threads"  # in a blank form, it stands for one column a thread
# From a night's pointings, each item's standard error and the latitude, to the results' errors.
NightErrors = Callable[[Sequence[Pointing], Sequence[float], float], dict[str, float]]


class Step(NamedTuple):
    """One row: a pointing on the first or second star, or on the mark (None). `offset` counts
    pointings from the middle of that star's turn."""

    star: int | None
    offset: float = 0.0
    face: int | None = None
    limb: str | None = None


ONE_ROW_EACH = (Step(0), Step(1))
BOTH_FACES = (Step(0, -0.5, 1), Step(0, 0.5, 2), Step(1, -0.5, 2), Step(1, 0.5, 1))


class DiagramKind(NamedTuple):
    """How much of the stars' curves is drawn, and how they are named and centred."""

    half_width_s: float = 1200.0
    north_and_south: bool = False  # otherwise east and west
    about_culmination: bool = False  # otherwise about the pointings


class ExtraForm(NamedTuple):
    """A second table of the blank form, with a line before, between and after the pairs."""

    heading: str
    columns: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Recipe:
    """Only the first five fields are needed. The defaults suit a pair with one row a star."""

    title: str
    quantity: str  # the result's key; "time" stands for the clock correction or the longitude
    magnitude: float  # the usual limit
    search: Callable[[NightSky, Array], Passages]
    sigma_rad: Callable[[Observer, Aspect, Array], Array]  # the array: variances of the places
    method: str = ""  # filled in by `plan_of`
    variant: str | None = None
    noun: str = "pair"

    # Choosing the stars
    one_body: bool = False  # always the same star, or the Sun, at round times of the clock
    sun_range_rad: tuple[float, float] | None = None  # the z at which it observes the Sun
    in_vertical: bool = False  # the stars cross the mark's vertical, so its azimuth is needed
    movable: bool = False  # the same stars may be taken at another zenith distance
    cautions: Callable[[Aspect], Array | int] = lambda aspect: 0  # further `Caution` flags
    none_found: str = ""  # why the search may find nothing, if the magnitude is not the cause

    # Scheduling
    balance: Callable[[Aspect], Array] = no_balance
    strict_balance: bool = False  # rather leave pairs out than end the night out of balance
    pace_s: float = 0.0  # the least time from the start of one to the start of the next
    threads: bool = False  # each star is timed at every horizontal thread
    half_passage_s: Callable[[NightSky, Aspect, Array], Array] | None = None  # the array: δ

    # The night's result; without `night_errors_rad` it is the plain mean
    night_errors_rad: NightErrors | None = None
    fewest: int = 1
    # What the clock, position and so on do to each result; without it the scatter is all.
    sensitivities: Callable[[PlannedPage], dict[str, Sensitivity]] = lambda planned: {}

    # The book
    steps: tuple[Step, ...] = ONE_ROW_EACH
    in_turn: Callable[[Sequence[Pointing], int], Sequence[Pointing]] = lambda same, number: same
    page_keys: Callable[[NightSky, Pointing], dict[str, Any]] = lambda sky, first: {}

    # On paper. A `remark` is also given the angle by which the star is below the middle thread.
    remark: Callable[[NightSky, Pointing, float], str] = lambda sky, pointing, below_rad: ""
    form: tuple[str, ...] = ("Time", "Vertical circle", "Level")
    extra_form: ExtraForm | None = None
    diagram: DiagramKind = field(default_factory=DiagramKind)

    @property
    def star_steps(self) -> list[Step]:
        return [step for step in self.steps if step.star is not None]

    @property
    def stars(self) -> int:
        return len({step.star for step in self.star_steps})

    @property
    def by_day(self) -> bool:
        return self.sun_range_rad is not None

    @property
    def numbers_pairs(self) -> bool:
        """Whether its rows have the key `pair`."""
        return self.steps == ONE_ROW_EACH

    @property
    def fewest_with_a_check(self) -> int:
        """One pair or set checks nothing. Single stars need two more than their least."""
        return self.fewest + 2 if self.fewest > 1 else 2

    def step_s(self, sky: NightSky) -> float:
        """From one pointing on a star to the next."""
        return sky.request.gap_s + (crossing_s(sky) if self.threads else POINTING_S)

    def counted(self, count: int) -> str:
        return f"{count} {self.noun}" if count == 1 else f"{count} {self.noun}s"
