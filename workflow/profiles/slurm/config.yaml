# Slurm, through its executor plugin. docs/clusters.md covers account, partition and accounting.
executor: slurm
jobs: 50
local-cores: 2 # downloads run where Snakemake does
retries: 2 # each attempt asks for more memory and time; see workflow/resources.yaml
latency-wait: 60 # shared file systems show new files late
rerun-incomplete: true
