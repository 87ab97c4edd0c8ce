"""A sheet as a checker has it: only the printed text, each figure good to half its last digit.

Angles and times are both read as radians, a second of time being 15″, so the factors 15 and
sin 1″ of the printed formulas drop out.
"""

import math
import operator
import re

from starpair.reduction.blocks import Facts, Grid, Heading, Paragraph

ARCSEC = math.radians(1 / 3600)
SECOND = 15 * ARCSEC
_UNITS = {"°": 3600 * ARCSEC, "′": 60 * ARCSEC, "″": ARCSEC, "": 1.0}
_UNITS |= {"h": 3600 * SECOND, "m": 60 * SECOND, "s": SECOND}
_UNITS |= {"gon": math.pi / 200, "mgon": math.pi / 200e3}
_PART = r"(\d+(?:\.(\d+))?) ?(°|′|″|m?gon|[hms]\b|)"
_FIGURE = rf"[+−-]?(?:{_PART} ?)+"


def _lifted(function):
    """The function for figures, whose roundings it carries along to the first order."""

    def apply(*figures):
        figures = [f if isinstance(f, Figure) else Figure(f) for f in figures]
        values = [figure.value for figure in figures]
        result = Figure(function(*values))
        for k, figure in enumerate(figures):
            if step := figure.slack:
                moved = function(*values[:k], values[k] + step, *values[k + 1 :])
                slope = math.remainder(moved - result.value, math.tau) / step
                for source, size in figure.roundings.items():
                    result.roundings[source] = result.roundings.get(source, 0) + slope * size
        return result

    return apply


def _reversed(function):
    return _lifted(lambda a, b: function(b, a))


class Figure:
    """A value, with what the rounding of each printed figure behind it can have done to it."""

    def __init__(self, value, rounding=0.0, text="", is_angle=False):
        self.value, self.text, self.is_angle = value, text, is_angle
        self.roundings = {object(): rounding} if rounding else {}

    @property
    def slack(self):
        return sum(map(abs, self.roundings.values()))

    __add__ = __radd__ = _lifted(operator.add)
    __mul__ = __rmul__ = _lifted(operator.mul)
    __sub__, __rsub__ = _lifted(operator.sub), _reversed(operator.sub)
    __truediv__, __rtruediv__ = _lifted(operator.truediv), _reversed(operator.truediv)
    __neg__, __abs__ = _lifted(operator.neg), _lifted(abs)


sin, cos, tan, asin, acos, atan, atan2 = map(
    _lifted, (math.sin, math.cos, math.tan, math.asin, math.acos, math.atan, math.atan2)
)


def centred(angle, turn=math.tau):
    return angle - round(angle.value / turn) * turn


def mean(figures, weights=None):
    """Taken about the first, so that it holds across 0 h and 360°."""
    figures = list(figures)
    weights = list(weights or [1] * len(figures))
    offsets = (w * centred(f - figures[0]) for f, w in zip(figures, weights, strict=True))
    return figures[0] + sum(offsets) / sum(weights)


def read(text):
    """The figure with which a text begins. A blank stands for nothing to add."""
    if not text:
        return Figure(0.0)
    parts = re.findall(_PART, re.match(_FIGURE, text)[0])
    value = sum(float(number) * _UNITS[unit] for number, _, unit in parts)
    _, decimals, unit = parts[-1]
    sign = -1 if text[0] in "−-" else 1
    return Figure(sign * value, _UNITS[unit] / 2 / 10 ** len(decimals), text, bool(unit))


def agree(printed, computed, turn=math.tau):
    """Require that a printed figure is what the checker gets, within the roundings of both."""
    miss = printed - computed
    miss = centred(miss, turn) if printed.is_angle else miss
    unit, name = (ARCSEC, "″") if printed.is_angle else (1, "")
    assert abs(miss.value) <= miss.slack * 1.001 + 1e-12, (
        f"{printed.text} is off by {miss.value / unit:.5f}{name}; "
        f"rounding explains {miss.slack / unit:.5f}{name}"
    )


class Column:
    """Labelled cells: a column of steps, a row of a table, or a list of facts."""

    def __init__(self, title, cells, struck=False):
        self.title, self.cells = title, cells
        self.used = not struck and "struck out" not in title

    def texts(self, label):
        return [text for *labels, text in self.cells if label in labels]

    def text(self, label):
        return self.texts(label)[0]

    def __contains__(self, label):
        return any(self.texts(label))

    def __getitem__(self, label):
        assert label in self, f"{self.title} lacks {label}"
        return read(self.text(label))

    def last(self, label):
        return read(self.texts(label)[-1])

    def term(self, label):
        """A line that is left out where it is nothing."""
        return self[label] if label in self else Figure(0.0)

    def check_term(self, label, computed):
        """Check such a line, and return it. It may be missing only if it is too small to print."""
        agree(self[label] if label in self else read("0.00″"), computed)
        return self.term(label)

    def seconds(self, label):
        """A bare number whose label says that it counts seconds."""
        figure = self[label]
        return Figure(figure.value * SECOND, figure.slack * SECOND, figure.text, True)

    def split(self, label):
        """The cells before the line with this label, and the rest."""
        at = next(k for k, cell in enumerate(self.cells) if label in cell[:-1])
        return Column(self.title, self.cells[:at]), Column(self.title, self.cells[at:])


class Sheet:
    """Printed blocks, sorted into prose, columns of steps, rows of tables and facts."""

    def __init__(self, blocks, title=""):
        self.blocks, self.title = list(blocks), title
        self.prose = " ".join(b.text for b in self.blocks if isinstance(b, Paragraph))
        facts = [item for b in self.blocks if isinstance(b, Facts) for item in b.items]
        self.facts, self.columns, self.rows = Column("the facts", facts), [], []
        for grid in (b for b in self.blocks if isinstance(b, Grid)):
            if list(grid.header[:2]) == ["", ""]:
                for k, name in enumerate(grid.header[2:], 2):
                    self.columns.append(Column(name, [(*row[:2], row[k]) for row in grid.rows]))
            else:
                for k, row in enumerate(grid.rows):
                    cells = list(zip(grid.header, row, strict=True))
                    self.rows.append(Column(row[0], cells, k in grid.struck))

    def sections(self):
        """What stands under each heading."""
        starts = [k for k, block in enumerate(self.blocks) if isinstance(block, Heading)]
        ends = [*starts[1:], None]
        return [
            Sheet(self.blocks[start:end], self.blocks[start].text)
            for start, end in zip(starts, ends, strict=False)
        ]

    def having(self, label):
        """The columns and rows with this label."""
        return [each for each in self.columns + self.rows if label in each]

    def says(self, *formulas):
        """Require the formulas by which the checker goes on."""
        for formula in formulas:
            assert formula in self.prose

    def given(self, symbol):
        """A figure stated in the prose as `symbol = figure`, or None."""
        found = re.search(rf"(?<!\S){re.escape(symbol)} = ({_FIGURE})", self.prose)
        return read(found[1].strip()) if found else None

    def azimuth(self, column, label):
        """From north, as the formulas count it."""
        figure = column[label]
        figure.value += math.pi if "printed from south" in self.prose else 0.0
        return figure
