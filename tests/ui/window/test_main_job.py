"""The jobs that the program is for, from its start to the printed sheet, by keys alone."""

import pytest
from pypdf import PdfReader

from starpair.book.book import open_book
from support.screen import press, type_text
from support.window import give_station, in_dialog, open_window


def save_pdf(path):
    press("Ctrl+P")
    in_dialog("Ctrl+Shift+P", lambda dialog: (press("Ctrl+A"), type_text(f"{path}\n")))
    return " ".join(" ".join(page.extract_text() for page in PdfReader(path).pages).split())


def test_hamburg_1904_from_the_plan_to_the_sheet(qtbot, tmp_path):
    window = open_window(qtbot)
    give_station("Hamburg", "53° 32′ 49.4″", "9° 58′ 27″", "1904-07-12", ("Down", "Down"))
    type_text("30\n")
    press("Alt+Right")
    type_text("Universal theodolite\nBamberg\n\n-371.3 -185.9 0 185.2 370.5\n\n4.399\n\nsid\n")
    press("Alt+P")
    plan = window.plan.widget
    press("Ctrl+F")
    type_text("gamma Sge eta Boo\n")
    qtbot.waitUntil(lambda: not plan.jobs.busy and plan.pairs.item is not None, timeout=10_000)
    with qtbot.waitSignal(plan.sent, timeout=10_000):
        press("Return")

    book = window.field_book
    assert book.isVisible() and book.next_star.star.text().startswith("γ Sge")
    type_text("7.1\n30.0\n53.0\n16.1\n16 44 39.0\n11.1 28.7\n10.6 28.1\n\n")
    assert book.result.value.text() == "No result yet"
    assert "Row 2: needs thread times" in book.notices.item(0).text()
    type_text("31.4\n54.4\n17.8\n40.8\n16 55 03.8\n9.6 27.2\n9.1 26.6\n\n")
    assert book.result.value.text() == "+2 m 09.96 s ± 0.11 s"  # mostly the personal equation
    assert "scatter ± 0.018 s" in book.result.detail.text()

    rows = open_book(window.session.file.path).rows(("page", 0, "readings"))
    assert rows[1]["times"] == ["31.4", "54.4", "17.8", "40.8", "16 55 03.8"]
    assert "+2 m 09.96 s" in save_pdf(tmp_path / "sheet.pdf")


def test_a_polaris_azimuth_needs_only_the_station_the_date_and_the_readings(qtbot, tmp_path):
    window = open_window(qtbot)
    give_station("", "47 24 30", "8 30 25", "2026-08-10")
    in_dialog("Alt+R", lambda dialog: press("Return", "Return"))
    type_text("\nSpire\n1\n335 09 31.44\n")
    type_text("polari\n1\n21 56 40\n212 34 30.72\n")
    type_text("\n2\n21 59 40\n32 34 24.97\n")
    press("Del")
    type_text("\n\n\n155 09 17.44\n")
    result = window.session.page.reduction.results[0]
    assert result.quantity.number(result.value) == pytest.approx(123.456789, abs=0.05 / 3600)
    assert "Azimuth of Spire = 123° 27′ 24.4" in save_pdf(tmp_path / "sheet.pdf")


def test_an_example_opens_from_the_first_screen_and_switches_to_the_catalogue(qtbot):
    window = open_window(qtbot)
    press("Alt+O", "Down", "Down", "Return")
    assert window.field_book.result.value.text().startswith("+53° 32′ 52.11″")
    press("Ctrl+3", "Down")
    comparison = window.results.widget.overview.tables.widget(1)
    assert comparison.item(0, 4).text() == "+0.47″"
    press("Alt+C", "Ctrl+2")
    assert window.field_book.result.value.text().startswith("+53° 32′ 52.59″")
    assert window.session.file is None
