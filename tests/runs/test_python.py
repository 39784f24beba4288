"""The Python package against the program, and what it does with mistakes."""

import gc
import os
import pickle
import signal
import tomllib
import warnings

import numpy as np
import pytest
from conftest import needs_python_module
from decks import ENVELOPE, EVERYTHING, MAXWELL_2D, MAXWELL_3D, MODES, VARIANTS
from results import EXAMPLES, assert_same_bits, field, summary, table
from tolerance import approx

# Without the module, the build holds no package to import.
package = pytest.importorskip("anechoic", reason="the Python module was not built")
DeckWarning, InputError, Simulation = package.DeckWarning, package.InputError, package.Simulation

pytestmark = [needs_python_module, pytest.mark.filterwarnings("ignore::anechoic.DeckWarning")]

PLASMA = """
grid = { geometry = "2d", cells = [24, 10], cell_size = [0.5, 0.8] }
time = { dt = 0.3, steps = 60 }
maxwell = { pml.cells = 4, initial.Ez = "sin(x*y)" }
window.start = 6
output = { every = 20, fields = ["E", "B", "rho", "J"] }

[[species]]
name = "electrons"
density = "0.01*(1 + x/8)"
per_cell = [2, 2]
"""
DECKS = {
    "2d": MAXWELL_2D,
    "3d": MAXWELL_3D,
    "modes": MODES,
    "envelope": ENVELOPE,
    "everything": EVERYTHING,
    "particles": PLASMA,
}


def flat(**changes):
    return Simulation(tomllib.loads(MAXWELL_2D), **changes)


@pytest.mark.parametrize("name", DECKS)
def test_steps_give_the_programs_bits(anechoic, tmp_path, name):
    reference = anechoic.run(DECKS[name])
    with Simulation(tomllib.loads(DECKS[name]), output=tmp_path / "ours") as simulation:
        for steps in (1, 1, 0, 5, 13):
            simulation.step(steps)
            simulation.scalars()
            for one in simulation.fields:
                simulation.field(one)
        simulation.run()
    assert_same_bits(tmp_path / "ours", reference)
    for path in reference.glob("*.csv"):
        assert (tmp_path / "ours" / path.name).read_text() == path.read_text()
    assert summary(tmp_path / "ours")["status"] == "finished"


@pytest.mark.parametrize("name", DECKS)
def test_a_field_is_what_a_dump_holds(tmp_path, name):
    simulation = Simulation(tomllib.loads(DECKS[name]), output=tmp_path)
    simulation.run()
    results = package.open(tmp_path)
    assert results.fields
    for one in results.fields:
        ours, dumped = simulation.field(one), results.field(one)
        assert ours.dtype == dumped.dtype
        np.testing.assert_array_equal(ours, dumped, one)
        assert list(ours.coordinates) == list(dumped.coordinates)
        for axis, places in ours.coordinates.items():
            assert places == approx(dumped.coordinates[axis]), (one, axis)
        for key in ("time", "unit", "length_unit", "time_unit"):
            assert getattr(ours, key) == approx(getattr(dumped, key), rel=0), (one, key)


def test_units_and_places():
    ez = flat().field("Ez")
    x, y = ez.coordinates.values()
    np.testing.assert_allclose(ez[1:], np.sin(np.outer(x, y))[1:], atol=1e-14)
    assert (ez.unit, ez.unit_name) == (approx(4.013e12, rel=1e-3), "V/m")
    assert ez.length_unit == approx(0.8e-6 / (2 * np.pi))
    assert pickle.loads(pickle.dumps(ez)).unit == ez.unit
    assert type(ez * 2) is type(ez[1:]) is np.ndarray


def test_results_have_scalars_probes_and_particles(anechoic, tmp_path):
    line = "probe=[{name='line', position=[1, 1], to=[9, 5], points=4, every=2}]"
    run = anechoic.run(PLASMA, line, "window=")
    results = package.open(run)
    assert results.steps == [0, 20, 40, 60]
    np.testing.assert_array_equal(results.field("Ez", 20), field(run, "E/z", 20)[0])
    for name in table(run).dtype.names:
        np.testing.assert_array_equal(results.scalars()[name], table(run)[name])
    assert results.probe("line")["Ez"].shape == (31, 4)
    assert results.probe("line")["Ez"].ravel().tolist() == table(run, "probe_line")["Ez"].tolist()

    simulation = Simulation(tomllib.loads(PLASMA), set={"window": None})
    simulation.run()
    ours, dumped = simulation.particles("electrons"), results.particles("electrons")
    assert len(ours["id"]) > 500
    for name, column in dumped.items():
        ordered = ours[name][np.argsort(ours["id"])]
        assert ordered == approx(column[np.argsort(dumped["id"])]), name


def test_runs_with_other_time_steps_are_drawn_at_the_same_time(anechoic):
    coarse = anechoic.run(PLASMA)
    fine = anechoic.run(PLASMA, "time={dt=0.15, steps=120}")
    titles = [axes.get_title() for axes in package.plot(coarse, fine, species="electrons").axes]
    assert f"{coarse.name}: electrons at step 60" in titles
    assert f"{fine.name}: electrons at step 120" in titles
    titles = [axes.get_title() for axes in package.plot(coarse, fine, step=20).axes]
    assert f"{fine.name}, t = 6" in titles


def test_functions_take_the_place_of_formulas():
    calls = []

    def density(x):
        calls.append(len(x))
        return 0.01 * (1 + x / 8)

    deck = tomllib.loads(PLASMA)
    changes = {"species[0].density": density, "maxwell.initial.Ez": lambda x, y: np.sin(x * y)}
    ours, reference = Simulation(deck, set=changes), Simulation(deck)
    ours.run()
    reference.run()
    np.testing.assert_allclose(ours.field("Ey"), reference.field("Ey"), atol=1e-12)
    assert sum(calls) > 50 * len(calls)


def test_a_complex_function_gives_both_parts():
    deck = tomllib.loads(ENVELOPE)
    ours = Simulation(
        deck, set={"envelope.initial": lambda x, r, t: np.cos(x * r - t) + 1j * np.sin(x)}
    )
    reference = Simulation(deck)
    ours.step(5)
    reference.step(5)
    np.testing.assert_allclose(ours.field("A"), reference.field("A"), atol=1e-13)


@pytest.mark.parametrize(
    ("function", "error", "words"),
    [
        (lambda x, y: np.zeros(3), InputError, "returns the shape"),
        (lambda x, y: "x", InputError, "not real numbers"),
        (lambda x, y: np.log(x - 3), InputError, "maxwell.initial.Ez"),
        (lambda x, q: x, InputError, "q"),
        (lambda: 1, InputError, "name the function's parameters"),
        (lambda x, y: 1 / 0, ZeroDivisionError, "division"),
        (lambda x, y: flat().dt, RuntimeError, "use a callback"),
    ],
)
def test_a_bad_function_is_named(function, error, words):
    with pytest.raises(error, match=words):
        flat(set={"maxwell.initial.Ez": function})
    flat().step()


def test_mistakes_have_the_programs_messages(anechoic):
    path = anechoic.deck(MAXWELL_2D.replace("cell_size", "cell_sise"))[0]
    with pytest.raises(InputError) as raised:
        Simulation(path)
    assert "cell_size" in str(raised.value)
    assert str(raised.value) in anechoic("check", path, status=2).stderr
    simulation = flat()
    for mistake in (simulation.field, simulation.view, simulation.particles):
        with pytest.raises(InputError, match='"Ew"; it has'):
            mistake("Ew")
    with pytest.raises(InputError):
        simulation.step(-1)
    with pytest.warns(DeckWarning, match="nothing is written"):
        simulation.run()


def test_earlier_results_are_kept(tmp_path):
    flat(output=tmp_path).run()
    for replace in (lambda: flat(output=tmp_path), lambda: flat().checkpoint(tmp_path)):
        with pytest.raises(InputError, match="overwrite"):
            replace()
    assert package.open(tmp_path).steps == [0, 20, 40, 60]


@pytest.mark.parametrize("variant", [[], VARIANTS["walls"]], ids=["2d", "walls"])
def test_program_and_package_restart_each_other(anechoic, tmp_path, variant):
    reference = anechoic.run(EVERYTHING, *variant)
    deck = tomllib.loads(EVERYTHING)
    changes = dict(word.split("=", 1) for word in variant)
    if changes:
        changes["maxwell.initial"] = {"Ex": "sin(x*r)"}
    with Simulation(deck, set=changes) as simulation:
        simulation.step(77)
        saved = simulation.checkpoint(tmp_path / "saved")
    later = ["--restart", saved]
    middle = anechoic.run(
        EVERYTHING, *variant, "time.steps=130", "checkpoint.every=130", flags=later
    )
    with Simulation(deck, set=changes, restart=middle, output=tmp_path / "last") as simulation:
        assert simulation.steps_done == 130
        simulation.run()
    assert_same_bits(tmp_path / "last", reference, "fields_000200.h5")


def test_a_restart_notices_another_function(tmp_path):
    deck = tomllib.loads(PLASMA)
    first = {"species[0].density": lambda x: 0.01 + 0 * x}
    saved = Simulation(deck, set=first).checkpoint(tmp_path)
    Simulation(deck, set=first, restart=saved).step()
    with pytest.raises(InputError, match="density"):
        Simulation(deck, set={"species[0].density": lambda x: 0.02 + 0 * x}, restart=saved)


@pytest.mark.parametrize("precision", ["single", "double"])
def test_a_view_is_the_solvers_memory(precision):
    pulse = "exp(-(x - 6)^2 - (y - 3)^2)"
    reference = flat(set={"precision": precision, "maxwell.initial": {"Ez": pulse}})
    reference.step(3)
    ours = flat(set={"precision": precision, "maxwell.initial": None})
    ours.step(3)
    np.from_dlpack(ours.view("Ez"))[...] = np.from_dlpack(reference.view("Ez"))
    for name in ("Bx", "By"):
        ours.view(name).write(reference.view(name).read())
    ours.step(9)
    reference.step(9)
    assert np.abs(reference.field("Ez")).max() > 0.1
    np.testing.assert_allclose(ours.field("Ez"), reference.field("Ez"), atol=1e-6)


def test_a_view_of_modes_has_a_dumps_order():
    simulation = Simulation(tomllib.loads(MODES))
    view = simulation.view("Er")
    values = np.random.default_rng(1).normal(size=view.shape)
    view.write(values)
    np.testing.assert_array_equal(np.from_dlpack(view), values)
    np.testing.assert_array_equal(simulation.field("Er"), values)


def test_a_view_outlives_its_simulation():
    simulation = flat()
    view = simulation.view("Ez")
    array = np.from_dlpack(view)
    before = array.copy()
    simulation.close()
    with pytest.raises(RuntimeError, match="closed"):
        view.read()
    with pytest.raises(RuntimeError, match="closed"):
        simulation.step()
    del simulation, view
    gc.collect()
    flat(set={"maxwell.initial.Ez": 7 * "x*" + "x"}).step(5)
    np.testing.assert_array_equal(array, before)
    array[...] = 1


def test_a_shape_that_does_not_fit_changes_nothing():
    view = flat().view("Ez")
    before = view.read()
    for wrong in (before.T, before[0], before * np.nan, before * 1j):
        with pytest.raises(InputError):
            view.write(wrong)
    np.testing.assert_array_equal(view.read(), before)


def test_a_run_goes_on_after_an_exception_in_a_callback(anechoic, tmp_path):
    seen = []

    def look(simulation):
        seen.append(simulation.steps_done)
        if simulation.steps_done == 14:
            raise KeyError("ours")

    simulation = flat(output=tmp_path / "ours")
    with pytest.raises(KeyError, match="ours"):
        simulation.run(look, every=7)
    simulation.run(look, every=7)
    assert seen == list(range(7, 60, 7))
    assert_same_bits(tmp_path / "ours", anechoic.run(MAXWELL_2D))


def test_ctrl_c_leaves_a_checkpoint(anechoic, tmp_path):
    simulation = flat(output=tmp_path / "ours")
    with pytest.raises(KeyboardInterrupt):
        simulation.run(lambda _: os.kill(os.getpid(), signal.SIGINT), every=25)
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    assert summary(tmp_path / "ours")["status"] == "stopped"
    again = flat(restart=tmp_path / "ours")
    assert again.steps_done == 25
    again.run()
    assert_same_bits(tmp_path / "ours", anechoic.run(MAXWELL_2D))


def test_the_progress_bar_reaches_the_end(capsys):
    flat().run(progress=True)
    assert "60/60" in capsys.readouterr().err


def test_simulations_side_by_side_do_not_meet():
    decks = [tomllib.loads(text) for text in (EVERYTHING, PLASMA, MODES, PLASMA)]
    together = [Simulation(deck) for deck in decks]
    for _ in range(20):
        for simulation in together:
            simulation.step(2)
    for deck, simulation in zip(decks, together, strict=True):
        with Simulation(deck) as alone:
            alone.step(40)
            np.testing.assert_array_equal(simulation.field("Ex"), alone.field("Ex"))


def test_a_tuned_profile_works_in_a_plain_yee_loop():
    dx, dt, inside = 0.3, 0.2, 400
    layer = package.tune(dx, dt, cells=6, angles=(0, 30))
    assert layer.reflection([0.8, 1.0, 1.2]).max() < 1e-5

    def run(cells):
        """Ez on nodes and By between them, each with s = κ + σ/∂t."""
        depth = np.arange(2 * (cells + layer.cells) + 1) / 2 - cells
        sigma = np.interp(depth, layer.depths, layer.sigma, left=0)
        kappa = np.interp(depth, layer.depths, layer.kappa, left=1)
        keep, gain = (
            (kappa - sigma * dt / 2) / (kappa + sigma * dt / 2),
            dt / dx / (kappa + sigma * dt / 2),
        )
        x = dx * np.arange(cells + layer.cells + 1)
        e, b = np.exp(-(((x - 60) / 12) ** 2)) * np.cos(x), np.zeros(len(x) - 1)
        for _ in range(600):
            b = keep[1::2] * b + gain[1::2] * np.diff(e)
            e[1:-1] = keep[2:-1:2] * e[1:-1] + gain[2:-1:2] * np.diff(b)
        return e[:inside]

    assert np.abs(run(inside) - run(3 * inside)).max() < 1e-5


def test_the_tuner_takes_any_unit_and_a_wanted_echo():
    plain = package.tune(0.3, 0.2, echo=1e-5)
    assert (
        plain.predicted_echo <= 1e-5 < package.tune(0.3, 0.2, cells=plain.cells - 1).predicted_echo
    )
    micro = package.tune(0.3e-6, 0.2e-6, cells=plain.cells, frequencies=(0.7e6, 1.3e6))
    assert micro.predicted_echo == approx(plain.predicted_echo, rel=0.3)
    with pytest.raises(InputError, match="dt"):
        package.tune(0.3, 0.4)


def test_reflect_gives_the_layers_of_a_run(anechoic):
    path = EXAMPLES / "envelope_and_maxwell.toml"
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        layers = package.reflect(path)
    used = Simulation(path).summary["layers"]
    assert [layer.predicted_echo for layer in layers] == [one["predicted_echo"] for one in used]
    assert {layer.solver for layer in layers} == {"maxwell", "envelope"}
