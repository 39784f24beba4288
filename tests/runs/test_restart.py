"""A run that is broken off and restarted ends as the unbroken one does."""

import random
import resource
import shutil
import signal
import time
from pathlib import Path

import h5py
import pytest
from decks import EVERYTHING, VARIANTS
from results import assert_same_bits, steps, summary, table
from tolerance import approx


@pytest.mark.parametrize("variant", VARIANTS)
def test_restarts_on_other_ranks_before_during_and_after_the_window(anechoic, variant):
    overrides = VARIANTS[variant]
    reference = anechoic.run(EVERYTHING, *overrides)
    run = anechoic.run(EVERYTHING, *overrides, "time.steps=43", "checkpoint.every=1000", ranks=2)
    for end, ranks, cut in [(97, 6, [6, 1]), (171, 1, [1, 1]), (200, 4, [2, 2])]:
        more = [
            f"time.steps={end}",
            "checkpoint.every=1000",
            f"parallel.ranks={cut + [1] * (variant == '3d')}",
        ]
        anechoic.run(
            EVERYTHING, *overrides, *more, output=run, flags=["--restart", run], ranks=ranks
        )
    assert steps(run) == steps(reference)
    assert_same_bits(run, reference)
    for name in table(reference).dtype.names:
        assert table(run)[name] == approx(table(reference)[name], rel=1e-9, abs=1e-12)


def wait_for(path, process):
    while not path.exists():
        assert process.poll() is None
        time.sleep(0.001)


def test_fifty_kills_at_random_moments(anechoic):
    long = [
        "time.steps=1500",
        "output.every=300",
        "maxwell.pml.profile=polynomial",
        "envelope.pml.profile=polynomial",
    ]
    reference = anechoic.run(EVERYTHING, *long)
    deck = anechoic.deck(EVERYTHING, *long, "checkpoint.every=3")
    run = anechoic.folder / "killed"
    chance = random.Random(16)
    torn = 0
    for kill in range(50):
        with anechoic.start(
            "run", *deck, *(["--restart", run] if kill else ["--output", run])
        ) as process:
            wait_for(run / ("summary.json" if kill else "checkpoints/step_000000.h5"), process)
            time.sleep(chance.uniform(0, 0.03))
            process.kill()
        (run / "summary.json").unlink()
        torn += any(run.glob("checkpoints/*.part"))
    assert torn > 0
    anechoic("run", *deck, "--set", "checkpoint.every=500", "--restart", run)
    assert_same_bits(run, reference)
    for name in ["scalars.csv", "probe_0.csv"]:
        assert (run / name).read_text() == (reference / name).read_text()
    assert len(list((run / "checkpoints").iterdir())) == 2


@pytest.mark.parametrize(
    ("stop", "ranks"), [(signal.SIGTERM, 1), (signal.SIGUSR1, 1), (signal.SIGUSR1, 2), (None, 2)]
)
def test_signals_and_the_wall_time_stop_cleanly(anechoic, stop, ranks):
    run = anechoic.folder / "stopped"
    deck = anechoic.deck(
        EVERYTHING,
        "time.steps=1e9",
        "output.every=0",
        *([] if stop else ["checkpoint.wall_time=1"]),
    )
    with anechoic.start("run", *deck, "--output", run, ranks=ranks) as process:
        try:
            wait_for(run / "summary.json", process)
            if stop:
                process.send_signal(stop)
            assert process.wait(timeout=120) == 0
        finally:
            process.kill()
    assert summary(run)["status"] == "stopped"
    end = [f"time.steps={summary(run)['last_step'] + 30}", "output.every=0", "checkpoint.every=1e9"]
    anechoic.run(EVERYTHING, *end, output=run, flags=["--restart", run])
    min((run / "checkpoints").iterdir()).unlink()
    assert_same_bits(run / "checkpoints", anechoic.run(EVERYTHING, *end) / "checkpoints", "*.h5")


def test_a_deck_that_does_not_fit_is_refused(anechoic):
    run = anechoic.run(EVERYTHING, "checkpoint.every=100")
    changes = ["maxwell.pml.cells={x=5, y=[5, 7]}", "plasma.density=0.01", "time.steps=100"]
    assert not anechoic.run(EVERYTHING, *changes, flags=["--restart", run], status=2).exists()
    for words in [
        "maxwell.pml.cells.y[1] is 7, but was 5",
        "plasma.density is 0.01",
        "200 are done",
    ]:
        assert words in anechoic.last.stderr


def test_damaged_checkpoints_are_passed_over_or_named(anechoic):
    run = anechoic.run(EVERYTHING, "checkpoint={every=50, keep=3}")
    oldest, flipped, cut = sorted((run / "checkpoints").iterdir())
    cut.write_bytes(cut.read_bytes()[:-100])
    with h5py.File(flipped, "r+") as file:
        file["fields/maxwell_Bz"][3, 4, 0] += 1e-9
    again = anechoic.run(EVERYTHING, flags=["--restart", run], ranks=2)
    assert anechoic.last.stderr.count("going on from step 100") == 2
    assert_same_bits(again, run)
    oldest.write_bytes(b"")
    assert not anechoic.run(EVERYTHING, flags=["--restart", run], status=2).exists()
    assert cut.name in anechoic.last.stderr


def test_a_field_that_overflows_stops_the_run(anechoic):
    burst = ["precision=single", "current[0].time=t > 10 ? 1e38 : 0", "checkpoint.every=10"]
    run = anechoic.run(EVERYTHING, *burst, ranks=2, status=1)
    assert anechoic.last.stderr.count("error:") == 1
    assert " at x = " in anechoic.last.stderr
    assert ": maxwell Ex is " in anechoic.last.stderr
    assert len(list((run / "checkpoints").iterdir())) == 2


def test_a_full_disk_is_a_clear_error(anechoic):
    def limit_files():
        resource.setrlimit(resource.RLIMIT_FSIZE, (6_000_000, 6_000_000))

    large = ["grid.cells=[600, 400]", "time.steps=1", "plasma=", "envelope=", "laser="]
    run = anechoic.run(EVERYTHING, *large, preexec_fn=limit_files, status=1)
    assert f"cannot write {run / 'fields_000000.h5'}: File too large" in anechoic.last.stderr
    assert not list(run.glob("fields*"))


def test_an_unwritable_folder_is_a_clear_error(anechoic):
    (anechoic.folder / "file").touch()
    anechoic.run(EVERYTHING, output=anechoic.folder / "file/run", ranks=2, status=2)
    assert anechoic.last.stderr.count("cannot write to") == 1


def test_an_error_on_one_rank_ends_all(anechoic):
    # Only the front rank meets this place, and only once the window has moved.
    anechoic.run(
        EVERYTHING, "current[0].Jx=sqrt(30 - x)", "parallel.ranks=[3, 1]", ranks=3, status=1
    )
    assert anechoic.last.stderr.count("current[0].Jx") == 1


@pytest.mark.parametrize(
    "stored", sorted((Path(__file__).parent / "formats").iterdir()), ids=lambda path: path.name
)
def test_files_of_every_released_format_still_open(anechoic, stored):
    # A new run would choose other layers, so the release that wrote the files also gives their future.
    unbroken = stored / "unbroken"
    assert anechoic.compare(stored, unbroken) == 0
    run = shutil.copytree(stored, anechoic.folder / "old")
    for first, last in [(20, 30), (30, 40)]:
        anechoic("run", run / "deck.toml", "--set", f"time.steps={last}", "--restart", run)
        assert summary(run)["first_step"] == first
    assert steps(run) == [20, 40]
    assert anechoic.compare(run, unbroken) < 1e-9
    assert list(table(run)["step"]) == [0, 10, 20, 30, 40]
