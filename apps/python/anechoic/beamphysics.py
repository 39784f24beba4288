"""Writes a beam in the layout of openPMD-beamphysics, by which trackers hand beams on."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from numpy.typing import NDArray

from .errors import InputError

ELEMENTARY_CHARGE = 1.602176634e-19
LIGHT_SPEED = 299792458.0
ELECTRON_EV = 9.1093837015e-31 * LIGHT_SPEED**2 / ELEMENTARY_CHARGE
# The charge and the mass of the kinds of particle that the layout names.
KINDS = {
    "electron": (-1, 1),
    "positron": (1, 1),
    "proton": (1, 1836.15),
    "muon": (-1, 206.768),
    "antimuon": (1, 206.768),
}


def kind_of(columns: Mapping[str, NDArray[Any]]) -> str:
    for name, (charge, mass) in KINDS.items():
        if np.all(columns["charge"] == charge) and np.all(abs(columns["mass"] / mass - 1) < 1e-3):
            return name
    raise InputError(f"openPMD-beamphysics has no name for this species; it knows {list(KINDS)}")


def write_beam(path: Path, columns: Mapping[str, NDArray[Any]], metres: float, time: float) -> None:
    """`metres` is the unit of the positions, and `time` is in seconds. Our x becomes z."""
    if "z" not in columns:
        raise InputError("a beam needs all three positions; run it in 3D or with modes")
    if columns["id"].size == 0:
        raise InputError("the dump holds no particle of this species")
    kind, order = kind_of(columns), np.argsort(columns["id"])
    charges = columns["weight"] * ELEMENTARY_CHARGE
    partial = path.with_name(path.name + ".part")
    with h5py.File(partial, "w") as file:
        for key, text in {
            "openPMD": "2.0.0",
            "openPMDextension": "BeamPhysics;SpeciesType",
            "dataType": "openPMD",
            "basePath": "/",
            "particlesPath": "particles",
            "software": "Anechoic",
        }.items():
            file.attrs[key] = np.bytes_(text)
        beam = file.create_group(f"particles/{kind}")
        beam.attrs.update(
            speciesType=np.bytes_(kind),
            numParticles=order.size,
            totalCharge=charges.sum(),
            chargeUnitSI=1.0,
        )

        def add(name: str, values: NDArray[Any], unit: float, *powers: int) -> None:
            dimension = np.pad(np.array(powers, dtype=float), (0, 7 - len(powers)))
            beam.create_dataset(name, data=values[order]).attrs.update(
                unitSI=unit, unitDimension=dimension
            )

        for theirs, ours in zip("xyz", "yzx", strict=True):
            add(f"position/{theirs}", columns[ours] * metres, 1.0, 1)
            electronvolts = columns["u" + ours] * columns["mass"] * ELECTRON_EV
            add(f"momentum/{theirs}", electronvolts, ELEMENTARY_CHARGE / LIGHT_SPEED, 1, 1, -1)
        add("time", np.full(order.size, time), 1.0, 0, 0, 1)
        add("weight", charges, 1.0, 0, 0, 1, 1)
        add("particleStatus", np.ones(order.size, dtype=np.int32), 1.0)
        add("id", columns["id"].astype(np.int64), 1.0)
    partial.replace(path)
