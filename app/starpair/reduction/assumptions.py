"""What a page's result takes for granted because the book does not say it.

Each rule asks first whether the matter bears on this page at all. An assumption that can cost
arcminutes is a warning too, unless it is one that careful books make every day, such as UTC:
those are left to the readings, which misfit if it is wrong.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from starpair.book import schema
from starpair.errors import Notice
from starpair.notation.printing import counted
from starpair.reduction import quantities
from starpair.reduction.faces import face_of
from starpair.reduction.method import Goal, Need
from starpair.reduction.page import Page, Row
from starpair.reduction.pressure_check import check_pressure
from starpair.reduction.results import Assumption, Reduction

_Findings = Iterator[Assumption | Notice]
_MOVED_BY_THE_POLE = (quantities.LATITUDE, quantities.LONGITUDE, quantities.AZIMUTH)


def with_assumptions(page: Page, found: Reduction) -> Reduction:
    """The method's reduction with the assumptions that all methods share, and their warnings.
    One that the method has listed under the same code keeps the method's wording. A survey page
    has no sky, and lists all of its own."""
    if not found.results or page.method.goal is Goal.SURVEY:
        return found
    rows = [row for row in page.rows if row.use]
    items = [
        *_limb(rows),
        *_clock(page, found),
        *_weather(page, found, rows),
        *check_pressure(page, found),
        *_vertical_circle(page, found, rows),
        *_faces(page, rows),
        *_axis(page, rows),
        *_typical_constants(page, rows),
        *_marks(page, rows),
        *_earth(page, found),
    ]
    own = {assumption.code for assumption in found.assumptions}
    common = [item for item in items if isinstance(item, Assumption) and item.code not in own]
    return replace(
        found,
        assumptions=[*common, *found.assumptions],
        notices=[*found.notices, *(item for item in items if isinstance(item, Notice))],
    )


def _and_warning(
    assumption: Assumption, code: str, advice: str, row: int | None = None
) -> _Findings:
    yield assumption
    message = f"{assumption.message}; {advice}"
    yield Notice.warning(code, message, row, assumption.key, table=assumption.table)


def _limb(rows: Sequence[Row]) -> _Findings:
    unnamed = [r for r in rows if r.target and r.target.is_sun and not r.values.get("limb")]
    if not unnamed:
        return
    others = len(unnamed) - 1
    message = "no limb is named, so the Sun's centre is assumed"
    assumption = Assumption("limb", message, "limb", "readings")
    # With the telescope clamped and no circle read, any one limb gives the same result.
    circles_read = any(
        row.values.get(key) for row in rows for key in ("horizontal", "vertical", "angle")
    )
    if "limb" not in unnamed[0].values:
        yield replace(assumption, message="the readings are taken as those of the Sun's centre")
    elif len(unnamed) == len(rows) and not circles_read:
        yield replace(
            assumption, message="no limb is named, so all rows are taken to have the same"
        )
    else:
        also = f" here and in {counted(others, 'later row')}" if others else ""
        advice = f"a limb lies 16′ from it, so write the limb or “centre”{also}"
        yield from _and_warning(assumption, "limb-assumed", advice, unnamed[0].index)


def _clock(page: Page, found: Reduction) -> _Findings:
    if not page.method.timed:
        return
    by_utc, correction = page.clock.keeps == "utc", page.correction
    if by_utc and not page.setup.written & {"clock.utc_offset", "clock.zone"}:
        message = "no zone is given, so the times are taken as UTC"
        yield Assumption("zone", message, "utc_offset", "clock")
    if Need.SKY not in page.method.needs or found.result("clock_correction"):
        return
    if not correction.known:
        message = "no correction is known for this clock, so it is taken as zero"
        yield Assumption("clock-correction", message, "correction", "clock")
        # A clock on UTC is usually set from a signal; a local one is nearly always minutes out.
        if page.method.stars and not by_utc:
            yield Notice.warning("no-clock-correction", message, table="page")
    has_rate = page.clock.rate_s_per_day is not None or any(correction.rates_s_per_day)
    if correction.known and len(correction.readings_s) == 1 and not (by_utc or has_rate):
        message = "no rate is known for this clock, so its correction is taken as constant"
        yield Assumption("clock-rate", message, "rate", "clock")


def _weather(page: Page, found: Reduction, rows: Sequence[Row]) -> _Findings:
    # Stars that are timed at one unread altitude are all lifted alike.
    one_altitude = found.result("zenith_distance") and not any(
        row.values.get("vertical") for row in rows
    )
    if not page.method.weather or one_altitude:
        return
    air = page.weather
    values = {
        "temperature": f"{air.temperature_c:.1f} °C",
        "pressure": f"{air.pressure_hpa:.0f} hPa",
    }
    missing = [name for name in values if page.settings[f"weather.{name}"] is None]
    if not missing:
        return
    message = (
        f"no {' or '.join(missing)} is given, so refraction is that of the standard atmosphere "
        f"({', '.join(values[name] for name in missing)})"
    )
    yield Assumption("weather", message, f"weather.{missing[0]}")
    if "station.height" not in page.setup.written:
        message = "no height is given, so the air is taken as that at sea level"
        yield Assumption("height", message, "height", "station")


def _vertical_circle(page: Page, found: Reduction, rows: Sequence[Row]) -> _Findings:
    measures = "zenith_point" in page.method.constants
    if not measures or not any(row.values.get("vertical") for row in rows):
        return
    zenith_point_given = page.instrument.zenith_point_rad is not None
    if "instrument.vertical_zero" not in page.setup.written and not zenith_point_given:
        message = "the vertical circle is taken to count from the zenith, not from the horizon"
        yield Assumption("vertical-zero", message, "vertical_zero", "instrument")
    if not (zenith_point_given or found.result("zenith_point") or found.result("index_error")):
        message = (
            "the vertical circle's index error is neither given nor found, so it is taken as zero"
        )
        yield Assumption("index-error", message, "zenith_point", "instrument")


def _faces(page: Page, rows: Sequence[Row]) -> _Findings:
    """Both faces cancel the collimation. A vertical reading shows its face by itself."""
    if "collimation" not in page.method.constants:
        return
    read = [
        r
        for r in rows
        if "face" in r.values and (r.values.get("horizontal") or r.values.get("angle"))
    ]
    if unknown := sum(not row["face"] and not row.values.get("vertical") for row in read):
        message = f"no face is given in {counted(unknown, 'row')}, so face 1 is taken"
        yield Assumption("face", message, "face", "readings")
    if page.instrument.collimation_rad is None and len({face_of(row) for row in read}) == 1:
        message = "only one face is read and no collimation is given, so it is taken as zero"
        yield Assumption("collimation", message, "collimation", "instrument")


def _axis(page: Page, rows: Sequence[Row]) -> _Findings:
    on_stars = [row for row in rows if row.target and "level" in row.values]
    described = page.setup.written & {"instrument.levelling", "instrument.tilt_sigma"}
    if on_stars and not described and not any(row["level"] for row in on_stars):
        message = "no level reading is given, so no tilt is allowed for"
        yield Assumption("tilt", message, "levelling", "instrument")


def _typical_constants(page: Page, rows: Sequence[Row]) -> _Findings:
    """A kind of instrument fills in a level value and threads that are good only for planning."""
    if page.setup.simulated or not page.instrument.typical:
        return
    used = set()
    if any(row.values.get("level") for row in rows):
        used.add(
            "level_value" if "level_value" in page.method.constants else "striding_level_value"
        )
    times = (row.values.get("times") for row in rows)
    if "threads" in page.method.constants and any(t and len(t.seconds) > 1 for t in times):
        used.add("threads")
    for key in sorted(used.intersection(page.instrument.typical)):
        name = schema.INSTRUMENT_BY_KEY[key].label
        message = f"{name}: only what is typical of the kind is given; enter this instrument's own"
        yield Notice("typical-constant", message, "warning", table="instrument", key=key)


def _marks(page: Page, rows: Sequence[Row]) -> _Findings:
    """A mark's height enters with the collimation and the tilt, its distance with an eccentric
    telescope."""
    if "collimation" not in page.method.constants:
        return
    on_marks = [row for row in rows if row.values.get("mark") and "vertical" in row.values]
    names = {row["mark"].casefold(): row["mark"] for row in on_marks}
    measured = {row["mark"].casefold() for row in on_marks if row["vertical"] and not row.target}
    if level := [name for key, name in names.items() if key not in measured]:
        message = (
            f"no vertical reading is given for {', '.join(level)}, so it is taken on the horizon"
        )
        yield Assumption("mark-on-horizon", message, "vertical", "readings")
    far = [name for name in names.values() if not page.setup.mark(name).distance_m]
    if far and page.instrument.telescope_offset_m:
        message = (
            f"no distance is given for {', '.join(far)}, so the telescope's offset is neglected"
        )
        yield Assumption("mark-distance", message, "distance", "marks")


def _earth(page: Page, found: Reduction) -> _Findings:
    if not page.method.stars:
        return
    night = page.night
    by_utc = page.method.timed and page.clock.keeps == "utc"
    if by_utc and night.ut1_source == "assumed" and night.ut1_sigma_s:
        message = "the IERS tables do not reach this date, so UT1 − UTC is taken as zero"
        advice = "it can be 0.9 s: type it in the page's settings or load a newer table"
        yield from _and_warning(Assumption("ut1", message, "ut1_utc"), "ut1-assumed", advice)
    moved = any(result.quantity in _MOVED_BY_THE_POLE for result in found.results)
    if moved and night.pole_source == "assumed":
        message = (
            "the pole is unknown, since the IERS tables do not reach this date; "
            "the result refers to the pole of that night, up to 0.6″ from the mean one"
        )
        yield Assumption("pole", message, "pole.x")
