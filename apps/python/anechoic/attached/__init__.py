"""Layers round the arrays of a field solver that is driven from Python. It needs NumPy alone.

The arrays may be NumPy's, or any that speak DLPack, on the host or on the device that the library
was built for. They are used in place. Axes are (x, y, z), or with modes (x, r). Lengths have any
unit, and times are c t in that unit.
"""

from .envelope import Envelope, EnvelopeBox
from .incident import Incident, Laser
from .maxwell import Box, Coefficients, Maxwell

__all__ = ["Box", "Coefficients", "Envelope", "EnvelopeBox", "Incident", "Laser", "Maxwell"]
