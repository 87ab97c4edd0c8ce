"""The colours of each mode. Everything that paints itself takes them from `current()`."""

from dataclasses import dataclass
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QFontDatabase


@dataclass(frozen=True)
class Theme:
    """`east` is also the colour of south stars and `west` of north ones. At night every colour
    has zero green and blue, so no blend or antialiased edge can leak white."""

    name: str
    window: str
    base: str  # behind entries, tables and plots
    text: str
    dim: str
    line: str
    accent: str
    on_accent: str
    selection: str
    warning: str
    warning_base: str
    east: str
    west: str
    contour: str = "#1560bd"  # on a chart, as are the two tints
    shoal: str = "#6db8ec"
    drying: str = "#9dbb5e"

    @property
    def is_night(self) -> bool:
        return self.name == "night"


DAY = Theme(
    name="day",
    window="#f2f1ed",
    base="#ffffff",
    text="#1b1d22",
    dim="#5d626c",
    line="#c9c8c2",
    accent="#1f4e8c",
    on_accent="#ffffff",
    selection="#d5e3f6",
    warning="#a8320a",
    warning_base="#fdeee2",
    east="#c01818",
    west="#000000",
)
CONTRAST = Theme(
    name="contrast",
    window="#ffffff",
    base="#ffffff",
    text="#000000",
    dim="#000000",
    line="#000000",
    accent="#000000",
    on_accent="#ffffff",
    selection="#ffe600",
    warning="#b00000",
    warning_base="#ffffff",
    east="#c00000",
    west="#000000",
)
NIGHT = Theme(
    name="night",
    window="#000000",
    base="#0a0000",
    text="#e00000",
    dim="#b40000",
    line="#640000",
    accent="#d00000",
    on_accent="#000000",
    selection="#420000",
    warning="#ff0000",
    warning_base="#2a0000",
    east="#ff0000",
    west="#a00000",
    contour="#a00000",
    shoal="#600000",
    drying="#980000",
)
PAPER = Theme(
    name="paper",
    window="#ffffff",
    base="#ffffff",
    text="#000000",
    dim="#444444",
    line="#999999",
    accent="#000000",
    on_accent="#ffffff",
    selection="#eeeeee",
    warning="#000000",
    warning_base="#ffffff",
    east="#b00000",
    west="#000000",
)
THEMES = {theme.name: theme for theme in (DAY, CONTRAST, NIGHT)}


class _State(QObject):
    changed = Signal()
    theme = DAY


@cache
def state() -> _State:
    """Its `changed` signal fires after the mode or the size of type has changed."""
    return _State()


def current() -> Theme:
    return state().theme


@cache
def font_family() -> str:
    """DejaVu Sans from matplotlib's data, so that Greek letters and primes never go missing."""
    spec = find_spec("matplotlib")
    folder = Path(spec.origin if spec and spec.origin else ".").parent / "mpl-data/fonts/ttf"
    for name in ("DejaVuSans.ttf", "DejaVuSans-Bold.ttf", "DejaVuSans-Oblique.ttf"):
        QFontDatabase.addApplicationFont(str(folder / name))
    return "DejaVu Sans"
