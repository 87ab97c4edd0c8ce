"""Every method, in the order in which the window offers them."""

from starpair.methods import (
    azimuth,
    barometric_heights,
    base_line,
    chronometer_longitude,
    clock_comparison,
    directions,
    equal_altitudes,
    levelling,
    magnetic_direction,
    magnetic_intensity,
    meridian_finder,
    position,
    soundings,
    talcott,
    tide_gauge,
    time_signal,
    vertical_transit,
    zenith_distance,
)
from starpair.methods.constants import (
    both_faces,
    drum,
    level_value,
    micrometer_value,
    thread_offsets,
)
from starpair.reduction.method_list import MethodList

METHODS = MethodList(
    azimuth.AZIMUTH,
    azimuth.BY_ALTITUDE,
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
    both_faces.COLLIMATION,
    both_faces.ZENITH_POINT,
    level_value.BY_SCREW,
    level_value.BY_SWING,
    thread_offsets.ON_MARK,
    thread_offsets.BY_STAR,
    micrometer_value.VALUE,
    drum.CONTACT_WIDTH,
    drum.BACKLASH,
    directions.DIRECTIONS,
    base_line.BASE_LINE,
    levelling.LEVELLING,
    barometric_heights.BAROMETRIC_HEIGHTS,
    magnetic_direction.MAGNETIC_DIRECTION,
    magnetic_intensity.MAGNETIC_INTENSITY,
    tide_gauge.TIDE_GAUGE,
    soundings.SOUNDINGS,
)

# What a file of circle readings is taken for, unless it or the user names another method.
DEFAULT_FOR_IMPORT = azimuth.AZIMUTH
# The page with which a new survey book opens.
FIRST_OF_A_SURVEY = directions.DIRECTIONS
# And a new book of tides and soundings.
FIRST_OF_THE_COAST = tide_gauge.TIDE_GAUGE
