"""Type and its measures, in tenths of a point, so that text is the same on screen and on paper."""

import threading
from functools import lru_cache

from PySide6.QtGui import QFont, QFontMetricsF

from starpair_ui.look.theme import font_family

MM = 720 / 25.4
BODY, SMALL, SMALLEST = 84, 72, 62
LINE_SPACING = 1.2


class _Fonts(threading.local):
    """Pages are laid out in one thread and painted in another, and two may not share a QFont."""

    def __init__(self) -> None:
        self.made: dict[tuple[int, bool, bool, bool], QFont] = {}


_FONTS = _Fonts()


def font(size: int, bold: bool = False, struck: bool = False, sloping: bool = False) -> QFont:
    key = size, bold, struck, sloping
    if key not in _FONTS.made:
        face = _FONTS.made[key] = QFont(font_family())
        face.setPixelSize(size)
        face.setBold(bold)
        face.setItalic(sloping)
        face.setStrikeOut(struck)
        # Any stated spacing turns ligatures off; a search of the PDF for "fi" would miss "ﬁ".
        # PySide6 6.8 cannot make the QFont.Tag that setFeature needs.
        face.setLetterSpacing(QFont.SpacingType.PercentageSpacing, 100)
        face.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    return _FONTS.made[key]


@lru_cache(maxsize=50_000)
def text_width(text: str, size: int, bold: bool = False) -> float:
    metrics = QFontMetricsF(font(size, bold))
    return max(metrics.horizontalAdvance(line) for line in text.split("\n")) + 2
