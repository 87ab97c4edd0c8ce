"""The value of a level's division, from a known tilt and the bubble's travel."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from statistics import median

from starpair.instrument.theodolite import bubble_centre
from starpair.methods.constants.adopting import conclude, offer
from starpair.notation import kinds
from starpair.notation.constants import ARCSEC
from starpair.notation.fields import Field
from starpair.reduction import columns, quantities
from starpair.reduction.blocks import Block, Grid, Paragraph
from starpair.reduction.method import Method, Need
from starpair.reduction.page import Page, Row
from starpair.reduction.results import Reduction, Single

_KEYS = {
    "altitude": "level_value",
    "second": "second_level_value",
    "striding": "striding_level_value",
}
_READING_SIGMA = 0.1  # divisions
_SHORTEST_TRAVEL = 2.0


def _travel(row: Row, out: Reduction) -> float | None:
    """The bubble's whole travel, written down or from its ends before and after each run."""
    ends = row["level"] or ()
    if not row["travel"] and (not ends or len(ends) % 2):
        if row.use:
            message = "needs the bubble before and after each run, or else its travel"
            out.warn("missing", message, row.index, "level", level="needs")
        return None
    runs = (
        bubble_centre(ends[k + 1 : k + 2]) - bubble_centre(ends[k : k + 1])
        for k in range(0, len(ends), 2)
    )
    travel = float(sum(map(abs, row["travel"] or runs)))
    if travel < _SHORTEST_TRAVEL and row.use:
        message = f"the bubble moved by {travel:.1f} divisions, too little to measure by"
        out.warn("short-travel", message, row.index, "travel" if row["travel"] else "level")
    return travel or None


def _reduce(
    page: Page, tilt_rad: Callable[[Row], float], formulas: list[str], moved: Callable[[Row], str]
) -> Reduction:
    out, key = Reduction(), _KEYS[page.settings["which"]]
    quantity = quantities.small_angle(key, f"Value of the {page.settings['which']} level", "μ", 3)
    travels = {row: travel for row in page.rows if (travel := _travel(row, out))}
    values = {row: tilt_rad(row) / travel for row, travel in travels.items()}
    out.singles = [
        Single(f"Row {r.index + 1}", (r.index,), quantity, v, r.use) for r, v in values.items()
    ]
    # A level's curvature varies by a per cent along the tube, however long the travel.
    floors = [v * max(_READING_SIGMA / travels[row], 0.01) for row, v in values.items()]
    if result := conclude(page, out, median(floors or [0.0])):
        offer(page, out, key, round(result.value / ARCSEC, 3))

    def working() -> list[Block]:
        rows = [
            [
                str(r.index + 1),
                moved(r),
                f"{tilt_rad(r) / ARCSEC:.2f}″",
                f"{travels[r]:.2f}",
                f"{v / ARCSEC:.3f}″",
            ]
            for r, v in values.items()
        ]
        struck = frozenset(k for k, row in enumerate(values) if not row.use)
        header = [
            "Row",
            page.method.columns[0].label,
            "Tilt",
            "Travel, divisions",
            "μ = tilt / travel",
        ]
        return [
            *(Paragraph(text, "formula") for text in formulas),
            Grid(header, rows, struck=struck),
        ]

    out.working = working
    return out


def _by_screw(page: Page) -> Reduction:
    pitch_mm, side_mm, arm_mm = (page.settings[key] for key in ("pitch", "side", "arm"))
    if not (arm_mm or side_mm):
        out = Reduction()
        message = "needs the distance between the foot screws, or a level tester's arm"
        out.warn("missing", message, key="side", level="needs", table="page")
        return out
    turn_rad = pitch_mm / (arm_mm or side_mm * math.sin(math.pi / 3))
    lever = f"{arm_mm:g} mm" if arm_mm else f"({side_mm:g} mm · sin 60°)"
    formula = f"one turn tilts by {pitch_mm:g} mm / {lever} = {turn_rad / ARCSEC:.2f}″"
    return _reduce(
        page, lambda row: row["turns"] * turn_rad, [formula], lambda row: f"{row['turns']:g}"
    )


def _by_swing(page: Page) -> Reduction:
    tilt_rad, rise, base = (page.settings[key] for key in ("tilt", "rise", "base"))
    if not tilt_rad and not (rise and base):
        out = Reduction()
        message = "needs the tilt of the axis, as an angle or as a rise over a base"
        out.warn("missing", message, key="base" if rise else "tilt", level="needs", table="page")
        return out
    found = "" if tilt_rad else f"{rise:g} / {base:g} = "
    tilt_rad = abs(tilt_rad or rise / base)
    formulas = [f"J = {found}{tilt_rad / ARCSEC:.1f}″      tilt of the level = J sin A"]
    return _reduce(
        page,
        lambda row: tilt_rad * abs(math.sin(row["swing"])),
        formulas,
        lambda row: page.units.angle(row["swing"], 0),
    )


_WHICH = Field("which", "Which level", kinds.choice(tuple(_KEYS)), default="altitude")
_BUBBLE = (
    replace(columns.LEVEL, label="Bubble", note="before and after each run"),
    Field(
        "travel",
        "Travel",
        kinds.number("divisions", -1e4, 1e4, many=True),
        "instead of the bubble's ends: of each run, or of all together",
    ),
)
_length = partial(kinds.number, "mm")
_method = partial(Method, needs=Need.DATE)

BY_SCREW = _method(
    "level-value",
    "Level value by foot screw",
    "A foot screw of known pitch tilts the level, and the bubble's travel is summed.",
    (
        Field(
            "turns",
            "Turns",
            kinds.number("", 0.001, 100),
            "of the screw; blank is 1",
            default=1.0,
            carry=True,
        ),
        *_BUBBLE,
    ),
    _by_screw,
    settings=(
        _WHICH,
        Field("pitch", "Pitch g", _length(0.01, 5), "of the screw", required=True),
        Field("side", "Side l", _length(20, 2000), "from one foot screw to the next"),
        Field(
            "arm",
            "Tester's arm",
            _length(20, 2000),
            "from screw to pivot, instead of the side",
            rare=True,
        ),
    ),
)
BY_SWING = _method(
    "level-value-quick",
    "Level value by swinging the alidade",
    "The vertical axis is tilted by a known angle and the alidade swung a little.",
    (
        Field(
            "swing",
            "Swing A",
            kinds.ANGLE,
            "from where the level lies square to the tilt",
            required=True,
            carry=True,
        ),
        *_BUBBLE,
    ),
    _by_swing,
    settings=(
        _WHICH,
        Field("tilt", "Tilt J", kinds.ANGLE, "of the vertical axis"),
        Field("rise", "Rise", _length(0.001, 100), "of a foot screw, instead of the tilt"),
        Field("base", "Base", _length(20, 2000), "from that screw to the line of the other two"),
    ),
)
