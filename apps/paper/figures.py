"""The figure of a comparison: a column for each run."""

import numpy as np
from comparisons import Comparison
from dumps import Plane, Run
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm, Normalize, SymLogNorm
from matplotlib.figure import Figure, SubFigure
from measures import difference, peak_deviation, probe_picture

WAVELENGTH = 2 * np.pi
SMALLEST_ERROR = 1e-6


def show(axes: Axes, plane: Plane, norm: Normalize, colours: str) -> None:
    left, right, bottom, top = np.array(plane.extent) / WAVELENGTH
    axes.imshow(
        plane.values,
        extent=(left, right, bottom, top),
        origin="lower",
        aspect="auto",
        norm=norm,
        cmap=colours,
        interpolation_stage="rgba",
    )


def draw_pictures(figure: SubFigure, planes: dict[str, Plane], field: str, vertical: str) -> None:
    """A row of the field, and under it the errors of the runs that are not references."""
    reference = planes["reference"]
    peak = float(np.abs(reference.values).max())
    magnitude = field == "A"
    norm = (
        LogNorm(peak / 1e3, peak, clip=True)
        if magnitude
        else SymLogNorm(peak / 100, 1, -peak, peak)
    )
    upper, lower = figure.subplots(2, len(planes), sharex="col")
    for above, below, (name, plane) in zip(upper, lower, planes.items(), strict=True):
        show(above, plane, norm, "viridis" if magnitude else "RdBu_r")
        above.set(title=name, ylabel=vertical)
        if name.startswith("reference"):
            below.remove()
            above.set_xlabel("x / λ")
            above.tick_params(labelbottom=True)
            continue
        error = difference(plane, reference)
        error.values += SMALLEST_ERROR / 100
        show(below, error, LogNorm(SMALLEST_ERROR, 1, clip=True), "magma")
        below.set(xlabel="x / λ", ylabel=vertical)
    ticks = None if magnitude else [-peak, -peak / 10, 0, peak / 10, peak]
    label = "|A|" if magnitude else field
    figure.colorbar(upper[-1].images[0], label=label, ticks=ticks, format="%.2g")
    figure.colorbar(lower[-1].images[0], label="error over the reference's peak")


def draw_peaks(figure: SubFigure, runs: dict[str, Run], column: str) -> None:
    history, errors = figure.subplots(1, 2)
    for number, (name, run) in enumerate(runs.items()):
        rows = run.scalars()
        colour = f"C{number}"
        width = 4 if name == "reference" else 1
        history.plot(rows["time"] / WAVELENGTH, rows[column], colour, linewidth=width, label=name)
        if name != "reference":
            times, deviation = peak_deviation(run, runs["reference"], column)
            errors.semilogy(times / WAVELENGTH, deviation, colour, linewidth=width)
    history.set(xlabel="ct / λ", ylabel=column)
    history.legend()
    errors.axhline(1e-3, color="grey", linestyle=":")
    errors.set(xlabel="ct / λ", ylabel="relative error of the peak", ylim=(1e-8, 3))


def draw(title: str, comparison: Comparison, runs: dict[str, Run]) -> Figure:
    figure = Figure(figsize=(12, 9 if comparison.probe else 7.5), layout="constrained")
    figure.suptitle(f"{title}. {comparison.note}")
    rows = figure.add_gridspec(2, 1, height_ratios=[2, 2 if comparison.probe else 1.1])
    upper, lower = figure.add_subfigure(rows[0]), figure.add_subfigure(rows[1])
    field = comparison.field
    # The first dump after the start is at the time of the paper's picture.
    step = list(runs["reference"].dumps)[1]
    draw_pictures(
        upper, {name: run.plane(field, step) for name, run in runs.items()}, field, "y / λ"
    )
    if comparison.probe:
        lines = {name: probe_picture(run, comparison.probe, field) for name, run in runs.items()}
        draw_pictures(lower, lines, field, "ct / λ at the probe")
    if comparison.peak_column:
        draw_peaks(lower, runs, comparison.peak_column)
    return figure
