"""Layers for a host's own solver of Maxwell's equations."""

import ctypes
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from ..errors import InputError
from .arrays import memory_of
from .handle import Described, Ghosts, Handle, Option
from .incident import Incident, Laser, sampler_of, structure_of
from .library import by_axis, doubles

VECTORS = {"E": 0, "B": 3, "J": 6}
DENSITY = 14
STENCILS = ("yee", "ndfx", "ckc", "lehe")
PUSHES = {None: 0, "first": 1, "second": 2}


@dataclass(frozen=True)
class Box:
    """One of this rank's boxes. Its arrays have to stay where they are.

    They are indexed (x, y) or (x, y, z). With modes they are (x, r, plane), with the real planes 0,
    Re 1, Im 1, …, or else complex and (x, r, mode).

    Attributes:
        e, b, j: Three arrays each. J is for a host with particles, or with a current on the faces.
        density: The plasma's (ωp/c)² in each cell, without ghosts. Only the faces' cells are read.
        ghosts: How many points E and B have below the box, as one number or by axis.
        j_ghosts: The same for J, if it differs.
        start, cells: The box's first cell and its size. By default it is the whole grid.
    """

    e: Sequence[Any]
    b: Sequence[Any]
    j: Sequence[Any] | None = None
    density: Any = None
    ghosts: Ghosts = 1
    j_ghosts: Ghosts | None = None
    start: Sequence[int] | None = None
    cells: Sequence[int] | None = None


@dataclass(frozen=True)
class Coefficients:
    """A stencil of your own. With b and c the other axes, Faraday's derivative along a is

    δa (1 + d Δx² δx² + β[a][b] Δb² δb² + β[a][c] Δc² δc² + γ[a] Δb² δb² Δc² δc²),
    with d along x only.
    """

    d: float = 0.0
    beta: ArrayLike = 0.0
    gamma: ArrayLike = 0.0


def described(box: Box) -> Described:
    arrays = {}
    for name, vector in zip(VECTORS, (box.e, box.b, box.j), strict=True):
        if vector is None:
            continue
        if len(vector) != 3:
            raise InputError(f"{name} needs three components, and has {len(vector)}")
        ghosts = box.j_ghosts if name == "J" and box.j_ghosts is not None else box.ghosts
        for c, array in enumerate(vector):
            arrays[VECTORS[name] + c] = memory_of(array, name + "xyz"[c], name != "J"), ghosts
    if box.density is not None:
        arrays[DENSITY] = memory_of(box.density, "the density", False), 0
    return Described(box.start, box.cells, arrays)


class Maxwell(Handle):
    """Call `advance_b` and `advance_e` after each of your pushes.

    In the layers' units ∂t B = −curl E and ∂t E = curl B − J. Bad input raises InputError, and a
    layer that is predicted to echo more than 1e-3 gets a DeckWarning.

    Args:
        cells, cell_size: Of the whole grid, by axis.
        dt: c Δt.
        boxes: This rank's.
        modes: How many azimuthal modes there are; 0 for a Cartesian grid.
        layer_cells: The thickness of each layer.
        faces: Exceptions, as in {"y": "periodic", "x-": "wall", "x+": 6}. A wall stays yours.
        origin: The position of the grid's first node.
        stencil: "yee", "ndfx", "ckc", "lehe" or your `Coefficients`.
        half_index_below: Whether index i of a staggered axis means i − ½, and not i + ½.
        units: For "E", "B" and "J", the layers' value of your 1, as one number or by component.
        background: Likewise, a uniform part of yours that the layers leave alone.
        wavelengths: The shortest and the longest to absorb; by default from 8 to 128 cells.
        angles: The least and the largest from a face's normal, in degrees.
        alpha: A frequency shift over c, which lets static fields decay in the layers.
        profiles: By face, σ/c and κ as `profile` gives them, in place of tuned ones.
        window: Its velocity over c, if you will call `shift`.
        plasma: A uniform (ωp/c)² on the faces. For any other, give each box its density.
        plasma_range: In a fixed box, the least and the highest (ωp/c)² anywhere in it.
        shape: The order of your particles' spline, from 1 to 4, if you have any.
        filter_passes: Of the 1-2-1 filter over their current, as one number or by axis.
        axis_volume: With modes, that of their current on the axis, in πΔr²Δx.
        incident: The lasers and other fields that enter through the layers.
        comm: An mpi4py communicator, if the boxes are spread over ranks.
        stream: The address of the cudaStream_t or hipStream_t to work on.
    """

    def __init__(
        self,
        cells: Sequence[int],
        cell_size: Sequence[float],
        dt: float,
        *boxes: Box,
        modes: int = 0,
        layer_cells: int = 10,
        faces: Mapping[str, str | int] | None = None,
        origin: Sequence[float] = (),
        stencil: str | Coefficients = "yee",
        half_index_below: bool = False,
        units: Mapping[str, ArrayLike] | None = None,
        background: Mapping[str, ArrayLike] | None = None,
        wavelengths: tuple[float, float] = (0.0, 0.0),
        angles: tuple[float, float] = (0.0, 0.0),
        alpha: float = 0.0,
        profiles: Mapping[str, tuple[ArrayLike, ArrayLike]] | None = None,
        window: float = 0.0,
        plasma: float | None = None,
        plasma_range: tuple[float, float] = (0.0, 0.0),
        shape: int = 0,
        filter_passes: int | Sequence[int] = 0,
        axis_volume: float = 0.25,
        incident: Sequence[Laser | Incident] = (),
        comm: Any = None,
        stream: int | None = None,
    ) -> None:
        super().__init__(0, cells, cell_size, dt, modes, layer_cells, faces or {})
        self._origin: list[float] = list(by_axis(origin, ctypes.c_double))
        if modes and self._origin[1] != 0:
            raise InputError("with modes the grid begins on the axis")
        for option, value in {
            Option.HALF_INDEX_BELOW: half_index_below,
            Option.SHORTEST_WAVELENGTH: wavelengths[0],
            Option.LONGEST_WAVELENGTH: wavelengths[1],
            Option.MIN_ANGLE: math.radians(angles[0]),
            Option.MAX_ANGLE: math.radians(angles[1]),
            Option.ALPHA: alpha,
            Option.AXIS_VOLUME: axis_volume,
            Option.MOVING: window != 0,
            Option.WINDOW_VELOCITY: window,
            Option.MIN_DENSITY: plasma_range[0],
            Option.MAX_DENSITY: plasma_range[1],
        }.items():
            self._set(option, value)
        self._set_stencil(stencil)
        self._set_units(units or {}, background or {})
        self._call("set_shape", int(shape), by_axis(np.broadcast_to(filter_passes, len(cells))))
        for name, profile in (profiles or {}).items():
            sigma, kappa = np.broadcast_arrays(*profile)
            for face in self._faces(name):
                self._call("set_profile", *face, doubles(sigma), doubles(kappa), sigma.size)
        if plasma is not None:
            self.set_plasma(plasma)
        self._samplers = [self._add_incident(field) for field in incident]
        self._begin([described(box) for box in boxes], comm, stream)

    def advance_b(self, half: Literal["first", "second"] | None = None) -> None:
        """After your push of B. Its "first" half follows that of E, and the "second" leads it."""
        if half not in PUSHES:
            raise InputError(f'a half is "first" or "second", and not {half!r}')
        self._call("advance_b", PUSHES[half])

    def advance_e(self) -> None:
        """After your push of E, with its currents."""
        self._call("advance_e")

    def stop_window(self) -> None:
        """Makes the ends of x ordinary layers again."""
        self._call("stop_window")

    def set_plasma(self, density: float | None = None) -> None:
        """Between steps, takes a uniform (ωp/c)², or else reads the boxes' densities anew."""
        if density is None:
            self._call("read_plasma")
        else:
            self._call("set_density", float(density))

    def add_leaving(self, positions: ArrayLike, momenta: ArrayLike, charges: ArrayLike) -> None:
        """Between steps, takes the particles that you drop at the faces. They coast on and fade.

        Args:
            positions: One row (x, y, z) for each. A window's shifts do not move the grid's origin.
            momenta: Rows of γv/c. Both are Cartesian, also with modes.
            charges: Each whole macroparticle's times c, in your unit of J times a volume.
        """
        x, u = np.asarray(positions, float), np.asarray(momenta, float)
        if x.shape != u.shape or (x.size > 0 and x.shape[1:] != (3,)):
            raise InputError("positions and momenta need a row of three for each particle")
        x, q = x.reshape(-1, 3) - self._origin, np.broadcast_to(charges, len(x))
        self._call("add_leaving", ctypes.c_size_t(len(x)), doubles(x), doubles(u), doubles(q))

    def set_boxes(self, *boxes: Box) -> None:
        """Between steps, once you have moved your fields to other boxes or arrays."""
        self._place([described(box) for box in boxes])

    def _set_stencil(self, stencil: str | Coefficients) -> None:
        if isinstance(stencil, Coefficients):
            beta, gamma = np.broadcast_to(stencil.beta, (3, 3)), np.broadcast_to(stencil.gamma, 3)
            self._call("set_coefficients", float(stencil.d), doubles(beta), doubles(gamma))
        elif stencil in STENCILS:
            self._call("set_stencil", STENCILS.index(stencil))
        else:
            raise InputError(f"there is no stencil {stencil!r}, only {', '.join(STENCILS)}")

    def _set_units(
        self, units: Mapping[str, ArrayLike], background: Mapping[str, ArrayLike]
    ) -> None:
        for name in {*units, *background}:
            if name not in VECTORS:
                raise InputError(
                    f'units and backgrounds are for "E", "B" and "J", and not {name!r}'
                )
            factors = np.broadcast_to(units.get(name, 1), 3)
            for c, uniform in enumerate(np.broadcast_to(background.get(name, 0), 3)):
                self._call("set_unit", VECTORS[name] + c, float(factors[c]), float(uniform))

    def _add_incident(self, field: Laser | Incident) -> Any:
        """Returns what has to live as long as the layers do."""
        face = self._face(field.face)
        if isinstance(field, Laser):
            return self._call("add_laser", ctypes.byref(structure_of(field, face, self._origin)))
        sampler = sampler_of(field, self._origin, self._failures)
        timing = map(float, (field.frequency, field.time_scale, field.until))
        self._call("add_incident", *face, sampler, None, *timing)
        return sampler
