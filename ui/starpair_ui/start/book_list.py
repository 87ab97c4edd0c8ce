"""The books that the first screen offers to open."""

import re
from collections.abc import Sequence
from functools import cache
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QListWidgetItem

import starpair_data
from starpair.methods.registry import METHODS
from starpair.notation.text import read_text
from starpair.reduction.method import Goal
from starpair_ui.widgets.basics import HeadedList

_RECENT_SHOWN = 4
# A book of several kinds is listed once, under the first that it has. The last is shown first.
_HEADINGS = {
    Goal.COAST: "Examples of tides and soundings",
    Goal.MAGNETIC: "Examples of magnetic stations",
    Goal.SURVEY: "Examples of surveys",
}


@cache  # only the examples are asked, and they do not change
def _title(path: Path) -> str:
    match = re.search(r'^title = "(.*)"', read_text(path), re.M)
    return match[1] if match else path.stem


@cache
def _has_goal(path: Path, goal: Goal) -> bool:
    names = re.findall(r'^method = "(.*)"', read_text(path), re.M)
    return any(name in METHODS and METHODS[name].goal is goal for name in names)


class BookList(HeadedList):
    example_chosen = Signal(object)
    book_chosen = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.setWordWrap(True)
        self.setTextElideMode(Qt.TextElideMode.ElideNone)
        self.setResizeMode(HeadedList.ResizeMode.Adjust)
        self.setSpacing(2)
        self.itemClicked.connect(self._choose)
        self.itemActivated.connect(self._choose)

    def show_books(self, recent: Sequence[Path]) -> None:
        self.clear()
        examples = sorted(starpair_data.EXAMPLES.glob("*.toml"))
        groups = {"Your books": list(recent[:_RECENT_SHOWN]), "Examples": []}
        groups |= {heading: [] for heading in reversed(_HEADINGS.values())}
        for path in examples:
            own = (heading for goal, heading in _HEADINGS.items() if _has_goal(path, goal))
            groups[next(own, "Examples")].append(path)
        for heading, paths in groups.items():
            if paths:
                self.add_heading(heading)
            for path in paths:
                item = QListWidgetItem(_title(path) if path in examples else path.stem, self)
                item.setData(Qt.ItemDataRole.UserRole, str(path))
        self.setCurrentRow(1)

    def _choose(self, item: QListWidgetItem) -> None:
        if name := item.data(Qt.ItemDataRole.UserRole):
            is_example = Path(name).parent == starpair_data.EXAMPLES
            (self.example_chosen if is_example else self.book_chosen).emit(Path(name))
