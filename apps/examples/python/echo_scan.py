"""How much of a pulse comes back from layers of each thickness? Draws output/echo_scan.png."""

import warnings
from pathlib import Path
from typing import Any

import anechoic
import numpy as np
from matplotlib.figure import Figure
from numpy.typing import ArrayLike, NDArray

CELL = 0.4
HALF_BOX = 60  # cells
STEPS = 300
THICKNESSES = (3, 4, 6, 8, 10)


def pulse(x: NDArray[np.float64], y: NDArray[np.float64]) -> ArrayLike:
    r = np.hypot(x, y)
    return np.asarray(np.exp(-((r / 5) ** 2)) * np.cos(r))


def deck(margin: int, layer_cells: int) -> dict[str, Any]:
    half = HALF_BOX + margin
    return {
        "grid": {
            "geometry": "2d",
            "cells": [2 * half, 2 * half],
            "cell_size": [CELL, CELL],
            "origin": [-half * CELL, -half * CELL],
        },
        "time": {"steps": STEPS},
        "maxwell": {"initial": {"Ez": pulse}, "pml": {"cells": layer_cells}},
    }


def movie(margin: int, layer_cells: int) -> NDArray[np.float64]:
    """Ez in the small box, at every tenth step."""
    inside = slice(margin, margin + 2 * HALF_BOX)
    frames = []
    with anechoic.Simulation(deck(margin, layer_cells)) as simulation:
        simulation.run(lambda now: frames.append(now.field("Ez")[inside, inside]), every=10)
    return np.array(frames)


def main() -> None:
    # The thinnest layers are loud on purpose.
    warnings.filterwarnings("ignore", ".*predicted to echo", anechoic.DeckWarning)
    # No echo from these faces gets back in time.
    reference = movie(margin=STEPS // 2, layer_cells=10)
    echoes = [np.abs(movie(0, cells) - reference).max() for cells in THICKNESSES]
    for cells, echo in zip(THICKNESSES, echoes, strict=True):
        print(f"{cells:3} cells: {echo:.1e}")

    figure = Figure(figsize=(5, 3.5), layout="constrained")
    axes = figure.add_subplot(xlabel="cells in the layer", ylabel="echo over the pulse's peak")
    axes.semilogy(THICKNESSES, echoes, "o-")
    Path("output").mkdir(exist_ok=True)
    figure.savefig("output/echo_scan.png")


if __name__ == "__main__":
    main()
