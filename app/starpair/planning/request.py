"""What the observer asks of a night, in numbers."""

from dataclasses import dataclass

from starpair.notation.constants import DEGREE

# (azimuth, altitude) in radians; straight lines join the points round the compass.
Skyline = tuple[tuple[float, float], ...]


@dataclass(frozen=True)
class Request:
    """None leaves the choice to the method. `start_s` and `end_s` are times of day on the
    clock's scale; `then` names the methods that fill the gaps, in order of precedence."""

    method: str
    variant: str | None = None
    azimuth_rad: float | None = None
    mark: str | None = None
    zenith_distance_rad: float | None = None
    max_magnitude: float | None = None
    twilight_rad: float = 12 * DEGREE
    moon_rad: float = 10 * DEGREE
    horizon: Skyline = ()
    gap_s: float = 120.0
    start_s: float | None = None
    end_s: float | None = None
    pairs: int | None = None
    accuracy_rad: float | None = None
    then: tuple[str, ...] = ()
