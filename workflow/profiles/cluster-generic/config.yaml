# Any scheduler that takes a job script. These two commands are for PBS Pro and OpenPBS;
# docs/clusters.md shows how to give others.
executor: cluster-generic
cluster-generic-submit-cmd: >-
  qsub -V -j oe -o .snakemake/ -N {rule}
  -l select=1:ncpus={threads}:mem={resources.mem_mb}mb
  -l walltime=$(({resources.runtime} * 60))
cluster-generic-cancel-cmd: qdel
jobs: 50
local-cores: 2 # downloads run where Snakemake does
retries: 2 # each attempt asks for more memory and time; see workflow/resources.yaml
latency-wait: 60 # shared file systems show new files late
rerun-incomplete: true
