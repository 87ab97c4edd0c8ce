"""The rows as they will stand in the book, and what was noticed on the way."""

from itertools import count

from PySide6.QtGui import QColor
from PySide6.QtWidgets import QPlainTextEdit

from starpair.exchange.coast.series import series_sheet
from starpair.exchange.column_headings import OF_FILES_ONLY, roles
from starpair.exchange.importer import Imported
from starpair_ui.look import theme
from starpair_ui.widgets.basics import TextTable

MOST_ROWS_SHOWN = 500
MOST_NOTES_SHOWN = 2000


class PreviewTable(TextTable):
    """A cell that cannot be read is marked by a ! as well as by colour, for the night."""

    def show_rows(self, imported: Imported) -> None:
        if imported.parts[0].heights:
            self._show_series(imported)
            return
        rows = [
            (number, part, reading)
            for number, part in enumerate(imported.parts, imported.first_page + 1)
            for reading in part.readings
        ][:MOST_ROWS_SHOWN]
        declared = {
            k: f for part in imported.parts for k, f in roles(part.method.tables[0]).items()
        }
        fields = [
            field
            for field in declared.values()
            if field not in OF_FILES_ONLY and any(field.raw(r.row) is not None for *_, r in rows)
        ]
        texts = [
            [str(page), str(r.number), *("; ".join(f.texts(r.row, part.units)) for f in fields)]
            for page, part, r in rows
        ]
        bad = {(problem.number, problem.key) for problem in imported.problems}
        marked = [
            (r, c)
            for r, (*_, reading) in enumerate(rows)
            for c, field in enumerate(fields, 2)
            if (reading.number, field.key) in bad
        ]
        for r, c in marked:
            texts[r][c] = f"! {texts[r][c]}"
        labels = [field.label for field in fields]
        self.fill(["Page", "In file" if "Line" in labels else "Line", *labels], texts)
        for r, c in marked:
            if item := self.item(r, c):
                item.setForeground(QColor(theme.current().warning))
                item.setBackground(QColor(theme.current().warning_base))

    def _show_series(self, imported: Imported) -> None:
        page = imported.book.pages[imported.first_page].data
        lines = series_sheet(page, count(1), MOST_ROWS_SHOWN).lines
        texts = [
            [str(imported.first_page + 1), str(number), time, "gap" if height == "nan" else height]
            for number, (time, height) in lines
        ]
        self.fill(["Page", "Place", "Time", "Height"], texts)


class Notes(QPlainTextEdit):
    def __init__(self) -> None:
        super().__init__()
        self.setTabChangesFocus(True)
        self.setReadOnly(True)

    def show_findings(self, imported: Imported) -> None:
        lines = [*(f"! {problem}" for problem in imported.problems), *imported.remarks]
        if sum(len(part.readings) + len(part.heights) for part in imported.parts) > MOST_ROWS_SHOWN:
            lines.append(f"The preview shows the first {MOST_ROWS_SHOWN} rows.")
        if imported.skipped:
            lines += [f"Skipped lines: {len(imported.skipped)}", *map(str, imported.skipped)]
        if len(lines) > MOST_NOTES_SHOWN:
            lines[MOST_NOTES_SHOWN:] = ["… starpair import --dry-run lists the rest."]
        self.setPlainText("\n".join(lines) or "Every line is read.")
