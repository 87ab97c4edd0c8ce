"""Sorting a page's rows by the place where the instrument stood."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from starpair.errors import Notice
from starpair.reduction import faces
from starpair.reduction.page import Page, Row
from starpair.reduction.survey.lines import same_point, to_itself

LENGTHS = ("slope_distance", "distance", "stadia")
_READINGS = ("horizontal", "vertical", "angle", "azimuth", *LENGTHS)


@dataclass(eq=False)
class Shot:
    """A row in use, with what it takes over from the rows above. `target` is its mark's name in
    lower case."""

    row: Row
    target: str
    face: int
    set: str | None
    instrument_height_m: float | None


@dataclass(eq=False)
class SetUp:
    """Rows that follow each other at one point."""

    at: str
    shots: list[Shot] = field(default_factory=list)


def read_setups(page: Page) -> tuple[list[SetUp], list[Notice]]:
    """What is written in a row holds on even if that row is struck out or unfinished."""
    angles, pointings, notices = faces.split_rows(page, believe="circle")
    usable = {row.index: row for row in (*angles, *pointings) if row.use}
    setups = [SetUp(page.settings["at"] or page.setup.station.name)]
    label, height_m = None, page.settings["instrument_height"]
    for written in page.tables["readings"]:
        if written["at"] and not same_point(written["at"], setups[-1].at):
            setups.append(SetUp(written["at"]))
        label = written["set"] or label
        if written["instrument_height"] is not None:
            height_m = written["instrument_height"]
        if (row := usable.get(written.index)) is None:
            continue
        if faults := list(_faults(row, setups[-1].at)):
            notices += faults
        else:
            shot = Shot(row, row["mark"].casefold(), faces.face_of(row), label, height_m)
            setups[-1].shots.append(shot)
    return [setup for setup in setups if setup.shots], notices


def _faults(row: Row, at: str) -> Iterator[Notice]:
    """What keeps a row from being used."""
    if not at:
        yield Notice.needs(
            "no-station", "needs the point at which the instrument stands", row.index, "at"
        )
    elif same_point(row["mark"], at):
        yield to_itself(row, at, "mark")
    elif all(row[key] is None for key in _READINGS):
        yield Notice.needs(
            "missing", "needs a reading", row.index, "angle" if row["backsight"] else "horizontal"
        )
    elif row["angle"] and not row["backsight"]:
        yield Notice.needs(
            "missing", "needs the backsight from which the angle counts", row.index, "backsight"
        )
    elif row["angle"] and same_point(row["backsight"], at):
        yield to_itself(row, at, "backsight")
    elif row["angle"] and same_point(row["backsight"], row["mark"]):
        message = f"the angle runs from {row['mark']} to itself, and is left out; check the names"
        yield Notice.error("same-point", message, row.index, "backsight")
