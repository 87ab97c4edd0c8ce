import threading

import pytest

from starpair.reduction.blocks import Heading
from starpair.report.document import Document
from starpair_ui.printing import preview as previews


def document(title):
    return Document(title, [Heading(title)])


@pytest.fixture
def preview(qtbot):
    widget = previews.Preview()
    qtbot.addWidget(widget)
    widget.show()
    return widget


def held_back(title):
    """A document that is not ready until the gate is opened."""
    gate = threading.Event()

    def make(progress):
        assert threading.current_thread() is not threading.main_thread()
        gate.wait(20)
        return document(title)

    return make, gate


def shown(qtbot, preview):
    qtbot.waitUntil(lambda: not preview.jobs.busy)
    return preview.view.pages.document.title


def test_neither_old_pages_nor_late_ones_are_shown(qtbot, preview):
    preview.show_document(document("old"))
    assert shown(qtbot, preview) == "old"
    make, gate = held_back("late")
    preview.prepare(make)
    assert preview.view.pages is None
    preview.show_document(document("new"))
    assert shown(qtbot, preview) == "new"
    gate.set()
    qtbot.wait(30)
    assert shown(qtbot, preview) == "new"


def test_saving_too_early_waits_for_the_pages(qtbot, preview, tmp_path, monkeypatch):
    monkeypatch.setattr(previews, "choose_to_save", lambda *_: tmp_path / "sheet.pdf")
    make, gate = held_back("sheet")
    preview.prepare(make)
    preview.save_pdf()
    assert not (tmp_path / "sheet.pdf").exists()
    gate.set()
    qtbot.waitUntil((tmp_path / "sheet.pdf").exists)


def test_a_hidden_preview_stops_work_and_resumes_on_the_chosen_paper(qtbot, preview):
    make, gate = held_back("sheet")
    preview.prepare(make)
    preview.paper.setCurrentText("Letter")
    preview.hide()
    assert not preview.jobs.busy
    gate.set()
    preview.show()
    assert (shown(qtbot, preview), preview.view.pages.paper) == ("sheet", "Letter")
