"""The figure of a wakefield benchmark: maps and phase space in the lens, and the beam's history."""

from dataclasses import replace

import numpy as np
from anechoic.plotting.dumps import Plane, Run
from beams import (
    FIGURES,
    MICROMETRE,
    PICOCOULOMBS_AN_ELECTRON,
    beam_at,
    beam_dumps,
    history,
    millimetres,
)
from comparisons import Comparison, Cut
from figures import WAVELENGTH, show
from matplotlib.colors import LogNorm, Normalize
from matplotlib.figure import Figure, SubFigure


def electron_density(run: Run, step: int) -> Plane:
    plasma, beam = (run.plane(f"rho_{name}", step) for name in ("electrons", "beam"))
    return replace(plasma, values=-plasma.values - beam.values)


def draw_maps(figure: SubFigure, runs: dict[str, Run], field: str, step: int) -> None:
    fields = [run.plane(field, step) for run in runs.values()]
    densities = [electron_density(run, step) for run in runs.values()]
    peak = float(np.abs(fields[0].values).max())
    of_field = Normalize(0 if field == "A" else -peak, peak)
    plasma = float(np.quantile(densities[-1].values, 0.7))
    of_density = Normalize(0, 3 * plasma)
    grid = figure.subplots(2, len(runs), sharex=True, sharey=True)
    for (above, below), name, light, density in zip(grid.T, runs, fields, densities, strict=True):
        show(above, light, of_field, "viridis" if field == "A" else "RdBu_r")
        show(below, density, of_density, "Blues")
        above.set_title(name)
        below.set(xlabel="x / λ", ylim=np.array(fields[-1].extent[2:]) / WAVELENGTH)
    for axes, label in zip(grid, ("|A|" if field == "A" else field, "electrons"), strict=True):
        axes[0].set_ylabel("y / λ")
        figure.colorbar(axes[-1].images[0], label=label)


def draw_phase_spaces(figure: SubFigure, runs: dict[str, Run], step: int, cut: Cut) -> None:
    beams = [beam_at(run, step, cut) for run in runs.values()]
    if any(beam.weight.size == 0 for beam in beams):
        return
    for axis, row in enumerate(figure.subplots(2, len(runs), sharex="row", sharey="row"), 1):
        points = [(beam.position[axis] / MICROMETRE, beam.momentum[axis]) for beam in beams]
        limits = np.max([np.quantile(np.abs(pair), 0.995, axis=1) for pair in points], axis=0)
        edges = [np.linspace(-limit, limit, 81) for limit in limits]
        counts = [
            np.histogram2d(*pair, edges, weights=beam.weight)[0].T
            for pair, beam in zip(points, beams, strict=True)
        ]
        for axes, count in zip(row, counts, strict=True):
            shares = np.ma.masked_equal(count / np.max(counts), 0)
            mesh = axes.pcolormesh(*edges, shares, norm=LogNorm(1e-3, 1, clip=True), cmap="magma_r")
            axes.set_xlabel(f"{'xyz'[axis]} (µm)")
        row[0].set_ylabel(f"u{'xyz'[axis]}")
        figure.colorbar(mesh, label="charge")


def draw_histories(figure: SubFigure, runs: dict[str, Run], column: str, cut: Cut) -> None:
    peak, spectrum, *emittances = figure.subplots(1, 4)
    last = max(beam_dumps(runs["reference"]).dumps)
    beams = {name: beam_at(run, last, replace(cut, least_mev=0)) for name, run in runs.items()}
    edges = np.histogram_bin_edges(beams["reference"].energy_mev(), 50)
    for name, run in runs.items():
        width = 3.5 if name == "reference" else 1.2
        rows = run.scalars()
        peak.plot(millimetres(rows["time"]), rows[column], linewidth=width, label=name)
        charge = PICOCOULOMBS_AN_ELECTRON * beams[name].weight
        counts = np.histogram(beams[name].energy_mev(), edges, weights=charge)[0]
        spectrum.stairs(counts / np.diff(edges), edges, linewidth=width)
        distance, figures = history(run, cut)
        for axes, label in zip(emittances, FIGURES[2:], strict=True):
            axes.plot(distance, figures[label], linewidth=width)
            axes.set(xlabel="ct (mm)", ylabel=label)
    peak.set(xlabel="ct (mm)", ylabel="peak field")
    peak.legend()
    spectrum.axvline(cut.least_mev, color="grey", linestyle=":")
    spectrum.set(xlabel="energy at the end (MeV)", ylabel="pC per MeV")


def draw_beams(title: str, comparison: Comparison, runs: dict[str, Run], cut: Cut) -> Figure:
    figure = Figure(figsize=(12, 12), layout="constrained")
    figure.suptitle(f"{title}. {comparison.note} The beam is what has over {cut.least_mev:g} MeV.")
    maps, phase_spaces, histories = figure.subfigures(
        3, 1, squeeze=False, height_ratios=[2.1, 1.8, 1.2]
    ).flat
    # The first dump after the start is in the middle of the lens.
    step = list(runs["reference"].dumps)[1]
    draw_maps(maps, runs, comparison.field, step)
    draw_phase_spaces(phase_spaces, runs, step, cut)
    draw_histories(histories, runs, comparison.peak_column or "", cut)
    return figure
