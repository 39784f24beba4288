"""The electron beam of a wakefield benchmark, from the dumps of its series `beam`."""

from functools import cache

import numpy as np
from anechoic.fields import Array
from anechoic.plotting.dumps import Run
from anechoic.plotting.species import Particles, read_particles
from comparisons import Cut

MICROMETRE = 2 * np.pi / 0.8
PICOCOULOMBS_AN_ELECTRON = 1.602176634e-7
FIGURES = ("charge (pC)", "energy (MeV)", "emittance y (µm)", "emittance z (µm)")


def beam_dumps(run: Run) -> Run:
    return Run(run.folder / "dumps/beam")


def beam_at(run: Run, step: int, cut: Cut) -> Particles:
    beam = read_particles(beam_dumps(run), "beam", step)
    inside = np.hypot(beam.position[1], beam.position[2]) < cut.radius
    return beam.where(inside & (beam.energy_mev() > cut.least_mev))


def emittance(beam: Particles, axis: int) -> float:
    moments = np.cov(beam.position[axis], beam.momentum[axis], aweights=beam.weight, bias=True)
    return float(np.sqrt(max(np.linalg.det(moments), 0)) / MICROMETRE)


def figures_of(beam: Particles) -> list[float]:
    if beam.weight.size < 2:
        return [0, np.nan, np.nan, np.nan]
    return [
        PICOCOULOMBS_AN_ELECTRON * float(beam.weight.sum()),
        float(np.average(beam.energy_mev(), weights=beam.weight)),
        emittance(beam, 1),
        emittance(beam, 2),
    ]


def millimetres(time: Array) -> Array:
    return time / MICROMETRE / 1e3


@cache
def history(run: Run, cut: Cut) -> tuple[Array, dict[str, Array]]:
    """ct in mm, and each of FIGURES along the way."""
    steps = list(beam_dumps(run).dumps)
    rows = run.scalars()
    figures = np.transpose([figures_of(beam_at(run, step, cut)) for step in steps])
    distance = millimetres(np.interp(steps, rows["step"], rows["time"]))
    return distance, dict(zip(FIGURES, figures, strict=True))
