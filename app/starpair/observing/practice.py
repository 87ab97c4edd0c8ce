"""A practice in progress: simulated time and instrument, tied to the open practice book."""

import math
import time
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from starpair.errors import InputError
from starpair.notation.constants import ARCSEC, DAY_S
from starpair.observing.session import Event, Session
from starpair.reduction.page import Page, Row
from starpair.simulation import eyepiece_view, mount, practice_books, row_geometry
from starpair.simulation.beats import BeatStream, Voice
from starpair.simulation.chronometer import Chronometer, RhythmicSignal, Timeline
from starpair.simulation.drill import Task
from starpair.simulation.eyepiece_view import View
from starpair.simulation.geocom_server import GeoComServer
from starpair.simulation.hidden_errors import either_way
from starpair.simulation.manual_instrument import ManualInstrument
from starpair.simulation.mount import DRUM_MIDDLE, Pose
from starpair.simulation.personal_equation import Timing, TimingKey, judged, timing_key
from starpair.simulation.total_station import TotalStation
from starpair.simulation.world import World
from starpair.sky.names import SUN_INDEX
from starpair.sky.time_scale import TimeScale

LEAD_S = 15.0  # how long before the first thread a skip arrives
_UNPLANNED_LEAD_S = 5.0  # the same for a star that is in the field already
_WAITING_PLACE = 1.15  # of the movable thread, in distances of the outermost contact
_ATTACHMENT_OFF_RAD = 0.03  # left for the student to take out
COMPANIONS = ("none", "chronometer", "signal")


class SimulatedClock:
    """The practice's chronometer as the session's `TimeSource`."""

    def __init__(self, hands: ManualInstrument) -> None:
        self._hands = hands
        self.key_delay_s: Callable[[], float] = lambda: 0.0  # since the key being handled went down

    def monotonic_s(self) -> float:
        return self._hands.timeline.monotonic()

    def true_s(self, at_s: float | None = None) -> float:
        """While a key is being handled, "now" is the instant at which it went down."""
        at_s = self.monotonic_s() - self.key_delay_s() if at_s is None else at_s
        return float(self._hands.world.chronometer.true_s(self._hands.timeline.elapsed_at(at_s)))

    def utc_mjd(self, at_s: float | None = None) -> float:
        return float(self._hands.world.night.utc_mjd(self.true_s(at_s)))

    def reading_s(self, scale: TimeScale, at_s: float | None = None) -> float:
        return float(self._hands.world.chronometer.reading_s(self.true_s(at_s))) % DAY_S


class Practice:
    """While it lasts, the session's time source is the simulated clock. It ends as soon as
    another book is opened or this one ceases to be marked as simulated.

    `page` and `row` are None while the session stands on something that cannot be observed.
    """

    def __init__(
        self, session: Session, monotonic: Callable[[], float] = time.perf_counter
    ) -> None:
        self.session, self.truth = session, practice_books.truth_of(session.book)
        # The instrument does not change because the student adopts a constant into the book.
        self._head = session.book.head
        self.timeline = Timeline(monotonic)
        self.stream = BeatStream(self.timeline)
        self.companion: Chronometer | RhythmicSignal | None = None
        self.timings: dict[TimingKey, Timing | None] = {}
        self.page: Page | None = None
        first = next(filter(None, map(self.world_of, range(len(session.book.pages)))), None)
        if first is None:
            raise InputError("the practice book has no page that can be observed")
        self.hands = ManualInstrument(first, self.timeline)
        self.active = True
        self.server: GeoComServer | None = None
        self._station: TotalStation | None = None  # from the first time that it is served
        self.clock = SimulatedClock(self.hands)
        self._real_clock, session.time_source = session.time_source, self.clock
        session.listen(self._hear, first=True)  # so that no view sees a real book by this clock
        self._follow_page()
        self._judge_times(fresh=False)
        self.skip(earlier_s=45.0)

    def end(self) -> None:
        if self.active:
            self.active = False
            self.stop_serving()
            self.session.time_source = self._real_clock
            self.session.stop_listening(self._hear)

    def serve(self) -> GeoComServer:
        """Switch on the total station's GeoCOM port, on 127.0.0.1."""
        if not self.active:
            raise InputError("The practice has ended.")
        if not self.world.digital:
            raise InputError("Only the total station has a port. Begin a practice with it.")
        if self._station is None:
            self._station = TotalStation(self.hands)
            # The circle must not turn under readings that are in the book already.
            rows = self.page.tables["readings"] if self.page else ()
            self._station.oriented = any(r.values.get("horizontal") is not None for r in rows)
        if self.server is None:
            self.server = GeoComServer(self._station, self._utc_mjd_now)
        return self.server

    def _utc_mjd_now(self) -> float:
        """Without asking the window about its keys, which another thread may not."""
        return self.clock.utc_mjd(self.clock.monotonic_s())

    def stop_serving(self) -> None:
        if self.server:
            self.server.close()
            self.server.station.compensator_on = True
            self.server = None

    @property
    def world(self) -> World:
        return self.hands.world

    @property
    def row(self) -> Row | None:
        rows = self.page.tables["readings"] if self.page else ()
        return rows[self.session.row_index] if 0 <= self.session.row_index < len(rows) else None

    @property
    def star(self) -> int | None:
        return row_geometry.star_index(self.row) if self.row else None

    def world_of(self, index: int) -> World | None:
        try:
            page = practice_books.blank_page(
                self.session.methods, self._head, self.session.book.pages[index].data, index + 1
            )
        except (InputError, IndexError):
            return None
        return World(self.truth, page)

    def _hear(self, event: Event) -> None:
        if event == Event.OPENED or not self.session.setup.simulated:
            self.end()
        elif event != Event.STORED and self.active:
            if event == Event.MOVED:  # contacts belong to the row on which the motor was started
                self.hands.stop_drive()
            self._follow_page()
            self._judge_times(fresh=True)

    def _follow_page(self) -> None:
        world = self.world_of(self.session.page_index)
        self.page = world.page if world else None
        if world:
            self.hands.world = world
        self._sound()

    def _judge_times(self, fresh: bool) -> None:
        """Only a time written during this practice can be set against its log."""
        page = self.page
        for row in page.tables["readings"] if page else ():
            if page and row.values.get("times"):
                for reading_s in page.times(row).observed_s:
                    key = timing_key(page.number, row, reading_s)
                    if key not in self.timings:
                        self.timings[key] = judged(self.hands, row, reading_s) if fresh else None

    def choose_companion(self, kind: str) -> None:
        """A chronometer of the other kind of time, or a signal from the next whole minute."""
        night, truth = self.world.night, self.truth
        self.companion = None
        if kind == "chronometer":
            keeps = "mean" if night.keeps == "sidereal" else "sidereal"
            start_s = float(replace(night, keeps=keeps).time_s(truth.epoch_mjd))
            self.companion = Chronometer(keeps, start_s, either_way(truth.seed, "second", 5, 90))
        elif kind == "signal":
            utc_s = self.clock.utc_mjd() % 1 * DAY_S
            self.companion = RhythmicSignal(self.timeline.now_s() + 5 + -(utc_s + 5) % 60)
        self._sound()

    def _sound(self) -> None:
        voices = [Voice(self.world.chronometer)]
        if isinstance(self.companion, Chronometer):
            voices.append(Voice(self.companion, 1500.0))
        elif self.companion:
            voices.append(Voice(self.companion, 800.0, ticks=False))
        self.stream.voices = tuple(voices)

    def due_s(self) -> float | None:
        """The true time for which the row in hand is planned."""
        return row_geometry.planned_s(self.page, self.row) if self.page and self.row else None

    def setting(self, row: Row) -> Pose:
        """How the programme has the instrument set for the row in hand."""
        return row_geometry.setting(self.world, row, self.due_s() or self.hands.time_s)

    def transit_speed_rad_s(self) -> float:
        """How fast the row's star will cross the field to the right."""
        if self.row is None or self.star is None:
            return 0.0
        pose, time_s = self.setting(self.row), self.due_s() or self.hands.time_s
        return float(row_geometry.motion(self.world, pose, self.star, time_s)[1][0])

    def begins_s(self) -> float | None:
        """The true time at which work on the row in hand begins: its first thread or contact."""
        due_s, row, star, task = self.due_s(), self.row, self.star, self.hands.drill.task
        if due_s is None or row is None or star is None:
            return due_s
        pose = row_geometry.setting(self.world, row, due_s)
        speed = self.transit_speed_rad_s()
        axis, places = 0, np.array([0.0])
        if task is Task.CONTACTS:
            places = row_geometry.contacts_rad(speed)[:1] * _WAITING_PLACE
        elif task is Task.MICROMETER:
            places = np.array([-math.copysign(200 * ARCSEC, speed)])
        elif task is Task.HORIZONTAL_THREADS:
            pose = replace(pose, follows=star)
            axis, places = 1, np.array(row_geometry.threads_rad(self.world, row, pose.face))
        first_s = float(
            np.fmin.reduce(row_geometry.crossings_s(self.world, pose, star, axis, places, due_s))
        )
        # A star that is bisected by the slow motion need not wait for the thread to be reached.
        patience_s = 60 if self.hands.drill.circles and len(places) == 1 else 600
        return first_s if abs(first_s - due_s) < patience_s else due_s

    def skip(self, earlier_s: float = 0.0) -> bool:
        """To shortly before the row's star; backwards too, to try it again."""
        # Turned over the link, the telescope awaits the star, which may be seconds off its plan.
        awaited = self.server and self.server.connected and self.star_in_field() == self.star
        if awaited and not earlier_s and self.skip_to_crossing(_UNPLANNED_LEAD_S):
            return True
        if (begins_s := self.begins_s()) is None:
            # A row that is chosen at the instrument has no planned time.
            return not earlier_s and self.skip_to_crossing(_UNPLANNED_LEAD_S)
        self.hands.stop_drive()
        elapsed_s = float(self.world.chronometer.elapsed_s(begins_s))
        self.timeline.skip_to(elapsed_s - LEAD_S - earlier_s)
        self.hands.change()
        return True

    def star_in_field(self) -> int | None:
        """The row's star if it is in the field, or else the one nearest the cross."""
        images = self.view(self.hands.time_s).images
        if any(image.star == self.star for image in images):
            return self.star
        nearest = min(images, key=lambda i: math.hypot(i.right_rad, i.above_rad), default=None)
        return nearest.star if nearest else None

    def crossing_in_s(self) -> float | None:
        """How long until the star in the field is on the middle horizontal thread; negative if
        it has passed. None without a star, or if it turns back first."""
        if (star := self.star_in_field()) is None:
            return None
        hands, now_s = self.hands, self.hands.time_s
        at_s = row_geometry.crossings_s(self.world, hands.pose, star, 1, np.zeros(1), now_s)[0]
        return None if np.isnan(at_s) else float(at_s - now_s) / self.world.chronometer.pace

    def skip_to_crossing(self, earlier_s: float = 0.0) -> bool:
        """Move simulated time to that instant, backwards too."""
        now_s = self.timeline.now_s()
        if (wait_s := self.crossing_in_s()) is None:
            return False
        with self.hands.lock:
            self.timeline.skip_to(now_s + wait_s - earlier_s)
            self.hands.change()
        return True

    def point_at(self, star: int) -> None:
        """Put the cross on a star of the catalogue, as one who knows the sky would by hand."""
        hands, time_s = self.hands, self.hands.time_s
        azimuth_rad, zenith_rad = map(float, self.world.seen(star, time_s))
        pose = replace(hands.pose, follows=None)
        hands.put(mount.pointed(self.world, pose, azimuth_rad, zenith_rad, time_s))

    def keeps_altitude(self) -> bool:
        """Whether an earlier star has been observed at the altitude that this one must share."""
        page, row = self.page, self.row
        if page is None or row is None:
            return False
        others = (r for r in page.tables["readings"] if r is not row and r.ready and r.use)
        near = abs(self.setting(row).zenith_rad - self.hands.pose.zenith_rad)
        return near < 300 * ARCSEC and any(
            row_geometry.shares_setting(self.hands.drill, row, r) for r in others
        )

    def set_circles(self) -> None:
        """Set for the row in hand, as an assistant would who reads out the programme."""
        hands, row = self.hands, self.row
        if row is None:
            return
        hands.stop_drive()
        hands.clamped = dict.fromkeys(hands.clamped, True)
        drill, old, pose = hands.drill, hands.pose, self.setting(row)
        if self.keeps_altitude():
            hands.put(replace(old, azimuth_rad=pose.azimuth_rad, face=pose.face, follows=None))
        else:
            hands.put(pose)
            hands.centre_bubble()
        if drill.task is Task.HORIZONTAL_THREADS and drill.clamped:
            hands.follow(self.star)
        elif drill.attachment:
            turned_rad = (
                eyepiece_view.attachment_hour_angle_rad(self.world, drill.attachment, hands.time_s)
                + _ATTACHMENT_OFF_RAD
            )
            hands.change(attachment_rad=turned_rad)
        elif drill.task is Task.CONTACTS and hands.screw_rad and self.star is not None:
            waiting_rad = row_geometry.contacts_rad(self.transit_speed_rad_s())[0] * _WAITING_PLACE
            hands.change(drum_turns=DRUM_MIDDLE + waiting_rad / hands.screw_rad)

    def mark_in_hand(self) -> str:
        """The row's mark, or the one in whose vertical a transit instrument stands."""
        return self.world.linked_mark or (row_geometry.mark_name(self.row) if self.row else "")

    def set_on_mark(self) -> None:
        """Tip a transit instrument down to its mark, for a link angle."""
        hands, world = self.hands, self.world
        if world.linked_mark:
            hands.stop_drive()
            hands.put(row_geometry.link_setting(world, hands.pose.face))

    def view(self, time_s: float) -> View:
        hands, world, drill = self.hands, self.world, self.hands.drill
        pose, radius_rad = hands.standing(time_s), eyepiece_view.field_radius_rad(world)
        name = self.mark_in_hand()
        mark = eyepiece_view.mark_in_field(world, pose, name, time_s) if name else None
        if drill.attachment and not name:
            images = eyepiece_view.attachment_images(world, drill.attachment, pose, time_s)
        else:
            images = eyepiece_view.sky_images(
                world, pose, time_s, radius_rad, self.star == SUN_INDEX
            )
        return View(
            radius_rad,
            images,
            row_geometry.threads_rad(world, self.row, pose.face) if self.row else (0.0,),
            mark if mark and math.hypot(*mark) < radius_rad else None,
            (hands.thread_rad(time_s), drill.task is Task.CONTACTS) if hands.screw_rad else None,
        )

    def circles_rad(self, time_s: float) -> tuple[float, float]:
        """The horizontal and the vertical reading."""
        if self._station:
            readings = self._station.as_booked_rad(time_s)
        else:
            readings = mount.circles_rad(self.world, self.hands.standing(time_s), time_s)
        return readings["horizontal"], readings["vertical"]
