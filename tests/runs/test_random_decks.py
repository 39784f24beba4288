"""Features combined at random keep Gauss's law, and depend on neither ranks nor restarts."""

import random

import pytest
from results import assert_same_bits, table

GRIDS = {
    "1d": "cells = [14], cell_size = [0.5]",
    "2d": "cells = [14, 6], cell_size = [0.5, 0.8], origin = [0, -2.4]",
    "3d": "cells = [14, 4, 6], cell_size = [0.5, 0.9, 0.8], origin = [0, -1.8, -2.4]",
    "am": "cells = [14, 6], cell_size = [0.5, 0.8], modes = {modes}",
}


def random_species(chance, shape):
    pick = chance.choice
    across = {"1d": 0, "2d": 1, "3d": 2, "am": 1}[shape]
    plasma = ["name = 'plasma'", f"density = '0.05*{pick(['1', '(x > 4)', '(1 + sin(x))'])}'"]
    plasma += [
        f"loading = '{pick(['regular', 'random'])}'",
        f"momentum = [{pick([0, 0, -0.8, 0.4])}, 0, 0]",
    ]
    temperature = pick([0, 0.5, "'0.01*(1 + x)'", [0.1, 0.01, 0.01]])
    walls = pick(["open", "reflect", "thermal" if temperature else "open"])
    plasma += [f"temperature = {temperature}", f"boundaries = '{walls}'"]
    plasma.append(f"pusher = '{pick(['boris', 'vay', 'higuera-cary'])}'")
    bunch = f"charge = 0.02, particles = 41, centre = {[3, *[0] * across]}, size = {[0.4] * (1 + across)}"
    bunch += f", energy = {pick([3, 1e4])}" + (", emittance = 0.05" if across else "")
    listed = ", ".join(f"{axis} = [1, 1.3]" for axis in {"1d": "x", "2d": "xy"}.get(shape, "xyz"))
    others = [
        f"name = 'beam', bunch = {{ {bunch} }}",
        f"name = 'probe', test = true, particles = {{ {listed}, ux = [0.3, 9] }}",
        f"name = 'gas', element = 'He', ionise_into = 'plasma', density = 0.01, {pick(['frozen = true', 'momentum = [-1, 0, 0]'])}",
    ]
    return [", ".join(plasma), *chance.sample(others, chance.randint(1, 3))]


def random_deck(seed):
    chance = random.Random(seed)
    pick = chance.choice
    shape = list(GRIDS)[seed % 4]
    side = pick(["pml", "pec", "periodic" if shape != "am" else "pml"])
    faces = ", ".join(
        [
            "x = 'pml'",
            *(f"{axis} = '{side}'" for axis in {"1d": "", "2d": "y", "3d": "yz", "am": "r"}[shape]),
        ]
    )
    layers = "pml = { cells = 3, profile = 'polynomial' }"
    applied = pick(["", "Bx = 0.3", "Ex = '0.1*sin(x)'"])
    lines = [
        f"precision = '{pick(['double', 'double', 'single'])}'",
        f"grid = {{ geometry = '{shape}', {GRIDS[shape].format(modes=pick([1, 2]))} }}",
        "time = { dt = 0.25, steps = 40 }",
        f"maxwell = {{ stencil = '{pick(['yee', 'ndfx'])}', boundaries = {{ {faces} }}, {layers}, initial.Ex = '0.01*sin(x)' }}",
        f"particles = {{ smoothing = {pick([0, 1])}, applied = {{ {applied} }} }}",
        "output = { every = 40, fields = ['E', 'B', 'rho'], scalars_every = 5 }",
        "checkpoint.every = 1000",
        pick(["", "window = {}", "window = { start = 3, stop = 8 }"]),
        f"species = [{', '.join(f'{{ {one} }}' for one in random_species(chance, shape))}]",
    ]
    if chance.random() < 0.4:
        faces = faces.replace("pec", "reflective")
        lines.append(
            f"envelope = {{ ponderomotive = true, initial = '0.5*exp(-(x - t - 3)^2)', boundaries = {{ {faces} }}, {layers} }}"
        )
    return "\n".join(lines), chance


@pytest.mark.parametrize("seed", range(24))
def test_a_random_deck(anechoic, seed):
    deck, chance = random_deck(seed)
    single = "single" in deck
    whole = anechoic.run(deck)
    rows = table(whole)
    assert rows["particles"].min() > 0
    assert rows["gauss_error"].max() < (2e-5 if single else 1e-12), deck
    run = anechoic.run(deck, f"time.steps={chance.randint(1, 39)}")
    other = anechoic.run(deck, flags=["--restart", run], ranks=chance.choice([2, 3]))
    assert anechoic.compare(other, whole) < (1e-3 if single else 1e-9), deck
    anechoic.run(deck, output=run, flags=["--restart", run])
    assert_same_bits(run, whole)
