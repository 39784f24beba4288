#!/usr/bin/env bash
# Strong and weak scaling over 1, 2, 4, ... ranks, and over threads if the program has OpenMP.
# Usage: perf/scaling.sh PROGRAM MOST_WORKERS FOLDER [BENCH OPTIONS]
set -euo pipefail

usage="usage: $0 PROGRAM MOST_WORKERS FOLDER [BENCH OPTIONS]"
program=${1:?$usage}
most=${2:?$usage}
folder=${3:?$usage}
options=("${@:4}")
((${#options[@]} > 0)) || options=(--solver 3d --scale 1 --precision double)
export OMP_PROC_BIND=spread OMP_PLACES=threads

modes=(ranks)
if [[ $("$program" info) == *OpenMP* ]]; then modes+=(threads); fi
for mode in "${modes[@]}"; do
  mkdir -p "$folder/$mode"
  for ((workers = 1; workers <= most; workers *= 2)); do
    launch=(env OMP_NUM_THREADS=1 mpirun -n "$workers")
    if [[ $mode == threads ]]; then launch=(env OMP_NUM_THREADS="$workers"); fi
    bench=("${launch[@]}" "$program" bench --no-meep "${options[@]}")
    "${bench[@]}" --json "$folder/$mode/strong_$workers.json"
    "${bench[@]}" --weak --json "$folder/$mode/weak_$workers.json"
  done
  "$program" plot "$folder/$mode"/*.json --output "$folder/$mode.png"
done
