"""The keys of a book that belong to no single method."""

from dataclasses import replace

from starpair.instrument.kinds import KINDS
from starpair.notation import kinds
from starpair.notation.angles import ANGLE_UNITS
from starpair.notation.fields import Field
from starpair.notation.kinds import TEXT, arcseconds, choice, number, worded
from starpair.sky.time_scale import TIME_SCALES

NOTE = Field("note", "Note", TEXT, rare=True)
_UNIT = choice(
    ANGLE_UNITS,
    {"degree": "deg", "degrees": "deg", "dms": "deg", "grad": "gon", "gons": "gon", "mils": "mil"},
    {
        "deg": "Degrees, minutes, seconds",
        "ddd.mmss": "Degrees as ddd.mmss",
        "gon": "Gon (400 to the circle)",
        "mil": "Mils (6400 to the circle)",
    },
)
_SENSE = worded({1: "The usual way (+1)", -1: "The other way (−1)"}, {"+1": 1, "−1": -1})
_KEEPS = {"utc": "UTC or zone time", "sidereal": "Local sidereal time", "mean": "Local mean time"}
_COUNTER_CLOCKWISE = dict.fromkeys(("counterclockwise", "anticlockwise"), "counter-clockwise")

BOOK = (
    Field("title", "Title", TEXT),
    Field("source", "Source", TEXT, "whose figures these are"),
    Field("simulated", "Simulated", kinds.FLAG, "a practice book", default=False, rare=True),
    NOTE,
)
DISPLAY = (
    Field("angles", "Show angles in", _UNIT, "blank follows the instrument's circles"),
    Field(
        "azimuth_from",
        "Count azimuth from",
        worded({"north": "North", "south": "South"}),
        default="north",
    ),
    Field(
        "azimuth_as",
        "Show azimuths as",
        worded(
            {"azimuth": "Azimuths: 192° 34′ 56″", "quadrant": "Quadrant bearings: S 12° 34′ 56″ W"}
        ),
        default="azimuth",
    ),
)
STATION = (
    Field("name", "Name", TEXT, default=""),
    Field("latitude", "Latitude", kinds.LATITUDE, required=True),
    Field("longitude", "Longitude", kinds.LONGITUDE, required=True),
    Field("height", "Height", number("m", -500, 7000), default=0.0),
    Field("observer", "Observer", TEXT, default=""),
    Field(
        "source",
        "Position comes from",
        worded({"gnss": "GNSS (GPS)", "map": "A map", "stars": "The stars"}, {"gps": "gnss"}),
        "GNSS and maps miss the plumb line by some seconds",
    ),
    Field("sigma", "Error of this position", arcseconds(0), "for the error budget"),
    Field("centre.azimuth", "Azimuth to the centre", kinds.AZIMUTH, "from the instrument"),
    Field("centre.distance", "Distance to the centre", number("m", 0, 1e4)),
    Field("geodetic.latitude", "Geodetic latitude", kinds.LATITUDE, "of the centre"),
    Field("geodetic.longitude", "Geodetic longitude", kinds.LONGITUDE, "of the centre"),
    Field("projection", "Map projection", TEXT, "UTM 32N or an EPSG code, for grid bearings"),
    NOTE,
)
# The standard errors by which a survey's readings are weighted.
_POINTING, _LENGTH = arcseconds(1e-4, 36000), number("m", 1e-6, 1000)
SURVEY_SIGMAS = (
    Field(
        "direction_sigma", "Error of a direction", _POINTING, "one pointing; blank is 5″", rare=True
    ),
    Field(
        "vertical_sigma",
        "Error of a zenith distance",
        _POINTING,
        "one pointing; blank is 10″",
        rare=True,
    ),
    Field("distance_sigma", "Error of a length", _LENGTH, "blank is 0.005 m", rare=True),
    Field(
        "distance_ppm",
        "Error of a length, in ppm",
        number("", 0, 1e5),
        "added to the constant part; blank is 5",
        rare=True,
    ),
    Field(
        "levelling_sigma", "Error of levelling", _LENGTH, "one set-up; blank is 0.001 m", rare=True
    ),
)
INSTRUMENT = (
    Field("name", "Name", TEXT, default=""),
    Field("kind", "Kind", worded({key: kind.title for key, kind in KINDS.items()})),
    Field("circle_unit", "Circle unit", _UNIT, "of the readings as written", default="deg"),
    Field(
        "vertical_zero",
        "Vertical circle's zero",
        worded(
            {
                "zenith": "Zenith: it reads zenith distances",
                "horizon": "Horizon: it reads altitudes",
            }
        ),
        "in face 1",
        default="zenith",
    ),
    Field(
        "circle_sense",
        "Horizontal circle runs",
        worded(
            {"clockwise": "Clockwise", "counter-clockwise": "Counter-clockwise"}, _COUNTER_CLOCKWISE
        ),
        "seen from above",
        default="clockwise",
    ),
    Field(
        "threads",
        "Threads",
        arcseconds(many=True),
        "from the middle, as a setting star meets them",
        default=(),
    ),
    Field("microscopes", "Microscopes", choice((1, 2, 3, 4)), "read on each circle", default=1),
    Field("level_value", "Level value μ", arcseconds(0, 600), "per division"),
    Field("second_level_value", "Second level's value", arcseconds(0, 600), "per division"),
    Field("striding_level_value", "Striding level's value", arcseconds(0, 600), "per division"),
    Field("level_sense", "Level sense", _SENSE, "−1 if it is numbered the other way", default=1),
    Field(
        "collimation",
        "Collimation c",
        arcseconds(),
        "subtracted in face 1; blank finds it from a mark",
    ),
    Field("zenith_point", "Zenith point Z₀", kinds.READING, "blank finds it from both faces"),
    Field(
        "telescope_offset",
        "Telescope offset w",
        number("m", -2, 2),
        "from the vertical axis",
        default=0.0,
    ),
    Field("micrometer_value", "Micrometer value R", arcseconds(0.01, 3600), "per turn"),
    Field(
        "micrometer_sense", "Micrometer sense", _SENSE, "−1 if it counts the other way", default=1
    ),
    Field("contact_width", "Contact width", number("s", 0, 10), default=0.0),
    Field("backlash", "Backlash", number("s", -10, 10), default=0.0),
    Field(
        "magnification", "Magnification", number("", 1, 1000), "for predicted errors", default=30.0
    ),
    Field(
        "orientation",
        "Reading of north",
        kinds.READING,
        "horizontal circle in face 1, for setting lists",
        default=0.0,
    ),
    Field("precision", "Precision", arcseconds(0.01, 600), "of one circle reading; blank is 1″"),
    Field(
        "levelling",
        "Levelled by",
        worded(
            {
                "compensator": "Two-axis compensator",
                "index": "Automatic vertical index",
                "plate": "Plate level alone",
            }
        ),
        "sets the tilt that nobody reads",
    ),
    Field("tilt_sigma", "Unread tilt", arcseconds(0), "blank follows from the levelling"),
    *SURVEY_SIGMAS,
    Field(
        "typical",
        "Still only typical",
        replace(kinds.LABELS, hint="constants that the kind filled in; clear it if they are right"),
        default=(),
        rare=True,
    ),
    NOTE,
)
INSTRUMENT_BY_KEY = {field.key: field for field in INSTRUMENT}

CLOCK = (
    Field("name", "Name", TEXT, "to tell several clocks apart", default=""),
    Field("keeps", "Clock shows", choice(TIME_SCALES, words=_KEEPS), default="utc"),
    Field("utc_offset", "Offset from UTC", kinds.UTC_OFFSET),
    Field("zone", "Time zone", kinds.ZONE, "summer time follows from each page's date"),
    Field("correction", "Clock correction", kinds.CORRECTION, "true time minus reading"),
    Field("at", "Valid at", kinds.TIME, "clock reading"),
    Field("date", "Valid on", kinds.DATE, "blank is the first page's date"),
    Field("rate", "Rate", number("s/day", -1000, 1000), "change of the correction"),
    Field(
        "ignores_leap_second",
        "Ignores a leap second",
        kinds.FLAG,
        "it ran on through one during the page",
        default=False,
        rare=True,
    ),
    Field("sigma", "Error of the correction", number("s", 0, 1e4), "for the error budget"),
    NOTE,
)
OBSERVER = (
    Field(
        "personal_equation",
        "Personal equation",
        number("s", -2, 2),
        "positive if the observer times late",
    ),
    Field("sigma", "Error of the personal equation", number("s", 0, 2), "for the error budget"),
    NOTE,
)

MARK = (
    Field("distance", "Distance", number("m", 0.5, 1e6)),
    Field("geodetic_azimuth", "Geodetic azimuth", kinds.AZIMUTH, "at the station's centre"),
    Field("azimuth", "True azimuth", kinds.AZIMUTH, "from the instrument, for magnetic pages"),
    Field("azimuth_sigma", "Error of the true azimuth", arcseconds(0), "blank is 10″"),
    Field("latitude", "Latitude", kinds.LATITUDE, "for sextant fixes"),
    Field("longitude", "Longitude", kinds.LONGITUDE, "for sextant fixes"),
    NOTE,
)

# What is written of a point is held in the survey's adjustment.
POINT = (
    Field("latitude", "Latitude", kinds.LATITUDE),
    Field("longitude", "Longitude", kinds.LONGITUDE),
    Field("east", "East", number("m", -1e8, 1e8), "instead of latitude and longitude"),
    Field("north", "North", number("m", -1e8, 1e8), "instead of latitude and longitude"),
    Field("height", "Height", number("m", -12000, 12000)),
    NOTE,
)
NETWORK = (
    Field(
        "ellipsoid",
        "Ellipsoid",
        TEXT,
        "a PROJ name such as bessel; blank is the projection's, or WGS84",
    ),
    Field("refraction", "Refraction coefficient k", number("", -5, 5), default=0.13),
    NOTE,
)

PAGE = (Field("date", "Date", kinds.DATE, required=True), NOTE)
WEATHER = (
    Field("weather.temperature", "Temperature", number("°C", -80, 60)),
    Field("weather.pressure", "Pressure", kinds.PRESSURE, "at the station, not at sea level"),
    Field("weather.humidity", "Humidity", number("%", 0, 100), default=50.0),
)
EARTH = (
    Field("ut1_utc", "UT1 − UTC", number("s", -100, 100), "blank uses the IERS table"),
    Field("pole.x", "Pole x", arcseconds(-2, 2), "blank uses the IERS table"),
    Field("pole.y", "Pole y", arcseconds(-2, 2), "blank uses the IERS table"),
    Field("pole_correction", "Pole correction", arcseconds(-60, 60), "added to the result"),
)
PLACE = (
    Field("ra", "Right ascension α", kinds.RIGHT_ASCENSION, "apparent, as in the almanac"),
    Field("dec", "Declination δ", kinds.LATITUDE, "apparent, as in the almanac"),
)
# What the planner writes into a prepared row: true time on the clock's scale, and the star's
# direction without refraction.
PLANNED = (
    Field("planned.time", "Planned time", kinds.TIME),
    Field("planned.zenith_distance", "Planned zenith distance", kinds.ANGLE),
    Field("planned.azimuth", "Planned azimuth", kinds.AZIMUTH),
)


# What a connected instrument said besides its circles. The standing axis' tilt is positive across
# the line of sight if the trunnion axis' right end is high, and along it if it leans to the target.
READ = (
    Field("read.by", "Read by", kinds.TEXT),
    Field("read.tilt_across", "Tilt across the sight", arcseconds(-3600, 3600)),
    Field("read.tilt_along", "Tilt along the sight", arcseconds(-3600, 3600)),
    Field("read.horizontal_levelled", "Horizontal circle corrected for tilt", kinds.FLAG),
    Field("read.vertical_levelled", "Vertical circle corrected for tilt", kinds.FLAG),
    Field("read.collimated", "Corrected for collimation", kinds.FLAG),
)
