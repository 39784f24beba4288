"""The plasma on the faces, as WarpX's particles show it before any field has stirred them."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ..attached import Box
from .mesh import MU0, Mesh, place_of
from .species import Particles, Species

# The γv/c from which a particle counts as a beam's.
FAST = 0.3
# WarpX may fill a window's last plane a step late, so a few are counted anew at each shift.
FRESH_PLANES = 4


class FacePlasma:
    """(ωp/c)² in the cells at each face with a layer. All ranks hold all of it."""

    def __init__(self, mesh: Mesh, all_species: list[Species], faces: list[str]) -> None:
        self._mesh = mesh
        self._species = [species for species in all_species if np.isfinite(species.mass)]
        self._starts: dict[str, list[int]] = {}
        self.densities: dict[str, Any] = {}
        for face in faces:
            axis = list(mesh.axes).index(face[0])
            self._starts[face] = [0] * len(mesh.cells)
            self._starts[face][axis] = mesh.cells[axis] - 1 if face[1] == "+" else 0
            self.densities[face] = np.zeros(
                [1 if a == axis else n for a, n in enumerate(mesh.cells)]
            )

    def measure(self) -> None:
        for face, density in self.densities.items():
            density[...] = self._count(self._starts[face], density.shape)

    def expected(self, moving: bool) -> bool:
        """Whether there is a plasma on a face, or a window may bring one."""
        there = any(density.any() for density in self.densities.values())
        return there or (moving and any(species.enters_window for species in self._species))

    def range_in_box(self) -> tuple[float, float]:
        least, most = np.inf, 0.0
        for box in self._mesh.boxes(False):
            density = self._count_own(*place_of(box))
            least, most = min(least, density.min()), max(most, density.max())
        minus_least, most = self._mesh.most(np.array([-least, most]))
        return float(-minus_least), float(most)

    def follow_window(self, velocity: float) -> bool:
        """After a shift. Returns whether anything has changed."""
        cells = self._mesh.cells
        fresh = min(FRESH_PLANES, cells[0])
        front = self._count([cells[0] - fresh] + [0] * (len(cells) - 1), [fresh, *cells[1:]])
        front[-1] = front[max(0, fresh - 2)]
        changed = False
        for face, density in self.densities.items():
            if face == "x-":
                now = density if velocity >= 1 else self._count(self._starts[face], density.shape)
            elif face == "x+":
                now = front[-1:]
            else:
                axis = list(self._mesh.axes).index(face[0])
                side = front.take([self._starts[face][axis]], axis)
                now = np.concatenate([density[1 : cells[0] - fresh + 1], side])
            # Round-off alone must not make the layers read it all again.
            if np.abs(now - density).max() > 1e-9 * density.max():
                density[...] = now
                changed = True
        return changed

    def with_densities(self, boxes: list[Box]) -> list[Box]:
        """The boxes with arrays for fill(). Only pages at a face are ever touched."""
        return [
            replace(box, density=np.zeros_like(box.e[0], shape=box.cells, order="F"))
            for box in boxes
        ]

    def fill(self, boxes: list[Box]) -> None:
        for box in boxes:
            for part, values in self._parts_in(box):
                box.density[part] = np.asarray(values, like=box.density)

    def _parts_in(self, box: Box) -> Iterator[tuple[tuple[slice, ...], Any]]:
        for face, density in self.densities.items():
            offset = np.subtract(self._starts[face], place_of(box)[0])
            first = np.maximum(offset, 0)
            end = np.minimum(offset + density.shape, box.density.shape)
            if (first < end).all():
                yield (
                    tuple(map(slice, first, end)),
                    density[tuple(map(slice, first - offset, end - offset))],
                )

    def _count(self, start: Sequence[int], cells: Sequence[int]) -> Any:
        return self._mesh.total(self._count_own(start, cells))

    def _count_own(self, start: Sequence[int], cells: Sequence[int]) -> Any:
        """The density of this rank's particles in a box of cells."""
        size, end = self._mesh.cell_size, np.add(start, cells)
        narrow = [axis for axis, count in enumerate(cells) if count < self._mesh.cells[axis]] or [0]

        def near(first: Sequence[int], last: Sequence[int]) -> bool:
            return all(first[a] - 2 < end[a] and last[a] + 2 >= start[a] for a in narrow)

        def within(x: list[Any], origin: list[float]) -> Any:
            a = narrow[0]
            return (x[a] > origin[a] + (start[a] - 0.5) * size[a]) & (
                x[a] < origin[a] + (end[a] + 0.5) * size[a]
            )

        density = np.zeros(cells)
        for species in self._species:
            for some in species.select(near, within):
                deposit(density, start, some, MU0 / species.mass / np.prod(size))
        if self._mesh.modes:
            density /= 2 * np.pi * size[1] * (np.arange(start[1], end[1]) + 0.5)
        return density


def deposit(density: Any, start: Sequence[int], some: Particles, factor: float) -> None:
    cell = np.floor(some.on_mesh).astype(int) - start
    slow = (some.momentum**2).sum(axis=1) < FAST**2
    counted = slow & ((cell >= 0) & (cell < density.shape)).all(axis=1)
    np.add.at(density, tuple(cell[counted].T), (factor * some.charge**2 * some.weight)[counted])
