"""The reduction sheet of one page: all that a geodesist needs to check it by hand."""

from collections.abc import Mapping, Sequence
from typing import Any

from starpair.book import schema
from starpair.book.book import Book
from starpair.notation import printing
from starpair.notation.constants import ARCSEC, TIME_SECOND
from starpair.notation.fields import Field
from starpair.notation.printing import Units, in_sentence
from starpair.reduction.blocks import Block, Facts, Grid, Heading, Paragraph
from starpair.reduction.listing import Listing
from starpair.reduction.method import Goal, Table
from starpair.reduction.own_corrections import tilt_working
from starpair.reduction.page import Page, Row
from starpair.reduction.reducer import ReducedPage
from starpair.reduction.results import Result, Single
from starpair.reduction.row_reader import shown_rows
from starpair.report import wording
from starpair.report.many_values import side_by_side, stated_results, thinned_notices
from starpair.sky import catalogue

_MOST_LISTED = 400  # three months' high and low waters
_COLUMNS_ACROSS = 6


def page_blocks(book: Book, reduced: ReducedPage) -> list[Block]:
    page, reduction, units = reduced.page, reduced.reduction, reduced.setup.units
    at_station = not (reduced.method and reduced.method.goal in (Goal.SURVEY, Goal.COAST))
    place = f"page {reduced.number} of the book"
    blocks: list[Block] = [
        Heading(reduced.title, 1),
        Paragraph(wording.sentence(", ".join(filter(None, (reduced.date_text, place))))),
        Facts(wording.book_facts(book, reduced.setup, at_station) + _circumstances(book, reduced)),
    ]
    if reduction.results and reduced.listing:
        first, *others = stated_results(reduced)
        blocks += [Heading("Result"), *_result(first, units, True), *_results_grid(others, units)]
    elif reduction.results:
        blocks.append(Heading("Result"))
        blocks += [
            block
            for k, result in enumerate(reduction.results)
            for block in _result(result, units, k == 0)
        ]
    if reduction.notices:
        blocks += [Heading("Remarks"), *wording.notice_blocks(thinned_notices(reduced))]
    if reduction.assumptions:
        blocks.append(Heading("Taken for granted"))
        blocks += [Paragraph(wording.sentence(a.message)) for a in reduction.assumptions]
    if reduced.method is None:
        blocks += [
            Heading("The page as written"),
            Paragraph(book.pages[reduced.number - 1].text, "small"),
        ]
    for table in reduced.method.tables if reduced.method else ():
        listed_below = (
            page and table.key == "places" and all(r.ready for r in page.tables["places"])
        )
        if not listed_below:
            blocks += _readings(table, reduced)
    if page and page.method.stars and page.rows:
        blocks += [
            Heading("Star places and Earth orientation"),
            *_places(page),
            Facts(_earth(page)),
        ]
    if reduction.results or reduction.singles:
        blocks += tilt_working(page) if page else []
        if working := reduction.working():
            blocks += [Heading("Working"), *working]
        blocks += [*_singles(reduced), *reduction.plots(), *_budgets(reduced)]
    return [*blocks, *wording.SIGNATURES]


def _circumstances(book: Book, reduced: ReducedPage) -> list[tuple[str, str]]:
    method, page, setup = reduced.method, reduced.page, reduced.setup
    if method is None:
        return []
    instrument = book.table(("instrument",)) | book.table(
        ("page", reduced.number - 1, "instrument")
    )
    keys = (*method.constants, "note")
    if not setup.instrument.has_usual_circles:  # the working has them turned the usual way
        keys += ("vertical_zero", "circle_sense")
    rows = page.tables.get("readings", ()) if page else ()
    linked = dict.fromkeys(row.values.get("read.by") for row in rows)
    constants = [field for field in schema.INSTRUMENT if field.key in keys]
    facts = [
        ("Instrument", setup.instrument.name),
        ("Circles read from", ", ".join(name for name in linked if name)),
        *wording.field_facts(constants, instrument, setup.units),
    ]
    if method.goal is Goal.COAST:  # the book's theodolite has no part in it
        facts = []
    if method.timed or method.stars or setup.clock.name:
        facts.append(("Clock", wording.clock_text(setup)))
    if page and method.timed and (page.correction.known or method.stars):
        found = any(fix.clock.identity == page.clock.identity for fix in reduced.reduction.fixes)
        facts.append(
            (
                "Starting correction" if found and method.stars else "Correction u",
                page.correction.origin,
            )
        )
    if page and method.weather:
        facts.append(("Weather", _weather(page)))
    named = (
        {str(row.values.get("mark")) for row in page.rows} | {str(page.settings.get("mark"))}
        if page
        else set()
    )
    for mark in sorted({setup.mark(name) for name in named}, key=lambda mark: mark.name):
        if mark.distance_m:
            facts.append((f"Distance of {mark.name}", f"{mark.distance_m:.10g} m"))
    facts += wording.field_facts((*method.settings, schema.NOTE), reduced.data, setup.units)
    return [fact for fact in (*facts, *wording.bulk_facts(reduced)) if fact[1]]


def _weather(page: Page) -> str:
    weather = page.weather
    text = f"{weather.temperature_c:.1f} °C, {weather.pressure_hpa:.1f} hPa"
    text += f", {weather.humidity_percent:.0f} % humidity"
    assumed = [f.label.lower() for f in schema.WEATHER[:2] if page.settings[f.key] is None]
    if assumed:
        text += f"; {' and '.join(assumed)} assumed, from the standard atmosphere"
    a, b = (printing.signed(constant / ARCSEC, 3) for constant in weather.constants_rad)
    return f"{text}. Refraction r = {a[1:]}″ tan z′ {b[0]} {b[1:]}″ tan³ z′"


def _result(result: Result, units: Units, first: bool) -> list[Block]:
    symbol = f" {result.quantity.symbol}" if result.quantity.symbol and not result.subject else ""
    text = f"{result.label}{symbol} = {result.text(units)}"
    blocks: list[Block] = [Paragraph(text, "strong" if first or result.budget else "plain")]
    details = [wording.interval_text(result, units), wording.result_detail(result, units)]
    if detail := "; ".join(filter(None, details)):
        blocks.append(wording.footnote(wording.sentence(detail)))
    if clean := result.without_flagged:
        blocks.append(Paragraph(f"Without the flagged readings: {clean.text(units)}"))
    return blocks


def _results_grid(results: Sequence[Result], units: Units) -> list[Block]:
    rows = [[r.label, r.text(units), wording.result_detail(r, units)] for r in results]
    return [Grid(["Quantity", "Result", ""], rows, 3)] if rows else []


def _cell(column: Field, row: Mapping[str, Any], units: Units) -> str:
    """A list's items stand one below the other, but named parts side by side."""
    return (", " if column.parts else "\n").join(text or "–" for text in column.texts(row, units))


def _readings(table: Table, reduced: ReducedPage) -> list[Block]:
    """The rows as they were written down, bad and struck-out ones too."""
    units = reduced.setup.units
    rows = shown_rows(table, reduced.data.get(table.key))
    if not rows:
        return []
    columns = [
        column for column in table.columns if any(column.raw(row) is not None for row in rows)
    ]
    cells = [
        [
            row["name"] if table.named else str(number),
            *(_cell(column, row, units) for column in columns),
        ]
        for number, row in enumerate(rows, 1)
    ]
    parsed = reduced.page.tables[table.key] if reduced.page else ()
    struck = frozenset(row.index for row in parsed if not row.use)
    header = ["Name" if table.named else "Row", *(column.label for column in columns)]
    words = ("labels", "star", "mark", "choice", "text")
    left = next(
        (k for k, column in enumerate(columns) if column.kind.name not in words), len(columns)
    )
    return [Heading(table.label), Grid(header, cells, left + 1, struck)]


def _reading_s(page: Page, row: Row) -> float:
    keys = [c.key for c in page.method.columns if c.kind.name == "times" and row[c.key]]
    if keys:
        return sum(page.times(row, key).mean_s for key in keys) / len(keys)
    if row.values.get("time") is not None:
        return float(page.unwrapped(row["time"]))
    ra_rad = page.places([row], page.night.midnight_s).ra_rad[0]
    return float(page.night.time_of_sidereal_s(ra_rad) - page.correction.at(page.night.noon_s))


def _places(page: Page) -> list[Block]:
    """A star's place once; the Sun's for every row, because it moves."""
    firsts: dict[object, Row] = {}
    for row in page.rows:
        if row.target:
            firsts.setdefault(row.index if row.target.is_sun else row.target.identity, row)
    rows = list(firsts.values())
    if not rows:
        return []
    place = page.sight(rows, [_reading_s(page, row) for row in rows]).place
    sigmas, cells, stars = page.star_sigmas_rad(rows), [], page.setup.stars
    for k, row in enumerate(rows):
        target, star = row.star, row.star.star
        typed = [name for name, v in (("α", target.ra_rad), ("δ", target.dec_rad)) if v is not None]
        listed = "own star" if star and star.index in stars.own else "catalogue"
        origin = f"{listed}, ± {sigmas[k] / ARCSEC:.2f}″"
        if typed:
            origin = "typed" if len(typed) == 2 else f"{typed[0]} typed"
        elif target.is_sun:
            origin = f"row {row.index + 1}; ρ = {place.semidiameter_rad[k] / ARCSEC:.2f}″"
        known = stars.names(star) if star and not star.is_sun else []
        others = ", ".join(name for name in dict.fromkeys(known) if name != target.name)
        ra, dec = (
            printing.hms(place.ra_rad[k] / TIME_SECOND, 3),
            printing.dms(place.dec_rad[k], sign=True),
        )
        cells.append([target.name, others, origin, ra, dec])
    blocks: list[Block] = [Grid(["Star", "Also", "Place", "Apparent α", "Apparent δ"], cells, 3)]
    if any(row.star.dec_rad is None for row in rows):
        sun = ""
        if any(row.star.is_sun for row in rows):
            sun = " The Sun is from ERFA's Earth ephemeris; ρ is its semidiameter."
        text = f"Catalogue: {catalogue.SOURCE}; IAU 2006/2000A precession and nutation, by ERFA."
        if any(row.star.identity in stars.own for row in rows):
            text += f" Own stars are those listed in the book: {stars.source or 'no source given'}."
        blocks.append(
            wording.footnote(f"{text} Places are geocentric, for a star's first pointing.{sun}")
        )
    return blocks


def _earth(page: Page) -> list[tuple[str, str]]:
    night = page.night
    sources = {"measured": "measured (IERS)", "predicted": "predicted (IERS)", "typed": "typed"}
    ut1 = printing.span(float(night.ut1_utc_s(night.epoch_mjd)), 4)
    ut1 += f", {sources.get(night.ut1_source)}"
    if night.ut1_source == "assumed":
        ut1 = "assumed zero: the IERS tables do not cover this date"
    if night.keeps != "utc":
        ut1 += "; it does not enter with a local clock"
    x, y = (printing.arcsec(angle, 3) for angle in night.pole_rad)
    if (typed := page.settings["pole_correction"]) is not None:
        pole = f"typed correction of {printing.arcsec(typed)}, added to the result"
    elif night.pole_source == "assumed":
        pole = "unknown, so no correction is made: the IERS tables do not cover this date"
    else:
        site = night.instant_site
        latitude, longitude = (
            printing.dms(a, sign=True) for a in (site.latitude_rad, site.longitude_rad)
        )
        pole = f"x {x}, y {y}, {sources[night.pole_source]}; about it, φ {latitude}, λ {longitude}"
    return [("UT1 − UTC", ut1), ("Pole", pole)]


def _singles(reduced: ReducedPage) -> list[Block]:
    singles, units = reduced.reduction.singles, reduced.setup.units
    if reduced.listing:
        return _listed(reduced.listing, singles)
    if len(singles) < 2:
        return []
    cells = [
        [
            single.label,
            ", ".join(str(index + 1) for index in single.rows),
            wording.single_state(single),
            wording.single_value_text(single, units),
            wording.residual_text(single, units),
        ]
        for single in singles
    ]
    valued = singles[0].value is not None
    header = ["", "Rows", "", singles[0].quantity.label * valued, "Residual"]
    struck = frozenset(k for k, single in enumerate(singles) if not single.used)
    return [Heading("Single values"), Grid(header, cells, 3, struck)]


def _listed(listing: Listing, singles: Sequence[Single]) -> list[Block]:
    if all(map(listing.is_printed, singles)):
        return []
    heading = Heading(listing.title)
    if len(singles) > _MOST_LISTED:
        text = f"There are {len(singles):,}, too many to print. Results and the JSON have them all."
        return [heading, Paragraph(text)]
    grid = listing.grid(singles)
    return [
        heading,
        side_by_side(grid, max(_COLUMNS_ACROSS // len(grid.header), 1))
        if len(singles) > 12
        else grid,
    ]


def _budgets(reduced: ReducedPage) -> list[Block]:
    """A page that lists its values has many lesser results, whose budgets take a line each."""
    results, units = [r for r in stated_results(reduced) if r.budget], reduced.setup.units
    whole = results[:1] if reduced.listing else results
    blocks: list[Block] = []
    for result in whole:
        title = f"Error budget: {in_sentence(result.label)}"
        blocks += [Heading(title), wording.budget_grid(result, units)]
    if lines := [(r.label, wording.budget_line(r, units)) for r in results[len(whole) :]]:
        blocks += [Heading("The other budgets", 3), Facts(lines)]
    return blocks
