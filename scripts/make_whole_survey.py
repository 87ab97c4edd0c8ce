"""Write the example that runs from the stars to the chart, by observing a known truth with noise.

    PYTHONPATH=tests .venv/bin/python scripts/make_whole_survey.py

The truth is in tests/support/tomorrow_bay.py. The stars' directions come from astropy and the
terrestrial ones from pyproj; of Starpair, the readings use only the catalogue and the printing of
angles.
"""

import datetime as dt
import itertools
import json
import math
import random
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

import numpy as np

from starpair.book.book import Book
from starpair.notation import printing
from starpair.sky.catalogue import catalogue
from starpair.station.adopting import with_found_values
from starpair.station.book_reduction import reduce_book
from support import tomorrow_bay as bay
from support import truth

EXAMPLES = Path(__file__).parents[1] / "resources" / "starpair_data" / "examples"
Row = dict[str, Any]
chance = random.Random(1)

HEIGHT_M = 3
WEATHER = {"temperature": 23, "pressure": 1013, "humidity": 80}
# The standard errors, which the book's head also states.
POINTING_ARCSEC, TIMING_S, SEXTANT_ARCMIN, SOUNDING_M, STAFF_M = 2.0, 0.08, 2.0, 0.06, 0.015
# Faults that the book does not know of.
CLOCK_SLOW_S, INDEX_ARCSEC, COLLIMATION_ARCSEC = 0.04, 9.0, 6.0
DRAUGHT_M = 0.3
STAR_NIGHT_H = -48  # two days before the soundings
SIGMA_OCTANTIS = 104382


def noisy(value: float, sigma: float) -> float:
    return chance.gauss(value, sigma)


def moment(hours: float) -> dt.datetime:
    return dt.datetime.combine(bay.DAY, dt.time()) + dt.timedelta(hours=hours)


def utc_mjd(hours: float) -> float:
    return moment(hours).replace(tzinfo=ZoneInfo(bay.ZONE)).timestamp() / 86400 + 40587


def clock(hours: float, decimals: int = 0) -> str:
    return printing.clock_text(hours % 24 * 3600, decimals, " ")


def circle(degrees: float, sigma_arcsec: float = POINTING_ARCSEC) -> str:
    return printing.book_angle(math.radians(noisy(degrees, sigma_arcsec / 3600) % 360), 0)


def horizontal(azimuth_deg: float, zero_deg: float, face: int, zenith_deg: float = 90) -> str:
    collimation_deg = COLLIMATION_ARCSEC / 3600 / math.sin(math.radians(zenith_deg))
    turn_deg = collimation_deg if face == 1 else 180 - collimation_deg
    return circle(azimuth_deg - zero_deg + turn_deg)


def written(value: Any) -> str:
    if isinstance(value, dict):
        return f"{{ {', '.join(f'{key} = {written(item)}' for key, item in value.items())} }}"
    return value.isoformat() if isinstance(value, dt.date) else json.dumps(value)


def page(method: str, rows: Iterable[Row], **settings: Any) -> str:
    keys = [f"{key} = {written(value)}" for key, value in {"method": method, **settings}.items()]
    readings = [f"  {written(row)}," for row in rows]
    return "\n".join(["", "[[page]]", *keys, "readings = [", *readings, "]", ""])


def seen(index: Any, hours: float) -> Any:
    """Azimuth and refracted zenith distance in degrees, of one star or many."""
    where = truth.location(*bay.plumb_line()[::-1], HEIGHT_M)
    return np.degrees(truth.horizon(index, utc_mjd(hours), where, tuple(WEATHER.values())))


def timed(index: int, hours: float, face: int) -> Row:
    stars = catalogue()
    name = stars.designations[index].proper or f"HIP {stars.hip[index]}"
    read_h = hours + noisy(-CLOCK_SLOW_S, TIMING_S) / 3600
    return {"star": name, "face": face, "time": clock(read_h, 2)}


def position_rows() -> Iterator[Row]:
    """Twelve bright stars all round the sky, each near 38° from the zenith."""
    bright = np.flatnonzero((catalogue().magnitude < 4) & ~catalogue().double.astype(bool))
    for k in range(12):
        hours, face = STAR_NIGHT_H + 19.5 + k / 15, 1 + k % 2
        azimuths_deg, zeniths_deg = seen(bright, hours)
        aside_deg = (azimuths_deg - 150 * k + 180) % 360 - 180
        best = np.argmin(np.hypot(aside_deg, zeniths_deg - 38))
        vertical_deg = zeniths_deg[best] if face == 1 else 360 - zeniths_deg[best]
        vertical = circle(vertical_deg + INDEX_ARCSEC / 3600)
        yield timed(bright[best], hours, face) | {"vertical": vertical}


def mark_row(zero_deg: float, face: int, mark: str = "East Head") -> Row:
    reading = horizontal(bay.mark_azimuth_deg(mark), zero_deg, face)
    return {"mark": mark, "face": face, "horizontal": reading}


def azimuth_rows() -> Iterator[Row]:
    """Four sets on the south's pole star. A second mark checks the first."""
    index = catalogue().hip.tolist().index(SIGMA_OCTANTIS)
    for k in range(4):
        zero_deg = 31.7 + 45 * k
        yield from (mark_row(zero_deg, 1, mark) for mark in ("East Head", "West Head"))
        for face in (1, 2):
            hours = STAR_NIGHT_H + 21 + (6 * k + 1.5 * face) / 60
            azimuth_deg, zenith_deg = seen(index, hours)
            reading = horizontal(azimuth_deg, zero_deg, face, zenith_deg)
            yield timed(index, hours, face) | {"horizontal": reading}
        yield from (mark_row(zero_deg, 2, mark) for mark in ("West Head", "East Head"))


def base_rows() -> Iterator[Row]:
    """The base along the beach, and a shorter one that checks it."""
    for start, end in (("Pillar", "Base End"), ("Base End", "Church")):
        length_m = bay.sight(bay.POINTS[start], bay.POINTS[end])[1]
        runs_m = [round(noisy(length_m, 0.012), 3) for _ in range(4)]
        yield {"from": start, "to": end, "distance": runs_m}


def direction_rows() -> Iterator[Row]:
    """A round in both faces at each set-up."""
    for at in bay.SET_UPS:
        zero_deg, place = chance.uniform(0, 360), bay.POINTS[at]
        azimuths_deg = {n: bay.sight(place, p)[0] for n, p in bay.POINTS.items() if n != at}
        marks = sorted(azimuths_deg, key=azimuths_deg.__getitem__)
        pointings = [(mark, 1) for mark in marks] + [(mark, 2) for mark in reversed(marks)]
        for k, (mark, face) in enumerate(pointings):
            reading = horizontal(azimuths_deg[mark], zero_deg, face)
            yield ({} if k else {"at": at}) | {"mark": mark, "face": face, "horizontal": reading}


def staff_row(gauge: bay.Gauge, hours: float, read_h: float) -> Row:
    height_m = round(noisy(float(gauge.height_m(hours)), STAFF_M), 2)
    return {"at": moment(round(read_h * 60) / 60), "height": height_m}


def extreme_rows(gauge: bay.Gauge) -> Iterator[Row]:
    """A week of high and low waters, whose times are hard to tell."""
    hours = np.arange(-4 * 24, 3 * 24, 1 / 60)
    rising = np.diff(gauge.height_m(hours)) > 0
    for k in np.flatnonzero(rising[:-1] != rising[1:]):
        row = staff_row(gauge, hours[k + 1], noisy(hours[k + 1], 5 / 60))
        yield row | {"extreme": "high" if rising[k] else "low"}


def jetty_rows() -> list[Row]:
    """On the day of sounding, also the staff every half hour and the current every hour."""
    rows = list(extreme_rows(bay.JETTY))
    for hours in np.arange(5.5, 18.1, 0.5).tolist():
        row = staff_row(bay.JETTY, hours, hours)
        if hours % 1 == 0:
            rise_m = bay.JETTY.height_m(hours + 0.5) - bay.JETTY.height_m(hours - 0.5)
            row["speed"] = round(abs(noisy(1.1 * rise_m, 0.02)), 2)
            row["direction"] = round(noisy(170 if rise_m > 0 else 350, 4)) % 360
        rows.append(row)
    return sorted(rows, key=lambda row: row["at"])


def sextant_angles_deg(place: tuple[float, float], marks: tuple[str, ...]) -> list[float]:
    bearings_deg = [bay.sight(place, bay.POINTS[mark])[0] for mark in marks]
    return (np.diff(bearings_deg) % 360).tolist()


def fix_error(place: tuple[float, float], marks: tuple[str, ...]) -> float:
    """Metres for a degree in the angles. Infinite unless a sextant takes both with ease, and the
    two position circles cut well."""
    angles_deg = sextant_angles_deg(place, marks)
    if not all(25 < angle_deg < 125 for angle_deg in angles_deg):
        return math.inf
    steps = [sextant_angles_deg((place[0] + e, place[1] + n), marks) for e, n in ((1, 0), (0, 1))]
    slopes = np.subtract(steps, angles_deg)
    cut_sine = abs(np.linalg.det(slopes)) / np.linalg.norm(slopes, axis=0).prod()
    return float(np.linalg.norm(np.linalg.inv(slopes))) if cut_sine > 0.45 else math.inf


def chosen_marks() -> list[tuple[str, ...]]:
    """As few sets of three marks as will fix the whole bay: each time, the one that serves most."""
    places = {cast.place for cast in bay.main_lines() + bay.cross_lines() if cast.is_fix}
    served = {
        marks: {place for place in places if fix_error(place, marks) < math.inf}
        for marks in itertools.permutations(bay.POINTS, 3)
    }
    chosen = []
    while places:
        chosen.append(max(served, key=lambda marks: len(served[marks] & places)))
        if not served[chosen[-1]] & places:
            raise ValueError(f"no three marks fix {places}")
        places -= served[chosen[-1]]
    return chosen


def sounding_rows(casts: list[bay.Cast], triples: list[tuple[str, ...]]) -> Iterator[Row]:
    """The marks are changed only when others give a much better fix."""
    line, marks = "", ()
    for cast in casts:
        tide_m = bay.JETTY.height_m(cast.hours) - bay.JETTY.datum_m
        sounded_m = noisy(bay.depth_m(cast.place) + tide_m - DRAUGHT_M, SOUNDING_M)
        row: Row = {} if cast.line == line else {"line": cast.line}
        row |= {"time": clock(cast.hours), "depth": round(sounded_m, 1)}
        line = cast.line
        if cast.is_fix:
            errors = {m: fix_error(cast.place, m) for m in triples}
            best = min(errors, key=errors.__getitem__)
            if not marks or errors[marks] > 2.5 * errors[best]:
                marks = row["marks"] = best
            read = (noisy(60 * a, SEXTANT_ARCMIN) for a in sextant_angles_deg(cast.place, marks))
            row["angles"] = ["{} {:02}".format(*divmod(round(arcmin), 60)) for arcmin in read]
            row["bottom"] = bay.bottom(cast.place)
        yield row


def magnetic_rows() -> Iterator[Row]:
    """A DI-flux set. The sensor reads the field along the telescope, and 4 nT too much."""
    zero_deg, hours = 77.3, itertools.count(24 + 16.5, 2 / 60)
    declination_deg, dip_deg = bay.DECLINATION_DEG, bay.INCLINATION_DEG

    def along(azimuth_deg: float, altitude_deg: float) -> Any:
        azimuth, altitude = np.radians([azimuth_deg, altitude_deg])
        level = np.cos(altitude)
        return np.array([level * np.sin(azimuth), level * np.cos(azimuth), np.sin(altitude)])

    def nulled(position: str, azimuth_deg: float, altitude_deg: float) -> Row:
        field_nt = bay.FIELD_NT * along(declination_deg, -dip_deg)
        residual_nt = noisy(field_nt @ along(azimuth_deg, altitude_deg) + 4, 0.5)
        time = clock(next(hours))
        return {"position": position, "time": time, "residual": round(residual_nt, 1)}

    yield from (mark_row(zero_deg, face) for face in (1, 2))
    for position in ("east up", "west up", "east down", "west down"):
        azimuth_deg = noisy(declination_deg + (90 if "east" in position else 270), 0.02)
        face_deg = 0 if "up" in position else 180
        reading = circle(azimuth_deg - zero_deg + face_deg)
        yield nulled(position, azimuth_deg, 0) | {"horizontal": reading}
    yield from (mark_row(zero_deg, face) for face in (1, 2))
    for position in ("north up", "south down", "north down", "south up"):
        # Square to a field that points north and upwards: down to the north, up to the south.
        is_north = "north" in position
        zenith_deg = noisy(180 + dip_deg if is_north else -dip_deg, 0.02)
        row = nulled(position, declination_deg + (0 if is_north else 180), 90 - zenith_deg)
        reading = circle(zenith_deg if "up" in position else 360 - zenith_deg)
        yield row | {"vertical": reading, "f": round(noisy(bay.FIELD_NT, 0.5), 1)}


def position_text(longitude_deg: float, latitude_deg: float) -> str:
    south, east = (printing.dms(math.radians(abs(d)), 1) for d in (latitude_deg, longitude_deg))
    return f"{south} S, {east} E"


def head() -> str:
    pillar, base_end = bay.POINTS["Pillar"], bay.POINTS["Base End"]
    return f'''format = 1
title = "Tomorrow Bay, from the stars to the chart"
simulated = true
source = "Simulated with astropy and pyproj; the bay is made up"
note = """The truth: the Pillar's plumb line gives {position_text(*bay.plumb_line())}, \\
and on WGS 84 it stands at {position_text(*bay.degrees_of(pillar))}. \\
East Head's azimuth is {printing.dms(math.radians(bay.mark_azimuth_deg("East Head")), 1)}, \\
and the base is {bay.sight(pillar, base_end)[1]:.3f} m long. \\
The Jetty's tide is {bay.JETTY.lead_h * 60:.0f} min earlier than Old Port's and \\
{bay.JETTY.ratio} times as large, and its datum is {bay.JETTY.datum_m:.2f} m on the staff. \\
The shoal has {bay.depth_m(bay.SHOAL):.1f} m over it, \\
and the bank dries {-bay.depth_m(bay.BANK):.1f} m. \\
The declination is {printing.dms(math.radians(bay.DECLINATION_DEG), 0)} east."""

[station]
name = "{bay.STATION}"
latitude = "-16 48 15"
longitude = "179 59 30"
sigma = 20
height = {HEIGHT_M}

[observer]
sigma = 0.05

[instrument]
name = "Total station"
tilt_sigma = 1.0
direction_sigma = {POINTING_ARCSEC}

[clock]
keeps = "utc"
zone = "{bay.ZONE}"
correction = 0.0
sigma = 0.05
'''


def book_text() -> str:
    night = {"date": moment(STAR_NIGHT_H).date(), "weather": WEATHER}
    week = moment(-4 * 24).date()
    port = {"mean_level": bay.PORT.mean_level_m, "datum": round(bay.PORT.datum_m, 2)}
    boat = {"date": bay.DAY, "tide": {"gauge": bay.JETTY.name}, "draught": DRAUGHT_M}
    boat["vessel"] = "Launch Petrel"
    triples = chosen_marks()
    pages = [
        page("position", position_rows(), **night),
        page("azimuth", azimuth_rows(), **night),
        page("base-line", base_rows()),
        page("directions", direction_rows()),
        page(
            "tide-gauge",
            extreme_rows(bay.PORT),
            date=week,
            gauge=bay.PORT.name,
            **port,
            datum_name="mean low water springs",
        ),
        page("tide-gauge", jetty_rows(), date=week, gauge=bay.JETTY.name, reference=bay.PORT.name),
        page("soundings", sounding_rows(bay.main_lines(), triples), **boat),
        page("soundings", sounding_rows(bay.cross_lines(), triples), **boat),
        page("magnetic-direction", magnetic_rows(), date=moment(24).date(), sensor="fluxgate"),
    ]
    # The observer began with a rough position, and then adopted the one that the stars gave.
    book = Book.from_text(head() + "".join(pages))
    station = reduce_book(book).station
    assert station
    return with_found_values(book, station).text


if __name__ == "__main__":
    (EXAMPLES / f"{bay.EXAMPLE}.toml").write_text(book_text(), "utf-8")
