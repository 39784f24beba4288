"""The layers' profiles and what they reflect, without a simulation."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from .decks import Deck, Prepared
from .errors import InputError
from .fields import Array
from .gate import entered

if TYPE_CHECKING:
    from . import _engine


class Layer:
    """A layer that stretches its axis by s = κ + σ / (α + ∂t), with a conductor behind it.

    Attributes:
        solver: "maxwell" or "envelope".
        face: Such as "x+".
        cells: Its thickness.
        depths: ½, 1, …, cells − ½: the cells from the last physical node to each of its points.
        sigma: σ at those depths, as a rate. That is the conductivity over ε0.
        kappa: κ there.
        alpha: α there.
        predicted_echo: The largest weighted reflection of the waves that it expects.
    """

    def __init__(self, planned: _engine.Layer, deck: Prepared) -> None:
        self._planned, self._functions = planned, deck.functions
        self.solver, self.face, self.cells = planned.solver, planned.face, planned.cells
        self.depths: Array = np.arange(1, 2 * self.cells) / 2
        self.sigma: Array = np.array(planned.sigma)
        self.kappa: Array = np.array(planned.kappa)
        self.alpha: Array = np.array(planned.alpha)
        self.predicted_echo = planned.predicted_echo

    def reflection(self, frequency: ArrayLike = 1.0, angle: ArrayLike = 0.0) -> Array:
        """The reflected amplitude, for angular frequencies and degrees from the normal.

        They are broadcast against each other. It is NaN for a wave that the mesh cannot carry.
        """
        frequencies, angles = np.broadcast_arrays(
            np.asarray(frequency, float), np.radians(np.asarray(angle, float))
        )
        if not (np.all(frequencies > 0) and np.all(np.abs(angles) <= np.pi / 2)):
            raise InputError("frequencies must be positive, and angles within 90° of the normal")
        with entered():
            found = self._planned.reflections(frequencies.flatten(), np.abs(angles).flatten())
        return found.reshape(angles.shape)

    def __repr__(self) -> str:
        return (
            f"<anechoic.Layer {self.solver} {self.face}: {self.cells} cells, "
            f"predicted echo {self.predicted_echo:.1e}>"
        )


def reflect(deck: Deck, *, set: Mapping[str, Any] | None = None) -> list[Layer]:
    """The layers that a deck would get, as `anechoic reflect` shows them."""
    with Prepared(deck, set) as prepared, entered() as module:
        return [Layer(planned, prepared) for planned in module.layers_of(prepared)]


def tune(
    cell_size: float,
    dt: float,
    *,
    cells: int | None = None,
    echo: float | None = None,
    frequencies: Sequence[float] = (0.7, 1.3),
    angles: Sequence[float] = (0, 60),
    alpha: float = 0,
) -> Layer:
    """The best flat layer for Maxwell's equations on Yee's mesh, in any units with c = 1.

    Args:
        cell_size: Along the normal.
        dt: The time step.
        cells: The thickness; by default 10.
        echo: Instead of `cells`: take the fewest whose predicted echo is at most this.
        frequencies: The lowest and the highest angular frequency to absorb.
        angles: The least and the most degrees from the normal.
        alpha: The frequency shift.
    """
    least, most = angles
    layer = {
        "cells": cells,
        "echo": echo,
        "frequencies": frequencies,
        "alpha": alpha,
        "min_angle": least,
        "max_angle": most,
    }
    deck = {
        # A wide cell leaves the limit on dt to the normal.
        "grid": {"geometry": "2d", "cells": [64, 1], "cell_size": [cell_size, 1e3 * cell_size]},
        "time": {"dt": dt, "steps": 1},
        "maxwell": {"boundaries": {"x": ["pec", "pml"], "y": "periodic"}, "pml": layer},
    }
    return reflect(deck)[0]
