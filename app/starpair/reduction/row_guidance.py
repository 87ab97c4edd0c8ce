"""How to set the instrument for the row in hand, as a method tells the form."""

from dataclasses import dataclass


@dataclass(frozen=True)
class TelescopePose:
    """A telescope with a sensor on it. `looks` is east, west, north or south, by the compass."""

    looks: str
    sensor_up: bool
    zenith_rad: float


@dataclass(frozen=True)
class MagnetPose:
    erect: bool


@dataclass(frozen=True)
class DipNeedlePose:
    """`dip_rad` is positive if the north end dips."""

    a_down: bool
    circle_east: bool
    lettering_out: bool
    dip_rad: float


Pose = TelescopePose | MagnetPose | DipNeedlePose


@dataclass(frozen=True)
class RowGuidance:
    """The settings are as the circles are engraved, and None where unknown or of no account.
    `basis` says in a sentence what they come from, or what they still lack."""

    task: str
    pose: Pose
    horizontal_rad: float | None
    vertical_rad: float | None
    basis: str
