"""Afterwards: what the book gives, beside what was really so."""

from collections.abc import Callable
from dataclasses import dataclass

from starpair.notation import printing
from starpair.notation.constants import ARCSEC, centred
from starpair.reduction.reducer import ReducedPage
from starpair.reduction.results import Result
from starpair.simulation.chronometer import Chronometer
from starpair.simulation.world import LEVEL_MIDDLE, World


@dataclass(frozen=True)
class Comparison:
    result: Result
    truth: float

    @property
    def error(self) -> float:
        return float(self.result.quantity.difference(self.result.value, self.truth))

    @property
    def covered(self) -> bool | None:
        """Whether the whole error's 95 % interval holds the truth; None if there is none."""
        interval = self.result.interval_95
        return None if interval is None else abs(self.error) <= interval


def _true_correction_s(world: World, reduced: ReducedPage) -> float | None:
    """At the instant for which the page states its own."""
    if not reduced.reduction.fixes:
        return None
    true_s = float(world.night.time_s(reduced.reduction.fixes[0].utc_mjd))
    return float(true_s - world.chronometer.reading_s(true_s))


def compare(world: World, reduced: ReducedPage) -> list[Comparison]:
    """Each result of a page for which there is a truth."""
    instrument, site = world.instrument, world.truth.site
    truths: dict[str, Callable[[Result], float | None]] = {
        "latitude": lambda _: site.latitude_rad,
        "longitude": lambda _: site.longitude_rad,
        "clock_correction": lambda _: _true_correction_s(world, reduced),
        "azimuth": lambda result: world.mark(result.subject)[0],
        "collimation": lambda _: instrument.collimation_rad,
        "zenith_point": lambda _: instrument.zenith_point_rad,
        "index_error": lambda _: instrument.zenith_point_rad,
    }
    results = [result for result in reduced.reduction.results if result.quantity.key in truths]
    found = ((result, truths[result.quantity.key](result)) for result in results)
    return [Comparison(result, truth) for result, truth in found if truth is not None]


def hidden_errors(world: World, companion: object = None) -> list[tuple[str, str]]:
    """The errors of instrument and clock, named and printed."""
    instrument, truth, clock = world.instrument, world.truth, world.chronometer
    small = world.page.units.small
    start_s = clock.start_s - clock.correction_s
    lines = [
        (
            "Clock correction",
            f"{printing.span(clock.correction_s, 3)} at {printing.hms(start_s, 0)}",
        ),
        ("Clock rate", f"{printing.signed(clock.rate_s_per_day)} s a day"),
        ("Collimation", small(instrument.collimation_rad or 0.0)),
        ("Axis tilt", small(world.axis_tilt_rad)),
        (
            "Zenith point, bubble centred",
            small(centred(instrument.vertical_reading_rad(0, 1, LEVEL_MIDDLE))),
        ),
        ("Seeing", small(truth.fault("seeing"))[1:]),
        ("Refraction", f"{printing.signed(truth.fault('refraction'))} %"),
    ]
    if not world.compensated:
        lines.append(("Level drift", f"{small(abs(truth.fault('level_drift')))[1:]} in an hour"))
    if instrument.micrometer_value_rad:
        lines.append(("Screw value", f"{instrument.micrometer_value_rad / ARCSEC:.3f}″"))
    if instrument.contact_width_s:
        lines.append(("Contact width", f"{instrument.contact_width_s:.3f} s"))
    if isinstance(companion, Chronometer):
        lines.append(("Second chronometer", printing.span(companion.correction_s, 3)))
    return lines
