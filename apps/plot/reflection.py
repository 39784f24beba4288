"""Draws the results of `anechoic reflect --json`."""

from pathlib import Path
from typing import Any

import numpy as np
from dumps import BadInputError
from matplotlib.figure import Figure
from ticks import plain_log_ticks

COLUMNS = 3


def draw_reflection(results: dict[Path, Any]) -> Figure:
    # Faces with the same curves share a panel.
    panels: dict[tuple[Path, str, str], tuple[list[str], Any]] = {}
    for path, result in results.items():
        for layer in result["layers"]:
            key = (path, layer["solver"], str(layer["reflection"]))
            panels.setdefault(key, ([], layer))[0].append(layer["face"])
    if not panels:
        raise BadInputError("there are no layers to draw")
    columns = min(COLUMNS, len(panels))
    rows = -(-len(panels) // columns)
    figure = Figure(figsize=(4.6 * columns, 3.6 * rows), layout="constrained")
    for number, ((path, solver, _), (faces, layer)) in enumerate(panels.items(), start=1):
        axes = figure.add_subplot(rows, columns, number)
        curves = np.array(layer["reflection"], dtype=float).T
        for frequency, curve in zip(layer["frequencies"], curves, strict=True):
            axes.semilogy(layer["angles"], curve, label=f"ω = {frequency:.3g}")
        title = f"{path.stem}: {solver} {' '.join(faces)}"
        axes.set(
            title=f"{title}\n{layer['cells']} cells, {layer['profile']}",
            xlabel="angle from the normal (degrees)",
            ylabel="reflected amplitude",
            xlim=(0, 90),
            ylim=(1e-12, 1),
        )
        plain_log_ticks(axes.yaxis)
        axes.grid(alpha=0.3)
        axes.legend()
    return figure
