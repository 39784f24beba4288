"""Particles against theory, in every geometry and on the axis."""

import numpy as np
import pytest
from results import EXAMPLES, field, table
from scipy import constants
from scipy.optimize import curve_fit
from test_openpmd import series
from tolerance import approx

OSCILLATION = """
grid = { geometry = "2d", cells = [32, 2], length = ["2*pi", 1] }
time = { dt = 0.05, end = 15 }
maxwell.boundaries = "periodic"
probe = [{ position = [1.5, 0] }]

[[species]]
name = "electrons"
density = 2
momentum = ["1e-3*sin(x)", 0, 0]

[[species]]
name = "ions"
charge = 1
mass = 4
density = 2
"""

HOT = """
grid = { geometry = "3d", cells = [12, 6, 6], cell_size = [0.5, 0.6, 0.7] }
time.steps = 60
maxwell = { boundaries = "periodic", background.Bz = 0.5 }
output.every = 60

[[species]]
name = "electrons"
density = "0.1*(2 + sin(x))"
momentum = [0.5, -0.3, 0.2]
temperature = 1
per_cell = [1, 1, 2]
"""
FLAT = ["grid={geometry='2d', cells=[12, 7], cell_size=[0.5, 0.6]}", "species[0].per_cell=[2, 2]"]
MODES = [
    "grid={geometry='am', modes=3, cells=[12, 7], cell_size=[0.5, 0.6]}",
    "species[0].per_cell=[1, 1, 8]",
    "maxwell.background={Bx=0.5}",
]


@pytest.mark.parametrize(
    "shape",
    [
        [],
        [
            "grid={geometry='3d', cells=[32, 1, 1], length=['2*pi', 1, 1]}",
            "probe[0].position=[1.5, 0, 0]",
        ],
    ],
)
def test_the_plasma_frequency_with_mobile_ions(anechoic, shape):
    probe = table(anechoic.run(OSCILLATION, *shape), "probe_0")
    (_, found, _), _ = curve_fit(
        lambda t, a, w, p: a * np.sin(w * t + p), probe["time"], probe["Ex"], [1e-3, 1.6, 0]
    )
    assert found == approx(np.sqrt(2 * (1 + 1 / 4)), rel=0.01)


def test_the_two_stream_growth_rate(anechoic):
    scalars = table(anechoic.run((EXAMPLES / "two_stream.toml").read_text(), "time.end=28"))
    linear = scalars[scalars["time"] > 17]
    rate = np.polyfit(linear["time"], np.log(linear["energy_E"]), 1)[0] / 2
    assert rate == approx(np.sqrt(0.5 / 1.04**1.5) / 2, rel=0.05)


@pytest.mark.parametrize(
    ("shape", "ranks"),
    [([], [1, 2, 2]), (FLAT, [2, 2]), (MODES, [3, 1]), (MODES, [1, 3])],
    ids=["3d", "2d", "am_x", "am_r"],
)
@pytest.mark.parametrize("walls", ["periodic", "pml"])
def test_gauss_law_holds_on_any_ranks_and_while_charges_leave(anechoic, shape, ranks, walls):
    faces = f"{{x='{walls}'}}" if shape is MODES else walls
    overrides = [
        *shape,
        f"maxwell.boundaries={faces}",
        "maxwell.pml.cells=3",
        f"particles.smoothing={ranks[0] - 1}",
    ]
    alone = anechoic.run(HOT, *overrides)
    shared = anechoic.run(HOT, *overrides, f"parallel.ranks={ranks}", ranks=np.prod(ranks))
    assert anechoic.compare(shared, alone) < 1e-10
    single = anechoic.run(HOT, *overrides, "precision=single")
    assert anechoic.compare(single, alone) < 2e-3
    for scalars, round_off in zip(
        map(table, (alone, shared, single)), (1e-13, 1e-13, 1e-5), strict=True
    ):
        assert scalars["gauss_error"].max() < round_off
        left = scalars["particles"][-1] / scalars["particles"][0]
        assert left == 1 if walls == "periodic" and shape is not MODES else left < 0.7


def test_a_charge_gyrates_and_its_dump_reads_back(anechoic):
    tenuous = [
        "species[0].density=1e-20",
        "species[0].temperature=0",
        "time.dt=0.02",
        "units.wavelength=1e-6",
    ]
    dumps = series(anechoic.run(HOT, *tenuous, ranks=2))
    x, ux, uy, w = dumps.get_particle(["x", "ux", "uy", "w"], iteration=60)
    turned = (0.5 - 0.3j) * np.exp(1j * 0.5 * 1.2 / np.sqrt(1 + 0.25 + 0.09 + 0.04))
    assert ux + 1j * uy == approx(turned, abs=1e-5)
    length = 1e-6 / (2 * np.pi)
    assert 0 <= x.min() < x.max() < 6 * length
    critical = constants.epsilon_0 * constants.m_e * (constants.c / length / constants.e) ** 2
    assert w.sum() == approx(1e-20 * critical * 6 * 3.6 * 4.2 * length**3, rel=1e-6)


ROUND = """
grid = { geometry = "am", modes = 3, cells = [4, 12], cell_size = [0.5, 0.5] }
time.steps = 10
maxwell.boundaries = { x = "periodic", r = "pec" }
output = { every = 10, fields = ["E", "B", "rho", "J"] }
species = [{ name = "electrons", density = 0.1, boundaries = "reflect" }]
"""


@pytest.mark.parametrize("smoothing", [0, 2])
@pytest.mark.parametrize("along_r", [1, 2, 3])
def test_a_uniform_plasma_is_uniform_on_the_axis(anechoic, along_r, smoothing):
    setting = [f"species[0].per_cell=[2, {along_r}, 8]", f"particles.smoothing={smoothing}"]
    run = anechoic.run(ROUND, *setting)
    rho = field(run, "rho")[0][:, :8]
    assert rho[0] == approx(-0.1, rel=1e-13)
    assert np.abs(rho[1:]).max() < 1e-15
    assert table(run)["peak_E"].max() < 1e-15
    # A flow along y has Jr = J cos θ and Jθ = −J sin θ.
    run = anechoic.run(ROUND, *setting, "species[0].momentum=[1e-5, 2e-5, 0]")
    current = {part: field(run, f"J/{part}", 0)[0][:, :8] / -1e-6 for part in "zrt"}
    for part, plane, wanted in [("z", 0, 1), ("r", 1, 2), ("t", 2, -2)]:
        assert current[part][plane] == approx(wanted, rel=1e-4)
        assert np.abs(np.delete(current[part], plane, 0)).max() < 1e-4


def divergence(run, name, step):
    """In modes, by the solver's own volumes, on the nodes inside the outer radius."""
    along, radial, round_axis = (field(run, f"{name}/{part}", step)[0] for part in "zrt")
    j = np.arange(radial.shape[1])[:, None]
    flux = np.diff((j + 0.5) * radial, axis=1, prepend=0)
    for mode in range(1, len(flux) // 2 + 1):
        flux[2 * mode - 1] += mode * round_axis[2 * mode]
        flux[2 * mode] -= mode * round_axis[2 * mode - 1]
    result = (along - np.roll(along, 1, 2) + flux / np.maximum(j, 1 / 8)) / 0.5
    result[1:, 0] = 0
    return result


def test_particles_that_cross_the_axis_keep_gauss_law_in_each_mode(anechoic):
    # Four spokes, of which two head straight for the axis, and a hot cloud.
    species = (
        "species=[{name='spokes', density='0.1*(r < 1)', momentum=[0.1, -1, -1], per_cell=[1, 2, 4]},"
        "{name='cloud', density='0.1*(r < 2)*(2 + y)', temperature=0.3}]"
    )
    run = anechoic.run(ROUND, species, "time.steps=14", "output.every=1", ranks=2)
    rho = [field(run, "rho", step)[0] for step in (0, 13, 14)]
    assert np.abs(rho[2] - rho[0]).max(axis=(1, 2)).min() > 1e-3
    assert np.abs(divergence(run, "E", 14) - (rho[2] - rho[0])).max() < 1e-13
    flowed = divergence(run, "J", 14) * table(run)["time"][-1] / 14
    assert np.abs(flowed + rho[2] - rho[1]).max() < 1e-13


def test_a_particle_in_modes_moves_as_in_3d(anechoic):
    # Test particles in a tight, circularly polarised pulse, on either mesh.
    deck = """
    grid = { geometry = "am", modes = 2, cells = [200, 30], cell_size = [0.25, 1], origin = [-35, 0] }
    time = { dt = 0.2, steps = 100 }
    maxwell = { boundaries = "pec", background.Bx = 0.1 }
    laser = [{ a0 = 1, waist = 9, duration = 8, placed = true, focus = [-14, 0, 0], polarization = [0, 1, [0, 1]] }]
    output = { every = 100, fields = [] }
    species = [{ name = "e", density = "1e-20*(0 < x < 0.25)*(r < 3)", per_cell = [1, 1, 4] }]
    """
    start = anechoic.run(deck, "time.steps=0")
    cube = (
        "grid={geometry='3d', cells=[200, 60, 60], cell_size=[0.25, 1, 1], origin=[-35, -30, -30]}"
    )
    from_file = f"species=[{{name='e', file='{start}/fields_000000.h5', own_field=false}}]"
    found = []
    for run, labels in [(anechoic.run(deck), "zxy"), (anechoic.run(deck, cube, from_file), "xyz")]:
        *momenta, ids = series(run).get_particle([*(f"u{a}" for a in labels), "id"], iteration=100)
        found.append(np.sort(np.array(momenta), axis=1))
        assert len(set(ids)) == 12
    assert np.abs(found[0] - found[1]).max() < 0.03 * np.abs(found[1]).max()
