"""From a page's sets to the horizontal intensity, with what is still missing for it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from starpair.adjustment.means import mean_and_error
from starpair.errors import Notice
from starpair.methods.magnetic_intensity import checks
from starpair.methods.magnetic_intensity.budget import intensity_budget
from starpair.methods.magnetic_intensity.observations import (
    DeflectionSet,
    Determination,
    SwingSet,
    deflection_sets,
    free_needle_rows,
    mean_temperature_c,
    swing_sets,
)
from starpair.methods.magnetic_intensity.working import working
from starpair.notation.printing import signed
from starpair.reduction import quantities
from starpair.reduction.page import Page
from starpair.reduction.results import Assumption, Reduction, Result, Single
from starpair.sky.geomagnetic import MODEL_NAME, MagneticField, model_field

HORIZONTAL_INTENSITY = replace(quantities.HORIZONTAL_INTENSITY, decimals=1)
_MODEL_LIMIT = 0.02  # of the total field: as much as would turn it by about 1°


def reduce_intensity(page: Page) -> Reduction:
    swings, deflections = swing_sets(page), deflection_sets(page)
    notices = [*checks.check_swings(page, swings), *checks.check_marks(page)]
    found = []
    for each in deflections:
        notices += checks.check_temperatures(each.rows)
        if not each.missing and each.has_two_sides:
            notices += checks.check_middle(page, each)
        outcome = _determine(page, each, swings)
        if isinstance(outcome, Notice):
            notices.append(outcome)
        else:
            found.append(outcome)
    notices += _unused_swings(swings, deflections)
    if not found:
        return Reduction(
            notices=notices, working=lambda: working(page, swings, deflections, [], None)
        )

    site = page.setup.station.site
    model = (
        model_field(site.latitude_rad, site.longitude_rad, site.height_m, page.date)
        if site
        else None
    )
    result, flagged = _mean(page, found), checks.disagreeing(found)
    if flagged and len(found) > 2:
        sound = [each for place, each in enumerate(found) if place not in flagged]
        result = replace(result, without_flagged=_mean(page, sound))
    predicted = []
    if model:
        predicted = [Result(HORIZONTAL_INTENSITY, model.horizontal_nt, remark=MODEL_NAME)]
        result = replace(result, remark=f"{MODEL_NAME} gives {model.horizontal_nt:.0f} nT")
        notices += _check_model(result, model)
    return Reduction(
        [result],
        [_single(each, result, place in flagged) for place, each in enumerate(found)],
        [*notices, *flagged.values()],
        working=lambda: working(page, swings, deflections, found, model),
        assumptions=list(_assumptions(page, found)),
        model=predicted,
    )


def _determine(
    page: Page, deflections: DeflectionSet, all_swings: Sequence[SwingSet]
) -> Determination | Notice:
    """H from one set of deflections, or what stands in its way."""
    name, label, last = deflections.magnet.casefold(), deflections.label, deflections.rows[-1].index
    if deflections.missing:
        positions = " and ".join(f"“{position}”" for position in deflections.missing)
        message = f"{label} gives no value until it is read in {positions}"
        return Notice.warning("missing-position", message, last, "position")
    if not deflections.has_two_sides:
        message = (
            f"{label} is left out: readings with the north end the same way must lie together, "
            "and apart from the other two; check the positions and the degrees"
        )
        return Notice.error("deflection-sides", message, last, "position")
    swings = [each for each in all_swings if each.magnet.casefold() == name]
    if not swings:
        message = f"{label} gives no value until that magnet's swings are timed"
        return Notice.warning("missing-swings", message, last, "magnet")
    magnets = (row for row in page.tables["magnets"] if row.ready and row.use)
    magnet = next((row for row in magnets if row["name"].casefold() == name), None)
    if magnet is None or deflections.distance_mm not in magnet["log_constants"]:
        message = f"{label} has no constant in magnets.{deflections.magnet}.log_constants"
        return Notice.error("missing-constant", message, last, "distance")
    deflection_c = mean_temperature_c(deflections.rows)
    # Each set counts equally in T, and so must its temperature.
    swings_c = [c for each in swings if (c := mean_temperature_c(each.rows)) is not None]
    if deflection_c is None or not swings_c:
        row = last if deflection_c is None else swings[-1].rows[-1].index
        message = f"{label} gives no value without a temperature of both swings and deflections"
        return Notice.warning("missing-temperature", message, row, "temperature")
    return Determination(
        deflections,
        swings,
        magnet["log_constants"][deflections.distance_mm],
        magnet["a"] or 0.0,
        magnet["b"] or 0.0,
        deflection_c,
        sum(swings_c) / len(swings_c),
    )


def _unused_swings(
    swings: Sequence[SwingSet], deflections: Sequence[DeflectionSet]
) -> Iterator[Notice]:
    deflecting = {each.magnet.casefold() for each in deflections}
    for name, last in {each.magnet.casefold(): each for each in swings}.items():
        if name not in deflecting:
            message = f"magnet {last.magnet} has been swung, and needs its deflections"
            yield Notice("missing-deflections", message, "needs", row=last.rows[-1].index)


def _mean(page: Page, found: Sequence[Determination]) -> Result:
    value_nt, sigma_nt = mean_and_error([each.intensity_nt for each in found])
    result = Result(HORIZONTAL_INTENSITY, value_nt, sigma_nt, len(found) - 1, len(found))
    return replace(result, budget=intensity_budget(page, result, found))


def _single(found: Determination, result: Result, flagged: bool) -> Single:
    deflections = found.deflections
    return Single(
        f"{deflections.magnet}, {deflections.distance_mm:g} mm",
        tuple(row.index for row in deflections.rows),
        HORIZONTAL_INTENSITY,
        found.intensity_nt,
        residual=found.intensity_nt - result.value,
        flagged=flagged,
        private=found,
    )


def _check_model(result: Result, model: MagneticField) -> Iterator[Notice]:
    miss_nt = result.value - model.horizontal_nt
    if abs(miss_nt) > _MODEL_LIMIT * model.total_nt:
        message = (
            f"H differs by {signed(miss_nt, 0)} nT from {MODEL_NAME}; check the constants, "
            "the number of swings and the station, and look for iron or magnetic rock"
        )
        yield Notice.warning("far-from-model", message)


def _assumptions(page: Page, found: Sequence[Determination]) -> Iterator[Assumption]:
    message = (
        "the constants are taken to hold for this fibre's torsion and for the seconds of the "
        "clock that timed the swings; neither torsion nor rate is applied"
    )
    yield Assumption("magnet-constants", message)
    if any(swings.amplitude_rad is None for each in found for swings in each.swings):
        message = "a set of swings without an arc, or without arc_value, is not reduced for it"
        yield Assumption("swing-arc", message, "arc_value")
    if not all(each.b for each in found):
        message = "a magnet without b is taken to be as strong when deflecting as when swinging"
        yield Assumption("magnet-temperature", message)
    if not free_needle_rows(page):
        message = "the free needle was not read, so the deflections are not checked against it"
        yield Assumption("free-needle", message, "position", "readings")
