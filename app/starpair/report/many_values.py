"""Tables for pages that give values by the dozen or the thousand."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from starpair.errors import Notice
from starpair.notation.printing import Units
from starpair.reduction.blocks import Grid
from starpair.reduction.reducer import ReducedPage
from starpair.reduction.results import Result

_MOST_OF_A_KIND = 10  # notices


def stated_results(page: ReducedPage) -> list[Result]:
    """Those that are given a line each."""
    return [result for result in page.reduction.results if not result.quantity.in_table]


def tabled_results(results: Sequence[Result], units: Units) -> Grid | None:
    """The others: a row for each subject, and a column for each quantity."""
    tabled = [result for result in results if result.quantity.in_table]
    texts = {(r.subject, r.quantity.label): r.text(units) for r in tabled}
    labels = list(dict.fromkeys(label for _, label in texts))
    rows = [
        [subject, *(texts.get((subject, label), "") for label in labels)]
        for subject in dict.fromkeys(subject for subject, _ in texts)
    ]
    return Grid(["", *labels], rows) if rows else None


def side_by_side(grid: Grid, parts: int) -> Grid:
    """A long, narrow table cut into parts that are read down, one after the other."""
    depth = -(-len(grid.rows) // parts)
    padded = [*grid.rows, *[[""] * len(grid.header)] * (depth * parts - len(grid.rows))]
    rows = [[cell for row in padded[k::depth] for cell in row] for k in range(depth)]
    return Grid([*grid.header] * parts, rows, len(grid.header) * parts)


def thinned_notices(page: ReducedPage) -> list[Notice]:
    """On a page of thousands of rows, the first few of each kind; the last counts the rest."""
    notices = page.reduction.notices
    if page.listing is None:
        return list(notices)
    in_all = Counter((notice.code, notice.level) for notice in notices)
    seen, kept = Counter[tuple[str, str]](), []
    for notice in notices:
        kind = notice.code, notice.level
        seen[kind] += 1
        if seen[kind] == _MOST_OF_A_KIND and (more := in_all[kind] - _MOST_OF_A_KIND):
            kept.append(replace(notice, message=f"{notice.message} (and {more} more of this kind)"))
        elif seen[kind] <= _MOST_OF_A_KIND:
            kept.append(notice)
    return kept
