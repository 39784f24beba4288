"""What the layers of both equations have in common."""

import ctypes
import enum
import operator
import warnings
import weakref
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from ..errors import DeckWarning, InputError
from .arrays import Memory
from .library import Doubles, back_end, by_axis, call, doubles, fortran_handle, library

Ghosts = int | Sequence[int]
BOUNDARIES = {"wall": 0, "periodic": 1}
LAYER = 2
LOUD = 1e-3


class Option(enum.IntEnum):
    SINGLE_PRECISION = 0
    DEVICE_MEMORY = 1
    HALF_INDEX_BELOW = 2
    MOVING = 3
    SHORTEST_WAVELENGTH = 5
    LONGEST_WAVELENGTH = 6
    MAX_SUSCEPTIBILITY = 7
    WINDOW_VELOCITY = 8
    MIN_DENSITY = 9
    MAX_DENSITY = 10
    MIN_ANGLE = 12
    MAX_ANGLE = 13
    ALPHA = 14
    AXIS_VOLUME = 15


@dataclass(frozen=True)
class Described:
    """One box for the library. Its arrays go by their field's number, each with its ghosts."""

    start: Sequence[int] | None
    cells: Sequence[int] | None
    arrays: dict[int, tuple[Memory, Ghosts]]


class Handle:
    """With several ranks, all calls but `save` and `profile` are collective."""

    def __init__(
        self,
        solver: int,
        cells: Sequence[int],
        cell_size: Sequence[float],
        dt: float,
        modes: int,
        layer_cells: int,
        faces: Mapping[str, str | int],
    ) -> None:
        if len(cells) != len(cell_size) or len(cells) not in ((2,) if modes else (2, 3)):
            raise InputError("cells and cell_size need two entries each, or in 3D three")
        self._cells = [operator.index(count) for count in cells]
        self._modes = modes
        self._axes = "xr" if modes else "xyz"[: len(cells)]
        self._handle = ctypes.c_void_p()
        self._failures: list[BaseException] = []
        self._boxes: list[Described] = []
        self._kind: tuple[int, str | None] | None = None
        geometry = 2 if modes else len(cells) - 2
        sizes = by_axis(cell_size, ctypes.c_double, 1)
        counts = by_axis(self._cells, rest=modes or 1)
        call(
            "create",
            ctypes.byref(self._handle),
            solver,
            geometry,
            counts,
            sizes,
            float(dt),
            layer_cells,
        )
        self._destroy = weakref.finalize(self, library().anechoic_destroy, self._handle)
        self._thickness = dict.fromkeys(self._faces("*"), layer_cells)
        for name, boundary in sorted(faces.items(), key=lambda entry: len(entry[0])):
            if isinstance(boundary, str) and boundary not in BOUNDARIES:
                raise InputError(f'a face is "wall", "periodic" or its cells, and not {boundary!r}')
            kind, thickness = (
                (BOUNDARIES[boundary], 0) if isinstance(boundary, str) else (LAYER, int(boundary))
            )
            for face in self._faces(name):
                self._call("set_face", *face, kind, thickness)
                self._thickness[face] = thickness

    def start(self) -> None:
        """Takes the fields on the faces anew, if you have written them after making the layers."""
        self._call("start")

    def shift(self) -> None:
        """Between steps, once you have moved your arrays one index down in x."""
        self._call("shift")

    def wait(self) -> None:
        """Returns when a device has done all that the layers gave it."""
        self._call("wait")

    def save(self) -> Doubles:
        """This rank's layers between steps, for your checkpoint."""
        values, count = ctypes.POINTER(ctypes.c_double)(), ctypes.c_size_t()
        self._call("save", ctypes.byref(values), ctypes.byref(count))
        return np.array(np.ctypeslib.as_array(values, (count.value,)))

    def restore(self, *saved: ArrayLike) -> None:
        """After your own arrays. Give what each rank has saved on at least one of today's ranks."""
        values = np.concatenate([np.empty(0), *map(np.ravel, saved)])
        self._call("restore", doubles(values), ctypes.c_size_t(values.size))

    def profile(self, face: str) -> tuple[Doubles, Doubles]:
        """σ/c and κ of a face such as "x+", at the depths of ½, 1, 1½, … cells."""
        place = self._face(face)
        sigma, kappa = np.zeros((2, max(0, 2 * self._thickness[place] - 1)))
        self._call("get_profile", *place, doubles(sigma), doubles(kappa), sigma.size)
        return sigma, kappa

    @property
    def predicted_echo(self) -> dict[str, float]:
        """By face, the amplitude that its layer reflects, at worst within the band and angles."""
        found, echo = {}, ctypes.c_double()
        for (axis, side), cells in self._thickness.items():
            if cells > 0:
                self._call("get_echo", axis, side, ctypes.byref(echo))
                found[self._axes[axis] + "-+"[side]] = echo.value
        return found

    def close(self) -> None:
        """Frees the layers, and lets go of the arrays."""
        self._destroy()
        self._boxes = []

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _call(self, name: str, *arguments: Any) -> None:
        if not self._destroy.alive:
            raise RuntimeError("these layers have been closed")
        call(name, self._handle, *arguments)
        if self._failures:
            failure = self._failures[0]
            self.close()
            raise failure

    def _set(self, option: Option, value: float) -> None:
        self._call("set_option", int(option), float(value))

    def _faces(self, name: str) -> list[tuple[int, int]]:
        found = [
            (axis, side)
            for axis, letter in enumerate(self._axes)
            for side, sign in enumerate("-+")
            if name in ("*", letter, letter + sign) and letter + sign != "r-"
        ]
        if not found:
            raise InputError(f"there is no face {name!r}; the axes are {', '.join(self._axes)}")
        return found

    def _face(self, name: str) -> tuple[int, int]:
        face, *others = self._faces(name)
        if others:
            raise InputError(f'name one face, as in "{self._axes[face[0]]}+"')
        return face

    def _begin(self, boxes: list[Described], comm: Any, stream: int | None) -> None:
        if comm is not None and comm.size > 1:
            self._call("set_ranks", fortran_handle(comm))
        if stream is not None:
            self._call("set_stream", ctypes.c_void_p(stream))
        self._place(boxes)
        face, echo = max(self.predicted_echo.items(), key=lambda entry: entry[1], default=("", 0))
        if echo > LOUD:
            message = (
                f"the layer at {face} may echo {echo:.1e}; give it more cells or a narrower band"
            )
            warnings.warn(message, DeckWarning, stacklevel=3)

    def _place(self, boxes: list[Described]) -> None:
        """Starts the layers on these boxes, or moves them there."""
        kinds = {(one.real_bytes, one.back_end) for box in boxes for one, _ in box.arrays.values()}
        if len(kinds | ({self._kind} if self._kind else set())) > 1:
            raise InputError("all arrays need the same precision, and the same device")
        if self._kind is None:
            self._kind = real_bytes, device = kinds.pop() if kinds else (8, None)
            if device not in (None, back_end()):
                raise InputError(
                    f"the arrays are for {device}, but Anechoic was built for {back_end()}"
                )
            self._set(Option.SINGLE_PRECISION, real_bytes == 4)
            self._set(Option.DEVICE_MEMORY, device is not None)
        self._call("clear_boxes")
        for box in boxes:
            start = np.array([0] * len(self._cells) if box.start is None else box.start)
            end = self._cells if box.cells is None else start + box.cells
            self._call("add_box", by_axis(start), by_axis(end, rest=1))
            for field, (memory, ghosts) in box.arrays.items():
                self._set_array(field, memory, start - ghosts)
        self._call("start")
        self._boxes = boxes

    def _set_array(self, field: int, memory: Memory, first: Any) -> None:
        if not len(self._cells) <= len(memory.shape) <= (3 if self._modes else len(self._cells)):
            raise InputError(
                f"an array of the shape {memory.shape} does not suit the axes {self._axes}"
            )
        extent, strides = by_axis(memory.shape, rest=1), by_axis(memory.strides, ctypes.c_ssize_t)
        address = ctypes.c_void_p(memory.address)
        self._call("set_array", field, address, by_axis(first), extent, strides)
        if memory.is_complex:
            if not self._modes:
                raise InputError("only arrays of modes may be complex")
            # Mode 0 has no imaginary part.
            reals = [m * strides[2] + part for m in range(extent[2]) for part in range(1 + (m > 0))]
            planes = [memory.address + memory.real_bytes * offset for offset in reals]
            self._call("set_planes", field, (ctypes.c_void_p * len(planes))(*planes), len(planes))
