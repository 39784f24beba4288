"""The layers' files in WarpX's checkpoints, one for each rank."""

import zipfile
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import InputError
from .inputs import Inputs
from .mesh import Mesh

FORMAT = 1
Saved = dict[str, Any]


def file_of(folder: Path, rank: int) -> Path:
    return folder / f"anechoic_{rank}.npz"


def beside(checkpoint: Path) -> Path:
    return checkpoint.with_name(checkpoint.name + ".anechoic")


class Checkpoints:
    def __init__(self, inputs: Inputs, mesh: Mesh) -> None:
        self._mesh = mesh
        self._names = [
            (
                str(inputs.get(f"{name}.file_prefix", f"diags/{name}")),
                int(inputs.number(f"{name}.file_min_digits", 6)),
            )
            for name in inputs.words("diagnostics.diags_names")
            if inputs.choice(f"{name}.format") == "checkpoint"
        ]
        self._before: list[int | None] = []

    def expect(self, step: int) -> None:
        """Call it before WarpX may write. What an earlier run has left is so told apart."""
        self._before = [written_at(folder) for folder in self._folders(step)]

    def due(self, step: int, last: bool) -> list[Path]:
        """Where the layers belong now. At the end WarpX may write after all callbacks."""
        folders = self._folders(step)
        fresh = [
            written_at(folder) != before
            for folder, before in zip(folders, self._before, strict=True)
        ]
        if folders and self._mesh.ranks > 1:
            fresh = self._mesh.most(fresh)
        return [
            folder if new else beside(folder)
            for folder, new in zip(folders, fresh, strict=True)
            if new or last
        ]

    def write(self, folder: Path, step: int, state: Any, common: Saved) -> None:
        """`common` is the same on all ranks, and only the first writes it."""
        folder.mkdir(parents=True, exist_ok=True)
        path = file_of(folder, self._mesh.rank)
        unfinished = path.with_suffix(".part")
        with unfinished.open("wb") as file:
            np.savez(
                file,
                format=FORMAT,
                step=step,
                ranks=self._mesh.ranks,
                state=state,
                **(common if self._mesh.rank == 0 else {}),
            )
        unfinished.replace(path)

    def _folders(self, step: int) -> list[Path]:
        return [Path(f"{prefix}{step:0{digits}d}") for prefix, digits in self._names]


def written_at(checkpoint: Path) -> int | None:
    header = checkpoint / "WarpXHeader"
    return header.stat().st_mtime_ns if header.exists() else None


def read(checkpoint: Path, step: int, mesh: Mesh) -> tuple[Saved, list[Any]]:
    """What all ranks saved alike, and the states of the layers that this rank hands in."""
    folder = checkpoint if file_of(checkpoint, 0).exists() else beside(checkpoint)
    if not file_of(folder, 0).exists():
        raise InputError(
            f"the checkpoint {checkpoint} has no layers, in it or in {folder}; "
            "attach(..., resume=False) starts with empty ones"
        )

    def load(rank: int) -> Saved:
        path = file_of(folder, rank)
        try:
            with np.load(path) as file:
                saved = dict(file)
        except (OSError, ValueError, EOFError, zipfile.BadZipFile) as error:
            raise InputError(f"{path} cannot be read: {error}") from error
        if saved.get("format") != FORMAT or saved["step"] != step:
            raise InputError(f"{path} is from a later release, or from another step than {step}")
        return saved

    first = load(0)
    states = [load(rank)["state"] for rank in range(mesh.rank, first["ranks"], mesh.ranks)]
    return {
        name: first[name] for name in first.keys() - {"format", "step", "ranks", "state"}
    }, states
