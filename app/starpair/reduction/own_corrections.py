"""What a connected instrument corrected by itself, and what it left to the reduction.

A row's `read` keys (book/schema.py) say which. A tilt that was measured but not applied is applied
here, before any method sees the row. Rows that say nothing follow the book's instrument.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from starpair.book.setup import Setup
from starpair.errors import Notice
from starpair.instrument.theodolite import Instrument, face_sign
from starpair.notation.constants import TAU, centred
from starpair.reduction.blocks import Block, Grid, Heading, Paragraph
from starpair.reduction.page import Page, Row

_CIRCLES = ("horizontal", "vertical")
_APPLIED = "read.applied"  # no key of the book: what was added to each circle, in radians


def with_own_corrections(
    rows: Sequence[Row], setup: Setup
) -> tuple[list[Row], Setup, list[Notice]]:
    """The rows freed of their measured tilts, and the setup as it holds for such rows."""
    if not any("read.by" in row.values for row in rows):
        return list(rows), setup, []
    notices = list(_repeated_corrections(rows, setup.instrument))
    levelled = [_levelled(row) for row in rows]
    used = [row for row in levelled if row.use and any(row.values.get(key) for key in _CIRCLES)]
    instrument, written = setup.instrument, setup.written
    if levelling := _levelling(used):
        # A tilt that the book states was meant for the book's own way of levelling.
        holds = levelling == (instrument.levelling or "compensator") or levelling == "compensator"
        sigma_rad = instrument.tilt_sigma_rad if holds else None
        instrument = replace(instrument, levelling=levelling, tilt_sigma_rad=sigma_rad)
        written |= {"instrument.levelling"}
    if any(row.values.get("read.collimated") for row in used):
        instrument = replace(instrument, collimation_rad=None)
    return levelled, replace(setup, instrument=instrument, written=written), notices


def _is_corrected(row: Row, circle: str) -> bool | None:
    """By the instrument, for tilt; None if it did not say."""
    said: bool | None = row.values.get(f"read.{circle}_levelled")
    return said


def _has_needless_level(row: Row) -> bool:
    return bool(row.values.get("level")) and all(_is_corrected(row, key) for key in _CIRCLES)


def _repeated_corrections(rows: Sequence[Row], instrument: Instrument) -> Iterator[Notice]:
    for row in rows:
        if row.use and _has_needless_level(row):
            message = "the instrument corrected for its tilt, so the level is not applied as well"
            yield Notice.warning("corrected-twice", message, row.index, "level")
    if instrument.collimation_rad and any(r.use and r.values.get("read.collimated") for r in rows):
        message = (
            "the instrument corrected for its collimation, so the book's is not applied as well"
        )
        yield Notice.warning("corrected-twice", message, key="collimation", table="instrument")


def _levelled(row: Row) -> Row:
    """A level that was read does the work instead. The horizontal circle's correction depends on
    the zenith distance, and so needs the vertical reading."""
    if _has_needless_level(row):
        return replace(row, values={**row.values, "level": None})
    vertical = row.values.get("vertical")
    if "read.by" not in row.values or row.values.get("level") or not vertical:
        return row
    face = 1 if vertical.mean_rad % TAU < TAU / 2 else 2
    across_rad, along_rad, applied = row["read.tilt_across"], row["read.tilt_along"], {}
    if along_rad is not None and _is_corrected(row, "vertical") is False:
        applied["vertical"] = face_sign(face) * along_rad
    wants_across = row.values.get("horizontal") and _is_corrected(row, "horizontal") is False
    if across_rad is not None and wants_across:
        zenith_rad = abs(centred(vertical.mean_rad))
        *_, by_tilt_rad = Instrument().horizontal_errors_rad(face, zenith_rad, across_rad)
        applied["horizontal"] = -float(by_tilt_rad)
    circles = {
        key: replace(row[key], mean_rad=(row[key].mean_rad + added_rad) % TAU)
        for key, added_rad in applied.items()
    }
    return replace(row, values={**row.values, **circles, _APPLIED: applied})


def _levelling(rows: Sequence[Row]) -> str | None:
    """How well the worst row is levelled, or None if that is for the book to say."""

    def is_level(row: Row, circle: str) -> bool | None:
        return circle in row.values.get(_APPLIED, ()) or _is_corrected(row, circle)

    unread = [row for row in rows if not row.values.get("level")]
    states = {key: {is_level(r, key) for r in unread if r.values.get(key)} for key in _CIRCLES}
    if False in states["vertical"]:
        return "plate"
    if False in states["horizontal"]:
        return "index" if states["vertical"] == {True} else "plate"
    return "compensator" if states["vertical"] | states["horizontal"] == {True} else None


def tilt_working(page: Page) -> list[Block]:
    """The step from the circles as they were read to those with which the working begins."""
    units, lines = page.units, []
    for row in page.tables.get("readings", ()):
        if applied := row.values.get(_APPLIED):
            cells = [str(row.index + 1)]
            for circle, tilt in zip(_CIRCLES, ("across", "along"), strict=True):
                if circle in applied:
                    tilt_rad, levelled_rad = row[f"read.tilt_{tilt}"], row[circle].mean_rad
                    cells += [units.small(tilt_rad), units.small(applied[circle])]
                    cells.append(units.circle(levelled_rad))
                else:
                    cells += ["", "", ""]
            lines.append(cells)
    if not lines:
        return []
    return [
        Heading("Tilt measured by the instrument"),
        Paragraph(
            "The instrument measured its tilt, i across the line of sight and n along it, but did "
            "not correct for it. H and V are the corrected readings, from which the working goes "
            "on; s is +1 in face 1 and −1 in face 2."
        ),
        Grid(("Row", "i", "−i cot z", "H", "n", "s n", "V"), lines),
    ]
