"""A simulated L1000-like experiment: its well and gene tables, and what its wells measure."""

import numpy as np
import pandas as pd

CELL_LINE = "SIMULATED"
_POSITIONS = [f"{row}{column:02}" for row in "ABCDEFGHIJKLMNOP" for column in range(1, 25)]
_CONTROLS_PER_PLATE = 24
_DOSES = (1.11, 10.0)
_N_PROGRAMS = 20


def gene_table(n_landmarks: int, n_inferred: int, rng: np.random.Generator) -> pd.DataFrame:
    """GEO's columns, with the landmarks scattered among the other genes."""
    count = n_landmarks + n_inferred
    return pd.DataFrame(
        {
            "pr_gene_id": [str(900_001 + number) for number in range(count)],
            "pr_gene_symbol": [f"SIMG{number + 1}" for number in range(count)],
            "pr_gene_title": "simulated gene",
            "pr_is_lm": (rng.permutation(count) < n_landmarks).astype(int),
            "pr_is_bing": 1,
        }
    )


def well_table(n_perturbations: int) -> pd.DataFrame:
    """GEO's columns: each compound at two doses, and vehicle wells, on three replicate plates."""
    treatments = [(number, dose) for number in range(1, n_perturbations + 1) for dose in _DOSES]
    room = len(_POSITIONS) - _CONTROLS_PER_PLATE
    rows = []
    for map_number, start in enumerate(range(0, len(treatments), room), 1):
        contents = [("DMSO", "DMSO", "ctl_vehicle", -666.0, "-666")] * _CONTROLS_PER_PLATE + [
            (f"SIM-{number:05}", f"simulated-{number}", "trt_cp", dose, "um")
            for number, dose in treatments[start : start + room]
        ]
        for replicate in (1, 2, 3):
            plate = f"SIM{map_number:03}_{CELL_LINE}_24H_X{replicate}_B1"
            rows += [
                (f"{plate}:{position}", CELL_LINE, plate, position, *content, 24.0, "h")
                for position, content in zip(_POSITIONS, contents, strict=False)
            ]
    columns = ["inst_id", "cell_id", "det_plate", "det_well", "pert_id", "pert_iname", "pert_type"]
    columns += ["pert_dose", "pert_dose_unit", "pert_time", "pert_time_unit"]
    return pd.DataFrame(rows, columns=columns)


def true_effects(n_perturbations: int, n_genes: int, rng: np.random.Generator) -> np.ndarray:
    """Most compounds do little; the others act mainly through programs that they share."""
    strength = np.minimum(rng.lognormal(-1.3, 1.0, (n_perturbations, 1)), 3)
    own = rng.standard_normal((n_perturbations, n_genes))
    return (strength * (0.8 * _low_rank(n_perturbations, n_genes, rng) + 0.6 * own)).astype(
        np.float32
    )


def well_noise(n_wells: int, n_genes: int, rng: np.random.Generator) -> np.ndarray:
    """Noise of SD about 1, heavy in its tails and correlated between the genes of a well."""
    own = rng.standard_t(8, (n_wells, n_genes)) * np.sqrt(6 / 8)
    return (0.9 * own + 0.44 * _low_rank(n_wells, n_genes, rng)).astype(np.float32)


def with_outliers(values: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Add gross errors that do not replicate, more often to some genes than to others."""
    rate = 0.004 * rng.lognormal(0, 1, values.shape[1])
    hit = rng.random(values.shape, np.float32) < rate
    spoiled = values.copy()
    spoiled[hit] += rng.choice([-1, 1], hit.sum()) * rng.lognormal(2.5, 0.7, hit.sum())
    return spoiled


def _low_rank(n_rows: int, n_genes: int, rng: np.random.Generator) -> np.ndarray:
    activity = rng.standard_normal((n_rows, _N_PROGRAMS))
    loadings = rng.standard_normal((_N_PROGRAMS, n_genes)) / np.sqrt(_N_PROGRAMS)
    return np.einsum("rk,kg->rg", activity, loadings)  # not BLAS, whose rounding varies
