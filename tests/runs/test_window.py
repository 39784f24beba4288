"""The moving window, against a long box that stands still."""

import numpy as np
import pytest
from results import field, steps, table
from tolerance import approx

GRAZING = """
[constants]
length = 100

[grid]
geometry = "2d"
cell_size = [0.5, 1.5]
length = ["length", 60]
origin = [0, -30]

[time]
dt = 0.45
steps = 2250

[[laser]]
a0 = 1
waist = 8
duration = 9
focus = [60, 0]
placed = true

[plasma]
density = "0.002 * exp(-((x - 400)/100)^2 - (y/8)^2)"

[output]
every = 250
"""
ROUND = [
    "grid={geometry='am', modes=2, cell_size=[0.5, 1.5], length=['length', 30]}",
    "plasma.density=0.002 * exp(-((x - 400)/100)^2 - (r/8)^2)",
]
LAYERS = "pml={profile='polynomial', sigma_max=6, sigma_order=3, kappa_max=1}"


@pytest.mark.parametrize("solver", ["maxwell", "envelope"])
@pytest.mark.parametrize("shape", [[], ROUND], ids=["2d", "am"])
def test_a_pulse_grazes_the_side_layers_for_ten_box_lengths(anechoic, solver, shape):
    common = [
        *shape,
        f"{solver}.{LAYERS}",
        *(["envelope.pml.alpha=0.2"] if solver == "envelope" else []),
    ]
    moving = anechoic.run(GRAZING, *common, "window.velocity=0.99")
    fixed = anechoic.run(GRAZING, *common, "constants.length=1110")
    name = "B/" + ("t" if shape else "z") if solver == "maxwell" else "laserEnvelope"
    for step in steps(moving)[1:]:
        values, axes = field(moving, name, step)
        reference, wide_axes = field(fixed, name, step)
        along = -1 if shape else 0
        first = np.argmin(np.abs(wide_axes[along] - axes[along][0]))
        assert wide_axes[along][first] == approx(axes[along][0])
        reference = np.take(reference, range(first, first + 200), axis=along)
        assert np.abs(values - reference).max() < 2e-3 * np.abs(reference).max()
    assert axes[along][0] > 1000


NARROW = """
constants.ahead = 0
grid = { geometry = "2d", cell_size = [0.4, 1], length = ["48 + ahead", 40], origin = [0, -20] }
time = { dt = 0.32, steps = 400 }
maxwell.pml = { profile = "polynomial", sigma_max = 6, sigma_order = 3, kappa_max = 1 }
laser = [{ a0 = 1, waist = 5, duration = 7, focus = [15, 0], placed = true }]
output = { every = 50, fields = ["E", "B"] }
"""
NARROW_SHAPES = {
    "2d": [],
    "am": ["grid={geometry='am', modes=2, cell_size=[0.4, 1], length=['48 + ahead', 20]}"],
}


def window_error(anechoic, velocity, *setting):
    """The largest difference from a long box in any cell, over the peak, and the window's run."""
    moving = anechoic.run(NARROW, *setting, f"window.velocity={velocity}", ranks=2)
    fixed = anechoic.run(NARROW, *setting, "constants.ahead=140")
    modes = any("'am'" in one for one in setting)
    names = ["E/z", "E/r", "B/t"] if modes else ["E/x", "E/y", "B/z"]
    along = -1 if modes else 0
    error = 0
    for step in steps(moving):
        for name in names:
            values, axes = field(moving, name, step)
            reference, wide_axes = field(fixed, name, step)
            first = np.argmin(np.abs(wide_axes[along] - axes[along][0]))
            reference = np.take(reference, range(first, first + 120), axis=along)
            error = max(error, np.abs(values - reference).max())
    return error / np.abs(field(fixed, names[1], 0)[0]).max(), moving


@pytest.mark.parametrize("stencil", ["yee", "ndfx"])
@pytest.mark.parametrize("shape", NARROW_SHAPES)
def test_a_window_at_c_is_a_long_box_up_to_its_rear_face(anechoic, shape, stencil):
    # Side layers would differ a little from those of the long box, by what they have carried along.
    sides = "r='pec'" if shape == "am" else "y='periodic'"
    error, run = window_error(
        anechoic,
        1,
        *NARROW_SHAPES[shape],
        f"maxwell={{stencil='{stencil}', boundaries={{x='pml', {sides}}}}}",
        "laser=[{a0=1, waist=4, duration=5, focus=[10, 0], placed=true}]",
    )
    assert error < 1e-4
    crossing = field(run, "B/t")[0][..., 0] if shape == "am" else field(run, "B/z")[0][0]
    assert np.abs(crossing).max() > 1e-2


def test_a_wake_crosses_the_rear_face_undisturbed(anechoic):
    error, run = window_error(
        anechoic,
        1,
        "maxwell={boundaries={x='pml', y='periodic'}}",
        "species=[{name='e', density='0.02*(x > 30)', per_cell=[1, 1], dump=false}]",
    )
    assert error < 1e-4
    assert np.abs(field(run, "E/x")[0][0]).max() > 1e-3


@pytest.mark.parametrize("shape", NARROW_SHAPES)
def test_a_beam_leaves_a_slow_window_by_the_front_and_no_charge_enters(anechoic, shape):
    error, run = window_error(anechoic, 0.5, *NARROW_SHAPES[shape])
    assert error < 0.03
    if shape == "2d":
        ex, ey = field(run, "E/x")[0], field(run, "E/y")[0]
        assert np.abs(np.diff(ex, axis=0)[:, 1:] / 0.4 + np.diff(ey, axis=1)[1:]).max() < 1e-12


@pytest.mark.parametrize(("stencil", "velocity"), [("yee", 0.1), ("yee", 0.5), ("ndfx", 0.5)])
def test_noise_dies_away_in_a_slow_window_in_3d(anechoic, stencil, velocity):
    run = anechoic.run(
        f"""
        grid = {{ geometry = "3d", cells = [12, 4, 4], cell_size = [0.5, 0.8, 0.8] }}
        time = {{ dt = 0.36, steps = 4000 }}
        window.velocity = {velocity}
        output.scalars_every = 1000

        [maxwell]
        stencil = "{stencil}"
        pml.cells = 6
        initial = {{ Ez = "sin(999*x*y*(x + z))", By = "sin(777*x*z*(x + y))" }}
        """
    )
    peak = table(run)["peak_E"]
    assert peak[-1] < peak[1] / 2 < peak[0] / 20


STILL = """
grid = { geometry = "3d", cells = [9, 5, 6], cell_size = [0.3, 0.5, 0.7], origin = [-1, 2, 3] }
time = { dt = 0.2, steps = 200 }
output.every = 100
"""


@pytest.mark.parametrize("window", [[], ["window={velocity=0.8, start=3, stop=30}"]])
@pytest.mark.parametrize("key", ["background", "initial"])
def test_uniform_fields_stay(anechoic, key, window):
    run = anechoic.run(STILL, f"maxwell.{key}={{Bx=1, By=-2, Ez=3}}", *window)
    for name, value in {"B/x": 1, "B/y": -2, "B/z": 0, "E/z": 3, "E/x": 0}.items():
        assert field(run, name)[0] == approx(value, abs=1e-12)
    assert field(run, "B/x")[1][0][0] == approx(-1 + (21.6 if window else 0))


def test_coordinates_stay_those_of_the_laboratory(anechoic):
    # A static field that is linear in x.
    run = anechoic.run(
        STILL,
        "grid.cells=[400, 1, 1]",
        "time.steps=100",
        "maxwell={boundaries={x='pec', y='periodic', z='periodic'}, initial={Ex='x'}}",
        "window.velocity=1",
        "probe=[{name='fixed', position=[5, 2, 3]}, {name='moving', position=[5, 2, 3], follow_window=true}]",
    )
    values, (x, _, _) = field(run, "E/x")
    assert x[0] == approx(-1 + 66.5 * 0.3)
    assert values[:334, 0, 0] == approx(x[:334])
    moving, fixed = table(run, "probe_moving"), table(run, "probe_fixed")
    assert moving["Ex"] == approx(moving["x"])
    assert moving["x"][-1] == approx(5 + 66 * 0.3)
    assert fixed["Ex"][:30] == approx(5)
    assert np.isnan(fixed["Ex"][32:]).all()


def test_slices_and_strides(anechoic):
    linear = "maxwell={initial={Ey='x + 10*y + 100*z'}, boundaries='silver-muller'}"
    run = anechoic.run(
        STILL,
        linear,
        "time.steps=0",
        "output.region={x=[-0.5, 9], z=4.5}",
        "output.stride=[3, 2, 1]",
        ranks=3,
    )
    values, axes = field(run, "E/y")
    x, y, z = np.meshgrid(*axes, indexing="ij")
    assert values.shape == (3, 3, 1)
    assert (x.min(), y.min(), z.min()) == approx((-0.7, 2.25, 4.4))
    assert values == approx(x + 10 * y + 100 * z)


@pytest.mark.parametrize("velocity", [1, 0.9, 0.2])
def test_noise_does_not_grow_in_a_window(anechoic, velocity):
    run = anechoic.run(
        """
        grid = { geometry = "am", modes = 2, cells = [30, 10], cell_size = [0.5, 1.5] }
        time = { dt = 0.45, steps = 20000 }
        maxwell.initial = { mode = 1, Er = "sin(999*x*r*x)", Bx = "sin(777*x*r*r)" }
        envelope.initial = "sin(999*x*r*x)"
        output.scalars_every = 5000
        """,
        f"window.velocity={velocity}",
    )
    for name in ["peak_E", "peak_A"]:
        assert table(run)[name][-1] < table(run)[name][1]


@pytest.mark.parametrize("sides", ["pml", "pec", "silver-muller"])
@pytest.mark.parametrize(
    ("ends", "velocity"), [("pml", 0.5), ("pml", 1), ("pec", 1), ("silver-muller", 1)]
)
@pytest.mark.parametrize("geometry", ["2d", "3d", "am"])
def test_corners_between_unlike_walls_do_not_grow_in_a_window(
    anechoic, geometry, ends, velocity, sides
):
    axes = {"2d": "y", "3d": "yz", "am": "r"}[geometry]
    noise = f'"sin(999*x*{axes[0]}*(x + {axes[-1]}))"'
    across = f"mode = 1, Et = {noise}" if geometry == "am" else f"Ez = {noise}"
    walls = ", ".join(f'{axis} = "{sides}"' for axis in axes).replace(
        'r = "silver-muller"', 'r = "buneman"'
    )
    run = anechoic.run(
        f"""
        grid = {{ geometry = "{geometry}", cells = {[24] + [6] * len(axes)}, cell_size = {[0.5] + [1.5] * len(axes)} }}
        time.steps = 2000
        maxwell = {{ boundaries = {{ x = "{ends}", {walls} }}, pml.cells = 6, initial = {{ Ex = {noise}, {across} }} }}
        window = {{ velocity = {velocity}, start = 20 }}
        output.scalars_every = 1000
        """,
        *(["grid.modes=2"] if geometry == "am" else []),
    )
    assert table(run)["energy"][-1] < table(run)["energy"][0] / 100
    assert "window.velocity" not in anechoic.last.stderr


def test_a_slow_window_with_a_wall_at_its_rear_gets_a_warning(anechoic):
    anechoic.run(STILL, "window.velocity=0.5", "maxwell.boundaries=pec", "time.steps=0")
    assert "wall at the rear" in anechoic.last.stderr


def test_a_window_that_an_envelope_outruns_gets_a_warning(anechoic):
    anechoic.run(STILL, "window.velocity=0.5", "envelope.initial=1", "time.steps=0")
    assert "outrun this window" in anechoic.last.stderr
