"""One small network of known shape, written as each kind of instrument would record it."""

import math
from typing import NamedTuple

# East, north and height in metres. Vega is a point, and only A and B are given.
TRUTH = {
    "A": (1000.0, 2000.0, 50.0),
    "B": (1080.0, 2030.0, 53.0),
    "VEGA": (1050.0, 2110.0, 47.5),
    "D": (975.0, 2070.0, 51.2),
}
GIVEN = ("A", "B")
FOOT_M = 0.3048
TARGET_M = 1.8
_RADIUS_M, _REFRACTION = 6_371_000, 0.13


class Shot(NamedTuple):
    mark: str
    face: int
    horizontal_deg: float
    zenith_deg: float
    slope_m: float


def set_ups():
    """Station, instrument height and shots. A is occupied twice, with another zero."""
    for k, station in enumerate(("A", "B", "VEGA", "A")):
        height_m, zero_deg = 1.4 + 0.1 * k, 77.0 * k + 5
        marks = [mark for mark in TRUTH if mark != station]
        order = [(mark, 1) for mark in marks] + [(mark, 2) for mark in reversed(marks)]
        yield station, height_m, [_shot(station, height_m, zero_deg, *each) for each in order]


def _shot(station, height_m, zero_deg, mark, face):
    east, north, up = (far - near for near, far in zip(TRUTH[station], TRUTH[mark], strict=True))
    level_m = math.hypot(east, north)
    up += TARGET_M - height_m - (1 - _REFRACTION) * level_m**2 / (2 * _RADIUS_M)
    horizontal = math.degrees(math.atan2(east, north)) - zero_deg + 180 * (face - 1)
    zenith = math.degrees(math.atan2(level_m, up))
    zenith = zenith if face == 1 else 360 - zenith
    return Shot(mark, face, horizontal % 360, zenith, math.hypot(level_m, up))


def _gon(degrees):
    return f"{degrees / 0.9:.5f}"


def _feet(*metres):
    return [f"{value / FOOT_M:.4f}" for value in metres]


def _circles(shot):
    return _gon(shot.horizontal_deg), _gon(shot.zenith_deg)


def gsi():
    def words(name, *pairs):
        return f"*110001+{name:0>16} " + " ".join(f"{w}+{round(v):016}" for w, v in pairs)

    def place(name, *heads):
        return zip(heads, (value * 1e4 for value in TRUTH[name]), strict=True)

    for name in GIVEN:
        yield words(name, *place(name, "81..16", "82..16", "83..16"))
    for station, height_m, shots in set_ups():
        stale = [("84..16", 0), ("85..16", 0), ("86..16", 0)]
        yield words(station, *stale, ("88..16", height_m * 1e4))
        for s in shots:
            angles = ("21.322", s.horizontal_deg / 0.9e-5), ("22.322", s.zenith_deg / 0.9e-5)
            yield words(s.mark, *angles, ("31..06", s.slope_m * 1e4), ("87..16", TARGET_M * 1e4))


def nikon():
    yield from ("CO,Nikon RAW data format V2.00", "CO,Dist Units: Feet", "CO,Angle Units: Gons")
    for name in GIVEN:
        yield "UP,{0},,{2},{1},{3},".format(name, *_feet(*TRUTH[name]))
    yield "CC,D,,1,2,3,"
    for station, height_m, shots in set_ups():
        yield f"ST,{station},,,,{_feet(height_m)[0]},0,0"
        for s in shots:
            yield ",".join(("SS", s.mark, *_feet(TARGET_M, s.slope_m), *_circles(s), "10:00:00,"))


def sdr():
    def record(kind, *fields):
        return kind + "".join(f"{field:16}" for field in fields)

    yield "00NMSDR33 V04-04.02 000008-Oct-24 20:00 221121"
    for name in GIVEN:
        yield record("08KI", name, *_feet(*TRUTH[name]))
    for station, height_m, shots in set_ups():
        off_m = 0 if station in GIVEN else 0.05
        yield record("02TP", station, *_feet(*(v + off_m for v in TRUTH[station]), height_m))
        yield record("03NM", *_feet(TARGET_M))
        for s in shots:
            yield record(f"09F{s.face}", station, s.mark, *_feet(s.slope_m), *_circles(s)[::-1])


def rw5():
    yield "MO,AD0,UN0,SF1.0,EC0,EO0.0,AU1"
    for name in GIVEN:
        yield "SP,PN{0},N {2},E {1},EL{3},--".format(name, *_feet(*TRUTH[name]))
    for station, height_m, shots in set_ups():
        off_m = 0 if station in GIVEN else 0.05
        yield "OC,OP{0},N {2},E {1},EL{3}".format(
            station, *_feet(*(v + off_m for v in TRUTH[station]))
        )
        yield "LS,HI{},HR{}".format(*_feet(height_m, TARGET_M))
        # The backsight is in its own record alone.
        yield f"BK,OP{station},BP{shots[0].mark},BS0,BC{_circles(shots[0])[0]}"
        for s in shots[1:-1]:
            yield "SS,OP{},FP{},AR{},ZE{},SD{}".format(
                station, s.mark, *_circles(s), *_feet(s.slope_m)
            )


def gts7():
    yield "UNITS   F,G"
    for k, (station, height_m, shots) in enumerate(set_ups()):
        yield f"STN     {station},{_feet(height_m)[0]},"
        yield "XYZ     " + ",".join(_feet(*TRUTH[station]))
        if k == 0:
            yield f"BKB     B,0,{_circles(shots[0])[0]}"
            yield "XYZ     " + ",".join(_feet(*TRUTH["B"]))
        for s in shots:
            yield f"SS      {s.mark},{_feet(TARGET_M)[0]},"
            yield "SD      " + ",".join((*_circles(s), *_feet(s.slope_m)))


def idx():
    yield from ("HEADER", "UNITS", "ANGULAR GRADS", "LINEAR FOOT", "END UNITS", "END HEADER")
    yield "POINTS(PointNo, PointID, East, North, Elevation, CLASS)"
    for k, (name, place) in enumerate(TRUTH.items()):
        yield ",".join((str(k), name, *_feet(*place), "FIX;" if name in GIVEN else "MEAS;"))
    yield "END POINTS"
    for station, height_m, shots in set_ups():
        yield from ("SETUP", f'STN_ID "{station}"', f"INST_HT {_feet(height_m)[0]};", "END SETUP")
        yield "SLOPE(TgtID, Hz, Vz, SDist, RefHt)"
        for s in shots:
            yield ",".join((s.mark, *_circles(s), *_feet(s.slope_m, TARGET_M)))
        yield "END SLOPE"


def jobxml():
    def tags(**values):
        return "".join(f"<{key}>{value}</{key}>" for key, value in values.items())

    yield "<JOBFile><FieldBook>"
    for name in GIVEN:
        grid = tags(**dict(zip(("East", "North", "Elevation"), TRUTH[name], strict=True)))
        yield tags(PointRecord=tags(Name=name, Method="Coordinates", Grid=grid))
    yield tags(TargetRecord=tags(TargetHeight=TARGET_M))
    for station, height_m, shots in set_ups():
        yield tags(StationRecord=tags(StationName=station, TheodoliteHeight=height_m))
        for s in shots:
            circle = tags(HorizontalCircle=s.horizontal_deg, VerticalCircle=s.zenith_deg)
            yield tags(PointRecord=tags(Name=s.mark, Circle=circle + tags(EDMDistance=s.slope_m)))
    yield "</FieldBook></JOBFile>"


def m5():
    def line(kind, label, *blocks):
        cells = [f"{key:2} {value:>14} {unit:4}" for key, value, unit in blocks]
        cells += [" " * 22] * (3 - len(cells))
        return f"For M5|Adr 00001|{kind:3} {label:27}|{'|'.join(cells)}| "

    def place(name, code):
        blocks = zip("YXZ", _feet(*TRUTH[name]), ["ft"] * 3, strict=True)
        return line("PI1", f"{code:>15}{name:>12}", *blocks)

    yield from (place(name, "") for name in GIVEN)
    for station, height_m, shots in set_ups():
        yield from (line("TI", "KN STAT"), place(station, "S"))
        yield line("TI", "INPUT", ("th", TARGET_M, "m"), ("ih", f"{height_m:.3f}", "m"))
        for s in shots:
            angles = zip(("Hz", "V1"), _circles(s), ["gon"] * 2, strict=True)
            yield line("PI1", f"{s.mark:>27}", ("SD", *_feet(s.slope_m), "ft"), *angles)


def table():
    yield from ("All distances in feet", "From,HI,Set,To,Hz (gon),ZA (gon),SD,HT")
    for k, (station, height_m, shots) in enumerate(set_ups(), 1):
        for s in shots:
            lengths = _feet(s.slope_m, TARGET_M)
            yield ",".join((station, *_feet(height_m), str(k), s.mark, *_circles(s), *lengths))
    yield from ("[points]", "name,east,north,height")
    for name in GIVEN:
        yield ",".join((name, *_feet(*TRUTH[name])))


WRITERS = (gsi, nikon, sdr, rw5, gts7, idx, jobxml, m5, table)
