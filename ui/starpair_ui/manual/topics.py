"""Which place in the manual explains what is on the screen."""

from PySide6.QtWidgets import QWidget

from starpair.reduction.method import Method
from starpair_ui.manual.pages import HOME, SURVEY, Manual

# By the package, module or class of a widget, so that a new dialog has its package's page.
# None stands for the page of the method in hand.
TOPICS: dict[str, str | None] = {
    "starpair_ui.window.start_page": "docs/first-night.md",
    "starpair_ui.start": "docs/first-night.md",
    "starpair_ui.plan": "docs/planning.md",
    "starpair_ui.fieldbook": None,
    "starpair_ui.fieldbook.dialogs.IdentifyDialog": (
        "docs/methods/star-checks.md#which-star-was-that"
    ),
    "starpair_ui.fieldbook.dialogs.PageTextDialog": "docs/book-format.md#a-page",
    "starpair_ui.deflection": "docs/live-link.md#a-deflection-station-in-twenty-minutes",
    "starpair_ui.results": "docs/window.md#results",
    "starpair_ui.printing": "docs/window.md#results",
    "starpair_ui.simulator": "docs/simulator.md",
    "starpair_ui.settings": "docs/book-format.md#the-head",
    "starpair_ui.settings.dialogs.PageDialog": None,
    "starpair_ui.exchange": "docs/import-export.md#import",
    "starpair_ui.exchange.exporting": "docs/import-export.md#export",
    "starpair_ui.exchange.own_stars": "docs/catalogue.md#your-own-stars",
    "starpair_ui.exchange.earth": "docs/import-export.md#earth-orientation",
}
# By the module of a part of a screen. While that is in view, its page goes before the screen's.
PARTS = {
    "starpair_ui.results.chart_panel": "docs/chart.md",
    "starpair_ui.results.scale_box": "docs/chart.md",
    "starpair_ui.results.network_panel": SURVEY,
    "starpair_ui.settings.survey": SURVEY,
}
WITHOUT_A_PAGE = "docs/window.md#the-field-book"


def place_for(manual: Manual, screens: list[QWidget], method_in_hand: Method | None) -> str:
    """For the first of the `screens` that has a topic. One on which a method is being chosen
    offers it as its `method`, and then that method's page is the answer."""
    for screen in screens:
        for part in screen.findChildren(QWidget):
            if type(part).__module__ in PARTS and part.isVisible():
                return PARTS[type(part).__module__]
        name = f"{type(screen).__module__}.{type(screen).__name__}"
        known = [part for part in TOPICS if f"{name}.".startswith(f"{part}.")]
        if not known:
            continue
        if place := TOPICS[max(known, key=len)]:
            return place
        method = getattr(screen, "method", None)
        method = method if isinstance(method, Method) else method_in_hand
        return (method and manual.place_of_method(method.name)) or WITHOUT_A_PAGE
    return HOME
