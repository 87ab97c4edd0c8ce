"""A proposal in words for someone who has not read the manual."""

import datetime as dt
import math

from starpair.adjustment.propagation import BudgetLine
from starpair.notation.constants import TIME_SECOND
from starpair.notation.printing import clock_minutes
from starpair.planning.programme import Programme
from starpair.planning.recommendation import Proposal
from starpair.planning.writing_rows import page_date
from starpair.reduction import error_sources as sources
from starpair.reduction.method import Goal
from starpair.reduction.quantities import AZIMUTH
from starpair.sky.names import SUN_INDEX

_REMEDIES = {
    sources.SCATTER: "observe for longer or on a second night, or take a finer instrument",
    sources.CLOCK: "check the clock against GNSS or a time signal, and give its correction",
    sources.PERSONAL: "measure your delay in timing at a known station, or on the simulator",
    sources.POSITION: "find the position from the stars first; GNSS and maps miss the plumb line",
    sources.TILT: "level with care, and read a level at each pointing or use a compensator",
    sources.COLLIMATION: "determine the collimation first, and change face quickly",
    sources.REFRACTION: "read a good thermometer and barometer at the instrument",
    sources.STAR_PLACES: "observe more stars, on further nights",
    sources.UT1: "fetch new Earth orientation tables afterwards (File menu)",
    sources.POLE: "fetch new Earth orientation tables afterwards (File menu)",
}
_SMALL_SHARE = 0.1  # of the variance: removing such a source gains a twentieth at most


def _size(programme: Programme, sigma_rad: float) -> str:
    return AZIMUTH.sigma_text(sigma_rad, programme.sky.setup.units)


def outline(proposal: Proposal) -> str:
    """The work and what it gives, short enough for a list."""
    if (programme := proposal.programme) is None:
        return "an empty page; it needs no programme"
    items = programme.items
    minutes = math.ceil((items[-1].end_s - items[0].start_s) / 60)
    counted = items[0].recipe.counted(len(items))
    return f"{_size(programme, proposal.error_rad)} from {counted} in {minutes} min"


def expected_error(proposal: Proposal) -> str:
    if (programme := proposal.programme) is None:
        return ""
    text = _size(programme, proposal.error_rad)
    if proposal.question.goal is Goal.TIME:
        return f"{text} or {proposal.error_rad / TIME_SECOND:.2g} s"
    return text


def verdict(proposal: Proposal) -> str:
    """Whether the accuracy can be had."""
    if (programme := proposal.programme) is None:
        return "Its error cannot be foretold; the page will show it."
    wanted = _size(programme, proposal.question.accuracy_rad)
    if proposal.reaches:
        return f"The whole error to expect. It meets the {wanted} that you want."
    if proposal.floor_rad < proposal.question.accuracy_rad:
        return f"{wanted} cannot be had in one sitting within these hours. This is a sensible stop."
    floor = _size(programme, proposal.floor_rad)
    return f"{wanted} cannot be had in this way: {floor} remains however long you observe."


def limits(proposal: Proposal) -> list[str]:
    """The chief sources of an error that is too large, each with what would help."""
    if proposal.reaches or (programme := proposal.programme) is None:
        return []
    least_rad = math.sqrt(_SMALL_SHARE) * proposal.error_rad
    chief = sorted(proposal.budget, key=lambda line: -line.sigma)
    return [_limit(programme, line) for line in chief[:3] if line.sigma >= least_rad]


def _limit(programme: Programme, line: BudgetLine) -> str:
    text = f"{line.source.label} {_size(programme, line.sigma)}"
    return f"{text}: {_REMEDIES[line.source]}." if line.source in _REMEDIES else f"{text}."


def work(proposal: Proposal) -> str:
    """How much is to be observed, and when by the book's clock."""
    if (programme := proposal.programme) is None:
        return f"An empty page for {_day(proposal.date)}."
    sky, items = programme.sky, programme.items
    recipe = items[0].recipe
    start, end = (clock_minutes(sky.reading_s(s)) for s in (items[0].start_s, items[-1].end_s))
    date, clock = page_date(sky.night, items[0].start_s), sky.setup.clock
    scale = f"local {clock.keeps} time"
    if clock.keeps == "utc":
        scale = "zone time" if sky.night.utc_offset_s else "UTC"
    text = f"{recipe.counted(len(items))} on {_day(date)}, from {start} to {end} {scale}."
    if recipe.one_body:
        star = items[0].stars[0].star
        body = "the Sun" if star.index == SUN_INDEX else star.name
        text += f" A set is the mark and {body}, then both again with the telescope reversed."
    return text


def _day(date: dt.date) -> str:
    return f"{date:%A} {date.day} {date:%B} {date.year}"
