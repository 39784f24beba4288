"""Bunches in the layouts of other codes."""

import h5py
import numpy as np
import pytest
from beamphysics import ParticleGroup
from results import particles, table
from scipy.constants import c, e, epsilon_0, m_e, m_u
from test_bunches import PC, UM
from tolerance import approx

DECK = """
grid = { geometry = "am", cells = [32, 16], length = ["20*um", "10*um"] }
time.steps = 0
maxwell.pml = { cells = 3, profile = "polynomial" }
output.every = 1
checkpoint.every = 100
species = [{ name = "b", file = "bunch.h5" }]
"""
COUNT = 200
RANDOM = np.random.default_rng(3)
X = dict(zip("xyz", RANDOM.normal([[0], [0], [10e-6]], 1e-6, (3, COUNT)), strict=True))
U = dict(zip("xyz", RANDOM.normal([[0], [0], [200]], 1, (3, COUNT)), strict=True))
WEIGHTS = RANDOM.uniform(0.5, 1.5, COUNT)
WEIGHTS *= 10e-12 / e / WEIGHTS.sum()
PLAIN = {
    **{f"position/{axis}": (X[axis], 1) for axis in "xyz"},
    **{f"momentum/{axis}": (U[axis], m_e * c) for axis in "xyz"},
    "weighting": (WEIGHTS, 1),
    "charge": (-1, e),
    "mass": (1, m_e),
}


def write(folder, records, group="data/3/particles/beam", unit="unitSI", **attributes):
    """Each record is its values and their unit, or None to leave it out."""
    with h5py.File(folder / "bunch.h5", "w") as file:
        file.attrs.update(basePath=np.bytes_("/data/%T/"), particlesPath=np.bytes_("particles/"))
        species = file.create_group(group)
        species.attrs.update(attributes)
        for path, record in records.items():
            if record is None:
                continue
            if np.ndim(record[0]) > 0:
                node = species.create_dataset(path, data=record[0])
            else:
                node = species.create_group(path)
                node.attrs.update(value=record[0], shape=[COUNT])
            node.attrs.update({"unitSI": 1.0, unit: record[1]})


def assert_is_the_bunch(run):
    found = particles(run, "b")
    assert table(run)[0]["b_charge"] == approx(-10 * PC, rel=1e-7)
    assert found["weight"] == approx(WEIGHTS, rel=1e-7)
    for ours, theirs in zip("xyz", "zxy", strict=True):
        assert found[ours] == approx(X[theirs] * 1e6 * UM, abs=1e-6)
        assert found["u" + ours] == approx(U[theirs], rel=1e-7)


def beam(**changes):
    data = {**X, **{"p" + axis: U[axis] * m_e * c**2 / e for axis in "xyz"}, "t": np.zeros(COUNT)}
    data |= {"status": np.ones(COUNT, int), "weight": WEIGHTS * e, "species": "electron"}
    return ParticleGroup(data=data | changes)


def test_a_beam_goes_through_beamphysics_and_back(anechoic):
    given = beam()
    given.write(str(anechoic.folder / "bunch.h5"))
    run = anechoic.run(DECK, ranks=2)
    assert_is_the_bunch(run)
    anechoic("export", run, "--species", "b")
    back = ParticleGroup(str(run / "b.h5"))
    assert back.species == "electron"
    for key in ["x", "y", "z", "px", "py", "pz", "weight", "t", "status"]:
        assert back[key] == approx(given[key], rel=1e-10)
    assert "it has ['b']" in anechoic("export", run, "--species", "c", status=2).stderr


def test_particles_at_one_plane_are_brought_to_one_time(anechoic):
    centre = np.average(X["z"], weights=WEIGHTS)
    passing = beam()
    passing.drift_to_z(centre)
    passing.t += 3e-9
    passing.write(str(anechoic.folder / "bunch.h5"))
    found = particles(anechoic.run(DECK), "b")
    assert found["x"] == approx(X["z"] * 1e6 * UM, abs=1e-4)
    assert found["y"] == approx(X["x"] * 1e6 * UM, abs=1e-4)


def test_lost_particles_stay_out(anechoic):
    beam(status=1 + np.arange(COUNT) % 2).write(str(anechoic.folder / "bunch.h5"))
    assert particles(anechoic.run(DECK), "b")["weight"] == approx(WEIGHTS[::2])


def test_a_file_without_a_group_for_its_species_and_with_offsets(anechoic):
    records = PLAIN | {"weighting": None, "charge": None, "mass": None, "weight": (WEIGHTS * e, 1)}
    records |= {"momentum/z": (U["z"] - 200, m_e * c), "momentumOffset/z": (200, m_e * c)}
    records |= {"time": (WEIGHTS, 1e-20), "timeOffset": (-WEIGHTS, 1e-20)}
    write(anechoic.folder, records, "data/00001/particles", speciesType=np.bytes_("Electron"))
    assert_is_the_bunch(anechoic.run(DECK))


def test_hipace_input_and_normalised_output(anechoic):
    write(
        anechoic.folder, PLAIN | {"weighting": None, "charge": (WEIGHTS, e), "mass": (WEIGHTS, m_e)}
    )
    assert_is_the_bunch(anechoic.run(DECK))

    def skin_depth(density):
        return c / e * np.sqrt(epsilon_0 * m_e / density)

    # Its factors to SI are those of one electron in a cubic metre.
    density = 1e24
    records = PLAIN | {
        f"position/{axis}": (X[axis] / skin_depth(density), skin_depth(1)) for axis in "xyz"
    }
    records["weighting"] = (WEIGHTS / (density * skin_depth(density) ** 3), skin_depth(1) ** 3)
    flags = {"HiPACE++_use_reference_unitSI": True, "HiPACE++_Plasma_Density": 1.0}
    write(anechoic.folder, records, unit="HiPACE++_reference_unitSI", **flags)
    assert "give file_density" in anechoic("check", *anechoic.deck(DECK), status=2).stderr
    assert_is_the_bunch(anechoic.run(DECK, "species[0].file_density=1e18*per_cm3"))


def test_each_ion_has_its_own_charge(anechoic):
    charges = 6.0 - np.arange(COUNT) % 2
    write(anechoic.folder, PLAIN | {"charge": (charges, e), "mass": (14, m_u)})
    ions = "{name='b', file='bunch.h5', element='N', charge=6, ionise_into='e'}"
    run = anechoic.run(DECK, f"species=[{ions}, {{name='e', density=0}}]")
    assert np.array_equal(particles(run, "b")["charge"], charges)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"charge": (np.repeat([-1.0, 1.0], COUNT // 2), e)}, "particle 100 has the charge 1"),
        ({"mass": (np.repeat([1.0, 2.0], COUNT // 2), m_e)}, "the file's particles have 2"),
        ({"momentum/z": None}, "has no record momentum/z"),
        ({"position/z": (X["z"][:10], 1)}, "has 10 values of position/z for 200"),
        ({"weighting": (WEIGHTS[:10], 1)}, "has 10 values of weighting for 200"),
        ({"weighting": None, "charge": None}, "has no record weighting"),
        ({"momentum/z": (U["z"], 1)}, "check the unit of its momentum"),
        (
            {f"momentum/{axis}": (U[axis], (m_e * c) ** 2) for axis in "xyz"},
            "unitSI of its momentum",
        ),
        ({"charge": (-1, 1)}, "unitSI and macroWeighted of its charge"),
        ({"weighting": (WEIGHTS, 1e20)}, "over a coulomb"),
        ({"position/x": (X["x"] * np.nan, 1)}, "particle 0 is not finite"),
    ],
)
def test_a_file_that_cannot_be_right_is_refused_by_name(anechoic, changes, words):
    write(anechoic.folder, PLAIN | changes)
    assert words in anechoic("check", *anechoic.deck(DECK), status=2).stderr


def test_a_restart_needs_no_file(anechoic):
    write(anechoic.folder, PLAIN)
    whole, run = (anechoic.run(DECK, f"time.steps={steps}") for steps in (4, 2))
    (anechoic.folder / "bunch.h5").unlink()
    anechoic.run(DECK, "time.steps=4", output=run, flags=["--restart", run])
    assert anechoic.compare(run, whole) == 0
