"""Layers for a host's own envelope solver. Lengths are in c/ω0."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ..errors import InputError
from .arrays import Memory, memory_of
from .handle import Described, Ghosts, Handle, Option

EVEN, ODD, CHI = 9, 11, 13


@dataclass(frozen=True)
class EnvelopeBox:
    """The complex envelope at even and odd steps, and χ if you have it. The rest is as in `Box`."""

    even: Any
    odd: Any
    susceptibility: Any = None
    ghosts: Ghosts = 1
    start: Sequence[int] | None = None
    cells: Sequence[int] | None = None


def described(box: EnvelopeBox) -> Described:
    arrays: dict[int, tuple[Memory, Ghosts]] = {}
    for field, name in ((EVEN, "even"), (ODD, "odd")):
        level = memory_of(getattr(box, name), f"the {name} level")
        if not level.is_complex:
            raise InputError(f"the {name} level must be complex")
        arrays |= {field + part: (level.part(part == 1), box.ghosts) for part in range(2)}
    if box.susceptibility is not None:
        arrays[CHI] = memory_of(box.susceptibility, "the susceptibility", False), box.ghosts
    return Described(box.start, box.cells, arrays)


class Envelope(Handle):
    """Call `advance` after each of your steps. The arguments are as for `Maxwell`."""

    def __init__(
        self,
        cells: Sequence[int],
        cell_size: Sequence[float],
        dt: float,
        *boxes: EnvelopeBox,
        cylindrical: bool = False,
        layer_cells: int = 10,
        faces: Mapping[str, str | int] | None = None,
        max_susceptibility: float = 0.0,
        moving: bool = False,
        comm: Any = None,
        stream: int | None = None,
    ) -> None:
        super().__init__(1, cells, cell_size, dt, int(cylindrical), layer_cells, faces or {})
        self._set(Option.MAX_SUSCEPTIBILITY, max_susceptibility)
        self._set(Option.MOVING, moving)
        self._begin([described(box) for box in boxes], comm, stream)

    def advance(self) -> None:
        """After your step, with its χ still in place."""
        self._call("advance_envelope")

    def set_boxes(self, *boxes: EnvelopeBox) -> None:
        """Between steps, once you have moved your levels to other boxes or arrays."""
        self._place([described(box) for box in boxes])
