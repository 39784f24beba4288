"""The envelope pushes particles, and they set its χ."""

import numpy as np
import pytest
from results import field, table
from scipy.integrate import solve_ivp
from tolerance import approx

WEAK = """
grid = { geometry = "am", cells = [150, 40], cell_size = [1, 10] }
time = { dt = 0.96, steps = 250 }
maxwell.pml.cells = 4
window = {}
output = { every = 250, fields = ["E"], scalars_every = 250, face_energies = false }

[[species]]
name = "electrons"
density = "0.005*sin(pi/2*clip((x - 150)/90, 0, 1))^2"  # An edge radiates, less so for a wide pulse.
per_cell = [1, 1, 1]
dump = false

[envelope]
ponderomotive = true
pml.cells = 4
initial = "0.05*exp(-((x - t - 110)/14)^2 - (r/300)^2)"
"""
SHAPES = {
    "am": [],
    "2d": [
        "grid={geometry='2d', cells=[150, 80], cell_size=[1, 10], origin=[0, -400]}",
        "species[0].per_cell=[1, 1]",
        "envelope.initial=0.05*exp(-((x - t - 110)/14)^2 - (y/300)^2)",
    ],
    "3d": [
        "grid={geometry='3d', cells=[150, 48, 48], cell_size=[1, 10, 10], origin=[0, -240, -240]}",
        "envelope.initial=0.05*exp(-((x - t - 110)/14)^2 - (y^2 + z^2)/300^2)",
    ],
}


@pytest.mark.parametrize("shape", SHAPES)
def test_a_weak_pulse_drives_the_linear_wake(anechoic, shape):
    run = anechoic.run(WEAK, *SHAPES[shape], ranks=2)
    values, axes = field(run, "E/z" if shape == "am" else "E/x")
    if shape == "am":
        values, axes = values[0].T, axes[::-1]
    x, *across = np.meshgrid(*axes, indexing="ij")
    k, tau = np.sqrt(0.005), 14
    height = np.sqrt(np.pi / 2) * 0.05**2 * k**2 * tau * np.exp(-((k * tau) ** 2) / 8) / 4
    radius_squared = np.sum(np.square(across), axis=0)
    lag = 0.005 / 2 * (x - 195)
    theory = np.cos(k * (x - 110 - 240 + lag)) * np.exp(-2 * radius_squared / 300**2)
    behind = (x > 260) & (x < 315) & (radius_squared < 180**2)
    assert np.abs(values / height - theory)[behind].max() < 0.02


PLANE = """
grid = { geometry = "2d", cells = [640, 1], cell_size = [1, 8] }
time = { dt = 0.8, steps = 560 }
maxwell = { boundaries = { x = "pml", y = "periodic" }, pml.cells = 4 }
window = {}
species = [{ name = "electrons", density = "4e-4*(x > 640)", per_cell = [4, 1], dump = false }]
output = { every = 560, fields = ["E"], scalars_every = 560, face_energies = false }

[envelope]
ponderomotive = true
boundaries = { x = "pml", y = "periodic" }
initial = "2*exp(-((x - t - 540)/30)^2)"
"""


def test_a_strong_plane_pulse_drives_the_nonlinear_wake(anechoic):
    values, (x, _) = field(anechoic.run(PLANE, "time.steps=1120"), "E/x")

    def poisson(xi, state):
        potential = 2 * np.exp(-2 * (xi / 30) ** 2)
        return [state[1], 4e-4 / 2 * ((1 + potential) / (1 + state[0]) ** 2 - 1)]

    xi = (x - 540 - 896)[::-1]
    theory = -solve_ivp(poisson, xi[[0, -1]], [0, 0], t_eval=xi, rtol=1e-9, atol=1e-12).y[1, ::-1]
    assert np.abs(theory).max() > 0.4 * np.sqrt(4e-4)
    assert np.abs(values[:, 0] - theory)[10:].max() < 0.02 * np.abs(theory).max()


TEN_CYCLES = """
grid = { geometry = "2d", cells = [2800, 1], cell_size = [0.2, 8] }
time = { dt = 0.199, steps = 2800 }
maxwell = { boundaries = { x = "pml", y = "periodic" }, pml.cells = 4 }
window = {}
laser = [{ a0 = 1.2, duration = "20*pi", placed = true, focus = [390, 0], peak_time = 0 }]
species = [{ name = "electrons", density = "1.4e-3*(x > 560)", per_cell = [2, 1], dump = false }]
output = { every = 2800, fields = ["E"], scalars_every = 2800, face_energies = false }
"""
AVERAGED = [
    "grid={geometry='2d', cells=[560, 1], cell_size=[1, 8]}",
    "time={dt=0.796, steps=700}",
    "output.every=700",
    "envelope={ponderomotive=true, boundaries={x='pml', y='periodic'}}",
]


@pytest.mark.parametrize("polarization", ["y", "[0, 1, [0, 1]]"], ids=["linear", "circular"])
def test_the_envelope_drives_the_wake_of_the_resolved_laser(anechoic, polarization):
    chosen = f"laser[0].polarization={polarization}"
    resolved, (fine, _) = field(anechoic.run(TEN_CYCLES, chosen), "E/x")
    averaged, (x, _) = field(anechoic.run(TEN_CYCLES, chosen, *AVERAGED), "E/x")
    inside = x > 690  # Nearer to the plasma's edge the wave breaks.
    error = np.interp(x, fine, resolved[:, 0]) - averaged[:, 0]
    assert np.abs(averaged).max() > 0.2 * np.sqrt(1.4e-3)
    assert np.abs(error[inside]).max() < 0.05 * np.abs(averaged).max()


UNIFORM = """
grid = { geometry = "am", cells = [8, 8], cell_size = [1, 2] }
time = { dt = 0.5, steps = 0 }
maxwell.pml.cells = 2
envelope = { ponderomotive = true, pml.cells = 2, initial = 1.5 }
output = { every = 1, fields = ["chi", "J"] }
species = [
  { name = "electrons", density = 0.01, momentum = [0.5, 0, 0] },
  { name = "light_ions", density = 0.005, charge = 2, mass = 5 },
  { name = "held", density = 1, frozen = true },
]
"""
SMALL = {
    "am": [],
    "2d": ["grid={geometry='2d', cells=[8, 8], cell_size=[1, 2]}"],
    "3d": ["grid={geometry='3d', cells=[8, 6, 6], cell_size=[1, 2, 2]}"],
}


@pytest.mark.parametrize("shape", SMALL)
def test_chi_is_even_up_to_the_faces_and_the_axis(anechoic, shape):
    run = anechoic.run(UNIFORM, *SMALL[shape], ranks=2)
    gammas = np.sqrt([1 + 0.25 + 1.5**2 / 2, 1 + (2 / 5 * 1.5) ** 2 / 2])
    chi = field(run, "chi")[0] / (0.01 / gammas[0] + 0.004 / gammas[1])
    # A mirror is not exact for rings.
    assert chi == approx(1, rel=0.01)
    assert (chi[:, :-1] if shape == "am" else chi) == approx(1, rel=1e-12)
    current = field(run, "J/z" if shape == "am" else "J/x")[0]
    assert current[tuple(n // 2 for n in current.shape)] == approx(
        -0.01 * 0.5 / gammas[0], rel=1e-12
    )


def test_chi_of_a_fluid_can_be_dumped(anechoic):
    deck = """
    grid = { geometry = "2d", cells = [8, 8], cell_size = [1, 2] }
    time.steps = 3
    envelope = { boundaries = "periodic", initial = 2 }
    plasma.density = 0.01
    output = { every = 3, fields = ["A", "chi"] }
    """
    run = anechoic.run(deck)
    gamma = np.sqrt(1 + np.abs(field(run, "laserEnvelope")[0]) ** 2 / 2)
    assert field(run, "chi")[0] == approx(0.01 / gamma, rel=1e-12)


NARROW = """
grid = { geometry = "am", cells = [100, 24], cell_size = [1, 2] }
time = { dt = 0.8, steps = 500 }
maxwell.pml.cells = 6
window = {}
species = [{ name = "electrons", density = 0.02, per_cell = [1, 1, 1], dump = false }]
output = { every = 100, fields = ["A"], scalars_every = 500 }
envelope = { ponderomotive = true, initial = "1e-3*exp(-((x - t - 55)/14)^2 - (r/12)^2)" }
"""


def test_chi_continues_into_the_layers(anechoic):
    as_formula = ["species=", "maxwell=", "envelope.susceptibility=0.02"]
    wide = anechoic.run(NARROW, *as_formula, "grid.cells=[100, 150]")
    of_layer = anechoic.compare(anechoic.run(NARROW, *as_formula), wide)
    assert anechoic.compare(anechoic.run(NARROW), wide) < 2 * of_layer < 1e-3


@pytest.mark.parametrize(
    ("override", "message"),
    [
        ("plasma.density=0.01", "clashes with [plasma]"),
        ("envelope.susceptibility=0.01", "clashes with envelope.susceptibility"),
        ("envelope.boundaries={x='periodic', r='pml'}", "needs x to be periodic in both"),
        ("envelope.ponderomotive=false", "is what an envelope sees of a plasma"),
    ],
)
def test_what_cannot_be_coupled_is_refused(anechoic, override, message):
    assert message in anechoic("check", *anechoic.deck(UNIFORM, override), status=2).stderr


def test_without_the_key_particles_and_envelope_ignore_each_other(anechoic):
    run = anechoic.run(WEAK, "envelope.ponderomotive=false", "time.steps=40", "output.every=0")
    assert table(run)["kinetic_energy"][-1] < 1e-20 < table(run)["particles"][-1]
