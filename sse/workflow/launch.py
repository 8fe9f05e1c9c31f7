"""The Snakemake command line behind `sse run` and `sse demo`."""

import sys
from pathlib import Path

from sse.workflow.location import ROOT

_SHORT_NAMES = {"--profile": "workflow/profiles/{}", "--configfile": "workflow/studies/{}.yaml"}


def snakemake_command(arguments: list[str]) -> list[str]:
    """Point Snakemake at the workflow, and fill in what the user left out."""
    arguments = list(map(_expanded, ["", *arguments], arguments))

    def given(*flags: str) -> bool:
        return any(argument.startswith(flags) for argument in arguments)

    if not given("--cores", "-c", "--jobs", "-j", "--profile"):
        arguments += ["--cores", "all"]
    if not given("--configfile") and Path("config.yaml").is_file():
        arguments += ["--configfile", "config.yaml"]
    return [sys.executable, "-m", "snakemake", "--snakefile", str(ROOT / "Snakefile"), *arguments]


def _expanded(flag: str, value: str) -> str:
    """Let a short name stand for a profile or study that comes with the workflow."""
    if flag in _SHORT_NAMES and not Path(value).exists():
        included = ROOT / _SHORT_NAMES[flag].format(value)
        if included.exists():
            return str(included)
    return value
