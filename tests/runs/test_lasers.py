"""Lasers arrive as they were asked for."""

import numpy as np
import pytest
from results import datasets, field, table
from tolerance import approx

LAMBDA = 2 * np.pi

PLANE_WAVE = """
[grid]
geometry = "3d"
cells = [1, 1, 1]
cell_size = ["pi/16", "pi/16", "pi/16"]

[time]
end = 130

[[laser]]
a0 = 2
duration = 15
peak_time = 60
phase = 40

[checkpoint]
every = 450
keep = 10
"""

FOCUS = """
[constants]
lambda = "2*pi"

[grid]
geometry = "2d"
cell_size = ["lambda/32", "lambda/16"]
length = ["10*lambda", "16*lambda"]
origin = [0, "-8*lambda"]

[time]
end = 190

[[laser]]
a0 = 1.5
waist = "2*lambda"
duration = 30
focus = ["5*lambda", 0]

[[probe]]
name = "across"
position = ["5*lambda", 0]
to = ["5*lambda", "2*lambda"]
points = 2

[[probe]]
name = "along"
position = [0.5, 0]
to = ["10*lambda - 0.5", 0]
points = 41

[checkpoint]
every = 150
keep = 100
"""
CYLINDER = "grid={geometry='am', modes=2, cell_size=['lambda/32', 'lambda/16'], length=['10*lambda', '8*lambda']}"


def pulse(t):
    return 2 * np.exp(-2 * np.log(2) * (t / 15) ** 2) * np.exp(1j * (np.radians(40) - t))


def behind_the_face(run, names, axis=0, side=0, cells=10):
    """The strongest field that any checkpoint holds in the layer that the laser came through."""
    largest = 0
    for path in (run / "checkpoints").glob("*.h5"):
        for name in names:
            values = np.moveaxis(datasets(path)[f"fields/{name}"], axis, 0)
            largest = max(
                largest, np.abs(values[:cells] if side == 0 else values[1 - cells :]).max()
            )
    return largest


@pytest.mark.parametrize("wall", ["pml", "silver-muller"])
@pytest.mark.parametrize("face", ["x-", "x+", "y-", "y+", "z-", "z+"])
def test_sign_and_direction_from_every_face(anechoic, face, wall):
    axis, inwards = "xyz".index(face[0]), 1 if face[1] == "-" else -1
    first, second = (axis + 1) % 3, (axis + 2) % 3
    cells, focus, jones = [1, 1, 1], [0.0, 0.0, 0.0], [0, 0, 0]
    cells[axis], focus[axis], jones[first], jones[second] = 64, LAMBDA, 0.6, [0, -0.8]
    run = anechoic.run(
        PLANE_WAVE,
        f"grid.cells={cells}",
        "maxwell.boundaries={x='periodic', y='periodic', z='periodic'}",
        f"maxwell.boundaries.{face[0]}={wall}",
        f"laser[0].face={face}",
        f"laser[0].focus={focus}",
        f"laser[0].polarization={jones}",
        f"probe=[{{name='p', position={focus}}}]",
    )
    probe = table(run, "probe_p")
    e = np.zeros((3, len(probe)))
    e[first], e[second] = (
        (0.6 * pulse(probe["time"] - 60)).real,
        (-0.8j * pulse(probe["time"] - 60)).real,
    )
    b = np.cross(inwards * np.eye(3)[axis], e, axis=0)
    for c, name in enumerate("xyz"):
        assert probe["E" + name] == approx(e[c], abs=0.012)
        assert probe["B" + name] == approx(b[c], abs=0.02)
    entry, way_out = (f"energy_out_{face[0]}_{end}" for end in ("low", "high")[::inwards])
    fluence = 2**2 / 2 * 15 * np.sqrt(np.pi / (4 * np.log(2))) * (np.pi / 16) ** 2
    assert table(run)[entry][-1] == approx(-fluence, rel=0.01)
    assert table(run)[way_out][-1] == approx(fluence, rel=0.01)


def amplitudes(run, name, columns):
    """The peak amplitude at each point of a probe, from its fluence."""
    probe = table(run, f"probe_{name}")
    times = np.unique(probe["time"])
    power = sum(probe[column] ** 2 for column in columns).reshape(len(times), -1)
    mean_square = 1 if len(columns) == 2 else 0.5
    return np.sqrt(
        power.sum(axis=0) * times[1] / (mean_square * 30 * np.sqrt(np.pi / (4 * np.log(2))))
    )


@pytest.mark.parametrize(
    ("overrides", "columns", "stored"),
    [
        (["maxwell={}"], ["Ey"], ["maxwell_Ey"]),
        (["maxwell={}", "laser[0].polarization=z"], ["Ez"], ["maxwell_Ez"]),
        (["maxwell={}", CYLINDER], ["Ey"], ["maxwell_Er", "maxwell_Et"]),
        (["envelope={}"], ["A_re", "A_im"], ["envelope_A_even_re", "envelope_A_even_im"]),
        (["envelope={}", CYLINDER], ["A_re", "A_im"], ["envelope_A_even_re", "envelope_A_even_im"]),
    ],
    ids=["p", "s", "modes", "envelope", "envelope_am"],
)
def test_amplitude_waist_focus_and_leak(anechoic, overrides, columns, stored):
    run = anechoic.run(FOCUS, *overrides, "time.end=230", "probe[0].every=2", "probe[1].every=2")
    on_axis, at_waist = amplitudes(run, "across", columns)
    assert on_axis == approx(1.5, rel=0.01)
    assert np.sqrt(np.log(on_axis / at_waist)) == approx(1, rel=0.01)
    # The inverse intensity on the axis is a parabola about the focus, or its root in 2D.
    x = np.linspace(0.5, 10 * LAMBDA - 0.5, 41)
    a, b, _ = np.polyfit(
        x, amplitudes(run, "along", columns) ** (-2 if CYLINDER in overrides else -4), 2
    )
    assert -b / (2 * a) == approx(5 * LAMBDA, rel=0.01)
    assert behind_the_face(run, stored) < 1e-3 * 1.5


@pytest.mark.parametrize("polarization", ["y", "z"])
def test_a_tilted_beam_finds_its_focus(anechoic, polarization):
    tilt = np.radians(30)
    run = anechoic.run(
        FOCUS,
        "maxwell={}",
        "grid={geometry='2d', cells=[160, 640], length=['5*lambda', '20*lambda'], origin=[0, '-11*lambda']}",
        "laser[0].focus=['2*lambda', 0]",
        "laser[0].angle=30",
        f"laser[0].polarization={polarization}",
        f"probe=[{{name='across', every=3, points=2, position=['2*lambda', 0], to={[float(2 * LAMBDA * (1 - np.sin(tilt))), float(2 * LAMBDA * np.cos(tilt))]}}}]",
    )
    on_axis, at_waist = amplitudes(run, "across", ["Bz" if polarization == "y" else "Ez"])
    assert on_axis == approx(1.5, rel=0.01)
    assert np.sqrt(np.log(on_axis / at_waist)) == approx(1, rel=0.01)
    assert behind_the_face(run, ["maxwell_Ey", "maxwell_Ez"]) < 1e-3 * 1.5


def test_a_placed_pulse_has_no_divergence_and_goes_one_way(anechoic):
    run = anechoic.run(
        """
        grid = { geometry = "3d", cells = [200, 40, 40], cell_size = [0.4, 1.5, 1.5], origin = [-40, -30, -30] }
        time.end = 100
        maxwell = {}
        output.every = 10000
        laser = [{ a0 = 1, waist = 9, duration = 13, placed = true, polarization = [0, 1, [0, 1]] }]
        """
    )
    for name in "EB":
        parts = [field(run, f"{name}/{axis}", 0)[0] for axis in "xyz"]
        inner = slice(1, None) if name == "E" else slice(None, -1)
        slopes = [
            np.diff(part, axis=n)[tuple(slice(None) if m == n else inner for m in range(3))]
            for n, part in enumerate(parts)
        ]
        assert np.abs(slopes[0] / 0.4 + slopes[1] / 1.5 + slopes[2] / 1.5).max() < 1e-13
    scalars = table(run)
    assert scalars["peak_E"][0] == approx(np.sqrt(0.5), rel=0.02)
    assert scalars["energy_out_x_low"][-1] < 1e-4 * scalars["energy"][0]
    left = sum(scalars[name][-1] for name in scalars.dtype.names if name.startswith("energy_out"))
    assert left + scalars["energy"][-1] == approx(scalars["energy"][0], rel=1e-3)


def test_a_window_that_would_cut_the_laser_off_is_announced(anechoic):
    deck = anechoic.deck(FOCUS, "maxwell={}", "window.start=100")
    assert "injection ends when the window starts" in anechoic("check", *deck).stderr
    assert not anechoic("check", *anechoic.deck(FOCUS, "maxwell={}", "window.start=181")).stderr
