"""The menus, which are also the one list of the window's keys."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QApplication, QMenu

from starpair_ui.look.style import TYPE_SIZES_PX
from starpair_ui.window.help import show_about, show_keys

if TYPE_CHECKING:
    from starpair_ui.window.main_window import MainWindow


class Command(NamedTuple):
    """`keys` may hold several, parted by "; ". A `setting` is a (name, value) that it ticks."""

    text: str
    act: Callable[[], object]
    keys: str = ""
    setting: tuple[str, str] | None = None


def _commands(window: "MainWindow") -> dict[str, list[Command | None]]:
    documents, session, book = window.documents, window.session, window.field_book
    page, look = book.commands, window.appearance

    def in_book(act: Callable[[], object]) -> Callable[[], object]:
        return partial(window.in_field_book, act)

    return {
        "&File": [
            Command("New book", partial(window.show_tab, 0), "Ctrl+N"),
            Command("Open…", window.choose_book, "Ctrl+O"),
            Command("Save now", session.save, "Ctrl+S"),
            Command("Save as…", documents.save_as, "Ctrl+Shift+S"),
            Command("Restore an earlier copy…", documents.restore),
            None,
            Command("Import readings…", window.import_readings, "Ctrl+I"),
            Command(
                "Paste spreadsheet cells…",
                lambda: window.import_readings(QApplication.clipboard().text()),
                "Ctrl+Shift+V",
            ),
            Command("Export…", window.export, "Ctrl+E"),
            Command("Earth orientation tables…", window.earth_tables),
            None,
            Command("Print…", window.print_preview, "Ctrl+P"),
            Command("Quit", window.close, "Ctrl+Q"),
        ],
        "&Edit": [
            Command("Undo", session.undo, "Ctrl+Z"),
            Command("Redo", session.redo, "Ctrl+Y; Ctrl+Shift+Z"),
            None,
            Command("Stamp the time", in_book(book.stamp), "F9"),
            Command("Strike the row out, or restore it", in_book(page.strike), "F8"),
            Command("Which star was that?", in_book(page.identify), "F7"),
            Command("Insert a row", in_book(page.insert_row), "Ctrl+K"),
            Command("Delete the row", in_book(page.delete_row), "Ctrl+Shift+K"),
            None,
            Command("Show or fold rare columns", in_book(book.unfold), "F5"),
            Command("Form, rows, remarks in turn", in_book(book.switch_focus), "F6"),
            Command("The page's next table", in_book(book.step_table), "Ctrl+T"),
        ],
        "&Book": [
            Command("Station, instrument and clock…", page.book_settings, "F4"),
            Command("Units of angles…", partial(page.book_settings, "display")),
            None,
            Command("New page…", in_book(page.new_page), "F3"),
            Command("Page settings…", in_book(page.page_settings), "F2"),
            Command("Previous page", in_book(partial(book.step_page, -1)), "Ctrl+PgUp"),
            Command("Next page", in_book(partial(book.step_page, 1)), "Ctrl+PgDown"),
            Command("The page as text…", in_book(page.edit_text)),
            Command("Delete the page…", in_book(page.delete_page)),
        ],
        "&View": [
            *(
                Command(name, partial(window.show_tab, k), f"Ctrl+{k}")
                for k, name in enumerate(window.TABS)
            ),
            Command("Simulator", window.toggle_simulator, "Ctrl+4"),
            None,
            Command("Night or day", look.toggle_night, "F12"),
            *(
                Command(text, partial(look.choose, mode=mode), setting=("mode", mode))
                for mode, text in (
                    ("day", "Day"),
                    ("contrast", "Day, high contrast"),
                    ("night", "Night, red"),
                )
            ),
            None,
            *(
                Command(
                    f"{size.capitalize()} type",
                    partial(look.choose, size=size),
                    setting=("size", size),
                )
                for size in TYPE_SIZES_PX
            ),
            None,
            Command("Full screen", look.toggle_full_screen, "F11"),
        ],
        "&Help": [
            Command("Keys", lambda: show_keys(window, _keys(window)), "F1"),
            Command("About Starpair", partial(show_about, window)),
        ],
    }


def build_menus(window: "MainWindow") -> None:
    groups: dict[str, QActionGroup] = {}
    for title, commands in _commands(window).items():
        menu = QMenu(title, window)
        window.menuBar().addMenu(menu)
        for command in commands:
            if command is None:
                menu.addSeparator()
                continue
            action = menu.addAction(command.text)
            action.setShortcuts(QKeySequence.listFromString(command.keys) if command.keys else [])
            action.triggered.connect(partial(window.run_command, command.act))
            if command.setting:
                action.setCheckable(True)
                groups.setdefault(command.setting[0], QActionGroup(window)).addAction(action)
                menu.aboutToShow.connect(partial(_tick, window, action, *command.setting))


def _tick(window: "MainWindow", action: QAction, name: str, value: str) -> None:
    action.setChecked(window.appearance.chosen[name] == value)


def _keys(window: "MainWindow") -> Iterator[tuple[str, str]]:
    for commands in _commands(window).values():
        yield from (
            (c.keys.replace(";", ","), c.text.rstrip("…")) for c in commands if c and c.keys
        )
