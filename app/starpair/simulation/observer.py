"""The automatic observer, who works through a prepared page with the planner's random errors."""

from dataclasses import replace
from typing import Any

import numpy as np

from starpair.errors import InputError
from starpair.instrument import observer_errors
from starpair.notation.angles import UNIT_RAD
from starpair.notation.constants import ARCMIN, ARCSEC, TIME_SECOND, Array, Floats
from starpair.planning.writing_rows import page_date
from starpair.reduction.page import Row
from starpair.simulation import mount, row_geometry
from starpair.simulation.drill import Finds, Level, Task
from starpair.simulation.hidden_errors import generator
from starpair.simulation.mount import DRUM_MIDDLE, Pose
from starpair.simulation.reading_texts import Pen, Texts
from starpair.simulation.world import World

_EXACT_DECIMALS = 3  # more than an observer writes, so that rounding costs under 0.001″
_SETTING_OFFSETS_RAD = np.linspace(-120, 120, observer_errors.MICROMETER_SETTINGS) * ARCSEC
_MARK_AFTER_S = 90.0
_LONGEST_WAIT_S = 3600.0


class AutomaticObserver:
    """`slips` are the rows in which to blunder; `blunders` then says what was done to each."""

    def __init__(self, world: World, slips: frozenset[int] = frozenset()) -> None:
        self.world, self.page, self.drill = world, world.page, world.drill
        self.blunders: dict[int, str] = {}
        self._slips = slips
        self._errors = observer_errors.Observer(self.page.instrument)
        self._pen = Pen(self.page, 0 if world.truth.noise else _EXACT_DECIMALS)
        self._random = generator(world.truth.seed, "observer", self.page.number)
        self._clamped: list[tuple[Row, Pose]] = []
        self._first_reading_s: float | None = None
        self._face = 1
        self._links: list[dict[str, Any]] = []

    def observed_page(self, data: dict[str, Any]) -> dict[str, Any]:
        """The raw page with its readings filled in."""
        rows, written = self.page.tables["readings"], []
        due = [row_geometry.planned_s(self.page, row) for row in rows]
        time_s = row_geometry.first_planned_s(self.page)
        for row, due_s, raw in zip(rows, due, data["readings"], strict=True):
            time_s = time_s + _MARK_AFTER_S if due_s is None else due_s
            readings = self._pen.row(self._observe(row, time_s))
            names = {key: value for key, value in raw.items() if key != "planned"}
            written.append(names | readings | {key: raw[key] for key in raw.keys() - names})
        page = data | {"readings": written} | ({"links": self._links} if self._links else {})
        if self._first_reading_s is not None:
            page["date"] = page_date(self.page.night, self._first_reading_s)
        return page

    def _observe(self, row: Row, time_s: float) -> Texts:
        if row_geometry.mark_name(row):
            return self._on_mark(row, time_s)
        star = row_geometry.star_index(row)
        if star is None or self.drill.attachment:
            raise self._failure(row, "names no star of the catalogue")
        if self.world.seen(star, time_s)[1] > np.pi / 2:
            raise self._failure(row, f"{row.star.name} is below the horizon at its planned time")
        if lacking := self.drill.lacking(row):
            raise self._failure(row, f"needs {lacking}")
        if self.drill.task is Task.CONTACTS:
            return self._transit(row, star, time_s)
        if self.drill.task is Task.MICROMETER:
            return self._culmination(row, star, time_s)
        if self.drill.clamped:
            return self._threads(row, star, self._clamp(row, time_s), time_s)
        return self._pointing(row, star, time_s)

    def _failure(self, row: Row, cause: str) -> InputError:
        return InputError(f"page {self.page.number}, row {row.index + 1}: {cause}")

    def _noise(self, sigma: Floats, count: int | None = None) -> Floats:
        return self._random.normal(size=count) * sigma * self.world.truth.noise

    def _slip(self, row: Row, size: float, what: str) -> float:
        if row.index not in self._slips or row.index in self.blunders:
            return 0.0
        way = int(self._random.choice((-1, 1)))
        self.blunders[row.index] = f"{what} too {'great' if way > 0 else 'small'}"
        return way * size

    def _booked_times(self, times_s: Floats, slip_s: float = 0.0, decimals: int = 2) -> list[str]:
        readings_s = np.atleast_1d(self.world.chronometer.reading_s(times_s)) + slip_s
        if self._first_reading_s is None:
            self._first_reading_s = float(readings_s[0])
        return self._pen.times(readings_s.tolist(), decimals)

    def _time_slip_s(self, row: Row) -> float:
        if Finds.TIME in self.drill.finds or self.drill.task is Task.CONTACTS:
            return self._slip(row, 1.0, "the times are one second")
        return self._slip(row, 60.0, "the times are one minute")

    def _unseen_rad(self, row: Row, pose: Pose, upwards: bool) -> float:
        """What displaces a star for the whole of its pointing: the air, and a compensator."""
        tilt_rad = self._noise(observer_errors.COMPENSATOR_RAD if self.world.compensated else 0.0)
        lever = 1.0 if upwards else np.cos(pose.zenith_rad)
        errors = replace(self._errors, on_sun=row.star.is_sun)
        return float(self._noise(errors.air_rad(pose.zenith_rad)) + tilt_rad * lever)

    def _passages_s(
        self, row: Row, pose: Pose, star: int, places_rad: Array, near_s: float
    ) -> Array:
        times_s = row_geometry.crossings_s(self.world, pose, star, 0, places_rad, near_s)
        if not np.all(np.abs(times_s - near_s) < _LONGEST_WAIT_S):
            raise self._failure(row, f"{row.star.name} does not cross the threads when planned")
        return times_s

    def _speed(self, pose: Pose, star: int, time_s: float) -> Array:
        """To the right and upwards, with an equatorial star's as 1."""
        return row_geometry.motion(self.world, pose, star, time_s)[1] / TIME_SECOND

    def _centred(self, pose: Pose, time_s: float) -> Pose:
        """With the bubble brought to within 0.7 divisions of the middle, as an observer would."""
        rough_rad = self._random.uniform(-0.7, 0.7) * (mount.division_rad(self.world) or 0.0)
        return replace(
            pose, screw_rad=mount.centring_screw_rad(self.world, pose, time_s) + rough_rad
        )

    def _clamp(self, row: Row, time_s: float) -> Pose:
        """The setting for a star. For its partner the level is left alone, and the bubble is
        brought back near the middle by the slow motion in altitude."""
        pose = row_geometry.setting(self.world, row, time_s)
        for other, kept in reversed(self._clamped):
            if row_geometry.shares_setting(self.drill, row, other):
                off_rad = self._centred(pose, time_s).screw_rad - kept.screw_rad
                return replace(pose, zenith_rad=pose.zenith_rad - off_rad, screw_rad=kept.screw_rad)
        self._clamped.append((row, self._centred(pose, time_s)))
        return self._clamped[-1][1]

    def _level(self, pose: Pose, first_s: float, last_s: float) -> Texts:
        world, level = self.world, self.drill.level
        values = {"level": mount.division_rad(world)}
        values["second_level"] = values["level"] and world.instrument.second_level_value_rad
        instants_s = (
            [first_s]
            if level is Level.STRIDING
            else np.linspace(first_s, last_s, observer_errors.LEVEL_READINGS)
        )
        tilts = [mount.level_tilt_rad(world, mount.standing(world, pose, s), s) for s in instants_s]
        texts = {}
        for key, value_rad in values.items():
            if value_rad:
                ends = np.vstack([mount.bubble_ends(tilt, value_rad, level) for tilt in tilts])
                ends += self._noise(observer_errors.BUBBLE_END, ends.size).reshape(ends.shape)
                texts[key] = self._pen.bubbles(ends.tolist())
        return texts

    def _circles(self, row: Row, pose: Pose, wanted: tuple[str, ...], time_s: float) -> Texts:
        count, texts = self.page.instrument.microscopes, {}
        for key in wanted:
            reading_rad = mount.circles_rad(self.world, pose, time_s)[key]
            if self.page.units.circle_unit in ("gon", "mil"):
                name, size_rad = self.page.units.circle_unit, UNIT_RAD[self.page.units.circle_unit]
                reading_rad += self._slip(row, size_rad / 10, f"the {key} reading is 0.1 {name}")
            reading_rad += self._slip(row, 10 * ARCMIN, f"the {key} reading is 10′")
            microscopes = reading_rad + self._noise(observer_errors.CIRCLE_RAD, count)
            texts[key] = [text for value in microscopes for text in self._pen.circle(value)]
        return texts

    def _threads(self, row: Row, star: int, pose: Pose, time_s: float) -> Texts:
        pose = replace(pose, follows=star)
        speed = self._speed(pose, star, time_s)[1]
        threads_rad = np.sort(row_geometry.threads_rad(self.world, row, pose.face))
        places_rad = threads_rad[:: 1 if speed > 0 else -1] + self._unseen_rad(
            row, pose, upwards=True
        )
        times_s = row_geometry.crossings_s(self.world, pose, star, 1, places_rad, time_s)
        crossed = np.abs(times_s - time_s) < _LONGEST_WAIT_S
        if not crossed.any():
            raise self._failure(row, f"{row.star.name} does not cross the threads when planned")
        times_s = times_s[crossed]
        booked_s = times_s + self._noise(self._errors.thread_s(speed), len(times_s))
        circles = self._circles(row, pose, self.drill.circles, time_s)
        texts = iter(self._booked_times(booked_s, self._time_slip_s(row)))
        return {
            **circles,
            "times": [next(texts) if met else "" for met in crossed],
            **self._level(pose, times_s[0], times_s[-1]),
        }

    def _aimed(self, row: Row, azimuth_rad: float, zenith_rad: float, time_s: float) -> Pose:
        pose = Pose(face=row.values.get("face") or 1)
        return self._centred(
            mount.pointed(self.world, pose, azimuth_rad, zenith_rad, time_s), time_s
        )

    def _missed(self, pose: Pose, miss_rad: float) -> Pose:
        """A pointing that is off by so much in the coordinate that the method measures."""
        if self.drill.task is Task.HORIZONTAL_THREADS:
            return replace(pose, zenith_rad=pose.zenith_rad + miss_rad)
        return replace(pose, azimuth_rad=pose.azimuth_rad + miss_rad / np.sin(pose.zenith_rad))

    def _pointing(self, row: Row, star: int, time_s: float) -> Texts:
        time_s += self._random.uniform(-3, 3)
        direction = np.add(
            self.world.seen(star, time_s), row_geometry.limb_offset_rad(self.world, row, time_s)
        )
        pose = self._aimed(row, direction[0], direction[1], time_s)
        if len(row_geometry.threads_rad(self.world, row, pose.face)) > 1:
            return self._threads(row, star, pose, time_s)
        upwards = self.drill.task is Task.HORIZONTAL_THREADS
        sigma_rad = self._errors.thread_rad(self._speed(pose, star, time_s)[int(upwards)])
        pose = self._missed(pose, self._noise(sigma_rad) + self._unseen_rad(row, pose, upwards))
        if not upwards and "vertical" in self.drill.circles:  # set on both threads at once
            sigma_rad = self._errors.thread_rad(self._speed(pose, star, time_s)[1])
            miss_rad = self._noise(sigma_rad) + self._unseen_rad(row, pose, upwards=True)
            pose = replace(pose, zenith_rad=pose.zenith_rad + miss_rad)
        return {
            "times": self._booked_times(time_s),
            **self._circles(row, pose, self.drill.circles, time_s),
            **self._level(pose, time_s, time_s),
        }

    def _on_mark(self, row: Row, time_s: float) -> Texts:
        direction = self.world.mark_seen(row_geometry.mark_name(row), row.values.get("face") or 1)
        pose = self._missed(
            self._aimed(row, *direction, time_s), self._noise(self._errors.pointing_rad)
        )
        wanted = tuple(dict.fromkeys((*self.drill.circles, "vertical")))
        return self._circles(row, pose, wanted, time_s) | self._level(pose, time_s, time_s)

    def _turns(self, pose: Pose, places_rad: Floats) -> Array:
        missed_rad = places_rad + self._noise(
            self._errors.micrometer_rad, observer_errors.MICROMETER_SETTINGS
        )
        return DRUM_MIDDLE + missed_rad / mount.screw_rad(self.world, pose)

    def _culmination(self, row: Row, star: int, time_s: float) -> Texts:
        pose = self._clamp(row, time_s)
        offsets_rad = _SETTING_OFFSETS_RAD * np.sign(self._speed(pose, star, time_s)[0])
        times_s = self._passages_s(row, pose, star, offsets_rad, time_s)
        heights_rad = mount.star_in_field(self.world, pose, star, times_s)[1]
        turns = self._turns(pose, heights_rad + self._unseen_rad(row, pose, upwards=True))
        turns += self._slip(row, 1.0, "the micrometer readings are one turn")
        return {
            "micrometer": self._pen.numbers(turns, 3),
            "offsets": [f"{offset / ARCSEC:.0f}" for offset in _SETTING_OFFSETS_RAD],
            **self._level(pose, times_s[0], times_s[-1]),
        }

    def _inclination(self, time_s: float) -> list[str]:
        sigma_s = 0.0 if self.world.compensated else self._errors.axis_rad / TIME_SECOND
        return self._pen.numbers(
            [row_geometry.inclination_s(self.world, time_s) + self._noise(sigma_s)], 3
        )

    def _transit(self, row: Row, star: int, time_s: float) -> Texts:
        if not self._links:
            self._link(time_s - 2 * _MARK_AFTER_S)
        pose = replace(row_geometry.setting(self.world, row, time_s), face=self._face)
        speed = self._speed(pose, star, time_s)[0]
        contacts_rad = row_geometry.contacts_rad(speed * TIME_SECOND)
        shift_rad = self._unseen_rad(row, pose, upwards=False) - np.sign(
            speed
        ) * row_geometry.early_rad(self.world)
        self._face, slip_s, texts = 3 - self._face, self._time_slip_s(row), {}
        passes = {"before": (pose.face, contacts_rad), "after": (self._face, -contacts_rad[::-1])}
        for key, (face, places_rad) in passes.items():
            turned = replace(pose, face=face)
            times_s = self._passages_s(row, turned, star, places_rad + shift_rad, time_s)
            times_s += self._noise(self._errors.contact_s(speed) * np.sqrt(2), len(times_s))
            texts[key] = self._booked_times(times_s, slip_s)
        if row.index % 2:
            self._link(float(times_s[-1]) + _MARK_AFTER_S)
        return texts | {"inclination": self._inclination(time_s)}

    def _link(self, time_s: float) -> None:
        world, name = self.world, self.world.linked_mark
        texts = {"time": Pen(self.page).times([world.chronometer.reading_s(time_s)], 0)}
        for key, face in (("first", 1), ("second", 2)):
            pose = row_geometry.link_setting(world, face)
            right_rad = mount.in_field(world, pose, *world.mark_seen(name, face), time_s)[0]
            texts[key] = self._pen.numbers(self._turns(pose, right_rad), 3)
        self._links.append(
            self._pen.row(texts | {"inclination": self._inclination(time_s)}, "links")
        )
