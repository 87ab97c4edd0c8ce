import pytest
from PySide6.QtCore import QEvent, QTimer

from starpair_ui.look import theme
from starpair_ui.look.style import apply_look


@pytest.fixture(autouse=True)
def day_look(qapp):
    """Every test starts in day mode, and none may leave a repeating timer running."""
    if (
        not qapp.property("styled")
        or theme.current() is not theme.DAY
        or qapp.font().pixelSize() != 13
    ):
        apply_look()
    yield
    timers = [
        t for w in qapp.topLevelWidgets() for t in w.findChildren(QTimer) if not w.isVisible()
    ]
    running = [t for t in timers if t.isActive() and not t.isSingleShot()]
    left_in = [str(timer.parent()) for timer in running]
    # pytest-qt's deleteLater waits for an event loop that tests never run. Closed windows would
    # pile up, and each change of mode would restyle them all.
    qapp.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    assert not left_in, f"timers left running in {left_in}"
