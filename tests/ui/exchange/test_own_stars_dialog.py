"""The dialog for a user's own stars."""

from PySide6.QtCore import Qt

from starpair.observing.session import Session
from starpair_ui.exchange.own_stars import OwnStarsDialog


def test_questions_are_answered_in_place_and_the_import_can_be_undone(qtbot, tmp_path):
    path, session = tmp_path / "mine.csv", Session()
    path.write_text("name,ra,dec,mag\nPier 1,150.1234567,60.1234567,8\n")
    dialog = OwnStarsDialog(None, session)
    qtbot.addWidget(dialog)
    dialog.show()
    dialog.load(path)
    qtbot.keyClicks(dialog.boxes["epoch"], "2016")
    qtbot.keyClick(dialog.boxes["epoch"], Qt.Key.Key_Return)
    assert dialog.isVisible() and not dialog.add.isEnabled()
    for _ in range(2):
        qtbot.keyClick(dialog.boxes["missing_motion"], Qt.Key.Key_Down)
    assert "Kept without a motion: Pier 1" in dialog.report.toPlainText()
    qtbot.keyClick(dialog.add, Qt.Key.Key_Space)
    assert session.setup.stars.find("pier 1").magnitude == 8
    session.undo()
    assert session.setup.stars.known("pier 1") is None
