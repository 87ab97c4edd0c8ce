"""The first question: what is to be found, how well, and when."""

import datetime as dt
import re
from dataclasses import replace
from enum import Enum
from functools import partial
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import Signal, SignalInstance
from PySide6.QtWidgets import QFormLayout, QWidget

from starpair.errors import InputError
from starpair.notation import kinds
from starpair.notation.constants import ARCSEC
from starpair.notation.fields import Field
from starpair.notation.printing import Units
from starpair.reduction.method import Goal
from starpair_ui.start.option_group import OptionGroup
from starpair_ui.widgets.basics import button, column, label, panel, row
from starpair_ui.widgets.field_box import FieldBox

if TYPE_CHECKING:
    from starpair.planning.question import Question


class When(Enum):
    NIGHT = "After dark, by the stars"
    DAY = "By day, by the Sun"
    PAST = "Already done: my readings are on paper"


_GOALS = {
    Goal.BEARING: "the true or grid direction to a mark",
    Goal.LATITUDE: "how far north or south",
    Goal.TIME: "how far east or west, or a clock's error",
    Goal.POSITION: "both at once, and the plumb line's lean",
}
# What an ordinary total station gives in a short sitting.
_USUAL_ARCSEC = {Goal.BEARING: 15, Goal.LATITUDE: 2, Goal.TIME: 3, Goal.POSITION: 3}
_OFFERED_ARCSEC = (60, 30, 15, 10, 5, 3, 2, 1, 0.5, 0.2)
_ARCSEC_A_MGON = 3.24
_METRES_AN_ARCSEC = 30.9  # along a meridian
_SIZE = kinds.number("″", 0.001, 600)


def _read_accuracy(raw: Any, units: Units) -> float:
    text = re.sub(r"^(±|\+-|\+/-)\s*", "", str(raw).strip())
    if text.endswith("mgon"):
        return float(_SIZE.read(text.removesuffix("mgon"), units)) * _ARCSEC_A_MGON
    return float(_SIZE.read(text.rstrip('″"'), units))


class GoalStep(QWidget):
    """`changed` fires with the goal or the time of day, and `finished` past the last box.
    The other two ask for the guided deflection station, and carry the accuracy in radians."""

    changed = Signal()
    finished = Signal()
    guide_wanted = Signal(float)
    rehearsal_wanted = Signal(float)

    def __init__(self) -> None:
        super().__init__()
        self.goal = OptionGroup({goal: f"{goal.value}:  {gloss}" for goal, gloss in _GOALS.items()})
        self.when = OptionGroup({when: when.value for when in When})
        guided = row(
            label("With a connected total station:"),
            button("Guide me star by star", lambda: self._ask_for(self.guide_wanted), "Alt+G"),
            button("Rehearse that", lambda: self._ask_for(self.rehearsal_wanted), "Alt+S"),
            None,
            margin=4,
        )
        self._guided = panel(guided, "card")
        self.boxes = self._make_boxes()
        self._form = QFormLayout(verticalSpacing=3)
        for box in self.boxes.values():
            box.add_to(self._form)
        self._order: list[OptionGroup | FieldBox] = [self.goal, self.when, *self.boxes.values()]
        for part in self._order:
            part.finished.connect(partial(self._step, part, 1))
            if isinstance(part, FieldBox):
                part.stepped.connect(partial(self._step, part))
            else:
                part.changed.connect(self._follow_choices)
        self.setLayout(
            column(
                column(
                    label("What do you want to find?", "title"), self.goal, self._guided, spacing=2
                ),
                column(label("When do you observe?", "title"), self.when, spacing=2),
                row((self._form, 1)),
                None,
                spacing=10,
            )
        )
        self._follow_choices()

    def _make_boxes(self) -> dict[str, FieldBox]:
        accuracy = replace(_SIZE, hint="", read=_read_accuracy, echo=self._echo_accuracy)
        hour = replace(kinds.TIME, hint="")
        hours = [f"{h % 24:02}:00" for h in range(5, 29)]
        boxes = (
            FieldBox(
                Field("mark", "The mark's name", kinds.TEXT, "what you sight", default="Mark")
            ),
            FieldBox(
                Field(
                    "accuracy", "How well", accuracy, "standard error in seconds of arc, or mgon"
                ),
                options=lambda: [f"± {size:g}″" for size in _OFFERED_ARCSEC],
            ),
            FieldBox(Field("date", "Date", kinds.DATE, "of a night, its evening")),
            FieldBox(Field("start", "Not before", hour, "by your clock"), options=lambda: hours),
            FieldBox(Field("end", "Not after", hour, "by your clock"), options=lambda: hours),
        )
        for box, blank in zip(boxes, ("Mark", "", "", "any hour", "any hour"), strict=True):
            box.entries[0].setPlaceholderText(blank)
        return {box.field.key: box for box in boxes}

    @property
    def on_paper(self) -> bool:
        return self.when.value is When.PAST

    def reset(self) -> None:
        self.goal.choose(Goal.BEARING)
        self.when.choose(When.NIGHT)
        for box in self.boxes.values():
            box.set_texts([])

    def focus_first(self) -> None:
        self.goal.focus()

    def problem(self) -> str:
        """The first entry that is bad or missing, which is given the focus; or nothing."""
        for key, box in self.boxes.items():
            try:
                if self.value(key) is None and key == "date" and self.on_paper:
                    raise InputError("give the date of the readings")
            except InputError as error:
                box.focus()
                return f"{box.field.label}: {error}"
        return ""

    def value(self, key: str) -> Any:
        """None for a box that is not asked."""
        box = self.boxes[key]
        return box.value() if self._form.isRowVisible(box) else None

    def date(self) -> dt.date:
        return self.value("date") or dt.date.today()

    def question(self, instrument: str, azimuth_rad: float | None) -> "Question":
        from starpair.planning.question import Question  # the planner is slow to load

        return Question(
            self.goal.value,
            instrument,
            self._accuracy_rad(),
            by_day=self.when.value is When.DAY,
            date=self.value("date"),
            start_s=self.value("start"),
            end_s=self.value("end"),
            mark=self.value("mark"),
            azimuth_rad=azimuth_rad,
        )

    def _accuracy_rad(self) -> float:
        return float(self.value("accuracy") or _USUAL_ARCSEC[self.goal.value]) * ARCSEC

    def _ask_for(self, job: SignalInstance) -> None:
        box = self.boxes["accuracy"]
        try:
            wanted_rad = self._accuracy_rad()
        except InputError:
            box.accept()  # says what is wrong
            box.focus()
        else:
            job.emit(wanted_rad)

    def _echo_accuracy(self, arcsec: float, units: Units) -> str:
        if self.goal.value is Goal.BEARING:
            return f"± {arcsec:g}″, or {arcsec * ARCSEC * 1e6:.0f} mm sideways at 1 km"
        if self.goal.value is Goal.TIME:
            return f"± {arcsec:g}″, or {arcsec / 15:.2g} s of time"
        return f"± {arcsec:g}″, or {arcsec * _METRES_AN_ARCSEC:.0f} m on the ground"

    def _follow_choices(self) -> None:
        is_bearing = self.goal.value is Goal.BEARING
        if not is_bearing and self.when.value is When.DAY:
            self.when.choose(When.NIGHT)
        self._guided.setVisible(self.goal.value is Goal.POSITION and not self.on_paper)
        self.when.buttons[When.DAY].setEnabled(is_bearing)
        for key, box in self.boxes.items():
            asked = key == "date" or (not self.on_paper and (key != "mark" or is_bearing))
            self._form.setRowVisible(box, asked)
        accuracy, date = self.boxes["accuracy"], self.boxes["date"]
        usual = self._echo_accuracy(_USUAL_ARCSEC[self.goal.value], Units())
        accuracy.entries[0].setPlaceholderText(usual)
        accuracy.accept()  # renews its echo
        date.entries[0].setPlaceholderText("" if self.on_paper else "the next chance")
        self.changed.emit()

    def _step(self, part: OptionGroup | FieldBox, way: int) -> None:
        order = [each for each in self._order if not each.isHidden()]
        if (position := order.index(part) + way) < len(order):
            order[position].focus()
        else:
            self.finished.emit()
