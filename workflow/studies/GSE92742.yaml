# L1000 phase I and its Bayesian twin: compounds at 24 h, in every cell line with enough replicates.
results_dir: results/GSE92742
wells: GSE92742_inst_info
genes: GSE92742_gene_info
datasets:
  - { name: L1000A, matrix: GSE92742_level4 }
  - { name: L1000B, matrix: bayesian_GSE92742_level4 }
cohort:
  cell_lines: all
