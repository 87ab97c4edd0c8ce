"""What to do next, read from the state of the instrument and the book.

Nothing is remembered, so the advice stays right whatever is undone or done out of order.
"""

from typing import NamedTuple

from starpair.notation.constants import ARCMIN
from starpair.observing.practice import LEAD_S, Practice
from starpair.observing.practice_readings import Booker
from starpair.reduction.page import Row
from starpair.simulation import row_geometry
from starpair.simulation.drill import Task
from starpair.simulation.mount import off_scale
from starpair.sky.horizon import separation_rad

_ADVICE = {
    "none": "This row cannot be observed here. Enter goes on, Backspace back.",
    "linked": "Connected. N shortens the wait; F9 as the star crosses the horizontal thread.",
    "set": "S sets the circles for {name}.",
    "turn": "S turns to {name}. Leave the altitude clamped.",
    "skip": "N skips to just before {name} comes.",
    "late": "{name} has gone by. N turns the time back.",
    "bubble": "The bubble is off the scale: bring it back with {screw}.",
    "level": "L books the level.",
    "time": "Space as {name} crosses {thread}. Z magnifies; Minus leaves a missed one out.",
    "point": "Put the cross on {name} by dragging or with the arrows, then Space.",
    "circles": "C books the circle.",
    "bisect": "Put the movable thread on {name} (wheel, PgUp, PgDn), then Space, for each setting.",
    "catch": "Space as {name} reaches the movable thread; then keep it there (wheel, PgUp, PgDn).",
    "follow": "Keep the thread on {name} with the wheel, or PgUp and PgDn.",
    "reverse": "F reverses the instrument. Then catch {name} again with Space.",
    "next": "This row is complete. Enter goes on.",
    "link": "G points at the mark. Set the thread on it and press Space, in both positions (F).",
    "done": "The programme is complete. R shows the result beside the truth.",
}
_KEYS = {
    "S": ("set", "turn"),
    "N": ("skip", "late"),
    "L": ("level",),
    "C": ("circles",),
    "F": ("reverse",),
    "G": ("link",),
    "R": ("done",),
    "Space": ("time", "point", "bisect", "catch"),
    "Return": ("none", "next"),
}
_FAR_RAD = 20 * ARCMIN
_GRACE_S = 90.0  # after the last thread, before a star is said to have gone by


class Advice(NamedTuple):
    text: str
    key: str = ""  # the simulator's key that does it, if one does


def _before_observing(practice: Practice, row: Row) -> str | None:
    hands, due_s = practice.hands, practice.due_s()
    time_s = hands.time_s
    wanted = practice.setting(row)
    pose = hands.standing(due_s or time_s)
    apart = separation_rad(pose.azimuth_rad, pose.zenith_rad, wanted.azimuth_rad, wanted.zenith_rad)
    if apart > _FAR_RAD or (pose.face != wanted.face and hands.drill.task is not Task.CONTACTS):
        return "turn" if practice.keeps_altitude() else "set"
    if practice.star is None or (begins_s := practice.begins_s()) is None or due_s is None:
        return None
    if time_s < begins_s - LEAD_S - 5:
        return "skip"
    # The latitude is only roughly known, so a star near the meridian may come minutes after plan.
    ends_s = due_s + abs(due_s - begins_s)
    return "late" if time_s > ends_s + _GRACE_S else None


def _step(practice: Practice, booker: Booker, row: Row) -> str:
    hands, drill, texts = practice.hands, practice.hands.drill, booker.texts
    begun = hands.driving or any(
        map(texts, ("times", "time", "before", "micrometer", *drill.circles))
    )
    if not begun and (step := _before_observing(practice, row)):
        return step
    ends = hands.bubbles(hands.time_s)
    lacks_level = bool(ends) and "level" in row.values and not texts("level")
    if lacks_level and off_scale(ends[:1]):
        return "bubble"
    if lacks_level and drill.clamped:
        return "level"
    if drill.task is Task.CONTACTS:
        if hands.driving:
            return "follow"
        if not texts("after"):
            return "reverse" if texts("before") and hands.pose.face == 1 else "catch"
        return "next" if texts("inclination") else "level"
    if drill.task is Task.MICROMETER:
        return "next" if len(texts("micrometer")) > 1 else "bisect"
    if row_geometry.mark_name(row) or drill.attachment:
        if not texts(drill.circles[0]):
            return "point" if row_geometry.mark_name(row) else "attachment"
    elif (threads := booker.threads_done())[0] < threads[1]:
        return "time" if threads[1] > 1 or drill.clamped else "point"
    if drill.circles and not texts(drill.circles[0]):
        return "circles"
    return "level" if lacks_level else "next"


def advice(practice: Practice, booker: Booker, lesson: bool = False) -> Advice:
    """With `lesson`, a beginner is also told why."""
    row, session = practice.row, practice.session
    if practice.server and practice.server.connected:
        return Advice(_ADVICE["linked"])
    if row is None or practice.page is None:
        return Advice(_ADVICE["none"], "Return")
    step, drill = _step(practice, booker, row), practice.hands.drill
    if step == "next" and row is practice.page.tables["readings"][-1]:
        if drill.task is Task.CONTACTS and not practice.page.tables["links"]:
            step = "link"
        elif session.page_index == len(session.book.pages) - 1:
            step = "done"
    thread = ""
    if step == "time":
        done, count = booker.threads_done()
        thread = f"thread {done + 1} of {count}" if count > 1 else "the horizontal thread"
    if step == "attachment" and drill.attachment:
        return Advice(drill.attachment.advice, "Space")
    text = _ADVICE[step].format(
        name=row.target.name if row.target else row_geometry.mark_name(row) or "the pole",
        thread=thread,
        screw="↑ and ↓" if practice.keeps_altitude() else "a click on it, or B",
    )
    reason = drill.lesson.reasons.get(step) if lesson and drill.lesson else None
    key = next((key for key, steps in _KEYS.items() if step in steps), "")
    return Advice(f"{text} {reason}" if reason else text, key)
