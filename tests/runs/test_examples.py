"""Every example runs, and two ranks give what one does."""

import pytest
from decks import without
from results import EXAMPLES, table
from tolerance import approx


@pytest.mark.parametrize("deck", sorted(EXAMPLES.rglob("*.toml")), ids=lambda path: path.stem)
def test_an_example_runs_on_one_rank_and_on_two(anechoic, deck):
    text = deck.read_text()
    brief = [*without(text, "time.end", "parallel.ranks"), "time.steps=12", "output.every=12"]
    # The Poisson solve, which selftest covers, would take thousands of launches.
    if "clean_divergence = true" in text:
        brief += [*without(text, "maxwell.initial"), "maxwell.clean_divergence=false"]
    if deck.parent.name == "paper":
        # Small enough for a device that is slow.
        brief += [*without(text, "grid.length", "probe", "output.region"), "grid.cells=[96, 48]"]
        few = "[1, 1, 4]" if '"am"' in text else "[2, 2]"
        brief += [f"species[{n}].per_cell={few}" for n in range(text.count("[[species]]"))]
    alone = anechoic.run(text, *brief)
    shared = anechoic.run(text, *brief, ranks=2)
    assert table(alone)["step"][-1] == 12
    single = 'precision = "single"' in text
    for name in table(alone).dtype.names:
        # These are the roots of differences of squares.
        floor = 1e-7 if "spread" in name or "emittance" in name else 1e-12
        # This is round-off itself, which depends on the order of a GPU's deposits.
        if single and name == "gauss_error":
            floor = 2e-5
        assert table(shared)[name] == approx(table(alone)[name], rel=1e-6, abs=floor), name
