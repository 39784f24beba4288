"""Times Meep on one of the benchmark's grids, and prints the rate of physical cells as JSON."""

import json
import statistics
import sys
import time

import meep

TIMINGS = 5
STEPS = 2


def seconds_a_step(solver: str, cells: list[int], layer_cells: int, mode: int) -> float:
    """With all six components alive, real fields where Meep allows them, and no materials."""
    sizes = [count + 2 * layer_cells for count in cells]
    if solver == "am":
        radius = cells[1] + layer_cells
        shape = {
            "cell_size": meep.Vector3(radius, 0, sizes[0]),
            "dimensions": meep.CYLINDRICAL,
            "m": mode,
        }
    else:
        shape = {"cell_size": meep.Vector3(*sizes)}
    pulse = meep.GaussianSource(frequency=0.05, fwidth=0.05)
    simulation = meep.Simulation(
        resolution=1,
        boundary_layers=[meep.PML(layer_cells)],
        sources=[
            meep.Source(pulse, component, meep.Vector3(2)) for component in (meep.Ez, meep.Hz)
        ],
        eps_averaging=False,
        **shape,
    )
    simulation.init_sim()
    # The first steps allocate.
    for _ in range(STEPS):
        simulation.fields.step()
    timings = []
    for _ in range(TIMINGS):
        start = time.perf_counter()
        for _ in range(STEPS):
            simulation.fields.step()
        timings.append((time.perf_counter() - start) / STEPS)
    return statistics.median(timings)


def main() -> None:
    problem = json.loads(sys.argv[1])
    meep.verbosity(0)
    mcells = 1e-6
    for count in problem["cells"]:
        mcells *= count
    # Meep takes one mode at a time, so the same job is one run for each.
    seconds = [
        seconds_a_step(**problem, mode=mode)
        for mode in range(2 if problem["solver"] == "am" else 1)
    ]
    rates = {
        "mcells_per_second": mcells / sum(seconds),
        "by_mode": [mcells / part for part in seconds],
    }
    print(json.dumps({"version": meep.__version__, **rates}))


if __name__ == "__main__":
    main()
