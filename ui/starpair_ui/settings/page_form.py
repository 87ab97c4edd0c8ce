"""The form for a page's own settings."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from starpair.book import schema
from starpair.notation.fields import Field
from starpair.observing.known_names import gauge_names
from starpair.observing.session import Session
from starpair.reduction.method import Method
from starpair.report.wording import bulk_facts
from starpair_ui.settings.table_form import TableForm
from starpair_ui.widgets.basics import label
from starpair_ui.widgets.field_box import FieldBox


class PageForm(TableForm):
    """A gauge is chosen from the book's. A logger's series is only described, so that no slip of
    a finger can lose it, and its other keys are there only if it is."""

    def __init__(self, session: Session, method: Method, **layout: Any) -> None:
        self._session = session
        self._bulk_tables = {field.key.partition(".")[0] for field in method.bulk}
        usual = [f.key for f in method.page_fields if not f.rare and f not in schema.EARTH]
        layout = layout if len(usual) > 2 else layout | {"columns": 1}
        super().__init__(method.page_fields, usual, **layout)
        for name, text in bulk_facts(session.page) if session.page else ():
            self.body.insertWidget(
                1, label(f"{name}: {text}. They are kept as imported.", wrap=True)
            )

    def applies(self, key: str) -> bool:
        table = key.partition(".")[0]
        return table not in self._bulk_tables or table in self._table

    def make_box(self, field: Field) -> FieldBox:
        if field.kind.name == "gauge":
            names = partial(gauge_names, self._session)
            return FieldBox(field, options=names, suggest=lambda text: _with(text, names()))
        if offered := field.kind.offered:
            return FieldBox(field, suggest=lambda text: _with(text, offered))
        return super().make_box(field)


def _with(letters: str, names: Sequence[str]) -> list[str]:
    return [name for name in names if letters.casefold() in name.casefold()]
