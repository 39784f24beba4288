"""Charges that leave at an angle, and the return current that they draw from a dense plasma."""

import numpy as np
import pytest
from results import assert_same_bits, particles, table

BUNCHES = """
constants = { pad = 0, n = "56 + 2*pad", u = 2, angle = 0.5, dx = 0.25 }
grid = { geometry = "2d", cells = ["n", "n"], cell_size = ["dx", "dx"], origin = ["-n*dx/2", "-n*dx/2"] }
time = { dt = "dx/2", steps = 128 }
maxwell.boundaries = "pml"
output = { every = 16, fields = ["E"] }

[[species]]
name = "right"
charge = 1
mass = 1e12
density = "exp(-x^2 - y^2)*(x^2 + y^2 < 12)"
momentum = ["u*cos(angle)", "u*sin(angle)", 0]
own_field = false
dump = false

[[species]]
name = "left"
charge = -1
mass = 1e12
density = "exp(-x^2 - y^2)*(x^2 + y^2 < 12)"
momentum = ["-u*cos(angle)", "-u*sin(angle)", 0]
own_field = false
dump = false
"""


def both(key, value):
    """`value` may hold ±, which is the sign of each bunch's flight."""
    return [f"species[{n}].{key}={value.replace('±', sign)}" for n, sign in enumerate(("", "-"))]


SLOW = ["constants.u=0.5", "time.steps=208"]
OUT_OF_PLANE = both("momentum", "['±0.3', '±1.5', '±1']")
CONES = [
    "grid={geometry='am', cells=['n', '32 + pad'], cell_size=['dx', 'dx'], origin=['-n*dx/2', 0]}",
    *both("density", "r*exp(-x^2 - (r - 1.5)^2)*(x^2 + (r - 1.5)^2 < 12)"),
    *both("momentum", "['±u*cos(angle)', 'u*sin(angle)*y/r', 'u*sin(angle)*z/r']"),
]
CUBE = [
    "constants.dx=0.5",
    "constants.n=28 + 2*pad/3",
    "grid={geometry='3d', cells=['n', 'n', 'n'], cell_size=[0.5, 0.5, 0.5], origin=['-n/4', '-n/4', '-n/4']}",
    "time.steps=56",
    "output.every=8",
    *both("density", "exp(-(x^2 + y^2 + z^2)/2)*(x^2 + y^2 + z^2 < 16)"),
    *both("momentum", "['±0.6', '±0.7', '±1.8']"),
    *both("per_cell", "[1, 1, 1]"),
]


# The fading factor alone errs by 2.6e-2 to 0.13 in these cases.
@pytest.mark.parametrize(
    ("setting", "error"),
    [
        ([], 4e-3),
        (["constants.angle=-1.2", "precision=single"], 4e-3),
        (SLOW, 6e-3),
        (OUT_OF_PLANE, 1e-2),
        (["constants.angle=pi/4"], 4e-2),
        ([*CONES, "constants.angle=0.25"], 1e-2),
        ([*CONES, "constants.angle=1.2"], 2e-2),
        (CUBE, 2e-2),
    ],
    ids=["2d", "side", "slow", "out_of_plane", "corner", "am_end", "am_side", "3d"],
)
def test_bunches_leave_at_an_angle_as_they_leave_a_wide_box(anechoic, setting, error):
    wide = anechoic.run(BUNCHES, *setting, "constants.pad=36")
    assert anechoic.compare(anechoic.run(BUNCHES, *setting), wide) < error


def test_only_the_field_of_the_receding_bunches_stays(anechoic):
    run = anechoic.run(BUNCHES, "time.steps=4000", "output.every=4000")
    # Two line charges of π at the distance v t, whose motion adds at most γ.
    assert table(run)["peak_E"][-1] < np.sqrt(5) / (2 / np.sqrt(5) * 500)


# Stiff beams carry charge out of a foil, through both of its ends.
FOIL = """
constants = { half = 6 }
grid = { geometry = "2d", length = [10, "2*half"], cell_size = [0.25, 0.25], origin = [-5, "-half"] }
time = { dt = 0.125, steps = 320 }
maxwell.pml.cells = 6
output = { every = 160, fields = ["E", "rho_cold"] }
checkpoint.every = 160
species = [
  { name = "cold", density = "9*(abs(x) < 1.5)", per_cell = [3, 3] },
  { name = "up", density = "0.5*(abs(x) < 1)*(abs(y) < 2)", momentum = [0, 3, 0], own_field = false, mass = 1e9, charge = -2 },
  { name = "down", density = "0.5*(abs(x) < 1)*(abs(y) < 2)", momentum = [0, -3, 0], own_field = false, mass = 1e9, charge = -2 },
]
"""
WIRE = [
    "grid={geometry='am', length=['2*half', 5], cell_size=[0.25, 0.25], origin=['-half', 0]}",
    "species[0].density=9*(r < 1.5)",
    "species[0].per_cell=[3, 3, 1]",
    *(f"species[{n}].density=0.5*(r < 1)*(abs(x) < 2)" for n in (1, 2)),
    "species[1].momentum=[3, 0, 0]",
    "species[2].momentum=[-3, 0, 0]",
]
DISC = [
    "grid={geometry='am', length=[10, 'half'], cell_size=[0.25, 0.25], origin=[-5, 0]}",
    "species[0].per_cell=[3, 3, 2]",
    *(f"species[{n}].density=0.5*(abs(x) < 1)*(2 < r < 4)" for n in (1, 2)),
    *(f"species[{n}].momentum=[0, '3*y/r', '3*z/r']" for n in (1, 2)),
]
SLAB = [
    "grid={geometry='3d', length=[10, '2*half', 0.75], cell_size=[0.25, 0.25, 0.25], origin=[-5, '-half', 0]}",
    "maxwell.boundaries={x='pml', y='pml', z='periodic'}",
    "species[0].per_cell=[2, 2, 1]",
]


@pytest.mark.parametrize("shape", [[], WIRE, DISC, SLAB], ids=["foil", "wire", "disc", "slab"])
def test_a_dense_plasma_gets_back_the_charge_that_leaves(anechoic, shape):
    scalars = table(anechoic.run(FOIL, *shape))
    gone = sum(
        scalars[f"{name}_charge"][0] - scalars[f"{name}_charge"][-1] for name in ("up", "down")
    )
    gained = scalars["cold_charge"][-1] - scalars["cold_charge"][0]
    assert 0.7 < gained / gone < 1.3
    assert scalars["gauss_error"].max() < 1e-12


def test_the_return_current_is_the_same_on_any_ranks_and_after_a_restart(anechoic):
    alone = anechoic.run(FOIL, "particles.smoothing=1")
    ids = particles(alone, "cold")["id"]
    assert len(np.unique(ids)) == len(ids)
    assert (ids >= 2**51).sum() > 100
    shared = anechoic.run(FOIL, "particles.smoothing=1", "parallel.ranks=[2, 2]", ranks=4)
    assert anechoic.compare(shared, alone) < 1e-8
    broken = anechoic.run(FOIL, "particles.smoothing=1", "time.steps=160")
    anechoic.run(FOIL, "particles.smoothing=1", flags=["--restart", broken], output=broken)
    assert_same_bits(broken, alone)


def test_a_small_wave_makes_no_particles(anechoic):
    run = anechoic.run(FOIL, *(f"species[{n}].charge=-0.02" for n in (1, 2)))
    assert particles(run, "cold")["id"].max() < 2**51


def test_check_warns_of_a_warm_plasma_between_open_faces(anechoic):
    def warns(*more):
        deck = anechoic.deck(FOIL, "species[0].temperature=0.01", *more)
        return '"thermal"' in anechoic("check", *deck).stderr

    assert warns("time.steps=10000")
    assert not warns()
    assert not warns("time.steps=10000", "species[0].boundaries=thermal")
