"""The ordinary mistakes, each made in the book of a sound night.

A function changes `night.head` and `night.pages[0]` in place. It returns False if that night
gives no occasion for the mistake.
"""

import datetime as dt
import math

from starpair.sky.names import find_star
from support.faultless_nights import seconds_of

TIME_KEYS = ("time", "times", "before", "after")


def _rows(night):
    return night.pages[0]["readings"]


def _date(night):
    return dt.date.fromisoformat(str(night.pages[0]["date"]))


def _change_circles(night, keys, change):
    found = [(row, key) for row in _rows(night) for key in keys if key in row]
    for row, key in found:
        row[key] = change(row[key])
    return bool(found)


def _packed(degrees):
    """Degrees as ddd.mmss."""
    minutes, hundredths = divmod(round(abs(degrees) * 360000), 6000)
    return math.copysign(float(f"{minutes // 60}.{minutes % 60:02}{hundredths:04}"), degrees)


def shift_times(night, by_s):
    """As if the clock had read so much more. The page's date stays."""

    def shifted(text):
        minutes, seconds = divmod(round(seconds_of(text) + by_s, 3) % 86400, 60)
        return f"{int(minutes // 60):02} {int(minutes % 60):02} {seconds:06.3f}"

    for row in (*_rows(night), *night.pages[0].get("links", ())):
        for key in row.keys() & TIME_KEYS:
            row[key] = (
                [*map(shifted, row[key])] if isinstance(row[key], list) else shifted(row[key])
            )


def summer_time(night, random):
    night.head["clock"]["utc_offset"] = night.scene.zone_h + int(random.choice([-1, 1]))


def zone_left_out(night, random):
    night.head["clock"]["utc_offset"] = 0
    return night.scene.zone_h != 0


def twelve_hours(night, random):
    first = next(row[key] for row in _rows(night) for key in TIME_KEYS if key in row)
    morning = seconds_of(first[0] if isinstance(first, list) else first) < 43200
    shift_times(night, 43200)
    return not morning


def one_day(night, random):
    night.pages[0]["date"] = _date(night) + dt.timedelta(days=int(random.choice([-1, 1])))


def month_or_year(night, random):
    date = _date(night)
    wrong = [date.replace(year=date.year - 1), date.replace(month=date.month - 1)]
    if date.day <= 12 and date.day != date.month:
        wrong.append(date.replace(month=date.day, day=date.month))
    night.pages[0]["date"] = wrong[random.integers(len(wrong))]


def one_minute(night, random):
    shift_times(night, 60 * random.choice([-1, 1]))


def clock_error(night, random):
    shift_times(night, random.uniform(20, 50) * random.choice([-1, 1]))


def latitude_sign(night, random):
    night.head["station"]["latitude"] *= -1


def longitude_sign(night, random):
    night.head["station"]["longitude"] *= -1


def station_ddmmss(night, random):
    station = night.head["station"]
    station.update({key: _packed(station[key]) for key in ("latitude", "longitude")})


def circles_ddmmss(night, random):
    return _change_circles(night, ("horizontal", "vertical"), lambda degrees: _packed(degrees))


def gon(night, random):
    return _change_circles(night, ("horizontal", "vertical"), lambda d: round(d / 0.9, 7))


def altitudes(night, random):
    return _change_circles(night, ("vertical",), lambda d: round((90 - d) % 360, 7))


def counter_clockwise(night, random):
    return _change_circles(night, ("horizontal",), lambda d: round(-d % 360, 7))


def limbs_exchanged(night, random):
    other = {"left": "right", "right": "left"}
    rows = [row for row in _rows(night) if row.get("limb") in other]
    for row in rows:
        row["limb"] = other[row["limb"]]
    return bool(rows)


def wrong_star(night, random):
    """Every row of one star gets the name of another bright one of that hemisphere."""
    names = [row["star"] for row in _rows(night) if "star" in row]
    own = names[0]
    others = ("Kochab", "Dubhe") if night.scene.latitude > 0 else ("Miaplacidus", "Atria")
    other = next(name for name in others if find_star(name) != find_star(own))
    for row in _rows(night):
        if row.get("star") == own:
            row["star"] = other
    return own != "Sun" and names.count(own) > 1 and other not in names


def pressure_in_mercury(night, random):
    weather = night.pages[0].get("weather")
    if not weather or not any("vertical" in row for row in _rows(night)):
        return False
    weather["pressure"] = round(weather["pressure"] / 1.33322, 1)
    return True


# Each mistake with the cause that should be named.
MISTAKES = {
    summer_time: "zone",
    zone_left_out: "zone",
    twelve_hours: "clock",
    one_day: "date",
    month_or_year: "date",
    one_minute: "clock",
    clock_error: "clock",
    latitude_sign: "latitude",
    longitude_sign: "longitude",
    station_ddmmss: "notation",
    circles_ddmmss: "notation",
    gon: "unit",
    altitudes: "vertical-zero",
    counter_clockwise: "circle-sense",
    limbs_exchanged: "limb",
    wrong_star: "star",
    pressure_in_mercury: "weather",
}
_OF_TIME = (summer_time, zone_left_out, twelve_hours, one_day, month_or_year, one_minute)
_ABSORB_THE_CLOCK = (
    "zinger", "time-zenith-distance", "position-zenith-distances", "position-equal-altitudes",
    "vertical-transit", "vertical-transit-b",
)  # fmt: skip


def can_be_revealed(kind, mistake):
    """Talcott's method reads no clock, and one that finds the time takes any error of the clock
    for longitude, as variant B does for latitude. In four minutes a pole star moves little more
    than an adopted position may err. An azimuth by hour angle takes no weather."""
    if kind.startswith("azimuth") and mistake is pressure_in_mercury:
        return False
    if kind == "azimuth-pole-star":
        return mistake not in (one_day, one_minute, clock_error)
    if kind == "talcott":
        return mistake not in (*_OF_TIME, clock_error, longitude_sign)
    return not (mistake is clock_error and kind in _ABSORB_THE_CLOCK)
