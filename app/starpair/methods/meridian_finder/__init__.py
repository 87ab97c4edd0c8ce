"""The azimuth of a mark with Wild's meridian finder, corrected for the finder's age.

With Polaris on the cross and the image of β UMi as near it will come, the telescope
points at the spot that lies to the two stars as the pole did at the finder's epoch.
Source: R. Vögeli, Schweizerische Zeitschrift für Vermessungswesen und Kulturtechnik 40 (1942),
no. 9.
"""

import math
from dataclasses import replace

from starpair.errors import Notice
from starpair.methods.meridian_finder.model import LATITUDES_RAD, Finder, finder_stars
from starpair.methods.meridian_finder.pole_settings import find_settings, page_finder
from starpair.methods.meridian_finder.results import conclude
from starpair.notation import kinds, printing
from starpair.notation.constants import DEGREE
from starpair.notation.fields import Field
from starpair.reduction import columns
from starpair.reduction.method import Goal, Method, Need, imported_later
from starpair.reduction.page import Page
from starpair.reduction.results import MarkAzimuth, Reduction


def _reduce(page: Page) -> Reduction:
    latitude_rad, notices = page.night.site.latitude_rad, []
    if latitude_rad < 2 * DEGREE:
        message = "the finder needs Polaris, which cannot be seen from this latitude"
        return Reduction(notices=[Notice.error("no-polaris", message, table="page")])
    if not LATITUDES_RAD[0] <= latitude_rad <= LATITUDES_RAD[1]:
        message = "the finder is made for 15° to 75° north"
        notices.append(Notice.warning("finder-latitude", message, table="page"))
    place = page.night.place(finder_stars(), page.night.midnight_s)
    sky = Finder.of_places(place.ra_rad, place.dec_rad)
    finder = page_finder(page, sky)
    if isinstance(finder, Notice):
        return Reduction(notices=[*notices, finder])
    settings, setting_notices = find_settings(page, finder, math.hypot(*finder.miss_rad(sky)))
    notices += setting_notices
    marks = [row for row in page.rows if row["mark"] and row.use]
    if not (marks and any(setting.row.use for setting in settings)):
        what = "a reading on the mark" if settings and not marks else "a setting on the pole"
        return Reduction(notices=[*notices, Notice.needs("missing", f"needs {what}", table="page")])
    return conclude(page, finder, sky, settings, marks).with_notices(notices)


_POLAR = replace(kinds.LATITUDE, hint="° ′ ″", echo=lambda value, _: printing.dms(value, 0))
MERIDIAN_FINDER = Method(
    "meridian-finder",
    "Azimuth with the meridian finder",
    "Wild's prism attachment on Polaris and β UMi, corrected for the years since it was built.",
    (
        Field("mark", "Mark", kinds.MARK, "blank for a setting on the pole"),
        columns.FACE,
        Field("time", "Time", kinds.TIME, "of the setting, to ten seconds", when=columns.on_star),
        columns.HORIZONTAL,
        columns.SET,
    ),
    _reduce,
    settings=(
        Field(
            "finder.epoch",
            "Finder's epoch",
            kinds.number("", 1850, 2100),
            "the year that it was built for",
        ),
        Field(
            "finder.p1",
            "Its p₁",
            _POLAR,
            "polar distance of Polaris; with p₂ and s, replaces the epoch",
            rare=True,
        ),
        Field("finder.p2", "Its p₂", _POLAR, "polar distance of β UMi", rare=True),
        Field(
            "finder.s",
            "Its s",
            kinds.RIGHT_ASCENSION,
            "right ascension of β UMi minus that of Polaris",
            rare=True,
        ),
    ),
    constants=("collimation", "telescope_offset"),
    needs=Need.DATE | Need.STATION | Need.SKY | Need.CLOCK | Need.WEATHER,
    gives=(MarkAzimuth,),
    drill=imported_later("starpair.methods.meridian_finder.drill", "DRILL"),
    goal=Goal.BEARING,
    made_for="finder-prism",
)
