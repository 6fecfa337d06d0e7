import dataclasses

import numpy as np
import pytest
import sympy
from numpy.testing import assert_allclose
from scipy.integrate import solve_ivp

from slvc import LotkaVolterra, Reduction

BETA, DELTA = [1, -1, 3], [0, -2, 1]
GAMMA = [[1, 0, -1], [0, -2, 1], [3, 1, 0]]
Z = np.array([0.5, 0.3, 0.2])
NEUTRAL = LotkaVolterra.neutral(5, 2, 0.25, 40, 3)
WEAK = Reduction(LotkaVolterra.weak(5, 2, 0.25, 40, 0.01, BETA, DELTA, GAMMA))


def rescaled_flow(y):
    return NEUTRAL.drift(12 * y) / 36


@pytest.mark.parametrize("y", [Z, 1.7 * Z])
def test_jacobian_matches_finite_differences(y):
    columns = [(rescaled_flow(y + h) - rescaled_flow(y - h)) / 2e-6 for h in 1e-6 * np.eye(3)]
    assert_allclose(Reduction(NEUTRAL).jacobian(y), np.transpose(columns), atol=1e-8)


def test_directions_are_eigenvectors_and_the_projector_keeps_the_slow_ones():
    jacobian, projector = WEAK.jacobian(Z), WEAK.projector(Z)
    fast, slow = WEAK.fast_direction(Z), WEAK.slow_directions.T
    assert_allclose(jacobian @ fast, -fast)
    assert_allclose(jacobian @ slow, 0, atol=1e-15)
    assert_allclose(projector @ fast, 0, atol=1e-15)
    assert_allclose(projector @ slow, slow, atol=1e-15)
    assert np.linalg.matrix_rank(np.column_stack([fast, slow])) == 3


def test_projected_start_is_where_the_neutral_flow_ends():
    start = np.array([2.0, 0.1, 0.7])
    end = solve_ivp(lambda _, y: rescaled_flow(y), (0, 40), start, rtol=1e-10).y[:, -1]
    assert_allclose(WEAK.projected_start(start), end, rtol=1e-5)


def test_noise_is_the_projected_diffusion_matrix():
    projector, per_rescaled_time = WEAK.projector(Z), NEUTRAL.diffusion(12 * Z) / 12**2 / 3
    assert_allclose(WEAK.noise(Z), projector @ per_rescaled_time @ projector.T)


def test_manifold_and_drift_match_a_symbolic_expansion():
    epsilon, f = sympy.symbols("epsilon f")
    y = [sympy.Rational(1, 2), sympy.Rational(3, 10), sympy.Rational(1, 5) + epsilon * f]
    flow = [
        y[a] * (5 * (1 + epsilon * BETA[a]) - 2 * (1 + epsilon * DELTA[a])) / 3
        - y[a] * sum((1 + epsilon * GAMMA[a][b]) * y[b] for b in range(3))
        for a in range(3)
    ]
    first_order = [term.diff(epsilon).subs(epsilon, 0) for term in flow]
    (bend,) = sympy.solve(sum(first_order), f)
    assert_allclose(WEAK.slow_manifold(Z), [0.5, 0.3, 0.2 + 0.01 * float(bend)])
    assert_allclose(WEAK.drift(Z), [0.01 * float(term.subs(f, bend)) for term in first_order])


def test_methods_take_a_stack_of_points():
    stack = np.array([Z, Z[::-1]])
    for method in (WEAK.jacobian, WEAK.projector, WEAK.slow_manifold, WEAK.drift, WEAK.noise):
        assert_allclose(method(stack), [method(z) for z in stack])


def test_raw_rates_take_their_means_as_reference():
    model = LotkaVolterra([2.1, 1.9], [1, 1], [[0.1, 0.11], [0.09, 0.1]], 10)
    assert_allclose(Reduction(model).reference, (2, 1, 0.1, 0.1))
    kept = tuple(NEUTRAL.reference)
    changed = Reduction(dataclasses.replace(NEUTRAL, birth=[5.3, 5, 5], reference=kept))
    assert_allclose(changed.reference.epsilon * changed.phi, [0.1, 0, 0], atol=1e-15)


def test_bad_points_are_named():
    with pytest.raises(ValueError, match="z must"):
        WEAK.drift([0.5, 0.3, 0.3])
    with pytest.raises(ValueError, match="start must"):
        WEAK.projected_start([0, 0, 0])
