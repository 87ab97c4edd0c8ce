"""How well each thread and pair should agree with the others, and the threads that do not."""

from itertools import groupby
from statistics import median
from typing import NamedTuple

import numpy as np

from starpair.adjustment.blunders import densest, screen
from starpair.errors import Notice
from starpair.instrument.observer_errors import Observer
from starpair.methods.equal_altitudes.solution import Solution
from starpair.notation.constants import ARCSEC, Array, centred
from starpair.reduction import slips

# Of z₁ − z₂ for the best observer: from a whole pair, and from one thread.
PAIR_FLOOR_RAD = 0.6 * ARCSEC
THREAD_FLOOR_RAD = 0.8 * ARCSEC
_FEWEST_SPARE_THREADS = 8  # fewer say less about the observer's timing than the model does


class ThreadCheck(NamedTuple):
    """`expected_rad` is the likely standard error of z₁ − z₂ for each pair, used or not."""

    notices: list[Notice]
    expected_rad: Array


def check_threads(solution: Solution) -> ThreadCheck:
    """Every thread of a pair must give the same, within the scatter of all the page's threads.
    That scatter also shows how well this observer times a star, and so what a pair is worth."""
    observer, direction = Observer(solution.page.instrument), solution.direction
    middles = [(own.start + own.stop) // 2 for _, own in solution.pairs]
    counts = np.array([own.stop - own.start for _, own in solution.pairs])
    thread_rad = np.hypot(*observer.thread_rad(direction.dz_dt[:, middles]))
    used = [(n, own) for n, (pair, own) in enumerate(solution.pairs) if pair.use]
    table = [
        (group, n, own.start, k)
        for group, (n, own) in enumerate(used)
        for k in range(own.start, own.stop)
    ]
    groups, pairs, firsts, threads = np.array(table).T
    apart = centred(solution.extra_rad[threads] - solution.extra_rad[firsts])
    apart = (densest(apart, groups)[0][groups] - apart) * solution.slope[threads]  # in z₁ − z₂
    # The threads are many, so their own scatter is evidence enough: they are only weighted.
    typical_rad = median(thread_rad.tolist())
    scales = thread_rad[pairs] / typical_rad
    found = screen(np.empty((len(apart), 0)), apart / scales, THREAD_FLOOR_RAD, groups=groups)
    notices = []
    for n, own in groupby(np.flatnonzero(found.flagged).tolist(), key=pairs.__getitem__):
        (k, *others), pair = own, solution.pairs[n][0]
        message = f"the threads of pair {pair.label} disagree with each other"
        if not others:
            number = solution.threads.number[threads[k]]
            guesses = slips.pair_slips(pair, (direction.dz_dt[:, threads[k]] * [1, -1]).tolist())
            message = f"thread {number} of pair {pair.label} disagrees with the other threads"
            size, scatter = found.misfits[k] * scales[k], found.scatter * scales[k]
            message += slips.explanation(size, 4 * scatter, guesses)
        notices.append(Notice.warning("thread-misfit", message, pair.second.index, "times"))
    if len(threads) - len(used) >= _FEWEST_SPARE_THREADS:
        thread_rad = thread_rad * found.scatter / typical_rad
    air_rad = observer.air_rad(direction.zenith_distance_rad[0, middles])
    variance = thread_rad**2 / counts + 2 * (air_rad**2 + observer.level_rad**2)
    return ThreadCheck(notices, np.sqrt(variance))
