"""The instants of a page that may run on for months, through changes of summer time."""

import datetime as dt
from collections.abc import Iterator, Sequence

import numpy as np

from starpair.clocks.dating import running_s
from starpair.clocks.kinds_of_time import offset_name, scale_name
from starpair.clocks.zones import offset_at_s, old_zone_doubt, zone_offset_s
from starpair.errors import Notice
from starpair.notation.constants import DAY_S, HOUR_S, Array, Floats
from starpair.notation.times import Dated
from starpair.reduction.page import Page
from starpair.sky.instants import mjd_of, moment_of


class PageClock:
    """A named zone gives each reading the offset of its own hour, unless an offset is written."""

    def __init__(self, page: Page) -> None:
        self._page, self._day_mjd = page, mjd_of(page.date)
        self.zone = page.clock.zone if page.setup.follows_zone else None
        self.axis_name = scale_name(page.clock.keeps, page.clock.utc_offset_s)
        self.name = self.zone or self.axis_name

    def is_stated(self, times: Sequence[Dated]) -> bool:
        """Whether the book says what these times are, so that UTC is not merely assumed."""
        in_book = self._page.setup.written & {"clock.utc_offset", "clock.zone", "clock.keeps"}
        return bool(in_book) or all(time.utc_offset_s is not None for time in times)

    def refusal(self) -> Notice | None:
        """Why the page's times cannot be used at all."""
        if self._page.clock.keeps == "sidereal":
            message = (
                "tides and soundings are not timed in sidereal time; "
                "say in this page's own clock settings what its watch showed"
            )
            return Notice.error("sidereal-clock", message, key="keeps", table="clock")
        if self._page.clock.keeps == "mean" and self._page.setup.station.site is None:
            message = "local mean time needs the station's latitude and longitude"
            return Notice.error("missing", message, key="longitude", table="station")
        return None

    def utc_mjds(self, times: Sequence[Dated]) -> Array:
        """For times in the order in which they were written; see `clocks.dating`."""
        page = self._page
        readings_s = np.array(running_s(page.date, (time[:2] for time in times)), float)
        true_s = readings_s + page.correction.at(readings_s)
        mjds = np.array(page.scale.utc_mjd(true_s), float)
        for k, time in enumerate(times):
            offset_s = time.utc_offset_s
            if offset_s is None and self.zone:
                offset_s = zone_offset_s(self.zone, page.date, readings_s[k])
                # In the hour that autumn repeats, a time that would go back is of the second pass.
                if k and self._day_mjd + (true_s[k] - offset_s) / DAY_S <= mjds[k - 1] + 1e-8:
                    later_s = zone_offset_s(self.zone, page.date, readings_s[k] + HOUR_S)
                    offset_s = min(offset_s, later_s)
            if offset_s is not None:
                mjds[k] = self._day_mjd + (true_s[k] - offset_s) / DAY_S
        return mjds

    def series_mjds(self, start: Dated, minutes: float, count: int) -> Array:
        """A logger counts on evenly from its first time, whatever the zone's clocks do."""
        days = np.arange(count) * minutes * 60 / DAY_S
        gained_days = days * (self._page.clock.rate_s_per_day or 0.0) / DAY_S
        return np.array(self.utc_mjds([start])[0] + days + gained_days)

    def on_axis(self, utc_mjd: Floats) -> Floats:
        """For plots, which keep the offset of the page's date throughout."""
        return self._day_mjd + self._page.scale.time_s(utc_mjd) / DAY_S

    def moment(self, utc_mjd: float) -> dt.datetime:
        """An instant as a true clock of this page's kind would show it, to the second."""
        shown_mjd = float(self.on_axis(utc_mjd))
        if self.zone:
            shown_mjd = utc_mjd + offset_at_s(self.zone, moment_of(utc_mjd)) / DAY_S
        return _to_the_second(shown_mjd)

    def text(self, utc_mjd: float) -> str:
        return f"{self.moment(utc_mjd + 30 / DAY_S):%Y-%m-%d %H:%M}"

    def doubts(self, utc_mjds: Array) -> Iterator[Notice]:
        """About the zone, for the instants of readings that rest on it."""
        zone = self._page.clock.zone
        if not zone or not len(utc_mjds):
            return
        first, last = float(utc_mjds.min()), float(utc_mjds.max())
        # A watch is often reset only in the morning after the clocks change.
        days = np.linspace(first - 0.5, last, int((last - first) / 20) + 2)
        offsets_s = list(dict.fromkeys(offset_at_s(zone, moment_of(day)) for day in days))
        by_zone = " and ".join(map(offset_name, offsets_s))
        code = message = ""
        if not self.zone and self._page.clock.utc_offset_s not in offsets_s:
            code = "zone-differs"
            message = f"{self.name} is used as written, but {zone} was then on {by_zone}"
        elif self.zone and len(offsets_s) > 1:
            code = "clocks-change"
            message = (
                f"{zone} was on {by_zone} about this time, and the clock is taken to have been "
                "reset with it; if it was not, give the page the offset that it kept"
            )
        elif self.zone and (message := old_zone_doubt(zone, self._page.date, by_zone)):
            code = "old-zone"
        if code:
            yield Notice.warning(code, message, key="utc_offset", table="clock")


def utc_text(utc_mjd: float) -> str:
    """For JSON and exports."""
    return f"{_to_the_second(utc_mjd).isoformat()}Z"


def _to_the_second(mjd: float) -> dt.datetime:
    return moment_of(mjd + 0.5 / DAY_S).replace(microsecond=0)
