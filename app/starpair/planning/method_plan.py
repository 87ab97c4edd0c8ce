"""What a method declares to be planned (`Method.plan`), and finding it in a list of methods."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, NamedTuple

from starpair.errors import InputError
from starpair.planning.advice import Advice
from starpair.planning.night_sky import NightSky
from starpair.planning.offer import Offer
from starpair.planning.recipe import Recipe
from starpair.planning.request import Request
from starpair.reduction.method import Method
from starpair.reduction.method_list import MethodList


class Adviser(NamedTuple):
    """Compares ways of taking a mark's azimuth. `ways` completes "plans the night ..."."""

    advise: Callable[[NightSky], Advice]
    ways: str


@dataclass(frozen=True)
class MethodPlan:
    """A recipe for each variant. The two functions name a variant; without them it is the first."""

    recipes: tuple[Recipe, ...]
    rank: float = math.inf  # its place among the methods offered
    asks: tuple[str, ...] = ()  # which of `azimuth`, `mark` and `zenith_distance` it uses
    clamped: bool = False  # both stars of a pair share one setting of the vertical circle
    usual_variant: Callable[[Request, float], str] | None = None  # given the latitude
    variant_on_page: Callable[[NightSky, Mapping[str, Any], int], str] | None = None  # and a star
    adviser: Adviser | None = None
    offers: tuple[Offer, ...] = ()  # without one, the method is never recommended

    @property
    def variants(self) -> tuple[str, ...]:
        return tuple(recipe.variant for recipe in self.recipes if recipe.variant)

    @property
    def needs_azimuth(self) -> bool:
        return any(recipe.in_vertical for recipe in self.recipes)

    def recipe(self, variant: str | None) -> Recipe:
        for recipe in self.recipes:
            if variant in (None, recipe.variant):
                return recipe
        has = f"the variants {', '.join(self.variants)}" if self.variants else "no variants"
        method = self.recipes[0].method
        raise InputError(f"variant: {method} has {has}, so “{variant}” does not apply")

    def recipe_for(self, request: Request, latitude_rad: float) -> Recipe:
        """The variant asked for if this method has it, or else the one that suits."""
        if request.variant in self.variants:
            return self.recipe(request.variant)
        return self.recipe(
            self.usual_variant(request, latitude_rad) if self.usual_variant else None
        )

    def recipe_on_page(self, sky: NightSky, page: Mapping[str, Any], star: int) -> Recipe:
        """That of the rows on a page that begin with this star."""
        return self.recipe(self.variant_on_page(sky, page, star) if self.variant_on_page else None)


@cache
def plan_of(method: Method) -> MethodPlan:
    """Loaded once, so that its recipes can be told apart by identity."""
    if method.plan is None:
        raise InputError(f"{method.name} cannot be planned: it has no rule for choosing stars")
    plan: MethodPlan = method.plan()
    return replace(plan, recipes=tuple(replace(r, method=method.name) for r in plan.recipes))


def plans_of(methods: MethodList) -> dict[str, MethodPlan]:
    """Of the methods that can be planned, by name, in the order in which they are offered."""
    plans = {name: plan_of(method) for name, method in methods.items() if method.plan}
    return dict(sorted(plans.items(), key=lambda named: named[1].rank))


def variants_of(methods: MethodList) -> dict[str, tuple[str, ...]]:
    return {name: plan.variants for name, plan in plans_of(methods).items()}


def recipes_of(methods: MethodList) -> list[Recipe]:
    return [recipe for plan in plans_of(methods).values() for recipe in plan.recipes]


def methods_asking(methods: MethodList, key: str) -> list[str]:
    return [name for name, plan in plans_of(methods).items() if key in plan.asks]


def recipe_named(methods: MethodList, name: str, variant: str | None = None) -> Recipe:
    return plan_of(methods.find(name)).recipe(variant)


def adviser_of(methods: MethodList) -> Adviser | None:
    return next((plan.adviser for plan in plans_of(methods).values() if plan.adviser), None)


def advise(sky: NightSky) -> Advice | None:
    """On the mark whose azimuth the request gives; None without one."""
    adviser = adviser_of(sky.methods)
    return adviser.advise(sky) if adviser and sky.request.azimuth_rad is not None else None


def requested_recipes(sky: NightSky) -> list[Recipe]:
    """The recipe of each method asked for, in order of precedence. The variant belongs to
    whichever method has one of that name; the others take what suits the station and mark."""
    request = sky.request
    methods = dict.fromkeys(sky.methods.find(name) for name in (request.method, *request.then))
    plans = [plan_of(method) for method in methods]
    if request.variant and not any(request.variant in plan.variants for plan in plans):
        plans[0].recipe(request.variant)  # raises the error that lists its variants
    if request.azimuth_rad is None and any(plan.needs_azimuth for plan in plans):
        raise InputError("azimuth: transits through a mark's vertical need the mark's azimuth")
    return [plan.recipe_for(request, sky.latitude_rad) for plan in plans]
