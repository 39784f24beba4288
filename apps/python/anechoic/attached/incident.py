"""Fields that enter through a layer. Times are c t, and 0 when the layers are made."""

import ctypes
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .library import by_axis


@dataclass(frozen=True)
class Laser:
    """A Gaussian pulse that travels along the normal of its face.

    Attributes:
        amplitude: The peak of E at the focus, in the layers' unit.
        waist: Where the field falls to 1/e at the focus; infinite for a plane wave.
        duration: The FWHM of the intensity.
        peak_time: When its peak passes the focus.
        polarization: Three components across the beam, which may be complex.
    """

    wavelength: float
    amplitude: float
    waist: float
    duration: float
    peak_time: float
    focus: Sequence[float]
    polarization: Sequence[complex] = (0, 1, 0)
    face: str = "x-"


@dataclass(frozen=True)
class Incident:
    """Any field that solves Maxwell's equations at its face, until some time.

    Attributes:
        field: field(name, x, y, z, t) gives one of "Ex" to "Bz" in the layers' units, on arrays of
            points. With modes y is r, z numbers the real plane, and "y" and "z" name the
            components along r and θ.
        frequency, time_scale: The field may be complex, and near a cubic over a few times
            `time_scale` but for exp(−i frequency t). It is then asked that seldom.
    """

    field: Callable[[str, Any, Any, Any, float], ArrayLike]
    face: str = "x-"
    frequency: float = 0.0
    time_scale: float = 0.0
    until: float = math.inf


class LaserStructure(ctypes.Structure):
    _fields_ = (
        ("axis", ctypes.c_int),
        ("side", ctypes.c_int),
        ("numbers", ctypes.c_double * 5),
        ("vectors", ctypes.c_double * 3 * 3),
    )


Numbers = ctypes.POINTER(ctypes.c_double)
Sample = ctypes.CFUNCTYPE(
    None, ctypes.c_int, ctypes.c_size_t, Numbers, ctypes.c_double, Numbers, Numbers, ctypes.c_void_p
)


def structure_of(laser: Laser, face: tuple[int, int], origin: Sequence[float]) -> LaserStructure:
    numbers = (laser.wavelength, laser.amplitude, laser.waist, laser.duration, laser.peak_time)
    focus = np.subtract(by_axis(laser.focus, ctypes.c_double), origin)
    polarization = np.asarray(laser.polarization, complex)
    vectors = (tuple(focus), tuple(polarization.real), tuple(polarization.imag))
    return LaserStructure(*face, numbers, vectors)


def sampler_of(incident: Incident, origin: Sequence[float], failures: list[BaseException]) -> Any:
    """No exception can pass through C, so the sampler leaves it in `failures`."""

    def sample(field: int, count: int, points: Any, time: float, re: Any, im: Any, _: Any) -> None:
        try:
            x, y, z = (np.ctypeslib.as_array(points, (count, 3)) + origin).T
            values = np.asarray(incident.field("EB"[field // 3] + "xyz"[field % 3], x, y, z, time))
            np.ctypeslib.as_array(re, (count,))[:] = values.real
            np.ctypeslib.as_array(im, (count,))[:] = values.imag
        except BaseException as failure:
            failures.append(failure)

    return Sample(sample)
