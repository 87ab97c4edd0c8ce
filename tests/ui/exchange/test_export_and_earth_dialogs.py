"""Downloads go to a server on 127.0.0.1 only."""

import datetime as dt
import json
import threading

import openpyxl
import pytest

from starpair.observing.session import Session
from starpair.sky import earth, earth_update
from starpair_ui.exchange import EarthDialog, exporting
from starpair_ui.look.style import apply_look
from support.books import example
from support.iers import finals, served, shipped_table
from support.screen import not_red, press, show


@pytest.fixture
def shipped(monkeypatch):
    with shipped_table(monkeypatch) as table:
        yield table


@pytest.fixture
def earth_dialog(qtbot, monkeypatch, shipped):
    """Opens the dialog with a local address, on a page dated beyond the shipped tables."""

    def opened(address):
        monkeypatch.setattr(earth_update, "ADDRESS", address)
        date = earth_update.coverage().last_measured + dt.timedelta(days=450)
        book = example("noise-free-azimuth").updated(("page", 0), {"date": date})
        return show(qtbot, EarthDialog(None, Session(book)), (760, 360))

    return opened


def test_a_download_makes_the_page_reduce_afresh(qtbot, earth_dialog, shipped):
    apply_look("night")
    with served(finals(shipped.last_measured_mjd)) as address:
        dialog = earth_dialog(address)
        assert "UT1 − UTC assumed" in dialog.for_page.text()
        press("Alt+D")
        qtbot.waitUntil(lambda: "in use" in dialog.status.text())
    assert dialog.session.page.page.night.ut1_source == "measured"
    assert not_red(dialog) == 0


def test_a_failed_download_is_harmless(qtbot, earth_dialog, shipped):
    with served(b"", status=503) as address:
        dialog = earth_dialog(address)
        press("Alt+D")
        qtbot.waitUntil(lambda: "as they were" in dialog.status.text())
    assert earth.table() is shipped


def test_escape_cancels_the_download(qtbot, earth_dialog, shipped):
    hold = threading.Event()
    with served(finals(shipped.last_measured_mjd), hold=hold) as address:
        dialog = earth_dialog(address)
        press("Alt+D")
        qtbot.waitUntil(lambda: dialog.jobs.busy)
        press("Escape")
        qtbot.waitUntil(lambda: "cancelled" in dialog.status.text())
        hold.set()
        qtbot.wait(100)
    assert dialog.isVisible()
    assert not earth.installed_path().exists()


def finish(qtbot, dialog):
    qtbot.waitUntil(lambda: not dialog.jobs.busy, timeout=60_000)


def test_export_by_keyboard_and_after_a_failure(qtbot, monkeypatch, tmp_path):
    paths = [tmp_path / "gone" / "out.json", tmp_path / "out.json"]
    monkeypatch.setattr(exporting, "choose_to_save", lambda *_: paths.pop(0))
    apply_look("night")
    session = Session(example("noise-free-azimuth"))
    dialog = show(qtbot, exporting.ExportDialog(None, session), (480, 220))
    press("Alt+W", "Down", "Alt+P", "Down", "Alt+O", "Down", "Return")
    finish(qtbot, dialog)
    assert "folder is gone" in dialog.status.text()
    assert not_red(dialog) == 0
    press("Return")
    finish(qtbot, dialog)
    (page,) = json.loads(dialog.written.read_text("utf-8"))["pages"]
    assert page["results"]["azimuth"]["value"] == pytest.approx(123.456789, abs=0.1 / 3600)


def test_export_offers_a_workbook(qtbot, monkeypatch, tmp_path):
    monkeypatch.setattr(exporting, "choose_to_save", lambda _, __, name, ___: tmp_path / name.name)
    session = Session(example("noise-free-azimuth"))
    dialog = show(qtbot, exporting.ExportDialog(None, session), (480, 220))
    press("Alt+O", "Down", "Down", "Return")
    finish(qtbot, dialog)
    assert openpyxl.load_workbook(dialog.written).sheetnames == ["Readings", "About"]


def test_a_surveys_points_are_exported_with_what_must_be_known(qtbot, monkeypatch, tmp_path):
    monkeypatch.setattr(exporting, "choose_to_save", lambda _, __, name, ___: tmp_path / name.name)
    session = Session(example("emden-resection"))
    dialog = show(qtbot, exporting.ExportDialog(None, session), (480, 220))
    press("Alt+W", "Down", "Down", "Alt+O", "Down", "Return")
    finish(qtbot, dialog)
    assert dialog.written.suffix == ".geojson"
    assert len(json.loads(dialog.written.read_text("utf-8"))["features"]) == 4
    assert dialog.isVisible() and "written unchanged" in dialog.status.text()


def test_soundings_are_exported_with_what_was_left_out(qtbot, monkeypatch, tmp_path):
    monkeypatch.setattr(exporting, "choose_to_save", lambda _, __, name, ___: tmp_path / name.name)
    session = Session(example("simulated-2026-soundings"))
    dialog = show(qtbot, exporting.ExportDialog(None, session), (480, 220))
    press("Alt+W", "End", "Alt+O", "Home", "Return")
    finish(qtbot, dialog)
    assert dialog.written.suffix == ".xyz"
    assert len(dialog.written.read_text("ascii").splitlines()) == 21
    assert dialog.isVisible() and "1 doubtful" in dialog.status.text()


def test_an_export_is_made_in_another_thread_and_escape_leaves_no_file(
    qtbot, monkeypatch, tmp_path
):
    threads, go_on = [], threading.Event()

    def slowly(*_):
        threads.append(threading.current_thread())
        go_on.wait(60)
        return exporting.Exported("made too late", [])

    monkeypatch.setattr(exporting, "exported_survey", slowly)
    monkeypatch.setattr(exporting, "choose_to_save", lambda *_: tmp_path / "points.csv")
    session = Session(example("emden-resection"))
    dialog = show(qtbot, exporting.ExportDialog(None, session), (480, 220))
    press("Alt+W", "End", "Return")
    qtbot.waitUntil(lambda: bool(threads), timeout=60_000)
    press("Escape")
    go_on.set()
    threads[0].join()
    qtbot.wait(1)
    assert dialog.written is None and not (tmp_path / "points.csv").exists()
