"""The night chart by keys and by mouse, and the labels of every chart."""

import math
import random
from itertools import combinations

import pytest
from PySide6.QtCore import QPoint, QPointF, QRectF, QSizeF, Qt

from starpair_ui.widgets.labels import Disc, Wanted, around, place
from support.plan_view import zurich
from support.screen import press

LEFT = Qt.MouseButton.LeftButton


def span(ends):
    return ends[1] - ends[0]


def assert_apart(boxes):
    assert not any(one.intersects(other) for one, other in combinations(boxes, 2))


@pytest.mark.parametrize("round_chart", [False, True])
def test_labels_never_overlap_or_leave_the_chart(round_chart):
    rng, placed = random.Random(4), 0
    chart = Disc(QPointF(150, 150), 150) if round_chart else QRectF(0, 0, 300, 300)

    def anywhere():
        return QPointF(rng.uniform(-10, 310), rng.uniform(-10, 310))

    for _ in range(40):
        wanted = [
            Wanted(anywhere(), QSizeF(rng.uniform(10, 120), 14), rng.uniform(0, 9), k < 2)
            for k in range(rng.randrange(40))
        ]
        obstacles = [around(anywhere(), 5) for _ in range(10)]
        found = zip(wanted, place(wanted, chart, obstacles), strict=True)
        found = [(label, box) for label, box in found if box]
        placed += len(found)
        assert_apart([box for _, box in found])
        for label, box in found:
            for corner in (box.topLeft(), box.topRight(), box.bottomLeft(), box.bottomRight()):
                off = corner.x() - 150, corner.y() - 150
                assert (math.hypot(*off) if round_chart else max(map(abs, off))) <= 150 + 1e-9
            assert box.intersects(around(label.point, label.clearance + 9))
            assert label.insists or not any(map(box.intersects, obstacles))
    assert placed > 400  # of some 800


def test_a_pair_is_picked_and_sent_by_keys(qtbot, opened):
    view = opened(zurich())
    canvas, first = view.views.night.canvas, view.pairs.item
    press("Alt+5")
    night_s = span(canvas.frame.times_s)
    press("Right", "Right", "+", "+")
    assert view.pairs.item.start_s > first.start_s
    assert span(canvas.frame.times_s) < night_s / 2
    before = view.pairs.item
    press("Up")
    picked = view.pairs.item
    assert picked.stars[0].zenith_distance_rad < before.stars[0].zenith_distance_rad
    start_s = canvas.frame.times_s[0]
    press("Shift+Right")
    assert canvas.frame.times_s[0] > start_s
    press("V", "Home")
    assert canvas.frame.by_azimuth and span(canvas.frame.times_s) == night_s
    with qtbot.waitSignal(view.sent):
        press("Return")
    rows = view.session.book.rows(("page", 0, "readings"))
    assert " and ".join(row["star"] for row in rows) == picked.title


def test_a_southern_pair_is_picked_by_the_mouse_and_a_drag_picks_none(qtbot, opened):
    view = opened(zurich(-34, method="pevtsov"))
    press("Alt+5")
    night, canvas = view.views.night, view.views.night.canvas
    qtbot.mouseClick(night.zoom_in, LEFT)
    spot = next(spot for spot in canvas.spots[::-1] if isinstance(spot.subject, int))
    at, held, start_s = spot.point.toPoint(), view.pairs.item, canvas.frame.times_s[0]
    qtbot.mousePress(canvas, LEFT, pos=at)
    qtbot.mouseMove(canvas, at - QPoint(30, 0))
    qtbot.mouseRelease(canvas, LEFT, pos=at - QPoint(30, 0))
    assert view.pairs.item is held and canvas.frame.times_s[0] > start_s
    qtbot.mouseClick(canvas, LEFT, pos=at - QPoint(30, 0))
    assert view.pairs.item.indices == tuple(sorted(spot.star))
    canvas.grab()
    assert {text.split(", ")[1] for text, _ in canvas.labels[:2]} == {"north", "south"}
    assert_apart([box for _, box in canvas.labels])


def test_both_charts_show_the_marks_vertical(opened):
    view = opened(zurich(method="azimuth", azimuth=40, mark="Spire"))
    for key, chart, names in (
        ("Alt+5", view.views.night.canvas, {"Over Spire", "Opposite Spire", "Vega"}),
        ("Alt+2", view.views.chart, {"Spire", "Polaris"}),
    ):
        press(key)
        chart.grab()
        texts, boxes = zip(*chart.labels, strict=True)
        assert names <= {text.splitlines()[0] for text in texts}
        assert_apart(boxes)
