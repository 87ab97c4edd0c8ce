"""The printed working of a voyage with chronometers."""

from starpair.methods.chronometer_longitude.page_tables import rate_scatter, weight_source
from starpair.methods.chronometer_longitude.voyage import Carriage, Passage, clock_change_s
from starpair.notation import printing
from starpair.reduction.blocks import Block, Grid, Heading, Paragraph, steps_by_column
from starpair.reduction.page import Row


def printed_working(carriages: list[Carriage], weights: dict[Row, float]) -> list[Block]:
    blocks: list[Block] = [
        Paragraph("τ = T − 15°      g = g₀ + a τ + b τ²      Θ = a Στ + b Στ²", "formula"),
        Paragraph(
            "g₀ = (Δu − Θ) / n      carried = u₀ + g₀ n + Θ      Δλ = u − carried", "formula"
        ),
        Paragraph(
            "The sums run over the n days at sea, which are counted in Greenwich time. Δu is the "
            "change of correction between the known places, less their difference of longitude "
            "and any change observed in port. Such a change on the way here is added to what is "
            "carried. The longitude is λ₀ + Δλ.",
            "small",
        ),
    ]
    visits: dict[Row, list[Carriage]] = {}
    for carriage in sorted(carriages, key=lambda c: c.visit.utc_mjd):
        visits.setdefault(carriage.visit.row, []).append(carriage)
    for row, own in visits.items():
        columns = [_column(carriage) for carriage in own]
        blocks.append(Heading(f"{row['place']}, {row['at']:%Y-%m-%d %H:%M}", 3))
        blocks += steps_by_column([_title(carriage.chronometer) for carriage in own], columns, 3)
    if total := sum(weights.values()):
        rows = [
            [
                row["name"],
                f"{s:.4f}" if (s := rate_scatter(row)) else "",
                weight_source(row),
                f"{weight / total:.3f}",
            ]
            for row, weight in weights.items()
        ]
        blocks += [
            Heading("Weights", 3),
            Grid(["Chronometer", "Σ (g₀ − mean g₀)²", "From", "Weight"], rows),
        ]
    return blocks


def _title(chronometer: Row) -> str:
    name: str = chronometer["name"]
    return name if chronometer.use else f"{name} (struck out)"


def _column(carriage: Carriage) -> dict[tuple[str, str], str]:
    """One chronometer's steps, by name and symbol."""
    chronometer, start = carriage.chronometer, carriage.start
    a, b = printing.signed(chronometer["a"], 3), printing.signed(chronometer["b"], 4)
    column = {
        ("Known place", ""): start.row["place"],
        ("Its longitude", "λ₀"): printing.span(start.east_s),
        ("Correction there", "u₀"): printing.span(start.correction_s(chronometer.index)),
        ("Coefficients", "a, b"): f"{a}, {b}",
    }
    if carriage.closing:
        end, whole = carriage.closing
        column["Known place at the end", ""] = end.row["place"]
        column["Its longitude", "λ₁"] = printing.span(end.east_s)
        column["Correction there", "u₁"] = printing.span(end.correction_s(chronometer.index))
        column |= _passage_lines("Whole voyage", whole)
        change_s = clock_change_s(chronometer, start, end) - whole.port_s
        column["Whole voyage: change", "Δu"] = printing.span(change_s)
    column["Rate at 15°, s a day", "g₀"] = printing.signed(carriage.rate_s_per_day, 4)
    column["Rate found", ""] = carriage.source
    column |= _passage_lines("To here", carriage.way)
    observed_s = carriage.visit.correction_s(chronometer.index)
    return column | {
        ("Correction carried here", ""): printing.span(carriage.carried_s),
        ("Correction observed here", "u"): printing.span(observed_s),
        ("East of the known place", "Δλ"): printing.span(carriage.difference_s),
        ("Longitude", "λ"): printing.span(carriage.east_s),
    }


def _passage_lines(what: str, passage: Passage) -> dict[tuple[str, str], str]:
    lines = {(f"{what}: days at sea", "n"): f"{passage.days:.4f}"}
    if any(passage.warmth):
        sums = ", ".join(f"{value:.1f}" for value in passage.warmth)
        lines[f"{what}: temperatures", "Στ, Στ²"] = sums
        lines[f"{what}: their effect", "Θ"] = printing.span(passage.temperature_s, 3)
    if passage.port_s:
        lines[f"{what}: observed in port", ""] = printing.span(passage.port_s, 3)
    return lines
