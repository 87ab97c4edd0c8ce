"""Longitude by carrying chronometers from a known place. Polar motion is neglected.

Source: Reichs-Marine-Amt, Handbuch für Küstenvermessungen, vol. 1 (1906), §§ 40-41.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from statistics import median_high
from typing import Any

from starpair.clocks.clock import CarriedFix
from starpair.methods.chronometer_longitude.page_tables import (
    check_chronometers,
    check_temperatures,
    chronometer_weights,
    place_of_station,
    read_stops,
    read_thermometer,
)
from starpair.methods.chronometer_longitude.results import place_longitude, stop_fixes
from starpair.methods.chronometer_longitude.voyage import carry
from starpair.methods.chronometer_longitude.working import printed_working
from starpair.notation import kinds, printing, times
from starpair.notation.fields import Field
from starpair.notation.printing import Units
from starpair.reduction.method import Goal, Method, Need, Table
from starpair.reduction.page import Page
from starpair.reduction.results import Reduction


def _reduce(page: Page) -> Reduction:
    stops, notices = read_stops(page)
    if not stops:
        return Reduction(notices=notices)
    chronometers = [row for row in page.tables["others"] if row.ready]
    in_use = [row for row in chronometers if row.use]
    thermometer = read_thermometer(page, stops[0])
    notices += check_temperatures(page, thermometer, stops)
    # The first pass dates the rows at new places, whose `at` is in their own local time.
    rough = [c for row in chronometers for c in carry(row, stops, thermometer)]
    for k, stop in enumerate(stops):
        if found := [c.east_s for c in rough if c.visit.place == stop.place]:
            stops[k] = replace(stop, east_s=median_high(found))
    carriages = [c for row in chronometers for c in carry(row, stops, thermometer)]
    notices += check_chronometers(in_use, carriages)
    weights, station = chronometer_weights(in_use), place_of_station(page, stops)
    places = dict.fromkeys(c.visit.place for c in carriages)
    parts = []
    for place in sorted(places, key=lambda place: place != station):
        own = [c for c in carriages if c.visit.place == place]
        parts.append(place_longitude(page, own, weights, place == station))
    return replace(
        Reduction.joined(parts).with_notices(notices),
        handed=stop_fixes(page, stops, chronometers, station),
        working=partial(printed_working, carriages, weights),
    )


def _read_corrections(raw: Any, units: Units) -> tuple[float | None, ...]:
    items = raw if isinstance(raw, list) else [raw]
    return tuple(None if item in times.MISSED else times.parse_correction(item) for item in items)


def _echo_corrections(values: Sequence[float | None], units: Units) -> str:
    return "; ".join("none" if value is None else printing.span(value) for value in values)


_CORRECTIONS = kinds.Kind("span", "±h m s", _read_corrections, _echo_corrections, many=True)
_RATE = kinds.number("s/day", -1000, 1000)
_CHRONOMETERS = (
    Field(
        "a",
        "Coefficient a",
        kinds.number("", -10, 10),
        "s a day for each degree above 15 °C",
        default=0.0,
    ),
    Field(
        "b", "Coefficient b", kinds.number("", -1, 1), "s a day for each square degree", default=0.0
    ),
    Field("weight", "Weight", kinds.number("", 0, 1e6), "blank takes it from the history"),
    Field(
        "history", "History", kinds.number("s/day", -1000, 1000, many=True), "earlier values of g₀"
    ),
    Field("rate", "Rate g₀ in port", _RATE, "at 15 °C, positive if it loses; for a one-way voyage"),
    Field(
        "keeps",
        "Keeps",
        kinds.choice(("mean", "sidereal")),
        "the local time that its corrections give",
        default="mean",
        rare=True,
    ),
)
CHRONOMETER_LONGITUDE = Method(
    "chronometer-longitude",
    "Longitude by carried chronometers",
    "The time of a known place is carried to the station, allowing for rate and temperature.",
    (
        Field("place", "Place", kinds.TEXT, "its name, the same at every visit", required=True),
        Field("longitude", "Known longitude", kinds.LONGITUDE, "blank at the new place"),
        Field("at", "Date and time", kinds.MOMENT, "local mean time there", required=True),
        Field(
            "corrections",
            "Corrections",
            _CORRECTIONS,
            "local time minus reading, one for each chronometer; - for a gap",
            required=True,
            one_for_each="others",
        ),
    ),
    _reduce,
    settings=(
        Field(
            "temperatures.from", "First temperature's date", kinds.DATE, "on which its 24 hours end"
        ),
        Field(
            "temperatures.daily",
            "Daily temperatures",
            kinds.number("°C", -60, 60, many=True),
            "in the chronometer case, with no day left out",
        ),
        Field(
            "temperatures.until",
            "Each day ends at",
            kinds.TIME,
            "blank is 08:00",
            default=8 * 3600.0,
            rare=True,
        ),
    ),
    extra_tables=(Table("others", "Chronometers", _CHRONOMETERS, named=True),),
    needs=Need.DATE,
    gives=(CarriedFix,),
    goal=Goal.TIME,
)
