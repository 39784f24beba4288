"""Turns a deck of Python's values into the plain tree that the engine reads and checks."""

import copy
import inspect
import numbers
import os
import re
import tempfile
from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import numpy as np

from .errors import InputError
from .fields import Array

PathLike = str | os.PathLike[str]
Deck = PathLike | Mapping[str, Any]

DEEPEST = 16
PARTICLE_COLUMN = re.compile(r"species(\[\d+\])?\.particles\.\w+", re.IGNORECASE)
COORDINATES = ("x", "y", "z", "r", "t")


class Function:
    """A function of arrays in the place of a formula, or one part of a complex one."""

    def __init__(
        self, function: Callable[..., Any], key: str, part: Callable[[Any], Any] | None = None
    ) -> None:
        self.function, self.key, self.part = function, key, part
        try:
            given = inspect.signature(function).parameters.values()
        except ValueError:
            given = {}.values()
        self.signature = [
            one
            for one in given
            if one.kind not in (one.VAR_POSITIONAL, one.VAR_KEYWORD)
            and (one.default is one.empty or one.name in COORDINATES)
        ]
        self.parameters = [one.name for one in self.signature]
        if not self.parameters:
            raise InputError(f"{key}: name the function's parameters, as in lambda x, y: ...")

    def evaluate(self, columns: list[Array]) -> Any:
        pairs = list(zip(self.signature, columns, strict=True))
        # As in a formula, a branch that is not taken may overflow.
        with np.errstate(all="ignore"):
            return self.function(
                *(column for one, column in pairs if one.kind is one.POSITIONAL_ONLY),
                **{
                    one.name: column for one, column in pairs if one.kind is not one.POSITIONAL_ONLY
                },
            )

    def is_complex(self) -> bool:
        for points in (0, 1):
            try:
                return np.iscomplexobj(self.evaluate([np.zeros(points) for _ in self.parameters]))
            except Exception:  # It need not be defined there.
                continue
        return False

    def __call__(self, columns: list[Array]) -> Array:
        shape = columns[0].shape
        try:
            values = np.asarray(self.evaluate(columns))
        except Exception as error:
            error.add_note(f"in the function for {self.key}, which is called with NumPy arrays")
            raise
        values = self.part(values) if self.part else values
        if values.dtype.kind not in "biuf":
            raise InputError(f"{self.key}: the function returns {values.dtype}, not real numbers")
        if values.shape not in (shape, ()):
            raise InputError(
                f"{self.key}: for arrays of {shape}, the function returns the shape {values.shape}"
            )
        return np.array(np.broadcast_to(values, shape), dtype=np.float64)


class Prepared(ExitStack):
    """A deck for the engine. Its lasers' files last until it is closed."""

    def __init__(self, deck: Deck, changes: Mapping[str, Any] | None) -> None:
        super().__init__()
        self.functions: list[Function] = []
        if not isinstance(deck, str | os.PathLike | Mapping):
            raise TypeError(f"a deck is a path or a dictionary, not {type(deck).__name__}")
        if not isinstance(changes, Mapping | None):
            raise TypeError('set is a dictionary, as in {"maxwell.pml.cells": 20}')
        self.name = "deck" if isinstance(deck, Mapping) else os.fspath(deck)
        self.tree = self._plain(deck, "", 0) if isinstance(deck, Mapping) else None
        self.changes = {
            key: None if value is None else self._plain(value, key, 0)
            for key, value in (changes or {}).items()
        }

    def _plain(self, value: Any, key: str, depth: int) -> Any:
        if depth > DEEPEST:
            raise InputError(f"{key}: a deck may nest {DEEPEST} deep at most")
        if isinstance(value, np.ndarray) and value.ndim > 0 and PARTICLE_COLUMN.fullmatch(key):
            if value.ndim > 1 or value.dtype.kind not in "iuf":
                raise InputError(f"{key}: give a row of real numbers, one for each particle")
            return np.array(value, dtype=np.float64, order="C")
        if isinstance(value, np.ndarray | np.generic):
            value = value.tolist()
        if isinstance(value, bool | str):
            return value
        if isinstance(value, numbers.Real):
            return float(value)
        if isinstance(value, complex):
            return [value.real, value.imag]
        if isinstance(value, os.PathLike):
            return os.fspath(value)
        if isinstance(value, Mapping):
            return {
                str(name): self._plain(child, f"{key}.{name}".removeprefix("."), depth + 1)
                for name, child in value.items()
                if child is not None
            }
        if isinstance(value, Sequence) and not isinstance(value, bytes):
            return [self._plain(child, f"{key}[{n}]", depth + 1) for n, child in enumerate(value)]
        if hasattr(value, "write_to_file"):
            file = self._save_laser(value)
            if key.lower().endswith(".file"):
                return file
            return [{"file": file}] if key.lower() == "laser" else {"file": file}
        if callable(value):
            return self._function(value, key)
        raise InputError(f"{key}: a deck cannot hold {type(value).__name__}")

    def _function(self, function: Callable[..., Any], key: str) -> Function | list[Function]:
        whole = Function(function, key)
        if not whole.is_complex():
            self.functions.append(whole)
            return whole
        parts = [Function(function, key, part) for part in (np.real, np.imag)]
        self.functions += parts
        return parts

    def _save_laser(self, laser: Any) -> str:
        folder = self.enter_context(tempfile.TemporaryDirectory(prefix="anechoic"))
        # A laser counts the files that it has written.
        copy.copy(laser).write_to_file("laser", "h5", folder)
        return str(next(Path(folder).glob("*.h5")))
