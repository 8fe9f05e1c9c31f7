import numpy as np
import pytest

import sse


@pytest.mark.parametrize("method", [sse.sort_select_estimate, sse.sse_plus])
@pytest.mark.parametrize("n_perturbations", [5, 400])
def test_covers_when_a_whole_perturbation_errs_together(method, n_perturbations):
    """The worst dependence allowed: one coin decides all of a perturbation's validation signs."""
    rng = np.random.default_rng(0)
    proposal = np.arange(n_perturbations * 20, 0, -1, np.float32).reshape(-1, 20)
    covered, on_target = [], []
    for _ in range(200):
        wrong = rng.random((n_perturbations, 1)) < np.linspace(0, 0.6, n_perturbations)[:, None]
        truth = np.where(wrong, -1.0, 1.0) * np.ones(20)
        validation = np.where(wrong & (rng.random(wrong.shape) < 0.5), -truth, truth)
        result = method(proposal, validation)
        error = sse.type_s_proportion(result.signs, truth)
        covered.append(error <= result.type_s_upper_bound)
        on_target.append(error <= 0.1)
    assert np.mean(covered) >= 0.95
    assert np.mean(on_target) < 0.9  # so the case is hard enough to catch a bad bound


def test_is_useful_with_many_perturbations_and_empty_with_one():
    truth, values = sse.simulate_screen(3000, 50)
    result = sse.discover(values)
    assert sse.type_s_proportion(result.signs, truth) < result.type_s_upper_bound < 0.2
    assert sse.type_s_upper_bound(result, 0.999) > result.type_s_upper_bound
    assert sse.discover(values.reshape(2, -1)).type_s_upper_bound == 1
