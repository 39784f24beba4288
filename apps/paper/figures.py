"""The figure of a comparison: a column for each run."""

import numpy as np
from anechoic.plotting.dumps import Plane, Run
from comparisons import Comparison
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm, Normalize, SymLogNorm
from matplotlib.figure import Figure, SubFigure
from measures import difference, peak_deviation, probe_picture, returning_wave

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


def draw_pictures(figure: SubFigure, planes: dict[str, Plane], field: str) -> None:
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
        above.set(title=name, ylabel="y / λ")
        if name.startswith("reference"):
            below.remove()
            above.set_xlabel("x / λ")
            above.tick_params(labelbottom=True)
            continue
        error = difference(plane, reference)
        error.values += SMALLEST_ERROR / 100
        show(below, error, LogNorm(SMALLEST_ERROR, 1, clip=True), "magma")
        below.set(xlabel="x / λ", ylabel="y / λ")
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


def draw_row(
    figure: SubFigure, planes: dict[str, Plane], top: float, label: str, vertical: str
) -> None:
    row = figure.subplots(1, len(planes), sharex=True, sharey=True)
    for axes, (name, plane) in zip(row, planes.items(), strict=True):
        show(axes, plane, Normalize(-top, top), "RdBu_r")
        axes.set(title=name, xlabel="x / λ")
    row[0].set_ylabel(vertical)
    figure.colorbar(row[-1].images[0], label=label)


def draw_echoes(title: str, comparison: Comparison, runs: dict[str, Run]) -> Figure:
    """The pulse on its way out, what comes back, and the probe under the top face."""
    figure = Figure(figsize=(12, 8.5), layout="constrained")
    figure.suptitle(f"{title}. {comparison.note}")
    leaving, returning, probe = figure.subfigures(3, 1, squeeze=False).flat
    field = comparison.field
    step = list(runs["reference"].dumps)[1]
    planes = {name: run.plane(field, step) for name, run in runs.items()}
    draw_row(leaving, planes, 10, field, "y / λ")
    leaving.suptitle(f"At ct = {planes['reference'].time / WAVELENGTH:.0f} λ")
    waves = {name: returning_wave(run) for name, run in runs.items()}
    top = max(float(np.abs(wave.values).max()) for wave in waves.values())
    draw_row(returning, waves, top, field, "y / λ")
    returning.suptitle(
        f"Only the light that goes down, at ct = {waves['reference'].time / WAVELENGTH:.0f} λ"
    )
    lines = {name: probe_picture(run, comparison.probe or "", field) for name, run in runs.items()}
    draw_row(probe, lines, 10, field, "ct / λ")
    probe.suptitle("Along the top face")
    probe.axes[0].set_ylim(30, None)
    return figure


def draw(title: str, comparison: Comparison, runs: dict[str, Run]) -> Figure:
    if comparison.probe:
        return draw_echoes(title, comparison, runs)
    figure = Figure(figsize=(12, 7.5), layout="constrained")
    figure.suptitle(f"{title}. {comparison.note}")
    upper, lower = figure.subfigures(2, 1, squeeze=False, height_ratios=[2, 1.1]).flat
    field = comparison.field
    # The first dump after the start is at the time of the paper's picture.
    step = list(runs["reference"].dumps)[1]
    draw_pictures(upper, {name: run.plane(field, step) for name, run in runs.items()}, field)
    if comparison.peak_column:
        draw_peaks(lower, runs, comparison.peak_column)
    return figure
