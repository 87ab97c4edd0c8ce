"""Sorting a page's rows into pairs."""

from bisect import bisect
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from starpair.reduction.page import Page, Row
from starpair.reduction.results import Reduction
from starpair.reduction.stars.pointings import warn_no_level_value


@dataclass(frozen=True)
class Pair:
    label: str
    first: Row
    second: Row

    @property
    def rows(self) -> tuple[Row, Row]:
        return self.first, self.second

    @property
    def indices(self) -> tuple[int, int]:
        return self.first.index, self.second.index

    @property
    def use(self) -> bool:
        return self.first.use and self.second.use

    @property
    def title(self) -> str:
        return f"Pair {self.label}: {self.first.star.name} and {self.second.star.name}"


def find_pairs(page: Page, sides: Mapping[int, bool], out: Reduction) -> list[Pair]:
    """The pairs whose rows are both in `sides`, in book order; a lone star gets a notice.

    `sides` says by row index on which side of the sky each solvable row's star stood. It decides
    who goes with whom when more than two rows share a label: a pair repeated, or one star
    serving several partners.
    """
    pairs = []
    for label, rows in rows_by_label(page.tables["readings"]).items():
        if len(rows) == 1 and rows[0].use and rows[0].ready:
            out.warn(
                "lone-star", f"pair {label} needs its second star", rows[0].index, level="needs"
            )
        if len(rows) > 2 and sum(row.use for row in rows) >= 2:
            rows = [row for row in rows if row.use]  # a struck-out star was observed again
        solvable = [row for row in rows if row.index in sides]
        if len(rows) == 2 == len(solvable):
            pairs.append(Pair(label, *rows))
        elif len(rows) > 2:
            pairs += _match(label, solvable, sides, all_there=len(solvable) == len(rows), out=out)
    return sorted(pairs, key=lambda pair: pair.indices)


def rows_by_label(rows: Sequence[Row]) -> dict[str, list[Row]]:
    labelled: dict[str, list[Row]] = defaultdict(list)
    for row in rows:
        for label in row["pair"]:
            labelled[label].append(row)
    bare = [row for row in rows if not row["pair"]]
    numbers = (
        str(n) for n in range(1, 2 * len(rows) + len(labelled) + 2) if str(n) not in labelled
    )
    for start in range(0, len(bare), 2):
        labelled[next(numbers)] = bare[start : start + 2]
    return labelled


def _nearest(rows: Sequence[Row], row: Row) -> Row:
    k = bisect(rows, row.index, key=lambda other: other.index)
    return min(rows[max(k - 1, 0) : k + 1], key=lambda other: abs(other.index - row.index))


def both_read(pair: Pair, key: str, value_rad: float | None, out: Reduction) -> bool:
    """Whether a level serves this pair. Only its change counts, so both stars need it."""
    unread = [row for row in pair.rows if not row[key]]
    if len(unread) == 1 and pair.use:
        message = f"needs the level; until then pair {pair.label} is reduced without it"
        out.warn("level-missing", message, unread[0].index, key, level="needs")
    if not unread and not value_rad:
        warn_no_level_value(out)
    return not unread and bool(value_rad)


def _match(
    label: str, rows: list[Row], sides: Mapping[int, bool], all_there: bool, out: Reduction
) -> list[Pair]:
    few, many = sorted(
        ([r for r in rows if sides[r.index] == side] for side in (True, False)), key=len
    )
    if not few and len({row.star.identity for row in rows}) == 2:  # the clock may be hours off
        first = [row for row in rows if row.star.identity == rows[0].star.identity]
        few, many = sorted((first, [row for row in rows if row not in first]), key=len)
    if not few:
        if all_there:
            message = f"the stars of pair {label} all stand on one side of the sky"
            out.warn("one-sided-pair", message, rows[0].index, "pair")
        return []
    if len(few) == len(many):
        couples = list(zip(few, many, strict=True))
    else:
        couples = [(_nearest(few, row), row) for row in many]
        # The same two stars again, with one of them still to come, are not a shared star.
        seen: dict[tuple[int, int | str], tuple[Row, Row]] = {}
        for shared, row in sorted(couples, key=lambda c: abs(c[0].index - c[1].index)):
            seen.setdefault((shared.index, row.star.identity), (shared, row))
        couples = list(seen.values())
        for row in sorted(set(many) - {row for _, row in couples}, key=lambda row: row.index):
            out.warn("lone-star", f"pair {label} needs its second star", row.index, level="needs")
    return [Pair(label, *sorted(couple, key=lambda row: row.index)) for couple in couples]
