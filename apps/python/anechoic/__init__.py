"""Maxwell and laser-envelope solvers whose boundaries do not echo.

`Simulation` runs a deck, `open` reads a run's folder and `plot` draws it. `tune` and `reflect` give
the layers' profiles. All numbers are in the deck's normalised units, unless they say otherwise.
"""

from .errors import DeckWarning, InputError
from .fields import Field, View
from .layers import Layer, reflect, tune
from .places import EXAMPLES
from .plotting import plot
from .results import Results, open
from .simulation import Simulation

__all__ = [
    "EXAMPLES",
    "DeckWarning",
    "Field",
    "InputError",
    "Layer",
    "Results",
    "Simulation",
    "View",
    "open",
    "plot",
    "reflect",
    "tune",
]
