"""Between two outputs a step keeps a device busy: few launches, no waiting and no allocation."""

import os

import numpy as np
import pytest
from conftest import needs_device_shape
from decks import EVERYTHING, VARIANTS, without
from results import EXAMPLES

CUBE = """
grid = { geometry = "3d", cells = [8, 6, 6], cell_size = [0.5, 0.8, 0.8] }
maxwell.pml.cells = 3
"""
LASER = "laser=[{a0=1, waist=7, duration=7, peak_time=30}]"
WAKEFIELD = (EXAMPLES / "paper/lwfa_modes.toml").read_text()
SMALL = ["grid.length=", "grid.cells=[200, 8]", "maxwell.pml.cells=3"]
PARTICLES = "species=[{name='e', density=0.1, temperature=1e-4, per_cell=[1, 1, 1]}]"


def events_of_a_step(anechoic, deck, *overrides, steps=96):
    counter = {"KOKKOS_PROFILE_LIBRARY": os.environ["ANECHOIC_EVENT_COUNTER"]}
    quiet = ["output.scalars_every=1000000", "output.every=0", *without(deck, "time.end")]
    counts = []
    for length in (8, 8 + steps):
        anechoic.run(deck, *overrides, *quiet, f"time.steps={length}", environment=counter)
        counts.append(np.array(anechoic.last.stdout.split("events")[1].split()[:3], int))
    return (counts[1] - counts[0]) / steps


production_decks = pytest.mark.parametrize(
    ("deck", "overrides"),
    [
        (CUBE, ["output.face_energies=false"]),
        (CUBE, ["probe=[{position=[1, 1, 1]}]"]),
        (CUBE, [LASER]),
        (WAKEFIELD, [*SMALL, "window.start=0"]),
        (CUBE, [PARTICLES, "maxwell.boundaries=periodic", "output.face_energies=false"]),
    ],
    ids=["bare", "probe", "laser", "wakefield", "particles"],
)


@production_decks
def test_production_steps_do_not_allocate(anechoic, deck, overrides):
    launches, _, allocations = events_of_a_step(anechoic, deck, *overrides)
    assert launches > 0
    assert allocations == 0


@needs_device_shape
@production_decks
def test_production_steps_launch_little_and_do_not_wait(anechoic, deck, overrides):
    launches, fences, _ = events_of_a_step(anechoic, deck, *overrides)
    assert 0 < launches <= (20 if PARTICLES in overrides else 12)
    assert fences <= 0.2


@pytest.mark.parametrize(
    ("deck", "overrides"),
    [
        *((EVERYTHING, overrides) for overrides in VARIANTS.values()),
        (CUBE, [PARTICLES, "window={}", "species[0].per_cell=[2, 1, 1]"]),
    ],
    ids=[*VARIANTS, "particles"],
)
def test_no_step_allocates(anechoic, deck, overrides):
    assert events_of_a_step(anechoic, deck, *overrides)[2] == 0
