"""WarpX's particles near the faces."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from .inputs import Inputs
from .mesh import LIGHT_SPEED, Mesh, on_host

ELEMENTARY_CHARGE = 1.602176634e-19
ELECTRON_MASS = 9.1093837139e-31
# In electron masses. Heavier particles add less than a thousandth to a plasma's answer.
LIGHT_SPECIES = {"electron": 1.0, "positron": 1.0, "muon": 206.768, "antimuon": 206.768}


@dataclass
class Particles:
    """Some of one species in the host's memory, with a row for each."""

    on_mesh: Any
    """The position in cells along our axes, from the first node."""
    position: Any
    """Cartesian, and from the first node."""
    momentum: Any
    weight: Any
    charge: Any
    """Of one real particle."""


class Species:
    def __init__(self, name: str, inputs: Inputs, mesh: Mesh) -> None:
        self._mesh = mesh
        self._container = mesh.warpx.multi_particle_container().get(name)
        self._ionises = bool(inputs.choice(f"{name}.do_field_ionization", 0))
        self._charge = (
            ELEMENTARY_CHARGE if self._ionises else inputs.number(f"{name}.charge", np.nan)
        )
        light = LIGHT_SPECIES.get(inputs.choice(f"{name}.species_type"), np.inf)
        self.mass = inputs.number(f"{name}.mass", light * ELECTRON_MASS)
        if (
            self.mass == 0
            or inputs.choice(f"{name}.do_not_push", 0)
            or inputs.choice(f"{name}.do_not_gather", 0)
        ):
            self.mass = np.inf
        self.enters_window = bool(inputs.choice(f"{name}.do_continuous_injection", 0))
        self._coordinates = ("z", "r") if mesh.modes else ("z", "x", "y")[: len(mesh.axes)]

    def select(
        self,
        near: Callable[[Sequence[int], Sequence[int]], bool],
        choose: Callable[[list[Any], list[float]], Any],
    ) -> Iterator[Particles]:
        """Tile by tile, where near(first cell, last cell) holds, those that a mask chooses.

        choose(coordinates, origin) makes that mask, from WarpX's coordinates along our axes.
        """
        mesh, origin = self._mesh, self._mesh.origin
        tiles = []
        # AMReX allows one iteration at a time, so this one ends before any caller's code runs.
        for tile in self._container.iterator(level=0):
            box = tile.tilebox()
            if near(mesh.ours(box.small_end), mesh.ours(box.big_end)) and tile.size > 0:
                tiles.append(tile.soa())
        for soa in tiles:
            chosen = choose([self._column(soa, name) for name in self._coordinates], origin)
            if chosen.any():
                yield self._fetch(soa, chosen.nonzero()[0], origin)

    def _column(self, soa: Any, name: str) -> Any:
        return soa.get_real_data(self._container.get_real_comp_index(name)).to_xp(copy=False)

    def _fetch(self, soa: Any, rows: Any, origin: list[float]) -> Particles:
        def columns(*names: str) -> Any:
            return np.stack(
                [on_host(self._column(soa, name)[rows]) for name in names], 1, dtype=float
            )

        along_axes = columns(*self._coordinates) - origin
        position = np.zeros((len(along_axes), 3))
        position[:, : len(origin)] = along_axes
        if self._mesh.modes:
            theta = columns("theta")
            position[:, 1:] = along_axes[:, 1:] * np.hstack([np.cos(theta), np.sin(theta)])
        if np.isnan(self._charge):
            # WarpX has a table of species, and tells a charge only as this sum.
            container = self._container
            self._charge = container.sum_particle_charge(True) / container.sum_particle_weight(True)
            self._charge = ELEMENTARY_CHARGE * round(self._charge / ELEMENTARY_CHARGE)
        charge = np.full(len(position), self._charge)
        if self._ionises:
            levels = soa.get_int_data(self._container.get_int_comp_index("ionizationLevel"))
            charge *= on_host(levels.to_xp(copy=False)[rows])
        momentum = columns("uz", "ux", "uy") / LIGHT_SPEED
        return Particles(
            along_axes / self._mesh.cell_size, position, momentum, columns("w")[:, 0], charge
        )


def depositing_species(inputs: Inputs, mesh: Mesh) -> list[Species]:
    return [
        Species(name, inputs, mesh)
        for name in inputs.words("particles.species_names")
        if not inputs.choice(f"{name}.do_not_deposit", 0)
        and inputs.choice(f"{name}.species_type") != "photon"
    ]


def leaving(all_species: list[Species], mesh: Mesh, faces: list[str]) -> tuple[Any, Any, Any]:
    """The positions, momenta and charges times c of those beyond the given faces."""
    places = [(list(mesh.axes).index(face[0]), face[1] == "+") for face in faces]

    def near(first: Sequence[int], last: Sequence[int]) -> bool:
        # A step and a shift have passed since WarpX put them in their tiles.
        return any(last[a] >= mesh.cells[a] - 2 if high else first[a] <= 2 for a, high in places)

    geometry = mesh.warpx.Geom(0)
    ends = [geometry.ProbHi(axis) for axis in mesh.axes.values()]

    def beyond(x: list[Any], origin: list[float]) -> Any:
        first, *others = (x[a] > ends[a] if high else x[a] < origin[a] for a, high in places)
        for other in others:
            first |= other
        return first

    found = [some for species in all_species for some in species.select(near, beyond)]
    return (
        np.concatenate([np.empty((0, 3)), *(some.position for some in found)]),
        np.concatenate([np.empty((0, 3)), *(some.momentum for some in found)]),
        np.concatenate([np.empty(0), *(LIGHT_SPEED * some.charge * some.weight for some in found)]),
    )
