"""anechoic.attached, round a solver in NumPy."""

import re
from pathlib import Path

import numpy as np
import pytest
from anechoic import DeckWarning, InputError, attached
from conftest import needs_c_library
from numpy_host import DT, DX, Host
from test_python_scripts import python
from tolerance import approx

pytestmark = [needs_c_library, pytest.mark.filterwarnings("ignore:the layer at")]
HERE = Path(__file__).parent


class OnlyDlpack:
    def __init__(self, array):
        self.__dlpack__ = array.__dlpack__


def echo_of(host, steps=200):
    wide = Host((200, 200)).with_pulse()
    worst = 0
    for _ in range(steps // 20):
        host.step(20)
        wide.step(20)
        worst = max(worst, np.abs(host.own(host.e) - wide.own(wide.e)[:, 68:132, 68:132]).max())
    return worst


@pytest.mark.parametrize(("dtype", "wrap"), [(float, np.asarray), (np.float32, OnlyDlpack)])
def test_a_pulse_leaves(dtype, wrap):
    host = Host((64, 64), dtype).with_pulse().attach(wrap)
    assert echo_of(host) < 1e-5
    assert set(host.layers.predicted_echo) == {"x-", "x+", "y-", "y+"}


def test_a_thin_layer_warns_and_echoes_no_more_than_it_says():
    with pytest.warns(DeckWarning, match="may echo"):
        host = Host((64, 64)).with_pulse().attach(layer_cells=2, wavelengths=(5 * DX, 16 * DX))
    predicted = host.layers.predicted_echo["x+"]
    assert predicted / 100 < echo_of(host) < predicted


def test_a_profile_can_be_read_and_given_back():
    tuned = Host((32, 24)).with_pulse().attach(faces={"y": 6}, angles=(0, 50), alpha=0.01)
    sigma, kappa = tuned.layers.profile("y+")
    assert len(sigma) == 11
    assert sigma[-1] > sigma[0] > 0
    profiles = {"x": tuned.layers.profile("x-"), "y": (sigma, kappa)}
    given = Host((32, 24)).with_pulse().attach(faces={"y": 6}, alpha=0.01, profiles=profiles)
    for host in (tuned, given):
        host.step(60)
    assert np.array_equal(tuned.e, given.e)
    assert tuned.layers.predicted_echo["y+"] < given.layers.predicted_echo["y+"]


def test_a_laser_has_its_amplitude_and_waist_at_the_focus_and_leaves_nothing():
    laser = attached.Laser(2 * np.pi, 3, 12, 16, 60, (20, 0), (0, 0, 1))
    host = Host((100, 200)).attach(incident=[laser], origin=(0, -40))
    host.step(round(60 / DT))
    across = host.own(host.e)[2, 50]
    assert across == approx(3 * np.exp(-(((np.arange(200) - 100) * DX / 12) ** 2)), abs=0.03)
    host.step(400)
    assert np.abs(host.own(host.e)).max() < 1e-3


def test_a_plane_wave_of_the_mesh_enters_exactly():
    k = 2 / DX * np.arcsin(DX / DT * np.sin(DT / 2))

    def wave(name, x, y, z, t):
        return (
            {"Ez": 1, "By": -1}.get(name, 0)
            * np.exp(1j * (k * x - t))
            * min(t / 60, 1) ** 2
            * (3 - 2 * min(t / 60, 1))
        )

    host = Host((24, 1), ghosts=1)
    host.curl = lambda f, s: np.array(
        [
            0 * host.own(f)[0],
            *(
                s * sign * (host.own(f, s)[c] - host.own(f)[c]) / DX
                for sign, c in ((-1, 2), (1, 1))
            ),
        ]
    )
    host.attach(
        faces={"y": "periodic"}, incident=[attached.Incident(wave, frequency=1, time_scale=2)]
    )
    host.step(1200)
    assert host.own(host.e)[2, :, 0] == approx(np.cos(k * DX * np.arange(24) - 300), abs=1e-4)


def test_an_exception_in_an_incident_field_reaches_the_caller():
    host = Host((8, 8)).attach(incident=[attached.Incident(lambda *_: 1 / 0)])
    with pytest.raises(ZeroDivisionError):
        host.step()


def test_a_plasma_is_the_same_as_a_number_and_as_an_array():
    density = np.zeros((24, 24))
    hosts = [
        Host((24, 24)).with_pulse().attach(**given)
        for given in ({"plasma": 0.3}, {"density": density}, {})
    ]
    density[...] = 0.3
    density[1:-1, 1:-1] = np.nan
    hosts[1].layers.set_plasma()
    for host in hosts:
        host.step(40)
    assert np.array_equal(hosts[0].e, hosts[1].e)
    assert np.abs(hosts[0].e - hosts[2].e).max() > 1e-3


def test_a_particle_that_leaves_takes_its_field_along():
    """A pair is born at rest on the face. One of them flies off, and the other is a host's charge."""

    def field(momentum, charge):
        host = Host((48, 48), ghosts=2).attach(shape=3, origin=(5, 0))
        host.layers.add_leaving([[5 + 48 * DX, 24 * DX, 0]], [momentum], [charge])
        host.step(120)
        return host

    host = field([3, 1, 0], 2.0)
    ex, ey = host.e[0], host.e[1]
    divergence = (host.own(ex) - host.own(ex, -1) + host.own(ey) - host.own(ey, 0, -1)) / DX
    # A cubic shape on the face has a sixth of its charge on the node before it.
    assert divergence[1:, 1:].sum() * DX**2 == approx(-2 / 6, rel=1e-9)
    assert not field([-3, 1, 0], 2.0).e.any()


def test_particles_behind_a_window_at_c_count_only_once_it_has_stopped():
    host = Host((16, 16)).attach(shape=1, window=1)
    host.layers.shift()
    for stopped in (False, True):
        host.layers.add_leaving([[-0.01, 3, 0]], [[-1, 0, 0]], 1)
        host.step(4)
        assert host.e.any() == stopped
        host.layers.stop_window()


def test_complex_modes_are_the_real_planes():
    random = np.random.default_rng(3)
    modes = random.normal(size=(6, 10, 8, 2)) + 1j * random.normal(size=(6, 10, 8, 2))
    planes = np.stack([modes[..., 0].real, modes[..., 1].real, modes[..., 1].imag], axis=-1)
    for arrays in (modes, planes):
        with attached.Maxwell(
            (8, 6), (1, 1), 0.4, attached.Box(arrays[:3], arrays[3:]), modes=2
        ) as layers:
            layers.advance_b()
            layers.advance_e()
    assert np.array_equal(modes[..., 1], planes[..., 1] + 1j * planes[..., 2])
    assert np.array_equal(modes[..., 0].real, planes[..., 0])
    assert planes[:, -1, 1:-1].any()


def test_an_envelope_diffracts_out_through_the_sides():
    def beam(cells, attach):
        """It is uniform along x."""
        y = 2.0 * (np.arange(-1, cells + 1) - cells / 2)
        levels = np.zeros((2, 4, cells + 2), complex) + np.exp(-((y / 10) ** 2))
        box = attached.EnvelopeBox(*levels)
        layers = attach and attached.Envelope((2, cells), (1, 2), 0.5, box, faces={"x": "periodic"})
        for step in range(2000):
            now, other = levels[step % 2], levels[1 - step % 2]
            laplacian = np.diff(now, 2) / 4
            other[:, 1:-1] = (2 * now[:, 1:-1] - (1 + 0.5j) * other[:, 1:-1] + laplacian / 4) / (
                1 - 0.5j
            )
            if attach:
                layers.advance()
                levels[:, [0, 3]] = levels[:, [1, 1]]
        return levels[0, 1, cells // 2 - 20 : cells // 2 + 21]

    assert beam(48, True) == approx(beam(1200, False), abs=1e-4)


def test_the_state_of_format_1_is_still_restored():
    stored = np.load(HERE / "attached_format_1.npz")
    host = Host((6, 4)).attach(layer_cells=3, profiles={"*": (stored["sigma"], 1)}, plasma=0.2)
    host.e[...], host.b[...] = stored["e"], stored["b"]
    host.layers.restore(stored["state"])
    host.step(10)
    assert stored["state"][0] == 1
    assert host.e == approx(stored["e_later"], abs=1e-13)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"stencil": "psatd"}, "no stencil 'psatd'"),
        ({"stencil": attached.Coefficients(d=-0.1)}, "-2 to 9 are expected"),
        ({"shape": 3}, "-2 to 9 are expected"),
        ({"faces": {"z": 4}}, "no face 'z'"),
        ({"faces": {"x": "pml"}}, "not 'pml'"),
        ({"units": {"H": 1}}, "not 'H'"),
        ({"plasma": 50}, "stable only up to"),
        ({"angles": (0, 95)}, "angles"),
        ({"wrap": np.ndarray.tolist}, "Ex is a list"),
        ({"wrap": lambda array: array.astype(int)}, "floats"),
        ({"wrap": lambda array: np.broadcast_to(array, array.shape)}, "read-only"),
        ({"density": np.zeros((8, 8), np.float32)}, "same precision"),
    ],
)
def test_mistakes_are_named(options, words):
    with pytest.raises(InputError, match=re.escape(words)):
        Host((8, 8)).attach(**options)


def test_it_needs_numpy_alone(tmp_path):
    script = """if True:
        import sys
        sys.modules.update(dict.fromkeys(["h5py", "matplotlib", "tqdm", "scipy", "anechoic._engine"]))
        import anechoic.attached, anechoic.warpx
        """
    done = python(tmp_path, "-c", script)
    assert done.returncode == 0, done.stderr


RANKS = f"""
import sys; sys.path.insert(0, {str(HERE)!r})
import numpy as np
from mpi4py import MPI
from anechoic import attached
from numpy_host import DT, DX, Host

world = MPI.COMM_WORLD
alone, shared = (Host((16, 16), ghosts=2).with_pulse() for _ in range(2))
alone.attach(shape=2, plasma=0.1)

def half(axis):
    start = [8 * world.rank * (a == axis) for a in range(2)]
    cells = [8 if a == axis else 16 for a in range(2)]
    part = np.s_[:, start[0]:, start[1]:]
    return attached.Box(shared.e[part], shared.b[part], shared.j[part], ghosts=2, start=start, cells=cells)

class Exchanging:
    def __getattr__(self, name):
        def call():
            getattr(layers, name)()
            cut = np.moveaxis(np.array([shared.e, shared.b]), 2 + axis, 0)
            first, second = world.allgather(cut)
            shared.e[...], shared.b[...] = np.moveaxis(np.concatenate([first[:10], second[10:]]), 0, 2 + axis)
        return call

axis = 0
layers = attached.Maxwell((16, 16), (DX, DX), DT, half(0), shape=2, plasma=0.1, comm=world)
shared.layers = Exchanging()
particle = [[5 * DX, -0.01, 0]], [[2, -1, 1]], [0.3]
alone.layers.add_leaving(*particle)
layers.add_leaving(*(particle if world.rank == 1 else ([], [], [])))
for axis in (0, 1):
    layers.set_boxes(half(axis))
    alone.step(15)
    shared.step(15)
assert np.abs(alone.e - shared.e).max() < 1e-14 < np.abs(alone.e).max()
saved = world.allgather(layers.save())
single = Host((16, 16), ghosts=2)
single.attach(shape=2, plasma=0.1)
single.e[...], single.b[...] = shared.e, shared.b
single.layers.restore(*saved)
alone.step(10)
single.step(10)
assert np.abs(alone.e - single.e).max() < 1e-14
try:
    single.layers.restore(saved[0])
except ValueError as error:
    print(error)
"""


def test_two_ranks_trade_their_boxes_and_restart_on_one(tmp_path):
    done = python(tmp_path, "-c", RANKS, ranks=2)
    assert done.returncode == 0, done.stderr
    assert done.stdout.count("lack a rank's part") == 2


def test_the_guide_runs(tmp_path):
    guide = (HERE.parents[1] / "docs/porting.md").read_text()
    (lines,) = re.findall(r"```python\n(.*?)```", guide, re.DOTALL)
    done = python(tmp_path, "-W", "error", "-c", lines)
    assert done.returncode == 0, done.stderr
    assert float(done.stdout) < 1e-4
