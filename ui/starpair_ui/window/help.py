"""The Help menu: the manual at the page for what is on screen, the list of keys, the credits."""

from collections.abc import Iterable, Sequence

from PySide6.QtWidgets import QApplication, QDockWidget, QTabWidget, QWidget

from starpair import __version__
from starpair.observing.session import Session
from starpair_ui.widgets.basics import ask, run_dialog
from starpair_ui.widgets.lazy import Lazy

_IN_A_BOX = (
    ("Enter", "Accept the box and move on; on an empty box, skip it"),
    ("↑ ↓", "The field before or after; in a list of names, choose"),
    ("Esc", "Take back what is typed but not yet accepted"),
    ("Space", "In an empty time box, stamp the time"),
    (";", "One more box for a thread, microscope or setting"),
    ("-", "A missed thread"),
    ("PgUp, PgDown", "The row before or after"),
)
_ABOUT = f"""Starpair {__version__}, an observing assistant for geodetic field astronomy.

Stars: Hipparcos 2 (ESA, F. van Leeuwen), Gaia DR3 (ESA/Gaia/DPAC, CC BY-SA 3.0 IGO) and \
d3-celestial (Olaf Frohn, BSD 3-Clause). Earth orientation: IERS. Astronomy: ERFA. \
Each example book names its source."""


def show_manual(
    window: QWidget,
    session: Session,
    screens: Sequence[QWidget],
    menu_keys: Iterable[tuple[str, str]],
    keys: bool = False,
) -> None:
    """With `keys`, or if the manual is open already, at the list of keys."""
    from starpair_ui.manual.dialog import KEYS_PAGE, ManualDialog
    from starpair_ui.manual.pages import Manual
    from starpair_ui.manual.topics import place_for

    dialog = QApplication.activeModalWidget()
    if isinstance(dialog, ManualDialog):
        dialog.show_keys()
        return
    manual, page = Manual({KEYS_PAGE: _keys_page(menu_keys)}), session.page
    place = place_for(manual, [*_dialogs(window, dialog), *screens], page.method if page else None)
    run_dialog(ManualDialog(dialog or window, manual, KEYS_PAGE if keys else place))


def _dialogs(window: QWidget, dialog: QWidget | None) -> list[QWidget]:
    """The frontmost first."""
    dialogs = []
    while dialog and dialog is not window:
        dialogs.append(dialog)
        dialog = dialog.parentWidget()
    return dialogs


def screens_in_use(dock: QDockWidget, simulator: QWidget, tabs: QTabWidget) -> list[QWidget]:
    """The simulator if the focus is in it, then the workspace."""
    screens = []
    focus = QApplication.focusWidget()
    if focus and dock.isVisible() and dock.isAncestorOf(focus):
        screens.append(simulator)
    if workspace := tabs.currentWidget():
        screens.append(workspace)
    return [screen.widget if isinstance(screen, Lazy) else screen for screen in screens]


def _keys_page(menu_keys: Iterable[tuple[str, str]]) -> str:
    """Markdown written from the menus themselves, so that it cannot fall behind them."""
    lines = ["# Keys", "", "The Plan and the simulator show their own keys on their buttons."]
    for title, keys in (("In an entry box", _IN_A_BOX), ("Anywhere in the window", menu_keys)):
        lines += ["", f"## {title}", "", "| Key | Does |", "|---|---|"]
        lines += [f"| `{key}` | {does} |" for key, does in keys]
    return "\n".join(lines)


def show_about(window: QWidget) -> None:
    ask(window, _ABOUT)
