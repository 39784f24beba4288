"""Plasmas as they are loaded: hot, random, streaming, thin, and on a line."""

import re

import numpy as np
import pytest
from results import assert_same_bits, field, other_than_echoes, particles, summary, table
from scipy import special, stats
from tolerance import approx

BOX = """
grid = { geometry = "2d", cells = [16, 8], cell_size = [1, 1] }
time = { dt = 0.5, steps = 0 }
maxwell.boundaries = "pec"
output = { every = 100, scalars_every = 100 }
species = [{ name = "e", density = 1e-12, per_cell = [16, 16] }]
"""
SHAPES = {
    "1d": ["grid={geometry='1d', cells=16, cell_size=1}", "species[0].per_cell=1000"],
    "2d": [],
    "3d": [
        "grid={geometry='3d', cells=[16, 4, 4], cell_size=[1, 1, 1]}",
        "species[0].per_cell=[5, 5, 5]",
    ],
    "am": [
        "grid={geometry='am', cells=[16, 8], cell_size=[1, 1]}",
        "species[0].per_cell=[16, 16, 1]",
    ],
}


def mean_energy(theta):
    return special.kve(1, 1 / theta) / special.kve(2, 1 / theta) + 3 * theta - 1


@pytest.mark.parametrize("theta", [0.001, 0.2, 1, 10, 1000])
def test_momenta_follow_maxwell_and_juettner(anechoic, theta):
    run = anechoic.run(BOX, f"species[0].temperature={4 * theta}", "species[0].mass=4")
    e = particles(run, "e")
    kinetic = np.sqrt(1 + e["ux"] ** 2 + e["uy"] ** 2 + e["uz"] ** 2) - 1
    assert kinetic.mean() == approx(mean_energy(theta), rel=0.015)
    x = np.linspace(0, 40, 400001)
    shares = np.cumsum(np.sqrt(x * (2 + theta * x)) * (1 + theta * x) * np.exp(-x))
    assert (
        stats.kstest(kinetic / theta, lambda at: np.interp(at, x, shares / shares[-1])).pvalue
        > 1e-3
    )


@pytest.mark.parametrize("shape", SHAPES)
def test_thermal_faces_keep_a_hot_plasma_as_it_is(anechoic, shape):
    hot = ["species[0].temperature=1", "species[0].boundaries=thermal", "time.steps=200"]
    rows = table(anechoic.run(BOX, *SHAPES[shape], *hot))
    assert rows["e_mean_energy"] == approx(mean_energy(1), rel=0.025)
    assert np.ptp(rows["particles"]) == 0


def test_a_beams_temperature_is_a_normal_spread(anechoic):
    e = particles(
        anechoic.run(BOX, "species[0].temperature=25", "species[0].momentum=[2000, 0, 0]"), "e"
    )
    assert [e["u" + axis].std() for axis in "xyz"] == approx([5, 5, 5], rel=0.02)


def test_the_temperature_depends_on_place_and_axis(anechoic):
    e = particles(
        anechoic.run(BOX, "species[0].temperature=['1e-4*(1 + 3*(x > 8))', 9e-4, 0]"), "e"
    )
    right = e["x"] > 8
    assert (e["ux"][~right].std(), e["ux"][right].std(), e["uy"].std()) == approx(
        (0.01, 0.02, 0.03), rel=0.02
    )
    assert not e["uz"].any()


def test_a_thermal_face_has_the_temperature_of_each_place(anechoic):
    run = anechoic.run(
        BOX,
        "grid.cells=[32, 3]",
        "window={velocity=0.04}",
        "time.steps=400",
        "species[0].temperature=[0, 0.3, '1e-4*(1 + 8*(x > 24))']",
        "species[0].boundaries={y='thermal'}",
        "maxwell.boundaries={x='pml', y='pec'}",
        "maxwell.pml={cells=2, profile='polynomial'}",
        ranks=2,
    )
    e = particles(run, "e")
    assert e["uz"][e["x"] > 25].std() / e["uz"][e["x"] < 23].std() == approx(3, rel=0.05)


def test_one_mode_loads_a_round_beam(anechoic):
    run = anechoic.run(
        BOX,
        "grid={geometry='am', cells=[64, 32], cell_size=[0.5, 0.5]}",
        "time.dt=0.2",
        "species=[{name='b', density='1e-6*exp(-(x-16)^2/8 - r^2/8)', momentum=[100, 0, 0], temperature=1e-4}]",
    )
    row, beam = table(run)[0], particles(run, "b")
    assert (row["b_emittance_y"], row["b_emittance_z"]) == approx((0.02, 0.02), rel=0.08)
    for axis in "yz":
        assert np.average(beam[axis], weights=beam["weight"]) == approx(0, abs=0.01)
        assert np.average(beam[axis] ** 2, weights=beam["weight"]) == approx(4, rel=0.01)


@pytest.mark.parametrize("shape", SHAPES)
def test_random_loading_is_uniform_and_the_same_on_any_ranks(anechoic, shape):
    setting = [*SHAPES[shape], "species[0].loading=random"]
    run = anechoic.run(BOX, *setting)
    one, three = particles(run, "e"), particles(anechoic.run(BOX, *setting, ranks=3), "e")
    assert all(np.array_equal(one[key], three[key]) for key in one)
    assert np.unique(one["x"]).size == one["x"].size
    assert stats.kstest(one["x"] % 1, "uniform").pvalue > 1e-3
    volume = {"1d": 16, "2d": 128, "3d": 256, "am": 16 * 64 * np.pi}[shape]
    assert table(run)[0]["e_charge"] == approx(-1e-12 * volume, rel=2e-3)


WINDOW = [
    "maxwell={boundaries='pml', pml={cells=2, profile='polynomial'}}",
    "window={}",
    "output.every=1000",
    "checkpoint.every=1000",
]
FEW = {"1d": "3", "2d": "[3, 1]", "3d": "[3, 1, 1]", "am": "[3, 1, 1]"}


def dump_at_end(steps):
    return [f"time.steps={steps}", f"output.every={steps}"]


@pytest.mark.parametrize(
    ("shape", "u", "window"),
    [
        ("1d", -2, "{}"),
        ("2d", 0.7, "{}"),
        ("3d", -0.3, "{start=9, stop=50}"),
        ("am", -30, "{velocity=0.6}"),
        ("2d", "'-1 - 0.01*x'", "{start=7}"),
    ],
)
def test_a_stream_enters_a_window_as_it_would_fly(anechoic, shape, u, window):
    setting = [*SHAPES[shape], *WINDOW, f"species[0].per_cell={FEW[shape]}", f"window={window}"]
    setting += [f"species[0].momentum=[{u}, 0, 0]", "species[0].density=1e-20"]
    whole = anechoic.run(BOX, *setting, *dump_at_end(150))
    found = particles(whole, "e")
    start = (np.arange(3000) + 0.5) / 3
    momentum = -1 - 0.01 * start if isinstance(u, str) else u
    flown = start + 75 * momentum / np.hypot(1, momentum)
    rear = (field(whole, "E/z")[1][1] if shape == "am" else field(whole, "E/x")[1][0])[0] - 0.5
    expected = np.sort(flown[(flown > rear + 1) & (flown < rear + 15)])
    inside = found["x"][(found["x"] > rear + 1) & (found["x"] < rear + 15)]
    places, counts = np.unique(inside.round(9), return_counts=True)
    assert places == approx(expected, abs=1e-8)
    assert np.ptp(counts) == 0
    assert np.unique(found["id"]).size == found["id"].size
    broken = anechoic.run(BOX, *setting, *dump_at_end(150), "time.steps=61")
    anechoic.run(BOX, *setting, *dump_at_end(150), output=broken, flags=["--restart", broken])
    assert_same_bits(broken, whole)


def test_a_slab_flies_to_meet_the_window(anechoic):
    slab = ["species[0].density=1e-12*(100 < x < 104)", "species[0].momentum=[-1, 0, 0]"]
    run = anechoic.run(
        BOX, *WINDOW, *slab, "species[0].per_cell=[2, 1]", *dump_at_end(110), ranks=2
    )
    assert table(run)[-1]["e_charge"] == approx(-32e-12, rel=1e-12)
    assert particles(run, "e")["x"].mean() == approx(102 - 55 / 2**0.5, rel=1e-9)
    assert not other_than_echoes(anechoic.last.stderr)


def test_a_current_ahead_of_a_window_is_named(anechoic):
    stream = "{name='e', density=0.01, momentum=[-1, 0, 0]}"
    ions = "{name='i', density=0.01, momentum=[-1, 0, 0], charge=1, mass=1836}"
    for species, warned in [(stream, True), (f"{stream}, {ions}", False)]:
        run = anechoic.run(BOX, *WINDOW, f"species=[{species}]", "time.steps=100")
        assert ("carries a current" in anechoic.last.stderr) == warned
        assert table(run)["gauss_error"].max() < 1e-14


@pytest.mark.parametrize(
    ("shape", "thin"),
    [("1d", "x"), ("2d", "x"), ("2d", "y"), ("3d", "z"), ("am", "r")],
)
def test_a_foil_between_cell_centres_limits_the_time_step(anechoic, shape, thin):
    counts = [
        8 if axis == thin else 1
        for axis in {"1d": "x", "2d": "xy", "3d": "xyz", "am": "xrt"}[shape]
    ]
    foil = [f"species[0].density=800*(2.1 < {thin} < 2.3)", f"species[0].per_cell={counts}"]
    foil += [*SHAPES[shape][:1], "species[0].temperature=1e-4", "time.steps=300"]
    assert "may blow up" in anechoic("check", *anechoic.deck(BOX, *foil)).stderr
    rows = table(anechoic.run(BOX, *foil, "time.dt="))
    energy = rows["energy"] + rows["kinetic_energy"]
    # Field and momenta are half a step apart, so their sum swings. Without the limit it grows a thousandfold.
    assert energy.max() < 10 * energy[0]


def test_a_thin_foil_is_found_on_a_large_grid(anechoic):
    large = ["grid.cells=[3001, 3001]", "species[0].per_cell=[2, 8]", "time.dt="]
    deck = anechoic.deck(BOX, *large, "species[0].density=800*(1001.1 < y < 1001.3)*(x > 9)")
    assert float(re.search(r"time step +([\d.]+)", anechoic("check", *deck).stdout)[1]) < 0.2


def test_a_small_species_is_found_on_a_long_way(anechoic):
    long = ["grid.cells=[400, 400]", "time.steps=1e6", "species[0].per_cell=[2, 2]"]
    deck = anechoic.deck(BOX, *WINDOW, *long, "species[0].density=1e-3*(9 < x < 10)*(9 < y < 10)")
    assert "in 4 particles" in anechoic("check", *deck).stdout


def test_check_describes_each_species(anechoic):
    jet = [
        "species[0].density=0.01*(40 < x < 80)",
        "species[0].temperature=4e-4",
        "time.steps=2000",
    ]
    setting = [*WINDOW, *jet, "species[0].per_cell=[2, 2]"]
    told = anechoic("check", *anechoic.deck(BOX, *setting)).stdout
    assert "about 512 at most" in told
    assert "rms size in cells: 11.5 along x, 2.31 along y" in told
    assert "skin depth in cells: 10 along x" in told
    assert "Debye length in cells: 0.2 along x" in told
    # The critical density is 1.742e9 a cubic micrometre.
    picocoulombs = -0.01 * 1.742e9 * 320 * (0.4 / np.pi) ** 2 * 1.602e-7
    assert float(re.search(r"(\S+) pC/um", told)[1]) == approx(picocoulombs, rel=1e-3)
    gas = "{name='gas', element='Ar', ionise_into='e', density=1e-5, per_cell=[2, 2]}"
    told = anechoic("check", *anechoic.deck(BOX, f"species=[{gas}, {{name='e', density=0}}]"))
    assert "about 9.73e+03 at most, with the gas fully stripped" in told.stdout
    assert not told.stderr


@pytest.mark.parametrize(
    ("setting", "words", "status"),
    [
        ([*WINDOW, "time.steps=90", "species[0].momentum=['sqrt(20 - x)', 0, 0]"], "momentum[0]: the value at x = 20", 2),
        (["species[0].momentum=[1e200, 0, 0]"], "keep it between", 2),
        (["species[0].temperature=0.1 - y"], "temperature: the value at y", 2),
        (["species[0].density=1e-3*(x > 99)"], "the species is empty", 0),
        (["species[0].temperature=1", "species[0].momentum=[0, 2, 0]"], "without a boost", 0),
    (["time.steps=1e9"], "hardly ever end", 0),
        (["particles.applied={Ex='1/(x - 0.5)'}"], "applied.Ex: the value at x = 0.5", 2),
        ([*SHAPES["1d"], "species[0].density=y"], '"y" is not known', 2),
        ([*SHAPES["1d"], "laser=[{a0=1, duration=9, waist=3}]"], "needs a width", 2),
    ],
)  # fmt: skip
def test_mistakes_are_named(anechoic, setting, words, status):
    assert words in anechoic("check", *anechoic.deck(BOX, *setting), status=status).stderr


def test_an_exact_name_wins_over_another_letter_case(anechoic):
    both = "species=[{name='e', density=0.01}, {name='E', charge=1, density=0.5}]"
    run = anechoic.run(BOX, both, "output.fields=['rho_E']")
    assert field(run, "rho_E")[0][4, 4] == approx(0.5)


LINE = """
grid = { geometry = "1d", length = 320, cell_size = 0.2 }
time = { cfl = 1, end = 170 }
maxwell = {}
laser = [{ a0 = 0.05, duration = 20, placed = true, focus = [60], peak_time = 0 }]
probe = [{ position = [150] }]
output = { every = 400, fields = ["E", "rho"] }
species = [{ name = "e", density = "0.01*(130 < x < 300)", per_cell = 4 }]
"""


@pytest.mark.parametrize(
    "model", [[], ["precision=single"], ["envelope.ponderomotive=true", "time.cfl=0.9"]]
)
def test_a_line_has_the_linear_wake_and_totals_per_area(anechoic, model):
    run = anechoic.run(LINE, *model, "time.end=200", ranks=2)
    rows, probe = table(run), table(run, "probe_0")
    width = 20 / np.sqrt(8 * np.log(2))
    wake = 0.05**2 / 4 * 0.01 * np.sqrt(2 * np.pi) * width * np.exp(-0.01 * width**2 / 2)
    assert np.abs(probe["Ex"][probe["time"] > 140]).max() == approx(wake, rel=0.03)
    assert rows["e_charge"][0] == approx(-1.7)
    energy = rows["envelope_energy" if len(model) == 2 else "energy"][0]
    assert energy == approx(0.05**2 / 2 * np.sqrt(2 * np.pi) * width, rel=0.02)
    assert summary(run)["dt_limit"] > 0.9995 * 0.2 or len(model) == 2
    assert "y" not in particles(run, "e")
    if not model:
        anechoic("plot", run)
        anechoic("plot", run, "--species", "e")
