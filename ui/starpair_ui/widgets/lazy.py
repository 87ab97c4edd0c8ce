"""A widget that is built only when first needed, which keeps the start quick."""

from collections.abc import Callable
from functools import cached_property
from typing import Generic, TypeVar

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from starpair_ui.widgets.basics import column

_Widget = TypeVar("_Widget", bound=QWidget)


class Lazy(QWidget, Generic[_Widget]):
    def __init__(self, make: Callable[[], _Widget]) -> None:
        super().__init__()
        self._make, self._layout = make, column()
        self.setLayout(self._layout)

    @cached_property
    def widget(self) -> _Widget:
        widget = self._make()
        self._layout.addWidget(widget)
        self.setFocusProxy(widget)
        return widget

    @property
    def is_made(self) -> bool:
        return self._layout.count() > 0

    def showEvent(self, event: QShowEvent) -> None:
        self.widget.show()
