"""The present moment by the observer's clock, in the book's scale and in sidereal time."""

from dataclasses import dataclass

from starpair.clocks.zones import offset_at_s
from starpair.notation.constants import DAY_S, TIME_SECOND
from starpair.observing.session import Session
from starpair.reduction.page import Page
from starpair.sky.instants import moment_of
from starpair.sky.night import Night
from starpair.sky.time_scale import TimeScale

SAME_NIGHT_DAYS = 0.5


@dataclass(frozen=True)
class Present:
    """`reading_s` is what a stamp would write, and `time_s` the true time on `scale`. `page` is
    the page in hand if it is of this night; only then is its clock correction applied."""

    scale: TimeScale
    reading_s: float
    time_s: float
    page: Page | None = None

    @property
    def utc_mjd(self) -> float:
        return float(self.scale.utc_mjd(self.time_s))

    @property
    def night(self) -> Night | None:
        """None while the station has no position."""
        return self.scale if isinstance(self.scale, Night) else None

    @property
    def sidereal_s(self) -> float | None:
        """Local apparent sidereal time."""
        return float(self.scale.sidereal_rad(self.time_s) / TIME_SECOND) if self.night else None


def present(session: Session) -> Present:
    """It follows the session's time source, and so the simulator's chronometer."""
    source, reduced = session.time_source, session.page
    at_s = source.monotonic_s()
    utc_mjd, page = source.utc_mjd(at_s), reduced.page if reduced else None
    if page and page.timing and isinstance(page.scale, Night):
        reading_s = source.reading_s(page.scale, at_s)
        on_page_s = page.unwrapped(reading_s)
        time_s = float(on_page_s + page.correction.at(on_page_s))
        if abs(page.scale.utc_mjd(time_s) - utc_mjd) < SAME_NIGHT_DAYS:
            return Present(page.scale, reading_s, time_s, page)
    setup = reduced.setup if reduced else session.setup
    clock, offset_s = setup.clock, setup.clock.utc_offset_s
    if clock.zone and clock.awaits_date:  # summer time is today's, not that of the page's date
        offset_s = offset_at_s(clock.zone, moment_of(utc_mjd))
    site, kept = setup.station.site, (clock.keeps, offset_s)
    date = moment_of(utc_mjd).date()
    scale = (
        Night(site, date, *kept, stars=setup.stars) if site else TimeScale(None, date, *kept)
    ).near(utc_mjd)
    time_s = float(scale.time_s(utc_mjd))
    return Present(scale, time_s % DAY_S, time_s)
