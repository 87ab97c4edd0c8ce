"""`starpair clock --source SOURCE`."""

import argparse
import datetime as dt
import json
import math

from starpair.link.time_report import TimeReport
from starpair.link.time_sources import FORMS, Source
from starpair.notation import printing


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--source", required=True, help=FORMS)
    parser.add_argument("--json", action="store_true", help="print JSON instead of text")


def run(arguments: argparse.Namespace) -> int:
    report = Source.named(arguments.source).measure()
    print(json.dumps(_values(report), indent=2) if arguments.json else _text(report))
    return 0


def _utc(report: TimeReport) -> str:
    moment = dt.datetime.fromtimestamp(report.utc_s, dt.UTC)
    return moment.isoformat(timespec="milliseconds").replace("+00:00", "Z")


def _values(report: TimeReport) -> dict[str, object]:
    measured, position = report.measurement, report.position
    return {
        "correction": measured and measured.correction_s,
        "sigma": measured and measured.sigma_s,
        "utc": _utc(report),
        "latitude": position and position.latitude_deg,
        "longitude": position and position.longitude_deg,
        "height": position and position.height_m,
    }


def _text(report: TimeReport) -> str:
    correction = "none: this source does not time the computer's clock"
    if measured := report.measurement:
        correction = f"{printing.signed(measured.correction_s, 3)} s ± {measured.sigma_s:.3f} s"
        correction += f" (true time minus the computer's, by {measured.basis})"
    lines = {"Correction": correction, "UTC": _utc(report)}
    if position := report.position:
        angles_deg = {"Latitude": position.latitude_deg, "Longitude": position.longitude_deg}
        for name, angle_deg in angles_deg.items():
            lines[name] = f"{printing.dms(math.radians(angle_deg), sign=True)} (geodetic)"
        if position.height_m is not None:
            lines["Height"] = f"{position.height_m:.1f} m above the geoid"
    return "\n".join(f"{name:12}{text}" for name, text in lines.items())
