"""Where the values of a NumPy or DLPack array lie."""

import ctypes
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..errors import InputError

# DLPack's numbers for the memory of a device, with Kokkos's name of the back end that reaches it.
BACK_ENDS = {2: "Cuda", 13: "Cuda", 10: "HIP"}
ON_HOST = (1, 3, 11)
KINDS = {2: "f", 5: "c"}


class Tensor(ctypes.Structure):
    """DLPack's DLTensor, with which a capsule's contents begin."""

    _fields_ = (
        ("data", ctypes.c_void_p),
        ("device_type", ctypes.c_int32),
        ("device_id", ctypes.c_int32),
        ("ndim", ctypes.c_int32),
        ("code", ctypes.c_uint8),
        ("bits", ctypes.c_uint8),
        ("lanes", ctypes.c_uint16),
        ("shape", ctypes.POINTER(ctypes.c_int64)),
        ("strides", ctypes.POINTER(ctypes.c_int64)),
        ("byte_offset", ctypes.c_uint64),
    )


capsule_pointer = ctypes.PYFUNCTYPE(ctypes.POINTER(Tensor), ctypes.py_object, ctypes.c_char_p)(
    ("PyCapsule_GetPointer", ctypes.pythonapi)
)


@dataclass(frozen=True)
class Memory:
    address: int
    shape: tuple[int, ...]
    strides: tuple[int, ...]
    """In reals, also for complex numbers."""
    real_bytes: int
    is_complex: bool
    back_end: str | None
    """None in the host's memory."""
    owner: Any
    """It keeps the memory alive."""

    def part(self, imaginary: bool) -> "Memory":
        return replace(self, address=self.address + imaginary * self.real_bytes, is_complex=False)


def memory_of(array: Any, name: str, written: bool = True) -> Memory:
    if isinstance(array, np.ndarray):
        if written and not array.flags.writeable:
            raise InputError(f"{name} is read-only, but the layers write its ghosts")
        address, shape, strides = array.ctypes.data, array.shape, array.strides
        kind = array.dtype.kind if array.dtype.isnative and array.flags.aligned else "?"
        size, device, owner = array.itemsize, ON_HOST[0], array
    elif hasattr(array, "__dlpack__"):
        owner = array.__dlpack__()
        tensor = capsule_pointer(owner, b"dltensor").contents
        address, shape = (tensor.data or 0) + tensor.byte_offset, tuple(tensor.shape[: tensor.ndim])
        kind, size, device = KINDS.get(tensor.code, "?"), tensor.bits // 8, tensor.device_type
        packed = [int(np.prod(shape[axis + 1 :])) for axis in range(len(shape))]
        steps = tensor.strides[: tensor.ndim] if tensor.strides else packed
        strides = tuple(size * step for step in steps)
    else:
        raise InputError(f"{name} is a {type(array).__name__}, and no NumPy or DLPack array")
    real_bytes = size // 2 if kind == "c" else size
    if kind not in ("f", "c") or real_bytes not in (4, 8) or any(s % real_bytes for s in strides):
        raise InputError(f"{name} must hold floats of 32 or 64 bits, aligned and in native order")
    if device not in ON_HOST and device not in BACK_ENDS:
        raise InputError(f"{name} lies on a device of DLPack's type {device}, which is not served")
    in_reals = tuple(stride // real_bytes for stride in strides)
    return Memory(address, shape, in_reals, real_bytes, kind == "c", BACK_ENDS.get(device), owner)
