"""The words for circle settings, which the banner and "Where is it now?" share."""

from starpair.notation.printing import Units
from starpair.observing.orientation import Orientation
from starpair.reduction.reducer import ReducedPage


def settings_text(units: Units, horizontal_rad: float, vertical_rad: float | None = None) -> str:
    named = {"horizontal": horizontal_rad, "vertical": vertical_rad}
    parts = (f"{name} {units.circle(rad, -1)}" for name, rad in named.items() if rad is not None)
    return "    ".join(part.replace(" ", "\u00a0") for part in parts)


def orientation_text(found: Orientation, in_hand: ReducedPage | None, units: Units) -> str:
    if found.page and found.row:
        row = found.row
        elsewhere = in_hand is None or found.page.number != in_hand.number
        place = f"page {found.page.number}, row" if elsewhere else "row"
        name = row.target.name if row.target else row["mark"]
        return f"Circle oriented on {name}, {place} {row.index + 1}."
    if found.north_rad and in_hand:
        engraved_rad = in_hand.setup.instrument.as_engraved_rad("horizontal", found.north_rad)
    else:
        engraved_rad = found.north_rad
    in_set = f" in set {found.new_set}" if found.new_set else ""
    text = (
        f"Circle not yet oriented{in_set}: north is taken to read {units.circle(engraved_rad, -1)}."
    )
    columns = in_hand.method.columns if in_hand and in_hand.method else ()
    horizontal = next((column for column in columns if column.key == "horizontal"), None)
    if horizontal is None:
        return text
    where = " (under More)" if horizontal.rare else ""
    return f"{text} Book the horizontal circle{where} on a known star."
