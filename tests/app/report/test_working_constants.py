"""The sheets of the manual's pages of instrument constants add up from their printed text."""

import math
import re
from pathlib import Path

import pytest

from starpair.book.book import Book
from support.books import reductions
from support.checker import SECOND, Figure, Sheet, agree, centred, mean, read, sin

MANUAL = Path(__file__).parents[3] / "docs" / "methods" / "instrument-constants.md"
HEAD = "[station]\nlatitude = 47.4083\nlongitude = 8.5069\n[marks.Tower]\ndistance = 1243\n"


def level_value(sheet):
    numbers = [float(number) for number in re.findall(r"\d[\d.]*", sheet.prose)]
    unit = read(re.search(r"[\d.]+″", sheet.prose)[0])
    by_screw = "· sin 60°" in sheet.prose
    agree(unit, Figure(numbers[0] / numbers[1] / (math.sin(math.pi / 3) if by_screw else 1)))
    for row in sheet.rows:
        agree(row["Tilt"], unit * (row["Turns"].value if by_screw else sin(row["Swing A"])))
        agree(row["μ = tilt / travel"], row["Tilt"] / row["Travel, divisions"])
    return [row["μ = tilt / travel"] for row in sheet.rows]


def collimation(sheet):
    sheet.says("c = (½ (H₁ − H₂ ± 180°) − w / D) sin z")
    for pair in sheet.columns:
        agree(pair["Half the difference"], centred(pair["H₁"] - pair["H₂"] + math.pi) / 2)
        offset = pair.check_term("−w / D", -pair["w"] / pair["D"])
        agree(pair["c"], (pair["Half the difference"] + offset) * pair["sin z"])
    return [pair["c"] for pair in sheet.columns]


def zenith_point(sheet):
    sheet.says("V′ = V − μ c̄      Z₀ = ½ (V′₁ + V′₂ − 360°)")
    for pair in sheet.columns:
        for k, face in zip("₁₂", pair.split("V₂"), strict=True):
            level = face.check_term("−μ c̄", -sheet.given("μ") * face[f"c̄{k}"])
            agree(face[f"V′{k}"], face[f"V{k}"] + level)
        agree(pair["Z₀"], (pair["V′₁"] + pair["V′₂"] - math.tau) / 2)
    return [pair["Z₀"] for pair in sheet.columns]


def thread_offsets(sheet):
    on_mark = "x = V′(middle) − V′(thread)" in sheet.prose
    for run in sheet.columns:
        offsets = list(map(read, run.texts("x")))
        places = [read(cell[-1].split("z = ")[-1]) for cell in run.cells[: len(offsets)]]
        for offset, place in zip(offsets, places, strict=True):
            agree(offset, (place - places[len(places) // 2]) * (-1 if on_mark else 1))
    return [run["x"] for run in sheet.columns]


def micrometer_value(sheet):
    sheet.says("R ≈ 15 (Δt / n) sin p cos q")
    for star in sheet.columns:
        agree(star["First order"], star["Δt / n"] * star["sin p"] * star["cos q"])
        agree(star["R"], star["The same by the triangle"] + star["Refraction"])
    return [star["R"] for star in sheet.columns]


def drum(sheet):
    sheet.says("(backward − forward) R / 15")
    divisions = sheet.given("one turn").value
    for row in sheet.rows:
        turns = row["Difference, turns"]
        agree(
            turns, Figure(math.remainder((row["Backward"] - row["Forward"]).value / divisions, 1))
        )
        agree(row.seconds("Seconds"), turns * sheet.given("R / 15"))
    return [row.seconds("Seconds") for row in sheet.rows]


CHECKS = {
    "level-value": level_value,
    "level-value-quick": level_value,
    "collimation": collimation,
    "zenith-point": zenith_point,
    "thread-offsets": thread_offsets,
    "thread-offsets-star": thread_offsets,
    "micrometer-value": micrometer_value,
    "contact-width": drum,
}


@pytest.mark.parametrize("method", CHECKS)
def test_a_page_of_the_manual(method):
    pages = re.findall(r"```toml\n(.*?)```", MANUAL.read_text("utf-8"), re.S)
    page = next(text for text in pages if f'method = "{method}"' in text)
    (reduction,) = reductions(Book.from_text(HEAD + page))
    values, result = CHECKS[method](Sheet(reduction.working())), reduction.results[0]
    unit = SECOND if result.quantity.unit == "s" else 1
    agree(Figure(result.value * unit, text=result.label, is_angle=True), mean(values))
