"""What could lose a run, or spoil it without a word."""

import random
import resource
import shutil
import signal

import h5py
import pytest
from conftest import needs_plain_build
from results import assert_same_bits, summary
from test_restart import wait_for

SMALL = """
grid = { geometry = "2d", cells = [16, 6], cell_size = [0.5, 0.8] }
time.steps = 30
maxwell = { pml.cells = 2, initial.Ez = "exp(-(x - 4)^2 - (y - 2)^2)" }
output.every = 30
checkpoint = { every = 10, keep = 9 }
species = [{ name = "e", density = "0.01*(1 < x < 3)*(1 < y < 3)", momentum = [3, 0, 0], own_field = true }]
"""


def test_a_second_run_stays_out_of_a_folder_in_use(anechoic):
    run = anechoic.folder / "run"
    deck = anechoic.deck(SMALL, "time.steps=1e8", "output.every=0", "checkpoint.every=1e8")
    with anechoic.start("run", *deck, "--output", run) as first:
        try:
            wait_for(run / "checkpoints/step_000000.h5", first)
            for flags in (["--restart", run], ["--output", run, "--overwrite"], ["--output", run]):
                assert "is locked" in anechoic("run", *deck, *flags, status=2).stderr
            first.send_signal(signal.SIGUSR1)
            assert first.wait(timeout=60) == 0
        finally:
            first.kill()
    assert summary(run)["status"] == "stopped"
    assert not (run / ".lock").exists()


def test_no_flipped_bit_of_a_checkpoint_goes_unnoticed(anechoic):
    whole = anechoic.run(SMALL)
    (whole / "checkpoints/step_000030.h5").unlink()
    path = whole / "checkpoints/step_000020.h5"
    raw = path.read_bytes()
    chance = random.Random(25)
    with h5py.File(path) as file:
        parts = [file["notes"], file["particles/e/values"], file["particles/e/patches"]]
        parts += [file["sheath/0"], file["sheath/1"]]
        places = [
            part.id.get_offset() + chance.randrange(part.id.get_storage_size())
            for part in parts
            for _ in range(3)
        ]
    places += [raw.find(b"step\0") + n for n in range(0, 48, 6)]
    places += [chance.randrange(len(raw)) for _ in range(12)]
    noticed = 0
    for place in places:
        copy = shutil.copytree(whole, anechoic.folder / f"copy{place}", dirs_exist_ok=True)
        flipped = bytes([raw[place] ^ 1 << chance.randrange(8)])
        (copy / "checkpoints" / path.name).write_bytes(raw[:place] + flipped + raw[place + 1 :])
        anechoic.run(SMALL, output=copy, flags=["--restart", copy])
        noticed += "going on from step 10" in anechoic.last.stderr
        assert_same_bits(copy, whole)
    assert noticed > 20


AHEAD = ["window={}", "species=[{name='e', density='0.01*(x > 20)'}]", "output.every=90"]


def test_a_longer_leg_keeps_the_time_step(anechoic):
    run = anechoic.run(SMALL, *AHEAD, "time.steps=10")
    dt = summary(run)["settings"]["time"]["dt"]
    restart = {"output": run, "flags": ["--restart", run]}
    anechoic.run(SMALL, *AHEAD, "time.steps=90", "time.cfl=0.5", status=2, **restart)
    assert "time.dt is" in anechoic.last.stderr
    anechoic.run(SMALL, *AHEAD, "time.steps=90", **restart)
    assert_same_bits(run, anechoic.run(SMALL, *AHEAD, "time.steps=90", f"time.dt={dt!r}"))


def test_a_longer_leg_that_would_be_unstable_is_refused(anechoic):
    dense = [*AHEAD, "species[0].density=20*(x > 20)"]
    run = anechoic.run(SMALL, *dense, "time.steps=10")
    anechoic.run(SMALL, *dense, "time.steps=90", flags=["--restart", run], status=2)
    assert "on this longer way" in anechoic.last.stderr


def test_a_leg_may_end_before_the_window_starts(anechoic):
    wake = [*AHEAD, "window.start=6", "time.dt=0.3", "species[0].density=0.3*(x > 12)"]
    wake += [
        "maxwell.initial=",
        "envelope={ponderomotive=true, pml.cells=2, initial='exp(-(x - t)^2)'}",
    ]
    run = anechoic.run(SMALL, *wake, "time.steps=10")
    anechoic.run(SMALL, *wake, "time.steps=90", output=run, flags=["--restart", run])
    assert_same_bits(run, anechoic.run(SMALL, *wake, "time.steps=90"))


@needs_plain_build
def test_running_out_of_memory_names_step_species_and_remedy(anechoic):
    def limit_memory():
        resource.setrlimit(resource.RLIMIT_AS, (700 << 20, 700 << 20))

    gas = "{name='argon', element='Ar', ionise_into='e', density=1e-5, frozen=true, per_cell=[75, 75]}"
    setting = [f"species=[{{name='e', density=0}}, {gas}]", "maxwell.background={Ex=3000}"]
    setting += ["output.every=0", "checkpoint="]
    run = anechoic.run(SMALL, *setting, preexec_fn=limit_memory, status=1)
    assert "if the gas is fully stripped" in anechoic.last.stderr
    assert summary(run)["status"] == "failed"
    for words in ["step 0", "species e", "more nodes"]:
        assert words in anechoic.last.stderr
        assert words in summary(run)["error"]


def test_a_full_disk_names_step_species_and_remedy(anechoic):
    def limit_files():
        resource.setrlimit(resource.RLIMIT_FSIZE, (6_000_000, 6_000_000))

    run = anechoic.run(SMALL, "species[0].per_cell=[150, 150]", preexec_fn=limit_files, status=1)
    assert summary(run)["status"] == "failed"
    for words in ["step 0", "species e", "dump_stride"]:
        assert words in summary(run)["error"]


@pytest.mark.parametrize("ranks", [1, 2])
def test_particles_that_overflow_stop_the_run(anechoic, ranks):
    strong = [
        "species[0].own_field=false",
        "particles.applied={Ey=1e300}",
        "output.scalars_every=1",
    ]
    run = anechoic.run(SMALL, *strong, ranks=ranks, status=1)
    assert "step 1: the species e has momenta that are no longer finite" in summary(run)["error"]


@pytest.mark.parametrize("shape", ["2d", "am"])
def test_a_window_survives_particles_in_fields_that_are_not_finite(anechoic, shape):
    burst = "current=[{Jx='1e30*exp(-(x - 6)^2)', time='1e30*(t > 1)'}]"
    setting = [f"grid.geometry={shape}", "maxwell.initial=", "precision=single", "window={}", burst]
    setting += ["species=[{name='e', density=0.01}]", "time.steps=300", "checkpoint="]
    anechoic.run(SMALL, *setting, "output={scalars_every=300}", status=1)
    assert "the fields have overflowed" in anechoic.last.stderr
