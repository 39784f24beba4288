"""The echo of a small box, against the same run in a box too wide to answer in time."""

import pytest
from results import EXAMPLES, summary, table
from tolerance import approx

ANTENNA = """
[constants]
ppw = 16
carrier = 1
pad = 0
dx = "2*pi/carrier/ppw"
n = "3*ppw + 2*pad"

[grid]
geometry = "2d"
cells = ["n", "n"]
cell_size = ["dx", "dx"]
origin = ["-n*dx/2", "-n*dx/2"]

[time]
dt = "dx/2"
steps = "18*ppw"

[maxwell]

[[current]]
Jz = "exp(-carrier^2*(x^2 + y^2)/2)"
time = "sin(carrier*t - 26) * exp(-((carrier*t - 26)/6.5)^2)"

[output]
every = "2*ppw + 1"
fields = ["E"]
"""


def wide(anechoic, *overrides):
    return anechoic.run(ANTENNA, *overrides, "constants.pad=3*ppw", "maxwell.pml.cells=20")


@pytest.mark.parametrize(("ppw", "carrier"), [(16, 1), (64, 1), (16, 0.1), (16, 10)])
def test_auto_is_quiet_at_any_scale(anechoic, ppw, carrier):
    scale = [f"constants.ppw={ppw}", f"constants.carrier={carrier}"]
    reference = wide(anechoic, *scale)
    assert anechoic.compare(anechoic.run(ANTENNA, *scale), reference) < 1e-6
    for cells, bound in [(4, 3e-4), (6, 1e-5)]:
        run = anechoic.run(ANTENNA, *scale, f"maxwell.pml.cells={cells}")
        assert anechoic.compare(run, reference) < bound


def test_a_deck_gets_the_fewest_cells_that_meet_its_echo(anechoic):
    reference = wide(anechoic)
    for echo in (1e-3, 1e-6):
        run = anechoic.run(ANTENNA, f"maxwell.pml.echo={echo}", "checkpoint.every=1000")
        layers = summary(run)["layers"]
        assert max(layer["predicted_echo"] for layer in layers) <= echo
        assert anechoic.compare(run, reference) < echo
        fewer = anechoic.run(ANTENNA, f"maxwell.pml.cells={layers[0]['cells'] - 1}")
        assert summary(fewer)["layers"][0]["predicted_echo"] > echo
    anechoic.run(
        ANTENNA, "maxwell.pml.echo=1e-6", "time.steps=300", output=run, flags=["--restart", run]
    )
    assert summary(run)["layers"] == layers
    for overrides, words in [(["echo=1e-30"], "still echo"), (["echo=0.1", "cells=4"], "only one")]:
        anechoic.run(ANTENNA, *(f"maxwell.pml.{key}" for key in overrides), status=2)
        assert words in anechoic.last.stderr


def test_the_envelopes_layers_follow_the_lasers_frequency(anechoic):
    deck = """
    grid = { geometry = "2d", cell_size = [1, 2], cells = [100, 4] }
    time = { dt = 0.7, end = 400 }
    output.every = 25
    envelope.boundaries = { x = "pml", y = "periodic" }
    laser = [{ a0 = 1, duration = 30, frequency = 2, focus = [0, 0] }]
    """
    assert anechoic.compare(anechoic.run(deck), anechoic.run(deck, "grid.cells=[400, 4]")) < 1e-3


@pytest.mark.parametrize("ppw", [8, 128])
def test_auto_is_quiet_on_very_coarse_and_fine_meshes(anechoic, ppw):
    scale = f"constants.ppw={ppw}"
    reference = anechoic.run(ANTENNA, scale, "constants.pad=ppw", "maxwell.pml.cells=30")
    assert anechoic.compare(anechoic.run(ANTENNA, scale), reference) < 1e-4


def test_profiles_and_walls_rank_as_expected(anechoic):
    reference = wide(anechoic)
    paper = anechoic.run(ANTENNA, "maxwell.pml.profile=polynomial")
    spelt_out = anechoic.run(
        ANTENNA, "maxwell.pml={profile='expression', sigma='20*u^2', kappa='1 + 79*u^4'}"
    )
    wall = anechoic.run(ANTENNA, "maxwell.boundaries=silver-muller")
    assert anechoic.compare(spelt_out, paper) < 1e-13
    assert 1e-5 < anechoic.compare(paper, reference) < 1e-3
    assert 1e-2 < anechoic.compare(wall, reference) < 1e-1


def test_single_precision_follows_double(anechoic):
    assert (
        0
        < anechoic.compare(anechoic.run(ANTENNA, "precision=single"), anechoic.run(ANTENNA))
        < 1e-5
    )


BEAM = """
[constants]
pad = 0
x0 = 100

[grid]
geometry = "am"
cells = [768, "24 + pad"]
cell_size = [1, 2]

[time]
dt = 0.5
steps = 1000

[envelope]
initial = "exp(-(r/12)^2 - ((x - t - x0)/24)^2)"

[output]
every = 100
"""
FLAT_BEAM = [
    "grid={geometry='2d', cells=[768, '48 + 2*pad'], cell_size=[1, 2], origin=[0, '-48 - 2*pad']}",
    "envelope.initial=exp(-(y/12)^2 - ((x - t - x0)/24)^2)",
]


@pytest.mark.parametrize("shape", [[], FLAT_BEAM], ids=["am", "2d"])
def test_a_beam_diffracts_through_the_envelope_layers(anechoic, shape):
    reference = anechoic.run(BEAM, *shape, "constants.pad=160")
    for scheme, cells, bound in [
        ("staggered", 10, 3e-6),
        ("staggered", 20, 2e-7),
        ("chain", 20, 5e-4),
    ]:
        run = anechoic.run(BEAM, *shape, f"envelope.pml={{scheme='{scheme}', cells={cells}}}")
        assert anechoic.compare(run, reference) < bound
    assert (
        anechoic.compare(anechoic.run(BEAM, *shape, "precision=single"), anechoic.run(BEAM, *shape))
        < 1e-5
    )


def test_a_pulse_leaves_through_the_front(anechoic):
    front = ["constants.x0=600", "envelope.pml={cells=20, min_angle={r=70}, max_angle={r=84}}"]
    longer = anechoic.run(BEAM, *front, "grid.cells=[1300, 24]")
    assert anechoic.compare(anechoic.run(BEAM, *front), longer) < 1e-5


def test_the_envelope_follows_the_resolved_pulse(anechoic):
    run = anechoic.run((EXAMPLES / "envelope_and_maxwell.toml").read_text(), "time.end=150")
    scalars = table(run)
    assert scalars["peak_E"] == approx(scalars["peak_A"], abs=0.02)
    assert scalars["energy"] == approx(scalars["envelope_energy"], rel=0.02)
