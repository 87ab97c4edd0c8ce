"""The sparse fit, against the dense one with every group's unknown written out."""

import numpy as np
import pytest

from starpair.adjustment.blunders import NORMAL_LIMIT
from starpair.adjustment.least_squares import fit
from starpair.adjustment.sparse import Rows, SparseFit

COUNT, SIZE, GROUPS = 60, 8, 4


def problem(seed, slips=()):
    chance = np.random.default_rng(seed)
    design = Rows(chance.integers(-1, SIZE, (COUNT, 3)), chance.normal(size=(COUNT, 3)))
    sigmas, groups = chance.uniform(0.5, 2, COUNT), chance.integers(-1, GROUPS, COUNT)
    values = chance.normal(size=COUNT) * sigmas
    values[: len(slips)] += slips
    dense = np.hstack([design.of(np.eye(SIZE)), groups[:, None] == np.arange(GROUPS)])
    return SparseFit(design, values, sigmas, groups, np.ones(COUNT, bool), SIZE), dense


def redundancies(dense, other, sigmas):
    return 1 - np.sum(dense @ other.cofactors * dense, axis=1) / sigmas**2


@pytest.mark.parametrize("seed", range(3))
def test_it_is_the_dense_fit(seed):
    own, dense = problem(seed)
    other = fit(dense, own.values, own.sigmas**-2)
    assert own.unknowns == pytest.approx(other.unknowns[:SIZE])
    assert own.residuals == pytest.approx(other.residuals)
    assert own.cofactors == pytest.approx(other.cofactors[:SIZE, :SIZE])
    assert own.gains(5) == pytest.approx(other.gains[:SIZE, 5])
    assert (own.dof, own.scatter) == (other.dof, pytest.approx(other.scatter))
    assert own.redundancies == pytest.approx(redundancies(dense, other, own.sigmas))


@pytest.mark.parametrize("seed", range(5))
def test_the_suspects_are_those_that_fitting_again_finds(seed):
    own, dense = problem(seed, slips=(300, -40, 12, 7))
    chosen = np.ones(COUNT, bool)
    while True:
        other = fit(dense, own.values, own.sigmas**-2, chosen)
        spreads = own.sigmas * np.sqrt(np.abs(redundancies(dense, other, own.sigmas)))
        sizes = np.abs(other.residuals) / spreads * chosen
        if sizes.max() <= NORMAL_LIMIT:
            break
        chosen[sizes.argmax()] = False
    assert not chosen[:2].any()
    assert own.suspects(np.zeros(COUNT)).tolist() == (~chosen).tolist()
