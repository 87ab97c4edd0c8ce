"""From a question to a method, and to just enough stars for the accuracy that is wanted.

Each way that the methods offer is really planned, and judged by its whole error.
"""

import datetime as dt
import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from starpair.adjustment.propagation import Budget, carried, total
from starpair.book.book import Book
from starpair.book.setup import book_setup
from starpair.errors import InputError
from starpair.notation.constants import ARCSEC, DEGREE
from starpair.notation.printing import book_angle, clock_text
from starpair.planning.candidates import search
from starpair.planning.just_enough import just_enough
from starpair.planning.method_plan import plan_of, plans_of
from starpair.planning.night_sky import NightSky, tonight
from starpair.planning.offer import WITH_CIRCLES, Offer
from starpair.planning.programme import Programme, programme_of
from starpair.planning.question import (
    Question,
    dark_hours,
    occasions_for,
    open_sky,
)
from starpair.planning.recipe import Recipe
from starpair.planning.request import Request
from starpair.planning.scheduler import Constraints, schedule
from starpair.planning.whole_error import averaging_sources, per_radian
from starpair.planning.writing_rows import send
from starpair.reduction.method import Method
from starpair.reduction.method_list import MethodList

# An error within this factor of the least is not worth a harder method.
_NEARLY_AS_GOOD = 1.3


@dataclass(frozen=True, eq=False)
class Proposal:
    """One way, planned. `budget` is that of its worst result, in radians, and `floor_rad` what
    would remain of it with any number of stars. A method that needs no programme has neither."""

    method: Method
    offer: Offer
    question: Question
    date: dt.date
    programme: Programme | None = None
    budget: Budget = ()
    floor_rad: float = 0.0

    @property
    def error_rad(self) -> float:
        return total(self.budget)[0] if self.budget else math.inf

    @property
    def reaches(self) -> bool:
        return self.error_rad <= self.question.accuracy_rad


@dataclass(frozen=True)
class Recommendation:
    """The best proposal first. `obstacles` say why the other ways, or all, cannot be taken."""

    proposals: tuple[Proposal, ...]
    obstacles: tuple[str, ...]


def offers_for(methods: MethodList, question: Question) -> list[tuple[Method, Offer]]:
    """The ways that serve the goal with this instrument by day, or by night; easiest first."""
    ways = [
        (methods[name], offer)
        for name, plan in plans_of(methods).items()
        for offer in plan.offers
        if methods[name].goal is question.goal
        and offer.suits(question.instrument)
        and plan.recipe(offer.variant).by_day == question.by_day
    ]
    return sorted(ways, key=lambda way: way[1].effort)


def recommend(
    methods: MethodList,
    book: Book,
    question: Question,
    now_mjd: float,
    progress: Callable[[float], None] = lambda fraction: None,
) -> Recommendation:
    """For the book's station, instrument and clock. Raises InputError if they cannot be read."""
    setup = book_setup(book.head)
    date = question.date or tonight(setup, now_mjd)
    proposals = [
        Proposal(method, Offer(method.title, method.summary, (method.made_for,), 0), question, date)
        for method in methods.values()
        if (method.made_for, method.goal) == (question.instrument, question.goal)
        and not question.by_day
    ]
    ways = offers_for(methods, question)
    if not ways:
        return Recommendation(tuple(proposals), () if proposals else (_no_way(methods, question),))
    question = _with_daylight(methods, book, question, ways[0][0], date)
    ways = offers_for(methods, question) or ways
    occasions = list(occasions_for(methods, book, question, ways[0][0], now_mjd))
    if not occasions:
        return Recommendation((), (_no_hours(question),))
    obstacles = []
    for k, (method, offer) in enumerate(ways):
        progress(k / len(ways))
        try:
            proposals.append(_at_first_chance(method, offer, question, occasions))
        except InputError as error:
            obstacles.append(f"{offer.title}: {error}.")
    return Recommendation(_ranked(proposals), tuple(obstacles))


def _no_way(methods: MethodList, question: Question) -> str:
    goal = question.goal.value.lower()
    if question.by_day and offers_for(methods, replace(question, by_day=False)):
        return f"By day there is no programme for {goal}; choose the night."
    when = "by day" if question.by_day else "at night"
    return f"No programme finds {goal} {when} with this kind of instrument; choose another."


def _no_hours(question: Question) -> str:
    if question.by_day:
        return "These hours are over or hold no daylight; choose others."
    return "It is not dark enough for stars in these hours; choose other hours or another date."


def _with_daylight(
    methods: MethodList, book: Book, question: Question, method: Method, date: dt.date
) -> Question:
    """Hours that begin in daylight and hold no darkness mean the Sun, if it serves the goal."""
    by_day = replace(question, by_day=True)
    if question.start_s is None or question.end_s is None or not offers_for(methods, by_day):
        return question
    sky = open_sky(methods, book, method, date)
    sun_is_up = sky.sun_depression_rad[sky.minute(sky.running_s(question.start_s))] < 0
    return by_day if sun_is_up and not dark_hours(sky, question) else question


def _at_first_chance(
    method: Method, offer: Offer, question: Question, occasions: list[NightSky]
) -> Proposal:
    """Raises InputError with the reason if no occasion has enough stars."""
    plan = plan_of(method)
    if plan.needs_azimuth and question.azimuth_rad is None:
        raise InputError("it needs the mark's rough azimuth")
    for sky in occasions:
        request = replace(
            sky.request,
            method=method.name,
            variant=offer.variant,
            azimuth_rad=question.azimuth_rad,
            accuracy_rad=question.accuracy_rad,
            mark=question.mark,
        )
        recipe = plan.recipe_for(request, sky.latitude_rad)
        if _is_unsuited(method, recipe, request, sky):
            raise InputError("at this latitude its star is too low, too high or too faint")
        sky = replace(sky, request=replace(request, variant=recipe.variant))
        if proposal := _planned(Proposal(method, offer, question, sky.night.date), sky, recipe):
            return proposal
    if question.by_day:
        raise InputError("the Sun is too low or too high in these hours; try early or late")
    raise InputError("too few stars suit it in these hours")


def _is_unsuited(method: Method, recipe: Recipe, request: Request, sky: NightSky) -> bool:
    """A way that rests on one star is offered only where the method itself would choose it."""
    usual = plan_of(method).recipe_for(replace(request, variant=None), sky.latitude_rad)
    return recipe.one_body and not recipe.by_day and usual is not recipe


def _planned(blank: Proposal, sky: NightSky, recipe: Recipe) -> Proposal | None:
    """With the programme that the Plan would propose; None if it has too few stars for a check."""
    found, constraints = search(sky, recipe), Constraints()
    items = just_enough(sky, [], schedule([found], constraints))
    programme = programme_of(sky, [found], items, constraints)
    worst = programme.worst_result(recipe)
    if worst is None or len(items) < recipe.fewest_with_a_check:
        return None
    budget = carried([(1 / per_radian(worst.quantity), worst.budget)])
    lasting = [line.sigma for line in budget if line.source not in averaging_sources(recipe)]
    return replace(blank, programme=programme, budget=budget, floor_rad=math.hypot(*lasting))


def _ranked(proposals: list[Proposal]) -> tuple[Proposal, ...]:
    """Those that reach the accuracy, then those nearly as good as the best; easiest first."""
    least_rad = min((proposal.error_rad for proposal in proposals), default=0.0)

    def order(proposal: Proposal) -> tuple[bool, float, int]:
        is_good = proposal.reaches or proposal.error_rad <= _NEARLY_AS_GOOD * least_rad
        return not proposal.reaches, 0.0 if is_good else proposal.error_rad, proposal.offer.effort

    return tuple(sorted(proposals, key=order))


def _programme_keys(question: Question, method: Method, variant: str | None) -> dict[str, Any]:
    """What a book's [programme] keeps of a question, so that the Plan goes on from it."""
    start, end = (
        None if time_s is None else clock_text(time_s, 0, " ")
        for time_s in (question.start_s, question.end_s)
    )
    return {
        "date": question.date,
        "method": method.name,
        "variant": variant,
        "mark": question.mark,
        "azimuth": None if question.azimuth_rad is None else book_angle(question.azimuth_rad),
        "accuracy": round(question.accuracy_rad / ARCSEC, 3),
        "start": start,
        "end": end,
    }


def book_for(book: Book, proposal: Proposal) -> Book:
    """The book with the proposal's prepared rows, or an empty page if it needs no programme."""
    if (programme := proposal.programme) is None:
        return book.with_page({"method": proposal.method.name, "date": proposal.date})
    question, request = replace(proposal.question, date=proposal.date), programme.sky.request
    if question.by_day or (question.start_s, question.end_s) != (None, None):
        question = replace(question, start_s=request.start_s, end_s=request.end_s)
    keys = _programme_keys(question, proposal.method, request.variant)
    if request.twilight_rad != Request.twilight_rad:
        keys["twilight"] = round(request.twilight_rad / DEGREE)
    return send(book, programme.sky, programme.items).book.updated(("programme",), keys)


def book_to_plan(methods: MethodList, book: Book, question: Question) -> Book:
    """For someone who will choose the stars: the book with the question and its easiest method."""
    kinds = (question.instrument, *WITH_CIRCLES)
    ways = [
        way for kind in kinds for way in offers_for(methods, replace(question, instrument=kind))
    ]
    if not ways:
        raise InputError(_no_way(methods, question))
    method, offer = ways[0]
    # At night the Plan itself takes the variant that suits the latitude.
    keys = _programme_keys(question, method, offer.variant if question.by_day else None)
    return book.updated(("programme",), keys)
