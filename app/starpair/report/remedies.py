"""The sources of a result's error in order of size, and what would shrink the largest."""

from starpair.adjustment.propagation import BudgetLine
from starpair.reduction.budget import whole_budget
from starpair.reduction.results import Result

# By the source's key.
_REMEDIES = {
    "scatter": "Observe more sets or pairs; four times as many halve it.",
    "few_readings": "Observe more sets or pairs, so that their scatter can be trusted.",
    "disagreement": "Compare the methods' own results, and look for a mistake in one of them.",
    "clock": "Compare the clock with a time signal, and enter its correction and its error.",
    "observing_clock": "Find the observing clock's correction more closely, near the comparison.",
    "personal_equation": "Measure how late you time a star, at a station of known longitude.",
    "adopted_position": "Find the latitude and longitude from the stars, and adopt them.",
    "star_places": "Use more different stars, so that the errors of their places average out.",
    "ut1": "Update the Earth orientation tables, or enter UT1 − UTC for the night.",
    "pole": "Update the Earth orientation tables, or enter the pole for the night.",
    "unread_tilt": "Read the level at each pointing, or say how well the instrument is levelled.",
    "refraction": "Enter the temperature and pressure, and use high stars on opposite sides.",
    "index_error": "Observe equally in both faces, or determine the zenith point.",
    "collimation": "Observe equally in both faces, or determine the collimation.",
    "link_angles": "Measure the angle to the mark more often.",
    "weather": "Read the gauge for longer, and beside a near one whose mean level is known.",
    "springs_and_neaps": "Read the gauge through a whole month, by night too.",
    "unresolved": "Read the gauge for longer: a month parts the main tides, half a year the rest.",
    "sounding": "Check the sounder or the lead line, and give its error in the page's settings.",
    "tide": "Read the gauge more often while sounding, and nearer to the soundings.",
    "the_finder": "The finder can do no better. Time pointings on Polaris instead.",
}


def sources(result: Result) -> list[BudgetLine]:
    """The largest first. A result without a budget has only its scatter, or nothing."""
    lines = (line for line in whole_budget(result) if line.sigma > 0)
    return sorted(lines, key=lambda line: -line.sigma)


def remedy(result: Result, has_flagged: bool = False) -> str:
    """What would shrink the largest source; empty if there is nothing to say. A result combined
    from pages does not know whether they have flagged readings, so `has_flagged` tells."""
    lines = sources(result)
    largest = lines[0].source.key if lines else ""
    if largest == "scatter" and (has_flagged or result.without_flagged):
        return "Check the flagged readings, and correct them or strike them out."
    return _REMEDIES.get(largest, "")
