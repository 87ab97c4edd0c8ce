"""starpair simulate: observe a planned night with a simulated instrument."""

import argparse
import json
from pathlib import Path
from typing import Any

from starpair.book.book import open_book
from starpair.errors import InputError
from starpair.methods.registry import METHODS
from starpair.notation import printing
from starpair.notation.constants import DEGREE
from starpair.planning.method_plan import variants_of
from starpair.simulation.hidden_errors import FAULTS
from starpair.simulation.practice_books import INSTRUMENTS
from starpair.simulation.whole_night import save_simulated, scripted_methods, simulated_night
from starpair.sky.time_scale import TIME_SCALES

_PASSED_ON = (
    "method", "latitude", "longitude", "date", "seed", "noise", "blunders", "height", "azimuth",
    "variant", "pairs", "clock", "instrument",
)  # fmt: skip


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    variants = "; ".join(
        f"{name}: {', '.join(own)}" for name, own in variants_of(METHODS).items() if own
    )
    add("--method", metavar="M", help=", ".join(scripted_methods(METHODS)))
    add(
        "--latitude", metavar="L", help="the truth, north positive; the book may start a little off"
    )
    add("--longitude", metavar="L", help="the truth, east positive")
    add("--date", metavar="D", help="of the evening")
    add("-o", "--output", metavar="BOOK", type=Path, required=True, help="the book to write")
    add("--seed", metavar="N", type=int, default=1, help="each gives another night (default 1)")
    add("--no-noise", dest="noise", action="store_false", help="a faultless observer in still air")
    add("--blunders", metavar="N", type=int, default=0, help="spoil this many rows")
    add("--height", metavar="METRES", default=0.0)
    add("--azimuth", metavar="A", help="the mark's true azimuth")
    add("--variant", metavar="V", help=variants)
    add("--pairs", metavar="N", type=int, help="the most pairs, sets or stars to observe")
    add("--clock", choices=TIME_SCALES, default="utc", help="what it keeps (default utc)")
    add("--instrument", choices=list(INSTRUMENTS), help="the default suits the method")
    add(
        "--error",
        metavar="NAME=VALUE",
        action="append",
        default=[],
        help=f"set an error instead of drawing it: {', '.join(field.key for field in FAULTS)}",
    )
    add("--book", metavar="PLANNED", help="observe a copy of this book's prepared rows instead")
    add("--truth", action="store_true", help="print the truth and the blunders, for the teacher")
    add("--json", action="store_true", help="print them as JSON")


def run(arguments: argparse.Namespace) -> int:
    if arguments.book and Path(arguments.book).resolve() == arguments.output.resolve():
        raise InputError(f"{arguments.output}: is the prepared book itself; choose another name")
    night = simulated_night(
        METHODS,
        **{name: getattr(arguments, name) for name in _PASSED_ON},
        errors=dict(map(_setting, arguments.error)),
        programme=open_book(arguments.book) if arguments.book else None,
    )
    save_simulated(night.book, arguments.output)
    if arguments.json:
        print(json.dumps(night.truth, ensure_ascii=False, indent=1))
        return 0
    rows = sum(len(world.page.tables["readings"]) for world in night.worlds)
    print(f"{arguments.output}: {rows} simulated rows")
    if arguments.truth:
        print("\n".join(f"{name:18}{text}" for name, text in _truth_lines(night.truth)))
    return 0


def _setting(text: str) -> tuple[str, str]:
    name, _, value = text.partition("=")
    if not value.strip():
        raise InputError(f"--error: “{text}” is not NAME=VALUE, as in collimation=12")
    return name.strip().replace("-", "_"), value


def _truth_lines(truth: dict[str, Any]) -> list[tuple[str, str]]:
    lines = [
        (key.capitalize(), printing.dms(truth[key] * DEGREE, 3, sign=True))
        for key in ("latitude", "longitude")
    ]
    for name, azimuth in truth["azimuths"].items():
        lines.append(("Azimuth", f"{printing.dms(azimuth * DEGREE, 3, wrap=True)} ({name})"))
    correction = f"{printing.span(truth['clock_correction'], 3)} at {truth['clock_at']}"
    lines.append(
        ("Clock correction", f"{correction}, {printing.signed(truth['clock_rate'])} s a day")
    )
    for key in ("collimation", "zenith_point", "micrometer_value"):
        if truth[key] is not None:
            lines.append((key.replace("_", " ").capitalize(), f"{printing.signed(truth[key])}″"))
    for blunder in truth["blunders"]:
        lines.append(
            ("Blunder", f"page {blunder['page']}, row {blunder['row']}: {blunder['what']}")
        )
    return lines
