"""A star table's cells as numbers in the book's units, asking wherever the table is silent."""

import math
import re
from collections.abc import Callable, Mapping, Sequence

import numpy as np

from starpair.errors import InputError
from starpair.exchange.star_columns import StarQuestion, assign_roles, heading_key
from starpair.exchange.star_file import Column
from starpair.notation.angles import parse_latitude, parse_right_ascension
from starpair.notation.constants import DEGREE, Array
from starpair.notation.numbers import parse_number, quoted

_MAS_A_DEGREE = 3.6e6
_PARTED = re.compile(r"\d\s*[\s:hdm°'′]\s*\d")
_FRAMES = {"icrs": "ICRS", "fk5": "FK5, J2000", "fk4": "FK4, B1950", "galactic": "galactic"}
_ANGLES = {"mas": "milliarcseconds", "arcsec": "arcseconds"}
_MOTIONS = {"mas/yr": "milliarcseconds a year", "arcsec/yr": "arcseconds a year"}
_SPELLINGS = {
    "hour": "hourangle", "hours": "hourangle", "h": "hourangle", "degrees": "deg", "°": "deg",
    '"': "arcsec", "″": "arcsec", '"/yr': "arcsec/yr", "″/yr": "arcsec/yr", "s": "15 arcsec",
    "s/yr": "15 arcsec/yr", "s / yr": "15 arcsec/yr", "mas/y": "mas/yr",
}  # fmt: skip
# What may follow the name of a coordinate in brackets, and is no unit.
_FRAME_WORDS = re.compile(r"icrs|fk[45]|[jb]?(?:1[89]|20)\d\d(?:\.\d*)?", re.I)


class StarValues:
    """Arrays have NaN where a star has no value. `remarks` says what was taken for what."""

    def __init__(self, columns: Sequence[Column], answers: Mapping[str, str]) -> None:
        self.roles, self.answers = assign_roles(columns, answers), answers
        self.count = len(columns[0].cells)
        self.remarks: list[str] = []
        headings = {heading_key(column.name) for column in columns}
        ids = [c.cells[0] for c in columns if heading_key(c.name) in ("sourceid", "source")]
        is_gaia = bool(headings & {"photgmeanmag", "refepoch"}) or any(map(is_gaia_number, ids))
        # In a table that joins the two, the places may be either's.
        self.is_simbad = "mainid" in headings and not is_gaia
        # Both archives document their units, which their CSV files leave out.
        self.is_archive = self.is_simbad or is_gaia

    def answer(self, key: str, question: str, choices: Mapping[str, str]) -> str:
        if (given := self.answers.get(key, "").lower()) not in choices:
            raise StarQuestion(key, question, choices)
        return given

    def number_answer(self, key: str, question: str, parse: Callable[[str], float]) -> float:
        try:
            return parse(self.answers.get(key, ""))
        except InputError:
            raise StarQuestion(key, question) from None

    def numbers(self, role: str, parse: Callable[[str], float] | None = None) -> Array:
        values = np.full(self.count, np.nan)
        for k, cell in enumerate(self.roles[role].cells if role in self.roles else ()):
            try:
                values[k] = (parse or _number)(cell) if cell else np.nan
            except InputError as error:
                raise InputError(f"row {k + 1}, {self.roles[role].name}: {error}") from error
        return values

    def measure(self, role: str, unit: str) -> Array:
        """In "mas", "mas/yr" or "km/s"."""
        if role not in self.roles:
            return self.numbers(role)
        stated = self.roles[role].unit
        if not stated and (self.is_archive or unit == "km/s"):
            stated = unit
        elif not stated and unit == "mas/yr":
            stated = self.answer("motion_unit", "In which unit are the proper motions?", _MOTIONS)
        elif not stated:
            key, what = ("parallax", "parallaxes") if role == "parallax" else ("error", "errors")
            stated = self.answer(f"{key}_unit", f"In which unit are the {what}?", _ANGLES)
        return self.numbers(role) * _factor(self.roles[role].name, stated, unit)

    def coordinate_deg(self, role: str) -> tuple[Array, Array]:
        """The coordinate, and the error in mas that its rounding leaves."""
        column = self.roles[role]
        unit = "" if _FRAME_WORDS.fullmatch(column.unit) else column.unit
        parted = [bool(_PARTED.search(cell)) for cell in column.cells if cell]
        decimals = np.array([_decimals(cell) for cell in column.cells])
        if any(parted):
            if not all(parted):
                raise InputError(f"{column.name} mixes sexagesimal and decimal values")
            parse = parse_right_ascension if role == "ra" else parse_latitude
            # An RA in degrees, minutes and seconds is rare, and must be marked in each cell.
            if role == "ra" and re.match(r'"?d', unit) and not re.search("[hd°]", column.cells[0]):
                raise InputError(f"{column.name} is in {unit} but sexagesimal; give it in degrees")
            degrees = self.numbers(role, parse) / DEGREE
            parts = np.array([len(re.findall(r"[\d.,]+", cell)) for cell in column.cells])
            step_deg = (15 if role == "ra" else 1) * 60.0 ** (1 - parts) * 10.0**-decimals
        else:
            values = self.numbers(role)
            if not unit and role == "ra" and not (self.is_archive or (values > 24).any()):
                question = "No right ascension exceeds 24. Are they in degrees or in hours?"
                unit = self.answer("ra_unit", question, {"deg": "degrees", "hour": "hours"})
            factor = _factor(column.name, unit or "deg", "deg")
            # Trailing zeros get lost, so the longest value speaks for the column.
            degrees, step_deg = values * factor, np.full(self.count, factor * 0.1 ** decimals.max())
        return degrees, step_deg * _MAS_A_DEGREE / math.sqrt(12)

    def frame(self) -> str:
        """One of icrs, fk5, fk4 and galactic. Only the first two are taken unasked."""
        if "ra" not in self.roles:
            question = "The table has only galactic coordinates. Convert them?"
            return self.answer("frame", question, {"galactic": "convert them to ICRS"})
        ra = self.roles["ra"]
        cells = {c for r in ("frame", "equinox") if r in self.roles for c in self.roles[r].cells}
        said = " ".join([ra.name, ra.unit, ra.frame, *sorted(cells)]).lower()
        about = re.sub(r"ep(och)?\W*[jb]?[\d.]+", "", ra.description.lower())
        words = f"{said} {about}"
        years = {float(year) for year in re.findall(r"(?<!\d)(?:1[89]|20)\d\d(?:\.\d+)?", said)}
        if re.search(r"apparent|of date|\becl|supergal", words) or years - {1950, 2000}:
            raise InputError(
                f"{ra.name} is for another equator than ICRS, J2000 or B1950 "
                f"({' '.join(said.split())[:80]}); export the stars in ICRS"
            )
        other = re.search("fk4|1950|galactic", words)
        if other or "frame" in self.answers or ("icrs" not in words and self._epoch_is_1950()):
            hint = f"The table speaks of {other[0].upper() if other else 'epoch 1950'}. "
            question = "In which frame are the places?"
            return self.answer("frame", hint + question if other else question, _FRAMES)
        if not re.search("icrs|fk5", words) and not self.is_archive:
            self.remarks.append("The table names no frame; ICRS is taken (J2000 is within 0.03″).")
        return "fk5" if "fk5" in words and "icrs" not in words else "icrs"

    def _epoch_is_1950(self) -> bool:
        return bool((np.abs(self.epochs()[0] - 1950) < 0.01).any())

    def epochs(self) -> tuple[Array, str]:
        """When the stars stood at their places, and how that is known. J2000 in a heading is the
        equinox and says nothing of the epoch."""
        place = self.roles.get("ra") or self.roles["l"]
        described = re.search(r"\bep(?:och)?\W*([JB]?\d{4}(?:\.\d+)?)", place.description, re.I)
        epochs, origin = self.numbers("epoch", parse_epoch), "from the table"
        if stated := (described[1] if described else place.epoch):
            if np.nanmax(np.abs(np.append(epochs - parse_epoch(stated), 0))) > 0.01:
                raise InputError(
                    f"{place.name} is said to be for epoch {stated}, and the column "
                    f"{self.roles['epoch'].name} says otherwise; if that column is not the epoch "
                    "of these places, leave it out with --set column.epoch=-"
                )
            epochs = np.full(self.count, parse_epoch(stated))
        elif self.is_simbad and "epoch" not in self.roles and "epoch" not in self.answers:
            epochs, origin = np.full(self.count, 2000.0), "as SIMBAD gives its places"
        if np.isnan(epochs).any() or "epoch" in self.answers:
            question = (
                "For which epoch are the places? Gaia DR3 has 2016.0, SIMBAD 2000.0 "
                "and Hipparcos 1991.25."
            )
            given = self.number_answer("epoch", question, parse_epoch)
            if not np.isnan(epochs).any() and np.abs(epochs - given).max() > 0.01:
                raise InputError(f"epoch={given:g} contradicts the table, which has {epochs[0]:g}")
            epochs, origin = np.where(np.isnan(epochs), given, epochs), "as answered"
        return epochs, origin

    def motion_lacks_cos_dec(self) -> bool:
        """Whether the motion in right ascension is that of the coordinate, not on the sky."""
        if (column := self.roles.get("pm_ra")) is None:
            return False
        words = f"{column.name} {column.description}".lower()
        if "cos_dec" not in self.answers:
            denied = re.search(r"\b(not|no|without)\b", words)
            if not denied and (self.is_archive or "cos" in words):
                return False
        question = f"Does {column.name} include the factor cos δ?"
        choices = {"yes": "it does, as in Gaia and SIMBAD", "no": "it does not"}
        return self.answer("cos_dec", question, choices) == "no"


def is_gaia_number(text: str) -> bool:
    return bool(re.fullmatch("[0-9]{10,19}", text))


def parse_epoch(text: str) -> float:
    """A Julian year. Besselian years differ by under a day since 1800, which no star shows."""
    match = re.fullmatch(r"[JB]?(\d{4}(?:[.,]\d*)?)", text.strip(), re.I)
    if not match:
        raise InputError(f"{quoted(text)} is not an epoch such as 2016.0 or J2000")
    return float(match[1].replace(",", "."))


def _number(cell: str) -> float:
    try:
        value = float(cell)
    except ValueError:
        return parse_number(cell)  # which knows decimal commas, and words the complaint
    if not math.isfinite(value):
        raise InputError(f"{quoted(cell)} is not a number")
    return value


def _decimals(cell: str) -> int:
    match = re.search(r"[.,](\d*)", cell)
    return len(match[1]) if match else 0


def _factor(name: str, stated: str, wanted: str) -> float:
    from astropy import units

    try:
        return float(units.Unit(_SPELLINGS.get(stated.lower(), stated)).to(wanted))
    except (ValueError, TypeError) as error:
        raise InputError(
            f"{name} is in {quoted(stated)}, which is no unit like {wanted}"
        ) from error
