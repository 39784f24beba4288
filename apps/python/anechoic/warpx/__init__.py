"""Anechoic's layers round a stock WarpX, through its Python callbacks. It needs NumPy alone."""

from typing import Any

from .attachment import Attachment

__all__ = ["Attachment", "attach"]


def attach(
    sim: Any, cells: int = 10, *, resume: bool = True, comm: Any = None, **options: Any
) -> Attachment:
    """Puts a layer on each face whose field boundary is `none`.

    It finds the geometry, the stencil, the window, the lasers' band and the plasma on the faces. It
    raises InputError, naming the input, for a simulation that it cannot serve.

    Args:
        sim: A PICMI simulation, which is initialised here if it has not been, or `pywarpx.warpx`
            after its `init()`.
        cells: The thickness of the layers, which lie outside WarpX's domain.
        resume: False starts with empty layers, from a checkpoint that was written without any.
        comm: WarpX's mpi4py communicator, if that is not the world's.
        options: `wavelengths` in metres, `angles`, `alpha` and `profiles` of
            `anechoic.attached.Maxwell`, in place of what is found.
    """
    if hasattr(sim, "initialize_warpx"):
        sim.initialize_inputs()
        sim.initialize_warpx()
    return Attachment(cells, resume, comm, options)
