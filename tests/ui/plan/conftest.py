import pytest

from starpair.observing.session import Session
from starpair.observing.time_source import ComputerClock
from starpair_ui.plan.workspace import PlanWorkspace
from support.plan_view import AFTERNOON_MJD
from support.screen import show


@pytest.fixture
def opened(qtbot):
    def open_plan(book=None):
        session = Session(book)
        session.time_source = ComputerClock(lambda: AFTERNOON_MJD)
        view = show(qtbot, PlanWorkspace(session), (1366, 660))
        view.setFocus()
        view.settle = lambda: qtbot.waitUntil(lambda: not view.jobs.busy)
        view.settle()
        return view

    return open_plan
