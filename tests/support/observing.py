"""What a faultless observer would write down in a scene, by the definitions of each method.

Nothing here uses Starpair's model of the sky or the instrument. Each function returns a page;
`noise` is called for every pointing's error in radians.
"""

import math
from dataclasses import replace

import numpy as np
import pytest

from support.books import book_of, reductions
from support.sky_tracks import ARCSEC, SCENES, SUN, WEATHER, refracted, star_name

THREADS = [-371.3, -185.9, 0.0, 150.2, 407.0]
LEVEL_VALUE = 4.4
MARK_AZIMUTH = 123.456789
SCREW = 78.76
every_scene = pytest.mark.parametrize("scene", SCENES, ids=lambda scene: scene.name)


def exact():
    return 0.0


def scatter(arcsec, seed):
    random = np.random.default_rng(seed)
    return lambda: random.normal() * arcsec * ARCSEC


def reduced(page, head):
    return reductions(book_of(page, **head))[0]


def miss(result, degrees):
    """In arcseconds."""
    return ((math.degrees(result.value) - degrees + 180) % 360 - 180) * 3600


def time_miss(scene, reduction):
    """Of the longitude or the clock correction, in arcseconds."""
    if scene.keeps == "utc":
        return miss(reduction.result("longitude"), scene.longitude)
    return (reduction.result("clock_correction").value - scene.correction_s) * 15


def troubles(reduction):
    return [notice.code for notice in reduction.notices if notice.code != "sun-filter"]


def message(reduction, code):
    return " | ".join(notice.message for notice in reduction.notices if notice.code == code)


def later(reading, seconds):
    hours, minutes, rest = map(float, reading.split())
    minutes, rest = divmod((hours * 3600 + minutes * 60 + rest + seconds) % 86400, 60)
    return f"{int(minutes // 60):02} {int(minutes % 60):02} {rest:08.5f}"


def bubble(centre):
    return [[centre - 9, centre + 9]]


def page_of(scene, method, rows, t=0.0, **keys):
    return {"method": method, "date": scene.date(t), **keys, "readings": rows}


def zenith_row(scene, star, t, face, zenith_point=0.0, centre=None, limb=None, noise=exact):
    zenith = scene.direction(star, t)[1]
    if limb:
        zenith += scene.sun_radius * {"upper": -1, "lower": 1}[limb]
    seen = refracted(zenith) + noise()
    reading = (seen if face == 1 else -seen) + (zenith_point + LEVEL_VALUE * (centre or 0)) * ARCSEC
    row = {"star": star_name(star), "face": face, "time": scene.reading(t)}
    row["vertical"] = math.degrees(reading) % 360
    return row | ({"level": bubble(centre)} if centre else {}) | ({"limb": limb} if limb else {})


def zenith_page(scene, method, azimuths, faces=(1, 2, 2, 1), step_s=120.0, level=False, **how):
    """One star near each azimuth, pointed in these faces."""
    rows = []
    for azimuth in azimuths:
        star = scene.star_near(azimuth, 38 + len(rows) * 7 % 16, len(rows) * step_s)
        for face in faces:
            centre = 15 + len(rows) % 5 * 0.7 if level else None
            rows.append(zenith_row(scene, star, len(rows) * step_s, face, centre=centre, **how))
    return page_of(scene, method, rows, weather=WEATHER)


def position_page(scene, count=8, step_s=120.0, **how):
    rows = []
    for k in range(count):
        star = scene.star_near(k * 137.5, 30 + k * 11 % 30, k * step_s)
        rows.append(zenith_row(scene, star, k * step_s, 1 + k % 2, **how))
    return page_of(scene, "position", rows, weather=WEATHER)


def crossing(scene, azimuth_deg, zenith, t):
    """The star that reaches a true zenith distance within minutes of `t`, nearest an azimuth."""
    (azimuths, now), then = scene.everything(t), scene.everything(t + 60)[1]
    wait_s = (zenith - now) / (then - now) * 60
    off = np.abs((np.degrees(azimuths) - azimuth_deg + 180) % 360 - 180)
    for star in np.argsort(off + np.abs(wait_s) / 50).tolist():
        around = scene.direction(star, t + wait_s[star] + np.array([-900, 900]))[1] - zenith
        if around.min() < -900 * ARCSEC and around.max() > 900 * ARCSEC:
            return star, t + wait_s[star]
    raise AssertionError("no star crosses there")


def times_at(scene, star, zeniths, t):
    return scene.when(lambda t: scene.direction(star, t)[1], np.array(zeniths), t)


def almucantar_page(scene, count=9, level=False, noise=exact):
    rows, zenith = [], math.radians(30.0123)
    for k in range(count):
        star, t = crossing(scene, k * 137.5 + 40, zenith, k * 3000 / count)
        centre = 14 + k % 4 * 0.8 if level else 0.0
        t = times_at(scene, star, zenith - LEVEL_VALUE * centre * ARCSEC + noise(), t)
        row = {"star": star_name(star), "time": scene.reading(t)}
        rows.append((float(t), row | ({"level": bubble(centre)} if level else {})))
    rows.sort(key=lambda item: item[0])
    return page_of(scene, "position", [row for _, row in rows], rows[0][0], zenith_distance=30)


def equal_altitude_page(scene, method, pairs=3, threads=THREADS, level=True, noise=exact):
    """Zinger's pairs begin east and west by turns; Pevtsov's stand east and west by turns."""
    rows, firsts = [], []
    for k in range(pairs):
        sides = [(90, 270), (270, 90)] if method == "zinger" else [(25, 155), (205, 335)]
        zenith = math.radians((40 if method == "zinger" else 25) + k * 5 % 17)
        for n, azimuth in enumerate(sides[k % 2]):
            star, t = crossing(scene, azimuth, zenith, k * 5000 / max(pairs, 3) + n * 400)
            centre = 18 + (k + 3 * n) % 5 * 0.6 if level else 0.0
            zeniths = zenith + (np.array(threads) - LEVEL_VALUE * centre) * ARCSEC + noise()
            times = sorted(times_at(scene, star, zeniths, t).tolist())
            row = {"pair": k + 1, "star": star_name(star), "times": list(map(scene.reading, times))}
            rows.append(row | ({"level": bubble(centre)} if level else {}))
            firsts.append(times[0])
    return page_of(scene, method, rows, firsts[0])


class Theodolite:
    """Reads H = A + north + s (c / sin z + w / D) + i cot z. Angles are in arcseconds, but for
    `north` in degrees; `tilt` is read on the striding level, at 9″ a division."""

    def __init__(self, scene, collimation=7.0, offset_m=0.0, tilt=None, noise=exact):
        self.scene, self.collimation, self.offset_m = scene, collimation, offset_m
        self.tilt, self.noise, self.north, self.t, self.rows = tilt, noise, 211.7, 0.0, []
        self.step_s = 70.0

    def _read(self, row, azimuth, zenith, face, distance_m=math.inf):
        sign, tilt = 3 - 2 * face, (self.tilt or 0.0) * (1 + len(self.rows) % 3)
        errors = sign * (self.collimation * ARCSEC / math.sin(zenith) + self.offset_m / distance_m)
        errors += tilt * ARCSEC / math.tan(zenith) + self.noise()
        row["face"] = face
        row["horizontal"] = (math.degrees(azimuth + errors) + self.north + 180 * (face - 1)) % 360
        if self.tilt is not None:
            row["level"] = [[19 + tilt / 9, 7 + tilt / 9], [7 - tilt / 9, 19 - tilt / 9]]
        self.rows.append(row)

    def mark(self, face, name="Spire", azimuth=MARK_AZIMUTH, zenith=90.0, distance_m=math.inf):
        row = {"mark": name}
        if zenith != 90:
            row["vertical"] = zenith if face == 1 else 360 - zenith
        self._read(row, math.radians(azimuth), math.radians(zenith), face, distance_m)

    def star(self, star, face, limb=None):
        azimuth, zenith = self.scene.direction(star, self.t)
        row = {"star": star_name(star), "time": self.scene.reading(self.t)}
        if limb:
            row["limb"] = limb
            width = math.asin(math.sin(self.scene.sun_radius) / math.sin(zenith))
            words = limb.split()
            azimuth += width * (("right" in words) - ("left" in words))
            zenith += self.scene.sun_radius * (("lower" in words) - ("upper" in words))
        self._read(row, azimuth, refracted(zenith), face)
        self.t += self.step_s

    def observe(self, star, sets=1, faces=(1, 2), marks=1, turn=None):
        """In each set: the mark in face 1, the star, the mark in face 2."""
        for _ in range(sets):
            for _ in range(marks):
                self.mark(1)
            for k, face in enumerate(faces):
                self.star(star, face, ("left", "right")[k % 2] if star == SUN else None)
            for _ in range(marks):
                self.mark(2)
            self.north += 180 / sets if turn is None else turn
        return self

    @property
    def page(self):
        return page_of(self.scene, "azimuth", self.rows, weather=WEATHER)


def pole_star(scene):
    """The star nearest the visible pole, or one well above it where the pole is low."""
    return scene.star_near(0 if scene.latitude > 0 else 180, min(90 - abs(scene.latitude), 65), 0)


def talcott_page(scene, pairs=4, offsets=(0,), levels=(), lower=False, senses=(1, 1), noise=exact):
    """With the eyepiece east the readings grow southwards. `levels` holds the levels' values."""
    before, after = (scene.vector(slice(0, -1), t) for t in (-9000.0, 9000.0))
    stars = np.flatnonzero((before[:, 1] * after[:, 1] < 0) & (before[:, 2] > 0.3))
    below = (before[stars, 1] < 0).tolist()
    times = np.linspace(-9000, 9000, 61)
    track = scene.vector(stars, times)
    nearest = np.abs(track[..., 1]).argmin(axis=0)
    middle = track[nearest, np.arange(len(stars))]
    south = np.degrees(np.arctan2(-middle[:, 0], middle[:, 2]))
    found = np.argwhere((np.abs(south[:, None] + south) < 0.35) & (south[:, None] > 3))
    found = [
        p for p in found.tolist() if south[p[0]] < 45 and (below[p[0]] or below[p[1]]) == lower
    ]
    rows = []
    for k in range(pairs):
        pair = found[k * 7 % len(found)]
        for n in (0, 1) if k % 3 else (1, 0):
            star, east = stars[pair[n]], (k + n) % 2 == 0
            setting = math.radians(south[pair[0]] - south[pair[1]]) / 2 * (1 - 2 * n)
            across = np.array(offsets) * ARCSEC
            t = scene.when(
                lambda t, s=star: scene.vector(s, t)[..., 1], across, times[nearest[pair[n]]]
            )
            azimuth, zenith = scene.direction(star, t)
            seen = np.arctan(-np.tan(refracted(zenith)) * np.cos(azimuth)) + noise()
            centres = [20 + (k + 2 * n + j) % 4 * 0.7 for j in range(len(levels))]
            tilt = senses[1] * np.dot(levels, centres) / max(len(levels), 1)
            turns = (
                20 + senses[0] * ((seen - setting) / ARCSEC * (1 if east else -1) - tilt) / SCREW
            )
            row = {"pair": k + 1, "star": star_name(star), "eyepiece": "east" if east else "west"}
            row |= {"micrometer": turns.tolist(), "offsets": list(offsets)}
            rows.append(
                row | dict(zip(("level", "second_level"), map(bubble, centres), strict=False))
            )
    return page_of(replace(scene, correction_s=0.0), "talcott", rows, weather=WEATHER)


def transit_page(scene, vertical, pairs=3, raw=False, lower=False, noise=exact, **keys):
    """Transits through the vertical at this azimuth, with the mark 50″ to its left. The contacts
    are 0.104 s wide and the backlash is 0.02 s."""
    a, rows, firsts = math.radians(vertical), [], []
    for k in range(2 * pairs):
        inclination, t = 0.06 + 0.05 * (k % 3), k * 3000.0 / max(pairs, 3)
        i = -inclination * 15 * ARCSEC
        axis = np.array([-math.sin(a) * math.cos(i), math.cos(a) * math.cos(i), math.sin(i)])
        now, then = (scene.vector(slice(0, -1), t + s) for s in (0, 60))
        speeds = (then - now) @ axis / 60
        waits_s = -(now @ axis) / speeds
        along = np.degrees(np.arctan2(now[:, :2] @ [math.cos(a), math.sin(a)], now[:, 2]))
        cost = np.abs(along - (42, -42)[k % 2]) + np.abs(waits_s) / 40
        cost += 1e3 * (np.abs(speeds) < 2 * ARCSEC)
        poleward = (math.cos(a) * scene.latitude > 0) == (k % 2 == 0)
        if poleward and abs(math.cos(a)) > 0.8:  # below the pole a star moves eastwards
            cost += 1e3 * ((then[:, 1] > now[:, 1]) != lower)
        star = int(np.argmin(cost))
        way = np.sign(speeds[star])
        reach = abs(speeds[star]) * (25 + 3.0 * np.arange(6)[::-1])
        distances = way * (np.concatenate([-reach, reach[::-1]]) - 0.062 * 15 * ARCSEC) + noise()
        times = scene.when(
            lambda t, s=star, n=axis: scene.vector(s, t) @ n, distances, t + waits_s[star]
        )
        row = {"pair": k // 2 + 1, "star": star_name(star), "inclination": inclination}
        if raw:
            row["before"], row["after"] = (
                list(map(scene.reading, h)) for h in times.reshape(2, -1)
            )
        else:
            halves = (times[::-1] - times)[:6] / 2 * 1.0027379 * 15 * ARCSEC
            m = float(np.mean(2 * np.sin(halves / 2) ** 2) / ARCSEC)
            row |= {"time": scene.reading(times.mean()), "m": m}
        rows.append(row)
        firsts.append(times[0] if raw else times.mean())
    links = [{"time": scene.reading(t), "angle": -50.0} for t in (0.0, 6000.0)]
    keys = {"mark": "Spire", "instrument_azimuth": round(vertical, 1), "links": links} | keys
    return page_of(scene, "vertical-transit", rows, firsts[0], **keys)


TRANSIT = {"contact_width": 0.104, "backlash": 0.02, "micrometer_value": 157.66}
