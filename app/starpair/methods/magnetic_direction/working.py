"""The printed computation of a magnetic page."""

from collections.abc import Sequence
from functools import partial

from starpair.methods.magnetic_direction import elements, fluxgate, positions
from starpair.methods.magnetic_direction.fluxgate import FluxgateSet, Half
from starpair.methods.magnetic_direction.mark import Reference
from starpair.notation import printing
from starpair.notation.constants import DEGREE, TAU, Array
from starpair.reduction.blocks import Block, Facts, Grid, Heading, steps
from starpair.reduction.page import Page, Row
from starpair.reduction.results import Result
from starpair.reduction.working import Lines, formulas
from starpair.sky.geomagnetic import MODEL_NAME

_DECLINATION = "D = A + M − reading of the mark + correction, modulo 180°"


def _circle(page: Page, angle_rad: float) -> str:
    return page.units.circle(angle_rad % TAU, 1)


def _signed(page: Page, angle_rad: float) -> str:
    return elements.INCLINATION.text(angle_rad, page.units)


def _nt(value_nt: float) -> str:
    return f"{printing.signed(value_nt, 2)} nT"


def _time(row: Row) -> str:
    return "" if row["time"] is None else printing.clock_text(row["time"])


def mark_readings(page: Page, mark: Reference | None) -> list[Block]:
    if not mark:
        return []
    rows = [
        [str(row.index + 1), _circle(page, row["horizontal"].mean_rad), _circle(page, reading_rad)]
        for row, reading_rad in zip(mark.rows, mark.readings_rad, strict=True)
    ]
    facts = [
        ("Mean reading, each face counting alike", _circle(page, mark.reading_rad)),
        ("True azimuth A", page.units.azimuth(mark.azimuth_rad, 1)),
        ("A comes from", mark.origin),
    ]
    return [
        Heading(f"The mark: {mark.name}", 3),
        Grid(["Row", "Circle", "In one face"], rows),
        Facts(facts),
    ]


def _to_declination(
    page: Page, mark: Reference, meridian_rad: float, result: Result
) -> list[tuple[str, str]]:
    correction_rad = page.settings["declination_correction"] or 0.0
    magnetic_rad = (mark.azimuth_rad - result.value + correction_rad) % TAU
    return [
        ("Magnetic meridian on the circle, M", _circle(page, meridian_rad)),
        ("Magnetic azimuth of the mark", page.units.azimuth(magnetic_rad, 1)),
        ("Correction", _signed(page, correction_rad)),
        ("Declination D", f"{_signed(page, result.value)} {result.remark}"),
    ]


def needle_declination(
    page: Page, rows: Sequence[Row], readings_rad: Array, mark: Reference, result: Result
) -> list[Block]:
    table = [
        [str(row.index + 1), row["position"], _time(row), _circle(page, reading_rad)]
        for row, reading_rad in zip(rows, readings_rad, strict=True)
    ]
    facts = [
        (f"Mean, {name}", _circle(page, mean))
        for name, mean in positions.means(rows, readings_rad).items()
    ]
    facts += _to_declination(page, mark, positions.mean(rows, readings_rad), result)
    return [
        Heading("Declination", 3),
        *formulas(_DECLINATION),
        Grid(["Row", "Position", "Clock", "Circle"], table, 2),
        Facts(facts),
    ]


def needle_dip(
    page: Page, label: str, rows: Sequence[Row], dips_rad: Array, correction_rad: float
) -> list[Block]:
    def degrees(angle_rad: float) -> str:
        return f"{printing.signed(angle_rad / DEGREE, 3)}°"

    table = []
    for name, mean_rad in positions.means(rows, dips_rad).items():
        own = [
            degrees(dip) for row, dip in zip(rows, dips_rad, strict=True) if row["position"] == name
        ]
        table.append([name, "  ".join(own), degrees(mean_rad)])
    mean_rad = positions.mean(rows, dips_rad)
    facts = [
        ("Mean of the eight positions", degrees(mean_rad)),
        ("Correction", degrees(correction_rad)),
        ("Inclination I", degrees(mean_rad + correction_rad)),
    ]
    return [
        Heading(f"Dip: n{label[1:]}", 3),
        Grid(["Position", "Means of the tips", "Mean"], table),
        Facts(facts),
    ]


def _half(page: Page, found: FluxgateSet, half: Half) -> list[Block]:
    is_dip, rows = half is found.dip, half.rows
    key, field, symbol = ("vertical", "F", "I") if is_dip else ("horizontal", "H", "M")
    angle, small = partial(_signed if is_dip else _circle, page), partial(_signed, page)
    lines = Lines(range(len(rows)))
    lines.add("Clock", "", rows, _time)
    lines.add(
        f"{key.capitalize()} circle", "", [r[key].mean_rad for r in rows], partial(_circle, page)
    )
    sense = page.settings["sensor_sense"]
    lines.add("Residual times its sense", "R", [sense * (r["residual"] or 0.0) for r in rows], _nt)
    lines.add("Field", field, half.fields_nt, _nt)
    lines.add(f"± asin(R / {field})", "", half.terms_rad, small)
    lines.add("Dip" if is_dip else "Meridian", symbol, half.angles_rad, angle)
    if found.baselines_nt:
        for k, name in enumerate("hez" if is_dip else "he"):
            lines.add("Variometer", name, [row["variometer"][k] for row in rows], _nt)
        lines.add("Variation", "", half.variations_rad, small)
        lines.add("Less the variation", "", half.steady_rad, angle)
    facts = [
        (f"Mean, {name}", angle(mean))
        for name, mean in positions.means(rows, half.steady_rad).items()
    ]
    if half.complete:
        facts.append(("Mean of the four positions", angle(half.mean(half.steady_rad))))
        facts.append(("Sensor offset", _nt(half.offset_nt)))
    return [*steps([f"{row.index + 1}: {row['position']}" for row in rows], lines), Facts(facts)]


def fluxgate_set(
    page: Page, found: FluxgateSet, mark: Reference | None, results: Sequence[Result]
) -> list[Block]:
    blocks: list[Block] = []
    if level := found.declination:
        meridian = (
            "M = circle − 90° + asin(R / H) looking east, circle + 90° − asin(R / H) looking west"
        )
        blocks += [Heading("Declination", 3), *formulas(meridian, _DECLINATION)]
        if found.baselines_nt:
            blocks += formulas(
                "H = √((H₀ + h)² + e²);  variation = atan(e / (H₀ + h));  D₀ = D − variation"
            )
        blocks += _half(page, found, level)
        if mark and results and results[0].quantity is elements.DECLINATION:
            meridian_rad = level.mean(level.steady_rad) + level.variations_rad[0]
            blocks.append(Facts(_to_declination(page, mark, meridian_rad, results[0])))
    if dip := found.dip:
        formula = (
            "I = ±ζ + q asin(R / F), modulo 180°: plus looking north; q = −1 if ζ < 90°, else +1"
        )
        blocks += [Heading("Inclination", 3), *formulas(formula), *_half(page, found, dip)]
        blocks += _strengths(page, found, dip) if dip.complete else []
    return blocks


def _strengths(page: Page, found: FluxgateSet, dip: Half) -> list[Block]:
    origin = "with the pier difference" if found.measured else "from the model"
    facts = [
        ("I at the dip rows", _signed(page, dip.mean(dip.angles_rad))),
        (f"F at the dip rows, {origin}", _nt(found.total_nt)),
        ("H = F cos I", _nt(found.horizontal_nt)),
        ("Z = F sin I", _nt(found.vertical_nt)),
    ]
    if found.baselines_nt:
        for k, name in enumerate("hez"):
            facts.append(
                (f"Mean {name}", _nt(dip.mean([row["variometer"][k] for row in dip.rows])))
            )
        facts.append(("H₀ = √(H² − e²) − h", _nt(found.baselines_nt[0])))
        facts.append(("Z₀ = Z − z", _nt(found.baselines_nt[1])))
    for row, scale, change_nt in fluxgate.scale_tests(page, found):
        if scale is not None:
            facts.append(
                (f"Scale value, row {row.index + 1}", f"{scale:.4f} over {_nt(change_nt)}")
            )
    return [Facts(facts)]


def model(page: Page, results: Sequence[Result], predicted: Sequence[Result]) -> list[Block]:
    observed = {result.quantity: result.value for result in results}
    rows = []
    for result in predicted:
        if (quantity := result.quantity) in observed:
            miss = float(quantity.difference(observed[quantity], result.value))
            values = (observed[quantity], result.value, miss)
            rows.append([result.label, *(quantity.text(value, page.units, 0) for value in values)])
    header = ["", "Observed", MODEL_NAME, "Difference"]
    return [Heading("Beside the model", 3), Grid(header, rows)] if rows else []
