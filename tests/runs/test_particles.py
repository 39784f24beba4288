"""The particle-in-cell host, and the space-charge fields to start from."""

import numpy as np
import pytest
from results import EXAMPLES, field, table
from scipy import constants
from scipy.optimize import curve_fit
from test_openpmd import series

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
grid = { geometry = "3d", cells = [12, 5, 6], cell_size = [0.5, 0.6, 0.7] }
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
    assert found == pytest.approx(np.sqrt(2 * (1 + 1 / 4)), rel=0.01)


def test_the_two_stream_growth_rate(anechoic):
    scalars = table(anechoic.run((EXAMPLES / "two_stream.toml").read_text(), "time.end=28"))
    linear = scalars[scalars["time"] > 17]
    rate = np.polyfit(linear["time"], np.log(linear["energy_E"]), 1)[0] / 2
    assert rate == pytest.approx(np.sqrt(0.5 / 1.04**1.5) / 2, rel=0.05)


@pytest.mark.parametrize("shape", [[], FLAT], ids=["3d", "2d"])
@pytest.mark.parametrize("walls", ["periodic", "pml"])
def test_gauss_law_holds_on_any_ranks_and_while_charges_leave(anechoic, shape, walls):
    overrides = [*shape, f"maxwell.boundaries={walls}", "maxwell.pml.cells=3"]
    alone, shared = anechoic.run(HOT, *overrides), anechoic.run(HOT, *overrides, ranks=3)
    assert anechoic.compare(shared, alone) < 1e-10
    for scalars in map(table, (alone, shared)):
        assert scalars["gauss_error"].max() < 1e-13
        left = scalars["particles"][-1] / scalars["particles"][0]
        assert left == 1 if walls == "periodic" else left < 0.7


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
    assert ux + 1j * uy == pytest.approx(turned, abs=1e-5)
    length = 1e-6 / (2 * np.pi)
    assert 0 <= x.min() < x.max() < 6 * length
    critical = constants.epsilon_0 * constants.m_e * (constants.c / length / constants.e) ** 2
    assert w.sum() == pytest.approx(1e-20 * critical * 6 * 3 * 4.2 * length**3, rel=1e-6, abs=0)


@pytest.mark.parametrize("geometry", ["3d", "am"])
def test_a_charge_in_the_deck_gives_its_static_field(anechoic, geometry):
    # φ = exp(-R²), which is negligible on the faces.
    radius = "(x^2 + r^2)" if geometry == "am" else "(x^2 + y^2 + z^2)"
    shape = (
        "cells=[40, 20], length=[8, 4], origin=[-4, 0]"
        if geometry == "am"
        else "cells=[40, 40, 40], length=[8, 8, 8], origin=[-4, -4, -4]"
    )
    deck = f"""
    grid = {{ geometry = "{geometry}", {shape} }}
    time.steps = 4
    output.every = 4
    maxwell = {{ pml.cells = 2, initial.rho = "(6 - 4*{radius})*exp(-{radius})" }}
    """
    run = anechoic.run(deck, ranks=2)
    name = "E/z" if geometry == "am" else "E/x"
    values, axes = field(run, name)
    places = np.meshgrid(*axes, indexing="ij")
    x = places[-1 if geometry == "am" else 0]
    assert np.abs(values - 2 * x * np.exp(-sum(place**2 for place in places))).max() < 0.015
    assert np.abs(values - field(run, name, 0)[0]).max() < 1e-12
