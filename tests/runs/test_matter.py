"""Layers beside what is no vacuum wave: plasma, near fields and static fields."""

import numpy as np
import pytest
from results import summary, table
from scipy.special import hankel1

DIPOLE = """
constants = { pad = 0, dx = 0.5, n = "32 + 2*pad" }
grid = { geometry = "2d", cells = ["n", "n"], cell_size = ["dx", "dx"], origin = ["-n*dx/2", "-n*dx/2"] }
time = { dt = 0.2, steps = 360 }
maxwell = {}
current = [{ Jx = "exp(-x^2 - y^2)", Jz = "exp(-x^2 - y^2)", time = "sin(t - 30) * exp(-((t - 30)/8)^2)" }]
output = { every = 20, fields = ["E"] }
"""
SHAPES = {
    "2d": [],
    "3d": [
        "grid={geometry='3d', cells=['n', 'n', 'n'], cell_size=['dx', 'dx', 'dx']}",
        "grid.origin=['-n*dx/2', '-n*dx/2', '-n*dx/2']",
        "constants.n=20 + 2*pad",
        "current[0].Jx=exp(-x^2 - y^2 - z^2)",
        "current[0].Jz=",
    ],
    "am": [
        "grid={geometry='am', modes=2, cells=['n', 'n/2'], cell_size=['dx', 'dx'], origin=['-n*dx/2', 0]}",
        "current[0].Jz=",
        "current[0].Jx=",
        "current[0].mode=1",
        "current[0].Jr=exp(-x^2 - r^2)",
        "current[0].Jt=[0, '-exp(-x^2 - r^2)']",
    ],
}


@pytest.mark.parametrize(
    ("shape", "density", "pad", "bound"),
    [("2d", 0.003, 60, 1e-5), ("2d", 0.5, 60, 1e-5), ("am", 0.05, 60, 5e-5), ("3d", 0.1, 12, 1e-5)],
)
def test_a_uniform_plasma_is_matched(anechoic, shape, density, pad, bound):
    overrides = [*SHAPES[shape], f"plasma.density={density}"]
    reference = anechoic.run(DIPOLE, *overrides, f"constants.pad={pad}", "maxwell.pml.cells=14")
    assert anechoic.compare(anechoic.run(DIPOLE, *overrides), reference) < bound
    assert not anechoic.last.stderr


PLASMAS = {
    "thin": "0.01",
    "uniform": "0.3",
    "ramp": "0.5*min(1, max(0, ({x} + 4)/8))",
    "channel": "0.02 + 0.3*min(1, ({y}/3)^2)",
    "slab": "4*(abs({x}) < 1)",
    "foil": "4*(abs({x} - 0.6*{y}) < 0.8)",
}
SMALL = {
    "2d": "geometry = '2d', cells = [16, 12], cell_size = [0.5, 0.5], origin = [-4, -3]",
    "am": "geometry = 'am', modes = 2, cells = [16, 6], cell_size = [0.5, 0.5], origin = [-4, 0]",
    "3d": "geometry = '3d', cells = [12, 8, 4], cell_size = [0.6, 0.7, 0.7], origin = [-3.6, -2.8, 0]",
}


@pytest.mark.parametrize("plasma", PLASMAS)
@pytest.mark.parametrize(
    ("shape", "steps", "more"),
    [
        ("2d", 20000, ""),
        ("2d", 10000, "maxwell.pml.alpha = 0.05"),
        ("2d", 10000, "window.velocity = 0.3"),
        ("2d", 5000, "maxwell.boundaries.x = 'silver-muller'"),
        ("am", 3000, "maxwell.boundaries.r = 'buneman'\nmaxwell.pml.alpha = 0.05"),
        ("am", 10000, ""),
        ("3d", 3000, ""),
    ],
    ids=["2d", "shifted", "window", "wall", "shifted_wall", "am", "3d"],
)
def test_noise_does_not_grow_in_any_plasma(anechoic, plasma, shape, steps, more):
    y = "r" if shape == "am" else "y"
    density = PLASMAS[plasma].format(x="(6*sin(x/6))" if "window" in more else "x", y=y)
    noise = ", ".join(
        f"{name} = 'sin({1234 + 97 * n}*x + {777 + 13 * n}*{y}^2{' + 913*x*z' * (shape == '3d')})'"
        for n, name in enumerate(["Ex", f"E{y}", "Bx", f"B{y}"])
    )
    run = anechoic.run(
        f"""
        grid = {{ {SMALL[shape]} }}
        time.steps = {steps}
        plasma.density = "{density}"
        maxwell.pml.cells = 5
        maxwell.initial = {{ {"mode = 1, " * (shape == "am")}{noise} }}
        output = {{ scalars_every = {steps // 100}, face_energies = false }}
        {more}
        """
    )
    energy = table(run)["energy"]
    assert energy[50:].max() < 1.3 * energy[1:25].max() < 1.3 * energy[0]


LINE_DIPOLE = """
grid = { geometry = "2d", cells = [40, 40], cell_size = ["h", "h"], origin = ["-20*h", "-20*h"] }
maxwell = {}
current = [{ Jy = "exp(-(x^2 + y^2)/(2*h)^2)" }]
probe = [{ name = "p", position = ["15*h", "5*h"], every = 20 }]
output = { face_energies = false, scalars_every = 10000 }
"""


def test_a_static_dipole_holds_its_field(anechoic):
    pulse = "current[0].time=exp(-((t - 20)/5)^2)"
    run = anechoic.run(LINE_DIPOLE, "constants.h=0.4", "time.steps=20000", pulse)
    assert summary(run)["layers"][0]["alpha"] > 0
    probe = table(run, "probe_p")
    probe = probe[probe["time"] > 150]
    x, y = 6, 2
    # E = p (2xy, y² − x²)/2πr⁴, for the moment p = ∫∫J dA dt.
    scale = 0.64 * np.pi * 5 * np.sqrt(np.pi) / (2 * np.pi * (x * x + y * y) ** 2)
    error = np.hypot(probe["Ex"] - scale * 2 * x * y, probe["Ey"] - scale * (y * y - x * x))
    assert error.max() < 0.015 * scale * (x * x + y * y)


def test_a_box_far_smaller_than_a_wavelength(anechoic):
    h = 2 * np.pi / 2000
    pulse = "current[0].time=sin(t - 20) * exp(-((t - 20)/6)^2)"
    probe = table(anechoic.run(LINE_DIPOLE, f"constants.h={h}", "time.end=50", pulse), "probe_p")
    w, dw = np.linspace(1e-4, 3, 2000, retstep=True)
    spectrum = 3j * np.sqrt(np.pi) * (np.exp(-9 * (w - 1) ** 2) - np.exp(-9 * (w + 1) ** 2))
    kr = w * h * np.sqrt(250)
    field = -np.pi * h * h * w * spectrum * (0.9 * hankel1(0, kr) - 0.8 * hankel1(1, kr) / kr)
    exact = (np.exp(-1j * np.outer(probe["time"] - 20, w)) @ field).real * dw / np.pi
    assert abs(probe["Ey"] - exact).max() < 5e-3 * abs(exact).max()


STRONG_BEAM = """
grid = { geometry = "am", cells = [2, 104], cell_size = [2, 4] }
time = { dt = 1, steps = 30000 }
plasma.density = 0.00086
output = { every = 2000, scalars_every = 2000, face_energies = false }

[envelope]
boundaries = { x = "periodic", r = "pml" }
initial = "2.2*exp(-(r/90)^2)"
pml = { cells = 20, min_angle = 85, max_angle = 89.8 }
"""
FLAT_BEAM = [
    "grid={geometry='2d', cells=[2, 208], cell_size=[2, 4], origin=[0, -416]}",
    "envelope.boundaries={x='periodic', y='pml'}",
    "envelope.initial=exp(-(y/80)^2)",
    "plasma.density=0.0003",
]


@pytest.mark.parametrize(
    ("shape", "wider"),
    [
        ([], ["grid.cells=[2, 700]"]),
        (FLAT_BEAM, ["grid.cells=[2, 1400]", "grid.origin=[0, -2800]"]),
    ],
    ids=["am", "2d"],
)
def test_strong_light_grazes_a_layer_in_a_plasma(anechoic, shape, wider):
    reference = anechoic.run(STRONG_BEAM, *shape, *wider)
    # With the layer's own γ, the echo is above 1e-4 at any thickness.
    assert anechoic.compare(anechoic.run(STRONG_BEAM, *shape), reference) < 3e-5


@pytest.mark.parametrize("shape", [[], FLAT_BEAM], ids=["am", "2d"])
@pytest.mark.parametrize("density", [0.005, 0.3])
def test_strong_noise_in_the_envelopes_plasma_does_not_grow(anechoic, shape, density):
    y = "y" if shape else "r"
    grid = ["grid.cells=[4, 12]", "grid.cell_size=[2, 2]", "envelope.pml={cells=10}"]
    noise = [f"envelope.initial=5*sin(123*x + 77*{y}^2)", f"plasma.density={density}"]
    peak = table(anechoic.run(STRONG_BEAM, *shape, *grid, *noise))["peak_A"]
    # Some of it may focus itself on the axis, and stay.
    assert peak.max() < 3 * peak[0]
