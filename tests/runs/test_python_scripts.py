"""Whole scripts: the examples, the manual's lines, and several ranks."""

import os
import re
import subprocess
import sys
import textwrap

import numpy as np
import pytest
from conftest import MPI_ENVIRONMENT, launcher, needs_python_module
from decks import EVERYTHING, MAXWELL_2D
from results import EXAMPLES, assert_same_bits, summary
from tolerance import approx

pytestmark = needs_python_module

PREAMBLE = """
import tomllib, warnings, numpy as np, anechoic
warnings.simplefilter("ignore")
"""


def python(folder, *arguments, ranks=1):
    return subprocess.run(
        [*launcher(ranks), sys.executable, "-B", *arguments],
        cwd=folder,
        env=os.environ | MPI_ENVIRONMENT,
        capture_output=True,
        text=True,
        timeout=300,
    )


def script(folder, deck, body, ranks=2, status=0):
    text = f"{PREAMBLE}deck = tomllib.loads({deck!r})\n{textwrap.dedent(body)}"
    done = python(folder, "-c", text, ranks=ranks)
    assert done.returncode == status, done.stderr
    return done


def example(folder, name):
    done = python(folder, EXAMPLES / f"python/{name}.py")
    assert (done.returncode, done.stderr) == (0, "")
    assert (folder / f"output/{name}.png").stat().st_size > 10000
    return done.stdout


def test_the_scan_of_echo_against_thickness(tmp_path):
    echoes = [float(line.split()[-1]) for line in example(tmp_path, "echo_scan").splitlines()]
    assert np.all(np.diff(echoes) < 0)
    assert echoes[0] > 1e-5
    assert echoes[-1] < 1e-6


def test_the_pulse_from_lasy(tmp_path):
    a0, wake = map(float, re.findall(r"= ([\d.]+)", example(tmp_path, "lasy_pulse")))
    # 50 mJ in a Gaussian of 9 µm and 18 fs; the plasma focuses it a little.
    intensity = 0.05 / (np.pi / 2) ** 1.5 / 9e-4**2 / 18e-15
    assert a0 == approx(0.855 * 0.8 * np.sqrt(intensity / 1e18), rel=0.15)
    # Linear theory, with the usual relativistic factor.
    k_tau = np.sqrt(0.004) * 18e-15 * 2 * np.pi * 299792458 / 0.8e-6
    linear = np.sqrt(np.pi / 2) * k_tau / 4 * np.exp(-(k_tau**2) / 8) * a0**2
    assert wake == approx(4013 * np.sqrt(0.004) * linear / np.sqrt(1 + a0**2 / 2), rel=0.2)


def test_the_manuals_lines_run(tmp_path):
    page = (EXAMPLES.parents[1] / "docs/python.md").read_text()
    blocks = re.findall(r"```python\n(.*?)```", page, re.DOTALL)
    assert len(blocks) > 4
    done = python(tmp_path, "-c", "\n".join(blocks))
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("first", ["", "from mpi4py import MPI"], ids=["alone", "mpi4py"])
def test_two_ranks_give_the_programs_bits(anechoic, tmp_path, first):
    reference = anechoic.run(EVERYTHING)
    body = f"""
        {first}
        simulation = anechoic.Simulation(deck, output="ours")
        simulation.run(lambda now: now.scalars(), every=30)
        assert simulation.summary["ranks"] == 2
        assert (simulation.field("Ez") == anechoic.open("ours").field("Ez")).all()
        array = np.from_dlpack(simulation.view("Ez"))
        assert array.size < simulation.field("Ez").size
        """
    script(tmp_path, EVERYTHING, body)
    assert_same_bits(tmp_path / "ours", reference)


def test_writing_on_two_ranks_equals_writing_on_one(tmp_path):
    body = """
        from mpi4py import MPI
        found = []
        for comm in (MPI.COMM_WORLD, MPI.COMM_SELF):
            simulation = anechoic.Simulation(deck, comm=comm)
            simulation.step(3)
            for name in ("Ez", "Ey", "Bx", "Bz"):
                view = simulation.view(name)
                x, y = view.coordinates.values()
                np.from_dlpack(view)[...] += np.outer(x, y) % 1
            simulation.step(20)
            found.append([simulation.field(name) for name in simulation.fields])
        assert np.array_equal(*found)
        """
    script(tmp_path, MAXWELL_2D, body)


def test_ctrl_c_on_one_rank_stops_both(tmp_path):
    body = """
        import os, signal
        simulation = anechoic.Simulation(deck, output="ours")
        try:
            simulation.run(lambda now: now.rank and os.kill(os.getpid(), signal.SIGINT), every=25)
        except KeyboardInterrupt:
            print(simulation.steps_done)
        """
    assert re.findall("25", script(tmp_path, MAXWELL_2D, body).stdout) == ["25", "25"]


@pytest.mark.parametrize(
    ("call", "words"),
    [
        ("simulation.run(lambda now: 1 / now.rank)", "ZeroDivisionError"),
        ("1 / simulation.rank; simulation.run()", "ZeroDivisionError"),
        ("simulation.rank or simulation.field('Ez'); simulation.run()", "the same calls"),
    ],
)
def test_a_mistake_on_one_rank_hangs_none(tmp_path, call, words):
    body = f"simulation = anechoic.Simulation(deck); {call}"
    assert words in script(tmp_path, MAXWELL_2D, body, status=1).stderr


FRONT = """
grid = { geometry = "2d", cells = [24, 8], cell_size = [0.5, 0.5] }
time.steps = 60
maxwell.pml = { cells = 2, profile = "polynomial" }
window = {}
parallel.ranks = [2, 1]
species = [{ name = "e", density = 0.01 }]
"""


@pytest.mark.parametrize("leave", ["sys.exit('no')", "sys.exit()", "simulation.close()"])
def test_a_rank_that_leaves_hangs_none(tmp_path, leave):
    body = f"""
        import sys
        simulation = anechoic.Simulation(deck)
        simulation.step(2)
        {leave} if simulation.rank else simulation.run()
    """
    assert "has closed the simulation or ended" in script(tmp_path, FRONT, body, status=1).stderr


def test_all_ranks_can_catch_what_a_function_raises_on_one(tmp_path):
    body = """
        broken = []
        def density(x):
            if broken:
                raise ValueError("at the front")
            return 0.01 + 0 * x
        simulation = anechoic.Simulation(deck, set={"species[0].density": density}, output="run")
        broken.append(True)
        try:
            simulation.run()
        except (ValueError, RuntimeError) as error:
            print(type(error).__name__, "at the front" in str(error), flush=True)
    """
    out = script(tmp_path, FRONT, body).stdout
    assert (out.count("ValueError"), out.count("RuntimeError"), out.count("True")) == (1, 1, 2)
    assert summary(tmp_path / "run")["status"] == "failed"


@pytest.mark.parametrize(("name", "status"), [("SIGUSR1", 0), ("SIGTERM", 143)])
def test_a_batch_systems_signal_leaves_a_checkpoint(tmp_path, name, status):
    body = f"""
        import signal
        def send(now):
            if now.rank == 1 and now.steps_done == 7:
                signal.raise_signal(signal.{name})
        anechoic.Simulation(deck, output="run").run(send)
    """
    script(tmp_path, FRONT, body, status=status)
    assert (tmp_path / "run/checkpoints/step_000007.h5").exists()
    assert summary(tmp_path / "run")["status"] == "stopped"


def test_particles_come_as_arrays(tmp_path):
    body = """
        del deck["parallel"]
        deck["species"][0].update(temperature=0.1, density="0.01*(3 < x < 5)*(1 < y < 3)")
        first = anechoic.Simulation(deck)
        given = first.particles("e")
        second = anechoic.Simulation(deck, set={"species": [{"name": "e", "particles": given}]})
        for key, column in second.particles("e").items():
            assert key == "id" or np.abs(column - given[key]).max() <= 1e-12 * np.abs(column).max()
        print(column.size)
    """
    assert script(tmp_path, FRONT, body, ranks=1).stdout == "64\n"
