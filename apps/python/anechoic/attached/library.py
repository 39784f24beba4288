"""The C library, whose calls anechoic.h describes."""

import ctypes
import functools
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..errors import InputError

Doubles = NDArray[np.float64]
NAME = "libanechoic.so.1"
BAD_ARGUMENT = 1


@functools.cache
def library() -> ctypes.CDLL:
    # A wheel and a build have it in the package, and an installation under its prefix.
    package = Path(__file__).absolute().parents[1]
    places = [package / NAME]
    if package.match("share/anechoic/python/anechoic"):
        places += [
            *package.parents[3].glob(f"lib*/{NAME}"),
            *package.parents[3].glob(f"lib/*/{NAME}"),
        ]
    found = next((place for place in places if place.exists()), None)
    if found is None:
        raise ImportError(
            f"{package} has no {NAME}; install the wheel, or build with ANECHOIC_C=ON"
        )
    loaded = ctypes.CDLL(str(found))
    loaded.anechoic_error.restype = loaded.anechoic_back_end.restype = ctypes.c_char_p
    return loaded


def call(name: str, *arguments: Any) -> None:
    """Floats go as doubles. A bad argument raises InputError, and the rest RuntimeError."""
    given = (ctypes.c_double(one) if isinstance(one, float) else one for one in arguments)
    status = getattr(library(), f"anechoic_{name}")(*given)
    if status != 0:
        cause = library().anechoic_error().decode()
        raise (InputError if status == BAD_ARGUMENT else RuntimeError)(cause)


def back_end() -> str:
    return str(library().anechoic_back_end().decode())


def by_axis(values: Iterable[Any], kind: Any = ctypes.c_int, rest: int = 0) -> Any:
    """A C array of three, filled up with `rest`."""
    given = list(values)
    return (kind * 3)(*given, *[rest] * (3 - len(given)))


def doubles(values: ArrayLike) -> Any:
    """A pointer to the values in C order, which keeps them alive."""
    return np.ascontiguousarray(values, np.float64).ctypes.data_as(ctypes.c_void_p)


def fortran_handle(comm: Any) -> int:
    """That of an mpi4py communicator. Another MPI than the library's would crash on it."""
    from mpi4py import MPI

    if not hasattr(library(), "MPI_Get_library_version"):
        raise InputError("several ranks need a library that was built with MPI")
    text = ctypes.create_string_buffer(1 << 16)
    library().MPI_Get_library_version(text, ctypes.byref(ctypes.c_int()))
    ours, theirs = (
        version.strip("\0").partition("\n")[0]
        for version in (text.value.decode(), MPI.Get_library_version())
    )
    if ours != theirs:
        raise InputError(f"mpi4py uses {theirs!r}, but Anechoic was built with {ours!r}")
    return int(comm.py2f())
