"""Small decks in which every kind of face sees strong fields from the first step on."""

import tomllib


def without(deck, *keys):
    """The overrides that remove those of these keys that a deck has."""

    def has(table, key):
        first, _, rest = key.partition(".")
        return first in table and (not rest or has(table[first], rest))

    return [f"{key}=" for key in keys if has(tomllib.loads(deck), key)]


MAXWELL_3D = """
[grid]
geometry = "3d"
cells = [7, 6, 9]
cell_size = [0.5, 0.6, 0.7]
origin = [-2, -1.5, -3]

[time]
steps = 40

[maxwell]
boundaries = { x = "pml", y = ["silver-muller", "pml"], z = ["pml", "silver-muller"] }
pml.cells = { x = [9, 4], y = 5, z = 3 }
initial = { Ex = "sin(x*y + z)", Bz = "cos(x - y*z)" }

[[current]]
Jy = "exp(-9*(x^2 + y^2 + z^2))"
time = "sin(t)"

[output]
every = 20
"""

MAXWELL_2D = """
[grid]
geometry = "2d"
cells = [23, 11]
cell_size = [0.5, 0.6]

[time]
steps = 60

[maxwell]
boundaries = { x = ["pec", "pml"], y = "periodic" }
initial = { Ez = "sin(x*y)", Bz = "cos(x - y)" }

[output]
every = 20
"""

MODES = """
[grid]
geometry = "am"
modes = 3
cells = [13, 7]
cell_size = [0.5, 0.6]

[time]
steps = 60

[maxwell]
boundaries = "pml"
pml.cells = { x = [8, 3], r = 9 }

[[maxwell.initial]]
Ex = "cos(x*r)"
Bx = "sin(x - r)"

[[maxwell.initial]]
mode = 2
Er = ["r*sin(x)", "r*cos(x)"]

[[current]]
mode = 1
Jr = "exp(-(x - 3)^2 - r^2)"
Jt = [0, "-exp(-(x - 3)^2 - r^2)"]
time = "sin(t)"

[output]
every = 20
"""

ENVELOPE = """
[grid]
geometry = "am"
cells = [13, 7]
cell_size = [1, 2]

[time]
steps = 60

[envelope]
pml.cells = { x = [8, 3], r = 9 }
initial = ["cos(x*r - t)", "sin(x)"]
susceptibility = "0.01*x"

[output]
every = 20
"""

ENVELOPE_3D = """
[grid]
geometry = "3d"
cells = [7, 6, 9]
cell_size = [1, 2, 1.5]

[time]
steps = 40

[envelope]
boundaries = { x = "pml", y = ["reflective", "pml"], z = "pml" }
pml = { scheme = "chain", cells = { x = [9, 4], y = 5, z = 3 } }
initial = "cos(x*y - z - t)"

[output]
every = 20
"""

EVERYTHING = """
[grid]
geometry = "2d"
cells = [30, 12]
cell_size = [0.5, 0.8]

[time]
dt = 0.3
steps = 200

[maxwell]
pml.cells = 5
initial.Ez = "sin(x*y)"

[envelope]
pml.cells = 6
initial = "cos(x*y - t)"

[plasma]
density = "0.01*(1 + sin(x))"

[window]
velocity = 0.9
start = 18
stop = 48

[[laser]]
a0 = 1
waist = 7
duration = 7
peak_time = 20

[[current]]
Jx = "exp(-(x - 20)^2/9)"
time = "sin(t)"

[[probe]]
position = [14, 3]
every = 7

[output]
every = 50
"""
ROUND = [
    "grid.geometry=am",
    "grid.modes=2",
    "maxwell.initial={Ex='sin(x*r)'}",
    "envelope.initial=cos(x*r - t)",
]
VARIANTS = {
    "2d": [],
    "am": ROUND,
    "walls": [
        *ROUND,
        "maxwell.boundaries=buneman",
        "envelope.pml.scheme=chain",
        "precision=single",
    ],
    "ndfx": [*ROUND, "maxwell.stencil=ndfx"],
    "3d": [
        "grid={geometry='3d', cells=[30, 6, 5], cell_size=[0.5, 0.8, 0.9]}",
        "probe=",
        "maxwell.pml.alpha=0.1",
    ],
}
