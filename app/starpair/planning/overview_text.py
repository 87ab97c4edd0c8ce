"""A plan in a few sentences for the window: the station, the answer first, and then why."""

from collections import Counter

from starpair.book.setup import Setup
from starpair.notation.printing import clock_minutes, counted
from starpair.planning import programme_text
from starpair.planning.plan import Plan
from starpair.planning.programme import Programme
from starpair.planning.recipe import Recipe
from starpair.reduction.error_sources import SCATTER


def station_text(setup: Setup) -> str:
    """The station and the clock's scale in one line; empty without a position."""
    if (site := setup.station.site) is None:
        return ""
    north, east = (setup.units.angle(abs(a), 0) for a in (site.latitude_rad, site.longitude_rad))
    north += " N" if site.latitude_rad >= 0 else " S"
    east += " E" if site.longitude_rad >= 0 else " W"
    clock, offset_s = setup.clock, setup.clock.utc_offset_s
    scale = "UTC" if clock.keeps == "utc" else f"local {clock.keeps} time"
    if clock.keeps == "utc" and offset_s:
        scale = f"zone time, UTC{'+' if offset_s > 0 else '−'}{clock_minutes(abs(offset_s))}"
    if clock.zone and clock.awaits_date:
        scale = f"the time of {clock.zone}"
    parts = setup.station.name, f"{north}, {east}", f"the clock shows {scale}"
    return "  ·  ".join(filter(None, parts))


def headline(programme: Programme) -> str:
    """How much work it is, and the whole errors that it promises."""
    items, sky = programme.items, programme.sky
    if not items:
        return "Nothing to observe"
    nouns = Counter(item.recipe.noun for item in items)
    work = " and ".join(counted(count, noun) for noun, count in nouns.items())
    hours = programme_text.span_text(sky, items[0].start_s, items[-1].end_s)
    errors = [
        programme_text.whole_error_text(result, sky.setup.units)
        for result in programme.predicted_total.values()
    ]
    return f"{work} from {hours}: {', '.join(errors) or 'too few for a result'}"


def falls_short(programme: Programme) -> bool:
    """Whether an accuracy is wanted that one of its methods does not give."""
    accuracy_rad = programme.sky.request.accuracy_rad
    errors_rad = map(programme.worst_error_rad, programme.recipes)
    return accuracy_rad is not None and any(error > accuracy_rad for error in errors_rad)


def reasons(plan: Plan) -> list[str]:
    """What limits each method and whether it gives the accuracy wanted; then the notes."""
    programme, lines = plan.programme, []
    for recipe in programme.recipes:
        if text := _verdict(plan, recipe):
            lines.append(f"{recipe.title}: {text}" if len(programme.recipes) > 1 else text)
    if booked := len(plan.items) - len(plan.proposed):
        lines.append(f"{booked} in the book, {len(plan.proposed)} proposed.")
    return [*lines, *programme.notes]


def _verdict(plan: Plan, recipe: Recipe) -> str:
    programme, accuracy_rad = plan.programme, plan.sky.request.accuracy_rad
    if (result := programme.worst_result(recipe)) is None:
        return ""
    if accuracy_rad and programme.worst_error_rad(recipe) > accuracy_rad:
        text = programme_text.accuracy_text(programme, recipe, accuracy_rad)
        attainment = programme.attainment(recipe, accuracy_rad)
        if attainment and attainment.reachable:
            text += ". If Just enough adds none, they do not fit: allow more hours or another night"
        return f"{text}."
    units, largest = plan.sky.setup.units, max(result.budget, key=lambda line: line.sigma)
    size = result.quantity.sigma_text(largest.sigma, units)
    text = f"The largest part is the {programme_text.source_name(largest)}, {size}"
    if largest.source != SCATTER:
        text += f" ({largest.basis})" if largest.basis else ""
        text += f"; the scatter is {result.quantity.sigma_text(result.sigma or 0.0, units)}"
    if accuracy_rad:
        return f"This meets the ± {units.size(accuracy_rad)} that you want. {text}."
    return f"{text}."
