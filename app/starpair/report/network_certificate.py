"""The network's part of the one-page certificate."""

from starpair.notation.printing import Units, counted
from starpair.reduction.blocks import Block, Drawing, Facts, Heading, Paragraph
from starpair.report import network_tables as tables
from starpair.report.network_sheet import NETWORK_PLAN, has_plan
from starpair.station.network.results import Network


def has_results(network: Network) -> bool:
    """A line between two held points is a result too."""
    return bool(network.lines) or any(map(tables.is_found, network.points.values()))


def summary_blocks(network: Network, units: Units, most_points: int) -> list[Block]:
    """The datum and the first points. Those that were found go before those that were held."""
    placed = [point for point in network.points.values() if point.coordinates]
    shown = sorted(placed, key=lambda point: not tables.is_found(point))[:most_points]
    blocks: list[Block] = [Heading("The network"), Facts(list(tables.network_facts(network)))]
    if shown:
        blocks.append(tables.coordinates_grid(network, units, shown))
    if left := len(placed) - len(shown):
        text = f"See the network's sheet for {counted(left, 'more point')}."
        blocks.append(Paragraph(text, "strong"))
    return blocks


def plan_drawing(network: Network) -> Drawing | None:
    return Drawing(NETWORK_PLAN, network) if has_plan(network) else None
