"""Phrases and small tables that the sheets, the terminal and the window share."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

from starpair.book.book import Book
from starpair.book.setup import Setup
from starpair.clocks.kinds_of_time import scale_name
from starpair.diagnosis.causes import CauseNotice
from starpair.errors import InputError, Notice
from starpair.notation import printing
from starpair.notation.fields import Field
from starpair.notation.printing import Units, counted, in_sentence
from starpair.reduction.blocks import Block, Facts, Grid, Heading, Paragraph
from starpair.reduction.error_sources import SCATTER
from starpair.reduction.reducer import ReducedPage
from starpair.reduction.results import Result, Single

SIGNATURES = (
    Heading("Signatures", joined=True),
    Grid(["Observed by", "Reduced by", "Checked by", "Date"], [[""] * 4], 4, writing_room=True),
)


def sentence(text: str) -> str:
    """With a capital first, unless it begins with a star's letter."""
    return text[:1].upper() + text[1:] if text[:1].isascii() else text


def notice_text(notice: Notice) -> str:
    return sentence(str(notice))


def clock_text(setup: Setup) -> str:
    clock = setup.clock
    keeps = scale_name(clock.keeps, clock.utc_offset_s)
    if clock.zone and clock.awaits_date:
        keeps = f"the time of {clock.zone}"
    return f"{clock.name}, keeping {keeps}" if clock.name else f"keeping {keeps}"


def position_text(setup: Setup) -> str:
    site = setup.station.site
    if site is None:
        return "not given"
    latitude, longitude = (
        printing.dms(a, sign=True) for a in (site.latitude_rad, site.longitude_rad)
    )
    height = f"{site.height_m:g} m" if "station.height" in setup.written else "not given"
    return f"φ {latitude},  λ {longitude} (east positive),  height {height}"


def book_facts(book: Book, setup: Setup, at_station: bool = True) -> list[tuple[str, str]]:
    """The lines at the top of every sheet. A survey's page may be observed anywhere."""
    units, station = setup.units, setup.station
    facts = [
        ("Book", setup.title),
        ("Source", setup.source),
        ("Station", station.name if at_station else ""),
        ("Observer", station.observer),
        ("Adopted position", position_text(setup) if station.site and at_station else ""),
    ]
    if units != Units():
        counted_as = (
            "as quadrant bearings" if units.in_quadrants else f"clockwise from {units.azimuth_from}"
        )
        facts.append(("Angles", f"in {units.angles}; azimuths {counted_as}"))
    return [fact for fact in facts if fact[1]]


def field_facts(
    fields: Sequence[Field], table: Mapping[str, Any], units: Units
) -> list[tuple[str, str]]:
    """The fields that a table fills in, each as it was read, or as written if it cannot be."""
    facts = []
    for field in fields:
        if (raw := field.raw(table)) is not None:
            text = "; ".join(field.texts(table, units))
            with suppress(InputError):
                if (value := field.kind.read(raw, units)) is not None:
                    text = field.kind.echo(value, units)
            facts.append((field.label, text))
    return facts


def single_value_text(single: Single, units: Units) -> str:
    if single.value is None:
        return ""
    return single.quantity.text(single.value, units)


def residual_text(single: Single, units: Units) -> str:
    return "" if single.residual is None else single.quantity.residual_text(single.residual, units)


def single_state(single: Single) -> str:
    return "struck out" if not single.used else "blunder?" if single.flagged else ""


def result_detail(result: Result, units: Units) -> str:
    """What stands under a result: its scatter, how many values it rests on, and the method's own
    remark."""
    parts = [f"from {counted(result.count, 'value')}"] if result.count > 1 or result.budget else []
    if scatter := next((line for line in result.budget if line.source == SCATTER), None):
        parts.insert(0, f"scatter {result.quantity.sigma_text(scatter.sigma, units)}")
    return "; ".join(filter(None, (*parts, result.remark)))


def interval_text(result: Result, units: Units) -> str:
    interval = result.interval_95 if result.budget else None
    return (
        "" if interval is None else f"95 % interval {result.quantity.sigma_text(interval, units)}"
    )


def budget_rows(result: Result, units: Units) -> list[list[str]]:
    """Source, effect and basis, the largest first."""
    text = result.quantity.sigma_text
    lines = sorted(result.budget, key=lambda line: -line.sigma)
    rows = [[line.source.label, text(line.sigma, units), line.basis] for line in lines]
    return [*rows, ["Together", text(result.total_sigma or 0.0, units), ""]]


def budget_grid(result: Result, units: Units) -> Grid:
    rows = [[source, basis, sigma] for source, sigma, basis in budget_rows(result, units)]
    return Grid(["Source", "Basis", "Effect"], rows, 2)


def budget_line(result: Result, units: Units) -> str:
    """The sources and their effects as a phrase, the largest first."""
    *sources, _together = budget_rows(result, units)
    return ", ".join(f"{in_sentence(source)} {effect}" for source, effect, _ in sources)


def notice_blocks(notices: Sequence[Notice]) -> list[Block]:
    names = {"error": "Error", "warning": "Warning", "needs": "Incomplete"}
    facts = [
        ("Likely cause" if isinstance(n, CauseNotice) else names[n.level], notice_text(n))
        for n in notices
    ]
    return [Facts(facts)] if facts else []


def footnote(text: str) -> Paragraph:
    return Paragraph(text, "small")


def bulk_facts(page: ReducedPage) -> list[tuple[str, str]]:
    """A summary of each key that holds too much to show, such as a logger's series."""
    if page.page is None:
        return []
    values = ((field, page.page.settings[field.key]) for field in page.page.method.bulk)
    units = page.setup.units
    return [(f.label, f.kind.echo(value, units)) for f, value in values if value is not None]
