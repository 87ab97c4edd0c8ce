"""Trying each ordinary mistake on a page that misfits, and ranking those that mend it."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import NamedTuple

from starpair.book.book import Book
from starpair.diagnosis import setting_mistakes, solved_mistakes, target_mistakes, time_mistakes
from starpair.diagnosis.causes import LikelyCause, with_causes
from starpair.diagnosis.trials import Mistake, Suspect, edited
from starpair.notation.printing import in_sentence
from starpair.reduction.misfit import Misfit, is_accusation
from starpair.reduction.reducer import ReducedPage, Reducer

__all__ = ["LikelyCause", "diagnosed", "is_worth_searching", "likely_causes", "with_causes"]

_MISTAKES: tuple[Callable[[Suspect], Iterable[Mistake]], ...] = (
    time_mistakes.zones,
    time_mistakes.dates,
    time_mistakes.clock_mistakes,
    setting_mistakes.station_signs,
    setting_mistakes.station_notation,
    setting_mistakes.circles,
    setting_mistakes.weather,
    target_mistakes.limbs,
    target_mistakes.stars,
    solved_mistakes.clock_errors,
    solved_mistakes.latitude_error,
)
# Costs are logarithms. A cause must be e^2.5, or twelve, times likelier than the page as written,
# and a rival is named unless the best is that much likelier again.
_MARGIN = 2.5
# Warnings that a mistake can cause, but that start no search themselves.
_SYMPTOMS = ("misfit", "low-star", "sets-disagree", "thread-intervals", "one-face")
_MOST_NAMED = 3
_LEAST_SHRINKING = 1.7  # of a scatter; with many readings, less could be significant yet no cure
_MOST_SEARCHED = 6  # pages of a book; more than that have a cause in common


class _Trial(NamedTuple):
    cost: float
    mistake: Mistake
    reduced: ReducedPage


def is_worth_searching(reduced: ReducedPage) -> bool:
    """Quick enough to ask after every entry."""
    misfit = reduced.misfit
    return misfit is not None and (
        misfit.is_suspicious or time_mistakes.spans_leap_second(misfit.page)
    )


def likely_causes(
    book: Book, index: int, reducer: Reducer, cancelled: Callable[[], bool] = lambda: False
) -> list[LikelyCause]:
    """The mistakes that would explain a page's misfit, the best first; none once `cancelled`."""
    written = reducer.page(book, index)
    if not written.misfit or not is_worth_searching(written):
        return []
    suspect = Suspect(book, index, reducer, written.misfit, cancelled)
    trials = sorted(_cures(suspect), key=lambda trial: trial.cost)
    if cancelled():
        return []
    rivals = [trial for trial in trials if trial.cost < trials[0].cost + _MARGIN]
    return [_described(written, trial) for trial in rivals[:_MOST_NAMED]]


def diagnosed(book: Book, pages: Iterable[ReducedPage], reducer: Reducer) -> list[ReducedPage]:
    """A book's reduced pages, with the likely causes of those that misfit."""
    found, searched = [], 0
    for page in pages:
        if searched < _MOST_SEARCHED and is_worth_searching(page):
            searched += 1
            page = with_causes(page, likely_causes(book, page.number - 1, reducer))
        found.append(page)
    return found


def _cures(suspect: Suspect) -> Iterator[_Trial]:
    before = suspect.misfit
    for mistakes in _MISTAKES:
        for mistake in mistakes(suspect):
            if suspect.cancelled():
                return
            reduced = suspect.tried(mistake.changes)
            after = reduced.misfit
            if not after or not _fits(after) or not _is_mended(before, after):
                continue
            cost = after.cost + mistake.rarity
            if cost < before.cost - _MARGIN and not suspect.spoils_others(mistake.changes):
                yield _Trial(cost, mistake, reduced)


def _fits(misfit: Misfit) -> bool:
    """One bad row may remain, since a page with a wrong setting can have a blunder too."""
    rows = {notice.row for notice in misfit.impossible}
    if not misfit.found.results or None in rows or len(rows) > 1:
        return False
    return not any(own.misfit for own in misfit.residuals)


def _is_mended(before: Misfit, after: Misfit) -> bool:
    """Whether something that was plainly wrong is now plainly better."""
    if len(after.accusations) < len(before.accusations) / 2 or not before.found.results:
        return True
    if sum(offset.is_far for offset in after.offsets) < sum(o.is_far for o in before.offsets):
        return True
    return any(
        old.scatter_rad > _LEAST_SHRINKING * new.scatter_rad or old.blunders > new.blunders + 1
        for old, new in zip(before.residuals, after.residuals, strict=False)
    )


def _described(written: ReducedPage, trial: _Trial) -> LikelyCause:
    mistake, before, after = trial.mistake, written.reduction, trial.reduced.reduction
    results = [result.without_flagged or result for result in after.results]
    main = [r for r, own in zip(results, after.results, strict=True) if own.budget] or results[:1]
    units = trial.reduced.setup.units
    values = " and ".join(f"the {in_sentence(r.label)} is {r.text(units)}" for r in main[:2])
    if after.results[0].without_flagged:
        values += ", without the readings that are still flagged"
    remaining = {(notice.code, notice.row) for notice in after.notices}
    explained = frozenset(
        notice
        for notice in before.notices
        if notice.code in _SYMPTOMS or is_accusation(notice)
        # What cannot be read stays an error until the book is mended.
        if notice.code != "bad-value" and (notice.code, notice.row) not in remaining
    )
    still_flagged = {row for single in after.singles if single.flagged for row in single.rows}
    return LikelyCause(
        mistake.cause,
        f"the readings fit if {mistake.condition}; then {values}",
        mistake.action,
        tuple(results),
        partial(edited, changes=mistake.changes),
        explained,
        frozenset(row for single in before.singles for row in single.rows) - still_flagged,
    )
