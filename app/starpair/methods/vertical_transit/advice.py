"""Which way to take a mark's azimuth: variant A, variant B, or the pole star.

The comparisons: Hunziker, Astronomisch-geodätische Arbeiten in der Schweiz 27 (1968), part I.
"""

import math
from dataclasses import replace
from statistics import median

import numpy as np

from starpair.instrument.observer_errors import CONTACT_PAIRS
from starpair.methods.vertical_transit.predicted_errors import transit_variance
from starpair.notation.constants import TAU
from starpair.notation.printing import in_sentence
from starpair.planning.advice import Advice, Option
from starpair.planning.candidates import reassess, search
from starpair.planning.method_plan import recipe_named
from starpair.planning.night_sky import NightSky
from starpair.planning.programme import Programme, make_programme
from starpair.planning.recipe import Recipe


def variant_a_limit_rad(latitude_rad: float, variance_ratio: float) -> float:
    """The angle a₀ from the meridian up to which variant A is the better: tan² a₀ =
    cot² φ / (1 + 2M), where M is the latitude's variance over one star's."""
    sin = abs(math.sin(latitude_rad))
    return math.atan2(math.cos(latitude_rad), sin * math.sqrt(1 + 2 * variance_ratio))


def threads_to_equal_polaris(latitude_rad: float) -> float:
    """At how many threads a pair of variant B equals two double pointings: 4 − sin⁴ φ."""
    return 4 - math.sin(latitude_rad) ** 4


def advise(sky: NightSky) -> Advice:
    """For the mark's azimuth in the request, from a whole night planned each way."""
    sky = replace(sky, request=replace(sky.request, then=()))
    a, b = (recipe_named(sky.methods, "vertical-transit", variant) for variant in "AB")
    pole = recipe_named(sky.methods, "azimuth", "polaris")
    nights = {r: make_programme(sky, [search(sky, r)]) for r in (a, b, pole)}
    options = tuple(_option(recipe, programme) for recipe, programme in nights.items())
    possible = [option.recipe for option in options if option.count]
    if not nights[b].items:
        return Advice(options, _verdict(next(iter(possible), None)), nights[b].notes)

    units, latitude_rad, instrument = sky.setup.units, sky.latitude_rad, sky.setup.instrument
    pairs = reassess(sky, b, list(nights[b].items))
    variances = transit_variance(sky.observer, pairs.aspect, sky.star_sigmas_rad[pairs.star] ** 2)
    star_rad = math.sqrt(np.mean(variances))
    given_rad = sky.setup.station.sigma_rad
    latitude_sigma_rad = star_rad if given_rad is None else given_rad
    ratio = (latitude_sigma_rad / star_rad) ** 2
    limit_rad = variant_a_limit_rad(latitude_rad, ratio)
    aside_rad = math.asin(abs(math.sin(sky.request.azimuth_rad or 0.0)))
    recording = bool(instrument.micrometer_value_rad or instrument.contact_width_s)
    timings = CONTACT_PAIRS if recording else sky.observer.threads
    enough = threads_to_equal_polaris(latitude_rad)
    order = [a, b, pole] if aside_rad <= limit_rad else [b, a, pole]
    able = [recipe for recipe in order if recipe in possible]
    best = pole if timings < enough and pole in possible else able[0]

    source = "assumed, as the station gives none" if given_rad is None else "from the station"
    slope = math.tan(min(aside_rad, TAU / 4 - 1e-3)) * abs(math.tan(latitude_rad))
    lacking = "" if recording else ", which this instrument lacks"
    reasons = (
        f"The vertical lies {units.angle(aside_rad, -2)} from the meridian. Variant A beats B "
        f"up to {units.angle(limit_rad, -2)}: one star is good to σ₀ = {units.size(star_rad)} "
        f"and the latitude to {units.size(latitude_sigma_rad)} ({source}), so M = {ratio:.2f}.",
        f"Variant A finds the clock correction itself, but takes over {slope:.2f} of an error in "
        "the latitude. Variant B needs the correction from time pairs, whose error comes on top.",
        "A pair of variant B equals two double pointings on the pole star once each star is "
        f"timed at {enough:.1f} threads. The figures for transits are for a recording micrometer "
        f"with {CONTACT_PAIRS} contact pairs{lacking}.",
    )
    verdict = _verdict(best, able[0] if best is not able[0] else None)
    return Advice(options, verdict, (*_least_whole_error(options, best), *reasons))


def _option(recipe: Recipe, programme: Programme) -> Option:
    sigmas = [item.sigma_rad for item in programme.items]
    each_rad = median(sigmas) if sigmas else None
    whole = programme.predicted_total.get("azimuth")
    whole_rad = whole.total_sigma if whole else None
    return Option(recipe, len(sigmas), each_rad, programme.predicted.get("azimuth"), whole_rad)


def _least_whole_error(options: tuple[Option, ...], best: Recipe) -> tuple[str, ...]:
    """The classical comparison presumes a good clock and latitude, which the book may lack."""
    least = min(options, key=lambda option: option.whole_rad or math.inf).recipe
    if least is best:
        return ()
    name = in_sentence(least.title)
    return (f"With the clock and position as the book has them, {name} has the least whole error.",)


def _verdict(best: Recipe | None, with_micrometer: Recipe | None = None) -> str:
    if best is None:
        return "Tonight allows none of these."
    verdict = f"Best for this mark: {in_sentence(best.title)}"
    if with_micrometer:
        return f"{verdict}; with a recording micrometer, variant {with_micrometer.variant}."
    return f"{verdict}."
