"""Results do not depend on how the grid is cut."""

import numpy as np
import pytest
from decks import ENVELOPE, ENVELOPE_3D, MAXWELL_2D, MAXWELL_3D, MODES
from results import assert_same_bits, table
from tolerance import approx

PLASMA = "[plasma]\ndensity = '0.1*(1 + sin(x))'"
CUTS_3D = [[2, 1, 1], [1, 3, 1], [1, 1, 4], [6, 1, 1], [1, 2, 3]]
CUTS_2D = [[1, 2], [3, 1], [2, 2], [6, 1], [1, 6]]


@pytest.mark.parametrize(
    ("deck", "cuts"),
    [
        (MAXWELL_3D, CUTS_3D),
        (MAXWELL_2D, CUTS_2D),
        (MODES, CUTS_2D),
        (ENVELOPE, CUTS_2D),
        (ENVELOPE_3D, CUTS_3D),
        (MODES.replace('= "pml"', '= "buneman"'), [[2, 1], [1, 6]]),
        (MODES.replace("pml.cells", "pml.alpha = 0.1\npml.cells") + PLASMA, [[3, 1], [1, 4]]),
        (ENVELOPE_3D + PLASMA, [[1, 3, 1], [1, 1, 4]]),
    ],
    ids=["3d", "2d", "modes", "envelope", "envelope_3d", "buneman", "plasma", "envelope_plasma"],
)
def test_any_cut_gives_the_same_bits(anechoic, deck, cuts):
    reference = anechoic.run(deck)
    for cut in cuts:
        run = anechoic.run(deck, f"parallel.ranks={cut}", ranks=int(np.prod(cut)))
        assert_same_bits(run, reference)
        for name in table(reference).dtype.names:
            assert table(run)[name] == approx(table(reference)[name], rel=1e-11, abs=1e-13)


@pytest.mark.parametrize("aware", ["0", "1"], ids=["staged", "direct"])
def test_both_halo_paths_in_single_precision(anechoic, aware):
    run = anechoic.run(
        MAXWELL_3D, "precision=single", ranks=5, environment={"ANECHOIC_GPU_AWARE_MPI": aware}
    )
    assert_same_bits(run, anechoic.run(MAXWELL_3D, "precision=single"))


def test_a_cut_that_does_not_fit_the_ranks_is_refused_once(anechoic):
    output = anechoic.run(MAXWELL_2D, "parallel.ranks=[3, 1]", ranks=2, status=2)
    assert anechoic.last.stderr.count("parallel.ranks") == 1
    assert not output.exists()
