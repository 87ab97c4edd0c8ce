"""What a method hands back: results, single values, the working and warnings."""

import datetime as dt
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from types import MappingProxyType
from typing import Any, NamedTuple

from starpair.adjustment.means import student_factor
from starpair.adjustment.propagation import Budget, total
from starpair.clocks.clock import Fix
from starpair.errors import Notice
from starpair.notation.printing import Units
from starpair.reduction.blocks import Block, Plot
from starpair.reduction.quantities import Quantity
from starpair.reduction.residuals import Residuals


@dataclass(frozen=True)
class Result:
    """A determined value. `sigma` is its standard error from the scatter, on `dof` degrees of
    freedom, or None; the `budget` has that and every other source of error. `subject` is the mark
    or clock that it belongs to."""

    quantity: Quantity
    value: float
    sigma: float | None = None
    dof: int = 0
    count: int = 1
    subject: str = ""
    remark: str = ""
    without_flagged: "Result | None" = None
    budget: Budget = ()
    time_utc: dt.datetime | None = None  # when it held, if the quantity changes by the hour

    @property
    def label(self) -> str:
        return self.quantity.label + (f" of {self.subject}" if self.subject else "")

    @property
    def total_sigma(self) -> float | None:
        """The whole standard error."""
        return total(self.budget)[0] if self.budget else self.sigma

    @property
    def interval_95(self) -> float | None:
        """The half-width of the interval that holds the truth 95 times in 100."""
        sigma, dof = total(self.budget) if self.budget else (self.sigma, self.dof)
        return sigma * student_factor(dof) if sigma is not None and dof else None

    @property
    def decimals(self) -> int:
        """As many as the whole error supports."""
        return self.quantity.decimals_for(self.total_sigma)

    def value_text(self, units: Units) -> str:
        decimals = self.quantity.decimals_for(self.total_sigma, units)
        return self.quantity.text(self.value, units, decimals)

    def text(self, units: Units) -> str:
        """The value with its whole error."""
        if (sigma := self.total_sigma) is None:
            return self.value_text(units)
        return f"{self.value_text(units)} {self.quantity.sigma_text(sigma, units)}"


@dataclass(frozen=True)
class MarkAzimuth:
    """A mark's azimuth as one page hands it to others; `origin` names that page, for the sheet."""

    result: Result
    origin: str

    def is_of(self, mark: str) -> bool:
        return self.result.subject.casefold() == mark.casefold()


class Single(NamedTuple):
    """The value from one pair or pointing, made from `rows` of the readings.

    `residual` is this value minus the result. `value` is None where one pointing determines
    nothing alone; `group` sorts singles for a test (upper and lower passages); `extra` holds
    further JSON keys, and `private` what the method needs again to adjust a whole book.
    """

    label: str
    rows: tuple[int, ...]
    quantity: Quantity
    value: float | None
    used: bool = True
    subject: str = ""
    residual: float | None = None
    flagged: bool = False
    group: str = ""
    extra: Mapping[str, Any] = MappingProxyType({})
    private: Any = None


@dataclass(frozen=True)
class Assumption:
    """Something that a result rests on and the book does not say. It is no warning.

    Writing `key` in `table` (readings, page, station, instrument, clock or marks) settles it.
    """

    code: str
    message: str
    key: str | None = None
    table: str = "page"


@dataclass(frozen=True)
class Reduction:
    """One page, reduced. The first result is the one the page is for.

    `handed` is what other pages may take, and `adoptable` holds raw instrument keys that the page
    determined. The working and the plots are built only when asked for, since an entry at the
    instrument does not wait for them.
    """

    results: Sequence[Result] = ()
    singles: Sequence[Single] = ()
    notices: Sequence[Notice] = ()
    handed: Sequence[object] = ()
    adoptable: Mapping[str, Any] = field(default_factory=dict)
    working: Callable[[], Sequence[Block]] = tuple
    plots: Callable[[], Sequence[Plot]] = tuple
    # How a star method's readings fit; without it, its single values are set against each other.
    residuals: Sequence[Residuals] | None = None
    assumptions: Sequence[Assumption] = ()  # the method's own; the reducer adds the common ones
    model: Sequence[Result] = ()  # what a model predicts for the results; never observed

    @classmethod
    def joined(cls, parts: Sequence["Reduction"]) -> "Reduction":
        """The results, singles and notices of a page's several marks or places."""
        return cls(
            [result for part in parts for result in part.results],
            [single for part in parts for single in part.singles],
            [notice for part in parts for notice in part.notices],
            assumptions=[assumption for part in parts for assumption in part.assumptions],
        )

    @property
    def fixes(self) -> list[Fix]:
        return [item for item in self.handed if isinstance(item, Fix)]

    def with_notices(self, notices: Iterable[Notice]) -> "Reduction":
        """With these before its own."""
        return replace(self, notices=[*notices, *self.notices])

    def result(self, key: str, subject: str | None = None) -> Result | None:
        """The first result with this key, and this subject if one is named."""
        found = (r for r in self.results if r.quantity.key == key and subject in (None, r.subject))
        return next(found, None)
