"""Every method, in the order in which the window offers them."""

from starpair.methods import (
    azimuth,
    chronometer_longitude,
    clock_comparison,
    equal_altitudes,
    meridian_finder,
    position,
    talcott,
    time_signal,
    vertical_transit,
    zenith_distance,
)
from starpair.methods.constants import faces, level, micrometer, threads
from starpair.reduction.method_list import MethodList

METHODS = MethodList(
    azimuth.AZIMUTH,
    position.POSITION,
    equal_altitudes.ZINGER,
    equal_altitudes.PEVTSOV,
    talcott.TALCOTT,
    zenith_distance.TIME,
    zenith_distance.LATITUDE,
    vertical_transit.VERTICAL_TRANSIT,
    meridian_finder.MERIDIAN_FINDER,
    time_signal.TIME_SIGNAL,
    clock_comparison.CLOCK_COMPARISON,
    chronometer_longitude.CHRONOMETER_LONGITUDE,
    faces.COLLIMATION,
    faces.ZENITH_POINT,
    level.BY_SCREW,
    level.BY_SWING,
    threads.ON_MARK,
    threads.BY_STAR,
    micrometer.VALUE,
    micrometer.CONTACT_WIDTH,
    micrometer.BACKLASH,
)

# What a file of circle readings is taken for, unless it or the user names another method.
DEFAULT_FOR_IMPORT = azimuth.AZIMUTH
