"""The micrometer's contact width and backlash, from its drum read forward and backward."""

from dataclasses import replace
from functools import partial

from starpair.errors import Notice
from starpair.methods.constants.adopting import (
    conclude,
    offer,
    row_singles,
    row_table,
    warned,
)
from starpair.notation import kinds, printing
from starpair.notation.constants import TIME_SECOND, centred
from starpair.notation.fields import Field
from starpair.reduction import quantities
from starpair.reduction.blocks import Block
from starpair.reduction.method import Goal, Method, Need
from starpair.reduction.page import Page
from starpair.reduction.results import Reduction
from starpair.reduction.working import formulas

_DRUM_SIGMA_TURNS = 0.002  # one setting at best
# Width and backlash are hundredths of a turn, and a drum that passes zero adds one whole turn.
_LARGEST_TURNS, _FARTHEST_TURNS = 0.2, 1.5


def _from_drum(page: Page, quantity: quantities.Quantity, sign: int) -> Reduction:
    """`sign` is that of the forward reading in the result."""
    screw_rad = page.instrument.micrometer_value_rad
    if not screw_rad:
        message = "needs the instrument's micrometer value"
        notice = Notice.needs("missing", message, key="micrometer_value", table="instrument")
        return Reduction(notices=[notice])
    turn_s, divisions = screw_rad / TIME_SECOND, page.settings["divisions"]
    apart = {row: sign * (row["forward"] - row["backward"]) / divisions for row in page.rows}
    turns = {row: centred(difference, 1.0) for row, difference in apart.items()}
    message = "the readings are far apart: are they in turns, or has the drum divisions?"
    notices = [
        Notice.warning("drum-unit", message, row.index, "backward")
        for row in page.rows
        if row.use and (abs(turns[row]) > _LARGEST_TURNS or abs(apart[row]) > _FARTHEST_TURNS)
    ]
    floor_s = _DRUM_SIGMA_TURNS * turn_s
    found = conclude(
        page, row_singles(quantity, {r: t * turn_s for r, t in turns.items()}), floor_s
    )
    if found.results and found.results[0].value < -floor_s:
        message = "the result is negative: forward is the way in which the readings increase"
        found = warned(found, "negative", message)
    elif found.results:
        found = offer(page, found, quantity.key, round(max(found.results[0].value, 0.0), 4))

    def working() -> list[Block]:
        difference = "forward − backward" if sign > 0 else "backward − forward"
        formula = f"{quantity.label} = ({difference}) R / 15      R / 15 = {turn_s:.4f} s"
        if divisions != 1:
            formula += f"      one turn = {divisions:g} divisions"
        signed = partial(printing.signed, decimals=4)
        cells = {
            row: [f"{row['forward']:g}", f"{row['backward']:g}", signed(t), signed(t * turn_s)]
            for row, t in turns.items()
        }
        header = ["Forward", "Backward", "Difference, turns", "Seconds"]
        return [*formulas(formula), row_table(header, cells)]

    return replace(found, working=working).with_notices(notices)


def _drum_method(name: str, summary: str, event: str, sign: int) -> Method:
    title = name.replace("-", " ").capitalize()
    quantity = quantities.plain(name.replace("-", "_"), title, "", "s", 4)
    drum = kinds.number("", -1e4, 1e4)
    return Method(
        name,
        title,
        summary,
        tuple(
            Field(way, f"Drum, {way}", drum, f"{event}, with the readings {run}", required=True)
            for way, run in (("forward", "increasing"), ("backward", "decreasing"))
        ),
        partial(_from_drum, quantity=quantity, sign=sign),
        settings=(
            Field(
                "divisions",
                "Divisions in a turn",
                kinds.number("", 1, 1000),
                "blank if the readings are in turns",
                default=1.0,
            ),
        ),
        constants=("micrometer_value",),
        needs=Need.DATE,
        goal=Goal.CONSTANTS,
    )


CONTACT_WIDTH = _drum_method(
    "contact-width",
    "Where a contact of the recording micrometer closes, from either side.",
    "where the contact closes",
    -1,
)
BACKLASH = _drum_method(
    "backlash",
    "The movable wire is set on a fixed mark from either side.",
    "with the wire on the mark",
    1,
)
