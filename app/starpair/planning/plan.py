"""A night's planning in progress: the candidates, the programme, and the book it belongs to."""

import datetime as dt
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from starpair.book.book import Book
from starpair.book.setup import book_setup, page_setup
from starpair.clocks.clock import Correction, Fix
from starpair.errors import InputError
from starpair.notation.constants import DAY_S
from starpair.planning import pins
from starpair.planning.candidates import Candidates, search
from starpair.planning.just_enough import just_enough
from starpair.planning.method_plan import plan_of
from starpair.planning.night_sky import NightSky, night_of, tonight
from starpair.planning.programme import Programme, programme_of, search_all
from starpair.planning.programme_item import ProgrammeItem
from starpair.planning.reading_rows import booked_items, has_waiting_rows, value_of
from starpair.planning.request import Request
from starpair.planning.request_fields import DATE, DROPPED, PINNED, RequestFields, stored_keys
from starpair.planning.scheduler import Constraints, schedule, substitute
from starpair.planning.writing_rows import SentRows, page_date, send, withdraw
from starpair.reduction.method_list import MethodList
from starpair.reduction.page_timing import timing_of
from starpair.reduction.reducer import Reducer
from starpair.sky.instants import mjd_of
from starpair.sky.night import Night

_RECENT_DAYS = 365


def known_correction(methods: MethodList, book: Book, night: Night) -> Correction | None:
    """The clock correction that a new page, begun at midnight, would be reduced with."""
    date, reading_s = page_date(night, night.midnight_s), night.midnight_s % DAY_S
    first_date = book.pages[0].data.get("date") if book.pages else date
    clock = page_setup(book.head, {"date": date}, first_date).clock.on(night.date)
    fixes = [fix for fix in Reducer(methods).handed(book, Fix) if isinstance(fix, Fix)]
    scale = replace(night, date=date, epoch_s=reading_s)
    correction = timing_of(clock, scale, [reading_s], fixes).correction
    if not correction.known:
        return None
    shift_s = (date - night.date).days * DAY_S
    return replace(correction, readings_s=[s + shift_s for s in correction.readings_s])


def stored_choices(methods: MethodList, book: Book, now_mjd: float) -> dict[str, Any]:
    """The night and method that the book's [programme] names. A recent night with nothing
    left to observe gives way to tonight: the observer has come back to go on."""
    choices = stored_keys(book, (DATE, *RequestFields(methods).choices))
    date = value_of(DATE, choices)
    if date and 1.5 < now_mjd - mjd_of(date) < _RECENT_DAYS and not has_waiting_rows(book):
        del choices["date"]
    return choices


@dataclass(frozen=True, eq=False)
class Plan:
    """A plan is immutable: each action returns a new one, and some also change its `book`.

    The programme holds what the book has for the night, and proposals for the time between.
    A `sparing` plan proposes just enough stars, and any other fills the night.
    """

    book: Book
    sky: NightSky
    searches: tuple[Candidates, ...]
    programme: Programme
    dropped: tuple[ProgrammeItem, ...] = ()
    not_before_s: float = -np.inf
    sparing: bool = False

    @classmethod
    def make(
        cls,
        methods: MethodList,
        book: Book,
        date: dt.date,
        request: Request,
        earlier: "Plan | None" = None,
        now_mjd: float | None = None,
        sparing: bool = False,
    ) -> "Plan":
        """Search and schedule. A method with rows in the book gets no new proposals. Pins and
        drops are the book's, or those of an `earlier` plan for the same night. In a night
        that is under way at `now_mjd`, nothing is proposed for the hours gone by."""
        setup = book_setup(book.head)
        night = night_of(setup, date)
        if request.azimuth_rad is None and plan_of(methods.find(request.method)).needs_azimuth:
            mark = setup.mark(request.mark or next(iter(setup.marks), ""))
            request = replace(request, azimuth_rad=mark.geodetic_azimuth_rad)
        sky = NightSky(methods, setup, night, request, known_correction(methods, book, night))
        booked = booked_items(book, sky)
        if earlier and (earlier.sky.night, earlier.sky.observer) != (night, sky.observer):
            earlier = None
        same_request = earlier if earlier and earlier.sky.request == request else None
        searches = same_request.searches if same_request else tuple(search_all(sky))
        not_before_s = earlier.not_before_s if earlier else -np.inf
        window = sky.window_s(searches[0].recipe.by_day)
        if now_mjd and window and 0 < now_mjd - night.noon_mjd < 1:
            now_s = float(night.time_s(now_mjd))
            not_before_s = now_s if window[0] < now_s < window[1] else not_before_s
        plan = cls(book, sky, searches, Programme(sky, ()), (), not_before_s, sparing)
        if earlier and pins.same_pins(earlier.book, book):
            plan = replace(plan, dropped=earlier.dropped)
            if same_request and (kept := [*booked, *_clear_of(booked, earlier.proposed)]):
                return replace(plan, sparing=earlier.sparing)._with(kept)
            turned = earlier.sky.request.azimuth_rad != request.azimuth_rad
            pinned = [i for i in earlier.pinned if not (turned and i.recipe.in_vertical)]
        else:
            plan = replace(plan, dropped=tuple(pins.stored_items(book, sky, DROPPED)))
            pinned = pins.stored_items(book, sky, PINNED)
        taken = {item.recipe.method for item in booked}
        wanting = [found for found in searches if found.recipe.method not in taken]
        return plan._proposing(wanting, [*booked, *_clear_of(booked, pinned)])

    @property
    def items(self) -> tuple[ProgrammeItem, ...]:
        return self.programme.items

    @property
    def proposed(self) -> list[ProgrammeItem]:
        return [item for item in self.items if not item.in_book]

    @property
    def pinned(self) -> list[ProgrammeItem]:
        return [item for item in self.proposed if item.pinned]

    def with_pins_stored(self) -> "Plan":
        """With its pins and drops in its book."""
        book = pins.with_items(self.book, self.sky, PINNED, self.pinned)
        return replace(self, book=pins.with_items(book, self.sky, DROPPED, self.dropped))

    def items_or_candidates(self, all_candidates: bool) -> Iterable[ProgrammeItem]:
        """The programme, or every candidate from noon to noon."""
        if not all_candidates:
            return self.items
        return (item for found in self.searches for item in found.items(found.listed))

    def holding(self, item: ProgrammeItem) -> ProgrammeItem | None:
        """The programme's own item for the same stars at about the same time."""
        return next((own for own in self.items if own.same_as(item)), None)

    def filled(self) -> "Plan":
        """With proposals in every gap that has room for one."""
        return replace(self, sparing=False)._proposing(self.searches, self.items)

    def shortened(self) -> "Plan":
        """With just enough proposals beside the pins and what the book has."""
        kept = [item for item in self.items if item.in_book or item.pinned]
        return replace(self, sparing=True)._proposing(self.searches, kept)

    def pinning(self, item: ProgrammeItem) -> "Plan":
        """With an item fixed in the programme, at the cost of the proposals in its way."""
        for own in self.items:
            if own.in_book and own.overlaps(item):
                clash = "" if own.same_as(item) else " at that time; drop it first"
                raise InputError(f"The book already has {own.title}{clash}.")
        others = [
            o for o in self.items if o.in_book or not o.overlaps(item, self.sky.request.gap_s)
        ]
        plan = replace(self, dropped=tuple(o for o in self.dropped if not o.same_as(item)))
        return plan._with([*others, replace(item, pinned=True, in_book=None)])

    def unpinning(self, item: ProgrammeItem) -> "Plan":
        return self._with([replace(o, pinned=False) if o is item else o for o in self.items])

    def dropping(self, item: ProgrammeItem) -> "Plan":
        """Without one of its items, which is not proposed again."""
        if item.in_book and item.in_book.begun:
            raise InputError(f"{item.title} has readings; strike them out in the field book.")
        plan = replace(self, dropped=(*self.dropped, item))
        proposed = [own for own in self.proposed if own is not item]
        return plan._in_book(withdraw(self.book, self.sky, [item]), proposed)

    def swapping(self, item: ProgrammeItem) -> tuple["Plan", ProgrammeItem]:
        """With the next best candidate in the place of one of its items, and that candidate.
        Unless the observer has set the limit, it may be a magnitude fainter than usual."""
        plan = self.dropping(item)
        found = next((f for f in self.searches if f.recipe == item.recipe), None)
        if found is None:
            raise InputError(f"To swap {item.title}, choose its method first.")
        other = substitute(found, item, plan._constraints(plan.items))
        if other is None and self.sky.request.max_magnitude is None:
            found = search(self.sky, item.recipe, fainter=1)
            other = substitute(found, item, plan._constraints(plan.items))
        if other is None:
            raise InputError(f"Nothing else fits the place of {item.title}; drop a neighbour too.")
        if item.in_book:
            return plan.sending([other])[0], other
        return plan._with([*plan.items, other]), other

    def sending(self, items: Sequence[ProgrammeItem]) -> tuple["Plan", SentRows]:
        """With items in the book. One that is there already and not begun is replaced, so that
        a pair can be sent again at another zenith distance."""
        again = [own for own in map(self.holding, items) if own and own.in_book]
        sent = send(withdraw(self.book, self.sky, again), self.sky, items)
        return self._in_book(sent.book, self.proposed), sent

    def from_now(self, now_mjd: float) -> "Plan":
        """After cloud: what was not begun makes way for a new programme of the rest of the night.
        If the old one was in the book, so is the new."""
        now_s = float(self.sky.night.time_s(now_mjd))
        if not 0 <= now_s - self.sky.noon_s < DAY_S:
            raise InputError("It is not that night now; choose tonight's date first.")
        methods = {found.recipe.method for found in self.searches}
        waiting = [item for item in self.items if item.in_book and not item.in_book.begun]
        stale = [item for item in waiting if item.recipe.method in methods or item.start_s < now_s]
        pinned = [item for item in self.pinned if item.start_s > now_s]
        plan = replace(self, not_before_s=now_s + self.sky.request.gap_s)
        plan = plan._in_book(withdraw(self.book, self.sky, stale), pinned)
        plan = plan._proposing(plan.searches, plan.items)
        return plan.sending(plan.proposed)[0] if stale else plan

    def _proposing(self, searches: Sequence[Candidates], kept: Sequence[ProgrammeItem]) -> "Plan":
        items = schedule(searches, self._constraints(kept))
        if self.sparing:
            items = just_enough(self.sky, kept, items[len(kept) :])
        return self._with(items)

    def _constraints(self, kept: Sequence[ProgrammeItem]) -> Constraints:
        return Constraints(kept, self.dropped, self.not_before_s)

    def _with(self, items: Sequence[ProgrammeItem]) -> "Plan":
        programme = programme_of(self.sky, self.searches, items, self._constraints(items))
        return replace(self, programme=programme)

    def _in_book(self, book: Book, proposed: Sequence[ProgrammeItem]) -> "Plan":
        booked = booked_items(book, self.sky)
        return replace(self, book=book)._with([*booked, *_clear_of(booked, proposed)])


def _clear_of(
    booked: Sequence[ProgrammeItem], proposed: Sequence[ProgrammeItem]
) -> list[ProgrammeItem]:
    return [item for item in proposed if not any(item.overlaps(other) for other in booked)]


def plan_for_now(
    methods: MethodList, book: Book, request: Request, earlier: Plan | None, now_mjd: float
) -> Plan:
    """Just enough for tonight. A plan runs from noon to noon, so in the morning the Sun's
    nearest hours belong to the day before."""
    date = tonight(book_setup(book.head), now_mjd)
    plan = Plan.make(methods, book, date, request, earlier, now_mjd, sparing=True)
    if plan.searches[0].recipe.by_day and now_mjd < plan.sky.night.noon_mjd:
        yesterday = date - dt.timedelta(days=1)
        morning = Plan.make(methods, book, yesterday, request, earlier, now_mjd, sparing=True)
        now_s = morning.sky.night.time_s(now_mjd)
        if any(item.end_s > now_s for item in morning.items):
            return morning
    return plan
