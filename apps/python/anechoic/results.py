"""Reads a run's folder."""

import csv
import json
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from numpy.typing import NDArray

from .beamphysics import write_beam
from .decks import PathLike
from .errors import InputError
from .fields import Array, Description, Field

NEWEST_DUMP_FORMAT = 2
# Our name for each axis of a dump that has the laser move along z.
OURS_FROM_ALONG_Z = {"z": "x", "x": "y", "y": "z", "r": "r", "t": "t"}


def read_table(path: Path) -> dict[str, Array]:
    """Leaves out a last row that is still being written."""
    lines = path.read_text().split("\n")[:-1]
    header, *rows = csv.reader(lines or [""])
    values = np.array(rows, dtype=float).reshape(len(rows), len(header))
    return dict(zip(header, values.T, strict=True))


def our_axis(label: str, record: h5py.HLObject) -> str:
    along_z = (
        "anechoicWavelength" in record.file.attrs
        or "anechoicAlongZ" in record.attrs
        or record.attrs.get("geometry") == b"thetaMode"
    )
    return OURS_FROM_ALONG_Z[label] if along_z else label


def datasets_of(iteration: h5py.Group) -> dict[str, tuple[h5py.HLObject, h5py.Dataset]]:
    found = {}
    for mesh, record in iteration["meshes"].items():
        if isinstance(record, h5py.Dataset):
            found["A" if mesh == "laserEnvelope" else mesh] = (record, record)
        else:
            for label, dataset in record.items():
                found[mesh[0] + our_axis(label, record) + mesh[1:]] = (record, dataset)
    return found


def coordinates_of(record: h5py.HLObject, dataset: h5py.Dataset) -> dict[str, Array]:
    labels = [label.decode() for label in record.attrs["axisLabels"]]
    found = (
        {"plane": np.arange(dataset.shape[0], dtype=float)} if dataset.ndim > len(labels) else {}
    )
    for axis, label in enumerate(labels):
        places = np.arange(dataset.shape[axis - len(labels)]) + dataset.attrs["position"][axis]
        found[our_axis(label, record)] = (
            record.attrs["gridGlobalOffset"][axis] + places * record.attrs["gridSpacing"][axis]
        )
    return found


def values_of(record: h5py.HLObject) -> NDArray[Any]:
    if isinstance(record, h5py.Dataset):
        return np.asarray(record[...])
    return np.full(record.attrs["shape"], record.attrs["value"])


def require(name: object, known: list[Any], kind: str, where: str) -> None:
    if name not in known:
        raise InputError(f"{where} has no {kind} {name}; it has {known or 'none'}")


class Results:
    """What a run has written: dumps, scalars and probes.

    Attributes:
        folder: Where it is.
        name: That folder's name.
        dumps: The file of each step that has a dump.
    """

    def __init__(self, folder: PathLike) -> None:
        self.folder = Path(folder)
        self.name = self.folder.resolve().name
        steps = (
            (path.stem.removeprefix("fields_"), path) for path in self.folder.glob("fields_*.h5")
        )
        self.dumps = dict(sorted((int(step), path) for step, path in steps if step.isdigit()))
        if not self.dumps and not (self.folder / "scalars.csv").exists():
            raise InputError(f"{folder} holds no results of a run")

    @property
    def steps(self) -> list[int]:
        """Those that have a dump."""
        return list(self.dumps)

    @property
    def summary(self) -> dict[str, Any]:
        """The status, the resolved settings, the layers, the build and timings."""
        return dict(json.loads((self.folder / "summary.json").read_bytes()))

    @property
    def fields(self) -> list[str]:
        """The names that `field` takes."""
        if not self.dumps:
            return []
        with self._iteration(None) as iteration:
            return sorted(datasets_of(iteration))

    @property
    def probes(self) -> list[str]:
        """The names that `probe` takes."""
        return sorted(path.stem.removeprefix("probe_") for path in self.folder.glob("probe_*.csv"))

    def dump_times(self) -> dict[int, float]:
        """The time of each step that has a dump."""
        times = {}
        for step in self.dumps:
            with self._iteration(step) as iteration:
                times[step] = float(iteration.attrs["time"])
        return times

    def series(self, name: str) -> "Results":
        """The dumps of a `[[dump]]`."""
        require(
            name, sorted(path.name for path in self.folder.glob("dumps/*")), "series", self.name
        )
        return Results(self.folder / "dumps" / name)

    def scalars(self) -> dict[str, Array]:
        """The columns of `scalars.csv`."""
        path = self.folder / "scalars.csv"
        return read_table(path) if path.exists() else {}

    def probe(self, name: str) -> dict[str, Array]:
        """A probe's columns, each indexed by time and point; "step" and "time" by time alone."""
        require(name, self.probes, "probe", self.name)
        columns = read_table(self.folder / f"probe_{name}.csv")
        steps = columns["step"]
        points = max(1, int(np.sum(steps == steps[:1])))
        whole = len(steps) // points * points
        shaped = {key: column[:whole].reshape(-1, points) for key, column in columns.items()}
        if np.any(shaped["step"] != shaped["step"][:, :1]):
            raise InputError(f"a restart has changed the points of the probe {name}; read its file")
        return shaped | {key: shaped[key][:, 0] for key in ("step", "time")}

    def field(self, name: str, step: int | None = None) -> Field:
        """A field as its dump holds it, by default the last."""
        with self._iteration(step) as iteration:
            found = datasets_of(iteration)
            require(name, sorted(found), "field", f"the dump of {self.name}")
            record, dataset = found[name]
            description = Description(
                name,
                coordinates_of(record, dataset),
                float(iteration.attrs["time"] + record.attrs["timeOffset"]),
                float(dataset.attrs["unitSI"]),
                float(record.attrs["gridUnitSI"]),
                float(iteration.attrs["timeUnitSI"]),
            )
            return Field(dataset[...], description)

    def particles(self, species: str, step: int | None = None) -> dict[str, NDArray[Any]]:
        """A species in a dump, by default the last, with the columns of `Simulation.particles`."""
        with self._iteration(step) as iteration:
            held = iteration.get("particles", {})
            require(species, list(held), "species", f"the dump of {self.name}")
            group = held[species]
            columns = {key: values_of(group[key]) for key in ("charge", "mass", "id")}
            columns["weight"] = values_of(group["weighting"])
            for label, momentum in group["momentum"].items():
                columns["u" + our_axis(label, group)] = momentum[...] / columns["mass"]
            for label, position in group["position"].items():
                columns[our_axis(label, group)] = position[...] + values_of(
                    group["positionOffset"][label]
                )
            return columns

    def export(self, species: str, path: PathLike, step: int | None = None) -> Path:
        """Writes a species of a dump, by default the last, as openPMD-beamphysics reads it."""
        columns = self.particles(species, step)
        with self._iteration(step) as iteration:
            metres = float(iteration[f"particles/{species}/position/x"].attrs["unitSI"])
            time = float(iteration.attrs["time"] * iteration.attrs["timeUnitSI"])
        write_beam(Path(path), columns, metres, time)
        return Path(path)

    @contextmanager
    def _iteration(self, step: int | None) -> Iterator[h5py.Group]:
        if not self.dumps:
            raise InputError(f"{self.name} has no dumps; set output.every")
        step = self.steps[-1] if step is None else step
        require(step, self.steps, "dump at step", self.name)
        with h5py.File(self.dumps[step], "r") as file:
            if file.attrs.get("anechoicFormat", 0) > NEWEST_DUMP_FORMAT:
                raise InputError(f"{self.dumps[step]} was written by a newer release; use that")
            yield file[f"data/{step}"]

    def __repr__(self) -> str:
        return f"<anechoic.Results in {self.folder}: {len(self.dumps)} dumps>"


def open(folder: PathLike) -> Results:
    """Reads the folder of a run, whether Python or the program has written it."""
    return Results(folder)
