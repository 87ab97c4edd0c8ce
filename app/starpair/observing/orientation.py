"""What the horizontal circle reads on north, from the latest pointing on a known direction.

It serves to find stars, and enters no result. The latest pointing counts alone, because the
circle is turned between sets.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from starpair.instrument.theodolite import Instrument
from starpair.notation.constants import DEGREE, TAU, Floats, centred
from starpair.observing.appointments import is_dated_near
from starpair.observing.present import SAME_NIGHT_DAYS
from starpair.observing.session import Session
from starpair.reduction.columns import limb_sign
from starpair.reduction.faces import face_of
from starpair.reduction.page import Page, Row
from starpair.reduction.results import MarkAzimuth
from starpair.sky.refraction import SET_RAD

# Nearer the zenith, 1′ in the station's position turns a star's azimuth by more than 10′.
_STEEPEST_RAD = 5 * DEGREE
# A star that the vertical circle misses by this much is not the star that the row names.
_OTHER_STAR_RAD = 2 * DEGREE


@dataclass(frozen=True)
class Orientation:
    """`north_rad` is the reading of north in face 1. `row` of `page` gave it; without them it
    is what the book says of the instrument. `new_set` names a set that has no such row yet."""

    north_rad: float
    page: Page | None = None
    row: Row | None = None
    new_set: str = ""

    @property
    def is_found(self) -> bool:
        return self.row is not None

    def applied_to(self, instrument: Instrument) -> Instrument:
        return replace(instrument, orientation_rad=self.north_rad)


def orientation_at(session: Session, utc_mjd: float, up_to: Row | None = None) -> Orientation:
    """As the circle stands in the night of `utc_mjd`, or stood at a row of the page in hand."""
    reduced = session.page
    booked = Orientation((reduced.setup if reduced else session.setup).instrument.orientation_rad)
    if reduced is None or (page := reduced.page) is None:
        return booked
    rows = page.tables["readings"][: up_to.index + 1 if up_to else None]
    own = _latest(session, page, rows)
    # Prepared rows may name their sets long before their turn.
    begun = rows[own.row.index + 1 if own and own.row else 0 : session.row_index + 1]
    if own and (name := _new_set(rows, begun)):
        return replace(booked, new_set=name)
    found = [own] if own else []
    if not (own and up_to):
        found += _on_other_pages(session, page, own is None)
    dated = [(_instant_mjd(each, utc_mjd), each) for each in found]
    tonight = [pair for pair in dated if abs(pair[0] - utc_mjd) < SAME_NIGHT_DAYS]
    return max(tonight, key=lambda pair: pair[0])[1] if tonight else booked


def _new_set(rows: Sequence[Row], since: Sequence[Row]) -> str:
    """The name of a set that begins in the rows `since`, if one does."""
    named = [row for row in since if row.values.get("set")]
    if not named:
        return ""
    earlier = [row["set"] for row in rows[: since[0].index] if row["set"]]
    return "" if earlier[-1:] == [named[-1]["set"]] else str(named[-1]["set"])


def _on_other_pages(session: Session, page: Page, also_before: bool) -> Iterator[Orientation]:
    """A programme may go back and forth between its pages, and any page may follow another."""
    own = page.number - 1
    for index, section in enumerate(session.book.pages):
        wanted = section.is_planned or (also_before and index == own - 1)
        if index == own or not wanted or not is_dated_near(section, page):
            continue
        other = session.page_at(index).page
        if other is None or other.setup.station != page.setup.station:
            continue
        if found := _latest(session, other, other.tables["readings"]):
            yield found


def _instant_mjd(found: Orientation, now_mjd: float) -> float:
    """A mark is not timed, so the star before it dates it, and failing that the page."""
    page, row = found.page, found.row
    assert page and row
    for earlier in reversed(page.tables["readings"][: row.index + 1]):
        if earlier.values.get("times"):
            return float(page.scale.utc_mjd(page.times(earlier).mean_s))
    return now_mjd if abs(page.scale.noon_mjd - now_mjd) < 1 else page.scale.noon_mjd


def _latest(session: Session, page: Page, rows: Sequence[Row]) -> Orientation | None:
    if not page.method.stars:
        return None
    for row in reversed(rows):
        if row.use and row.values.get("horizontal") and (aim := _aim_rad(session, page, row)):
            face = face_of(row)
            expected_rad = page.instrument.horizontal_reading_rad(aim[0], face, aim[1])
            turned_rad = row["horizontal"].mean_rad - expected_rad
            return Orientation(float(page.instrument.orientation_rad + turned_rad) % TAU, page, row)
    return None


def _aim_rad(session: Session, page: Page, row: Row) -> tuple[float, float] | None:
    """The azimuth and zenith distance of what a row pointed at, if they are known."""
    if row.target is None:
        azimuth_rad = mark_azimuth_rad(session, page, row.values.get("mark") or "")
        return None if azimuth_rad is None else (azimuth_rad, TAU / 4)
    if not row.values.get("times"):
        return None
    seen = page.sight([row], [page.times(row).mean_s])
    azimuth_rad, zenith_rad = on_limb_rad(
        seen.direction.azimuth_rad[0],
        seen.direction.zenith_distance_rad[0],
        seen.place.semidiameter_rad[0],
        row.values.get("limb"),
    )
    if vertical := row.values.get("vertical"):
        read_rad = abs(centred(vertical.mean_rad - (page.instrument.zenith_point_rad or 0.0)))
        if abs(read_rad - zenith_rad) > _OTHER_STAR_RAD:
            return None
    return (azimuth_rad, zenith_rad) if _STEEPEST_RAD < zenith_rad < SET_RAD else None


def on_limb_rad(
    azimuth_rad: Floats, zenith_rad: Floats, radius_rad: Floats, limb: str | None
) -> tuple[float, float]:
    """From the direction of the Sun's centre to that of a limb."""
    width_rad = math.asin(min(math.sin(radius_rad) / math.sin(zenith_rad), 1.0))
    return (
        float(azimuth_rad + width_rad * limb_sign(limb, ("left", "right"))),
        float(zenith_rad + radius_rad * limb_sign(limb, ("upper", "lower"))),
    )


def mark_azimuth_rad(session: Session, page: Page, name: str) -> float | None:
    """As this page found it, or else the book's last page that did, or else as it is listed."""
    if not name:
        return None
    own = session.page_at(page.number - 1).reduction.handed
    found = [item for item in own if isinstance(item, MarkAzimuth) and item.is_of(name)]
    if not found:
        handed = session.reducer.handed(session.book, MarkAzimuth)
        found = [item for item in handed if isinstance(item, MarkAzimuth) and item.is_of(name)]
    return found[-1].result.value if found else page.setup.mark(name).geodetic_azimuth_rad
