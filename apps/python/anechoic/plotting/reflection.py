"""Draws the results of `anechoic reflect --json`."""

from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..errors import InputError
from .ticks import plain_log_ticks

COLUMNS = 3


def draw_curves(axes: Axes, layer: dict[str, Any], title: str) -> None:
    curves = np.array(layer["reflection"], dtype=float).T
    for frequency, curve in zip(layer["frequencies"], curves, strict=True):
        axes.semilogy(layer["angles"], curve, label=f"ω = {frequency:.3g}")
    axes.set_title(f"{title}\n{layer['cells']} cells, {layer['profile']}", fontsize="medium")
    axes.set(
        xlabel="angle from the normal (degrees)",
        ylabel="reflected amplitude",
        xlim=(0, 90),
        ylim=(1e-12, 1),
    )
    plain_log_ticks(axes.yaxis)
    axes.grid(alpha=0.3)
    axes.legend()


def draw_profile(axes: Axes, layer: dict[str, Any]) -> None:
    axes.plot(layer["depths"], layer["sigma"], "k.-")
    axes.set(xlabel="depth in the layer (cells)", ylabel="σ (ω0)", xlim=(0, layer["cells"]))
    if min(layer["sigma"]) > 0:
        axes.set_yscale("log")
        plain_log_ticks(axes.yaxis)
    axes.grid(alpha=0.3)


def draw_reflection(results: dict[Path, Any]) -> Figure:
    # Faces with the same curves share a panel.
    panels: dict[tuple[Path, str, str], tuple[list[str], Any]] = {}
    for path, result in results.items():
        for layer in result["layers"]:
            key = (path, layer["solver"], str(layer["reflection"]))
            panels.setdefault(key, ([], layer))[0].append(layer["face"])
    if not panels:
        raise InputError("there are no layers to draw")
    columns = min(COLUMNS, len(panels))
    rows = -(-len(panels) // columns)
    figure = Figure(figsize=(4.6 * columns, 5.6 * rows), layout="constrained")
    grid = figure.add_gridspec(2 * rows, columns, height_ratios=[2, 1] * rows)
    for number, ((path, solver, _), (faces, layer)) in enumerate(panels.items()):
        row, column = divmod(number, columns)
        title = f"{path.stem}: {solver} {' '.join(faces)}"
        draw_curves(figure.add_subplot(grid[2 * row, column]), layer, title)
        # Older files do not hold the profile.
        if "sigma" in layer:
            draw_profile(figure.add_subplot(grid[2 * row + 1, column]), layer)
    return figure
