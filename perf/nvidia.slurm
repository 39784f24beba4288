#!/usr/bin/env bash
# One node with four A100s. Add your site's account, partition and modules.
# Usage: sbatch perf/nvidia.slurm [DECK]
#SBATCH --job-name=anechoic
#SBATCH --nodes=1
#SBATCH --ntasks-per-node=4
#SBATCH --cpus-per-task=8
#SBATCH --gpus-per-node=4
#SBATCH --time=01:00:00
#SBATCH --signal=USR1@300
set -euo pipefail

program=build-cuda/bin/anechoic

# Each rank keeps to its own cores. Use your site's mask_cpu list where the cores nearest to device n
# are not the n-th block.
launch=(srun --cpus-per-task="$SLURM_CPUS_PER_TASK" --cpu-bind=cores)

"${launch[@]}" "$program" info
"${launch[@]}" "$program" selftest
"${launch[@]}" --nodes=1 --ntasks=1 "$program" bench --scale 1 2 --json cuda_1.json
"${launch[@]}" "$program" bench --scale 1 2 --json cuda_all.json
if (($# > 0)); then "${launch[@]}" "$program" run "$1"; fi
