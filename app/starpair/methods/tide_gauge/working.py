"""A tide gauge's computation as the sheet prints it."""

from collections.abc import Iterator

from starpair.methods.tide_gauge import comparison, constants, quantities
from starpair.methods.tide_gauge.analysis import Analysis
from starpair.methods.tide_gauge.comparison import Comparison
from starpair.methods.tide_gauge.harmonics import Harmonics
from starpair.methods.tide_gauge.plots import predicted_curve
from starpair.methods.tide_gauge.turning_points import half_tides, ranges_m, turning_points
from starpair.notation.printing import counted, number_text, signed
from starpair.reduction.blocks import Block, Facts, Grid, Heading, Paragraph
from starpair.reduction.coast.gauges import Basis
from starpair.reduction.coast.page_clock import PageClock
from starpair.reduction.working import formulas

_MOST_PAIRS = 130  # a month's


def working(found: Analysis) -> list[Block]:
    curve, clock = found.record.curve, found.clock
    if not len(curve):
        return []
    span = f"{clock.text(curve.utc_mjds[0])} to {clock.text(curve.utc_mjds[-1])}, {clock.name}"
    gaps = len(curve.after_gaps)
    blocks: list[Block] = [
        Facts([("Record", span), ("Heights", f"{len(curve):,}, with {counted(gaps, 'gap')}")])
    ]
    if found.compared:
        blocks += _comparison(found, found.compared)
    if found.fit:
        blocks += [*_constants(found, found.fit), *_prediction(found, found.fit)]
    return blocks


def _pairs_grid(compared: Comparison, clock: PageClock) -> Grid:
    there = compared.reference.name
    cells = [
        [
            "High" if pair.own.is_high else "Low",
            clock.text(pair.own.utc_mjd),
            clock.text(pair.other.utc_mjd),
            signed(pair.lead_min, 0),
            number_text(pair.own.height_m),
            number_text(pair.other.height_m),
        ]
        for pair in compared.pairs
    ]
    return Grid(["Water", "Here", there, "Lead (min)", "Here (m)", f"{there} (m)"], cells, 3)


def _comparison(found: Analysis, compared: Comparison) -> Iterator[Block]:
    reference = compared.reference
    yield Heading(f"Tides seen here and at {reference.name}", 3)
    if len(compared.pairs) <= _MOST_PAIRS:
        yield _pairs_grid(compared, found.clock)
    high, low, their_high, their_low = (r.value for r in comparison.shared_means(compared))
    sides = list(zip(*compared.measured, strict=True))
    own_m, their_m = (ranges_m(side, half_tides(sides[0])).mean() for side in sides)
    lines = [
        f"m′ = ({high:.4f} + {low:.4f}) / 2 = {(high + low) / 2:.4f} m",
        f"M′ = ({their_high:.4f} + {their_low:.4f}) / 2 = {(their_high + their_low) / 2:.4f} m",
        f"p = mean range here / there = {own_m:.4f} / {their_m:.4f} = {compared.ratio.value:.4f}",
    ]
    if reference.mean_level and found.mean:
        known_m, mean_m = reference.mean_level.result.value, found.mean.result.value
        if found.mean.basis is Basis.CARRIED:
            lines.append(f"m₀ = m′ + M₀ − M′ = {mean_m:.4f} m, with M₀ = {known_m:.4f} m")
        if reference.datum and found.datum and found.page.settings["datum"] is None:
            lines.append(
                f"K = m₀ − p (M₀ − K₀) = {found.datum.result.value:.4f} m, "
                f"with K₀ = {reference.datum.result.value:.4f} m"
            )
    yield from formulas(*lines)


def _constants(found: Analysis, fit: Harmonics) -> Iterator[Block]:
    units, count = found.page.units, len(fit.heights_m)
    yield Heading("Harmonic constants", 3)
    yield from formulas("h = mean + Σ f a cos(V + u − g)")
    yield Paragraph(
        f"Fitted by UTide to {count:,} hourly heights, in UTC and with no trend. One height "
        f"misses the fit by ± {fit.scatter_m:.3f} m. Each ± includes what the record cannot part."
    )
    cells = [
        [
            wave.name,
            f"{wave.speed_deg_h:.4f}",
            constants.amplitude(wave, count).text(units),
            constants.phase(wave, count).text(units),
        ]
        for wave in fit.constituents.values()
    ]
    yield Grid(["Constituent", "Speed (°/h)", "Amplitude a", "Greenwich phase g"], cells)


def _prediction(found: Analysis, fit: Harmonics) -> Iterator[Block]:
    days: dict[str, list[str]] = {}
    for extreme in turning_points(predicted_curve(found, fit)):
        date, time = found.clock.text(extreme.utc_mjd).split()
        water = "H" if extreme.is_high else "L"
        days.setdefault(date, []).append(f"{water} {time}  {number_text(extreme.height_m)}")
    if not days:
        return
    width = max(map(len, days.values()))
    yield Heading("Predicted high and low waters", 3)
    yield Paragraph(
        f"Times are {found.clock.name}, and heights are staff readings in metres. They rest on "
        f"{quantities.days_text(found.record.days)} of readings and know no weather. "
        "Not for navigation."
    )
    rows = [[date, *waters, *[""] * (width - len(waters))] for date, waters in days.items()]
    yield Grid(["Date", *[""] * width], rows, width + 1)
