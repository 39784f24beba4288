"""The command line, as a user meets it."""

import json
import os
import pty
import re
import sys

import h5py
import pytest
from decks import MAXWELL_2D, MAXWELL_3D
from results import EXAMPLES, steps, summary, table
from tolerance import approx


@pytest.mark.parametrize("deck", sorted(EXAMPLES.rglob("*.toml")), ids=lambda path: path.stem)
def test_examples_are_valid(anechoic, deck):
    assert "time step" in anechoic("check", deck).stdout


def test_info_names_the_back_end(anechoic):
    assert "back_end" in anechoic("info").stdout


def test_a_run_writes_dumps_scalars_and_a_summary(anechoic):
    run = anechoic.run(MAXWELL_2D, "maxwell.boundaries=pec")
    assert anechoic.last.stdout.count("\n") == 1
    assert steps(run) == [0, 20, 40, 60]
    assert table(run)["energy"] == approx(table(run)["energy"][0], rel=1e-13)
    assert summary(run)["status"] == "finished"
    assert summary(run)["settings"]["grid"]["length"] == approx([11.5, 6.6])


def test_a_terminal_shows_progress(anechoic):
    reader, terminal = pty.openpty()
    anechoic.run(MAXWELL_2D, stdout=terminal)
    shown = os.read(reader, 10000).decode()
    assert "Mcell/s" in shown
    assert " left" in shown


def test_earlier_results_stay_unless_asked(anechoic):
    run = anechoic.run(MAXWELL_2D)
    (run / "notes.txt").write_text("mine")
    anechoic.run(MAXWELL_2D, "time.steps=20", output=run, status=2)
    assert steps(run) == [0, 20, 40, 60]
    anechoic.run(MAXWELL_2D, "time.steps=20", output=run, flags=["--overwrite"])
    assert steps(run) == [0, 20]
    assert (run / "notes.txt").read_text() == "mine"


@pytest.mark.parametrize(
    ("override", "words"),
    [
        ("time.cfl=1.01", "stability limit"),
        ("maxwell.initial.Ez=1/(x - 3)", "maxwell.initial.Ez: the value at x = 3 is infinite"),
        ("grid.cells=[1e8, 1e8]", "of memory"),
    ],
)
@pytest.mark.parametrize("ranks", [1, 3])
def test_bad_input_writes_nothing(anechoic, override, words, ranks):
    assert not anechoic.run(MAXWELL_2D, override, ranks=ranks, status=2).exists()
    assert anechoic.last.stderr.count(words) == 1
    assert words in anechoic("check", *anechoic.deck(MAXWELL_2D, override), status=2).stderr


def test_bad_usage_is_bad_input(anechoic):
    anechoic("run", status=2)
    assert "missing.toml" in anechoic("run", "missing.toml", status=2).stderr
    assert "no fields" in anechoic("compare", "a", "b", status=2).stderr


def test_compare_finds_a_planted_difference(anechoic):
    uniform = ["maxwell.boundaries=periodic", "maxwell.initial={Ez=2}"]
    run = anechoic.run(MAXWELL_2D, *uniform)
    wider = anechoic.run(MAXWELL_2D, *uniform, "grid.cells=[30, 20]", "grid.origin=[-1.5, -1.2]")
    with h5py.File(wider / "fields_000040.h5", "r+") as file:
        file["data/40/meshes/E/z"][3, 2] = 2.5
        file["data/40/meshes/E/z"][2, 2] = 100
    assert anechoic.compare(run, wider) == approx(0.2)
    anechoic("compare", run, wider, "--tolerance", 0.21)
    anechoic("compare", run, wider, "--tolerance", 0.19, status=1)
    with h5py.File(run / "fields_000020.h5", "r+") as file:
        file["data/20/meshes/B/x"][1, 1] = float("nan")
    anechoic("compare", run, wider, "--tolerance", 1, status=1)
    shifted = anechoic.run(MAXWELL_2D, "grid.origin=[0.1, 0]")
    assert "line up" in anechoic("compare", run, shifted, status=2).stderr


def test_reflect_and_plot(anechoic):
    python = {"ANECHOIC_PYTHON": sys.executable}
    assert "x+" in anechoic("reflect", *anechoic.deck(MAXWELL_2D), "--json", "new/r.json").stdout
    curves = json.loads((anechoic.folder / "new/r.json").read_text())
    assert curves["layers"][0]["reflection"][0][2] < 1e-3
    awkward = anechoic.run(MAXWELL_3D, output=anechoic.folder / "a $b^$ 'c'; d")
    for inputs in (["new/r.json"], [awkward], [awkward, anechoic.run(MAXWELL_3D)]):
        picture = anechoic("plot", *inputs, environment=python).stdout.strip()
        assert (anechoic.folder / picture).read_bytes().startswith(b"\x89PNG")
    assert "Ez" in anechoic("plot", awkward, "--field", "Q", environment=python, status=2).stderr


def test_bench_results_can_be_drawn(anechoic):
    for ranks in (1, 2):
        small = ["--scale", 0.02, "--repeats", 1, "--solver", "am", "--precision", "single"]
        anechoic("bench", *small, "--json", f"{ranks}.json", ranks=ranks)
    case = json.loads((anechoic.folder / "2.json").read_text())["benchmarks"][0]
    # Two components of E go one way and two of B the other, on three planes of ten points.
    assert (case["halo_messages_per_step"], case["halo_bytes_per_step"]) == (1, 2 * 3 * 10 * 4)
    assert "anechoic::maxwell::advance_b" in case["kernel_seconds_per_step"]
    anechoic("plot", "1.json", "2.json", environment={"ANECHOIC_PYTHON": sys.executable})
    assert (anechoic.folder / "1.png").exists()


def test_particle_rates_have_their_own_unit(anechoic):
    deck = """
        grid = { geometry = "2d", cells = [8, 8], cell_size = [0.5, 0.5] }
        time.steps = 4
        maxwell.boundaries = "periodic"
        species = [{ name = "e", density = 0.1, per_cell = [40, 40] }]
        """
    timings = json.loads((anechoic.run(deck) / "summary.json").read_text())["timings"]
    assert timings["mparticles_per_second"] == approx(1600 * timings["mcells_per_second"])
    shown = re.search(r"at (\S+) Mparticle/s and (\S+) Mcell/s", anechoic.last.stdout)
    assert float(shown[1]) == approx(timings["mparticles_per_second"], rel=0.06)
    assert float(shown[2]) == approx(timings["mcells_per_second"], rel=0.06)
    table = anechoic("bench", "--scale", 0.05, "--repeats", 1, "--solver", "pic-2d").stdout
    assert "Mparticle/s" in table
    assert "Mcell/s" not in table


def test_the_annotated_deck_shows_every_key(anechoic):
    text = (EXAMPLES / "all_keys.toml").read_text()
    sources = "".join(path.read_text() for path in (EXAMPLES.parent / "deck").glob("*.cpp"))
    keys = set(re.findall(r'\["(\w+)"\]', sources))
    assert len(keys) > 60
    assert not [key for key in keys if not re.search(rf"\b{key}( =|\]|\.)", text)]
    assert summary(anechoic.run(text, "time.steps=10"))["status"] == "finished"
