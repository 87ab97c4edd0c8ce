"""The entry for one declared field: its box or boxes, its hint, and how the text was read."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QFormLayout, QGridLayout, QScrollArea, QWidget

from starpair.errors import Incomplete, InputError
from starpair.notation.fields import Field
from starpair.notation.printing import Units
from starpair.sky.star_list import CATALOGUE_STARS, StarList
from starpair_ui.widgets.basics import column, label, restyle, set_shown
from starpair_ui.widgets.entry import Entry, Suggest
from starpair_ui.widgets.pickers import DateEntry, ListEntry

# A long entry of each kind of list, which sets how many boxes fit side by side.
_SAMPLES = {"times": "00 00 00.00", "level": "00.0 00.0", "number": "-000.000"}
_LONGEST_SAMPLE = "+000 00 00.00"


class FieldBox(QWidget):
    """A list takes `boxes` boxes. If it `grows`, an empty one always follows, and Enter there
    moves on; in any list, typing ; adds a box. With `as_line` the list is one box, its items
    parted by semicolons. `options` gives a list to choose from, for a field that is no choice.

    `accepted` fires when changed text is confirmed by Enter or by leaving the box, whether or
    not it parses. `finished` fires when Enter goes past the last box.
    """

    accepted = Signal()
    finished = Signal()
    stepped = Signal(int)
    stamp_wanted = Signal()

    def __init__(
        self,
        field: Field,
        units: Units | None = None,
        *,
        boxes: int = 1,
        grows: bool = False,
        large: bool = False,
        as_line: bool = False,
        suggest: Suggest | None = None,
        options: Callable[[], Sequence[str]] | None = None,
    ) -> None:
        super().__init__()
        self.field, self.units = field, units or Units()
        self.entries: list[Entry] = []
        self._boxes, self._grows, self._large = boxes, grows, large
        self._as_line, self._suggest = as_line and field.kind.many, suggest
        self._offered = options or ((lambda: field.kind.offered) if field.kind.offered else None)
        self.stars: Callable[[], StarList] = lambda: CATALOGUE_STARS  # that a star's box knows
        self.remark = ""  # stands under the box instead of the echo, from the next `load`
        self._loaded: list[str] = []
        self._stored: list[str] | None = None  # None while the boxes are being filled
        self._problem = self._shown_remark = self._last_echo = ""
        self._echoed: object = None  # what `_last_echo` was made from
        self._across = 3
        self._above: Sequence[str] = ()
        self._grid = QGridLayout()
        self._grid.setSpacing(4)
        self._grid.setVerticalSpacing(0 if field.parts else 4)
        for k, part in enumerate(field.parts):
            self._grid.addWidget(label(part, "hint"), 0, k)
        self.echo = label(role="hint", wrap=True)
        self.setLayout(column(self._grid, self.echo, spacing=1))
        self.set_texts([])
        self.setFocusProxy(self.entries[0])

    @property
    def is_list(self) -> bool:
        return self.field.kind.many and not self._as_line

    @property
    def shown(self) -> list[Entry]:
        return [entry for entry in self.entries if not entry.isHidden()]

    def texts(self) -> list[str]:
        texts = [entry.text() for entry in self.shown]
        if self._as_line:
            return _line_items(texts[0])
        while len(texts) > self._boxes and not texts[-1].strip():
            texts.pop()
        return texts

    def changes(self) -> dict[str, Any]:
        """The keys that store what is typed, for `Book.updated`."""
        return self.field.changes(self.texts(), self.units)

    def value(self) -> Any:
        """What is typed, read; the field's default if blank. Raises InputError."""
        raw = next((raw for raw in self.changes().values() if raw is not None), None)
        value = None if raw is None else self.field.kind.read(raw, self.units)
        return self.field.default if value is None else value

    def load(self, table: Mapping[str, Any], problem: str = "", keep_typed: bool = False) -> None:
        """Show a raw table's value, and what else the reduction has against it. With
        `keep_typed`, text that is still being typed stays unless the value itself has changed."""
        texts = self.field.texts(table, self.units)
        if self.field.kind.name == "times":  # a gap before a later time is a missed thread
            last = max((k for k, text in enumerate(texts) if text), default=0)
            texts = [
                t or ("-" if k < last or k >= self._boxes else "") for k, t in enumerate(texts)
            ]
        shown = (self._loaded, self._problem, self._shown_remark)
        if keep_typed and (texts, problem, self.remark) == shown:
            return
        self._shown_remark = self.remark
        self._problem = problem
        if keep_typed and texts == self._loaded:
            self._explain()
        else:
            self.set_texts(texts)

    def set_texts(self, texts: Sequence[str]) -> None:
        self._loaded = list(texts)
        texts = ["; ".join(texts)] if self._as_line else list(texts)
        # Hiding a box that has the focus must not pass for an entry.
        self._stored = None
        self._show_boxes(max(self._boxes, len(texts) + self._grows))
        for k, entry in enumerate(self.entries):
            text = self.in_words(texts[k]) if k < len(texts) else ""
            if entry.text() != text:
                entry.setText(text)
                entry.setCursorPosition(0)
        self._stored = self.texts()
        self._explain()

    def show_above(self, texts: Sequence[str]) -> None:
        """What holds while the boxes are blank. Once one is typed, the others take theirs."""
        self._above = texts
        for k, entry in enumerate(self.entries):
            entry.setPlaceholderText(texts[k] if k < len(texts) else "")

    def accept(self) -> None:
        """Hand on whatever has been typed and not yet accepted."""
        if self._above and self._stored is not None and not any(self._stored) and any(self.texts()):
            for entry, text in zip(self.entries, self._above, strict=False):
                if not entry.text():
                    entry.setText(text)
        for entry in self.entries:
            if (words := self.in_words(entry.text())) != entry.text():
                entry.setText(words)
                entry.setCursorPosition(0)
            entry.setModified(False)
        if self._stored is not None and self.texts() != self._stored:
            self._stored = self.texts()
            self.accepted.emit()
        self._explain()

    def propose(self, text: str) -> None:
        """Offer a text that Enter accepts and typing replaces."""
        self.entries[0].setText(self.in_words(text))
        self.entries[0].selectAll()

    def first_empty(self) -> Entry | None:
        return next((entry for entry in self.shown if not entry.text()), None)

    def focus(self, entry: Entry | None = None) -> None:
        entry = entry or self.entries[0]
        entry.setFocus()
        entry.selectAll()
        scroll = self.parentWidget()
        while scroll and not isinstance(scroll, QScrollArea):
            scroll = scroll.parentWidget()
        if isinstance(scroll, QScrollArea):
            scroll.ensureWidgetVisible(self, 0, 24)

    def enter(self, entry: Entry) -> None:
        """Accept, and move to the next box or past the last."""
        position, filled = self.entries.index(entry), bool(entry.text().strip())
        self.accept()
        if self._grows and filled:
            self._show_boxes(max(len(self.shown), position + 2))
        passed_over = bool(self.field.parts) and not any(self.texts())
        if position + 1 < len(self.shown) and (filled or not self._grows) and not passed_over:
            self.focus(self.entries[position + 1])
        else:
            self.finished.emit()

    def add_to(self, form: QFormLayout, role: str = "") -> None:
        """As a row of a form, with the label level with the first box."""
        name = label(self.field.label, role)
        name.setAlignment(Qt.AlignmentFlag.AlignTop)
        captions_px = self.fontMetrics().height() if self.field.parts else 0
        name.setContentsMargins(0, captions_px + (8 if self._large else 4), 0, 0)
        form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        form.addRow(name, self)

    def resizeEvent(self, event: QResizeEvent) -> None:
        sample = _SAMPLES.get(self.field.kind.name, _LONGEST_SAMPLE)
        across = max(
            self.width() // (self.entries[0].fontMetrics().horizontalAdvance(sample) + 22), 1
        )
        if across != self._across:
            self._across = across
            for k, entry in enumerate(self.entries):
                self._grid.addWidget(entry, *self._cell(k))

    def _cell(self, index: int) -> tuple[int, int]:
        """Named parts stand side by side under their captions."""
        return (1, index) if self.field.parts else divmod(index, self._across)

    def _show_boxes(self, count: int) -> None:
        while len(self.entries) < count:
            self._add_entry()
        for k, entry in enumerate(self.entries):
            set_shown(entry, k < count)

    def _add_entry(self) -> None:
        kind = self.field.kind
        if kind.name == "star":
            entry = Entry(
                lambda text: self.stars().complete(text),
                lambda text: bool(self.stars().known(text)),
            )
        elif kind.name == "choice":
            # At the instrument no list pops up unasked.
            entry = ListEntry(self._options, None if self._large else self._matches, self._stands)
        elif self._offered:
            entry = ListEntry(self._offered, self._suggest, self._stands, open_list=True)
        elif kind.name == "date":
            entry = DateEntry()
        elif self.field.parts and (suggest := self._suggest):
            # These names must be known ones, so Enter completes what has been begun.
            entry = Entry(suggest, lambda text: text.casefold() in map(str.casefold, suggest(text)))
        else:
            entry = Entry(self._suggest)
        entry.setProperty("role", "large" if self._large else "")
        part = self.field.parts[len(self.entries) :][:1]
        entry.setAccessibleName(", ".join((self.field.label, *part)))
        if not isinstance(entry, DateEntry):
            entry.setMinimumWidth(50)
        if kind.name in ("choice", "gauge") and self.field.default is not None:
            entry.setPlaceholderText(self.in_words(kind.show(self.field.default, self.units)))
        entry.entered.connect(lambda: self.enter(entry))
        entry.left.connect(self.accept)
        entry.reverted.connect(lambda: self.set_texts(self._stored or []))
        entry.stepped.connect(self.stepped)
        entry.focused.connect(self._explain)
        entry.textEdited.connect(self._typed)
        if self.is_list and not self.field.parts:
            entry.shortcuts[";"] = lambda: self._one_more(entry)
        if kind.is_time and self._large:
            entry.shortcuts[" "] = lambda: self._stamp_if_empty(entry)
        self._grid.addWidget(entry, *self._cell(len(self.entries)))
        if self.entries:
            self.setTabOrder(self.entries[-1], entry)
        self.entries.append(entry)

    def _options(self) -> list[str]:
        return [self.in_words(key) for key in self.field.kind.choices]

    def _matches(self, text: str) -> list[str]:
        """The options whose key begins so, then those with these letters in their words."""
        typed, keys = text.strip().lower(), self.field.kind.choices
        begun = [self.in_words(key) for key in keys if key.startswith(typed)]
        within = [words for words in self._options() if typed in words.lower()]
        return list(dict.fromkeys(begun + within))

    def _stands(self, text: str) -> bool:
        try:
            self.field.kind.read(text, self.units)
        except InputError:
            return False
        return True

    def in_words(self, text: str) -> str:
        """A choice as its list shows it; anything else unchanged."""
        kind = self.field.kind
        if kind.words and text.strip() and self._stands(text):
            return kind.in_words(kind.read(text, self.units))
        return text

    def _one_more(self, entry: Entry) -> bool:
        position = self.entries.index(entry)
        self.accept()
        self._show_boxes(max(len(self.shown), position + 2))
        self.entries[position + 1].setFocus()
        return True

    def _stamp_if_empty(self, entry: Entry) -> bool:
        if entry.text():
            return False
        self.stamp_wanted.emit()
        return True

    def _typed(self) -> None:
        self._problem = ""
        self._explain(typing=True)

    def _explain(self, typing: bool = False) -> None:
        """The hint while the box is empty or in use, and the echo once there is text."""
        hint, problem, echo = self.field.hint(self.units), self._problem, ""
        if self.field.kind.words:  # the list says what may be chosen
            hint = self.field.note
        focused = any(entry.hasFocus() for entry in self.entries)
        try:
            echo = self._typed_echo()
        except Incomplete:
            focused = True
        except InputError as error:
            # The core's message lists the file's keys, which the window never shows.
            problem = "Choose one from the list (Alt+↓)" if self.field.kind.words else str(error)
        bad = bool(problem) and not typing  # half a value is not yet a mistake
        lines = []
        if bad:
            lines.append(problem)
        elif self.remark and not typing:
            lines.append(self.remark)
        elif echo:
            lines.append(f"= {echo}")
        if focused or not lines:
            lines.append(hint)
        self.echo.setText("    ".join(lines))
        restyle(self.echo, "role", "warning" if bad else "hint")
        for entry in self.entries:
            restyle(entry, "bad", bad and bool(entry.text()))

    def _typed_echo(self) -> str:
        """Kept, since one Enter asks for it several times. Raises InputError."""
        texts = self.texts()
        if (texts, self.field, self.units) != self._echoed:
            value = self.value() if any(text.strip() for text in texts) else None
            self._last_echo = "" if value is None else self._echo(value)
            self._echoed = texts, self.field, self.units
        return self._last_echo

    def _echo(self, value: Any) -> str:
        kind = self.field.kind
        if kind.name == "star" and (star := self.stars().known(value)):
            names = ", ".join(self.stars().names(star))
            return "the Sun" if star.is_sun else f"{names}, magnitude {star.magnitude:.1f}"
        echo = kind.in_words(value) if kind.words else kind.echo(value, self.units)
        return "" if [echo] == self.texts() else echo


def _line_items(text: str) -> list[str]:
    """Semicolons part the items; without any, so do spaces, and commas before a space."""
    return text.split(";") if ";" in text else [item.rstrip(",") for item in text.split()]
