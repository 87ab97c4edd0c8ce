"""Captions, drop-down lists and the status line of the import, export and IERS dialogs."""

from collections.abc import Iterable

from PySide6.QtWidgets import QComboBox, QLabel, QWidget

from starpair_ui.widgets.basics import label, restyle


def caption(text: str, widget: QWidget) -> QLabel:
    """A label whose letter after & leads to the widget."""
    made = label(text)
    made.setBuddy(widget.focusProxy() or widget)
    widget.setAccessibleName(text.replace("&", ""))
    return made


def chooser(items: Iterable[tuple[str, object]] = ()) -> QComboBox:
    """A list of texts with their values, which a long text does not widen."""
    box = QComboBox()
    box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    box.setMinimumContentsLength(8)
    box.setMaxVisibleItems(20)
    refill(box, items)
    return box


def refill(box: QComboBox, items: Iterable[tuple[str, object]], value: object = None) -> None:
    box.clear()
    for text, data in items:
        box.addItem(text, data)
    box.setCurrentIndex(max(box.findData(value), 0))
    box.view().setMinimumWidth(box.view().sizeHintForColumn(0) + 30)


def say(status: QLabel, text: str, bad: bool = False) -> None:
    """Show a message with a capital first, unless it begins with something like a file name."""
    status.setText(text[:1].upper() + text[1:] if text.split(" ")[0].isalpha() else text)
    restyle(status, "role", "warning" if bad else "heading")
