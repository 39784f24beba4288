"""What `auto` makes of lasers on wide cells, in channels and in windows, and what it warns of."""

import json
import re

import pytest
from echo_sweep import Case, best_band, measure
from results import summary, table

COARSE = """
precision = "single"
constants = { R = 100 }
grid = { geometry = "am", modes = 2, length = ["40*pi", "R"], cell_size = ["pi/8", 5] }
time = { dt = 0.38, end = 3000 }
output = { every = 1500, fields = ["E", "B"] }
maxwell = {}
window = {}
laser = [{ a0 = 0.1, waist = 30, duration = 20, placed = true, focus = [70, 0], peak_time = 0 }]
"""
CHANNEL = "plasma.density=1e-3 + 4*min(r, 60)^2/30^4"


def side_layer(anechoic, deck, *overrides):
    path = anechoic.folder / "layers.json"
    anechoic("reflect", *anechoic.deck(deck, *overrides), "--json", path)
    return json.loads(path.read_text())["layers"][-1]


@pytest.mark.parametrize("seed", [7, 10, 12, 17])
def test_auto_rivals_a_search_and_keeps_to_its_prediction(anechoic, seed):
    case = Case.from_seed(seed)
    reference = anechoic.run(case.deck(wide=True))
    echo, predicted = measure(anechoic, case, reference)
    assert echo < 3 * predicted < 2e-3
    assert echo < 3 * best_band(anechoic, case, reference)


def test_the_collisions_of_a_channel_in_a_fixed_box_are_predicted(anechoic):
    case = Case.from_seed(13)
    echo, predicted = measure(anechoic, case, anechoic.run(case.deck(wide=True)))
    assert predicted / 30 < echo < 3 * predicted


def test_a_pulse_leaves_through_cells_a_wavelength_wide(anechoic):
    run = anechoic.run(COARSE)
    assert "maxwell.pml" not in anechoic.last.stderr
    echo = anechoic.compare(run, anechoic.run(COARSE, "constants.R=300", "maxwell.pml.cells.r=20"))
    assert echo < min(1e-4, 3 * summary(run)["layers"][-1]["predicted_echo"])


@pytest.mark.parametrize("plasma", [[], [CHANNEL]], ids=["vacuum", "channel"])
def test_more_cells_are_never_worse(anechoic, plasma):
    deck = COARSE.replace("window = {}", "window.stop = 3000")
    echoes = [
        side_layer(anechoic, deck, *plasma, "constants.R=130", f"maxwell.pml.cells.r={cells}")[
            "predicted_echo"
        ]
        for cells in (4, 6, 8, 10, 14, 20, 30, 40)
    ]
    assert echoes == sorted(echoes, reverse=True)
    assert echoes[3] < 1e-4


def test_a_loud_layer_is_named_with_the_cells_that_would_do(anechoic):
    def warning(cells, *more):
        deck = anechoic.deck(COARSE, f"maxwell.pml.cells.r={cells}", *more)
        return re.search(r"cells at r\+ .* (\d+) cells (.*)", anechoic("check", *deck).stderr)

    enough = int(warning(2)[1])
    assert warning(enough - 1)
    assert not warning(enough)
    assert "auto" in warning(10, "maxwell.pml.profile=polynomial")[2]
    # A band that misses the beam is judged by the beam.
    assert side_layer(anechoic, COARSE, "maxwell.pml.min_angle.r=88")["predicted_echo"] > 1e-3
    anechoic.run(COARSE, "maxwell.pml.cells.r=2", "time.end=3000", "grid.cell_size=[0.5, 5]")
    assert "cells at r+ are predicted to echo" in anechoic.last.stderr


def test_the_length_of_a_run_changes_the_prediction_and_not_the_profile(anechoic):
    short, long = (side_layer(anechoic, COARSE, f"time.end={end}") for end in (500, 1e5))
    assert short["sigma"] == long["sigma"]
    assert long["predicted_echo"] > 10 * short["predicted_echo"]
    assert "window.stop" in anechoic("check", *anechoic.deck(COARSE, "time.end=1e5")).stderr


@pytest.mark.parametrize("seed", [7, 17])
def test_nothing_grows_in_a_layer_with_a_real_stretch(anechoic, seed):
    deck = Case.from_seed(seed).deck()
    longer = ["time.steps=20000", "output.every=0", "output.scalars_every=2000"]
    # The window stops early, and the pulse then leaves by the front.
    run = anechoic.run(deck, *longer)
    assert summary(run)["layers"][-1]["kappa_per_sigma"] > 0
    energy = table(run)["energy"]
    assert energy[-1] < 1.1 * energy[4] < 1e-3 * energy[0]
