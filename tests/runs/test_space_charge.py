"""The fields that charges start with."""

import numpy as np
import pytest
from results import field, table
from scipy.special import erf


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


@pytest.mark.parametrize(
    "grid",
    [
        "geometry='am', cells=[48, 24], length=[12, 6], origin=[-6, 0]",
        "geometry='3d', cells=[32, 32, 32], length=[12, 12, 12], origin=[-6, -6, -6]",
        "geometry='2d', cells=[48, 48], length=[12, 12], origin=[-6, -6]",
    ],
    ids=["am", "3d", "2d"],
)
def test_open_faces_give_the_field_of_free_space(anechoic, grid):
    across = "r^2" if "am" in grid else ("y^2 + z^2" if "3d" in grid else "y^2")
    deck = f"""
    grid = {{ {grid} }}
    time.steps = 40
    output.every = 40
    maxwell = {{ pml.cells = 6, initial.rho = "exp(-((x - 1)^2 + {across}))" }}
    """
    run = anechoic.run(deck, ranks=2)
    name = "E/z" if "am" in grid else "E/x"
    values, axes = field(run, name)
    places = list(np.meshgrid(*axes, indexing="ij"))
    x = places.pop(-1 if "am" in grid else 0) - 1
    r = np.sqrt(x**2 + sum(place**2 for place in places))
    enclosed = (np.sqrt(np.pi) * erf(r) - 2 * r * np.exp(-(r**2))) / 4
    size = -np.expm1(-(r**2)) / (2 * r) if "2d" in grid else enclosed / r**2
    error = (np.abs(values - size * x / r) / size)[..., r > 3]
    assert error.max() < 0.02
    assert np.abs(values - field(run, name, 0)[0]).max() < 1e-12


@pytest.mark.parametrize(
    ("geometry", "momentum"), [("2d", 3), ("2d", -200), ("am", -1), ("am", 200)]
)
def test_a_bunch_starts_with_its_boosted_field(anechoic, geometry, momentum):
    across = "r" if geometry == "am" else "y"
    deck = f"""
    grid = {{ geometry = "{geometry}", cells = [200, {32 if geometry == "am" else 64}], cell_size = [0.5, 1], origin = [-50, {0 if geometry == "am" else -32}] }}
    time = {{ dt = 0.4, steps = 100 }}
    maxwell.clean_divergence = true
    probe = [{{ name = "line", position = [-50, 10], to = [50, 10], points = 101, every = 100, follow_window = true }}]
    {"window.start = 4" if momentum == 200 else ""}

    [[species]]
    name = "bunch"
    density = "1e-9*exp(-(x + {np.sign(momentum) * 20})^2/32 - {across}^2/2)*(abs({across}) < 5)"
    momentum = [{momentum}, 0, 0]
    per_cell = {[2, 6, 1] if geometry == "am" else [2, 6]}
    """
    run = anechoic.run(deck, "time.steps=30", "checkpoint.every=30", ranks=2)
    # The faces beside the bunch go on with its field after a restart, and in a window.
    anechoic.run(deck, output=run, flags=["--restart", run])
    gamma = np.hypot(1, momentum)
    speed = momentum / gamma
    # Far from a thin bunch, the sum of the fields of its slices.
    slices = np.linspace(-20, 20, 40001)[:, None]
    line = -1e-9 * np.exp(-(slices**2) / 32) * 1e-3
    for step in (0, 100):
        probe = table(run, "probe_line")
        probe = probe[probe["step"] == step]
        ahead = gamma * (probe["x"] + np.sign(momentum) * 20 - speed * probe["time"] - slices)
        if geometry == "am":
            wanted = (line * 2 * np.pi * gamma * 10 / (4 * np.pi * (ahead**2 + 100) ** 1.5)).sum(0)
        else:
            wanted = (line * np.sqrt(2 * np.pi) * gamma * 10 / (2 * np.pi * (ahead**2 + 100))).sum(
                0
            )
        peak = np.abs(wanted).max()
        assert np.abs(probe["Ey"] - wanted).max() < 0.03 * peak
        assert np.abs(probe["Bz"] - speed * wanted).max() < 0.03 * peak


LEAVING = {
    "2d": ("geometry='2d', cells=[48, 24], origin=[-12, -12]", "(y - 1)^2", [2, 2]),
    "3d": ("geometry='3d', cells=[48, 16, 16], origin=[-12, -8, -8]", "(y - 1)^2 + z^2", [2, 1, 1]),
    "am": ("geometry='am', modes=2, cells=[48, 12], origin=[-12, 0]", "(y - 1)^2 + z^2", [2, 2, 8]),
}


@pytest.mark.parametrize(
    ("geometry", "momentum", "setting"),
    [
        ("2d", 10, []),
        ("2d", -3, []),
        ("2d", 10, ["maxwell.stencil=ndfx"]),
        ("2d", 10, ["window.start=200"]),
        ("3d", 10, []),
        ("am", 10, []),
        ("am", 2, ["window.start=200"]),
    ],
)
def test_a_bunchs_own_field_leaves_with_it(anechoic, geometry, momentum, setting):
    grid, across, per_cell = LEAVING[geometry]
    deck = f"""
    grid = {{ {grid}, cell_size = {[0.5, 1, 1] if geometry == "3d" else [0.5, 1]} }}
    time = {{ dt = 0.36, steps = 600 }}
    maxwell.pml.cells = 8
    output.scalars_every = 20

    [[species]]
    name = "bunch"
    density = "1e-6*exp(-(x^2 + {across})/6)*(x^2 + {across} < 36)"
    momentum = [{momentum}, 0, 0]
    per_cell = {per_cell}
    own_field = true
    """
    scalars = table(anechoic.run(deck, *setting, ranks=2))
    assert scalars["particles"][-1] == 0
    for name in ("peak_E", "peak_B"):
        assert scalars[name][scalars["time"] > 190].max() < 3e-3 * scalars[name][0]


def test_an_oblique_bunch_is_warned_of(anechoic):
    deck = """
    grid = { geometry = "2d", cells = [8, 8], cell_size = [1, 1] }
    time.steps = 0
    maxwell.pml.cells = 2
    species = [{ name = "bunch", density = "3 < x < 5", momentum = [10, 1, 0], own_field = true }]
    """
    anechoic.run(deck)
    assert "also moves across it at 0.1 c" in anechoic.last.stderr
