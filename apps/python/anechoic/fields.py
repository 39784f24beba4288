"""Fields with their coordinates and units: copies, and views of a solver's own memory."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .errors import InputError
from .gate import entered

if TYPE_CHECKING:
    from ._engine import Engine, Values

Array = NDArray[np.float64]

UNIT_NAMES = {"E": "V/m", "B": "T", "r": "C/m^3", "J": "A/m^2"}


@dataclass(frozen=True)
class Description:
    name: str
    coordinates: dict[str, Array]
    time: float
    unit: float
    length_unit: float
    time_unit: float


class Described:
    """What copies and views have in common."""

    def _describe(self) -> Description:
        raise NotImplementedError

    @property
    def name(self) -> str:
        """Such as "Ez"."""
        return self._describe().name

    @property
    def coordinates(self) -> dict[str, Array]:
        """The positions of the values along each axis, in the order of the axes."""
        return self._describe().coordinates

    @property
    def time(self) -> float:
        """The time at which the values hold."""
        return self._describe().time

    @property
    def unit(self) -> float:
        """What a value of 1 is in `unit_name`."""
        return self._describe().unit

    @property
    def unit_name(self) -> str:
        """The SI unit, or "" for a pure number."""
        return UNIT_NAMES.get(self.name[0], "")

    @property
    def length_unit(self) -> float:
        """What a coordinate of 1 is in metres."""
        return self._describe().length_unit

    @property
    def time_unit(self) -> float:
        """What a time of 1 is in seconds."""
        return self._describe().time_unit


class Field(Described, np.ndarray[Any, np.dtype[Any]]):
    """A NumPy array that knows its coordinates and units. What is computed from it does not."""

    _description: Description | None = None

    def __new__(cls, values: ArrayLike, description: Description | None) -> Field:
        field = np.asarray(values).view(cls)
        field._description = description
        return field

    def _describe(self) -> Description:
        if self._description is None:
            raise AttributeError("this array was made from a field; ask that field instead")
        return self._description

    def __array_wrap__(self, array: Any, context: Any = None, return_scalar: bool = False) -> Any:
        plain = np.asarray(array)
        return plain[()] if return_scalar or plain.ndim == 0 else plain

    def __getitem__(self, key: Any) -> Any:
        return np.asarray(self)[key]

    def __reduce__(self) -> tuple[Any, ...]:
        return Field, (np.asarray(self), self._description)


def describe(engine: Engine, name: str, values: Values) -> Description:
    return Description(
        name, values.coordinates(), values.time, values.unit, engine.length_unit, engine.time_unit
    )


def field_of(engine: Engine, name: str, values: Values) -> Field:
    array = np.from_dlpack(values.array())
    single = np.complex64 if np.iscomplexobj(array) else np.float32
    kept = np.array(array, dtype=single if values.single_precision else None, order="C")
    return Field(kept, describe(engine, name, values))


class View(Described):
    """This rank's physical cells of one of the solver's own arrays, on its device.

    `from_dlpack(view)` in NumPy, CuPy or PyTorch gives them without a copy. Take that array anew
    after each step: an old one stays safe to touch, but may no longer be the field.
    """

    def __init__(self, engine: Engine, name: str) -> None:
        self._engine, self._name = engine, name
        self._values()

    def _values(self) -> Values:
        with entered():
            return self._engine.view(self._name)

    def _describe(self) -> Description:
        return describe(self._engine, self._name, self._values())

    @property
    def shape(self) -> tuple[int, ...]:
        """The number of values along each axis."""
        return tuple(len(axis) for axis in self.coordinates.values())

    def __dlpack__(self, **options: Any) -> Any:
        return self._values().array().__dlpack__(**options)

    def __dlpack_device__(self) -> tuple[int, int]:
        kind, number = self._values().array().__dlpack_device__()
        return kind, number

    def read(self) -> Field:
        """A copy on the host, on any back end."""
        with entered():
            return field_of(self._engine, self._name, self._engine.read(self._name))

    def write(self, values: ArrayLike) -> None:
        """Sets all cells from one number or from an array of `shape`, on any back end."""
        array, shape = np.asarray(values), self.shape
        if array.shape not in (shape, ()):
            raise InputError(f"{self._name} has the shape {shape}, not {array.shape}")
        if array.dtype.kind not in "biuf" or not np.isfinite(array).all():
            raise InputError(f"{self._name} takes finite, real numbers")
        array = np.broadcast_to(array, shape)
        in_solvers_order = array.T if "plane" in self.coordinates else array
        with entered():
            self._engine.write(
                self._name, np.array(in_solvers_order, np.float64, order="C").ravel()
            )
