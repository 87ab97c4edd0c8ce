"""What the pages that set one clock against another share: settings, checks and wording."""

from collections.abc import Sequence
from dataclasses import replace
from statistics import median

from starpair.book import schema
from starpair.notation import kinds, printing
from starpair.notation.constants import DAY_S, SIDEREAL_RATE, TIME_SECOND
from starpair.reduction import slips
from starpair.reduction.blocks import Block, Facts, Heading
from starpair.reduction.page import Page, Row
from starpair.reduction.results import Reduction

SIDEREAL_GAIN_S = DAY_S * (SIDEREAL_RATE - 1)  # in a day
WILD_RATE_S_PER_DAY = 60.0
EAR_S = 0.35  # two estimates of one beat may differ by this

# UT1 − UTC and the pole, which lie between UTC and a local time.
EARTH = tuple(replace(field, rare=True) for field in schema.EARTH if field.key != "pole_correction")


def scale_name(keeps: str, utc_offset_s: float = 0.0) -> str:
    if keeps != "utc":
        return f"local {keeps} time"
    if not utc_offset_s:
        return "UTC"
    return "zone time " + kinds.UTC_OFFSET.echo(utc_offset_s, printing.Units())


def conversion(page: Page, utc_mjd: float, what: str) -> list[Block]:
    """One instant in every kind of time, so that the conversion can be checked by hand."""
    night = page.scale.near(utc_mjd)
    utc_s, mean_s, sidereal_s = (
        float(replace(night, keeps=keeps, utc_offset_s=0.0).time_s(utc_mjd))
        for keeps in ("utc", "mean", "sidereal")
    )
    east_s = night.meridian_rad / TIME_SECOND
    facts = [
        ("UTC (before 1960, Greenwich mean time)", printing.hms(utc_s, 3)),
        (f"UT1 − UTC, {night.ut1_source}", printing.span(float(night.ut1_utc_s(utc_mjd)), 3)),
        ("Longitude λ, at the pole of the date", printing.span(east_s, 3)),
        ("Local mean time, UT1 + λ, from midnight", printing.hms(mean_s, 3)),
        ("Greenwich apparent sidereal time θ₀", printing.hms(sidereal_s - east_s, 3)),
        ("Local sidereal time, θ₀ + λ", printing.hms(sidereal_s, 3)),
    ]
    return [Heading(f"The kinds of time at {what}", 3), Facts(facts)]


def can_convert(page: Page, out: Reduction, keeps: str) -> bool:
    """Whether the page's clock can be set against a time of this kind; if not, it says why."""
    if keeps == page.clock.keeps:
        return True
    said = {notice.code for notice in out.notices}
    if page.setup.station.site is None:
        if "no-station" not in said:
            message = "needs the station's position, to pass from one kind of time to another"
            out.warn("no-station", message, level="needs", table="page")
        return False
    unknown = page.scale.ut1_source == "assumed" and page.scale.ut1_sigma_s
    if unknown and "utc" in (keeps, page.clock.keeps) and "ut1-assumed" not in said:
        message = "UT1 − UTC is not known for this date, so local time may be 0.9 s off; type it in"
        out.warn("ut1-assumed", message, key="ut1_utc", table="page")
    return True


def reading_slips(sign: int, what: str) -> list[slips.Slip]:
    """Miscounts of a clock reading that enters a correction with this sign."""
    beats = [
        (sign * 0.5, f"{what} is one beat too late"),
        (-sign * 0.5, f"{what} is one beat too early"),
    ]
    return slips.time_slips(sign / TIME_SECOND, what) + beats


def check_sitting(
    out: Reduction, rows: Sequence[Row], values_s: Sequence[float], guesses: Sequence[slips.Slip]
) -> list[Row]:
    """Warn of the rows whose correction disagrees with those taken minutes apart, and return
    them. Of two that disagree, the later is named."""
    usual_s = median(values_s) if len(values_s) > 2 else values_s[0]
    odd = []
    for row, value_s in zip(rows, values_s, strict=True):
        if abs(miss_s := value_s - usual_s) > EAR_S:
            others = "the others" if len(rows) > 2 else f"row {rows[0].index + 1}"
            message = f"the correction lies {printing.span(miss_s)} from {others}"
            out.warn(
                "blunder", message + slips.explanation(miss_s, EAR_S, guesses), row.index, "time"
            )
            odd.append(row)
    return odd


def check_rate(
    out: Reduction,
    name: str,
    change_s: float,
    span_s: float,
    row: Row,
    guesses: Sequence[slips.Slip],
) -> bool:
    """Whether a working clock can change its correction so fast; if not, it names the cause."""
    gain_s = SIDEREAL_GAIN_S * span_s / DAY_S
    if abs(change_s) < 2 * EAR_S + min(WILD_RATE_S_PER_DAY * span_s / DAY_S, 45.0 + gain_s / 20):
        return True
    message = (
        f"the correction of {name} changes by {printing.span(change_s)} in {span_s / 3600:.1f} h"
    )
    if abs(abs(change_s) - gain_s) < 0.1 * gain_s:
        message += ", as sidereal against mean time: is it right what the clock keeps?"
    else:
        likely = slips.explanation(change_s, EAR_S + 10 * span_s / DAY_S, guesses)
        message += likely or ": misread, or was the clock reset?"
    out.warn("wild-rate", message, row.index, "time")
    return False
