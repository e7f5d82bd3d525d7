# snakemake --profile profiles/slurm. The settings of profiles/default hold too.
executor: slurm
jobs: 200
local-cores: 2
latency-wait: 30
# Name your partition and account here if the cluster has no default.
# default-resources: {slurm_partition: standard, slurm_account: mine}
