"""Building the menu bar, and the list of keys, from a table of commands."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu

from starpair_ui.window.appearance import Appearance


class Command(NamedTuple):
    """`keys` may hold several, parted by "; ". A `setting` is a (name, value) that it ticks."""

    text: str
    act: Callable[[], object]
    keys: str = ""
    setting: tuple[str, str] | None = None
    repeats: bool = True  # while its key is held


Menus = dict[str, list[Command | None]]  # by title; None is a separating line


def build_menus(
    window: QMainWindow,
    menus: Menus,
    run: Callable[[Callable[[], object]], object],
    appearance: Appearance,
) -> None:
    """`run` is handed the act of each command that is chosen."""
    groups: dict[str, QActionGroup] = {}
    for title, commands in menus.items():
        menu = QMenu(title, window)
        window.menuBar().addMenu(menu)
        for command in commands:
            if command is None:
                menu.addSeparator()
                continue
            action = menu.addAction(command.text)
            action.setShortcuts(QKeySequence.listFromString(command.keys) if command.keys else [])
            action.setAutoRepeat(command.repeats)
            action.triggered.connect(partial(run, command.act))
            if command.setting:
                action.setCheckable(True)
                groups.setdefault(command.setting[0], QActionGroup(window)).addAction(action)
                menu.aboutToShow.connect(partial(_tick, appearance, action, *command.setting))


def _tick(appearance: Appearance, action: QAction, name: str, value: str) -> None:
    action.setChecked(appearance.chosen[name] == value)


def listed_keys(menus: Menus) -> Iterator[tuple[str, str]]:
    for commands in menus.values():
        yield from (
            (c.keys.replace(";", ","), c.text.rstrip("…")) for c in commands if c and c.keys
        )
