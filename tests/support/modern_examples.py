"""Writes the two simulated examples that ship with the program.

cd tests && python -m support.modern_examples
"""

import math

import starpair_data
from starpair.notation import printing
from starpair.sky.catalogue import catalogue
from support.faultless_nights import INDEX_ERROR, seconds_of
from support.noisy_nights import Errors, noisy_night
from support.observing import MARK_AZIMUTH
from support.sky_tracks import Scene

LATITUDE, LONGITUDE = 47 + 24.5 / 60, 8 + 30 / 60 + 25 / 3600
CORRECTION_S = -0.35
# A watch compared with a time signal, a total station's compensator, and a practised observer.
ERRORS = Errors(clock_s=0.05, position=0.0, tilt=1.0, personal_s=0.05)

_HEAD = """format = 1
title = "A total station: {title}"
simulated = true
source = "Simulated with astropy, with the errors of a practised observer"
note = "{note}"

[station]
name = "Simulated station"
{position}
height = 400

[observer]
sigma = {errors.personal_s}

[instrument]
name = "Total station"
tilt_sigma = {errors.tilt}

[clock]
keeps = "utc"
utc_offset = "+02:00"
correction = -0.31
sigma = {errors.clock_s}
"""
_FAULTS = f"The clock's correction is really {printing.signed(CORRECTION_S)} s."


def _angle(degrees, decimals=1):
    return printing.book_angle(math.radians(degrees), decimals)


def _star(name):
    if name == "Sun":
        return name
    stars = catalogue()
    names = stars.designations[stars.hip.tolist().index(int(name.removeprefix("HIP ")))]
    return names.proper or name


def _row(row):
    written = {
        "mark": lambda name: f'"{name}"',
        "star": lambda name: f'"{_star(name)}"',
        "limb": lambda limb: f'"{limb}"',
        "face": str,
        "time": lambda time: f'"{printing.clock_text(seconds_of(time), 2, " ")}"',
        "horizontal": lambda degrees: f'"{_angle(degrees)}"',
        "vertical": lambda degrees: f'"{_angle(degrees)}"',
    }
    keys = ", ".join(f"{key} = {write(row[key])}" for key, write in written.items() if key in row)
    return f"  {{ {keys} }},"


def _page(kind, utc, size=None):
    scene = Scene("example", LATITUDE, LONGITUDE, f"2026-08-10 {utc}", "utc", 2, CORRECTION_S)
    page = noisy_night(kind, 0, errors=ERRORS, scene=scene, size=size).pages[0]
    lines = ["", "[[page]]", f'method = "{page["method"]}"', f"date = {page['date']}"]
    if "weather" in page:
        weather = ", ".join(f"{key} = {value:g}" for key, value in page["weather"].items())
        lines.append(f"weather = {{ {weather} }}")
    if "zenith_distance" in page:
        lines.append(f"zenith_distance = {page['zenith_distance']}")
    return "\n".join([*lines, "readings = [", *map(_row, page["readings"]), "]", ""])


def azimuth_book():
    head = _HEAD.format(
        title="azimuth from Polaris and from the Sun",
        note=f"The truth: the Spire's azimuth is {printing.dms(math.radians(MARK_AZIMUTH))}, and "
        f"the plumb line gives 47° 24′ 30″ N, 8° 30′ 25″ E. {_FAULTS}",
        position='latitude = "47 24 33.1"\nlongitude = "8 30 20.6"\nsource = "gnss"',
        errors=ERRORS,
    )
    return head + _page("azimuth-sun", "16:10", 3) + _page("azimuth-pole-star", "21:45")


def position_book():
    head = _HEAD.format(
        title="latitude and longitude from zenith distances and from equal altitudes",
        note=f"The truth: 47° 24′ 30″ N, 8° 30′ 25″ E, and an index error of {INDEX_ERROR:g}″. "
        + _FAULTS,
        position='latitude = "47 24 44"\nlongitude = "8 30 03"\nsigma = 15  # a rough start',
        errors=ERRORS,
    )
    pages = _page("position-zenith-distances", "20:30")
    return head + pages + _page("position-equal-altitudes-no-level", "21:10", 14)


if __name__ == "__main__":
    for name, text in (("azimuth", azimuth_book()), ("position", position_book())):
        (starpair_data.EXAMPLES / f"simulated-2026-{name}.toml").write_text(text, "utf-8")
