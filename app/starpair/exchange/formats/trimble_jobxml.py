"""Trimble JobXML (.jxl).

The FieldBook lists records in the order of their storing, and a record names others by their ID.
Whatever units the controller showed, the file has decimal degrees, metres, °C and hPa.
"""

import re
from decimal import Decimal

from starpair.errors import InputError
from starpair.exchange.formats.instrument_state import keep_levelling, keep_weather
from starpair.exchange.formats.record_values import meaning
from starpair.exchange.formats.shots import Angle, Shot, ShotList
from starpair.exchange.formats.xml_records import Record, read_records
from starpair.exchange.source_tables import Source
from starpair.notation.numbers import quoted

_ROOT = re.compile(r"<(\w{1,40}:)?JOBFile[\s>]")
_NUMBER = re.compile(r"[+-]?([0-9]{1,15}(\.[0-9]{0,30})?|\.[0-9]{1,30})([eE][+-]?0?[0-9]{1,2})?")
_STAMP = re.compile(r"([0-9]{4}-[0-9]{2}-[0-9]{2})T([0-9:.]{8,20})(Z|[+-][0-9]{2}:[0-9]{2})?")
_FACES = {"Face1": "1", "Face2": "2", "FaceNull": ""}
_TRUTH = {"true": True, "false": False, "1": True, "0": False}
# The other methods store offsets or computed angles, to which the telescope never pointed.
_POINTINGS = ("", "DirectReading", "AngleOnly", "HorizontalAngleOnly", "AverageMeasurements")
_ENTERED = ("", "Coordinates", "KeyedIn")
_COMPENSATOR = re.compile(r"compensator[ :]*(enabled|disabled|on|off)\b(?: (true|false))?", re.I)
_NO_RECORD = Record(0, "", {})


def is_jobxml(text: str) -> bool:
    head = text[:4000]
    return head.lstrip("\ufeff \t\r\n").startswith("<") and _ROOT.search(head) is not None


def read_jobxml(text: str) -> Source:
    """A sheet for each station record, and for each new orientation or time zone within one."""
    records = read_records(text.lstrip("\ufeff"), "FieldBook")
    reader = _Reader(records)
    for record in records:
        try:
            if reason := reader.take(record):
                reader.shots.skip(record.number, reason, f"{record.kind} {record['Name']}")
        except InputError as error:
            raise InputError(f"line {record.number}: {error}") from error
    return reader.shots.finish()


class _Reader:
    def __init__(self, records: list[Record]) -> None:
        self.shots = ShotList("Trimble JobXML")
        self.by_id = {(r.kind, r.attributes.get("ID", "")): r for r in records}
        self.latest: dict[str, Record] = {}  # by kind
        self.station = _NO_RECORD
        self.orientation = self.job_zone = self.zone = self.levelling = ""

    def take(self, record: Record) -> str:
        """Read one record. Returns the reason if it is skipped, and otherwise ""."""
        if meaning(record["Deleted"].lower() or "false", _TRUTH, "Deleted"):
            return "deleted on the instrument"
        self.latest[record.kind] = record
        self._watch_compensator(record)
        if record.kind == "TimeZoneRecord":
            self.job_zone = _utc_offset(record)
        if record.kind != "PointRecord":
            return ""
        if not (record["Circle/HorizontalCircle"] or record["Circle/VerticalCircle"]):
            place = (_float(record, f"Grid/{key}") for key in ("East", "North", "Elevation"))
            self.shots.place(record["Name"], *place, entered=record["Method"] in _ENTERED)
            return "a point without circle readings"
        if record["Method"] not in _POINTINGS:
            return f"stored by the method {quoted(record['Method'])}, not as a plain pointing"
        self._shot(record)
        return ""

    def _named(self, record: Record, kind: str) -> Record:
        """The Station, Target, Atmosphere or Instrument that a record names, or else the last."""
        if not (wanted := record[f"{kind}ID"]):
            return self.latest.get(f"{kind}Record", _NO_RECORD)
        if kind == "Station" and ("StationRecord", wanted) not in self.by_id:
            raise InputError(f"the station record {quoted(wanted)} is not in the file")
        return self.by_id.get((f"{kind}Record", wanted), _NO_RECORD)

    def _shot(self, record: Record) -> None:
        shot = Shot(record.number, record["Name"], record["Code"])
        shot.face = meaning(record["Circle/Face"] or "FaceNull", _FACES, "Face")
        shot.horizontal = _angle(record, "Circle/HorizontalCircle")
        shot.vertical = _angle(record, "Circle/VerticalCircle")
        shot.date, shot.time, zone = _moment(record)
        self._keep_set_up(record, zone or self.job_zone)
        target, air = self._named(record, "Target"), self._named(self.station, "Atmosphere")
        shot.target_height_m = _float(target, "TargetHeight")
        shot.slope_distance_m = _slope_distance_m(record, target, air)
        temperature, pressure = (
            _float(record if record[key] else air, key) for key in ("Temperature", "Pressure")
        )
        keep_weather(
            self.shots,
            record.number,
            "" if temperature is None else f"{temperature:g}",
            f"{pressure:g} hPa" if pressure else "",
        )
        self.shots.add(shot)
        keep_levelling(self.shots.source, record.number, self.levelling)

    def _keep_set_up(self, record: Record, zone: str) -> None:
        station, orientation = self._named(record, "Station"), record["BackBearingID"]
        if station is not self.station:
            self.station, self.orientation = station, ""
            self.shots.set_up(station["StationName"], _float(station, "TheodoliteHeight"))
        if orientation and self.orientation not in ("", orientation):
            self.shots.new_sheet()  # the circle may have been set anew
        if orientation != self.orientation and (
            back := self.by_id.get(("BackBearingRecord", orientation))
        ):
            circle = _angle(back, "Face1HorizontalCircle")
            self.shots.backsight = Shot(back.number, back["BackSight"], horizontal=circle)
        self.orientation = orientation or self.orientation
        if zone and zone != self.zone:
            self.zone = zone
            self.shots.new_sheet()
            self.shots.setting(record.number, "clock.utc_offset", zone)
            self.shots.source.remark_for_sky(f"The file gives its times in the zone UTC{zone}.")
        if model := self._named(station, "Instrument")["Model"]:
            self.shots.setting(record.number, "instrument.name", model)

    def _watch_compensator(self, record: Record) -> None:
        """Its state may be an element's name, its value, or a note. That it is on does not say
        that it has two axes, so only "off" is passed to the book."""
        for path, value in record.values.items():
            if found := _COMPENSATOR.search(f"{path} {value}"):
                says_off = found[1].lower() in ("disabled", "off")
                is_denied = (found[2] or "").lower() == "false"
                self.levelling = "plate" if says_off != is_denied else ""


def _number(record: Record, path: str) -> Decimal | None:
    if not (text := record[path]):
        return None
    if not _NUMBER.fullmatch(text):
        raise InputError(f"{path} is {quoted(text)}, which is not a number")
    return Decimal(text)


def _float(record: Record, path: str) -> float | None:
    value = _number(record, path)
    return None if value is None else float(value)


def _angle(record: Record, path: str) -> Angle | None:
    value = _number(record, path)
    return None if value is None else Angle(f"{value:f}", "deg")


def _slope_distance_m(record: Record, target: Record, air: Record) -> float | None:
    """The stored distance is raw: it lacks the prism's constant and, as a rule, the air's scale."""
    if not (raw_m := _float(record, "Circle/EDMDistance")):
        return None
    ppm = 0.0 if air["ApplyPPMToRawDistances"] == "false" else _float(air, "PPM") or 0.0
    return raw_m * (1 + ppm * 1e-6) + (_float(target, "PrismConstant") or 0.0)


def _moment(record: Record) -> tuple[str, str, str]:
    """The date, the time and the zone, each blank if it is not given."""
    if not (stamp := record.attributes.get("TimeStamp", "").strip()):
        return "", "", ""
    if not (match := _STAMP.fullmatch(stamp)):
        raise InputError(f"the TimeStamp {quoted(stamp)} is not a date and time")
    return match[1], match[2], "+00:00" if match[3] == "Z" else match[3] or ""


def _utc_offset(record: Record) -> str:
    """HoursToUTC is added to the controller's time to give UTC: it is 5 for UTC-05:00."""
    hours = _float(record, "HoursToUTC")
    if hours is None:
        return ""
    if abs(hours) > 14:
        raise InputError(f"HoursToUTC is {hours:g}, which is no time zone")
    whole, minutes = divmod(round(abs(hours) * 60), 60)
    return f"{'-' if hours > 0 else '+'}{whole:02}:{minutes:02}"
