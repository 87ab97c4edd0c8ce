"""The declaration of a method, which drives its form, table, import, JSON and sheet."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from enum import Enum, Flag, auto
from functools import cached_property
from importlib import import_module
from typing import Any

from starpair.book import schema
from starpair.clocks.clock import Fix
from starpair.notation import kinds
from starpair.notation.fields import Field
from starpair.reduction.listing import Listing
from starpair.reduction.results import Reduction, Result

NAME = Field("name", "Name", kinds.TEXT, required=True)
USE = Field("use", "Use", kinds.FLAG, default=True)
# From a table's raw rows to the keys with which the next row most likely begins.
Proposer = Callable[[Sequence[Mapping[str, Any]]], dict[str, Any]]


class Goal(Enum):
    """What a page is there to find, in a user's words and in the order in which it is offered."""

    BEARING = "A bearing"
    LATITUDE = "Latitude"
    TIME = "Longitude or time"
    POSITION = "Position and deflection"
    CLOCK = "The clock's correction"
    CONSTANTS = "The instrument's constants"
    SURVEY = "The survey: directions, lengths and heights"
    MAGNETIC = "The magnetic field"
    COAST = "Tides and soundings"
    OTHER = "Other pages"


class Need(Flag):
    """What a page must have besides its rows. It is given nothing that it does not ask for."""

    DATE = auto()
    STATION = auto()  # the adopted position
    CLOCK = auto()  # its times are readings of the book's clock, which has a correction
    SKY = auto()  # it covers one night, and computes directions
    STARS = auto()  # its rows name stars; it takes almanac places and Earth orientation
    WEATHER = auto()
    DAYS = auto()  # it may run on for months, so each time has its own date and zone offset

    NAMED_STARS = DATE | STATION | SKY | STARS
    TIMED_STARS = NAMED_STARS | CLOCK


@dataclass(frozen=True)
class Table:
    """A list of rows on a page or, if `named`, a table of tables such as `places.NAME`."""

    key: str
    label: str
    columns: tuple[Field, ...]
    named: bool = False
    propose: Proposer | None = None


PLACES = Table("places", "Almanac places", schema.PLACE, named=True)


def imported_later(module: str, name: str) -> Callable[[], Any]:
    """A method's plan or drill, which a command that only reduces need not spend time loading."""
    return lambda: getattr(import_module(module), name)


def reduced_later(module: str, name: str) -> Callable[[Any], Reduction]:
    """The reduction of a page that star books never have, loaded when one is met."""
    return lambda page: imported_later(module, name)()(page)


@dataclass(frozen=True, eq=False)
class Method:
    """`columns` are the keys of a row of `readings`, `settings` the page's own keys, and
    `constants` the instrument's keys that matter. `reduce` is a pure function of a `Page`.

    `gives` names the classes of what the reduction hands on to other pages, and `takes` those
    that it wants from them. Of its own method's pages it takes only from those that `takes_of_own`
    accepts, given this page's raw data, the other's, and whether the other is earlier.

    `bulk` are keys that hold too much to type or print. `adjust` solves all of a book's pages of
    this method together, for the station's values. `plan` and `drill` fetch what `planning` and
    `simulation` need to know of the method; without them it is not offered there.

    `proposer_for` takes the place of `propose` where the order of rows depends on the page's raw
    settings. `guide` fetches a function from a `Page`, a row's index and the raw row to its
    `RowGuidance`, or to None.
    """

    name: str
    title: str
    summary: str
    columns: tuple[Field, ...]
    reduce: Callable[[Any], Reduction]
    needs: Need = Need.TIMED_STARS
    takes: tuple[type, ...] = ()
    gives: tuple[type, ...] = ()
    takes_of_own: Callable[[Mapping[str, Any], Mapping[str, Any], bool], bool] | None = None
    settings: tuple[Field, ...] = ()
    bulk: tuple[Field, ...] = ()
    constants: tuple[str, ...] = ()
    extra_tables: tuple[Table, ...] = ()
    adjust: Callable[[Sequence[Reduction]], list[Result]] | None = None
    plan: Callable[[], Any] | None = None
    drill: Callable[[], Any] | None = None
    goal: Goal = Goal.OTHER
    named_by: str = ""  # the setting that tells its pages apart in a list
    propose: Proposer | None = None
    proposer_for: Callable[[Mapping[str, Any]], Proposer] | None = None
    guide: Callable[[], Any] | None = None
    listing: Listing | None = None
    slow_imports: tuple[str, ...] = ()  # what a long page needs, for the window to fetch early
    made_for: str = ""  # a kind of instrument that this method alone serves, with no programme

    @property
    def stars(self) -> bool:
        return Need.STARS in self.needs

    @property
    def timed(self) -> bool:
        return Need.CLOCK in self.needs

    @property
    def weather(self) -> bool:
        return Need.WEATHER in self.needs

    @property
    def needs_station(self) -> bool:
        return Need.STATION in self.needs

    def hands_on(self, kinds: type | tuple[type, ...]) -> bool:
        return any(issubclass(given, kinds) for given in self.gives)

    @cached_property
    def wanted(self) -> tuple[type, ...]:
        """All that it takes. A timed method that finds no correction itself takes every one."""
        return (*self.takes, Fix) if self.timed and not self.hands_on(Fix) else self.takes

    @cached_property
    def tables(self) -> tuple[Table, ...]:
        """The readings first. Every row may have a note."""
        tables = [
            Table("readings", "Readings", self.columns, propose=self.propose),
            *self.extra_tables,
        ]
        if self.stars:
            tables.append(PLACES)
        return tuple(replace(table, columns=(*table.columns, schema.NOTE)) for table in tables)

    def tables_for(self, raw_page: Mapping[str, Any]) -> tuple[Table, ...]:
        """The tables as they are filled in on one page."""
        if self.proposer_for is None:
            return self.tables
        readings, *others = self.tables
        return (replace(readings, propose=self.proposer_for(raw_page)), *others)

    @cached_property
    def page_fields(self) -> tuple[Field, ...]:
        date, note = schema.PAGE
        date = replace(date, required=Need.DATE in self.needs)
        weather = schema.WEATHER if self.weather else ()
        earth = schema.EARTH if self.stars else ()
        return (date, *self.settings, *weather, *earth, note)
