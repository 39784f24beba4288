"""Particles at the faces: through layers, and off walls."""

import numpy as np
import pytest
from results import field, table
from test_openpmd import series
from tolerance import approx

EXIT = """
constants = { pad = 0, n = "64 + 2*pad" }
grid = { geometry = "2d", cells = ["n", "n"], cell_size = [0.25, 0.25], origin = ["-n/8", "-n/8"] }
time = { dt = 0.125, steps = 200 }
maxwell.boundaries = "pml"
output = { every = 20, fields = ["E"] }
species = [
  { name = "right", charge = 1, mass = 1e12, density = "exp(-x^2 - y^2)*(x^2 + y^2 < 16)", momentum = [2, 0, 0] },
  { name = "left", charge = -1, mass = 1e12, density = "exp(-x^2 - y^2)*(x^2 + y^2 < 16)", momentum = [-2, 0, 0] },
]
"""
ROUND = [
    "grid={geometry='am', cells=['n', 'n/2'], cell_size=[0.25, 0.25], origin=['-n/8', 0]}",
    *(f"species[{n}].density=exp(-x^2 - r^2)*(x^2 + r^2 < 16)" for n in (0, 1)),
]


@pytest.mark.parametrize(
    ("setting", "error"),
    [([], 5e-3), (ROUND, 5e-3), (["maxwell.pml.alpha=0.02"], 2e-2)],
    ids=["2d", "am", "shifted"],
)
def test_a_bunch_leaves_nothing_behind(anechoic, setting, error):
    run = anechoic.run(EXIT, *setting, ranks=2)
    assert table(run)["particles"][-1] == 0
    assert anechoic.compare(run, anechoic.run(EXIT, *setting, "constants.pad=90")) < error


COLD = """
constants = { pad = 0, dx = "2*pi/16", n = "64 + 2*pad" }
grid = { geometry = "2d", cells = ["n", "n"], cell_size = ["dx", "dx"], origin = ["-n*dx/2", "-n*dx/2"] }
time = { dt = "dx/2", steps = 400 }
maxwell.boundaries = "pml"
output = { every = 20, fields = ["E"], scalars_every = 400 }
current = [{ Jy = "exp(-(x^2 + y^2)/2)", Jz = "exp(-(x^2 + y^2)/2)", time = "1e-3*sin(t - 30)*exp(-((t - 30)/8)^2)" }]
species = [{ name = "electrons", density = 0.1, dump = false }]
"""


def test_the_layers_continue_a_cold_plasma(anechoic):
    wide = anechoic.run(COLD, "constants.pad=60")
    assert anechoic.compare(anechoic.run(COLD, ranks=2), wide) < 1e-3
    assert anechoic.compare(anechoic.run(COLD, "species[0].continued=false"), wide) > 5e-3


WARM = """
grid = { geometry = "2d", cells = [8, 8], cell_size = [0.5, 0.5] }
time = { dt = 0.25, steps = 20000 }
maxwell.pml.cells = 6
output = { every = 20000, fields = ["rho"], scalars_every = 200, face_energies = false }
species = [{ name = "electrons", density = 0.04, temperature = 0.01, per_cell = [4, 4], boundaries = "thermal" }]
"""
WARM_ROUND = [
    "grid={geometry='am', modes=2, cells=[8, 4], cell_size=[0.5, 0.5]}",
    "species[0].per_cell=[2, 2, 8]",
    "time.steps=10000",
]


@pytest.mark.parametrize("shape", [[], WARM_ROUND], ids=["2d", "am"])
def test_thermal_faces_keep_a_warm_plasma(anechoic, shape):
    scalars = table(anechoic.run(WARM, *shape))
    assert np.ptp(scalars["particles"]) == 0
    assert scalars["gauss_error"].max() < 1e-13
    early, late = np.array_split(scalars[10:], 2)
    assert late["electrons_mean_energy"].mean() == approx(1.5 * 0.01, rel=0.05)
    assert late["energy"].mean() < 1.3 * early["energy"].mean()


@pytest.mark.parametrize("walls", ["pec", "silver-muller", "pml"])
def test_reflecting_faces_fold_a_free_flight(anechoic, walls):
    flight = [
        "species=[{name='e', density=1e-20, momentum=[0.3, -0.4, 0], boundaries='reflect'}]",
        "time.steps=100",
        "output.every=100",
    ]
    dumps = series(anechoic.run(WARM, f"maxwell.boundaries={walls}", *flight, ranks=2))
    length = 0.8e-6 / (2 * np.pi)
    for axis, u in [("x", 0.3), ("y", -0.4)]:
        start, end = (
            x[np.argsort(ids)] / length
            for x, ids in (dumps.get_particle([axis, "id"], iteration=step) for step in (0, 100))
        )
        assert end == approx(4 - np.abs(4 - (start + 25 * u / np.sqrt(1.25)) % 8), abs=1e-12)


def test_a_conductor_mirrors_the_field_that_particles_feel(anechoic):
    # A standing wave in a plasma between two conductors has ω² = k² + n.
    run = anechoic.run(
        WARM,
        "grid={geometry='2d', cells=[32, 1], length=['2*pi', 1]}",
        "time={dt='pi/50', steps=50}",
        "output={every=50}",
        "maxwell={boundaries={x='pec', y='periodic'}, initial.Ez='1e-3*sin(x/2)'}",
        "species=[{name='e', density=0.75, boundaries='reflect'}]",
    )
    assert field(run, "E/z")[0] == approx(-field(run, "E/z", 0)[0], abs=1e-7)
