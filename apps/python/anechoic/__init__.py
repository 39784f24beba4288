"""Maxwell and laser-envelope solvers whose boundaries do not echo.

`Simulation` runs a deck, `open` reads a run's folder and `plot` draws it. `tune` and `reflect` give
the layers' profiles. All numbers are in the deck's normalised units, unless they say otherwise.
The modules `attached` and `warpx` put the layers round another code's arrays.
"""

import importlib
import importlib.util
from typing import TYPE_CHECKING, Any

from .errors import DeckWarning, InputError
from .places import EXAMPLES

if TYPE_CHECKING:
    from .fields import Field, View
    from .layers import Layer, reflect, tune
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

# These are imported at first use, so that a host's Python needs neither h5py nor matplotlib.
_HOMES = {
    "Field": "fields",
    "Layer": "layers",
    "Results": "results",
    "Simulation": "simulation",
    "View": "fields",
    "open": "results",
    "plot": "plotting",
    "reflect": "layers",
    "tune": "layers",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name in _HOMES:
            return getattr(importlib.import_module(f".{_HOMES[name]}", __name__), name)
        if name.isidentifier() and importlib.util.find_spec(f".{name}", __name__):
            return importlib.import_module(f".{name}", __name__)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
