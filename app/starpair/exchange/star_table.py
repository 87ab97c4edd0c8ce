"""Adding a table of the user's own stars to a book. docs/catalogue.md has the rules."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import erfa
import numpy as np

from starpair.book import star_rows
from starpair.book.book import Book
from starpair.book.setup import book_setup
from starpair.errors import InputError
from starpair.exchange.star_columns import ROLES
from starpair.exchange.star_file import Column
from starpair.exchange.star_values import StarValues, is_gaia_number
from starpair.notation.constants import ARCSEC, DEGREE, Array
from starpair.notation.numbers import parse_number, quoted
from starpair.notation.printing import first_few
from starpair.sky.catalogue import DOUBTFUL_RAD, MAS
from starpair.sky.star_list import StarList, name_key

_ANSWERS = (
    "epoch", "frame", "ra_unit", "motion_unit", "parallax_unit", "error_unit", "cos_dec",
    "missing_motion", "magnitude", *(f"column.{role}" for role in ROLES),
)  # fmt: skip
# Estimates of how far the older frames are from ICRS, region by region: in mas, and mas a year.
_FRAME_ERRORS = {"fk5": (30.0, 1.0), "fk4": (200.0, 4.0)}
_DECIMALS = {"ra": 9, "dec": 9, "epoch": 4, "magnitude": 2}  # 3 for the others
_SIMBAD_PREFIX = re.compile(r"^(\*\*?|V\*|NAME) ")
_LISTED = 8
_Columns = dict[str, Array]


@dataclass(frozen=True)
class ImportedStars:
    book: Book
    count: int
    report: list[str]


def import_stars(
    columns: Sequence[Column], source: str, book: Book, answers: Mapping[str, str], year: float
) -> ImportedStars:
    """The book with these stars; one that it has under the same name is replaced. The report
    gives their errors in `year`. Raises StarQuestion for the first thing that needs an answer."""
    if unknown := [key for key in answers if key not in _ANSWERS]:
        raise InputError(f"{quoted(unknown[0])} is none of {', '.join(_ANSWERS)}")
    if not columns or not columns[0].cells:
        raise InputError("has no stars")
    values = StarValues(columns, answers)
    rows = _rows(values)
    names = {name_key(row["name"]) for row in rows}
    before = book.rows(("stars", "list"))
    kept = [
        r for r in before if not isinstance(r, dict) or name_key(str(r.get("name"))) not in names
    ]
    if len(kept) + len(rows) > star_rows.MOST_STARS:
        raise InputError(f"a book holds at most {star_rows.MOST_STARS} own stars")
    earlier = str(book.get(("stars", "source")) or "").split("; ") if kept else []
    sources = "; ".join(dict.fromkeys(filter(None, [*earlier, source])))
    new = book.replaced(("stars",), {"source": sources, "list": kept + rows})
    stars = book_setup(new.head).stars
    if refused := [r for r in stars.refused if r not in book_setup(book.head).stars.refused]:
        raise InputError(refused[0])
    if replaced := len(before) - len(kept):
        values.remarks.append(f"Stars of the book that are replaced by name: {replaced}.")
    report = [*_column_report(values, columns), *values.remarks, *summary(stars, year)]
    return ImportedStars(new, len(rows), report)


def _rows(values: StarValues) -> list[dict[str, Any]]:
    columns = _in_icrs(values)
    wanted = np.isfinite(columns["ra"] + columns["dec"])
    names = _names(values, columns)
    if not wanted.all():
        values.remarks.append(f"Left out, having no place: {_listed(names, ~wanted)}.")
    if (still := wanted & np.isnan(columns["pm_ra"] + columns["pm_dec"])).any():
        question = f"Stars without a proper motion: {_listed(names, still)}. What of them?"
        cost = f"keep them, with {star_rows.UNKNOWN_MOTION_MAS / 1000:g}″ a year in their error"
        choices = {"skip": "leave them out", "zero": cost}
        if values.answer("missing_motion", question, choices) == "skip":
            wanted &= ~still
            values.remarks.append(f"Left out, having no motion: {_listed(names, still)}.")
        else:
            values.remarks.append(f"Kept without a motion: {_listed(names, still)}.")
        for key in ("pm_ra", "pm_dec", "pm_sigma"):
            columns[key][still] = np.nan
    if not wanted.any():
        raise InputError("has no star that can be used")
    columns["magnitude"] = values.numbers("magnitude")
    if (dark := wanted & np.isnan(columns["magnitude"])).any():
        question = f"Stars without a magnitude: {_listed(names, dark)}. Which shall plans take?"
        columns["magnitude"][dark] = taken = values.number_answer(
            "magnitude", question, parse_number
        )
        values.remarks.append(f"Given magnitude {taken:g}: {_listed(names, dark)}.")
    _remark_on_errors(values, {key: column[wanted] for key, column in columns.items()})
    rows = []
    for k in np.flatnonzero(wanted).tolist():
        row: dict[str, Any] = {"name": names[k]}
        for key, column in columns.items():
            if not math.isnan(column[k]):
                row[key] = round(float(column[k]), _DECIMALS.get(key, 3))
        try:
            star_rows.read_star(row)
        except InputError as error:
            raise InputError(f"row {k + 1}, {quoted(names[k])}: {error}") from error
        rows.append(row)
    return rows


def _in_icrs(values: StarValues) -> _Columns:
    """The columns of the book's rows, but for name and magnitude."""
    frame = values.frame()
    along, across = ("ra", "dec") if "ra" in values.roles else ("l", "b")
    (ra, ra_rounding), (dec, dec_rounding) = map(values.coordinate_deg, (along, across))
    if (beyond := (np.abs(dec) > 90) | (ra < 0) | (ra > 360)).any():
        raise InputError(f"row {beyond.argmax() + 1}: the place is not within 0° to 360° and ±90°")
    rounding_mas = np.maximum(ra_rounding * np.cos(dec * DEGREE), dec_rounding)
    if frame == "galactic":
        if "ra" in values.roles and "pm_ra" in values.roles:
            raise InputError("galactic proper motions are not read; export the stars in ICRS")
        ra, dec = (angle / DEGREE for angle in erfa.ufunc.g2icrs(ra * DEGREE, dec * DEGREE))
    epochs, origin = values.epochs()
    span = dict.fromkeys(f"{epoch:g}" for epoch in (epochs.min(), epochs.max()))
    values.remarks.append(f"Frame {frame.upper()}; epoch {' to '.join(span)}, {origin}.")
    columns = {"ra": ra, "dec": dec, "epoch": epochs}
    columns |= {key: values.measure(key, "mas/yr") for key in ("pm_ra", "pm_dec")}
    on_sky = np.cos(dec * DEGREE) if values.motion_lacks_cos_dec() else 1.0
    columns["pm_ra"] *= on_sky
    columns["parallax"] = values.measure("parallax", "mas")
    columns["radial_velocity"] = values.measure("radial_velocity", "km/s")
    # A star has one error, so the greater of the two coordinates' is taken.
    sigma = np.fmax(values.measure("ra_error", "mas"), values.measure("dec_error", "mas"))
    pm_sigma = np.fmax(
        values.measure("pm_ra_error", "mas/yr") * on_sky, values.measure("pm_dec_error", "mas/yr")
    )
    frame_mas, frame_drift_mas = _FRAME_ERRORS.get(frame, (0.0, 0.0))
    extra_mas = np.hypot(rounding_mas, frame_mas)
    columns["sigma"] = _widened(sigma, extra_mas, star_rows.UNSTATED_SIGMA_MAS)
    columns["pm_sigma"] = _widened(pm_sigma, frame_drift_mas, star_rows.UNSTATED_PM_SIGMA_MAS)
    if frame in _FRAME_ERRORS:
        values.remarks.append(f"That frame adds {frame_mas / 1000:g}″ to each star's error.")
    if (coarse := rounding_mas > star_rows.UNSTATED_SIGMA_MAS).any():
        worst = rounding_mas[coarse].max() / 1000
        values.remarks.append(f"The places have few digits, which adds up to {worst:.2f}″.")
    return columns | _from_fk4(columns) if frame == "fk4" else columns


def _widened(stated: Array, extra: Array | float, unstated: float) -> Array:
    """An error that the table lacks stays unstated, unless the addition would show in it."""
    shows = np.isnan(stated) & (extra > unstated / 10)
    return np.hypot(np.where(shows, unstated, stated), extra)


def _from_fk4(columns: _Columns) -> _Columns:
    """ERFA's `fk425` removes the E-terms and FK4's spurious rotation, and ends at epoch 2000."""
    if np.abs(columns["epoch"] - 1950).max() > 0.01 or np.isnan(columns["pm_ra"]).any():
        raise InputError("FK4 places need epoch 1950 and every proper motion; export them in ICRS")
    dec_rad = columns["dec"] * DEGREE
    ra_rad, dec_rad, pm_ra, pm_dec, _, _ = erfa.ufunc.fk425(
        columns["ra"] * DEGREE,
        dec_rad,
        columns["pm_ra"] * MAS / np.cos(dec_rad),
        columns["pm_dec"] * MAS,
        np.nan_to_num(columns["parallax"]).clip(0) / 1000,
        np.nan_to_num(columns["radial_velocity"]),
    )
    return {
        "ra": ra_rad / DEGREE,
        "dec": dec_rad / DEGREE,
        "epoch": np.full(len(ra_rad), 2000.0),
        "pm_ra": pm_ra * np.cos(dec_rad) / MAS,
        "pm_dec": pm_dec / MAS,
        "sigma": np.hypot(columns["sigma"], 50 * columns["pm_sigma"]),
    }


def _names(values: StarValues, columns: _Columns) -> list[str]:
    """A bare number gets its catalogue's name, and a star without any is named by its place."""
    column = values.roles.get("name")
    prefix = column.name.upper() if column else ""
    if not re.fullmatch("HIP|HD|HR|SAO|TYC", prefix):
        prefix = "Gaia" if column and is_gaia_number(column.cells[0]) else "No."
    names = []
    for k, cell in enumerate(column.cells if column else [""] * values.count):
        name = _SIMBAD_PREFIX.sub("", " ".join(cell.split()))
        place = f"J{columns['ra'][k]:08.4f}{columns['dec'][k]:+08.4f}"
        names.append(f"{prefix} {name}" if name.isdigit() else name or place)
    return names


def _listed(names: Sequence[str], chosen: Array) -> str:
    return first_few((names[k] for k in np.flatnonzero(chosen).tolist()), _LISTED)


def _remark_on_errors(values: StarValues, columns: _Columns) -> None:
    moving = np.isfinite(columns["pm_ra"])
    for lacking, what, counted in (
        (np.isnan(columns["sigma"]), "an error of place", f"{star_rows.UNSTATED_SIGMA_MAS:g} mas"),
        (
            np.isnan(columns["pm_sigma"]) & moving,
            "an error of motion",
            f"{star_rows.UNSTATED_PM_SIGMA_MAS:g} mas a year",
        ),
        (np.isnan(columns["parallax"]), "a parallax", f"{star_rows.UNKNOWN_PARALLAX_MAS:g} mas"),
    ):
        if lacking.any():
            values.remarks.append(f"Without {what}: {lacking.sum()}; {counted} counts as error.")


def _column_report(values: StarValues, columns: Sequence[Column]) -> list[str]:
    taken = [
        f"{role} from {column.name}" + (f" ({column.unit})" if column.unit else "")
        for role, column in values.roles.items()
    ]
    used = {column.name for column in values.roles.values()}
    names = [column.name for column in columns]
    unused = np.array([name not in used for name in names])
    lines = [f"Taken: {', '.join(taken)}."]
    return lines + ([f"Columns not used: {_listed(names, unused)}."] if unused.any() else [])


def summary(stars: StarList, year: float) -> list[str]:
    """What a book's own stars amount to."""
    if not stars.own:
        return ["The book has no stars of its own."]
    indices = np.array(list(stars.own))
    magnitudes, sigmas = (
        stars.catalogue.magnitude[indices],
        stars.catalogue.sigma_rad(indices, year),
    )
    worst = math.ceil(sigmas.max() / ARCSEC * 100) / 100
    lines = [
        f"Own stars in the book: {len(indices)}, of magnitude {magnitudes.min():.1f} to "
        f"{magnitudes.max():.1f}, uncertain by up to {worst:.2f}″ in {int(year)}. "
        "Plans take them down to the faintest magnitude that is set."
    ]
    names = [star.name for star in stars.own.values()]
    if stars.repeated:
        repeated = _listed(names, np.isin(indices, stars.repeated))
        lines.append(f"Also in the catalogue, whose places they replace: {repeated}.")
    if (doubtful := sigmas > DOUBTFUL_RAD).any():
        lines.append(f"Doubtful, so that plans avoid them: {_listed(names, doubtful)}.")
    return lines
