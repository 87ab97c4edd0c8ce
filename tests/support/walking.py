"""Walking through the window as a newcomer does: things are found by the words on the screen,
and a click goes to whatever lies on top at that place."""

from pypdf import PdfReader
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QApplication,
    QLineEdit,
    QListWidget,
    QMenuBar,
    QTabBar,
)

from support.screen import type_text


def in_view(kind):
    """The visible widgets of a class, in the dialog or else the window."""
    top = QApplication.activeModalWidget() or QApplication.activeWindow()
    return [widget for widget in top.findChildren(kind) if widget.isVisible()]


def _reads(text, words):
    return text.replace("&", "").startswith(words)


def click(widget, at=None):
    """Fails if that place is scrolled out of sight or covered."""
    QApplication.processEvents()
    at, top = at or widget.rect().center(), widget.window()
    hit = top.childAt(widget.mapTo(top, at)) or top
    assert hit is widget or widget.isAncestorOf(hit), f"{widget} is hidden by {hit}"
    QTest.mouseClick(hit, Qt.MouseButton.LeftButton, pos=hit.mapFrom(widget, at))
    QApplication.processEvents()


def click_button(words):
    """A push button, an option or a check box, by the beginning of its label."""
    found = [button for button in in_view(QAbstractButton) if _reads(button.text(), words)]
    assert len(found) == 1, f"{len(found)} buttons read “{words}”"
    click(found[0], QPoint(12, found[0].height() // 2))


def click_tab(words):
    tabs = [(bar, k) for bar in in_view(QTabBar) for k in range(bar.count())]
    bar, index = next((bar, k) for bar, k in tabs if _reads(bar.tabText(k), words))
    click(bar, bar.tabRect(index).center())


def click_item(words):
    """A line of a list. The list that opened last is searched first."""
    for listing in reversed(in_view(QListWidget)):
        for item in listing.findItems(words, Qt.MatchFlag.MatchStartsWith):
            listing.scrollToItem(item)
            click(listing.viewport(), listing.visualItemRect(item).center())
            return
    raise AssertionError(f"no list offers “{words}”")


def click_menu(*path):
    """As in click_menu("View", "Night or day")."""
    (menu,) = in_view(QMenuBar)
    for words in path:
        action = next(action for action in menu.actions() if _reads(action.text(), words))
        click(menu, menu.actionGeometry(action).center())
        menu = QApplication.activePopupWidget()


def box(label):
    found = [entry for entry in in_view(QLineEdit) if entry.accessibleName() == label]
    assert found, f"no box is labelled “{label}”"
    return found[0]


def fill(label, text):
    """Click in a box and type over what it holds, with no Enter."""
    click(box(label))
    box(label).selectAll()  # as a drag across it does
    type_text(text)


def choose(label, words):
    """Open a box's list by its arrow, and click on a line."""
    entry = box(label)
    click(entry, QPoint(entry.width() - 10, entry.height() // 2))
    click_item(words)


def pdf_text(path):
    """All pages as one line, with single spaces."""
    return " ".join(" ".join(page.extract_text() for page in PdfReader(path).pages).split())
