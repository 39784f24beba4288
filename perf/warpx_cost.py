"""Times a step of WarpX in vacuum: bare, with Anechoic's layers and with its own PML.

Usage: python warpx_cost.py

It needs WarpX's Python package. The three take turns, on one thread, and each figure is a median.
"""

import os
import statistics
import subprocess
import sys
import time

import anechoic.warpx

GRIDS = [(512, 512), (64, 64, 64), (128, 128, 128)]
BOUNDARIES = {"bare": "none", "layers": "none", "PML": "open"}


def seconds_a_step(kind: str, cells: list[int]) -> float:
    from pywarpx import picmi

    faces = [BOUNDARIES[kind]] * len(cells)
    grid = (picmi.Cartesian2DGrid if len(cells) == 2 else picmi.Cartesian3DGrid)(
        number_of_cells=cells,
        lower_bound=[0] * len(cells),
        upper_bound=[count * 5e-8 for count in cells],
        lower_boundary_conditions=faces,
        upper_boundary_conditions=faces,
        lower_boundary_conditions_particles=["absorbing"] * len(cells),
        upper_boundary_conditions_particles=["absorbing"] * len(cells),
        warpx_max_grid_size=max(cells),
    )
    solver = picmi.ElectromagneticSolver(grid=grid, method="Yee", cfl=0.95)
    sim = picmi.Simulation(solver=solver, max_steps=10**6, verbose=0)
    if kind == "layers":
        anechoic.warpx.attach(sim)
    sim.step(2)
    steps = 100 if len(cells) == 2 else 10
    begun = time.perf_counter()
    sim.step(steps)
    return (time.perf_counter() - begun) / steps


def in_own_process(kind: str, cells: tuple[int, ...]) -> float:
    command = [sys.executable, __file__, kind, *map(str, cells)]
    one_thread = os.environ | {"OMP_NUM_THREADS": "1"}
    done = subprocess.run(command, env=one_thread, capture_output=True, text=True, check=True)
    return float(done.stderr.split()[-1])


def main() -> None:
    if len(sys.argv) > 1:
        print(seconds_a_step(sys.argv[1], [int(word) for word in sys.argv[2:]]), file=sys.stderr)
        return
    for cells in GRIDS:
        rounds = [{kind: in_own_process(kind, cells) for kind in BOUNDARIES} for _ in range(3)]
        medians = {kind: statistics.median(one[kind] for one in rounds) for kind in BOUNDARIES}
        print(cells, *(f"{kind} {1e3 * seconds:.3g} ms" for kind, seconds in medians.items()))


if __name__ == "__main__":
    main()
