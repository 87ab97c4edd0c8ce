"""From the page's tables to the voyage: stops, temperatures and weights."""

from collections.abc import Iterator
from itertools import pairwise
from statistics import fmean

from starpair.errors import Notice
from starpair.methods.chronometer_longitude.voyage import Carriage, Stop, Thermometer
from starpair.notation.constants import DAY_S, TIME_SECOND, centred
from starpair.reduction.page import Page, Row
from starpair.sky.instants import mjd_of

_STEADIEST_S = 0.01  # a history cannot show a rate to be steadier than it is written


def read_stops(page: Page) -> tuple[list[Stop], list[Notice]]:
    """The rows in order of time; none while the page lacks something that all of them need."""
    count = len(page.tables["others"])
    used = [row for row in page.rows if row.use] if count else []
    rows = [row for row in used if len(row["corrections"]) == count]
    known_s: dict[str, float] = {}
    for row in rows:
        if row["longitude"] is not None:
            known_s.setdefault(row["place"].casefold(), row["longitude"] / TIME_SECOND)
    notices = [*_check_counts(used, count), *_check_longitudes(rows, known_s)]
    needs = {
        "the chronometers, in the order of their corrections": count,
        "a row at a place of known longitude": known_s,
        "a row at the new place, with its longitude blank": any(
            row["place"].casefold() not in known_s for row in rows
        ),
    }
    if lacking := next((what for what, there in needs.items() if not there), None):
        return [], [*notices, Notice.needs("missing", f"needs {lacking}", table="page")]
    base = next(row for row in rows if row["longitude"] is not None)
    stops = []
    for row in rows:
        pairs = zip(row["corrections"], base["corrections"], strict=True)
        moved_s = next((here - there for here, there in pairs if None not in (here, there)), 0.0)
        rough_s = centred(base["longitude"] / TIME_SECOND + moved_s, DAY_S)
        place = row["place"].casefold()
        stops.append(Stop(row, known_s.get(place, rough_s), place in known_s))
    notices += _check_order(stops)
    return sorted(stops, key=lambda stop: stop.utc_mjd), notices


def _check_counts(rows: list[Row], count: int) -> Iterator[Notice]:
    for row in rows:
        if (given := len(row["corrections"])) != count:
            message = f"has {given} corrections for {count} chronometers; write - for a gap"
            notice = Notice.needs if given < count else Notice.error
            yield notice("correction-count", message, row.index, "corrections")


def _check_longitudes(rows: list[Row], known_s: dict[str, float]) -> Iterator[Notice]:
    for row in rows:
        if row["longitude"] is not None:
            miss_s = known_s[row["place"].casefold()] - row["longitude"] / TIME_SECOND
            if abs(centred(miss_s, DAY_S)) > 1e-3:
                message = f"{row['place']} has another longitude above, which is the one used"
                yield Notice.warning("two-longitudes", message, row.index, "longitude")


def _check_order(stops: list[Stop]) -> Iterator[Notice]:
    for earlier, later in pairwise(stops):
        if later.utc_mjd <= earlier.utc_mjd:
            message = "is not later than the row above: check the date"
            yield Notice.warning("date-order", message, later.row.index, "at")


def read_thermometer(page: Page, first_stop: Stop) -> Thermometer:
    """The days of the temperatures are counted in the local time of the first stop."""
    first, daily = page.settings["temperatures.from"], page.settings["temperatures.daily"]
    if not (first and daily):
        return Thermometer(0.0, ())
    day_ends_s = page.settings["temperatures.until"] - first_stop.east_s
    return Thermometer(mjd_of(first) - 1 + day_ends_s / DAY_S, daily)


def check_temperatures(page: Page, thermometer: Thermometer, stops: list[Stop]) -> Iterator[Notice]:
    """Whether the temperatures cover the voyage, if any chronometer has coefficients."""
    if not any(row["a"] or row["b"] for row in page.tables["others"] if row.ready and row.use):
        return
    if not thermometer.daily_c:
        message = (
            "needs the daily temperatures and their first date; until then a and b are left out"
        )
        key = "temperatures.from" if page.settings["temperatures.daily"] else "temperatures.daily"
        yield Notice.needs("no-temperatures", message, key=key, table="page")
        return
    days_before = max(thermometer.first_mjd - stops[0].utc_mjd, 0)
    days_after = max(stops[-1].utc_mjd - thermometer.first_mjd - len(thermometer.daily_c), 0)
    if (lacking := days_before + days_after) > 0.1:
        message = f"the temperatures leave out {lacking:.1f} days, for which their mean is taken"
        yield Notice.warning("temperature-gap", message, key="temperatures.daily", table="page")


def rate_scatter(chronometer: Row) -> float | None:
    """Σ (g₀ − mean g₀)² over a chronometer's history."""
    history = chronometer["history"] or ()
    if len(history) < 2:
        return None
    return max(sum((rate - fmean(history)) ** 2 for rate in history), _STEADIEST_S**2)


def chronometer_weights(chronometers: list[Row]) -> dict[Row, float]:
    """As given, or else from the histories, which are scaled to an even share on average."""
    steadiness = {row: 1 / scatter for row in chronometers if (scatter := rate_scatter(row))}
    weights = {}
    for row in chronometers:
        share = steadiness[row] / fmean(steadiness.values()) if row in steadiness else 1.0
        weights[row] = share / len(chronometers) if row["weight"] is None else row["weight"]
    return weights


def weight_source(chronometer: Row) -> str:
    if chronometer["weight"] is not None:
        return "given"
    return "history" if rate_scatter(chronometer) else "even"


def check_chronometers(chronometers: list[Row], carriages: list[Carriage]) -> Iterator[Notice]:
    """Whether each could be carried, and all are weighted in the same way."""
    carried = {carriage.chronometer for carriage in carriages}
    for row in chronometers:
        if row not in carried:
            message = (
                f"{row['name']} needs its correction at the known and the new place, and a "
                "rate: a known place after the voyage too, two rows in one port, or its rate g₀"
            )
            yield Notice.needs("no-rate", message, row.index, "rate", table="others")
    if len({weight_source(row) for row in chronometers}) > 1:
        message = (
            "give every chronometer a weight, or every one a history; the rest get an even share"
        )
        yield Notice.warning("mixed-weights", message, table="page")


def place_of_station(page: Page, stops: list[Stop]) -> str | None:
    """The place that has the station's name; if none has, the new place nearest to it."""
    station = page.setup.station
    if any(stop.place == station.name.casefold() for stop in stops):
        return station.name.casefold()
    east_s = station.site.longitude_rad / TIME_SECOND if station.site else stops[-1].east_s
    new = (stop for stop in stops if not stop.known)
    return min(new, key=lambda stop: abs(centred(stop.east_s - east_s, DAY_S))).place
