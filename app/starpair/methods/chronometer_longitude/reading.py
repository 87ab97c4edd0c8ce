"""From the page's tables to the voyage: stops, temperatures and weights."""

from itertools import pairwise
from statistics import fmean

from starpair.errors import Level
from starpair.methods.chronometer_longitude.voyage import Stop, Thermometer
from starpair.notation.constants import DAY_S, TIME_SECOND, centred
from starpair.reduction.page import Page, Row
from starpair.reduction.results import Reduction
from starpair.sky.instants import mjd_of

_STEADIEST_S = 0.01  # a history cannot show a rate to be steadier than it is written


def read_stops(page: Page, out: Reduction) -> list[Stop]:
    """The rows in order of time; none while the page lacks something that all of them need."""
    count, rows = len(page.tables["others"]), []
    for row in (row for row in page.rows if row.use and count):
        if len(row["corrections"]) == count:
            rows.append(row)
            continue
        message = f"has {len(row['corrections'])} corrections for {count} chronometers"
        level: Level = "needs" if len(row["corrections"]) < count else "error"
        out.warn(
            "correction-count",
            message + "; write - for a gap",
            row.index,
            "corrections",
            level=level,
        )
    known: dict[str, float] = {}
    for row in rows:
        if row["longitude"] is not None:
            east_s = row["longitude"] / TIME_SECOND
            if (
                abs(centred(known.setdefault(row["place"].casefold(), east_s) - east_s, DAY_S))
                > 1e-3
            ):
                message = f"{row['place']} has another longitude above, which is the one used"
                out.warn("two-longitudes", message, row.index, "longitude")
    needs = {
        "the chronometers, in the order of their corrections": count,
        "a row at a place of known longitude": known,
        "a row at the new place, with its longitude blank": any(
            row["place"].casefold() not in known for row in rows
        ),
    }
    if lacking := next((what for what, there in needs.items() if not there), None):
        out.warn("missing", f"needs {lacking}", level="needs", table="page")
        return []
    base = next(row for row in rows if row["longitude"] is not None)
    stops = []
    for row in rows:
        pairs = zip(row["corrections"], base["corrections"], strict=True)
        moved_s = next((here - there for here, there in pairs if None not in (here, there)), 0.0)
        rough_s = centred(base["longitude"] / TIME_SECOND + moved_s, DAY_S)
        place = row["place"].casefold()
        stops.append(Stop(row, known.get(place, rough_s), place in known))
    for earlier, later in pairwise(stops):
        if later.utc_mjd <= earlier.utc_mjd:
            out.warn(
                "date-order",
                "is not later than the row above: check the date",
                later.row.index,
                "at",
            )
    return sorted(stops, key=lambda stop: stop.utc_mjd)


def read_thermometer(
    page: Page, stops: list[Stop], chronometers: list[Row], out: Reduction
) -> Thermometer:
    first, daily = page.settings["temperatures.from"], page.settings["temperatures.daily"]
    matters = any(row["a"] or row["b"] for row in chronometers if row.use)
    if not (first and daily):
        if matters:
            message = (
                "needs the daily temperatures and their first date; until then a and b are left out"
            )
            key = "temperatures.from" if daily else "temperatures.daily"
            out.warn("no-temperatures", message, key=key, level="needs", table="page")
        return Thermometer(0.0, ())
    first_mjd = mjd_of(first) - 1 + (page.settings["temperatures.until"] - stops[0].east_s) / DAY_S
    lacking = max(first_mjd - stops[0].utc_mjd, 0) + max(
        stops[-1].utc_mjd - first_mjd - len(daily), 0
    )
    if matters and lacking > 0.1:
        message = f"the temperatures leave out {lacking:.1f} days, for which their mean is taken"
        out.warn("temperature-gap", message, key="temperatures.daily", table="page")
    return Thermometer(first_mjd, daily)


def rate_scatter(chronometer: Row) -> float | None:
    """Σ (g₀ − mean g₀)² over a chronometer's history."""
    history = chronometer["history"] or ()
    if len(history) < 2:
        return None
    return max(sum((rate - fmean(history)) ** 2 for rate in history), _STEADIEST_S**2)


def chronometer_weights(chronometers: list[Row], out: Reduction) -> dict[Row, float]:
    """As given, or else from the histories, which are scaled to an even share on average."""
    steadiness = {row: 1 / scatter for row in chronometers if (scatter := rate_scatter(row))}
    weights, sources = {}, set()
    for row in chronometers:
        share = steadiness[row] / fmean(steadiness.values()) if row in steadiness else 1.0
        weights[row] = share / len(chronometers) if row["weight"] is None else row["weight"]
        sources.add("given" if row["weight"] is not None else row in steadiness)
    if len(sources) > 1:
        message = (
            "give every chronometer a weight, or every one a history; the rest get an even share"
        )
        out.warn("mixed-weights", message, table="page")
    return weights


def place_of_station(page: Page, stops: list[Stop]) -> str | None:
    """The place that has the station's name; if none has, the new place nearest to it."""
    station = page.setup.station
    if any(stop.place == station.name.casefold() for stop in stops):
        return station.name.casefold()
    east_s = station.site.longitude_rad / TIME_SECOND if station.site else stops[-1].east_s
    new = (stop for stop in stops if not stop.known)
    return min(new, key=lambda stop: abs(centred(stop.east_s - east_s, DAY_S))).place
