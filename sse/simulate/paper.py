"""The paper's experiments. docs/simulations.md says how its text is read."""

from collections.abc import Iterator
from functools import partial
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from sse.simulate import published
from sse.simulate.generators import simulate_anomalies, simulate_mixed_variance, simulate_screen
from sse.simulate.repeats import Settings, outcome, repeat
from sse.stats.inputs import Replicates
from sse.stats.methods import run_quietly
from sse.stats.ranking import sign_of

Rows = Iterator[dict[str, Any]]
_MIRROR_THRESHOLD = 20  # the largest value that the statistic takes


def noise(settings: Settings) -> pd.DataFrame:
    """Table 2. `sigma` is the total noise SD, and `k` the ratio of shared to own variance."""

    def trial(df: float, sigma: float, k: float, rng: np.random.Generator) -> Rows:
        own = sigma / np.sqrt(1 + k)
        truth, values = simulate_screen(sigma1=own * np.sqrt(k), sigma2=own, df=df, seed=rng)
        yield {"method": "sse", **_sse_beside_sse_plus(Replicates(values, 1), truth, settings)}

    table = pd.concat(
        repeat(partial(trial, df, sigma, k), {"df": df, "sigma": sigma, "k": k}, settings)
        for df, sigma, k in product(settings["df"], settings["sigma"], settings["k"])
    ).drop(columns="method")
    return _with_published(table, ["df", "sigma", "k"], published.NOISE, settings)


def replicates(settings: Settings) -> pd.DataFrame:
    """Table 3: every way to split the replicates, each on the same data."""

    def trial(count: int, sigma: float, rng: np.random.Generator) -> Rows:
        truth, values = simulate_screen(
            sigma2=sigma, df=settings["df"], n_replicates=count, seed=rng
        )
        for n_proposal in range(1, count):
            split = Replicates(values, n_proposal)
            yield {"n_proposal": n_proposal, **_sse_beside_sse_plus(split, truth, settings)}

    table = pd.concat(
        repeat(
            partial(trial, count, sigma),
            {"n_replicates": count, "sigma": sigma},
            settings,
            "n_proposal",
        )
        for count, sigma in product(settings["n_replicates"], settings["sigma"])
    )
    keys = ["n_replicates", "n_proposal", "sigma"]
    table = table[[*keys, *table.columns.drop(keys)]].sort_values(keys)
    counts = published.REPLICATES if settings["df"] == published.REPLICATES_DF else {}
    return _with_published(table, keys, counts, settings)


def competitors(settings: Settings) -> pd.DataFrame:
    """Figure 1, with `sse_plus` beside the paper's three methods."""

    def trial(sigma: float, k: float, rng: np.random.Generator) -> Rows:
        truth, values = simulate_mixed_variance(settings["n"], sigma, k, seed=rng)
        for method in ("sse", "misspec_bh", "quad_idr", "sse_plus"):
            found = outcome(_signs(method, Replicates(values, 1), settings), truth)
            over = found["type_s_proportion"] > settings["beta"]
            yield {"method": method, **found, "share_of_repeats_over_target": over}

    table = pd.concat(
        repeat(partial(trial, sigma, k), {"sigma": sigma, "k": k}, settings)
        for sigma, k in product(settings["sigma"], settings["k"])
    )
    return table[["method", *table.columns.drop("method")]]


def mirror(settings: Settings) -> pd.DataFrame:
    """The appendix's counterexample: ranking by both measurements picks the double anomalies."""

    def trial(rng: np.random.Generator) -> Rows:
        truth, values = simulate_anomalies(settings["n"], rng)
        statistic = np.sign(values.prod(axis=0)) * np.abs(values).sum(axis=0)
        signs = sign_of(values[0]) * (statistic >= _MIRROR_THRESHOLD)
        yield {"method": "mirror", **outcome(signs, truth)}
        for method in ("sse", "sse_plus"):
            yield {
                "method": method,
                **outcome(_signs(method, Replicates(values, 1), settings), truth),
            }

    return repeat(trial, {"n": settings["n"]}, settings)


def _signs(method: str, values: Replicates, settings: Settings) -> np.ndarray:
    return run_quietly(method, values, settings["beta"], settings["q"]).signs


def _sse_beside_sse_plus(values: Replicates, truth: np.ndarray, settings: Settings) -> Settings:
    single = Replicates(values.values.astype(np.float32), values.n_proposal)  # for the fast sort
    plus = outcome(_signs("sse_plus", single, settings), truth)
    sse = outcome(_signs("sse", single, settings), truth)
    return sse | {f"sse_plus_{name}": value for name, value in plus.items()}


def _with_published(
    table: pd.DataFrame, keys: list[str], counts: dict[Any, int], settings: Settings
) -> pd.DataFrame:
    comparable = counts if (settings["beta"], settings["q"]) == published.TARGETS else {}
    cells = table[keys].itertuples(index=False, name=None)
    values = pd.array([comparable.get(cell) for cell in cells], "Int64")
    table.insert(table.columns.get_loc("discoveries_se") + 1, "published_discoveries", values)
    return table
