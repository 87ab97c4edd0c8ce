"""The banner: what the row in hand points at, its circle settings, and the countdown."""

from PySide6.QtWidgets import QFrame

from starpair.notation import printing
from starpair.notation.constants import TAU
from starpair.observing.appointments import (
    Appointment,
    appointment_in_hand,
    has_times,
    is_observed_to_the_end,
    next_appointment,
    row_in_hand,
)
from starpair.observing.orientation import Orientation, mark_azimuth_rad, orientation_at
from starpair.observing.present import Present, present
from starpair.observing.session import Session
from starpair.observing.whereabouts import whereabouts
from starpair.reduction.faces import face_of
from starpair.reduction.page import Page, Row
from starpair_ui.fieldbook.setting_texts import orientation_text, settings_text
from starpair_ui.widgets.basics import check_box, column, label, row

PIPS_AT_S = (60, 10, 3, 2, 1)


def _title(row: Row, own: Appointment | None) -> str:
    values, target = row.values, row.target
    name = target.name if target else f"The mark “{values['mark']}”"
    parts = [f"{name} at {printing.clock_text(own.reading_s)}" if own else name]
    if target and target.star and not target.is_sun:
        parts.append(f"magnitude {target.star.magnitude:.1f}")
    parts += [f"{key} {values[key]}" for key in ("face", "eyepiece") if values.get(key)]
    if target and target.is_sun:
        if limb := values.get("limb"):
            parts.append(limb if limb == "centre" else f"{limb} limb")
        parts.append("with the filter on")
    return ", ".join(parts)


class NextStar(QFrame):
    """Shown on a page of tonight, and wherever the night has prepared rows. On a row that is
    not prepared, the countdown is to the next one that is."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self._session = session
        self._row: Row | None = None
        self._own: Appointment | None = None
        self._counted: Appointment | None = None
        self._orientation = Orientation(0.0)
        self._standing = ""  # the settings that do not move
        self._to_go_s: float | None = None
        self.star, self.settings = label(role="title", wrap=True), label(role="large", wrap=True)
        self.note = label(role="hint", wrap=True)
        self.countdown, self.sound = label(role="result"), check_box("Pips", "Alt+P")
        texts = column(self.star, self.settings, self.note, spacing=0)
        self.setLayout(row((texts, 1), self.countdown, self.sound, margin=6, spacing=14))
        self.hide()

    def refresh(self) -> None:
        session, now = self._session, present(self._session)
        page = session.page.page if session.page else None
        own = self._own = appointment_in_hand(session)
        due = own or next_appointment(session)
        wanted = page and page.method.stars and (due or now.page)
        # The simulator's stars keep to the programme.
        at_will = due and not session.setup.simulated and due.need_not_wait(session)
        if at_will:
            own = self._own = None
        self._counted = None if at_will else due
        self.setVisible(bool(wanted))
        if not (page and wanted):
            return
        row = row_in_hand(session)
        self._row = row = row if row and (row.target or row.values.get("mark")) else None
        observed = row if row and row.values.get("horizontal") else None
        utc_mjd = self._counted.utc_mjd if self._counted and not now.page else now.utc_mjd
        self._orientation = orientation_at(session, utc_mjd, observed)
        self._standing = self._standing_settings(page)
        if row:
            self.star.setText(_title(row, own))
        elif due is None and is_observed_to_the_end(page):
            self.star.setText("The programme is done. See Results (Ctrl+3), or add more rows.")
        else:
            self.star.setText(f"Row {session.row_index + 1}: no star yet")
        notes = [orientation_text(self._orientation, session.page_at(session.page_index))]
        if due and at_will:
            if not due.observed:
                lead = "" if due.row.index == session.row_index else f"Next: {due.name}.  "
                notes.insert(0, f"{lead}No need to wait: take it as soon as you see it.")
        elif due and not own:
            place = "" if due.page.number == page.number else f"page {due.page.number}, "
            time = printing.clock_text(due.reading_s)
            notes.insert(0, f"Next: {due.name} at {time}, {place}row {due.row.index + 1}.")
        self.note.setText("  ".join(notes))
        self.sound.setVisible(self._counted is not None and not session.setup.simulated)
        self._to_go_s = None
        self.tick(now)

    def _standing_settings(self, page: Page) -> str:
        instrument, row = self._orientation.applied_to(page.instrument), self._row
        if self._own and (circles_rad := self._own.settings_rad(instrument)):
            return settings_text(page.units, *circles_rad)
        if row is None or row.target or not self._orientation.is_found:
            return ""
        azimuth_rad = mark_azimuth_rad(self._session, page, row["mark"])
        if azimuth_rad is None:
            return ""
        reading_rad = float(instrument.horizontal_reading_rad(azimuth_rad, face_of(row), TAU / 4))
        return settings_text(page.units, instrument.as_engraved_rad("horizontal", reading_rad))

    def tick(self, now: Present) -> None:
        if self.isHidden():
            return
        due = self._counted
        to_go_s = due.seconds_to_go(self._session) if due and not due.observed else None
        # A pair's settings are kept, since its stars must come to the telescope. Any other star
        # is followed once its time has passed.
        follows = self._own is None or ((to_go_s or 0) < 0 and "pair" not in self._own.row.values)
        # A space keeps the line's height, so that the form below does not jump.
        self.settings.setText((follows and self._moving_settings(now)) or self._standing or " ")
        self._count_down(None if self._session.setup.simulated else to_go_s)

    def _moving_settings(self, now: Present) -> str:
        page, row = now.page, self._row
        if not (page and row and row.target and row.target.star):
            return ""
        if row.ready and has_times(page, row):
            return ""
        instrument = self._orientation.applied_to(page.instrument)
        found = whereabouts(now, row.target.star, instrument, face_of(row), row.values.get("limb"))
        if not found.is_up:
            return "It is below the horizon now."
        text = f"{settings_text(page.units, found.horizontal_rad, found.vertical_rad)}    now"
        return f"{text}, close to the Sun!" if found.near_sun and not row.target.is_sun else text

    def _count_down(self, to_go_s: float | None) -> None:
        """The simulator has a countdown of its own."""
        before_s, self._to_go_s = self._to_go_s, to_go_s
        if to_go_s is None:
            self.countdown.setText("")
            return
        span = printing.clock_text(abs(to_go_s)).removeprefix("00:")
        self.countdown.setText(f"in {span}" if to_go_s > 0 else f"{span} ago")
        if self.sound.isChecked() and before_s and any(to_go_s <= s < before_s for s in PIPS_AT_S):
            from starpair_ui.simulator.sound import play_pip

            play_pip()
