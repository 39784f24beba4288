"""Tunnel ionisation against the rate of Ammosov, Delone and Krainov."""

import h5py
import numpy as np
import pytest
from results import assert_same_bits, steps, table
from scipy import constants, linalg, special
from tolerance import approx

OMEGA = 2 * np.pi * constants.c / 0.8e-6
FIELD = constants.m_e * constants.c * OMEGA / constants.e
FIELD /= constants.value("atomic unit of electric field")


def rate(electronvolts, left_behind, field, multiplicity=1):
    """In our units, of a field in ours."""
    energy = electronvolts / constants.value("Hartree energy in eV")
    k = np.sqrt(2 * energy)
    n = left_behind / k
    x = 2 * k**3 / np.maximum(FIELD * field, 1e-9)
    atomic = 4**n / (n * special.gamma(2 * n)) * energy * x ** (2 * n - 1) * np.exp(-x / 3)
    return multiplicity * atomic / (OMEGA * constants.value("atomic unit of time"))


def records(run, name, *paths):
    step = steps(run)[-1]
    with h5py.File(run / f"fields_{step:06d}.h5") as file:
        species = file[f"data/{step}/particles/{name}"]
        order = np.argsort(species["id"])
        return [species[path][...][order] for path in paths]


STATIC = """
grid = { geometry = "2d", cells = [8, 8], cell_size = [4, 4] }
time = { dt = 2, steps = 2 }
maxwell.boundaries = "periodic"
output = { every = 2, fields = ["rho"] }

[[species]]
name = "ions"
element = "H"
density = 1e-12
frozen = true
ionise_into = "released"
per_cell = [32, 32]

[[species]]
name = "released"
density = 0
frozen = true
"""


@pytest.mark.parametrize(
    ("element", "charge", "field", "levels"),
    [
        ("H", 0, 0.008, [(13.598, 1)]),
        ("Ne", 0, 0.016, [(21.565, 3)]),
        ("N", 5, 2.6, [(552.07, 1), (667.05, 1)]),
        ("Ar", 8, 0.95, [(422.6, 3), (479.76, 3), (540.4, 3), (619.0, 3)]),
    ],
)
def test_a_static_field_opens_level_after_level(anechoic, element, charge, field, levels):
    chosen = [f"species[0].element={element}", f"species[0].charge={charge}"]
    run = anechoic.run(
        STATIC, *chosen, f"maxwell.background={{Ex={0.6 * field}, Ez={0.8 * field}}}"
    )
    rates = [rate(level[0], charge + 1 + n, field, level[1]) for n, level in enumerate(levels)]
    theory = linalg.expm(4 * (np.diag(rates, -1) - np.diag([*rates, 0])))[:, 0]
    (charges,) = records(run, "ions", "charge")
    found = np.bincount((charges - charge).astype(int), minlength=len(theory)) / charges.size
    assert theory[1:].sum() > 0.02
    assert theory.max() < 0.98
    assert found == approx(theory, abs=0.008)
    assert records(run, "released", "id")[0].size == (charges - charge).sum()


@pytest.mark.parametrize(
    ("fields", "in_its_frame"),
    [
        ("Ey=0.01, Bz='0.01*10/sqrt(101)'", 0.01 / 101**0.5),
        ("Bz=0.0008", 0.008),
        ("Ex=0.008", 0.008),
    ],
)
def test_a_moving_atom_goes_by_its_own_field_and_time(anechoic, fields, in_its_frame):
    moving = ["species[0].frozen=false", "species[0].momentum=[10, 0, 0]", "species[0].mass=1e9"]
    run = anechoic.run(
        STATIC, *moving, f"maxwell.background={{{fields}}}", "time.steps=20", "output.every=20"
    )
    expected = 1 - np.exp(-rate(13.598, 1, in_its_frame) * 40 / 101**0.5)
    assert records(run, "ions", "charge")[0].mean() == approx(expected, abs=0.008)


PULSE = """
grid = { geometry = "2d", cells = [1200, 1], cell_size = [0.125, 8] }
time = { dt = 0.12, steps = 1250 }
maxwell = { boundaries = { x = "pml", y = "periodic" } }
laser = [{ a0 = 2.2, duration = 20, placed = true, focus = [60, 0], peak_time = 0 }]
output = { every = 1250, fields = ["E"], scalars_every = 1250 }

[[species]]
name = "ions"
element = "N"
charge = 5
density = "1e-12*(115 < x < 116)"
frozen = true
ionise_into = "released"
per_cell = [8, 200]

[[species]]
name = "released"
density = 0
"""
LONGER = ["grid.cells=[2400, 1]", "time.steps=2000", "output.every=2000"]
AVERAGED = [
    "grid={geometry='2d', cells=[600, 1], cell_size=[0.5, 8]}",
    "time={dt=0.4, steps=600}",
    "output.every=600",
    "species[0].per_cell=[32, 200]",
    "envelope={ponderomotive=true, boundaries={x='pml', y='periodic'}}",
]


@pytest.mark.parametrize("model", [LONGER, AVERAGED], ids=["resolved", "envelope"])
@pytest.mark.parametrize(("polarization", "a0"), [("z", 1.9), ("[0, 1, [0, 1]]", 2.3)])
def test_a_pulse_releases_the_charge_and_the_momenta_of_theory(anechoic, model, polarization, a0):
    pulse = [f"laser[0].polarization={polarization}", f"laser[0].a0={a0}"]
    run = anechoic.run(PULSE, *model, *pulse)
    t, dt = np.linspace(-50, 50, 20001, retstep=True)
    shape = a0 * np.exp(-2 * np.log(2) * (t / 20) ** 2)
    phases = [np.cos(t)] if polarization == "z" else [np.cos(t) / 2**0.5, np.sin(t) / 2**0.5]
    e = shape * np.array(phases)
    first, second = (
        rate(*level, np.linalg.norm(e, axis=0)) for level in [(552.07, 6), (667.05, 7)]
    )
    staying = np.exp(-np.cumsum(first) * dt)
    born = first * staying + second * (1 - staying)
    # An electron keeps the vector potential of its birth.
    drift_squared = np.sum(np.square(np.cumsum(e, axis=1) * dt), axis=0)
    ux, uy, uz = records(run, "released", "momentum/x", "momentum/y", "momentum/z")
    assert ux.size / 12800 == approx(born.sum() * dt, rel=0.1)
    spread = np.sqrt(np.average(drift_squared, weights=born))
    assert np.sqrt(np.mean(uy**2 + uz**2)) == approx(spread, rel=0.1)
    assert np.mean(ux) == approx(np.mean(uy**2 + uz**2) / 2, rel=0.05)
    assert np.std(uy) == approx(0 if polarization == "z" else np.std(uz), rel=0.1, abs=1e-6)


def test_an_envelopes_electrons_have_the_temperature_of_theory(anechoic):
    run = anechoic.run(
        PULSE,
        *AVERAGED,
        "grid={geometry='2d', cells=[200, 1], cell_size=[4, 50]}",
        "time={dt=2, steps=280}",
        "output.every=280",
        "laser=[{a0=0.009, duration=70, placed=true, focus=[250, 0], peak_time=0}]",
        "species[0].element=H",
        "species[0].charge=0",
        "species[0].density=1e-12*(500 < x < 540)",
        "species[0].per_cell=[20, 200]",
    )
    t, dt = np.linspace(-250, 250, 100001, retstep=True)
    e = 0.009 * np.exp(-2 * np.log(2) * (t / 70) ** 2) * np.cos(t)
    rates = rate(13.598, 1, np.abs(e))
    born = rates * np.exp(-np.cumsum(rates) * dt)
    (uy,) = records(run, "released", "momentum/y")
    assert np.mean(uy**2) == approx(np.average((np.cumsum(e) * dt) ** 2, weights=born), rel=0.04)


GAS = """
grid = { geometry = "am", modes = 2, cells = [24, 10], cell_size = [0.5, 1] }
time = { dt = 0.3, steps = 40 }
maxwell.pml = { cells = 3, profile = "polynomial" }
window.start = 6
particles.smoothing = 1
laser = [{ a0 = 0.4, waist = 7, duration = 7, peak_time = 9 }]
output = { every = 20, fields = ["E", "rho", "J"], scalars_every = 10 }
checkpoint.every = 20
species = [
  { name = "carbon", element = "C", mass = 50, density = 0.002, ionise_into = "electrons" },
  { name = "electrons", density = 0.001 },
  { name = "neon", element = "Ne", charge = 1, density = 0.001, frozen = true, ionise_into = "electrons" },
]
"""
GASES = {
    "am": [],
    "2d": ["grid={geometry='2d', cells=[24, 12], cell_size=[0.5, 1], origin=[0, -6]}"],
    "3d": ["grid={geometry='3d', cells=[24, 6, 6], cell_size=[0.5, 1, 1], origin=[0, -3, -3]}"],
}
ENVELOPE = "envelope={ponderomotive=true, pml={cells=2, profile='polynomial'}}"


@pytest.mark.parametrize("model", [[], [ENVELOPE]], ids=["resolved", "envelope"])
@pytest.mark.parametrize("shape", GASES)
def test_charge_is_kept_whatever_the_ranks_and_restarts(anechoic, shape, model):
    overrides = [*GASES[shape], *model]
    alone = anechoic.run(GAS, *overrides)
    rows = table(alone)
    assert rows["carbon_charge"][0] == 0 < rows["carbon_charge"][-1]
    assert rows["gauss_error"].max() < 1e-14
    (ids,) = records(alone, "electrons", "id")
    assert np.unique(ids).size == ids.size
    assert ids.max() > 2**52
    for before, after in [(1, 1), (4, 2)]:
        run = anechoic.run(GAS, *overrides, "time.steps=20", ranks=before)
        anechoic.run(GAS, *overrides, output=run, flags=["--restart", run], ranks=after)
        if before == 1:
            assert_same_bits(run, alone)
        assert anechoic.compare(run, alone) < 1e-10
        assert np.array_equal(records(run, "electrons", "id")[0], ids)


@pytest.mark.parametrize(
    ("override", "message"),
    [
        ("species[0].element=Xe", "species[0].element"),
        ("species[0].charge=2", "species[0].charge"),
        ("species[0].ionise_into=", "needs ionise_into"),
        ("species[0].element=", "needs an element"),
        ("species[0].ionise_into=relased", "released"),
        ("species[0].ionise_into=ions", "name a species of charge -1"),
    ],
)
def test_mistakes_are_named(anechoic, override, message):
    assert message in anechoic("check", *anechoic.deck(STATIC, override), status=2).stderr
