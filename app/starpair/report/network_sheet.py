"""The network's sheet: datum, coordinates, plan, lines, the checks made by hand, and residuals."""

from collections.abc import Iterator

from starpair.adjustment.blunders import NORMAL_LIMIT
from starpair.notation.printing import Units
from starpair.reduction.blocks import Block, Drawing, Facts, Grid, Heading
from starpair.report import network_tables as tables
from starpair.report import wording
from starpair.station.book_reduction import BookReduction
from starpair.station.network.results import Network

NETWORK_PLAN = "network"
_PLAN_MM = 110.0
_ERRORS_NOTE = (
    "Each ± is a whole standard error. The ellipse, scaled by σ₀, has the semi-axes a and b, and "
    "a's direction counts clockwise from north. It holds the true point 39 times in 100; for 95 "
    "it must be 2.45 times as large, and larger still with few degrees of freedom."
)
_CLOSURES_NOTE = (
    "From the observations as they were before adjustment. A triangle's angles are less 180° and "
    f"the spherical excess. Each limit is {NORMAL_LIMIT} standard errors of its misclosure."
)
_RESIDUALS_NOTE = (
    "v is observed minus adjusted. r, the redundancy, is the share of an observation's error that "
    f"shows in v. w = v / (σ √r), and beyond {NORMAL_LIMIT} it is flagged. A flagged "
    "observation counts until its rows are struck out."
)


def network_blocks(reduced: BookReduction, network: Network) -> list[Block]:
    units = reduced.setup.units
    facts = [*wording.book_facts(reduced.book, reduced.setup), *tables.network_facts(network)]
    blocks: list[Block] = [Heading("The network", 1), Facts(facts)]
    if reduced.all_notices:
        blocks += [Heading("Remarks"), *wording.notice_blocks(reduced.all_notices)]
    for title, grid, note in titled_tables(network, units):
        blocks += [Heading(title), grid, *([wording.footnote(note)] if note else [])]
    if has_plan(network):
        blocks += [Heading("Plan"), Drawing(NETWORK_PLAN, network, _PLAN_MM)]
    if network.residuals:
        grid = tables.residuals_grid(network.residuals, units)
        blocks += [Heading("Residuals"), grid, wording.footnote(_RESIDUALS_NOTE)]
    return [*blocks, *wording.SIGNATURES]


def has_plan(network: Network) -> bool:
    return sum(point.plan_m is not None for point in network.points.values()) > 1


def titled_tables(network: Network, units: Units) -> Iterator[tuple[str, Grid, str]]:
    """Each table that has rows, with its title and footnote."""
    flagged = [residual for residual in network.residuals if residual.flagged]
    lacking = [[point.name, point.lacks] for point in network.points.values() if point.lacks]
    note = _ERRORS_NOTE if has_plan(network) else "Each ± is a whole standard error."
    for entry in (
        ("Flagged observations", tables.residuals_grid(flagged, units), ""),
        ("Coordinates", tables.coordinates_grid(network, units), note),
        ("Positions and their errors", tables.errors_grid(network), ""),
        ("Not placed", Grid(["Point", "What it lacks"], lacking, 2), ""),
        ("Coordinates without the flagged", tables.without_flagged_grid(network), ""),
        ("Lines", tables.lines_grid(network, units), ""),
        ("Lines without the flagged", tables.lines_grid(network, units, without_flagged=True), ""),
        ("Misclosures", tables.closures_grid(network, units), _CLOSURES_NOTE),
    ):
        if entry[1].rows:
            yield entry
