"""Probes, the energy balance, series of dumps, and what may change at a restart."""

import numpy as np
import pytest
from results import field, steps, table
from tolerance import approx

FLAT = "grid={geometry='2d', cells=[24, 20], cell_size=[0.5, 0.6], origin=[-6, -6]}"
CUBE = "grid={geometry='3d', cells=[14, 12, 10], cell_size=[0.5, 0.6, 0.7], origin=[-3, -3, -3]}"
MODES = "grid={geometry='am', modes=3, cells=[24, 12], cell_size=[0.5, 0.6], origin=[-6, 0]}"
BALANCE = """
time.end = 60
output.scalars_every = 1
laser = [{ a0 = 1, waist = 7, duration = 7, peak_time = 25, polarization = [0, 1, [0, 1]] }]
"""


@pytest.mark.parametrize("grid", [FLAT, CUBE, MODES], ids=["2d", "3d", "am"])
@pytest.mark.parametrize(
    "solver", ["maxwell.pml.cells=3", "maxwell.boundaries=silver-muller", "envelope.pml.cells=3"]
)
def test_energy_and_flux_balance_at_every_step(anechoic, grid, solver):
    # Fields that lie on all faces from the start, and a laser on top.
    across = "r" if grid == MODES else "y"
    initial = (
        f"envelope.initial='cos(x + {across})'"
        if "envelope" in solver
        else f"maxwell.initial={{Ex='cos(x + {across})', Bx='sin({across} - x)', E{across}='x*{across}/20'}}"
    )
    scalars = table(anechoic.run(BALANCE, grid, solver, initial, ranks=2))
    name = "envelope_energy" if "envelope" in solver else "energy"
    faces = [scalars[column] for column in scalars.dtype.names if column.startswith(name + "_out")]
    assert np.abs(faces).max(axis=0)[0] < 1e-13 * scalars[name][0]
    assert scalars[name] + sum(faces) == approx(scalars[name][0], rel=1e-11)
    assert np.ptp(scalars[name]) > 0.1 * scalars[name][0]


WAVE = """
grid = { geometry = "2d", cell_size = ["pi/8", "pi/8"], cells = [32, 4] }
time = { end = 200, cfl = 0.5 }
laser = [{ a0 = 1, duration = 30, polarization = [0, 0.6, 0.8] }]
probe = [{ name = "line", position = [0, "pi/2"], to = ["4*pi", "pi/2"], points = 3 }]
"""


@pytest.mark.parametrize("face", ["x-", "x+"])
@pytest.mark.parametrize("wall", ["pml", "silver-muller"])
def test_probes_are_right_on_the_faces(anechoic, wall, face):
    walls = [
        f"maxwell.boundaries={{x='{wall}', y='periodic'}}",
        "envelope.boundaries={y='periodic'}",
    ]
    probe = table(anechoic.run(WAVE, *walls, f"laser[0].face={face}", ranks=2), "probe_line")

    def peaks(values):
        return np.abs(values).reshape(-1, 3).max(axis=0)

    assert peaks(probe["Ez"]) == approx(0.8, rel=0.012)
    assert peaks(probe["Ey"]) == approx(0.6, rel=0.012)
    assert peaks(probe["By"]) == approx(0.8, rel=0.03)
    # An envelope that runs backwards turns too quickly to be extrapolated to the face it enters by.
    warned = "extrapolates the envelope" in anechoic.last.stderr
    assert warned == (face == "x+")
    envelope = peaks(probe["A_re"] + 1j * probe["A_im"])
    assert envelope[: 2 if warned else 3] == approx(1, rel=0.012)


def test_a_probe_on_a_conductor_reads_zero(anechoic):
    run = anechoic.run(WAVE, "maxwell.boundaries={x=['pml', 'pec'], y='periodic'}")
    probe = table(run, "probe_line")[2::3]
    assert np.abs(probe["Ez"]).max() < 1e-12
    assert np.abs(probe["By"]).max() == approx(1.6, rel=0.02)


def test_a_plane_probe_and_several_series(anechoic):
    deck = """
    time.steps = 4
    maxwell.initial.Ez = "x + 2*y - 3*z"
    output.every = 4
    probe = [{ name = "plane", position = [-3, -3, 1], to = [4, -3, 1], across = [-3, 4.2, 4], points = [3, 4], every = 9 }]
    dump = [
      { name = "slice", every = 2, fields = ["E"], region.z = 0 },
      { name = "si", every = 4, stride = [1, 2, 3], convention = "si" },
    ]
    """
    run = anechoic.run(deck, CUBE, ranks=2)
    probe = table(run, "probe_plane")
    assert probe["x"] == approx(np.repeat([-3, 0.5, 4], 4))
    assert probe["z"] == approx(np.tile([1, 2, 3, 4], 3))
    assert probe["Ez"] == approx(probe["x"] + 2 * probe["y"] - 3 * probe["z"])
    assert (steps(run), steps(run / "dumps/slice")) == ([0, 4], [0, 2, 4])
    whole = field(run, "E/z")[0]
    assert np.array_equal(field(run / "dumps/slice", "E/z")[0], whole[:, :, 4:5])
    in_si, axes = field(run / "dumps/si", "E/y")
    assert in_si == approx(4.01338e12 * np.moveaxis(whole[:, ::2, ::3], 0, 2), rel=1e-5)
    assert axes[2] == approx(0.8e-6 / (2 * np.pi) * (np.arange(14) / 2 - 3))
    anechoic("plot", run / "dumps/si", "--output", "si.png")
    anechoic.run(deck, CUBE, "dump=[]", output=run, flags=["--overwrite"])
    assert not steps(run / "dumps/slice")


LEGS = """
grid = { geometry = "2d", cell_size = [0.25, 1], cells = [200, 4], origin = [-25, -2] }
time = { dt = 0.2, end = 120 }
maxwell.boundaries = { y = "periodic" }
window = { velocity = 1, start = 5, stop = 90 }
laser = [{ a0 = 1, duration = 7, placed = true, polarization = "z" }]
output.every = 600
probe = [{ name = "ahead", position = [80, 0] }]
checkpoint.every = 200
"""


def test_a_restart_takes_changes_that_have_had_no_effect(anechoic):
    whole = anechoic.run(LEGS)
    run = anechoic.run(LEGS, "time.steps=200", "output.face_energies=false", "window.stop=60")
    assert not anechoic.last.stderr
    assert np.isnan(table(run, "probe_ahead")["Ez"]).all()
    again = {"output": run, "flags": ["--restart", run]}
    anechoic.run(LEGS, "time.steps=400", "window.stop=", **again)
    past = anechoic("run", *anechoic.deck(LEGS, "window.stop=70"), "--restart", run, status=2)
    assert "window.stop is 70" in past.stderr
    anechoic.run(LEGS, "output.face_energies=false", **again)
    assert anechoic.compare(run, whole) < 1e-5
    assert np.nanmax(table(run, "probe_ahead")["Ez"]) > 0.8
    scalars = table(run)
    assert list(scalars["step"]) == list(range(0, 601, 10))
    assert list(scalars["step"][np.isfinite(scalars["energy_out_x_low"])]) == list(
        range(200, 400, 10)
    )
