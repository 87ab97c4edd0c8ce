"""Every key of the simulator and what it does. The buttons and the list of keys come from here."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

from starpair.errors import InputError
from starpair.observing.practice import COMPANIONS, Practice
from starpair.observing.practice_readings import Booker
from starpair.simulation.drill import Task
from starpair.simulation.geocom_replies import Fault
from starpair.simulation.geocom_server import GeoComServer
from starpair_ui.simulator.eyepiece import Eyepiece

_STEP_PX = 2.0
FAULT_SWITCHES = {  # the key, the label, and what happens
    Fault.LATE: ("1", "Late replies", "Replies come late"),
    Fault.GARBLED: ("2", "Garbled replies", "Replies are garbled"),
    Fault.MISSING: ("3", "No replies", "Requests are carried out, but not answered"),
    Fault.BUSY: ("4", "Busy", "The instrument is too busy to measure or turn"),
    Fault.ASLEEP: ("5", "Asleep", "The instrument is asleep"),
    Fault.CABLE_PULLED: ("6", "Cable pulled", "The cable is pulled"),
    Fault.COMPENSATOR_OFF: ("7", "Compensator off", "The tilt is reported, but not corrected"),
    Fault.NO_MOTORS: ("8", "No motors", "The instrument has no motors"),
}


class Controlled(Protocol):
    """What the keys need of the bench."""

    practice: Practice
    booker: Booker
    eyepiece: Eyepiece
    companion: str

    def show_keys(self) -> None: ...
    def show_review(self) -> None: ...
    def end(self) -> None: ...
    def offer_link(self, address: str) -> None: ...
    def toggle_sound(self) -> str: ...


@dataclass(frozen=True)
class Control:
    """`act` gets the bench and the size of step, and may return a message. A control with a
    `button` has one; its `anywhere` key works also while the focus is in the field book."""

    keys: tuple[str, ...]
    meaning: str
    act: Callable[[Controlled, float], object]
    button: str = ""
    anywhere: str = ""
    repeats: bool = False


def _step_rad(bench: Controlled, size: float) -> float:
    return size * _STEP_PX * bench.eyepiece.pixel_rad


def turn(bench: Controlled, right_rad: float, up_rad: float) -> None:
    """Turn the telescope so that the field moves by so much, however high it points."""
    hands = bench.practice.hands
    hands.move(right_rad / max(math.sin(hands.pose.zenith_rad), 0.1), up_rad)


def _slow_motion(key: str, meaning: str, right: int, up: int) -> Control:
    def act(bench: Controlled, size: float) -> None:
        turn(bench, right * _step_rad(bench, size), up * _step_rad(bench, size))

    return Control((key,), meaning, act, anywhere=f"Alt+{key}", repeats=True)


def _skip(bench: Controlled, _: float) -> None:
    if not bench.practice.skip():
        raise InputError("There is no planned time to skip to, and no star that nears the thread.")


def _pause(bench: Controlled, _: float) -> None:
    timeline = bench.practice.timeline
    timeline.set_paused(not timeline.paused)


def _follow(bench: Controlled, _: float) -> str:
    practice = bench.practice
    if practice.hands.drill.task is not Task.HORIZONTAL_THREADS or practice.star is None:
        raise InputError("Only a star timed on horizontal threads is followed in azimuth.")
    following = practice.hands.pose.follows is None
    practice.hands.follow(practice.star if following else None)
    return "The star is followed in azimuth." if following else "The azimuth is left to you."


def _companion(bench: Controlled, _: float) -> None:
    bench.companion = COMPANIONS[(COMPANIONS.index(bench.companion) + 1) % len(COMPANIONS)]
    bench.practice.choose_companion(bench.companion)


def _clamp(key: str, circle: str) -> Control:
    meaning = f"Clamp or free the {circle} circle; free, the arrows swing it by degrees"
    return Control((key,), meaning, lambda b, _: b.practice.hands.toggle_clamp(circle))


def _screw(keys: tuple[str, ...], meaning: str, way: int) -> Control:
    def act(bench: Controlled, size: float) -> None:
        bench.practice.hands.move_thread(way * _step_rad(bench, size))

    return Control(keys, meaning, act, repeats=True)


def _level_screw(keys: tuple[str, ...], meaning: str, way: int) -> Control:
    def act(bench: Controlled, size: float) -> None:
        bench.practice.hands.turn_level_screw(way * size)

    return Control(keys, meaning, act, repeats=True)


def _port(bench: Controlled, _: float) -> str:
    if bench.practice.server:
        bench.practice.stop_serving()
        return "The port is closed."
    bench.practice.serve()
    return "The port is open, to this computer only. J connects the field book."


def _server(bench: Controlled) -> GeoComServer:
    if bench.practice.server is None:
        raise InputError("The total station's port is off; I switches it on.")
    return bench.practice.server


def _orient(bench: Controlled, _: float) -> str:
    station = _server(bench).station
    station.oriented = not station.oriented
    return f"The circle's zero points {'as the book says' if station.oriented else 'anywhere'}."


def _fault(fault: Fault) -> Control:
    key, _, effect = FAULT_SWITCHES[fault]

    def act(bench: Controlled, _: float) -> str:
        server = _server(bench)
        server.switch(fault, fault not in server.faults)
        return f"{effect}; {key} ends that." if fault in server.faults else ""

    return Control((key,), f"{effect}, or no longer", act)


CONTROLS = (
    Control(
        ("S",), "Set the circles for the row", lambda b, _: b.practice.set_circles(), "Set", "Alt+S"
    ),
    Control(("N",), "Skip to just before the row's star", _skip, "Skip", "Alt+N"),
    Control(("P",), "Pause, or go on", _pause, "Pause", "Alt+W"),
    Control(
        ("Space",),
        "Time a thread, book a setting, or catch the star with the recording micrometer",
        lambda b, _: b.booker.press(),
        "Now!",
    ),
    Control(("L",), "Book the level", lambda b, _: b.booker.copy_level(), "Level"),
    Control(("C",), "Book the circle", lambda b, _: b.booker.copy_circles(), "Circle"),
    Control(("F",), "Change face, or reverse", lambda b, _: b.practice.hands.change_face(), "Face"),
    Control(("Return", "Enter"), "The next row", lambda b, _: b.booker.step(1), "Next"),
    Control(("Backspace",), "The previous row", lambda b, _: b.booker.step(-1), "Previous"),
    Control(("-",), "Leave out a thread that was missed", lambda b, _: b.booker.miss(), "Missed"),
    Control(("Del",), "Clear the row's readings", lambda b, _: b.booker.clear(), "Clear"),
    _slow_motion("Left", "Slow motion to the left; Shift is finer, Ctrl coarser", -1, 0),
    _slow_motion("Right", "Slow motion to the right", 1, 0),
    _slow_motion("Up", "Slow motion upwards", 0, 1),
    _slow_motion("Down", "Slow motion downwards", 0, -1),
    _clamp("H", "horizontal"),
    _clamp("V", "vertical"),
    Control(("A",), "Have the star followed in azimuth, or not", _follow),
    _screw((",", "<", "PgDown"), "Micrometer thread left or down; turn the attachment", -1),
    _screw((".", ">", "PgUp"), "Micrometer thread right or up; turn the attachment", 1),
    _level_screw(("[", "{", "Home"), "Level screw: bubble to the left", -1),
    _level_screw(("]", "}", "End"), "Level screw: bubble to the right", 1),
    Control(("B",), "Centre the bubble", lambda b, _: b.practice.hands.centre_bubble()),
    Control(
        ("G",),
        "Point a transit instrument at its mark",
        lambda b, _: b.practice.set_on_mark(),
        "Mark",
    ),
    Control(
        ("Z",), "A stronger eyepiece, and finer steps", lambda b, _: b.eyepiece.next_zoom(), "Zoom"
    ),
    Control(("T",), "A second chronometer, a rhythmic time signal, or neither", _companion),
    Control(("I",), "Open or close the total station's GeoCOM port", _port),
    Control(("J",), "Connect the field book to it", lambda b, _: b.offer_link(_server(b).address)),
    Control(("O",), "Orient its horizontal circle, or leave the zero anywhere", _orient),
    *map(_fault, FAULT_SWITCHES),
    Control(("M",), "Sound off or on", lambda b, _: b.toggle_sound()),
    Control(("K",), "This list of keys", lambda b, _: b.show_keys(), "Keys"),
    Control(("R",), "The result beside the truth", lambda b, _: b.show_review(), "Result"),
    Control(("Q",), "End the practice", lambda b, _: b.end(), "End"),
)
BY_KEY = {key: control for control in CONTROLS for key in control.keys}
_SHOWN = {
    "Return": "Enter",
    "Left": "←",
    "Right": "→",
    "Up": "↑",
    "Down": "↓",
    "Del": "Delete",
    "-": "Minus",
}


def key_names(control: Control) -> list[str]:
    """Without the shifted forms, which are only the finer steps."""
    names = [_SHOWN.get(key, key) for key in control.keys if key not in ("<", ">", "{", "}")]
    return list(dict.fromkeys(names))
