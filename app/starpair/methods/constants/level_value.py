"""The value of a level's division, from a known tilt and the bubble's travel."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from statistics import median

from starpair.errors import Notice
from starpair.instrument.theodolite import bubble_centre
from starpair.methods.constants.adopting import conclude, offer_arcseconds, row_singles, row_table
from starpair.notation import kinds
from starpair.notation.constants import ARCSEC
from starpair.notation.fields import Field
from starpair.reduction import columns, quantities
from starpair.reduction.blocks import Block
from starpair.reduction.method import Goal, Method, Need
from starpair.reduction.page import Page, Row
from starpair.reduction.results import Reduction
from starpair.reduction.working import formulas

_KEYS = {
    "altitude": "level_value",
    "second": "second_level_value",
    "striding": "striding_level_value",
}
_READING_SIGMA = 0.1  # divisions
_SHORTEST_TRAVEL = 2.0  # divisions; the reading error is then already 5 %


def _travel(row: Row) -> float | None:
    """The bubble's whole travel, written down or from its ends before and after each run."""
    if row["travel"]:
        return float(sum(map(abs, row["travel"])))
    ends = row["level"]
    if not ends or len(ends) % 2:
        return None
    centres = [bubble_centre([bubble]) for bubble in ends]
    return float(sum(abs(b - a) for a, b in zip(centres[::2], centres[1::2], strict=True)))


def _check_travels(page: Page) -> Iterator[Notice]:
    for row in page.rows:
        travel = _travel(row)
        if row.use and travel is None:
            message = "needs the bubble before and after each run, or else its travel"
            yield Notice.needs("missing", message, row.index, "level")
        elif row.use and travel is not None and travel < _SHORTEST_TRAVEL:
            message = f"the bubble moved by {travel:.1f} divisions, too little to measure by"
            key = "travel" if row["travel"] else "level"
            yield Notice.warning("short-travel", message, row.index, key)


def _reduce(
    page: Page, tilt_rad: Callable[[Row], float], formula: str, moved: Callable[[Row], str]
) -> Reduction:
    """`tilt_rad` gives a row's tilt, and `moved` the text of what was moved to make it."""
    key = _KEYS[page.settings["which"]]
    quantity = quantities.small_angle(key, f"Value of the {page.settings['which']} level", "μ", 3)
    travels = {row: travel for row in page.rows if (travel := _travel(row))}
    values = {row: tilt_rad(row) / travel for row, travel in travels.items()}
    # A level's curvature varies by a per cent along the tube, however long the travel.
    floors = [v * max(_READING_SIGMA / travels[row], 0.01) for row, v in values.items()]
    found = conclude(page, row_singles(quantity, values), median(floors or [0.0]))
    found = offer_arcseconds(page, found, key, 3).with_notices(_check_travels(page))

    def working() -> list[Block]:
        cells = {
            r: [moved(r), f"{tilt_rad(r) / ARCSEC:.2f}″", f"{travels[r]:.2f}", f"{v / ARCSEC:.3f}″"]
            for r, v in values.items()
        }
        header = [page.method.columns[0].label, "Tilt", "Travel, divisions", "μ = tilt / travel"]
        return [*formulas(formula), row_table(header, cells)]

    return replace(found, working=working)


def _by_screw(page: Page) -> Reduction:
    pitch_mm, side_mm, arm_mm = (page.settings[key] for key in ("pitch", "side", "arm"))
    if not (arm_mm or side_mm):
        message = "needs the distance between the foot screws, or a level tester's arm"
        return Reduction(notices=[Notice.needs("missing", message, key="side", table="page")])
    turn_rad = pitch_mm / (arm_mm or side_mm * math.sin(math.pi / 3))
    lever = f"{arm_mm:g} mm" if arm_mm else f"({side_mm:g} mm · sin 60°)"
    formula = f"one turn tilts by {pitch_mm:g} mm / {lever} = {turn_rad / ARCSEC:.2f}″"
    return _reduce(
        page, lambda row: row["turns"] * turn_rad, formula, lambda row: f"{row['turns']:g}"
    )


def _by_swing(page: Page) -> Reduction:
    tilt_rad, rise, base = (page.settings[key] for key in ("tilt", "rise", "base"))
    if not tilt_rad and not (rise and base):
        message = "needs the tilt of the axis, as an angle or as a rise over a base"
        return Reduction(
            notices=[Notice.needs("missing", message, key="base" if rise else "tilt", table="page")]
        )
    found = "" if tilt_rad else f"{rise:g} / {base:g} = "
    tilt_rad = abs(tilt_rad or rise / base)
    formula = f"J = {found}{tilt_rad / ARCSEC:.1f}″      tilt of the level = J sin A"
    return _reduce(
        page,
        lambda row: tilt_rad * abs(math.sin(row["swing"])),
        formula,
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
_method = partial(Method, needs=Need.DATE, goal=Goal.CONSTANTS)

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
