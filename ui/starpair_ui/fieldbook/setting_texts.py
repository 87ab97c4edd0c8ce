"""The words for circle settings, which the banner and "Where is it now?" share."""

from starpair.notation.printing import Units
from starpair.observing.orientation import Orientation
from starpair.reduction.reducer import ReducedPage


def settings_text(units: Units, horizontal_rad: float, vertical_rad: float | None = None) -> str:
    named = {"horizontal": horizontal_rad, "vertical": vertical_rad}
    parts = (f"{name} {units.circle(rad, -1)}" for name, rad in named.items() if rad is not None)
    return "    ".join(part.replace(" ", "\u00a0") for part in parts)


def orientation_text(found: Orientation, page: ReducedPage) -> str:
    """Where the circle's orientation is from or, if from no pointing, how to get it."""
    if found.page and found.row:
        row = found.row
        place = "row" if found.page.number == page.number else f"page {found.page.number}, row"
        name = row.target.name if row.target else row["mark"]
        return f"Circle oriented on {name}, {place} {row.index + 1}."
    setup, columns = page.setup, page.method.columns if page.method else ()
    north = setup.units.circle(setup.instrument.as_engraved_rad("horizontal", found.north_rad), -1)
    if found.north_rad and not found.new_set:
        return f"Circle oriented as the book says: north reads {north}."
    in_set = f" in set {found.new_set}" if found.new_set else ""
    if any(column.key == "horizontal" and not column.rare for column in columns):
        remedy = "The first pointing on a known star orients it."
    else:
        remedy = "Ctrl+W orients it on a star."
    return f"Circle not yet oriented{in_set}: north is taken to read {north}. {remedy}"
