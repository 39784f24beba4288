"""Reads the x-y plane of a run's dumps."""

from dataclasses import dataclass, replace

import h5py
import numpy as np

from ..fields import Array
from ..results import Results


@dataclass
class Plane:
    """A field on the x-y plane, indexed [y, x]."""

    values: Array
    extent: tuple[float, float, float, float]
    time: float


def edges(record: h5py.HLObject, dataset: h5py.Dataset, axis: int) -> tuple[float, float]:
    spacing = record.attrs["gridSpacing"]
    first = (
        record.attrs["gridGlobalOffset"][axis]
        + (dataset.attrs["position"][axis] - 0.5) * spacing[axis]
    )
    return first, first + dataset.shape[axis - len(spacing)] * spacing[axis]


def cartesian_plane(record: h5py.HLObject, component: str, time: float) -> Plane:
    dataset = record[component] if component else record
    values = dataset[:, :, dataset.shape[2] // 2] if dataset.ndim == 3 else dataset[...]
    return Plane(values.T, (*edges(record, dataset, 0), *edges(record, dataset, 1)), time)


def plane_along_z(record: h5py.HLObject, component: str, time: float) -> Plane:
    """For a dump that holds our (x, y, z) as (z, x, y)."""
    dataset = record[{"x": "z", "y": "x", "z": "y"}[component]] if component else record
    values = dataset[:, dataset.shape[1] // 2] if dataset.ndim == 3 else dataset[...]
    along = edges(record, dataset, dataset.ndim - 1)
    return Plane(values, (*along, *edges(record, dataset, 0)), time)


def mode_plane(record: h5py.HLObject, component: str, time: float) -> Plane:
    """Sums the modes at θ = π below the axis and θ = 0 above it, where Fy = ±Fr and Fz = ±Fθ."""
    dataset = record[{"x": "z", "y": "r", "z": "t"}[component]] if component else record
    cosines = np.concatenate([dataset[:1], dataset[1::2]]) if len(dataset) > 1 else dataset[...]
    signs = (-1.0) ** (np.arange(len(cosines)) + (component in ("y", "z")))
    below = np.tensordot(signs, cosines, axes=1)[::-1]
    on_axis = dataset.attrs["position"][0] == record.attrs["gridGlobalOffset"][0] == 0
    values = np.concatenate([below[:-1] if on_axis else below, cosines.sum(axis=0)])
    inner, outer = edges(record, dataset, 0)
    if inner > record.attrs["gridSpacing"][0] / 2:
        return Plane(cosines.sum(axis=0), (*edges(record, dataset, 1), inner, outer), time)
    return Plane(values, (*edges(record, dataset, 1), -outer, outer), time)


def from_si(plane: Plane, mesh: str, wavelength: float) -> Plane:
    light_speed, rest_voltage = 299792458, 510998.95
    length = wavelength / (2 * np.pi)
    charge = 8.8541878128e-12 * rest_voltage / length**2
    units = {
        "E": rest_voltage / length,
        "B": rest_voltage / length / light_speed,
        "rho": charge,
        "J": charge * light_speed,
    }
    unit = units.get(mesh.partition("_")[0], 1)
    left, right, bottom, top = (edge / length for edge in plane.extent)
    return Plane(plane.values / unit, (left, right, bottom, top), plane.time * light_speed / length)


class Run(Results):
    """Results as pictures show them: along Cartesian axes, and in normalised units."""

    def planes(self) -> dict[str, tuple[str, str]]:
        """The mesh and the component for each name, such as Ez, A, rho or Jx_electrons."""
        step, path = next(iter(self.dumps.items()))
        found = {}
        with h5py.File(path, "r") as file:
            for mesh, record in file[f"data/{step}/meshes"].items():
                if isinstance(record, h5py.Dataset):
                    found["A" if mesh == "laserEnvelope" else mesh] = (mesh, "")
                else:
                    found |= {mesh[0] + axis + mesh[1:]: (mesh, axis) for axis in "xyz"}
        return dict(sorted(found.items(), key=lambda item: "EBAJrc".find(item[0][0])))

    def plane(self, field: str, step: int) -> Plane:
        mesh, component = self.planes()[field]
        with h5py.File(self.dumps[step], "r") as file:
            iteration = file[f"data/{step}"]
            record = iteration["meshes"][mesh]
            si_wavelength = file.attrs.get("anechoicWavelength")
            cartesian = plane_along_z if si_wavelength else cartesian_plane
            read = mode_plane if record.attrs["geometry"] == b"thetaMode" else cartesian
            plane = read(record, component, iteration.attrs["time"])
        if si_wavelength:
            plane = from_si(plane, mesh, si_wavelength)
        return replace(plane, values=np.abs(plane.values)) if field == "A" else plane
