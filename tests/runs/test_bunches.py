"""Gaussian bunches, listed particles, and what a fast particle needs."""

import numpy as np
import pytest
from results import field, other_than_echoes, particles, table
from scipy import constants
from tolerance import approx

LENGTH = 0.8e-6 / (2 * np.pi)
UM = 1e-6 / LENGTH
PC = 1e-12 * constants.e / (constants.epsilon_0 * constants.m_e * constants.c**2 * LENGTH)
MEV = 1 / 0.51099895
NARROW = """
grid = { geometry = "am", cells = [24, 8], cell_size = [1.6, 4] }
time.steps = 0
maxwell = { stencil = "ndfx", pml = { cells = 4, profile = "polynomial" } }
output.every = 1

[[species]]
name = "beam"
[species.bunch]
charge = "10*pC"
particles = 4002
centre = [19, 0]
size = ["50*nm", "30*nm"]
energy = "0.2*GeV"
energy_spread = 0.01
emittance = ["1e-4*mm*mrad", "2e-4*mm*mrad"]
alpha = [1.5, -0.5]
"""
SHAPES = {
    "am": [],
    "2d": ["grid={geometry='2d', cells=[24, 8], cell_size=[1.6, 4], origin=[0, -16]}"],
    "3d": [
        "grid={geometry='3d', cells=[24, 8, 8], cell_size=[1.6, 4, 4], origin=[0, -16, -16]}",
        "species[0].bunch.centre=[19, 0, 0]",
        "species[0].bunch.size=['50*nm', '30*nm', '30*nm']",
    ],
}


@pytest.mark.parametrize("precision", ["double", "single"])
@pytest.mark.parametrize("shape", SHAPES)
def test_a_bunch_far_narrower_than_a_cell_is_as_asked(anechoic, shape, precision):
    run = anechoic.run(NARROW, *SHAPES[shape], f"precision={precision}", ranks=2)
    assert not other_than_echoes(anechoic.last.stderr)
    row, beam = table(run)[0], particles(run, "beam")
    assert row["particles"] == 4002
    assert row["beam_charge"] == approx(-10 * PC, rel=1e-5)
    assert row["beam_mean_energy"] == approx(200 * MEV, rel=1e-5)
    assert row["beam_energy_spread"] == approx(2 * MEV, rel=1e-4)
    assert (beam["x"].mean(), beam["x"].std()) == approx((19, 0.05 * UM), rel=1e-5)
    for axis, emittance, alpha in [("y", 1e-4, 1.5), ("z", 2e-4, -0.5)][: 1 + (shape != "2d")]:
        place, momentum = beam[axis], beam["u" + axis]
        assert row[f"beam_emittance_{axis}"] == approx(emittance * UM, rel=1e-4)
        assert place.std() == approx(0.03 * UM, rel=1e-5)
        assert -np.mean(place * momentum) == approx(alpha * emittance * UM, rel=1e-4)
        assert np.mean(place**4) / place.var() ** 2 == approx(3, rel=0.03)


def test_a_bunch_brings_its_field(anechoic):
    run = anechoic.run(NARROW)
    for name in ["E/r", "B/t"]:
        values, (r, _) = field(run, name)
        # The first radius lies within the charge, as the mesh spreads it.
        assert values[0, 1:].sum(axis=1) * 1.6 == approx(-10 * PC / (2 * np.pi * r[1:]), rel=0.01)


def test_the_start_is_quiet(anechoic):
    beam = particles(anechoic.run(NARROW, "species[0].bunch.particles=4000"), "beam")
    slices = np.argsort(beam["x"], kind="stable").reshape(20, 200)
    # Random numbers would leave each slice's centre 7 % of its size off the axis, and 10 % of error in its area.
    assert np.abs(beam["y"][slices].mean(axis=1)).max() < 1e-9 * beam["y"].std()
    areas = (beam["y"] ** 2 + beam["z"] ** 2)[slices].mean(axis=1)
    assert areas.std() < 0.06 * areas.mean()


LINE = """
precision = "single"
grid = { geometry = "2d", cells = [16, 4], cell_size = [0.2, 4] }
time = { dt = 0.19, steps = 2000 }
maxwell.boundaries = "periodic"
output = { every = 2000, scalars_every = 2000 }
checkpoint.every = 2000
species = [{ name = "b", density = 1e-20, per_cell = [1, 1] }]
"""


@pytest.mark.parametrize("pusher", ["boris", "vay", "higuera-cary"])
@pytest.mark.parametrize("gamma", [200.3, 2e4, 2e5])
@pytest.mark.parametrize("direction", [(1, 0, 0), (0.48, 0.6, 0.64)])
def test_single_precision_keeps_small_kicks(anechoic, pusher, gamma, direction):
    fields = ", ".join(
        f"E{axis}={-0.005 * part}" for axis, part in zip("xyz", direction, strict=True)
    )
    run = anechoic.run(
        LINE,
        f"maxwell.background={{{fields}}}",
        f"species[0].momentum={[gamma * part for part in direction]}",
        f"species[0].pusher={pusher}",
    )
    assert np.diff(table(run)["b_mean_energy"]) == approx(0.005 * 380, rel=1e-4)
    assert particles(run, "b")["ux"] - gamma * direction[0] == approx(1.9 * direction[0], rel=1e-4)


def test_small_kicks_survive_migration_and_a_restart(anechoic):
    setting = ["maxwell.background={Ex=-0.005}", "species[0].momentum=[2e5, 0, 0]"]
    run = anechoic.run(LINE, *setting, "time.steps=703", ranks=2)
    anechoic.run(LINE, *setting, output=run, flags=["--restart", run], ranks=3)
    assert particles(run, "b")["ux"] - 2e5 == approx(1.9, rel=1e-4)


ORBIT = """
grid = { geometry = "2d", cells = [16, 12], cell_size = [1, 1], origin = [0, -6] }
time = { dt = 0.1, steps = 600 }
maxwell.pml = { cells = 2, profile = "polynomial" }
output = { every = 600, fields = ["E", "rho", "rho_probe"] }
window = {}

[[species]]
name = "probe"
test = true
particles = { x = [8, 9], y = [2, -0.7], ux = 100, weight = 1e20 }
"""
ORBITS = {
    "2d": ["particles.applied={Ey='0.2*y'}"],
    "ndfx": [
        "particles.applied={Bz='-0.2*y'}",
        "maxwell.stencil=ndfx",
    ],
    "3d": [
        "grid={geometry='3d', cells=[16, 12, 4], cell_size=[1, 1, 1], origin=[0, -6, -2]}",
        "species[0].particles.z=0.3",
        "particles.applied={Bz='-0.2*y', By='-0.2*(z - 0.3)'}",
    ],
    "am": [
        "grid={geometry='am', modes=2, cells=[16, 6], cell_size=[1, 1]}",
        "species[0].particles.z=0",
        "particles.applied={Bt='-0.1*r', Er='0.1*r'}",
    ],
}


@pytest.mark.parametrize("shape", ORBITS)
def test_test_particles_oscillate_in_an_applied_lens(anechoic, shape):
    run = anechoic.run(ORBIT, *ORBITS[shape], ranks=2)
    probe, row = particles(run, "probe"), table(run)[-1]
    # The momentum counts half a step before the start.
    wavenumber = np.sqrt(0.2 / 100)
    phase = wavenumber * 60.05
    assert probe["y"] == approx(np.array([2, -0.7]) * np.cos(phase), rel=3e-3)
    assert row["peak_E"] == row["gauss_error"] == row["kinetic_energy"] == 0


def test_an_applied_field_stays_in_the_laboratory_as_the_window_moves(anechoic):
    setting = ["particles.applied={Ex='-0.001*x'}", "checkpoint.every=1000"]
    run = anechoic.run(ORBIT, *setting, "time.steps=333", ranks=2)
    anechoic.run(ORBIT, *setting, output=run, flags=["--restart", run])
    probe = particles(run, "probe")
    late = np.array([8, 9]) - 0.05
    assert probe["ux"] - 100 == approx(0.0005 * ((late + 60) ** 2 - late**2), rel=1e-3)


BY_DENSITY = [
    "species=[{name='beam', momentum=[400, 0, 0], density='0.5*exp(-(x - 19)^2/32 - r^2/(2*s^2))'}]",
    "time.steps=1",
]


@pytest.mark.parametrize(("size", "narrow"), [(0.4, True), (0.8, True), (8, False)])
def test_a_lattice_that_misses_charge_is_named(anechoic, size, narrow):
    setting = [*BY_DENSITY, f"constants.s={size}", "species[0].own_field=true"]
    loaded = -table(anechoic.run(NARROW, *setting))[0]["beam_charge"]
    share = 100 * loaded / (0.5 * (2 * np.pi) ** 1.5 * 4 * size**2)
    assert ("too narrow" in anechoic.last.stderr) == narrow
    if narrow:
        assert float(anechoic.last.stderr.split("loads ")[1].split()[0]) == approx(share, rel=0.02)
    else:
        assert share == approx(100, rel=0.02)


@pytest.mark.parametrize(
    ("setting", "warned"),
    [([], True), (["species[0].own_field=false"], False), (["species[0].momentum="], False)],
)
def test_a_fast_bunch_without_its_field_is_named(anechoic, setting, warned):
    deck = anechoic.deck(NARROW, *BY_DENSITY, "constants.s=8", *setting)
    assert ("opposite charge behind" in anechoic("check", *deck).stderr) == warned


@pytest.mark.parametrize(
    ("setting", "words", "status"),
    [
        (["species[0].density=1"], "has no meaning beside a bunch", 2),
        (["species[0].file=a.h5"], "clashes with file", 2),
        (["species[0].bunch.size="], "bunch.size: is missing", 2),
        (["species[0].bunch.energy_spread=1"], "less energy", 2),
        (["species[0].bunch.centre=[90, 0]"], "100 % of its charge lies outside", 2),
        (["species[0].bunch.centre=[19, 3]"], "one mode holds only the round part", 0),
        (["species[0].bunch=", "species[0].particles={x=[1, 2], y=[1, 2, 3], z=0, weight=1}"], "has 2 values for 3", 2),
        (["grid.cells=", "grid.length=['5*um', 32]"], "is rounded to 25, which is 40 long", 0),
        (["grid.cells=", "grid.length=[39.3, 32]"], "make that a whole number", 2),
        (["laser=[{a0=1, duration=9, phase='3*mrad'}]"], "is in degrees", 2),
        (["constants.GeV=1e-9"], "less energy", 2),
    ],
)  # fmt: skip
def test_mistakes_are_named(anechoic, setting, words, status):
    assert words in anechoic("check", *anechoic.deck(NARROW, *setting), status=status).stderr
