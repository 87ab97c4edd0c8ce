"""What a method hands back: results, single values, the working and warnings."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from starpair.clocks.clock import Fix
from starpair.errors import Level, Notice
from starpair.notation.printing import Units
from starpair.reduction.blocks import Block, Plot
from starpair.reduction.quantities import Quantity


@dataclass(frozen=True)
class BudgetLine:
    """What one source of error contributes to a result, in the result's own unit."""

    source: str
    sigma: float
    basis: str = ""


@dataclass(frozen=True)
class Result:
    """A determined value. `sigma` is its standard error from the scatter, on `dof` degrees of
    freedom, or None. `subject` is the mark or clock that it belongs to."""

    quantity: Quantity
    value: float
    sigma: float | None = None
    dof: int = 0
    count: int = 1
    subject: str = ""
    remark: str = ""
    without_flagged: "Result | None" = None
    budget: tuple[BudgetLine, ...] = ()

    @property
    def label(self) -> str:
        return self.quantity.label + (f" of {self.subject}" if self.subject else "")

    def text(self, units: Units) -> str:
        """The value with its standard error."""
        sigma = "" if self.sigma is None else f" {self.quantity.sigma_text(self.sigma, units)}"
        return self.quantity.text(self.value, units) + sigma


@dataclass(frozen=True)
class MarkAzimuth:
    """A mark's azimuth as one page hands it to others; `origin` names that page, for the sheet."""

    result: Result
    origin: str

    def is_of(self, mark: str) -> bool:
        return self.result.subject.casefold() == mark.casefold()


@dataclass
class Single:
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
    extra: dict[str, Any] = field(default_factory=dict)
    private: Any = None


@dataclass
class Reduction:
    """One page, reduced. The first result is the one the page is for.

    The working and the plots are built only when asked for, since an entry at the instrument
    does not wait for them. `adoptable` holds raw instrument keys that the page determined.
    """

    results: list[Result] = field(default_factory=list)
    singles: list[Single] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)
    handed: list[object] = field(default_factory=list)
    adoptable: Mapping[str, Any] = field(default_factory=dict)
    working: Callable[[], Sequence[Block]] = tuple
    plots: Callable[[], Sequence[Plot]] = tuple

    def warn(
        self,
        code: str,
        message: str,
        row: int | None = None,
        key: str | None = None,
        *,
        level: Level = "warning",
        table: str = "readings",
    ) -> None:
        self.notices.append(Notice(code, message, level, row, key, table))

    @property
    def fixes(self) -> list[Fix]:
        return [item for item in self.handed if isinstance(item, Fix)]

    def result(self, key: str, subject: str | None = None) -> Result | None:
        """The first result with this key, and this subject if one is named."""
        found = (r for r in self.results if r.quantity.key == key and subject in (None, r.subject))
        return next(found, None)
