"""What an instrument's file says of its compensator and of the weather set on it."""

import re

from starpair.exchange.formats.shots import ShotList
from starpair.exchange.source_tables import Line, Source

_LEVELLING_KEY = "instrument.levelling"
# The values of `instrument.levelling`, the best first, and what the report says of each.
_LEVELLING = {
    "compensator": "",
    "index": "The compensator was off for the horizontal circle, whose tilt counts as that of a "
    "plate level.",
    "plate": "The compensator was off, so the tilt counts as that of a plate level.",
}
# One standard atmosphere as an instrument prints it, which it shows until someone sets another.
_FACTORY_PRESSURE = re.compile(
    r"760(\.0*)? *mmhg|1013(\.[0-3]\d*)? *(hpa|mbar)|29\.9(2\d*|0*) *inhg", re.I
)


def keep_levelling(source: Source, number: int, levelling: str) -> None:
    """Note the compensator's state at the shot just added; "" is unknown.

    If it is switched within a set-up, the worse state holds for all of it.
    """
    facts = source.sheets[-1].facts
    order = ["", *_LEVELLING]
    noted = [order.index(fact.cells[1]) for fact in facts if fact.cells[0] == _LEVELLING_KEY]
    if order.index(levelling) > max(noted, default=0):
        facts[:] = [fact for fact in facts if fact.cells[0] != _LEVELLING_KEY]
        facts.append(Line(number, (_LEVELLING_KEY, levelling)))
        if remark := _LEVELLING[levelling]:
            source.remark(remark)


def keep_weather(shots: ShotList, number: int, temperature_c: str, pressure: str) -> None:
    """The weather of the set-ups that follow. `pressure` has its unit; either may be blank."""
    if _FACTORY_PRESSURE.fullmatch(pressure):
        shots.source.remark_for_sky(
            f"The pressure of {pressure} is the instrument's factory setting. Where refraction "
            "counts, correct or delete it and the temperature unless they were measured."
        )
    if temperature_c:
        shots.setting(number, "page.weather.temperature", temperature_c)
    if pressure:
        shots.setting(number, "page.weather.pressure", pressure)


def keep_late_weather(
    shots: ShotList, number: int, temperature_c: str, pressure: str, unit: str
) -> None:
    """Weather that may be recorded within a set-up. It holds for that too, if it has none."""
    keep_weather(shots, number, temperature_c, pressure and f"{pressure} {unit}")
    for name in ("temperature", "pressure"):
        if not shots.also_for_this_sheet(f"page.weather.{name}"):
            shots.source.remark_for_sky(
                "Where the weather changes, it holds from the next set-up on."
            )


def celsius(fahrenheit: float) -> str:
    return f"{(fahrenheit - 32) / 1.8:.1f}"
