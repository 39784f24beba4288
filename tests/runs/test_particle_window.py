"""Particles in a window, and across restarts."""

import h5py
import numpy as np
import pytest
from results import assert_same_bits, field, summary, table
from tolerance import approx

STREAM = """
grid = { geometry = "2d", cells = [24, 8], cell_size = [0.5, 0.6] }
time = { dt = 0.3, steps = 400 }
maxwell = { boundaries = { y = "periodic" }, pml.cells = 3 }
window = { start = 3 }
output = { every = 400, fields = ["E", "B", "rho", "rho_electrons", "J"] }
species = [
  { name = "electrons", density = 0.1 },
  { name = "ions", density = 0.1, charge = 1, mass = 1836, frozen = true },
]
"""
SHAPES = {
    "2d": [],
    "3d": ["grid={geometry='3d', cells=[24, 4, 4], cell_size=[0.5, 0.6, 0.7]}"],
    "am": [
        "grid={geometry='am', modes=2, cells=[24, 8], cell_size=[0.5, 0.6]}",
        "maxwell.boundaries=pml",
    ],
}
WARM = ["species[0].temperature=0.05", "species[0].boundaries=thermal"]


@pytest.mark.parametrize("shape", SHAPES)
def test_a_uniform_plasma_has_no_seam_after_ten_box_lengths(anechoic, shape):
    run = anechoic.run(STREAM, *SHAPES[shape], "parallel.fused_steps=8", ranks=2)
    electrons = field(run, "rho_electrons")[0]
    inside = (
        electrons[0, :6, :-1]
        if shape == "am"
        else electrons[:-1, :, 2:-1]
        if shape == "3d"
        else electrons[:-1]
    )
    assert inside == approx(-0.1, rel=1e-13)
    assert np.abs(field(run, "rho")[0]).max() < 1e-15
    scalars = table(run)
    assert scalars["peak_E"].max() < 1e-14
    assert np.ptp(scalars["particles"][5:]) == 0


def test_a_streaming_plasma_keeps_its_density(anechoic):
    run = anechoic.run(
        STREAM,
        "species[0].density=1e-12",
        "species[0].momentum=[-0.5, 0, 0]",
        "species[0].per_cell=[8, 1]",
    )
    assert field(run, "rho_electrons")[0][:-3].mean() == approx(-1e-12, rel=0.01)


def test_gauss_law_holds_in_a_wake(anechoic):
    run = anechoic.run(
        STREAM,
        "grid.cells[0]=200",
        "window.start=0",
        "laser=[{a0=1, duration=7, placed=true, focus=[45, 0]}]",
        *(f"species[{n}].density=0.1*(x > 70)" for n in (0, 1)),
        ranks=2,
    )
    ex, ey, rho = (field(run, name)[0] for name in ("E/x", "E/y", "rho"))
    divergence = np.diff(ex, axis=0) / 0.5 + (ey - np.roll(ey, 1, 1))[1:] / 0.6
    assert np.abs(rho).max() > 0.02
    assert np.abs(divergence - rho[1:]).max() < 1e-13
    assert table(run)["gauss_error"].max() < 1e-13


DRAINING = """
grid = { geometry = "2d", cells = [40, 6], cell_size = [0.5, 0.5] }
time = { dt = 0.3, steps = 900 }
maxwell.boundaries = { x = "pml", y = "periodic" }
window.start = 210
output = { every = 20, scalars_every = 10, fields = ["E", "rho"] }
species = [{ name = "electrons", density = 0.01, temperature = 0.002, per_cell = [3, 3], dump = false }]
"""


@pytest.mark.parametrize(
    ("setting", "ranks"),
    [([], 1), (["window.velocity=0.5"], 3), (["maxwell.stencil=ndfx"], 2)],
    ids=["at c", "slow", "ndfx"],
)
def test_a_late_window_takes_in_no_charge(anechoic, setting, ranks):
    run = anechoic.run(DRAINING, *setting, ranks=ranks)
    scalars = table(run)
    before = scalars["peak_E"][scalars["time"] < 210].max()
    assert scalars["peak_E"].max() < 1.5 * before
    assert scalars["gauss_error"].max() < 1e-13
    for step in (740, 900):
        ex, ey, rho = (field(run, name, step)[0] for name in ("E/x", "E/y", "rho"))
        background = (np.diff(ex, axis=0) + (ey - np.roll(ey, 1, 1))[1:]) / 0.5 - rho[1:]
        assert background[:-1] == approx(0.01, rel=1e-3)


def test_gauss_error_shows_a_sheet_of_charge_as_it_enters(anechoic):
    # The flux ends on the wall in front, whose charge the window then takes in.
    run = anechoic.run(
        STREAM,
        "maxwell={boundaries={x='pec', y='periodic'}, initial={Ex='1e-3*(x > 1)'}}",
        "window.start=0",
        "time.steps=12",
        "output.scalars_every=2",
        *(f"species[{n}].density=1e-12" for n in (0, 1)),
    )
    assert table(run)["gauss_error"][1:] == approx(1e-3 / 0.5, rel=1e-6)


@pytest.mark.parametrize(
    ("shape", "precision"), [("2d", "single"), ("3d", "double"), ("am", "double")]
)
def test_a_restart_while_the_window_moves(anechoic, shape, precision):
    setting = [
        *SHAPES[shape],
        *WARM,
        f"precision={precision}",
        "output.every=30",
        "checkpoint.every=1000",
    ]
    whole = anechoic.run(STREAM, *setting, "time.steps=60", ranks=2)
    assert table(whole)["gauss_error"].max() < (1e-13 if precision == "double" else 1e-5)
    broken = anechoic.run(STREAM, *setting, "time.steps=37", ranks=2)
    for ranks in (1, 3):
        other = anechoic.run(
            STREAM,
            *setting,
            "time.steps=60",
            "species[0].dump=false",
            flags=["--restart", broken],
            ranks=ranks,
        )
        assert anechoic.compare(other, whole) < (1e-11 if precision == "double" else 1e-3)
    anechoic.run(
        STREAM, *setting, "time.steps=60", output=broken, flags=["--restart", broken], ranks=2
    )
    assert_same_bits(broken, whole)
    assert (broken / "scalars.csv").read_text().splitlines()[-1] == (
        whole / "scalars.csv"
    ).read_text().splitlines()[-1]


def test_a_damaged_particle_sends_a_restart_further_back(anechoic):
    setting = [*WARM, "checkpoint.every=10"]
    run = anechoic.run(STREAM, *setting, "time.steps=20")
    with h5py.File(run / "checkpoints/step_000020.h5", "r+") as file:
        file["particles/electrons/values"][500, 7] += 1e-9
    anechoic.run(STREAM, *setting, "time.steps=30", output=run, flags=["--restart", run])
    assert "particles/electrons is missing or fails its checksum" in anechoic.last.stderr
    assert summary(run)["first_step"] == 10


def test_cuts_follow_the_plasma(anechoic):
    run = anechoic.run(
        STREAM,
        "window=",
        "output.fields=",
        "time.steps=0",
        "grid.cells=[200, 8]",
        "species=[{name='e', density='x > 80', per_cell=[4, 4]}]",
        ranks=3,
    )
    with h5py.File(run / "fields_000000.h5") as file:
        counts = file["data/0/particles/e/particlePatches/numParticles"][...]
    # Equal cuts would give one rank all.
    assert counts.max() < 1.2 * counts.mean()
