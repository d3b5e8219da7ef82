# Copy this folder, and add your site's slurm_account and slurm_partition to default-resources.
executor: slurm
jobs: 100
retries: 2
keep-going: true
rerun-incomplete: true
# A file that one node writes may take a while to show on another.
latency-wait: 60

default-resources:
  runtime: 240

set-threads:
  shard: 4
  terms: 1
  quads: 2
  index: 2
  files: 4
  merge: 4
  publish: 4

# A start for 25 billion quads in 64 shards; docs/cluster.md has the rates. Times are in minutes.
set-resources:
  shard:
    mem_mb: 4096
    runtime: 120
  terms:
    mem_mb: 65536
    runtime: 240
  quads:
    mem_mb: 32768
    runtime: 120
  index:
    mem_mb: 8192
    runtime: 240
  files:
    mem_mb: 65536
    runtime: 120
  merge:
    mem_mb: 65536
    runtime: 480
  publish:
    mem_mb: 65536
    runtime: 240
