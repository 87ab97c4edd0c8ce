"""Sorting a page's rows into pairs."""

from bisect import bisect
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from starpair.errors import Notice
from starpair.reduction.page import Page, Row
from starpair.reduction.vertical_circle import no_level_value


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


def rows_by_label(rows: Sequence[Row]) -> dict[str, list[Row]]:
    """Rows without a label go two by two, under numbers that are free."""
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


def find_pairs(page: Page, sides: Mapping[int, bool]) -> tuple[list[Pair], list[Notice]]:
    """The pairs whose rows are both in `sides`, in book order; a lone star gets a notice.

    `sides` says by row index on which side of the sky each solvable row's star stood. It decides
    who goes with whom when more than two rows share a label: a pair repeated, or one star
    serving several partners.
    """
    pairs, notices = [], []
    for label, rows in rows_by_label(page.tables["readings"]).items():
        if len(rows) > 2 and sum(row.use for row in rows) >= 2:
            rows = [row for row in rows if row.use]  # a struck-out star was observed again
        solvable = [row for row in rows if row.index in sides]
        lone = [row for row in rows if row.use and row.ready] if len(rows) == 1 else []
        if len(rows) == 2 == len(solvable):
            pairs.append(Pair(label, *rows))
        elif len(rows) > 2:
            few, many = _two_sides(solvable, sides)
            if few:
                couples, lone = _couples(few, many)
                pairs += [Pair(label, *sorted(c, key=lambda row: row.index)) for c in couples]
            elif len(solvable) == len(rows):
                message = f"the stars of pair {label} all stand on one side of the sky"
                notices.append(Notice.warning("one-sided-pair", message, rows[0].index, "pair"))
        message = f"pair {label} needs its second star"
        notices += [Notice.needs("lone-star", message, row.index) for row in lone]
    return sorted(pairs, key=lambda pair: pair.indices), notices


def _two_sides(rows: list[Row], sides: Mapping[int, bool]) -> list[list[Row]]:
    """The rows of each side of the sky, the fewer first."""
    parts = [[row for row in rows if sides[row.index] == side] for side in (True, False)]
    if not all(parts) and len({row.star.identity for row in rows}) == 2:
        # The clock may be hours off, so that the names say more than the computed sides.
        first = [row for row in rows if row.star.identity == rows[0].star.identity]
        parts = [first, [row for row in rows if row not in first]]
    return sorted(parts, key=len)


def _couples(few: list[Row], many: list[Row]) -> tuple[list[tuple[Row, Row]], list[Row]]:
    """Who goes with whom, and who is left over."""
    if len(few) == len(many):
        return list(zip(few, many, strict=True)), []
    offers = [(_nearest(few, row), row) for row in many]
    # One pointing may serve several other stars, but not the same star twice: that is a repeat
    # of the pair whose other half is still to come.
    taken: dict[tuple[int, int | str], tuple[Row, Row]] = {}
    for shared, row in sorted(offers, key=lambda c: abs(c[0].index - c[1].index)):
        taken.setdefault((shared.index, row.star.identity), (shared, row))
    matched = {row for _, row in taken.values()}
    return list(taken.values()), [row for row in many if row not in matched]


def is_levelled(pair: Pair, key: str, value_rad: float | None) -> bool:
    """Whether a level serves this pair. Only its change counts, so both stars need it."""
    return bool(value_rad and pair.first[key] and pair.second[key])


def check_level(pair: Pair, key: str, value_rad: float | None) -> Iterator[Notice]:
    unread = [row for row in pair.rows if not row[key]]
    if len(unread) == 1 and pair.use:
        message = f"needs the level; until then pair {pair.label} is reduced without it"
        yield Notice.needs("level-missing", message, unread[0].index, key)
    if not unread and not value_rad:
        yield no_level_value()
