"""Lines, arcs and words as plain SVG. Qt draws only SVG Tiny, so there are no markers or styles.

Points are complex numbers, x to the right and y down. Headings are degrees clockwise from the top.
"""

import cmath
import math
from xml.sax.saxutils import escape

INK, GREY, PALE, BLUE, RED = "#1b1d22", "#5d626c", "#b9bcc2", "#1f4e8c", "#c01818"
WIDTH = 720
_RULES_TOP, _LINE = 304, 20  # the sign rules stand under the panels


def towards(heading_deg: float, length: float) -> complex:
    return cmath.rect(length, math.radians(heading_deg - 90))


def heading_of(step: complex) -> float:
    return math.degrees(cmath.phase(step)) + 90


def _pair(point: complex) -> str:
    return f"{point.real:.1f},{point.imag:.1f}"


class Figure:
    def __init__(self) -> None:
        self._parts: list[str] = []

    def line(
        self, *points: complex, colour: str = INK, width: float = 1.3, dashed: bool = False
    ) -> None:
        dashes = ' stroke-dasharray="5,4"' if dashed else ""
        self._parts.append(
            f'<polyline points="{" ".join(map(_pair, points))}" fill="none" stroke="{colour}" '
            f'stroke-width="{width}"{dashes}/>'
        )

    def solid(self, *corners: complex, colour: str = INK) -> None:
        self._parts.append(f'<polygon points="{" ".join(map(_pair, corners))}" fill="{colour}"/>')

    def box(
        self,
        centre: complex,
        width: float,
        height: float,
        corner: float = 2,
        colour: str = GREY,
        fill: str = "none",
    ) -> None:
        self._parts.append(
            f'<rect x="{centre.real - width / 2:.1f}" y="{centre.imag - height / 2:.1f}" '
            f'width="{width}" height="{height}" rx="{corner}" fill="{fill}" stroke="{colour}"/>'
        )

    def circle(
        self, centre: complex, radius: float, colour: str = GREY, fill: str = "none"
    ) -> None:
        self._parts.append(
            f'<circle cx="{centre.real:.1f}" cy="{centre.imag:.1f}" r="{radius}" fill="{fill}" '
            f'stroke="{colour}" stroke-width="1.3"/>'
        )

    def arc(
        self, centre: complex, radius: float, from_deg: float, to_deg: float, colour: str = GREY
    ) -> None:
        start, end = (centre + towards(heading, radius) for heading in (from_deg, to_deg))
        flags = f"{abs(to_deg - from_deg) > 180:d},{to_deg > from_deg:d}"
        self._parts.append(
            f'<path d="M{_pair(start)} A{radius},{radius} 0 {flags} {_pair(end)}" fill="none" '
            f'stroke="{colour}" stroke-width="1.4"/>'
        )

    def text(
        self, at: complex, words: str, colour: str = INK, anchor: str = "middle", bold: bool = False
    ) -> None:
        """`at` is at the middle height of the letters."""
        weight = ' font-weight="bold"' if bold else ""
        self._parts.append(
            f'<text x="{at.real:.1f}" y="{at.imag + 4.5:.1f}" fill="{colour}" '
            f'text-anchor="{anchor}"{weight}>{escape(words)}</text>'
        )

    def _tip(self, at: complex, heading_deg: float, colour: str) -> None:
        self.solid(
            at, *(at + towards(heading_deg + side, 9) for side in (158, -158)), colour=colour
        )

    def arrow(self, start: complex, end: complex, colour: str = BLUE) -> None:
        self.line(start, end, colour=colour, width=1.4)
        self._tip(end, heading_of(end - start), colour)

    def angle(
        self,
        centre: complex,
        radius: float,
        from_deg: float,
        to_deg: float,
        name: str = "",
        colour: str = BLUE,
    ) -> None:
        """An arc with a tip at the end towards which the angle counts."""
        self.arc(centre, radius, from_deg, to_deg, colour)
        along_deg = math.copysign(90 - math.degrees(4 / radius), to_deg - from_deg)
        self._tip(centre + towards(to_deg, radius), to_deg + along_deg, colour)
        if name:
            self.text(centre + towards((from_deg + to_deg) / 2, radius + 12), name, colour)

    def star(self, at: complex, colour: str = INK) -> None:
        self.solid(*(at + towards(36 * k, 3.4 if k % 2 else 8.5) for k in range(10)), colour=colour)

    def mark(self, at: complex) -> None:
        self.solid(*(at + towards(120 * k, 8) for k in range(3)))

    def svg(self, rules: list[str]) -> str:
        """On white, so that it can be read on a dark web page too."""
        self.line(complex(12, _RULES_TOP - 17), complex(WIDTH - 12, _RULES_TOP - 17), colour=PALE)
        for k, rule in enumerate(rules):
            self.text(complex(14, _RULES_TOP + k * _LINE), rule, anchor="start")
        height = _RULES_TOP + len(rules) * _LINE
        head = (
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" '
            f'viewBox="0 0 {WIDTH} {height}" font-family="DejaVu Sans, Verdana, sans-serif" '
            f'font-size="13">\n<rect width="{WIDTH}" height="{height}" fill="#ffffff"/>'
        )
        return "\n".join([head, *self._parts, "</svg>\n"])
