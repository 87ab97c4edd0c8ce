"""Latitude, longitude, ξ and η as they stand, large, and whether to go on."""

from PySide6.QtWidgets import QGridLayout, QWidget

from starpair.notation.printing import Units
from starpair.observing.deflection_progress import Progress, Verdict
from starpair.reduction.results import Result
from starpair_ui.deflection.convergence import ConvergencePlot
from starpair_ui.widgets.basics import column, label, panel, restyle

_NAMES = ("Latitude", "Longitude", "ξ, deflection to the north", "η, deflection to the east")
_UNKNOWN = "–"


class Readout(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._history: dict[int, tuple[Result, ...]] = {}
        self.values = [label(_UNKNOWN, role) for role in ("title", "title", "result", "result")]
        grid = QGridLayout()
        for k, (name, value) in enumerate(zip(_NAMES, self.values, strict=True)):
            grid.addLayout(column(label(name, "hint"), value, spacing=0), *divmod(k, 2))
            grid.setColumnStretch(k % 2, 1)
        self.plot, self.verdict = ConvergencePlot(), label(wrap=True)
        card = panel(column(grid, self.verdict, margin=8), "card")
        self.setLayout(column(card, (self.plot, 100), None))

    def forget(self) -> None:
        self._history = {}

    def show_progress(self, progress: Progress | None, units: Units, wanted_rad: float) -> None:
        results = [*progress.position, *progress.deflection] if progress else []
        for k, value in enumerate(self.values):
            value.setText(results[k].text(units) if k < len(results) else _UNKNOWN)
        count = progress.count if progress else 0
        self._history = {n: pair for n, pair in self._history.items() if n < count}
        if progress and len(progress.deflection) == 2:
            self._history[count] = tuple(progress.deflection)
        self.plot.show_history(self._history, wanted_rad)
        self.plot.setVisible(bool(self._history))
        stars = "1 star" if count == 1 else f"{count} stars"
        self.verdict.setText(f"{stars}. {progress.advice}" if progress and count else "")
        going_on = progress is None or progress.verdict is Verdict.GO_ON
        restyle(self.verdict, "role", "" if going_on else "heading")
