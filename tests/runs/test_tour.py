"""A few steps of every part of the program, alone and on both halo paths."""

import pytest
from decks import EVERYTHING, VARIANTS
from results import assert_same_bits, table

BRIEF = [
    "window.start=3",
    "laser[0].peak_time=2",
    "maxwell.pml={cells=2, profile='polynomial'}",
    "envelope.pml={cells=2, profile='polynomial'}",
    "output.every=10",
    "checkpoint.every=1000",
]


@pytest.mark.parametrize("variant", VARIANTS)
def test_staged_and_direct_halos_across_a_restart(anechoic, variant):
    overrides = [*BRIEF, *VARIANTS[variant]]
    reference = anechoic.run(EVERYTHING, *overrides, "time.steps=30")
    run = anechoic.folder / "shared"
    for end, aware, flags in [(20, "0", []), (30, "1", ["--restart", run])]:
        anechoic.run(
            EVERYTHING,
            *overrides,
            f"time.steps={end}",
            output=run,
            flags=flags,
            ranks=2,
            environment={"ANECHOIC_GPU_AWARE_MPI": aware},
        )
    assert_same_bits(run, reference)


@pytest.mark.parametrize(
    "grid",
    [
        "geometry='3d', cells=[8, 4, 4], cell_size=[0.5, 0.6, 0.7]",
        "geometry='2d', cells=[8, 4], cell_size=[0.5, 0.6]",
        "geometry='am', modes=2, cells=[8, 4], cell_size=[0.5, 0.6]",
    ],
    ids=["3d", "2d", "am"],
)
def test_particles_in_their_own_field_across_a_restart(anechoic, grid):
    deck = f"""
    grid = {{ {grid} }}
    time = {{ dt = 0.25, steps = 20 }}
    maxwell = {{ pml = {{ cells = 2, profile = "polynomial" }}, clean_divergence = true }}
    window.start = 2
    output = {{ every = 10, fields = ["E", "B", "rho", "J"] }}
    checkpoint.every = 10
    species = [{{ name = "electrons", density = 0.1, temperature = 1, momentum = [0.5, 0, 0] }}]
    """
    alone, shared = anechoic.run(deck), anechoic.run(deck, "time.steps=10", ranks=2)
    anechoic.run(deck, output=shared, flags=["--restart", shared], ranks=2)
    assert anechoic.compare(shared, alone) < 1e-8
    assert table(shared)["gauss_error"].max() < 1e-13
