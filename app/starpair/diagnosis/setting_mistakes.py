"""The ordinary mistakes in a book's station, circles and weather."""

import math
from collections.abc import Iterator
from contextlib import suppress

from starpair.diagnosis.causes import Cause
from starpair.diagnosis.trials import Changes, Mistake, Suspect
from starpair.errors import InputError
from starpair.notation import printing
from starpair.notation.angles import parse_angle
from starpair.notation.constants import DEGREE, TAU
from starpair.notation.numbers import parse_pressure
from starpair.notation.sexagesimal import split
from starpair.sky.refraction import Weather

_UNIT_NAMES = {"deg": "decimal degrees", "ddd.mmss": "ddd.mmss", "gon": "gon", "mil": "mil"}
_PRESSURE_RANGE = 0.04  # of the standard pressure at a height: all but the deepest lows
_WARMEST_NIGHT_C = 25


def station_moved(**angles_rad: float) -> Changes:
    keys = {key: printing.book_angle(angle, 3, sign=True) for key, angle in angles_rad.items()}
    return ((("station",), keys),)


def station_signs(suspect: Suspect) -> Iterator[Mistake]:
    site = suspect.page.night.site
    north, east = site.latitude_rad, site.longitude_rad
    pole, side = "south" if north > 0 else "north", "west" if east > 0 else "east"
    # A minus sign is more often left out than put in.
    yield Mistake(
        Cause.LATITUDE,
        f"the latitude is {pole}",
        f"Make the latitude {pole}",
        3.0 if north > 0 else 4.0,
        station_moved(latitude=-north),
    )
    yield Mistake(
        Cause.LONGITUDE,
        f"the longitude is {side}",
        f"Make the longitude {side}",
        2.5 if east > 0 else 3.5,
        station_moved(longitude=-east),
    )
    changes = station_moved(latitude=-north, longitude=-east)
    condition = f"the latitude is {pole} and the longitude {side}"
    yield Mistake(Cause.LATITUDE, condition, "Reverse both signs", 4.5, changes)
    if abs(east) < TAU / 4:
        changes = station_moved(latitude=east, longitude=north)
        condition = "latitude and longitude are exchanged"
        yield Mistake(Cause.LATITUDE, condition, "Exchange latitude and longitude", 5.0, changes)


def station_notation(suspect: Suspect) -> Iterator[Mistake]:
    site, station = suspect.page.night.site, suspect.book.table(("station",))
    written = {"latitude": site.latitude_rad, "longitude": site.longitude_rad}
    parts = {key: split(station[key], "an angle").parts for key in written}
    meant, notation, rarity = {}, "ddd.mmss", 3.0
    if all(len(own) == 1 for own in parts.values()):
        with suppress(InputError):  # 60 minutes or seconds show that it is decimal
            meant = {key: parse_angle(f"{own[0]:.9f}", "ddd.mmss") for key, own in parts.items()}
    elif all(len(own) > 1 for own in parts.values()):
        notation, rarity = "decimal degrees", 4.0
        for key, own in parts.items():
            meant[key] = sum(part / 100**place for place, part in enumerate(own)) * DEGREE
    if meant:
        meant = {key: math.copysign(angle, written[key]) for key, angle in meant.items()}
        position = " and ".join(printing.dms(angle, 0, sign=True) for angle in meant.values())
        condition = f"the station's figures are {notation}, and so {position}"
        action = f"Read the station as {notation}"
        yield Mistake(Cause.NOTATION, condition, action, rarity, station_moved(**meant))


def circles(suspect: Suspect) -> Iterator[Mistake]:
    instrument, rows = suspect.page.instrument, suspect.book.rows((*suspect.address, "readings"))
    keys = {key for row in rows if isinstance(row, dict) for key in row}
    for unit, name in _UNIT_NAMES.items():
        if unit != instrument.circle_unit and keys & {"horizontal", "vertical"}:
            both_degrees = {unit, instrument.circle_unit} == {"deg", "ddd.mmss"}
            yield Mistake(
                Cause.NOTATION if both_degrees else Cause.UNIT,
                f"the circles are written in {name}, not {_UNIT_NAMES[instrument.circle_unit]}",
                f"Read the circles as {name}",
                5.0 if unit == "mil" else 3.0,
                suspect.setting("instrument", "circle_unit", unit),
            )
    if "vertical" in keys:
        zero = "horizon" if instrument.vertical_zero == "zenith" else "zenith"
        changes = suspect.setting("instrument", "vertical_zero", zero)
        condition = f"the vertical circle counts from the {zero}"
        action = f"Count vertical readings from the {zero}"
        yield Mistake(Cause.VERTICAL_ZERO, condition, action, 2.5, changes)
    if "horizontal" in keys:
        sense = "counter-clockwise" if instrument.circle_sense == "clockwise" else "clockwise"
        changes = suspect.setting("instrument", "circle_sense", sense)
        condition, action = f"the horizontal circle runs {sense}", f"Read the circle {sense}"
        yield Mistake(Cause.CIRCLE_SENSE, condition, action, 3.5, changes)


def weather(suspect: Suspect) -> Iterator[Mistake]:
    """Only what is unusual for the station's height is doubted."""
    page = suspect.page
    usual_hpa = Weather.standard(page.night.site.height_m).pressure_hpa
    pressure, temperature = (page.settings.get(f"weather.{k}") for k in ("pressure", "temperature"))

    def mistake(condition: str, action: str, key: str, value: object) -> Mistake:
        changes = ((suspect.address, {f"weather.{key}": value}),)
        return Mistake(Cause.WEATHER, condition, action, 2.0, changes)

    def suits(pressure_hpa: float) -> bool:
        return abs(pressure_hpa / usual_hpa - 1) < _PRESSURE_RANGE

    if pressure and not suits(pressure):
        in_mercury = f"{pressure:g} mmHg"
        with suppress(InputError):  # no air presses so hard
            if suits(parse_pressure(in_mercury)):
                condition = f"the pressure is {in_mercury}, not hPa"
                yield mistake(condition, "Read the pressure as mmHg", "pressure", in_mercury)
                return
        condition = f"the pressure was about {usual_hpa:.0f} hPa, as usual at this height"
        yield mistake(condition, "Use the usual pressure", "pressure", round(usual_hpa))
    if temperature and temperature > _WARMEST_NIGHT_C:
        celsius = round((temperature - 32) / 1.8, 1)
        condition = f"the temperature is {temperature:g} °F, not °C"
        yield mistake(condition, f"Set the temperature to {celsius:g} °C", "temperature", celsius)
