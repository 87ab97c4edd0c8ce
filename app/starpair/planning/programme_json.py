"""A programme as plain data for JSON: angles in degrees, sidereal time in hours."""

import math
from typing import Any

from starpair.notation.constants import DEGREE, HOUR, TIME_SECOND
from starpair.notation.printing import clock_text
from starpair.planning.cautions import LIGHT, Caution
from starpair.planning.circle_settings import settings
from starpair.planning.night_sky import NightSky
from starpair.planning.plan import Plan
from starpair.planning.pointing import Pointing
from starpair.planning.programme_item import ProgrammeItem
from starpair.reduction.results import Result
from starpair.sky.catalogue import DOUBTFUL_RAD


def night_json(plan: Plan) -> dict[str, Any]:
    """Everything but the pairs."""
    sky, recipe, programme = plan.sky, plan.searches[0].recipe, plan.programme
    data: dict[str, Any] = {
        "method": recipe.method,
        "variant": recipe.variant,
        "date": sky.night.date.isoformat(),
        "latitude": math.degrees(sky.night.site.latitude_rad),
        "longitude": math.degrees(sky.night.site.longitude_rad),
        "clock": {"keeps": sky.night.keeps, "utc_offset": sky.night.utc_offset_s / 3600},
        "dark": sky.dark_s and [clock_text(time_s) for time_s in sky.dark_s],
        "predicted": {
            key: {"sigma": sigma, "unit": "s"}
            if key == "clock_correction"
            else {"sigma": sigma / DEGREE, "unit": "deg"}
            for key, sigma in programme.predicted.items()
        },
        "predicted_total": {
            key: _whole_error_json(result) for key, result in programme.predicted_total.items()
        },
        "warnings": list(programme.notes),
    }
    if accuracy_rad := sky.request.accuracy_rad:
        found = programme.attainment(recipe, accuracy_rad)
        data["pairs_needed"] = found.pairs_needed if found else None
        data["reachable"] = bool(found and found.reachable)
        data["limited_by"] = found.limit.source.key if found and found.limit else None
    return data


def _whole_error_json(result: Result) -> dict[str, Any]:
    number = result.quantity.number
    return {
        "total_sigma": number(result.total_sigma or 0.0),
        "unit": result.quantity.unit,
        "budget": {line.source.key: number(line.sigma) for line in result.budget},
    }


def _pointing_json(pointing: Pointing) -> dict[str, Any]:
    star = pointing.star
    return {
        "hip": star.hip or None,
        "name": star.name,
        "magnitude": round(star.magnitude, 2),
        "time": clock_text(pointing.time_s, 2),
        "sidereal_time": round(pointing.sidereal_rad / HOUR, 8) % 24,
        "zenith_distance": round(pointing.zenith_distance_rad / DEGREE, 7),
        "azimuth": round(pointing.azimuth_rad / DEGREE, 7) % 360,
    }


def item_json(sky: NightSky, item: ProgrammeItem, with_settings: bool = False) -> dict[str, Any]:
    """`stars` has each star at the middle of its turn; `settings` has each row of the book."""
    stars = [_pointing_json(pointing) for pointing in item.stars]
    for star, pointing in zip(stars, item.stars, strict=True):
        sigma_rad = 0.0 if pointing.star.is_sun else sky.star_sigmas_rad[pointing.star.index]
        star["doubtful"] = bool(sigma_rad > DOUBTFUL_RAD)
    in_seconds = item.recipe.quantity == "time"
    data = {
        "method": item.recipe.method,
        "stars": stars,
        "sigma": float(f"{item.sigma_rad / (TIME_SECOND if in_seconds else DEGREE):.3g}"),
        "unit": "s" if in_seconds else "deg",
        "dark": not (item.cautions & LIGHT or item.recipe.by_day),
        "doubtful": Caution.DOUBTFUL in item.cautions,
        "cautions": item.cautions.words,
    }
    if with_settings:
        data["settings"] = [
            {
                **_pointing_json(setting.pointing),
                "face": setting.pointing.face or 1,
                "clock": clock_text(setting.clock_s, 2),
                "vertical": round(setting.vertical_rad / DEGREE, 6),
                "horizontal": round(setting.horizontal_rad / DEGREE, 6),
                "remark": setting.remark,
            }
            for setting in settings(sky, item)
        ]
    return data
