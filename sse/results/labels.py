"""The names of a screen's perturbations and genes."""

from dataclasses import dataclass

ONLY_PERTURBATION = "all"


@dataclass(frozen=True)
class Labels:
    pert_ids: list[str]
    pert_names: list[str]
    gene_ids: list[str]
    gene_symbols: list[str]

    @classmethod
    def of(cls, perturbations: list[str], genes: list[str]) -> "Labels":
        """Use the ids as names too."""
        return cls(perturbations, perturbations, genes, genes)

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.pert_ids), len(self.gene_ids)
