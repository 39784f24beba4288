"""With ndfx a pulse and a beam move as in nature, on coarse cells."""

import re

import numpy as np
import pytest
from results import EXAMPLES, field, steps, table
from tolerance import approx

SLIP = """
constants = { n0 = 0.004, w = 40 }
grid = { geometry = "am", modes = 2, length = [140, 140], cell_size = [0.4, 4] }
time.steps = 500
maxwell = { stencil = "ndfx", pml.cells = 4 }
window = {}
plasma.density = "n0"
laser = [{ a0 = 0.01, waist = "w", duration = 24, placed = true, focus = [170, 0], peak_time = 100 }]
output = { every = 250, fields = ["E"], scalars_every = 250, face_energies = false }
"""
FLAT = "grid={geometry='2d', length=[140, 280], cell_size=[0.4, 4], origin=[0, -140]}"
DEEP = [
    "grid={geometry='3d', length=[140, 224, 224], cell_size=[0.4, 7, 7], origin=[0, -112, -112]}",
    "laser[0].focus=[170, 0, 0]",
]


def slowdown(run, name, round_axis):
    """1 − v/c of the centre of the pulse's intensity, between the first and the last dump."""
    centres = []
    for step in steps(run):
        values, axes = field(run, name, step)
        intensity = np.abs(values) ** 2
        if round_axis:
            r, x = axes
            along = intensity.sum(axis=0).T @ np.maximum(r, r[1] / 8)
        else:
            x, along = axes[0], intensity.reshape(len(values), -1).sum(axis=1)
        centres.append(np.average(x, weights=along))
    return 1 - (centres[-1] - centres[0]) / table(run)["time"][-1]


@pytest.mark.parametrize(
    ("shape", "name", "across"),
    [([], "E/r", 2), ([FLAT], "E/y", 1), (DEEP, "E/y", 2)],
    ids=["am", "2d", "3d"],
)
def test_a_pulse_falls_behind_as_the_plasma_and_its_width_say(anechoic, shape, name, across):
    run = anechoic.run(SLIP, *shape)
    assert slowdown(run, name, not shape) == approx(0.004 / 2 + across / 2 / 40**2, rel=0.02)


def test_a_reddened_envelope_falls_behind_as_in_nature(anechoic):
    deck = """
    grid = { geometry = "2d", cells = [400, 2], cell_size = [1, 10] }
    time.steps = 2000
    window = {}
    output = { every = 2000, fields = ["A"], scalars_every = 2000 }
    [envelope]
    stencil = "ndfx"
    boundaries = { x = "pml", y = "periodic" }
    susceptibility = 0.004
    initial = ["exp(-((x - t - 220)/50)^2) * cos(0.1*x - 0.0978*t)",
               "-exp(-((x - t - 220)/50)^2) * sin(0.1*x - 0.0978*t)"]
    """
    exact = 1 - 0.9 / np.sqrt(0.9**2 + 0.004)
    assert slowdown(anechoic.run(deck), "laserEnvelope", False) == approx(exact, rel=0.03)


STAGE = """
constants = { n0 = 0.004, w = 40, dx = 0.4, steps = "ceil(1000/(0.998*dx))" }
grid = { geometry = "am", modes = 2, length = [144, 96], cell_size = ["dx", 4] }
time = { dt = "1000/steps", steps = "steps" }
maxwell = { stencil = "ndfx", pml.cells = 6 }
window = {}
laser = [{ a0 = 1, waist = "w", duration = 24, placed = true, focus = [169, 0], peak_time = 77 }]
output = { every = "steps", fields = ["E"], scalars_every = "steps", face_energies = false }
[[species]]
name = "electrons"
density = "(n0 + 4*r^2/w^4) * clip((x - 144)/50, 0, 1) * (r < 84)"
per_cell = [1, 1, 4]
dump = false
[[species]]
name = "witness"
density = "1e-7 * (abs(x - 32) < 1.6) * (r < 4)"
momentum = [100, 0, 0]
per_cell = [2, 2, 4]
"""
AS_ENVELOPE = [
    "envelope.ponderomotive=true",
    "grid.modes=1",
    "constants.dx=0.8",
    "species[0].per_cell=[1, 1, 1]",
]


def test_a_guided_stage_is_converged_and_the_same_as_an_envelope(anechoic):
    def wake_and_gain(*overrides):
        run = anechoic.run(STAGE, *overrides)
        values, (_, x) = field(run, "E/z")
        energy = table(run)["witness_mean_energy"]
        return np.interp(np.arange(1020, 1120), x, values[0, 1]), energy[-1] - energy[0]

    coarse, gain = wake_and_gain()
    fine, _ = wake_and_gain("constants.dx=0.2")
    assert np.linalg.norm(coarse - fine) < 0.03 * np.linalg.norm(fine)
    assert gain > 10
    assert wake_and_gain(*AS_ENVELOPE)[1] == approx(gain, rel=0.05)


DRIFT = """
constants = { sx = "0.5*um", sr = "1*um" }
grid = { geometry = "am", length = [160, 160], cell_size = [1.6, 4] }
time.end = "0.2*mm"
maxwell.stencil = "ndfx"
window = {}
output.scalars_every = 100
[[species]]
name = "beam"
density = '''30/0.576/((2*pi)^1.5*sx*sr^2) * exp(-(x - 110)^2/(2*sx^2) - r^2/(2*sr^2))
             * (abs(x - 110) < 4*sx) * (r < 4*sr)'''
momentum = [400, 0, 0]
temperature = 0.01
own_field = true
per_cell = [2, 4, 4]
"""


def test_a_bunch_keeps_its_emittance_and_yees_mesh_is_warned_of(anechoic):
    emittance = table(anechoic.run(DRIFT))["beam_emittance_y"]
    assert "warning" not in anechoic.last.stderr
    assert emittance[-1] == approx(emittance[0], rel=0.01)
    spoilt = table(anechoic.run(DRIFT, "maxwell.stencil=yee"))["beam_emittance_y"]
    assert spoilt[-1] > 1.5 * spoilt[0]
    assert re.search("Cherenkov.*ndfx", anechoic.last.stderr)


def test_check_compares_the_mesh_with_the_plasma(anechoic):
    def check(*overrides):
        done = anechoic("check", *anechoic.deck(SLIP, "time.steps=3000", *overrides))
        found = re.search(r"by (\S+) from the mesh.* by (\S+) from the plasma", done.stdout)
        step = float(re.search(r"time step +([\d.]+)", done.stdout)[1])
        return float(found[1]), float(found[2]), step, done.stderr

    mesh, plasma, step, warnings = check("maxwell.stencil=yee")
    assert mesh == approx((0.4**2 - step**2) / 8, rel=0.06)
    assert plasma == approx(0.002, rel=0.01)
    assert re.search('moves its wake.*maxwell.stencil = "ndfx"', warnings)
    mesh, _, step, warnings = check()
    assert step == approx(0.999 * 0.4, rel=2e-4)
    assert mesh < 5e-5
    assert not warnings
    assert "bring the time step nearer" in check("time.cfl=0.9")[3]


def test_the_tutorials_energy_is_converged(anechoic):
    deck = (EXAMPLES / "first_wakefield.toml").read_text()
    runs = (anechoic.run(deck, "output.every=0", f"constants.fine={n}") for n in (1, 2))
    coarse, fine = (table(run)["beam_mean_energy"][-1] for run in runs)
    assert coarse == approx(fine, rel=0.03)


DRIFTING = """
grid = { geometry = "2d", cells = [8, 8], cell_size = [1, 1] }
time = { dt = 0.5, steps = 200 }
maxwell = { boundaries = "periodic", background = { Ey = "4*sqrt(99)/10", Bz = 4 } }
output.scalars_every = 1
species = [{ name = "e", density = 1e-30, momentum = ["sqrt(99)", 0, 0], per_cell = [1, 1] }]
"""


@pytest.mark.parametrize("pusher", ["vay", "higuera-cary"])
def test_the_pushers_keep_a_drift_across_the_fields_and_turn_in_b(anechoic, pusher):
    def gamma(*overrides):
        return table(anechoic.run(DRIFTING, *overrides))["e_mean_energy"] + 1

    assert np.ptp(gamma("species[0].pusher=boris")) > 1e-3
    assert gamma(f"species[0].pusher={pusher}") == approx(10, rel=1e-11)
    # From rest in crossed fields with E = B, γ = 1 + uy²/2 and 6 E t = 6 uy + uy³.
    rising = gamma(
        f"species[0].pusher={pusher}", "maxwell.background={Ey=0.1, Bz=0.1}", "species[0].momentum="
    )[-1]
    across = np.sqrt(2 * (rising - 1))
    assert across + across**3 / 6 == approx(0.1 * 100, rel=5e-3)
