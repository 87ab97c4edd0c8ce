"""The shared adjustment against numpy's and scipy's own."""

import numpy as np
import pytest
from scipy import optimize, stats

from starpair.adjustment.least_squares import adjust, fit, fit_line, solve_each
from starpair.adjustment.means import summed_error

X = np.linspace(0, 3, 12)
NOISE = np.random.default_rng(2).normal(size=12)


def test_a_weighted_fit_and_its_covariance():
    sigmas = 0.1 + X
    values = 2 - X + sigmas * NOISE
    found = fit(np.column_stack([X, np.ones(12)]), values, sigmas**-2)
    unknowns, covariance = np.polyfit(X, values, 1, w=1 / sigmas, cov=True)
    assert found.unknowns == pytest.approx(unknowns) == found.gains @ values
    assert found.covariance == pytest.approx(covariance) and found.dof == 10


def test_values_left_out_get_a_residual_and_no_say():
    values = 2 - X + (X > 2.5)
    found = fit(np.column_stack([np.ones(12), X]), values, chosen=X < 2.5)
    assert found.residuals == pytest.approx((X > 2.5) * 1.0)


def test_an_unknown_that_is_left_open_costs_no_degree_of_freedom():
    found = fit(np.ones((12, 2)), NOISE)
    assert (found.dof, found.scatter) == (11, pytest.approx(np.std(NOISE, ddof=1)))
    assert fit_line([0, 1], [3, 4], origin=2).sigma(0) is None


def test_a_curved_model():
    values = 3 * np.exp(-X / 2) + 0.01 * NOISE

    def equations(unknowns):
        size, rate = unknowns
        curve = np.exp(rate * X)
        return np.column_stack([curve, size * X * curve]), values - size * curve

    found = adjust(equations, np.array([2.0, -0.2]), 1e-10)
    unknowns, covariance = optimize.curve_fit(
        lambda x, a, b: a * np.exp(b * x), X, values, [2, -0.2]
    )
    assert found.unknowns == pytest.approx(unknowns)
    assert found.covariance == pytest.approx(covariance, rel=1e-4)
    assert adjust(equations, np.array([2.0, -0.2]), 1e-10, rounds=1) is None


def test_many_equations_at_once():
    roots = solve_each(lambda x: (2 * x, X + 1 - x**2), np.ones(12), 1e-9, rounds=9)
    assert roots == pytest.approx(np.sqrt(X + 1))


def test_the_degrees_of_freedom_of_a_sum_are_those_of_welchs_test():
    first, second = NOISE[:4], 3 * NOISE[4:]
    sigma, dof = summed_error([(stats.sem(own), len(own) - 1) for own in (first, second)])
    welch = stats.ttest_ind(first, second, equal_var=False)
    assert (dof, (first.mean() - second.mean()) / sigma) == pytest.approx(
        (welch.df, welch.statistic)
    )
