"""The pictures of `anechoic plot`. Matplotlib is slow to import, so it waits for the first one."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from ..decks import PathLike
from ..errors import InputError
from ..results import Results

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def plot(
    *inputs: PathLike | Results,
    field: str | None = None,
    species: str | None = None,
    step: int | None = None,
    output: PathLike | None = None,
) -> Figure:
    """Draws what `anechoic plot` draws, and returns the figure.

    Args:
        inputs: Runs, one row each; or JSON files, all from `reflect` or all from `bench`.
        field: A Cartesian component such as "Ez", or "A" or "rho"; by default the strongest.
        species: Instead, the name of a species.
        step: One dump, instead of up to four.
        output: A file to save it in.
    """
    import matplotlib

    from .choice import draw

    if not inputs:
        raise InputError("there is nothing to plot; name a folder or a file")
    paths = [one.folder if isinstance(one, Results) else Path(one) for one in inputs]
    # Folder names are text, whatever dollar signs they hold.
    with matplotlib.rc_context({"text.parse_math": False, "font.size": 9}):
        figure = draw(paths, field, species, step)
        if output is not None:
            figure.savefig(output, dpi=110)
    return figure
