"""Runs side by side share none of Open MPI's session folders, and leave none behind."""

import contextlib
import os
import subprocess
import sys
import time

import pytest
from conftest import needs_python_module
from decks import MAXWELL_2D

pytestmark = pytest.mark.skipif(
    bool(os.environ.get("ANECHOIC_LAUNCHER")), reason="every process has a launcher"
)


@pytest.fixture
def temporary(tmp_path, monkeypatch):
    """An empty folder that is TMPDIR for all that the test starts."""
    folder = tmp_path / "tmp"
    folder.mkdir()
    monkeypatch.setenv("TMPDIR", str(folder))
    return folder


@pytest.fixture
def open_mpi(anechoic):
    if "Open MPI" not in anechoic("info").stdout:
        pytest.skip("only Open MPI has session folders")


@contextlib.contextmanager
def endless_runs(anechoic, count):
    """Starts runs at one moment, waits until all step, and afterwards stops them by a signal."""
    deck = anechoic.deck(MAXWELL_2D, "time.steps=1e9", "output.every=0", "output.scalars_every=1e6")
    folders = [anechoic.folder / f"endless{n}" for n in range(count)]
    with contextlib.ExitStack() as stack:
        runs = [stack.enter_context(anechoic.start("run", *deck, "--output", f)) for f in folders]
        for run in runs:
            stack.callback(run.kill)
        deadline = time.monotonic() + 300
        while not all((folder / "summary.json").exists() for folder in folders):
            assert time.monotonic() < deadline
            assert all(run.poll() is None for run in runs)
            time.sleep(0.01)
        yield
        for run in runs:
            run.terminate()
        assert [run.wait(timeout=300) for run in runs] == [0] * count


@pytest.mark.usefixtures("open_mpi")
def test_runs_side_by_side_have_a_folder_each(anechoic, temporary):
    with endless_runs(anechoic, 4):
        assert not list(temporary.glob("ompi.*"))
        assert len({session.parent for session in temporary.glob("*/ompi.*")}) == 4
    assert not list(temporary.iterdir())


@pytest.mark.usefixtures("open_mpi")
def test_a_users_own_place_is_kept(anechoic, temporary, monkeypatch):
    if "Open MPI v4" not in anechoic("info").stdout:
        pytest.skip("only Open MPI 4 has this setting")
    own = anechoic.folder / "own"
    monkeypatch.setenv("OMPI_MCA_orte_tmpdir_base", str(own))
    with endless_runs(anechoic, 1):
        assert list(own.glob("ompi.*"))
        assert not list(temporary.glob("*/ompi.*"))
    assert own.is_dir()
    assert not list(temporary.iterdir())


@pytest.mark.parametrize("ranks", [1, 2])
def test_no_folder_stays_after_bad_input_or_a_failure(anechoic, temporary, ranks):
    overflow = ["precision=single", "current=[{Jz=1e38, time=1e38}]"]
    anechoic.run(MAXWELL_2D, "time.steps=-1", status=2, ranks=ranks)
    assert not list(temporary.iterdir())
    anechoic.run(MAXWELL_2D, *overflow, status=1, ranks=ranks)
    assert not list(temporary.iterdir())


@needs_python_module
@pytest.mark.parametrize("end", ["", "raise RuntimeError", "raise KeyboardInterrupt"])
def test_a_script_has_a_folder_and_keeps_its_tmpdir(temporary, end):
    script = f"""
import anechoic, os, subprocess, tomllib
simulation = anechoic.Simulation(tomllib.loads({MAXWELL_2D!r}))
print(*os.listdir(os.environ["TMPDIR"]), flush=True)
subprocess.run(["printenv", "TMPDIR"])
{end}
"""
    done = subprocess.run(
        [sys.executable, "-B", "-c", script],
        cwd=temporary.parent,
        capture_output=True,
        text=True,
        timeout=300,
    )
    assert (done.returncode != 0) == bool(end), done.stderr
    folder, inherited = done.stdout.splitlines()
    assert folder.startswith("anechoic.")
    assert inherited == str(temporary)
    assert not list(temporary.iterdir())
