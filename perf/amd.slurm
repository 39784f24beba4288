#!/usr/bin/env bash
# One node with four MI250X, which are eight devices. Add your site's account, partition and modules.
# Usage: sbatch perf/amd.slurm [DECK]
#SBATCH --job-name=anechoic
#SBATCH --nodes=1
#SBATCH --ntasks-per-node=8
#SBATCH --cpus-per-task=7
#SBATCH --gpus-per-node=8
#SBATCH --time=01:00:00
#SBATCH --signal=USR1@300
set -euo pipefail

program=build-hip/bin/anechoic
# With Cray MPICH, and a program linked against its GPU transport library:
# export MPICH_GPU_SUPPORT_ENABLED=1

# Each rank keeps to its own cores. Use your site's mask_cpu list where the cores nearest to device n
# are not the n-th block, as on most MI250X nodes.
launch=(srun --cpus-per-task="$SLURM_CPUS_PER_TASK" --cpu-bind=cores)

"${launch[@]}" "$program" info
"${launch[@]}" "$program" selftest
"${launch[@]}" --nodes=1 --ntasks=1 "$program" bench --scale 1 2 --json hip_1.json
"${launch[@]}" "$program" bench --scale 1 2 --json hip_all.json
if (($# > 0)); then "${launch[@]}" "$program" run "$1"; fi
