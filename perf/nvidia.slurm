#!/usr/bin/env bash
# One node with four A100s. Add your site's account, partition and modules.
# Usage: sbatch perf/nvidia.slurm [DECK]
#SBATCH --job-name=anechoic
#SBATCH --nodes=1
#SBATCH --ntasks-per-node=4
#SBATCH --gpus-per-node=4
#SBATCH --time=01:00:00
#SBATCH --signal=USR1@300
set -euo pipefail

program=build-cuda/bin/anechoic

srun "$program" selftest
srun --nodes=1 --ntasks=1 "$program" bench --scale 1 2 --json cuda_1.json
srun "$program" bench --scale 1 2 --json cuda_all.json
if (($# > 0)); then srun "$program" run "$1"; fi
