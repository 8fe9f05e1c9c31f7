"""Which genes each perturbation moves up or down, with the share of wrong signs controlled."""

from sse.api import LabelledResult, discover, sort_select_estimate, sse_plus
from sse.errors import InputError
from sse.simulate.generators import simulate_anomalies, simulate_mixed_variance, simulate_screen
from sse.stats.bound import type_s_upper_bound
from sse.stats.names import METHODS
from sse.stats.result import Result, SSEWarning, type_s_proportion
from sse.version import __version__

__all__ = [
    "METHODS",
    "InputError",
    "LabelledResult",
    "Result",
    "SSEWarning",
    "__version__",
    "discover",
    "simulate_anomalies",
    "simulate_mixed_variance",
    "simulate_screen",
    "sort_select_estimate",
    "sse_plus",
    "type_s_proportion",
    "type_s_upper_bound",
]
