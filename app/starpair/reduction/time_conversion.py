"""Passing from one kind of time to another on a page: what it needs, and its printed working."""

from collections.abc import Iterator
from dataclasses import replace

from starpair.book import schema
from starpair.errors import Notice
from starpair.notation import printing
from starpair.notation.constants import TIME_SECOND
from starpair.reduction.blocks import Block, Facts, Heading
from starpair.reduction.page import Page
from starpair.sky.time_scale import TimeScale

# UT1 − UTC and the pole, which lie between UTC and a local time.
SETTINGS = tuple(
    replace(field, rare=True) for field in schema.EARTH if field.key != "pole_correction"
)


def is_possible(page: Page, keeps: str) -> bool:
    """Whether the page's clock can be set against a time of this kind."""
    return keeps == page.clock.keeps or page.setup.station.site is not None


def check(page: Page, keeps: str) -> Iterator[Notice]:
    """What is lacking to set the page's clock against a time of this kind."""
    crosses_utc = (keeps == "utc") != (page.clock.keeps == "utc")
    if not is_possible(page, keeps):
        message = "needs the station's position, to pass from one kind of time to another"
        yield Notice.needs("no-station", message, table="page")
    elif crosses_utc and page.scale.ut1_source == "assumed" and page.scale.ut1_sigma_s:
        message = "UT1 − UTC is not known for this date, so local time may be 0.9 s off; type it in"
        yield Notice.warning("ut1-assumed", message, key="ut1_utc", table="page")


def working(page: Page, utc_mjd: float, what: str) -> list[Block]:
    """One instant in every kind of time, so that the conversion can be checked by hand."""
    scale = page.scale.near(utc_mjd)
    utc_s, mean_s, sidereal_s = (
        float(replace(scale, keeps=keeps, utc_offset_s=0.0).time_s(utc_mjd))
        for keeps in ("utc", "mean", "sidereal")
    )
    ut1_utc_s = float(scale.ut1_utc_s(utc_mjd))
    greenwich = TimeScale(None, scale.date, "sidereal", typed_ut1_utc_s=ut1_utc_s)
    east_s = scale.meridian_rad / TIME_SECOND
    facts = [
        ("UTC (before 1960, Greenwich mean time)", printing.hms(utc_s, 3)),
        (f"UT1 − UTC, {scale.ut1_source}", printing.span(ut1_utc_s, 3)),
        ("Longitude λ, at the pole of the date", printing.span(east_s, 3)),
        ("Local mean time, UT1 + λ, from midnight", printing.hms(mean_s, 3)),
        ("Greenwich apparent sidereal time θ₀", printing.hms(float(greenwich.time_s(utc_mjd)), 3)),
        ("Local sidereal time, θ₀ + λ", printing.hms(sidereal_s, 3)),
    ]
    return [Heading(f"The kinds of time at {what}", 3), Facts(facts)]
