"""The Earth's main magnetic field, by the International Geomagnetic Reference Field."""

import math
from dataclasses import dataclass
from datetime import date

MODEL_NAME = "IGRF-14"
# Outside these years the library prints a warning, and extrapolates or returns zeros.
FIRST_YEAR, LAST_YEAR = 1900, 2030


@dataclass(frozen=True)
class MagneticField:
    declination_rad: float  # east positive
    inclination_rad: float  # down positive
    horizontal_nt: float
    vertical_nt: float  # down positive
    total_nt: float


def model_field(
    latitude_rad: float, longitude_rad: float, height_m: float, day: date
) -> MagneticField | None:
    """The model's field at a site (longitude east), or None outside the model's years."""
    new_year = date(day.year, 1, 1).toordinal()
    days_in_year = date(day.year, 12, 31).toordinal() - new_year + 1
    year = day.year + (day.toordinal() - new_year) / days_in_year
    if not FIRST_YEAR <= year <= LAST_YEAR:
        return None
    from pyIGRF14 import igrf_value

    declination_deg, inclination_deg, horizontal_nt, _, _, vertical_nt, total_nt = igrf_value(
        math.degrees(latitude_rad), math.degrees(longitude_rad) % 360, height_m / 1000, year
    )
    return MagneticField(
        math.radians(declination_deg),
        math.radians(inclination_deg),
        float(horizontal_nt),
        float(vertical_nt),
        float(total_nt),
    )
