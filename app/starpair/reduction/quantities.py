"""The things a reduction can determine, and how each is printed."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from starpair.notation import printing
from starpair.notation.constants import ARCSEC, DAY_S, DEGREE, TAU, TIME_SECOND, Floats, centred
from starpair.notation.printing import Units

_JSON_SCALES = {"deg": DEGREE, "arcsec": ARCSEC}
_DEGREES = Units()


@dataclass(frozen=True)
class Quantity:
    """Values are radians if `unit`, the one used in JSON, is deg or arcsec; else they are in it."""

    key: str
    label: str
    symbol: str
    unit: str
    show: Callable[[float, Units, int], str]  # the last argument is the decimals
    period: float | None = None
    decimals: int = 2
    on_circle: bool = False  # its errors are given in the book's angle unit, as an azimuth's are
    is_coarse: bool = False  # an angle whose errors are given in degrees
    in_table: bool = False  # a page has dozens, which its working lists in one table

    @property
    def is_azimuth(self) -> bool:
        return self.key.startswith("azimuth")

    def number(self, value: float) -> float:
        """The value in `unit`."""
        return float(value) / _JSON_SCALES.get(self.unit, 1.0)

    def difference(self, value: Floats, other: Floats) -> Floats:
        return centred(value - other, self.period) if self.period else value - other

    def folded(self, value: float) -> float:
        """An azimuth into 0° to 360°, a longitude or correction about zero."""
        return float(value % TAU if self.is_azimuth else self.difference(value, 0.0))

    def small_unit(self, units: Units) -> tuple[str, float]:
        """The name and size of the unit for residuals and errors."""
        if self.is_azimuth or self.on_circle:
            return units.small_unit
        return ("″", ARCSEC) if self.unit in _JSON_SCALES else (self.unit, 1.0)

    def decimals_for(self, sigma: float | None, units: Units = _DEGREES) -> int:
        """Those that show an error to two digits, from none to the quantity's own."""
        if not sigma:
            return self.decimals
        name, size = self.small_unit(units)
        shown = max(1 - math.floor(math.log10(float(f"{sigma / size:.2g}"))), 0)
        # Decimals are counted as for arcseconds, and milligons are printed with one more.
        return min(shown - 1 if name == "mgon" else shown, self.decimals)

    def text(self, value: float, units: Units, decimals: int | None = None) -> str:
        return self.show(value, units, self.decimals if decimals is None else decimals)

    def residual_text(self, value: float, units: Units, decimals: int | None = None) -> str:
        decimals = self.decimals if decimals is None else decimals
        if self.is_azimuth or self.on_circle:
            return units.small(value, decimals)
        if self.is_coarse:
            return f"{printing.signed(value / DEGREE, self.decimals)}°"
        if self.unit in _JSON_SCALES:
            return printing.arcsec(value, decimals)
        return f"{printing.signed(value, decimals)} {self.unit}".rstrip()

    def sigma_text(self, sigma: float, units: Units) -> str:
        return "± " + self.residual_text(sigma, units, self.decimals_for(sigma, units))[1:]


def small_angle(key: str, label: str, symbol: str = "", decimals: int = 2) -> Quantity:
    """A constant that the book holds in arcseconds."""
    return Quantity(
        key, label, symbol, "arcsec", lambda v, _, n: printing.arcsec(v, n), None, decimals
    )


def plain(key: str, label: str, symbol: str, unit: str, decimals: int = 3) -> Quantity:
    """A number in its own unit, such as s or s/day."""

    def text(value: float, units: Units, decimals: int) -> str:
        return f"{printing.signed(value, decimals)} {unit}"

    return Quantity(key, label, symbol, unit, text, None, decimals)


def unsigned(key: str, label: str, symbol: str, unit: str, decimals: int = 3) -> Quantity:
    """The same for a length, depth or strength, which needs no plus sign."""

    def text(value: float, units: Units, decimals: int) -> str:
        return f"{printing.number_text(value, decimals)} {unit}".rstrip()

    return Quantity(key, label, symbol, unit, text, None, decimals)


def longitude_in_time(longitude_rad: float, decimals: int = 2) -> str:
    """`decimals` are those of the arcseconds; seconds of time need one more."""
    return printing.span(longitude_rad / TIME_SECOND, decimals + 1)


def _signed_dms(value: float, units: Units, decimals: int) -> str:
    return printing.dms(value, decimals, sign=True)


LATITUDE = Quantity("latitude", "Latitude", "φ", "deg", _signed_dms)
LONGITUDE = Quantity("longitude", "Longitude", "λ", "deg", _signed_dms, TAU)
AZIMUTH = Quantity("azimuth", "Azimuth", "A", "deg", lambda v, units, n: units.azimuth(v, n), TAU)
CLOCK_CORRECTION = Quantity(
    "clock_correction", "Clock correction", "u", "s", lambda v, _, n: printing.span(v, n), DAY_S, 3
)
CLOCK_RATE = plain("clock_rate", "Clock rate", "g", "s/day")
COLLIMATION = small_angle("collimation", "Collimation", "c")
ZENITH_POINT = small_angle("zenith_point", "Zenith point", "Z₀")
MICROMETER_VALUE = small_angle("micrometer_value", "Micrometer value", "R", 3)
HORIZONTAL_INTENSITY = unsigned("horizontal_intensity", "Horizontal intensity", "H", "nT", 2)
