"""Draws runs: one row of snapshots for each, and their energies."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm, Normalize, SymLogNorm
from matplotlib.figure import Figure, SubFigure

from ..errors import InputError
from .dumps import Plane, Run
from .ticks import plain_log_ticks, powers_of_ten

DECADES = 5
MOST_SNAPSHOTS = 4


def counterparts(first: Run, other: Run) -> dict[int, int]:
    """Pairs the dumps of two runs by time, or by step if they share no time after the start."""
    ours, theirs = first.dump_times(), other.dump_times()
    step_at = {f"{time:.9g}": step for step, time in theirs.items()}
    pairs = {step: step_at[key] for step, time in ours.items() if (key := f"{time:.9g}") in step_at}
    return pairs if any(pairs) else {step: step for step in ours if step in theirs}


def choose_steps(runs: list[Run], step: int | None) -> list[list[int]]:
    """For each run, the steps to draw; `step` is one of the first run's."""
    pairs = [counterparts(runs[0], run) for run in runs]
    shared = [one for one in runs[0].steps if all(one in each for each in pairs)]
    if step is not None:
        if step not in shared:
            raise InputError(f"there is no dump at step {step}; there are {shared}")
        shared = [step]
    if len(shared) > MOST_SNAPSHOTS:
        picks = np.linspace(0, len(shared) - 1, MOST_SNAPSHOTS + 1)[1:]
        shared = [shared[round(pick)] for pick in picks]
    return [[each[one] for one in shared] for each in pairs]


def choose_field(runs: list[Run], field: str | None, steps: list[int]) -> str:
    shared = [name for name in runs[0].planes() if all(name in run.planes() for run in runs)]
    matches = [name for name in shared if field is None or name.lower() == field.lower()]
    if not matches:
        raise InputError(f"the dumps share no field {field or ''}; they share {shared}")
    waves = [name for name in matches if name[0] in "EBA"]
    return max(
        waves or matches, key=lambda name: peak([runs[0].plane(name, step) for step in steps])
    )


def peak(planes: list[Plane]) -> float:
    return max(float(np.abs(plane.values).max()) for plane in planes)


def density_scale(planes: list[Plane]) -> Normalize:
    """Linear, and blind to the few spikes that would leave the rest white."""
    sizes = np.abs(np.concatenate([plane.values.ravel() for plane in planes]))
    top = float(np.percentile(sizes[sizes > 0], 99.8)) if sizes.any() else 1.0
    return Normalize(-top, top)


def draw_snapshots(figure: SubFigure, runs: list[Run], field: str, steps: list[list[int]]) -> None:
    planes = [
        [run.plane(field, step) for step in own] for run, own in zip(runs, steps, strict=True)
    ]
    top = peak([plane for row in planes for plane in row]) or 1.0
    floor = top / 10**DECADES
    signed = field != "A"
    norm: Normalize = (
        SymLogNorm(floor, vmin=-top, vmax=top) if signed else LogNorm(floor, top, clip=True)
    )
    if field.startswith("rho"):
        norm = density_scale([plane for row in planes for plane in row])
    panels = figure.subplots(len(runs), len(steps[0]), squeeze=False)
    for run, row, row_planes in zip(runs, panels, planes, strict=True):
        for axes, plane in zip(row, row_planes, strict=True):
            left, right, bottom, upper = plane.extent
            image = axes.imshow(
                plane.values if signed else np.maximum(plane.values, floor),
                extent=plane.extent,
                origin="lower",
                aspect="equal" if 0.4 < (right - left) / (upper - bottom) < 2.5 else "auto",
                norm=norm,
                cmap="RdBu_r" if signed else "magma",
            )
            axes.set(title=f"{run.name}, t = {plane.time:.4g}", xlabel="x")
        row[0].set_ylabel("y")
    ticks = powers_of_ten(10 * floor, top)
    ticks = [*(-tick for tick in ticks), 0, *ticks] if signed else ticks
    figure.colorbar(
        image,
        ax=panels,
        label=field,
        ticks=None if field.startswith("rho") else ticks,
        format="%g",
        aspect=30,
    )


def draw_lines(figure: SubFigure, runs: list[Run], field: str, steps: list[list[int]]) -> None:
    """For runs that are one cell wide, as those in 1D are."""
    panels = figure.subplots(len(runs), len(steps[0]), squeeze=False, sharey=True)
    for run, row, own in zip(runs, panels, steps, strict=True):
        for axes, step in zip(row, own, strict=True):
            plane = run.plane(field, step)
            edges = np.linspace(*plane.extent[:2], plane.values.shape[1] + 1)
            axes.plot((edges[1:] + edges[:-1]) / 2, plane.values[0], linewidth=1)
            axes.set(title=f"{run.name}, t = {plane.time:.4g}", xlabel="x")
        row[0].set_ylabel(field)


def draw_histories(panels: list[Axes], runs: list[Run]) -> None:
    for axes, prefixes in zip(
        panels, (("energy", "envelope_energy"), ("peak_E", "peak_A")), strict=True
    ):
        for run in runs:
            scalars = run.scalars()
            for name in prefixes:
                if name in scalars and scalars[name].max(initial=0) > 0:
                    axes.semilogy(scalars["time"], scalars[name], label=f"{run.name}: {name}")
        axes.set_xlabel("t")
        if axes.lines:
            bottom, top = axes.get_ylim()
            axes.set_ylim(bottom=max(bottom, top * 1e-16))
            axes.legend(axes.lines, [str(line.get_label()) for line in axes.lines])
            plain_log_ticks(axes.yaxis)


def draw_runs(runs: list[Run], field: str | None, step: int | None) -> Figure:
    by_run = choose_steps(runs, step)
    steps = by_run[0]
    rows = len(runs) if steps else 0
    figure = Figure(figsize=(max(8, 3 * len(steps) + 1), 2.5 * rows + 2.4), layout="constrained")
    if steps:
        parts = figure.add_gridspec(2, 1, height_ratios=[2.5 * rows, 2.4])
        upper, lower = figure.add_subfigure(parts[0]), figure.add_subfigure(parts[1])
        field = choose_field(runs, field, steps)
        thin = all(
            len(run.plane(field, own[0]).values) == 1 for run, own in zip(runs, by_run, strict=True)
        )
        (draw_lines if thin else draw_snapshots)(upper, runs, field, by_run)
        draw_histories(list(lower.subplots(1, 2)), runs)
    else:
        draw_histories(list(figure.subplots(1, 2)), runs)
    return figure
