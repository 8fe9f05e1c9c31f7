# Every cell line of GSE70138 that has enough replicates, on both level-4 matrices.
# It shares its downloads and indexes with the default study.
results_dir: results/atlas
cohort:
  cell_lines: all
