"""All that the simulator needs to know of a method. Each method's own is in its drill.py."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum, Flag, auto
from typing import Any, Protocol

from starpair.errors import InputError
from starpair.notation.constants import Array
from starpair.reduction.method import Method
from starpair.reduction.method_list import MethodList
from starpair.reduction.page import Page, Row
from starpair.sky.night import Night

MARK = "Mark"  # the one mark of a new practice book


class Task(Enum):
    """What the observer does with a star, and the columns that this fills."""

    HORIZONTAL_THREADS = auto()  # times it as it rises or sets: `times`
    VERTICAL_THREAD = auto()  # times it as it passes sideways: `times`
    MICROMETER = auto()  # bisects it at culmination: `micrometer`, `offsets`
    CONTACTS = auto()  # follows it with a recording micrometer: `before`, `after`, `inclination`
    ATTACHMENT = auto()  # brings the images of an `Attachment` onto the cross: `time`


class Level(Enum):
    """What carries the level."""

    INDEX = auto()  # the vertical circle's index
    TELESCOPE = auto()  # the telescope; it is numbered towards the objective
    REVERSING = auto()  # the telescope; its numbering turns round with the face
    STRIDING = auto()  # the horizontal axis


class Finds(Flag):
    """What a method solves for, and so what its practice book may have wrong."""

    NEITHER = 0
    TIME = auto()
    LATITUDE = auto()


class Attachment(Protocol):
    """Optics before the objective that show chosen stars in place of the sky. It is turned to
    the hour angle of its first star. `advice` tells the student how."""

    name: str
    stars: tuple[str, ...]
    magnitudes: tuple[float, ...]
    advice: str

    def aim_rad(self, page: Page) -> tuple[float, float]:
        """The azimuth and zenith distance to which the telescope is first set."""

    def images_rad(
        self, page: Page, rights_rad: Array, aboves_rad: Array, turned_rad: float
    ) -> tuple[Array, Array]:
        """Where the stars appear in the field, given where they stand without it."""


@dataclass(frozen=True)
class Lesson:
    """A beginner's exercise of one pair. `reasons` add the why to the steps of the advice."""

    subject: str
    invitation: str
    clock: str
    highest_latitude_rad: float
    reasons: Mapping[str, str]


@dataclass(frozen=True)
class Drill:
    """The fields suffice for most methods; an unusual one overrides some of the functions."""

    task: Task
    level: Level
    finds: Finds = Finds.NEITHER
    circles: tuple[str, ...] = ()  # which are read: "horizontal", "vertical"
    instrument: str = "universal"
    several_threads: bool = False  # whether a new practice book's telescope has them
    reads_level: bool = True
    # Pairs, sets or stars: about two hours' work, and enough for a standard error worth the name.
    usual_count: int = 8
    attachment: Attachment | None = None
    lesson: Lesson | None = None

    @property
    def clamped(self) -> bool:
        """Whether the telescope must keep its altitude from one star to the next."""
        return self.level in (Level.TELESCOPE, Level.REVERSING)

    @property
    def needs_micrometer(self) -> bool:
        return self.task in (Task.MICROMETER, Task.CONTACTS)

    def for_page(self, page: Page) -> "Drill":
        """The drill that a page's settings call for."""
        return self

    def face(self, row: Row, azimuth_rad: float) -> int:
        """The face in which a row's star is observed."""
        return row.values.get("face") or 1

    def lacking(self, row: Row) -> str:
        """What a prepared row must still be given before it can be observed, if anything."""
        return ""

    def plane_rad(self, page: Page) -> float | None:
        """The azimuth of the mark's vertical, if the instrument is fixed in it."""
        return None

    def linked_mark(self, page: Page) -> str:
        """The name of that mark."""
        return ""

    def usual_azimuth_rad(self, variant: str | None) -> float | None:
        """The azimuth of a suitable mark, if the plan cannot be made without one."""
        return None

    def unplanned_page(self, night: Night, date: dt.date) -> dict[str, Any] | None:
        """A prepared page without its `method`, if the method needs no plan."""
        return None


def drill_of(method: Method) -> Drill:
    if method.drill is None:
        raise InputError(f"{method.name} cannot be simulated")
    drill: Drill = method.drill()
    return drill


def drilled(methods: MethodList) -> dict[str, Method]:
    """The methods that can be simulated."""
    return {name: method for name, method in methods.items() if method.drill}


def find_drilled(methods: MethodList, name: Any) -> Method:
    """A method by its name as a user wrote it. Raises InputError if it has no drill."""
    method = methods.find(name)
    if method.drill is None:
        others = ", ".join(drilled(methods)) or "none that can"
        raise InputError(f"{method.name} cannot be simulated; there are {others}")
    return method
