"""The cold fluid and the envelope's susceptibility, against theory."""

import numpy as np
import pytest
from results import field, table
from scipy.optimize import curve_fit
from tolerance import approx

LINE = """
grid = { geometry = "2d", cells = [128, 1], length = ["2*pi", 1] }
time.end = 30
maxwell.boundaries = "periodic"
probe = [{ name = "p", position = [0, 0] }]
"""


def frequency(probe, name, guess):
    (_, found), _ = curve_fit(
        lambda t, a, w: a * np.cos(w * t), probe["time"], probe[name], [1, guess]
    )
    return found


def test_dispersion_of_light_and_of_plasma_waves(anechoic):
    run = anechoic.run(LINE, "plasma.density=3", "maxwell.initial={Ez='cos(2*x)', Ex='cos(x)'}")
    probe = table(run, "probe_p")
    assert frequency(probe, "Ez", 2.6) == approx(np.sqrt(4 + 3), rel=1e-3)
    assert frequency(probe, "Ex", 1.7) == approx(np.sqrt(3), rel=1e-3)


def test_a_plasma_filled_cylinder(anechoic):
    bessel = " + ".join(
        f"({(-1) ** k / np.prod(range(1, k + 1)) ** 2})*(1.202412779*r)^{2 * k}" for k in range(9)
    )
    run = anechoic.run(
        LINE,
        "grid={geometry='am', cells=[1, 64], length=[1, 1]}",
        "maxwell={boundaries={x='periodic', r='pec'}}",
        f"maxwell.initial.Ex={bessel}",
        "plasma.density=3",
    )
    assert frequency(table(run, "probe_p"), "Ex", 2.96) == approx(
        np.hypot(2.404825558, np.sqrt(3)), rel=1e-3
    )


@pytest.mark.parametrize(("density", "thickness"), [(0.6, 4), (4, 0.8), (400, 1)])
def test_reflection_from_a_slab(anechoic, density, thickness):
    run = anechoic.run(
        """
        grid = { geometry = "2d", cells = [500, 1], cell_size = [0.02, 100] }
        time.end = 900
        maxwell.boundaries = { x = "pml", y = "periodic" }
        laser = [{ a0 = 1, duration = 130 }]
        probe = [{ name = "p", position = [0, 0], to = [9, 0], points = 2, every = 20 }]
        output.scalars_every = 10000
        """,
        f"plasma.density=x > 3.01 && x < 3.01 + {thickness} ? {density} : 0",
    )
    probe = table(run, "probe_p")
    front, back = probe[probe["x"] == 0], probe[probe["x"] == 9]
    spectrum = lambda rows, values: np.sum(values * np.exp(1j * rows["time"]))  # noqa: E731
    incident = spectrum(front, front["Ey"] + front["Bz"])
    index = np.sqrt(1 - density + 0j)
    phase = index * thickness
    transmitted = 1 / (np.cos(phase) - 0.5j * (index + 1 / index) * np.sin(phase))
    assert abs(2 * spectrum(back, back["Ey"]) / incident) == approx(abs(transmitted), abs=2e-3)
    reflected = abs(spectrum(front, front["Ey"] - front["Bz"]) / incident)
    assert reflected == approx(np.sqrt(1 - abs(transmitted) ** 2), abs=0.012)


def test_a_dense_plasma_limits_the_step(anechoic):
    dense = ["plasma.density=1e4", "maxwell.initial.Ez=sin(1000*x^2)", "time.end=100"]
    assert table(anechoic.run(LINE, *dense, "time.cfl=0.99", "probe="))["peak_E"].max() < 20
    anechoic.run(LINE, *dense, "time.dt=0.03", status=2)
    assert "stability limit 0.0185" in anechoic.last.stderr


def test_a_strong_envelope_makes_the_electrons_heavy(anechoic):
    shift = np.sqrt(1 + 0.05 / np.sqrt(1 + 3**2 / 2)) - 1
    run = anechoic.run(
        f"""
        grid = {{ geometry = "2d", cells = [4, 4], cell_size = [1, 1] }}
        time = {{ dt = 0.1, steps = 2000 }}
        plasma.density = 0.05
        envelope = {{ boundaries = "periodic", initial = ["3*cos({shift}*t)", "-3*sin({shift}*t)"] }}
        output.every = 2000
        """
    )
    assert field(run, "laserEnvelope")[0] == approx(3 * np.exp(-200j * shift), abs=1e-4)
