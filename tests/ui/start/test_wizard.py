"""From the question to a book, by keys alone and by mouse alone."""

import datetime as dt

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from starpair.book.book import open_book
from starpair.reduction.method import Goal
from starpair.sky.instants import mjd_of
from starpair_ui.start.goal_step import When
from starpair_ui.start.wizard import ANSWER, WHAT, WHERE, WITH_WHAT
from support.screen import not_red, press, type_text
from support.window import give_station, in_dialog, open_window

LEFT = Qt.MouseButton.LeftButton


@pytest.fixture
def window(qtbot, monkeypatch):
    """At nine in the morning of 10 August 2026, on a computer in Zurich."""
    monkeypatch.setattr("starpair_ui.settings.zone_chooser.computer_zone", lambda: "Europe/Zurich")
    window = open_window(qtbot)
    monkeypatch.setattr(window.session, "now_mjd", lambda: mjd_of(dt.date(2026, 8, 10)) + 7 / 24)
    return window


@pytest.fixture
def wizard(window):
    return window.start_page.wizard


def click(widget):
    assert widget.isVisible()
    QTest.mouseClick(widget, LEFT, pos=QPoint(12, widget.height() // 2))


def pick(box, words):
    entry = box.entries[0]
    QTest.mouseClick(entry, LEFT, pos=QPoint(entry.width() - 8, entry.height() // 2))
    offered = entry.suggestions
    item = offered.findItems(words, Qt.MatchFlag.MatchContains)[0]
    offered.scrollToItem(item)
    QTest.mouseClick(offered.viewport(), LEFT, pos=offered.visualItemRect(item).center())


def answer(qtbot, wizard):
    qtbot.waitUntil(lambda: not wizard.jobs.busy, timeout=10_000)
    assert wizard.step == ANSWER, wizard.problem.text()
    return wizard.answer


def with_total_station():
    press("Alt+Right")
    type_text("Total station, 2″\n")
    press("Alt+Right")


def test_a_sun_shot_for_a_grid_bearing_by_mouse(qtbot, window, wizard):
    click(wizard.what.when.buttons[When.DAY])
    pick(wizard.what.boxes["accuracy"], "30″")
    pick(wizard.what.boxes["start"], "10:00")
    click(wizard.next)
    boxes = wizard.where.station.boxes
    click(boxes["pasted"].entries[0])
    boxes["pasted"].entries[0].insert("47.4083, 8.5069")  # as the context menu's Paste does
    pick(boxes["projection"], "32N")
    click(wizard.next)
    pick(wizard.with_what.instrument.boxes["kind"], "Total station, 5″")
    click(wizard.next)
    shown = answer(qtbot, wizard)
    assert shown.sun.isVisible() and "Sun" in shown.title.text()
    assert shown.work.text().startswith("2 sets on Monday 10 August 2026, from 10:0")
    click(shown.observe)

    book = open_book(window.session.file.path)
    assert window.field_book.isVisible() and window.session.row_index == 0
    assert "32N" in book.get(("station", "projection"))
    assert book.get(("clock", "zone")) == "Europe/Zurich"
    rows = book.rows(("page", 0, "readings"))
    assert [row.get("star") for row in rows] == 2 * [None, "Sun", "Sun", None]
    assert not [n for n in window.session.page.reduction.notices if n.level == "error"]


def test_polaris_to_three_seconds_by_keys_at_night_leads_to_a_short_plan(qtbot, window, wizard):
    press("F12")
    type_text("\n\nSpire\n3\n\n\n\nRoof\n47.4083, 8.5069\n")
    with_total_station()
    shown = answer(qtbot, wizard)
    assert "pole star" in shown.title.text() and "meets the ± 3.0″" in shown.verdict.text()
    assert not shown.sun.isVisible() and not_red(window) == 0
    press("Alt+P")
    plan = window.plan.widget
    qtbot.waitUntil(lambda: plan.plan is not None and not plan.jobs.busy, timeout=10_000)
    assert [bool(item.in_book) for item in plan.plan.items] == [True, True]
    assert window.session.book.rows(("page", 0, "readings"))[0]["mark"] == "Spire"


def test_an_accuracy_out_of_reach_is_explained_and_another_way_rehearsed(qtbot, window, wizard):
    press("Down")
    type_text("\n\n0.1\n\n\n\n\n47.4083, 8.5069\n")
    with_total_station()
    shown = answer(qtbot, wizard)
    assert "cannot be had" in shown.verdict.text() and "level with care" in shown.limits.text()
    press("Down")
    chosen = shown.proposal.method
    assert shown.kicker.text() == "Another way"
    press("Alt+S")
    qtbot.waitUntil(lambda: window.simulator.widget.practice is not None, timeout=10_000)
    assert window.session.setup.simulated and window.session.page.method is chosen
    assert window.session.book.get(("simulation", "instrument")) == "total-station"
    window.simulator.widget.end_practice()


def test_readings_on_paper_get_an_empty_page_on_their_date(window, wizard):
    press("Down", "Return", "Up", "Return", "Return")
    assert wizard.step == WHAT and "date of the readings" in wizard.problem.text()
    type_text("1998-03-14\n\n47.4083, 8.5069\n")
    press("Alt+Right")
    in_dialog("Alt+Right", lambda dialog: press("Return", "Return"))
    page = window.session.page
    assert (page.method.goal, page.page.date) == (Goal.LATITUDE, dt.date(1998, 3, 14))
    assert not window.session.book.rows(("page", 0, "readings"))


def test_what_is_missing_or_impossible_is_said_where_it_can_be_mended(qtbot, window, wizard):
    press("Alt+P")
    assert wizard.step == WHERE and wizard.problem.text().startswith("Latitude")
    type_text("78 13\n15 38\n")
    press("Alt+Right", "Alt+Right")
    assert wizard.step == WITH_WHAT and "kind of instrument" in wizard.problem.text()
    type_text("Optical theodolite\n")
    press("Alt+Right")
    qtbot.waitUntil(lambda: not wizard.jobs.busy, timeout=10_000)
    assert "not dark enough" in wizard.problem.text() and window.session.file is None


def test_a_zone_that_was_never_shown_is_not_taken_for_granted(window):
    give_station("", "47 24 30", "8 30 25", "2026-08-10")
    in_dialog("Alt+R", lambda dialog: press("Return", "Return"))
    assert window.session.book.table(("clock",)) == {}


def test_new_pages_are_grouped_by_what_they_find(window):
    def look(dialog):
        texts = [dialog.methods.item(k).text() for k in range(dialog.methods.count())]
        assert [t for t in texts if t in {goal.value for goal in Goal}][:6] == [
            goal.value for goal in Goal
        ][:6]
        assert texts[texts.index("Latitude") + 1].endswith("(Pevtsov)")
        press("Down", "Down", "Down", "Down", "Return", "Return")

    in_dialog("F3", look)
    assert window.session.page.method.name == "pevtsov"


def test_choosing_the_stars_oneself_starts_from_a_few_sets_in_the_hours_asked_for(qtbot, window):
    type_text("\n\n\n3\n2026-12-01\n21:00\n\n\n47.4083, 8.5069\n")
    press("Alt+P")
    workspace = window.plan.widget
    qtbot.waitUntil(lambda: workspace.plan is not None and not workspace.jobs.busy, timeout=10_000)
    items = workspace.plan.items
    assert {item.title for item in items} == {"Polaris"} and len(items) <= 4
    assert 21 * 3600 <= items[0].start_s < 21.2 * 3600
