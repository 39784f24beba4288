"""WarpX's mesh and its arrays, in our axes.

Our (x, y, z) are WarpX's (z, x, y), and our (x, r, θ) its (z, r, θ). That is a cyclic permutation,
so no sign changes.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from ..attached import Box
from ..errors import InputError

LIGHT_SPEED = 299792458.0
MU0 = 1.25663706127e-6
AXES = {"2d": {"x": 1, "y": 0}, "3d": {"x": 2, "y": 0, "z": 1}, "rz": {"x": 1, "r": 0}}
DIRECTIONS = (2, 0, 1)


def on_host(array: Any) -> Any:
    return array.get() if hasattr(array, "get") else array


def place_of(box: Box) -> tuple[list[int], list[int]]:
    """The first cell and the size of one of a Mesh's boxes, which all state them."""
    return list(box.start or ()), list(box.cells or ())


class Mesh:
    def __init__(self, libwarpx: Any, comm: Any) -> None:
        if libwarpx.geometry_dim not in AXES:
            raise InputError(
                f"Anechoic's layers serve 2D, 3D and RZ, and not {libwarpx.geometry_dim}"
            )
        self.warpx, self._module = libwarpx.warpx, libwarpx.libwarpx_so
        self.axes = AXES[libwarpx.geometry_dim]
        self.cells: list[int] = self.ours(self.warpx.Geom(0).domain.size)
        self.cell_size: list[float] = self.ours(self.warpx.Geom(0).data().CellSize())
        planes = self._multifab("Efield_fp", 0).n_comp
        self.modes = (planes + 1) // 2 if "r" in self.axes else 0
        if self.modes and self.origin[1] != 0:
            raise InputError("Anechoic's layers need a domain that begins on the axis r = 0")
        self.on_device = bool(self._module.Config.have_gpu)
        self.comm = comm
        if comm is None and self._module.getNProcs() > 1:
            from mpi4py import MPI

            self.comm = MPI.COMM_WORLD
        self.rank, self.ranks = self._module.getMyProc(), self._module.getNProcs()
        if self.ranks > 1 and (self.comm.rank, self.comm.size) != (self.rank, self.ranks):
            raise InputError("WarpX runs on other ranks than these; give its communicator as comm")

    def ours(self, by_axis: Any) -> list[Any]:
        return [by_axis[axis] for axis in self.axes.values()]

    @property
    def origin(self) -> list[float]:
        """Where the window has taken the first node."""
        geometry = self.warpx.Geom(0)
        return [geometry.ProbLo(axis) for axis in self.axes.values()]

    def total(self, values: Any) -> Any:
        """The sum over the ranks, in their order, so that each gets the same bits."""
        return sum(self.comm.allgather(values)) if self.ranks > 1 else values

    def most(self, values: Any) -> Any:
        return np.max(self.comm.allgather(values), axis=0) if self.ranks > 1 else values

    def addresses(self) -> list[int]:
        """They change when WarpX balances its load."""
        multifab = self._multifab("Efield_fp", 0)
        interface = "__cuda_array_interface__" if self.on_device else "__array_interface__"
        return [
            number
            for mfi in multifab
            for number in (mfi.index, getattr(multifab.array(mfi), interface)["data"][0])
        ]

    def boxes(self, currents: bool) -> list[Box]:
        e, b, j = (
            zip(*(self._views(name, direction) for direction in DIRECTIONS), strict=True)
            for name in ("Efield_fp", "Bfield_fp", "current_fp")
        )
        ghosts, j_ghosts = (
            self.ours(self._multifab(name, 0).n_grow_vect) for name in ("Efield_fp", "current_fp")
        )
        layout = self.warpx.boxArray(0)
        cells = [layout[mfi.index] for mfi in self._multifab("Efield_fp", 0)]
        boxes = [
            Box(
                of_e,
                of_b,
                of_j,
                None,
                ghosts,
                j_ghosts,
                self.ours(box.small_end),
                self.ours(box.size),
            )
            for box, of_e, of_b, of_j in zip(cells, e, b, j, strict=True)
        ]
        return boxes if currents else [replace(box, j=None) for box in boxes]

    def _multifab(self, name: str, direction: int) -> Any:
        return self.warpx.multifab_register().get(name, self._module.Direction(direction), 0)

    def _views(self, name: str, direction: int) -> list[Any]:
        multifab = self._multifab(name, direction)
        views = [multifab.array(mfi).to_xp(copy=False, order="F") for mfi in multifab]
        if len(self.axes) == 3:
            return [view[..., 0].transpose(2, 0, 1) for view in views]
        return [
            (view[:, :, 0] if self.modes else view[:, :, 0, 0]).swapaxes(0, 1) for view in views
        ]
