"""What puts a book's answers in doubt, and what they quietly rest on."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from starpair.errors import Notice
from starpair.notation.printing import counted, in_sentence
from starpair.reduction.reducer import ReducedPage
from starpair.report import wording
from starpair.station.book_reduction import BookReduction, is_bad_input

# The gravest kinds, in their order. A certificate always has room for these.
_GRAVEST = {
    "likely-cause": "Likely mistake",
    "misfit": "Misfit",
    "flagged": "Flagged readings",
    "limb-assumed": "Limb assumed",
    "simulated": "Simulated",
}
# The whole error allows for these. Any other warning is a doubt, so that a new one is never lost.
_ALLOWED_FOR = ("doubtful-star", "no-geodetic-position", "record-too-short")
# Advice at the instrument, and the station's repetitions of what its pages say.
_NOT_REPEATED = ("sun-filter", "page-in-doubt", "blunders-count")


@dataclass(frozen=True)
class Doubt:
    """One kind of trouble, by its first instance. `others` counts the rest of that kind."""

    code: str
    title: str
    text: str
    page_index: int | None = None
    others: int = 0

    @property
    def is_grave(self) -> bool:
        return self.code in _GRAVEST

    @property
    def others_text(self) -> str:
        return f" (and {self.others} more of this kind)" if self.others else ""


def doubts(reduced: BookReduction) -> list[Doubt]:
    """The gravest first."""
    found = []
    if reduced.setup.simulated:
        text = "These are practice readings, not real observations"
        found.append(Doubt("simulated", _GRAVEST["simulated"], text))
    shared = reduced.notices
    found += _book_doubts(reduced)
    for page in reduced.pages:
        found += _page_doubts(page, shared)
    kinds = defaultdict(list)
    for doubt in found:
        kinds[doubt.code].append(doubt)
    order = dict.fromkeys([*(code for code in _GRAVEST if code in kinds), *kinds])
    return [replace(kinds[code][0], others=len(kinds[code]) - 1) for code in order]


def _book_doubts(reduced: BookReduction) -> Iterator[Doubt]:
    """A blunder in the network is as grave as one on a page."""
    of_network = reduced.network.notices if reduced.network else ()
    for notice in filter(casts_doubt, reduced.all_notices):
        if notice.code == "blunder" and notice in of_network:
            yield _doubt(replace(notice, code="flagged"), str(notice))
        else:
            yield _doubt(notice, str(notice))


def casts_doubt(notice: Notice) -> bool:
    return notice.level != "needs" and notice.code not in (*_ALLOWED_FOR, *_NOT_REPEATED)


def _doubt(notice: Notice, text: str, page_index: int | None = None) -> Doubt:
    title = _GRAVEST.get(notice.code, "Warning" if notice.level == "warning" else "Left out")
    return Doubt(notice.code, title, wording.sentence(text), page_index)


def _page_doubts(page: ReducedPage, shared: Sequence[Notice]) -> Iterator[Doubt]:
    reduction, index = page.reduction, page.number - 1
    # A doubtful sounding is no blunder, and the warning that made it so says why.
    flagged = not page.listing and any(s.flagged and s.used for s in reduction.singles)
    clean = next((r.without_flagged for r in reduction.results if r.without_flagged), None)
    if flagged or clean:
        text = f"Page {page.number} has flagged readings, which count until they are struck out"
        if clean:
            text += f"; without them its {in_sentence(clean.label)} is "
            text += clean.text(page.setup.units)
        yield Doubt("flagged", _GRAVEST["flagged"], text, index)
    for notice in reduction.notices:
        if notice in shared or (notice.code == "blunder" and (flagged or clean)):
            continue
        if casts_doubt(notice) or is_bad_input(notice, page):
            joint = ":" if notice.row is None else ","
            yield _doubt(notice, f"Page {page.number}{joint} {notice}", index)


def assumptions(reduced: BookReduction) -> list[str]:
    """Each once, after the pages that make it. The Sun's limb is first: it is worth 16′."""
    pages = defaultdict(list)
    made = [(page, each) for page in reduced.pages for each in page.reduction.assumptions]
    for page, assumption in sorted(made, key=lambda pair: pair[1].code != "limb"):
        pages[assumption.message].append(str(page.number))
    lines = []
    for message, numbers in pages.items():
        where = f"{'Pages' if len(numbers) > 1 else 'Page'} {', '.join(numbers)}: "
        lines.append(where + message if len(numbers) < len(reduced.pages) else message)
    return [wording.sentence(line) for line in (*lines, *_lesser_remarks(reduced))]


def _lesser_remarks(reduced: BookReduction) -> Iterator[str]:
    yield from (notice.message for notice in reduced.notices if notice.code in _ALLOWED_FOR)
    notices = [notice for page in reduced.pages for notice in page.reduction.notices]
    if places := {notice.message for notice in notices if notice.code == "doubtful-star"}:
        yield f"the error allows for {counted(len(places), 'uncertain star place')}"
    rows = (row for p in reduced.pages if p.page for row in p.page.tables["readings"])
    if struck := sum(not row.use for row in rows):
        yield f"the results leave out {counted(struck, 'struck-out reading')}"
