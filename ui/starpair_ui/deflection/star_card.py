"""The star in hand: its name, where it stands, the circles' settings and when it crosses."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QListWidget

from starpair.notation.constants import DAY_S, DEGREE
from starpair.notation.printing import Units
from starpair.observing.deflection_job import Aim
from starpair.observing.deflection_stars import Sight
from starpair_ui.widgets.basics import column, label, row

_QUARTERS = (
    "north",
    "north-east",
    "east",
    "south-east",
    "south",
    "south-west",
    "west",
    "north-west",
)
_MISSED_S = 15.0  # the first star's orientation may put a crossing out by some seconds


def _place(sight: Sight) -> str:
    quarter = _QUARTERS[round(sight.azimuth_rad / (45 * DEGREE)) % len(_QUARTERS)]
    height = f"{90 - sight.zenith_rad / DEGREE:.0f}° high"
    magnitude = f"{sight.star.magnitude:.1f}".replace("-", "−")
    return f"{quarter}, {height}, magnitude {magnitude}"


class StarCard(QFrame):
    """Before the instrument is oriented it holds the list of stars to begin with."""

    def __init__(self) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self._offered: Sequence[Sight] = ()
        self._due_mjd: float | None = None
        self.title, self.countdown = label(role="title", wrap=True), label(role="title")
        self.words, self.settings = label(wrap=True), label(role="title", wrap=True)
        self.stars = QListWidget()
        self.stars.setAccessibleName("Bright stars to orient on")
        self.stars.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        heading = row((self.title, 1), self.countdown)
        self.setLayout(column(heading, self.settings, self.words, self.stars, margin=8, spacing=4))

    @property
    def first_star(self) -> Sight | None:
        index = self.stars.currentRow()
        return self._offered[index] if 0 <= index < len(self._offered) else None

    def show_words(self, title: str, words: str, *, listing: bool = False) -> None:
        self.title.setText(title)
        self.words.setText(words)
        self._due_mjd = None
        self.stars.setVisible(listing)
        self.settings.hide()
        self.countdown.hide()

    def show_first_stars(self, offered: Sequence[Sight], rehearsing: bool) -> None:
        """The choice stays on its star when the list is renewed."""
        chosen, self._offered = self.first_star, offered
        stars = [sight.star for sight in offered]
        self.stars.clear()
        self.stars.addItems([f"{sight.star.name}:  {_place(sight)}" for sight in offered])
        self.stars.setCurrentRow(stars.index(chosen.star) if chosen and chosen.star in stars else 0)
        self.stars.setFixedHeight(self.stars.sizeHintForRow(0) * len(offered) + 6)
        pointing = "F10 points at it for you;" if rehearsing else "Point at it by hand in face 1;"
        self.show_words(
            "Orient on one bright star",
            f"Choose one that you know. {pointing} take it as it crosses "
            "the horizontal thread, near the middle.",
            listing=True,
        )

    def show_aim(self, aim: Aim, units: Units, by_hand: bool) -> None:
        sight, settings = aim.sight, aim.settings
        way = "rises" if sight.azimuth_rad < 180 * DEGREE else "sinks"
        first = "Set the circles, then leave" if by_hand else "Leave"
        self.show_words(
            f"{sight.star.name}, face {sight.face}",
            f"In the {_place(sight)}. {first} the telescope still, and take the star as it {way} "
            "through the horizontal thread.",
        )
        circles = (units.circle(v, -1) for v in (settings.horizontal_rad, settings.vertical_rad))
        self.settings.setText("Hz {}     V {}".format(*circles))
        self._due_mjd = aim.due_mjd
        self.settings.show()
        self.countdown.show()

    def show_time(self, now_mjd: float) -> None:
        if self._due_mjd is not None:
            wait_s = (self._due_mjd - now_mjd) * DAY_S
            past = "now" if wait_s > -_MISSED_S else "missed? Turn again"
            self.countdown.setText(f"in {wait_s:.0f} s" if wait_s >= 1 else past)
