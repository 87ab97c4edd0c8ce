"""Zone times by abbreviation or in words: CDT, Central Daylight Time. Each is one fixed offset."""

import math
import re
from typing import NamedTuple

from starpair.errors import InputError
from starpair.notation.constants import centred
from starpair.notation.numbers import quoted


class NamedOffset(NamedTuple):
    """`zone` is a place that keeps this time, at least in its season. Where an abbreviation has
    several meanings, `longitudes_deg` are the western and eastern ends of each one's lands."""

    abbreviations: str
    name: str
    hours: float
    zone: str
    longitudes_deg: tuple[float, float] = (-180, 180)

    @property
    def offset_s(self) -> float:
        return self.hours * 3600.0

    def __str__(self) -> str:
        hours, minutes = divmod(round(abs(self.hours) * 60), 60)
        return f"{self.name}, UTC{'−' if self.hours < 0 else '+'}{hours:02}:{minutes:02}"


NAMED_OFFSETS = (
    NamedOffset("NST", "Newfoundland Standard Time", -3.5, "America/St_Johns"),
    NamedOffset("NDT", "Newfoundland Daylight Time", -2.5, "America/St_Johns"),
    NamedOffset("AST", "Atlantic Standard Time", -4, "America/Halifax", (-73, -55)),
    NamedOffset("ADT", "Atlantic Daylight Time", -3, "America/Halifax"),
    NamedOffset("EST", "Eastern Standard Time", -5, "America/New_York", (-92, -60)),
    NamedOffset("EDT", "Eastern Daylight Time", -4, "America/New_York", (-92, -60)),
    NamedOffset("CST", "Central Standard Time", -6, "America/Chicago", (-111, -82)),
    NamedOffset("CDT", "Central Daylight Time", -5, "America/Chicago", (-107, -84)),
    NamedOffset("MST", "Mountain Standard Time", -7, "America/Denver", (-142, -100)),
    NamedOffset("MDT", "Mountain Daylight Time", -6, "America/Denver"),
    NamedOffset("PST", "Pacific Standard Time", -8, "America/Los_Angeles", (-141, -113)),
    NamedOffset("PDT", "Pacific Daylight Time", -7, "America/Los_Angeles"),
    NamedOffset("AKST", "Alaska Standard Time", -9, "America/Anchorage"),
    NamedOffset("AKDT", "Alaska Daylight Time", -8, "America/Anchorage"),
    NamedOffset("HST", "Hawaii Standard Time", -10, "Pacific/Honolulu"),
    NamedOffset("HDT", "Hawaii-Aleutian Daylight Time", -9, "America/Adak"),
    NamedOffset("CST", "Cuba Standard Time", -5, "America/Havana", (-85, -74)),
    NamedOffset("CDT", "Cuba Daylight Time", -4, "America/Havana", (-85, -74)),
    NamedOffset("COT", "Colombia Time", -5, "America/Bogota"),
    NamedOffset("PET", "Peru Time", -5, "America/Lima"),
    NamedOffset("VET", "Venezuela Time", -4, "America/Caracas"),
    NamedOffset("BOT", "Bolivia Time", -4, "America/La_Paz"),
    NamedOffset("CLT", "Chile Standard Time", -4, "America/Santiago"),
    NamedOffset("CLST", "Chile Summer Time", -3, "America/Santiago"),
    NamedOffset("ART", "Argentina Time", -3, "America/Argentina/Buenos_Aires"),
    NamedOffset("UYT", "Uruguay Time", -3, "America/Montevideo"),
    NamedOffset("BRT", "Brasilia Time", -3, "America/Sao_Paulo"),
    NamedOffset("BRST", "Brasilia Summer Time", -2, "America/Sao_Paulo"),
    NamedOffset("WET WEZ", "Western European Time", 0, "Europe/Lisbon"),
    NamedOffset("WEST WESZ", "Western European Summer Time", 1, "Europe/Lisbon"),
    NamedOffset("BST", "British Summer Time", 1, "Europe/London", (-9, 2)),
    NamedOffset("IST", "Irish Standard Time", 1, "Europe/Dublin", (-11, -5)),
    NamedOffset("CET MEZ", "Central European Time", 1, "Europe/Berlin"),
    NamedOffset("CEST MESZ", "Central European Summer Time", 2, "Europe/Berlin"),
    NamedOffset("EET OEZ", "Eastern European Time", 2, "Europe/Athens"),
    NamedOffset("EEST OESZ", "Eastern European Summer Time", 3, "Europe/Athens"),
    NamedOffset("MSK МСК", "Moscow Time", 3, "Europe/Moscow"),
    NamedOffset("TRT", "Turkey Time", 3, "Europe/Istanbul"),
    NamedOffset("WAT", "West Africa Time", 1, "Africa/Lagos"),
    NamedOffset("CAT", "Central Africa Time", 2, "Africa/Maputo"),
    NamedOffset("SAST", "South Africa Standard Time", 2, "Africa/Johannesburg"),
    NamedOffset("EAT", "East Africa Time", 3, "Africa/Nairobi"),
    NamedOffset("IST", "Israel Standard Time", 2, "Asia/Jerusalem", (34, 36)),
    NamedOffset("IDT", "Israel Daylight Time", 3, "Asia/Jerusalem"),
    NamedOffset("AST", "Arabia Standard Time", 3, "Asia/Riyadh", (34, 56)),
    NamedOffset("IRST", "Iran Standard Time", 3.5, "Asia/Tehran"),
    NamedOffset("PKT PST", "Pakistan Standard Time", 5, "Asia/Karachi", (60, 78)),
    NamedOffset("IST", "India Standard Time", 5.5, "Asia/Kolkata", (68, 98)),
    NamedOffset("NPT", "Nepal Time", 5.75, "Asia/Kathmandu"),
    NamedOffset("BST", "Bangladesh Standard Time", 6, "Asia/Dhaka", (88, 93)),
    NamedOffset("ICT", "Indochina Time", 7, "Asia/Bangkok"),
    NamedOffset("WIB", "Western Indonesia Time", 7, "Asia/Jakarta"),
    NamedOffset("WITA", "Central Indonesia Time", 8, "Asia/Makassar"),
    NamedOffset("WIT", "Eastern Indonesia Time", 9, "Asia/Jayapura"),
    NamedOffset("CST", "China Standard Time", 8, "Asia/Shanghai", (73, 135)),
    NamedOffset("HKT", "Hong Kong Time", 8, "Asia/Hong_Kong"),
    NamedOffset("SGT", "Singapore Time", 8, "Asia/Singapore"),
    NamedOffset("MYT MST", "Malaysia Time", 8, "Asia/Kuala_Lumpur", (99, 120)),
    NamedOffset("PHT PST", "Philippine Standard Time", 8, "Asia/Manila", (116, 127)),
    NamedOffset("JST", "Japan Standard Time", 9, "Asia/Tokyo"),
    NamedOffset("KST", "Korea Standard Time", 9, "Asia/Seoul"),
    NamedOffset("AWST", "Australian Western Standard Time", 8, "Australia/Perth"),
    NamedOffset(
        "ACST CST", "Australian Central Standard Time", 9.5, "Australia/Adelaide", (129, 142)
    ),
    NamedOffset(
        "ACDT CDT", "Australian Central Daylight Time", 10.5, "Australia/Adelaide", (129, 142)
    ),
    NamedOffset("AEST EST", "Australian Eastern Standard Time", 10, "Australia/Sydney", (138, 154)),
    NamedOffset("AEDT EDT", "Australian Eastern Daylight Time", 11, "Australia/Sydney", (138, 154)),
    NamedOffset("NZST", "New Zealand Standard Time", 12, "Pacific/Auckland"),
    NamedOffset("NZDT", "New Zealand Daylight Time", 13, "Pacific/Auckland"),
    NamedOffset("GMT UT Z ZULU", "Greenwich Mean Time", 0, "UTC"),
)


def _words(text: str) -> str:
    """Without letter case, full stops and the words that may as well be left out."""
    return " ".join(re.sub(r"\.|\b(time|savings?)\b", "", text.lower()).split())


def meanings(text: str) -> list[NamedOffset]:
    """All that an abbreviation or a name may mean; empty if it is neither."""
    words = _words(text)
    return [
        offset
        for offset in NAMED_OFFSETS
        if words.upper() in offset.abbreviations.split() or words == _words(offset.name)
    ]


def named_offset(text: str, longitude_rad: float | None = None) -> NamedOffset | None:
    """None if the text is no such name. Of several meanings, the one kept at the station's
    longitude is taken; if that leaves a doubt, InputError lists them."""
    found = [] if re.search("[0-9]", text) else meanings(text)
    if len(found) < 2:
        return found[0] if found else None
    if longitude_rad is not None:
        east_deg = math.degrees(centred(longitude_rad))
        here = [o for o in found if o.longitudes_deg[0] <= east_deg <= o.longitudes_deg[1]]
        if len(here) == 1:
            return here[0]
    listed = "; ".join(map(str, found))
    raise InputError(f"{quoted(text)} has several meanings ({listed}); write the name or offset")
