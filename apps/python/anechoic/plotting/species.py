"""Draws a species: its spectrum and phase space in one dump, and its history."""

from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from numpy.typing import NDArray

from ..fields import Array
from .dumps import Run
from .ticks import plain_log_ticks

ELECTRON_MEV = 0.51099895


@dataclass
class Particles:
    """Along our axes: positions in normalised units, and momenta as gamma v."""

    position: list[Array]
    momentum: list[Array]
    weight: Array
    rest_mev: float

    def energy_mev(self) -> Array:
        squared = np.sum(np.square(self.momentum), axis=0)
        return np.asarray(self.rest_mev * squared / (1 + np.sqrt(1 + squared)))

    def where(self, kept: NDArray[np.bool_]) -> "Particles":
        return Particles(
            [part[kept] for part in self.position],
            [part[kept] for part in self.momentum],
            self.weight[kept],
            self.rest_mev,
        )


def read_particles(run: Run, name: str, step: int) -> Particles:
    columns = run.particles(name, step)
    return Particles(
        [columns[axis] for axis in "xyz" if axis in columns],
        [columns["u" + axis] for axis in "xyz"],
        columns["weight"],
        ELECTRON_MEV * columns["mass"].max(initial=0),
    )


def bins_for(particles: Particles) -> int:
    return int(np.clip(np.sqrt(particles.weight.size) / 2, 20, 150))


def draw_phase_space(axes: Axes, particles: Particles, axis: int) -> None:
    name = "xyz"[axis]
    axes.set(xlabel=name, ylabel=f"u{name}")
    if particles.weight.size == 0:
        return
    counts, along, up = np.histogram2d(
        particles.position[axis],
        particles.momentum[axis],
        bins_for(particles),
        weights=particles.weight,
    )
    shares = np.ma.masked_equal(counts.T / counts.max(), 0)
    axes.pcolormesh(along, up, shares, norm=LogNorm(1e-4, 1, clip=True), cmap="magma_r")


def draw_history(energy: Axes, emittance: Axes, run: Run, name: str) -> None:
    scalars = run.scalars()
    if f"{name}_mean_energy" in scalars:
        time = scalars["time"]
        mean, spread = (
            ELECTRON_MEV * scalars[f"{name}_{part}"] for part in ("mean_energy", "energy_spread")
        )
        energy.plot(time, mean, label=run.name)
        energy.fill_between(time, np.maximum(mean - spread, 0), mean + spread, alpha=0.2)
        for axis, style in zip("yz", ("-", "--"), strict=True):
            if f"{name}_emittance_{axis}" in scalars:
                emittance.plot(
                    time, scalars[f"{name}_emittance_{axis}"], style, label=f"{run.name}: {axis}"
                )
        emittance.legend(emittance.lines, [str(line.get_label()) for line in emittance.lines])
    energy.set(xlabel="t", ylabel="mean energy and spread (MeV)")
    emittance.set(xlabel="t", ylabel="normalised emittance")


def draw_species(runs: list[Run], name: str, steps: list[int]) -> Figure:
    figure = Figure(figsize=(11, 2.7 * (len(runs) + 1)), layout="constrained")
    grid = figure.add_gridspec(len(runs) + 1, 6)
    spectrum, energy, emittance = (figure.add_subplot(grid[-1, n : n + 2]) for n in (0, 2, 4))
    every = [read_particles(run, name, step) for run, step in zip(runs, steps, strict=True)]
    edges = np.histogram_bin_edges(
        np.concatenate([one.energy_mev() for one in every]), bins_for(every[0])
    )
    for row, (run, particles) in enumerate(zip(runs, every, strict=True)):
        shown = min(2, len(particles.position))
        for axis in range(shown):
            axes = figure.add_subplot(grid[row, 6 * axis // shown : 6 * (axis + 1) // shown])
            axes.set_title(f"{run.name}: {name} at step {steps[row]}")
            draw_phase_space(axes, particles, axis)
        counts = np.histogram(particles.energy_mev(), edges, weights=particles.weight)[0]
        spectrum.stairs(counts / np.diff(edges), edges)
        draw_history(energy, emittance, run, name)
    spectrum.set(xlabel="kinetic energy (MeV)", ylabel="particles per MeV")
    if any(one.weight.size for one in every):
        spectrum.set_yscale("log")
        plain_log_ticks(spectrum.yaxis)
    return figure
