"""Times Anechoic and Meep on 192³ cells, each with its thinnest layer that echoes 1e-5 or less.

Usage: PYTHONPATH=apps/python /usr/bin/python3 perf/equal_echo.py build/bin/anechoic

The echo is that of a pulsed line current in 2D: the largest difference from a wide box, over the
peak. Meep gets the best of several profiles at each thickness.
"""

import itertools
import math
import subprocess
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import anechoic
import meep
import numpy as np
from meep_rate import seconds_a_step
from numpy.typing import NDArray

TARGET = 1e-5
CUBE = 192
THICKNESSES = (3, 4, 5, 6, 7, 8, 9, 10, 12, 14, 16, 20, 24, 32)
CELLS = 128
MARGIN = 160  # of the wide box, which no echo crosses in time
DX = 2 * math.pi / 16
FRAMES = 28
STEPS_A_FRAME = 20  # of DX/2, which is Meep's own step

Movie = NDArray[np.float64]


def run(program: str, deck: str, folder: str) -> anechoic.Results:
    Path(folder, "deck.toml").write_text(deck)
    command = [program, "run", f"{folder}/deck.toml", "--output", f"{folder}/run", "--overwrite"]
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    return anechoic.open(f"{folder}/run")


def our_movie(program: str, folder: str, layer_cells: int, margin: int = 0) -> Movie:
    cells = CELLS + 2 * margin
    deck = f"""
        grid.geometry = "2d"
        grid.cells = [{cells}, {cells}]
        grid.cell_size = [{DX}, {DX}]
        grid.origin = [{-cells * DX / 2}, {-cells * DX / 2}]
        time = {{ dt = {DX / 2}, steps = {FRAMES * STEPS_A_FRAME} }}
        maxwell.pml.cells = {layer_cells}
        output = {{ every = {STEPS_A_FRAME}, fields = ["E"] }}
        [[current]]
        Jz = "exp(-(x^2 + y^2)/2)"
        time = "sin(t - 30) * exp(-((t - 30)/8)^2)"
        """
    result = run(program, deck, folder)
    inside = slice(margin, margin + CELLS)
    return np.array([result.field("Ez", step=step)[inside, inside] for step in result.steps])


def meep_movie(layer_cells: int, power: int, reflection: float, margin: int = 0) -> Movie:
    width = CELLS + 2 * (margin + layer_cells)
    source = meep.Source(
        meep.CustomSource(lambda t: math.sin(t * DX - 30) * math.exp(-(((t * DX - 30) / 8) ** 2))),
        meep.Ez,
        center=meep.Vector3(),
        size=meep.Vector3(32, 32),
        amp_func=lambda p: math.exp(-((p.norm() * DX) ** 2) / 2),
    )
    simulation = meep.Simulation(
        cell_size=meep.Vector3(width, width),
        resolution=1,
        boundary_layers=[
            meep.PML(layer_cells, R_asymptotic=reflection, pml_profile=lambda u: u**power)
        ],
        sources=[source],
    )
    simulation.init_sim()
    inside = meep.Vector3(CELLS - 2, CELLS - 2)
    frames = []
    for _ in range(FRAMES):
        for _ in range(STEPS_A_FRAME):
            simulation.fields.step()
        frames.append(simulation.get_array(meep.Ez, center=meep.Vector3(), size=inside))
    return np.array(frames)


def thinnest(movies: Callable[[int], list[Movie]], reference: Movie) -> tuple[int, float]:
    """Its cells and its echo; those of the thickest if none is quiet enough."""
    for cells in THICKNESSES:
        echo = min(np.abs(one - reference).max() for one in movies(cells)) / np.abs(reference).max()
        if echo <= TARGET:
            break
    return cells, float(echo)


def our_seconds(program: str, folder: str, layer_cells: int) -> float:
    deck = f"""
        grid = {{ geometry = "3d", cells = {[CUBE] * 3}, cell_size = {[DX] * 3} }}
        time.steps = 96
        maxwell.pml.cells = {layer_cells}
        output.face_energies = false
        """
    return float(run(program, deck, folder).summary["timings"]["stepping_seconds"]) / 96


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    meep.verbosity(0)
    with tempfile.TemporaryDirectory() as folder:
        movie = partial(our_movie, sys.argv[1], folder)
        ours = thinnest(lambda cells: [movie(cells)], movie(10, MARGIN))
        seconds = our_seconds(sys.argv[1], folder, ours[0])
    profiles = list(itertools.product((2, 3, 4), (1e-5, 1e-6, 1e-8, 1e-10, 1e-15)))
    theirs = thinnest(
        lambda cells: [meep_movie(cells, *profile) for profile in profiles],
        meep_movie(10, 3, 1e-8, MARGIN),
    )
    their_seconds = seconds_a_step("3d", [CUBE] * 3, theirs[0], 0)
    for name, (cells, echo), time in (("Anechoic", ours, seconds), ("Meep", theirs, their_seconds)):
        print(f"{name:9} {cells:2} cells echo {echo:.1e}, and a step takes {1e3 * time:.0f} ms")
    print(f"Anechoic is {their_seconds / seconds:.1f} times as fast.")


if __name__ == "__main__":
    main()
