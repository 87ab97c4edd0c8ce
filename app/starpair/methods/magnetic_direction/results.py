"""A magnetic page as a whole: its mark, its sensor's results, and the model beside them."""

import datetime as dt
from collections.abc import Iterator, Sequence
from dataclasses import replace

from starpair.errors import Notice
from starpair.methods.magnetic_direction import elements, positions, working
from starpair.methods.magnetic_direction.fluxgate_results import reduce_fluxgate
from starpair.methods.magnetic_direction.mark import find_reference
from starpair.methods.magnetic_direction.needle import needle_declination, needle_dip
from starpair.notation.constants import DEGREE
from starpair.reduction.blocks import Block
from starpair.reduction.page import Page
from starpair.reduction.results import Assumption, Reduction, Result
from starpair.sky.geomagnetic import FIRST_YEAR, LAST_YEAR, MODEL_NAME, MagneticField, model_field

# The crust and the day's variation seldom put a station farther than this from the model.
_MODEL_MISS_RAD = 1 * DEGREE
_MODEL_MISS_NT = 1000.0
# Beyond this, the model of another age cannot say which end of the meridian is north.
_SURE_NORTH_RAD = 45 * DEGREE


def reduce_direction(page: Page) -> Reduction:
    model = _model(page, page.date)
    nearest_day = min(max(page.date, dt.date(FIRST_YEAR, 1, 1)), dt.date(LAST_YEAR, 1, 1))
    guide = model or _model(page, nearest_day)
    assert guide
    page, notices = _without_strays(page)
    mark, of_mark = find_reference(page)
    parts = [
        reduce_fluxgate(page, mark, guide),
        needle_declination(page, mark, guide.declination_rad),
        needle_dip(page),
    ]
    found = Reduction.joined(parts)
    predicted = _as_results(model) if model else []
    notices += [*of_mark, *found.notices, *_check_results(found.results, predicted)]
    assumptions = [*found.assumptions, *(mark.assumptions if mark else ())]
    if found.results and not model:
        message = (
            f"{MODEL_NAME} covers only {FIRST_YEAR} to {LAST_YEAR}, so no model value is given"
        )
        if declination := found.result("declination"):
            message += f"; of D and D + 180°, that nearer its {nearest_day.year} value is taken"
            if max(abs(declination.value), abs(guide.declination_rad)) > _SURE_NORTH_RAD:
                doubt = f"the declination may be 180° out: {message}"
                notices.append(Notice.warning("declination-ambiguous", doubt, table="page"))
        assumptions.append(Assumption("no-model", message))

    def blocks() -> list[Block]:
        own = [block for part in parts for block in part.working()]
        return [
            *working.mark_readings(page, mark),
            *own,
            *working.model(page, found.results, predicted),
        ]

    return replace(found, notices=notices, assumptions=assumptions, model=predicted, working=blocks)


def _model(page: Page, day: dt.date) -> MagneticField | None:
    site = page.setup.station.site
    assert site
    return model_field(site.latitude_rad, site.longitude_rad, site.height_m, day)


def _as_results(field: MagneticField) -> list[Result]:
    values = (
        (elements.DECLINATION, field.declination_rad),
        (elements.INCLINATION, field.inclination_rad),
        (elements.HORIZONTAL, field.horizontal_nt),
        (elements.VERTICAL, field.vertical_nt),
        (elements.TOTAL, field.total_nt),
    )
    return [Result(quantity, value, remark=MODEL_NAME) for quantity, value in values]


def _without_strays(page: Page) -> tuple[Page, list[Notice]]:
    """Rows that do not suit the page's sensor are named and left out."""
    sensed = [row for row in page.rows if row.use and row["position"]]
    by_needle = bool(sensed) and sensed[0]["position"] in positions.NEEDLE
    sensor = page.settings["sensor"] or ("needle" if by_needle else "fluxgate")
    own = positions.NEEDLE if sensor == "needle" else positions.FLUXGATE
    notices = []
    for row in sensed:
        if row["mark"]:
            message = "names both a mark and a position"
            notices.append(Notice.error("mark-and-position", message, row.index, "mark"))
        elif row["position"] not in own:
            message = (
                f"“{row['position']}” is no position of a {sensor}, which is this page's sensor"
            )
            notices.append(Notice.error("wrong-sensor", message, row.index, "position"))
        elif row["scale_test"] and row["position"] not in positions.FLUXGATE_DIP:
            message = "a scale test is made looking north or south; this row is left out"
            notices.append(Notice.error("scale-value", message, row.index, "scale_test"))
    strays = {notice.row for notice in notices}
    rows = [row for row in page.tables["readings"] if row.index not in strays]
    return replace(page, tables={**page.tables, "readings": rows}), notices


def _check_results(results: Sequence[Result], predicted: Sequence[Result]) -> Iterator[Notice]:
    causes = {
        elements.DECLINATION: "check the mark's azimuth and the station, and look for iron nearby",
        elements.INCLINATION: "check the positions and the station, and look for iron nearby",
        elements.TOTAL: "check f and the station, and look for iron nearby",
    }
    model = {result.quantity: result.value for result in predicted}
    for result in (result for result in results if result.quantity in causes):
        quantity, name = result.quantity, result.label.lower()
        is_angle = quantity is not elements.TOTAL
        if is_angle and not result.time_utc:
            message = f"the {name} has no time, so the daily variation cannot be removed from it"
            yield Notice.warning("no-time", message, key="time")
        miss = abs(float(quantity.difference(result.value, model.get(quantity, result.value))))
        if miss > (_MODEL_MISS_RAD if is_angle else _MODEL_MISS_NT):
            size = f"{miss / DEGREE:.1f}°" if is_angle else f"{miss:.0f} nT"
            message = f"the {name} is {size} from {MODEL_NAME}: {causes[quantity]}"
            yield Notice.warning("far-from-model", message, table="page")
