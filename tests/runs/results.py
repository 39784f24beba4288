"""Reads what a run wrote."""

import json
from pathlib import Path

import h5py
import numpy as np

EXAMPLES = Path(__file__).parents[2] / "apps/examples"


def steps(folder):
    return sorted(int(path.stem[7:]) for path in folder.glob("fields_*.h5"))


def datasets(path):
    found = {}
    with h5py.File(path) as file:
        file.visititems(
            lambda name, node: (
                found.update({name: node[...]}) if isinstance(node, h5py.Dataset) else None
            )
        )
    return found


def field(folder, name, step=None):
    """The values of a mesh such as "E/z", and the coordinates along each of its mesh axes."""
    step = steps(folder)[-1] if step is None else step
    with h5py.File(folder / f"fields_{step:06d}.h5") as file:
        meshes = file[f"data/{step}/meshes"]
        dataset, record = meshes[name], meshes[name.split("/")[0]].attrs
        spacing = record["gridSpacing"]
        axes = [
            record["gridGlobalOffset"][axis]
            + (np.arange(count) + dataset.attrs["position"][axis]) * spacing[axis]
            for axis, count in enumerate(dataset.shape[-len(spacing) :])
        ]
        return dataset[...], axes


def table(folder, name="scalars"):
    return np.atleast_1d(
        np.genfromtxt(folder / f"{name}.csv", delimiter=",", names=True, deletechars="")
    )


def summary(folder):
    return json.loads((folder / "summary.json").read_text())


def assert_same_bits(folder, reference, pattern="fields_*.h5"):
    paths = sorted(folder.glob(pattern))
    assert paths
    for path in paths:
        ours, theirs = datasets(path), datasets(reference / path.name)
        assert ours.keys() == theirs.keys()
        for name, values in ours.items():
            assert values.tobytes() == theirs[name].tobytes(), f"{path.name}: {name}"
    assert any(np.any(values) for values in ours.values())


def particles(folder, name, step=None):
    """A species' positions and momenta along our axes, its weights and charges, by rising id."""
    step = steps(folder)[-1] if step is None else step
    with h5py.File(folder / f"fields_{step:06d}.h5") as file:
        group = file[f"data/{step}/particles/{name}"]
        labels = "zxy" if "anechoicAlongZ" in group.attrs else "xyz"
        found = {"id": group["id"][...], "weight": group["weighting"][...]}
        if isinstance(group["charge"], h5py.Dataset):
            found["charge"] = group["charge"][...]
        for axis, label in zip("xyz", labels, strict=True):
            found["u" + axis] = group["momentum"][label][...] / group["mass"].attrs["value"]
            if label in group["position"]:
                offset = group["positionOffset"][label].attrs["value"]
                found[axis] = group["position"][label][...] + offset
    return {key: values[np.argsort(found["id"])] for key, values in found.items()}


def other_than_echoes(stderr):
    """The lines of standard error, without the warnings that a test's thin layers earn."""
    return [line for line in stderr.splitlines() if "are predicted to echo" not in line]
