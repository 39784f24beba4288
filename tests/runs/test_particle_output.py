"""What is written of particles, and bunches that come from a file."""

import h5py
import numpy as np
import openpmd_api
import pytest
from results import field, table
from scipy import constants
from test_openpmd import series
from tolerance import approx

LENGTH = 0.8e-6 / (2 * np.pi)
CRITICAL = constants.epsilon_0 * constants.m_e * (constants.c / LENGTH / constants.e) ** 2
BEAM = """
grid = { geometry = "3d", cells = [12, 8, 8], cell_size = [1, 1, 1], origin = [3, -4, -4] }
time = { dt = 0.3, steps = 4 }
maxwell.pml.cells = 2
output = { every = 4, fields = ["rho", "J", "rho_beam", "J_beam", "rho_ions"] }

[[species]]
name = "beam"
density = "1e-9*(6 < x < 10)*(abs(y) < 2)*(abs(z) < 2)"
momentum = ["20 + x", "0.1*y", 0]
temperature = 0.01

[[species]]
name = "ions"
charge = 2
mass = 7000
density = "1e-9*(5 < x < 7)*(abs(y) < 1)*(abs(z) < 1)"
frozen = true
"""
ROUND = [
    "grid={geometry='am', modes=2, cells=[12, 5], cell_size=[1, 1], origin=[3, 0]}",
    "species[0].density=1e-9*(6 < x < 10)*(r < 2)",
    "species[1].density=1e-9*(5 < x < 7)*(r < 1)",
]


def emittance(x, u, w):
    return np.sqrt(np.linalg.det(np.cov(x / LENGTH, u, aweights=w, bias=True)))


@pytest.mark.parametrize(("shape", "labels"), [([], "xyz"), (ROUND, "zxy")], ids=["3d", "am"])
@pytest.mark.parametrize("chosen", ["", "(gamma > 28) & (r < 1.8)"])
def test_the_scalars_are_those_of_the_dump(anechoic, shape, labels, chosen):
    filters = [f"species[0].{key}_filter={chosen}" for key in ("dump", "scalars")] if chosen else []
    run = anechoic.run(BEAM, *shape, *filters, ranks=2)
    names = [*labels[1:], *(f"u{axis}" for axis in labels), "w"]
    y, z, ux, uy, uz, w = series(run).get_particle(names, "beam", iteration=4)
    row = table(run)[-1]
    kinetic = np.sqrt(1 + ux**2 + uy**2 + uz**2) - 1
    assert (kinetic.min() > 27 and np.hypot(y, z).max() < 1.8 * LENGTH) == bool(chosen)
    assert row["beam_charge"] == approx(-w.sum() / (CRITICAL * LENGTH**3), rel=1e-7)
    assert row["beam_mean_energy"] == approx(np.average(kinetic, weights=w), rel=1e-7)
    assert row["beam_energy_spread"] ** 2 == approx(
        np.cov(kinetic, aweights=w, bias=True), rel=1e-6
    )
    assert row["beam_emittance_y"] == approx(emittance(y, uy, w), rel=1e-6)
    assert row["beam_emittance_z"] == approx(emittance(z, uz, w), rel=1e-6)
    assert row["ions_charge"] == approx(4e-9 * (np.pi if shape else 4), rel=1e-12)
    anechoic("plot", run, "--species", "beam")
    assert (run / "beam.png").stat().st_size > 10000


def test_densities_by_species_and_in_si(anechoic):
    run = anechoic.run(
        BEAM, "dump=[{name='si', every=4, fields=['rho', 'J'], convention='si'}]", ranks=2
    )
    rho, beam, ions = (field(run, name)[0] for name in ("rho", "rho_beam", "rho_ions"))
    assert np.abs(rho - beam - ions).max() < 1e-23
    assert beam.sum() == approx(-64e-9, rel=1e-12)
    assert field(run, "J_beam/x")[0].sum() == approx(-64e-9, rel=1e-3)
    for dumps, along in [(series(run), "x"), (series(run / "dumps/si"), "z")]:
        total = dumps.get_field("J", along, iteration=4)[0].sum()
        assert total == approx(-64e-9 * CRITICAL * constants.e * constants.c, rel=1e-3)
    for name in ("rho_beam", "Jx"):
        anechoic("plot", run, "--field", name)
    assert "it has" in anechoic("plot", run, "--species", "none", status=2).stderr


def test_a_stride_keeps_the_same_particles_and_the_charge(anechoic):
    run = anechoic.run(BEAM, "species[0].dump_stride=4", "species[0].per_cell=[4, 4, 4]", ranks=3)
    dumps = series(run)
    first, last = (dumps.get_particle(["id", "w"], "beam", iteration=step) for step in (0, 4))
    assert np.array_equal(np.sort(first[0]), np.sort(last[0]))
    assert len(set(first[0])) == approx(1024, rel=0.1)
    assert last[1].sum() == approx(64e-9 * CRITICAL * LENGTH**3, rel=0.1)
    with h5py.File(run / "fields_000004.h5") as file:
        beam = file["data/4/particles/beam"]
        patches = beam["particlePatches"]
        x = beam["position/x"][...] + beam["positionOffset/x"].attrs["value"]
        assert patches["numParticles"][...].sum() == len(x)
        for n in range(3):
            own = (
                x[patches["numParticlesOffset"][n] :][: patches["numParticles"][n]]
                - patches["offset/x"][n]
            )
            assert ((own >= 0) & (own < patches["extent/x"][n])).all()


def write_bunch(path, count=500):
    """As another code would: along z, in micrometres, and with the momenta of whole macroparticles."""
    random = np.random.default_rng(5)
    position = random.normal(0, 0.1, (3, count))
    momentum = random.normal([[0], [0], [100]], 1, (3, count))
    weights = random.uniform(1, 2, count)
    file = openpmd_api.Series(str(path), openpmd_api.Access.create)
    bunch = file.iterations[7].particles["witness"]

    def store(component, values, unit):
        component.reset_dataset(openpmd_api.Dataset(values.dtype, values.shape))
        component.store_chunk(values)
        component.unit_SI = unit

    for axis, x, u in zip("xyz", position, momentum, strict=True):
        store(bunch["position"][axis], x.copy(), 1e-6)
        store(bunch["positionOffset"][axis], np.full(count, 50.0 * (axis == "z")), 1e-6)
        store(bunch["momentum"][axis], u * weights, constants.m_e * constants.c)
    bunch["momentum"].set_attribute("macroWeighted", np.uint32(1))
    bunch["momentum"].set_attribute("weightingPower", 1.0)
    store(bunch["weighting"][openpmd_api.Record_Component.SCALAR], weights, 1.0)
    store(bunch["mass"][openpmd_api.Record_Component.SCALAR], np.ones(count), constants.m_e)
    file.close()
    return position, momentum, weights


@pytest.mark.parametrize("shape", [[], ROUND[:1]], ids=["3d", "am"])
def test_a_bunch_comes_from_a_file(anechoic, shape):
    position, momentum, weights = write_bunch(anechoic.folder / "bunch.h5")
    setting = [*shape, "species=[{name='beam', file='bunch.h5'}]", "output.fields=['E', 'B']"]

    def refusal(*more):
        return anechoic("check", *anechoic.deck(BEAM, *setting, *more), status=2).stderr

    assert "100 % of its charge lies outside the box, and its centre is at [393," in refusal()
    setting.append("species[0].file_shift=['9 - 50*um', 0, 0]")
    assert "the file's particles have 1;" in refusal("species[0].mass=1836")
    assert "[witness]" in refusal("species[0].file_species=driver")
    assert "this grid needs z, x alone" in refusal(
        "grid={geometry='2d', cells=[9, 9], cell_size=[1, 1]}", "species[0].file_shift="
    )
    row = table(anechoic.run(BEAM, *setting, ranks=2))[0]
    assert row["beam_charge"] == approx(-weights.sum() / (CRITICAL * LENGTH**3), rel=1e-7)
    assert row["beam_mean_energy"] == approx(99, abs=0.2)
    assert row["beam_emittance_y"] == approx(
        emittance(position[0] * 1e-6, momentum[0], weights), rel=1e-7
    )
    assert row["energy_B"] == approx(row["energy_E"], rel=0.2)


@pytest.mark.parametrize(
    ("setting", "words"),
    [
        (["species[1].boundaries=thermal"], "species[1].temperature: is what a thermal face"),
        (["maxwell.boundaries=periodic", "species[0].boundaries={y='reflect'}"], "periodic axis"),
        (["species[0].dump_filter=energy > 3"], "not known here"),
        (["output.fields=['rho_bean']"], "rho_beam"),
        (["species=", "output.fields=['J']"], "add a [[species]]"),
        (["species[0].file=none.h5"], "beside a file"),
    ],
)
def test_mistakes_are_named(anechoic, setting, words):
    assert words in anechoic("check", *anechoic.deck(BEAM, *setting), status=2).stderr


def test_too_many_particles_are_refused_before_they_are_loaded(anechoic):
    deck = anechoic.deck(BEAM, "species[0].per_cell=[1000, 1000, 1000]")
    assert "fields and particles need about" in anechoic("check", *deck).stderr
    assert "fields and particles need about" in anechoic("run", *deck, status=2).stderr
