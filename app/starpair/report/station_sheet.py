"""The station summary: final values, their make-up by night and by star, and the clocks."""

from collections.abc import Iterator
from dataclasses import replace

from starpair.adjustment.means import student_factor
from starpair.notation import printing
from starpair.notation.printing import Units, counted, in_sentence
from starpair.reduction.blocks import Block, Facts, Grid, Heading
from starpair.reduction.quantities import CLOCK_CORRECTION, CLOCK_RATE, LONGITUDE, longitude_in_time
from starpair.reduction.results import Result
from starpair.report import plots, wording
from starpair.report.coast_values import COAST_TITLE, coast_values, is_coast_only
from starpair.report.magnetic_sets import is_magnetic_only, magnetic_blocks
from starpair.sky.instants import moment_of
from starpair.sky.time_scale import TimeScale
from starpair.station.book_reduction import BookReduction, compare_places
from starpair.station.clock_history import ClockHistory
from starpair.station.combining import Combined
from starpair.station.values import MarkValues, StationValues

Lines = list[tuple[str, str]]


def is_survey_only(reduced: BookReduction) -> bool:
    """Whether the book has a network, and nothing to say of a station or its clocks."""
    station = reduced.station
    of_station = reduced.clocks or (station and (station.determined or station.deflection))
    return reduced.has_network and not of_station and not is_magnetic_only(reduced)


def has_station(reduced: BookReduction) -> bool:
    """Tides and soundings alone are observed at no one station."""
    return is_magnetic_only(reduced) or not is_coast_only(reduced)


def summary_title(reduced: BookReduction) -> str:
    return "Station summary" if has_station(reduced) else "Summary"


def station_blocks(reduced: BookReduction) -> list[Block]:
    units, station = reduced.setup.units, reduced.station
    blocks: list[Block] = [
        Heading(summary_title(reduced), 1),
        Facts(wording.book_facts(reduced.book, reduced.setup, has_station(reduced))),
    ]
    blocks += magnetic_blocks(reduced)
    for title, lines in (*station_lines(reduced), *coast_lines(reduced)):
        blocks += [Heading(title), Facts(lines)]
    blocks += _pole_note(reduced)
    if reduced.notices:
        blocks += [Heading("Remarks"), *wording.notice_blocks(reduced.notices)]
    blocks += [Heading("Pages"), pages_grid(reduced)]
    if reduced.has_typed_places:
        blocks += [Heading("Typed places against the catalogue"), places_grid(reduced)]
    for combined in station.determined if station else ():
        blocks += [
            Heading(combined.result.label),
            Facts(scatter_lines(combined, units)),
            nights_grid(combined, units),
        ]
        if combined.result.budget:
            blocks += [Heading("Error budget", 3), wording.budget_grid(combined.result, units)]
        if len(combined.singles) > 2:
            blocks.append(plots.residuals_by_night(combined, units))
        if len(combined.by_stars()) > 1:
            blocks += [Heading("By star or pair", 3), stars_grid(combined, units)]
    for mark in station.marks if station else ():
        if derived := mark.grid_bearing or mark.geodetic:
            title = f"Error budget: {in_sentence(derived.label)}"
            blocks += [Heading(title), wording.budget_grid(derived, units)]
    for history in reduced.clocks:
        if len(history.fixes) > 1:
            blocks += [
                Heading(f"Going of {history.name}"),
                clock_grid(history),
                *plots.clock_plots(history),
            ]
    return [*blocks, *wording.SIGNATURES]


def poles_known(station: StationValues) -> dict[int, bool]:
    """By the number of each page that counts in the final values."""
    pages = {d.page.number: d.page for c in station.determined for d in c.determinations}
    scales = {n: p.scale if p.timing else TimeScale(None, p.date) for n, p in pages.items()}
    return {number: scales[number].pole_source != "assumed" for number in sorted(scales)}


def _instrument_title(station: StationValues) -> str:
    known = poles_known(station).values()
    if all(known):
        return "At the instrument, referred to the mean pole"
    return "At the instrument; the pole is unknown" + (" on some nights" if any(known) else "")


def _pole_note(reduced: BookReduction) -> list[Block]:
    known = poles_known(reduced.station) if reduced.station else {}
    unknown = [str(number) for number in known if not known[number]]
    text = (
        f"The pole is unknown for {'pages' if len(unknown) > 1 else 'page'} {', '.join(unknown)}, "
        "beyond the IERS tables. It can lie 0.6″ from the mean one."
    )
    return [wording.footnote(text)] if unknown else []


def _position_lines(
    station: StationValues, latitude: Result, longitude: Result, units: Units
) -> Lines:
    def text(result: Result, combined: Combined) -> str:
        result = replace(result, budget=()) if combined.adopted else result  # as it was written
        words = result.text(units)
        if result.quantity is LONGITUDE:
            words += f" = {longitude_in_time(result.value, result.decimals)}"
        return f"{words}  (adopted, not determined)" if combined.adopted else words

    return [
        ("Latitude φ", text(latitude, station.latitude)),
        ("Longitude λ", text(longitude, station.longitude)),
    ]


def station_lines(reduced: BookReduction) -> list[tuple[str, Lines]]:
    """The final values. Magnetic or coast pages alone give none, and know no pole."""
    if reduced.station is None or is_magnetic_only(reduced) or is_coast_only(reduced):
        return []
    return list(final_values(reduced.station, reduced.setup.units))


def coast_lines(reduced: BookReduction) -> list[tuple[str, Lines]]:
    lines = []
    for results, remark in coast_values(reduced):
        for result in (replace(results[0], remark=remark), *results[1:]):
            label = replace(result, subject=results[0].subject).label
            text = result.text(reduced.setup.units)
            lines.append((label, f"{text}  ({result.remark})" if result.remark else text))
    return [(COAST_TITLE, lines)] if lines else []


def final_values(station: StationValues, units: Units) -> Iterator[tuple[str, Lines]]:
    """Titled groups of lines, from the instrument down to the map grid."""
    lines = _position_lines(station, station.latitude.result, station.longitude.result, units)
    lines += [(m.combined.result.label, m.combined.result.text(units)) for m in station.marks]
    constants = (
        c for combined in station.determined for f in combined.families for c in f.constants
    )
    lines += [(constant.label, constant.text(units)) for constant in constants]
    yield _instrument_title(station), lines
    if shift := station.centring:
        lines = [
            (
                "The centre lies",
                f"{shift.distance_m:g} m away, at azimuth {units.azimuth(shift.azimuth_rad, 0)}",
            ),
            (
                "Centring Δφ, Δλ",
                f"{printing.arcsec(shift.latitude_rad)}, {printing.arcsec(shift.longitude_rad)}"
                f" = {longitude_in_time(shift.longitude_rad)}",
            ),
            *_position_lines(station, station.centre_latitude, station.centre_longitude, units),
        ]
        for mark in station.marks:
            parts = (
                mark.parallax_rad,
                shift.convergence_rad,
                mark.parallax_rad + shift.convergence_rad,
            )
            text = "parallax {}, convergence {}, together {}".format(*map(units.small, parts))
            lines += [("Centring ΔA", text), (mark.at_centre.label, mark.at_centre.text(units))]
        yield "At the centre", lines
    lines = []
    for part in station.deflection:
        text = part.text(units) + (f"  ({part.remark})" if part.remark else "")
        lines.append((f"{part.label} {part.quantity.symbol}", text))
    lines += [line for mark in station.marks for line in _geodetic_lines(mark, units)]
    if lines:
        yield "On the ellipsoid", lines


def _geodetic_lines(mark: MarkValues, units: Units) -> Lines:
    lines = []
    if mark.geodetic:
        lines += [
            ("Laplace term −(λ − λ geod) sin φ", units.small(-mark.laplace_rad)),
            (f"Geodetic azimuth of {mark.mark.name}", mark.geodetic.text(units)),
        ]
    if mark.misclosure and (given := mark.mark.geodetic_azimuth_rad) is not None:
        lines.append(
            (
                "Laplace misclosure w",
                f"{mark.misclosure.text(units)} against {units.azimuth(given)}",
            )
        )
    if (grid := mark.grid) and mark.grid_bearing:
        lines += [
            ("Projection", grid.projection),
            (
                "Convergence, arc to chord",
                f"{units.angle(-grid.convergence_rad)}, {units.small(grid.chord_rad)}",
            ),
            (
                f"Grid bearing of {mark.mark.name}",
                mark.grid_bearing.text(units),
            ),
        ]
    return lines


def pages_grid(reduced: BookReduction) -> Grid:
    rows = []
    for page in reduced.pages:
        results = page.reduction.results
        shown = [r for r in results if r.budget] or [
            r for r in results if r.quantity is results[0].quantity
        ]
        texts = [(result.label, result.text(page.setup.units)) for result in shown] or [
            ("no result", "")
        ]
        if page.listing and results:  # its own sheet has the many others
            first = shown[0]
            remark = f" ({first.remark})" if first.remark and not first.budget else ""
            texts = [(first.label, first.text(page.setup.units) + remark)]
        start = [str(page.number), page.date_text, page.title]
        rows += [[*(start if k == 0 else [""] * 3), *text] for k, text in enumerate(texts)]
    return Grid(["Page", "Date", "Method", "Quantity", "Result"], rows, 4)


def places_grid(reduced: BookReduction) -> Grid:
    units, rows = reduced.setup.units, []
    for page, typed, modern in compare_places(reduced.book):
        quantity = typed.quantity
        difference = quantity.residual_text(quantity.difference(modern.value, typed.value), units)
        rows.append(
            [str(page.number), typed.label, typed.text(units), modern.text(units), difference]
        )
    return Grid(["Page", "Quantity", "Typed places", "Catalogue", "Difference"], rows, 2)


def scatter_lines(combined: Combined, units: Units) -> Lines:
    result = combined.result
    plus_minus, detail = (
        result.quantity.sigma_text,
        wording.result_detail(result, units) or "from 1 value",
    )
    lines = [("All nights", result.text(units))]
    lines.append(("", "; ".join(filter(None, (wording.interval_text(result, units), detail)))))
    if (scatter := combined.single_sigma) is not None:
        lines.append(("One single value", plus_minus(scatter, units)))
    for family in combined.families:
        several = len(combined.families) > 1
        name = f" ({family.name})" if several else ""
        if several:
            lines.append((family.name, family.result.text(units)))
        if family.between is not None:
            if family.within is not None:
                lines.append((f"Within a night{name}", plus_minus(family.within, units)))
            lines.append((f"Between nights{name}", plus_minus(family.between, units)))
    if test := combined.passage_test():
        limit = student_factor(test.dof)
        verdict = "significant: lateral refraction?" if abs(test.t) > limit else "not significant"
        difference = result.quantity.residual_text(test.difference, units)
        lines += [
            (
                "Upper passages",
                f"{test.upper.text(units)}, {counted(test.upper.count, 'pair')}",
            ),
            (
                "Lower passages",
                f"{test.lower.text(units)}, {counted(test.lower.count, 'pair')}",
            ),
            ("Mean of both groups", result.quantity.text(test.mean, units)),
            (
                "Lower minus upper",
                f"{difference}; t = {abs(test.t):.1f} against {limit:.1f} at 95 %, {verdict}",
            ),
        ]
    return lines


def _against(combined: Combined, part: Result, units: Units) -> list[str]:
    quantity = part.quantity
    residual = quantity.residual_text(quantity.difference(part.value, combined.result.value), units)
    sigma = "" if part.sigma is None else quantity.sigma_text(part.sigma, units)
    return [str(part.count), quantity.text(part.value, units), sigma, residual]


def nights_grid(combined: Combined, units: Units) -> Grid:
    rows = [
        [str(date), family.name, *_against(combined, night, units)]
        for family in combined.families
        for date, night in family.nights.items()
    ]
    return Grid(["Night", "Method", "Values", "Mean", "Scatter", "Residual"], sorted(rows), 2)


def stars_grid(combined: Combined, units: Units) -> Grid:
    rows = [[name, *_against(combined, mean, units)] for name, mean in combined.by_stars().items()]
    return Grid(["Stars", "Values", "Mean", "Scatter", "Residual"], rows)


def clock_grid(history: ClockHistory) -> Grid:
    rates = {end: CLOCK_RATE.text(rate, Units()) for _, end, rate in history.rates}
    rows = [
        [
            f"{moment_of(fix.utc_mjd):%Y-%m-%d %H:%M}",
            fix.origin,
            printing.span(fix.correction_s, 3),
            "" if fix.sigma_s is None else CLOCK_CORRECTION.sigma_text(fix.sigma_s, Units()),
            rates.get(fix, ""),
        ]
        for fix in history.fixes
    ]
    return Grid(["Universal Time", "From", "Correction", "Error", "Rate until then"], rows, 2)
