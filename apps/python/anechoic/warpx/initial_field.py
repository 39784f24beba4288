"""What the fields that WarpX starts with tell of the waves to come."""

import math
from typing import Any

import numpy as np

from ..attached import Box
from .mesh import LIGHT_SPEED, Mesh, place_of


def cells_of(box: Box, background: dict[str, list[float]]) -> list[Any]:
    """E and cB on a box's own cells, less their uniform part."""
    _, cells = place_of(box)
    first = np.broadcast_to(box.ghosts, len(cells))
    own = tuple(map(slice, first, first + cells))
    return [
        unit * (array[own] - uniform)
        for name, vector, unit in (("E", box.e, 1.0), ("B", box.b, LIGHT_SPEED))
        for array, uniform in zip(vector, background.get(name, [0, 0, 0]), strict=True)
    ]


def share_on_faces(mesh: Mesh, faces: list[str], background: dict[str, list[float]]) -> float:
    """The largest field in a cell at one of these faces, over the largest anywhere."""
    anywhere = on_faces = 0.0
    for box in mesh.boxes(False):
        start, cells = place_of(box)
        for field in cells_of(box, background):
            anywhere = max(anywhere, float(abs(field).max()))
            for face in faces:
                axis = list(mesh.axes).index(face[0])
                index = (mesh.cells[axis] - 1 if face[1] == "+" else 0) - start[axis]
                if 0 <= index < cells[axis]:
                    on_faces = max(on_faces, float(abs(field.take(index, axis)).max()))
    anywhere, on_faces = mesh.most(np.array([anywhere, on_faces]))
    return on_faces / anywhere if anywhere > 0 else 0.0


def band_of_field(mesh: Mesh, background: dict[str, list[float]]) -> tuple[float, float] | None:
    """The wavelengths about the field's root mean square wavenumber; none if it is too smooth."""
    sums = np.zeros(2)
    for box in mesh.boxes(False):
        for field in cells_of(box, background):
            sums[0] += float((field**2).sum())
            for axis, size in enumerate(mesh.cell_size):
                seams = field.shape[axis] / max(1, field.shape[axis] - 1)
                sums[1] += seams * float((np.diff(field, axis=axis) ** 2).sum()) / size**2
    squares, slopes = mesh.total(sums)
    if not slopes * (64 * min(mesh.cell_size)) ** 2 > 4 * math.pi**2 * squares:
        return None
    # Rounded to a third of an octave, so that the boxes' seams seldom show in it.
    cells = 2 * math.pi * math.sqrt(squares / slopes) / min(mesh.cell_size)
    wavelength = 2 ** (round(3 * math.log2(cells)) / 3) * min(mesh.cell_size)
    # A layer fails much sooner on the short side of its band than on the long one.
    return wavelength / 2, wavelength / 0.4
