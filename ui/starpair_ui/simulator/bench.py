"""The instrument and the chronometer of a practice in progress, worked by keys and mouse."""

from functools import partial
from typing import ClassVar

from PySide6.QtCore import QEvent, Qt, QTimer, Signal
from PySide6.QtGui import QHideEvent, QKeyEvent, QKeySequence, QShortcut, QShowEvent
from PySide6.QtWidgets import QGridLayout, QSizePolicy, QWidget

from starpair.errors import InputError
from starpair.notation import printing
from starpair.notation.angles import UNIT_RAD
from starpair.notation.constants import ARCMIN, TAU
from starpair.observing import practice_advice
from starpair.observing.practice import COMPANIONS, Practice
from starpair.observing.practice_readings import Booker
from starpair.simulation.chronometer import Chronometer
from starpair.simulation.row_geometry import mark_name
from starpair_ui.simulator import sound
from starpair_ui.simulator.controls import BY_KEY, CONTROLS, Control, key_names, turn
from starpair_ui.simulator.dial import Dial
from starpair_ui.simulator.eyepiece import Eyepiece
from starpair_ui.simulator.port import PortBox
from starpair_ui.simulator.scales import Graduation, Scale, Vial
from starpair_ui.widgets.basics import column, label, restyle, row
from starpair_ui.widgets.key_caps import KeyButton, with_key

_FRAME_MS = 20
_FRAMES_TO_AN_ADVICE = 25
_LAMP_S = 0.12
_LINES_RAD = {"gon": UNIT_RAD["gon"] / 100, "mil": UNIT_RAD["mil"] / 10}
_DRUM = Graduation(0.01, 10, "{:.1f}".format)
_SCALES = {"sidereal": "sid.", "mean": "mean", "utc": "UTC"}
_Modifier = Qt.KeyboardModifier


class Bench(QWidget):
    """It draws and sounds only while it is visible."""

    review_wanted: ClassVar[Signal] = Signal()
    keys_wanted: ClassVar[Signal] = Signal()
    end_wanted: ClassVar[Signal] = Signal()
    link_wanted: ClassVar[Signal] = Signal(str)  # the port's address
    practice: Practice
    booker: Booker
    eyepiece: Eyepiece

    def __init__(self, practice: Practice, lesson: bool = False) -> None:
        super().__init__()
        self.practice, self.booker, self.lesson = practice, Booker(practice), lesson
        self.companion, self.muted = COMPANIONS[0], False
        self.player = sound.BeatPlayer(self)
        self._frames = 0
        self.buttons: dict[str, KeyButton] = {}  # by key
        self._timer = QTimer(self, interval=_FRAME_MS, timerType=Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self.draw)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)

        self.title, self.countdown = label(role="title"), label(role="large")
        self.advice, self.message = label(wrap=True), label(role="hint")
        self.advice.setAlignment(Qt.AlignmentFlag.AlignTop)
        for line in (self.title, self.message):
            line.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.eyepiece, self.dial, self.second_dial = Eyepiece(), Dial(), Dial()
        self.vial, self.drum, self.horizontal, self.vertical = Vial(), Scale(), Scale(), Scale()
        self.port = PortBox(practice)
        self.port.used.connect(self.run)
        self.setLayout(
            column(
                row((self.title, 1), self.countdown),
                self.advice,
                (row((self.eyepiece, 7), (column(self.dial, self.second_dial), 3)), 1),
                row((self.vial, 1), (self.drum, 1), spacing=12),
                row((self.horizontal, 1), (self.vertical, 1), spacing=12),
                self.port,
                self.message,
                self._buttons(),
                spacing=4,
            )
        )
        self._connect_mouse()
        for control in CONTROLS:
            if control.anywhere:
                shortcut = QShortcut(QKeySequence(control.anywhere), self)
                shortcut.setContext(Qt.ShortcutContext.ApplicationShortcut)  # the panel may float
                shortcut.setAutoRepeat(control.repeats)
                shortcut.activated.connect(partial(self.run, control))

    def _buttons(self) -> QGridLayout:
        grid = QGridLayout()
        grid.setSpacing(4)
        for number, control in enumerate(c for c in CONTROLS if c.button):
            widget = KeyButton(control.button, key_names(control)[0])
            self.buttons[control.keys[0]] = widget
            # A thread is timed as the button goes down, not when it is let go.
            widget.pressed.connect(partial(self.run, control))
            widget.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            widget.setToolTip(with_key(control.meaning, widget.key))
            grid.addWidget(widget, *divmod(number, 4))
        return grid

    def _connect_mouse(self) -> None:
        def wheel(widget: Eyepiece | Scale | Vial, key: str) -> None:
            widget.wheeled.connect(partial(self.run, BY_KEY[key]))

        self.eyepiece.dragged.connect(partial(turn, self))
        wheel(self.eyepiece, ".")
        wheel(self.drum, ".")
        wheel(self.vial, "]")
        wheel(self.horizontal, "Right")
        wheel(self.vertical, "Up")
        self.vial.clicked.connect(partial(self.run, BY_KEY["B"]))
        self.horizontal.clicked.connect(partial(self.run, BY_KEY["H"]))
        self.vertical.clicked.connect(partial(self.run, BY_KEY["V"]))

    def run(self, control: Control, size: float = 1.0) -> None:
        try:
            answer = control.act(self, size)
            self.say(answer if isinstance(answer, str) else "")
        except InputError as error:
            self.say(str(error), "warning")
        self._frames = 0
        self.draw()

    def say(self, text: str, role: str = "hint") -> None:
        self.message.setText(text)
        restyle(self.message, "role", role)

    def show_keys(self) -> None:
        self.keys_wanted.emit()

    def show_review(self) -> None:
        self.review_wanted.emit()

    def end(self) -> None:
        self.end_wanted.emit()

    def offer_link(self, address: str) -> None:
        self.link_wanted.emit(address)

    def toggle_sound(self) -> str:
        self.muted = not self.muted
        self._sound()
        return "The sound is off." if self.muted else self._sound_note()

    def _sound_note(self) -> str:
        return "" if sound.has_device() else "No sound device: the lamp by the dial shows the beat."

    def _sound(self) -> None:
        if self._timer.isActive() and not self.muted:
            self.player.play(self.practice.stream)
        else:
            self.player.stop()

    def _control(self, event: QKeyEvent) -> Control | None:
        control, held = BY_KEY.get(QKeySequence(event.key()).toString()), event.modifiers()
        coarse = bool(held & _Modifier.ControlModifier)
        arrow = event.key() in (Qt.Key.Key_Left, Qt.Key.Key_Right, Qt.Key.Key_Up, Qt.Key.Key_Down)
        return None if held & _Modifier.AltModifier or (coarse and not arrow) else control

    def event(self, event: QEvent) -> bool:
        overriding = event.type() == QEvent.Type.ShortcutOverride
        if overriding and isinstance(event, QKeyEvent) and self._control(event):
            event.accept()
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        control, held = self._control(event), event.modifiers()
        if control is None:
            super().keyPressEvent(event)
        elif control.repeats or not event.isAutoRepeat():
            size = 10.0 if held & _Modifier.ControlModifier else 1.0
            self.run(control, size / 5 if held & _Modifier.ShiftModifier else size)

    def showEvent(self, event: QShowEvent) -> None:
        self._timer.start()
        self._sound()
        self.say(self._sound_note())
        self._frames = 0
        self.draw()

    def hideEvent(self, event: QHideEvent) -> None:
        self.stop()

    def stop(self) -> None:
        self._timer.stop()
        self.player.stop()

    def draw(self) -> None:
        practice = self.practice
        if not practice.active:
            return
        if booked := self.booker.collect_contacts():
            self.say(booked)
        time_s = practice.hands.time_s
        paused = practice.timeline.paused
        self.eyepiece.show_view(practice.view(time_s), "Paused" if paused else "")
        self._draw_clocks()
        self._draw_scales(time_s)
        if self._frames % _FRAMES_TO_AN_ADVICE == 0:
            self._draw_words(time_s)
            self.port.draw()
        self._frames += 1

    def _draw_words(self, time_s: float) -> None:
        practice, current = self.practice, self.practice.row
        text, key = practice_advice.advice(practice, self.booker, self.lesson)
        self._mark_buttons(key)
        self.advice.setText(text if self.hasFocus() else f"{text} (Ctrl+4 brings the keys here.)")
        self.advice.setFixedHeight(
            self.advice.fontMetrics().lineSpacing() * (3 if self.lesson else 2) + 2
        )
        if current is None or practice.page is None:
            self.title.setText("Simulated")
        else:
            name = current.target.name if current.target else mark_name(current) or "The pole"
            count = len(practice.page.tables["readings"])
            self.title.setText(f"{name}, row {current.index + 1} of {count}")
        due_s = practice.due_s()
        wait = "" if due_s is None else printing.span(abs(due_s - time_s), 0)[1:]
        when = f"in {wait}" if (due_s or 0) > time_s else f"{wait} ago"
        self.countdown.setText(wait and f"due {when}")

    def _mark_buttons(self, advised_key: str) -> None:
        """Light the button that the advice speaks of, and dim those that have no use here."""
        for key, widget in self.buttons.items():
            restyle(widget, "role", "primary" if key == advised_key else "")
        self.buttons["G"].setEnabled(bool(self.practice.world.linked_mark))
        self.buttons["C"].setEnabled(bool(self.practice.hands.drill.circles))

    def _draw_clocks(self) -> None:
        practice, now_s = self.practice, self.practice.timeline.now_s()
        self.second_dial.setVisible(practice.companion is not None)
        sources = (self.dial, practice.world.chronometer), (self.second_dial, practice.companion)
        for dial, source in sources:
            if source is not None:
                lit = len(source.beats(now_s - _LAMP_S, now_s)[0]) > 0
                if isinstance(source, Chronometer):
                    zoned = source.keeps == "utc" and practice.world.night.utc_offset_s
                    dial.show_time(
                        "zone" if zoned else _SCALES[source.keeps], source.shown_s(now_s), lit
                    )
                else:
                    wait_s = source.start_s - now_s
                    dial.show_time(
                        f"Signal in {wait_s:.0f} s" if wait_s > 0 else "Signal", None, lit
                    )

    def _draw_scales(self, time_s: float) -> None:
        practice, hands = self.practice, self.practice.hands
        units = practice.world.page.units
        step_rad = _LINES_RAD.get(units.circle_unit, ARCMIN)
        lines = Graduation(step_rad, 10, lambda value: units.circle(value, -2))
        names = "H", f"V, face {hands.pose.face}"
        scales = self.horizontal, self.vertical
        for scale, name, clamped, value in zip(
            scales, names, hands.clamped.values(), practice.circles_rad(time_s), strict=True
        ):
            name = name if clamped else f"{name.split(',')[0]}, free"
            digital = practice.world.digital
            scale.show_value(name, value, units.circle(value, 1), None if digital else lines)
        ends = hands.bubbles(time_s) if hands.drill.reads_level else []
        self.vial.setVisible(bool(ends))
        if ends:
            self.vial.show_bubble("Striding level" if len(ends) > 1 else "Level", ends[0])
        self.drum.setVisible(bool(hands.screw_rad or hands.drill.attachment))
        if hands.screw_rad:
            turns = hands.pose.turns(time_s)
            self.drum.show_value("Micrometer", turns, f"{turns:.3f}", _DRUM)
        else:
            ring = Graduation(TAU / 360, 10, lambda value: units.angle(value % TAU, -2))
            turned_rad = hands.pose.attachment_rad % TAU
            self.drum.show_value("Attachment", turned_rad, units.angle(turned_rad, -2), ring)
