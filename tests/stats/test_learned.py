import os
import subprocess
import sys

import numpy as np
import pytest
from support import litmus_replicates

import sse
from sse.stats import learned


def test_validation_values_never_reach_their_own_scores(monkeypatch):
    monkeypatch.setattr(learned, "_TRAINING_ROWS", 1000)  # so that the subsampling is covered
    values = sse.simulate_screen(60, 60, sigma2=0.5, n_replicates=3).replicates
    before = sse.discover(values, "sse_learned")
    for perturbation, replacement in ((59, -values[2, 59]), (30, 1e6), (7, 0)):
        changed = values.copy()
        changed[2, perturbation] = replacement
        after = sse.discover(changed, "sse_learned")
        own_fold = before.folds == before.folds[perturbation]
        assert np.array_equal(after.scores[own_fold], before.scores[own_fold])
        assert np.array_equal(after.proposed, before.proposed)
        assert not np.array_equal(after.scores, before.scores)  # the other folds do learn from it


def test_missing_validation_values_do_not_reach_them_either():
    values = sse.simulate_screen(60, 60, sigma2=0.5, n_replicates=3).replicates
    before = sse.discover(values, "sse_learned").scores[59]
    values[2, 59, ::2] = np.nan
    assert np.array_equal(sse.discover(values, "sse_learned").scores[59], before)


def test_the_scores_do_not_depend_on_the_number_of_threads():
    program = (
        "import sse, zlib; x = sse.simulate_screen(150, 100, n_replicates=3).replicates;"
        "print(zlib.crc32(sse.discover(x, 'sse_learned').scores))"
    )
    digests = {
        subprocess.check_output(
            [sys.executable, "-c", program],
            env=os.environ | {"OMP_NUM_THREADS": threads, "OMP_WAIT_POLICY": "passive"},
        )
        for threads in ("1", "3")
    }
    assert len(digests) == 1


def test_falls_back_and_says_so():
    values = sse.simulate_screen(5, 1000).replicates
    with pytest.warns(sse.SSEWarning, match="fell back to sse_plus"):
        result = sse.discover(values, "sse_learned")
    assert np.array_equal(result.signs, sse.discover(values, "sse_plus").signs)


def test_litmus_and_its_shuffled_control(data):
    values = litmus_replicates(data)
    assert sse.discover(values, "sse_learned").n_discoveries >= 24_000
    shuffled = values[1, np.random.default_rng(0).permutation(values.shape[1])]
    assert sse.discover([values[0], shuffled], "sse_learned").n_discoveries < 100


@pytest.mark.parametrize(("df", "least"), [(10, 0.7), (3, 1)])
def test_power_against_a_bh_that_knows_the_noise(df, least):
    truth, values = sse.simulate_screen(sigma2=0.6, df=df, n_replicates=3)
    result = sse.discover(values, "sse_learned")
    assert result.n_discoveries > least * sse.discover(values / 0.6, "bh").n_discoveries
    assert sse.type_s_proportion(result.signs, truth) < 0.1


def test_a_shifted_validation_plate_is_not_learned():
    rng = np.random.default_rng(0)
    no_effects = rng.standard_normal((3, 300, 60)) + rng.standard_normal((3, 1, 60))
    assert sse.discover(no_effects, "sse_learned").n_discoveries == 0
